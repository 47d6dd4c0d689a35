//! `scanrig test`.

mod coverage;
mod device;
mod reports;

use std::collections::HashSet;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::str::FromStr;

use scanrig_cptest::report;
use scanrig_lang::{Diagnostic, Span, printable};

use self::coverage::CoverageOptions;
use self::reports::Reports;
use super::quoted;
use super::selection::Wanted;
use super::skew::SkewOptions;
use crate::accepted;
use crate::console::{self, Outcome, Stop, error, refuse, say};
use crate::json::{self, Format};
use crate::project::{LoadOptions, Project, SourceOptions};

#[derive(clap::Args)]
pub struct Arguments {
    /// A project folder, or a source file with its tests beside it
    path: PathBuf,
    /// Run only the tests whose name contains this
    filter: Option<String>,
    /// Print the names of the tests, and run none
    #[arg(long)]
    list: bool,
    /// How many tests run at a time [default: one for each core; on a device always one]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Run only part I of N, counted from 1
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Write a JUnit XML report
    #[arg(long, value_name = "FILE", conflicts_with = "list")]
    junit: Option<PathBuf>,
    /// Write a report as one HTML file
    #[arg(long, value_name = "FILE", conflicts_with = "list")]
    html: Option<PathBuf>,
    /// Write the same report as a PDF, for sign-off
    #[arg(long, value_name = "FILE", conflicts_with = "list")]
    pdf: Option<PathBuf>,
    /// Write what happened in each test as CSV
    #[arg(long, value_name = "FILE", conflicts_with = "list")]
    log: Option<PathBuf>,
    /// Store the log of each test that passes beside it. Later runs must give the same
    #[arg(long, conflicts_with_all = ["list", "watch", "skew"])]
    accept: bool,
    /// Refuse sources and tests that have warnings, and fail each test that gets a warning while it runs
    #[arg(long)]
    strict: bool,
    /// Run again after each change to the project's files, until Ctrl-C
    #[arg(long)]
    watch: bool,
    /// With json, standard output is one object
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    coverage: CoverageOptions,
    /// Run each test N times, and give the failure rate of each test and step
    #[arg(long, value_name = "N", conflicts_with = "list")]
    repeat: Option<NonZeroUsize>,
    #[command(flatten)]
    skew: SkewOptions,
    #[command(flatten)]
    source: SourceOptions,
    #[command(flatten)]
    load: LoadOptions,
}

#[derive(Clone, Copy)]
struct Shard {
    index: usize,
    count: usize,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Shard, Self::Err> {
        let numbers =
            text.split_once('/').and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
        let shard = numbers
            .filter(|(index, count)| (1..=*count).contains(index))
            .map(|(index, count)| Shard { index, count });
        shard.ok_or("write it like 2/4, with the first number from 1 to the second")
    }
}

impl Arguments {
    fn outputs(&self) -> Vec<PathBuf> {
        [&self.junit, &self.html, &self.pdf, &self.log, &self.coverage.lcov]
            .into_iter()
            .flatten()
            .cloned()
            .collect()
    }
}

pub fn run(arguments: &Arguments) -> Outcome {
    let empty = serde_json::json!({ "diagnostics": [], "tests": [], "passed": 0, "failed": 0, "skipped": 0 });
    arguments.format.run(empty, || run_or_watch(arguments))
}

fn run_or_watch(arguments: &Arguments) -> Outcome {
    let outputs = arguments.outputs();
    crate::output::check_distinct(&outputs)?;
    if arguments.format == Format::Json
        && (arguments.watch || outputs.iter().any(|path| path.as_os_str() == "-"))
    {
        return Err(refuse(error(
            "`--format json` prints one object, so it goes with neither --watch nor an output `-`",
        )));
    }
    device::check_flags(arguments)?;
    if !arguments.watch {
        return run_once(arguments);
    }
    let (sender, changes) = std::sync::mpsc::channel();
    // A project that cannot be read yet is reported by the first run.
    let inputs = Project::inputs_at(&arguments.path, &arguments.load);
    let watcher = crate::project::watch(&arguments.path, &inputs, outputs, move || _ = sender.send(()));
    let _watcher = watcher
        .map_err(|cause| refuse(error(format!("cannot watch {}: {cause}", arguments.path.display()))))?;
    // Whatever went wrong has been said, and the next save may put it right.
    while !matches!(run_once(arguments), Err(Stop::PipeClosed)) {
        say("\nWaiting for a change. Ctrl-C ends this.\n")?;
        changes.recv().map_err(|_| refuse(error("the project's files can no longer be watched")))?;
        changes.try_iter().for_each(drop);
    }
    Ok(())
}

