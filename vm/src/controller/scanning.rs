//! Runs the turns that the schedule hands out: whole scans, or parts of them.
//!
//! A scan that nothing can pause or interrupt is one call of plain or probed code. Any other scan runs as stepped code,
//! and its progress is counted in points. Times are nanoseconds.

use std::time::Instant;

use super::Controller;
use super::compiled::Scheduled;
use crate::clock::{Arrival, ScanCost, ScanStart, Schedule, Turn};
use crate::describe;
use crate::native::scan::{Resumed, Scan};
use crate::native::{Stop, Target, Variant};
use crate::pace::{Measured, TimingEvent};
use crate::{Clock, DataSource, SourceError};

/// On the wall clock, a scan that can be interrupted looks at the time after this many points.
const QUANTUM: u64 = 2000;
/// The bytes that are reserved after the memory, so that an expression can be evaluated there while a scan is paused.
const ROOM_FOR_EXPRESSIONS: usize = 64 << 10;

/// Where a controller stands after it has gone on.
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
    /// The step goes to the end of the instant.
    Instant,
    /// The step goes to the end of a scan that another scan of the same controller follows, or else to the end of the
    /// instant.
    Scan,
}

/// A stepped scan that has begun and not ended.
pub(super) struct OpenScan {
    pub scan: Scan,
    /// The time that the scan sees.
    time: i64,
    /// The time from the scan's release to its start.
    delay: i64,
    /// The time on the wall clock of the scan's earlier turns.
    spent: i64,
    /// The number of points in the scan, if its cost is spread over them.
    length: Option<u64>,
    /// Whether another task has taken the processor since the scan last ran.
    is_interrupted: bool,
}

/// A turn that has begun.
#[derive(Clone, Copy)]
pub(super) struct OpenTurn {
    pub turn: Turn,
    /// How the turn went when it was recorded, if this is a replay.
    replayed: Option<Measured>,
    /// The time on the wall clock that the turn has taken so far.
    spent: i64,
    /// How long after its deadline the turn began.
    late: i64,
}

/// Why a turn's code stopped. After `Paused`, the same turn goes on later.
enum TurnEnd {
    Paused,
    /// The turn is over but the scan is not. The number is how many points the scan has reached.
    Interrupted(u64),
    Ended,
}

impl Controller {
    /// Goes on with the open instant, or runs the next one if that lies before `until`.
    ///
    /// With a `pause_limit`, the scans run as stepped code. They pause once the instant has reached so many points.
    /// They also pause at armed points, after watched changes, and at the first point of a scan that follows another
    /// scan of the same controller.
    pub(crate) fn proceed(&mut self, until: i64, pause_limit: Option<u64>) -> Result<Progress, SourceError> {
        self.proceed_to(StopAfter::Instant, until, pause_limit)
    }

