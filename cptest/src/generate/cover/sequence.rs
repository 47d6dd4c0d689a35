//! Timed input sequences: how they run, what that costs, and how they are made shorter.

use std::sync::Arc;
use std::time::Instant;

use scanrig_lang::ir::visit;
use scanrig_lang::{Gauge, GoalSet, Value};
use scanrig_vm::{Controller, DataSource, SourceError};

use crate::Duration;
use crate::generate::Subject;

/// About how many IR nodes run in a second, with room to spare on a slow machine. One node is one unit of
/// work.
const WORK_PER_SECOND: f64 = 2.5e9;
/// The work of a step besides its scans: a fixed part, and a part for each variable that is written or read.
const WORK_PER_STEP: u64 = 4000;
const WORK_PER_VARIABLE: u64 = 200;
/// A wait is cut into pieces of so many cycles, after each of which the deadline is looked at.
const CYCLES_AT_ONCE: u64 = 256;

/// One row of a generated table: a value for each input, and the number of cycles for which they are held.
#[derive(Clone, PartialEq)]
pub(super) struct Step {
    pub inputs: Arc<[Value]>,
    pub cycles: u64,
}

impl Step {
    /// The step's length for the WAIT column: in cycles if they are few, and otherwise as a time. `period` is
    /// the length of a cycle in nanoseconds.
    pub fn hold(&self, period: i64) -> Duration {
        if self.cycles < 10 {
            Duration::Cycles(self.cycles)
        } else {
            Duration::Time(self.cycles as i64 * period)
        }
    }
}

pub(super) type Sequence = Vec<Step>;

/// The work that a phase may still do, and the wall-clock time at which it must stop in any case.
pub(super) struct Budget {
    pub left: i64,
    deadline: Instant,
}

impl Budget {
    pub fn spend(&mut self, work: u64) {
        self.left = self.left.saturating_sub_unsigned(work);
    }

    pub fn is_late(&self) -> bool {
        Instant::now() >= self.deadline
    }

    pub fn is_spent(&self) -> bool {
        self.left <= 0 || self.is_late()
    }
}

/// Runs sequences on a subject.
pub(super) struct Bench<'a> {
    pub subject: &'a Subject,
    pub gauge: Gauge,
    /// The length of a cycle, in nanoseconds.
    pub period: i64,
    pub initial_inputs: Arc<[Value]>,
    work_per_cycle: u64,
    work_per_step: u64,
}

/// Takes `controller` through one step. If `deadline` passes first, the error is [`SourceError::Paused`].
pub(super) fn take(
    subject: &Subject,
    controller: &mut Controller,
    step: &Step,
    deadline: Option<Instant>,
) -> Result<(), SourceError> {
    subject.write_inputs(controller, &step.inputs)?;
    let mut left = step.cycles;
    while left > 0 {
        let cycles = left.min(CYCLES_AT_ONCE);
        controller.advance(controller.clock().after_cycles(cycles))?;
        left -= cycles;
        if left > 0 && deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(SourceError::Paused);
        }
    }
    Ok(())
}

