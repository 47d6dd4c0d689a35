//! Orders and shortens the answer of [`why_not`](crate::causes::why_not) for a failure.
//!
//! That answer knows one scan, and lists every way to change a value. A failure also knows how the variables changed
//! during the test, and must be read at a glance.

use std::cmp::Reverse;
use std::sync::Arc;

use scanrig_lang::Variable;

use super::history::History;
use crate::causes::{Answer, Cause, Fact, Needs};

/// The most wrong terms of a condition whose causes are listed.
const MOST_CHAINS: usize = 3;
/// The most variables beside the likeliest chain that are listed.
const MOST_ASIDE: usize = 5;

/// The histories of a test, as they stood after the scan at `time`.
#[derive(Clone, Copy)]
pub(super) struct Past<'a> {
    pub histories: &'a [History],
    pub time: i64,
}

impl Past<'_> {
    fn history(&self, cause: &Cause) -> Option<&History> {
        let variable = variable_of(cause)?;
        self.histories.iter().find(|history| history.variable.is_same(&variable))
    }

    /// The time of the latest change of a variable that `cause` reads directly.
    fn last_change(&self, cause: &Cause) -> Option<i64> {
        match &cause.fact {
            Fact::Value(_) if is_seal(cause) => None,
            Fact::Value(_) => self.history(cause)?.last_change_until(self.time),
            _ => cause.causes.iter().filter_map(|inner| self.last_change(inner)).max(),
        }
    }

    /// Whether `cause` has stood in the way from the start of the test, after every scan.
    pub fn has_always_held(&self, cause: &Cause) -> bool {
        let mut inner = cause.causes.iter().map(|inner| self.has_always_held(inner));
        match &cause.fact {
            Fact::Value(reading) => {
                reading.present.is_none()
                    && self
                        .history(cause)
                        .is_some_and(|history| history.last_change_until(self.time).is_none())
            }
            _ if cause.needs == Needs::All => inner.any(|has_held| has_held),
            _ => inner.all(|has_held| has_held),
        }
    }

    /// Puts the likeliest of `causes` first.
    ///
    /// A write of the wrong value comes before code that does not run. Among causes that each block the goal, one that
    /// always did comes first: a start button that the test has released is less likely to be the fault than a contact
    /// that never closed. Otherwise the variable that changed last comes first, because it brought the wrong value.
    pub fn rank(&self, causes: &mut [Cause], needs: Needs) {
        for cause in causes.iter_mut() {
            self.rank(&mut cause.causes, cause.needs);
        }
        let are_values = causes.iter().all(|cause| matches!(cause.fact, Fact::Value(_) | Fact::Group));
        causes.sort_by_cached_key(|cause| {
            let last_change = self.last_change(cause).filter(|_| are_values);
            let is_stuck = needs == Needs::All && self.has_always_held(cause);
            Reverse((matches!(cause.fact, Fact::Overwrites { .. }), is_stuck, last_change))
        });
    }

    /// Where a variable has changed in this scan, keeps only the write that changed it.
    pub fn keep_writes(&self, causes: &mut [Cause]) {
        for cause in causes {
            let has_changed =
                matches!(cause.fact, Fact::Value(_)) && self.last_change(cause) == Some(self.time);
            if let Some(first) = cause.causes.first_mut()
                && has_changed
                && matches!(first.fact, Fact::Overwrites { earlier: None })
            {
                first.fact = Fact::Writes;
                cause.causes.truncate(1);
                cause.omitted = 0;
            }
            self.keep_writes(&mut cause.causes);
        }
    }

    /// Removes the causes that tell a reader nothing, and the steps between that are no part of the user's code.
    pub fn tidy(&self, causes: &mut Vec<Cause>) {
        // A statement such as `n := n + 1` shows by itself that the number depends on its last value.
        causes.retain(|cause| {
            !is_seal(cause) || variable_of(cause).is_none_or(|variable| variable.ty().is_bool())
        });
        // A seal-in contact is open only because its coil is off, and each edge passes.
        let is_noise = |cause: &Cause| match &cause.fact {
            Fact::Value(reading) => is_seal(cause) && reading.value == "FALSE",
            fact => matches!(fact, Fact::Passing),
        };
        if !causes.iter().all(is_noise) {
            causes.retain(|cause| !is_noise(cause));
        }
        for cause in causes {
            self.tidy(&mut cause.causes);
            // That no code writes a variable is no finding if the test writes it.
            if self.history(cause).is_some_and(History::is_written_by_test) {
                cause.causes.retain(|inner| !matches!(inner.fact, Fact::Unwritten));
            }
            // The input of a block is written by the very call that reads it.
            if let (Fact::Value(reading), [only]) = (&cause.fact, &mut cause.causes[..])
                && matches!(only.fact, Fact::Writes)
                && only.site == cause.site
                && reading.name.contains('.')
                && !only.causes.is_empty()
            {
                let only = only.clone();
                *cause = Cause { fact: Fact::Group, site: None, ..only };
            }
            if matches!(cause.fact, Fact::Group) && cause.causes.len() == 1 && cause.omitted == 0 {
                *cause = cause.causes.remove(0);
            }
        }
    }

    /// Keeps only what brought the wrong value in this scan: the first of each list, down to a variable that had its
    /// value before.
    pub fn keep_trigger(&self, causes: &mut Vec<Cause>, omitted: &mut usize) {
        let has_trigger = causes.first().is_some_and(|first| {
            !matches!(first.fact, Fact::Value(_)) || self.last_change(first) == Some(self.time)
        });
        if has_trigger {
            causes.truncate(1);
            *omitted = 0;
        }
        for cause in causes {
            if matches!(cause.fact, Fact::Value(_)) && self.last_change(cause) != Some(self.time) {
                stop_at_variables(cause);
            } else {
                self.keep_trigger(&mut cause.causes, &mut cause.omitted);
            }
        }
    }
}

