//! The test bench of scanrig: CPTest scripts, tables, timed inputs and TcUnit suites, and reports on them.
//!
//! Find the tests of each file with [`TestFile`], check them against a program as a [`Suite`], and run that.
#![forbid(unsafe_code)]

mod bundled;
mod cell_time;
mod coverage;
mod device;
mod duration;
pub mod generate;
mod log;
mod logix;
mod mutation;
mod outcome;
mod plan;
pub mod report;
mod resemblance;
mod run;
mod script;
mod sheet;
mod stimulus;
mod suite;
mod table;
mod tcunit;
mod typed;

pub use coverage::{Coverage, Tally};
pub use duration::Duration;
pub use log::{Event, EventKind, LOG_HEADER, text_cell};
pub use mutation::{Fate, Hunt, MutationScore};
pub use outcome::{Detail, Failure, Outcome, Runs};
pub use resemblance::Resemblance;
pub use run::{News, Repetition, Scenario, Trigger};
pub use stimulus::Stimulus;
pub use suite::{Suite, TestFile};
pub use tcunit::{FailingCall, TcUnitOptions};
pub use typed::Typed;
