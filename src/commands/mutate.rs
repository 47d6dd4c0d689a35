//! `scanrig mutate`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use scanrig_cptest::{Fate, Hunt, MutationScore, Suite, report, text_cell};
use scanrig_lang::{Mutant, Mutation, Mutator, Obstacle, Sources, did_you_mean};

use super::percentage;
use super::selection::Wanted;
use crate::console::{self, Outcome, Stop, counted, error, refuse, say};
use crate::output::Output;
use crate::project::{LoadOptions, Project};

#[derive(clap::Args)]
pub struct Arguments {
    /// A project folder, or a source file with its tests beside it
    path: PathBuf,
    /// Use only the tests whose name contains this
    filter: Option<String>,
    /// Seed faults only in this POU and its methods. It may repeat
    #[arg(long, value_name = "NAME")]
    pou: Vec<String>,
    /// Seed only faults of these kinds, with commas between
    #[arg(long, value_name = "KIND", value_delimiter = ',', value_parser = kinds())]
    only: Vec<Mutation>,
    /// Try only so many mutants, chosen at random
    #[arg(long, value_name = "N")]
    sample: Option<NonZeroUsize>,
    /// The seed of that choice
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Print the mutants, and run no test
    #[arg(long, conflicts_with_all = ["csv", "fail_under"])]
    list: bool,
    /// Print the mutants that are killed too
    #[arg(long)]
    all: bool,
    /// Write each mutant and its fate as CSV
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Fail if the tests kill a lower share of the mutants
    #[arg(long, value_name = "PERCENT", value_parser = percentage)]
    fail_under: Option<f64>,
    /// How many mutants run at a time [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    load: LoadOptions,
}

fn kinds() -> impl TypedValueParser<Value = Mutation> {
    let named = |name: String| {
        Mutation::ALL.into_iter().find(|kind| kind.name() == name).ok_or("there is no such kind")
    };
    PossibleValuesParser::new(Mutation::ALL.map(Mutation::name)).try_map(named)
}

pub fn run(arguments: &Arguments) -> Outcome {
    let mut project = Project::open(&[&arguments.path], &arguments.load)?;
    project.options.has_coverage = true;
    let (program, mutator) = (project.compile()?, project.mutator()?);
    let mutants = chosen(&mutator, arguments)?;
    if arguments.list {
        return mutants
            .iter()
            .try_for_each(|mutant| say(&report::brief_mutant("MUTANT", mutant, &project.sources)));
    }
    let jobs = arguments.jobs.map_or(0, usize::from);
    let wanted = Wanted {
        path: &arguments.path,
        filter: arguments.filter.as_deref(),
        jobs,
        keeps_logs: false,
        compares_logs: true,
    };
    let (suite, files) = wanted.select(&mut project, &program)?;
    let csv = arguments.csv.as_ref().map(|path| Output::create(path, &project.inputs())).transpose()?;
    let outcomes = passing(&suite, &project, jobs)?;

    let mut options = project.tcunit_options();
    options.jobs = jobs;
    let hunt = Hunt::new(&mutator, (&program, &project.sources), (&suite, &files), outcomes, options);
    let (bar, missed) = (crate::progress::bar(mutants.len(), "mutants"), AtomicUsize::new(0));
    let fates = hunt.run(&mutants, &|fate| {
        let own = usize::from(fate.is_missed());
        bar.set_message(format!("{} missed", missed.fetch_add(own, Ordering::Relaxed) + own));
        bar.inc(1);
    });
    drop(bar);
    let results: Vec<(&Mutant, Fate)> =
        mutants.into_iter().zip(fates.map_err(|cause| refuse(error(cause.to_string())))?).collect();
    csv.map_or(Ok(()), |csv| csv.store(&table(&results, &project.sources)))?;
    let score = MutationScore::of(results.iter().map(|(_, fate)| fate));
    let printed = print(&results, score, arguments.all, &project.sources);
    if arguments.fail_under.is_some() && score.tally().total == 0 && score.unrunnable > 0 {
        refuse(error(
            "no mutant lies in code that can run, so there is no score to compare with --fail-under",
        ));
        return Err(Stop::TestsFailed);
    }
    match arguments.fail_under.filter(|&least| score.tally().percent() < least) {
        Some(least) => {
            refuse(error(format!(
                "the mutation score is {}, which is under {least}%",
                score.tally().shown_percent()
            )));
            Err(Stop::TestsFailed)
        }
        None => printed,
    }
}

