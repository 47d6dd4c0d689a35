//! A project: its files, its settings, and how it is compiled.

mod assignment;
mod event_classes;
mod files;
mod listed_paths;
mod load;
mod missing;
mod near_misses;
mod no_plant;
pub(crate) mod openplc;
mod pictures;
mod reserved;
mod role;
mod screens;
mod scripts;
mod settings;
mod single_file;
mod system;
mod test_files;
mod test_folder;
pub(crate) mod twincat;
mod workspace;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use scanrig_lang::{Code, Diagnostic, FileId, Mutator, Options, Program, Setup, Sources, Span};
use sha2::{Digest, Sha256};

pub(crate) use self::assignment::{Assignment, Supplied};
use self::files::Files;
pub use self::load::LoadOptions;
use self::settings::Settings;
pub use self::workspace::Loaded;
pub(crate) use self::workspace::has_in_name;
use crate::devices::{DeclaredDevices, Device, Remote};
use crate::file_system::FileSystem;
use crate::message::{Unplaced, counted, shown};
use crate::output::Output;
use crate::{Error, Listener, Notice, codes};

/// A command that is not about finding mistakes shows at most this many warnings. Of more, it gives only the number.
const MOST_WARNINGS: usize = 10;

/// Whether warnings stop the work.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strictness {
    /// Warnings are only reported.
    #[default]
    Lenient,
    /// A warning about a source or a test is an error, and a warning from a running test fails that test.
    Strict,
}

/// A project whose settings and sources have been read. It shares no state with other projects.
pub struct Project {
    /// The name of the project's folder or file.
    pub name: String,
    /// All texts that have been read, which the places of diagnostics point into.
    pub sources: Sources,
    /// The options for the compiler. Loading sets those that follow from the project's files.
    pub options: Options,
    file_system: Arc<dyn FileSystem>,
    /// The project's folder or first source file, as the user wrote it.
    path: PathBuf,
    load: LoadOptions,
    settings: Settings,
    files: Files,
    /// Every source that is compiled.
    texts: Vec<FileId>,
    /// The sources that all controllers share.
    shared: Vec<FileId>,
    /// The devices that take the place of the simulator.
    devices: Vec<Device>,
    /// The warnings and notes from reading the settings.
    remarks: Vec<Diagnostic>,
    /// The names of the blocks that do nothing here, in the program that was compiled last.
    stand_ins: Vec<String>,
    /// The path of each file of tests that has been read.
    test_paths: HashMap<FileId, PathBuf>,
}

impl Project {
    /// The file system that the project was read from, and that its outputs go to.
    pub fn file_system(&self) -> &Arc<dyn FileSystem> {
        &self.file_system
    }

    /// The project's folder or source file, as it was given.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The options that the project was loaded with.
    pub fn load_options(&self) -> &LoadOptions {
        &self.load
    }

    /// The most statements that one scan may execute before the watchdog stops it.
    pub fn watchdog(&self) -> u64 {
        self.settings.watchdog
    }

    /// The watchdog for a run of `setup` in which `RUN()` calls its TcUnit suites, if it has any.
    pub(crate) fn watchdog_of(&self, setup: &Setup) -> u64 {
        if setup.declared_suites().is_empty() { self.settings.watchdog } else { self.settings.suite_watchdog }
    }

    /// The codes of the warnings that `project.ron` silences.
    pub fn allowed(&self) -> &[Code] {
        &self.settings.allowed
    }

    /// The devices that take the place of the simulator. There are none if the program is simulated.
    pub fn devices(&self) -> &[Device] {
        &self.devices
    }

    pub(crate) fn declared_devices(&self) -> &DeclaredDevices {
        &self.settings.devices
    }

    /// The path of every file of the project. No output may replace one of them.
    pub fn inputs(&self) -> Vec<PathBuf> {
        [self.files.all(), self.included_files()].concat()
    }

    /// The number of source files that are compiled.
    pub fn source_count(&self) -> usize {
        self.texts.len()
    }

