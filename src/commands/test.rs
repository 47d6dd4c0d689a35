//! `scanrig test`.

use std::io::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::str::FromStr;

use scanrig_cptest::{Suite, TestFile, report};
use scanrig_lang::{Diagnostic, Program, did_you_mean, printable, sort_diagnostics};

use super::quoted;
use crate::console::{self, Outcome, Stop, cannot_write, error, refuse, say};
use crate::output::Output;
use crate::project::{LoadOptions, Project};

#[derive(clap::Args)]
pub struct Arguments {
    /// A project folder, or a source file with its tests beside it
    path: PathBuf,
    /// Run only the tests whose name contains this
    filter: Option<String>,
    /// Print the names of the tests, and run none
    #[arg(long)]
    list: bool,
    /// How many tests run at a time [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Run only part I of N, counted from 1
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Write a JUnit XML report
    #[arg(long, value_name = "FILE", conflicts_with = "list")]
    junit: Option<PathBuf>,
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

pub fn run(arguments: &Arguments) -> Outcome {
    let mut project = Project::open(&[&arguments.path], &arguments.load)?;
    let program = project.compile()?;
    let suite = select(&mut project, &program, arguments)?;
    if arguments.list {
        return suite.names().try_for_each(|name| say(&printable(name)));
    }
    // An unwritable path is refused before the tests take their time. The file itself is made afterwards.
    let junit = || arguments.junit.as_ref().map(|path| Output::create(path, &project.inputs())).transpose();
    if arguments.junit.as_ref().is_none_or(|path| !path.exists() || path.is_file() || path.is_dir()) {
        junit()?;
    }

    let command = |name: &str| {
        format!(
            "scanrig debug {} --test {}{}",
            quoted(&arguments.path.display().to_string()),
            quoted(name),
            arguments.load.as_flags()
        )
    };
    let (mut outcomes, mut printed) = (Vec::new(), Ok(()));
    let ran =
        suite.run(&project.sources, project.watchdog, arguments.jobs.map_or(0, usize::from), |outcome| {
            printed = printed.and_then(|()| say(&report::verdict(&outcome)));
            if !outcome.passed() {
                printed = printed.and_then(|()| {
                    say(&report::explanation(&outcome, &project.sources, &command(&outcome.name)))
                });
            }
            if outcome.passed() && outcome.checks == 0 {
                let warning =
                    Diagnostic::warning(outcome.span, format!("the test `{}` checks nothing", outcome.name));
                let _ = console::report(&[warning.with_hint("add a CHECK")], &project.sources);
            }
            outcomes.push(outcome);
        });
    ran.map_err(|cause| refuse(error(cause.to_string())))?;
    if let Some(mut output) = junit()? {
        let xml =
            report::junit(&outcomes, &project.sources, command).map_err(|cause| refuse(error(cause)))?;
        output.write_all(xml.as_bytes()).map_err(|cause| cannot_write(output.name(), &cause))?;
        output.commit()?;
    }
    let failed = outcomes.iter().filter(|outcome| !outcome.passed()).count();
    printed = printed.and_then(|()| say(&report::summary(outcomes.len() - failed, failed)));
    // A closed pipe must not turn a failure into a success.
    if failed > 0 { Err(Stop::TestsFailed) } else { printed }
}

/// The tests to run. Every file that holds one is checked whole.
fn select(project: &mut Project, program: &Program, arguments: &Arguments) -> Outcome<Suite> {
    let filter = arguments.filter.as_deref().unwrap_or_default();
    let matches = |name: &str| name.to_lowercase().contains(&filter.to_lowercase());
    let mut diagnostics = Vec::new();
    let files = project.tests(&mut diagnostics);
    let unsupported = project
        .unsupported_tests()
        .iter()
        .filter(|path| matches(&path.file_stem().unwrap_or_default().to_string_lossy()));
    diagnostics.extend(unsupported.map(|path| {
        error(format!("{} is a LogixPlcTester case, which this version cannot run", path.display()))
    }));
    let wanted = files.iter().filter(|file| file.names().iter().any(|name| matches(name)));
    let mut suite = Suite::new(program, &project.sources, wanted, &mut diagnostics);
    sort_diagnostics(&mut diagnostics);
    console::report(&diagnostics, &project.sources)?;
    suite.retain(matches);
    if suite.names().next().is_none() {
        return Err(refuse(no_tests(&files, arguments)));
    }
    if let Some(Shard { index, count }) = arguments.shard {
        let mut turns = (1..=count).cycle();
        suite.retain(|_| turns.next() == Some(index));
    }
    Ok(suite)
}

fn no_tests(files: &[TestFile], arguments: &Arguments) -> Diagnostic {
    let names: Vec<String> = files.iter().flat_map(TestFile::names).collect();
    match &arguments.filter {
        Some(filter) if !names.is_empty() => {
            let hint = did_you_mean(filter, names.iter().flat_map(|name| name.split("::")));
            error(format!("no test found whose name contains `{filter}`"))
                .with_hint("`--list` shows the names")
                .with_optional_hint(hint)
        }
        _ => error(format!("no test found in {}", arguments.path.display()))
            .with_hint("tests are .cptest files anywhere in the project, and .csv tables under tests/"),
    }
}
