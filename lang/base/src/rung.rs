//! The number of a rung, which drawings, messages and the debugger all use.

use std::fmt;

/// A rung of a ladder, or a numbered network of FBD. It is displayed as `rung 12` or `network 3`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Rung {
    /// The number in the rung's diagram. It is the editor's number, if the file has one.
    pub number: u64,
    /// The word that the editor uses.
    pub noun: &'static str,
}

impl Rung {
    /// The rung with this number.
    pub fn new(number: u64) -> Rung {
        Rung { number, noun: "rung" }
    }

    /// The same, from an editor that speaks of networks, such as CODESYS and TwinCAT.
    pub fn network(number: u64) -> Rung {
        Rung { number, noun: "network" }
    }
}

impl fmt::Display for Rung {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.noun, self.number)
    }
}
