//! Virtual time: which task runs when. Its state lies at the start of the memory block, so snapshots hold it.

use scanrig_lang::value::MILLISECOND;
use scanrig_lang::{Setup, Task, Value};

use crate::Clock;

/// A cyclic task starts again as soon as it ends, and a scan of it is taken to last this long.
const CYCLIC_COST: i64 = MILLISECOND;
/// How often triggers are looked at when no task has a period.
const IDLE_PERIOD: i64 = 10 * MILLISECOND;

/// A 64-bit cell of the clock's state: its row and its column.
#[derive(Clone, Copy)]
struct Cell(usize, usize);

const NOW: Cell = Cell(0, 0);
const CYCLE: Cell = Cell(0, 1);
const SCAN_START: Cell = Cell(0, 2);

fn next_release(task: usize) -> Cell {
    Cell(1 + task, 0)
}

fn scans(task: usize) -> Cell {
    Cell(1 + task, 1)
}

fn last_trigger(task: usize) -> Cell {
    Cell(1 + task, 2)
}

/// Whether its trigger has risen since it last ran.
fn triggered(task: usize) -> Cell {
    Cell(1 + task, 3)
}

impl Cell {
    fn bytes(self) -> std::ops::Range<usize> {
        let start = self.0 * Setup::CLOCK_ROW as usize + self.1 * 8;
        start..start + 8
    }

    fn get(self, memory: &[u8]) -> i64 {
        memory[self.bytes()].try_into().map_or(0, i64::from_le_bytes)
    }

    fn set(self, memory: &mut [u8], value: i64) {
        memory[self.bytes()].copy_from_slice(&value.to_le_bytes());
    }

    fn add(self, memory: &mut [u8], amount: i64) {
        self.set(memory, self.get(memory).saturating_add(amount));
    }
}

fn period_of(task: &Task) -> Option<i64> {
    task.interval.or(task.trigger.is_none().then_some(CYCLIC_COST))
}

/// The fixed part of a controller's timing.
#[derive(Debug)]
pub(crate) struct Schedule {
    period: i64,
    /// The tasks' positions, by priority and then by declaration.
    order: Vec<usize>,
    /// The positions of those with a period.
    periodic: Vec<usize>,
    /// Whether there is just one task, which runs once in every cycle.
    pub is_regular: bool,
}

impl Schedule {
    pub fn new(tasks: &[Task]) -> Schedule {
        let mut order: Vec<usize> = (0..tasks.len()).collect();
        order.sort_by_key(|&task| tasks[task].priority);
        let is_regular =
            matches!(tasks, [only] if only.trigger.is_none() && only.interval_variable.is_none());
        let periodic = (0..tasks.len()).filter(|&task| period_of(&tasks[task]).is_some()).collect();
        Schedule {
            periodic,
            period: tasks.iter().filter_map(period_of).min().unwrap_or(IDLE_PERIOD),
            order,
            is_regular,
        }
    }

    pub fn clock(&self, memory: &[u8]) -> Clock {
        Clock {
            now: NOW.get(memory),
            cycle: CYCLE.get(memory) as u64,
            scan_start: SCAN_START.get(memory),
            next_scan: self.next_instant(memory),
            period: self.period,
        }
    }

    pub fn scans(memory: &[u8], task: usize) -> u64 {
        scans(task).get(memory) as u64
    }

    fn next_cycle(&self, memory: &[u8]) -> i64 {
        CYCLE.get(memory).saturating_mul(self.period)
    }

    fn next_instant(&self, memory: &[u8]) -> i64 {
        self.periodic
            .iter()
            .map(|&task| next_release(task).get(memory))
            .fold(self.next_cycle(memory), i64::min)
    }

    /// See [`crate::DataSource::step`]. `scan` runs one task at a time.
    pub fn step<E>(
        &self,
        tasks: &[Task],
        memory: &mut [u8],
        until: i64,
        mut scan: impl FnMut(&mut [u8], usize, i64) -> Result<(), E>,
    ) -> Result<bool, E> {
        let time = self.next_instant(memory);
        if time >= until {
            NOW.set(memory, until.max(NOW.get(memory)));
            return Ok(false);
        }
        CYCLE.add(memory, (time == self.next_cycle(memory)).into());
        NOW.set(memory, time);
        SCAN_START.set(memory, time);
        // Two event tasks that trigger each other would otherwise never let time move on.
        let mut have_run = Vec::new();
        while let Some(task) = self.take_due(tasks, memory, time, &have_run) {
            have_run.extend(tasks[task].trigger.is_some().then_some(task));
            scans(task).add(memory, 1);
            scan(memory, task, time)?;
        }
        NOW.set(memory, self.next_instant(memory).min(until));
        Ok(true)
    }

    /// The most urgent task that is due at `time`, which then no longer is.
    fn take_due(&self, tasks: &[Task], memory: &mut [u8], time: i64, have_run: &[usize]) -> Option<usize> {
        for (index, trigger) in
            tasks.iter().enumerate().filter_map(|(index, task)| Some((index, task.trigger.as_ref()?)))
        {
            let level = i64::from(trigger.read(memory) == Some(Value::Bool(true)));
            if level > last_trigger(index).get(memory) {
                triggered(index).set(memory, 1);
            }
            last_trigger(index).set(memory, level);
        }
        self.order.iter().copied().find(|&task| {
            let period = period_of(&tasks[task]).filter(|_| next_release(task).get(memory) == time);
            let changed =
                period.and_then(|_| match tasks[task].interval_variable.as_ref()?.read(memory)? {
                    Value::Integer(interval @ 1..) => Some(interval as i64),
                    _ => None,
                });
            next_release(task).add(memory, changed.or(period).unwrap_or(0));
            if have_run.contains(&task) {
                return false;
            }
            // A task with both an interval and a trigger is periodic while its trigger is FALSE.
            let is_due =
                triggered(task).get(memory) != 0 || (period.is_some() && last_trigger(task).get(memory) == 0);
            triggered(task).set(memory, 0);
            is_due
        })
    }

    /// Like calling [`Schedule::step`] until it is false, for a regular schedule: nothing is looked up between scans.
    pub fn run_regular<E>(
        &self,
        memory: &mut [u8],
        until: i64,
        mut scan: impl FnMut(&mut [u8], i64) -> Result<(), E>,
    ) -> Result<(), E> {
        let (mut time, mut count, mut result) = (self.next_cycle(memory), 0, Ok(()));
        while time < until && result.is_ok() {
            result = scan(memory, time);
            (time, count) = (time.saturating_add(self.period), count + 1);
        }
        CYCLE.add(memory, count);
        scans(0).add(memory, count);
        next_release(0).set(memory, time);
        SCAN_START.set(memory, (CYCLE.get(memory) - 1).max(0) * self.period);
        NOW.set(memory, if result.is_ok() { until.max(NOW.get(memory)) } else { SCAN_START.get(memory) });
        result
    }
}
