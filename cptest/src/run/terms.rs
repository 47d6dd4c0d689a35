//! Finds the terms of a compound condition that are to blame for its value.
//!
//! In `NOT Main AND NOT Delta`, only `Delta` is wrong if `Main` is FALSE. The terms are compiled only when a failure is
//! explained, so a test that passes does not pay for them.

use std::sync::Arc;

use scanrig_lang::{Caseless, Logic, Names, Span, Type, Value, Variable, limits};
use scanrig_vm::Expression;

use super::Runner;
use crate::declarations::Aliases;
use crate::plan::{Check, Condition};

/// The most terms that are evaluated. Each that is more than a variable must be compiled first.
const MOST_TERMS: usize = 100;
/// The most wrong terms that a summary names.
const MOST_NAMED: usize = 3;

/// A term whose value is the wrong one.
struct WrongTerm {
    text: String,
    value: bool,
    /// The text `side = value` for each side of a comparison that is computed.
    sides: Vec<String>,
    variables: Vec<Arc<Variable>>,
}

/// The wrong terms of one condition, in the order in which they are written.
#[derive(Default)]
pub(super) struct WrongTerms {
    terms: Vec<WrongTerm>,
    /// The number of all terms that were looked at.
    seen: usize,
}

impl WrongTerms {
    /// The terms as the start of a sentence, such as `Delta is TRUE and Level > 80 is FALSE`.
    pub fn in_words(&self) -> String {
        let phrase = |term: &WrongTerm| {
            format!("{} is {}", term.text, Value::Bool(term.value).to_literal(&Type::BOOL))
        };
        let mut phrases: Vec<String> = self.terms.iter().map(phrase).collect();
        if phrases.len() > MOST_NAMED {
            let others = phrases.split_off(MOST_NAMED - 1).len();
            phrases.push(format!("{others} more terms are wrong"));
        }
        match phrases.split_last() {
            Some((last, others @ [_, ..])) => format!("{} and {last}", others.join(", ")),
            _ => phrases.concat(),
        }
    }

    /// Whether no term of the condition is right.
    pub fn are_all(&self) -> bool {
        self.terms.len() == self.seen
    }

    pub fn sides(&self) -> Vec<String> {
        self.terms.iter().flat_map(|term| term.sides.clone()).collect()
    }

    pub fn variables(&self) -> Vec<Arc<Variable>> {
        super::distinct(self.terms.iter().flat_map(|term| &term.variables))
    }
}

/// What the terms of one condition are looked up in.
struct Scope<'c> {
    condition: &'c Condition,
    names: Names<'c>,
}

impl Runner<'_> {
    /// The terms that give `check` its present value. There is no result if `check` is a single term, or if the terms
    /// that can be evaluated do not explain its value.
    pub(super) fn wrong_terms(&mut self, check: &Check) -> Option<WrongTerms> {
        let (Check::Condition(condition), false) = (check, self.is_brief) else { return None };
        let logic = Logic::of(&condition.text).filter(|logic| !matches!(logic, Logic::Term(_)))?;
        let value = super::holds(self.source, check).ok()?;
        let whole = &condition.expression;
        let remembered = self.origins.of(self.origin).map_or(Vec::new(), |origin| origin.remembered.clone());
        let names =
            Aliases { list: self.aliases.to_vec(), remembered }.names(whole.setup(), whole.viewpoint());
        let mut wrong = WrongTerms::default();
        let found =
            limits::with_deep_stack(|| self.blame(&logic, !value, &Scope { condition, names }, &mut wrong));
        (found == Some(value)).then_some(wrong)
    }

    /// Gives the value of `logic`, if it is known. If that is not the `wanted` one, adds the terms that are to blame.
    fn blame(
        &mut self,
        logic: &Logic<'_>,
        wanted: bool,
        scope: &Scope<'_>,
        wrong: &mut WrongTerms,
    ) -> Option<bool> {
        let earlier = wrong.terms.len();
        let value = match logic {
            Logic::Term(text) => {
                wrong.seen += 1;
                let term = (wrong.seen <= MOST_TERMS).then(|| self.term(text, scope))??;
                let value = term.value;
                wrong.terms.push(term);
                Some(value)
            }
            Logic::Not(operand) => self.blame(operand, !wanted, scope, wrong).map(|value| !value),
            Logic::And(parts) | Logic::Or(parts) => {
                // One TRUE decides an OR, and one FALSE decides an AND.
                let deciding = matches!(logic, Logic::Or(_));
                let values: Vec<_> =
                    parts.iter().map(|part| self.blame(part, wanted, scope, wrong)).collect();
                match values.contains(&Some(deciding)) {
                    true => Some(deciding),
                    false => (!values.contains(&None)).then_some(!deciding),
                }
            }
        };
        if value != Some(!wanted) {
            wrong.terms.truncate(earlier);
        }
        value
    }

    /// Evaluates one term. There is no result if it faults, as the right side of an AND_THEN may.
    fn term(&mut self, text: &str, Scope { condition, names }: &Scope<'_>) -> Option<WrongTerm> {
        let known =
            |name: &str| condition.variables.iter().find(|variable| variable.name().is_same_name(name));
        if let Some(variable) = known(text) {
            let Value::Bool(value) = self.source.read(variable).ok()? else { return None };
            return Some(WrongTerm {
                text: text.into(),
                value,
                sides: Vec::new(),
                variables: vec![variable.clone()],
            });
        }
        let variables: Vec<_> = names.operands(text).into_iter().map(Arc::new).collect();
        // A name that was given after the test began can hide one of the program.
        if variables
            .iter()
            .any(|variable| known(variable.name()).is_some_and(|known| !known.is_same(variable)))
        {
            return None;
        }
        let setup = condition.expression.setup();
        let query = names.query(text, Span::NOWHERE, Some(&Type::BOOL)).ok()?;
        let sides = query.compared().iter().filter_map(|side| {
            let side = text.get(side.range()).filter(|side| known(side).is_none())?;
            let query = names.query(side, Span::NOWHERE, None).ok()?;
            let is_constant = query.reads().is_some_and(<[_]>::is_empty);
            let expression = Some(Expression::new(setup, query)).filter(|_| !is_constant)?;
            Some(format!("{side} = {}", self.source.evaluate(&expression).ok()?.to_literal(expression.ty())))
        });
        let sides = sides.collect();
        let value = self.source.evaluate(&Expression::new(setup, query)).ok()? == Value::Bool(true);
        Some(WrongTerm { text: text.into(), value, sides, variables })
    }
}
