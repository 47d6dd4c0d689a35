//! The controller's thread. It serves the screen's requests with a [`LiveSession`], turns the replies into text, and
//! keeps the log.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::thread::JoinHandle;

use crossbeam_channel::{Receiver, Sender};
use ratatui::text::Line;
use scanrig_lang::{Diagnostic, Variable, limits};
use scanrig_vm::debugger::{Debugger, Halt};
use scanrig_vm::{Clock, DataSource, Speed, TaskStatistics};
use scanrig_workbench::debug::{
    Command, Event, InstructionKind, LiveSession, Lookup, PreparedScenario, Reply, ScenarioEnd, Session,
    TriggerChange, Wake, codes,
};

use super::journal::{Journal, Level};
use super::messages::{Picture, Request, Response};
use super::outside::Outside;
use crate::console::parse::{Parsed, parse};
use crate::console::render::{Detail, Renderer, describe_position};
use crate::console::{Printout, commands, explain, refusal};
use crate::values::Probe;
use crate::{Workspace, text};

/// The width of the diagrams that `list` draws. They then fit into a popup on a screen of 80 columns.
const LISTING_COLUMNS: u16 = 74;

/// The screen's side of the controller's thread.
pub struct EngineThread {
    requests: mpsc::Sender<Request>,
    pub responses: Receiver<Response>,
    interrupt: Arc<AtomicBool>,
    /// The thread, or `None` once it has ended. Its result has a message for each peer that failed in its last work,
    /// such as saving retained variables.
    handle: Option<JoinHandle<Vec<String>>>,
}

impl EngineThread {
    /// Starts the thread, with the controller paused before its first scan.
    pub fn spawn(
        workspace: Arc<Workspace>,
        speed: Speed,
        outside: Outside,
    ) -> Result<EngineThread, Diagnostic> {
        let interrupt = Arc::new(AtomicBool::new(false));
        let (requests, inbox) = mpsc::channel();
        let (outbox, responses) = crossbeam_channel::unbounded();
        let mut session = Session::new(workspace, interrupt.clone())?;
        if let Some((_, proxy)) = outside.device {
            session.debugger_mut().stand_for(proxy);
        }
        let peers = outside.peers;
        let run = move || Engine::new(LiveSession::new(session, Some(speed), peers), outbox).run(&inbox);
        let builder = std::thread::Builder::new().name("controller".into()).stack_size(limits::STACK);
        let handle = builder.spawn(run).map_err(|cause| {
            refusal(codes::MONITOR_THREAD_FAILED, format!("cannot start the controller's thread: {cause}"))
        })?;
        Ok(EngineThread { requests, responses, interrupt, handle: Some(handle) })
    }

    pub fn send(&self, request: Request) {
        // If the thread has ended, the screen learns of that from the responses.
        let _ = self.requests.send(request);
    }

    /// Stops the command that is in progress.
    pub fn interrupt(&self) {
        self.interrupt.store(true, Ordering::Relaxed);
    }

    /// Ends the thread, even in a long command. Returns a message for each peer that failed in its last work.
    pub fn end(&mut self) -> Vec<String> {
        self.interrupt();
        self.send(Request::End);
        self.handle.take().and_then(|handle| handle.join().ok()).unwrap_or_default()
    }
}

impl Drop for EngineThread {
    fn drop(&mut self) {
        self.end();
    }
}

/// The state of the controller's thread.
struct Engine {
    live: LiveSession,
    responses: Sender<Response>,
    journal: Journal,
    /// How often the controller has been replaced, by a reload or for a scenario.
    generation: u64,
    /// The variables that are sampled for the trends.
    trended: Vec<Variable>,
    /// For each task, the number of overruns that the log has already.
    logged_overruns: Vec<u64>,
}

