//! Generates tests as tables, by a search for coverage or as a tour of a state machine; and stand-ins for missing names.

mod cover;
mod stand_ins;
mod tour;

use std::path::PathBuf;

use scanrig_cptest::generate::{Choice, Subject, is_generated};
use scanrig_lang::Program;

pub use self::cover::{CoverOptions, CoverResult, generate_cover};
pub use self::stand_ins::{StandInsResult, generate_stand_ins};
pub use self::tour::{TourOptions, TourResult, generate_tour};
use crate::message::{Unplaced, describe};
use crate::output::{CsvEncoding, Output};
use crate::{Error, Project, codes, decode};

/// What a generated table tests, and where it is written.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TableOptions {
    /// The file for the table. The path `-` stands for standard output.
    pub path: PathBuf,
    /// The POU to test alone. The default is the whole controller.
    pub unit: Option<String>,
    /// If there are any: the only variables that the table writes.
    pub inputs: Vec<String>,
    /// If there are any: the only variables that the table checks.
    pub outputs: Vec<String>,
    /// Whether the table and the other CSV files of the command start with a byte-order mark.
    pub csv_encoding: CsvEncoding,
}

impl TableOptions {
    /// The options for a table at `path` that tests the whole controller.
    pub fn new(path: PathBuf) -> TableOptions {
        TableOptions {
            path,
            unit: None,
            inputs: Vec::new(),
            outputs: Vec::new(),
            csv_encoding: CsvEncoding::Plain,
        }
    }

    fn choice(&self) -> Choice {
        let mut choice = Choice::default();
        choice.unit = self.unit.clone();
        choice.inputs = self.inputs.clone();
        choice.outputs = self.outputs.clone();
        choice
    }

    /// Starts the table's file. It may replace a table that was generated before, but no other file of the project.
    fn create(&self, project: &Project) -> Result<Output, Error> {
        let file_system = &**project.file_system();
        // Tables count as tests only in this folder, which a project without tests does not have yet.
        if let Some(folder) =
            self.path.parent().filter(|folder| folder.ends_with("tests") && !file_system.exists(folder))
        {
            let above = file_system.kind(crate::file_system::folder_of(folder));
            above.and_then(|_| file_system.create_folders(folder)).map_err(|cause| {
                codes::UNWRITABLE_FILE.unplaced_error(format!(
                    "cannot make {}: {}",
                    folder.display(),
                    describe(&cause)
                ))
            })?;
        }
        if file_system.is_file(&self.path)
            && decode::read(file_system, &self.path).is_ok_and(|old| is_generated(&old))
        {
            return Ok(Output::create(file_system, &self.path, &[])?.for_csv(self.csv_encoding));
        }
        Ok(project.create_output(&self.path)?.for_csv(self.csv_encoding))
    }
}

/// The unit, inputs and outputs that `choice` names in `program`.
fn subject(project: &Project, program: &Program, choice: &Choice) -> Result<Subject, Error> {
    Subject::new(program, choice, project.watchdog()).map_err(|errors| project.refuse(errors))
}
