//! Going backward, and finding out why a variable has its value.

use scanrig_lang::Variable;

use super::breakpoints::Direction;
use super::forward::Pausing;
use super::{Change, Debugger, Halt, Moment, Writer};
use crate::clock::Schedule;
use crate::controller::Progress;
use crate::{DataSource, SourceError};

/// How far to go backward.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rewind {
    /// To where the last single step started; or else to the statement before, over calls.
    Back,
    /// To the statement that ran last, in whatever call.
    Step,
    /// Back by this many cycles. If a cycle is in progress, going to its start counts as one.
    Cycles(u64),
    /// To the last breakpoint, or to the statement that last changed a watched variable.
    Continue,
    /// To just before the scans that start at or after this time, in nanoseconds. The time must lie in the past.
    To(i64),
}

/// What a search through the past gave.
#[derive(Debug)]
#[expect(missing_docs, reason = "the fields are named in their variant's description")]
pub enum Explanation<T> {
    /// What was looked for.
    Found(T),
    /// The history does not have it. `has_forgotten` says whether earlier history has been dropped.
    Nothing { has_forgotten: bool },
    /// The search was interrupted.
    Interrupted,
}

impl Debugger {
    /// Goes backward. The controller's time is virtual afterwards.
    pub fn rewind(&mut self, how: Rewind) -> Result<Halt, SourceError> {
        self.controller.set_speed(None)?;
        let present = self.moment();
        let oldest = self.oldest()?;
        let retraced = self.trail.pop().filter(|&start| how == Rewind::Back && start >= oldest);
        if retraced.is_none() {
            self.trail.clear();
        }
        let found = match (how, retraced) {
            (_, Some(start)) => Explanation::Found((start, Halt::Arrived)),
            (Rewind::Cycles(count), _) => return self.rewind_cycles(count),
            (Rewind::To(time), _) => return self.rewind_to(time.min(self.clock().now)),
            (Rewind::Continue, _) => self.last_hit(present)?,
            (Rewind::Back | Rewind::Step, _) => self.last_statement(present, how)?,
        };
        let (moment, halt) = match found {
            Explanation::Found(found) => found,
            Explanation::Nothing { has_forgotten } => (oldest, Halt::Oldest { has_forgotten }),
            Explanation::Interrupted => (present, Halt::Interrupted),
        };
        self.seek(moment)?;
        Ok(halt)
    }

    /// Finds the last change of `variable`, and lets `inspect` look at the controller as it was just before
    /// the statement that made it. Afterwards the debugger is back at the present.
    pub fn why<T>(
        &mut self,
        variable: &Variable,
        inspect: impl FnOnce(&mut Debugger, Change) -> T,
    ) -> Result<Explanation<T>, SourceError> {
        let variable = self.watchable(variable)?;
        self.visit_past(vec![variable], |debugger, present| {
            Ok(match debugger.search(present, 0, Pausing::Rarely, |debugger| debugger.changes.pop())? {
                Explanation::Found((moment, change)) => {
                    let start = debugger.start_of(moment, change.writer)?;
                    debugger.seek(start)?;
                    Explanation::Found(inspect(debugger, change))
                }
                Explanation::Nothing { has_forgotten } => Explanation::Nothing { has_forgotten },
                Explanation::Interrupted => Explanation::Interrupted,
            })
        })
    }

    /// Lets `visit` move through the past, and then returns to the present, which `visit` is given. Meanwhile the code
    /// pauses at no breakpoint, but only when one of the `watched` variables changes.
    pub(super) fn visit_past<T>(
        &mut self,
        watched: Vec<Variable>,
        visit: impl FnOnce(&mut Debugger, Moment) -> Result<T, SourceError>,
    ) -> Result<T, SourceError> {
        self.controller.set_speed(None)?;
        let present = self.moment();
        let now = self.clock().now;
        self.oldest()?;
        self.arm(Some(watched));
        let found = visit(self, present);
        let returned = self.seek(present);
        Schedule::set_now(&mut self.controller.state.memory, now);
        self.arm(None);
        returned.and(found)
    }

    /// Goes back to the start of the present instant, and then on until no scan is half done.
    pub(super) fn leave_scans(&mut self) -> Result<(), SourceError> {
        const MOST_INSTANTS: u64 = 100_000;
        self.controller.set_speed(None)?;
        let start = Moment { point: 0, ..self.moment() };
        self.oldest().and_then(|_| self.seek(start))?;
        let end = Moment { instant: start.instant + MOST_INSTANTS, point: 0 };
        while !self.controller.is_between_scans()
            && self.moment() < end
            && self.approach(end, Pausing::Rarely)?
        {}
        Ok(())
    }

