//! The state of one debugging session. Each file beside this one carries out one group of commands.

mod breakpoints;
mod carry_over;
mod displays;
mod frames;
mod indexes;
mod instructions;
mod listing;
mod moves;
mod places;
mod scenario;
mod stops;
mod test_run;
mod timing;
mod travel;
mod uses;
mod variables;
mod why;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::{AtomicBool, AtomicI64, Ordering};
use std::sync::{Arc, Mutex};

use scanrig_cptest::Aliases;
use scanrig_lang::{Names, Setup, Span, StandIns, Viewpoint};
use scanrig_vm::DataSource;
use scanrig_vm::debugger::{Debugger, Edit, Halt, Moment};

use self::breakpoints::Definition;
use self::displays::Displays;
use self::instructions::OpenRepeat;
pub use self::places::split_at_word;
use self::scenario::RunningScenario;
pub use self::scenario::{PreparedScenario, ScenarioNews, ScenarioProgress};
use self::test_run::LastTest;
use self::timing::Overruns;
use super::{CodeView, Command, Error, Event, Lookup, Reply, Vocabulary};
use crate::Workspace;

/// A controller under a debugger, which runs in virtual time and only when a command tells it to.
pub struct Session {
    workspace: Arc<Workspace>,
    debugger: Debugger,
    interrupt: Arc<AtomicBool>,
    /// How each breakpoint was asked for, by the breakpoint's number.
    definitions: BTreeMap<u32, Definition>,
    last_breakpoint_number: u32,
    displays: Displays,
    /// What the latest command has listed, if it was a list.
    last_list: Option<CodeView>,
    last_test: Option<LastTest>,
    overruns: Overruns,
    /// See [`Session::running_time`].
    running_time: Arc<AtomicI64>,
    /// The position of the selected frame in the call stack. The innermost call is 0.
    selected_frame: usize,
    /// Where the command in progress looks up names.
    lookup: Lookup,
    /// The aliases of the test that ran last, and those that were typed since.
    aliases: Aliases,
    /// The DEFINEs of that test, and those that were typed since.
    defines: scanrig_cptest::Definitions,
    repeat: OpenRepeat,
    /// The debugger's observer shares the scenario, and calls it after each scan.
    scenario: Option<Arc<Mutex<RunningScenario>>>,
    scenario_reports: ScenarioReports,
    /// Whether [`Session::take_edits`] has been called. Only then are the edits worth keeping.
    keeps_edits: bool,
    /// The stand-ins of the setup that runs.
    stand_ins: StandIns,
    /// The names of the stand-ins that the front end has been told of.
    announced_stand_ins: BTreeSet<String>,
}

/// How a front end learns what the scenario has seen.
#[derive(Clone, Copy, PartialEq)]
enum ScenarioReports {
    /// Each reply starts with the scenario's news, and a failed check stops the controller.
    InReplies,
    /// The front end calls [`Session::take_scenario_news`], and the controller runs on after a failed check.
    OnRequest,
}

impl Session {
    /// Makes a session whose controller stands before its first scan.
    ///
    /// Setting `interrupt`, from any thread, stops the command in progress. The flag is cleared when that happens.
    pub fn new(workspace: Arc<Workspace>, interrupt: Arc<AtomicBool>) -> Result<Session, Error> {
        let mut debugger = workspace.debugger_for(workspace.program.controller())?;
        debugger.interrupt(interrupt.clone());
        let running_time = Arc::<AtomicI64>::default();
        debugger.show_time_in(running_time.clone());
        Ok(Session {
            stand_ins: debugger.shared_setup().stand_ins(),
            announced_stand_ins: BTreeSet::new(),
            workspace,
            debugger,
            interrupt,
            definitions: BTreeMap::new(),
            last_breakpoint_number: 0,
            displays: Displays::default(),
            last_list: None,
            last_test: None,
            overruns: Overruns::default(),
            running_time,
            selected_frame: 0,
            lookup: Lookup::default(),
            aliases: Aliases::default(),
            defines: scanrig_cptest::Definitions::default(),
            repeat: OpenRepeat::default(),
            scenario: None,
            scenario_reports: ScenarioReports::InReplies,
            keeps_edits: false,
        })
    }

    /// Carries out one command. Its names are looked up in the selected frame first.
    pub fn execute(&mut self, command: Command) -> Reply {
        self.execute_in(Lookup::SelectedFrame, command)
    }

