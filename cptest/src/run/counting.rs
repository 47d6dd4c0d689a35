//! Tells the data source which calls a test will ask about. `CALLS` counts from the start, wherever its line stands.

use scanrig_vm::{Expression, SourceError};

use super::Runner;
use crate::plan::{Action, Check, Operand, Rule, Step};

impl Runner<'_> {
    /// Makes the source count the calls that any expression in `steps` reads.
    pub(super) fn count_calls(&mut self, steps: &[Step]) -> Result<(), SourceError> {
        for Step { span, action } in steps {
            let (checks, operands, body): (Vec<&Check>, Vec<&Operand>, &[Step]) = match action {
                Action::Write(_, operand) | Action::Force(_, operand) => (vec![], vec![operand], &[]),
                Action::WriteWhole { parts, .. } => {
                    (vec![], parts.iter().map(|(_, operand)| operand).collect(), &[])
                }
                Action::Check(check) | Action::CheckWithMessage(check, _) | Action::WaitUntil(check, _) => {
                    (vec![check], vec![], &[])
                }
                Action::Let(_, value) => {
                    self.source.count_calls(&value.expression).inspect_err(|_| self.origin = *span)?;
                    continue;
                }
                Action::Repeat(_, body) => (vec![], vec![], body),
                Action::Start { rule, .. } if let Rule::Ramp { goal, .. } = &**rule => {
                    (vec![], vec![goal], &[])
                }
                Action::Start { rule, .. } => {
                    (rule.checks(), vec![], rule.steps().map_or(&[], Vec::as_slice))
                }
                _ => continue,
            };
            let conditions = checks.into_iter().filter_map(|check| match check {
                Check::Condition(condition) => Some::<&Expression>(&condition.expression),
                Check::Variable(..) => None,
            });
            let formulas = operands.into_iter().filter_map(|operand| match operand {
                Operand::Computed(formula) => Some(&formula.expression),
                _ => None,
            });
            for expression in conditions.chain(formulas) {
                self.source.count_calls(expression).inspect_err(|_| self.origin = *span)?;
            }
            self.count_calls(body)?;
        }
        Ok(())
    }
}
