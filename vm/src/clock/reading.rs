//! What the outside can read of the clock: the time, and the counters of each task.

use crate::timing::Timing;

/// Where a controller is in time. Times are nanoseconds since its start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Clock {
    /// Every scan that starts before this time has run.
    pub now: i64,
    /// The cycles begun so far.
    pub cycle: u64,
    /// When the latest scan started.
    pub scan_start: i64,
    /// When the next scan may start.
    pub next_scan: i64,
    /// When a task is next released. Until then, only tasks that are under way or waiting can run.
    pub next_release: i64,
    /// The length of a cycle: the period of the fastest task.
    pub period: i64,
    /// The overruns of all tasks so far.
    pub overruns: u64,
}

impl Clock {
    /// The time at which `cycles` more cycles have run.
    pub fn after_cycles(&self, cycles: u64) -> i64 {
        let end = i64::try_from(self.cycle.saturating_add(cycles)).unwrap_or(i64::MAX);
        end.saturating_mul(self.period).max(self.now)
    }
}

/// What one task has done so far.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TaskStatistics {
    /// The task's name.
    pub name: String,
    /// The scans that the task has begun.
    pub scans: u64,
    /// The scans that had not ended at the task's next release.
    pub overruns: u64,
    /// The releases that were skipped because of overruns.
    pub skipped: u64,
    /// When the last overrun began, in nanoseconds since the controller's start.
    pub last_overrun: Option<i64>,
    /// How long the task's scans took. It is `None` until a scan that takes time has ended.
    pub timing: Option<Timing>,
}
