//! Finds the mutants whose code cannot run, so that no test could ever catch them.
//!
//! It works on the IR of the program without a fault, and reads the flags of coverage there as names for places
//! in the code. Wherever it is unsure, it says that the code can run.

use std::collections::HashMap;
use std::fmt;

use super::Mutant;
use super::flow::Flow;
use crate::coverage::{Criterion, GoalSet};
use crate::declarations::Pou;
use crate::ir::{Function, FunctionId, Operation, visit};
use crate::name::NameMap;
use crate::record::{Field, Record};
use crate::setup::Setup;
use crate::source::Span;
use crate::syntax::ast::PouKind;
use crate::types::Type;

/// Why a piece of code cannot run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Obstacle {
    /// The code's POU, or one that this POU calls, has an error that was deferred. This is the error's message.
    Error(String),
    /// The code lies in this program, which no task runs and nothing calls.
    NoTask(String),
    /// The code lies in this POU, which neither a program nor a test calls.
    NeverCalled(String),
    /// Control never gets to the code: it follows a RETURN, an EXIT or a jump, or a constant condition rules it out.
    DeadCode,
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Obstacle::Error(message) => write!(f, "the code needs something that has an error: {message}"),
            Obstacle::NoTask(program) => write!(f, "no task runs the program `{program}`"),
            Obstacle::NeverCalled(pou) => write!(f, "no running code and none of these tests calls `{pou}`"),
            Obstacle::DeadCode => f.write_str(
                "the code follows a RETURN, an EXIT or a jump, or a constant condition rules it out",
            ),
        }
    }
}

/// Which code of a program cannot run.
#[derive(Debug, Default)]
pub struct Reach {
    /// For each statement, step and POU that can be a [guard](Mutant::guard): `None` if it can run.
    guards: HashMap<Span, Option<Obstacle>>,
    /// For each POU by its name: `None` if its code can run.
    code: NameMap<Option<Obstacle>>,
    /// The POUs whose variables matter even if their own body never runs.
    in_use: Instances,
}

impl Reach {
    /// Finds the code that cannot run in `controller`, which is the whole controller of a program [with
    /// coverage](crate::Options::has_coverage). The tests run on the setups in `tested`, and have `reached` these
    /// goals.
    pub fn new(controller: &Setup, tested: &[&Setup], reached: &GoalSet) -> Reach {
        let survey = Survey::new(controller, tested, reached);
        let declarations = &controller.library().declarations;
        let functions = controller.functions();
        let is_called = survey.called();
        let errors = errors_of(functions);
        let mut reach = Reach::default();
        for pou in declarations.pous.values() {
            let id = pou.function.0;
            let obstacle = match errors[id] {
                // A call through an interface can enter such code, which then runs up to the error.
                Some(message) if !survey.was_reached(id) => Some(Obstacle::Error(message.into())),
                _ if is_called[id] => None,
                _ if pou.kind == PouKind::Program && pou.owner.is_none() => {
                    Some(Obstacle::NoTask(functions[id].name.clone()))
                }
                _ => Some(Obstacle::NeverCalled(functions[id].name.clone())),
            };
            let flow = &survey.flows[id];
            let dead = obstacle.clone().or(Some(Obstacle::DeadCode));
            for (flags, verdict) in [(&flow.live_flags, &obstacle), (&flow.dead_flags, &dead)] {
                for goal in survey.goals_of(flags).map(|goal| &controller.goals()[goal]) {
                    if matches!(goal.criterion, Criterion::Pou | Criterion::Statement | Criterion::Step) {
                        keep_runnable(
                            reach.guards.entry(goal.span).or_insert_with(|| verdict.clone()),
                            verdict,
                        );
                    }
                }
            }
            keep_runnable(reach.code.entry(&pou.name, || obstacle.clone()), &obstacle);
            if obstacle.is_none() {
                reach.in_use.add(&pou.record);
                reach.in_use.add(&survey.class_of(pou).record);
            }
        }
        for record in survey.roots().filter(|record| record.pou.is_some_and(|(_, id)| errors[id.0].is_none()))
        {
            reach.in_use.add(record);
        }
        reach.in_use.add_held(declarations.globals.values());
        reach
    }

    /// Why no test can ever run the changed part of `mutant`; or `None` if one could.
    pub fn obstacle(&self, mutant: &Mutant) -> Option<&Obstacle> {
        let of_pou = || self.code.get(&mutant.pou)?.as_ref();
        match mutant.guard {
            // Code with an error has no goals.
            Some(guard) => self.guards.get(&guard).map_or_else(of_pou, Option::as_ref),
            None if self.in_use.contains(&mutant.pou) => None,
            None => of_pou(),
        }
    }
}

/// The names of the POUs and structures of which an instance exists.
#[derive(Debug, Default)]
struct Instances {
    /// The types that have an instance themselves.
    exact: NameMap<()>,
    /// The types that those extend or implement.
    ancestors: NameMap<()>,
}

impl Instances {
    /// Adds `record`, with all that it inherits and holds.
    fn add(&mut self, record: &Record) {
        if self.exact.insert(&record.name, ()).is_ok() {
            for ancestor in &record.ancestors {
                self.ancestors.entry(ancestor, || ());
            }
            self.add_held(record.fields.values());
        }
    }

    fn add_held<'a>(&mut self, fields: impl Iterator<Item = &'a Field>) {
        for field in fields {
            if let Type::Record(record) = field.ty.innermost() {
                self.add(record);
            }
        }
    }

    fn contains(&self, name: &str) -> bool {
        self.exact.contains(name) || self.ancestors.contains(name)
    }
}