/// What the log says of an event that records an action of the user, or the first run of a stand-in.
fn log_entry(event: &Event) -> Option<String> {
    match event {
        Event::Restarted => Some("restart".into()),
        Event::StandInsRan(names) => scanrig_workbench::stand_ins::sentence(names),
        Event::ScenarioEnded(ScenarioEnd::Asked) => Some("end the scenario".into()),
        Event::TriggerChanged(trigger, change) => {
            let verb = match change {
                TriggerChange::Toggle if trigger.is_on => "switch on",
                TriggerChange::Toggle => "switch off",
                TriggerChange::SetValue(_) => "change",
                TriggerChange::Fire => "fire",
            };
            Some(format!("{verb} the trigger {}: {}", trigger.cause, trigger.effect))
        }
        _ => None,
    }
}

impl Engine {
    fn new(live: LiveSession, responses: Sender<Response>) -> Engine {
        let journal = Journal::default();
        Engine { live, responses, journal, generation: 0, trended: Vec::new(), logged_overruns: Vec::new() }
    }

    /// Serves requests until it is told to end, or the screen is gone. Returns the peers' last errors.
    fn run(mut self, requests: &mpsc::Receiver<Request>) -> Vec<String> {
        self.catch_up();
        loop {
            match self.live.wait(requests, |session| self.journal.catch_up(session)) {
                Wake::Request(Request::End) | Wake::Closed => return self.live.finish(),
                Wake::Request(request) => self.serve(request),
                Wake::Stopped(reply) => self.report(reply),
            }
            // A controller that runs has dropped its recorded future, so the recorded test must drop it too.
            if self.live.is_running() {
                self.journal.drop_after(self.live.session().debugger().moment());
            }
        }
    }

    fn debugger(&mut self) -> &mut Debugger {
        self.live.session_mut().debugger_mut()
    }

    fn send(&self, response: Response) {
        // If the screen is gone, so are the requests, and the loop ends.
        let _ = self.responses.send(response);
    }

    fn print(&self, printout: Printout) {
        self.send(Response::Printout(printout));
    }

    fn note(&mut self, text: impl Into<String>, level: Level) {
        self.journal.note(self.live.session().debugger(), text, level);
    }

    /// Adds the latest writes and the scenario's latest events to the log.
    fn catch_up(&mut self) {
        self.journal.catch_up(self.live.session_mut());
    }

    fn serve(&mut self, request: Request) {
        match request {
            Request::Line(line) => self.run_line(&line),
            Request::Shortcut(key) => self.execute(key.command(), Lookup::SelectedFrame, Some(key.name())),
            Request::Command(command, lookup) => self.execute(command, lookup, None),
            Request::Start => {
                let reply = self.live.start();
                if reply.is_ok() {
                    self.note("start", Level::Normal);
                }
                self.report(reply);
            }
            Request::Pause => {
                self.live.pause();
                self.note("pause", Level::Normal);
            }
            Request::Speed(speed) => {
                self.note(
                    format!("speed {}", speed.map_or("max".into(), |speed| speed.to_string())),
                    Level::Normal,
                );
                let result = self.live.set_speed(speed);
                self.report(result.map(|()| Vec::new()));
            }
            Request::Press { variable, level, release } => {
                let reply = self.live.press(variable, level, release);
                self.catch_up();
                self.report(reply);
            }
            Request::LetGo | Request::End => {
                self.live.let_go();
                self.catch_up();
            }
            Request::Look(probes) => self.look(&probes),
            Request::Trend(variables) => {
                self.flush_samples();
                self.trended = variables;
                self.restart_sampling();
            }
            Request::Reload(workspace, debugger) => self.reload(workspace, *debugger),
            Request::Train(prepared) => self.train(*prepared),
            Request::Script(outputs) => {
                let script = self.journal.script(self.live.session_mut().debugger_mut(), &outputs);
                self.send(Response::Script(script));
            }
        }
    }

