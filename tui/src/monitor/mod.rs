//! `scanrig monitor`: a running controller on the whole terminal.
//!
//! The controller runs on a thread of its own (`engine`). The screen never touches it, but draws from the latest
//! picture that this thread has sent. Drawing a view notes which values it wants, and the next picture brings those.
//!
//! A *picture* is not an image: it is a copy of the controller's state and of some values at one moment. A *view* is
//! the content of one tab. A *question* is the line at the bottom in which the user types.
//!
//! Call [`Monitor::new`], and then [`Monitor::run`], whose loop is in `terminal`. A key becomes an action in `keys`.
//! The view in front gets that action first, and `actions` handles what the view passes on.

mod actions;
mod answers;
mod chrome;
mod engine;
mod inquiries;
mod journal;
mod keys;
mod messages;
mod outside;
mod popup;
mod question;
mod readings;
mod reload;
mod shortcut;
mod terminal;
#[cfg(test)]
mod tests;
mod views;

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;
use scanrig_lang::{Diagnostic, Span, Variable};
use scanrig_vm::Speed;
use scanrig_workbench::debug::{Command, Error, Lookup, PreparedScenario, Write};

use self::engine::EngineThread;
use self::messages::{Picture, Request, Response};
pub use self::outside::Outside;
use self::popup::Popup;
use self::question::{History, Purpose, Question, Unsaved};
use self::readings::Readings;
use self::reload::Reloaded;
use self::views::tests::Verdict;
use self::views::{SOURCE, Target, Views};
use crate::console::Printout;
use crate::{Workspace, text, theme};

/// The result of a key or a click. An error is shown in the message line.
type Done = Result<(), Diagnostic>;

/// The monitor's access to the project's files. The application that starts the monitor implements it.
pub trait Host: Send + Sync {
    /// Reads and compiles the project again. The error has one string for each problem, which may have several lines.
    fn load(&self) -> Result<Workspace, Vec<String>>;

    /// Calls `changed` after each change to the project's files, until the returned value is dropped.
    fn watch(&self, changed: Box<dyn FnMut() + Send>) -> Result<Box<dyn std::any::Any>, String>;

    /// Writes a whole file, or says why not.
    fn save(&self, path: &Path, bytes: &[u8]) -> Result<(), String>;
}

/// How the monitor starts.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MonitorOptions {
    /// How fast the controller's time passes, compared with the wall clock.
    pub speed: Speed,
    /// The variables to put into the first watch list and into the trends.
    pub variables: Vec<Variable>,
    /// The test to train on, by its position among the workspace's tests.
    pub scenario: Option<usize>,
    /// Whether the controller waits before its first scan.
    pub is_paused: bool,
    /// Whether the screen uses colour. Without colour, glyphs and attributes say the same.
    pub has_color: bool,
}

impl Default for MonitorOptions {
    fn default() -> MonitorOptions {
        MonitorOptions {
            speed: Speed::REAL,
            variables: Vec::new(),
            scenario: None,
            is_paused: false,
            has_color: true,
        }
    }
}

/// What must be renewed before the screen shows the truth again.
struct Outdated {
    /// The controller may have changed since the picture was taken.
    picture: bool,
    /// The view may want other values than those which it noted when it was last drawn.
    wanted_values: bool,
    /// The terminal shows something else than would be drawn now.
    screen: bool,
}

impl Outdated {
    fn view_has_changed(&mut self) {
        self.wanted_values = true;
        self.screen = true;
    }
}

/// The controller's latest stop.
#[derive(Default)]
struct LastStop {
    /// The numbers of the breakpoints that were hit.
    hits: Vec<u32>,
    /// Whether the source view still has to go to the place. It does so when the next picture tells the place.
    needs_showing: bool,
}

/// The counts of the problems whose alerts the user can clear. An alert comes back when its count rises.
#[derive(Default)]
struct AlertCounts {
    overruns: u64,
    /// The failed checks of the scenario.
    failures: u64,
}

impl AlertCounts {
    fn of(picture: &Picture) -> AlertCounts {
        let failures = picture.scenario.as_ref().map_or(0, |scenario| scenario.failures);
        AlertCounts { overruns: picture.clock.overruns, failures }
    }
}

/// A running controller, and the screen that shows it.
pub struct Monitor {
    /// The project whose program runs now.
    workspace: Arc<Workspace>,
    host: Arc<dyn Host>,
    engine: EngineThread,
    /// The name of the device that is shown in place of the simulator.
    device: Option<String>,
    /// The speed that was last asked for. `None` is as fast as possible.
    speed: Option<Speed>,
    /// The verdicts of the Tests view come from a third thread, through this channel.
    verdict_sender: Sender<Verdict>,
    verdicts: Receiver<Verdict>,

