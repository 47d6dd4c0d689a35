//! `scanrig test`: runs a project's tests, once or after each change, and prints their results.

use std::collections::{BTreeMap, BTreeSet};
use std::num::NonZeroUsize;
use std::path::PathBuf;

use scanrig_cptest::{Labels, report};
use scanrig_lang::{Criterion, Sources, printable};
use scanrig_workbench::message::{Unplaced, counted};
use scanrig_workbench::output::is_standard_output;
use scanrig_workbench::testing::{
    Measured, Shard, TestOptions, TestSummary, Threshold, list_labelled_tests, run_tests,
};
use scanrig_workbench::{LoadOptions, Notice, Project, Strictness, codes};
use serde_json::json;

use crate::console::{Console, Outcome, Status, Stop, say_aside};
use crate::flags::{ChoiceFlags, CsvFlags, SkewFlags, SourceFlags, TestedFlags, percentage, strictness};
use crate::json::{self, Format};

/// The most gaps in the coverage that are printed.
const MOST_GAPS: usize = 50;

#[derive(clap::Args)]
pub struct Arguments {
    /// A project folder, or a source file with its tests beside it
    #[arg(value_parser = crate::paths::one())]
    path: PathBuf,
    /// Run only the tests whose name contains this text
    filter: Option<String>,
    #[command(flatten)]
    choice: ChoiceFlags,
    /// Print the names of the tests, and do not run them
    #[arg(long)]
    list: bool,
    /// How many tests run at the same time [default: one for each processor core; on a device always one]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Divide the tests into N parts, and run only part I. For example, 2/4 is the second of four parts
    #[arg(long, value_name = "I/N", value_parser = shard)]
    shard: Option<Shard>,
    /// Write a JUnit XML report for a CI server
    #[arg(long, value_name = "FILE", conflicts_with = "list")]
    junit: Option<PathBuf>,
    /// Write a report with the requirements, steps and timing diagrams, as one HTML file
    #[arg(long, value_name = "FILE", conflicts_with = "list")]
    html: Option<PathBuf>,
    /// Write the report as a PDF, with a place for signatures
    #[arg(long, value_name = "FILE", conflicts_with = "list")]
    pdf: Option<PathBuf>,
    /// Write the log of all tests to this file, as CSV. The name - means standard output
    #[arg(long, value_name = "FILE", conflicts_with = "list")]
    log: Option<PathBuf>,
    /// Save the log of each passing test beside the test's file. In later runs, the test fails if its log is different
    #[arg(long, conflicts_with_all = ["list", "watch", "skew"])]
    accept: bool,
    #[command(flatten)]
    csv: CsvFlags,
    /// Treat each warning about a source or a test as an error. A test that gets a warning while it runs fails
    #[arg(long, action = clap::ArgAction::SetTrue, value_parser = strictness())]
    strict: Strictness,
    /// Run the tests again each time a file of the project changes. Ctrl-C ends the command
    #[arg(long)]
    watch: bool,
    /// The form of the output: text for people, or one JSON object for scripts
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// Show how much of the code the tests reach, and what they miss. With --html, the report colours the code
    #[arg(long, conflicts_with = "list")]
    coverage: bool,
    /// Write the coverage as an LCOV tracefile
    #[arg(long, value_name = "FILE", conflicts_with = "list")]
    lcov: Option<PathBuf>,
    /// Fail if the coverage is below this percentage. Write 90 for the total, or branches=90 for one criterion. You can repeat the flag
    #[arg(long, value_name = "[CRITERION=]PERCENT", conflicts_with = "list", value_parser = threshold)]
    fail_under: Vec<Threshold>,
    /// Run each test N times, and report how often each test and each step failed
    #[arg(long, value_name = "N", conflicts_with = "list")]
    repeat: Option<NonZeroUsize>,
    #[command(flatten)]
    skew: SkewFlags,
    #[command(flatten)]
    source: SourceFlags,
    #[command(flatten)]
    load: TestedFlags,
}

/// Parses the value of `--shard`, such as `2/4`.
fn shard(text: &str) -> Result<Shard, &'static str> {
    let shard =
        text.split_once('/').and_then(|(index, count)| Shard::new(index.parse().ok()?, count.parse().ok()?));
    shard.ok_or("write two numbers as in 2/4; the first is at least 1, and at most the second")
}

/// Parses a value of `--fail-under`, such as `90` or `branches=90`.
fn threshold(text: &str) -> Result<Threshold, String> {
    let (name, number) = text.split_once('=').unwrap_or(("all", text));
    let criterion = Criterion::ALL.into_iter().find(|criterion| criterion.name().eq_ignore_ascii_case(name));
    if criterion.is_none() && !name.eq_ignore_ascii_case("all") {
        return Err(format!("the criteria are {}", Criterion::ALL.map(Criterion::name).join(", ")));
    }
    Ok(Threshold { criterion, percent: percentage(number)? })
}

