//! The simulator: compiled code, and one block of memory.

mod compiled;
mod scanning;
mod scout;
mod skipping;
mod source;

use std::sync::Arc;
use std::time::Instant;

use scanrig_lang::{Setup, Span};

use self::compiled::Shared;
use self::scanning::{Current, Started};
pub(crate) use self::scanning::{Progress, StopAfter};
use self::skipping::Patience;
use crate::clock::Schedule;
use crate::codegen::{self, Executable, Variant};
use crate::exchange::{Boundary, Stand};
use crate::native::scan::{Scan, Stack, Thresholds};
use crate::pace::{Beat, Pace, Tape};
use crate::probes::Probes;
use crate::timing::Stopwatch;
use crate::{DataSource, Fault, SourceError, Speed};

/// The fuel of one scan, unless a project sets its own. A unit is about one simple statement.
pub const DEFAULT_WATCHDOG: u64 = 200_000_000;

#[derive(Clone, Debug)]
pub(crate) struct State {
    pub memory: Vec<u8>,
    pub probes: Probes,
    pub fault: Option<Box<Fault>>,
    /// One for each task.
    stopwatches: Vec<Stopwatch>,
    /// The instants that have ended. Only a debugger relies on it, so those that are skipped as idle do not count.
    pub instants: u64,
    /// The points that the last of them reached.
    pub last_points: u64,
}

/// All that a [`Controller`] was at one moment between scans.
#[derive(Clone, Debug)]
pub struct Snapshot {
    setup: Arc<Setup>,
    state: State,
}

impl Snapshot {
    /// About how much memory it takes.
    pub(crate) fn bytes(&self) -> usize {
        let State { memory, probes, stopwatches, .. } = &self.state;
        size_of::<Snapshot>()
            + memory.len()
            + probes.wires.bytes()
            + stopwatches.iter().map(Stopwatch::bytes).sum::<usize>()
    }
}

/// A simulated controller. Its time is virtual, unless it is told to [follow the wall clock](Controller::set_speed).
pub struct Controller {
    shared: Arc<Shared>,
    /// Its setup's position among those that share the code, and that of its first task among the entries.
    position: usize,
    first_entry: usize,
    pub(crate) state: State,
    /// For each task: its scan, while that is paused or interrupted.
    scans: Vec<Option<Started>>,
    /// The turn in which it stands paused.
    current: Option<Current>,
    /// While an instant is open: the points that it has reached.
    pub(crate) points: Option<u64>,
    /// While the controller is paused between two scans of an instant: the task whose scan has ended.
    ended_scan: Option<usize>,
    pace: Option<Pace>,
    /// For a debugger: what the wall clock decided, by instant.
    pub(crate) beats: Option<Tape<(u64, Beat)>>,
    thresholds: Option<Thresholds>,
    spare_stacks: Vec<Stack>,
    patience: Patience,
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

