//! Proves that scans change nothing but counts of time, so that they need not run.
//!
//! A round is the time after which the releases of all tasks repeat. The evaluator runs one round to see by how
//! much each integer grows. It runs it again with those as slopes, and finds how many rounds take the same path.
//!
//! `controller::skipping` calls `Subject::moves_evenly`, then `Subject::drift`, and then `Drift::apply`. A value is
//! *steady* if it is the same in every round.

use scanrig_ir::Scalar;
use scanrig_ir::evaluator::memory::{self, Memory, Slopes};
use scanrig_ir::evaluator::{Call, Evaluator, Horizon};
use scanrig_lang::{Setup, Variable};

use crate::Expression;
use crate::clock::{Arrival, Schedule};

use crate::expression::Passed;
use crate::probes::Probes;

/// What an observer looks at after every scan. Scans are skipped only while it stays the same.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Watched<'a> {
    /// The value of a variable.
    Variable(&'a Variable),
    /// The value of an expression.
    Expression(&'a Expression),
}

/// The controller that the proof is about. It stands between two instants.
pub(crate) struct Subject<'a> {
    pub setup: &'a Setup,
    pub schedule: &'a Schedule,
    pub memory: &'a [u8],
    pub probes: &'a Probes,
    /// What expressions get from outside the memory, now and after one round. Only a watched expression needs it.
    pub passed: Option<[Passed<'a>; 2]>,
    /// The fuel of one scan.
    pub watchdog: u64,
    /// The length of a round, in nanoseconds.
    pub round: i64,
}

/// How each of the next `rounds` changes the memory.
pub(crate) struct Drift {
    slopes: Slopes,
    pub rounds: u64,
}

impl Drift {
    /// The slope of the integer that the byte at the offset `at` belongs to, if that integer moves.
    pub fn slope_at(&self, at: usize) -> Option<i128> {
        let (start, &(scalar, slope)) = self.slopes.range(..=at).next_back()?;
        (at < start + scalar.size() as usize).then_some(slope)
    }

    /// Changes `bytes` as so many `rounds` would.
    pub fn apply(&self, bytes: &mut [u8], rounds: u64) {
        for (&at, &(scalar, slope)) in &self.slopes {
            let bits = memory::load(bytes, at, scalar).wrapping_add((slope as u64).wrapping_mul(rounds));
            memory::store(bytes, at, scalar, bits);
        }
    }
}

impl<'a> Subject<'a> {
    /// Whether the memory has changed by the same amounts in two rounds. `next` is the memory after one round, and
    /// `last` after two. This is a quick test before the slow proof.
    pub fn moves_evenly(&self, next: &[u8], last: &[u8]) -> bool {
        // The evaluator is made only because its memory knows where the frames lie.
        let frames = self.evaluator(Vec::new(), 0).memory;
        let word = |bytes: &[u8], at: usize| memory::load(bytes, at, Scalar::U64);
        (0..self.setup.memory_size()).step_by(8).all(|at| {
            let [a, b, c] = [self.memory, next, last].map(|bytes| word(bytes, at));
            b.wrapping_sub(a) == c.wrapping_sub(b) || frames.is_in_frame(at) || frames.is_in_frame(at + 7)
        })
    }

    /// Proves how up to `most` rounds change the memory, while all that is `watched` stays the same. `next` is the
    /// memory after machine code has run one round, and the proof must agree with it.
    pub fn drift(&self, next: &[u8], watched: &[Watched<'_>], most: u64) -> Option<Drift> {
        let drift = Drift { slopes: self.slopes(next)?, rounds: most };
        let mut evaluator = self.evaluator(self.memory.to_vec(), self.round);
        evaluator.memory.slopes = drift.slopes.clone();
        evaluator.horizon = Horizon(most);
        self.run_round(&mut evaluator, watched)?;
        let mut expected = self.memory.to_vec();
        drift.apply(&mut expected, 1);
        let end = &evaluator.memory;
        let sizes = |slopes: &Slopes| -> Vec<(usize, u32, i128)> {
            slopes.iter().map(|(&at, &(scalar, slope))| (at, scalar.size(), slope)).collect()
        };
        // The round must end with the slopes that it began with, so that the next round goes the same way. It must also
        // leave the memory that those slopes predict, and that machine code has left.
        let is_proved =
            sizes(&end.slopes) == sizes(&drift.slopes) && agree(end, &expected) && agree(end, next);
        is_proved.then_some(Drift { rounds: evaluator.horizon.0, ..drift })
    }

    /// An evaluator for `memory`, in which the time grows by `round` in each round. With 0, the time has no slope.
    fn evaluator(&self, memory: Vec<u8>, round: i64) -> Evaluator<'a> {
        Evaluator::new(self.setup.image(), memory, self.probes, self.watchdog, round)
    }

    /// By how much a round changes each integer that it stores, and each cell of the clock.
    fn slopes(&self, next: &[u8]) -> Option<Slopes> {
        let mut evaluator = self.evaluator(self.memory.to_vec(), 0);
        evaluator.memory.stored = Some(self.schedule.cells().map(|at| (at, Scalar::I64)).collect());
        self.run_round(&mut evaluator, &[])?;
        let mut slopes = Slopes::new();
        // The offset just after the last integer that has a slope.
        let mut free = 0;
        for (at, scalar) in evaluator.memory.stored? {
            let [old, new] = [self.memory, next].map(|bytes| scalar.integer(memory::load(bytes, at, scalar)));
            if old != new {
                slopes.insert(at, (scalar, new - old));
                // Two integers that overlap, as in a union, cannot each have a slope of their own.
                if at < free {
                    return None;
                }
                free = at + scalar.size() as usize;
            }
        }
        Some(slopes)
    }

    /// Evaluates one round. The result is `None` if the evaluator gives up, or if something that is `watched`
    /// changes.
    fn run_round(&self, evaluator: &mut Evaluator<'_>, watched: &[Watched<'_>]) -> Option<()> {
        let schedule = self.schedule;
        let tasks = self.setup.tasks();
        let end = schedule.next_instant(self.memory) + self.round;
        let seen = self.look(evaluator, watched)?;
        while schedule.next_instant(&evaluator.memory.bytes) < end {
            schedule.open(tasks, &mut evaluator.memory.bytes, Arrival::OnTime);
            while let Some(turn) = schedule.next_turn(tasks, &mut evaluator.memory.bytes) {
                evaluator.run(Call::of(&self.setup.image().tasks[turn.task].entry), turn.start?.time).ok()?;
                Schedule::finish(tasks, turn.task, &mut evaluator.memory.bytes, 0);
                // A trigger that moves with time could start its task in a later round.
                for trigger in tasks.iter().filter_map(|task| task.trigger.as_ref()) {
                    steady_value(&evaluator.memory, trigger)?;
                }
                // A test's rules also look between two scans of one controller, so nothing may change for them there.
                if schedule.has_ready_sibling(tasks, turn.task, &evaluator.memory.bytes)
                    && self.look(evaluator, watched)? != seen
                {
                    return None;
                }
            }
            schedule.close(&mut evaluator.memory.bytes, i64::MAX);
            if self.look(evaluator, watched)? != seen {
                return None;
            }
        }
        Some(())
    }

    /// The bytes of each watched value, if all are steady.
    fn look(&self, evaluator: &mut Evaluator<'_>, watched: &[Watched<'_>]) -> Option<Vec<Vec<u8>>> {
        let now = self.schedule.clock(&evaluator.memory.bytes).scan_start;
        let value = |watched: &Watched<'_>| match watched {
            Watched::Variable(variable) => steady_value(&evaluator.memory, variable),
            Watched::Expression(expression) => {
                expression.steady_value(self.setup, evaluator, now, self.passed?)
            }
        };
        watched.iter().map(value).collect()
    }
}

/// The bytes of `variable`, if neither they nor the pointers that lead to them move with time.
fn steady_value(memory: &Memory<'_>, variable: &Variable) -> Option<Vec<u8>> {
    let range = variable.locate_through(&memory.bytes, |at| memory.steady(at..at + 8).is_some())?;
    Some(memory.steady(range)?.iter().map(|byte| byte & variable.mask()).collect())
}

/// Whether two memories are equal outside the frames.
fn agree(memory: &Memory<'_>, other: &[u8]) -> bool {
    memory
        .bytes
        .iter()
        .zip(other)
        .enumerate()
        .all(|(at, (byte, other))| byte == other || memory.is_in_frame(at))
}
