//! Runs a project's tests on its mutants.

use std::collections::{HashMap, HashSet};

use rayon::prelude::*;
use scanrig_lang::{Criterion, GoalSet, Mutant, Mutator, Obstacle, Program, Reach, Setup, Sources, Span};
use scanrig_vm::{Controller, SourceError};

use crate::plan::AcceptedLog;
use crate::{Outcome, Suite, Tally, TcUnitOptions, TestFile, run, tcunit};

/// What became of a mutant.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fate {
    /// The test of this name fails on the mutant.
    Killed(String),
    /// The mutant faults in the test of this name. The watchdog counts as a fault.
    Faulted(String),
    /// All tests that reach the changed code pass.
    Survived,
    /// No test reaches the changed code.
    Unreached,
    /// The compiler refuses the change, so the mutant does not count.
    Invalid,
    /// The changed code cannot run, so no test could catch the change. The mutant does not count.
    Unrunnable(Obstacle),
}

impl Fate {
    /// The word for this fate in reports.
    pub fn name(&self) -> &'static str {
        match self {
            Fate::Killed(_) => "killed",
            Fate::Faulted(_) => "faulted",
            Fate::Survived => "survived",
            Fate::Unreached => "unreached",
            Fate::Invalid => "invalid",
            Fate::Unrunnable(_) => "unrunnable",
        }
    }

    /// The name of the test that caught the mutant.
    pub fn test(&self) -> Option<&str> {
        if let Fate::Killed(test) | Fate::Faulted(test) = self { Some(test) } else { None }
    }

    /// Whether the tests missed the mutant.
    pub fn is_missed(&self) -> bool {
        matches!(self, Fate::Survived | Fate::Unreached)
    }
}

/// How many mutants met each fate.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
#[expect(missing_docs, reason = "they count the variants of `Fate`, and `killed` also those that faulted")]
pub struct MutationScore {
    pub killed: usize,
    pub survived: usize,
    pub unreached: usize,
    pub invalid: usize,
    pub unrunnable: usize,
}

impl MutationScore {
    /// Counts `fates`.
    pub fn of<'a>(fates: impl IntoIterator<Item = &'a Fate>) -> MutationScore {
        let mut score = MutationScore::default();
        for fate in fates {
            *match fate {
                Fate::Killed(_) | Fate::Faulted(_) => &mut score.killed,
                Fate::Survived => &mut score.survived,
                Fate::Unreached => &mut score.unreached,
                Fate::Invalid => &mut score.invalid,
                Fate::Unrunnable(_) => &mut score.unrunnable,
            } += 1;
        }
        score
    }

    /// How many mutants were killed, out of the mutants that count.
    pub fn tally(self) -> Tally {
        Tally { reached: self.killed, total: self.killed + self.survived + self.unreached }
    }
}

/// A test that passes on the unchanged program, and so can show that a mutant behaves differently.
struct Witness {
    name: String,
    span: Span,
    is_tcunit: bool,
    reached: GoalSet,
    accepted: Option<AcceptedLog>,
}

/// Tests that are ready to be tried on mutants.
pub struct Hunt<'a> {
    mutator: &'a Mutator,
    sources: &'a Sources,
    files: &'a [TestFile],
    options: TcUnitOptions,
    /// The tests, with the shortest first, so that most mutants are killed quickly.
    witnesses: Vec<Witness>,
    /// The goals that can be [guards](Mutant::guard), by their places.
    guards: HashMap<Span, usize>,
    /// The errors that the program has in code that does not run.
    flaws: usize,
    reach: Reach,
}

