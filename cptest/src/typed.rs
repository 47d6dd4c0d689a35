//! Instructions that are typed at a prompt, and run at once on a controller as it stands.

use std::sync::Arc;

use scanrig_lang::{Diagnostic, Program, Setup, Span, Viewpoint};

use crate::codes;
use crate::declarations::Aliases;
use crate::phrase::Phrase;
use crate::plan::{Action, Step};
use crate::script;
use crate::setups::unit_and_period;

/// Instructions that were typed, and have been checked against a setup.
pub struct Typed(pub(crate) Vec<Step>);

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
        let mut diagnostics = Vec::new();
        let steps = script::typed(text, setup, aliases.names(setup, from), &mut diagnostics);
        // A prompt shows no warnings, and a line that does nothing must not seem to have worked.
        for warning in diagnostics.iter_mut().filter(|problem| problem.code() == codes::CLOCK_NOT_READ) {
            *warning = warning.clone().into_error();
        }
        let looped = outside_during(&steps).filter(|step| matches!(step.action, Action::Repeat(..)));
        let rule = looped.filter_map(|step| find_rule(std::slice::from_ref(step))).next();
        let rule = rule.map(|span| {
            codes::RULE_IN_TYPED_LOOP
                .error(span, "this goes on in the background, so type it outside the REPEAT")
        });
        diagnostics.extend(rule);
        diagnostics.into_iter().find(Diagnostic::is_error).map_or(Ok(Typed(steps)), Err)
    }

    /// Whether the instructions start a rule, which only a [`Scenario`](crate::Scenario) can keep.
    pub fn is_background(&self) -> bool {
        find_rule(&self.0).is_some()
    }

    /// The setup that `text`, which follows `UNIT`, asks for.
    pub fn unit(text: &str, program: &Program) -> Result<Setup, Diagnostic> {
        let (name, period) = unit_and_period(Phrase::new(text, Span::NOWHERE.part(0..text.len())))?;
        program.unit(name.text, period)
    }
}