    /// Parses and runs a line that the user has typed.
    fn run_line(&mut self, line: &str) {
        use InstructionKind::{Do, Repeat, Test, Unit};
        match parse(line, self.live.session()) {
            // The views show the whole controller, and the command line takes one line at a time.
            Ok(Parsed::Command(Command::Instruction(instruction)))
                if matches!(instruction.kind(), Unit | Test | Repeat | Do)
                    && self.debugger().proxy().is_none() =>
            {
                let keyword = instruction.keyword().to_ascii_uppercase();
                let message = format!("{keyword} works in `scanrig debug`, but not here");
                self.print(Err(refusal(codes::PROMPT_ONLY_INSTRUCTION, message)));
            }
            Ok(Parsed::Command(command)) => self.execute(command, Lookup::SelectedFrame, Some(line.trim())),
            Ok(Parsed::Help(topic)) => self.print(commands::help(topic)),
            Ok(Parsed::Quit) => self.send(Response::Quit),
            Err(problem) => self.print(Err(problem)),
        }
    }

    /// Runs a command. If it is a move, a wait or a rule, the log gets `wording`, which is the command as text. Writes
    /// reach the log through `catch_up`.
    fn execute(&mut self, command: Command, lookup: Lookup, wording: Option<&str>) {
        let is_move = command.is_move();
        let is_wait = command.instruction_kind() == Some(InstructionKind::Wait);
        // A restart would lose the samples that wait.
        self.flush_samples();
        let start = self.debugger().moment();
        let reply = self.live.execute(lookup, command);
        let events = reply.as_deref().unwrap_or_default();
        let has_restarted = events.iter().any(|event| matches!(event, Event::Restarted));
        let has_stopped = events.iter().any(|event| event.as_stop().is_some());
        let is_rule = events.iter().any(|event| matches!(event, Event::RuleAdded | Event::FaultExpected(_)));
        if has_restarted {
            self.journal.restart();
        }
        for entry in events.iter().filter_map(log_entry) {
            self.note(entry, Level::Normal);
        }
        self.catch_up();
        // `continue` is a move too, but it only starts the controller.
        if let Some(wording) = wording
            && reply.is_ok()
            && ((is_move && has_stopped) || is_wait || is_rule)
        {
            self.note(wording, Level::Normal);
        }
        if has_restarted || self.debugger().moment() < start {
            self.restart_sampling();
        }
        match reply {
            // The controller runs on, so no stop shows the user that it has restarted.
            Ok(events) if has_restarted && !has_stopped => {
                let mut lines = self.render(&events, Detail::Full);
                lines.push(Line::from("Restarted from initial values."));
                self.print(Ok(lines));
            }
            reply => self.report(reply),
        }
    }

