//! When a task becomes ready, when it is idle again, and what counts as an overrun.

use scanrig_lang::{Task, Value};

use super::Arrival;
use super::cells::*;

/// The present value of a task's trigger, as 0 or 1.
pub(super) fn level(task: &Task, memory: &[u8]) -> i64 {
    task.trigger.as_ref().is_some_and(|trigger| trigger.read(memory) == Some(Value::Bool(true))).into()
}

/// Reads every trigger, and notes each rising edge.
pub(super) fn sample_triggers(tasks: &[Task], memory: &mut [u8]) {
    for (index, task) in tasks.iter().enumerate().filter(|(_, task)| task.trigger.is_some()) {
        let level = level(task, memory);
        if level > LAST_TRIGGER.of(index).get(memory) {
            TRIGGERED.of(index).set(memory, 1);
        }
        LAST_TRIGGER.of(index).set(memory, level);
    }
}

impl super::Schedule {
    /// Whether a trigger that is TRUE would release the task at this position, or its edge has been noted already.
    pub fn is_armed(task: usize, memory: &[u8]) -> bool {
        LAST_TRIGGER.of(task).get(memory) == 0 || TRIGGERED.of(task).get(memory) != 0
    }
}

/// Makes a task ready to run from this instant on. `phase` is `WAITING` or `YIELDING`.
fn release(task: usize, memory: &mut [u8], phase: i64) {
    for (column, value) in [(PHASE, phase), (RELEASED_AT, INSTANT.get(memory)), (IS_OVERRUN, 0)] {
        column.of(task).set(memory, value);
    }
}

/// Releases a task if its period ends in this instant. If the task is still busy, that is an overrun.
pub(super) fn by_period(tasks: &[Task], index: usize, memory: &mut [u8], arrival: Arrival) {
    let task = &tasks[index];
    let time = INSTANT.get(memory);
    if NEXT_RELEASE.of(index).get(memory) != time {
        return;
    }
    // An interval variable counts only while its value is positive.
    let period = match task.interval_variable.as_ref().and_then(|interval| interval.read(memory)) {
        Some(Value::Integer(interval @ 1..)) => Some(interval as i64),
        // From now on, the end of each scan releases this task.
        _ if task.is_cyclic() && task.cost.is_some() => None,
        _ => task.period(),
    };
    NEXT_RELEASE.of(index).set(memory, period.map_or(i64::MAX, |period| time.saturating_add(period)));
    let task_phase = PHASE.of(index).get(memory);
    // A task with both an interval and a trigger is periodic while its trigger is FALSE.
    if LAST_TRIGGER.of(index).get(memory) != 0 {
        return;
    }
    if task_phase == phase::IDLE && (arrival == Arrival::OnTime || period.is_none()) {
        TRIGGERED.of(index).set(memory, 0);
        release(index, memory, phase::WAITING);
    } else if task.is_cyclic() {
        // A cyclic task cannot overrun. If its scan has begun, the task is released again when that scan ends.
        TRIGGERED.of(index).set(memory, (task_phase >= phase::STARTED).into());
    } else {
        SKIPPED.of(index).add(memory, 1);
        if IS_OVERRUN.of(index).get(memory) == 0 {
            IS_OVERRUN.of(index).set(memory, 1);
            LAST_OVERRUN.of(index).set(memory, time);
            OVERRUNS.of(index).add(memory, 1);
            ALL_OVERRUNS.add(memory, 1);
        }
    }
}

/// Releases an idle task whose trigger has risen, but only once for each steady instant. Otherwise two tasks that
/// trigger each other would never let time move on.
pub(super) fn by_trigger(tasks: &[Task], task: usize, memory: &mut [u8]) {
    let stamp = STEADY.get(memory).saturating_add(1);
    if TRIGGERED.of(task).get(memory) != 0
        && PHASE.of(task).get(memory) == phase::IDLE
        && TRIGGERED_AT.of(task).get(memory) != stamp
    {
        TRIGGERED.of(task).set(memory, 0);
        TRIGGERED_AT.of(task).set(memory, stamp);
        release(task, memory, if tasks[task].is_cyclic() { phase::YIELDING } else { phase::WAITING });
    }
}

/// Makes a task idle if its code has ended and its time has passed. A cyclic task with a cost is released again at
/// once.
pub(super) fn end_if_done(tasks: &[Task], task: usize, memory: &mut [u8]) {
    if PHASE.of(task).get(memory) == phase::ENDING && USED.of(task).get(memory) >= COST.of(task).get(memory) {
        PHASE.of(task).set(memory, phase::IDLE);
        IS_RUNNING.of(task).set(memory, 0);
        if tasks[task].is_cyclic() && tasks[task].cost.is_some() {
            release(task, memory, phase::YIELDING);
        }
    }
}