impl Arguments {
    fn load_options(&self) -> LoadOptions {
        let mut options = self.load.options_with(&self.source);
        options.strictness = self.strict;
        options
    }

    fn test_options(&self) -> TestOptions {
        let mut options = TestOptions::default();
        options.filter = self.filter.clone();
        options.tags = self.choice.tags.clone();
        options.excluded = self.choice.excluded.clone();
        options.jobs = self.jobs;
        options.shard = self.shard;
        options.repeat = self.repeat;
        options.skew = self.skew.options();
        options.accepts_logs = self.accept;
        options.measures_coverage = self.coverage;
        options.thresholds = self.fail_under.clone();
        options.reports.junit = self.junit.clone();
        options.reports.html = self.html.clone();
        options.reports.pdf = self.pdf.clone();
        options.reports.log = self.log.clone();
        options.reports.lcov = self.lcov.clone();
        options.csv_encoding = self.csv.encoding();
        options
    }
}

pub fn run(arguments: &Arguments, console: &mut Console) -> Outcome {
    let empty = json!({ "diagnostics": [], "tests": [], "passed": 0, "failed": 0, "skipped": 0, "known_failures": 0 });
    console.choose_format(arguments.format, &empty);
    let options = arguments.test_options();
    let streams_a_report = options.reports.all().iter().any(|path| is_standard_output(path));
    if arguments.format == Format::Json && (arguments.watch || streams_a_report) {
        let message =
            "`--format json` prints one object, so you cannot use it with --watch or with an output `-`";
        return Err(codes::CONFLICTING_OPTIONS.unplaced_error(message).into());
    }
    options.check(&*console.files, &arguments.load_options().source)?;
    if arguments.watch { watch(arguments, &options, console) } else { run_once(arguments, &options, console) }
}

/// Runs the tests now and after each change, until the process is ended or nobody reads the output.
fn watch(arguments: &Arguments, options: &TestOptions, console: &mut Console) -> Outcome {
    let path = &arguments.path;
    // If the project cannot be read yet, the first run says why.
    let project = Project::open(console.files.clone(), path, &arguments.load.options());
    let inputs = project.map_or(Vec::new(), |project| project.inputs());
    let (sender, changes) = std::sync::mpsc::channel();
    let _watch = scanrig_workbench::watch(path, &inputs, options.reports.all(), move || _ = sender.send(()))
        .map_err(|cause| {
            codes::CANNOT_WATCH.unplaced_error(format!("cannot watch {}: {cause}", path.display()))
        })?;
    loop {
        // An error does not end the watch, because the next save may put it right.
        let outcome = run_once(arguments, options, console);
        if console.settle(outcome).is_err_and(|stop| stop.is_closed_pipe()) {
            return Ok(());
        }
        console.say("\nWaiting for a change. Ctrl-C ends this.\n")?;
        changes.recv().map_err(|_| {
            codes::CANNOT_WATCH.unplaced_error("the project's files can no longer be watched")
        })?;
        changes.try_iter().for_each(drop);
    }
}

