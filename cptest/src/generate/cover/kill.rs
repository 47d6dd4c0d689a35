//! Adds sequences on which a mutant shows other outputs than the program.
//!
//! A *probe* here is a sequence with the outputs that the program gives. It is not the probe of machine code.

use std::collections::HashSet;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use rayon::prelude::*;
use scanrig_lang::{GoalSet, Mutant, Mutator, Sources, Value};

use super::Effort;
use super::search::Search;
use super::sequence::{Bench, Sequence, Step, take};
use crate::Fate;
use crate::generate::Subject;
use crate::generate::steps::expected_cell;

/// Mutants are compiled in parallel, in batches of this size. Each batch is also tried on the sequences that earlier
/// batches added.
const BATCH: usize = 32;
const MOST_PROBES: usize = 1500;

/// A sequence, and the program's outputs after each of its steps.
struct Probe {
    steps: Sequence,
    outputs: Vec<Vec<Value>>,
}

/// What became of the mutants. `untried` counts those that there was no time for.
#[derive(Default)]
pub(super) struct Kills {
    pub fates: Vec<(Mutant, Fate)>,
    pub untried: usize,
    pub was_cut_short: bool,
}

/// The result of trying one mutant.
enum Trial {
    Untried,
    Invalid,
    Killed,
    /// No test so far fails on the mutant. The sequence, if there is one, makes the mutant's outputs differ from the
    /// program's.
    Alive(Box<Subject>, Option<Sequence>),
}

/// All that is needed to try mutants. `progress` is told how many are done, and how many there are.
pub(super) struct Killer<'a> {
    pub bench: &'a Bench<'a>,
    pub mutator: &'a Mutator,
    pub sources: &'a Sources,
    pub effort: Effort,
    pub deadline: Instant,
    pub progress: &'a (dyn Fn(usize, usize) + Sync),
}

impl Probe {
    /// Runs `steps` on the unchanged program, and records its outputs. A fault gives `None`.
    fn new(bench: &Bench<'_>, steps: &[Step]) -> Option<Probe> {
        Some(Probe {
            steps: steps.into(),
            outputs: bench.trace(steps)?.into_iter().map(|(outputs, _)| outputs).collect(),
        })
    }

    /// How many steps of this probe a table needs in order to fail on `mutant`. There is no number if the mutant passes
    /// all steps.
    fn catches(&self, mutant: &Subject, deadline: Option<Instant>) -> Option<usize> {
        let mut controller = mutant.controller();
        let position = self.steps.iter().zip(&self.outputs).position(|(step, expected)| {
            match take(mutant, &mut controller, step, deadline)
                .and_then(|()| mutant.read_outputs(&mut controller))
            {
                Ok(seen) => {
                    let mut all = seen.iter().zip(expected).zip(mutant.outputs());
                    all.any(|((seen, expected), port)| {
                        seen != expected && expected_cell(expected, port.variable.ty()).is_some()
                    })
                }
                Err(error) => !matches!(error, scanrig_vm::SourceError::Paused),
            }
        });
        // After the deadline, waits have been cut short, so a difference proves nothing.
        position
            .map(|position| position + 1)
            .filter(|_| deadline.is_none_or(|deadline| Instant::now() < deadline))
    }
}

