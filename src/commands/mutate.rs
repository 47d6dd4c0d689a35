//! `scanrig mutate`: runs the tests on mutants, and prints the score and the mutants that they miss.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use scanrig_cptest::{Fate, MutationScore, report};
use scanrig_lang::{Mutant, Mutation, Obstacle, Sources, printable};
use scanrig_workbench::Project;
use scanrig_workbench::message::counted;
use scanrig_workbench::mutate::{MutationOptions, MutationResult, list_mutants, mutate};

use crate::console::{Console, Outcome, Status, Stop};
use crate::flags::{ChoiceFlags, CsvFlags, TestedFlags, percentage};

/// The most POUs that the summary has a line for.
const MOST_POUS: usize = 15;

#[derive(clap::Args)]
pub struct Arguments {
    /// A project folder, or a source file with its tests beside it
    #[arg(value_parser = crate::paths::one())]
    path: PathBuf,
    /// Use only the tests whose name contains this text
    filter: Option<String>,
    #[command(flatten)]
    choice: ChoiceFlags,
    /// Make mutants only in this POU and its methods. You can repeat the flag
    #[arg(long, value_name = "NAME")]
    pou: Vec<String>,
    /// Make only mutants of these kinds. Put commas between the kinds
    #[arg(long, value_name = "KIND", value_delimiter = ',', value_parser = kinds())]
    only: Vec<Mutation>,
    /// Try only N mutants, which are chosen at random
    #[arg(long, value_name = "N")]
    sample: Option<NonZeroUsize>,
    /// The seed for the random choice of --sample
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Print the mutants, and do not run any test
    #[arg(long, conflicts_with_all = ["csv", "fail_under"])]
    list: bool,
    /// Also print the mutants that the tests kill, each with the test that killed it
    #[arg(long)]
    all: bool,
    /// Write each mutant and its result to this file, as CSV
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    #[command(flatten)]
    csv_flags: CsvFlags,
    /// Fail if the tests kill less than this percentage of the mutants
    #[arg(long, value_name = "PERCENT", value_parser = percentage)]
    fail_under: Option<f64>,
    /// How many mutants are tried at the same time [default: one for each processor core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    load: TestedFlags,
}

/// The parser for `--only`, which takes the name of a kind of mutation.
fn kinds() -> impl TypedValueParser<Value = Mutation> {
    let named = |name: String| {
        Mutation::ALL.into_iter().find(|kind| kind.name() == name).ok_or("there is no such kind")
    };
    PossibleValuesParser::new(Mutation::ALL.map(Mutation::name)).try_map(named)
}

impl Arguments {
    fn options(&self) -> MutationOptions {
        let mut options = MutationOptions::default();
        options.filter = self.filter.clone();
        options.tags = self.choice.tags.clone();
        options.excluded = self.choice.excluded.clone();
        options.pous = self.pou.clone();
        options.kinds = self.only.clone();
        options.sample = self.sample;
        options.seed = self.seed;
        options.jobs = self.jobs;
        options.csv = self.csv.clone();
        options.csv_encoding = self.csv_flags.encoding();
        options.least_score = self.fail_under;
        options
    }
}

pub fn run(arguments: &Arguments, console: &mut Console) -> Outcome {
    let mut project = Project::open(console.files.clone(), &arguments.path, &arguments.load.options())?;
    let options = arguments.options();
    if arguments.list {
        let mutants = list_mutants(&mut project, &options, &mut |notice| console.hear(notice))?;
        return mutants
            .iter()
            .try_for_each(|mutant| console.say(&report::brief_mutant("MUTANT", mutant, &project.sources)));
    }
    let bar = crate::progress::bar("mutants");
    let result = mutate(&mut project, &options, &mut |notice| console.hear(notice), &|progress| {
        bar.set_length(progress.total as u64);
        bar.set_message(format!("{} missed", progress.missed));
        bar.inc(1);
    });
    drop(bar);
    let (printed, failure) = match result? {
        MutationResult::TestsFail { failed, error } => {
            (failed.iter().try_for_each(|outcome| console.say(&report::verdict(outcome))), Some(error))
        }
        MutationResult::Tried { fates, score, shortfall } => {
            (print_result(&fates, score, arguments, &project.sources, console), shortfall)
        }
    };
    let printed = console.settle(printed);
    let Some(failure) = failure else { return printed };
    console.report(&[failure], &project.sources);
    Err(Stop::Reported(Status::TestsFailed))
}

