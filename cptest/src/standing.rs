//! How a test counts in a run: as passed, as failed, as skipped or as a known failure.
//!
//! A known failure has no `failures` and is `is_disabled`, like a skipped test. So code that knows nothing of known
//! failures counts one neither as passed nor as failed.

use std::time::Instant;

use scanrig_vm::Clock;

use crate::outcome::{Failure, Outcome};
use crate::plan::Test;

/// How a test counts in a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Standing {
    /// The test ran, and nothing failed.
    Passed,
    /// The test fails the run. A test that passes in spite of a KNOWN FAILURE line does that too.
    Failed,
    /// The test did not run.
    Skipped,
    /// The test has a KNOWN FAILURE line, and failed. That does not fail the run.
    KnownFailure,
}

impl Outcome {
    /// How the test counts in its run.
    pub fn standing(&self) -> Standing {
        if !self.passed() {
            Standing::Failed
        } else if !self.known_failures.is_empty() {
            Standing::KnownFailure
        } else if self.is_disabled {
            Standing::Skipped
        } else {
            Standing::Passed
        }
    }

    /// The outcome of `test` if it does not run, for the `reason` that the reports then give.
    pub(crate) fn of_skipped(test: &Test, reason: &str) -> Outcome {
        let mut outcome = Outcome::new(&test.name, test.span, Instant::now());
        outcome.is_disabled = true;
        outcome.skip_reason = Some(reason.into());
        outcome.labels = test.labels.clone();
        outcome.add_source_warnings(&test.warnings);
        outcome
    }

    /// Gives this outcome the labels of `test`, which has run. If the test has a KNOWN FAILURE line, its failures are
    /// set aside as expected; and if it has no failures, it gets one for that.
    pub(crate) fn labelled(mut self, test: &Test) -> Outcome {
        self.labels = test.labels.clone();
        let Some(reason) = &test.labels.known_failure else { return self };
        if self.passed() {
            let clock = Clock { now: self.plant_time, ..Clock::default() };
            let summary = "the test passes, but it is marked as a known failure".into();
            let mut failure = Failure::new(reason.span, clock, summary);
            let hint = match self.checks {
                0 => "the test checks nothing; add a CHECK that shows the defect",
                _ => "if the defect is mended, remove the KNOWN FAILURE line",
            };
            failure.add("hint", [hint.into()]);
            self.failures.push(failure);
        } else if let Some(failure) = self.failures.iter_mut().find(|failure| !failure.is_about_program()) {
            failure.add("known", [NOT_JUDGED.into()]);
        } else {
            self.known_failures = std::mem::take(&mut self.failures);
            self.is_disabled = true;
            self.skip_reason = Some(format!("known failure: {}", reason.text));
        }
        self
    }
}

const NOT_JUDGED: &str = "KNOWN FAILURE does not cover this failure, because the program could not be judged";

impl Failure {
    /// Whether the failure shows a defect of the program, and not one of the test, the plant or a device.
    fn is_about_program(&self) -> bool {
        self.obstacle.is_none() && !self.is_foreign_fault
    }
}