    pub(crate) fn compiled(
        setups: &[Arc<Setup>],
        watchdog: u64,
        variant: Variant,
    ) -> Result<Vec<Controller>, SourceError> {
        if !setups.windows(2).all(|pair| std::ptr::eq(pair[0].functions(), pair[1].functions())) {
            return Err(SourceError::Failed("these setups come from different programs".into()));
        }
        let shared = Arc::new(Shared::new(setups, watchdog)?);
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

    fn assemble(shared: &Arc<Shared>, position: usize, first_entry: usize, state: State) -> Controller {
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
            beats: None,
            thresholds: None,
            spare_stacks: Vec::new(),
            patience: Patience::default(),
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

    /// A copy that goes on by itself, in virtual time. There is none while a scan is interrupted.
    pub fn copy(&self) -> Option<Controller> {
        self.is_between_scans()
            .then(|| Controller::assemble(&self.shared, self.position, self.first_entry, self.state.clone()))
    }

    /// What peers get to see, just before the next instant.
    pub fn boundary(&self) -> Boundary<'_> {
        let ((setup, schedule), memory) = (&self.shared.setups[self.position], &self.state.memory);
        let stand = |task| {
            if self.points.is_some() || self.state.fault.is_some() {
                Stand::InScan
            } else {
                schedule.stand(setup.tasks(), task, memory)
            }
        };
        Boundary { memory, stands: (0..setup.tasks().len()).map(stand).collect() }
    }

    /// Its block of memory, which a [gauge](scanrig_lang::Gauge) reads.
    pub fn memory(&self) -> &[u8] {
        &self.state.memory
    }

    #[doc(hidden)]
    pub fn memory_mut(&mut self) -> &mut [u8] {
        &mut self.state.memory
    }

    pub(crate) fn is_between_scans(&self) -> bool {
        self.state.fault.is_some() || (self.points.is_none() && self.scans.iter().all(Option::is_none))
    }

    /// Variables, timers, the clock, forces and mocks, as they are now. There is none while a scan is interrupted.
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
            Snapshot { setup: self.shared.setups[self.position].0.clone(), state }
        })
    }

    /// Goes back, or forward, to a snapshot of a controller with the same setup.
    pub fn restore(&mut self, snapshot: &Snapshot) -> Result<(), SourceError> {
        if !std::ptr::eq(&*snapshot.setup, self.setup()) {
            return Err(SourceError::Failed("the snapshot is of another controller".into()));
        }
        self.scans.fill_with(|| None);
        (self.current, self.points) = (None, None);
        self.patience.start_over();
        self.state.clone_from(&snapshot.state);
        Ok(())
    }

    /// Takes over from a controller with another version of the program: its time, and the values, forces
    /// and mocks of the variables whose names and types are the same. `old` should stand between scans.
    pub fn take_over(&mut self, old: &mut Controller) {
        let (setup, schedule) = &self.shared.clone().setups[self.position];
        setup.carry_over(&mut self.state.memory, old.setup(), &old.state.memory);
        schedule.start_at(setup.tasks(), &mut self.state.memory, old.clock().next_scan);
        let counterpart = |known: &scanrig_lang::Variable| {
            setup
                .variable(known.name(), Span::NOWHERE)
                .ok()
                .filter(|new| new.ty().to_string() == known.ty().to_string())
        };
        // What no longer fits is dropped, like a variable that is gone.
        for known in old.state.probes.forced.clone() {
            if let Some((variable, value)) = counterpart(&known).zip(old.read(&known).ok()) {
                let _ = self.force(&variable, &value);
            }
        }
        old.state.probes.mocked.iter().filter_map(counterpart).for_each(|instance| _ = self.mock(&instance));
    }

    /// Makes its time follow the wall clock from now on; or, without a speed, be virtual again.
    /// The caller waits for each [`Controller::deadline`]. Scans are timed, and interrupt each other
    /// if the program [is steppable](scanrig_lang::Options::is_steppable).
    pub fn set_speed(&mut self, speed: Option<Speed>) -> Result<(), SourceError> {
        let tasks = self.setup().tasks();
        let can_interrupt = tasks
            .windows(2)
            .any(|pair| pair[0].processor == pair[1].processor && pair[0].priority != pair[1].priority);
        if speed.is_some() && self.setup().is_steppable() && can_interrupt {
            self.stepped()?;
        }
        let resumes_at = if self.points.is_some() { self.clock().now } else { self.clock().next_scan };
        let time = self.pace.as_ref().map_or(resumes_at, |pace| pace.now().min(resumes_at));
        self.pace = speed.map(|speed| Pace::new(time, speed));
        Ok(())
    }

    /// When its clock reaches `time` on the wall clock. In virtual time there is nothing to wait for.
    pub fn deadline(&self, time: i64) -> Option<Instant> {
        self.pace.as_ref().map(|pace| pace.deadline(time))
    }

    pub(crate) fn shared_setup(&self) -> &Arc<Setup> {
        &self.shared.setups[self.position].0
    }

    pub(crate) fn stepped(&self) -> Result<&Executable, SourceError> {
        self.shared.executable(Variant::Stepped)
    }

    pub(crate) fn thresholds(&mut self) -> &Thresholds {
        let functions = self.shared.setups[self.position].0.functions();
        self.thresholds.get_or_insert_with(|| Thresholds::new(codegen::point_count(functions)))
    }

    /// The scan in which it stands paused or has faulted, with its task.
    pub(crate) fn scan(&self) -> Option<(usize, &Scan)> {
        let task = self.current.as_ref()?.turn.task;
        Some((task, &self.scans[task].as_ref()?.scan))
    }

    /// Every scan that has begun and not ended.
    pub(crate) fn open_scans(&self) -> impl Iterator<Item = (usize, &Scan)> {
        self.scans.iter().enumerate().filter_map(|(task, started)| Some((task, &started.as_ref()?.scan)))
    }

    pub(crate) fn scans_begun(&self, task: usize) -> u64 {
        Schedule::scans(&self.state.memory, task)
    }

    pub(crate) fn is_dormant(&self) -> bool {
        self.shared.setups[self.position].1.is_dormant(self.setup().tasks(), &self.state.memory)
    }

    fn is_regular(&self) -> bool {
        self.shared.setups[self.position].1.is_regular
            && self.pace.is_none()
            && self.points.is_none()
            && !self.shared.setups[self.position].1.is_busy(&self.state.memory)
    }
}

impl State {
    fn initial(shared: &Shared, position: usize) -> State {
        let (setup, (memory, fault)) = (&shared.setups[position].0, shared.initial(position));
        let stopwatches = vec![Stopwatch::default(); setup.tasks().len()];
        State { memory, probes: Probes::default(), fault, stopwatches, instants: 0, last_points: 0 }
    }
}
