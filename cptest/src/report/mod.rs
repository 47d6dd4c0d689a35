//! Outcomes as text for people, and as JUnit XML for CI servers.

mod junit;
mod text;

pub use junit::junit;
pub use text::{explanation, summary, verdict};
