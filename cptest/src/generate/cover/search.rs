//! Explores a controller from copies of the states that showed something new.
//!
//! Such a *novelty* is a goal, a value of a number, or a pattern of BOOLs that the search has not seen
//! before. The last two lead the search through counters and long sequences, where many steps pass before the
//! next goal.

use std::collections::{BTreeMap, HashMap};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;

use scanrig_lang::{Diagnostic, GoalSet, Setup, Sources, Span, Value, Variable};
use scanrig_vm::{Controller, SourceError};

use super::sequence::{Bench, Budget, Sequence};
use super::stimuli::Stimuli;

use crate::codes;

const MOST_VARIABLES: usize = 2000;
/// The most steps in one sequence.
const MOST_STEPS: usize = 600;
/// The copies of the controller may take so many bytes, and be at most so many.
const ROOM: usize = 256 << 20;
const MOST_NODES: usize = 20_000;
/// An integer's values up to this are all told apart; larger ones only by their size.
const EXACT: i128 = 256;
const MOST_FAULTS: usize = 5;

/// A state that the search can go on from: a copy of the controller, with the steps that led to it, their
/// work, and the goals that they reached.
struct Node {
    controller: Controller,
    steps: Sequence,
    cost: u64,
    reached: GoalSet,
}

/// The best way to one novelty, and how often the search has gone on from there.
struct Entry {
    node: Rc<Node>,
    picks: u32,
}

/// The novelties of one kind: a novelty is a goal, a pattern of BOOLs or a value of an integer that the search has
/// seen.
#[derive(Default)]
struct Shelf {
    /// The position of each novelty in `entries`, by its key: a goal's number, a pattern's hash or a value.
    positions: HashMap<u64, usize>,
    entries: Vec<Entry>,
}

pub(super) struct Search<'a> {
    bench: &'a Bench<'a>,
    stimuli: Stimuli<'a>,
    bools: Vec<Variable>,
    /// The numeric variables that are not inputs. Reals are among them, and lose their fraction.
    integers: Vec<Variable>,
    /// One shelf for goals, one for patterns of BOOLs, and then one for each integer variable.
    shelves: Vec<Shelf>,
    start: Rc<Node>,
    /// How many more novelties may be kept. At 0, only goals still count as new.
    room: usize,
    /// For each place at which the program faulted: the cause, and the shortest sequence that leads there.
    faults: BTreeMap<Span, (String, Sequence)>,
}

/// The positions of the first two shelves.
const GOALS: usize = 0;
const PATTERNS: usize = 1;

/// The controller's variables that hold a single value, outermost first, up to `MOST_VARIABLES`.
fn variables(setup: &Setup) -> Vec<Variable> {
    const MOST_MEMBERS: usize = 200;
    let (mut open, mut found) = (std::collections::VecDeque::from(setup.roots()), Vec::new());
    while let Some(variable) = open.pop_front().filter(|_| found.len() < MOST_VARIABLES) {
        if open.len() < 10 * MOST_VARIABLES {
            open.extend(setup.members(&variable).take(MOST_MEMBERS).map(|(member, _)| member));
        }
        found.extend((!variable.ty().is_compound()).then_some(variable));
    }
    found
}

