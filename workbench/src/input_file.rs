//! Reads the input file of the debugger and the monitor.
//!
//! `run` streams its input. The debugger can go back to any row, so it keeps all values in memory.

use std::path::Path;
use std::sync::Arc;

use scanrig_cptest::Stimulus;
use scanrig_lang::{Diagnostic, cycle_of};
use scanrig_vm::debugger::{InputCell, InputValues};

use crate::debug::codes;
use crate::message::{Unplaced, shown};
use crate::{Error, Project, Workspace, decode};

/// The most values in the file. Each takes about 50 bytes.
const MOST_VALUES: usize = 5_000_000;

impl Project {
    /// Reads a CSV file or a workbook of values to write, and when, as `scanrig run --input` takes it. Each session on
    /// `workspace` then writes those values at their times, also after going back and after a restart.
    pub fn add_input(&mut self, workspace: &mut Workspace, path: &Path) -> Result<(), Error> {
        let values = self.read_input(workspace, path).map_err(|errors| self.refuse(errors))?;
        workspace.input = Some((shown(path), Arc::new(values)));
        Ok(())
    }

    fn read_input(&mut self, workspace: &Workspace, path: &Path) -> Result<InputValues, Vec<Diagnostic>> {
        let setup = workspace.program.controller();
        let rows = decode::open_rows(&**self.file_system(), path).map_err(|error| vec![error])?;
        let name = shown(path);
        let mut stimulus =
            Stimulus::for_setup(&name, rows, setup, cycle_of(setup.tasks()), &mut self.sources)?;
        let mut cells = Vec::new();
        while let Some(time) = stimulus.next_time() {
            let (line, values) = stimulus.next_values();
            let line = u32::try_from(line).unwrap_or(u32::MAX);
            cells.extend(values.map(|(column, value)| InputCell {
                time,
                line,
                column: column as u32,
                value: value.clone(),
            }));
            if cells.len() > MOST_VALUES {
                let message =
                    format!("{name} has more than {MOST_VALUES} values, which is the debugger's limit");
                let error = codes::INPUT_TOO_LARGE.unplaced_error(message);
                return Err(vec![error.with_hint("leave a cell empty where its value stays the same")]);
            }
            stimulus.skip(&mut self.sources).map_err(|error| vec![error])?;
        }
        Ok(InputValues { variables: stimulus.variables().cloned().collect(), cells })
    }
}
