//! Runs a project's tests, in the simulator or on devices, and writes their reports.

mod coverage;
mod device;
mod options;
mod reports;
pub(crate) mod selection;

use std::collections::HashSet;

use scanrig_cptest::{Coverage, Labels, Outcome, Standing};
use scanrig_lang::{Diagnostic, Program};

pub use self::coverage::Measured;
pub use self::options::{ReportPaths, Shard, Skew, TestOptions, Threshold};
use self::reports::Reports;
use self::selection::{ComparedLogs, Selected, TestSelection};
use crate::message::{Unplaced, not_started};
use crate::notice::first_error;
use crate::output::Output;
use crate::{Error, Listener, Notice, Project, Strictness, codes};

/// How a run of tests went. The result of each test has been announced as a [`Notice::TestEnded`].
#[derive(Default)]
#[non_exhaustive]
pub struct TestSummary {
    /// The number of tests that passed.
    pub passed: usize,
    /// The number of tests that failed.
    pub failed: usize,
    /// The number of tests that their own names disable.
    pub disabled: usize,
    /// The number of tests that did not run, because they have a SKIP line.
    pub skipped: usize,
    /// The number of tests that failed as their KNOWN FAILURE line expects. They count neither as passed nor as failed.
    pub known_failures: usize,
    /// The names of the tests that did not run, because a device had failed.
    pub left_out: Vec<String>,
    /// The number of logs that were accepted.
    pub accepted: usize,
    /// The coverage, if it was measured.
    pub coverage: Option<Measured>,
    /// The failure of a device, if that ended the run early.
    pub device_failure: Option<Error>,
    /// Why the log or an accepted log could not be written. The tests went on in spite of it.
    pub write_failure: Option<Error>,
}

/// The names of the tests that [`run_tests`] would run.
pub fn list_tests(
    project: &mut Project,
    options: &TestOptions,
    listener: Listener<'_>,
) -> Result<Vec<String>, Error> {
    Ok(list_labelled_tests(project, options, listener)?.into_iter().map(|(name, _)| name).collect())
}

/// Like [`list_tests`], with what TAG, SKIP and KNOWN FAILURE say about each test.
pub fn list_labelled_tests(
    project: &mut Project,
    options: &TestOptions,
    listener: Listener<'_>,
) -> Result<Vec<(String, Labels)>, Error> {
    let (_, Selected { suite, .. }) = prepare(project, options, listener)?;
    Ok(suite.names().map(String::from).zip(suite.labels().cloned()).collect())
}

/// Compiles the project and runs its tests. A test that fails is no error: the summary counts it.
pub fn run_tests(
    project: &mut Project,
    options: &TestOptions,
    listener: Listener<'_>,
) -> Result<TestSummary, Error> {
    let (program, Selected { mut suite, warnings, all_labels, .. }) = prepare(project, options, listener)?;
    let project = &*project;
    let reports = Reports::open(project, options, warnings, &all_labels)?;
    reports.prepare(&mut suite);
    let remote = device::connect(&suite, &program, project, listener)?;
    let coverage = coverage::start(options, &program)?;
    if let Some(repetition) = options.skew.repetition(options.repeat.map_or(1, usize::from)) {
        suite.repeat(repetition);
    }

    let mut collector = Collector {
        project,
        options,
        listener: &mut *listener,
        reports,
        coverage,
        summary: TestSummary::default(),
        announced: HashSet::new(),
        writes: Vec::new(),
    };
    let add = |outcome| collector.add(outcome);
    let ran = match remote {
        Some(remote) => device::run(&suite, remote, project, add).map_err(Error::data_source_failed),
        None => Ok(suite
            .run(&project.sources, project.watchdog(), options.job_count(), add)
            .map_err(not_started)?),
    };
    let Collector { reports, coverage, mut summary, writes, .. } = collector;

    let written = first_error(writes, listener);
    let reported = reports.finish(coverage.as_ref(), &program, listener);
    if reported.is_err() {
        return first_error([reported, ran, written], listener).map(|()| summary);
    }
    if !summary.left_out.is_empty() {
        let names: Vec<String> = summary.left_out.iter().map(|name| format!("`{name}`")).collect();
        let message = format!("a device failed, so these tests did not run: {}", names.join(", "));
        project.announce(vec![codes::TESTS_NOT_RUN.unplaced_warning(message)], listener);
    }
    summary.coverage = coverage.map(|coverage| Measured::new(coverage, &program, &options.thresholds));
    summary.device_failure = ran.err();
    summary.write_failure = written.err();
    Ok(summary)
}

