//! Coverage: the things in a program that tests can reach, such as statements, branches and steps.
//!
//! Each such thing is a [`Goal`]. Code that is compiled [with coverage](crate::Options::has_coverage) sets a flag, one
//! byte, when it reaches a goal. The flags lie in the controller's memory, so a copy of a controller has its own. The
//! [`Recorder`] hands out the flags while code is lowered, and a [`Gauge`](crate::Gauge) reads them after a run.

mod recorder;
pub(crate) mod timers;

use std::collections::BTreeSet;

pub use fixedbitset::FixedBitSet as GoalSet;

pub(crate) use self::recorder::{Draft, Recorder};
use crate::source::Span;

/// A kind of [`Goal`]. Reports give the coverage of each kind separately.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Criterion {
    /// A POU or a method runs.
    Pou,
    /// A statement of ST, or an instruction of IL, runs.
    Statement,
    /// A decision goes one of its ways.
    Branch,
    /// A comparison, an operand of AND, OR or XOR, or a BOOL wire of FBD has one of its values.
    Condition,
    /// A contact is open, or closed.
    Contact,
    /// A coil is off, or on.
    Coil,
    /// A step is active.
    Step,
    /// A transition fires.
    Transition,
    /// An action runs.
    Action,
    /// A block in a diagram takes one of its possible ways, as when SEL chooses one input. This is All-Edges.
    Edge,
    /// One definition of a value in FBD reaches one use of it: All-Uses.
    Use,
    /// An instance of TON, TOF or TP meets one of its cases, such as IN dropping while the time runs.
    Timer,
}

impl Criterion {
    /// All criteria, in the order of reports.
    pub const ALL: [Criterion; 12] = {
        use Criterion::*;
        [Pou, Statement, Branch, Condition, Contact, Coil, Step, Transition, Action, Edge, Use, Timer]
    };

    /// The name of this criterion in command-line options and reports.
    pub fn name(self) -> &'static str {
        match self {
            Criterion::Pou => "pous",
            Criterion::Statement => "statements",
            Criterion::Branch => "branches",
            Criterion::Condition => "conditions",
            Criterion::Contact => "contacts",
            Criterion::Coil => "coils",
            Criterion::Step => "steps",
            Criterion::Transition => "transitions",
            Criterion::Action => "actions",
            Criterion::Edge => "edges",
            Criterion::Use => "uses",
            Criterion::Timer => "timers",
        }
    }
}

/// One thing that a test can reach.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Goal {
    /// The kind of goal.
    pub criterion: Criterion,
    /// The name of the POU that the goal lies in. It is empty for a global timer.
    pub pou: String,
    /// The goal's text or element. For a timer, this is the timer's declaration.
    pub span: Span,
    /// A sentence that says what has not happened, for as long as the goal is not reached.
    pub gap: String,
    /// The positions of the goals without which this one cannot be reached.
    pub needs: Vec<usize>,
}

/// Values that the program's own code mentions. They are the likeliest to matter as inputs.
#[derive(Clone, Debug, Default)]
#[doc(hidden)]
pub struct Literals {
    pub integers: BTreeSet<i128>,
    /// The bits of each real, as a set cannot hold `f64`.
    pub reals: BTreeSet<u64>,
    /// Durations in nanoseconds.
    pub durations: BTreeSet<i64>,
    pub texts: BTreeSet<Vec<u8>>,
}
