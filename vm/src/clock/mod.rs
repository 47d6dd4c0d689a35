//! Decides which task runs when. All times and durations are nanoseconds on the controller's clock, and a task is named
//! by its position in `Setup::tasks`.
//!
//! Time moves from instant to instant. An instant is the start of a cycle, the release of a task, or the end of a scan.
//! Each controller has a processor of its own. In an instant, its tasks get turns until one of them takes time. The
//! code of a turn runs at once, and the turn's time passes afterwards, on the way to the next instant.
//!
//! This module runs no code. The controller, the idle proof and `reference` call a `Schedule` in this order:
//!
//! 1. `next_instant` gives the time of the next instant, and `open` begins that instant.
//! 2. `next_turn` hands out a turn. The caller runs the task's code, and calls `finish` if the code has reached its
//!    end. This step repeats until there is no more turn.
//! 3. `close` ends the instant.
//!
//! Some words have a special meaning here:
//!
//! - A task's *cost* is the time that the project states for its scan. Without a cost, a scan takes no time, unless the
//!   controller follows the wall clock and measures it.
//! - A *cyclic* task has no interval and no trigger. It starts again as soon as it ends.
//! - A *trigger* is the BOOL variable whose rising edge releases a task.
//! - An instant is *steady* unless it only ends a measured scan. Scans see the time of the latest steady instant, so
//!   the time that a program reads does not show how long a measured scan took.
//! - A turn's *horizon* is the next time at which a more urgent task can interrupt it.

mod cells;
mod reading;
mod release;

use std::iter::StepBy;
use std::ops::Range;

use scanrig_ir::image::CLOCK_ROW;
use scanrig_lang::{Cost, Setup, Task};

use self::cells::*;
pub use self::reading::{Clock, TaskStatistics};
use crate::exchange::Stand;

/// The cost of the scan with the number `scan`, drawn at random from its range in steps of one microsecond. It depends
/// only on the arguments, so a snapshot needs no state of a random generator.
fn draw(Cost { least, most, seed }: Cost, task: usize, scan: i64) -> i64 {
    const STEP: i64 = 1000;
    // SplitMix64's finalizer.
    let mix = |bits: u64| {
        let bits = bits.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let bits = (bits ^ (bits >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        bits ^ (bits >> 31)
    };
    let choices = ((most - least).max(0) / STEP) as u64 + 1;
    least + (mix(mix(mix(seed) ^ task as u64) ^ scan as u64) % choices) as i64 * STEP
}

/// The length of a round: the time after which all releases repeat. The result is `None` if a task has a cost or a
/// variable interval, or if a round would be longer than `MOST_CYCLES` cycles.
fn round_of(tasks: &[Task]) -> Option<i64> {
    const MOST_CYCLES: i64 = 10_000;
    if tasks.iter().any(|task| task.cost.is_some() || task.interval_variable.is_some()) {
        return None;
    }
    let cycle = scanrig_lang::cycle_of(tasks);
    let mut rounds = (1..=MOST_CYCLES).map_while(|cycles| cycle.checked_mul(cycles));
    rounds.find(|round| tasks.iter().filter_map(Task::period).all(|period| round % period == 0))
}

/// Whether the computer got to an instant in time. In virtual time it always does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arrival {
    OnTime,
    /// The wall clock is already far past the instant, so no period releases a task.
    Missed,
}

/// The start of a scan.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ScanStart {
    /// The time that the scan sees.
    pub time: i64,
    /// How long the scan has waited since its release.
    pub delay: i64,
}

/// The time that a scan with a stated cost takes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ScanCost {
    /// The time of the whole scan.
    pub total: i64,
    /// How much of the total has passed at the end of the turn.
    pub passed: i64,
}

/// A task's turn at the processor.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Turn {
    /// The position of the task.
    pub task: usize,
    /// The time of the instant.
    pub time: i64,
    /// Set if a scan starts with this turn.
    pub start: Option<ScanStart>,
    /// When a more urgent task can next be released. It is `None` if no task can interrupt this one.
    pub horizon: Option<i64>,
    /// Set if the task has a stated cost.
    pub cost: Option<ScanCost>,
}

/// The fixed part of a controller's timing. The part that changes lies in the controller's memory: see `cells`.
#[derive(Debug)]
pub(crate) struct Schedule {
    /// The length of a cycle.
    period: i64,
    /// The positions of the tasks with a period.
    periodic: Vec<usize>,
    /// For each processor, the positions of its tasks. The processors are in the order in which they get their turns.
    processors: Vec<Vec<usize>>,
    /// The number of each task's processor.
    processor_of: Vec<usize>,
    /// Whether there is just one task, which takes no time and runs once in every cycle.
    pub is_regular: bool,
    /// The length of a round. It is `None` if the releases do not repeat soon enough: see `round_of`.
    pub round: Option<i64>,
}