fn run_once(arguments: &Arguments) -> Outcome {
    let mut project = Project::open(&[&arguments.path], &arguments.load.on(&arguments.source))?;
    project.options.has_coverage = arguments.coverage.is_wanted();
    project.options.reports_mistakes = true;
    project.is_strict = arguments.strict;
    let program = project.compile()?;
    let wanted = Wanted {
        path: &arguments.path,
        filter: arguments.filter.as_deref(),
        jobs: arguments.jobs.map_or(0, usize::from),
        compares_logs: !arguments.accept && project.devices.is_empty(),
        keeps_logs: arguments.log.is_some() || arguments.html.is_some() || arguments.pdf.is_some(),
    };
    let (mut suite, _) = wanted.select(&mut project, &program)?;
    if let Some(Shard { index, count }) = arguments.shard {
        let mut turns = (1..=count).cycle();
        suite.retain(|_| turns.next() == Some(index));
    }
    if arguments.list {
        suite.names().for_each(|name| json::push("tests", || serde_json::json!({ "name": name })));
        return suite.names().try_for_each(|name| say(&printable(name)));
    }
    let mut reports = Reports::open(arguments, &project)?;
    reports.prepare(&mut suite);
    let mut remote =
        (!project.devices.is_empty()).then(|| device::connect(&suite, &program, &project)).transpose()?;
    let mut coverage = arguments.coverage.start(&program)?;
    arguments
        .skew
        .repetition(arguments.repeat.map_or(1, usize::from))
        .into_iter()
        .for_each(|repetition| suite.repeat(repetition));
    let mut stored = Ok(());
    let command = |outcome: &scanrig_cptest::Outcome| {
        if !project.devices.is_empty() {
            return String::new();
        }
        format!(
            "scanrig debug {} --test {}{}{}",
            quoted(&arguments.path.display().to_string()),
            quoted(&outcome.name),
            arguments.load.as_flags(),
            arguments.skew.as_flags(outcome.seed)
        )
    };
    let (mut passed, mut failed, mut printed) = (0, 0, Ok(()));
    let (mut accepted, mut disabled) = (0, 0);
    let mut left_out = Vec::new();
    // The lines above the first TEST run in each test of a file, but their warnings are printed once.
    let mut printed_warnings = HashSet::new();
    let take = |mut outcome: scanrig_cptest::Outcome| {
        let is_refused = arguments.strict && !outcome.warnings.is_empty();
        if arguments.accept && outcome.passed() && !outcome.is_tcunit && !is_refused {
            let path = project.accepted_path(outcome.span.file(), &outcome.name);
            stored = stored.and(accepted::store(&path, &outcome.log_to_accept()));
            outcome.checks += 1;
            accepted += 1;
        }
        if arguments.strict {
            outcome.fail_on_warnings();
        }
        printed = printed.and_then(|()| say(&report::verdict(&outcome)));
        if !outcome.passed() {
            printed = printed
                .and_then(|()| say(&report::explanation(&outcome, &project.sources, &command(&outcome))));
        }
        let mut warnings = outcome.run_warnings();
        warnings.retain(|warning| printed_warnings.insert(warning.clone()));
        let _ = console::report(&warnings, &project.sources);
        json::push("tests", || json::test(&outcome, &project.sources));
        match outcome.passed() {
            true if outcome.skip_reason.is_some() => left_out.push(format!("`{}`", outcome.name)),
            true if outcome.is_disabled => disabled += 1,
            true => passed += 1,
            false => failed += 1,
        }
        coverage.iter_mut().for_each(|coverage| coverage.add(&outcome.reached));
        stored = stored.and(reports.add(outcome, &command));
    };
    let ran = match &mut remote {
        Some(remote) => device::run(&suite, remote, &project, take).map_err(console::source_failed),
        None => Ok(suite
            .run(&project.sources, project.watchdog, arguments.jobs.map_or(0, usize::from), take)
            .map_err(|cause| refuse(error(cause.to_string())))?),
    };
    reports.finish(coverage.as_ref().map(|coverage| (coverage, &program)), &command)?;
    [("passed", passed), ("failed", failed), ("skipped", disabled + left_out.len())]
        .into_iter()
        .for_each(|(name, count)| json::set(name, count));
    let mut judged = Ok(());
    if let Some(coverage) = &coverage {
        printed = printed.and_then(|()| CoverageOptions::print(coverage, &program, &project.sources));
        judged = arguments.coverage.judge(coverage);
        let tally = coverage.tally(|_| true);
        json::set("coverage", serde_json::json!({ "reached": tally.reached, "goals": tally.total }));
    }
    if arguments.accept {
        printed = printed
            .and(stored)
            .and_then(|()| say(&format!("Accepted {}.", console::counted(accepted, "log"))));
    }
    if disabled > 0 {
        printed =
            printed.and_then(|()| say(&format!("Skipped {}.", console::counted(disabled, "disabled test"))));
    }
    if !left_out.is_empty() {
        let message = format!("a device failed, so these tests did not run: {}", left_out.join(", "));
        let _ = console::report(&[Diagnostic::warning(Span::NOWHERE, message)], &project.sources);
        let left = console::counted(left_out.len(), "test");
        printed = printed.and_then(|()| say(&format!("{left} did not run.")));
    }
    printed = printed.and_then(|()| say(&report::summary(passed, failed)));
    ran?;
    // A closed pipe must not turn a failure into a success.
    if failed > 0 { Err(Stop::TestsFailed) } else { judged.and(stored).and(printed) }
}