impl<'a> Search<'a> {
    pub fn new(bench: &'a Bench<'a>, seed: u64) -> Search<'a> {
        let (subject, setup) = (bench.subject, bench.subject.setup());
        let all = variables(setup);
        let internal = all
            .iter()
            .filter(|variable| !subject.inputs().iter().any(|input| input.variable.is_same(variable)));
        let (bools, mut integers): (Vec<Variable>, Vec<Variable>) =
            internal.cloned().partition(|variable| variable.ty().is_bool());
        integers
            .retain(|variable| variable.ty().elementary().is_none_or(|ty| ty.is_integer() || ty.is_real()));
        let start =
            Node { controller: subject.controller(), steps: Vec::new(), cost: 0, reached: GoalSet::new() };
        Search {
            bench,
            stimuli: Stimuli::new(bench, &all, seed),
            shelves: (0..2 + integers.len()).map(|_| Shelf::default()).collect(),
            bools,
            integers,
            start: Rc::new(start),
            room: MOST_NODES.min(ROOM / setup.memory_size().max(1)),
            faults: BTreeMap::new(),
        }
    }

    /// Searches until every goal is reached, the budget is spent, or half of the budget has passed without a new goal.
    pub fn run(&mut self, budget: &mut Budget) {
        let (wanted, allowance) = (self.bench.gauge.in_scope().count_ones(..), budget.left / 2);
        let (mut known, mut gives_up_at) = (0, budget.left - allowance);
        while !budget.is_spent() && budget.left > gives_up_at && known < wanted {
            self.excursion(budget);
            if self.shelves[GOALS].entries.len() > known {
                (known, gives_up_at) = (self.shelves[GOALS].entries.len(), budget.left - allowance);
            }
        }
    }

    /// Takes a few random steps from a state that has rarely been tried. Returns the whole sequence from the start,
    /// unless it ends in a fault.
    pub fn excursion(&mut self, budget: &mut Budget) -> Option<Sequence> {
        let from = self.pick();
        let (mut controller, mut steps, mut cost) = (from.controller.copy()?, from.steps.clone(), from.cost);
        let mut reached = from.reached.clone();
        for _ in 0..self.stimuli.random.usize(2..16).min(MOST_STEPS - steps.len()) {
            let step = self.stimuli.next(
                steps.last().map_or(&self.bench.initial_inputs, |last| &last.inputs),
                controller.memory(),
            );
            let taken = self.bench.take(&mut controller, &step, budget);
            cost += self.bench.cost(std::slice::from_ref(&step));
            steps.push(step);
            if let Err(error) = taken {
                self.note_fault(error, steps);
                return None;
            }
            let now = self.bench.gauge.reached(controller.memory());
            let mut novelties: Vec<(usize, u64)> =
                now.difference(&reached).map(|goal| (GOALS, goal as u64)).collect();
            novelties.extend(self.features(controller.memory()).filter(|_| self.room > 0));
            budget.spend(40 * (self.bools.len() + 2 * self.integers.len()) as u64);
            reached = now;
            // Keep what is new, and what this sequence reaches by a shorter way than the best so far.
            novelties.retain(|(shelf, key)| {
                let shelf = &self.shelves[*shelf];
                let is_better = |best: &Node| {
                    (steps.len(), cost) < (best.steps.len(), best.cost) && cost <= 2 * best.cost
                };
                shelf.positions.get(key).is_none_or(|&position| is_better(&shelf.entries[position].node))
            });
            if !novelties.is_empty()
                && let Some(controller) = controller.copy()
            {
                self.keep(
                    Node { controller, steps: steps.clone(), cost, reached: reached.clone() },
                    &novelties,
                );
                budget.spend(200 * steps.len() as u64);
            }
        }
        budget.spend(10_000 + 100 * steps.len() as u64);
        Some(steps)
    }

    /// The pattern of BOOLs and the value of each number in `memory`, each as a shelf's position and a key.
    /// Above `EXACT`, there are four keys for each doubling of a value.
    fn features<'s>(&'s self, memory: &'s [u8]) -> impl Iterator<Item = (usize, u64)> + 's {
        let mut pattern = DefaultHasher::new();
        self.bools
            .iter()
            .for_each(|variable| (variable.read(memory) == Some(Value::Bool(true))).hash(&mut pattern));
        let sizes = self.integers.iter().enumerate().filter_map(|(position, variable)| {
            let value = match variable.read(memory)? {
                Value::Integer(value) => value,
                Value::Real(value) => value as i128,
                _ => return None,
            };
            let size = if value.unsigned_abs() <= EXACT as u128 {
                value
            } else {
                value.signum() * (EXACT + ((value as f64).abs().log2() * 4.0) as i128)
            };
            Some((2 + position, size as u64))
        });
        [(PATTERNS, pattern.finish())].into_iter().chain(sizes)
    }

    /// Stores `node` as the best way to each of `novelties`.
    fn keep(&mut self, node: Node, novelties: &[(usize, u64)]) {
        self.stimuli.learn(node.controller.memory());
        let node = Rc::new(node);
        for &(kind, key) in novelties {
            let shelf = &mut self.shelves[kind];
            match shelf.positions.get(&key) {
                Some(&position) => shelf.entries[position].node = node.clone(),
                // Patterns are countless, and must leave room for the rest.
                None if kind == PATTERNS && shelf.entries.len() > self.room => {}
                None => {
                    shelf.positions.insert(key, shelf.entries.len());
                    shelf.entries.push(Entry { node: node.clone(), picks: 0 });
                    self.room = self.room.saturating_sub(1);
                }
            }
        }
    }

    /// Chooses the state to go on from. That is sometimes the start, and otherwise the least used of four
    /// entries of a random shelf.
    fn pick(&mut self) -> Rc<Node> {
        let random = &mut self.stimuli.random;
        let kind = match random.u8(..10) {
            0 => return self.start.clone(),
            1..5 => GOALS,
            5..7 => PATTERNS,
            _ => (0..4)
                .map(|_| random.usize(..self.shelves.len()))
                .find(|&kind| self.shelves[kind].entries.len() > 2)
                .unwrap_or(GOALS),
        };
        let entries = &mut self.shelves[kind].entries;
        // The newest is always among the candidates.
        let candidates = entries.len().checked_sub(1).map(|last| {
            [last, random.usize(..=last), random.usize(..=last), random.usize(last.saturating_sub(8)..=last)]
        });
        let Some(chosen) = candidates.into_iter().flatten().min_by_key(|&position| entries[position].picks)
        else {
            return self.start.clone();
        };
        entries[chosen].picks += 1;
        entries[chosen].node.clone()
    }

    fn note_fault(&mut self, error: SourceError, steps: Sequence) {
        if let SourceError::Fault(fault) = error {
            let known =
                self.faults.entry(fault.origin()).or_insert_with(|| (fault.cause.to_string(), steps.clone()));
            if steps.len() < known.1.len() {
                known.1 = steps;
            }
        }
    }

    /// For each goal that was reached: the shortest sequence that reaches it, and all goals that this sequence reaches.
    pub fn ways_to_goals(&self) -> Vec<(&Sequence, &GoalSet)> {
        self.shelves[GOALS].entries.iter().map(|entry| (&entry.node.steps, &entry.node.reached)).collect()
    }

    /// A warning for each place at which the program has faulted, with the inputs that make it so.
    pub fn faults(&self, sources: &Sources) -> Vec<Diagnostic> {
        const MOST_STEPS_SHOWN: usize = 8;
        let bench = self.bench;
        let warnings = self.faults.iter().take(MOST_FAULTS).map(|(&span, (cause, steps))| {
            let mut budget = bench.budget(
                std::time::Duration::from_millis(50),
                std::time::Instant::now() + std::time::Duration::from_millis(200),
            );
            let faults_here = |trial: &[_]| {
                let mut controller = bench.subject.controller();
                let ran = trial
                    .iter()
                    .try_for_each(|step| super::sequence::take(bench.subject, &mut controller, step, None));
                matches!(ran, Err(SourceError::Fault(fault)) if fault.origin() == span)
            };
            let (steps, mut inputs) =
                (bench.shrink(steps.clone(), &mut budget, faults_here), bench.initial_inputs.clone());
            let lines = steps.iter().map(|step| {
                let before = std::mem::replace(&mut inputs, step.inputs.clone());
                let changed = bench
                    .subject
                    .inputs()
                    .iter()
                    .zip(step.inputs.iter().zip(before.iter()))
                    .filter(|(_, (new, old))| new != old);
                let writes = changed.map(|(input, (new, _))| {
                    format!("{} := {}, ", input.name, new.to_literal(input.variable.ty()))
                });
                format!("{}wait {}", writes.collect::<String>(), step.hold(bench.period))
            });
            let mut lines: Vec<String> = lines.collect();
            if lines.len() > MOST_STEPS_SHOWN {
                lines.splice(..lines.len() - MOST_STEPS_SHOWN, ["…".into()]);
            }
            let span = if sources.position(span).is_some() { span } else { Span::NOWHERE };
            codes::INPUTS_CAUSE_FAULT
                .warning(span, format!("some inputs make the program fault: {cause}"))
                .with_note(lines.join("; "))
        });
        warnings.collect()
    }
}
