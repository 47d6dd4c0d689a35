//! `scanrig monitor`. The screen draws from pictures of the controller, which runs on a thread of its own.

mod actions;
mod answers;
mod chrome;
mod engine;
mod journal;
mod keys;
mod outside;
mod question;
mod readings;
mod reload;
mod terminal;
#[cfg(test)]
mod tests;
mod training;
mod views;

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;
use scanrig_lang::{Diagnostic, Span, Variable, limits};
use scanrig_vm::Speed;
use scanrig_vm::debugger::{Debugger, Halt};

use self::engine::{Engine, Picture, Request, Response};
pub use self::outside::Outside;
use self::outside::Peers;
use self::question::Question;
use self::readings::Readings;
use self::reload::Reloaded;
use self::views::tests::Verdict;
use self::views::{SOURCE, Views};
use crate::{Console, Workspace, text, theme};

/// What the monitor needs from the program that shows it: the project's files.
pub trait Host: Send + Sync {
    /// Reads and compiles the project again. Each problem is some lines of text.
    fn load(&self) -> Result<Workspace, Vec<String>>;

    /// Calls `changed` after each change to the project's files, for as long as what it returns lives.
    fn watch(&self, changed: Box<dyn FnMut() + Send>) -> Result<Box<dyn std::any::Any>, String>;

    /// Writes a whole file, or says why not.
    fn save(&self, path: &Path, bytes: &[u8]) -> Result<(), String>;
}

/// How the monitor starts.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MonitorOptions {
    /// Of the controller's time.
    pub speed: Speed,
    /// To watch and to trend.
    pub variables: Vec<Variable>,
    /// The position among the tests of the one to train on.
    pub scenario: Option<usize>,
    /// Whether it waits before the first scan.
    pub is_paused: bool,
    /// Without colour, glyphs and attributes say the same.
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

/// Some lines over the view.
struct Popup {
    title: String,
    lines: Vec<Line<'static>>,
    /// Rows and columns.
    scroll: (u16, u16),
    can_scroll: bool,
}

/// A running controller, and the screen that shows it.
pub struct Monitor {
    workspace: Arc<Workspace>,
    host: Arc<dyn Host>,
    requests: Sender<Request>,
    responses: Receiver<Response>,
    outcomes: (Sender<Verdict>, Receiver<Verdict>),
    interrupt: Arc<AtomicBool>,
    generation: u64,
    picture: Picture,
    readings: Readings,
    /// Whether the readings know what the page wants.
    page_is_known: bool,
    /// Whether the controller may have changed since the picture.
    is_stale: bool,
    needs_drawing: bool,
    /// Whether it has stopped at a place that the source view has not been sent to yet.
    has_stopped: bool,
    speed: Option<Speed>,
    views: Views,
    view: usize,
    question: Option<Question>,
    /// The commands that were typed, and which of them is recalled.
    typed: (Vec<String>, usize),
    popup: Option<Popup>,
    message: Line<'static>,
    /// The breakpoints at which it stands.
    hits: Vec<u32>,
    /// The overruns that have been acknowledged.
    known_overruns: u64,
    /// Likewise, the failures of the scenario.
    known_failures: u64,
    /// Why the files as they are now are not running.
    problems: Vec<String>,
    has_color: bool,
    has_quit: bool,
    /// The name of the device that it shows in place of the simulator.
    device: Option<String>,
    engine: Option<std::thread::JoinHandle<Vec<String>>>,
}

