//! The test bench of scanrig: CPTest scripts, tables, timed inputs and TcUnit suites, and reports on them.
//!
//! Find the tests of each file with [`TestFile`], check them against a program as a [`Suite`], and run that.
//!
//! The modules form layers. `script`, `table` and `logix` read a format into the steps of `plan`. `run` performs
//! those steps on a data source, and gives an `outcome`, which `report` puts into words. `suite` ties them together.
//! `generate`, `mutation` and `exam` build on all of that.
#![forbid(unsafe_code)]

mod abridged;
mod accepted;
mod bundled;
mod calendar;
#[doc(hidden)]
pub mod causes;
mod cell_time;
pub mod codes;
mod coverage;
mod declarations;
mod device;
mod duration;
mod event;
mod exam;
pub mod generate;
mod labels;
mod logix;
mod mistakes;
mod mutation;
mod origins;
mod outcome;
mod phrase;
mod plan;
mod points;
mod quote;
pub mod report;
mod resemblance;
mod run;
mod script;
mod setups;
mod sheet;
mod standing;
mod stimulus;
mod suite;
mod table;
mod tcunit;
mod test_file;
mod threads;
mod timer;
mod typed;

pub use coverage::{Coverage, Tally};
#[doc(hidden)]
pub use declarations::Aliases;
pub use duration::Duration;
pub use event::{Event, EventKind, LOG_HEADER, text_cell};
#[doc(hidden)]
pub use exam::{Candidate, Exam};
pub use labels::Labels;
pub use mutation::{Fate, Hunt, MutationScore};
pub use outcome::{Detail, Failure, Outcome, Runs};
pub use plan::Repetition;
#[doc(hidden)]
pub use points::Points;
pub use resemblance::Resemblance;
pub use run::{News, Scenario, Trigger};
#[doc(hidden)]
pub use script::{Definitions, Includes};
pub use standing::Standing;
pub use stimulus::Stimulus;
pub use suite::Suite;
pub use tcunit::{FailingCall, TcUnitOptions};
pub use test_file::TestFile;
pub use typed::Typed;