    /// How often the controller has been replaced. A picture with another number is of an earlier controller.
    generation: u64,
    picture: Picture,
    readings: Readings,
    outdated: Outdated,
    last_stop: LastStop,
    /// The counts when the user last cleared the alerts.
    acknowledged: AlertCounts,
    /// The errors that keep the changed files from being loaded.
    reload_problems: Vec<String>,

    views: Views,
    /// The position of the view in front.
    view: usize,
    question: Option<Question>,
    history: History,
    popup: Option<Popup>,
    message: Line<'static>,
    has_color: bool,
    has_quit: bool,
}

impl Monitor {
    /// Starts the controller on a thread of its own. Nothing is shown until [`Monitor::run`] is called.
    pub fn new(
        workspace: Workspace,
        host: Arc<dyn Host>,
        options: MonitorOptions,
        outside: Outside,
    ) -> Result<Monitor, Diagnostic> {
        let workspace = Arc::new(workspace);
        let (verdict_sender, verdicts) = crossbeam_channel::unbounded();
        let mut monitor = Monitor {
            workspace: workspace.clone(),
            host,
            device: outside.device.as_ref().map(|(name, _)| name.clone()),
            engine: EngineThread::spawn(workspace.clone(), options.speed, outside)?,
            speed: Some(options.speed),
            verdict_sender,
            verdicts,
            generation: 0,
            picture: Picture::default(),
            readings: Readings::new(workspace.program.controller()),
            outdated: Outdated { picture: true, wanted_values: true, screen: true },
            last_stop: LastStop::default(),
            acknowledged: AlertCounts::default(),
            reload_problems: Vec::new(),
            views: Views::new(&workspace, &options.variables),
            view: 0,
            question: None,
            history: History::default(),
            popup: None,
            message: Line::default(),
            has_color: options.has_color,
            has_quit: false,
        };
        monitor.sample_trends();
        if let Some(position) = options.scenario {
            monitor.train(&workspace, position)?;
        }
        if !options.is_paused {
            monitor.send(Request::Start);
        }
        Ok(monitor)
    }

    /// Sends a request to the controller's thread. A request that the shown device cannot serve gives an error message.
    fn send(&mut self, request: Request) {
        if self.device.is_some() && request.needs_simulator() {
            return self.complain(&text::reason(&Error::NeedsSimulator.into()));
        }
        self.outdated.picture |= !matches!(request, Request::Look(_));
        self.engine.send(request);
    }

    fn command(&mut self, command: Command, lookup: Lookup) {
        self.send(Request::Command(command, lookup));
    }

    fn write(&mut self, write: Write, lookup: Lookup) {
        self.command(Command::Write(write), lookup);
    }

    /// Asks for a picture, unless one is on its way.
    fn look(&mut self) {
        if !self.readings.is_waiting() {
            let probes = self.readings.ask();
            self.outdated.picture = false;
            self.send(Request::Look(probes));
        }
    }

    /// Whether the picture is old, or lacks a value that the view has wanted.
    fn needs_picture(&self) -> bool {
        self.outdated.picture || self.readings.has_gaps
    }

    /// Fetches the values that the view wants, but waits no longer than `timeout` for them.
    fn settle(&mut self, area: Rect, timeout: Duration) {
        // New values can change what the view shows, and so which values it wants. A few rounds are enough.
        const MOST_ROUNDS: usize = 4;
        let deadline = Instant::now() + timeout;
        for _ in 0..MOST_ROUNDS {
            if !self.needs_picture() && !self.outdated.wanted_values {
                break;
            }
            // This drawing is thrown away. It only makes the view note what it wants.
            self.render(area, &mut Buffer::empty(area));
            self.outdated.wanted_values = false;
            if self.needs_picture() {
                self.look();
            }
            while self.readings.is_waiting() {
                let Ok(response) = self.engine.responses.recv_deadline(deadline) else { return };
                self.receive(response);
            }
        }
    }

    fn is_at_breakpoint(&self) -> bool {
        !self.last_stop.hits.is_empty() && !self.picture.is_running
    }

    fn variable(&self, target: &Target) -> Result<Variable, Diagnostic> {
        self.workspace.program.controller().variable_from(target.from, &target.name, Span::NOWHERE)
    }

    /// Puts a message into the message line.
    fn say(&mut self, text: &str) {
        self.message = text::line(text);
    }

    /// Puts an error into the message line.
    fn complain(&mut self, reason: &str) {
        self.message = text::span(reason, theme::BAD).into();
    }