impl<'a> Hunt<'a> {
    /// Prepares the tests for mutants. `suite` must be made of `files` for `program`, which must have
    /// coverage. `outcomes` are the suite's results, and none may have failed. Skipped tests and known failures are not used.
    pub fn new(
        mutator: &'a Mutator,
        (program, sources): (&Program, &'a Sources),
        (suite, files): (&Suite, &'a [TestFile]),
        mut outcomes: Vec<Outcome>,
        options: TcUnitOptions,
    ) -> Hunt<'a> {
        outcomes.retain(|outcome| !outcome.is_disabled);
        outcomes.sort_by_key(|outcome| (outcome.is_tcunit, outcome.plant_time));
        let mut reached = GoalSet::new();
        for outcome in &outcomes {
            reached.union_with(&outcome.reached);
        }
        let tested: Vec<&Setup> = suite.setups.iter().map(|setup| &**setup).collect();
        let reach = Reach::new(program.controller(), &tested, &reached);
        let witnesses = outcomes.into_iter().map(|Outcome { name, span, is_tcunit, reached, .. }| {
            let test = suite.tests.iter().find(|test| test.span == span && test.name == name);
            let accepted = test.and_then(|test| test.accepted.clone());
            Witness { name, span, is_tcunit, reached, accepted }
        });
        let goals = program.controller().goals().iter().enumerate();
        let guards = goals.filter(|(_, goal)| {
            matches!(goal.criterion, Criterion::Pou | Criterion::Statement | Criterion::Step)
        });
        let guards = guards.map(|(position, goal)| (goal.span, position)).collect();
        Hunt {
            mutator,
            sources,
            files,
            options,
            witnesses: witnesses.collect(),
            guards,
            flaws: program.flaws().len(),
            reach,
        }
    }

    /// Finds the fate of each of `mutants`. `progress` is called with each fate as soon as it is known.
    pub fn run(
        &self,
        mutants: &[&Mutant],
        progress: &(dyn Fn(&Fate) + Sync),
    ) -> Result<Vec<Fate>, SourceError> {
        let fates = mutants.par_iter().with_max_len(8).map_init(
            || self.sources.clone(),
            |sources, mutant| self.fate(mutant, sources).inspect(progress),
        );
        crate::threads::pool(self.options.jobs, mutants.len())?.install(|| fates.collect())
    }

    fn fate(&self, mutant: &Mutant, sources: &mut Sources) -> Result<Fate, SourceError> {
        let Some(obstacle) = self.reach.obstacle(mutant) else { return self.tried(mutant, sources) };
        // A changed declaration has no guard. Other code may read it, as a constant, so the tests still get a try.
        if mutant.guard.is_none() {
            let fate = self.tried(mutant, sources)?;
            if !fate.is_missed() {
                return Ok(fate);
            }
        }
        Ok(Fate::Unrunnable(obstacle.clone()))
    }

    /// Compiles `mutant`, and runs the tests that reach its guard: the goal that is reached whenever the
    /// changed code runs.
    fn tried(&self, mutant: &Mutant, sources: &mut Sources) -> Result<Fate, SourceError> {
        let Some(program) =
            self.mutator.compile(Some(mutant), sources).filter(|program| program.flaws().len() <= self.flaws)
        else {
            return Ok(Fate::Invalid);
        };
        let guard = mutant.guard.and_then(|span| self.guards.get(&span));
        let reaching =
            self.witnesses.iter().filter(|witness| guard.is_none_or(|&goal| witness.reached.contains(goal)));
        let (suites, tests): (Vec<&Witness>, Vec<&Witness>) = reaching.partition(|witness| witness.is_tcunit);
        if tests.is_empty() && suites.is_empty() {
            return Ok(Fate::Unreached);
        }
        match self.try_tests(&program, &tests)? {
            Fate::Survived if !suites.is_empty() => self.try_suites(&program, &suites),
            fate => Ok(fate),
        }
    }

    fn try_tests(&self, program: &Program, witnesses: &[&Witness]) -> Result<Fate, SourceError> {
        let needed: HashSet<_> = witnesses.iter().map(|witness| witness.span.file()).collect();
        let files = self.files.iter().filter(|file| needed.contains(&file.file()));
        let mut suite = Suite::new(program, self.sources, files, &mut Vec::new());
        // One TEST line can give several tests, so a test is known by its place and its name together.
        let mut tests: HashMap<(Span, String), _> =
            suite.tests.iter_mut().map(|test| ((test.span, test.name.clone()), test)).collect();
        let key = |witness: &Witness| (witness.span, witness.name.clone());
        // A mutant can make a test invalid, as when the test sets a state that the changed timer does not
        // have. The suite then lacks that test, which counts as killing the mutant.
        if let Some(refused) = witnesses.iter().find(|witness| !tests.contains_key(&key(witness))) {
            return Ok(Fate::Killed(refused.name.clone()));
        } else if witnesses.is_empty() {
            return Ok(Fate::Survived);
        }
        let controllers = Controller::each(&suite.setups, self.options.watchdog)?;
        let caught = witnesses.iter().find_map(|witness| {
            let test = tests.get_mut(&key(witness))?;
            test.keeps_log = witness.accepted.is_some();
            test.accepted.clone_from(&witness.accepted);
            let failure = run::first_failure(test, &controllers[test.setup], self.sources)?;
            Some(if failure.is_fault { Fate::Faulted } else { Fate::Killed }(witness.name.clone()))
        });
        Ok(caught.unwrap_or(Fate::Survived))
    }

    /// Runs the TcUnit suites on a mutant. A mutant can change which tests a suite names, so a failure of the suite
    /// itself counts, as well as a failure of one of `witnesses`.
    fn try_suites(&self, program: &Program, witnesses: &[&Witness]) -> Result<Fate, SourceError> {
        let suite_of = |name: &str| name.split("::").next().map(String::from);
        let wanted: HashSet<_> = witnesses.iter().map(|witness| suite_of(&witness.name)).collect();
        let options = TcUnitOptions { jobs: 1, ..self.options };
        let findings = tcunit::run(program, self.sources, &options, &mut Vec::new())?;
        let mut outcomes = findings.into_iter().map(|finding| finding.outcome);
        let failed = outcomes.find(|outcome| {
            let is_witness = || {
                !outcome.name.contains("::") || witnesses.iter().any(|witness| witness.name == outcome.name)
            };
            !outcome.passed() && wanted.contains(&suite_of(&outcome.name)) && is_witness()
        });
        Ok(failed.map_or(
            Fate::Survived,
            |outcome| if outcome.failures[0].is_fault { Fate::Faulted } else { Fate::Killed }(outcome.name),
        ))
    }
}
