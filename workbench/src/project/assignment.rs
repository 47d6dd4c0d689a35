//! The teacher's side of marking: the tests, and the settings that every submission is compiled with.
//!
//! A submission is opened as if its sources took the place of the teacher's own. So the teacher's `project.ron` gives
//! the dialect, the rules, the tasks, the watchdog, the plant and the libraries. Its sources, devices and screens are
//! dropped, and a student's `project.ron` is never read.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use scanrig_cptest::{Exam, Suite, TestFile};
use scanrig_lang::{Diagnostic, FileId, Sources, Span, sort_diagnostics};

use super::files::Search;
use super::reserved::Reserved;
use super::scripts::Scripts;
use super::settings::{self, Settings};
use super::{LoadOptions, Project, near_misses, role, test_files, test_folder};
use crate::file_system::{FileSystem, folder_of};
use crate::message::{Unplaced, shown};
use crate::{Error, accepted, codes, decode};

/// A teacher's tests, which have been read but not checked against any program.
pub struct Assignment {
    file_system: Arc<dyn FileSystem>,
    load: LoadOptions,
    /// The folder of the teacher's `project.ron`, if there is one.
    settings_folder: Option<PathBuf>,
    /// The texts of the tests. The sources of each submission are added to a copy.
    pub sources: Sources,
    pub tests: Vec<TestFile>,
    /// The name and the text of each accepted log, by the file and the name of its test.
    accepted_logs: HashMap<(FileId, String), (String, String)>,
    /// The files and folders of the teacher's plant and libraries.
    pub supplied: Vec<Supplied>,
    pub reserved: Reserved,
    /// The path of each file of tests, of each accepted log and of the settings.
    pub inputs: Vec<PathBuf>,
    /// The warnings and notes about the tests and the settings.
    pub remarks: Vec<Diagnostic>,
}

/// A file or folder of sources that the teacher adds to every submission.
#[derive(Clone)]
pub struct Supplied {
    /// The path as `project.ron` has it.
    pub listed: PathBuf,
    pub canonical: PathBuf,
}

/// The folder of the `project.ron` that belongs to `tests`: that folder itself, the one above it, or the one that holds
/// the folder `tests` which it is a part of.
fn settings_folder(file_system: &dyn FileSystem, tests: &Path) -> Option<PathBuf> {
    let start = if file_system.is_folder(tests) { tests } else { folder_of(tests) };
    let canonical = file_system.identity(start);
    let is_tests = |folder: &Path| folder.file_name().is_some_and(|name| name.eq_ignore_ascii_case("tests"));
    let project = canonical.ancestors().position(is_tests).map_or(1, |depth| depth + 1);
    let folder = |depth: usize| {
        let real = canonical.ancestors().nth(depth)?;
        // The path is kept as the user wrote it, where that is possible.
        let written = start.ancestors().nth(depth).map(|path| if path == "" { Path::new(".") } else { path });
        Some(written.filter(|path| file_system.identity(path) == real).unwrap_or(real).to_path_buf())
    };
    let has_settings =
        |folder: &PathBuf| file_system.has_entry(&file_system.child(folder, settings::FILE_NAME));
    [0, 1, project].into_iter().filter_map(folder).find(has_settings)
}

/// The places in `settings` that name the sources of the plant and of the libraries.
fn supplied_paths(settings: &mut Settings) -> impl Iterator<Item = &mut (PathBuf, Span)> {
    settings.plant.iter_mut().flat_map(|plant| &mut plant.sources).chain(&mut settings.libraries)
}

impl Assignment {
    /// Reads the tests at `tests`, without the files and folders in `excluded`. Tests with a mistake that no program
    /// could cure are refused, because every student would lose their points.
    pub fn open(
        file_system: Arc<dyn FileSystem>,
        tests: &Path,
        excluded: &[PathBuf],
        load: &LoadOptions,
    ) -> Result<Assignment, Error> {
        let mut assignment = Assignment {
            settings_folder: settings_folder(&*file_system, tests),
            file_system,
            load: LoadOptions { tests: None, source: Default::default(), ..load.clone() },
            sources: Sources::default(),
            tests: Vec::new(),
            accepted_logs: HashMap::new(),
            supplied: Vec::new(),
            reserved: Reserved::default(),
            inputs: Vec::new(),
            remarks: Vec::new(),
        };
        assignment.read_tests(tests, excluded)?;
        assignment.remarks.extend(Exam::mistakes(&assignment.sources, &assignment.tests));
        let mut sources = assignment.sources.clone();
        match assignment.check_settings(&mut sources) {
            Ok(supplied) => {
                let tests: Vec<FileId> = assignment.tests.iter().flat_map(TestFile::with_included).collect();
                assignment.reserved = Reserved::new(&sources, &tests, &supplied);
            }
            Err(error) => assignment.remarks.push(error),
        }
        sort_diagnostics(&mut assignment.remarks);
        if assignment.remarks.iter().any(Diagnostic::is_error) {
            return Err(Error::refused(assignment.remarks, &sources));
        }
        Ok(assignment)
    }

