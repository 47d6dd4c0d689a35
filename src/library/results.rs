//! The results of a project's tests.

use std::fmt;

use scanrig_cptest::{Outcome, Standing, report};
use scanrig_lang::{Diagnostic, Sources};
use scanrig_workbench::testing::{TestOptions, run_tests};
use scanrig_workbench::{Error, Notice, Project};

/// The result of each test that ran. As text, it has a line for each failure, a line for each test with
/// SKIP or KNOWN FAILURE, and the counts.
pub struct TestResults {
    outcomes: Vec<Outcome>,
    diagnostics: Vec<Diagnostic>,
    sources: Sources,
}

impl TestResults {
    pub(super) fn of(project: &mut Project, options: &TestOptions) -> Result<TestResults, Error> {
        let mut outcomes = Vec::new();
        let mut found = Vec::new();
        let summary = run_tests(project, options, &mut |notice| match notice {
            Notice::TestEnded { outcome, .. } => outcomes.push(outcome.clone()),
            Notice::Checked { warnings: diagnostics, .. } | Notice::Problems { diagnostics, .. } => {
                found.extend_from_slice(diagnostics);
            }
            _ => {}
        })?;
        if let Some(error) = summary.device_failure.or(summary.write_failure) {
            return Err(error);
        }
        found.extend(summary.coverage.into_iter().flat_map(|measured| measured.missed));
        Ok(TestResults { outcomes, diagnostics: found, sources: project.sources.clone() })
    }

    /// The results of all tests, in the order of their files. Skipped tests are among them.
    pub fn all(&self) -> &[Outcome] {
        &self.outcomes
    }

    /// The tests that ran and passed.
    pub fn passed(&self) -> impl Iterator<Item = &Outcome> {
        self.outcomes.iter().filter(|outcome| outcome.passed() && !outcome.is_disabled)
    }

    /// The tests that failed.
    pub fn failed(&self) -> impl Iterator<Item = &Outcome> {
        self.outcomes.iter().filter(|outcome| !outcome.passed())
    }

    /// The tests that did not run, for example because they have a SKIP line.
    pub fn skipped(&self) -> impl Iterator<Item = &Outcome> {
        self.outcomes.iter().filter(|outcome| outcome.standing() == Standing::Skipped)
    }

    /// The tests that failed as their KNOWN FAILURE line expects. They count neither as passed nor as failed.
    pub fn known_failures(&self) -> impl Iterator<Item = &Outcome> {
        self.outcomes.iter().filter(|outcome| outcome.standing() == Standing::KnownFailure)
    }

    /// Whether no test failed, and every threshold of coverage was reached.
    pub fn is_success(&self) -> bool {
        self.failed().next().is_none() && !self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// The warnings and notes about the sources and the tests, and an error for each threshold that was missed.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The texts that the places of failures and diagnostics point into.
    pub fn sources(&self) -> &Sources {
        &self.sources
    }
}

impl fmt::Display for TestResults {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for outcome in self.failed() {
            for failure in &outcome.failures {
                let place =
                    self.sources.position(failure.span).map_or(String::new(), |place| format!("{place}: "));
                writeln!(
                    f,
                    "{}",
                    scanrig_lang::printable(&format!("{place}{}: {}", outcome.name, failure.summary))
                )?;
            }
        }
        for outcome in self.skipped().chain(self.known_failures()) {
            if let Some(reason) = &outcome.skip_reason {
                writeln!(
                    f,
                    "{}",
                    scanrig_lang::printable(&format!("{}: not counted: {reason}", outcome.name))
                )?;
            }
        }
        for error in self.diagnostics.iter().filter(|problem| problem.is_error()) {
            writeln!(f, "{}", report::brief_problem(error, &self.sources))?;
        }
        write!(f, "{} passed, {} failed", self.passed().count(), self.failed().count())
    }
}
