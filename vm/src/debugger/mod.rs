//! A controller under a debugger, which can stop in the middle of a scan and can go backwards.
//!
//! Going back restores a snapshot and replays from there, with all that the user and the wall clock did. Going
//! forward again repeats what was recorded, until a new write changes the future.
//!
//! A *tick* is the smallest move of the debugger: it runs to the next pause, or to the end of the instant. `forward`
//! and `backward` are built from ticks. An *edit* is a write, force, release, mock or restart from outside the program.
//! Times are nanoseconds on the controller's clock.

mod backward;
mod breakpoints;
mod compiled_breakpoints;
mod counting;
mod fast_forward;
mod forward;
mod history;
mod input;
mod inspect;
mod proxy;
mod rerun;
mod review;
mod samples;
mod settling;
mod source;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicI64, Ordering};
use std::time::Instant;

use scanrig_lang::{Setup, Span, Value, Variable};

pub use self::backward::{Explanation, Rewind};
pub use self::breakpoints::{Breakpoint, Change, Hit, Ignore, Scope, Trigger, Writer};
use self::fast_forward::FastForward;
pub use self::forward::Advance;
pub use self::history::{Edit, Moment};
use self::history::{Event, History, POINTS_PER_INSTANT};
#[doc(hidden)]
pub use self::input::{InputCell, InputValues};
pub use self::inspect::Activation;
pub use self::proxy::{Proxy, Standing};
use self::rerun::RecordedEnd;
pub use self::review::{Earlier, RecentChanges};
pub use self::samples::Sample;
use self::samples::Sampler;
use self::settling::Settling;
use crate::clock::Schedule;
use crate::codegen;
use crate::controller::Progress;
#[doc(hidden)]
pub use crate::controller::{Culprit, SlowScan};
use crate::native::Variant;
#[doc(hidden)]
pub use crate::profiler::{Profile, ScanTimes, Spot};
use crate::recording::Recording;
use crate::{Controller, DataSource, Fault, SourceError, Speed};

/// The bytes of history that are kept, unless a project sets its own limit.
pub const DEFAULT_HISTORY: usize = 256 << 20;
/// A long scan pauses after this many points, to see whether it is interrupted.
const POINTS_BETWEEN_PAUSES: u64 = 1_000_000;

/// Why a debugger stands still.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Halt {
    /// The debugger has got where it was sent.
    Arrived,
    /// The debugger has hit one breakpoint or several.
    Hit(Vec<Hit>),
    /// The debugger stands at the statement that faulted.
    Fault(Box<Fault>),
    /// The [interrupt flag](Debugger::interrupt) was set.
    Interrupted,
    /// The [observer](Debugger::observe) has asked for a stop.
    Observed,
    /// No task will run again unless something is written.
    Dormant,
    /// The debugger cannot go further back.
    Oldest {
        /// Whether there was earlier history, which has been dropped to save memory.
        has_forgotten: bool,
    },
    /// No variable will change again unless something is written, and no breakpoint will stop. Only elapsed times may
    /// still grow, such as that of an active step.
    Settled,
    /// The debugger has repeated a recorded run, such as a test, up to its end.
    RecordedEnd,
}

/// A function that is called after each instant on the way forward. It may write variables, and returns whether to
/// stop.
pub type Observer = Box<dyn FnMut(&mut Debugger) -> bool + Send>;

/// A controller that can be stopped, stepped and rewound. The program must [be
/// steppable](scanrig_lang::Options::is_steppable).
pub struct Debugger {
    controller: Controller,
    history: History,
    /// The most bytes that the history may take.
    history_limit: usize,
    breakpoints: Vec<Breakpoint>,
    /// The number of the first point of each POU.
    first_points: Vec<usize>,
    /// The watched variables, each with its value as last seen.
    watched: Vec<(Variable, Value)>,
    /// The changes of watched variables in the latest tick.
    changes: Vec<Change>,
    /// The moments at which the latest single steps started.
    trail: Vec<Moment>,
    interrupt: Arc<AtomicBool>,
    sampler: Sampler,
    fast_forward: FastForward,
    /// The instruction of a test that the next writes come from.
    origin: Span,
    /// Why the last wait through [`DataSource`] was cut short, until [`Debugger::take_halt`] takes it.
    halt: Option<Halt>,
    /// What [`Debugger::take_edits`] returns. It is `None` until that is first called.
    edits: Option<Vec<(Moment, i64, Edit, Span)>>,
    /// What `take_dropped_writes` returns.
    dropped_writes: usize,
    /// Writes for later. Each is made before the first scan at or after its time.
    planned: Vec<(i64, Variable, Value)>,
    observer: Option<Observer>,
    /// Whether the observer is also called between two scans of one instant.
    observes_scans: bool,
    /// Set if the debugger mirrors a device.
    proxy: Option<Box<dyn Proxy>>,
    input: Arc<InputValues>,
    /// What `take_failed_input` returns.
    failed_input: Option<(u32, SourceError)>,
    /// Set during a move that ends when the program has settled.
    settling: Option<Settling>,
    /// While a run is recorded: all its edits, also those that the history has forgotten.
    recording: Option<Vec<Event>>,
    recorded_end: Option<RecordedEnd>,
    /// The controller's time, for another thread to show during a long move.
    shown_time: Arc<AtomicI64>,
}

