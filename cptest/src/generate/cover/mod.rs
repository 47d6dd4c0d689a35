//! Searches for short timed input sequences that reach a program's goals, and then kill its mutants.
//!
//! `cover` works in three phases. `search` tries random steps from `stimuli` to reach goals. `chosen` keeps
//! few of the sequences, and shortens them. `kill` adds sequences for the mutants that survive those.
//!
//! Each phase has a budget of *work*, which is an estimate of the IR nodes that run, and not a measured time.
//! So the same files and seed give the same tests on any machine that is fast enough to spend it before the
//! deadline.

mod kill;
mod search;
mod sequence;
mod stimuli;

use std::time::Instant;

use scanrig_lang::{Criterion, Diagnostic, Goal, GoalSet, Mutant, Mutator, Sources};

use self::search::Search;
use self::sequence::{Bench, Sequence};
use super::Subject;
use super::steps::StepTable;
use super::subject::error;
use crate::codes;
use crate::{Coverage, Fate};

/// The remark in the first row of the table.
const CAVEAT: &str = "expected values record today's behaviour: check them against what should happen";

/// How hard to search.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Effort {
    /// The time budget. The amount of work is in proportion to it, and the search also ends when this time has passed.
    pub time: std::time::Duration,
    /// The seed of all random choices.
    pub seed: u64,
    /// The most statements that one scan may execute before the watchdog stops it.
    pub watchdog: u64,
}

impl Default for Effort {
    fn default() -> Effort {
        Effort { time: std::time::Duration::from_secs(10), seed: 1, watchdog: scanrig_vm::DEFAULT_WATCHDOG }
    }
}

/// The tests that a search has found.
#[non_exhaustive]
pub struct Cover {
    /// The tests, as the text of a table.
    pub table: String,
    /// The number of sequences in the table. Each starts from a fresh controller.
    pub sequences: usize,
    /// The number of steps in all sequences together.
    pub steps: usize,
    /// What the tests reach of the goals in the code that the subject runs.
    pub coverage: Coverage,
    /// The mutants that there was time for, and what the tests do to them.
    pub mutants: Vec<(Mutant, Fate)>,
    /// The number of mutants that there was no time for.
    pub untried: usize,
    /// Whether the time ran out, so that another run may find other tests.
    pub was_cut_short: bool,
    /// The faults that some inputs cause. The tests avoid those inputs.
    pub faults: Vec<Diagnostic>,
}

/// Generates a table that reaches as many goals of `subject` as it can. With a `mutator`, it also tries to
/// kill the mutants. The program of `subject` must have coverage. `progress` is called with the number of
/// mutants that are done, and the number of all.
pub fn cover(
    subject: &Subject,
    mutator: Option<&Mutator>,
    sources: &Sources,
    effort: Effort,
    progress: &(dyn Fn(usize, usize) + Sync),
) -> Result<Cover, Diagnostic> {
    if subject.outputs().is_empty() {
        return Err(error(
            codes::NOTHING_TO_GENERATE,
            format!("{} has no outputs, so a test could check nothing", subject.name()),
        )
        .with_hint("name some with `--check`"));
    }
    let (started, setup) = (Instant::now(), subject.setup());
    // `by` gives a phase's deadline as a share of the whole time. The budgets are smaller than that, so that
    // usually the budget ends a phase, and not the wall clock.
    let by = |share: f64| started + effort.time.mul_f64(share);
    let bench =
        Bench::new(subject).map_err(|cause| error(codes::CONTROLLER_CANNOT_RUN, cause.to_string()))?;
    let mut search = Search::new(&bench, effort.seed);
    let mut budget = bench.budget(effort.time.mul_f64(0.25), by(0.45));
    search.run(&mut budget);
    let mut was_cut_short = budget.is_late();

    let mut budget = bench.budget(effort.time.mul_f64(0.1), by(0.6));
    let mut sequences = chosen(&search, &bench, &mut budget);
    was_cut_short |= budget.is_late();
    if sequences.is_empty() {
        return Err(search
            .faults(sources)
            .into_iter()
            .next()
            .unwrap_or(error(codes::NOTHING_TO_GENERATE, format!("{} runs no code", subject.name()))));
    }
    let scope = bench.gauge.in_scope();
    let mut hunt = kill::Kills::default();
    if let Some(mutator) = mutator {
        let killer = kill::Killer { bench: &bench, mutator, sources, effort, deadline: by(0.9), progress };
        hunt = killer.run(&scope, &mut search, &mut sequences);
    }

    let (mut table, mut coverage) = (StepTable::new(subject, subject.unit()), Coverage::within(setup, scope));
    let mut seen = GoalSet::with_capacity(setup.goals().len());
    for (number, (sequence, aim)) in sequences.iter().enumerate() {
        if number > 0 {
            table.restart();
        }
        let trace = bench
            .trace(sequence)
            .ok_or_else(|| error(codes::CONTROLLER_CANNOT_RUN, "a sequence does not run the same twice"))?;
        for (position, (step, (outputs, reached))) in sequence.iter().zip(&trace).enumerate() {
            let new = reached.difference(&seen).map(|goal| &setup.goals()[goal]);
            let remark = match aim {
                _ if number + position == 0 => CAVEAT.into(),
                Some(aim) if position + 1 == sequence.len() => aim.clone(),
                _ => new.min_by_key(|goal| rank(goal)).map_or(String::new(), purpose),
            };
            table.step(&remark, &step.inputs, step.hold(bench.period), outputs);
            seen.union_with(reached);
        }
    }
    coverage.add(&seen);
    Ok(Cover {
        table: table.finish(),
        sequences: sequences.len(),
        steps: sequences.iter().map(|(sequence, _)| sequence.len()).sum(),
        coverage,
        was_cut_short: was_cut_short || hunt.was_cut_short,
        mutants: hunt.fates,
        untried: hunt.untried,
        faults: search.faults(sources),
    })
}