    /// Carries out one command, and looks up its names where `lookup` says.
    pub fn execute_in(&mut self, lookup: Lookup, command: Command) -> Reply {
        self.check_possible(&command)?;
        self.lookup = lookup;
        self.last_list.take_if(|_| !matches!(command, Command::List(_)));
        let reply = self.dispatch(command);
        self.lookup = Lookup::SelectedFrame;
        let mut own_events = reply?;
        self.complete_stop(&mut own_events);
        // What the scenario saw on the way comes before the stop at the end of the way.
        let mut events = self.scenario_events();
        events.extend(
            Some(self.take_new_stand_ins()).filter(|names| !names.is_empty()).map(Event::StandInsRan),
        );
        events.extend(own_events);
        events.extend(self.rewind_scenario());
        events.extend(self.dropped_writes());
        Ok(events)
    }

    /// The names as they are seen from `from`, with the session's aliases.
    fn names(&self, from: Option<Viewpoint>) -> Names<'_> {
        self.aliases.names(self.setup(), from)
    }

    fn dispatch(&mut self, command: Command) -> Reply {
        match command {
            Command::Break { place, condition } => self.add_breakpoint(&place, condition),
            Command::BreakOnce { place, condition } => self.add_temporary_breakpoint(&place, condition),
            Command::Watch { name, condition } => self.add_watchpoint(&name, condition),
            Command::ListBreakpoints => Ok(vec![Event::Breakpoints(self.breakpoints())]),
            Command::ChangeBreakpoints(selection, change) => self.change_breakpoints(selection, change),
            Command::Forward { how, times } => self.forward(how, times),
            Command::Backward { how, times } => self.backward(how, times),
            Command::Until { place, condition } => self.run_until(&place, condition),
            Command::GoTo(since_start) => self.go_to(since_start),
            Command::Restart => Ok(self.restart()),
            Command::Why(name) => self.why(&name),
            Command::Uses(name) => self.uses(&name),
            Command::WhyNot(question) => self.why_not(question),
            Command::Evaluate { expression, limit } => {
                Ok(vec![Event::Value(self.evaluate(&expression, limit)?)])
            }
            Command::EvaluateInRadix { expression, limit, radix } => {
                Ok(vec![Event::ValueInRadix(self.evaluate(&expression, limit)?, radix)])
            }
            Command::Display { expression, radix } => self.add_display(expression, radix),
            Command::ListDisplays => Ok(vec![Event::Displays(self.displayed_values())]),
            Command::Undisplay(selection) => self.remove_displays(selection),
            Command::History { name, count } => self.history(name, count),
            Command::Forces => Ok(vec![self.forces()]),
            Command::Profile { cycles } => self.profile(cycles),
            Command::Locals { limit } => Ok(vec![self.locals(limit)]),
            Command::Members { owner, positions } => Ok(vec![self.members(&owner, positions)]),
            Command::Stack => Ok(vec![Event::Stack(self.call_stack())]),
            Command::SelectFrame(step) => self.select_frame(step),
            Command::List(place) => self.list(&place),
            Command::Tasks => Ok(vec![Event::Tasks(self.debugger.task_statistics())]),
            Command::Write(write) => self.write(&write),
            Command::Instruction(instruction) => self.run_instruction(&instruction),
            Command::RunTest(position) => self.run_test(position),
            Command::Rerun => self.rerun(),
            Command::ChangeTrigger(position, change) => self.change_trigger(position, change),
            Command::EndScenario => self.end_scenario(),
        }
    }

    /// Refuses a command that needs the simulator, if the session shows a real device.
    pub(super) fn check_possible(&mut self, command: &Command) -> Result<(), Error> {
        if self.debugger.proxy().is_some() && !command.works_on_device() {
            return Err(Error::NeedsSimulator);
        }
        Ok(())
    }

    /// The project that is being debugged.
    pub fn workspace(&self) -> &Arc<Workspace> {
        &self.workspace
    }

    /// What runs now: the whole controller, or one POU after `UNIT`.
    pub fn setup(&self) -> &Arc<Setup> {
        self.debugger.shared_setup()
    }

    /// The debugger underneath, for a front end that shows its clock, its stack or its forces.
    pub fn debugger(&self) -> &Debugger {
        &self.debugger
    }

    /// The debugger underneath, for reading and sampling variables. Use commands to move it and to set breakpoints.
    pub fn debugger_mut(&mut self) -> &mut Debugger {
        &mut self.debugger
    }

    /// The names that can be completed where the controller stands.
    pub fn vocabulary(&self) -> Vocabulary {
        Vocabulary::new(&self.workspace, self.setup(), self.viewpoint())
    }

    /// A cell in which a move keeps the controller's time, in nanoseconds. Another thread can read it, to show how far a
    /// long move has come.
    pub fn running_time(&self) -> Arc<AtomicI64> {
        self.running_time.clone()
    }

    /// Forgets an interrupt that came after its command had ended, so that it does not stop the next command.
    pub fn clear_interrupt(&self) {
        self.interrupt.store(false, Ordering::Relaxed);
    }

    /// The writes from outside since the last call: see [`Debugger::take_edits`]. After the first call they are
    /// kept through restarts and reloads too.
    #[doc(hidden)]
    pub fn take_edits(&mut self) -> Vec<(Moment, i64, Edit, Span)> {
        self.keeps_edits = true;
        self.debugger.take_edits()
    }

    /// The stand-ins that have run, and that no reply and no earlier call of this method has named.
    #[doc(hidden)]
    pub fn take_new_stand_ins(&mut self) -> BTreeSet<String> {
        if self.stand_ins.is_empty() {
            return BTreeSet::new();
        }
        let mut names = self.stand_ins.that_ran(self.debugger.boundary().memory);
        names.retain(|name| self.announced_stand_ins.insert(name.clone()));
        names
    }

    /// The instance or call whose own variables the command in progress can name.
    fn viewpoint(&self) -> Option<Viewpoint> {
        match self.lookup {
            Lookup::SelectedFrame => self.selected_call().map(|call| call.viewpoint),
            Lookup::Call(viewpoint) => Some(viewpoint),
            Lookup::Controller => None,
        }
    }

    /// Tells of the recorded writes that a new future has dropped, if there are any.
    pub(super) fn dropped_writes(&mut self) -> Option<Event> {
        let count = self.debugger.take_dropped_writes();
        (count > 0).then_some(Event::WritesDropped(count))
    }

    /// Goes on with another debugger. The scenario ends, and breakpoints are set again where they still fit.
    pub(super) fn replace_debugger(
        &mut self,
        workspace: Arc<Workspace>,
        mut debugger: Debugger,
    ) -> Vec<Event> {
        debugger.interrupt(self.interrupt.clone());
        debugger.show_time_in(self.running_time.clone());
        self.overruns = Overruns::default();
        self.last_list = None;
        if self.keeps_edits {
            debugger.take_edits();
        }
        self.stand_ins = debugger.shared_setup().stand_ins();
        let mut old_debugger = std::mem::replace(&mut self.debugger, debugger);
        let old_workspace = std::mem::replace(&mut self.workspace, workspace);
        self.selected_frame = 0;
        self.scenario = None;
        self.carry_breakpoints_over(old_debugger.edit_breakpoints(std::mem::take), &old_workspace)
    }

    /// Starts again from the initial values of `setup`, which may differ from the one that runs now.
    fn restart_with(&mut self, setup: &Arc<Setup>) -> Reply {
        let debugger = self.workspace.debugger_for(setup)?;
        let mut events = vec![Event::Restarted];
        events.extend(self.replace_debugger(self.workspace.clone(), debugger));
        Ok(events)
    }

    fn restart(&mut self) -> Vec<Event> {
        self.debugger.start_over();
        self.overruns = Overruns::default();
        self.restart_scenario();
        vec![Event::Restarted, self.stop(Halt::Arrived)]
    }
}

impl Workspace {
    /// Compiles `setup` for debugging, with the project's watchdog and its limit of history. The input file
    /// applies only to the whole controller.
    pub fn debugger_for(&self, setup: &Arc<Setup>) -> Result<Debugger, Error> {
        let mut debugger = Debugger::new(setup, self.watchdog, self.history)?;
        if let Some((_, values)) =
            self.input.as_ref().filter(|_| Arc::ptr_eq(setup, self.program.controller()))
        {
            debugger.feed(values.clone());
        }
        Ok(debugger)
    }
}
