//! Adds to a failure what only some checks have: the test's own message, and the parts in which whole values differ.

use std::cmp::Ordering;
use std::sync::Arc;

use scanrig_lang::{Span, Value, Variable};
use scanrig_vm::SourceError;

use super::{Runner, distinct, holds};
use crate::plan::{Check, Condition, Operand, PartValue, Rule, WholeComparison, as_real};
use crate::{Detail, Duration};

/// The most differing parts that a failure lists.
const MOST_LISTED: usize = 10;
/// The most differing parts whose history explains a failure.
const MOST_FOLLOWED: usize = 4;

/// A part of an array or a structure that does not have its expected value.
struct Difference {
    variable: Arc<Variable>,
    /// The difference in words, such as `a[2] is 5, expected 2`.
    text: String,
}

/// How the whole values in a check differ now.
struct Differences {
    /// The same check, with the first differing parts as its variables. So they are what the failure explains.
    narrowed: Check,
    lines: Vec<String>,
    /// A summary of the failure, if the check is nothing but one comparison.
    summary: Option<String>,
}

fn are_equal(actual: &Value, expected: &Value, variable: &Variable) -> bool {
    match actual.compare(expected, variable.ty()) {
        Some(order) => order == Ordering::Equal,
        None => as_real(actual) == as_real(expected),
    }
}

impl Runner<'_> {
    /// Makes a check whose failure starts with `message`.
    pub(super) fn check_with_message(
        &mut self,
        span: Span,
        check: &Check,
        message: &str,
    ) -> Result<(), SourceError> {
        let earlier = self.record.failures.len();
        self.check(span, check, None)?;
        for failure in &mut self.record.failures[earlier..] {
            failure.summary = format!("{message}: {}", failure.summary);
        }
        Ok(())
    }

    /// Records that `check` is not met. `waited` is the limit of a WAIT UNTIL.
    pub(super) fn fail_check(&mut self, span: Span, check: &Check, waited: Option<Duration>) {
        let differences = self.differences(check);
        let check = differences.as_ref().map_or(check, |differences| &differences.narrowed);
        let mut failure = self.check_failure(span, check, waited);
        if let Some(summary) =
            differences.as_ref().and_then(|found| found.summary.clone()).filter(|_| waited.is_none())
        {
            failure.summary = summary;
        }
        self.fail(failure, check.variables(), None);
        self.show(differences);
    }

    /// Records that `rule` is broken, as `fail_rule` does. It also shows how the whole values in `check` differ.
    pub(super) fn fail_rule_of(
        &mut self,
        span: Span,
        rule: &Rule,
        check: &Check,
        summary: String,
        cause: Option<i64>,
    ) {
        let differences = self.differences(check);
        let check = differences.as_ref().map_or(check, |differences| &differences.narrowed);
        self.fail_rule(span, rule, check, summary, cause);
        // A longer wait does not help an effect that has come too early.
        if matches!(rule, Rule::Follows { .. })
            && holds(self.source, check).unwrap_or(false)
            && let Some(failure) = self.record.failures.last_mut()
        {
            failure.details.retain(|detail| detail.label != "hint");
        }
        self.show(differences);
    }

    /// Puts `differences` into the latest failure, after what was expected.
    fn show(&mut self, differences: Option<Differences>) {
        let Some((failure, Differences { lines, summary, .. })) =
            self.record.failures.last_mut().zip(differences)
        else {
            return;
        };
        // The list has all values that matter to a single comparison.
        failure.details.retain(|detail| summary.is_none() || detail.label != "actual");
        let expected = failure.details.iter().position(|detail| detail.label == "expected");
        failure
            .details
            .insert(expected.map_or(0, |position| position + 1), Detail { label: "differs", lines });
    }

    /// How the whole values in `check` differ. The result is `None` if it has none, or if they are all equal.
    fn differences(&mut self, check: &Check) -> Option<Differences> {
        let Check::Condition(condition) = check else { return None };
        let compared = condition.wholes.iter().filter(|whole| whole.wants_equal);
        let found: Vec<Difference> = compared.flat_map(|whole| self.differing_parts(whole)).collect();
        let first = found.first()?;
        let only = condition.wholes.first().filter(|whole| whole.text == condition.text);
        let summary = only.map(|whole| match found.len() {
            1 => first.text.clone(),
            count => format!("{} ({count} of {} values differ)", first.text, whole.parts.len()),
        });
        let mut lines: Vec<String> = found.iter().take(MOST_LISTED).map(|part| part.text.clone()).collect();
        lines.extend((found.len() > MOST_LISTED).then(|| format!("and {} more", found.len() - MOST_LISTED)));
        let is_part = |variable: &Variable| {
            let mut parts = condition.wholes.iter().flat_map(|whole| &whole.parts);
            parts.any(|(part, expected)| {
                part.is_same(variable) || matches!(expected, Operand::Read(other) if other.is_same(variable))
            })
        };
        let followed = found.iter().take(MOST_FOLLOWED).map(|part| &part.variable);
        let variables =
            distinct(followed.chain(condition.variables.iter().filter(|variable| !is_part(variable))));
        let narrowed = Condition {
            text: condition.text.clone(),
            expression: condition.expression.clone(),
            sides: Vec::new(),
            variables,
            wholes: Vec::new(),
        };
        Some(Differences { narrowed: Check::Condition(Arc::new(narrowed)), lines, summary })
    }

    fn differing_parts(&mut self, whole: &WholeComparison) -> Vec<Difference> {
        let difference = |(variable, operand): &PartValue| {
            let (actual, expected) = (self.source.read(variable).ok()?, self.value_of(operand).ok()?);
            if are_equal(&actual, &expected, variable) {
                return None;
            }
            let wanted = match operand {
                Operand::Value(value) => format!("expected {}", value.to_literal(variable.ty())),
                Operand::Read(other) => {
                    format!("but {} is {}", other.name(), expected.to_literal(other.ty()))
                }
                Operand::Computed(formula) => {
                    format!("expected {} = {}", formula.text, expected.to_literal(formula.expression.ty()))
                }
            };
            let note = if actual.is_identical(&expected) { ", and NaN equals nothing" } else { "" };
            let text = format!("{} is {}, {wanted}{note}", variable.name(), actual.to_literal(variable.ty()));
            Some(Difference { variable: variable.clone(), text })
        };
        whole.parts.iter().filter_map(difference).collect()
    }
}
