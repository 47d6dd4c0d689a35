//! What running a test gave, as plain data for the reports.

use scanrig_lang::{Diagnostic, GoalSet, Span};
use scanrig_vm::{Clock, SourceError};

use crate::Event;
use crate::run::{Abridged, Performed};

/// The result of one test.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The test's name.
    pub name: String,
    /// Where it starts.
    pub span: Span,
    /// The checks that were made.
    pub checks: u64,
    /// Whether it is a test of a TcUnit suite. Such a test has no accepted log.
    pub is_tcunit: bool,
    /// Whether it is switched off. It has no failures then, but does not count as passed.
    pub is_disabled: bool,
    /// If it was left out for another reason than being disabled by its name: that reason.
    pub skip_reason: Option<String>,
    /// Empty if it passed.
    pub failures: Vec<Failure>,
    /// The warnings that arose while it ran, such as a rule that never had anything to do, each with its place.
    pub warnings: Vec<(Span, String)>,
    /// The warnings that its lines got before it ran, if those were [handed out](crate::Suite::hand_out_warnings).
    pub source_warnings: Vec<(Span, String)>,
    /// All that happened, if its log [is kept](crate::Suite::keep_logs).
    pub events: Vec<Event>,
    /// Its LOG messages, alarms and events, each with the time in nanoseconds. Of very many, the last.
    pub log: Vec<(i64, String)>,
    /// The time that passed in its controllers, in nanoseconds.
    pub plant_time: i64,
    /// The goals that it reached, if the program [has coverage](scanrig_lang::Options::has_coverage).
    pub reached: GoalSet,
    /// If it [was repeated](crate::Suite::repeat): how that went. All else is then of its first run that failed.
    pub runs: Option<Runs>,
    /// Under skew: the seed that gives this very run again.
    pub seed: Option<u64>,
    pub(crate) steps: Abridged<Performed>,
    /// How long it took on the wall clock.
    pub elapsed: std::time::Duration,
}

impl Outcome {
    pub(crate) fn new(name: &str, span: Span, started: std::time::Instant) -> Outcome {
        Outcome {
            name: name.into(),
            span,
            checks: 0,
            is_tcunit: false,
            is_disabled: false,
            skip_reason: None,
            failures: Vec::new(),
            warnings: Vec::new(),
            source_warnings: Vec::new(),
            events: Vec::new(),
            log: Vec::new(),
            plant_time: 0,
            reached: GoalSet::new(),
            runs: None,
            seed: None,
            steps: Abridged::default(),
            elapsed: started.elapsed(),
        }
    }

    /// Makes it fail because its data source did, unless a failure says so already.
    pub fn fail_with(&mut self, cause: &SourceError) {
        if !self.failures.iter().any(|failure| failure.summary.contains(&cause.to_string())) {
            self.failures.push(Failure::new(self.span, Clock::default(), cause.to_string()));
        }
    }

    /// All warnings that arose from running the test. A test that passes without any check has one for that.
    pub fn run_warnings(&self) -> Vec<Diagnostic> {
        let mut warnings: Vec<Diagnostic> =
            self.warnings.iter().map(|(span, message)| Diagnostic::warning(*span, message)).collect();
        if self.passed() && self.checks == 0 && !self.is_disabled {
            let hint = match self.is_tcunit {
                true => "call an Assert method before TEST_FINISHED()",
                false => "add a CHECK; or read its `--log`, and make that the reference with `--accept`",
            };
            let message = format!("the test `{}` checks nothing", self.name);
            warnings.push(Diagnostic::warning(self.span, message).with_hint(hint));
        }
        warnings
    }

    /// Turns each of its [warnings from running](Outcome::run_warnings) into a failure, as a strict run does.
    pub fn fail_on_warnings(&mut self) {
        let clock = Clock { now: self.plant_time, ..Clock::default() };
        for warning in self.run_warnings() {
            let mut failure = Failure::new(warning.span(), clock, warning.message().into());
            failure.add("strict", ["this warning fails the test, because the run is strict".into()]);
            failure.add("hint", warning.hint().map(String::from));
            self.failures.push(failure);
            self.is_disabled = false;
        }
        self.warnings.clear();
    }

    /// Whether nothing failed.
    pub fn passed(&self) -> bool {
        self.failures.is_empty()
    }
}

/// How often a repeated test failed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Runs {
    /// All its runs.
    pub count: usize,
    /// Those that failed.
    pub failed: usize,
    /// Each row or line that failed in some, and in how many.
    pub steps: Vec<(String, usize)>,
    /// If the runs had skew, and some failed: whether one more without skew fails too.
    pub fails_without_skew: Option<bool>,
}

/// One thing that went wrong in a test.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Failure {
    /// The instruction or cell that failed.
    pub span: Span,
    /// What went wrong, in one line.
    pub summary: String,
    /// Whether the program faulted, as opposed to giving a wrong value.
    pub is_fault: bool,
    /// The controller's time then.
    pub clock: Clock,
    /// Expected and actual values, and what explains them.
    pub details: Vec<Detail>,
    pub(crate) diagram: Option<scanrig_report::Diagram>,
    /// In a table: the label of its row.
    pub(crate) row: Option<String>,
}

/// A labelled part of a failure's explanation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Detail {
    /// Such as `expected` or `changes`.
    pub label: &'static str,
    /// One or more lines.
    pub lines: Vec<String>,
}

impl Failure {
    pub(crate) fn new(span: Span, clock: Clock, summary: String) -> Failure {
        Failure { span, summary, is_fault: false, clock, details: Vec::new(), diagram: None, row: None }
    }

    /// Adds a detail, unless it has no lines.
    pub(crate) fn add(&mut self, label: &'static str, lines: impl IntoIterator<Item = String>) {
        let lines: Vec<String> = lines.into_iter().collect();
        self.details.extend((!lines.is_empty()).then_some(Detail { label, lines }));
    }
}
