//! Runs single instructions of CPTest on the controller as it stands, also in the middle of a scan.

use std::sync::Arc;

use scanrig_cptest::Typed;
use scanrig_lang::Setup;
use scanrig_vm::DataSource;
use scanrig_vm::debugger::Halt;

use super::Session;
use crate::debug::{Error, Event, Instruction, InstructionKind, Reply, Write};

/// The lines of a `REPEAT` whose `END` has not come yet.
#[derive(Default)]
pub(super) struct OpenRepeat {
    lines: Vec<String>,
    /// The number of loops that are open. It is 0 outside a `REPEAT`.
    depth: usize,
}

impl Session {
    /// Whether a `REPEAT` waits for its `END`. Until then, instructions are collected and do not run.
    pub fn is_in_repeat(&self) -> bool {
        self.repeat.depth > 0
    }

    pub(super) fn write(&mut self, write: &Write) -> Reply {
        let compiled = write.compile(self.setup(), self.viewpoint())?;
        self.run_compiled(&compiled)
    }

    pub(super) fn run_instruction(&mut self, instruction: &Instruction) -> Reply {
        let (first_word, rest) = instruction.first_word_and_rest();
        match instruction.kind() {
            InstructionKind::Empty => return Ok(Vec::new()),
            InstructionKind::Alias => {
                let (setup, from) = (self.setup().clone(), self.viewpoint());
                self.aliases.add_typed(instruction.text(), &setup, from)?;
                return Ok(Vec::new());
            }
            InstructionKind::Repeat => self.repeat.depth += 1,
            InstructionKind::End if self.is_in_repeat() => self.repeat.depth -= 1,
            _ if self.is_in_repeat() => {}
            InstructionKind::Unit => {
                return self.start_test_of(&Arc::new(Typed::unit(rest, &self.workspace.program)?));
            }
            // Someone who types `test x` like a command wants to run that test, and not to lose this session.
            InstructionKind::Test if instruction.keyword() != "TEST" => return Err(Error::LowerCaseTest),
            InstructionKind::Test => return self.start_test_of(&self.setup().clone()),
            InstructionKind::ExpectFault => {
                return Ok(vec![Event::FaultExpected(
                    self.debugger.fault().map(|fault| fault.cause.clone()),
                )]);
            }
            InstructionKind::Wait => self.check_can_run()?,
            _ if !Instruction::is_keyword(instruction.keyword()) => {
                return Err(Error::UnknownInstruction(first_word.into()));
            }
            _ => {}
        }
        self.repeat.lines.push(instruction.text().into());
        if self.is_in_repeat() {
            return Ok(Vec::new());
        }
        let text = std::mem::take(&mut self.repeat.lines).join("\n");
        let (setup, from) = (self.setup().clone(), self.viewpoint());
        let compiled = Typed::check_and_learn(&text, &setup, from, &mut self.aliases, &mut self.defines)?;
        if compiled.is_background() {
            self.add_rules(&compiled);
            return Ok(vec![Event::RuleAdded]);
        }
        self.run_compiled(&compiled)
    }

    /// Starts `setup` from its initial values, as each test does.
    fn start_test_of(&mut self, setup: &Arc<Setup>) -> Reply {
        let mut events = self.restart_with(setup)?;
        events.push(self.stop(Halt::Arrived));
        Ok(events)
    }

    /// Runs checked CPTest. The events are its log, its verdict, and a stop if the controller has moved or halted.
    fn run_compiled(&mut self, compiled: &Typed) -> Reply {
        let start = (self.debugger.moment(), self.debugger.clock());
        self.end_ramps_for(compiled);
        let mut outcome = compiled.run(&mut self.debugger, &self.workspace.sources);
        // A fault is reported as a stop, with its call stack.
        outcome.failures.retain(|failure| !failure.is_fault);
        if let Some(reason) = outcome.failures.first().and_then(|failure| failure.obstacle.clone()) {
            return Err(Error::CannotRun(reason));
        }
        let halt = self.debugger.take_halt();
        let has_passed = outcome.checks > 0 && outcome.passed() && halt.is_none();
        let mut events: Vec<Event> =
            outcome.log.into_iter().map(|(_, message)| Event::Logged(message)).collect();
        events.extend(outcome.failures.into_iter().map(|failure| Event::Failed(Box::new(failure))));
        if has_passed {
            events.push(Event::Passed);
        }
        let has_moved = start != (self.debugger.moment(), self.debugger.clock());
        if let Some(halt) = halt.or(has_moved.then_some(Halt::Arrived)) {
            events.push(self.stop(halt));
        }
        Ok(events)
    }
}
