//! Moves that have a goal: to a place in the code, and to a time.

use scanrig_cptest::Duration;
use scanrig_vm::debugger::{Advance, Halt, Rewind};
use scanrig_vm::{Clock, DataSource};

use super::Session;
use crate::debug::{Event, Place, Reply};

/// The number of the breakpoint that marks the goal of a move. The user's breakpoints are counted from 1.
const GOAL: u32 = 0;

impl Session {
    pub(super) fn run_until(&mut self, place: &Place, condition: Option<String>) -> Reply {
        self.check_can_run()?;
        let goal = self.compile_breakpoint(GOAL, &self.define_breakpoint(place, condition)?)?;
        self.debugger.edit_breakpoints(|all| all.extend(goal));
        let halt = self.debugger.advance_by(Advance::Continue);
        self.debugger.edit_breakpoints(|all| all.retain(|breakpoint| breakpoint.number != GOAL));
        let halt = match halt? {
            Halt::Hit(mut hits) => {
                if let Some(problem) =
                    hits.iter().filter(|hit| hit.number == GOAL).find_map(|hit| hit.problem.clone())
                {
                    return Ok(vec![Event::ConditionFailed(problem), self.stop(Halt::Arrived)]);
                }
                hits.retain(|hit| hit.number != GOAL);
                if hits.is_empty() { Halt::Arrived } else { Halt::Hit(hits) }
            }
            other => other,
        };
        Ok(vec![self.stop(halt)])
    }

    pub(super) fn go_to(&mut self, since_start: Duration) -> Reply {
        let clock = self.debugger.clock();
        let time = since_start.checked_end(Clock { period: clock.period, ..Clock::default() })?;
        // A scan in progress has started at `now`, so a move to that time must undo it.
        if time < clock.now || (time == clock.now && self.debugger.is_in_scan()) {
            return self.backward(Rewind::To(time), 1);
        }
        self.check_can_run()?;
        let halt = self.without_breakpoints(|session| {
            loop {
                match session.debugger.advance_by(Advance::Until(time)) {
                    Ok(Halt::RecordedEnd) if session.debugger.clock().now < time => {}
                    other => return other,
                }
            }
        })?;
        Ok(vec![self.stop(halt)])
    }

    /// Does `work` while no breakpoint stops or counts.
    pub(super) fn without_breakpoints<T>(&mut self, work: impl FnOnce(&mut Session) -> T) -> T {
        let breakpoints = self.debugger.edit_breakpoints(std::mem::take);
        let result = work(self);
        self.debugger.edit_breakpoints(|all| *all = breakpoints);
        result
    }
}