impl Monitor {
    /// Starts the controller.
    pub fn new(
        workspace: Workspace,
        host: Arc<dyn Host>,
        options: MonitorOptions,
        outside: Outside,
    ) -> Result<Monitor, Diagnostic> {
        let (workspace, interrupt) = (Arc::new(workspace), Arc::new(AtomicBool::new(false)));
        let ((requests, inbox), (outbox, responses)) =
            (crossbeam_channel::unbounded(), crossbeam_channel::unbounded());
        let mut console = Console::new(workspace.clone(), interrupt.clone())?;
        (console.columns, console.is_at_prompt) = (74, false);
        let device = outside.device.map(|(name, proxy)| {
            console.debugger.stand_for(proxy);
            name
        });
        let engine = Engine::new(console, Some(options.speed), Peers::new(outside.peers), outbox);
        let thread = std::thread::Builder::new()
            .name("controller".into())
            .stack_size(limits::STACK)
            .spawn(move || engine.run(&inbox));
        let thread = thread
            .map_err(|cause| text::refusal(format!("cannot start the controller's thread: {cause}")))?;
        let mut monitor = Monitor {
            readings: Readings::new(workspace.program.controller()),
            views: Views::new(&workspace, &options.variables),
            workspace,
            host,
            requests,
            responses,
            outcomes: crossbeam_channel::unbounded(),
            interrupt,
            generation: 0,
            picture: Picture::default(),
            page_is_known: false,
            is_stale: true,
            needs_drawing: true,
            has_stopped: false,
            speed: Some(options.speed),
            view: 0,
            question: None,
            typed: (Vec::new(), 0),
            popup: None,
            message: Line::default(),
            hits: Vec::new(),
            known_overruns: 0,
            known_failures: 0,
            problems: Vec::new(),
            has_color: options.has_color,
            has_quit: false,
            device,
            engine: Some(thread),
        };
        monitor.sample_trends();
        options.scenario.map_or(Ok(()), |position| monitor.train(&monitor.workspace.clone(), position))?;
        if !options.is_paused {
            monitor.send(Request::Start);
        }
        Ok(monitor)
    }

    fn send(&mut self, request: Request) {
        if let Some(Err(refusal)) = self.device.as_ref().map(|_| outside::check_for_device(&request)) {
            return self.complain(&text::reason(&refusal));
        }
        self.is_stale |= !matches!(request, Request::Look(_));
        // If the thread has ended, the loop learns of it from the responses.
        let _ = self.requests.send(request);
    }

    /// Asks for a picture, unless one is on its way.
    fn look(&mut self) {
        if !self.readings.is_waiting() {
            let probes = self.readings.ask();
            self.is_stale = false;
            self.send(Request::Look(probes));
        }
    }

    /// Fetches what the page wants, if that takes no longer than `patience`.
    fn settle(&mut self, area: Rect, patience: Duration) {
        const MOST_ROUNDS: usize = 4;
        let deadline = Instant::now() + patience;
        for _ in 0..MOST_ROUNDS {
            if !self.is_stale && !self.readings.has_gaps && self.page_is_known {
                break;
            }
            self.render(area, &mut Buffer::empty(area));
            self.page_is_known = true;
            if self.is_stale || self.readings.has_gaps {
                self.look();
            }
            while self.readings.is_waiting() {
                let Ok(response) = self.responses.recv_deadline(deadline) else { return };
                self.receive(response);
            }
        }
    }

    fn say(&mut self, text: &str) {
        self.message = text::line(text);
    }

    fn complain(&mut self, reason: &str) {
        self.message = text::span(reason, theme::BAD).into();
    }

    fn show(&mut self, title: &str, lines: Vec<Line<'static>>) {
        self.popup =
            Some(Popup { title: crate::text::safe(title), lines, scroll: (0, 0), can_scroll: false });
    }

    fn receive(&mut self, response: Response) {
        match response {
            Response::Picture(picture) if picture.generation != self.generation => return,
            Response::Picture(mut picture) => {
                self.readings.answer(std::mem::take(&mut picture.readings));
                self.known_overruns = self.known_overruns.min(picture.clock.overruns);
                self.known_failures =
                    self.known_failures.min(picture.scenario.as_ref().map_or(0, |own| own.failures));
                self.picture = *picture;
                if let Some(call) = self.picture.stack.first().filter(|_| self.has_stopped) {
                    self.views.source.show(&self.workspace, call.viewpoint, Some(call.origin));
                    (self.view, self.page_is_known) = (SOURCE, false);
                }
                self.has_stopped = false;
            }
            Response::Said(reply, halt) => self.take_reply(reply, halt),
            Response::Samples(names, samples) => return self.views.trends.add(&names, samples),
            Response::Entries(entries) => {
                self.views.scenario.add(&entries);
                return self.views.log.add(entries);
            }
            Response::Script(script) => self.ask_where_to_save(script, "cptest"),
            Response::Quit => self.has_quit = true,
        }
        self.needs_drawing = true;
    }