/// The variable that `cause` is about, if it is about one.
pub(super) fn variable_of(cause: &Cause) -> Option<Arc<Variable>> {
    let Fact::Value(reading) = &cause.fact else { return None };
    reading.variable.clone().map(Arc::new)
}

/// Whether `cause` is a variable that has its value from itself, like the contact that seals a coil in.
pub(super) fn is_seal(cause: &Cause) -> bool {
    matches!(cause.causes[..], [Cause { fact: Fact::HoldsItself, .. }])
}

/// The causes that `cause` has through groups and code, without the causes of those variables.
pub(super) fn direct_causes(cause: &Cause) -> Vec<&Cause> {
    let mut found = Vec::new();
    for inner in &cause.causes {
        found.push(inner);
        if !matches!(inner.fact, Fact::Value(_)) {
            found.extend(direct_causes(inner));
        }
    }
    found
}

/// Cuts `answer` down to one chain for each wrong term, and a few variables beside those chains.
pub(super) fn shorten(answer: &mut Answer) {
    let is_repeat = |cause: &Cause| matches!(cause.causes[..], [Cause { fact: Fact::Repeated, .. }]);
    answer.causes.retain(|cause| !is_repeat(cause));
    answer.omitted += answer.causes.drain(answer.causes.len().min(MOST_CHAINS)..).count();
    let mut room = MOST_ASIDE;
    let mut explained: Vec<Arc<Variable>> = Vec::new();
    for cause in &mut answer.causes {
        let is_explained = |inner: &Cause| {
            variable_of(inner).is_some_and(|variable| explained.iter().any(|known| known.is_same(&variable)))
        };
        // A term that is wrong because an earlier term is wrong needs no chain of its own.
        if direct_causes(cause).into_iter().any(is_explained) {
            for inner in &mut cause.causes {
                stop_at_variables(inner);
            }
        }
        shorten_list(&mut cause.causes, &mut cause.omitted, &mut room);
        explained.extend(variable_of(cause));
    }
}

/// Cuts the causes beside the first down to their variables, and to `room` of them in all. The causes that are nearest
/// to the root cause get the room first.
fn shorten_list(causes: &mut Vec<Cause>, omitted: &mut usize, room: &mut usize) {
    let Some((first, others)) = causes.split_first_mut() else { return };
    shorten_list(&mut first.causes, &mut first.omitted, room);
    let mut kept = 1;
    for cause in others {
        if *room == 0 {
            break;
        }
        *room = room.saturating_sub(stop_at_variables(cause));
        kept += 1;
    }
    *omitted += causes.len() - kept;
    causes.truncate(kept);
}

/// Drops the causes of each variable in `cause`, unless they are one last remark. Returns the number of variables.
fn stop_at_variables(cause: &mut Cause) -> usize {
    if !matches!(cause.fact, Fact::Value(_)) {
        return cause.causes.iter_mut().map(stop_at_variables).sum::<usize>().max(1);
    }
    if !matches!(&cause.causes[..], [only] if only.causes.is_empty() && !matches!(only.fact, Fact::Repeated))
    {
        cause.causes.clear();
    }
    cause.omitted = 0;
    1
}
