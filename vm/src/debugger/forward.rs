//! Going forward: to a breakpoint, by statements, and by cycles.

use super::breakpoints::Direction;
use super::history::POINTS_PER_INSTANT;
use super::{Debugger, Halt, Moment};
use crate::controller::Progress;
use crate::native::scan::RunningCall;
use crate::{DataSource, SourceError};

/// The most single steps that `Rewind::Back` can retrace exactly.
const LONGEST_TRAIL: usize = 10_000;

/// How far to go forward. A breakpoint or a fault ends each sooner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Advance {
    /// Forward without an end, unless the program [settles](Halt::Settled).
    Continue,
    /// To the next statement, into calls and into tasks that interrupt.
    Step,
    /// To the next statement of the same call, over calls and over tasks that interrupt.
    Next,
    /// To the first statement after the running call.
    Finish,
    /// Forward by this many cycles. If a cycle is in progress, finishing it counts as one.
    Cycles(u64),
    /// Through every scan that starts before this time, in nanoseconds.
    Until(i64),
    /// Through the open instant or the next one.
    Instant,
}

/// How often a run pauses to let its caller look.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pausing {
    AtEveryPoint,
    /// Only at breakpoints, after watched changes, at the end of each instant, and now and then in a long scan.
    Rarely,
}

/// A call, told apart from all others of its scan.
#[derive(Clone, Copy, PartialEq, Eq)]
struct CallId {
    depth: usize,
    entered_at: u64,
    function: u32,
    site: u32,
}

/// The identity of `call`, which is at this `depth` of the stack. The outermost call has the depth 1.
fn identify(depth: usize, call: &RunningCall) -> CallId {
    CallId { depth, entered_at: call.entered_at, function: call.site.function, site: call.site.site }
}

impl Debugger {
    /// Goes forward as far as `how` says, and returns why the debugger stopped.
    pub fn advance_by(&mut self, how: Advance) -> Result<Halt, SourceError> {
        let start = self.moment();
        let clock = self.clock();
        let has_no_end = matches!(how, Advance::Continue | Advance::Step | Advance::Next | Advance::Finish);
        self.settling = self.new_settling().filter(|_| has_no_end);
        let halt = match how {
            Advance::Continue => self.run_freely(i64::MAX),
            Advance::Step => {
                self.run(i64::MAX, Pausing::AtEveryPoint, |_, progress| progress == Progress::Paused)
            }
            Advance::Next | Advance::Finish => self.run_over(how),
            Advance::Cycles(count) => {
                let has_begun = self.is_in_scan() || clock.next_scan < clock.after_cycles(0);
                self.run_freely(clock.after_cycles(count.saturating_sub(has_begun.into())))
            }
            Advance::Until(time) => self.run_freely(time),
            Advance::Instant => {
                self.run(i64::MAX, Pausing::Rarely, |_, progress| progress == Progress::Passed)
            }
        };
        self.settling = None;
        let halt = halt?;
        if matches!((how, &halt), (Advance::Step | Advance::Next, Halt::Arrived))
            && self.trail.len() < LONGEST_TRAIL
        {
            self.trail.push(start);
        } else {
            self.trail.clear();
        }
        Ok(halt)
    }

    /// Runs to the next point of the present scan that is in no deeper call. For [`Advance::Finish`], that point must
    /// lie outside the present call.
    fn run_over(&mut self, how: Advance) -> Result<Halt, SourceError> {
        let present = self.controller.scan().and_then(|(task, scan)| {
            let calls = &scan.state().calls;
            Some((task, self.controller.scans_begun(task), identify(calls.len(), calls.last()?)))
        });
        let Some((task, number, call)) = present else {
            return self.run(i64::MAX, Pausing::AtEveryPoint, |_, progress| progress == Progress::Paused);
        };
        self.run(i64::MAX, Pausing::AtEveryPoint, |debugger, _| {
            let controller = &debugger.controller;
            let Some((running, scan)) = controller.scan() else { return false };
            let is_open = controller.scans_begun(task) == number
                && controller.open_scans().any(|(open, _)| open == task);
            let calls = &scan.state().calls;
            let depth = call.depth;
            let is_inside = calls.get(depth - 1).is_some_and(|same| identify(depth, same) == call);
            !is_open
                || (running == task && if how == Advance::Finish { !is_inside } else { calls.len() <= depth })
        })
    }

    /// Runs up to `until`, and fast-forwards where that is possible.
    pub(super) fn run_freely(&mut self, until: i64) -> Result<Halt, SourceError> {
        let mut skipped = Ok(());
        let halt = self.run(until, Pausing::Rarely, |debugger, progress| {
            if progress == Progress::Passed {
                debugger.fast_forward.work += POINTS_PER_INSTANT + debugger.controller.state.last_points;
                skipped = debugger.fast_forward(until);
            }
            skipped.is_err()
        });
        skipped.and(halt)
    }

    /// Runs until `has_arrived` says so, which is asked at each pause. The run also ends at `until`, and at anything
    /// else that is a [`Halt`].
    pub(super) fn run(
        &mut self,
        until: i64,
        pausing: Pausing,
        mut has_arrived: impl FnMut(&mut Debugger, Progress) -> bool,
    ) -> Result<Halt, SourceError> {
        loop {
            let end = self.recorded_end_ahead().map(|end| end.moment);
            let pause_limit = self.pause_limit_towards(end, pausing);
            let progress = match self.tick(until, pause_limit) {
                Ok(Progress::Waiting) => return Ok(Halt::Arrived),
                Ok(progress) => progress,
                Err(SourceError::Fault(fault)) => return Ok(Halt::Fault(fault)),
                Err(error) => return Err(error),
            };
            if progress == Progress::Passed {
                self.show_time();
                self.take_sample();
                if !self.planned.is_empty() {
                    self.write_planned(self.clock().next_scan);
                }
            }
            let hits = self.hits(Direction::Forward);
            let calls_observer =
                progress == Progress::Passed || (self.observes_scans && self.ended_scan().is_some());
            let is_observed = calls_observer && self.is_stopped_by_observer();
            if !hits.is_empty() {
                return Ok(Halt::Hit(hits));
            } else if is_observed {
                return Ok(Halt::Observed);
            } else if end.is_some() && self.reaches_recorded_end() {
                return Ok(Halt::RecordedEnd);
            } else if has_arrived(self, progress) {
                return Ok(Halt::Arrived);
            } else if self.is_interrupted() {
                return Ok(Halt::Interrupted);
            } else if until == i64::MAX && progress == Progress::Passed && self.is_dormant() {
                return Ok(Halt::Dormant);
            } else if progress == Progress::Passed && self.has_settled() {
                return Ok(Halt::Settled);
            }
        }
    }

    /// The point of the present instant at which the next tick must pause, so that it does not pass `end`.
    pub(super) fn pause_limit_towards(&self, end: Option<Moment>, pausing: Pausing) -> u64 {
        let now = self.moment();
        match (pausing, end) {
            (Pausing::AtEveryPoint, _) => now.point + 1,
            (Pausing::Rarely, Some(end)) if now.instant == end.instant => end.point,
            (Pausing::Rarely, _) => u64::MAX,
        }
    }

    /// Whether no task will run again, and nothing from outside can change that.
    fn is_dormant(&self) -> bool {
        !self.expects_outside_event() && self.controller.is_dormant()
    }
}