/// Prints the summary, and then the mutants. The score is also the last line, where scripts look for it.
fn print_result(
    fates: &[(Mutant, Fate)],
    score: MutationScore,
    arguments: &Arguments,
    sources: &Sources,
    console: &Console,
) -> Outcome {
    if arguments.all || fates.iter().any(|(_, fate)| fate.is_missed()) {
        console.say(&score_line(score))?;
        print_pous(fates, console)?;
        console.say("")?;
        print_mutants(fates, arguments, sources, console)?;
        console.say("")?;
    }
    print_unrunnable(fates, sources, console)?;
    if score.invalid > 0 {
        console
            .say(&format!("Not counted: {} that the compiler refuses.", counted(score.invalid, "change")))?;
    }
    console.say(&score_line(score))
}

/// Prints a table of the POUs in which the tests miss mutants. The POU with the most comes first.
fn print_pous(fates: &[(Mutant, Fate)], console: &Console) -> Outcome {
    let mut by_pou = BTreeMap::<&str, Vec<&Fate>>::new();
    for (mutant, fate) in fates {
        by_pou.entry(&mutant.pou).or_default().push(fate);
    }
    let missed = |score: &MutationScore| score.survived + score.unreached;
    let scores = by_pou.iter().map(|(pou, fates)| (pou, MutationScore::of(fates.iter().copied())));
    let mut scores: Vec<_> = scores.filter(|(_, score)| missed(score) > 0).collect();
    if by_pou.len() == 1 || scores.is_empty() {
        return Ok(());
    }
    scores.sort_by_key(|(_, score)| std::cmp::Reverse(missed(score)));
    console.say("\n  Killed  Survived  Not reached   Score  POU")?;
    for (pou, score) in scores.iter().take(MOST_POUS) {
        let MutationScore { killed, survived, unreached, .. } = score;
        let share = score.tally().shown_percent();
        let pou = if pou.is_empty() { "(outside the POUs)".into() } else { printable(pou) };
        console.say(&format!("{killed:>8}{survived:>10}{unreached:>13}{share:>8}  {pou}"))?;
    }
    match scores.len().saturating_sub(MOST_POUS) {
        0 => Ok(()),
        others => console.say(&format!("  The tests also miss mutants in {}.", counted(others, "other POU"))),
    }
}

/// Prints the mutants that the tests miss; and with `--all`, the others too.
fn print_mutants(
    fates: &[(Mutant, Fate)],
    arguments: &Arguments,
    sources: &Sources,
    console: &Console,
) -> Outcome {
    for (mutant, _) in fates.iter().filter(|(_, fate)| *fate == Fate::Unreached) {
        console.say(&report::brief_mutant("UNREACHED", mutant, sources))?;
    }
    let is_shown_in_full = |fate: &Fate| match fate {
        Fate::Survived => true,
        Fate::Unreached => false,
        _ => arguments.all,
    };
    for (mutant, fate) in fates.iter().filter(|(_, fate)| is_shown_in_full(fate)) {
        console.say(&report::mutant(&fate.name().to_uppercase(), fate.is_missed(), mutant, sources))?;
        if let Some(test) = fate.test() {
            console.say(&format!("          by {}", printable(test)))?;
        }
    }
    Ok(())
}

fn score_line(score: MutationScore) -> String {
    format!(
        "{}: {} killed, {} survived, {} not reached. Score: {}",
        counted(score.tally().total, "mutant"),
        score.killed,
        score.survived,
        score.unreached,
        if score.tally().total == 0 && score.unrunnable > 0 {
            "none".into()
        } else {
            score.tally().shown_percent()
        }
    )
}

/// Prints one line for the mutants of each POU that cannot run for the same reason, with the place of the first.
fn print_unrunnable(fates: &[(Mutant, Fate)], sources: &Sources, console: &Console) -> Outcome {
    let unrunnable: Vec<(&Mutant, &Obstacle)> = fates
        .iter()
        .filter_map(
            |(mutant, fate)| {
                if let Fate::Unrunnable(obstacle) = fate { Some((mutant, obstacle)) } else { None }
            },
        )
        .collect();
    if unrunnable.is_empty() {
        return Ok(());
    }
    console.say(&format!("Not counted: {} of code that cannot run.", counted(unrunnable.len(), "mutant")))?;
    for group in unrunnable.chunk_by(|a, b| a.0.pou == b.0.pou && a.1 == b.1) {
        let (first, obstacle) = group[0];
        let place = sources.position(first.span).map_or(String::new(), |at| format!("{at}: "));
        let line = format!("  {place}{} in `{}`: {obstacle}", counted(group.len(), "mutant"), first.pou);
        console.say(&printable(&line))?;
    }
    Ok(())
}