impl Schedule {
    pub fn new(setup: &Setup) -> Schedule {
        let tasks = setup.tasks();
        let processor_of: Vec<usize> = setup.image().tasks.iter().map(|task| task.processor).collect();
        let mut order: Vec<usize> = (0..tasks.len()).collect();
        order.sort_by_key(|&task| processor_of[task]);
        Schedule {
            processors: order.chunk_by(|&a, &b| processor_of[a] == processor_of[b]).map(Vec::from).collect(),
            processor_of,
            round: round_of(tasks),
            period: scanrig_lang::cycle_of(tasks),
            periodic: (0..tasks.len()).filter(|&task| tasks[task].period().is_some()).collect(),
            is_regular: matches!(tasks, [only] if only.trigger.is_none() && only.interval_variable.is_none() && only.cost.is_none()),
        }
    }

    /// Whether the tasks at two positions belong to one controller, so that they can delay and interrupt each other.
    pub fn share_processor(&self, first: usize, second: usize) -> bool {
        self.processor_of[first] == self.processor_of[second]
    }

    /// Reads from `memory` where the controller is in time.
    pub fn clock(&self, memory: &[u8]) -> Clock {
        Clock {
            now: NOW.get(memory),
            cycle: CYCLE.get(memory) as u64,
            scan_start: SCAN_START.get(memory),
            next_scan: self.next_instant(memory),
            next_release: self.next_release(memory),
            period: self.period,
            overruns: ALL_OVERRUNS.get(memory) as u64,
        }
    }

    /// The offsets of the clock's cells in memory.
    pub fn cells(&self) -> impl Iterator<Item = usize> {
        (0..(1 + self.processor_of.len()) * CLOCK_ROW as usize).step_by(8)
    }

    /// The number of scans that a task has begun.
    pub fn scans(memory: &[u8], task: usize) -> u64 {
        SCANS.of(task).get(memory) as u64
    }

    /// The counters of a task.
    pub fn statistics(tasks: &[Task], task: usize, memory: &[u8]) -> TaskStatistics {
        let [scans, overruns, skipped] =
            [SCANS, OVERRUNS, SKIPPED].map(|count| count.of(task).get(memory) as u64);
        let last_overrun = (overruns > 0).then(|| LAST_OVERRUN.of(task).get(memory));
        TaskStatistics {
            name: tasks[task].name.clone(),
            scans,
            overruns,
            skipped,
            last_overrun,
            timing: None,
        }
    }

    /// Whether no scan can ever start again, unless something is written from outside.
    pub fn is_dormant(&self, tasks: &[Task], memory: &[u8]) -> bool {
        let is_quiet = |task: usize| {
            PHASE.of(task).get(memory) == phase::IDLE
                && TRIGGERED.of(task).get(memory) == 0
                && release::level(&tasks[task], memory) == LAST_TRIGGER.of(task).get(memory)
                && (tasks[task].period().is_none() || LAST_TRIGGER.of(task).get(memory) != 0)
        };
        (0..tasks.len()).all(is_quiet)
    }

    /// Makes a fresh clock stand at the first cycle that starts at or after `time`. A controller calls this when it
    /// takes over from another version of its program.
    pub fn start_at(&self, tasks: &[Task], memory: &mut [u8], time: i64) {
        let rounded = |period: i64| (time as u64).next_multiple_of(period as u64) as i64;
        CYCLE.set(memory, rounded(self.period) / self.period);
        for (index, task) in tasks.iter().enumerate() {
            NEXT_RELEASE.of(index).set(memory, task.period().map_or(0, rounded));
            // In the middle of a run, a trigger that is already TRUE is not a rising edge.
            LAST_TRIGGER.of(index).set(memory, if time > 0 { release::level(task, memory) } else { 0 });
        }
        NOW.set(memory, time);
        SCAN_START.set(memory, (CYCLE.get(memory) - 1).max(0) * self.period);
    }

    /// Forgets the scan that a task has under way, or waits for.
    pub fn abandon(memory: &mut [u8], task: usize) {
        for column in [PHASE, IS_RUNNING, TRIGGERED, IS_OVERRUN, LAST_TRIGGER] {
            column.of(task).set(memory, 0);
        }
    }

    /// Records the next instant as the time of the last restart.
    pub fn note_restart(&self, memory: &mut [u8]) {
        RESTARTED.set(memory, self.next_instant(memory));
    }

    /// What the outside may see of a task just before the next instant.
    pub fn visibility(&self, tasks: &[Task], task: usize, memory: &[u8]) -> Stand {
        let has_period = tasks[task].interval.is_some() && !tasks[task].is_simulation();
        match PHASE.of(task).get(memory) {
            phase::STARTED => Stand::InScan,
            _ if has_period && NEXT_RELEASE.of(task).get(memory) > self.next_instant(memory) => {
                Stand::Withheld
            }
            _ => Stand::Shown,
        }
    }

