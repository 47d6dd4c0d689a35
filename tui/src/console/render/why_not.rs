//! Shows the answer to `why not` as an indented list of causes.

use ratatui::text::Line;
use scanrig_cptest::causes::Answer;

use super::Renderer;
use crate::{text, theme};

impl Renderer<'_> {
    pub(super) fn why_not(&self, question: &str, answer: &Answer) -> Vec<Line<'static>> {
        let headline = match (answer.is_true, answer.is_true_next) {
            (true, true) => Some(format!("{question} is TRUE already.")),
            (true, false) => Some(format!("{question} is TRUE now, but not after the next scan:")),
            (false, true) => Some(format!("{question} is FALSE now, but the next scan makes it TRUE.")),
            (false, false) => None,
        };
        let mut lines: Vec<Line<'static>> = headline.iter().map(|headline| text::line(headline)).collect();
        for cause in answer.lines(&self.session.workspace().sources) {
            let style = if cause.depth == 0 { theme::STRONG } else { theme::PLAIN };
            let mut line =
                Line::from(text::span(&format!("{}{}", "  ".repeat(cause.depth), cause.text), style));
            line.extend(cause.place.map(|place| text::span(&format!("  [{place}]"), theme::FAINT)));
            lines.push(line);
        }
        if answer.is_in_scan {
            lines.push(text::line(
                "A scan is paused. This answer is for a whole scan that starts with the present values.",
            ));
        }
        lines
    }
}
