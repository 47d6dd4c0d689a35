//! `scanrig generate cover`: searches for a table of tests, and prints what it covers and what it misses.

use std::fmt::Write;

use scanrig_cptest::generate::{Cover, Port, Subject};
use scanrig_cptest::{Duration, MutationScore, report};
use scanrig_lang::value::HOUR;
use scanrig_lang::{Diagnostic, Sources, printable};
use scanrig_workbench::generate::{CoverOptions, generate_cover};
use scanrig_workbench::message::counted;

use super::{Common, tell};
use crate::console::{Console, Outcome, Status, Stop};

/// The most inputs or outputs that the summary names.
const MOST_NAMES: usize = 12;
/// The most gaps or surviving mutants that the summary lists without `--all`.
const MOST_LISTED: usize = 25;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    common: Common,
    /// The longest time that the search may take, such as 2min. A longer search can find more
    #[arg(long = "for", value_name = "DURATION", default_value = "10s", value_parser = wall_time)]
    time: std::time::Duration,
    /// The seed for the random choices of the search
    #[arg(long, value_name = "N", default_value_t = CoverOptions::default().seed)]
    seed: u64,
    /// Search only for tests that reach the code, and do not try to kill mutants
    #[arg(long)]
    no_mutants: bool,
    /// List every gap and every surviving mutant [default: the first 25 of each]
    #[arg(long)]
    all: bool,
}

/// Parses the value of `--for`, which is a time on the wall clock from 100 ms to 24 hours.
fn wall_time(text: &str) -> Result<std::time::Duration, String> {
    match text.parse()? {
        Duration::Time(nanoseconds @ 100_000_000..) if nanoseconds <= 24 * HOUR => {
            Ok(std::time::Duration::from_nanos(nanoseconds as u64))
        }
        _ => Err("write a time from 100ms to 24h".into()),
    }
}

pub fn run(arguments: &Arguments, console: &mut Console) -> Outcome {
    let mut project = arguments.common.open(console)?;
    let table = arguments.common.table();
    let mut options = CoverOptions::default();
    options.time = arguments.time;
    options.seed = arguments.seed;
    options.tries_mutants = !arguments.no_mutants;
    let bar = crate::progress::bar("mutants");
    let result =
        generate_cover(&mut project, &table, &options, &mut |notice| console.hear(notice), &|done, count| {
            bar.set_length(count as u64);
            bar.set_position(done as u64);
        });
    drop(bar);
    let result = result?;
    console.report(&result.found.faults, &project.sources);
    if result.found.faults.iter().any(Diagnostic::is_error) {
        return Err(Stop::Reported(Status::Refused));
    }
    let most = if arguments.all { usize::MAX } else { MOST_LISTED };
    tell(&summary(&result.subject, &result.found, most, &project.sources), &[table.path], console)
}

fn names(ports: &[Port]) -> String {
    let shown: Vec<&str> = ports.iter().take(MOST_NAMES).map(|port| port.name.as_str()).collect();
    match ports.len() - shown.len() {
        _ if ports.is_empty() => "none".into(),
        0 => printable(&shown.join(", ")).into(),
        more => format!("{} and {more} more", printable(&shown.join(", "))),
    }
}

/// The text that tells the user what was found. It lists at most `most` surviving mutants, and as many gaps.
fn summary(subject: &Subject, found: &Cover, most: usize, sources: &Sources) -> String {
    let mut text = format!("Inputs: {}\nOutputs: {}\n\n", names(subject.inputs()), names(subject.outputs()));
    let survivors: Vec<_> = found.mutants.iter().filter(|(_, fate)| fate.is_missed()).collect();
    for (mutant, fate) in survivors.iter().take(most) {
        let _ = writeln!(text, "{}", report::mutant("SURVIVED", fate.is_missed(), mutant, sources));
    }
    if survivors.len() > most {
        let _ = writeln!(text, "and {} more; `--all` lists them", survivors.len() - most);
    }
    let _ = writeln!(
        text,
        "{}{}",
        if survivors.is_empty() { "" } else { "\n" },
        report::coverage(&found.coverage, sources, most, "`--all` lists them")
    );
    if !found.mutants.is_empty() {
        let _ = writeln!(
            text,
            "Mutants killed: {}",
            MutationScore::of(found.mutants.iter().map(|(_, fate)| fate)).tally()
        );
    }
    if found.was_cut_short {
        let untried = if found.untried > 0 {
            format!(" with {} untried", counted(found.untried, "mutant"))
        } else {
            String::new()
        };
        let _ = writeln!(text, "The time ran out{untried}. `--for` gives more time.");
    }
    let _ = writeln!(
        text,
        "Wrote {} with {}.",
        counted(found.sequences, "sequence"),
        counted(found.steps, "step")
    );
    text + "The expected values record today's behaviour, right or wrong. Check them against what should happen."
}
