//! Where the time goes: the profile of the latest cycles, and the causes of overruns.

use std::collections::BTreeMap;
use std::thread::JoinHandle;

use scanrig_vm::DataSource;
use scanrig_vm::debugger::Culprit;

use super::Session;
use crate::debug::{Error, Event, Reply};
use crate::profile::{OverrunCause, Profile};

/// What a session knows of the overruns of its controller.
#[derive(Default)]
pub(super) struct Overruns {
    /// For each task, the number of its overruns at the last stop.
    counts: Vec<u64>,
    /// The causes that have been found, by the position of the slow task.
    causes: BTreeMap<usize, OverrunCause>,
    /// The thread that runs a slow scan again. On the controller's own thread, that would cause the next overrun.
    search: Option<JoinHandle<OverrunCause>>,
}

impl Session {
    pub(super) fn profile(&mut self, cycles: u64) -> Reply {
        if self.setup().tasks().is_empty() {
            return Err(Error::NoProgram);
        }
        let profile = self.debugger.profile(cycles)?.map(|(measured, cycles)| {
            let name_line = |pou, origin| self.workspace.describe_line(pou, origin);
            Box::new(Profile::new(self.setup(), &measured, cycles, &name_line))
        });
        Ok(vec![Event::Profile(profile)])
    }

    /// The cause of the overruns of the task at the position `late`. There is none if no scan was slow. A scan that was
    /// slow on the wall clock is examined on another thread, so its cause comes with a later call.
    pub fn overrun_cause(&mut self, late: usize) -> Option<OverrunCause> {
        if let Some(Ok(cause)) =
            self.overruns.search.take_if(|search| search.is_finished()).map(JoinHandle::join)
        {
            self.overruns.causes.insert(cause.task, cause);
        }
        let culprit = self.debugger.culprit(late)?;
        // A scan that is much longer than the known one may have another cause.
        let is_known = |cause: &OverrunCause| cause.length >= culprit.length - culprit.length / 4;
        if !self.overruns.causes.get(&culprit.task).is_some_and(is_known) && self.overruns.search.is_none() {
            self.examine(culprit);
        }
        // The scan may have been examined while it was still running, so the length is taken anew.
        let known = self.overruns.causes.get(&culprit.task)?;
        Some(OverrunCause { length: culprit.length, ..known.clone() })
    }

    fn examine(&mut self, culprit: Culprit) {
        let scan = self.debugger.slow_scan(culprit.task);
        let (setup, workspace) = (self.setup().clone(), self.workspace.clone());
        let has_cost = setup.tasks()[culprit.task].cost.is_some();
        let find = move || {
            OverrunCause::find(&setup, culprit, scan, &|pou, origin| workspace.describe_line(pou, origin))
        };
        if has_cost {
            self.overruns.causes.insert(culprit.task, find());
        } else {
            // If no thread can start, the next call tries again.
            self.overruns.search = std::thread::Builder::new().name("profiler".into()).spawn(find).ok();
        }
    }

    /// An event for each task that has had overruns since the last stop.
    pub(super) fn new_overruns(&mut self) -> Vec<Event> {
        if self.debugger.clock().overruns == 0 {
            self.overruns.counts.clear();
            return Vec::new();
        }
        let counts: Vec<u64> = self.debugger.task_statistics().iter().map(|task| task.overruns).collect();
        let earlier = std::mem::replace(&mut self.overruns.counts, counts.clone());
        let events = counts.into_iter().enumerate().filter_map(|(task, count)| {
            let count = count.checked_sub(earlier.get(task).copied().unwrap_or(0)).filter(|&new| new > 0)?;
            Some(Event::Overran { task, count, cause: self.overrun_cause(task) })
        });
        events.collect()
    }
}