    /// The time at which the next cycle starts.
    fn next_cycle(&self, memory: &[u8]) -> i64 {
        CYCLE.get(memory).saturating_mul(self.period)
    }

    /// The positions of the tasks whose time is passing. Each processor has at most one.
    fn running(&self, memory: &[u8]) -> impl Iterator<Item = usize> {
        (0..self.processor_of.len()).filter(|&task| IS_RUNNING.of(task).get(memory) != 0)
    }

    /// The time at which the next cycle starts or a period next releases a task, whichever is sooner.
    fn next_release(&self, memory: &[u8]) -> i64 {
        self.periodic
            .iter()
            .map(|&task| NEXT_RELEASE.of(task).get(memory))
            .fold(self.next_cycle(memory), i64::min)
    }

    /// The time of the next instant: the next release, or the end of a running scan if that is sooner.
    pub fn next_instant(&self, memory: &[u8]) -> i64 {
        let ends = self.running(memory).map(|task| {
            INSTANT.get(memory).saturating_add(COST.of(task).get(memory) - USED.of(task).get(memory))
        });
        ends.fold(self.next_release(memory), i64::min)
    }

    /// Lets the time pass up to `until`, which is no later than the next instant.
    pub fn wait(memory: &mut [u8], until: i64) {
        NOW.set(memory, until.max(NOW.get(memory)));
    }

    /// The present time.
    pub fn now(memory: &[u8]) -> i64 {
        NOW.get(memory)
    }

    /// Sets the present time. Unlike `wait`, this can also move it backwards. The debugger calls it after a replay to
    /// the present, because the history does not record how far a wait had come between two instants.
    pub fn set_now(memory: &mut [u8], now: i64) {
        NOW.set(memory, now);
    }

    /// Begins the next instant, and releases the tasks that are due.
    pub fn open(&self, tasks: &[Task], memory: &mut [u8], arrival: Arrival) {
        let time = self.next_instant(memory);
        // An instant is steady if it starts a cycle, if a period ends in it, or if a task with a cost was running.
        let mut is_steady = time == self.next_release(memory);
        for (index, task) in tasks.iter().enumerate() {
            if IS_RUNNING.of(index).get(memory) != 0 {
                USED.of(index).add(memory, time - INSTANT.get(memory));
                is_steady |= task.cost.is_some();
                IS_RUNNING.of(index).set(memory, 0);
            }
        }
        let starts_cycle = time == self.next_cycle(memory);
        CYCLE.add(memory, starts_cycle.into());
        NOW.set(memory, time);
        INSTANT.set(memory, time);
        if is_steady {
            STEADY.set(memory, time);
        }
        if starts_cycle {
            SCAN_START.set(memory, time);
        }
        for task in 0..tasks.len() {
            release::end_if_done(tasks, task, memory);
        }
        release::sample_triggers(tasks, memory);
        for &task in &self.periodic {
            release::by_period(tasks, task, memory, arrival);
        }
    }

    /// Releases the tasks whose triggers have risen, and hands out the next turn of the open instant. The result is
    /// `None` when each processor is idle, or has a task whose time must pass first.
    pub fn next_turn(&self, tasks: &[Task], memory: &mut [u8]) -> Option<Turn> {
        release::sample_triggers(tasks, memory);
        for task in 0..tasks.len() {
            release::by_trigger(tasks, task, memory);
        }
        self.processors.iter().find_map(|siblings| self.next_turn_among(siblings, tasks, memory))
    }

    /// The next turn of one processor. `siblings` are the positions of its tasks.
    fn next_turn_among(&self, siblings: &[usize], tasks: &[Task], memory: &mut [u8]) -> Option<Turn> {
        let ready = siblings.iter().copied().filter(|&task| PHASE.of(task).get(memory) != phase::IDLE);
        // A yielding task goes last. Of the others, the highest priority goes first, which is the lowest number. Among
        // equals, a scan that has already started goes first, and then the task at the lowest position.
        let task = ready.min_by_key(|&task| {
            let task_phase = PHASE.of(task).get(memory);
            (task_phase == phase::YIELDING, tasks[task].priority, task_phase < phase::STARTED)
        })?;
        let time = INSTANT.get(memory);
        let task_phase = PHASE.of(task).get(memory);
        let is_running = IS_RUNNING.of(task).get(memory) != 0;
        for &other in siblings {
            IS_RUNNING.of(other).set(memory, (other == task).into());
        }
        // The task has had its turn in this instant, or has no code left to run. Its time must pass now.
        if is_running || task_phase == phase::ENDING {
            return None;
        }
        let start = (task_phase != phase::STARTED).then(|| {
            SCANS.of(task).add(memory, 1);
            // Without a stated cost, the scan's length is unknown until `finish` sets it.
            let cost = tasks[task].cost.map_or(i64::MAX, |cost| draw(cost, task, SCANS.of(task).get(memory)));
            for (column, value) in [(PHASE, phase::STARTED), (COST, cost), (USED, 0)] {
                column.of(task).set(memory, value);
            }
            SCAN_START.set(memory, STEADY.get(memory));
            ScanStart { time: STEADY.get(memory), delay: time - RELEASED_AT.of(task).get(memory) }
        });
        let horizon = self.horizon(tasks, task, memory);
        let cost = tasks[task].cost.map(|_| {
            let total = COST.of(task).get(memory);
            let used = USED.of(task).get(memory);
            ScanCost {
                total,
                passed: horizon.map_or(total, |horizon| total.min(used.saturating_add(horizon - time))),
            }
        });
        Some(Turn { task, time, start, horizon, cost })
    }

