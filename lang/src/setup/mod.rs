//! A [`Setup`] describes everything that runs on one clock: the memory at the start, the tasks, and the names of the
//! variables.
//!
//! `configured` builds the setup of a whole project, and `unit` builds one that runs a single POU under test. Both use
//! `builder` to lay out the memory. Each other module adds one group of questions that tests, the debugger and reports
//! ask of a finished setup. A setup never changes, and holds no running state.

mod atlas;
mod browse;
mod builder;
mod calls;
mod carry;
mod configured;
mod controllers;
mod counters;
mod deferred_errors;
mod goals;
mod instances;
mod lookup;
mod lost_suites;
mod members;
mod names;
mod operands;
mod paths;
mod ports;
mod pous;
mod query;
mod remembered;
mod retain;
mod stand_ins;
mod start_order;
mod suites;
mod task_info;
mod timers;
mod unit;
mod variable;
mod viewpoint;

use std::sync::{Arc, OnceLock};

pub use self::atlas::{Atlas, Extent, Part};
pub use self::browse::{Declaration, Role};
pub(crate) use self::builder::{SetupBuilder, SetupDraft};
pub use self::calls::CountedCode;
pub(crate) use self::configured::controller;
pub(crate) use self::counters::link_type;
pub use self::goals::Gauge;
pub(crate) use self::goals::Goals;
pub use self::lost_suites::LostSuite;
pub use self::names::{Names, is_standard_function};
pub use self::ports::Ports;
pub use self::query::{Count, CountedInstance, Query};
pub use self::remembered::Remembered;
pub use self::retain::Restart;
pub use self::stand_ins::StandIns;
pub(crate) use self::stand_ins::flag_name;
pub use self::suites::DeclaredSuite;
pub(crate) use self::unit::unit;
pub use self::variable::Variable;
pub use self::viewpoint::Viewpoint;
use crate::Cost;
use crate::declarations::{Declarations, Roots};
use crate::declare::DEFAULT_PERIOD;
use crate::ir::Function;
use crate::ir::image::{Image, Module};
use crate::ir::verify::{VerifiedImage, VerifyError};
use crate::value::MILLISECOND;

/// The number of bytes at the start of memory that hold the clock. The clock has a row of bytes for the controller, and
/// one for each of `tasks` tasks.
pub(crate) fn clock_size(tasks: usize) -> u32 {
    crate::ir::image::CLOCK_ROW * (1 + tasks as u32)
}

/// The compiled program, which the setup of the whole project and the setups of its units all share. In spite of its
/// name, it is not one of the project's `libraries`.
#[derive(Debug)]
pub(crate) struct Library {
    pub declarations: Declarations,
    pub module: Arc<Module>,
    pub goals: Goals,
}

impl Library {
    /// The function of each POU.
    pub fn functions(&self) -> &[Function] {
        self.module.functions()
    }
}

/// A group of programs that run together. A task with neither an interval nor a trigger is cyclic.
#[derive(Debug)]
#[non_exhaustive]
pub struct Task {
    /// The task's name, as it is declared.
    pub name: String,
    /// The time from the start of one scan to the start of the next, in nanoseconds.
    pub interval: Option<i64>,
    /// The TIME variable that gives the interval, if it is no constant. [`Task::interval`] is its initial value.
    pub interval_variable: Option<Variable>,
    /// The BOOL whose rising edge starts the task.
    pub trigger: Option<Variable>,
    /// The task's priority. 0 is the highest.
    pub priority: u32,
    /// How long a scan takes, if the project says so.
    pub cost: Option<Cost>,
    /// The number of the simulated processor that runs the task. Only tasks on the same processor delay or interrupt
    /// each other. Within one instant, the processor with the lowest number goes first.
    pub(crate) processor: usize,
    /// The code of one scan.
    pub(crate) function: Arc<Function>,
    /// The offset in memory at which the frames of the task's calls start.
    pub(crate) stack: u32,
}

impl Task {
    /// The processor of the links.
    pub(crate) const LINKS: usize = 0;
    /// The processor of the plant.
    pub(crate) const PLANT: usize = 1;
    /// The processor of the first controller. Those of the other controllers follow.
    pub(crate) const FIRST_CONTROLLER: usize = 2;

    /// Whether the task runs the plant or the links, and so belongs to no controller.
    pub fn is_simulation(&self) -> bool {
        self.processor < Task::FIRST_CONTROLLER
    }

    /// Whether the task starts again as soon as it ends.
    pub fn is_cyclic(&self) -> bool {
        self.interval.is_none() && self.trigger.is_none()
    }

    /// The least time between two starts, in nanoseconds. A task that only a trigger starts has none. A cyclic task
    /// without a cost has 1 ms.
    pub fn period(&self) -> Option<i64> {
        self.interval.or(self.is_cyclic().then(|| self.cost.map_or(MILLISECOND, |cost| cost.least)))
    }
}

/// The length of one cycle in nanoseconds: the period of the fastest task. If no task has a period, this is the default
/// period, at which the triggers are checked.
#[doc(hidden)]
pub fn cycle_of(tasks: &[Task]) -> i64 {
    tasks.iter().filter_map(Task::period).min().unwrap_or(DEFAULT_PERIOD)
}

/// The plan of what runs on one clock: a project's controllers with their plant and links, or one unit under test.
#[derive(Debug)]
pub struct Setup {
    library: Arc<Library>,
    /// The program instances and the other names that tests can see.
    roots: Roots,
    tasks: Vec<Task>,
    image: Image,
    /// The verifier's verdict on `image`. A setup of a program with errors is never asked for it.
    verified: OnceLock<Result<VerifiedImage, VerifyError>>,
    /// The offset at which the memory of the controllers ends, and that of the links and the plant begins.
    plant_start: u32,
    /// Each [`Query`] holds the identity of the setup that made it.
    identity: Arc<()>,
}

impl Setup {
    /// The tasks that have something to run, in the order of their declaration.
    pub fn tasks(&self) -> &[Task] {
        &self.tasks
    }

    /// Whether scans can pause: see [`crate::Options::is_steppable`].
    pub fn is_steppable(&self) -> bool {
        self.image.module.settings().is_steppable
    }

    /// Whether the machine code is optimised: see [`crate::Options::is_optimised`].
    pub fn is_optimised(&self) -> bool {
        self.image.module.settings().is_optimised
    }

    /// Whether idle scans may be skipped: see [`crate::Options::skips_idle_scans`].
    pub fn skips_idle_scans(&self) -> bool {
        self.image.module.settings().skips_idle_scans
    }

    pub(crate) fn library(&self) -> &Library {
        &self.library
    }

    /// The program instances and the other names that this setup adds to the globals.
    pub(crate) fn own_roots(&self) -> &Roots {
        &self.roots
    }

    /// The bytes of memory that the controller needs.
    pub fn memory_size(&self) -> usize {
        self.image.memory_size as usize
    }

    /// The code and the initial memory, in the form that a controller needs.
    #[doc(hidden)]
    pub fn image(&self) -> &Image {
        &self.image
    }

    /// The code of the [image](Setup::image), once it has passed the verifier.
    #[doc(hidden)]
    pub fn verified(&self) -> Result<&VerifiedImage, &VerifyError> {
        self.verified.get_or_init(|| VerifiedImage::new(&self.image)).as_ref()
    }

    /// The offset of the first byte that the program may reach.
    pub(crate) fn first_variable(&self) -> u32 {
        self.library.declarations.reserved
    }

    /// The IR of every POU, indexed by function id.
    pub(crate) fn functions(&self) -> &[Function] {
        self.library.functions()
    }
}
