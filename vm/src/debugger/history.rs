//! What is kept so that any earlier moment can be reached again: snapshots, and all that came from outside.
//!
//! *Work* is an estimate of running time. Its unit is the time that stepped code needs for one point.

use std::collections::VecDeque;

use scanrig_ir::FunctionId;
use scanrig_lang::{Span, Value, Variable};

use crate::pace::TimingEvent;
use crate::recording::Recording;
use crate::{Controller, DataSource, Snapshot, SourceError};

/// The least work between two snapshots, in points. Replaying so much takes some milliseconds.
const LEAST_SPACING: u64 = 2_000_000;
/// A large snapshot is taken less often: only after this many points for each of its bytes.
const POINTS_PER_BYTE: u64 = 16;
/// Opening and closing an instant costs about as much work as this many points.
pub(super) const POINTS_PER_INSTANT: u64 = 50;

/// A place in a controller's run. A later moment compares as greater.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Moment {
    /// The number of instants that have ended.
    pub(super) instant: u64,
    /// The number of points that the next instant has reached. It is 0 between scans.
    pub(super) point: u64,
}

impl Moment {
    /// Whether the moment lies in the middle of a scan.
    pub fn is_in_scan(self) -> bool {
        self.point > 0
    }
}

/// Something done to a controller from outside.
#[derive(Clone, Debug)]
#[expect(missing_docs, reason = "the variants are the methods of `DataSource`")]
pub enum Edit {
    Write(Variable, Value),
    Force(Variable, Value),
    /// The end of a force; or, if the variable is an instance, the end of its mock.
    Release(Variable),
    Mock(Variable),
    Restart(scanrig_lang::Restart),
}

impl Edit {
    pub(super) fn apply(&self, controller: &mut Controller) -> Result<(), SourceError> {
        match self {
            Edit::Write(variable, value) => controller.write(variable, value),
            Edit::Force(variable, value) => controller.force(variable, value),
            Edit::Release(instance) if instance.is_instance() => controller.unmock(instance),
            Edit::Release(variable) => controller.release(variable),
            Edit::Mock(instance) => controller.mock(instance),
            Edit::Restart(restart) => controller.restart(restart),
        }
    }
}

/// An edit, with the moment at which it was made.
#[derive(Clone)]
pub(super) struct Event {
    pub moment: Moment,
    pub edit: Edit,
    /// The instruction of a test that made the edit.
    pub origin: Span,
}

/// A snapshot from which a replay can start. It is taken between scans, before the events of its moment.
pub(super) struct Checkpoint {
    /// The number of instants that had ended.
    pub instant: u64,
    /// The time of the next instant.
    pub time: i64,
    snapshot: Snapshot,
    /// The position in the recorded events.
    events: usize,
    /// The position in the recorded timing.
    timings: usize,
    /// The position in the cells of the input.
    next_input: usize,
}

/// The checkpoints and the edits of a run, oldest first. What the wall clock decided is in `Controller::timings`.
pub(super) struct History {
    pub checkpoints: VecDeque<Checkpoint>,
    pub events: Recording<Event>,
    /// The position of the input's next cell to write.
    pub next_input: usize,
    /// Whether the start of the run is no longer among the checkpoints.
    pub has_forgotten: bool,
    /// The most bytes that the history may take.
    limit: usize,
    /// The bytes of all checkpoints' snapshots together.
    snapshot_bytes: usize,
    /// The work that has been done since the last checkpoint.
    pub work: u64,
}

/// About how much memory an event takes, with the name and the offsets of its variable.
const EVENT_BYTES: usize = size_of::<Event>() + 64;
const TIMING_BYTES: usize = size_of::<(u64, TimingEvent)>();

impl History {
    /// Starts a history of at most `limit` bytes where `controller` stands, and makes the controller record its timing.
    pub fn new(limit: usize, controller: &mut Controller, next_input: usize) -> History {
        controller.timings = Some(Recording::default());
        let mut history = History {
            checkpoints: VecDeque::new(),
            events: Recording::default(),
            next_input,
            has_forgotten: false,
            limit,
            snapshot_bytes: 0,
            work: 0,
        };
        history.note_progress(controller);
        history
    }

