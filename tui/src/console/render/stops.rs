//! The words for where the controller stands: a stop, the call stack, and a selected frame.

use ratatui::text::{Line, Span};
use scanrig_lang::Viewpoint;
use scanrig_lang::value::format_duration;
use scanrig_vm::debugger::{Activation, Change, Halt, Hit, Writer};
use scanrig_workbench::debug::{CallStack, Position, Session, Stop};

use super::{Detail, Renderer};
use crate::pages::describe_call;
use crate::{text, theme};

/// Names a place and the call that runs it, as in `engine.st:12 in main (Engine)`.
fn describe_code(session: &Session, call: Viewpoint, origin: scanrig_lang::Span) -> String {
    let place = session.workspace().describe_place(call.pou, origin);
    format!("{place} in {}", describe_call(session.setup(), call))
}

/// Where the controller stands, and when. The words can follow "Stopped".
pub fn describe_position(session: &Session, position: Position) -> String {
    match position {
        Position::BeforeFirstScan => "before the first scan, at cycle 0".into(),
        Position::InScan { call, cycle, scan_start } => {
            let place = match call {
                Some(call) => format!("at {}", describe_code(session, call.viewpoint, call.origin)),
                None => "in a task's connections".into(),
            };
            format!("{place}, cycle {cycle} at {}", format_duration(scan_start))
        }
        Position::BetweenScans { cycle, now } => {
            format!("between scans in cycle {cycle}, at {}", format_duration(now))
        }
        Position::AfterCycle { cycle, now } => format!("after cycle {cycle}, at {}", format_duration(now)),
    }
}

/// Describes the change of a variable, as in `speed changed from 0 to 5`.
pub(super) fn describe_change(change: &Change) -> String {
    let ty = change.variable.ty();
    format!(
        "{} changed from {} to {}",
        change.variable.name(),
        change.old.to_literal(ty),
        change.new.to_literal(ty)
    )
}

/// The first words of a stop's line.
fn title(halt: &Halt) -> String {
    match halt {
        // A watchpoint's hit has a change, and gets a line of its own.
        Halt::Hit(hits) if hits.iter().any(|hit| hit.change.is_none()) => {
            let breakpoints = hits.iter().filter(|hit| hit.change.is_none());
            format!(
                "Breakpoint {}",
                breakpoints.map(|hit| hit.number.to_string()).collect::<Vec<_>>().join(", ")
            )
        }
        Halt::Fault(fault) => format!("Fault: {},", fault.cause),
        Halt::Interrupted => "Interrupted".into(),
        _ => "Stopped".into(),
    }
}

impl Renderer<'_> {
    fn describe_frame(&self, call: Activation) -> String {
        describe_code(self.session, call.viewpoint, call.origin)
    }

    pub(super) fn called_from(&self, caller: Activation) -> Line<'static> {
        text::line(&format!("  called from {}", self.describe_frame(caller)))
    }

    /// Names what has written a variable. The words can follow "by".
    pub(super) fn describe_writer(&self, writer: Writer) -> String {
        let workspace = self.session.workspace();
        match writer {
            Writer::Code(origin, Some(call)) => describe_code(self.session, call, origin),
            Writer::Code(origin, None) => format!("the connection at {}", workspace.file_place(origin)),
            Writer::Outside(origin) if workspace.sources.position(origin).is_some() => {
                format!("the test, at {}", workspace.file_place(origin))
            }
            Writer::Input { line } => self.describe_input(line),
            _ => "your write".into(),
        }
    }

    /// Names a line of the input file.
    pub(super) fn describe_input(&self, line: u32) -> String {
        let name = self.session.workspace().input.as_ref().map_or("", |(name, _)| name);
        format!("the input, at {name}:{line}")
    }

    fn describe_hit(&self, hit: &Hit) -> Vec<String> {
        let mut notes = Vec::new();
        if let Some(change) = &hit.change {
            let writer = self.describe_writer(change.writer);
            notes.push(format!("Watchpoint {}: {}, by {writer}", hit.number, describe_change(change)));
        }
        if let Some(problem) = &hit.problem {
            notes.push(format!("The condition of {} has no value: {problem}", hit.number));
        }
        notes
    }

    /// The sentences that explain a stop, before the line that says where it is.
    fn notes(&self, halt: &Halt) -> Vec<String> {
        match halt {
            Halt::Hit(hits) => hits.iter().flat_map(|hit| self.describe_hit(hit)).collect(),
            Halt::Dormant => vec!["No task will run until a trigger rises.".into()],
            Halt::Settled => {
                vec!["The program is at rest: nothing will change again until you write a variable.".into()]
            }
            Halt::RecordedEnd => vec!["The test ends here.".into()],
            Halt::Oldest { has_forgotten: true } => {
                vec!["Earlier history is forgotten; `history` in project.ron sets how much is kept.".into()]
            }
            Halt::Oldest { has_forgotten: false } => vec!["There is nothing earlier.".into()],
            _ => Vec::new(),
        }
    }

    pub(super) fn stop(&self, stop: &Stop) -> Vec<Line<'static>> {
        let is_fault = matches!(stop.halt, Halt::Fault(_));
        let mut lines: Vec<Line<'static>> =
            self.notes(&stop.halt).iter().map(|note| text::line(note)).collect();
        lines.push(Line::from(vec![
            text::span(&title(&stop.halt), if is_fault { theme::BAD } else { theme::STRONG }),
            Span::raw(" "),
            text::span(&describe_position(self.session, stop.position), theme::PLAIN),
        ]));
        if let (Detail::Full, [innermost, callers @ ..]) = (self.detail, &stop.stack[..]) {
            lines.extend(self.code_line(*innermost));
            if is_fault {
                lines.extend(callers.iter().map(|&caller| self.called_from(caller)));
            }
        }
        lines
    }

    pub(super) fn stack(&self, stack: &CallStack) -> Vec<Line<'static>> {
        let tasks = self.session.setup().tasks();
        let mut lines = Vec::new();
        for (depth, &call) in stack.frames.iter().enumerate() {
            let mark = if depth == stack.selected { theme::HERE_MARK } else { " " };
            lines.push(format!("{mark}#{depth} {}", self.describe_frame(call)));
        }
        lines.push(match stack.task {
            Some(task) => format!("    task {}, cycle {}", tasks[task].name, stack.cycle),
            None => {
                format!(
                    "No scan is running: the controller stands {}",
                    describe_position(self.session, stack.position)
                )
            }
        });
        for &task in &stack.interrupted_tasks {
            lines.push(format!("    a scan of task {} is interrupted", tasks[task].name));
        }
        lines.iter().map(|line| text::line(line)).collect()
    }

    pub(super) fn frame(&self, depth: usize, call: Activation) -> Vec<Line<'static>> {
        let mut lines = vec![text::line(&format!("#{depth} {}", self.describe_frame(call)))];
        lines.extend(self.code_line(call));
        lines
    }
}
