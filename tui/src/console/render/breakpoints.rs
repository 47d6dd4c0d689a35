//! The words for breakpoints and watchpoints, and their marks in a listing.

use ratatui::text::Line;
use scanrig_lang::{Span, Viewpoint};
use scanrig_vm::debugger::{Ignore, Trigger};
use scanrig_workbench::debug::{BreakpointChange, BreakpointInfo, BreakpointKind};

use crate::text;
use crate::values::Marks;

/// The marks for the code of `call`: the breakpoints that apply to that call, and the statement `here` that runs next.
pub fn marks_for(breakpoints: &[BreakpointInfo], call: Viewpoint, here: Option<Span>) -> Marks {
    let marks = breakpoints.iter().flat_map(|breakpoint| {
        breakpoint.triggers.iter().filter_map(move |trigger| match trigger {
            Trigger::Point(scope, origin) if scope.covers(call) => Some((*origin, breakpoint.is_enabled)),
            _ => None,
        })
    });
    Marks { here, breakpoints: marks.collect() }
}

/// `Breakpoint 1 set at Motor#7 (coil Lamp) of plc.xml if speed > 100`, or `Watchpoint 2 on speed`.
pub fn describe(breakpoint: &BreakpointInfo) -> String {
    let BreakpointInfo { number, target, .. } = breakpoint;
    let mut words = match breakpoint.kind {
        BreakpointKind::Breakpoint if breakpoint.is_temporary => {
            format!("Temporary breakpoint {number} set at {target}")
        }
        BreakpointKind::Breakpoint => format!("Breakpoint {number} set at {target}"),
        BreakpointKind::Watchpoint => format!("Watchpoint {number} on {target}"),
    };
    if let Some(element) = &breakpoint.element {
        words.extend([" (", element, ")"]);
    }
    if let Some(file) = &breakpoint.file {
        words.extend([" of ", file]);
    }
    if let Some(condition) = &breakpoint.condition {
        words.extend([" if ", condition]);
    }
    words
}

/// A line of the list of breakpoints, with the hits and the state.
pub fn row(breakpoint: &BreakpointInfo) -> Line<'static> {
    let state = match breakpoint.ignore {
        _ if !breakpoint.is_enabled => ", disabled".into(),
        Ignore::All => ", ignoring further hits".into(),
        Ignore::Next(0) => String::new(),
        Ignore::Next(count) => format!(", ignoring the next {count}"),
    };
    text::line(&format!("{}: {}{state}", describe(breakpoint), text::counted(breakpoint.hits, "hit")))
}

/// The sentence that confirms a change.
pub fn changed(number: u32, change: BreakpointChange) -> String {
    let now = match change {
        BreakpointChange::Delete => "is deleted".into(),
        BreakpointChange::Disable => "is disabled".into(),
        BreakpointChange::Enable => "is enabled".into(),
        BreakpointChange::Ignore(Ignore::All) => "ignores all further hits".into(),
        BreakpointChange::Ignore(Ignore::Next(count)) => {
            format!("ignores the next {}", text::counted(count, "hit"))
        }
    };
    format!("Breakpoint {number} {now}.")
}
