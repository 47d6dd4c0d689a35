//! Proves that a program has come to rest: that no variable will ever change again, unless something is written.
//!
//! This is the proof in `idle`, for all rounds up to the end of the controller's time. Only elapsed times may still
//! grow, such as the `T` of an active step, and only if no decision ever depends on them.

use std::collections::BTreeSet;

use super::Controller;
use super::compiled::Scheduled;
use crate::DataSource;
use crate::idle::Subject;

/// If more bytes than this change, they are not only a few elapsed times.
const MOST_CHANGED_BYTES: usize = 4096;
/// The memory is compared in blocks of this many bytes first, because most blocks do not change.
const BLOCK: usize = 256;

/// What the proof has found out about the rounds to come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outlook {
    /// Nothing changes, and the program does not even read the time.
    Timeless,
    /// Nothing changes but elapsed times.
    OnlyTimePasses,
    /// Something may change, but not within so many rounds.
    ChangesAfter(u64),
}

impl Controller {
    /// The time after which the releases of all tasks repeat, if they do.
    pub(crate) fn round_length(&self) -> Option<i64> {
        self.shared.setups[self.position].schedule.round
    }

    /// Adds the offset of each byte of a variable that differs from `earlier` to `changed`. Returns `false` if there
    /// are too many for a program at rest.
    pub(crate) fn note_changed_bytes(&self, earlier: &[u8], changed: &mut BTreeSet<usize>) -> bool {
        let image = self.setup().image();
        let variables = image.module.first_variable() as usize..self.setup().memory_size();
        let is_in_frame = |at: &usize| image.tasks.iter().any(|task| task.entry.stack().contains(at));
        let memory = &self.state.memory;
        variables.clone().step_by(BLOCK).all(|start| {
            let block = start..variables.end.min(start + BLOCK);
            if memory[block.clone()] != earlier[block.clone()] {
                changed.extend(block.filter(|&at| memory[at] != earlier[at] && !is_in_frame(&at)));
            }
            changed.len() <= MOST_CHANGED_BYTES
        })
    }

    /// Tries the proof. `first` is the memory two rounds ago, and `second` one round ago. `changed` has the bytes that
    /// differed from `first` after any instant since then. The result is `None` if variables plainly keep changing.
    pub(crate) fn outlook(&self, first: &[u8], second: &[u8], changed: &BTreeSet<usize>) -> Option<Outlook> {
        let Scheduled { setup, schedule } = &self.shared.setups[self.position];
        let round = schedule.round?;
        let probes = &self.state.probes;
        let subject = Subject {
            setup,
            schedule,
            memory: first,
            probes,
            passed: None,
            watchdog: self.shared.watchdog,
            round,
        };
        if !subject.moves_evenly(second, &self.state.memory) {
            return None;
        }
        let Some(drift) = subject.drift(second, &[], u64::MAX) else { return Some(Outlook::ChangesAfter(0)) };
        let rounds_left = ((i64::MAX - schedule.next_instant(&self.state.memory)) / round) as u64;
        Some(if drift.rounds < rounds_left {
            Outlook::ChangesAfter(drift.rounds)
        } else if !changed.iter().all(|&at| drift.slope_at(at) == Some(round.into())) {
            Outlook::ChangesAfter(0)
        } else if drift.rounds == u64::MAX {
            // Each value that moves shortens the horizon, if only to the round in which it would wrap around.
            Outlook::Timeless
        } else {
            Outlook::OnlyTimePasses
        })
    }
}
