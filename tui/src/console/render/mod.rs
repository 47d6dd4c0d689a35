//! Turns the debugger's events into lines for a terminal. The files beside this one make the lines of longer events.

mod breakpoints;
mod code;
mod layout;
mod state;
mod stops;
mod timing;
mod uses;
mod values;
mod verdicts;
mod why_not;

use ratatui::text::Line;
use scanrig_vm::TaskStatistics;
use scanrig_workbench::debug::{Event, Radix, ScenarioEnd, Session};
use scanrig_workbench::stand_ins;

pub use self::breakpoints::marks_for;
pub use self::stops::describe_position;
pub use self::verdicts::failure_lines;
use crate::{tasks, text, theme};

/// The rows that a listing may take when the terminal's height is not known.
pub const DEFAULT_ROWS: u16 = 48;

/// How much to say about each event.
#[derive(Clone, Copy, PartialEq)]
pub enum Detail {
    Full,
    /// Only the sentences: a stop has no code and no callers, and a failure has no table of details. The monitor joins
    /// them to one message.
    Headlines,
}

/// Turns the events of one reply into lines of text.
pub struct Renderer<'a> {
    /// Gives the names of places and calls, and the values that a listing shows.
    session: &'a mut Session,
    /// The number of terminal columns that a diagram may take.
    columns: u16,
    /// The number of rows that a listing may take.
    rows: u16,
    detail: Detail,
}

impl Renderer<'_> {
    pub fn new(session: &mut Session, columns: u16, detail: Detail) -> Renderer<'_> {
        Renderer { session, columns, rows: DEFAULT_ROWS, detail }
    }

    /// The same renderer, for a screen on which a listing may take so many `rows`.
    pub fn with_rows(self, rows: u16) -> Self {
        Renderer { rows, ..self }
    }

    /// The lines for `events`, which must be the session's latest.
    pub fn lines(&mut self, events: &[Event]) -> Vec<Line<'static>> {
        events.iter().flat_map(|event| self.event(event)).collect()
    }

    fn event(&mut self, event: &Event) -> Vec<Line<'static>> {
        let sentence = |sentence: &str| vec![text::line(sentence)];
        match event {
            Event::Stopped(stop) => self.stop(stop),
            Event::Stack(stack) => self.stack(stack),
            Event::FrameSelected { depth, call } => self.frame(*depth, *call),
            Event::Reloaded { was_in_scan } => {
                let mut lines =
                    sentence("Reloaded. Variables with the same name and type keep their values.");
                if *was_in_scan {
                    lines.push(Line::from("The paused scan is undone, and will run again."));
                }
                lines
            }
            Event::StandInsRan(names) => {
                stand_ins::sentence(names).map_or(Vec::new(), |words| sentence(&format!("New {words}.")))
            }
            Event::WritesDropped(count) => sentence(&format!(
                "The run differs from here on: {} will not be repeated.",
                text::counted(*count as u64, "later write")
            )),
            Event::Overran { task, count, cause } => self.overran(*task, *count, cause.as_ref()),
            Event::InputFailed { line, cause } => {
                sentence(&format!("A value of {} was not written: {cause}", self.describe_input(*line)))
            }
            Event::ConditionFailed(problem) => sentence(&format!("The condition has no value: {problem}")),

            Event::BreakpointSet(breakpoint) => sentence(&breakpoints::describe(breakpoint)),
            Event::Breakpoints(all) if all.is_empty() => sentence("There are no breakpoints."),
            Event::Breakpoints(all) => all.iter().map(breakpoints::row).collect(),
            Event::BreakpointChanged(number, change) => sentence(&breakpoints::changed(*number, *change)),
            Event::BreakpointLineChanged(number) => sentence(&format!(
                "The line of breakpoint {number} has changed, so it keeps its line number."
            )),
            Event::BreakpointLost(number, reason) => {
                sentence(&format!("Breakpoint {number} is deleted: {reason}"))
            }

            Event::Value(tree) => self.value("", tree, Radix::Decimal),
            Event::ValueInRadix(tree, radix) => self.value("", tree, *radix),
            Event::Displays(displays) => self.displays(displays),
            Event::DisplayRemoved(number) => sentence(&format!("Display {number} is removed.")),
            Event::History { name, recent } => self.history(name, recent),
            Event::Forces { forced, mocked } => state::forces(forced, mocked),
            Event::Profile(Some(profile)) => self.profile(profile),
            Event::Profile(None) => sentence("Interrupted"),
            Event::Variables(trees) if trees.is_empty() => sentence("There are no variables here."),
            Event::Variables(trees) => trees.iter().map(values::line).collect(),
            Event::Why { variable, explanation } => self.why(variable, explanation),
            Event::Uses(answer) => uses::lines(answer),
            Event::WhyNot { question, answer } => self.why_not(question, answer),
            Event::Code(view) => self.listing(view),
            Event::Tasks(statistics) => self.tasks(statistics),

            Event::Logged(message) => sentence(message),
            Event::Passed => vec![Line::styled("Passed", theme::ON)],
            Event::Failed(failure) => failure_lines(failure, self.session.workspace(), self.detail),
            Event::FaultExpected(Some(cause)) => sentence(&format!("As expected: {cause}")),
            Event::FaultExpected(None) => sentence("No fault so far. A fault will stop the run."),
            Event::TestRan(outcome) => self.verdict(outcome),
            Event::ScenarioLog(rows) => verdicts::scenario_log(rows),
            Event::ScenarioEnded(ScenarioEnd::Reloaded) => sentence("The scenario has ended."),
            Event::ScenarioEnded(ScenarioEnd::TooFarBack) => {
                sentence("The scenario cannot go back this far, so its rules have ended.")
            }
            // The other events confirm what the user has just asked for, such as a new rule. They need no words.
            _ => Vec::new(),
        }
    }

    fn tasks(&self, statistics: &[TaskStatistics]) -> Vec<Line<'static>> {
        let setup = self.session.setup();
        let programs = setup.tasks().iter().map(|task| {
            let names: Vec<String> =
                setup.instances_in(task).iter().map(|instance| instance.name().into()).collect();
            text::line(&format!("{} runs {}", task.name, names.join(", ")))
        });
        tasks::task_table(setup, statistics).into_iter().map(Line::from).chain(programs).collect()
    }
}
