//! Runs the turns that the schedule hands out: whole scans, or parts of them.

use std::time::Instant;

use super::Controller;
use crate::clock::{Schedule, Turn};
use crate::codegen::Variant;
use crate::native::Stop;
use crate::native::scan::{Resumed, Scan};
use crate::pace::{Beat, Measured};
use crate::{Clock, DataSource, SourceError};

/// On the wall clock, a scan that can be interrupted looks at the time after this many points.
const QUANTUM: u64 = 2000;
/// Room after the memory in which expressions are evaluated while a scan is paused.
const ROOM_FOR_EXPRESSIONS: usize = 64 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Progress {
    /// No instant lies before the limit.
    Waiting,
    /// The controller stands at a point, or between two scans of an instant.
    Paused,
    /// An instant has ended.
    Passed,
}

/// How far one step of a controller goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StopAfter {
    /// To the end of the instant.
    Instant,
    /// To the end of a scan that another scan of the same controller follows, or else to the end of the instant.
    Scan,
}

/// A scan that has begun.
pub(super) struct Started {
    pub scan: Scan,
    /// The time that it sees.
    time: i64,
    /// From its release to its start.
    delay: i64,
    /// The wall time of its earlier turns.
    spent: i64,
    /// If its cost is spread over its points: how many it has.
    length: Option<u64>,
    is_interrupted: bool,
}

/// A turn that has begun.
#[derive(Clone, Copy)]
pub(super) struct Current {
    pub turn: Turn,
    /// How it went before, if this is a replay.
    replayed: Option<Measured>,
    spent: i64,
    late: i64,
}

/// How a turn's code stopped.
enum Halt {
    Paused,
    Interrupted(u64),
    Ended,
}

impl Controller {
    /// Goes on with the open instant, or runs the next one if that lies before `until`.
    /// With a `leash`, it pauses at that point of the instant, at armed points, after watched changes, and at the
    /// first point of a scan that follows another scan of the same controller.
    pub(crate) fn proceed(&mut self, until: i64, leash: Option<u64>) -> Result<Progress, SourceError> {
        self.proceed_to(StopAfter::Instant, until, leash)
    }

    /// Like [`Controller::proceed`], but it can also pause between two scans of one controller.
    pub(crate) fn proceed_to(
        &mut self,
        stop_after: StopAfter,
        until: i64,
        mut leash: Option<u64>,
    ) -> Result<Progress, SourceError> {
        self.check_healthy()?;
        self.ended_scan = None;
        if self.points.is_none() && !self.open_instant(until) {
            return Ok(Progress::Waiting);
        }
        let mut ended_scan = None;
        while let Some(mut current) = self.current.take().or_else(|| self.next_turn()) {
            let started = self.pace.as_ref().map(|_| Instant::now());
            let halt = self.run_turn(&current, leash);
            current.spent += started.map_or(0, |started| started.elapsed().as_nanos() as i64);
            match halt {
                Ok(Halt::Interrupted(points)) => self.end_turn(current, Some(points)),
                Ok(Halt::Ended) => {
                    self.end_turn(current, None);
                    let task = current.turn.task;
                    if (stop_after == StopAfter::Instant && leash.is_none())
                        || !Schedule::has_ready_sibling(self.setup().tasks(), task, &self.state.memory)
                    {
                        continue;
                    }
                    ended_scan = Some(task);
                    // A debugger can only stand at a point. At the first point of a scan, no statement has run yet.
                    let Some(point) = leash else {
                        self.ended_scan = ended_scan;
                        return Ok(Progress::Paused);
                    };
                    leash = Some(point.min(self.points.unwrap_or(0) + 1));
                }
                Ok(Halt::Paused) => {
                    self.current = Some(current);
                    self.ended_scan = ended_scan;
                    return Ok(Progress::Paused);
                }
                Err(error) => {
                    self.current = Some(current);
                    return Err(error);
                }
            }
        }
        self.shared.setups[self.position].1.close(&mut self.state.memory, until);
        (self.state.last_points, self.state.instants) =
            (self.points.take().unwrap_or(0), self.state.instants + 1);
        Ok(Progress::Passed)
    }

    fn check_healthy(&self) -> Result<(), SourceError> {
        self.state.fault.as_ref().map_or(Ok(()), |fault| Err(SourceError::Fault(fault.clone())))
    }

    fn open_instant(&mut self, until: i64) -> bool {
        let time = self.shared.setups[self.position].1.next_instant(&self.state.memory);
        if time >= until {
            Schedule::wait(&mut self.state.memory, until);
            return false;
        }
        let is_missed = self.pace.as_mut().is_some_and(|pace| pace.misses(time));
        if is_missed {
            self.record(Beat::Missed);
        }
        let is_missed =
            is_missed || self.replay(|beat| matches!(beat, Beat::Missed).then_some(()), true).is_some();
        let (setup, schedule) = &self.shared.setups[self.position];
        schedule.open(setup.tasks(), &mut self.state.memory, is_missed);
        self.points = Some(0);
        true
    }

