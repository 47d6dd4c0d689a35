//! What one controller holds and runs: its memory at the start, its tasks, and the names in it.

mod browse;
mod builder;
mod carry;
mod configured;
mod controllers;
mod counters;
mod flaws;
mod goals;
mod lost_suites;
mod paths;
mod ports;
mod query;
mod retain;
mod suites;
mod timers;
mod unit;
mod variable;
mod viewpoint;

use std::sync::{Arc, OnceLock};

pub use self::browse::{Declaration, Role};
pub(crate) use self::builder::{Builder, Draft};
pub(crate) use self::configured::controller;
pub(crate) use self::counters::link_type;
pub use self::goals::Gauge;
pub(crate) use self::goals::Goals;
pub use self::lost_suites::LostSuite;
pub use self::ports::Ports;
pub use self::query::Query;
pub use self::retain::Restart;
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

/// The bytes at the start of memory that a controller keeps its clock in: this much for itself and for each task.
pub(crate) fn clock_size(tasks: usize) -> u32 {
    Setup::CLOCK_ROW * (1 + tasks as u32)
}

/// What all controllers of one program share.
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

/// A group of programs that run together. With neither an interval nor a trigger it is cyclic.
#[derive(Debug)]
#[non_exhaustive]
pub struct Task {
    /// As declared.
    pub name: String,
    /// In nanoseconds.
    pub interval: Option<i64>,
    /// The TIME variable that gives the interval, if it is no constant. [`Task::interval`] is its initial value.
    pub interval_variable: Option<Variable>,
    /// The BOOL whose rising edge starts it.
    pub trigger: Option<Variable>,
    /// 0 is the highest.
    pub priority: u32,
    /// How long a scan takes, if the project says so.
    pub cost: Option<Cost>,
    /// Tasks delay and interrupt only those with the same. In each instant, the lowest goes first.
    #[doc(hidden)]
    pub processor: usize,
    /// One scan.
    #[doc(hidden)]
    pub function: Arc<Function>,
    /// Where its frames start in memory.
    #[doc(hidden)]
    pub stack: u32,
}

impl Task {
    pub(crate) const LINKS: usize = 0;
    pub(crate) const PLANT: usize = 1;
    pub(crate) const FIRST_CONTROLLER: usize = 2;

    /// Whether it runs the plant or the links, and so belongs to no controller.
    pub fn is_simulation(&self) -> bool {
        self.processor < Task::FIRST_CONTROLLER
    }

    /// Whether it starts again as soon as it ends.
    pub fn is_cyclic(&self) -> bool {
        self.interval.is_none() && self.trigger.is_none()
    }

    /// The least time from start to start, unless only a trigger starts it. Without a cost, a cyclic task has 1 ms.
    pub fn period(&self) -> Option<i64> {
        self.interval.or(self.is_cyclic().then(|| self.cost.map_or(MILLISECOND, |cost| cost.least)))
    }
}

/// The period of the fastest task. If none has one, it is how often triggers are looked at.
#[doc(hidden)]
pub fn cycle_of(tasks: &[Task]) -> i64 {
    tasks.iter().filter_map(Task::period).min().unwrap_or(DEFAULT_PERIOD)
}

/// The plan of what runs on one clock: a project's controllers with their plant and links, or one unit under test.
#[derive(Debug)]
pub struct Setup {
    library: Arc<Library>,
    roots: Roots,
    tasks: Vec<Task>,
    image: Image,
    /// The verifier's verdict on `image`. A setup of a program with errors is never asked for it.
    verified: OnceLock<Result<VerifiedImage, VerifyError>>,
    plant_start: u32,
    /// Each [`Query`] holds the identity of the setup that made it.
    identity: Arc<()>,
}

impl Setup {
    #[doc(hidden)]
    pub const CLOCK_ROW: u32 = 128;
    /// The offset of the time of the last restart.
    #[doc(hidden)]
    pub const RESTART_TIME: u32 = crate::declarations::RESTART_TIME;

    /// The tasks that have something to run, in the order of their declaration.
    pub fn tasks(&self) -> &[Task] {
        &self.tasks
    }

    /// Whether its scans can pause: see [`crate::Options::is_steppable`].
    pub fn is_steppable(&self) -> bool {
        self.image.module.settings().is_steppable
    }

    /// See [`crate::Options::is_optimised`].
    pub fn is_optimised(&self) -> bool {
        self.image.module.settings().is_optimised
    }

    /// See [`crate::Options::skips_idle_scans`].
    pub fn skips_idle_scans(&self) -> bool {
        self.image.module.settings().skips_idle_scans
    }

    pub(crate) fn library(&self) -> &Library {
        &self.library
    }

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
    #[doc(hidden)]
    pub fn first_variable(&self) -> u32 {
        self.library.declarations.reserved
    }

    #[doc(hidden)]
    pub fn functions(&self) -> &[Function] {
        self.library.functions()
    }
}
