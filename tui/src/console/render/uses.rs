//! Shows the answer to `uses` as `scanrig xref` prints it.

use ratatui::text::Line;
use scanrig_workbench::xref::{self, Answer};

use crate::{text, theme};

pub fn lines(answer: &Answer) -> Vec<Line<'static>> {
    let styled = |line: &xref::Line<'_>| {
        let is_heading = matches!(line, xref::Line::Title(_) | xref::Line::Heading(_));
        Line::from(text::span(line.text(), if is_heading { theme::STRONG } else { theme::PLAIN }))
    };
    answer.lines().iter().map(styled).collect()
}
