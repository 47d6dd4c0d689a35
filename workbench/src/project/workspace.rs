//! Compiles a project for the debugger and the monitor.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::MAIN_SEPARATOR;

use scanrig_cptest::{Suite, TestFile};
use scanrig_lang::{Diagnostic, Program, did_you_mean, sort_diagnostics};

use super::Project;
use crate::message::{Unplaced, shown};
use crate::xref::CrossReferences;
use crate::{Error, Workspace, codes};

/// A project as the debugger and the monitor need it.
#[non_exhaustive]
pub struct Loaded {
    /// The program, its tests and its settings.
    pub workspace: Workspace,
    /// The warnings and notes about the program.
    pub diagnostics: Vec<Diagnostic>,
    /// The names of all the project's tests, whether they were checked or not.
    test_names: Vec<String>,
}

impl Project {
    /// Compiles the program so that it can be stepped through.
    ///
    /// Only those files of tests are checked that have a test with `filter` in its name. Without a filter, none is.
    pub fn workspace(&mut self, filter: Option<&str>) -> Result<Loaded, Error> {
        self.check_can_simulate()?;
        self.options.is_steppable = true;
        let (program, diagnostics) = self.diagnose();
        let Some(program) = program.filter(|_| !diagnostics.iter().any(Diagnostic::is_error)) else {
            return Err(self.refuse(diagnostics));
        };
        let mut test_names = Vec::new();
        let tests = self.checked_tests(&program, filter, &mut test_names);

        let watchdog = self.watchdog_of(program.controller());
        let mut workspace = Workspace::new(&self.name, self.sources.clone(), program);
        workspace.set_compiled_from(&self.shared, &self.options);
        workspace.facts = self.facts();
        workspace.folder = self.folder_prefix();
        workspace.watchdog = watchdog;
        workspace.history = self.settings.history;
        (workspace.panels, workspace.mimics) = self.settings.panels.iter().cloned().unzip();
        workspace.watch_lists = self.settings.watch_lists.clone();
        workspace.tests = tests;
        workspace.fingerprint = self.fingerprint();
        Ok(Loaded { workspace, diagnostics, test_names })
    }

    /// Compiles the project for its cross-references. It may have errors.
    #[doc(hidden)]
    pub fn cross_references(&self) -> CrossReferences {
        CrossReferences::new(self.sources.clone(), &self.shared, &self.options, &self.folder_prefix())
    }

    /// The tests for [`Project::workspace`], or their errors. `names` gets the names of all tests.
    fn checked_tests(
        &mut self,
        program: &Program,
        filter: Option<&str>,
        names: &mut Vec<String>,
    ) -> Result<Suite, Vec<Diagnostic>> {
        let mut problems = Vec::new();
        let files = self.tests(&mut problems);
        let is_wanted = |name: &String| filter.is_some_and(|filter| has_in_name(name, filter));
        let wanted = files.iter().filter(|file| file.names().iter().any(is_wanted));
        let mut suite = Suite::new(program, &self.sources, wanted, &mut problems);
        self.add_accepted_logs(&mut suite, &mut problems);
        names.extend(files.iter().flat_map(TestFile::names));
        if let Some(filter) = filter.filter(|_| self.devices.is_empty()) {
            names.extend(self.add_tcunit(&mut suite, program, &self.tcunit_options(), filter, &mut problems));
        }
        problems.retain(Diagnostic::is_error);
        sort_diagnostics(&mut problems);
        self.blame_missing_plant(&files, &mut problems);
        if problems.is_empty() { Ok(suite) } else { Err(problems) }
    }

    /// The start that the names of the project's files have in common, such as `demo/`.
    fn folder_prefix(&self) -> String {
        let folder = self.files.folder.as_deref().or(self.path.parent()).unwrap_or(&self.path);
        match shown(folder).as_str() {
            "" | "." => String::new(),
            name => format!("{}{MAIN_SEPARATOR}", name.trim_end_matches(std::path::is_separator)),
        }
    }

    /// A hash of the names and texts of the program's sources and of `project.ron`. The files of tests do not count.
    fn fingerprint(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        for &file in self.texts.iter().chain(&self.settings.file) {
            (self.sources.name(file), self.sources.text(file)).hash(&mut hasher);
        }
        hasher.finish()
    }
}

/// Whether a test's `name` contains `filter`, in any letter case.
pub(crate) fn has_in_name(name: &str, filter: &str) -> bool {
    name.to_lowercase().contains(&filter.to_lowercase())
}

impl Loaded {
    /// The position of the test with this name; or else of the only test that has `name` in its name.
    pub fn find_test(&self, name: &str) -> Result<usize, Error> {
        const MOST_NAMES: usize = 10;
        let Workspace { tests, sources, .. } = &self.workspace;
        let suite = tests.as_ref().map_err(|errors| Error::refused(errors.clone(), sources))?;
        let found: Vec<(usize, &str)> =
            suite.names().enumerate().filter(|(_, test)| has_in_name(test, name)).collect();
        let exact = found.iter().find(|(_, test)| test.to_lowercase() == name.to_lowercase());
        let error = match (exact, &found[..]) {
            (Some(&(position, _)), _) | (None, &[(position, _)]) => return Ok(position),
            (None, []) => {
                let candidates =
                    self.test_names.iter().flat_map(|name| name.split("::").chain([name.as_str()]));
                codes::NO_TEST_FOUND
                    .unplaced_error(format!("no test found whose name contains `{name}`"))
                    .with_hint("`scanrig test --list` shows the names")
                    .with_optional_hint(did_you_mean(name, candidates))
            }
            (None, several) => {
                let names: Vec<String> =
                    several.iter().take(MOST_NAMES).map(|(_, test)| format!("`{test}`")).collect();
                codes::AMBIGUOUS_TEST
                    .unplaced_error(format!("{} tests have `{name}` in their name", several.len()))
                    .with_hint(format!("write one of {}", names.join(", ")))
            }
        };
        Err(error.into())
    }
}
