//! Answers the question "why is this not true?" for the debugger, the monitor and the explanation of a failed test.
//!
//! [`why_not`] gives an [`Answer`], which is a tree of plain data. [`Answer::lines`] puts it into words. Nothing is
//! prepared or recorded before a question is asked, and the controller is only read.
//!
//! The work has two stages:
//!
//! 1. `tracer` runs the IR of the next scan on a copy of the memory, and records where each value comes from. It also
//!    runs each piece of code that the scan skips, and undoes its writes. So the `trace` has every statement that could
//!    write a variable, with the conditions that keep it from running.
//! 2. `search` goes back through the trace, from the goal to the values that stand in its way.
//!
//! All languages lower to the same IR, so only timers, counters and steps need knowledge of their own.

mod answer;
mod search;
mod trace;
mod tracer;
mod wording;

use scanrig_lang::{Comparison, Value, Variable, limits};
use scanrig_vm::{DataSource, Expression};

pub use self::answer::{Answer, Cause, Fact, Needs, Obstacle, Reading, Site};
pub use self::wording::Line;

/// What the user wants to be true.
#[derive(Clone, Copy, Debug)]
pub enum Goal<'a> {
    /// A BOOL expression is TRUE.
    True(&'a Expression),
    /// A BOOL expression is FALSE.
    False(&'a Expression),
    /// A variable compares with a value in this way.
    Value(&'a Variable, Comparison, &'a Value),
}

/// The moment that an answer speaks of. The causes are always those of the next scan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Moment {
    /// The present. A value that the next scan changes is shown together with its present value.
    Present,
    /// The end of the next scan. Ask in this way, just before a scan, to explain a state that lasts for that scan only.
    AfterNextScan,
}

/// Finds what keeps `goal` from being true. The result is `None` if `source` is no simulator, or if the goal does not
/// fit its program.
pub fn why_not(source: &dyn DataSource, goal: Goal<'_>, moment: Moment) -> Option<Answer> {
    let standstill = source.standstill()?;
    limits::with_deep_stack(|| search::answer(&standstill, goal, moment))
}
