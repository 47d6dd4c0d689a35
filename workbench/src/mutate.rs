//! Mutation testing: it seeds one fault at a time, and finds the faults that the tests miss.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

use scanrig_cptest::{Fate, Hunt, Labels, MutationScore, Outcome, Suite, TcUnitOptions, text_cell};
use scanrig_lang::{Diagnostic, Mutant, Mutation, Mutator, Program, Sources, did_you_mean};
use scanrig_vm::SourceError;

use crate::message::{Unplaced, counted, not_started};
use crate::output::CsvEncoding;
use crate::testing::selection::{ComparedLogs, Selected, TestSelection};
use crate::{Error, Listener, Project, codes, stand_ins};

/// Which mutants are tried, and with which tests. By default, all mutants meet all tests.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct MutationOptions {
    /// Only the tests are used that have this in their name.
    pub filter: Option<String>,
    /// If there are any: only the tests are used that have at least one of these tags.
    pub tags: Vec<String>,
    /// The tests are not used that have one of these texts in their name.
    pub excluded: Vec<String>,
    /// If there are any: faults are seeded only in these POUs and their methods.
    pub pous: Vec<String>,
    /// If there are any: only faults of these kinds are seeded.
    pub kinds: Vec<Mutation>,
    /// Only so many mutants are tried, which are chosen at random.
    pub sample: Option<NonZeroUsize>,
    /// The seed of that choice.
    pub seed: u64,
    /// The number of mutants that run at a time. The default is one for each core.
    pub jobs: Option<NonZeroUsize>,
    /// The file that gets each mutant and its fate, as CSV.
    pub csv: Option<PathBuf>,
    /// Whether that file starts with a byte-order mark.
    pub csv_encoding: CsvEncoding,
    /// The least share of the mutants that the tests must kill, from 0 to 100.
    pub least_score: Option<f64>,
}

/// How far [`mutate`] has come. It is given after each mutant, on any thread.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct MutationProgress {
    /// The number of mutants that are to be tried in all.
    pub total: usize,
    /// The number of mutants that the tests have missed so far.
    pub missed: usize,
}

/// What [`mutate`] found.
pub enum MutationResult {
    /// Some tests fail without any seeded fault. They would kill every mutant, so none was tried.
    TestsFail {
        /// The results of those tests.
        failed: Vec<Outcome>,
        /// The error that says so.
        error: Diagnostic,
    },
    /// The mutants were tried.
    Tried {
        /// Each mutant with its fate, in the order of the sources.
        fates: Vec<(Mutant, Fate)>,
        /// The counts of those fates.
        score: MutationScore,
        /// The error if [`MutationOptions::least_score`] is not reached.
        shortfall: Option<Diagnostic>,
    },
}

/// The mutants that [`mutate`] would try.
pub fn list_mutants(
    project: &mut Project,
    options: &MutationOptions,
    listener: Listener<'_>,
) -> Result<Vec<Mutant>, Error> {
    project.options.has_coverage = true;
    project.compile(listener)?;
    Ok(chosen(&project.mutator()?, options)?.into_iter().cloned().collect())
}

/// How the TcUnit suites are run on the mutants of `program`. Many mutants loop without end, and the generous watchdog
/// of suites would take seconds to stop each. So they get the ordinary watchdog, unless the suites need more.
fn options_for_mutants(
    project: &Project,
    program: &Program,
    jobs: usize,
) -> Result<TcUnitOptions, SourceError> {
    let mut generous = project.tcunit_options();
    generous.jobs = jobs;
    let mut ordinary = generous;
    ordinary.watchdog = project.watchdog();
    let mut suites = Suite::new(program, &project.sources, [], &mut Vec::new());
    suites.add_tcunit(program, &project.sources, &ordinary, "", &mut Vec::new());
    let mut has_fault = false;
    suites.run(&project.sources, ordinary.watchdog, jobs, |outcome| {
        has_fault |= outcome.failures.iter().any(|failure| failure.is_fault);
    })?;
    Ok(if has_fault { generous } else { ordinary })
}