impl Debugger {
    /// A debugger that stands before the first scan. `watchdog` is the fuel of one scan, and `history` is the most
    /// bytes to keep for going backwards.
    pub fn new(setup: &Arc<Setup>, watchdog: u64, history: usize) -> Result<Debugger, SourceError> {
        if !setup.is_steppable() {
            return Err(SourceError::Failed("the program was not compiled for debugging".into()));
        }
        let mut controllers = Controller::compiled(std::slice::from_ref(setup), watchdog, Variant::Stepped)?;
        Ok(Debugger::around(controllers.swap_remove(0), history, 0))
    }

    /// A debugger for `controller`, whose history starts where the controller stands. `next_input` is the position of
    /// the input's next cell to write.
    fn around(mut controller: Controller, history_limit: usize, next_input: usize) -> Debugger {
        Debugger {
            history: History::new(history_limit, &mut controller, next_input),
            first_points: codegen::first_points(controller.setup().image().module.functions()),
            controller,
            history_limit,
            breakpoints: Vec::new(),
            watched: Vec::new(),
            changes: Vec::new(),
            trail: Vec::new(),
            interrupt: Arc::default(),
            sampler: Sampler::default(),
            fast_forward: FastForward::default(),
            origin: Span::NOWHERE,
            halt: None,
            edits: None,
            dropped_writes: 0,
            planned: Vec::new(),
            observer: None,
            observes_scans: false,
            proxy: None,
            input: Arc::default(),
            failed_input: None,
            settling: None,
            recording: None,
            recorded_end: None,
            shown_time: Arc::default(),
        }
    }

    /// Starts again from initial values, with no history. Breakpoints stay.
    pub fn start_over(&mut self) {
        let fresh = Debugger::around(self.controller.restarted(), self.history_limit, 0);
        let old = std::mem::replace(self, fresh);
        self.breakpoints = old.breakpoints;
        self.interrupt = old.interrupt;
        self.edits = old.edits;
        self.observer = old.observer;
        self.observes_scans = old.observes_scans;
        self.shown_time = old.shown_time;
        self.input = old.input;
        self.write_due_input();
        self.arm(None);
    }

    /// Goes on from where `old` stands: see [`Controller::take_over`]. History starts here.
    /// No scan is left half done: one in which `old` has stopped is undone, and those that are interrupted end first.
    pub fn take_over(&mut self, old: &mut Debugger) {
        // If this fails, the values of a half-done scan are still better than none.
        let _ = old.leave_scans();
        old.write_planned(i64::MAX);
        self.controller.take_over(&mut old.controller);
        self.feed(self.input.clone());
    }

