//! Replays the past to find out more about it: the latest changes of a variable, and where the time went. The debugger
//! is back at the present afterwards.

use std::collections::BTreeMap;

use scanrig_lang::Variable;

use super::forward::Pausing;
use super::{Change, Culprit, Debugger, Explanation, Moment, Profile, SlowScan};
use crate::profiler::Profiler;
use crate::{Clock, DataSource, SourceError};

/// The latest changes of a variable.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RecentChanges {
    /// The changes, oldest first, each with the controller's clock just after it.
    pub changes: Vec<(Clock, Change)>,
    /// What is known of the time before the first of them.
    pub earlier: Earlier,
}

/// What is known of the time before some changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Earlier {
    /// The variable did not change before.
    NoChanges,
    /// There are more changes than were asked for.
    MoreChanges,
    /// The history of that time has been dropped to save memory.
    Forgotten,
    /// The search was interrupted, so the list has no changes or only the very latest.
    Interrupted,
}

impl Debugger {
    /// Finds the last `count` changes of `variable`, or of the [single values](scanrig_lang::Setup::leaves) in it.
    pub fn recent_changes(
        &mut self,
        variable: &Variable,
        count: usize,
    ) -> Result<RecentChanges, SourceError> {
        let variable = self.watchable(variable)?;
        let leaves = self.setup().leaves(variable).collect();
        let mut found = BTreeMap::new();
        // The search replays later stretches first. If it is interrupted within one, that stretch would leave a gap.
        let mut complete_from = self.moment();
        let mut stretch_start: Option<Moment> = None;
        let searched = self.visit_past(leaves, |debugger, present| {
            debugger.search(present, 0, Pausing::Rarely, |debugger| {
                let (moment, clock) = (debugger.moment(), debugger.clock());
                if stretch_start.is_none_or(|start| moment < start) {
                    complete_from = stretch_start.replace(moment).unwrap_or(complete_from);
                }
                for (position, change) in debugger.changes.drain(..).enumerate() {
                    found.insert((moment, position), (clock, change));
                }
                // One change more than is wanted shows that there are earlier ones.
                while found.len() > count.saturating_add(1) {
                    found.pop_first();
                }
                (found.len() > count).then_some(())
            })
        })?;
        let earlier = match searched {
            Explanation::Found(_) => Earlier::MoreChanges,
            Explanation::Nothing { has_forgotten: true } => Earlier::Forgotten,
            Explanation::Nothing { has_forgotten: false } => Earlier::NoChanges,
            Explanation::Interrupted => {
                found.retain(|&(moment, _), _| moment >= complete_from);
                Earlier::Interrupted
            }
        };
        let surplus = found.len().saturating_sub(count);
        Ok(RecentChanges { changes: found.into_values().skip(surplus).collect(), earlier })
    }

    /// Measures the last `cycles` cycles, or as many as the history has. Before the first scan, it measures the first
    /// cycles, on a copy of the controller. The result has the numbers of the measured cycles, or is `None` if the
    /// debugger was interrupted.
    #[doc(hidden)]
    pub fn profile(
        &mut self,
        cycles: u64,
    ) -> Result<Option<(Profile, std::ops::RangeInclusive<u64>)>, SourceError> {
        if self.moment() == Moment::default()
            && let Some(copy) = self.controller.copy()
        {
            let mut ahead = Debugger::around(copy, usize::MAX, self.history.next_input);
            ahead.interrupt = self.interrupt.clone();
            ahead.input = self.input.clone();
            let halt = ahead.advance_by(super::Advance::Cycles(cycles.max(1)))?;
            let can_measure = !matches!(halt, super::Halt::Interrupted) && ahead.moment() > Moment::default();
            return if can_measure { ahead.profile(cycles) } else { Ok(None) };
        }
        let last = self.clock().cycle;
        self.visit_past(Vec::new(), |debugger, present| {
            debugger.rewind_cycles(cycles.min(last))?;
            let (start, first) = (debugger.moment(), debugger.clock().cycle + 1);
            let mut profiler = Box::new(Profiler::new(debugger.setup().tasks().len()));
            for _pass in 0..2 {
                debugger.seek(start)?;
                debugger.controller.profiler = Some(profiler);
                let replayed = debugger.replay_to(present);
                let (Some(used), true) = (debugger.controller.profiler.take(), replayed?) else {
                    return Ok(None);
                };
                profiler = used;
                profiler.begin_sampling();
            }
            Ok(Some((profiler.finish(debugger.setup(), debugger.controller.stepped()?), first..=last)))
        })
    }

    /// Replays up to `end` without a jump. Returns `false` if the debugger was interrupted.
    fn replay_to(&mut self, end: Moment) -> Result<bool, SourceError> {
        while self.moment() < end && self.approach(end, Pausing::Rarely)? {
            if self.is_interrupted() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// See [`Controller::culprit`](crate::Controller::culprit).
    #[doc(hidden)]
    pub fn culprit(&self, late: usize) -> Option<Culprit> {
        self.controller.culprit(late)
    }

    /// See [`Controller::slow_scan`](crate::Controller::slow_scan).
    #[doc(hidden)]
    pub fn slow_scan(&mut self, task: usize) -> SlowScan {
        self.controller.slow_scan(task)
    }
}
