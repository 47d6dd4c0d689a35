//! Finds the tests that a command is to run.

use std::path::Path;

use scanrig_cptest::{Suite, TestFile};
use scanrig_lang::{Diagnostic, Program, Span, did_you_mean, sort_diagnostics};

use crate::console::{self, Outcome, error, refuse};
use crate::project::Project;

pub struct Wanted<'a> {
    /// The project, as it was typed.
    pub path: &'a Path,
    /// A part of their names.
    pub filter: Option<&'a str>,
    /// For TcUnit suites, which run as they are found. 0 is one for each core.
    pub jobs: usize,
    pub keeps_logs: bool,
    /// Whether tests answer to their accepted logs.
    pub compares_logs: bool,
}

impl Wanted<'_> {
    /// The tests, and all files of tests. Every file that holds a wanted test is checked whole.
    /// Warnings that are about no single test are kept in [`Project::test_warnings`].
    pub fn select(&self, project: &mut Project, program: &Program) -> Outcome<(Suite, Vec<TestFile>)> {
        let filter = self.filter.unwrap_or_default();
        let matches = |name: &str| name.to_lowercase().contains(&filter.to_lowercase());
        let mut diagnostics = Vec::new();
        let files = project.tests(&mut diagnostics);
        diagnostics.extend(project.orphaned_logs(&files));
        let wanted = files.iter().filter(|file| file.names().iter().any(|name| matches(name)));
        let mut suite = Suite::new(program, &project.sources, wanted, &mut diagnostics);
        if self.compares_logs {
            project.add_accepted_logs(&mut suite, &mut diagnostics);
        }
        let mut names: Vec<String> = files.iter().flat_map(TestFile::names).collect();
        if !project.devices.is_empty() {
            let has_suites = !program.controller().declared_suites().is_empty();
            diagnostics.extend(has_suites.then(|| {
                Diagnostic::warning(
                    Span::NOWHERE,
                    "TcUnit suites are left out, because they run only in the simulator",
                )
            }));
        } else if !diagnostics.iter().any(Diagnostic::is_error) {
            let mut options = project.tcunit_options();
            (options.jobs, options.keeps_logs) = (self.jobs, self.keeps_logs);
            names.extend(suite.add_tcunit(program, &project.sources, &options, filter, &mut diagnostics));
        }
        sort_diagnostics(&mut diagnostics);
        project.blame_missing_plant(&files, &mut diagnostics);
        console::report_briefly(&project.judged(&diagnostics), &project.sources)?;
        project.test_warnings =
            suite.hand_out_warnings(diagnostics.into_iter().filter(Diagnostic::is_warning));
        suite.retain(matches);
        if suite.names().next().is_none() {
            return Err(refuse(self.none_among(&names)));
        }
        Ok((suite, files))
    }

    fn none_among(&self, names: &[String]) -> Diagnostic {
        match self.filter {
            Some(filter) if !names.is_empty() => {
                let hint = did_you_mean(filter, names.iter().flat_map(|name| name.split("::")));
                error(format!("no test found whose name contains `{filter}`"))
                    .with_hint("`--list` shows the names")
                    .with_optional_hint(hint)
            }
            _ => error(format!("no test found in {}", self.path.display()))
                .with_hint("tests are TcUnit suites, .cptest files anywhere in the project, and .csv or .xlsx tables and LogixPlcTester cases under tests/"),
        }
    }
}