impl Killer<'_> {
    /// Tries the mutants of the POUs that have goals in `scope`. For each mutant that survives `sequences`, it looks
    /// for a new sequence that kills it, and adds that with a remark that names the mutant.
    pub fn run(
        &self,
        scope: &GoalSet,
        search: &mut Search<'_>,
        sequences: &mut Vec<(Sequence, Option<String>)>,
    ) -> Kills {
        let (bench, goals) = (self.bench, self.bench.subject.setup().goals());
        // Among several controllers, a goal's POU has its controller's name in front.
        let names = scope.ones().map(|goal| goals[goal].pou.as_str());
        let is_qualified = bench.subject.setup().controllers().next().is_some();
        let pous: HashSet<&str> = names
            .map(|name| name.split_once('.').filter(|_| is_qualified).map_or(name, |(_, bare)| bare))
            .collect();
        let is_in_scope = |mutant: &&Mutant| {
            pous.contains(mutant.pou.as_str()) || (mutant.pou.is_empty() && bench.subject.unit().is_none())
        };
        let mut mutants: Vec<&Mutant> = self.mutator.mutants().iter().filter(is_in_scope).collect();
        // Shuffle, so that the mutants that were tried are a fair sample if the time runs out.
        fastrand::Rng::with_seed(self.effort.seed).shuffle(&mut mutants);

        let probes = self.probes(search, mutants.len());
        let mut tests: Vec<Probe> =
            sequences.iter().filter_map(|(steps, _)| Probe::new(bench, steps)).collect();
        let flaws =
            self.mutator.compile(None, &mut self.sources.clone()).map_or(0, |program| program.flaws().len());
        let (mut outcome, mut survivors, done) = (Kills::default(), Vec::new(), AtomicUsize::new(0));
        for batch in mutants.chunks(BATCH) {
            let trials = batch.par_iter().map_init(
                || self.sources.clone(),
                |sources, mutant| {
                    let trial = self.try_one(mutant, sources, flaws, [&tests, &probes]);
                    (self.progress)(done.fetch_add(1, Ordering::Relaxed) + 1, mutants.len());
                    trial
                },
            );
            let (trials, known): (Vec<Trial>, _) = (trials.collect(), tests.len());
            for (&mutant, trial) in batch.iter().zip(trials) {
                match trial {
                    Trial::Untried => outcome.untried += 1,
                    Trial::Invalid => outcome.fates.push((mutant.clone(), Fate::Invalid)),
                    Trial::Alive(subject, None) => survivors.push((mutant, subject, known)),
                    Trial::Alive(subject, Some(steps))
                        if tests[known..].iter().all(|test| test.catches(&subject, None).is_none()) =>
                    {
                        let mut budget = bench.budget(self.effort.time.mul_f64(0.003), self.deadline);
                        let steps = bench.shrink(steps, &mut budget, |trial| {
                            Probe::new(bench, trial)
                                .is_some_and(|probe| probe.catches(&subject, None).is_some())
                        });
                        tests.extend(Probe::new(bench, &steps));
                        sequences.push((steps, Some(format!("fails if {}", mutant.change.replace('`', "")))));
                        outcome.fates.push((mutant.clone(), Fate::Killed(String::new())));
                    }
                    Trial::Alive(..) | Trial::Killed => {
                        outcome.fates.push((mutant.clone(), Fate::Killed(String::new())))
                    }
                }
            }
        }
        // A sequence that was added after a mutant's trial may still kill it. `known` is the number of
        // sequences that the trial had.
        let fates = survivors.into_par_iter().map(|(mutant, subject, known)| {
            let is_caught =
                tests[known..].iter().any(|test| test.catches(&subject, Some(self.deadline)).is_some());
            (mutant.clone(), if is_caught { Fate::Killed(String::new()) } else { Fate::Survived })
        });
        outcome.fates.par_extend(fates);
        outcome.fates.sort_by_key(|(mutant, _)| (mutant.span, mutant.mutation));
        outcome.was_cut_short = Instant::now() >= self.deadline;
        outcome
    }

    /// Makes the random sequences that are tried on surviving mutants, short ones first. A mutant that
    /// behaves like the program runs them all, so their total cost is limited to one mutant's share of the
    /// time.
    fn probes(&self, search: &mut Search<'_>, mutants: usize) -> Vec<Probe> {
        let share = (1.0 / mutants.max(1) as f64).min(0.02);
        let (mut room, mut probes) =
            (self.bench.budget(self.effort.time.mul_f64(share), self.deadline), Vec::new());
        let mut budget = self.bench.budget(self.effort.time.mul_f64(0.03), self.deadline);
        while !room.is_spent() && !budget.is_spent() && probes.len() < MOST_PROBES {
            if let Some(steps) =
                search.excursion(&mut budget).filter(|steps| self.bench.cost(steps) as i64 <= room.left)
            {
                room.spend(self.bench.cost(&steps));
                probes.extend(Probe::new(self.bench, &steps));
            }
        }
        probes.sort_by_key(|probe| probe.steps.len());
        probes
    }

    /// Compiles `mutant`, and tries the `tests` and then the `probes` on it. `flaws` is the number of
    /// deferred errors in the unchanged program. A mutant that has more is invalid.
    fn try_one(
        &self,
        mutant: &Mutant,
        sources: &mut Sources,
        flaws: usize,
        [tests, probes]: [&[Probe]; 2],
    ) -> Trial {
        let is_late = || Instant::now() >= self.deadline;
        if is_late() {
            return Trial::Untried;
        }
        let program =
            self.mutator.compile(Some(mutant), sources).filter(|program| program.flaws().len() <= flaws);
        let Some(subject) =
            program.and_then(|program| self.bench.subject.in_version(&program, self.effort.watchdog))
        else {
            return Trial::Invalid;
        };
        if tests.iter().any(|test| test.catches(&subject, Some(self.deadline)).is_some()) {
            return Trial::Killed;
        }
        let mut in_time = probes.iter().take_while(|_| !is_late());
        match in_time
            .find_map(|probe| Some(probe.steps[..probe.catches(&subject, Some(self.deadline))?].to_vec()))
        {
            None if is_late() => Trial::Untried,
            steps => Trial::Alive(Box::new(subject), steps),
        }
    }
}
