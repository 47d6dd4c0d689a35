//! A project's tests, and their accepted logs.

use std::path::{Path, PathBuf};

use scanrig_cptest::{Suite, TcUnitOptions, TestFile};
use scanrig_lang::{Diagnostic, FileId, Program, Sources};

use super::role::TestKind;
use super::scripts::Scripts;
use super::{Project, near_misses, test_folder};
use crate::codes;
use crate::decode::{self, add_file, workbook};
use crate::file_system::FileSystem;
use crate::message::{Unplaced, shown};

/// Reads one file of tests. A workbook gives a table for each of its sheets.
pub(super) fn read(
    file_system: &dyn FileSystem,
    path: &Path,
    kind: TestKind,
    scripts: &mut Scripts<'_>,
    sources: &mut Sources,
) -> Result<Vec<TestFile>, Diagnostic> {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    Ok(match kind {
        TestKind::Script => vec![scripts.read(path, sources)?],
        TestKind::Logix => {
            vec![add_file(file_system, path, sources).map(|file| TestFile::logix(sources, file, &stem))?]
        }
        TestKind::Table => vec![TestFile::table(add_file(file_system, path, sources)?, &stem)],
        TestKind::Workbook => {
            let sheets = workbook::read(file_system, path)?;
            let is_alone = sheets.len() == 1;
            let table = |workbook::Sheet { name, csv }| match is_alone {
                true => TestFile::table(sources.add(shown(path), csv), &stem),
                false => TestFile::table(
                    sources.add(format!("{}[{name}]", shown(path)), csv),
                    &format!("{stem}::{name}"),
                ),
            };
            sheets.into_iter().map(table).collect()
        }
        TestKind::Unreadable => {
            return Err(codes::UNREADABLE_WORKBOOK
                .unplaced_error(format!("{} is a spreadsheet in a format that cannot be read", shown(path)))
                .with_hint("save it as .xlsx or CSV, and move this file out of `tests`"));
        }
    })
}

impl Project {
    /// Reads the files of tests. `diagnostics` gets an error for each file that cannot be read, and a warning for each
    /// file that looks like a test but is not read.
    pub fn tests(&mut self, diagnostics: &mut Vec<Diagnostic>) -> Vec<TestFile> {
        let file_system = &*self.file_system;
        // Loading has searched the same folder, and has refused it if it cannot be read.
        let chosen =
            self.load.tests.as_ref().and_then(|folder| test_folder::search(file_system, folder, &[]).ok());
        diagnostics.extend(near_misses::of_tests(file_system, chosen.as_ref().unwrap_or(&self.files)));
        self.test_paths.clear();
        let mut all = Vec::new();
        let mut scripts = Scripts::new(file_system);
        for (path, kind) in &self.files.tests {
            let files = read(&*self.file_system, path, *kind, &mut scripts, &mut self.sources)
                .map_err(|error| diagnostics.push(error));
            self.test_paths.extend(files.iter().flatten().map(|file| (file.file(), path.clone())));
            all.extend(files.unwrap_or_default());
        }
        // A report's digest covers the included files too.
        for file in all.iter().flat_map(TestFile::with_included) {
            self.test_paths.entry(file).or_insert_with(|| self.sources.name(file).into());
        }
        all
    }

    /// The files that the project's scripts include, and that are no files of tests themselves.
    pub(super) fn included_files(&self) -> Vec<PathBuf> {
        let tests = &self.files.tests;
        let scripts = tests.iter().filter(|(_, kind)| matches!(kind, TestKind::Script)).map(|(path, _)| path);
        let mut included = Scripts::new(&*self.file_system).included_by(scripts);
        included.retain(|path| tests.iter().all(|(test, _)| test != path));
        included
    }

    /// How the settings want TcUnit suites to be run.
    pub fn tcunit_options(&self) -> TcUnitOptions {
        let mut options = TcUnitOptions::default();
        options.shares_controller = self.load.shares_controller;
        options.watchdog = self.settings.suite_watchdog;
        options.time_limit = self.settings.suite_time.unwrap_or(options.time_limit);
        options
    }

    /// Runs the TcUnit suites, and adds their tests to `suite` as [`Suite::add_tcunit`] does. If a folder of tests is
    /// named, only the suites that are declared in that folder count.
    pub(crate) fn add_tcunit(
        &self,
        suite: &mut Suite,
        program: &Program,
        options: &TcUnitOptions,
        filter: &str,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Vec<String> {
        let Some(folder) = self.load.tests.as_ref().map(|folder| self.file_system.identity(folder)) else {
            return suite.add_tcunit(program, &self.sources, options, filter, diagnostics);
        };
        let is_in_folder = |file: &FileId| {
            self.file_system.identity(Path::new(self.sources.name(*file))).starts_with(&folder)
        };
        let files: Vec<FileId> = self.texts.iter().copied().filter(is_in_folder).collect();
        if files.is_empty() {
            return Vec::new();
        }
        let names = suite.add_tcunit(program, &self.sources, options, filter, diagnostics);
        suite.retain_tcunit_of(&files);
        names
    }

    /// Where the accepted log of a test in `file` belongs.
    pub fn accepted_path(&self, file: FileId, test: &str) -> PathBuf {
        self.test_paths.get(&file).map(|path| crate::accepted::path_for(path, test)).unwrap_or_default()
    }

    /// Whether the project has any accepted log.
    pub fn has_accepted_logs(&self) -> bool {
        !self.files.accepted_logs.is_empty()
    }

    /// Makes each test of `suite` that has an accepted log compare its own log with that.
    pub fn add_accepted_logs(&self, suite: &mut Suite, diagnostics: &mut Vec<Diagnostic>) {
        suite.expect_logs(|file, name| {
            let path = Some(self.accepted_path(file, name)).filter(|path| self.file_system.exists(path))?;
            Some((
                shown(&path),
                decode::read_any_size(&*self.file_system, &path)
                    .map_err(|error| diagnostics.push(error))
                    .ok()?,
            ))
        });
    }

    /// Warns of the accepted logs that belong to no test in `files`.
    pub fn orphaned_logs(&self, files: &[TestFile]) -> Vec<Diagnostic> {
        let used = files
            .iter()
            .flat_map(|file| file.names().into_iter().map(|name| self.accepted_path(file.file(), &name)));
        crate::accepted::orphans(&self.files.accepted_logs, &used.collect::<Vec<_>>())
    }
}
