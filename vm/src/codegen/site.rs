//! Sites are the places that generated code can report: checks, calls and writes. The code reports only their
//! numbers.

use std::sync::Arc;

use scanrig_base::Span;
use scanrig_ir::exception::{self, Exception};
use scanrig_ir::{Failure, FunctionId, Scalar};

/// One place in generated code.
#[derive(Debug)]
pub(crate) struct Site {
    /// The function that contains the site, unless that is an entry.
    pub function: Option<FunctionId>,
    pub origin: Span,
    /// What is checked at the site. A call and a write have no check.
    pub check: Option<Check>,
}

/// A check at run time, with what is needed to describe its failure.
#[derive(Clone, Debug)]
pub(crate) enum Check {
    /// The divisor must not be 0. `is_of_time` says whether the dividend is a TIME.
    Division { scalar: Scalar, is_of_time: bool },
    /// An index must lie among the `count` elements of `array`, of which the first has the index `low`.
    Index { array: Arc<str>, low: i64, count: u32 },
    /// An index into the `ARRAY[*]` of this name, whose bounds are known only at run time.
    OpenIndex(Arc<str>),
    /// The calls within a recursive group must not nest deeper than this many levels.
    Depth(u32),
    /// A pointer must lead to the controller's variables.
    Address,
    /// The scan must have fuel left.
    Fuel,
    /// A failure that the IR itself states.
    Stated(Failure),
}

impl Check {
    /// The exception that a failure of this check raises, if a `Try` can catch it.
    pub fn exception(&self) -> Option<Exception> {
        let code = match self {
            Check::Division { .. } => exception::DIVISION_BY_ZERO,
            Check::Index { .. } | Check::OpenIndex(_) => exception::ARRAY_BOUNDS,
            Check::Depth(_) => exception::STACK_OVERFLOW,
            Check::Address => exception::ACCESS_VIOLATION,
            Check::Stated(failure) => return failure.exception(),
            Check::Fuel => return None,
        };
        Some(Exception::Fixed(code))
    }
}
