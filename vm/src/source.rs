//! The one interface through which tests and tools reach a controller, simulated or real.

use std::fmt;

use scanrig_lang::{Restart, Setup, Span, Value, Variable};

use crate::{Expression, Fault, Frame, Timing, Watched};

/// Why a data source did not do what was asked.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum SourceError {
    /// The program has stopped, or an expression could not be computed.
    Fault(Box<Fault>),
    /// A debugger has stopped it before the time was up.
    Paused,
    /// A device did not answer, or refused a request. The words name both.
    Device(String),
    /// Any other reason, in words.
    Failed(String),
}

impl fmt::Display for SourceError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            SourceError::Fault(fault) => fault.cause.fmt(f),
            SourceError::Paused => f.write_str("the debugger stopped the controller"),
            SourceError::Device(reason) | SourceError::Failed(reason) => f.write_str(reason),
        }
    }
}

impl std::error::Error for SourceError {}

/// What a data source can do beyond reading and writing. The default is none of it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Capabilities {
    /// It can hold a variable at a value.
    pub force: bool,
    /// It can keep an instance from running.
    pub mock: bool,
    /// It can be switched off and on.
    pub restart: bool,
    /// Its time is virtual: the same requests always give the same answers.
    pub repeatable: bool,
}

/// Where a controller is in time. Times are nanoseconds since its start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Clock {
    /// Every scan that starts before this time has run.
    pub now: i64,
    /// The cycles begun so far.
    pub cycle: u64,
    /// When the latest scan started.
    pub scan_start: i64,
    /// When the next scan may start.
    pub next_scan: i64,
    /// When a task is next released. Until then, only those that are under way or waiting can run.
    pub next_release: i64,
    /// The length of a cycle: the period of the fastest task.
    pub period: i64,
    /// The overruns of all tasks so far.
    pub overruns: u64,
}

impl Clock {
    /// The time at which `cycles` more cycles have run.
    pub fn after_cycles(&self, cycles: u64) -> i64 {
        let end = i64::try_from(self.cycle.saturating_add(cycles)).unwrap_or(i64::MAX);
        end.saturating_mul(self.period).max(self.now)
    }
}

/// What one task has done so far.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TaskStatistics {
    /// The task's name.
    pub name: String,
    /// The scans that it has begun.
    pub scans: u64,
    /// The scans that had not ended at its next release.
    pub overruns: u64,
    /// The releases that were skipped because of those.
    pub skipped: u64,
    /// When the last overrun began.
    pub last_overrun: Option<i64>,
    /// How long its scans took, once one that takes time has ended.
    pub timing: Option<Timing>,
}

/// A controller, as seen from outside. Writes take effect between scans.
pub trait DataSource {
    /// Lists its variables and finds them by name.
    fn setup(&self) -> &Setup;

    /// What it can do beyond reading and writing.
    fn capabilities(&self) -> Capabilities;

    /// Where it is in time.
    fn clock(&self) -> Clock;

    /// One entry for each task.
    fn task_statistics(&self) -> Vec<TaskStatistics>;

    /// The value of a variable. It stays readable after a fault.
    fn read(&mut self, variable: &Variable) -> Result<Value, SourceError>;

    /// The value of an expression.
    fn evaluate(&mut self, expression: &Expression) -> Result<Value, SourceError>;

    /// Writes once. The program may overwrite the value, and a forced variable keeps its own.
    fn write(&mut self, variable: &Variable, value: &Value) -> Result<(), SourceError>;

    /// Holds a value: the program reads it everywhere, even just after writing the variable.
    fn force(&mut self, variable: &Variable, value: &Value) -> Result<(), SourceError>;

    /// Ends a force. The value stays until something writes the variable.
    fn release(&mut self, variable: &Variable) -> Result<(), SourceError>;

    /// Keeps the body of an instance from running, from now on.
    fn mock(&mut self, instance: &Variable) -> Result<(), SourceError>;

    /// Runs the scans of the next instant that has any, if it lies before `until`, and tells whether it did.
    /// The clock then stands at the instant after that, or at `until` if that is sooner.
    fn step(&mut self, until: i64) -> Result<bool, SourceError>;

    /// Like [`DataSource::step`], but it also stops between two scans of one controller within the instant.
    /// [`DataSource::ended_scan`] tells whether it did. The caller may then read, and goes on with another step.
    fn step_scan(&mut self, until: i64) -> Result<bool, SourceError> {
        self.step(until)
    }

    /// If the source stands between two scans of one instant: the position of the task whose scan has just ended.
    fn ended_scan(&self) -> Option<usize> {
        None
    }

    /// Runs every scan that starts before `until`.
    fn advance(&mut self, until: i64) -> Result<(), SourceError> {
        while self.step(until)? {}
        Ok(())
    }

    /// Whether [`DataSource::skip_idle`] is worth a call now.
    fn may_skip(&self) -> bool {
        false
    }

    /// For a caller that goes [step](DataSource::step) by step: passes over scans that would leave all that is `watched`
    /// as it is now. The result is as if they had run. If any are skipped, some scans before `until` remain.
    fn skip_idle(&mut self, _until: i64, _watched: &[Watched<'_>]) {}

    /// Switches a controller off and on. Time, forces and mocks go on.
    fn restart(&mut self, _restart: &Restart) -> Result<(), SourceError> {
        Err(SourceError::Failed("this controller cannot be restarted".into()))
    }

    /// Is told before the end of a wait is worked out from its clock. A source on the wall clock sends what has been
    /// written, and catches up. If the wait `counts_cycles`, it also lets the writes reach a scan.
    fn begin_wait(&mut self, _counts_cycles: bool) -> Result<(), SourceError> {
        Ok(())
    }

    /// A copy that goes on by itself, if the source can make one.
    fn fork(&self) -> Option<Box<dyn DataSource>> {
        None
    }

    /// Tells which instruction the writes that follow come from.
    fn announce(&mut self, _instruction: Span) {}

    /// Starts to note which statement writes a variable, if the source can tell.
    fn follow(&mut self, _variable: &Variable) {}

    /// The statement that last wrote a followed variable, changing it or not, and the time of that scan.
    fn last_write(&self, _variable: &Variable) -> Option<(Frame, i64)> {
        None
    }
}
