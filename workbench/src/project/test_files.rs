//! A project's tests, and their accepted logs.

use std::path::{Path, PathBuf};

use scanrig_cptest::{Suite, TcUnitOptions, TestFile};
use scanrig_lang::{Diagnostic, FileId, Sources};

use super::Project;
use super::role::TestKind;
use crate::codes;
use crate::decode::{self, add_file, workbook};
use crate::file_system::FileSystem;
use crate::message::{Unplaced, shown};

/// Reads one file of tests. A workbook gives a table for each of its sheets.
fn read(
    file_system: &dyn FileSystem,
    path: &Path,
    kind: TestKind,
    sources: &mut Sources,
) -> Result<Vec<TestFile>, Diagnostic> {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    Ok(match kind {
        TestKind::Script => {
            vec![add_file(file_system, path, sources).map(|file| TestFile::script(sources, file, &stem))?]
        }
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
        diagnostics.extend(super::near_misses::of_tests(&*self.file_system, &self.files));
        self.test_paths.clear();
        let mut all = Vec::new();
        for (path, kind) in &self.files.tests {
            let files = read(&*self.file_system, path, *kind, &mut self.sources)
                .map_err(|error| diagnostics.push(error));
            self.test_paths.extend(files.iter().flatten().map(|file| (file.file(), path.clone())));
            all.extend(files.unwrap_or_default());
        }
        all
    }

    /// How the settings want TcUnit suites to be run.
    pub fn tcunit_options(&self) -> TcUnitOptions {
        let mut options = TcUnitOptions::default();
        options.watchdog = self.watchdog();
        options.time_limit = self.settings.suite_time.unwrap_or(options.time_limit);
        options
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
