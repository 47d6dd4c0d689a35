//! Going forward and backward, and telling where the controller has stopped.

use std::sync::atomic::Ordering;

use scanrig_lang::Variable;
use scanrig_vm::debugger::{Advance, Debugger, Halt, Rewind};
use scanrig_vm::{DataSource, SourceError};

use super::Session;
use crate::debug::{Error, Event, Position, Reply, Stop};

impl Session {
    /// Refuses to go forward without a program, or after a fault.
    pub(in crate::debug) fn check_can_run(&self) -> Result<(), Error> {
        if self.setup().tasks().is_empty() {
            return Err(Error::NoProgram);
        }
        match self.debugger.fault() {
            Some(fault) => Err(Error::Faulted(Box::new(fault.clone()))),
            None => Ok(()),
        }
    }

    pub(super) fn forward(&mut self, how: Advance, times: u64) -> Reply {
        self.check_can_run()?;
        if how == Advance::Finish && !self.debugger.is_in_scan() {
            return Err(Error::NoCall);
        }
        if matches!(how, Advance::Step | Advance::Next) && self.has_no_statements() {
            return Err(Error::NoStatements);
        }
        self.repeat_move(times, |debugger| debugger.advance_by(how))
    }

    /// Whether the tasks call only programs that are empty.
    fn has_no_statements(&self) -> bool {
        let setup = self.setup();
        let mut programs = setup.tasks().iter().flat_map(|task| setup.instances_in(task)).peekable();
        let is_empty = |program: Variable| program.code().is_some_and(|pou| setup.points(pou).is_empty());
        !self.debugger.is_in_scan() && programs.peek().is_some() && programs.all(is_empty)
    }

    pub(super) fn backward(&mut self, how: Rewind, times: u64) -> Reply {
        self.repeat_move(times, |debugger| debugger.rewind(how))
    }

    /// Makes a move up to `times` times. A move that does not reach its goal is the last.
    fn repeat_move(
        &mut self,
        times: u64,
        mut make_move: impl FnMut(&mut Debugger) -> Result<Halt, SourceError>,
    ) -> Reply {
        let mut halt = Halt::Arrived;
        for _ in 0..times {
            // A short move may arrive without ever looking at the interrupt, so it is checked here too.
            halt = if self.interrupt.swap(false, Ordering::Relaxed) {
                Halt::Interrupted
            } else {
                make_move(&mut self.debugger)?
            };
            if !matches!(halt, Halt::Arrived) {
                break;
            }
        }
        Ok(vec![self.stop(halt)])
    }

    /// Where the controller stands, and when.
    pub fn position(&self) -> Position {
        let clock = self.debugger.clock();
        let call = self.debugger.stack().first().copied();
        if call.is_some() || self.debugger.is_in_scan() {
            let scan_start = self.debugger.fault().map_or(clock.scan_start, |fault| fault.time);
            Position::InScan { call, cycle: clock.cycle, scan_start }
        } else if clock.cycle == 0 {
            Position::BeforeFirstScan
        } else if clock.next_scan < clock.after_cycles(0) {
            Position::BetweenScans { cycle: clock.cycle, now: clock.now }
        } else {
            Position::AfterCycle { cycle: clock.cycle, now: clock.now }
        }
    }

    /// Ends a move: selects the innermost frame, and describes the stop.
    pub(in crate::debug) fn stop(&mut self, halt: Halt) -> Event {
        self.selected_frame = 0;
        self.last_list = None;
        Event::Stopped(Stop { halt, position: self.position(), stack: self.debugger.stack() })
    }
}