    fn take_reply(&mut self, reply: crate::console::Reply, halt: Option<Halt>) {
        (self.is_stale, self.page_is_known) = (true, false);
        match (reply, halt) {
            (Err(problem), _) => self.complain(&text::reason(&problem)),
            (Ok(lines), Some(halt)) => {
                self.hits = if let Halt::Hit(hits) = &halt {
                    hits.iter().map(|hit| hit.number).collect()
                } else {
                    Vec::new()
                };
                let said = lines
                    .iter()
                    .map(Line::to_string)
                    .filter(|line| !line.contains('│') && !line.starts_with(' '));
                self.say(&said.collect::<Vec<_>>().join(" "));
                self.has_stopped = true;
            }
            (Ok(lines), None) if lines.len() > 1 => self.show("", lines),
            (Ok(mut lines), None) => lines.pop().into_iter().for_each(|line| self.message = line),
        }
    }

    /// Tells the controller what the trends need.
    fn sample_trends(&mut self) {
        let setup = self.workspace.program.controller();
        let variables =
            self.views.trends.names().filter_map(|name| setup.variable(name, Span::NOWHERE).ok()).collect();
        self.send(Request::Trend(variables));
    }

    fn reload(&mut self, result: Reloaded) {
        (self.needs_drawing, self.page_is_known) = (true, false);
        self.problems.clear();
        match result {
            Reloaded::Refused(problems) => self.problems = problems,
            Reloaded::Tests(workspace) => self.views.tests = views::tests::Tests::new(&workspace),
            Reloaded::Program(workspace, debugger) => {
                self.switch_to(&workspace);
                self.send(Request::Reload(workspace, debugger));
                self.sample_trends();
            }
        }
    }

    /// The controller's thread must be sent the same workspace next.
    fn switch_to(&mut self, workspace: &Arc<Workspace>) {
        self.views.reload(&self.workspace, workspace);
        self.generation += 1;
        // It names places in the old program.
        self.picture =
            Picture { clock: self.picture.clock, is_running: self.picture.is_running, ..Picture::default() };
        (self.readings, self.question) = (
            Readings::new(workspace.program.controller()),
            self.question.take().filter(Question::outlasts_reload),
        );
        self.workspace = workspace.clone();
    }

    /// Starts the controller afresh, with the test at `position` as its scenario.
    fn train(&mut self, workspace: &Arc<Workspace>, position: usize) -> Result<(), Diagnostic> {
        let found =
            workspace.tests.as_ref().ok().and_then(|suite| Some((suite, suite.names().nth(position)?)));
        let (suite, name) = found.ok_or_else(|| text::refusal("there is no test to train on"))?;
        let setup = workspace.program.controller();
        if suite.is_tcunit(position) {
            return Err(text::refusal(format!("`{name}` is a TcUnit test, so it is no scenario")));
        } else if !Arc::ptr_eq(suite.setup(position), setup) {
            return Err(text::refusal(format!(
                "`{name}` tests one UNIT, but a scenario runs on the whole controller"
            )));
        }
        let scenario = suite.scenario(position).ok_or_else(|| {
            text::refusal(format!("`{name}` starts afresh between its rows, so it is no scenario"))
        })?;
        let debugger =
            Debugger::new(setup, workspace.watchdog, workspace.history).map_err(crate::console::failure)?;
        self.switch_to(workspace);
        (self.view, self.known_failures) = (views::SCENARIO, 0);
        self.send(Request::Train(workspace.clone(), Box::new(debugger), name.into(), Box::new(scenario)));
        self.sample_trends();
        Ok(())
    }

    /// Stops the controller, and gives what its peers could not finish. A long command must not keep it busy.
    fn end(&mut self) -> Vec<String> {
        self.interrupt.store(true, Ordering::Relaxed);
        self.send(Request::End);
        self.engine.take().and_then(|engine| engine.join().ok()).unwrap_or_default()
    }

    fn take_outcome(&mut self, verdict: Verdict) {
        self.views.tests.add(verdict);
        self.needs_drawing = true;
    }
}

impl Drop for Monitor {
    fn drop(&mut self) {
        self.end();
    }
}