    /// Compiles the sources. The result has the program unless that has errors, and all problems that are not silenced.
    pub fn diagnose(&mut self) -> (Option<Program>, Vec<Diagnostic>) {
        let mut compilation = scanrig_lang::compile(&mut self.sources, &self.shared, &self.options);
        // The program cannot run anyway, so its deferred errors are shown too. But in a vendor's project, the code
        // that is never called may have hundreds.
        if compilation.program.is_none()
            && !self.options.rules.skips_unused_code
            && std::mem::take(&mut self.options.defers_errors)
        {
            compilation = scanrig_lang::compile(&mut self.sources, &self.shared, &self.options);
        }
        let notes = self.files.nested.iter().map(|folder| {
            codes::NESTED_PROJECT
                .unplaced_note(format!("{} is left out: it is a project of its own", shown(folder)))
        });
        // A missing file is like an error in code that may never run.
        let remarks = self.remarks.iter().cloned().map(|remark| match remark.code() {
            codes::LISTED_FILE_MISSING if !self.options.defers_errors => remark.into_error(),
            _ => remark,
        });
        let mut diagnostics: Vec<Diagnostic> = notes.chain(remarks).collect();
        diagnostics.extend(openplc::leftover_note(&self.files.leftovers));
        let stand_ins =
            compilation.diagnostics.iter().filter(|note| note.code() == scanrig_lang::codes::STAND_IN);
        self.stand_ins = stand_ins.filter_map(Diagnostic::subject).map(String::from).collect();
        diagnostics.extend(near_misses::of_sources(&*self.file_system, &self.files));
        diagnostics.extend(compilation.diagnostics);
        if let Some(setup) = compilation.program.as_ref().map(Program::controller) {
            if self.leaves_out_plant() {
                self.hide_missing_variables(setup);
            }
            for (panel, mimic) in &self.settings.panels {
                diagnostics.extend(panel.check(setup).into_iter().chain(mimic.check(setup)));
            }
            diagnostics.extend(self.settings.watch_lists.iter().flat_map(|list| list.check(setup)));
        }
        (compilation.program, self.without_silenced(diagnostics))
    }

    /// Compiles a program that is to run. An error refuses it; in a strict project, so does a warning.
    ///
    /// An error in the body of a POU is deferred: it counts only where that code runs, so the tests of other code
    /// still work. [`Project::check_can_run`] refuses those errors that a task reaches.
    pub fn compile(&mut self, listener: Listener<'_>) -> Result<Program, Error> {
        let most_warnings = if self.options.reports_mistakes { usize::MAX } else { MOST_WARNINGS };
        self.compile_showing(most_warnings, listener)
    }

    /// Like [`Project::compile`], and also looks for mistakes in the logic. Of many warnings, it gives only the number.
    pub(crate) fn compile_for_run(&mut self, listener: Listener<'_>) -> Result<Program, Error> {
        self.options.reports_mistakes = true;
        self.compile_showing(MOST_WARNINGS, listener)
    }

    fn compile_showing(&mut self, most_warnings: usize, listener: Listener<'_>) -> Result<Program, Error> {
        self.check_can_simulate()?;
        let (program, mut diagnostics) = self.diagnose();
        let warnings = diagnostics.iter().filter(|problem| problem.is_warning()).count();
        if warnings > most_warnings && self.load.strictness == Strictness::Lenient {
            diagnostics.retain(|problem| !problem.is_warning());
            let message = format!("the sources have {warnings} warnings; `scanrig check` lists them");
            diagnostics.push(codes::WARNINGS_NOT_SHOWN.unplaced_note(message));
        }
        if program.as_ref().is_some_and(|program| program.flaws().len() > program.controller().flaws().len())
        {
            let message = "some code has errors or needs a missing library, which matters only where it runs; `scanrig check` lists it";
            diagnostics.push(codes::ERRORS_IN_UNUSED_CODE.unplaced_note(message));
        }
        let diagnostics = self.judged(diagnostics);
        match program {
            Some(program) if !diagnostics.iter().any(Diagnostic::is_error) => {
                listener(Notice::Checked { warnings: &diagnostics, sources: &self.sources });
                Ok(program)
            }
            _ => Err(self.refuse(diagnostics)),
        }
    }

    /// Lists and builds the mutants of the program, which must have compiled.
    pub fn mutator(&mut self) -> Result<Mutator, Error> {
        Mutator::new(&mut self.sources, &self.shared, &self.options)
            .ok_or_else(|| codes::NO_MUTANTS.unplaced_error("the sources cannot be read again").into())
    }

    /// `diagnostics` without the warnings and notes that `project.ron` allows. Errors always stay.
    pub fn without_silenced(&self, mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
        diagnostics.retain(|problem| problem.is_error() || !self.allowed().contains(&problem.code()));
        diagnostics
    }

