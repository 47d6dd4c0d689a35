//! What a test or a debugger has changed in the behaviour of a program: forced values and mocked instances.

use std::ops::Range;

use crate::FunctionId;

/// The forces and mocks that the evaluator honours, as machine code with probes does.
pub trait Overrides {
    /// Puts back the forced values that a write to `range` has changed.
    fn restore_forces(&self, memory: &mut [u8], range: &Range<usize>);

    /// Whether any bit in `range` is forced.
    fn has_force(&self, range: Range<usize>) -> bool;

    /// Whether a call of `function` for the instance at this offset returns without running.
    fn is_mocked(&self, function: FunctionId, instance: usize) -> bool;
}

/// No forces and no mocks.
#[derive(Clone, Copy, Debug)]
pub struct NoOverrides;

impl Overrides for NoOverrides {
    fn restore_forces(&self, _memory: &mut [u8], _range: &Range<usize>) {}

    fn has_force(&self, _range: Range<usize>) -> bool {
        false
    }

    fn is_mocked(&self, _function: FunctionId, _instance: usize) -> bool {
        false
    }
}
