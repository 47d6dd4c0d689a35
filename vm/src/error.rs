//! Why a request to a data source can fail.

use std::fmt;

use crate::fault::Fault;

/// Why a data source did not do what was asked.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum SourceError {
    /// The program has stopped, or an expression could not be computed.
    Fault(Box<Fault>),
    /// A debugger has stopped the controller before the time was up.
    Paused,
    /// A device did not answer, or refused a request. The text names the device and the request.
    Device(String),
    /// Any other reason, in words.
    Failed(String),
}

impl fmt::Display for SourceError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            SourceError::Fault(fault) => fault.cause.fmt(f),
            SourceError::Paused => f.write_str("the debugger stopped the controller"),
            SourceError::Device(reason) | SourceError::Failed(reason) => f.write_str(reason),
        }
    }
}

impl std::error::Error for SourceError {}
