//! The possible answers on those points of a dialect that are not a simple yes or no.

use scanrig_base::time::{MILLISECOND, SECOND};
use serde::Deserialize;

/// The unit of a number that stands for a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum TimeUnit {
    /// 1000 stands for one second.
    Milliseconds,
    /// 1 stands for one second.
    Seconds,
}

impl TimeUnit {
    /// The length of the unit in nanoseconds.
    #[doc(hidden)]
    pub fn nanoseconds(self) -> i64 {
        match self {
            TimeUnit::Milliseconds => MILLISECOND,
            TimeUnit::Seconds => SECOND,
        }
    }
}

/// Where a real that lies halfway between two integers goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Rounding {
    /// 2.5 becomes 2, and 3.5 becomes 4.
    ToEven,
    /// 2.5 becomes 3.
    AwayFromZero,
}

/// The order in which the elements of LD and FBD run, unless they are numbered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum DiagramOrder {
    /// Networks from top to bottom, and along the flow of data within each.
    Networks,
    /// Coils and variables by their position, and then the blocks that feed none.
    Position,
    /// Coils and variables in the order of the file, and then the blocks that feed none.
    Document,
}

/// Which transition fires when several of one step are true and have no priorities.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Selection {
    /// The transition that comes first in the file.
    First,
    /// Every transition that is true.
    All,
    /// The transition that is drawn farthest to the left.
    Leftmost,
}

/// How the steps that name one action combine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SharedAction {
    /// The action runs if any step asks for it, and no step resets it.
    Or,
    /// Each step overwrites the others, so the last in chart order decides.
    Last,
}