    /// `diagnostics` as they count for this project: the silenced ones go, and if the project is strict, each other
    /// warning becomes an error.
    pub fn judged(&self, diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
        let judge = |problem: Diagnostic| match self.load.strictness {
            Strictness::Strict if problem.is_warning() => {
                problem.into_error().with_note("`--strict` makes this warning an error")
            }
            _ if self.allowed().contains(&problem.code()) => {
                problem.with_note("`allow` in project.ron names this code, but it cannot silence an error")
            }
            _ => problem,
        };
        self.without_silenced(diagnostics).into_iter().map(judge).collect()
    }

    /// Tells `listener` of those among `diagnostics` that are not silenced.
    pub(crate) fn announce(&self, diagnostics: Vec<Diagnostic>, listener: Listener<'_>) {
        let diagnostics = self.without_silenced(diagnostics);
        if !diagnostics.is_empty() {
            listener(Notice::Problems { diagnostics: &diagnostics, sources: &self.sources });
        }
    }

    /// Starts to write a file, unless that would replace a file of this project.
    pub(crate) fn create_output(&self, path: &Path) -> Result<Output, Error> {
        Output::create(&*self.file_system, path, &self.inputs())
    }

    /// The way to the [devices](Project::devices), if there are any. Nothing is sent to them yet.
    pub(crate) fn remote(&self, program: &Program) -> Result<Option<Remote>, Error> {
        if self.devices.is_empty() {
            return Ok(None);
        }
        Remote::new(program.controller(), &self.devices).map(Some).map_err(|errors| self.refuse(errors))
    }

    /// A refusal for `diagnostics`, whose places lie in this project.
    pub fn refuse(&self, diagnostics: impl IntoIterator<Item = Diagnostic>) -> Error {
        Error::refused(diagnostics, &self.sources)
    }

    /// What a report says about the project, as labels and values. The digest covers the settings, sources and
    /// tests that have been read.
    pub fn facts(&self) -> Vec<(String, String)> {
        let mut files: Vec<FileId> =
            self.texts.iter().chain(&self.settings.file).chain(self.test_paths.keys()).copied().collect();
        files.sort();
        let digest = files.iter().fold(Sha256::new(), |digest, &file| {
            digest.chain_update(self.sources.text(file)).chain_update([0])
        });
        let facts = [
            ("Tool", format!("scanrig {}", env!("CARGO_PKG_VERSION"))),
            ("Options", self.load.as_flags().trim().into()),
            ("Stand-ins", self.stand_ins.join(", ")),
            ("Devices", self.devices.iter().map(Device::title).collect::<Vec<_>>().join(", ")),
            (
                "Silenced warnings",
                self.allowed().iter().map(|code| code.name()).collect::<Vec<_>>().join(", "),
            ),
            (
                "Sources and tests",
                format!("{}, SHA-256 {:x}", counted(files.len(), "file"), digest.finalize()),
            ),
        ];
        facts
            .into_iter()
            .filter(|(_, value)| !value.is_empty())
            .map(|(label, value)| (label.into(), value))
            .collect()
    }

    /// Refuses to simulate a project that has only the maps of devices.
    fn check_can_simulate(&self) -> Result<(), Diagnostic> {
        match self.settings.devices.first_name() {
            Some(device) if self.files.have_no_program() && self.devices.is_empty() => {
                Err(codes::ONLY_DEVICE_MAPS
                    .unplaced_error(format!(
                        "{} has no program to simulate, only the maps of devices",
                        self.name
                    ))
                    .with_hint(format!("`test`, `run` and `monitor` take `--source {device}`")))
            }
            _ => Ok(()),
        }
    }

    fn leaves_out_plant(&self) -> bool {
        self.options.plant.files.len() < self.files.plant.len()
    }

    /// Takes the variables that `setup` does not have out of the panels and watch lists. They may be the plant's.
    fn hide_missing_variables(&mut self, setup: &Setup) {
        let exists = |name: &str| setup.variable(name, Span::NOWHERE).is_ok();
        for (panel, mimic) in &mut self.settings.panels {
            mimic.keep_variables(exists);
            panel.items.retain(|item| exists(&item.variable));
        }
        self.settings.panels.retain(|(panel, mimic)| !(panel.items.is_empty() && mimic.is_empty()));
        for list in &mut self.settings.watch_lists {
            list.variables.retain(|(name, _)| exists(name));
        }
    }
}
