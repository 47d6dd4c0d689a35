//! The goals of coverage in a compiled program, and the [`Gauge`] that reads from memory which of them are reached.

use std::collections::{BTreeSet, HashMap};

use super::Setup;
use super::timers::{GoalFlag, Timers};
use crate::coverage::{Goal, GoalSet, Literals, Recorder};
use crate::declarations::{Declarations, Roots};
use crate::ir::visit::{self, Node};
use crate::ir::{ExprKind, Function, Operation};
use crate::source::Sources;

/// The goals of a program.
#[derive(Debug, Default)]
pub(crate) struct Goals {
    pub list: Vec<Goal>,
    /// The position of each goal in `list`, by the offset of its flag.
    by_flag: HashMap<u32, usize>,
    timers: Timers,
    literals: Literals,
}

impl Goals {
    /// Collects the goals whose flags the finished `functions` can set, and adds those of the timers.
    pub fn new(
        recorder: Recorder,
        declarations: &Declarations,
        roots: &Roots,
        functions: &[Function],
        sources: &Sources,
    ) -> Goals {
        // Some code is lowered only as a trial and then dropped, so not every flag is in use.
        let mut used = BTreeSet::new();
        for function in functions {
            each_flag(function, |flag| _ = used.insert(flag));
        }
        let by_flag: HashMap<u32, usize> = used.iter().copied().zip(0..).collect();
        let mut list = used.iter().map(|&flag| recorder.goal(flag, &by_flag, sources)).collect();
        let timers = Timers::new(&recorder, declarations, roots, &mut list);
        Goals { list, by_flag, timers, literals: recorder.literals }
    }
    /// The position of the goal whose flag lies at this offset.
    pub fn at_flag(&self, flag: u32) -> Option<usize> {
        self.by_flag.get(&flag).copied()
    }
}

/// Calls `note` with the offset of each flag that `function` can set.
fn each_flag(function: &Function, mut note: impl FnMut(u32)) {
    visit::each_node(&function.body, |node| match node {
        Node::Statement(statement) if let Operation::Mark(flag, _) = statement.operation => note(flag),
        // A condition has two flags, one for each of its values.
        Node::Expr(expr) if let ExprKind::Noted(flag, _) = expr.kind => (flag..flag + 2).for_each(&mut note),
        _ => {}
    });
}

/// Reads the goals that a controller of one [`Setup`] has reached.
#[derive(Clone, Debug, Default)]
pub struct Gauge {
    flags: Vec<GoalFlag>,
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

    /// The offset of each flag in memory, with the mask of its bits there.
    pub(crate) fn bits(&self) -> impl Iterator<Item = (usize, u8)> {
        self.flags.iter().map(|flag| (flag.offset as usize, flag.mask))
    }

    /// The goals whose flags `is_set` accepts. It is given the offset and the mask of each flag.
    fn collect(&self, is_set: impl Fn(u32, u8) -> bool) -> GoalSet {
        let mut goals = GoalSet::with_capacity(self.goal_count);
        goals.extend(self.flags.iter().filter(|flag| is_set(flag.offset, flag.mask)).map(|flag| flag.goal));
        goals
    }
}

impl Setup {
    /// All goals of the program. There are none unless it [has coverage](crate::Options::has_coverage).
    pub fn goals(&self) -> &[Goal] {
        &self.library().goals.list
    }

    /// The values that the program's own code mentions, if it has coverage.
    #[doc(hidden)]
    pub fn literals(&self) -> &Literals {
        &self.library().goals.literals
    }

    /// A gauge for the goals that the tasks and the start code can reach.
    pub fn gauge(&self) -> Gauge {
        let entries = self.image().task_functions().chain(self.image().start_functions());
        self.gauge_of(visit::reachable(self.functions(), entries).iter().map(|id| &self.functions()[id.0]))
    }

    /// A gauge for all goals. That includes those that only a test's expressions can reach, by calling functions.
    pub fn full_gauge(&self) -> Gauge {
        self.gauge_of(self.functions().iter())
    }

    fn gauge_of<'f>(&self, functions: impl Iterator<Item = &'f Function>) -> Gauge {
        let goals = &self.library().goals;
        let mut flags = Vec::new();
        if !goals.list.is_empty() {
            for function in functions {
                each_flag(function, |flag| {
                    flags.extend(goals.at_flag(flag).map(|goal| GoalFlag { offset: flag, mask: 1, goal }))
                });
            }
            flags.extend(goals.timers.flags(&self.library().declarations, self.own_roots()));
        }
        Gauge { flags, goal_count: goals.list.len() }
    }
}
