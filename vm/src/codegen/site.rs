//! Sites are the places that generated code can report: checks, calls and writes. The code reports only their
//! numbers.

use std::sync::Arc;

use scanrig_base::Span;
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
#[derive(Debug)]
pub(crate) enum Check {
    Division {
        scalar: Scalar,
        is_of_time: bool,
    },
    Index {
        array: Arc<str>,
        low: i64,
        count: u32,
    },
    /// An index into the `ARRAY[*]` of this name, whose bounds are known only at run time.
    OpenIndex(Arc<str>),
    /// The depth of a recursive group that has so many levels.
    Depth(u32),
    Address,
    Fuel,
    /// A failure that the IR itself states.
    Stated(Failure),
}
