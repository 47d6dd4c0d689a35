//! Runs a test under the debugger up to its failure, so that all that the test did is history. It can also run
//! the test again, with breakpoints.

use scanrig_cptest::{FailingCall, Outcome};
use scanrig_lang::{Span, Value};
use scanrig_vm::debugger::{Advance, Breakpoint, Halt, Rewind, Scope, Trigger};
use scanrig_vm::{DataSource, SourceError};

use super::Session;
use crate::debug::{Error, Event, Reply};

/// The test that has run last.
pub(super) struct LastTest {
    /// The test's position in the workspace.
    position: usize,
    outcome: Outcome,
}

impl Session {
    pub(super) fn run_test(&mut self, position: usize) -> Reply {
        let mut events = self.prepare_test(position)?;
        let halt = self.rehearse(position)?;
        events.extend(self.verdict_of_last_test());
        events.push(self.stop(halt));
        Ok(events)
    }

    /// A test cannot wait at a breakpoint. So it first runs without breakpoints, and the debugger then repeats its
    /// writes from the start.
    pub(super) fn rerun(&mut self) -> Reply {
        if self.scenario_progress().is_some_and(|scenario| scenario.name.is_some()) {
            return Ok(self.restart());
        }
        let position = self.last_test.as_ref().ok_or(Error::NoTestToRerun)?.position;
        let mut events = self.prepare_test(position)?;
        self.debugger.start_recording();
        let start = self.debugger.moment();
        let halt = match self.without_breakpoints(|session| session.rehearse(position))? {
            Halt::Interrupted => Halt::Interrupted,
            _ if self.debugger.moment() == start => Halt::RecordedEnd,
            _ => {
                self.debugger.rewind_recording();
                self.debugger.advance_by(Advance::Continue)?
            }
        };
        events.push(self.stop(halt));
        Ok(events)
    }

    pub(super) fn verdict_of_last_test(&self) -> Option<Event> {
        self.last_test.as_ref().map(|test| Event::TestRan(Box::new(test.outcome.clone())))
    }

    /// Finds the verdict on a test, and starts again from the initial values of what it tests.
    fn prepare_test(&mut self, position: usize) -> Reply {
        let workspace = self.workspace.clone();
        let suite = workspace.tests.as_ref().map_err(|_| Error::TestsHaveErrors)?;
        if suite.names().nth(position).is_none() {
            return Err(Error::NoSuchTest);
        }
        if workspace.input.is_some() {
            return Err(Error::CannotRun(
                "a test writes its own inputs, so it cannot run with an input file".into(),
            ));
        }
        // The verdict comes from an ordinary run, so that it is the same as that of `scanrig test`.
        let outcome = suite.run_even_if_skipped(position, &workspace.sources, workspace.watchdog)?;
        let events = self.restart_with(suite.setup(position))?;
        self.aliases = suite.aliases(position);
        self.defines = suite.definitions(position);
        self.last_test = Some(LastTest { position, outcome });
        Ok(events)
    }

    /// Lets a test drive the debugger up to the test's first failure or its end. Returns why the debugger stands there.
    fn rehearse(&mut self, position: usize) -> Result<Halt, Error> {
        let workspace = self.workspace.clone();
        let suite = workspace.tests.as_ref().map_err(|_| Error::TestsHaveErrors)?;
        suite.rehearse(position, &mut self.debugger, &workspace.sources, workspace.watchdog)?;
        // Later writes are the user's, and must not be put down to the test's last instruction.
        self.debugger.announce(Span::NOWHERE);
        if let Some(call) = suite.failing_call(position) {
            self.go_to_failing_call(call)?;
        }
        Ok(self.debugger.take_halt().unwrap_or(Halt::Arrived))
    }

    /// Stops before a TcUnit assert that fails, while the variables of its method still exist. The same statement may
    /// pass a few times first. So this runs on until the failure has been counted, and then goes back to the statement.
    fn go_to_failing_call(&mut self, call: &FailingCall) -> Result<(), SourceError> {
        let setup = self.setup().clone();
        let at_the_call = setup.pous().filter_map(|pou| {
            let enclosing = setup.points(pou).iter().filter(|point| point.holds(call.span.part(0..0)));
            let innermost = *enclosing.min_by_key(|point| point.range().len())?;
            Some(Breakpoint::new(0, Trigger::Point(Scope::Every(pou), innermost), None))
        });
        let at_the_call = at_the_call.collect();
        let on_the_counter =
            Breakpoint::new(0, Trigger::Change(self.debugger.watchable(&call.counter)?), None);
        let users_breakpoints =
            self.debugger.edit_breakpoints(|all| std::mem::replace(all, vec![on_the_counter]));
        while self.debugger.read(&call.counter)? != Value::Integer(call.count.into())
            && matches!(self.debugger.advance_by(Advance::Continue)?, Halt::Hit(_))
        {}
        self.debugger.edit_breakpoints(|all| *all = at_the_call);
        let rewound = self.debugger.rewind(Rewind::Continue);
        self.debugger.edit_breakpoints(|all| *all = users_breakpoints);
        rewound.map(drop)
    }
}
