//! The files that a run of tests writes: its log, and its reports.

use std::path::Path;

use scanrig_cptest::{Coverage, Suite, report};
use scanrig_lang::{Diagnostic, Program, Span};
use scanrig_report::{Document, Entry};

use super::Arguments;
use crate::console::{self, Outcome, error, refuse};
use crate::log::Log;
use crate::output::Output;
use crate::project::Project;

/// Gives the command that debugs a test.
type Command<'a> = &'a dyn Fn(&scanrig_cptest::Outcome) -> String;

pub struct Reports<'a> {
    arguments: &'a Arguments,
    project: &'a Project,
    log: Option<Log>,
    outcomes: Vec<scanrig_cptest::Outcome>,
    entries: Option<Vec<Entry>>,
}

impl<'a> Reports<'a> {
    /// An unwritable path is refused before the tests take their time. A report itself is made afterwards.
    pub fn open(arguments: &'a Arguments, project: &'a Project) -> Outcome<Reports<'a>> {
        let create = |path: &Path| Output::create(path, &project.inputs());
        for path in [&arguments.junit, &arguments.html, &arguments.pdf, &arguments.coverage.lcov]
            .into_iter()
            .flatten()
        {
            if !path.exists() || path.is_file() || path.is_dir() {
                create(path)?;
            }
        }
        let log = arguments.log.as_ref().map(|path| Log::start(create(path)?)).transpose()?;
        let entries = (arguments.html.is_some() || arguments.pdf.is_some()).then(Vec::new);
        Ok(Reports { arguments, project, log, outcomes: Vec::new(), entries })
    }

    /// Makes the tests keep what will be written.
    pub fn prepare(&self, suite: &mut Suite) {
        if self.entries.is_some() {
            suite.record();
        } else if self.log.is_some() || self.arguments.accept {
            suite.keep_logs();
        }
    }

    pub fn add(&mut self, mut outcome: scanrig_cptest::Outcome, command: Command<'_>) -> Outcome {
        let entry = || report::entry(&outcome, &self.project.sources, &command(&outcome));
        self.entries.iter_mut().for_each(|entries| entries.push(entry()));
        let logged = self.log.as_mut().map_or(Ok(()), |log| log.write(&outcome.log_rows()));
        self.log.take_if(|_| logged.is_err());
        outcome.events = Vec::new();
        self.outcomes.extend(self.arguments.junit.is_some().then_some(outcome));
        logged
    }

    pub fn finish(mut self, coverage: Option<(&Coverage, &Program)>, command: Command<'_>) -> Outcome {
        let logged = self
            .log
            .take()
            .map_or(Ok(()), Log::commit)
            .or_else(|stop| matches!(stop, console::Stop::PipeClosed).then_some(()).ok_or(stop));
        let junit = self.write(&self.arguments.junit, || {
            let Project { test_warnings, sources, .. } = self.project;
            report::junit_with_warnings(&self.outcomes, test_warnings, sources, command).map(Vec::from)
        });
        let sources = &self.project.sources;
        let lcov = coverage.map_or(Ok(()), |(coverage, _)| {
            self.write(&self.arguments.coverage.lcov, || Ok(report::lcov(coverage, sources).into()))
        });
        let Some(entries) = self.entries.take() else { return logged.and(junit).and(lcov) };
        let mut facts = self.facts();
        facts.extend(coverage.map(|(coverage, _)| ("Coverage".into(), coverage.tally(|_| true).to_string())));
        let coverage = coverage.map(|(coverage, program)| scanrig_tui::painted(coverage, program, sources));
        let document =
            Document { title: format!("Tests of {}", self.project.name), facts, entries, coverage };
        let html = self.write(&self.arguments.html, || scanrig_report::html(&document).map(Vec::from));
        let pdf = self.write(&self.arguments.pdf, || {
            let pdf = scanrig_report::pdf(&document)?;
            let warning = scanrig_tui::missing_characters(&pdf.missing)
                .map(|text| Diagnostic::warning(Span::NOWHERE, text));
            let _ = console::report(warning.as_slice(), &self.project.sources);
            Ok(pdf.bytes)
        });
        logged.and(junit).and(lcov).and(html).and(pdf)
    }

    /// A part of the tests must not pass for all of them.
    fn facts(&self) -> Vec<(String, String)> {
        let Arguments { filter, shard, accept, repeat, skew, strict, .. } = self.arguments;
        let chosen = [
            ("Only tests with", filter.clone()),
            ("Only part", shard.map(|shard| format!("{} of {}", shard.index, shard.count))),
            ("Runs of each test", repeat.map(|runs| runs.to_string())),
            ("Input skew", skew.fact()),
            ("Strict", strict.then(|| "each warning is an error, or fails its test".into())),
            ("Logs", accept.then(|| "accepted in this run, not compared".into())),
        ];
        let chosen = chosen.into_iter().filter_map(|(label, value)| Some((label.into(), value?)));
        let warnings = self.project.test_warnings.iter();
        let warnings =
            warnings.map(|own| ("Warning".into(), report::brief_problem(own, &self.project.sources)));
        let date = ("Date".into(), scanrig_tui::now());
        [date].into_iter().chain(self.project.facts()).chain(chosen).chain(warnings).collect()
    }

    fn write(
        &self,
        path: &Option<std::path::PathBuf>,
        make: impl FnOnce() -> Result<Vec<u8>, String>,
    ) -> Outcome {
        let Some(path) = path else { return Ok(()) };
        let bytes =
            make().map_err(|cause| refuse(error(format!("cannot make {}: {cause}", path.display()))))?;
        Output::create(path, &self.project.inputs())?.store(&bytes)
    }
}