/// A program's functions, and the ways into them.
struct Survey<'a> {
    controller: &'a Setup,
    /// The controller, and the setups of the tests.
    setups: Vec<&'a Setup>,
    reached: &'a GoalSet,
    /// The flow of control in each function, indexed by function id.
    flows: Vec<Flow>,
}

impl<'a> Survey<'a> {
    fn new(controller: &'a Setup, tested: &[&'a Setup], reached: &'a GoalSet) -> Survey<'a> {
        let flows = controller.functions().iter().map(Flow::of).collect();
        Survey { controller, setups: [tested, &[controller]].concat(), reached, flows }
    }

    /// The positions of the goals that have these flags.
    fn goals_of(&self, flags: &[u32]) -> impl Iterator<Item = usize> {
        flags.iter().filter_map(|&flag| self.controller.library().goals.at_flag(flag))
    }

    /// Whether a test has run the function with this id.
    fn was_reached(&self, id: usize) -> bool {
        self.goals_of(&self.flows[id].live_flags).any(|goal| self.reached.contains(goal))
    }

    /// The block that a method or action belongs to. Any other POU stands for itself.
    fn class_of(&self, pou: &'a Pou) -> &'a Pou {
        pou.owner.map_or(pou, |owner| self.controller.library().declarations.pou(owner))
    }

    /// The types of the program instances, and of the units under test.
    fn roots(&self) -> impl Iterator<Item = &Record> {
        self.setups
            .iter()
            .flat_map(|setup| setup.own_roots().instances.values())
            .map(|instance| &*instance.record)
    }

    /// For each function, whether a task or a test can come to call it.
    fn called(&self) -> Vec<bool> {
        let functions = self.controller.functions();
        let pous = self.controller.library().declarations.pous.values();
        let tasks = self.setups.iter().flat_map(|setup| setup.image().task_functions());
        let starts = self.setups.iter().flat_map(|setup| setup.image().start_functions());
        let entries: Vec<Flow> = tasks.chain(starts).map(Flow::of).collect();
        let mut open: Vec<FunctionId> = entries.iter().flat_map(Flow::callees).collect();
        // The expressions of a test can call functions too.
        open.extend((0..functions.len()).filter(|&id| self.was_reached(id)).map(FunctionId));
        let mut is_called = vec![false; functions.len()];
        let has_instance = self.have_instances(&entries);
        let follow = |mut open: Vec<FunctionId>, is_called: &mut [bool]| {
            while let Some(id) = open.pop() {
                if !std::mem::replace(&mut is_called[id.0], true) {
                    let flow = &self.flows[id.0];
                    open.extend(
                        flow.calls.iter().chain(flow.dispatched.iter().filter(|id| has_instance[id.0])),
                    );
                }
            }
        };
        follow(open, &mut is_called);
        // A project without a program is a library, whose users may call anything. And what a function with an
        // error calls is not known. In both cases, a test could still run any block or function as a UNIT.
        let is_library =
            !pous.clone().any(|pou| is_application(pou) && !self.flows[pou.function.0].live_flags.is_empty());
        if is_library || (0..functions.len()).any(|id| is_called[id] && !functions[id].flaws.is_empty()) {
            follow(
                pous.filter(|pou| pou.kind != PouKind::Program).map(|pou| pou.function).collect(),
                &mut is_called,
            );
        }
        is_called
    }

    /// For each function, whether its block can have an instance, which a call through an interface needs.
    fn have_instances(&self, entries: &[Flow]) -> Vec<bool> {
        let declarations = &self.controller.library().declarations;
        let functions = self.controller.functions();
        let mut instances = Instances::default();
        instances.add_held(declarations.pous.values().flat_map(|pou| pou.record.fields.values()));
        instances.add_held(declarations.globals.values());
        for record in self.roots() {
            instances.add(record);
        }
        // `__NEW` makes instances that no variable declares.
        let mut callees = self.flows.iter().chain(entries).flat_map(Flow::callees);
        let allocates = callees.any(|id| functions[id.0].name.ends_with("__ALLOCATE"));
        let mut has_instance = vec![true; functions.len()];
        for pou in declarations.pous.values() {
            has_instance[pou.function.0] = allocates || instances.contains(&self.class_of(pou).name);
        }
        has_instance
    }
}

/// Whether `pou` is a program, other than one that runs TcUnit suites.
fn is_application(pou: &Pou) -> bool {
    let mut held = pou.record.fields.values().filter_map(|field| field.ty.innermost().block());
    pou.kind == PouKind::Program && !held.any(|record| record.is_suite())
}

/// Merges two verdicts on one place. Code that several controllers share can run if it can in any of them.
fn keep_runnable(known: &mut Option<Obstacle>, new: &Option<Obstacle>) {
    if new.is_none() {
        *known = None;
    }
}

/// For each function, the message of a deferred error for which a test of it is refused: see [`Setup::flaws`].
fn errors_of(functions: &[Function]) -> Vec<Option<&str>> {
    let mut errors: Vec<Option<&str>> =
        functions.iter().map(|function| Some(function.flaws.first()?.message())).collect();
    let mut callers = vec![Vec::new(); functions.len()];
    for (caller, function) in functions.iter().enumerate() {
        for (callee, call) in visit::calls(&function.body) {
            if matches!(call.operation, Operation::Call { is_dispatched: false, .. }) {
                callers[callee.0].push(caller);
            }
        }
    }
    let mut open: Vec<usize> = (0..functions.len()).filter(|&id| errors[id].is_some()).collect();
    while let Some(callee) = open.pop() {
        for &caller in &callers[callee] {
            if errors[caller].is_none() {
                errors[caller] = errors[callee];
                open.push(caller);
            }
        }
    }
    errors
}
