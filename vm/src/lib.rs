//! The controller of scanrig: a program's IR as machine code, over one flat block of memory.
//!
//! [`Controller`] is the simulator. Tests and tools reach it through [`DataSource`].

mod clock;
mod codegen;
mod controller;
mod expression;
mod fault;
#[expect(unsafe_code, reason = "the one module that runs generated code")]
mod native;
mod probes;
mod source;

pub use controller::{Controller, DEFAULT_WATCHDOG, Snapshot};
pub use expression::Expression;
pub use fault::{Cause, Fault, Frame};
pub use source::{Capabilities, Clock, DataSource, SourceError, TaskStatistics};
