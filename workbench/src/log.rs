//! The log of a run: one CSV row for each thing that happened.

use std::io::Write;

use scanrig_cptest::{Event, EventKind, LOG_HEADER};
use scanrig_lang::{Setup, Sources};
use scanrig_vm::{DataSource, Fault};

use crate::Error;
use crate::message::write_failed;
use crate::output::Output;

/// A log file that is being written.
pub struct Log {
    output: Output,
    /// The number of overruns of all tasks that the log has rows for.
    all_overruns: u64,
    /// The same number for each task.
    task_overruns: Vec<u64>,
}

impl Log {
    /// Writes the header.
    pub fn start(output: Output) -> Result<Log, Error> {
        let mut log = Log { output, all_overruns: 0, task_overruns: Vec::new() };
        log.write(LOG_HEADER).map(|()| log)
    }

    /// Adds whole rows, and flushes them so that a reader sees them at once.
    pub fn write(&mut self, rows: &str) -> Result<(), Error> {
        let written = self.output.write_all(rows.as_bytes()).and_then(|()| self.output.flush());
        written.map_err(|cause| write_failed(self.output.name(), &cause))
    }

    /// Adds the overruns of the instant that has just run. The value of a row is the task's number of overruns so far.
    pub fn overruns(&mut self, source: &dyn DataSource) -> Result<(), Error> {
        if std::mem::replace(&mut self.all_overruns, source.clock().overruns) == source.clock().overruns {
            return Ok(());
        }
        self.task_overruns.resize(source.setup().tasks().len(), 0);
        for (position, task) in source.task_statistics().into_iter().enumerate() {
            if std::mem::replace(&mut self.task_overruns[position], task.overruns) < task.overruns {
                let time = task.last_overrun.unwrap_or(0);
                let value = task.overruns.to_string();
                self.write(&Event::new(source.setup(), time, EventKind::Overrun, &task.name, value).row(""))?;
            }
        }
        Ok(())
    }

    /// Adds a row for a fault.
    pub fn fault(&mut self, fault: &Fault, setup: &Setup, sources: &Sources) -> Result<(), Error> {
        self.write(&Event::of_fault(fault, setup, Some(sources)).row(""))
    }

    /// Completes the log, and gives the file its name.
    pub fn commit(self) -> Result<(), Error> {
        self.output.commit()
    }
}
