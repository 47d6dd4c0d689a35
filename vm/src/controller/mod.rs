//! The simulator: compiled code, and one block of memory.
//!
//! `compiled` holds the code that controllers share, and `source` implements `DataSource`. `scanning` runs the turns
//! that the clock hands out, `skipping` skips idle scans, and `look_ahead` lets the debugger fast-forward. `rest`
//! proves that nothing will change again, and `slow_scans` keeps the scans that explain overruns. Times are
//! nanoseconds on the controller's clock. An instant is *open* from its start until its last turn has run.

mod caught;
mod compiled;
mod look_ahead;
mod rest;
mod scanning;
mod skipping;
mod slow_scans;
mod source;

use std::sync::Arc;
use std::time::Instant;

use scanrig_lang::{Setup, Type, Value, Variable};

use self::compiled::{InitialState, Scheduled, SharedCode};
pub(crate) use self::rest::Outlook;
use self::scanning::{OpenScan, OpenTurn};
pub(crate) use self::scanning::{Progress, StopAfter};
use self::skipping::BackOff;
use self::slow_scans::KeptScans;
pub use self::slow_scans::{Culprit, SlowScan};
use crate::clock::Schedule;
use crate::codegen::{self, Executable};
use crate::exchange::{Boundary, Stand};
use crate::native::Variant;
use crate::native::scan::{Scan, Stack, Thresholds};
use crate::pace::{Pace, TimingEvent};
use crate::probes::Probes;
use crate::profiler::Profiler;
use crate::recording::Recording;
use crate::timing::Stopwatch;
use crate::{DataSource, Fault, SourceError, Speed};

/// The fuel of one scan, unless a project sets its own. A unit is about one simple statement.
pub const DEFAULT_WATCHDOG: u64 = 200_000_000;

/// All that a snapshot holds.
#[derive(Clone, Debug)]
pub(crate) struct State {
    pub memory: Vec<u8>,
    pub probes: Probes,
    pub fault: Option<Box<Fault>>,
    /// The times of each task's scans.
    stopwatches: Vec<Stopwatch>,
    /// The number of instants that have ended. Only a debugger relies on it, so instants that are skipped as idle do
    /// not count.
    pub instants: u64,
    /// The number of points that the last instant reached.
    pub last_points: u64,
}

/// All that a [`Controller`] was at one moment between scans.
#[derive(Clone, Debug)]
pub struct Snapshot {
    setup: Arc<Setup>,
    state: State,
}

impl Snapshot {
    /// Makes a controller that is restored from the snapshot count the calls of `functions`.
    pub(crate) fn count_calls(&mut self, functions: &[scanrig_ir::FunctionId]) {
        functions.iter().for_each(|&function| self.state.probes.calls.start(function));
    }

    /// About how many bytes the snapshot takes.
    pub(crate) fn bytes(&self) -> usize {
        let State { memory, probes, stopwatches, .. } = &self.state;
        size_of::<Snapshot>()
            + memory.len()
            + probes.wires.bytes()
            + probes.calls.bytes()
            + stopwatches.iter().map(Stopwatch::bytes).sum::<usize>()
    }
}

/// A simulated controller. Time is virtual, unless the controller is told to [follow the wall
/// clock](Controller::set_speed).
pub struct Controller {
    shared: Arc<SharedCode>,
    /// The position of the controller's setup among those that share the code.
    position: usize,
    /// The position of the controller's first task among the entries of the shared code.
    first_entry: usize,
    pub(crate) state: State,
    /// For each task, its scan while that is paused or interrupted.
    scans: Vec<Option<OpenScan>>,
    /// The turn in which the controller is paused.
    current: Option<OpenTurn>,
    /// While an instant is open, the number of points that it has reached.
    pub(crate) points: Option<u64>,
    /// While the controller is paused between two scans of an instant: the task whose scan has ended.
    ended_scan: Option<usize>,
    /// Set while time follows the wall clock.
    pace: Option<Pace>,
    /// Under a debugger: what the wall clock decided, each with the number of its instant.
    pub(crate) timings: Option<Recording<(u64, TimingEvent)>>,
    /// Where stepped code pauses. They are made when they are first needed.
    thresholds: Option<Thresholds>,
    /// The stacks of stepped scans that have ended, for reuse.
    spare_stacks: Vec<Stack>,
    back_off: BackOff,
    /// For each task, the scans that can explain an overrun. It is empty until a scan runs on the wall clock.
    kept_scans: Vec<KeptScans>,
    /// While this is set, it runs and measures the stepped scans.
    pub(crate) profiler: Option<Box<Profiler>>,
}

impl std::fmt::Debug for Controller {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Controller").field("clock", &self.clock()).finish_non_exhaustive()
    }
}

