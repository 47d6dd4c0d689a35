//! The syntax of configurations: tasks, program instances, and paths to their variables.

use scanrig_base::Span;

use super::{Access, Argument, Expr, Initializer, Name, TypeExpr};
use crate::address::Address;

/// A CONFIGURATION. The parts of all its resources are merged, because they share one memory and one clock.
#[derive(Clone, Debug)]
pub struct Configuration {
    pub name: Name,
    pub resources: Vec<Name>,
    /// The places of the names of this configuration's globals. The globals themselves are in [`File::globals`].
    pub globals: Vec<Span>,
    pub tasks: Vec<Task>,
    pub programs: Vec<ProgramInstance>,
    pub settings: Vec<InstanceSetting>,
    pub access_paths: Vec<AccessPath>,
    /// Whether the compiler made this configuration to run every PROGRAM, because the sources name none to run.
    pub is_default: bool,
}

impl Configuration {
    pub fn new(name: Name) -> Configuration {
        Configuration {
            name,
            resources: Vec::new(),
            globals: Vec::new(),
            tasks: Vec::new(),
            programs: Vec::new(),
            settings: Vec::new(),
            access_paths: Vec::new(),
            is_default: false,
        }
    }
}

/// A TASK.
#[derive(Clone, Debug)]
pub struct Task {
    pub name: Name,
    /// The number of the task's resource, counted from 1; or 0 outside any. Each resource has its own names for tasks.
    pub resource: usize,
    /// INTERVAL, PRIORITY and SINGLE, with their values.
    pub properties: Vec<(Name, Expr)>,
    /// How long a scan takes, with the place in the project's settings that says so.
    pub cost: Option<(Cost, Span)>,
}

/// An instance of a program in a configuration.
#[derive(Clone, Debug)]
pub struct ProgramInstance {
    pub name: Name,
    /// The number of the instance's resource, as in [`Task::resource`].
    pub resource: usize,
    pub task: Option<Name>,
    pub program: Name,
    /// The arguments in the parentheses after the program's name, which connect its inputs and outputs.
    pub connections: Vec<Argument>,
    /// Function block instances that run in a task of their own, each with that task.
    pub block_tasks: Vec<(Name, Name)>,
    pub is_retained: bool,
}

impl ProgramInstance {
    /// The instance that vendors' tasks imply when they call a program by its own name.
    pub fn of(program: Name, task: &Name) -> ProgramInstance {
        ProgramInstance {
            name: program.clone(),
            resource: 0,
            task: Some(task.clone()),
            program,
            connections: Vec::new(),
            block_tasks: Vec::new(),
            is_retained: false,
        }
    }
}

/// A line of VAR_CONFIG.
#[derive(Clone, Debug)]
pub struct InstanceSetting {
    pub path: Access,
    pub location: Option<(Address, Span)>,
    pub ty: TypeExpr,
    pub initializer: Option<Initializer>,
}

/// A line of VAR_ACCESS.
#[derive(Clone, Debug)]
pub struct AccessPath {
    pub name: Name,
    pub path: Access,
    pub ty: TypeExpr,
    pub is_writable: bool,
}

/// How long each scan of a task takes, in nanoseconds: a time within a range, drawn from a seed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the type's description names them")]
pub struct Cost {
    pub least: i64,
    pub most: i64,
    pub seed: u64,
}
