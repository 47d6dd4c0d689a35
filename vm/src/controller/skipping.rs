//! Decides when to look for idle scans, and skips them. Skipping changes only how long a wait takes, and never its
//! result.
//!
//! A *look* is one attempt at the proof in `idle`. A *pause* is the number of rounds that run between two looks.

use super::compiled::Scheduled;
use super::{Controller, Progress};
use crate::expression::Passed;
use crate::idle::{Subject, Watched};
use crate::{DataSource, SourceError};

/// The fewest rounds that are worth a proof, which itself takes about as long as some hundred rounds.
const SHORTEST_SKIP: u64 = 2048;
/// A round takes at least as long as copying this many bytes. The proof copies the memory, so a large memory needs a
/// longer skip to be worth it.
const BYTES_PER_ROUND: u64 = 16;
/// The rounds before the first look, in which a program can come to rest.
const FIRST_PAUSE: u64 = 32;

/// When to look for idle scans next. Each look that finds none makes the pause after it longer.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct BackOff {
    /// The time of the next look.
    next_look: i64,
    /// The rounds between the last look and the next. It is 0 after a write from outside.
    pause: u64,
    /// The cycles that have been skipped so far.
    skipped: u64,
}

impl BackOff {
    /// Forgets the earlier looks, because something from outside has changed the memory.
    pub fn start_over(&mut self) {
        self.next_look = 0;
        self.pause = 0;
    }
}

impl Controller {
    /// The cycles that the controller has not had to run, because nothing happened in them but the passing of time.
    pub fn skipped_cycles(&self) -> u64 {
        self.back_off.skipped
    }

    /// The length of a round, if scans may be skipped now.
    fn round(&self) -> Option<i64> {
        let Scheduled { setup, schedule } = &self.shared.setups[self.position];
        let is_unobserved = self.pace.is_none() && self.timings.is_none() && self.state.fault.is_none();
        schedule.round.filter(|_| setup.skips_idle_scans() && is_unobserved && self.points.is_none())
    }

    pub(super) fn is_look_due(&self) -> bool {
        self.round().is_some() && self.clock().next_scan >= self.back_off.next_look
    }

    /// Runs every scan that starts before `until`, and skips those that are proved to be idle.
    pub(super) fn advance_skipping(&mut self, until: i64) -> Result<(), SourceError> {
        loop {
            self.skip(until, &[]);
            let end = self.round().map_or(until, |_| self.back_off.next_look.min(until));
            self.run_all(end)?;
            if end == until {
                return Ok(());
            }
        }
    }

    /// Runs every scan that starts before `until`, and skips none.
    pub(super) fn run_all(&mut self, until: i64) -> Result<(), SourceError> {
        if self.is_regular() {
            return self.run_regular(until);
        }
        while self.proceed(until, None)? != Progress::Waiting {}
        Ok(())
    }

    /// If a look is due, skips the idle rounds before `until` in which nothing that is `watched` changes.
    pub(super) fn skip(&mut self, until: i64, watched: &[Watched<'_>]) {
        let Some(round) = self.round().filter(|_| self.is_look_due()) else { return };
        let shortest = SHORTEST_SKIP.max(self.state.memory.len() as u64 / BYTES_PER_ROUND);
        let start = self.clock().next_scan;
        // Two whole rounds are left to run. They bring the frames and the times of the last writes up to date.
        let most = u64::try_from(until.saturating_sub(start) / round - 2).unwrap_or(0);
        if most < shortest {
            self.back_off.next_look = until;
            return;
        }
        // A write from outside needs some scans to take effect.
        let skipped =
            if self.back_off.pause == 0 { 0 } else { self.skip_rounds(round, most, watched).unwrap_or(0) };
        let longer = (self.back_off.pause * 4).clamp(FIRST_PAUSE, shortest * 64);
        self.back_off.pause = if skipped >= shortest { FIRST_PAUSE } else { longer };
        self.back_off.next_look =
            self.clock().next_scan.saturating_add(round.saturating_mul(self.back_off.pause as i64));
    }

    /// Tries the proof, and skips up to `most` rounds of the length `round`. Returns how many it has skipped, or `None`
    /// if the proof fails.
    fn skip_rounds(&mut self, round: i64, most: u64, watched: &[Watched<'_>]) -> Option<u64> {
        let mut trial = self.copy()?;
        let before = self.clock();
        trial.run_all(before.next_scan + round).ok()?;
        let next = trial.state.memory.clone();
        let next_calls = trial.state.probes.calls.clone();
        trial.run_all(before.next_scan + 2 * round).ok()?;
        let Scheduled { setup, schedule } = &self.shared.setups[self.position];
        // A wait may have ended between two instants, but a round ends at one.
        let mut memory = self.state.memory.clone();
        schedule.close(&mut memory, i64::MAX);
        let probes = &self.state.probes;
        let watchdog = self.shared.watchdog;
        let subject = Subject {
            setup,
            schedule,
            memory: &memory,
            probes,
            passed: Some(
                [&probes.calls, &next_calls].map(|calls| Passed { remembered: &probes.remembered, calls }),
            ),
            watchdog,
            round,
        };
        if !subject.moves_evenly(&next, &trial.state.memory)
            || probes.calls.after_rounds(&next_calls, 2) != trial.state.probes.calls
        {
            return None;
        }
        let drift = subject.drift(&next, watched, most)?;
        drift.apply(&mut memory, drift.rounds);
        self.state.memory.copy_from_slice(&memory);
        // All rounds take the same path, so each makes the same calls.
        self.state.probes.calls = self.state.probes.calls.after_rounds(&next_calls, drift.rounds);
        self.back_off.skipped += self.clock().cycle - before.cycle;
        Some(drift.rounds)
    }
}
