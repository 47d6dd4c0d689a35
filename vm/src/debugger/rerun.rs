//! Records a whole run, and goes back to its start, so that it can be followed again with breakpoints.
//!
//! A test cannot wait at a breakpoint, because it drives the debugger itself. So the test first runs to its end, and
//! the debugger then repeats the test's edits on the way forward. This works however little history is kept.

use super::{Debugger, Moment};
use crate::DataSource;
use crate::clock::Schedule;

/// Where a recorded run has ended.
#[derive(Clone, Copy)]
pub(super) struct RecordedEnd {
    pub moment: Moment,
    /// The controller's time then, in nanoseconds. A wait can end between two instants.
    pub now: i64,
}

impl Debugger {
    /// Keeps all edits from now on for [`Debugger::rewind_recording`]. The debugger must stand at its start.
    #[doc(hidden)]
    pub fn start_recording(&mut self) {
        self.recording = Some(Vec::new());
    }

    /// Starts again from initial values. Going forward repeats the edits since [`Debugger::start_recording`], and stops
    /// where the debugger stands now, with [`Halt::RecordedEnd`](super::Halt::RecordedEnd).
    #[doc(hidden)]
    pub fn rewind_recording(&mut self) {
        let end = RecordedEnd { moment: self.moment(), now: self.clock().now };
        let events = self.recording.take().unwrap_or_default();
        self.start_over();
        for event in events {
            self.history.events.record(event);
        }
        self.history.events.position = 0;
        self.recorded_end = Some(end);
        self.replay_events();
    }

    /// The end of the recorded run, if the debugger stands before it.
    pub(super) fn recorded_end_ahead(&self) -> Option<RecordedEnd> {
        self.recorded_end.filter(|end| end.moment > self.moment())
    }

    /// Whether the debugger has just reached the end of the recorded run. The clock is then set to the time of that end.
    pub(super) fn reaches_recorded_end(&mut self) -> bool {
        let Some(end) = self.recorded_end.filter(|end| end.moment == self.moment()) else { return false };
        Schedule::set_now(&mut self.controller.state.memory, end.now);
        true
    }
}
