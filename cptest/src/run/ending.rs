//! Settles the rules that end: those of a DURING at its END, and all others at the end of the test.
//!
//! An expectation that is still open fails. A rule that never had anything to do is warned of.

use scanrig_lang::value::format_duration;
use scanrig_lang::{Diagnostic, Span};
use scanrig_vm::SourceError;

use super::background::{Active, already_true};
use super::{FaultState, Runner, holds};
use crate::codes;
use crate::plan::{Action, Check, Rule, Step};

impl Runner<'_> {
    /// Adds `warning`, unless an earlier round of a loop has given the same.
    pub(super) fn warn_once(&mut self, warning: Diagnostic) {
        let is_same = |known: &Diagnostic| known.span() == warning.span() && known.code() == warning.code();
        if !self.record.warnings.iter().any(is_same) {
            self.record.warnings.push(warning);
        }
    }

    /// Performs the END of a DURING.
    pub(super) fn end_during(&mut self) -> Result<(), SourceError> {
        // After a failure, the test has not waited for what it expects. So nothing more is reported.
        if self.record.failures.is_empty() {
            self.close_holds()?;
            self.close_expectations();
            self.warn_of_idle_triggers();
        }
        self.background.leave_during();
        Ok(())
    }

    /// What has ended, in words.
    fn ended(&self) -> &'static str {
        if self.background.depth == 0 { "the test" } else { "the DURING" }
    }

    /// Removes the rules of the innermost DURING, or of the test, for which `is_wanted` is true.
    fn take_ending(&mut self, is_wanted: impl Fn(&Rule) -> bool) -> Vec<Active> {
        let depth = self.background.depth;
        let is_taken =
            |active: &mut Active| active.depth >= depth && !active.is_done && is_wanted(&active.rule);
        self.background.active.extract_if(.., is_taken).collect()
    }

    /// Gives its verdict to a HOLD whose time is over.
    fn close_holds(&mut self) -> Result<(), SourceError> {
        for Active { span, rule, has_acted, .. } in self.take_ending(|rule| matches!(rule, Rule::Holds(..))) {
            let Rule::Holds(check, length) = &*rule else { continue };
            self.origin = span;
            // If no scan has run, or an expected fault has stopped the program, the present state has lasted unseen.
            let has_seen_all = has_acted && matches!(self.fault, FaultState::None);
            let is_met = has_seen_all || holds(self.source, check)?;
            self.record.checks += u64::from(!has_acted);
            self.log_check(self.time(), || rule.describe(), &[check], is_met);
            if !is_met {
                let summary = format!("{} must hold for {length}, but is not true", check.as_event());
                self.fail_rule_of(span, &rule, check, summary, None);
            }
        }
        Ok(())
    }

    /// Fails the expectations that are still open, and warns of those that never had anything to check.
    pub(super) fn close_expectations(&mut self) {
        let is_expectation =
            |rule: &Rule| matches!(rule, Rule::Invariant(..) | Rule::Follows { .. } | Rule::Before(..));
        let (ended, time) = (self.ended(), self.time());
        let open = |check: &Check| format!("{ended} ended, and {} had not come", check.as_event());
        for Active { span, rule, signals, caused_at, has_acted, .. } in self.take_ending(is_expectation) {
            self.origin = span;
            let (check, summary) = match (&*rule, caused_at) {
                (Rule::Follows { cause, effect, .. }, Some(time)) => (
                    effect,
                    format!("{} after {} at {}", open(effect), cause.as_event(), format_duration(time)),
                ),
                (Rule::Before(_, later), _) if signals[1].is_on => (later, already_true(later)),
                (Rule::Before(_, later), _) => (later, open(later)),
                (Rule::Follows { cause, .. }, None) if !has_acted => {
                    let reason = match signals[0].is_on {
                        true => already_true(cause),
                        false => format!("{} never turned true", cause.as_event()),
                    };
                    self.warn_of_idle(
                        codes::RULE_CHECKED_NOTHING
                            .warning(span, format!("{reason}, so this checked nothing")),
                    );
                    continue;
                }
                (Rule::Invariant(..), _) if !has_acted => {
                    self.warn_of_idle(
                        codes::RULE_CHECKED_NOTHING
                            .warning(span, "no scan ran after this, so it checked nothing"),
                    );
                    continue;
                }
                (Rule::Invariant(check, _), _) => {
                    self.note_result(time, || rule.describe(), &[check], true);
                    continue;
                }
                _ => continue,
            };
            self.record.checks += 1;
            self.log_check(time, || rule.describe(), &rule.checks(), false);
            self.fail_rule_of(span, &rule, check, summary, caused_at);
        }
    }

    /// A DURING may end in each round of a loop, so its rules are warned of only once.
    fn warn_of_idle(&mut self, warning: Diagnostic) {
        if self.background.depth == 0 { self.record.warnings.push(warning) } else { self.warn_once(warning) }
    }

    /// Warns of each AT that never ran, and of each WHEN with a CHECK that never fired.
    pub(super) fn warn_of_idle_triggers(&mut self) {
        let (ended, depth) = (self.ended(), self.background.depth);
        let timed = self.background.waiting_in_during().map(|timed| (timed.span, timed.rule.clone()));
        let idle = self.background.active.iter().filter(|active| !active.has_acted && active.depth >= depth);
        let mut idle: Vec<(Span, _)> =
            idle.map(|active| (active.span, active.rule.clone())).chain(timed).collect();
        idle.sort_by_key(|&(span, _)| span);
        idle.dedup_by_key(|&mut (span, _)| span);
        let is_check = |step: &Step| matches!(step.action, Action::Check(_) | Action::CheckWithMessage(..));
        for (span, rule) in idle {
            let (code, warning) = match &*rule {
                Rule::At(time, _) => {
                    (codes::AT_NEVER_RAN, format!("{ended} ended before {time}, so this never ran"))
                }
                Rule::When { steps, .. } if steps.iter().any(is_check) => {
                    (codes::RULE_CHECKED_NOTHING, "this never fired, so it checked nothing".into())
                }
                _ => continue,
            };
            self.warn_of_idle(code.warning(span, warning));
        }
    }
}