fn run_once(arguments: &Arguments, options: &TestOptions, console: &mut Console) -> Outcome {
    let mut project = Project::open(console.files.clone(), &arguments.path, &arguments.load_options())?;
    if arguments.list {
        let tests = list_labelled_tests(&mut project, options, &mut |notice| console.hear(notice))?;
        for (name, labels) in &tests {
            console.push_json("tests", || json::listed_test(name, labels));
            console.say(&printable(name))?;
        }
        if arguments.format == Format::Text {
            print_labels(&tests);
        }
        return Ok(());
    }

    // If standard output fails, the tests still run to their end, so that the status and the reports are right.
    let mut printed = Ok(());
    let mut stand_ins = BTreeSet::new();
    let mut summary = run_tests(&mut project, options, &mut |notice| match notice {
        Notice::TestEnded { outcome, sources, debug_command } => {
            console.push_json("tests", || json::test(outcome, sources));
            if printed.is_ok() {
                printed = console.say(&report::verdict(outcome));
            }
            if let Some(line) = report::stand_ins(outcome).filter(|_| printed.is_ok()) {
                printed = console.say(&line);
            }
            if let Some(line) = known_failure_line(outcome, sources).filter(|_| printed.is_ok()) {
                printed = console.say(&line);
            }
            stand_ins.extend(outcome.stand_ins.iter().cloned());
            if printed.is_ok() && !outcome.passed() {
                printed = console.say(&report::explanation(outcome, sources, debug_command));
            }
        }
        other => console.hear(other),
    })?;
    console.set_json("passed", summary.passed);
    console.set_json("failed", summary.failed);
    // A known failure has the result `skipped`, so the three counts still add up to the number of tests.
    let skipped = summary.disabled + summary.left_out.len() + summary.skipped + summary.known_failures;
    console.set_json("skipped", skipped);
    console.set_json("known_failures", summary.known_failures);
    let ran = console.settle(summary.device_failure.take().map_or(Ok(()), |error| Err(error.into())));
    let written = console.settle(summary.write_failure.take().map_or(Ok(()), |error| Err(error.into())));

    let mut has_failed = summary.failed > 0;
    if let Some(measured) = &summary.coverage {
        printed = printed.and_then(|()| print_coverage(measured, &project.sources, console));
        console.report(&measured.missed, &project.sources);
        has_failed |= !measured.missed.is_empty();
        let tally = measured.coverage.tally(|_| true);
        console.set_json("coverage", json!({ "reached": tally.reached, "goals": tally.total }));
    }
    if let Some(sentence) = scanrig_workbench::stand_ins::sentence(&stand_ins) {
        printed = printed.and_then(|()| console.say(&printable(&format!("The {sentence}."))));
    }
    // If a log could not be stored, the count of accepted logs would be false.
    if !arguments.accept || written.is_ok() {
        printed = printed.and_then(|()| print_counts(&summary, options, console));
    }
    let printed = console.settle(printed);
    ran?;
    // A closed pipe must not turn a failure into a success.
    if has_failed { Err(Stop::Reported(Status::TestsFailed)) } else { written.and(printed) }
}

/// Says which of the listed tests are skipped or known failures, and which tags they have. It goes to standard error,
/// because scripts take each line of standard output for the name of a test.
fn print_labels(tests: &[(String, Labels)]) {
    // By the tag in lower case: the tag as its first test spells it, and the number of its tests.
    let mut tags = BTreeMap::new();
    for (name, labels) in tests {
        if let Some(reason) = labels.skip() {
            say_aside(&printable(&format!("Skipped: {name} ({reason})")));
        } else if let Some(reason) = labels.known_failure() {
            say_aside(&printable(&format!("Known failure: {name} ({reason})")));
        }
        for tag in labels.tags() {
            tags.entry(tag.to_lowercase()).or_insert((tag, 0)).1 += 1;
        }
    }
    if !tags.is_empty() {
        let tags: Vec<_> =
            tags.values().map(|(tag, count)| format!("{tag} ({})", counted(*count, "test"))).collect();
        say_aside(&printable(&format!("Tags: {}", tags.join(", "))));
    }
}

/// The line below the verdict of a known failure. It shows the first failure, so that a reader notices if the test has
/// begun to fail for another reason.
fn known_failure_line(outcome: &scanrig_cptest::Outcome, sources: &Sources) -> Option<String> {
    let (first, others) = outcome.known_failures.split_first()?;
    let place = sources.position(first.span).map_or(String::new(), |place| format!("{place}: "));
    let more = if others.is_empty() { String::new() } else { format!(" (and {} more)", others.len()) };
    Some(printable(&format!("      {place}{}{more}", first.summary)).into())
}

fn print_coverage(measured: &Measured, sources: &Sources, console: &Console) -> Outcome {
    console.say(&format!(
        "\n{}",
        report::coverage(&measured.coverage, sources, MOST_GAPS, "`--html` shows all")
    ))?;
    match measured.uncounted_pous {
        0 => Ok(()),
        count => console.say(&format!("Not counted: {} that cannot be compiled.\n", counted(count, "POU"))),
    }
}

fn print_counts(summary: &TestSummary, options: &TestOptions, console: &Console) -> Outcome {
    if options.accepts_logs {
        console.say(&format!("Accepted {}.", counted(summary.accepted, "log")))?;
    }
    if summary.disabled > 0 {
        console.say(&format!("Skipped {}.", counted(summary.disabled, "disabled test")))?;
    }
    if summary.skipped > 0 {
        let has_run_any = summary.passed + summary.failed + summary.known_failures > 0;
        let ending = if has_run_any { "" } else { " No test ran." };
        console.say(&format!("Skipped {}.{ending}", counted(summary.skipped, "test")))?;
    }
    if summary.known_failures > 0 {
        console.say(&format!("{}.", counted(summary.known_failures, "known failure")))?;
    }
    if !summary.left_out.is_empty() {
        console.say(&format!("{} did not run.", counted(summary.left_out.len(), "test")))?;
    }
    console.say(&report::summary(summary.passed, summary.failed))
}
