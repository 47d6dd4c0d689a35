//! The loop of a run: it waits for deadlines, writes inputs, and records what happens.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use scanrig_cptest::Stimulus;
use scanrig_lang::Sources;
use scanrig_vm::SourceError;

use super::target::Target;
use crate::console::{self, Outcome, Stop, error};
use crate::decode::Decoded;
use crate::log::Log;
use crate::trace::Trace;

/// How long it may run or sleep between looks at Ctrl-C.
const RESPONSE_TIME: Duration = Duration::from_millis(20);

/// Skipped cycles take no time, so a batch must not grow without end: the next may have to run.
const LARGEST_BATCH: u64 = 1 << 16;

/// An output that a run writes as it goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Recording {
    Trace,
    Log,
}

pub struct Session<'a, 't> {
    pub target: &'a mut Target,
    pub stimulus: Option<Stimulus<Decoded>>,
    pub trace: Option<Trace<'t>>,
    pub log: Option<Log>,
    pub sources: &'a mut Sources,
    pub interrupt: Arc<AtomicBool>,
    /// The output that could not be written, if that ended the run.
    pub failed: Option<Recording>,
}

impl Session<'_, '_> {
    fn next_input(&self) -> Option<i64> {
        self.stimulus.as_ref()?.next_time()
    }

    /// Runs up to `end`; or, without one, until the input's last row has had its scan.
    pub fn run(&mut self, end: Option<i64>) -> Outcome {
        let (limit, mut batch) = (end.unwrap_or(i64::MAX), 1);
        let can_overrun = self.target.source().setup().tasks().iter().any(|task| task.cost.is_some());
        let is_observed =
            self.trace.is_some() || self.target.deadline(0).is_some() || (self.log.is_some() && can_overrun);
        self.target.exchange()?;
        while self.target.source().clock().now < limit && (end.is_some() || self.next_input().is_some()) {
            self.check_interrupt()?;
            let clock = self.target.source().clock();
            let quiet_until = self.next_input().map_or(limit, |time| time - time % clock.period).min(limit);
            if is_observed || quiet_until <= clock.now {
                self.cycle(clock.after_cycles(1).min(limit))?;
            } else {
                let started = Instant::now();
                let advanced = self.target.source().advance(clock.after_cycles(batch).min(quiet_until));
                advanced.map_err(|cause| self.stopped(cause))?;
                self.target.exchange()?;
                batch = if started.elapsed() < RESPONSE_TIME {
                    batch.saturating_mul(2).min(LARGEST_BATCH)
                } else {
                    batch.div_ceil(2)
                };
            }
        }
        end.map_or(Ok(()), |end| self.wait_for(end))
    }

    fn note_failure(&mut self, recording: Recording, written: Outcome) -> Outcome {
        written.inspect_err(|_| self.failed = Some(recording))
    }

    fn check_interrupt(&self) -> Outcome {
        if self.interrupt.load(Ordering::Relaxed) { Err(Stop::Interrupted) } else { Ok(()) }
    }

    /// On the wall clock, sleeps until the controller's `time`. What is written so far can be read meanwhile.
    fn wait_for(&mut self, time: i64) -> Outcome {
        let Some(deadline) = self.target.deadline(time) else { return Ok(()) };
        if deadline > Instant::now() {
            let flushed = self.trace.as_mut().map_or(Ok(()), Trace::flush);
            self.note_failure(Recording::Trace, flushed)?;
        }
        while let Some(left) = deadline.checked_duration_since(Instant::now()) {
            self.check_interrupt()?;
            std::thread::sleep(left.min(RESPONSE_TIME));
        }
        Ok(())
    }

    /// Runs one cycle, with each input written just before its scan.
    fn cycle(&mut self, end: i64) -> Outcome {
        while let now = self.target.source().clock().now
            && now < end
        {
            while let Some(stimulus) =
                self.stimulus.as_mut().filter(|stimulus| stimulus.next_time().is_some_and(|time| time <= now))
            {
                stimulus
                    .write(self.target.source(), self.sources)
                    .map_err(|error| console::refuse_all(&[error], self.sources))?;
            }
            let next_scan = self.target.source().clock().next_scan;
            self.wait_for(next_scan.min(end))?;
            self.target.exchange()?;
            let stepped = self.target.source().step(end);
            let logged = self.log.as_mut().map_or(Ok(()), |log| log.overruns(self.target.source()));
            self.note_failure(Recording::Log, logged)?;
            stepped.map_err(|cause| self.stopped(cause))?;
        }
        let recorded = self.trace.as_mut().map_or(Ok(()), |trace| trace.record(self.target.source()));
        self.note_failure(Recording::Trace, recorded)
    }

    fn stopped(&mut self, cause: SourceError) -> Stop {
        let logged = match (&mut self.log, &cause) {
            (Some(log), SourceError::Fault(fault)) => {
                log.fault(fault, self.target.source().setup(), self.sources)
            }
            _ => Ok(()),
        };
        let diagnostic = match cause {
            SourceError::Fault(fault) => fault.to_diagnostic(self.sources),
            other => error(other.to_string()),
        };
        console::refuse_all(&[diagnostic], self.sources);
        self.note_failure(Recording::Log, logged)
            .err()
            .filter(|stop| !matches!(stop, Stop::PipeClosed))
            .unwrap_or(Stop::Faulted)
    }
}