/// Runs the project's tests on each mutant. Skipped tests and known failures are left out, and a note names each.
pub fn mutate(
    project: &mut Project,
    options: &MutationOptions,
    listener: Listener<'_>,
    progress: &(dyn Fn(MutationProgress) + Sync),
) -> Result<MutationResult, Error> {
    // Coverage tells which tests reach a mutant, and only those have to run on it.
    project.options.has_coverage = true;
    let program = project.compile(listener)?;
    let mutator = project.mutator()?;
    let mutants = chosen(&mutator, options)?;
    let jobs = options.jobs.map_or(0, usize::from);
    let selection = TestSelection {
        filter: options.filter.as_deref(),
        tags: &options.tags,
        excluded: &options.excluded,
        jobs,
        keeps_logs: false,
        compared_logs: ComparedLogs::All,
    };
    let Selected { mut suite, files, .. } = selection.select(project, &program, listener)?;
    project.announce(leave_out_unusable_tests(&mut suite).into_iter().collect(), listener);
    if suite.names().next().is_none() {
        let message = "each chosen test is skipped or is a known failure, so no test could kill a mutant";
        return Err(codes::NO_TEST_FOUND.unplaced_error(message).into());
    }
    let csv = options.csv.as_ref().map(|path| project.create_output(path)).transpose()?;

    let mut outcomes = Vec::new();
    suite
        .run(&project.sources, project.watchdog(), jobs, |outcome| outcomes.push(outcome))
        .map_err(not_started)?;
    stand_ins::announce(&outcomes.iter().flat_map(|outcome| outcome.stand_ins.clone()).collect(), listener);
    if !outcomes.iter().all(Outcome::passed) {
        outcomes.retain(|outcome| !outcome.passed());
        return Ok(MutationResult::TestsFail { error: already_failing(outcomes.len()), failed: outcomes });
    }

    let tcunit = options_for_mutants(project, &program, jobs).map_err(not_started)?;
    let hunt = Hunt::new(&mutator, (&program, &project.sources), (&suite, &files), outcomes, tcunit);
    let missed = AtomicUsize::new(0);
    let fates = hunt.run(&mutants, &|fate| {
        let added = usize::from(fate.is_missed());
        progress(MutationProgress {
            total: mutants.len(),
            missed: missed.fetch_add(added, Ordering::Relaxed) + added,
        });
    });
    let fates: Vec<(Mutant, Fate)> = mutants.into_iter().cloned().zip(fates.map_err(not_started)?).collect();
    if let Some(csv) = csv {
        csv.for_csv(options.csv_encoding).store(&table(&fates, &project.sources))?;
    }
    let score = MutationScore::of(fates.iter().map(|(_, fate)| fate));
    Ok(MutationResult::Tried {
        fates,
        score,
        shortfall: options.least_score.and_then(|least| shortfall(score, least)),
    })
}

/// Takes the skipped tests and the known failures out of `suite`. If there were any, the result is a note that names them.
fn leave_out_unusable_tests(suite: &mut Suite) -> Option<Diagnostic> {
    const MOST_NAMES: usize = 20;
    let why_unusable = |labels: &Labels| match (labels.skip(), labels.known_failure()) {
        (Some(reason), _) => Some(format!("is skipped: {reason}")),
        (None, Some(reason)) => Some(format!("is a known failure: {reason}")),
        (None, None) => None,
    };
    let mut lines = Vec::new();
    suite.retain_by_labels(|name, labels| {
        let Some(why) = why_unusable(labels) else { return true };
        lines.push(format!("`{name}` {why}"));
        false
    });
    let count = lines.len();
    let verb = match count {
        0 => return None,
        1 => "is",
        _ => "are",
    };
    let message = format!("{} {verb} left out, and cannot kill a mutant", counted(count, "test"));
    lines.truncate(MOST_NAMES);
    lines.extend((count > MOST_NAMES).then(|| format!("and {} more", count - MOST_NAMES)));
    Some(
        lines
            .into_iter()
            .fold(codes::TESTS_LEFT_OUT_OF_MUTATION.unplaced_note(message), Diagnostic::with_note),
    )
}

fn already_failing(count: usize) -> Diagnostic {
    let subject = if count == 1 { "1 test fails".into() } else { format!("{count} tests fail") };
    codes::TESTS_ALREADY_FAIL
        .unplaced_error(format!("{subject} already without a seeded fault, so no mutant was tried"))
        .with_hint("`scanrig test` says why")
}

/// The error if `score` does not reach `least` percent.
fn shortfall(score: MutationScore, least: f64) -> Option<Diagnostic> {
    let tally = score.tally();
    let message = if tally.total == 0 && score.unrunnable > 0 {
        "no mutant lies in code that can run, so there is no score to compare with --fail-under".into()
    } else if tally.percent() < least {
        format!("the mutation score is {}, which is under {least}%", tally.shown_percent())
    } else {
        return None;
    };
    Some(codes::MUTATION_SCORE_TOO_LOW.unplaced_error(message))
}

/// The mutants that `options` choose. There is at least one.
fn chosen<'a>(mutator: &'a Mutator, options: &MutationOptions) -> Result<Vec<&'a Mutant>, Diagnostic> {
    // The POU of a mutant in a method is `Block.Method`, which lies in `Block` too.
    let lies_in = |mutant: &Mutant, name: &str| {
        format!("{}.", mutant.pou.to_lowercase()).starts_with(&format!("{}.", name.to_lowercase()))
    };
    let all = mutator.mutants();
    if let Some(name) = options.pous.iter().find(|name| !all.iter().any(|mutant| lies_in(mutant, name))) {
        return Err(codes::NO_MUTANTS
            .unplaced_error(format!("there is no POU `{name}` with code to seed faults in"))
            .with_optional_hint(did_you_mean(name, all.iter().map(|mutant| mutant.pou.as_str()))));
    }
    let mut mutants: Vec<&Mutant> = all.iter().collect();
    mutants.retain(|mutant| options.pous.is_empty() || options.pous.iter().any(|name| lies_in(mutant, name)));
    mutants.retain(|mutant| options.kinds.is_empty() || options.kinds.contains(&mutant.mutation));
    if let Some(count) = options.sample {
        fastrand::Rng::with_seed(options.seed).shuffle(&mut mutants);
        mutants.truncate(count.into());
        mutants.sort_by_key(|mutant| (mutant.span, mutant.mutation));
    }
    if mutants.is_empty() {
        return Err(
            codes::NO_MUTANTS.unplaced_error("the program has no code in which such a fault can be seeded")
        );
    }
    Ok(mutants)
}

/// Each mutant and its fate, as CSV.
fn table(results: &[(Mutant, Fate)], sources: &Sources) -> Vec<u8> {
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
