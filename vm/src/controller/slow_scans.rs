//! Keeps what is needed to explain an overrun afterwards: the memory from before the longest scan of each task.
//!
//! The memory is copied only on the wall clock, and outside the measured time of the scan. The scan can then run again
//! under the profiler, on a copy of the controller and on any thread.

use super::{Controller, State};
use crate::clock::Turn;
use crate::native::scan::Resumed;
use crate::profiler::{Profile, Profiler};
use crate::{DataSource, SourceError};

/// The memory is copied before each scan if the task's period has at least this many nanoseconds for each byte. The
/// copy then takes about 1% of the period. A larger memory is copied only after the first overrun.
const PERIOD_PER_BYTE: i64 = 10;
/// A scan with fewer points than this is sampled several times, because each statement may run only once in it.
const SHORT_SCAN: u64 = 100_000;

/// A scan that can run again.
#[derive(Clone, Default)]
struct KeptScan {
    /// The memory just before the scan. It is empty if nothing is kept.
    memory: Vec<u8>,
    /// The time that the scan saw.
    time: i64,
    /// How much of the controller's time has passed on the wall clock while the scan ran.
    length: i64,
}

/// The scans that are kept of one task.
#[derive(Clone, Default)]
pub(super) struct KeptScans {
    latest: KeptScan,
    longest: KeptScan,
}

impl KeptScans {
    /// The longest scan, which may be the one that has not ended yet.
    fn slowest(&self) -> &KeptScan {
        if self.latest.length > self.longest.length { &self.latest } else { &self.longest }
    }
}

/// The scan that is most to blame for the overruns of a task.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Culprit {
    /// The position of the scan's task. It is the late task, or one that the late task has to wait for.
    pub task: usize,
    /// The length of the scan in nanoseconds of the controller's time. For a task with a cost, it is the highest cost.
    pub length: i64,
}

/// A copy of a controller that stands just before one scan.
pub struct SlowScan {
    controller: Controller,
    task: usize,
    time: i64,
}

impl Controller {
    /// Keeps the memory if `turn` starts a scan on the wall clock.
    pub(super) fn keep_scan_start(&mut self, turn: Turn) {
        let Some(start) = turn.start.filter(|_| turn.cost.is_none()) else { return };
        let period = self.setup().tasks()[turn.task].period().unwrap_or(self.clock().period);
        let is_worth_it =
            self.clock().overruns > 0 || self.state.memory.len() as i64 <= period / PERIOD_PER_BYTE;
        self.kept_scans.resize_with(self.scans.len(), KeptScans::default);
        let KeptScans { latest, longest } = &mut self.kept_scans[turn.task];
        if latest.length > longest.length {
            std::mem::swap(latest, longest);
        }
        latest.time = start.time;
        latest.length = 0;
        latest.memory.clear();
        if is_worth_it {
            latest.memory.extend_from_slice(&self.state.memory);
        }
    }

    /// Adds a turn that took `spent` nanoseconds on the wall clock to the latest scan of `task`.
    pub(super) fn keep_turn(&mut self, task: usize, spent: i64) {
        if let (Some(pace), Some(kept)) = (&self.pace, self.kept_scans.get_mut(task))
            && !kept.latest.memory.is_empty()
        {
            kept.latest.length += pace.passes_in(spent);
        }
    }

    /// The scan that has taken the most from the period of the task at the position `late`. The result is `None` if no
    /// known scan was long enough to explain an overrun.
    #[doc(hidden)]
    pub fn culprit(&self, late: usize) -> Option<Culprit> {
        let tasks = self.setup().tasks();
        let schedule = &self.shared.setups[self.position].schedule;
        let period = tasks.get(late)?.period()?;
        let rivals = (0..tasks.len()).filter(|&task| {
            schedule.share_processor(task, late) && tasks[task].priority <= tasks[late].priority
        });
        let demands = rivals.filter_map(|task| {
            let measured = || Some(self.kept_scans.get(task)?.slowest().length).filter(|&length| length > 0);
            let length = tasks[task].cost.map(|cost| cost.most).or_else(measured)?;
            // A faster task runs several times in one period of the late task.
            let releases = tasks[task].period().map_or(1, |own| period / own.max(1));
            let mean = self.state.stopwatches[task].timing().map_or(0, |timing| timing.mean);
            Some((length.max(mean.saturating_mul(releases)), Culprit { task, length }))
        });
        let demands: Vec<(i64, Culprit)> = demands.collect();
        let total = demands.iter().fold(0, |total: i64, (demand, _)| total.saturating_add(*demand));
        let &(_, culprit) = demands.iter().max_by_key(|(demand, _)| *demand)?;
        (total >= period / 2).then_some(culprit)
    }

    /// The longest scan of `task` on the wall clock. If none is kept, as for a task with a cost, it is a scan that
    /// starts from the present values.
    #[doc(hidden)]
    pub fn slow_scan(&mut self, task: usize) -> SlowScan {
        let kept = self.kept_scans.get(task).map(KeptScans::slowest).filter(|kept| kept.length > 0);
        let state = State {
            memory: kept.map_or(&self.state.memory, |kept| &kept.memory).clone(),
            probes: self.state.probes.saved(),
            fault: None,
            stopwatches: self.state.stopwatches.clone(),
            instants: 0,
            last_points: 0,
        };
        let time = kept.map_or(self.clock().scan_start, |kept| kept.time);
        SlowScan {
            controller: Controller::assemble(&self.shared, self.position, self.first_entry, state),
            task,
            time,
        }
    }
}

impl SlowScan {
    /// Runs the scan under the profiler. This takes a few times as long as the scan took.
    pub fn profile(mut self) -> Result<Profile, SourceError> {
        let mut profiler = Profiler::new(self.controller.scans.len());
        let points = self.run(&mut profiler)?;
        profiler.begin_sampling();
        for _ in 0..if points < SHORT_SCAN { 5 } else { 1 } {
            self.run(&mut profiler)?;
        }
        Ok(profiler.finish(self.controller.setup(), self.controller.stepped()?))
    }

    /// Runs the scan once, on a copy of the memory. Returns the number of points that it has reached.
    fn run(&mut self, profiler: &mut Profiler) -> Result<u64, SourceError> {
        let mut scan = self.controller.new_scan(self.task, self.time)?;
        let mut memory = self.controller.state.memory.clone();
        let mut probes = self.controller.state.probes.saved();
        while let Resumed::Paused = profiler.resume(self.task, &mut scan, &mut memory, &mut probes, u64::MAX)
        {
        }
        Ok(scan.reached())
    }
}
