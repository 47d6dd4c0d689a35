//! The rows of an input file, which the debugger writes at their times.
//!
//! The rows are not recorded as edits. They belong to the run as the program does, so they are written again after
//! going back, after a new write in the past, and after a restart.

use std::sync::Arc;

use scanrig_lang::{Value, Variable};

use super::history::History;
use super::{Debugger, Writer};
use crate::DataSource;

/// The values of an input file.
#[derive(Debug, Default)]
pub struct InputValues {
    /// The variable of each column that has one.
    pub variables: Vec<Variable>,
    /// The cells that are not empty, in the order of their times.
    pub cells: Vec<InputCell>,
}

/// One value of an input file.
#[derive(Debug)]
pub struct InputCell {
    /// The value is written before the first scan at or after this time, in nanoseconds.
    pub time: i64,
    /// The line of the file, counted from 1.
    pub line: u32,
    /// The position of the variable in [`InputValues::variables`].
    pub column: u32,
    /// The value.
    pub value: Value,
}

impl Debugger {
    /// Writes the values of `input` at their times from now on. The history starts again here. If the debugger has
    /// already run, it leaves out the values that were due until now.
    #[doc(hidden)]
    pub fn feed(&mut self, input: Arc<InputValues>) {
        let clock = self.clock();
        let first = input.cells.partition_point(|cell| clock.cycle > 0 && cell.time <= clock.now);
        self.history = History::new(self.history_limit, &mut self.controller, first);
        self.input = input;
        self.write_due_input();
    }

    /// The values of the input that have been written so far, each with its time.
    #[doc(hidden)]
    pub fn written_input(&self) -> impl Iterator<Item = (i64, &Variable, &Value)> {
        let written = self.input.cells[..self.history.next_input].iter();
        written.map(|cell| (cell.time, &self.input.variables[cell.column as usize], &cell.value))
    }

    /// The time of the next value of the input, if one is left.
    pub(super) fn next_input_time(&self) -> Option<i64> {
        self.input.cells.get(self.history.next_input).map(|cell| cell.time)
    }

    /// Writes the values that the next instant is to see. In the middle of an instant, it does nothing.
    pub(super) fn write_due_input(&mut self) {
        while let Some(cell) = self.input.cells.get(self.history.next_input)
            && !self.is_in_scan()
            && cell.time <= self.clock().next_scan
        {
            self.history.next_input += 1;
            let variable = &self.input.variables[cell.column as usize];
            if let Err(cause) = self.controller.write(variable, &cell.value) {
                self.failed_input.get_or_insert((cell.line, cause));
            }
            self.collect_changes(Some(Writer::Input { line: cell.line }));
            self.rewatch();
        }
    }

    /// The line and the cause of the first value of the input that could not be written, since this was last asked.
    #[doc(hidden)]
    pub fn take_failed_input(&mut self) -> Option<(u32, crate::SourceError)> {
        self.failed_input.take()
    }
}
