//! What tests can reach in a program, and how to read from a controller's memory which of it they have reached.
//!
//! Code that is compiled [with coverage](crate::Options::has_coverage) sets a flag for each [`Goal`]. The flags lie in
//! the memory block, so a copy of a controller has its own.

mod recorder;
pub(crate) mod timers;

use std::collections::{BTreeSet, HashMap};

pub use fixedbitset::FixedBitSet as GoalSet;

pub(crate) use self::recorder::{Draft, Recorder};
use self::timers::Timers;
use crate::ir::visit::{self, Node};
use crate::ir::{ExprKind, Function, Operation};
use crate::setup::Setup;
use crate::source::Span;

/// What a [`Goal`] counts for.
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
    /// A block takes one of the ways through its template: All-Edges.
    Edge,
    /// One definition of a value in FBD reaches one use of it: All-Uses.
    Use,
    /// An instance of TON, TOF or TP meets one of its cases.
    Timer,
}

impl Criterion {
    /// All, in the order of reports.
    pub const ALL: [Criterion; 12] = {
        use Criterion::*;
        [Pou, Statement, Branch, Condition, Contact, Coil, Step, Transition, Action, Edge, Use, Timer]
    };

    /// What flags and reports call it.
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
    /// What it counts for.
    pub criterion: Criterion,
    /// The POU that it lies in. A global timer has none.
    pub pou: String,
    /// Its text or element; or the declaration of a timer.
    pub span: Span,
    /// What is missing until it is reached, as a sentence.
    pub gap: String,
    /// The positions of goals without which it cannot be reached.
    pub needs: Vec<usize>,
}

/// Values that the program's own code mentions. They are the likeliest to matter as inputs.
#[derive(Clone, Debug, Default)]
#[doc(hidden)]
pub struct Literals {
    pub integers: BTreeSet<i128>,
    /// As bits.
    pub reals: BTreeSet<u64>,
    pub durations: BTreeSet<i64>,
    pub texts: BTreeSet<Vec<u8>>,
}

/// The goals of a program.
#[derive(Debug, Default)]
pub(crate) struct Goals {
    pub list: Vec<Goal>,
    /// The goal of the flag at each offset.
    by_flag: HashMap<u32, usize>,
    timers: Timers,
    literals: Literals,
}

impl Goals {
    /// The position of the goal whose flag lies at this offset.
    pub fn at_flag(&self, flag: u32) -> Option<usize> {
        self.by_flag.get(&flag).copied()
    }
}

/// Calls `note` with the offset of each flag that `function` can set.
fn each_flag(function: &Function, mut note: impl FnMut(u32)) {
    visit::each_node(&function.body, |node| match node {
        Node::Statement(statement) if let Operation::Mark(flag, _) = statement.operation => note(flag),
        Node::Expr(expr) if let ExprKind::Noted(flag, _) = expr.kind => (flag..flag + 2).for_each(&mut note),
        _ => {}
    });
}

/// Reads the goals that a controller of one [`Setup`] has reached.
#[derive(Clone, Debug, Default)]
pub struct Gauge {
    /// An offset, the bits there, and their goal.
    flags: Vec<(u32, u8, usize)>,
    goal_count: usize,
}

impl Gauge {
    /// The goals in the code and the timers that the setup runs.
    pub fn in_scope(&self) -> GoalSet {
        self.collect(|_, _| true)
    }

    /// The goals that the controller with this memory has reached since its start.
    pub fn reached(&self, memory: &[u8]) -> GoalSet {
        self.collect(|offset, mask| memory.get(offset as usize).is_some_and(|byte| byte & mask != 0))
    }

    /// The offsets of its flags, each with its bits there.
    pub(crate) fn bits(&self) -> impl Iterator<Item = (usize, u8)> {
        self.flags.iter().map(|&(offset, mask, _)| (offset as usize, mask))
    }

    fn collect(&self, is_set: impl Fn(u32, u8) -> bool) -> GoalSet {
        let mut goals = GoalSet::with_capacity(self.goal_count);
        goals.extend(self.flags.iter().filter(|flag| is_set(flag.0, flag.1)).map(|flag| flag.2));
        goals
    }
}

impl Setup {
    /// All goals of its program. There are none unless that [has coverage](crate::Options::has_coverage).
    pub fn goals(&self) -> &[Goal] {
        &self.library().goals.list
    }

    #[doc(hidden)]
    pub fn literals(&self) -> &Literals {
        &self.library().goals.literals
    }

    /// Reads the goals that its tasks and its start can reach.
    pub fn gauge(&self) -> Gauge {
        let entries = self.tasks().iter().map(|task| &task.function).chain(self.starts().0);
        self.gauge_of(visit::reachable(self.functions(), entries).iter().map(|id| &self.functions()[id.0]))
    }

    /// Also reads the goals that only the expressions of a test can reach, by calling functions.
    pub fn full_gauge(&self) -> Gauge {
        self.gauge_of(self.functions().iter())
    }

    fn gauge_of<'f>(&self, functions: impl Iterator<Item = &'f Function>) -> Gauge {
        let (goals, mut flags) = (&self.library().goals, Vec::new());
        if !goals.list.is_empty() {
            for function in functions {
                each_flag(function, |flag| {
                    flags.extend(goals.by_flag.get(&flag).map(|&goal| (flag, 1, goal)))
                });
            }
            flags.extend(goals.timers.flags(&self.library().declarations, self.own_roots()));
        }
        Gauge { flags, goal_count: goals.list.len() }
    }
}