    fn render(&mut self, events: &[Event], detail: Detail) -> Vec<Line<'static>> {
        Renderer::new(self.live.session_mut(), LISTING_COLUMNS, detail).lines(events)
    }

    /// Turns a reply into text, and sends it to the screen. A breakpoint or a fault goes into the log too.
    fn report(&mut self, reply: Reply) {
        let mut events = match reply {
            Ok(events) => events,
            Err(error) => return self.print(Err(explain(error))),
        };
        // An answer that has places goes to the Source view, which can lead to them.
        let generation = self.generation;
        match events.pop() {
            Some(Event::WhyNot { question, answer }) if !answer.causes.is_empty() => {
                self.send(Response::Causes { generation, question, answer })
            }
            other => events.extend(other),
        }
        let Some(stop) = events.iter().find_map(Event::as_stop) else {
            let lines = self.render(&events, Detail::Full);
            return self.print(Ok(lines));
        };
        // The source view shows the code of a stop, so the message needs only the sentences.
        let sentences: Vec<String> =
            self.render(&events, Detail::Headlines).iter().map(Line::to_string).collect();
        let (hits, level) = match &stop.halt {
            Halt::Hit(hits) => (hits.iter().map(|hit| hit.number).collect(), Some(Level::Normal)),
            Halt::Fault(_) => (Vec::new(), Some(Level::Alert)),
            _ => (Vec::new(), None),
        };
        if let (Some(level), Some(first)) = (level, sentences.first()) {
            self.note(first, level);
        }
        self.send(Response::Stopped { message: sentences.join(" "), hits });
    }

    fn reload(&mut self, workspace: Arc<Workspace>, debugger: Debugger) {
        self.flush_samples();
        let reply = self.live.reload(workspace, debugger, |old| {
            self.journal.catch_up(old);
            self.journal.reload(old.debugger());
        });
        self.begin_generation();
        self.catch_up();
        self.note("reload", Level::Normal);
        self.report(reply);
    }

    fn train(&mut self, prepared: PreparedScenario) {
        let entry = format!("restart with the scenario {}", prepared.name());
        self.catch_up();
        let reply = self.live.train(prepared);
        self.begin_generation();
        self.journal.restart();
        self.note(entry, Level::Normal);
        self.catch_up();
        self.report(reply);
    }

    /// Notes that the controller has been replaced. The screen will look up the trended variables again, and send them.
    fn begin_generation(&mut self) {
        self.generation += 1;
        self.trended.clear();
    }

    /// Starts to sample the trended variables anew. The first sample of each is its present value, which makes the
    /// Trends view drop any later samples that it has.
    fn restart_sampling(&mut self) {
        let variables = self.trended.clone();
        self.debugger().sample(variables);
    }

    /// Sends the samples that the debugger has collected to the screen.
    fn flush_samples(&mut self) {
        let samples = self.debugger().take_samples();
        if !samples.is_empty() {
            let names = self.trended.iter().map(|variable| variable.name().into()).collect();
            self.send(Response::Samples(names, samples));
        }
    }

    /// Adds an entry to the log for each task that has had new overruns.
    fn note_overruns(&mut self, tasks: &[TaskStatistics]) {
        self.logged_overruns.resize(tasks.len(), 0);
        for (position, task) in tasks.iter().enumerate() {
            let logged = std::mem::replace(&mut self.logged_overruns[position], task.overruns);
            if task.overruns > logged {
                let count = text::counted(task.overruns - logged, "overrun");
                self.note(format!("{count} of task {}", task.name), Level::Alert);
            }
        }
    }

    /// The cause of each task's overruns, in words.
    fn overrun_causes(&mut self, tasks: &[TaskStatistics]) -> Vec<Option<String>> {
        let session = self.live.session_mut();
        let causes = tasks.iter().enumerate().map(|(position, task)| {
            let cause = if task.overruns > 0 { session.overrun_cause(position) } else { None };
            cause.map(|cause| cause.describe(session.setup()))
        });
        causes.collect()
    }

    /// Sends the new samples, the new entries of the log, and a picture with the values of `probes`.
    fn look(&mut self, probes: &[Arc<Probe>]) {
        self.flush_samples();
        // For a device, the simulator's tasks only poll. Their timing says nothing of the device's own.
        let is_device = self.debugger().proxy().is_some();
        let tasks = if is_device { Vec::new() } else { self.debugger().task_statistics() };
        self.note_overruns(&tasks);
        let overrun_causes = self.overrun_causes(&tasks);
        if !self.journal.fresh.is_empty() {
            let entries = std::mem::take(&mut self.journal.fresh).into();
            self.send(Response::Entries(entries));
        }
        let problems = self.live.problems();
        let readings = probes.iter().map(|probe| probe.read(self.debugger())).collect();
        let session = self.live.session();
        let debugger = session.debugger();
        let clock = debugger.clock();
        let fault = debugger.fault();
        let picture = Picture {
            generation: self.generation,
            clock: if is_device { Clock { overruns: 0, ..clock } } else { clock },
            is_running: self.live.is_running(),
            stack: debugger.stack(),
            fault: fault
                .map(|fault| format!("{}, {}", fault.cause, describe_position(session, session.position()))),
            forced: debugger.forced().iter().map(|variable| variable.name().into()).collect(),
            tasks,
            overrun_causes,
            breakpoints: session.breakpoints(),
            scenario: session.scenario_progress(),
            problems,
            readings,
        };
        self.send(Response::Picture(Box::new(picture)));
    }
}
