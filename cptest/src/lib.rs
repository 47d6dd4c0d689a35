//! The test bench of scanrig: CPTest scripts, tables, timed inputs and TcUnit suites, and reports on them.
//!
//! Find the tests of each file with [`TestFile`], check them against a program as a [`Suite`], and run that.
//!
//! The modules form layers. `script`, `table` and `logix` read a format into the steps of `plan`. `run` performs
//! those steps on a data source, and gives an `outcome`, which `report` puts into words. `suite` ties them together.
//! `generate` and `mutation` build on all of that.
#![forbid(unsafe_code)]

mod abridged;
mod accepted;
mod bundled;
mod cell_time;
pub mod codes;
mod coverage;
mod device;
mod duration;
mod event;
pub mod generate;
mod logix;
mod mutation;
mod outcome;
mod phrase;
mod plan;
mod quote;
pub mod report;
mod resemblance;
mod run;
mod script;
mod setups;
mod sheet;
mod stimulus;
mod suite;
mod table;
mod tcunit;
mod test_file;
mod threads;
mod timer;
mod typed;

pub use coverage::{Coverage, Tally};
pub use duration::Duration;
pub use event::{Event, EventKind, LOG_HEADER, text_cell};
pub use mutation::{Fate, Hunt, MutationScore};
pub use outcome::{Detail, Failure, Outcome, Runs};
pub use plan::Repetition;
pub use resemblance::Resemblance;
pub use run::{News, Scenario, Trigger};
pub use stimulus::Stimulus;
pub use suite::Suite;
pub use tcunit::{FailingCall, TcUnitOptions};
pub use test_file::TestFile;
pub use typed::Typed;
