//! Moves variables evenly from one value to another, as RAMP asks.
//!
//! The value of a ramp depends only on the time. The runner writes it before each scan, and at the end of each wait.

use std::sync::Arc;

use scanrig_lang::{Span, Value, Variable};
use scanrig_vm::SourceError;

use super::Runner;
use crate::plan::{Action, Operand, Step, as_real, comparable};
use crate::{EventKind, codes};

/// A RAMP that has not yet reached its goal.
#[derive(Clone)]
pub(super) struct Ramp {
    pub span: Span,
    /// The number of DURING blocks around the line that started the ramp.
    pub depth: usize,
    pub variable: Arc<Variable>,
    from: Value,
    goal: Value,
    /// When the ramp starts, and how long it takes, in nanoseconds.
    start: i64,
    length: i64,
}

impl Ramp {
    fn is_over(&self, time: i64) -> bool {
        time - self.start >= self.length
    }

    /// The value at `time`, which is the nearest one that the variable's type has.
    fn value_at(&self, time: i64) -> Value {
        let (passed, length) = (i128::from((time - self.start).max(0)), i128::from(self.length));
        let exact = match (&self.from, &self.goal) {
            _ if self.is_over(time) => return self.goal.clone(),
            (Value::Integer(from), Value::Integer(goal)) => {
                // The distance has at most 64 bits, and the time 63, so their product fits.
                let moved = ((goal - from).abs() * passed + length / 2) / length;
                Value::Integer(from + (goal - from).signum() * moved)
            }
            (from, goal) => {
                let (from, goal, share) = (as_real(from), as_real(goal), passed as f64 / length as f64);
                // The distance between two very large values may not be finite, but its half is.
                let half = (goal / 2.0 - from / 2.0) * share;
                Value::Real((from + (half + half)).clamp(from.min(goal), from.max(goal)))
            }
        };
        let ty = comparable(self.variable.ty());
        exact.encode(&ty).and_then(|bytes| Value::decode(&bytes, &ty)).unwrap_or(exact)
    }
}

impl Runner<'_> {
    /// Starts to move `variable` from its present value to `goal`, in `length` nanoseconds.
    pub(super) fn start_ramp(
        &mut self,
        variable: &Arc<Variable>,
        goal: &Operand,
        length: i64,
    ) -> Result<(), SourceError> {
        let (from, goal) = (self.source.read(variable)?, self.value_of(goal)?);
        let (name, ty) = (variable.name(), variable.ty());
        let [first, last] = [&from, &goal].map(|value| value.to_literal(ty));
        if !as_real(&from).is_finite() || !as_real(&goal).is_finite() {
            return Err(SourceError::Failed(format!("`{name}` cannot move evenly from {first} to {last}")));
        } else if goal.encode(ty).is_none() {
            return Err(SourceError::Failed(format!("{last} does not fit `{name}`, which is {ty}")));
        }
        self.end_ramps_of(variable);
        self.note_context(variable);
        self.log_message(&format!(
            "ramp {name} from {first} to {last} over {}",
            crate::Duration::Time(length)
        ));
        let (span, depth, start) = (self.origin, self.background.depth, self.time());
        self.background.ramps.push(Ramp {
            span,
            depth,
            variable: variable.clone(),
            from,
            goal,
            start,
            length,
        });
        if length == 0 { self.move_ramps(start) } else { Ok(()) }
    }

    /// Ends the ramp of `variable`, if it has one. The test's latest write to a variable always wins.
    pub(super) fn end_ramps_of(&mut self, variable: &Variable) {
        let before = self.background.ramps.len();
        self.background
            .ramps
            .retain(|ramp| !ramp.variable.covers(variable) && !variable.covers(&ramp.variable));
        self.background.has_changed |= self.background.ramps.len() < before;
    }

    /// Ends the ramp of each variable that `steps` write.
    pub(super) fn end_ramps_written_by(&mut self, steps: &[Step]) {
        for step in steps {
            match &step.action {
                Action::Write(variable, _) | Action::Force(variable, _) => self.end_ramps_of(variable),
                Action::WriteWhole { parts, .. } => {
                    parts.iter().for_each(|(part, _)| self.end_ramps_of(part))
                }
                Action::Repeat(_, body) => self.end_ramps_written_by(body),
                _ => {}
            }
        }
    }

    /// Gives each ramp's variable the value that it has at `time`. Only the last value of a ramp is logged.
    pub(super) fn move_ramps(&mut self, time: i64) -> Result<(), SourceError> {
        let origin = self.origin;
        for position in 0..self.background.ramps.len() {
            let ramp = self.background.ramps[position].clone();
            self.origin = ramp.span;
            self.write_ramp(&ramp, time)?;
        }
        let before = self.background.ramps.len();
        self.background.ramps.retain(|ramp| !ramp.is_over(time));
        self.background.has_changed |= self.background.ramps.len() < before;
        self.origin = origin;
        Ok(())
    }

    fn write_ramp(&mut self, ramp: &Ramp, time: i64) -> Result<(), SourceError> {
        let (variable, value) = (&ramp.variable, ramp.value_at(time));
        // A debugger records each write, so one that changes nothing is left out. On a device, the read would cost more.
        let is_simulated = self.source.capabilities().repeatable;
        if !is_simulated || !self.source.read(variable)?.is_identical(&value) {
            self.source.announce(self.origins.place(ramp.span));
            self.source.write(variable, &value)?;
            self.sample(Some(ramp.span));
            if is_simulated && !ramp.is_over(time) && !self.source.read(variable)?.is_identical(&value) {
                let message = format!("`{}` is forced, so this RAMP did not move it", variable.name());
                self.warn_once(codes::RAMP_OF_FORCED_VARIABLE.warning(ramp.span, message));
            }
        }
        if ramp.is_over(time) {
            self.log_value(ramp.start.saturating_add(ramp.length), EventKind::Write, variable, Some(&value));
        }
        Ok(())
    }
}