    /// Opens a popup.
    fn show(&mut self, title: &str, lines: Vec<Line<'static>>) {
        self.popup = Some(Popup::new(title, lines));
    }

    /// Opens a question, with `text` as the start of its answer.
    fn ask(&mut self, purpose: Purpose, label: &str, text: &str) {
        self.question = Some(Question::new(purpose, label, text));
        self.history.rewind();
    }

    /// Handles a response of the controller's thread.
    fn receive(&mut self, response: Response) {
        match response {
            Response::Picture(picture) if picture.generation != self.generation => return,
            Response::Picture(picture) => self.take_picture(*picture),
            Response::Printout(printout) => self.take_printout(printout),
            Response::Stopped { message, hits } => {
                self.outdated.picture = true;
                self.outdated.view_has_changed();
                self.last_stop = LastStop { hits, needs_showing: true };
                self.say(&message);
            }
            Response::Causes { generation, .. } if generation != self.generation => return,
            Response::Causes { question, answer, .. } => {
                self.outdated.view_has_changed();
                self.show_causes(&question, &answer);
            }
            Response::Samples(names, samples) => return self.views.trends.add(&names, samples),
            Response::Entries(entries) => {
                self.views.scenario.add(&entries);
                return self.views.log.add(entries);
            }
            Response::Script(script) => self.ask_where_to_save(Unsaved::Test(script)),
            Response::Quit => self.has_quit = true,
        }
        self.outdated.screen = true;
    }

    fn take_picture(&mut self, mut picture: Picture) {
        self.readings.answer(std::mem::take(&mut picture.readings));
        // The counts fall when the controller goes back or restarts. A new problem after that must give an alert.
        let counts = AlertCounts::of(&picture);
        self.acknowledged.overruns = self.acknowledged.overruns.min(counts.overruns);
        self.acknowledged.failures = self.acknowledged.failures.min(counts.failures);
        if std::mem::take(&mut self.last_stop.needs_showing)
            && let Some(call) = picture.stack.first()
        {
            self.views.source.show(&self.workspace, call.viewpoint, Some(call.origin));
            self.view = SOURCE;
            self.outdated.view_has_changed();
        }
        self.picture = picture;
    }

    /// Shows the reply to a command. One line goes into the message line, and several go into a popup.
    fn take_printout(&mut self, printout: Printout) {
        self.outdated.picture = true;
        self.outdated.view_has_changed();
        match printout {
            Err(problem) => self.complain(&text::reason(&problem)),
            Ok(lines) if lines.len() > 1 => self.show("", lines),
            Ok(mut lines) => {
                if let Some(line) = lines.pop() {
                    self.message = line;
                }
            }
        }
    }

    fn take_verdict(&mut self, verdict: Verdict) {
        self.views.tests.add(verdict);
        self.outdated.screen = true;
    }

    /// Tells the controller which variables the trends need.
    fn sample_trends(&mut self) {
        let setup = self.workspace.program.controller();
        let variables =
            self.views.trends.names().filter_map(|name| setup.variable(name, Span::NOWHERE).ok()).collect();
        self.send(Request::Trend(variables));
    }

    /// Handles the result of loading the project's changed files.
    fn reload(&mut self, result: Reloaded) {
        self.outdated.view_has_changed();
        self.reload_problems.clear();
        match result {
            Reloaded::Refused(problems) => self.reload_problems = problems,
            Reloaded::Tests(workspace) => self.views.tests = views::tests::Tests::new(&workspace),
            Reloaded::Program(workspace, debugger) => {
                self.switch_to(&workspace);
                self.send(Request::Reload(workspace, debugger));
                self.sample_trends();
            }
        }
    }

    /// Prepares the screen for a new controller. The controller's thread must be sent the same workspace next.
    fn switch_to(&mut self, workspace: &Arc<Workspace>) {
        self.views.reload(&self.workspace, workspace);
        self.generation += 1;
        // The rest of the picture names places in the old program.
        self.picture =
            Picture { clock: self.picture.clock, is_running: self.picture.is_running, ..Picture::default() };
        self.readings.start_over(workspace.program.controller());
        self.question = self.question.take().filter(Question::outlasts_reload);
        self.workspace = workspace.clone();
    }

    /// Starts the controller again from initial values, with the test at `position` as its scenario.
    fn train(&mut self, workspace: &Arc<Workspace>, position: usize) -> Done {
        let prepared = PreparedScenario::new(workspace, position)?;
        self.switch_to(workspace);
        self.view = views::SCENARIO;
        self.acknowledged.failures = 0;
        self.send(Request::Train(Box::new(prepared)));
        self.sample_trends();
        Ok(())
    }
}
