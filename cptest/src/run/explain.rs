//! Makes a failure out of a check, a rule or a fault: its summary, and its details in their order.

use std::sync::Arc;

use scanrig_lang::value::format_duration;
use scanrig_lang::{Span, Variable};
use scanrig_vm::{Cause, Fault};

use super::{FaultState, MOST_EXPLAINED, Runner};
use crate::plan::{Check, Rule};
use crate::quote::joined;
use crate::{Duration, Failure};

impl Runner<'_> {
    /// A failure at the present time. It names the table's row, what that row wrote, and the inputs that skew
    /// delayed.
    pub(super) fn failure(&self, span: Span, summary: String) -> Failure {
        let summary = self.row.as_ref().map_or(summary.clone(), |row| format!("{}: {summary}", row.label));
        let mut failure = Failure::new(span, self.source.clock(), summary);
        let used =
            self.row.iter().flat_map(|row| &row.used).map(|(variable, value)| {
                format!("{} = {}", variable.name(), value.to_literal(variable.ty()))
            });
        failure.add("given", joined(used));
        failure.add("late", self.skew.iter().flat_map(|skew| skew.notes.clone()));
        failure.row = self.row.as_ref().map(|row| row.label.clone());
        failure
    }

    /// Adds the detail `when` to a `failure` that happens now.
    pub(super) fn add_time(&self, failure: &mut Failure) {
        self.add_when(failure, failure.clock.now);
    }

    /// The time of the check, rule or fault that has just failed. The log, the text and the timing diagram all give it.
    /// A rule fails in a scan, and a CHECK fails when the wait before it has ended.
    pub(super) fn time_of_failure(&self) -> i64 {
        self.record.latest
    }

    fn add_when(&self, failure: &mut Failure, time: i64) {
        let clock = failure.clock;
        let when = match clock.cycle {
            cycle if let Some(task) = self.source.ended_scan() => format!(
                "at {}, in cycle {cycle}: after the scan of task {}, and before that of the next task",
                format_duration(clock.scan_start),
                self.source.setup().tasks()[task].name
            ),
            0 => "at 0ms, in cycle 0: no scan has run yet".into(),
            cycle if time == clock.scan_start => format!("at {}, in cycle {cycle}", format_duration(time)),
            cycle => format!("at {}, after cycle {cycle}", format_duration(time)),
        };
        failure.add("when", [when]);
    }

    /// The variable's present value as a literal, or `?` if it cannot be read.
    pub(super) fn shown(&mut self, variable: &Variable) -> String {
        self.source.read(variable).map_or("?".into(), |value| value.to_literal(variable.ty()))
    }

    /// The text `name = value` for each variable.
    pub(super) fn values<'v>(&mut self, variables: impl IntoIterator<Item = &'v Variable>) -> Vec<String> {
        variables
            .into_iter()
            .map(|variable| format!("{} = {}", variable.name(), self.shown(variable)))
            .collect()
    }

    /// The failure of `check`. `waited` is the time limit if the check belongs to a WAIT UNTIL.
    pub(super) fn check_failure(&mut self, span: Span, check: &Check, waited: Option<Duration>) -> Failure {
        let wrong = self.wrong_terms(check);
        let variables = wrong.as_ref().map_or_else(|| check.variables().to_vec(), |wrong| wrong.variables());
        let summary = match (check, waited) {
            (_, Some(limit)) => format!("{} did not come true within {limit}", check.describe()),
            (Check::Variable(variable, expectation), _) => format!(
                "{} is {}, expected {}",
                variable.name(),
                self.shown(variable),
                expectation.describe(variable.ty())
            ),
            (Check::Condition(condition), _) => format!("{} is not true", condition.text),
        };
        let (summary, mut actual) = match wrong {
            Some(wrong) => (format!("{}, so {summary}", wrong.in_words()), wrong.sides()),
            None => (summary, self.sides(check)),
        };
        actual.extend(self.values(variables.iter().map(|variable| &**variable)));
        let mut failure = self.failure(span, summary);
        failure.add("expected", [check.describe()]);
        failure.add("actual", joined(actual));
        self.add_when(&mut failure, self.time_of_failure());
        if let FaultState::Expected(summary) = &self.fault {
            failure.add("stopped", [format!("no scan has run since {summary}")]);
        }
        if self.is_to_explain() {
            self.explain(&mut failure, check, &variables, &[]);
            let hints = [self.missing_wait(), self.rounding(check), self.look_ahead(check)];
            failure.add("hint", hints.into_iter().flatten());
        }
        failure
    }

    /// Whether the failure that happens now gets its causes. If a later run can give them, this notes the scan for it.
    fn is_to_explain(&mut self) -> bool {
        let is_early = self.record.failures.len() < MOST_EXPLAINED;
        if is_early {
            self.record.want_scan(self.source.clock().scan_start);
        }
        self.explains && is_early
    }

    /// The text `side = value` for each computed side of a comparison.
    fn sides(&mut self, check: &Check) -> Vec<String> {
        let Check::Condition(condition) = check else { return Vec::new() };
        let sides = condition.sides.iter().filter_map(|(text, side)| {
            Some(format!("{text} = {}", self.source.evaluate(side).ok()?.to_literal(side.ty())))
        });
        sides.collect()
    }

    /// Says how an ALWAYS or a NEVER has failed.
    pub(super) fn broken_invariant(&mut self, check: &Check, must_hold: bool) -> String {
        let how = if must_hold { "always" } else { "never" };
        match check {
            Check::Variable(variable, expectation) => {
                let (actual, expected) = (self.shown(variable), expectation.describe(variable.ty()));
                let expected = if actual == expected { String::new() } else { format!(" {expected}") };
                format!("{} is {actual}, but must {how} be{expected}", variable.name())
            }
            Check::Condition(condition) if must_hold => {
                format!("{} must always hold, but does not", condition.text)
            }
            Check::Condition(condition) => format!("{} must never hold, but does", condition.text),
        }
    }

    /// Records that `rule` is broken. `check` is the part of the rule that is at fault. `cause` is the time
    /// at which the rule's cause came, which the timing diagram marks.
    pub(super) fn fail_rule(
        &mut self,
        span: Span,
        rule: &Rule,
        check: &Check,
        summary: String,
        cause: Option<i64>,
    ) {
        let variables = super::variables_of([check].into_iter().chain(rule.checks()));
        let (summary, mut actual, culprits) = match self.wrong_terms(check) {
            Some(wrong) if wrong.are_all() => (summary, wrong.sides(), wrong.variables()),
            Some(wrong) => (format!("{}: {summary}", wrong.in_words()), wrong.sides(), wrong.variables()),
            None => (summary, self.sides(check), check.variables().to_vec()),
        };
        // The rule's other condition, such as the cause of an EXPECT, shows when things happened.
        let is_other = |variable: &Arc<Variable>| !check.variables().iter().any(|own| own.is_same(variable));
        let others: Vec<_> = variables.iter().filter(|variable| is_other(variable)).cloned().collect();
        actual.extend(self.values(culprits.iter().chain(&others).map(|variable| &**variable)));
        let mut failure = self.failure(span, summary);
        failure.add("expected", [rule.describe()]);
        failure.add("actual", joined(actual));
        self.add_when(&mut failure, self.time_of_failure());
        if self.is_to_explain() {
            self.explain(&mut failure, check, &culprits, &others);
            if let Rule::Before(_, later) = rule {
                self.explain_early(&mut failure, later, check);
            }
            failure
                .add("hint", matches!(rule, Rule::Follows { .. }).then(|| self.look_ahead(check)).flatten());
        }
        self.fail(failure, &variables, cause);
    }

    /// The variables in the expression that faulted.
    pub(super) fn operands_at(&self, fault: &Fault) -> Vec<Arc<Variable>> {
        let Some(frame) = fault.stack.first() else { return Vec::new() };
        let text = self.sources.wired_to(frame.origin).unwrap_or(self.sources.slice(frame.origin));
        self.source
            .setup()
            .operands(text, Some((&frame.pou, frame.instance.as_deref())))
            .into_iter()
            .map(Arc::new)
            .collect()
    }

    /// The failure for `fault`, with the statement that faulted and its callers. `span` is the test's
    /// instruction.
    pub(super) fn fault_failure(&mut self, span: Span, fault: &Fault) -> Failure {
        const MOST_CALLERS: usize = 10;
        let culprit = if fault.is_in_plant { "the plant" } else { "the program" };
        let mut failure =
            Failure { is_fault: true, ..self.failure(span, format!("{culprit} faulted: {}", fault.cause)) };
        if let Some(frame) = fault.stack.first() {
            let mut lines = vec![self.place_of(frame)];
            lines.extend(
                self.statement_with_values(frame, crate::quote::code_line(self.sources, frame.origin)),
            );
            failure.add("fault", lines);
        }
        failure.add(
            "called by",
            fault.stack.iter().skip(1).take(MOST_CALLERS).map(|frame| self.place_of(frame)),
        );
        failure.add("when", [format!("at {}, in cycle {}", format_duration(fault.time), fault.cycle)]);
        failure.add(
            "hint",
            matches!(fault.cause, Cause::Watchdog { .. })
                .then(|| fault.to_diagnostic(self.sources).hint().unwrap_or_default().into()),
        );
        failure
    }
}
