//! The words for what CPTest has found: failures, the verdict on a test, and the log of a scenario.

use ratatui::text::Line;
use scanrig_cptest::{Event, Failure, Outcome, Standing};
use scanrig_lang::value::format_duration;

use super::{Detail, Renderer};
use crate::{Workspace, text, theme};

/// The most rows of a scenario's log that one command prints. The latest are kept.
const MOST_PRINTED: usize = 30;

/// A failure's place and summary, and then its details in two columns.
pub fn failure_lines(failure: &Failure, workspace: &Workspace, detail: Detail) -> Vec<Line<'static>> {
    // An instruction that was typed has no place.
    let place = match workspace.sources.position(failure.span) {
        Some(_) => workspace.file_place(failure.span),
        None => "Failed".into(),
    };
    let mut lines = vec![Line::from(text::span(&format!("{place}: {}", failure.summary), theme::BAD))];
    if detail == Detail::Headlines {
        return lines;
    }
    for part in &failure.details {
        let labels = [part.label].into_iter().chain(std::iter::repeat(""));
        lines.extend(labels.zip(&part.lines).map(|(label, line)| {
            Line::from(vec![
                text::span(&format!("{label:>10}  "), theme::VALUE),
                text::span(line, theme::PLAIN),
            ])
        }));
    }
    lines
}

pub fn scenario_log(rows: &[Event]) -> Vec<Line<'static>> {
    let skipped = rows.len().saturating_sub(MOST_PRINTED);
    let mut lines = Vec::new();
    if skipped > 0 {
        lines.push(Line::from(format!("{} not shown", text::counted(skipped as u64, "earlier event"))));
    }
    for row in &rows[skipped..] {
        let style = if row.is_alert() { theme::BAD } else { theme::PLAIN };
        lines.push(Line::from(text::span(&format!("{}: {row}", format_duration(row.time)), style)));
    }
    lines
}

impl Renderer<'_> {
    /// The verdict on a test, and its first failure, which is where the controller stands.
    pub(super) fn verdict(&self, outcome: &Outcome) -> Vec<Line<'static>> {
        let verdict = match outcome.standing() {
            Standing::Passed => text::span("PASS", theme::ON),
            Standing::Skipped => text::span("SKIP", theme::PLAIN),
            Standing::KnownFailure => text::span("KNOWN", theme::PLAIN),
            _ => text::span("FAIL", theme::BAD),
        };
        let mut lines =
            vec![Line::from(vec![verdict, text::span(&format!("  {}", outcome.name), theme::PLAIN)])];
        if let Some(reason) = outcome.labels.skip() {
            lines.push(text::line(&format!("The test ran here, but `scanrig test` skips it: {reason}")));
        }
        if let Some(reason) = outcome.labels.known_failure().filter(|_| outcome.passed()) {
            lines.push(text::line(&format!("Known failure: {reason}")));
        }
        if let Some(failure) = outcome.failures.iter().chain(&outcome.known_failures).next() {
            lines.extend(failure_lines(failure, self.session.workspace(), self.detail));
        }
        lines
    }
}
