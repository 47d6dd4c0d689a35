//! The words for values: the answers to `print`, `locals` and `why`.

use ratatui::text::{Line, Span};
use scanrig_lang::Type;
use scanrig_lang::value::format_duration;
use scanrig_vm::debugger::{Explanation, Writer};
use scanrig_workbench::debug::{Content, LastChange, ValueTree};

use super::Renderer;
use super::stops::describe_change;
use crate::{text, theme};

/// A value as an IEC literal or initializer. `…` stands for the members that were not read.
fn literal(tree: &ValueTree) -> String {
    let (members, has_more) = match &tree.content {
        Content::Single(value) => return value.to_literal(&tree.ty),
        Content::Unreadable(_) => return "(not bound)".into(),
        Content::Members { members, has_more } => (members, *has_more),
    };
    let is_array = matches!(tree.ty, Type::Array(_));
    let part = |member: &ValueTree| match is_array {
        true => literal(member),
        false => format!("{} := {}", member.name, literal(member)),
    };
    let parts: Vec<String> = members.iter().map(part).chain(has_more.then(|| "…".into())).collect();
    if is_array { format!("[{}]", parts.join(", ")) } else { format!("({})", parts.join(", ")) }
}

/// `name = value`, and a mark if the variable is forced.
pub fn line(tree: &ValueTree) -> Line<'static> {
    let mut spans = vec![
        text::span(&format!("{} = ", tree.name), theme::PLAIN),
        text::span(&literal(tree), theme::VALUE),
    ];
    if tree.is_forced {
        spans.push(Span::styled("  (forced)", theme::HERE));
    }
    Line::from(spans)
}

impl Renderer<'_> {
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
            Writer::Outside(_) if clock.cycle == 0 => "before the first scan, at cycle 0".into(),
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
