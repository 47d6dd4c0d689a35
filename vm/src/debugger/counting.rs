//! Starts to count calls for `CALLS(instance)`, which a user may first ask for long after the start.
//!
//! Counting makes a run slower, so the debugger does not count until it is asked. It then replays its history once.

use scanrig_ir::FunctionId;

use super::{Debugger, Moment};
use crate::clock::Schedule;
use crate::{DataSource, SourceError};

impl Debugger {
    /// Counts the calls that the conditions of breakpoints read. If that fails, such a condition has no value, and its
    /// breakpoint says so.
    pub(super) fn count_for_breakpoints(&mut self) {
        let conditions = self.breakpoints.iter().filter_map(|breakpoint| breakpoint.condition.as_ref());
        _ = self.count_from_start(conditions.flat_map(|condition| condition.counted_functions()).collect());
    }

    /// Makes sure that the calls of `functions` are counted, from the start of the run.
    pub(super) fn count_from_start(&mut self, mut functions: Vec<FunctionId>) -> Result<(), SourceError> {
        functions.retain(|&function| !self.controller.state.probes.calls.is_counted(function));
        let present = self.moment();
        let has_run = present != Moment::default();
        let obstacle = if functions.is_empty() {
            return Ok(());
        } else if self.proxy.is_some() {
            Some("a device does not count its calls")
        } else if self.history.has_forgotten {
            Some("the calls cannot be counted, because the start of the run is no longer in the history")
        } else if has_run && self.controller.deadline(0).is_some() {
            Some("pause the controller first, so that its calls so far can be counted")
        } else {
            None
        };
        if let Some(obstacle) = obstacle {
            return Err(SourceError::Failed(obstacle.into()));
        }
        let now = self.clock().now;
        for &function in &functions {
            self.controller.state.probes.calls.start(function);
        }
        self.history.count_calls(&functions);
        if has_run {
            self.restore(0)?;
            self.seek(present)?;
            Schedule::set_now(&mut self.controller.state.memory, now);
        }
        Ok(())
    }
}