fn chosen<'a>(mutator: &'a Mutator, arguments: &Arguments) -> Outcome<Vec<&'a Mutant>> {
    let lies_in = |mutant: &Mutant, name: &str| {
        format!("{}.", mutant.pou.to_lowercase()).starts_with(&format!("{}.", name.to_lowercase()))
    };
    let all = mutator.mutants();
    if let Some(name) = arguments.pou.iter().find(|name| !all.iter().any(|mutant| lies_in(mutant, name))) {
        let hint = did_you_mean(name, all.iter().map(|mutant| mutant.pou.as_str()));
        return Err(refuse(
            error(format!("there is no POU `{name}` with code to seed faults in")).with_optional_hint(hint),
        ));
    }
    let mut mutants: Vec<&Mutant> = all.iter().collect();
    mutants
        .retain(|mutant| arguments.pou.is_empty() || arguments.pou.iter().any(|name| lies_in(mutant, name)));
    mutants.retain(|mutant| arguments.only.is_empty() || arguments.only.contains(&mutant.mutation));
    if let Some(count) = arguments.sample {
        fastrand::Rng::with_seed(arguments.seed).shuffle(&mut mutants);
        mutants.truncate(count.into());
        mutants.sort_by_key(|mutant| (mutant.span, mutant.mutation));
    }
    if mutants.is_empty() {
        Err(refuse(error("the program has no place for such a fault")))
    } else {
        Ok(mutants)
    }
}

/// A test that fails anyway would kill every mutant.
fn passing(suite: &Suite, project: &Project, jobs: usize) -> Outcome<Vec<scanrig_cptest::Outcome>> {
    let mut outcomes = Vec::new();
    suite
        .run(&project.sources, project.watchdog, jobs, |outcome| outcomes.push(outcome))
        .map_err(|cause| refuse(error(cause.to_string())))?;
    let failed: Vec<_> = outcomes.iter().filter(|outcome| !outcome.passed()).collect();
    if failed.is_empty() {
        return Ok(outcomes);
    }
    let _ = failed.iter().try_for_each(|outcome| say(&report::verdict(outcome)));
    let message = format!(
        "{} already without a seeded fault, so no mutant was tried",
        if let [_] = failed[..] { "1 test fails".into() } else { format!("{} tests fail", failed.len()) }
    );
    console::refuse(error(message).with_hint("`scanrig test` says why"));
    Err(Stop::TestsFailed)
}

fn print(results: &[(&Mutant, Fate)], score: MutationScore, shows_all: bool, sources: &Sources) -> Outcome {
    for (mutant, _) in results.iter().filter(|(_, fate)| *fate == Fate::Unreached) {
        say(&report::brief_mutant("UNREACHED", mutant, sources))?;
    }
    for (mutant, fate) in results.iter().filter(|(_, fate)| match fate {
        Fate::Survived => true,
        Fate::Unreached => false,
        _ => shows_all,
    }) {
        say(&report::mutant(&fate.name().to_uppercase(), fate.is_missed(), mutant, sources))?;
        fate.test().map_or(Ok(()), |test| say(&format!("          by {}", scanrig_lang::printable(test))))?;
    }
    if results.iter().any(|(_, fate)| shows_all || fate.is_missed()) {
        say("")?;
    }
    print_unrunnable(results, sources)?;
    if score.invalid > 0 {
        say(&format!("Not counted: {} that the compiler refuses.", counted(score.invalid, "change")))?;
    }
    say(&format!(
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
    ))
}

/// One line for the mutants of each POU that cannot run for the same reason, with the place of the first.
fn print_unrunnable(results: &[(&Mutant, Fate)], sources: &Sources) -> Outcome {
    let unrunnable: Vec<(&Mutant, &Obstacle)> = results
        .iter()
        .filter_map(
            |(mutant, fate)| {
                if let Fate::Unrunnable(obstacle) = fate { Some((*mutant, obstacle)) } else { None }
            },
        )
        .collect();
    if unrunnable.is_empty() {
        return Ok(());
    }
    say(&format!("Not counted: {} of code that cannot run.", counted(unrunnable.len(), "mutant")))?;
    for group in unrunnable.chunk_by(|a, b| a.0.pou == b.0.pou && a.1 == b.1) {
        let (first, obstacle) = group[0];
        let place = sources.position(first.span).map_or(String::new(), |at| format!("{at}: "));
        let line = format!("  {place}{} in `{}`: {obstacle}", counted(group.len(), "mutant"), first.pou);
        say(&scanrig_lang::printable(&line))?;
    }
    Ok(())
}

fn table(results: &[(&Mutant, Fate)], sources: &Sources) -> Vec<u8> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    // Writing to memory cannot fail.
    let _ = writer.write_record(["file", "line", "column", "pou", "kind", "change", "fate", "test"]);
    for (mutant, fate) in results {
        let (file, line, column) =
            sources.position(mutant.span).map_or(("", 0, 0), |at| (at.file, at.line, at.column));
        let cells = [
            file,
            &line.to_string(),
            &column.to_string(),
            &mutant.pou,
            mutant.mutation.name(),
            &mutant.change,
            fate.name(),
            fate.test().unwrap_or(""),
        ];
        let _ = writer.write_record(cells.map(text_cell));
    }
    writer.into_inner().unwrap_or_default()
}
