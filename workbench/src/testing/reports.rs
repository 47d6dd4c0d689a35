//! The files that a run of tests writes: its log, and its reports.

use std::path::Path;

use scanrig_cptest::{Coverage, Labels, Outcome, Suite, report};
use scanrig_lang::{Diagnostic, Program};
use scanrig_report::{Document, Entry, Outline};

use super::{ReportPaths, TestOptions};
use crate::file_system::EntryKind;
use crate::log::Log;
use crate::message::{Unplaced, shell_quoted};
use crate::notice::first_error;
use crate::report_facts::{missing_characters, now};
use crate::{Error, Listener, Project, Strictness, codes};

/// Writes the log as the tests end, and collects what the reports need.
pub struct Reports<'a> {
    project: &'a Project,
    options: &'a TestOptions,
    /// The warnings about the tests that belong to no single test.
    warnings: Vec<Diagnostic>,
    log: Option<Log>,
    /// The results so far, if JUnit XML is wanted.
    outcomes: Vec<Outcome>,
    /// The results so far, if HTML or a PDF is wanted.
    entries: Vec<Entry>,
    /// The file and the labels of each of `entries`.
    outline: Outline,
}

impl<'a> Reports<'a> {
    /// Starts the log. A path that cannot be written is refused now, before the tests take their time. `all_labels`
    /// are the labels of all tests in the project, also of those that will not run.
    pub fn open(
        project: &'a Project,
        options: &'a TestOptions,
        warnings: Vec<Diagnostic>,
        all_labels: &[Labels],
    ) -> Result<Reports<'a>, Error> {
        let ReportPaths { junit, html, pdf, log, lcov } = &options.reports;
        for path in [junit, html, pdf, lcov].into_iter().flatten() {
            // The reader of a named pipe would take the trial for the whole report.
            if !matches!(project.file_system().kind(path), Ok(EntryKind::Special)) {
                project.create_output(path)?;
            }
        }
        let start_log = |path: &Path| Log::start(project.create_output(path)?.for_csv(options.csv_encoding));
        let log = log.as_deref().map(start_log).transpose()?;
        let mut outline = Outline::default();
        for tag in all_labels.iter().flat_map(Labels::tags) {
            outline.count_test_with(tag);
        }
        Ok(Reports { project, options, warnings, log, outcomes: Vec::new(), entries: Vec::new(), outline })
    }

    /// Makes the tests keep what will be written.
    pub fn prepare(&self, suite: &mut Suite) {
        if self.options.reports.has_document() {
            suite.record();
        } else if self.log.is_some() || self.options.accepts_logs {
            suite.keep_logs();
        }
    }

    /// The command that runs this test again in the debugger. There is none for a test on a device.
    pub fn debug_command(&self, outcome: &Outcome) -> String {
        if !self.project.devices().is_empty() {
            return String::new();
        }
        let skew = self.options.skew.probability.zip(outcome.seed);
        format!(
            "scanrig debug {} --test {}{}{}",
            shell_quoted(&self.project.path().display().to_string()),
            shell_quoted(&outcome.name),
            self.project.load_options().as_flags(),
            skew.map_or(String::new(), |(probability, seed)| format!(" --skew {probability} --seed {seed}"))
        )
    }

    /// Records the result of a test. After an error, the log is given up.
    pub fn add(&mut self, mut outcome: Outcome) -> Result<(), Error> {
        if self.options.reports.has_document() {
            self.entries.push(report::entry(&outcome, &self.project.sources, &self.debug_command(&outcome)));
            self.outline.tests.push(report::description(&outcome, &self.project.sources));
        }
        let logged = self.log.as_mut().map_or(Ok(()), |log| log.write(&outcome.log_rows()));
        if logged.is_err() {
            self.log = None;
        }
        if self.options.reports.junit.is_some() {
            // The events may be many, and JUnit XML does not show them.
            outcome.events = Vec::new();
            self.outcomes.push(outcome);
        }
        logged
    }

    /// Writes all files. One that fails does not keep the others from being written.
    pub fn finish(
        mut self,
        coverage: Option<&Coverage>,
        program: &Program,
        listener: Listener<'_>,
    ) -> Result<(), Error> {
        let paths = &self.options.reports;
        let sources = &self.project.sources;
        let mut results = Vec::new();
        results.extend(
            self.log.take().map(Log::commit).filter(|result| !matches!(result, Err(Error::PipeClosed))),
        );
        if let Some(path) = &paths.junit {
            let command = |outcome: &Outcome| self.debug_command(outcome);
            let junit = report::junit_with_warnings(&self.outcomes, &self.warnings, sources, command);
            results.push(self.write(path, junit.map(Vec::from)));
        }
        if let Some((path, coverage)) = paths.lcov.as_ref().zip(coverage) {
            results.push(self.write(path, Ok(report::lcov(coverage, sources).into())));
        }
        if paths.has_document() {
            let document = Document {
                title: format!("Tests of {}", self.project.name),
                facts: self.facts(coverage),
                entries: std::mem::take(&mut self.entries),
                coverage: coverage.map(|coverage| report::painted(coverage, program, sources)),
            };
            if let Some(path) = &paths.html {
                results.push(
                    self.write(path, scanrig_report::outlined_html(&document, &self.outline).map(Vec::from)),
                );
            }
            if let Some(path) = &paths.pdf {
                let pdf = scanrig_report::outlined_pdf(&document, &self.outline);
                if let Some(message) = pdf.as_ref().ok().and_then(|pdf| missing_characters(&pdf.missing)) {
                    self.project
                        .announce(vec![codes::CHARACTERS_WITHOUT_FONT.unplaced_warning(message)], listener);
                }
                results.push(self.write(path, pdf.map(|pdf| pdf.bytes)));
            }
        }
        first_error(results, listener)
    }

    /// The labels and values at the head of a report. They name each option that left tests out, so that a reader
    /// cannot take a part of the tests for all of them.
    fn facts(&self, coverage: Option<&Coverage>) -> Vec<(String, String)> {
        let TestOptions { filter, tags, excluded, shard, accepts_logs, repeat, skew, .. } = self.options;
        let is_strict = self.project.load_options().strictness == Strictness::Strict;
        let any_of = |texts: &[String]| (!texts.is_empty()).then(|| texts.join(" or "));
        let chosen = [
            ("Only tests with", filter.clone()),
            ("Only tests tagged", any_of(tags)),
            ("No tests with", any_of(excluded)),
            ("Only part", shard.map(|shard| format!("{} of {}", shard.index, shard.count))),
            ("Runs of each test", repeat.map(|runs| runs.to_string())),
            (
                "Input skew",
                skew.probability.map(|probability| format!("{probability}, with seed {}", skew.seed)),
            ),
            ("Strict", is_strict.then(|| "each warning is an error, or fails its test".into())),
            ("Logs", accepts_logs.then(|| "accepted in this run, not compared".into())),
        ];
        let mut facts = vec![("Date".into(), now())];
        facts.extend(self.project.facts());
        facts.extend(chosen.into_iter().filter_map(|(label, value)| Some((label.into(), value?))));
        for warning in &self.warnings {
            facts.push(("Warning".into(), report::brief_problem(warning, &self.project.sources)));
        }
        facts.extend(coverage.map(|coverage| ("Coverage".into(), coverage.tally(|_| true).to_string())));
        facts
    }

    /// Stores the bytes that a report's writer has `made`, or passes on why it could not make them.
    fn write(&self, path: &Path, made: Result<Vec<u8>, String>) -> Result<(), Error> {
        let bytes = made.map_err(|cause| {
            codes::REPORT_NOT_MADE.unplaced_error(format!("cannot make {}: {cause}", path.display()))
        })?;
        self.project.create_output(path)?.store(&bytes)
    }
}