    /// About how many bytes the snapshots and the recordings take.
    pub fn bytes(&self, controller: &Controller) -> usize {
        let timings = controller.timings.as_ref().map_or(0, Recording::len);
        self.snapshot_bytes + self.events.len() * EVENT_BYTES + timings * TIMING_BYTES
    }

    /// The work between two snapshots.
    pub fn spacing(&self) -> u64 {
        LEAST_SPACING
            .max(self.checkpoints.back().map_or(0, |last| POINTS_PER_BYTE * last.snapshot.bytes() as u64))
    }

    /// Takes a snapshot if one is due, and forgets the oldest if they take too much. A snapshot is due after enough
    /// work, or when the recordings have grown by an eighth of the limit.
    pub fn note_progress(&mut self, controller: &mut Controller) {
        let instant = controller.state.instants;
        let timings = controller.timings.as_ref().map_or(0, |timings| timings.position);
        let is_due = match self.checkpoints.back() {
            // This is a replay of a stretch that has its checkpoints already.
            Some(last) if last.instant >= instant => {
                self.work = 0;
                return;
            }
            Some(last) => {
                let recorded = (self.events.position - last.events) * EVENT_BYTES
                    + (timings - last.timings) * TIMING_BYTES;
                self.work >= self.spacing() || recorded > self.limit / 8
            }
            None => true,
        };
        if let Some(snapshot) = is_due.then(|| controller.snapshot()).flatten() {
            self.work = 0;
            self.snapshot_bytes += snapshot.bytes();
            let time = controller.clock().next_scan;
            let events = self.events.position;
            let next_input = self.next_input;
            self.checkpoints.push_back(Checkpoint { instant, time, snapshot, events, timings, next_input });
        }
        // The last snapshot stays, however large it is. It goes only if a scan never ends, so that the recordings
        // alone grow too long.
        while self.bytes(controller) > self.limit
            && (self.checkpoints.len() > 1 || self.bytes(controller) - self.snapshot_bytes > self.limit)
        {
            let forgotten = self.checkpoints.pop_front();
            self.snapshot_bytes -= forgotten.as_ref().map_or(0, |oldest| oldest.snapshot.bytes());
            let (events, timings) = self
                .checkpoints
                .front()
                .map_or((self.events.position, timings), |first| (first.events, first.timings));
            self.events.forget_before(events);
            if let Some(recording) = &mut controller.timings {
                recording.forget_before(timings);
            }
            self.has_forgotten = true;
            if forgotten.is_none() {
                break;
            }
        }
    }

    /// Drops all that lies after the present. Returns the number of edits among that.
    pub fn drop_future(&mut self, controller: &mut Controller) -> usize {
        let before = self.events.len();
        while let Some(later) = self.checkpoints.pop_back_if(|last| last.instant > controller.state.instants)
        {
            self.snapshot_bytes -= later.snapshot.bytes();
        }
        self.events.cut();
        if let Some(recording) = &mut controller.timings {
            recording.cut();
        }
        before - self.events.len()
    }

    /// Makes the first checkpoint count the calls of `functions`, and drops the later ones, which lack those counts.
    pub fn count_calls(&mut self, functions: &[FunctionId]) {
        self.checkpoints.truncate(1);
        self.snapshot_bytes = self.checkpoints.iter().map(|first| first.snapshot.bytes()).sum();
        if let Some(first) = self.checkpoints.front_mut() {
            first.snapshot.count_calls(functions);
        }
    }

    /// Puts the controller and the recordings back to the checkpoint at this position.
    pub fn restore(&mut self, checkpoint: usize, controller: &mut Controller) -> Result<(), SourceError> {
        let Checkpoint { snapshot, events, timings, next_input, .. } = &self.checkpoints[checkpoint];
        if let Some(recording) = &mut controller.timings {
            recording.position = *timings;
        }
        self.events.position = *events;
        self.next_input = *next_input;
        self.work = 0;
        controller.restore(snapshot)
    }
}