    fn record(&mut self, beat: Beat) {
        self.beats.iter_mut().for_each(|beats| beats.record((self.state.instants, beat)));
    }

    /// The next recorded beat, if it is of this instant and `pick` wants it.
    fn replay<T>(&mut self, pick: impl FnOnce(Beat) -> Option<T>, consumes: bool) -> Option<T> {
        let beats = self.beats.as_mut()?;
        let picked = pick(beats.peek().filter(|(instant, _)| *instant == self.state.instants)?.1)?;
        beats.position += usize::from(consumes);
        Some(picked)
    }

    fn replay_turn(&mut self, task: usize, consumes: bool) -> Option<Measured> {
        let pick = |beat| match beat {
            Beat::Turn(own, measured) if own == task => Some(measured),
            _ => None,
        };
        self.replay(pick, consumes)
    }

    fn next_turn(&mut self) -> Option<Current> {
        let (setup, schedule) = &self.shared.setups[self.position];
        let turn = schedule.next_turn(setup.tasks(), &mut self.state.memory)?;
        let late = self.deadline(turn.time).map_or(0, |deadline| deadline.elapsed().as_nanos() as i64);
        Some(Current { turn, replayed: self.replay_turn(turn.task, false), spent: 0, late })
    }

    fn end_turn(&mut self, Current { turn, spent, late, .. }: Current, interrupted_at: Option<u64>) {
        let measured = self.pace.as_ref().map(|pace| Measured {
            interrupted_at,
            spent,
            late,
            charged: pace.charge(spent),
        });
        measured.into_iter().for_each(|measured| self.record(Beat::Turn(turn.task, measured)));
        let measured = measured.or_else(|| self.replay_turn(turn.task, true));
        let (spent, late, charged) = measured.map_or((0, 0, 0), |turn| (turn.spent, turn.late, turn.charged));
        let (mut total, mut delay) = (spent, turn.start.map_or(0, |(_, delay)| delay + late));
        if let Some(started) = &mut self.scans[turn.task] {
            (started.spent, started.delay) = (started.spent + total, started.delay + delay);
            (total, delay) = (started.spent, started.delay);
        }
        if interrupted_at.is_some() {
            return;
        }
        self.scans[turn.task] = None;
        if let Some(time) = turn.cost.map(|(cost, _)| cost).or(measured.map(|_| total)) {
            self.state.stopwatches[turn.task].record(time, delay);
        }
        Schedule::finish(
            self.shared.setups[self.position].0.tasks(),
            turn.task,
            &mut self.state.memory,
            charged,
        );
    }

    fn run_turn(&mut self, current: &Current, leash: Option<u64>) -> Result<Halt, SourceError> {
        let Turn { task, start, horizon, cost, .. } = current.turn;
        let share = cost.filter(|(cost, passed)| passed < cost);
        let deadline = horizon
            .filter(|_| cost.is_none() && self.setup().is_steppable())
            .and_then(|time| self.deadline(time));
        if let Some((time, _)) = start.filter(|_| self.scans[task].is_none()) {
            if leash.is_none() && share.is_none() && deadline.is_none() {
                return self.run_whole(task, time).map(|()| Halt::Ended);
            }
            let length = share.map(|_| self.rehearse(task, time)).transpose()?;
            self.scans[task] = Some(Started {
                scan: self.new_scan(task, time)?,
                time,
                delay: 0,
                spent: 0,
                length,
                is_interrupted: false,
            });
        }
        let length = self.scans[task].as_ref().and_then(|started| started.length);
        let limit = match share.zip(length) {
            // To run some points, it has to reach the next.
            Some(((cost, passed), length)) => {
                Some((i128::from(length) * i128::from(passed) / i128::from(cost)) as u64 + 1)
            }
            None => current.replayed.filter(|_| self.pace.is_none()).and_then(|turn| turn.interrupted_at),
        };
        self.run_steps(task, limit.unwrap_or(u64::MAX), deadline, leash)
    }