    fn read_tests(&mut self, tests: &Path, excluded: &[PathBuf]) -> Result<(), Diagnostic> {
        let file_system = &*self.file_system;
        let files = test_folder::search(file_system, tests, excluded)?;
        self.remarks.extend(near_misses::of_tests(file_system, &files));
        let is_suite = |path: &&PathBuf| {
            role::start_of(file_system, path).is_ok_and(|text| text.to_uppercase().contains("FB_TESTSUITE"))
        };
        self.remarks.extend(files.sources.iter().filter(is_suite).map(|path| {
            let message = format!("{} gives no points, because `grade` runs no TcUnit suites", shown(path));
            codes::SUITES_LEFT_OUT.unplaced_warning(message)
        }));
        let mut used_logs = Vec::new();
        let mut scripts = Scripts::new(file_system);
        for (path, kind) in &files.tests {
            for file in test_files::read(file_system, path, *kind, &mut scripts, &mut self.sources)? {
                for name in file.names() {
                    let log = accepted::path_for(path, &name);
                    if file_system.exists(&log) {
                        let text = decode::read_any_size(file_system, &log)?;
                        self.accepted_logs.insert((file.file(), name), (shown(&log), text));
                        used_logs.push(log);
                    }
                }
                self.tests.push(file);
            }
        }
        self.remarks.extend(accepted::orphans(&files.accepted_logs, &used_logs));
        self.inputs = files.all().into_iter().chain(scripts.included).collect();
        Ok(())
    }

    /// Reads the settings once, so that their mistakes are not put down to the students. Returns the sources of the
    /// plant and the libraries.
    fn check_settings(&mut self, sources: &mut Sources) -> Result<Vec<FileId>, Diagnostic> {
        let mut files = Vec::new();
        let Some(folder) = &self.settings_folder else { return Ok(files) };
        let file_system = &*self.file_system;
        let mut settings = Settings::read(file_system, folder, sources)?;
        for listed in supplied_paths(&mut settings) {
            for path in Search::new(file_system).library_sources(folder, listed)? {
                files.push(decode::add_file(file_system, &path, sources)?);
                self.inputs.push(path);
            }
            let canonical = file_system.identity(&folder.join(&listed.0));
            self.supplied.push(Supplied { listed: listed.0.clone(), canonical });
        }
        self.remarks.retain(|remark| remark.is_error() || !settings.allowed.contains(&remark.code()));
        self.inputs.extend(self.settings_file());
        Ok(files)
    }

    /// The path of the teacher's `project.ron`, if there is one.
    pub fn settings_file(&self) -> Option<PathBuf> {
        self.settings_folder.as_ref().map(|folder| self.file_system.child(folder, settings::FILE_NAME))
    }

    /// Opens the sources in `folder` with the teacher's settings. All of them are read through `view`.
    pub fn open_submission(&self, view: Arc<dyn FileSystem>, folder: &Path) -> Result<Project, Error> {
        let mut sources = self.sources.clone();
        let mut settings = match &self.settings_folder {
            Some(own) => Settings::read(&*self.file_system, own, &mut sources)
                .map_err(|error| Error::refused([error], &sources))?,
            None => Settings::default(),
        };
        for ((path, _), supplied) in supplied_paths(&mut settings).zip(&self.supplied) {
            path.clone_from(&supplied.canonical);
        }
        settings.sources.clear();
        settings.devices = Default::default();
        settings.panels.clear();
        settings.watch_lists.clear();
        Project::with_settings(view, &[folder], settings, Vec::new(), &self.load, &mut sources)
            .map_err(|errors| Error::refused(errors, &sources))
    }

    /// Makes each test of `suite` that has an accepted log compare its own log with that.
    pub fn add_accepted_logs(&self, suite: &mut Suite) {
        suite.expect_logs(|file, name| self.accepted_logs.get(&(file, name.into())).cloned());
    }
}
