//! The clock's state. It lies at the start of the memory block, so a snapshot holds it.
//!
//! Times are nanoseconds, and a cell that says "whether" holds 0 or 1. The parent module explains the words.

use scanrig_ir::image::{CLOCK_ROW, RESTART_TIME};

/// A 64-bit cell of the clock, as its row and its column. Row 0 is the clock's own, and then each task has one.
#[derive(Clone, Copy)]
pub(super) struct ClockCell(usize, usize);

/// Every scan that starts before this time has run.
pub(super) const NOW: ClockCell = ClockCell(0, 0);
/// The number of cycles that have begun.
pub(super) const CYCLE: ClockCell = ClockCell(0, 1);
/// The time that the latest scan saw.
pub(super) const SCAN_START: ClockCell = ClockCell(0, 2);
/// The time of the latest instant.
pub(super) const INSTANT: ClockCell = ClockCell(0, 3);
/// The time of the latest steady instant, which is one that does not only end a measured scan. Scans see this time.
pub(super) const STEADY: ClockCell = ClockCell(0, 4);
/// The overruns of all tasks.
pub(super) const ALL_OVERRUNS: ClockCell = ClockCell(0, 5);

/// The time of the last restart.
pub(super) const RESTARTED: ClockCell = ClockCell(0, RESTART_TIME as usize / 8);

/// A cell that each task has, as its position in the task's row.
#[derive(Clone, Copy)]
pub(super) struct Column(usize);

// Tests read the first three as `TASKS.Name.scans`, `.overruns` and `.skipped`.
/// The number of scans that the task has begun.
pub(super) const SCANS: Column = Column(0);
/// The number of the task's scans that had not ended at its next release.
pub(super) const OVERRUNS: Column = Column(1);
/// The number of the task's releases that were skipped.
pub(super) const SKIPPED: Column = Column(2);
/// The time at which the task's period next releases it, or `i64::MAX` if its period never will again.
pub(super) const NEXT_RELEASE: Column = Column(3);
/// The value of the task's trigger when it was last read, as 0 or 1.
pub(super) const LAST_TRIGGER: Column = Column(4);
/// Whether the task is to be released as soon as it is idle.
pub(super) const TRIGGERED: Column = Column(5);
/// One more than the steady time at which a trigger last released the task. So 0 means never.
pub(super) const TRIGGERED_AT: Column = Column(6);
/// One of the constants in [`phase`].
pub(super) const PHASE: Column = Column(7);
/// The time of the task's latest release.
pub(super) const RELEASED_AT: Column = Column(8);
/// How long the task's scan takes. Without a stated cost, it is `i64::MAX` until the scan's code has ended.
pub(super) const COST: Column = Column(9);
/// How much of the cost has passed.
pub(super) const USED: Column = Column(10);
/// Whether the task's scan is already counted as an overrun.
pub(super) const IS_OVERRUN: Column = Column(11);
/// The time at which the task's last overrun began.
pub(super) const LAST_OVERRUN: Column = Column(12);
/// Whether the task has had its processor since the latest instant.
pub(super) const IS_RUNNING: Column = Column(13);

/// Where a task is between a release and the end of its scan. The order matters: from `STARTED` on, a scan has begun.
pub(super) mod phase {
    /// The task waits for its next release.
    pub const IDLE: i64 = 0;
    /// The task is released, but its scan has not started.
    pub const WAITING: i64 = 1;
    /// Like `WAITING`, but all other ready tasks go first, whatever their priority is. A cyclic task has this phase
    /// when it is released again after a scan. Otherwise the tasks with a lower priority would never run.
    pub const YIELDING: i64 = 2;
    /// The scan has started, and its code has not run to the end.
    pub const STARTED: i64 = 3;
    /// The scan's code has run to the end, but its time has not passed yet.
    pub const ENDING: i64 = 4;
}

impl Column {
    /// This column's cell in the row of the task at the position `task`.
    pub fn of(self, task: usize) -> ClockCell {
        ClockCell(1 + task, self.0)
    }
}

impl ClockCell {
    fn bytes(self) -> std::ops::Range<usize> {
        let start = self.0 * CLOCK_ROW as usize + self.1 * 8;
        start..start + 8
    }

    pub fn get(self, memory: &[u8]) -> i64 {
        memory[self.bytes()].try_into().map_or(0, i64::from_le_bytes)
    }

    pub fn set(self, memory: &mut [u8], value: i64) {
        memory[self.bytes()].copy_from_slice(&value.to_le_bytes());
    }

    pub fn add(self, memory: &mut [u8], amount: i64) {
        self.set(memory, self.get(memory).saturating_add(amount));
    }
}
