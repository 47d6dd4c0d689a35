//! Computes a long chain of operations in steps. Later passes recurse over expressions, so an expression must
//! stay shallow.

use super::Operations;
use crate::ir::Statement;
use crate::lower::typed::Typed;

/// After this many operations, the value so far is stored in a local.
const TERMS_PER_STEP: usize = 16;

/// The value of a chain of operations so far.
pub(crate) struct Accumulator {
    pub value: Option<Typed>,
    earlier_steps: Vec<Statement>,
    terms: usize,
}

impl Accumulator {
    pub fn new(first: Option<Typed>) -> Accumulator {
        Accumulator { value: first, earlier_steps: Vec::new(), terms: 0 }
    }

    /// Takes out the value so far, for the next operation. The caller puts the result into [`Accumulator::value`].
    pub fn take(&mut self, operations: &mut Operations<'_, '_>) -> Option<Typed> {
        self.terms += 1;
        let value = self.value.take()?;
        if self.terms.is_multiple_of(TERMS_PER_STEP) {
            operations.hold_typed(value, &mut self.earlier_steps)
        } else {
            Some(value)
        }
    }

    pub fn finish(self) -> Option<Typed> {
        Some(self.value?.after(self.earlier_steps))
    }
}
