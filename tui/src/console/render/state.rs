//! The words for the answers to `display`, `forces` and `history`.

use ratatui::text::Line;
use scanrig_lang::Variable;
use scanrig_lang::value::format_duration;
use scanrig_vm::debugger::{Earlier, RecentChanges, Writer};
use scanrig_workbench::debug::{DisplayedValue, ValueTree};

use super::stops::describe_change;
use super::{Renderer, values};
use crate::{text, theme};

/// The forced variables with their values, and then the mocked instances.
pub fn forces(forced: &[ValueTree], mocked: &[Variable]) -> Vec<Line<'static>> {
    let mut lines: Vec<Line<'static>> = forced.iter().map(values::line).collect();
    if lines.is_empty() {
        lines.push(Line::from("Nothing is forced."));
    }
    lines.extend(mocked.iter().map(|instance| text::line(&format!("{} is mocked.", instance.name()))));
    lines
}

impl Renderer<'_> {
    pub(super) fn displays(&self, displays: &[DisplayedValue]) -> Vec<Line<'static>> {
        if displays.is_empty() {
            return vec![Line::from("There are no displays. `display EXPR` adds one.")];
        }
        let lines = displays.iter().flat_map(|display| match &display.value {
            Ok(tree) => self.value(&format!("{}: ", display.number), tree, display.radix),
            Err(problem) => {
                let words =
                    format!("{}: {} has no value here: {problem}", display.number, display.expression);
                vec![text::span(&words, theme::FAINT).into()]
            }
        });
        lines.collect()
    }

    pub(super) fn history(&self, name: &str, recent: &RecentChanges) -> Vec<Line<'static>> {
        let note = match (recent.earlier, recent.changes.len()) {
            (Earlier::NoChanges, 0) => Some(format!("{name} has not changed since the start.")),
            (Earlier::Forgotten, 0) => Some(format!("{name} has not changed in the history that is kept.")),
            (Earlier::Forgotten, _) => Some("Earlier history is forgotten.".into()),
            (Earlier::MoreChanges, count) => {
                Some(format!("There are earlier changes; `history {name} {}` shows more.", 5 * count))
            }
            (Earlier::Interrupted, _) => Some("Interrupted, so earlier changes may be missing.".into()),
            _ => None,
        };
        let times = recent.changes.iter().map(|(clock, change)| match change.writer {
            Writer::Code(..) => format!("cycle {} at {}", clock.cycle, format_duration(clock.scan_start)),
            _ if clock.cycle == 0 => "at the start".into(),
            _ => format!("after {}", format_duration(clock.scan_start)),
        });
        let times: Vec<String> = times.collect();
        let widest = times.iter().map(String::len).max().unwrap_or(0);
        let rows = times.iter().zip(&recent.changes).map(|(time, (_, change))| {
            Line::from(vec![
                text::span(&format!("{time:widest$}  "), theme::VALUE),
                text::span(
                    &format!("{}, by {}", describe_change(change), self.describe_writer(change.writer)),
                    theme::PLAIN,
                ),
            ])
        });
        note.map(|note| text::line(&note)).into_iter().chain(rows).collect()
    }
}
