//! Covers long stretches with optimised code, which has the [breakpoints compiled in](super::compiled_breakpoints).
//!
//! A look-ahead copy of the controller runs that code. The debugger takes over the copy's state for as long as no
//! breakpoint is near, and stepped code goes on from just before one.
//!
//! *Work* is the debugger's estimate of running time. Its unit is the time that stepped code needs for one point. Two
//! counters use that unit: `FastForward::work` decides when to fast-forward, and `History::work` decides when to take a
//! snapshot.

use std::sync::atomic::Ordering;

use scanrig_lang::limits;

use super::history::POINTS_PER_INSTANT;
use super::{Debugger, compiled_breakpoints};
use crate::{Controller, DataSource, SourceError, codegen};

/// Compiling one point takes about as long as running this many.
const POINTS_PER_COMPILED_POINT: u64 = 1000;
/// Stepped code runs this many points between two attempts to fast-forward.
const POINTS_BETWEEN_ATTEMPTS: u64 = 500_000;

/// What the debugger keeps between two attempts to fast-forward. It is reset when the breakpoints change.
#[derive(Default)]
pub(super) struct FastForward {
    /// The work that stepped code has done since the last attempt, or since the breakpoints changed.
    pub work: u64,
    look_ahead: LookAhead,
}

/// The look-ahead copy for the present breakpoints.
#[derive(Default)]
enum LookAhead {
    #[default]
    NotCompiled,
    /// The breakpoints or the tasks do not allow a look-ahead copy.
    Impossible,
    Ready(Box<Controller>),
}

impl Debugger {
    /// Whether optimised code may run in place of stepped code. It may not if:
    ///
    /// - something must see each instant: an observer, a device's proxy, a watchpoint, a planned write or the sampler;
    /// - a recorded edit or a recorded timing lies ahead, which must be replayed at its moment;
    /// - the controller follows the wall clock, which is so whenever it has a deadline;
    /// - there is a force, a mock or a followed variable, because optimised code has no probes.
    fn may_fast_forward(&self) -> bool {
        self.observer.is_none()
            && self.proxy.is_none()
            && self.watched.is_empty()
            && self.planned.is_empty()
            && self.sampler.is_empty()
            && self.history.events.peek().is_none()
            && self.is_in_virtual_time()
            && self.controller.state.probes.is_empty()
    }

    /// Compiles the look-ahead copy, with the enabled breakpoints in its code.
    fn compile_look_ahead(&self) -> Result<LookAhead, SourceError> {
        limits::with_deep_stack(|| {
            let Some(functions) = compiled_breakpoints::functions_with(self.setup(), &self.breakpoints)
            else {
                return Ok(LookAhead::Impossible);
            };
            let copy = self.controller.look_ahead_copy(functions);
            let copy = copy.map_err(|error| SourceError::Failed(error.to_string()))?;
            Ok(copy.map_or(LookAhead::Impossible, |copy| LookAhead::Ready(Box::new(copy))))
        })
    }

    /// Goes towards `until`, past instants in which no breakpoint is hit. The debugger must stand between two instants.
    /// This does nothing if fast-forwarding is not possible, or does not pay yet.
    pub(super) fn fast_forward(&mut self, until: i64) -> Result<(), SourceError> {
        if self.fast_forward.work < POINTS_BETWEEN_ATTEMPTS || !self.may_fast_forward() {
            return Ok(());
        }
        // Stepped code must be running when the input writes, when a recorded run ends, and during a look.
        let appointments = [
            self.next_input_time(),
            self.recorded_end_ahead().map(|end| end.now),
            self.settling.as_ref().map(|settling| settling.next_look),
        ];
        let until = appointments.into_iter().flatten().fold(until, i64::min);
        if matches!(self.fast_forward.look_ahead, LookAhead::NotCompiled) {
            // Compiling pays only once stepped code has run for as long as the compilation will take.
            let points = codegen::point_count(self.setup().image().module.functions()) as u64;
            if self.fast_forward.work < POINTS_PER_COMPILED_POINT * points {
                return Ok(());
            }
            // If the compilation fails, the error is reported once, and stepped code does all later work.
            self.fast_forward.look_ahead = LookAhead::Impossible;
            self.fast_forward.look_ahead = self.compile_look_ahead()?;
        }
        // The work of the last instant is the estimate for one cycle. Each stretch of `cycles` is then as long as the
        // spacing of the snapshots, so the history gets as many as it would from stepped code.
        let work = POINTS_PER_INSTANT + self.controller.state.last_points;
        let cycles = self.history.spacing().div_ceil(work);
        while let LookAhead::Ready(copy) = &mut self.fast_forward.look_ahead
            && !self.interrupt.load(Ordering::Relaxed)
            && !self.controller.is_dormant()
            && self.controller.follow_look_ahead(copy, self.controller.clock().after_cycles(cycles), until)
        {
            self.history.work += cycles * work;
            self.history.note_progress(&mut self.controller);
            self.show_time();
        }
        self.fast_forward.work = 0;
        Ok(())
    }
}
