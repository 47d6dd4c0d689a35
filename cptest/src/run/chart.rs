//! Says in one sentence where a chart stands, and what its transition waits for.

use scanrig_lang::Comparison;

use super::ranking::direct_causes;
use crate::causes::{Answer, Cause, Fact, Needs, Reading};
use crate::quote::on_one_line;

/// The most transitions, and the most terms of one transition, that are named.
const MOST_TERMS: usize = 4;

/// The sentence for the first step in the likeliest chain of `answer` that a transition does not enter or leave.
pub(super) fn waiting_step(answer: &Answer) -> Option<String> {
    answer.chain().find_map(|cause| {
        let Fact::Value(step) = &cause.fact else { return None };
        let causes = direct_causes(cause);
        let route = causes.iter().find_map(|inner| match &inner.fact {
            Fact::Route { active, .. } => Some(active.clone()),
            _ => None,
        });
        let own = || vec![step.name.strip_suffix(".X").unwrap_or(&step.name).to_string()];
        let steps = route.or_else(|| (step.value == "TRUE").then(own)).filter(|steps| !steps.is_empty())?;
        // A step that a transition has just entered is not waiting.
        if causes.iter().any(|inner| matches!(inner.fact, Fact::Writes | Fact::Overwrites { .. })) {
            return None;
        }
        let transitions = causes.iter().filter(|inner| matches!(inner.fact, Fact::Waits)).take(MOST_TERMS);
        let conditions: Vec<String> =
            transitions.map(|transition| awaited(transition)).collect::<Option<_>>()?;
        let conditions = Some(conditions.join(", or until ")).filter(|text| !text.is_empty())?;
        Some(match &steps[..] {
            [step] => format!("the step {step} is active, and waits until {conditions}"),
            _ => format!(
                "the steps {} are active, and wait until {conditions}",
                on_one_line(&steps.join(", "))
            ),
        })
    })
}

/// What must become true for the causes of `cause` to go away. There is no result if one of them has no such words.
fn awaited(cause: &Cause) -> Option<String> {
    let terms = cause.causes.iter().take(MOST_TERMS).map(|inner| match &inner.fact {
        Fact::Value(reading) => Some(wanted(reading)),
        Fact::Comparison { text, .. } => Some(text.clone()),
        _ if inner.causes.len() > 1 => Some(format!("({})", awaited(inner)?)),
        Fact::NoEdge => Some(format!("{} again", awaited(inner)?)),
        _ => awaited(inner),
    });
    let mut terms: Vec<String> = terms.collect::<Option<_>>()?;
    terms.extend((cause.omitted > 0 || cause.causes.len() > MOST_TERMS).then(|| "more".into()));
    (!cause.causes.is_empty()).then(|| terms.join(if cause.needs == Needs::All { " and " } else { " or " }))
}

fn wanted(Reading { name, value, needed, .. }: &Reading) -> String {
    match (needed, value.as_str()) {
        (Some((Comparison::Equal, needed)), _) => format!("{name} is {needed}"),
        (Some((comparison, needed)), _) => format!("{name} {} {needed}", comparison.symbol()),
        (None, "TRUE") => format!("{name} is FALSE"),
        (None, "FALSE") => format!("{name} is TRUE"),
        (None, _) => format!("{name} changes"),
    }
}
