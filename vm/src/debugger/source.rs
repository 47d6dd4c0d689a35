//! The debugger as a data source, so that tests can drive it. A stop ends a wait with [`SourceError::Paused`].

use scanrig_lang::{Setup, Span, Value, Variable};

use super::forward::Pausing;
use super::{Debugger, Edit, Halt, Moment};
use crate::controller::{Progress, StopAfter};
use crate::{Capabilities, Clock, DataSource, Expression, SourceError, Standstill, TaskStatistics};

impl Debugger {
    /// Why a wait was cut short, if one was since this was last asked.
    pub fn take_halt(&mut self) -> Option<Halt> {
        self.halt.take()
    }

    /// The edits from outside since the last call. None are kept before the first call.
    ///
    /// Each tuple has the moment of the edit; the time up to which a test must run before it makes the same edit; the
    /// edit; and the instruction that made it. For an edit within a scan, that time is only an approximation.
    pub fn take_edits(&mut self) -> Vec<(Moment, i64, Edit, Span)> {
        self.edits.replace(Vec::new()).unwrap_or_default()
    }

    /// Takes one step of the size `stop_after`, or runs to `until` if there is none. Returns whether an instant has
    /// ended, or the debugger stands between two scans of one instant.
    fn wait(&mut self, until: i64, stop_after: Option<StopAfter>) -> Result<bool, SourceError> {
        self.trail.clear();
        let before = self.moment().instant;
        let halt = match stop_after {
            Some(_) if self.is_interrupted() => Ok(Halt::Interrupted),
            Some(stop_after) => self.run(until, Pausing::Rarely, |debugger, progress| {
                progress == Progress::Passed
                    || (stop_after == StopAfter::Scan && debugger.ended_scan().is_some())
            }),
            None => self.run_freely(until),
        };
        match halt? {
            Halt::Arrived => Ok(self.moment().instant > before || self.ended_scan().is_some()),
            Halt::Fault(fault) => {
                self.halt = Some(Halt::Fault(fault.clone()));
                Err(SourceError::Fault(fault))
            }
            other => {
                self.halt = Some(other);
                Err(SourceError::Paused)
            }
        }
    }
}

impl DataSource for Debugger {
    fn setup(&self) -> &Setup {
        self.controller.setup()
    }

    fn capabilities(&self) -> Capabilities {
        self.controller.capabilities()
    }

    fn clock(&self) -> Clock {
        self.controller.clock()
    }

    fn standstill(&self) -> Option<Standstill<'_>> {
        self.controller.standstill().filter(|_| self.proxy.is_none())
    }

    fn task_statistics(&self) -> Vec<TaskStatistics> {
        self.controller.task_statistics()
    }

    fn read(&mut self, variable: &Variable) -> Result<Value, SourceError> {
        self.check_fresh(std::slice::from_ref(variable))?;
        self.controller.read(variable)
    }

    fn evaluate(&mut self, expression: &Expression) -> Result<Value, SourceError> {
        if self.proxy.is_some() {
            let unknown = || {
                SourceError::Failed(
                    "on a device, an expression can only read variables by their names".into(),
                )
            };
            self.check_fresh(expression.reads().ok_or_else(unknown)?)?;
        }
        self.count_calls(expression)?;
        self.controller.evaluate(expression)
    }

    fn count_calls(&mut self, expression: &Expression) -> Result<(), SourceError> {
        self.count_from_start(expression.counted_functions().collect())
    }

    fn remembered(&mut self) -> Option<&mut crate::RememberedValues> {
        self.controller.remembered()
    }

    fn write(&mut self, variable: &Variable, value: &Value) -> Result<(), SourceError> {
        self.edit(Edit::Write(variable.clone(), value.clone()))
    }

    fn force(&mut self, variable: &Variable, value: &Value) -> Result<(), SourceError> {
        self.edit(Edit::Force(variable.clone(), value.clone()))
    }

    fn release(&mut self, variable: &Variable) -> Result<(), SourceError> {
        if !variable.is_instance() {
            return self.edit(Edit::Release(variable.clone()));
        }
        // As an edit, the release of an instance ends its mock. So the forces in it end one by one.
        let forced = self.controller.state.probes.forced.clone();
        forced
            .into_iter()
            .filter(|part| variable.covers(part))
            .try_for_each(|part| self.edit(Edit::Release(part)))
    }

    fn mock(&mut self, instance: &Variable) -> Result<(), SourceError> {
        self.edit(Edit::Mock(instance.clone()))
    }

    fn unmock(&mut self, instance: &Variable) -> Result<(), SourceError> {
        if !instance.is_instance() {
            return self.controller.unmock(instance);
        }
        self.edit(Edit::Release(instance.clone()))
    }

    fn restart(&mut self, restart: &scanrig_lang::Restart) -> Result<(), SourceError> {
        self.edit(Edit::Restart(restart.clone()))
    }

    fn step(&mut self, until: i64) -> Result<bool, SourceError> {
        self.wait(until, Some(StopAfter::Instant))
    }

    fn step_scan(&mut self, until: i64) -> Result<bool, SourceError> {
        self.wait(until, Some(StopAfter::Scan))
    }

    fn ended_scan(&self) -> Option<usize> {
        self.controller.ended_scan()
    }

    fn advance(&mut self, until: i64) -> Result<(), SourceError> {
        self.wait(until, None).map(|_| ())
    }

    fn announce(&mut self, instruction: Span) {
        self.origin = instruction;
    }
}
