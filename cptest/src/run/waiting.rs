//! Lets a test's time pass: at full speed, or scan by scan if anything has to see each.

use std::time::Instant;

use scanrig_lang::Span;
use scanrig_vm::{Cause, Fault, SourceError, Watched};

use super::{FaultState, Runner, holds};
use crate::plan::Check;
use crate::{Duration, Event, Failure};

/// The most events in the log of a test that has a time limit. A fast task could fill the memory within that time.
const MOST_EVENTS_IN_TIME: usize = 1_000_000;

/// How far one call of [`Runner::scan`] may go.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stride {
    /// Through the scans of the next instant only.
    OneInstant,
    /// To the end of the wait, unless a rule, the log or skew has to see each instant.
    WholeWait,
}

impl Runner<'_> {
    /// Whether the test has a limit on the wall clock, and has passed it.
    pub(super) fn is_out_of_time(&self) -> bool {
        let events = self.record.events.as_ref().map_or(0, Vec::len);
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline || events > MOST_EVENTS_IN_TIME)
    }

    /// Runs scans up to `until`, as many as `stride` allows. Returns whether the caller should go on, because more
    /// scans may be due.
    fn scan(&mut self, span: Span, until: i64, stride: Stride) -> Result<bool, SourceError> {
        if !matches!(self.fault, FaultState::None) {
            return Ok(false);
        }
        if self.is_out_of_time() {
            self.record.is_out_of_time = true;
            return Err(SourceError::Failed("the program takes longer than the time limit of a test".into()));
        }
        let failures = self.record.failures.len();
        self.fire_timed(until.min(self.source.clock().next_scan))?;
        let before = self.source.clock();
        let skew = self.skew.as_mut().filter(|_| before.next_scan < until);
        let is_late = skew.map_or(Ok(false), |skew| skew.before_scan(self.source))?;
        let logs_overruns = self.record.events.is_some()
            && self.source.setup().tasks().iter().any(|task| task.cost.is_some());
        let logs_messages = self.record.events.is_some() && !self.messages.is_empty();
        let must_step = logs_overruns || logs_messages || self.last_scan.is_some();
        let is_plain = !must_step && self.skew.is_none();
        let is_single = stride == Stride::OneInstant || is_late || must_step || !self.background.is_empty();
        self.copy_before_scan(before.next_scan);
        let result = if !self.background.active.is_empty() {
            self.step_observing(until)?
        } else if is_single {
            self.source.step(until)
        } else {
            self.source.advance(until).map(|()| false)
        };
        let after = self.source.clock();
        if (before.cycle, before.scan_start) != (after.cycle, after.scan_start) {
            self.unscanned_write = None;
        }
        self.sample(None);
        self.origin = span;
        self.log_program_messages();
        if logs_overruns && after.overruns > before.overruns {
            self.log_overruns();
        }
        let has_run = match result {
            Err(SourceError::Fault(fault)) => {
                self.faulted(span, &fault);
                false
            }
            other => other?,
        };
        let actions = self.actions;
        if has_run && !self.background.is_empty() {
            self.observe()?;
        }
        self.is_at_rest = has_run && actions == self.actions && is_plain;
        if let Some(skew) = &mut self.skew {
            skew.after_scan(self.source)?;
        }
        self.is_cut_short = self.record.failures.len() > failures
            || (has_run && self.last_scan.is_some_and(|last| after.scan_start >= last));
        Ok(has_run && !self.is_cut_short)
    }

    /// Runs the next instant, and lets the rules look between its scans. If a rule fails there, the instant is left
    /// unfinished. The outer error comes from a rule. The inner result is that of the step: whether a whole instant has
    /// run.
    fn step_observing(&mut self, until: i64) -> Result<Result<bool, SourceError>, SourceError> {
        let failures = self.record.failures.len();
        loop {
            let stepped = self.source.step_scan(until);
            let Some(task) = self.source.ended_scan().filter(|_| stepped.is_ok()) else { return Ok(stepped) };
            self.sample(None);
            self.observe_between_scans(task)?;
            if self.record.failures.len() > failures {
                return Ok(Ok(false));
            }
        }
    }

    fn may_skip(&self) -> bool {
        self.is_at_rest && self.background.ramps.is_empty() && self.source.may_skip()
    }

    /// Passes over scans in which neither a rule, a history nor what is `awaited` would see anything new.
    fn skip_idle(&mut self, until: i64, awaited: Option<&Check>) {
        if self.may_skip() {
            let histories = self.histories.iter().map(|history| Watched::Variable(&history.variable));
            let watched: Vec<Watched<'_>> =
                self.background.watched().chain(histories).chain(awaited.map(Check::watched)).collect();
            self.source.skip_idle(until.min(self.background.next_deadline(self.source.clock())), &watched);
        }
    }

    /// Logs `fault`, and sets the fault state by whether the test expects it.
    fn faulted(&mut self, span: Span, fault: &Fault) {
        self.log(fault.time, |runner| Event::of_fault(fault, runner.source.setup(), None));
        let mut failure = self.fault_failure(span, fault);
        // Code that needs a missing library would not fault on a real controller.
        let is_foreign = fault.is_in_plant || matches!(fault.cause, Cause::Flawed { .. });
        if self.expects_fault.is_some() && !is_foreign {
            self.fault = FaultState::Expected(failure.summary);
            return;
        }
        if self.record.steps.is_some() {
            self.suspect(&mut failure, &self.operands_at(fault), None);
        }
        let failure = Failure { is_foreign_fault: is_foreign, ..failure };
        self.fault = if is_foreign { FaultState::Foreign(failure) } else { FaultState::Unclaimed(failure) };
    }

    /// Performs a WAIT. It ends early at a fault, or when a rule fails.
    pub(super) fn wait(&mut self, span: Span, duration: Duration) -> Result<(), SourceError> {
        self.source.begin_wait(matches!(duration, Duration::Cycles(_)))?;
        let until = duration.checked_end(self.source.clock())?;
        let is_unwatched = self.histories.is_empty() && self.deadline.is_none();
        let stride = if is_unwatched { Stride::WholeWait } else { Stride::OneInstant };
        while self.scan(span, until, stride)? {
            self.skip_idle(until, None);
        }
        Ok(())
    }

    /// Performs a WAIT UNTIL: it runs one instant after another until `check` holds or `limit` has passed,
    /// and then makes the check.
    pub(super) fn wait_until(
        &mut self,
        span: Span,
        check: &Check,
        limit: Duration,
    ) -> Result<(), SourceError> {
        self.source.begin_wait(matches!(limit, Duration::Cycles(_)))?;
        let last_start = limit.last_start(limit.end(self.source.clock()));
        while !holds(self.source, check)?
            && self.source.clock().next_scan <= last_start
            && self.scan(span, i64::MAX, Stride::OneInstant)?
        {
            // Skip only while the check is false. Once it is true, the wait must end at this scan.
            if self.may_skip() && !holds(self.source, check)? {
                self.skip_idle(last_start, Some(check));
            }
        }
        self.origin = span;
        if self.is_cut_short { Ok(()) } else { self.check(span, check, Some(limit)) }
    }
}