    /// The earliest moment that can be reached again.
    fn oldest(&self) -> Result<Moment, SourceError> {
        let first = self.history.checkpoints.front();
        first.map(|first| Moment { instant: first.instant, point: 0 }).ok_or_else(|| {
            SourceError::Failed("there is no history, because an interrupted scan has lasted longer than the history that is kept".into())
        })
    }

    /// The moment of the last statement before `present`. For [`Rewind::Back`], statements in deeper calls do not
    /// count.
    fn last_statement(
        &mut self,
        present: Moment,
        how: Rewind,
    ) -> Result<Explanation<(Moment, Halt)>, SourceError> {
        let depth =
            |debugger: &Debugger| debugger.controller.scan().map(|(_, scan)| scan.state().calls.len());
        let deepest = if how == Rewind::Back { depth(self).unwrap_or(1).max(1) } else { usize::MAX };
        self.search(present, 0, Pausing::AtEveryPoint, |debugger| {
            let is_earlier = debugger.moment() < present && debugger.arrival().is_some();
            (is_earlier && depth(debugger)? <= deepest).then_some(Halt::Arrived)
        })
    }

    /// The last moment before `present` at which a breakpoint or a watchpoint would have stopped. For a watchpoint, it
    /// is the moment just before the statement that made the change.
    fn last_hit(&mut self, present: Moment) -> Result<Explanation<(Moment, Halt)>, SourceError> {
        let found = self.search(present, 0, Pausing::Rarely, |debugger| {
            let is_present = debugger.moment() == present;
            let mut hits = debugger.hits(Direction::Backward);
            // A change that was noticed here was made by a statement before here.
            hits.retain(|hit| {
                !is_present
                    || hit.change.as_ref().is_some_and(|change| matches!(change.writer, Writer::Code(..)))
            });
            (!hits.is_empty()).then_some(hits)
        })?;
        Ok(match found {
            Explanation::Found((moment, hits)) => {
                let writers: Option<Vec<Writer>> =
                    hits.iter().map(|hit| Some(hit.change.as_ref()?.writer)).collect();
                let start = writers.map_or(Ok(moment), |writers| self.start_of(moment, writers[0]))?;
                let start = if start < present { start } else { self.just_before(present)? };
                Explanation::Found((start, Halt::Hit(hits)))
            }
            Explanation::Nothing { has_forgotten } => Explanation::Nothing { has_forgotten },
            Explanation::Interrupted => Explanation::Interrupted,
        })
    }

    /// The moment of the last statement before `moment`, or the oldest moment if the search finds none.
    fn just_before(&mut self, moment: Moment) -> Result<Moment, SourceError> {
        match self.last_statement(moment, Rewind::Step)? {
            Explanation::Found((earlier, _)) => Ok(earlier),
            _ => self.oldest(),
        }
    }

    /// The moment just before the statement whose write was noticed at `noticed`. For a write by code that has no
    /// point, the result is `noticed` itself.
    fn start_of(&mut self, noticed: Moment, writer: Writer) -> Result<Moment, SourceError> {
        let Writer::Code(origin, Some(instance)) = writer else { return Ok(noticed) };
        // The write lies in the instant of `noticed`. If that moment is between two instants, it is the one before.
        let own_instant = noticed.instant - u64::from(noticed.point == 0 && noticed.instant > 0);
        let found = self.search(noticed, own_instant, Pausing::AtEveryPoint, |debugger| {
            let (call, point, _) = debugger.arrival().filter(|_| debugger.moment() < noticed)?;
            let is_own = call.pou == instance.pou && instance.own.is_none_or(|_| call.is_same(instance));
            (is_own && debugger.setup().points(call.pou)[point].holds(origin)).then_some(())
        })?;
        Ok(if let Explanation::Found((moment, ())) = found { moment } else { noticed })
    }

    /// Goes back by `count` cycles to the start of a cycle, or to the oldest snapshot if the history is too short.
    pub(super) fn rewind_cycles(&mut self, count: u64) -> Result<Halt, SourceError> {
        let clock = self.clock();
        let halt = self.rewind_to(clock.cycle.saturating_sub(count) as i64 * clock.period)?;
        Ok(if count > clock.cycle {
            Halt::Oldest { has_forgotten: self.history.has_forgotten }
        } else {
            halt
        })
    }