impl Controller {
    /// Compiles `setup` to machine code, and stands before its first scan. `watchdog` is the fuel of one scan.
    pub fn new(setup: &Arc<Setup>, watchdog: u64) -> Result<Controller, SourceError> {
        Controller::each(std::slice::from_ref(setup), watchdog)
            .map(|mut controllers| controllers.swap_remove(0))
    }

    /// One controller for each of some setups of one program. The code is compiled once for all.
    pub fn each(setups: &[Arc<Setup>], watchdog: u64) -> Result<Vec<Controller>, SourceError> {
        Controller::compiled(setups, watchdog, Variant::Plain)
    }

    /// Like [`Controller::each`], but `variant` is the code that is compiled at once.
    pub(crate) fn compiled(
        setups: &[Arc<Setup>],
        watchdog: u64,
        variant: Variant,
    ) -> Result<Vec<Controller>, SourceError> {
        let shared = Arc::new(SharedCode::new(setups, watchdog)?);
        shared.executable(variant)?;
        let mut next_entry = 0;
        let controllers = setups.iter().enumerate().map(|(position, setup)| {
            next_entry += setup.tasks().len();
            Controller::assemble(
                &shared,
                position,
                next_entry - setup.tasks().len(),
                State::initial(&shared, position),
            )
        });
        Ok(controllers.collect())
    }

    /// A controller that stands between scans with this `state`, in virtual time.
    fn assemble(shared: &Arc<SharedCode>, position: usize, first_entry: usize, state: State) -> Controller {
        Controller {
            shared: shared.clone(),
            position,
            first_entry,
            scans: state.stopwatches.iter().map(|_| None).collect(),
            state,
            current: None,
            points: None,
            ended_scan: None,
            pace: None,
            timings: None,
            thresholds: None,
            spare_stacks: Vec::new(),
            back_off: BackOff::default(),
            kept_scans: Vec::new(),
            profiler: None,
        }
    }

    /// Another controller with the same code, before its first scan.
    pub fn restarted(&self) -> Controller {
        Controller::assemble(
            &self.shared,
            self.position,
            self.first_entry,
            State::initial(&self.shared, self.position),
        )
    }

    /// A copy that goes on by itself, in virtual time. The result is `None` while a scan is paused or interrupted.
    pub fn copy(&self) -> Option<Controller> {
        self.is_between_scans()
            .then(|| Controller::assemble(&self.shared, self.position, self.first_entry, self.state.clone()))
    }