impl<'a> Bench<'a> {
    pub fn new(subject: &'a Subject) -> Result<Bench<'a>, SourceError> {
        let (setup, mut controller) = (subject.setup(), subject.controller());
        let functions = setup.image().module.functions();
        let mut nodes = 0;
        for id in visit::reachable(functions, setup.image().task_functions()) {
            visit::each_node(&functions[id.0].body, |_| nodes += 1);
        }
        let variables = (subject.inputs().len() + subject.outputs().len()) as u64;
        Ok(Bench {
            subject,
            gauge: setup.gauge(),
            period: controller.clock().period,
            initial_inputs: subject.read_inputs(&mut controller)?.into(),
            work_per_cycle: nodes / 2 + if setup.tasks().len() > 1 { 1000 } else { 50 },
            work_per_step: WORK_PER_STEP
                + WORK_PER_VARIABLE * variables
                + setup.memory_size() as u64 / 4
                + 10 * setup.goals().len() as u64,
        })
    }

    /// The work that takes about `time`.
    pub fn budget(&self, time: std::time::Duration, deadline: Instant) -> Budget {
        Budget { left: (time.as_secs_f64() * WORK_PER_SECOND) as i64, deadline }
    }

    /// An estimate of the work of running `steps`.
    pub fn cost(&self, steps: &[Step]) -> u64 {
        steps.iter().map(|step| self.work_per_step + step.cycles * self.work_per_cycle).sum()
    }

    /// Takes a step within a budget.
    pub fn take(
        &self,
        controller: &mut Controller,
        step: &Step,
        budget: &mut Budget,
    ) -> Result<(), SourceError> {
        budget.spend(self.cost(std::slice::from_ref(step)));
        take(self.subject, controller, step, Some(budget.deadline))
    }

    /// Runs `steps` on a fresh controller, and gives the outputs and the goals so far after each step. A fault gives
    /// `None`.
    pub fn trace(&self, steps: &[Step]) -> Option<Vec<(Vec<Value>, GoalSet)>> {
        let mut controller = self.subject.controller();
        let trace = steps.iter().map(|step| {
            take(self.subject, &mut controller, step, None).ok()?;
            Some((self.subject.read_outputs(&mut controller).ok()?, self.gauge.reached(controller.memory())))
        });
        trace.collect()
    }

    /// Runs `steps` on a fresh controller, and gives the goals that they reach. A fault gives `None`.
    pub fn reached(&self, steps: &[Step]) -> Option<GoalSet> {
        let mut controller = self.subject.controller();
        steps.iter().try_for_each(|step| take(self.subject, &mut controller, step, None)).ok()?;
        Some(self.gauge.reached(controller.memory()))
    }

    /// Leaves out steps, changes of inputs and time, as far as `serves` still holds and the budget lasts.
    pub fn shrink(
        &self,
        mut best: Sequence,
        budget: &mut Budget,
        mut serves: impl FnMut(&[Step]) -> bool,
    ) -> Sequence {
        // Tries one change, and returns whether it was kept.
        let mut attempt = |best: &mut Sequence, change: &dyn Fn(&mut Sequence)| {
            if budget.is_spent() {
                return false;
            }
            let mut trial = best.clone();
            change(&mut trial);
            let is_new = !trial.is_empty() && trial != *best;
            budget.spend(if is_new { self.cost(&trial) } else { 0 });
            let is_better = is_new && serves(&trial);
            if is_better {
                *best = trial;
            }
            is_better
        };
        for pass in 0..2 {
            let sizes = std::iter::successors(Some(best.len() / 2), |size| Some(size / 2))
                .take_while(|&size| size > 2);
            for size in sizes.chain([2, 1]) {
                for start in (0..best.len()).step_by(size).rev() {
                    attempt(&mut best, &|trial| {
                        _ = trial.drain(start.min(trial.len())..trial.len().min(start + size))
                    });
                }
            }
            for position in (0..best.len()).filter(|_| pass == 0) {
                for input in 0..self.initial_inputs.len() {
                    if self.before(&best, position)[input] != best[position].inputs[input] {
                        attempt(&mut best, &|trial| self.undo_change(trial, position, input));
                    }
                }
                if best[position].cycles > 1 {
                    _ = [1, 3].into_iter().any(|cycles| {
                        attempt(&mut best, &|trial| {
                            trial[position].cycles = cycles.min(trial[position].cycles)
                        })
                    });
                }
            }
        }
        best
    }

    /// The inputs as they are before the step at `position`.
    fn before(&self, steps: &[Step], position: usize) -> Arc<[Value]> {
        position.checked_sub(1).map_or(&self.initial_inputs, |before| &steps[before].inputs).clone()
    }

    /// Undoes one change of an input: the input keeps its old value from the step at `position` until its next change.
    fn undo_change(&self, steps: &mut [Step], position: usize, input: usize) {
        let (old, new) = (self.before(steps, position)[input].clone(), steps[position].inputs[input].clone());
        for step in steps[position..].iter_mut().take_while(|step| step.inputs[input] == new) {
            Arc::make_mut(&mut step.inputs)[input] = old.clone();
        }
    }
}
