//! The controller of scanrig: it compiles a program's verified IR to machine code, and runs that on one flat block of
//! memory.
//!
//! [`Controller`] is the simulator. Tests and tools reach it through [`DataSource`].

mod calls;
mod clock;
mod codegen;
#[doc(hidden)]
pub mod codes;
mod controller;
pub mod debugger;
mod describe;
mod error;
pub mod exchange;
mod expression;
mod fault;
mod idle;
mod location;
#[expect(unsafe_code, reason = "the one module that runs generated code")]
mod native;
mod pace;
mod probes;
mod profiler;
mod recording;
mod reference;
mod remembered;
mod source;
mod standstill;
mod timing;
mod waiting;
mod wires;

pub use clock::{Clock, TaskStatistics};
pub use controller::{Controller, DEFAULT_WATCHDOG, Snapshot};
pub use error::SourceError;
pub use expression::Expression;
pub use fault::{Cause, Fault, Frame, call_name};
pub use idle::Watched;
pub use pace::Speed;
#[doc(hidden)]
pub use reference::{evaluate_scan, evaluate_start, evaluate_until};
#[doc(hidden)]
pub use remembered::RememberedValues;
pub use source::{Capabilities, DataSource};
#[doc(hidden)]
pub use standstill::Standstill;
pub use timing::Timing;
#[doc(hidden)]
pub use waiting::receive_within;