    /// The time at which a more urgent task can next be released. Triggers are read in each instant, so a more urgent
    /// event task can interrupt once in each cycle.
    fn horizon(&self, tasks: &[Task], task: usize, memory: &[u8]) -> Option<i64> {
        let urgent = tasks.iter().enumerate().filter(|&(index, other)| {
            other.priority < tasks[task].priority && self.share_processor(index, task)
        });
        let releases = urgent.flat_map(|(index, other)| {
            [
                other.period().map(|_| NEXT_RELEASE.of(index).get(memory)),
                other.trigger.as_ref().map(|_| self.next_cycle(memory)),
            ]
        });
        releases.flatten().min().filter(|&time| time < i64::MAX)
    }

    /// Notes that the code of a scan has run to its end. If the task has no stated cost, the scan ends after `charged`
    /// more nanoseconds. That is the measured time of this turn, or 0 in virtual time.
    pub fn finish(tasks: &[Task], task: usize, memory: &mut [u8], charged: i64) {
        PHASE.of(task).set(memory, phase::ENDING);
        if tasks[task].cost.is_none() {
            COST.of(task).set(memory, USED.of(task).get(memory).saturating_add(charged));
        }
        release::end_if_done(tasks, task, memory);
    }

    /// Whether another task of the same controller is ready to run, now that a scan of `task` has ended.
    /// That task may overwrite what this scan wrote, before the instant ends.
    pub fn has_ready_sibling(&self, tasks: &[Task], task: usize, memory: &[u8]) -> bool {
        let is_ready = |other: usize| {
            PHASE.of(other).get(memory) != phase::IDLE
                || TRIGGERED.of(other).get(memory) != 0
                || release::level(&tasks[other], memory) > LAST_TRIGGER.of(other).get(memory)
        };
        let is_sibling = |other: usize| other != task && self.share_processor(other, task);
        (0..tasks.len()).any(|other| is_sibling(other) && is_ready(other))
    }

    /// Ends the instant. The clock then stands at the next one, or at `until` if that is sooner.
    pub fn close(&self, memory: &mut [u8], until: i64) {
        Schedule::wait(memory, self.next_instant(memory).min(until));
    }

    /// Runs every instant before `until` at once. The schedule must be regular: see `is_regular`.
    ///
    /// `scan` must run one scan for each of the times that it is given. If a scan faults, `scan` returns the time of
    /// that scan with the error. The clock then stands at the start of that scan.
    pub fn run_regular<E>(
        &self,
        memory: &mut [u8],
        until: i64,
        scan: impl FnOnce(&mut [u8], StepBy<Range<i64>>) -> Result<(), (i64, E)>,
    ) -> Result<(), E> {
        let first = self.next_cycle(memory);
        let result = scan(memory, (first..until).step_by(self.period as usize));
        // The scan that faulted counts as begun, so the end lies just after its start.
        let end = result.as_ref().map_or_else(|(time, _)| time + 1, |()| until.max(first));
        let count = ((end - first) as u64).div_ceil(self.period as u64) as i64;
        let time = first.saturating_add(count.saturating_mul(self.period));
        CYCLE.add(memory, count);
        SCANS.of(0).add(memory, count);
        NEXT_RELEASE.of(0).set(memory, time);
        SCAN_START.set(memory, (CYCLE.get(memory) - 1).max(0) * self.period);
        if count > 0 {
            for cell in [INSTANT, STEADY, RELEASED_AT.of(0)] {
                cell.set(memory, SCAN_START.get(memory));
            }
        }
        NOW.set(memory, if result.is_ok() { until.max(NOW.get(memory)) } else { SCAN_START.get(memory) });
        result.map_err(|(_, error)| error)
    }

    /// Whether the time of a scan is still passing.
    pub fn is_busy(&self, memory: &[u8]) -> bool {
        self.running(memory).next().is_some()
    }
}
