//! What running a test gave, as plain data for the reports.

use std::collections::{BTreeSet, HashMap};

use scanrig_lang::{Code, Diagnostic, GoalSet, Span};
use scanrig_vm::{Clock, SourceError};

use crate::abridged::Abridged;
use crate::codes;
use crate::event::Event;
use crate::labels::Labels;

/// The result of one test.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The test's name.
    pub name: String,
    /// The place where the test starts.
    pub span: Span,
    /// The number of checks that were made.
    pub checks: u64,
    /// Whether the test belongs to a TcUnit suite. Such a test has no accepted log.
    pub is_tcunit: bool,
    /// Whether the test was skipped, or is a known failure. Such a test has no `failures`, but does not count as
    /// passed. [`Outcome::standing`] tells the two apart.
    pub is_disabled: bool,
    /// Why the test was skipped, unless its own name disables it.
    pub skip_reason: Option<String>,
    /// What TAG, SKIP and KNOWN FAILURE say about the test.
    pub labels: Labels,
    /// What went wrong as the test's KNOWN FAILURE line expects. These failures do not fail the run.
    pub known_failures: Vec<Failure>,
    /// What went wrong. The list is empty if the test passed.
    pub failures: Vec<Failure>,
    /// The warnings that arose while the test ran, such as a rule that never had anything to do, each with its place.
    pub warnings: Vec<(Span, String)>,
    /// The warnings that the test's lines got before it ran, if they were [handed
    /// out](crate::Suite::hand_out_warnings).
    pub source_warnings: Vec<(Span, String)>,
    /// Everything that happened, if the log [is kept](crate::Suite::keep_logs).
    pub events: Vec<Event>,
    /// The LOG messages, alarms and events, each with its time in nanoseconds. If there are very many, only the last
    /// are kept.
    pub log: Vec<(i64, String)>,
    /// The time that passed in the test's controllers, in nanoseconds.
    pub plant_time: i64,
    /// The goals that the test reached, if the program [has coverage](scanrig_lang::Options::has_coverage).
    pub reached: GoalSet,
    /// The names of the stand-ins that ran. A TcUnit test has those of all suites on its controller.
    pub stand_ins: BTreeSet<String>,
    /// How the runs went, if the test [was repeated](crate::Suite::repeat). All other fields then describe the first
    /// run that failed.
    pub runs: Option<Runs>,
    /// The seed that gives this run again, if inputs had skew.
    pub seed: Option<u64>,
    /// Whether the test failed because it took too long on the wall clock.
    #[doc(hidden)]
    pub is_out_of_time: bool,
    /// What the test did, if it [was recorded](crate::Suite::record).
    pub(crate) steps: Abridged<Performed>,
    /// The code of each entry of `warnings` and `source_warnings`.
    warning_codes: HashMap<(Span, String), Code>,
    /// Whether the warning that the test checks nothing is [silenced](Outcome::silence).
    may_check_nothing: bool,
    /// How long the test took on the wall clock.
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
            labels: Labels::default(),
            known_failures: Vec::new(),
            failures: Vec::new(),
            warnings: Vec::new(),
            source_warnings: Vec::new(),
            events: Vec::new(),
            log: Vec::new(),
            plant_time: 0,
            reached: GoalSet::new(),
            stand_ins: BTreeSet::new(),
            runs: None,
            seed: None,
            is_out_of_time: false,
            steps: Abridged::default(),
            warning_codes: HashMap::new(),
            may_check_nothing: false,
            elapsed: started.elapsed(),
        }
    }

    /// Makes the test fail because its data source did, unless one of its failures already has that cause.
    pub fn fail_with(&mut self, cause: &SourceError) {
        // The test could not be judged, so it is no known failure.
        if !self.known_failures.is_empty() {
            self.failures = std::mem::take(&mut self.known_failures);
            self.is_disabled = false;
            self.skip_reason = None;
        }
        let obstacle = Some(cause.to_string());
        if !self.failures.iter().any(|failure| failure.obstacle == obstacle) {
            self.failures
                .push(Failure { obstacle, ..Failure::new(self.span, Clock::default(), cause.to_string()) });
        }
    }

    /// Remembers the code of `warning`, and gives the entry that stands for it.
    fn entry_for(&mut self, warning: &Diagnostic) -> (Span, String) {
        let entry = (warning.span(), warning.message().to_string());
        self.warning_codes.insert(entry.clone(), warning.code());
        entry
    }

    pub(crate) fn add_warnings(&mut self, warnings: impl IntoIterator<Item = Diagnostic>) {
        for warning in warnings {
            let entry = self.entry_for(&warning);
            self.warnings.push(entry);
        }
    }

    pub(crate) fn add_source_warnings(&mut self, warnings: &[Diagnostic]) {
        self.source_warnings = warnings.iter().map(|warning| self.entry_for(warning)).collect();
    }

    /// Entries of `warnings` or `source_warnings` as diagnostics with their codes.
    pub(crate) fn coded(&self, entries: &[(Span, String)]) -> Vec<Diagnostic> {
        let code = |entry| self.warning_codes.get(entry).copied().unwrap_or(Code::UNCLASSIFIED);
        entries.iter().map(|entry| code(entry).warning(entry.0, &entry.1)).collect()
    }

    /// Drops the warnings that have one of these codes.
    pub fn silence(&mut self, allowed: &[Code]) {
        let is_kept =
            |entry: &(Span, String)| self.warning_codes.get(entry).is_none_or(|code| !allowed.contains(code));
        self.warnings.retain(is_kept);
        self.source_warnings.retain(is_kept);
        self.may_check_nothing |= allowed.contains(&codes::TEST_CHECKS_NOTHING);
    }

    /// Whether the test passed without any check, and should be warned of for that.
    pub(crate) fn warns_of_no_checks(&self) -> bool {
        self.passed() && self.checks == 0 && !self.is_disabled && !self.may_check_nothing
    }

    /// The warnings about the test's lines, and then the [warnings from running](Outcome::run_warnings).
    pub fn all_warnings(&self) -> Vec<Diagnostic> {
        [self.coded(&self.source_warnings), self.run_warnings()].concat()
    }

    /// All warnings that arose from running the test. A test that passes without any check has one for that.
    pub fn run_warnings(&self) -> Vec<Diagnostic> {
        let mut warnings = self.coded(&self.warnings);
        if self.warns_of_no_checks() {
            let hint = match self.is_tcunit {
                true => "call an Assert method before TEST_FINISHED()",
                false => "add a CHECK; or read its `--log`, and make that the reference with `--accept`",
            };
            let message = format!("the test `{}` checks nothing", self.name);
            warnings.push(codes::TEST_CHECKS_NOTHING.warning(self.span, message).with_hint(hint));
        }
        warnings
    }

    /// Turns each of the test's [warnings from running](Outcome::run_warnings) into a failure, as a strict run does.
    /// A known failure stays as it is, because it has failed already, and its defect may be the cause of the warnings.
    pub fn fail_on_warnings(&mut self) {
        if !self.known_failures.is_empty() {
            return;
        }
        let clock = Clock { now: self.plant_time, ..Clock::default() };
        for warning in self.run_warnings() {
            let mut failure = Failure::new(warning.span(), clock, warning.message().into());
            failure.add(
                "strict",
                [format!("the warning `{}` fails the test, because the run is strict", warning.code())],
            );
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

/// One thing that a test did, for a report.
#[derive(Clone, Debug)]
pub(crate) struct Performed {
    pub time: i64,
    pub span: Span,
    /// The step in words.
    pub what: String,
    /// The result, if the step was a check.
    pub result: Option<Seen>,
}

/// What a check expected and what it saw, in words.
#[derive(Clone, Debug)]
pub(crate) struct Seen {
    pub expected: String,
    pub actual: String,
    pub is_met: bool,
}

/// How often a repeated test failed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Runs {
    /// The number of runs.
    pub count: usize,
    /// The number of runs that failed.
    pub failed: usize,
    /// Each row or line that failed in some runs, with the number of those runs.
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
    /// Why the line could not run at all, if that is the failure: a device did not answer, for example.
    pub obstacle: Option<String>,
    /// The controller's clock at the failure.
    pub clock: Clock,
    /// Expected and actual values, and what explains them.
    pub details: Vec<Detail>,
    pub(crate) diagram: Option<scanrig_report::Diagram>,
    /// The label of the row that failed, if the test is a table.
    pub(crate) row: Option<String>,
    /// Whether the failure is a fault outside the control program, such as one in the plant.
    pub(crate) is_foreign_fault: bool,
}

/// A labelled part of a failure's explanation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Detail {
    /// The kind of detail, such as `expected` or `changes`.
    pub label: &'static str,
    /// One or more lines.
    pub lines: Vec<String>,
}

impl Failure {
    pub(crate) fn new(span: Span, clock: Clock, summary: String) -> Failure {
        Failure {
            span,
            summary,
            is_fault: false,
            obstacle: None,
            clock,
            details: Vec::new(),
            diagram: None,
            row: None,
            is_foreign_fault: false,
        }
    }

    /// Adds a detail, unless `lines` is empty.
    pub(crate) fn add(&mut self, label: &'static str, lines: impl IntoIterator<Item = String>) {
        let lines: Vec<String> = lines.into_iter().collect();
        self.details.extend((!lines.is_empty()).then_some(Detail { label, lines }));
    }
}