    /// What peers get to see, just before the next instant.
    pub fn boundary(&self) -> Boundary<'_> {
        let Scheduled { setup, schedule } = &self.shared.setups[self.position];
        let memory = &self.state.memory;
        let visibility = |task| {
            if self.points.is_some() || self.state.fault.is_some() {
                Stand::InScan
            } else {
                schedule.visibility(setup.tasks(), task, memory)
            }
        };
        Boundary { memory, stands: (0..setup.tasks().len()).map(visibility).collect() }
    }

    /// The controller's block of memory, which a [gauge](scanrig_lang::Gauge) reads.
    pub fn memory(&self) -> &[u8] {
        &self.state.memory
    }

    /// The controller's block of memory. A write through it takes no notice of forces.
    #[doc(hidden)]
    pub fn memory_mut(&mut self) -> &mut [u8] {
        &mut self.state.memory
    }

    /// Whether no scan is paused or interrupted. A controller that has faulted counts as between scans.
    pub(crate) fn is_between_scans(&self) -> bool {
        self.state.fault.is_some() || (self.points.is_none() && self.scans.iter().all(Option::is_none))
    }

    /// Variables, timers, the clock, forces and mocks, as they are now. The result is `None` while a scan is paused
    /// or interrupted.
    pub fn snapshot(&mut self) -> Option<Snapshot> {
        self.is_between_scans().then(|| {
            let State { memory, probes, fault, stopwatches, instants, last_points } = &mut self.state;
            let state = State {
                memory: memory.clone(),
                probes: probes.saved(),
                fault: fault.clone(),
                stopwatches: stopwatches.clone(),
                instants: *instants,
                last_points: *last_points,
            };
            Snapshot { setup: self.shared.setups[self.position].setup.clone(), state }
        })
    }

    /// Goes back, or forward, to a snapshot of a controller with the same setup.
    pub fn restore(&mut self, snapshot: &Snapshot) -> Result<(), SourceError> {
        if !std::ptr::eq(&*snapshot.setup, self.setup()) {
            return Err(SourceError::Failed("the snapshot is of another controller".into()));
        }
        self.scans.fill_with(|| None);
        self.current = None;
        self.points = None;
        self.back_off.start_over();
        self.state.clone_from(&snapshot.state);
        Ok(())
    }

    /// Takes over from a controller with another version of the program: its time, and the values, forces
    /// and mocks of the variables whose names and types are the same. `old` should stand between scans.
    pub fn take_over(&mut self, old: &mut Controller) {
        let Scheduled { setup, schedule } = &self.shared.clone().setups[self.position];
        setup.carry_over(&mut self.state.memory, old.setup(), &old.state.memory);
        schedule.start_at(setup.tasks(), &mut self.state.memory, old.clock().next_scan);
        // A force or a mock that no longer fits is dropped, like a variable that is gone.
        for known in old.state.probes.forced.clone() {
            if let Some(variable) = setup.counterpart(&known)
                && let Ok(value) = old.read(&known)
                && let Some(value) = carried(value, &known, &variable)
            {
                _ = self.force(&variable, &value);
            }
        }
        for instance in old.state.probes.mocked().filter_map(|known| setup.counterpart(known)) {
            _ = self.mock(&instance);
        }
    }

    /// Makes the controller's time follow the wall clock from now on; or, without a speed, be virtual again. The
    /// caller waits for each [`Controller::deadline`]. Scans are timed, and they interrupt each other if the program
    /// [is steppable](scanrig_lang::Options::is_steppable).
    pub fn set_speed(&mut self, speed: Option<Speed>) -> Result<(), SourceError> {
        let Scheduled { setup, schedule } = &self.shared.setups[self.position];
        let tasks = setup.tasks();
        let can_interrupt = (1..tasks.len()).any(|task| {
            schedule.share_processor(task - 1, task) && tasks[task - 1].priority != tasks[task].priority
        });
        if speed.is_some() && self.setup().is_steppable() && can_interrupt {
            // The stepped code is compiled before the wall clock starts, so that compiling delays no scan.
            self.stepped()?;
        }
        let resumes_at = if self.points.is_some() { self.clock().now } else { self.clock().next_scan };
        let time = self.pace.as_ref().map_or(resumes_at, |pace| pace.now().min(resumes_at));
        self.pace = speed.map(|speed| Pace::new(time, speed));
        Ok(())
    }

    /// The moment on the wall clock at which the controller reaches `time`. In virtual time there is nothing to wait
    /// for.
    pub fn deadline(&self, time: i64) -> Option<Instant> {
        self.pace.as_ref().map(|pace| pace.deadline(time))
    }

    pub(crate) fn shared_setup(&self) -> &Arc<Setup> {
        &self.shared.setups[self.position].setup
    }

    /// The stepped code. It is compiled if this is its first use.
    pub(crate) fn stepped(&self) -> Result<&Executable, SourceError> {
        self.shared.executable(Variant::Stepped)
    }

    pub(crate) fn thresholds(&mut self) -> &Thresholds {
        let functions = self.shared.setups[self.position].setup.image().module.functions();
        self.thresholds.get_or_insert_with(|| Thresholds::new(codegen::point_count(functions)))
    }

    /// The scan in which the controller is paused or has faulted, with the position of its task.
    pub(crate) fn scan(&self) -> Option<(usize, &Scan)> {
        let task = self.current.as_ref()?.turn.task;
        Some((task, &self.scans[task].as_ref()?.scan))
    }

    /// Every stepped scan that has begun and not ended, with the position of its task.
    pub(crate) fn open_scans(&self) -> impl Iterator<Item = (usize, &Scan)> {
        self.scans.iter().enumerate().filter_map(|(task, started)| Some((task, &started.as_ref()?.scan)))
    }

    pub(crate) fn scans_begun(&self, task: usize) -> u64 {
        Schedule::scans(&self.state.memory, task)
    }

    pub(crate) fn is_dormant(&self) -> bool {
        self.shared.setups[self.position].schedule.is_dormant(self.setup().tasks(), &self.state.memory)
    }

    /// Whether many scans can run in one call of plain code, with no look at the schedule between them.
    fn is_regular(&self) -> bool {
        self.shared.setups[self.position].schedule.is_regular
            && self.pace.is_none()
            && self.points.is_none()
            && !self.shared.setups[self.position].schedule.is_busy(&self.state.memory)
    }
}

/// A value of `old` as a value of its counterpart `new`. An enumeration may have been renumbered, so it goes by name.
fn carried(value: Value, old: &Variable, new: &Variable) -> Option<Value> {
    match old.ty() {
        Type::Enumeration(_) => Value::parse(&value.to_text(old.ty()), new.ty()).ok(),
        _ => Some(value),
    }
}

impl State {
    fn initial(shared: &SharedCode, position: usize) -> State {
        let InitialState { memory, fault } = shared.initial(position);
        let stopwatches = vec![Stopwatch::default(); shared.setups[position].setup.tasks().len()];
        State { memory, probes: Probes::default(), fault, stopwatches, instants: 0, last_points: 0 }
    }
}
