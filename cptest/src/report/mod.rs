//! Outcomes as text for people, as JUnit XML for CI servers, and as entries of a document.

mod document;
mod junit;
mod lcov;
mod measures;
mod painted;
mod text;

#[doc(hidden)]
pub use document::description;
pub use document::entry;
pub use junit::{junit, junit_with_warnings};
pub use lcov::lcov;
pub use measures::{brief_mutant, coverage, mutant};
pub use painted::painted;
pub use text::{brief_problem, explanation, stand_ins, summary, verdict};
