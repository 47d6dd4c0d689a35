//! Instructions that are typed at a prompt, and run at once on a controller as it stands.

use std::sync::Arc;

use scanrig_lang::{Diagnostic, Program, Setup, Span, Viewpoint};

use crate::codes;
use crate::declarations::Aliases;
use crate::origins::Origins;
use crate::phrase::Phrase;
use crate::plan::{Action, Step};
use crate::script::{self, Definitions};
use crate::setups::unit_and_period;

/// Instructions that were typed, and have been checked against a setup.
pub struct Typed {
    pub(crate) steps: Vec<Step>,
    pub(crate) origins: Origins,
}

/// The steps outside each DURING and HOLD. Only their rules outlast the instructions.
fn outside_during(steps: &[Step]) -> impl Iterator<Item = &Step> {
    let mut depth = 0;
    steps.iter().filter(move |step| {
        match step.action {
            Action::BeginDuring => depth += 1,
            Action::EndDuring => depth -= 1,
            _ => {}
        }
        depth == 0
    })
}

fn find_rule(steps: &[Step]) -> Option<Span> {
    outside_during(steps).find_map(|step| match &step.action {
        Action::Start { .. } => Some(step.span),
        Action::Repeat(_, body) => find_rule(body),
        _ => None,
    })
}

impl Typed {
    /// The words that start an instruction.
    pub const KEYWORDS: &[&str] = &script::KEYWORDS;

    /// The instructions in `text`, without comments and line numbers.
    pub fn lines(text: &str) -> Vec<String> {
        script::bare_lines(text)
    }

    /// Checks `text`, and returns the first error if there is one. Names are first looked up among the variables of the
    /// call `from`.
    pub fn check(text: &str, setup: &Arc<Setup>, from: Option<Viewpoint>) -> Result<Typed, Diagnostic> {
        Typed::check_with(text, setup, from, &Aliases::default())
    }

    /// Like [`Typed::check`], but `aliases` win over all other names.
    #[doc(hidden)]
    pub fn check_with(
        text: &str,
        setup: &Arc<Setup>,
        from: Option<Viewpoint>,
        aliases: &Aliases,
    ) -> Result<Typed, Diagnostic> {
        Typed::check_and_learn(text, setup, from, &mut aliases.clone(), &mut Definitions::default())
    }

    /// Like [`Typed::check_with`], but DO can use `definitions`. If `text` has no error, its DEFINEs are added to those,
    /// and the names of its LETs to `aliases`.
    #[doc(hidden)]
    pub fn check_and_learn(
        text: &str,
        setup: &Arc<Setup>,
        from: Option<Viewpoint>,
        aliases: &mut Aliases,
        definitions: &mut Definitions,
    ) -> Result<Typed, Diagnostic> {
        let mut diagnostics = Vec::new();
        let read = script::typed(text, setup, aliases.names(setup, from), definitions, &mut diagnostics);
        let (steps, origins) = (read.steps, read.origins);
        // A prompt shows no warnings, and a line that does nothing must not seem to have worked.
        let does_nothing = [codes::CLOCK_NOT_READ, codes::FOR_NEVER_RUNS];
        for warning in diagnostics.iter_mut().filter(|problem| does_nothing.contains(&problem.code())) {
            *warning = warning.clone().into_error();
        }
        let looped = outside_during(&steps).filter(|step| matches!(step.action, Action::Repeat(..)));
        let rule = looped.filter_map(|step| find_rule(std::slice::from_ref(step))).next();
        let rule = rule.map(|span| {
            codes::RULE_IN_TYPED_LOOP
                .error(span, "this goes on in the background, so type it outside the REPEAT")
        });
        // Instructions that start a rule are handed to a scenario, which cannot wait for them.
        let takes_time =
            |step: &Step| matches!(step.action, Action::Wait(_) | Action::WaitUntil(..) | Action::Repeat(..));
        let mixed = find_rule(&steps).filter(|_| steps.iter().any(takes_time)).map(|span| {
            codes::RULE_IN_TYPED_LOOP
                .error(
                    span,
                    "this goes on in the background, so it cannot be typed together with a wait or a REPEAT",
                )
                .with_hint("type the rule by itself, or put it between DURING and END with the wait")
        });
        diagnostics.extend(rule.or(mixed).map(|error| origins.placed(error)));
        if let Some(error) = diagnostics.into_iter().find(Diagnostic::is_error) {
            return Err(error);
        }
        aliases.remembered = read.remembered;
        *definitions = read.definitions;
        Ok(Typed { steps, origins })
    }

    /// Whether the instructions start a rule, which only a [`Scenario`](crate::Scenario) can keep.
    pub fn is_background(&self) -> bool {
        find_rule(&self.steps).is_some()
    }

    /// The setup that `text`, which follows `UNIT`, asks for.
    pub fn unit(text: &str, program: &Program) -> Result<Setup, Diagnostic> {
        let (name, period) = unit_and_period(Phrase::new(text, Span::NOWHERE.part(0..text.len())))?;
        program.unit(name.text, period)
    }
}