    /// Goes back to the time `target`, or to the oldest snapshot if the history is too short.
    fn rewind_to(&mut self, target: i64) -> Result<Halt, SourceError> {
        let checkpoints = &self.history.checkpoints;
        let earlier = checkpoints.partition_point(|checkpoint| checkpoint.time <= target);
        self.restore(earlier.saturating_sub(1))?;
        while self.replay(target, u64::MAX)? != Progress::Waiting {}
        Ok(if earlier == 0 {
            Halt::Oldest { has_forgotten: self.history.has_forgotten }
        } else {
            Halt::Arrived
        })
    }

    /// Goes to the checkpoint at this position, and repeats the edits that were made at its moment.
    pub(super) fn restore(&mut self, checkpoint: usize) -> Result<(), SourceError> {
        self.history.restore(checkpoint, &mut self.controller)?;
        self.changes.clear();
        self.rewatch();
        self.write_due_input();
        self.replay_events();
        Ok(())
    }

    /// One tick through the past. If the past has a fault, the run ends there.
    fn replay(&mut self, until: i64, pause_limit: u64) -> Result<Progress, SourceError> {
        match self.tick(until, pause_limit) {
            Err(SourceError::Fault(_)) => Ok(Progress::Waiting),
            other => other,
        }
    }

    /// One tick towards `end`. Returns whether the run can go on.
    pub(super) fn approach(&mut self, end: Moment, pausing: Pausing) -> Result<bool, SourceError> {
        let pause_limit = self.pause_limit_towards(Some(end), pausing);
        Ok(self.replay(i64::MAX, pause_limit)? != Progress::Waiting)
    }

    /// Goes to `moment`, by a replay from the nearest snapshot if that is needed or quicker.
    pub(super) fn seek(&mut self, moment: Moment) -> Result<(), SourceError> {
        let checkpoints = &self.history.checkpoints;
        let nearest =
            checkpoints.partition_point(|checkpoint| checkpoint.instant <= moment.instant).saturating_sub(1);
        let now = self.moment();
        if now > moment || checkpoints.get(nearest).is_some_and(|nearest| nearest.instant > now.instant) {
            self.restore(nearest)?;
        }
        while self.moment() < moment && self.approach(moment, Pausing::Rarely)? {}
        Ok(())
    }

    /// The start of a stretch that ends at `end`. The stretch has `length` instants; or `length` thousand points, if
    /// every point is to be looked at.
    fn stretch_start(&mut self, end: Moment, length: u64, pausing: Pausing) -> Result<Moment, SourceError> {
        const POINTS_AT_FIRST: u64 = 1000;
        let mut last = end;
        if pausing == Pausing::AtEveryPoint && end.point == 0 && end.instant > 0 {
            self.seek(end)?;
            last = Moment { instant: end.instant - 1, point: self.controller.state.last_points };
        }
        Ok(match last.point {
            1.. if pausing == Pausing::AtEveryPoint => {
                Moment { point: last.point.saturating_sub(length.saturating_mul(POINTS_AT_FIRST)), ..last }
            }
            _ => Moment { instant: end.instant.saturating_sub(length), point: 0 },
        })
    }

    /// The last moment up to `end`, and from the instant `floor` on, at which `test` gives something.
    /// It replays ever longer stretches, each earlier than the last, so a recent moment is found at once.
    pub(super) fn search<T>(
        &mut self,
        mut end: Moment,
        floor: u64,
        pausing: Pausing,
        mut test: impl FnMut(&mut Debugger) -> Option<T>,
    ) -> Result<Explanation<(Moment, T)>, SourceError> {
        let oldest = self.oldest()?;
        let mut length = 1;
        let first = oldest.max(Moment { instant: floor, point: 0 });
        loop {
            let start = self.stretch_start(end, length, pausing)?.max(first);
            let mut found = None;
            if start == oldest {
                self.restore(0)?;
                found = test(self).map(|found| (start, found));
            }
            self.seek(start)?;
            while self.moment() < end {
                let goes_on = self.approach(end, pausing)?;
                found = test(self).map(|found| (self.moment(), found)).or(found);
                if self.is_interrupted() {
                    return Ok(Explanation::Interrupted);
                } else if !goes_on {
                    break;
                }
            }
            match found {
                Some(found) => return Ok(Explanation::Found(found)),
                None if start == first => {
                    return Ok(Explanation::Nothing { has_forgotten: self.history.has_forgotten });
                }
                None => {
                    end = start;
                    length = length.saturating_mul(4);
                }
            }
        }
    }
}
