//! A project's tests, and their accepted logs.

use std::path::{Path, PathBuf};

use scanrig_cptest::{Suite, TcUnitOptions, TestFile};
use scanrig_lang::{Diagnostic, FileId, Sources};

use super::files::TestKind;
use super::{Project, add_file, shown};
use crate::console::error;
use crate::decode::{self, workbook};

fn read(path: &Path, kind: TestKind, sources: &mut Sources) -> Result<Vec<TestFile>, Diagnostic> {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    Ok(match kind {
        TestKind::Script => vec![add_file(sources, path).map(|file| TestFile::script(sources, file, &stem))?],
        TestKind::Logix => vec![add_file(sources, path).map(|file| TestFile::logix(sources, file, &stem))?],
        TestKind::Table => vec![TestFile::table(add_file(sources, path)?, &stem)],
        TestKind::Workbook => {
            let sheets = workbook::read(path)?;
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
            return Err(error(format!("{} is a spreadsheet in a format that cannot be read", shown(path)))
                .with_hint("save it as .xlsx or CSV, and move this file out of `tests`"));
        }
    })
}

impl Project {
    /// Reads the files of tests. Those that cannot be read add to `diagnostics`, and so do files that look like
    /// tests but are not read.
    pub fn tests(&mut self, diagnostics: &mut Vec<Diagnostic>) -> Vec<TestFile> {
        diagnostics.extend(super::near_misses::of_tests(&self.files));
        let mut all = Vec::new();
        for (path, kind) in &self.files.tests {
            let files = read(path, *kind, &mut self.sources).map_err(|error| diagnostics.push(error));
            self.test_paths.extend(files.iter().flatten().map(|own| (own.file(), path.clone())));
            all.extend(files.unwrap_or_default());
        }
        all
    }

    /// How its settings want TcUnit suites to be run.
    pub fn tcunit_options(&self) -> TcUnitOptions {
        let mut options = TcUnitOptions::default();
        options.watchdog = self.watchdog;
        options.time_limit = self.settings.suite_time.unwrap_or(options.time_limit);
        options
    }

    /// Where the accepted log of a test in `file` belongs.
    pub fn accepted_path(&self, file: FileId, test: &str) -> PathBuf {
        self.test_paths.get(&file).map(|path| crate::accepted::path_for(path, test)).unwrap_or_default()
    }

    pub fn has_accepted_logs(&self) -> bool {
        !self.files.accepted_logs.is_empty()
    }

    /// Makes each test of `suite` that has an accepted log answer to it.
    pub fn add_accepted_logs(&self, suite: &mut Suite, diagnostics: &mut Vec<Diagnostic>) {
        suite.expect_logs(|file, name| {
            let path = Some(self.accepted_path(file, name)).filter(|path| path.exists())?;
            Some((shown(&path), decode::read_any_size(&path).map_err(|error| diagnostics.push(error)).ok()?))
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
