//! Ends a run without a goal once the program has *settled*: no variable will change again, and no breakpoint will stop.
//!
//! Now and then the debugger makes a *look*. It follows two rounds of the tasks with stepped code, and notes what they
//! change and which breakpoints they reach. The controller then tries to prove that all later rounds go the same way.
//! If there is any doubt, the run goes on.

use std::collections::BTreeSet;

use scanrig_ir::visit::{self, Node};
use scanrig_ir::{Base, Expr, ExprKind, Operation, Place, Statement};

use super::Debugger;
use crate::controller::Outlook;
use crate::{DataSource, Expression};

/// The fewest rounds before a look. Later pauses are a quarter of the run so far, so looks cost little in a long run.
const SHORTEST_PAUSE: i64 = 8;
/// The fewest rounds after a proof that has failed, because a proof takes about as long as so many rounds.
const PAUSE_AFTER_PROOF: i64 = 256;
/// No proof is tried for two rounds with more points than this, because a proof cannot be interrupted.
const MOST_POINTS: u64 = 4_000_000;

/// The search for the moment at which the program has settled. It lasts for one move.
pub(super) struct Settling {
    /// The length of a round, in nanoseconds.
    round: i64,
    /// The time at which the move began.
    start: i64,
    /// The time of the next look. During a look, it lies in the past.
    pub next_look: i64,
    look: Option<Look>,
}

/// Two rounds that are being followed.
struct Look {
    /// The time at which the first round began.
    start: i64,
    /// The memory before the first round, and before the second.
    first: Vec<u8>,
    second: Option<Vec<u8>>,
    changed_bytes: BTreeSet<usize>,
    points: u64,
    /// The breakpoints that were reached, but whose conditions were FALSE.
    unmet: BTreeSet<u32>,
}

/// Why a breakpoint that was reached has not stopped the run.
#[derive(Clone, Copy)]
pub(super) enum NearMiss {
    /// The condition of the breakpoint with this number was FALSE.
    Condition(u32),
    /// The breakpoint has let a hit pass, and will stop at a later one.
    Countdown,
}

impl Settling {
    /// Takes note of a breakpoint that may still stop in a later round.
    pub fn note(&mut self, miss: NearMiss) {
        match (miss, &mut self.look) {
            (NearMiss::Condition(number), Some(look)) => _ = look.unmet.insert(number),
            (NearMiss::Countdown, Some(look)) => {
                let start = look.start;
                self.pause(start, SHORTEST_PAUSE);
            }
            (_, None) => {}
        }
    }

    /// Ends the look, and plans the next one for at least so many `rounds` after `now`.
    fn pause(&mut self, now: i64, rounds: i64) {
        self.look = None;
        self.next_look = now.saturating_add(self.round.saturating_mul(rounds).max((now - self.start) / 4));
    }
}

/// Whether `condition` may read the clock, a count of calls or the counters of a task, itself or through a call.
fn may_read_clock(condition: &Expression, first_variable: u32) -> bool {
    let mut reads_clock = condition.counts_calls();
    visit::each_node(&condition.entry().function.body, |node| {
        reads_clock |= match node {
            Node::Expr(Expr { kind: ExprKind::Now, .. })
            | Node::Statement(Statement { operation: Operation::Call { .. }, .. }) => true,
            Node::Place(Place { base: Base::Global, offset, .. }, _) => *offset < first_variable,
            _ => false,
        }
    });
    reads_clock
}

impl Debugger {
    /// The search for a move that starts now. There is none if the releases of the tasks do not repeat in rounds.
    pub(super) fn new_settling(&self) -> Option<Settling> {
        let round = self.controller.round_length()?;
        let start = self.clock().next_scan;
        let mut settling = Settling { round, start, next_look: start, look: None };
        settling.pause(start, SHORTEST_PAUSE);
        Some(settling)
    }

    /// Whether something outside the program may still write a variable, or end the run.
    pub(super) fn expects_outside_event(&self) -> bool {
        self.observer.is_some()
            || self.history.events.peek().is_some()
            || self.next_input_time().is_some()
            || self.recorded_end_ahead().is_some()
    }

    /// Whether the program has settled. The debugger calls this after each instant.
    pub(super) fn has_settled(&mut self) -> bool {
        if self.settling.as_ref().is_none_or(|settling| self.clock().next_scan < settling.next_look) {
            return false;
        }
        let Some(mut settling) = self.settling.take() else { return false };
        let has_settled = self.continue_look(&mut settling);
        self.settling = Some(settling);
        has_settled
    }

    fn continue_look(&self, settling: &mut Settling) -> bool {
        let now = self.clock().next_scan;
        let controller = &self.controller;
        let Some(look) = &mut settling.look else {
            if self.expects_outside_event() || !self.planned.is_empty() || !self.is_in_virtual_time() {
                settling.pause(now, SHORTEST_PAUSE);
            } else {
                settling.look = Some(Look {
                    start: now,
                    first: controller.state.memory.clone(),
                    second: None,
                    changed_bytes: BTreeSet::new(),
                    points: 0,
                    unmet: BTreeSet::new(),
                });
            }
            return false;
        };
        look.points += controller.state.last_points;
        if look.points > MOST_POINTS || !controller.note_changed_bytes(&look.first, &mut look.changed_bytes) {
            settling.pause(now, SHORTEST_PAUSE);
            return false;
        }
        if now - look.start == settling.round {
            look.second = Some(controller.state.memory.clone());
        }
        if (now - look.start) / settling.round < 2 {
            return false;
        }
        let outlook = look
            .second
            .as_ref()
            .and_then(|second| controller.outlook(&look.first, second, &look.changed_bytes));
        let rounds = match outlook {
            // A condition may read a variable that holds a time only for a part of the scan.
            Some(Outlook::OnlyTimePasses) if look.unmet.is_empty() => return true,
            Some(Outlook::Timeless) if !self.has_timed_condition(&look.unmet) => return true,
            Some(Outlook::ChangesAfter(rounds)) => {
                PAUSE_AFTER_PROOF.max(rounds.try_into().unwrap_or(i64::MAX))
            }
            Some(_) => PAUSE_AFTER_PROOF,
            None => SHORTEST_PAUSE,
        };
        settling.pause(now, rounds);
        false
    }

    /// Whether the condition of a breakpoint with one of these `numbers` may become TRUE as time passes.
    fn has_timed_condition(&self, numbers: &BTreeSet<u32>) -> bool {
        let first_variable = self.setup().image().module.first_variable();
        let reached = self.breakpoints.iter().filter(|breakpoint| numbers.contains(&breakpoint.number));
        reached
            .flat_map(|breakpoint| &breakpoint.condition)
            .any(|condition| may_read_clock(condition, first_variable))
    }
}
