//! The simulator as a data source.

use scanrig_ir::FunctionId;
use scanrig_ir::evaluator::Overrides;
use scanrig_lang::{Restart, Setup, Value, Variable, Viewpoint};

use super::compiled::{InitialState, Scheduled};
use super::{Controller, Progress, StopAfter};
use crate::clock::Schedule;
use crate::describe;
use crate::expression::Passed;
use crate::native::Variant;
use crate::probes::Cells;
use crate::{
    Capabilities, Clock, DataSource, Expression, Frame, SourceError, Standstill, TaskStatistics, Watched,
};

impl Controller {
    /// The bytes, or the bit, that `variable` stands for now.
    pub(crate) fn cells(&self, variable: &Variable) -> Result<Cells, SourceError> {
        let range = variable.locate(&self.state.memory).ok_or_else(|| unbound(variable))?;
        Ok(Cells { range, mask: variable.mask() })
    }

    /// Writes a value, and returns its place and its bytes.
    fn put(&mut self, variable: &Variable, value: &Value) -> Result<(Cells, Vec<u8>), SourceError> {
        variable.check_writable().map_err(|error| SourceError::Failed(error.message().into()))?;
        let misfit = || {
            SourceError::Failed(format!(
                "{} does not fit `{}`, which is {}",
                value.to_literal(variable.ty()),
                variable.name(),
                variable.ty()
            ))
        };
        let cells = self.cells(variable)?;
        let bytes = variable.encode(value).ok_or_else(misfit)?;
        cells.write(&mut self.state.memory, &bytes);
        self.back_off.start_over();
        Ok((cells, bytes))
    }

    /// The code of `instance`, and the offset at which it lies now.
    fn call_of(&self, instance: &Variable) -> Result<(FunctionId, usize), SourceError> {
        let code = instance
            .code()
            .ok_or_else(|| SourceError::Failed(format!("`{}` is not an instance", instance.name())))?;
        Ok((code, self.cells(instance)?.range.start))
    }

    pub(crate) fn is_forced(&self, variable: &Variable) -> bool {
        !variable.ty().is_compound()
            && self.cells(variable).is_ok_and(|cells| self.state.probes.is_forced(&cells))
    }

    /// Evaluates `expression`. If `call` is given, it replaces the expression's own viewpoint.
    pub(crate) fn evaluate_for(
        &mut self,
        expression: &Expression,
        call: Option<Viewpoint>,
    ) -> Result<Value, SourceError> {
        if !expression.belongs_to(self.setup()) {
            return Err(SourceError::Failed("the expression is of another controller".into()));
        }
        let clock = self.clock();
        let fuel = self.shared.watchdog;
        let passed = Passed { remembered: &self.state.probes.remembered, calls: &self.state.probes.calls };
        // A paused scan holds the memory's address, so the memory must not move.
        if self.state.memory.capacity() < expression.memory_size() && self.scans.iter().any(Option::is_some) {
            return expression.evaluate(&mut self.state.memory.clone(), passed, call, clock, fuel);
        }
        expression.evaluate(&mut self.state.memory, passed, call, clock, fuel)
    }
}

/// The error for a variable that is reached through a pointer or a reference that is not set.
fn unbound(variable: &Variable) -> SourceError {
    SourceError::Failed(format!(
        "`{}` stands for no variable: a pointer or reference on the way is not set, or a VAR_IN_OUT's block has not been called yet",
        variable.name()
    ))
}

impl DataSource for Controller {
    fn setup(&self) -> &Setup {
        &self.shared.setups[self.position].setup
    }

    fn capabilities(&self) -> Capabilities {
        Capabilities { force: true, mock: true, restart: true, repeatable: true }
    }

    fn clock(&self) -> Clock {
        self.shared.setups[self.position].schedule.clock(&self.state.memory)
    }

    fn task_statistics(&self) -> Vec<TaskStatistics> {
        let statistics = self.state.stopwatches.iter().enumerate().map(|(task, stopwatch)| TaskStatistics {
            timing: stopwatch.timing(),
            ..Schedule::statistics(self.setup().tasks(), task, &self.state.memory)
        });
        statistics.collect()
    }

    fn read(&mut self, variable: &Variable) -> Result<Value, SourceError> {
        variable.read(&self.state.memory).ok_or_else(|| {
            variable
                .check_readable()
                .map_or_else(|error| SourceError::Failed(error.message().into()), |()| unbound(variable))
        })
    }

    fn evaluate(&mut self, expression: &Expression) -> Result<Value, SourceError> {
        self.evaluate_for(expression, None)
    }

    fn remembered(&mut self) -> Option<&mut crate::RememberedValues> {
        Some(&mut self.state.probes.remembered)
    }

    fn write(&mut self, variable: &Variable, value: &Value) -> Result<(), SourceError> {
        let (cells, _) = self.put(variable, value)?;
        self.state.probes.restore_forces(&mut self.state.memory, &cells.range);
        Ok(())
    }