/// Compiles the program, and checks and selects the tests.
fn prepare(
    project: &mut Project,
    options: &TestOptions,
    listener: Listener<'_>,
) -> Result<(Program, Selected), Error> {
    options.check(&**project.file_system(), &project.load_options().source)?;
    project.options.has_coverage = options.needs_coverage();
    project.options.reports_mistakes = true;
    let program = project.compile(listener)?;
    let selection = TestSelection {
        filter: options.filter.as_deref(),
        tags: &options.tags,
        excluded: &options.excluded,
        jobs: options.job_count(),
        keeps_logs: options.reports.log.is_some() || options.reports.has_document(),
        compared_logs: match project.devices() {
            [] if options.accepts_logs => ComparedLogs::OfKnownFailures,
            [] => ComparedLogs::All,
            _ => ComparedLogs::None,
        },
    };
    let mut selected = selection.select(project, &program, listener)?;
    if let Some(Shard { index, count }) = options.shard {
        let mut turns = (1..=count).cycle();
        selected.suite.retain(|_| turns.next() == Some(index));
    }
    Ok((program, selected))
}

/// Takes the result of each test as it comes: it judges, announces, counts and records it.
struct Collector<'a, 'l> {
    project: &'a Project,
    options: &'a TestOptions,
    listener: Listener<'l>,
    reports: Reports<'a>,
    coverage: Option<Coverage>,
    summary: TestSummary,
    /// The warnings so far. The lines above the first TEST run in each test of a file, but warn only once.
    announced: HashSet<Diagnostic>,
    /// The result of each write to the log or to an accepted log.
    writes: Vec<Result<(), Error>>,
}

impl Collector<'_, '_> {
    fn add(&mut self, mut outcome: Outcome) {
        outcome.silence(self.project.allowed());
        let is_strict = self.project.load_options().strictness == Strictness::Strict;
        let will_fail = is_strict && !outcome.warnings.is_empty();
        let has_passed = outcome.standing() == Standing::Passed;
        if self.options.accepts_logs && has_passed && !outcome.is_tcunit && !will_fail {
            self.accept(&mut outcome);
        }
        if is_strict {
            outcome.fail_on_warnings();
        }

        let debug_command = &self.reports.debug_command(&outcome);
        (self.listener)(Notice::TestEnded {
            outcome: &outcome,
            sources: &self.project.sources,
            debug_command,
        });
        let mut warnings = outcome.run_warnings();
        warnings.retain(|warning| self.announced.insert(warning.clone()));
        self.project.announce(warnings, self.listener);

        match outcome.standing() {
            Standing::Passed => self.summary.passed += 1,
            Standing::KnownFailure => self.summary.known_failures += 1,
            Standing::Skipped if outcome.labels.skip().is_some() => self.summary.skipped += 1,
            Standing::Skipped if outcome.skip_reason.is_none() => self.summary.disabled += 1,
            Standing::Skipped => self.summary.left_out.push(outcome.name.clone()),
            _ => self.summary.failed += 1,
        }
        if let Some(coverage) = &mut self.coverage {
            coverage.add(&outcome.reached);
        }
        self.writes.push(self.reports.add(outcome));
    }

    /// Stores the test's log as its reference.
    fn accept(&mut self, outcome: &mut Outcome) {
        let path = self.project.accepted_path(outcome.span.file(), &outcome.name);
        let output = Output::create(&**self.project.file_system(), &path, &[]);
        let output = output.map(|output| output.for_csv(self.options.csv_encoding));
        self.writes.push(output.and_then(|output| output.store(outcome.log_to_accept().as_bytes())));
        // From now on the log is a check, so the test is not one that checks nothing.
        outcome.checks += 1;
        self.summary.accepted += 1;
    }
}
