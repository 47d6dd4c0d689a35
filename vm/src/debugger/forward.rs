//! Going forward: to a breakpoint, by statements, and by cycles.

use super::history::POINTS_PER_INSTANT;
use super::{Debugger, Halt};
use crate::controller::Progress;
use crate::native::scan::Call;
use crate::{DataSource, SourceError};

/// The single steps that `back` can retrace exactly.
const LONGEST_TRAIL: usize = 10_000;

/// How far to go forward. A breakpoint or a fault ends each sooner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Advance {
    /// On and on.
    Continue,
    /// To the next statement, into calls and into tasks that interrupt.
    Step,
    /// To the next statement, over those.
    Next,
    /// To the first statement after the running call.
    Finish,
    /// To the end of this many cycles. One that has begun is the first.
    Cycles(u64),
    /// Through every scan that starts before this time.
    Until(i64),
    /// Through the open instant or the next one.
    Instant,
}

/// A call, told apart from all others of its scan.
type CallId = (usize, u64, u32, u32);

fn identify(depth: usize, call: &Call) -> CallId {
    (depth, call.entered_at, call.site.function, call.site.site)
}

impl Debugger {
    /// Goes forward.
    pub fn advance_by(&mut self, how: Advance) -> Result<Halt, SourceError> {
        let (start, clock) = (self.moment(), self.clock());
        let halt = match how {
            Advance::Continue => self.run_freely(i64::MAX),
            Advance::Step => self.run(i64::MAX, true, |_, progress| progress == Progress::Paused),
            Advance::Next | Advance::Finish => self.run_over(how == Advance::Finish),
            Advance::Cycles(count) => {
                let has_begun = self.is_in_scan() || clock.next_scan < clock.after_cycles(0);
                self.run_freely(clock.after_cycles(count.saturating_sub(has_begun.into())))
            }
            Advance::Until(time) => self.run_freely(time),
            Advance::Instant => self.run(i64::MAX, false, |_, progress| progress == Progress::Passed),
        }?;
        if matches!((how, &halt), (Advance::Step | Advance::Next, Halt::Arrived))
            && self.trail.len() < LONGEST_TRAIL
        {
            self.trail.push(start);
        } else {
            self.trail.clear();
        }
        Ok(halt)
    }

    /// Runs to the next point of the present scan that is no deeper; or, if it `leaves`, outside the present call.
    fn run_over(&mut self, leaves: bool) -> Result<Halt, SourceError> {
        let own = self.controller.scan().and_then(|(task, scan)| {
            let calls = &scan.progress().calls;
            Some((task, self.controller.scans_begun(task), identify(calls.len(), calls.last()?)))
        });
        let Some((task, number, call)) = own else {
            return self.run(i64::MAX, true, |_, progress| progress == Progress::Paused);
        };
        self.run(i64::MAX, true, |debugger, _| {
            let controller = &debugger.controller;
            let Some((running, scan)) = controller.scan() else { return false };
            let is_open = controller.scans_begun(task) == number
                && controller.open_scans().any(|(open, _)| open == task);
            let (calls, depth) = (&scan.progress().calls, call.0);
            let is_inside = calls.get(depth - 1).is_some_and(|same| identify(depth, same) == call);
            !is_open || (running == task && if leaves { !is_inside } else { calls.len() <= depth })
        })
    }

    /// Runs up to `until`, sprinting where it can.
    pub(super) fn run_freely(&mut self, until: i64) -> Result<Halt, SourceError> {
        self.run(until, false, |debugger, progress| {
            if progress == Progress::Passed {
                debugger.sprinter.work += POINTS_PER_INSTANT + debugger.controller.state.last_points;
                debugger.sprint(until);
            }
            false
        })
    }

    /// Ticks until `has_arrived`, which is asked at `every_point` or else now and then.
    pub(super) fn run(
        &mut self,
        until: i64,
        every_point: bool,
        mut has_arrived: impl FnMut(&mut Debugger, Progress) -> bool,
    ) -> Result<Halt, SourceError> {
        loop {
            let leash = if every_point { self.moment().point + 1 } else { u64::MAX };
            let progress = match self.tick(until, leash) {
                Ok(Progress::Waiting) => return Ok(Halt::Arrived),
                Ok(progress) => progress,
                Err(SourceError::Fault(fault)) => return Ok(Halt::Fault(fault)),
                Err(error) => return Err(error),
            };
            if progress == Progress::Passed {
                self.take_sample();
                if !self.planned.is_empty() {
                    self.write_planned(self.clock().next_scan);
                }
            }
            let hits = self.hits(true);
            let calls_observer =
                progress == Progress::Passed || (self.observes_scans && self.ended_scan().is_some());
            let is_observed = calls_observer && self.is_stopped_by_observer();
            if !hits.is_empty() {
                return Ok(Halt::Hit(hits));
            } else if is_observed {
                return Ok(Halt::Observed);
            } else if has_arrived(self, progress) {
                return Ok(Halt::Arrived);
            } else if self.is_interrupted() {
                return Ok(Halt::Interrupted);
            } else if until == i64::MAX && progress == Progress::Passed && self.is_dormant() {
                return Ok(Halt::Dormant);
            }
        }
    }

    fn is_dormant(&self) -> bool {
        self.observer.is_none() && self.history.events.peek().is_none() && self.controller.is_dormant()
    }
}