    fn force(&mut self, variable: &Variable, value: &Value) -> Result<(), SourceError> {
        if variable.is_temporary() {
            return Err(SourceError::Failed(format!(
                "`{}` exists only during one call, so it cannot be forced",
                variable.name()
            )));
        }
        let (cells, bytes) = self.put(variable, value)?;
        self.state.probes.force(cells, bytes);
        self.state.probes.forced.retain(|known| !known.is_same(variable));
        self.state.probes.forced.push(variable.clone());
        Ok(())
    }

    fn release(&mut self, variable: &Variable) -> Result<(), SourceError> {
        let cells = self.cells(variable)?;
        self.state.probes.release(&cells);
        let forced = std::mem::take(&mut self.state.probes.forced);
        self.state.probes.forced = forced.into_iter().filter(|known| self.is_forced(known)).collect();
        Ok(())
    }

    fn mock(&mut self, instance: &Variable) -> Result<(), SourceError> {
        let (code, offset) = self.call_of(instance)?;
        self.state.probes.mock(code, offset, instance);
        self.back_off.start_over();
        Ok(())
    }

    fn unmock(&mut self, instance: &Variable) -> Result<(), SourceError> {
        let (code, offset) = self.call_of(instance)?;
        self.state.probes.unmock(code, offset);
        self.back_off.start_over();
        Ok(())
    }

    fn count_calls(&mut self, expression: &Expression) -> Result<(), SourceError> {
        for function in expression.counted_functions() {
            if self.clock().cycle > 0 && !self.state.probes.calls.is_counted(function) {
                return Err(SourceError::Failed("calls can be counted only from the first scan on".into()));
            }
            self.state.probes.calls.start(function);
        }
        Ok(())
    }

    fn restart(&mut self, restart: &Restart) -> Result<(), SourceError> {
        let Scheduled { setup, schedule } = &self.shared.setups[self.position];
        let InitialState { memory: fresh, fault } = self.shared.initial(self.position);
        let state = &mut self.state;
        let range = setup.power_cycle(restart, &mut state.memory, &fresh);
        state.probes.restore_forces(&mut state.memory, &range);
        // A fault has stopped every controller in the middle of an instant.
        let is_broken_off =
            std::mem::replace(&mut state.fault, fault).is_some() | self.points.take().is_some();
        state.instants += u64::from(is_broken_off);
        self.current = None;
        // A task whose frame lies in the memory that was reset belongs to a controller that has restarted.
        for (position, task) in setup.image().tasks.iter().enumerate() {
            if is_broken_off || range.contains(&(task.entry.frame as usize)) {
                self.scans[position] = None;
                Schedule::abandon(&mut state.memory, position);
            }
        }
        schedule.note_restart(&mut state.memory);
        Ok(())
    }

    fn step(&mut self, until: i64) -> Result<bool, SourceError> {
        Ok(self.proceed(until, None)? != Progress::Waiting)
    }

    fn step_scan(&mut self, until: i64) -> Result<bool, SourceError> {
        Ok(self.proceed_to(StopAfter::Scan, until, None)? != Progress::Waiting)
    }

    fn ended_scan(&self) -> Option<usize> {
        // A restart or a restored snapshot closes the instant.
        self.ended_scan.filter(|_| self.points.is_some())
    }

    fn advance(&mut self, until: i64) -> Result<(), SourceError> {
        self.advance_skipping(until)
    }

    fn may_skip(&self) -> bool {
        self.is_look_due()
    }

    fn skip_idle(&mut self, until: i64, watched: &[Watched<'_>]) {
        self.skip(until, watched);
    }

    fn fork(&self) -> Option<Box<dyn DataSource>> {
        Some(Box::new(self.copy()?))
    }

    fn standstill(&self) -> Option<Standstill<'_>> {
        let memory = &self.state.memory;
        Some(Standstill {
            setup: self.setup(),
            memory,
            next_scan: self.clock().next_scan,
            fault: self.state.fault.as_deref(),
            is_in_scan: self.state.fault.is_none() && self.scans.iter().any(Option::is_some),
            is_armed: (0..self.scans.len()).map(|task| Schedule::is_armed(task, memory)).collect(),
            probes: &self.state.probes,
        })
    }

    fn follow(&mut self, variable: &Variable) {
        if let Ok(cells) = self.cells(variable) {
            self.state.probes.follow(cells);
        }
    }

    fn last_write(&self, variable: &Variable) -> Option<(Frame, i64)> {
        let (location, time) = self.state.probes.last_write(&self.cells(variable).ok()?)?;
        let variant = if location.is_stepped { Variant::Stepped } else { Variant::Probed };
        Some((describe::frame(self.shared.executable(variant).ok()?, self.setup(), location), time))
    }
}