    /// See [`Controller::boundary`].
    pub fn boundary(&self) -> crate::exchange::Boundary<'_> {
        self.controller.boundary()
    }

    /// The setup that the debugger runs.
    pub fn shared_setup(&self) -> &Arc<Setup> {
        self.controller.shared_setup()
    }

    /// Replaces the interrupt flag. Setting the flag, from any thread, stops what the debugger is doing. The debugger
    /// then clears it.
    pub fn interrupt(&mut self, flag: Arc<AtomicBool>) {
        self.interrupt = flag;
    }

    /// Makes the debugger store the controller's time in `cell` as it goes forward, in nanoseconds. Another thread can
    /// then show how far a long move has come.
    #[doc(hidden)]
    pub fn show_time_in(&mut self, cell: Arc<AtomicI64>) {
        self.shown_time = cell;
    }

    fn show_time(&self) {
        self.shown_time.store(Schedule::now(&self.controller.state.memory), Ordering::Relaxed);
    }

    /// Whether the controller neither follows the wall clock, nor has times ahead that the wall clock has decided.
    fn is_in_virtual_time(&self) -> bool {
        self.controller.deadline(0).is_none()
            && self.controller.timings.as_ref().and_then(Recording::peek).is_none()
    }

    /// Replaces the observer. A replay on the way back does not call it.
    pub fn observe(&mut self, observer: Option<Observer>) {
        self.observer = observer;
        self.observes_scans = false;
    }

    /// Like [`Debugger::observe`], but the observer is also called between two scans of one controller within an
    /// instant. [`DataSource::ended_scan`] tells it which of the two cases it is in.
    pub fn observe_scans(&mut self, observer: Observer) {
        self.observer = Some(observer);
        self.observes_scans = true;
    }

    /// Calls the observer, if there is one, and returns whether it asks for a stop.
    fn is_stopped_by_observer(&mut self) -> bool {
        let Some(mut observer) = self.observer.take() else { return false };
        let stops = observer(self);
        self.observer = Some(observer);
        stops
    }

    /// Whether the interrupt flag was set. Asking clears the flag.
    fn is_interrupted(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed) && self.interrupt.swap(false, Ordering::Relaxed)
    }

    /// See [`Controller::set_speed`]. The wall clock makes a new future, so the recorded one is dropped.
    pub fn set_speed(&mut self, speed: Option<Speed>) -> Result<(), SourceError> {
        if speed.is_some() {
            self.drop_future();
        }
        self.controller.set_speed(speed)
    }

    /// When to go on with [`Advance::Instant`], on the wall clock. The result is `None` in virtual time.
    pub fn deadline(&self) -> Option<Instant> {
        let clock = self.clock();
        self.controller.deadline(if self.is_in_scan() { clock.now } else { clock.next_scan })
    }

    /// Where the debugger stands in its run.
    pub fn moment(&self) -> Moment {
        Moment { instant: self.controller.state.instants, point: self.controller.points.unwrap_or(0) }
    }

    /// Whether the debugger stands in the middle of a scan.
    pub fn is_in_scan(&self) -> bool {
        self.controller.points.is_some()
    }

    /// About how many bytes the history takes.
    pub fn history_bytes(&self) -> usize {
        self.history.bytes(&self.controller)
    }

    /// Forgets what was recorded after the present moment.
    pub fn drop_future(&mut self) {
        if self.recorded_end_ahead().is_some() {
            self.recorded_end = None;
        }
        self.dropped_writes += self.history.drop_future(&mut self.controller);
    }

    /// How many recorded writes were dropped with their future, since this was last asked.
    pub fn take_dropped_writes(&mut self) -> usize {
        std::mem::take(&mut self.dropped_writes)
    }

    /// Writes `variable` before the first scan at or after `time`, in place of any write that is planned for it.
    pub fn plan_write(&mut self, time: i64, variable: &Variable, value: Value) {
        self.planned.retain(|(_, planned, _)| !planned.is_same(variable));
        self.planned.push((time, variable.clone(), value));
        if !self.is_in_scan() {
            self.write_planned(self.clock().next_scan);
        }
    }

    /// Makes the planned writes that are due at `until`. A write that fails is dropped, because nobody is waiting for
    /// its result.
    pub fn write_planned(&mut self, until: i64) {
        while let Some(due) = self.planned.iter().position(|&(time, ..)| time <= until) {
            let (_, variable, value) = self.planned.remove(due);
            let _ = self.edit(Edit::Write(variable, value));
        }
    }

    /// Runs to the next pause or to the end of the instant, but no further than the point `pause_limit` of that
    /// instant. Then it repeats the recorded edits of that moment.
    fn tick(&mut self, until: i64, pause_limit: u64) -> Result<Progress, SourceError> {
        let before = self.moment();
        let next_event = self
            .history
            .events
            .peek()
            .map(|event| event.moment)
            .filter(|next| next.instant == before.instant);
        let pause_limit = pause_limit
            .min(before.point + POINTS_BETWEEN_PAUSES)
            .min(next_event.map_or(u64::MAX, |next| next.point));
        self.changes.clear();
        // A restart in the middle of a scan ends the instant, and the input has had no turn since then.
        self.write_due_input();
        let progress = self.controller.proceed(until, Some(pause_limit));
        if self.controller.state.probes.has_changes() {
            self.collect_changes(None);
        }
        if let Ok(Progress::Passed) = progress {
            self.history.work += POINTS_PER_INSTANT + self.controller.state.last_points;
            self.history.note_progress(&mut self.controller);
            self.write_due_input();
        }
        self.replay_events();
        progress
    }

    /// Repeats the recorded edits that are due at the present moment.
    fn replay_events(&mut self) {
        let now = self.moment();
        while let Some(Event { edit, origin, .. }) =
            self.history.events.peek().filter(|event| event.moment <= now)
        {
            // The edit has worked on this very state before, so it cannot fail now.
            _ = edit.apply(&mut self.controller);
            let writer = Writer::Outside(*origin);
            self.history.events.position += 1;
            self.collect_changes(Some(writer));
            self.rewatch();
        }
    }

    /// Makes an edit and records it. The recorded future is dropped, because it may no longer happen.
    fn edit(&mut self, edit: Edit) -> Result<(), SourceError> {
        // A restart breaks off the scan in which it is made.
        let before = self.moment();
        match (&mut self.proxy, &edit) {
            (None, _) => edit.apply(&mut self.controller)?,
            (Some(proxy), Edit::Write(variable, value)) => proxy.write(variable, value)?,
            (Some(_), _) => return Err(SourceError::Failed("a device can only be read and written".into())),
        }
        self.drop_future();
        self.rewatch();
        let clock = self.clock();
        let time = if self.is_in_scan() { clock.after_cycles(0) } else { clock.next_scan };
        let moment = self.moment();
        if let Some(edits) = &mut self.edits {
            edits.push((moment, time, edit.clone(), self.origin));
        }
        let event = Event { moment: before, edit, origin: self.origin };
        if let Some(recording) = &mut self.recording {
            recording.push(event.clone());
        }
        self.history.events.record(event);
        Ok(())
    }
}
