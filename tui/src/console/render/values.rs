//! The words for values: the answers to `print`, `locals` and `why`.

use ratatui::text::{Line, Span};
use scanrig_lang::value::format_duration;
use scanrig_vm::debugger::{Explanation, Writer};
use scanrig_workbench::debug::{LastChange, Radix, ValueTree};

use super::stops::describe_change;
use super::{Detail, Renderer, layout};
use crate::{text, theme};

/// A value on one line, with its integers in decimal.
fn literal(tree: &ValueTree) -> String {
    layout::literal(tree, Radix::Decimal)
}

/// `label` and `value` in their styles, and a mark if `tree` is forced.
fn labelled(label: &str, value: &str, tree: &ValueTree) -> Line<'static> {
    let mut spans = vec![text::span(label, theme::PLAIN), text::span(value, theme::VALUE)];
    if tree.is_forced {
        spans.push(Span::styled("  (forced)", theme::HERE));
    }
    Line::from(spans)
}

/// `name = value` on one line, and a mark if the variable is forced.
pub fn line(tree: &ValueTree) -> Line<'static> {
    labelled(&format!("{} = ", tree.name), &literal(tree), tree)
}

impl Renderer<'_> {
    /// `prefix` and `name = value`. A large value takes several lines, unless only headlines are wanted.
    pub(super) fn value(&self, prefix: &str, tree: &ValueTree, radix: Radix) -> Vec<Line<'static>> {
        let label = format!("{prefix}{} = ", tree.name);
        let width = if self.detail == Detail::Full { self.columns.into() } else { usize::MAX };
        let lines = layout::lines(&label, tree, radix, width);
        let first = lines.iter().take(1).map(|first| labelled(&label, &first[label.len()..], tree));
        first.chain(lines.iter().skip(1).map(|line| text::span(line, theme::VALUE).into())).collect()
    }

    pub(super) fn why(
        &self,
        variable: &ValueTree,
        explanation: &Explanation<Box<LastChange>>,
    ) -> Vec<Line<'static>> {
        match explanation {
            Explanation::Found(found) => self.last_change(found),
            Explanation::Interrupted => vec![Line::from("Interrupted")],
            Explanation::Nothing { has_forgotten } => {
                let since =
                    if *has_forgotten { "for all the history that is kept" } else { "from the start" };
                let value = literal(variable);
                vec![text::line(&format!("{} has not changed: it has been {value} {since}", variable.name))]
            }
        }
    }

    fn last_change(&self, found: &LastChange) -> Vec<Line<'static>> {
        let LastChange { change, clock, .. } = found;
        let when = match change.writer {
            Writer::Outside(_) | Writer::Input { .. } if clock.cycle == 0 => {
                "before the first scan, at cycle 0".into()
            }
            Writer::Input { .. } => format!("after cycle {}", clock.cycle),
            Writer::Outside(_) => format!("in or after cycle {}", clock.cycle),
            _ => format!("in cycle {} at {}", clock.cycle, format_duration(clock.scan_start)),
        };
        let mut lines = vec![
            Line::from(text::span(&format!("{} {when}", describe_change(change)), theme::STRONG)),
            text::line(&format!("  by {}", self.describe_writer(change.writer))),
        ];
        for code in found.code.as_deref().unwrap_or_default().lines() {
            lines.push(Line::from(text::span(&format!("    {}", code.trim()), theme::VALUE)));
        }
        if !found.operands.is_empty() {
            let operands =
                found.operands.iter().map(|operand| format!("{} = {}", operand.name, literal(operand)));
            lines.push(text::line(&format!("  where {}", operands.collect::<Vec<_>>().join(", "))));
        }
        lines.extend(found.callers.iter().map(|&caller| self.called_from(caller)));
        lines
    }
}