    /// Like [`Controller::proceed`], but it can also pause between two scans of one controller.
    pub(crate) fn proceed_to(
        &mut self,
        stop_after: StopAfter,
        until: i64,
        mut pause_limit: Option<u64>,
    ) -> Result<Progress, SourceError> {
        self.check_healthy()?;
        self.ended_scan = None;
        if self.points.is_none() && !self.open_instant(until) {
            return Ok(Progress::Waiting);
        }
        let mut ended_scan = None;
        while let Some(mut current) = self.current.take().or_else(|| self.next_turn()) {
            let started = self.pace.as_ref().map(|_| Instant::now());
            let halt = self.run_turn(&current, pause_limit);
            current.spent += started.map_or(0, |started| started.elapsed().as_nanos() as i64);
            match halt {
                Ok(TurnEnd::Interrupted(points)) => self.end_turn(current, Some(points)),
                Ok(TurnEnd::Ended) => {
                    self.end_turn(current, None);
                    let task = current.turn.task;
                    if (stop_after == StopAfter::Instant && pause_limit.is_none())
                        || !self.shared.setups[self.position].schedule.has_ready_sibling(
                            self.setup().tasks(),
                            task,
                            &self.state.memory,
                        )
                    {
                        continue;
                    }
                    ended_scan = Some(task);
                    // A debugger can only stand at a point. At the first point of a scan, no statement has run yet.
                    let Some(point) = pause_limit else {
                        self.ended_scan = ended_scan;
                        return Ok(Progress::Paused);
                    };
                    // The next scan of this instant is to pause at its first point.
                    pause_limit = Some(point.min(self.points.unwrap_or(0) + 1));
                }
                Ok(TurnEnd::Paused) => {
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
        self.shared.setups[self.position].schedule.close(&mut self.state.memory, until);
        self.state.last_points = self.points.take().unwrap_or(0);
        self.state.instants += 1;
        Ok(Progress::Passed)
    }

    /// Fails with the controller's fault, if it has one.
    fn check_healthy(&self) -> Result<(), SourceError> {
        self.state.fault.as_ref().map_or(Ok(()), |fault| Err(SourceError::Fault(fault.clone())))
    }

    /// Begins the next instant if it lies before `until`, and returns whether it did.
    fn open_instant(&mut self, until: i64) -> bool {
        let time = self.shared.setups[self.position].schedule.next_instant(&self.state.memory);
        if time >= until {
            Schedule::wait(&mut self.state.memory, until);
            return false;
        }
        let is_missed = self.pace.as_mut().is_some_and(|pace| pace.misses(time));
        if is_missed {
            self.record(TimingEvent::Missed);
        }
        let was_missed = !is_missed && matches!(self.recorded(), Some(TimingEvent::Missed));
        if was_missed {
            self.pass_recorded();
        }
        let arrival = if is_missed || was_missed { Arrival::Missed } else { Arrival::OnTime };
        let Scheduled { setup, schedule } = &self.shared.setups[self.position];
        schedule.open(setup.tasks(), &mut self.state.memory, arrival);
        self.points = Some(0);
        true
    }

    /// Records what the wall clock has decided in the present instant, if a debugger keeps a history.
    fn record(&mut self, event: TimingEvent) {
        if let Some(timings) = &mut self.timings {
            timings.record((self.state.instants, event));
        }
    }

    /// The next recorded event, if this is a replay and the event belongs to the present instant.
    fn recorded(&self) -> Option<TimingEvent> {
        let &(instant, event) = self.timings.as_ref()?.peek()?;
        (instant == self.state.instants).then_some(event)
    }

    /// Moves past the event that [`Controller::recorded`] has given.
    fn pass_recorded(&mut self) {
        if let Some(timings) = &mut self.timings {
            timings.position += 1;
        }
    }

    /// How the next turn went when it was recorded, if it was a turn of `task`.
    fn recorded_turn(&self, task: usize) -> Option<Measured> {
        match self.recorded()? {
            TimingEvent::Turn(recorded, measured) if recorded == task => Some(measured),
            _ => None,
        }
    }

    /// Begins the next turn of the open instant, if there is one.
    fn next_turn(&mut self) -> Option<OpenTurn> {
        let Scheduled { setup, schedule } = &self.shared.setups[self.position];
        let turn = schedule.next_turn(setup.tasks(), &mut self.state.memory)?;
        if self.pace.is_some() {
            self.keep_scan_start(turn);
        }
        let late = self.deadline(turn.time).map_or(0, |deadline| deadline.elapsed().as_nanos() as i64);
        Some(OpenTurn { turn, replayed: self.recorded_turn(turn.task), spent: 0, late })
    }

    /// Records the times of a turn, and ends its scan. If the scan is only interrupted, `interrupted_at` is the number
    /// of points that it has reached, and the scan stays open.
    fn end_turn(&mut self, OpenTurn { turn, spent, late, .. }: OpenTurn, interrupted_at: Option<u64>) {
        let measured = self.pace.as_ref().map(|pace| Measured {
            interrupted_at,
            spent,
            late,
            charged: pace.charge(spent),
        });
        if let Some(measured) = measured {
            self.record(TimingEvent::Turn(turn.task, measured));
            self.keep_turn(turn.task, spent);
        }
        // A replay uses the times that were recorded.
        let measured = measured.or_else(|| self.recorded_turn(turn.task).inspect(|_| self.pass_recorded()));
        let late = measured.map_or(0, |measured| measured.late);
        let charged = measured.map_or(0, |measured| measured.charged);
        let mut total = measured.map_or(0, |measured| measured.spent);
        let mut delay = turn.start.map_or(0, |start| start.delay + late);
        if let Some(open) = &mut self.scans[turn.task] {
            open.spent += total;
            open.delay += delay;
            total = open.spent;
            delay = open.delay;
        }
        if interrupted_at.is_some() {
            return;
        }
        self.scans[turn.task] = None;
        if let Some(time) = turn.cost.map(|cost| cost.total).or(measured.map(|_| total)) {
            self.state.stopwatches[turn.task].record(time, delay);
        }
        Schedule::finish(
            self.shared.setups[self.position].setup.tasks(),
            turn.task,
            &mut self.state.memory,
            charged,
        );
    }

    /// Runs a turn. If nothing can pause or interrupt the scan, that takes one call of plain or probed code.
    fn run_turn(&mut self, current: &OpenTurn, pause_limit: Option<u64>) -> Result<TurnEnd, SourceError> {
        let Turn { task, start, horizon, cost, .. } = current.turn;
        // If the turn ends before the cost has passed, only that share of the scan's points may run.
        let share = cost.filter(|cost| cost.passed < cost.total);
        let deadline = horizon
            .filter(|_| cost.is_none() && self.setup().is_steppable())
            .and_then(|time| self.deadline(time));
        if let Some(ScanStart { time, .. }) = start.filter(|_| self.scans[task].is_none()) {
            if pause_limit.is_none() && share.is_none() && deadline.is_none() {
                return self.run_whole(task, time).map(|()| TurnEnd::Ended);
            }
            let length = share.map(|_| self.rehearse(task, time)).transpose()?;
            self.scans[task] = Some(OpenScan {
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
            // A scan pauses before a point, so to run some points it has to reach the next one.
            Some((ScanCost { total, passed }, length)) => {
                Some((i128::from(length) * i128::from(passed) / i128::from(total)) as u64 + 1)
            }
            None => current.replayed.filter(|_| self.pace.is_none()).and_then(|turn| turn.interrupted_at),
        };
        self.run_steps(task, limit.unwrap_or(u64::MAX), deadline, pause_limit)
    }

    /// Runs a turn's scan as stepped code. The turn is over when the scan has reached `limit` points, or at `deadline`.
    /// `pause_limit` counts the points of the whole instant, as in `proceed`.
    fn run_steps(
        &mut self,
        task: usize,
        limit: u64,
        deadline: Option<Instant>,
        pause_limit: Option<u64>,
    ) -> Result<TurnEnd, SourceError> {
        let Some(OpenScan { scan, time, is_interrupted, .. }) = &mut self.scans[task] else {
            return Ok(TurnEnd::Ended);
        };
        let points = self.points.get_or_insert(0);
        if scan.reached() >= limit {
            return Ok(TurnEnd::Interrupted(scan.reached()));
        }
        // A point counts in the turn that runs it, so that nothing comes between a stop and its statement.
        if std::mem::take(is_interrupted) {
            *points += 1;
            if pause_limit.is_some() {
                return Ok(TurnEnd::Paused);
            }
        }
        loop {
            let before = scan.reached();
            let budget = (limit - before)
                .min(pause_limit.map_or(u64::MAX, |pause_limit| pause_limit.saturating_sub(*points)))
                .min(deadline.map_or(u64::MAX, |_| QUANTUM))
                // A change at the very end of another task's scan is noticed at the first point of this one.
                .min(if self.state.probes.has_changes() { 1 } else { u64::MAX });
            let (memory, probes) = (&mut self.state.memory, &mut self.state.probes);
            let resumed = match &mut self.profiler {
                Some(profiler) => profiler.resume(task, scan, memory, probes, budget),
                None => scan.resume(memory, probes, budget),
            };
            *points += scan.reached() - before;
            match resumed {
                Resumed::Paused
                    if scan.reached() >= limit
                        || deadline.is_some_and(|deadline| Instant::now() >= deadline) =>
                {
                    // The scan has not run this point yet, so the point counts in the scan's next turn.
                    *points -= 1;
                    *is_interrupted = true;
                    return Ok(TurnEnd::Interrupted(scan.reached()));
                }
                Resumed::Paused if pause_limit.is_none() => {}
                Resumed::Paused => return Ok(TurnEnd::Paused),
                Resumed::Ended(stack) => {
                    self.spare_stacks.push(stack);
                    return Ok(TurnEnd::Ended);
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

    /// A stepped scan of `task` that sees `time`, and stands before its first instruction.
    pub(super) fn new_scan(&mut self, task: usize, time: i64) -> Result<Scan, SourceError> {
        // Reserving can move the memory, which is allowed only while no scan is open.
        if self.scans.iter().all(Option::is_none) {
            self.state.memory.reserve_exact(ROOM_FOR_EXPRESSIONS);
        }
        let stack = self.spare_stacks.pop();
        let entry = self.first_entry + task;
        let fuel = self.shared.watchdog;
        let thresholds = self.thresholds().clone();
        Scan::new(&self.stepped()?.code, entry, &thresholds, stack, time, fuel).map_err(SourceError::Failed)
    }

    /// Counts the points that a scan would reach if nothing interrupted it, by running it on a copy. The scan's cost
    /// is spread evenly over those points.
    fn rehearse(&mut self, task: usize, time: i64) -> Result<u64, SourceError> {
        let mut scan = self.new_scan(task, time)?;
        let mut memory = self.state.memory.clone();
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

    /// The code for a scan that need not pause.
    fn whole_variant(&self) -> Variant {
        if self.state.probes.is_empty() { Variant::Plain } else { Variant::Probed }
    }

    /// Runs a scan of `task` that sees `time`, from its start to its end.
    fn run_whole(&mut self, task: usize, time: i64) -> Result<(), SourceError> {
        let variant = self.whole_variant();
        let probes = (variant == Variant::Probed).then_some(&mut self.state.probes);
        let code = &self.shared.executable(variant)?.code;
        let ran = code.run(
            Target::entry(self.first_entry + task),
            &mut self.state.memory,
            probes,
            time,
            self.shared.watchdog,
        );
        ran.map_err(|stop| self.note_fault(variant, &stop, task, time))
    }

    /// Runs every scan that starts before `until`, in one tight loop. `Controller::is_regular` must hold.
    pub(super) fn run_regular(&mut self, until: i64) -> Result<(), SourceError> {
        self.check_healthy()?;
        let variant = self.whole_variant();
        let entry = Target::entry(self.first_entry);
        let fuel = self.shared.watchdog;
        let probes = (variant == Variant::Probed).then_some(&mut self.state.probes);
        let code = &*self.shared.executable(variant)?.code;
        let schedule = &self.shared.setups[self.position].schedule;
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
                let mut fault =
                    Box::new(describe::fault(executable, self.setup(), stop, clock, self.shared.watchdog));
                fault.is_in_plant = self.setup().tasks()[task].is_simulation();
                SourceError::Fault(self.state.fault.insert(fault).clone())
            }
            Err(error) => error,
        }
    }
}