    /// Runs a turn's scan until it has reached `limit` points, or until `deadline`.
    fn run_steps(
        &mut self,
        task: usize,
        limit: u64,
        deadline: Option<Instant>,
        leash: Option<u64>,
    ) -> Result<Halt, SourceError> {
        let Some(Started { scan, time, is_interrupted, .. }) = &mut self.scans[task] else {
            return Ok(Halt::Ended);
        };
        let points = self.points.get_or_insert(0);
        if scan.reached() >= limit {
            return Ok(Halt::Interrupted(scan.reached()));
        }
        // A point counts in the turn that runs it, so that nothing comes between a stop and its statement.
        if std::mem::take(is_interrupted) {
            *points += 1;
            if leash.is_some() {
                return Ok(Halt::Paused);
            }
        }
        loop {
            let before = scan.reached();
            let budget = (limit - before)
                .min(leash.map_or(u64::MAX, |leash| leash.saturating_sub(*points)))
                .min(deadline.map_or(u64::MAX, |_| QUANTUM))
                // A change at the very end of another task's scan is noticed at the first point of this one.
                .min(if self.state.probes.has_changes() { 1 } else { u64::MAX });
            let resumed = scan.resume(&mut self.state.memory, &mut self.state.probes, budget);
            *points += scan.reached() - before;
            match resumed {
                Resumed::Paused
                    if scan.reached() >= limit
                        || deadline.is_some_and(|deadline| Instant::now() >= deadline) =>
                {
                    (*points, *is_interrupted) = (*points - 1, true);
                    return Ok(Halt::Interrupted(scan.reached()));
                }
                Resumed::Paused if leash.is_none() => {}
                Resumed::Paused => return Ok(Halt::Paused),
                Resumed::Ended(stack) => {
                    self.spare_stacks.push(stack);
                    return Ok(Halt::Ended);
                }
                Resumed::Faulted(stop) => {
                    // The fault comes after the point of its statement.
                    *points += 1;
                    let time = *time;
                    return Err(self.note_fault(Variant::Stepped, &stop, task, time));
                }
            }
        }
    }

    fn new_scan(&mut self, task: usize, time: i64) -> Result<Scan, SourceError> {
        if self.scans.iter().all(Option::is_none) {
            self.state.memory.reserve_exact(ROOM_FOR_EXPRESSIONS);
        }
        let (stack, entry, fuel) = (self.spare_stacks.pop(), self.first_entry + task, self.shared.watchdog);
        let thresholds = self.thresholds().clone();
        Scan::new(&self.stepped()?.code, entry, &thresholds, stack, (time, fuel)).map_err(SourceError::Failed)
    }

    /// Counts the points that a scan would reach if nothing interrupted it. Its cost is spread evenly over those.
    fn rehearse(&mut self, task: usize, time: i64) -> Result<u64, SourceError> {
        let (mut scan, mut memory) = (self.new_scan(task, time)?, self.state.memory.clone());
        let mut probes = self.state.probes.saved();
        loop {
            match scan.resume(&mut memory, &mut probes, u64::MAX) {
                Resumed::Paused => continue,
                Resumed::Ended(stack) => self.spare_stacks.push(stack),
                Resumed::Faulted(_) => {}
            }
            return Ok(scan.reached());
        }
    }

    fn whole_variant(&self) -> Variant {
        if self.state.probes.is_empty() { Variant::Plain } else { Variant::Probed }
    }

    fn run_whole(&mut self, task: usize, time: i64) -> Result<(), SourceError> {
        let variant = self.whole_variant();
        let probes = (variant == Variant::Probed).then_some(&mut self.state.probes);
        let code = &self.shared.executable(variant)?.code;
        let ran = code.run(
            (self.first_entry + task, 0),
            &mut self.state.memory,
            probes,
            time,
            self.shared.watchdog,
        );
        ran.map_err(|stop| self.note_fault(variant, &stop, task, time))
    }

    pub(super) fn run_regular(&mut self, until: i64) -> Result<(), SourceError> {
        self.check_healthy()?;
        let (variant, entry, fuel) = (self.whole_variant(), (self.first_entry, 0), self.shared.watchdog);
        let probes = (variant == Variant::Probed).then_some(&mut self.state.probes);
        let (code, schedule) =
            (&*self.shared.executable(variant)?.code, &self.shared.setups[self.position].1);
        let before = Schedule::scans(&self.state.memory, 0);
        let ran = schedule.run_regular(&mut self.state.memory, until, |memory, times| {
            code.run_at(entry, memory, probes, times, fuel)
        });
        self.state.instants += Schedule::scans(&self.state.memory, 0) - before;
        ran.map_err(|stop| self.note_fault(variant, &stop, 0, self.clock().scan_start))
    }

    /// Records that a scan of `task` has faulted. The controller then stays stopped until it is restarted.
    fn note_fault(&mut self, variant: Variant, stop: &Stop, task: usize, scan_start: i64) -> SourceError {
        let clock = Clock { scan_start, ..self.clock() };
        match self.shared.executable(variant) {
            Ok(executable) => {
                let mut fault = Box::new(executable.fault(self.setup(), stop, clock, self.shared.watchdog));
                fault.is_in_plant = self.setup().tasks()[task].is_simulation();
                SourceError::Fault(self.state.fault.insert(fault).clone())
            }
            Err(error) => error,
        }
    }
}
