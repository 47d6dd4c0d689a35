//! The one interface through which tests and tools reach a controller, simulated or real.

use scanrig_lang::{Restart, Setup, Span, Value, Variable};

use crate::{Clock, Expression, Frame, SourceError, Standstill, TaskStatistics, Watched};

/// What a data source can do beyond reading and writing. The default is none of it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Capabilities {
    /// Whether the source can hold a variable at a value.
    pub force: bool,
    /// Whether the source can keep an instance from running.
    pub mock: bool,
    /// Whether the source can be switched off and on.
    pub restart: bool,
    /// Whether the source's time is virtual, so that the same requests always give the same answers.
    pub repeatable: bool,
}

/// A controller, as seen from outside. Writes take effect between scans. Each time, such as `until`, is in nanoseconds
/// since the controller's start.
pub trait DataSource {
    /// The setup, which lists the variables and finds them by name.
    fn setup(&self) -> &Setup;

    /// What the source can do beyond reading and writing.
    fn capabilities(&self) -> Capabilities;

    /// Where the controller is in time.
    fn clock(&self) -> Clock;

    /// The counters and times of each task.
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

    /// Lets the body of a mocked instance run again.
    fn unmock(&mut self, _instance: &Variable) -> Result<(), SourceError> {
        Err(SourceError::Failed("this controller cannot end a mock".into()))
    }

    /// The values that a test has remembered for its expressions, if the source can keep such values.
    #[doc(hidden)]
    fn remembered(&mut self) -> Option<&mut crate::RememberedValues> {
        None
    }

    /// Makes the source count the calls that `expression` reads with `CALLS`. Call it before the first scan.
    fn count_calls(&mut self, expression: &Expression) -> Result<(), SourceError> {
        match expression.counts_calls() {
            true => Err(SourceError::Failed("this controller does not count its calls".into())),
            false => Ok(()),
        }
    }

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

    /// Passes over scans that would leave all that is `watched` as it is now. It is for a caller that goes
    /// [step](DataSource::step) by step. The result is as if the scans had run. If any are skipped, some scans before
    /// `until` remain.
    fn skip_idle(&mut self, _until: i64, _watched: &[Watched<'_>]) {}

    /// Switches a controller off and on. Time, forces and mocks go on.
    fn restart(&mut self, _restart: &Restart) -> Result<(), SourceError> {
        Err(SourceError::Failed("this controller cannot be restarted".into()))
    }

    /// Prepares a wait. Call it before working out the end of the wait from the clock. A source on the wall clock then
    /// sends what has been written, and catches up. If the wait `counts_cycles`, the source also lets the writes reach
    /// a scan.
    fn begin_wait(&mut self, _counts_cycles: bool) -> Result<(), SourceError> {
        Ok(())
    }

    /// A copy that goes on by itself, if the source can make one.
    fn fork(&self) -> Option<Box<dyn DataSource>> {
        None
    }

    /// All that decides the next scan, if the source is a simulator.
    #[doc(hidden)]
    fn standstill(&self) -> Option<Standstill<'_>> {
        None
    }

    /// Tells the source which instruction of a test the following writes come from.
    fn announce(&mut self, _instruction: Span) {}

    /// Starts to note which statement writes a variable, if the source can tell.
    fn follow(&mut self, _variable: &Variable) {}

    /// The statement that last wrote a followed variable, changing it or not, and the time of that scan.
    fn last_write(&self, _variable: &Variable) -> Option<(Frame, i64)> {
        None
    }
}