/// Few and short sequences that reach all that the search has reached.
fn chosen(
    search: &Search<'_>,
    bench: &Bench<'_>,
    budget: &mut sequence::Budget,
) -> Vec<(Sequence, Option<String>)> {
    let (mut sequences, mut covered): (Vec<(Sequence, GoalSet)>, _) = (Vec::new(), GoalSet::new());
    let mut candidates = search.ways_to_goals();
    // The longest sequences come first, because they reach many other goals on their way.
    candidates.sort_by_key(|(sequence, _)| std::cmp::Reverse(sequence.len()));
    for (sequence, reached) in candidates {
        let wanted: GoalSet = reached.difference(&covered).collect();
        if !wanted.is_clear() {
            let short = bench.shrink(sequence.clone(), budget, |trial| {
                bench.reached(trial).is_some_and(|reached| wanted.is_subset(&reached))
            });
            let reached = bench.reached(&short).unwrap_or_default();
            covered.union_with(&reached);
            sequences.push((short, reached));
        }
    }
    // Drop each sequence whose goals the others reach too.
    for position in (0..sequences.len()).rev() {
        let others = sequences.iter().enumerate().filter(|&(other, _)| other != position);
        if sequences[position].1.is_subset(&others.flat_map(|(_, (_, reached))| reached.ones()).collect()) {
            sequences.remove(position);
        }
    }
    sequences.sort_by_key(|(sequence, _)| sequence.len());
    sequences.into_iter().map(|(sequence, _)| (sequence, None)).collect()
}

/// The sort key that picks the goal after which a step is named. The goals that tell most about a step come
/// first.
fn rank(goal: &Goal) -> Option<usize> {
    use Criterion::*;
    [Transition, Timer, Coil, Branch, Edge, Step, Action, Contact, Condition, Statement, Pou, Use]
        .iter()
        .position(|criterion| *criterion == goal.criterion)
}

/// Turns the words for a goal that was missed into words for a step that reaches it: "never fired" becomes
/// "fires".
fn purpose(goal: &Goal) -> String {
    let (head, tail) = goal.gap.rsplit_once("never ").unwrap_or((&goal.gap, ""));
    let present = [
        ("saw", "sees"),
        ("fired", "fires"),
        ("ran", "runs"),
        ("chose", "chooses"),
        ("reached", "reaches"),
        ("had", "has"),
        ("took", "takes"),
    ];
    let verb = present.iter().find_map(|(past, now)| Some(format!("{now}{}", tail.strip_prefix(past)?)));
    match head.strip_suffix("was ") {
        Some(subject) => format!("{subject}is {tail}"),
        None => format!("{head}{}", verb.as_deref().unwrap_or(tail)),
    }
    .replace('`', "")
}
