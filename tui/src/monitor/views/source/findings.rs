//! A list below the code, each of whose rows may lead to a place in the code. It shows the matches of a search, the uses
//! of a variable, or the causes that keep a variable from changing.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use ratatui::text::Line;
use ratatui::widgets::Widget;
use scanrig_lang::{Span, Viewpoint};

use crate::monitor::views::{Focus, titled, turned};
use crate::pages::PageId;
use crate::{text, theme};

/// The mark before a contact or a line that holds a variable back.
pub const BLOCKING_MARK: &str = "×";
/// The columns before the text of a row: one for the selection's mark, one for [`BLOCKING_MARK`], and a space.
const MARGIN: usize = 3;
/// The most rows of the screen that one finding takes.
const MOST_ROWS: usize = 3;

/// The place in the code that a finding leads to.
#[derive(Clone, Debug)]
pub struct Destination {
    pub origin: Span,
    /// The instance, if the finding is about a certain one.
    pub from: Option<Viewpoint>,
    /// The page, if the place lies on several and it matters which.
    pub page: Option<PageId>,
}

/// One row of the list.
#[derive(Clone, Debug, Default)]
pub struct Finding {
    /// The number of findings that this one is indented under.
    pub depth: usize,
    pub text: String,
    pub destination: Option<Destination>,
    /// Whether the place is marked in the code, as one that holds a variable back.
    pub is_blocking: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Findings {
    pub title: String,
    pub rows: Vec<Finding>,
    /// The position of the selected row.
    pub current: usize,
    /// A part of the name of the variable to select in a line of code.
    pub word: String,
    /// The name of the variable that the findings are about. Its instance is preferred among those of a POU.
    pub subject: String,
    /// The position of the first row in view.
    top: usize,
    /// The position of the finding in each row of the screen, and the place of those rows, as last drawn.
    drawn: (Vec<usize>, Rect),
}

impl Findings {
    pub fn new(title: String, rows: Vec<Finding>) -> Findings {
        Findings { title, rows, ..Findings::default() }
    }

    pub fn destination(&self) -> Option<&Destination> {
        self.rows.get(self.current)?.destination.as_ref()
    }

    /// Selects a later row, or an earlier one if `by` is negative. After the last row comes the first again.
    pub fn turn(&mut self, by: isize) {
        self.current = turned(self.current, by, self.rows.len());
    }

    /// The places to mark in the code of the instance `from`.
    pub fn blocking(&self, from: Viewpoint) -> Vec<Span> {
        let marked =
            self.rows.iter().filter(|row| row.is_blocking).filter_map(|row| row.destination.as_ref());
        let is_shown =
            |other: Viewpoint| other.is_same(from) || (other.own.is_none() && other.pou == from.pou);
        marked.filter(|place| place.from.is_none_or(is_shown)).map(|place| place.origin).collect()
    }

    /// The rows of the screen for the finding at `position`.
    fn lines_of(&self, position: usize, width: u16) -> Vec<Line<'static>> {
        let row = &self.rows[position];
        let is_current = position == self.current;
        let indent = (2 * row.depth).min(usize::from(width) / 3);
        let room = usize::from(width).saturating_sub(MARGIN + indent).max(1);
        let content = text::safe(&row.text);
        let parts = if text::width(&content) <= room {
            vec![content]
        } else {
            text::wrapped(&content, room.saturating_sub(2).max(1))
        };
        let style: Style = if is_current { theme::STRONG } else { theme::PLAIN };
        let lines = parts.into_iter().take(MOST_ROWS).enumerate().map(|(number, part)| {
            let mark = |mark, is_wanted: bool| if is_wanted && number == 0 { mark } else { " " };
            let hanging = if number == 0 { 0 } else { 2 };
            Line::from(vec![
                text::span(mark("▸", is_current), theme::STRONG),
                text::span(mark(BLOCKING_MARK, row.is_blocking), theme::BAD),
                text::span(&format!("{}{part}", " ".repeat(1 + indent + hanging)), style),
            ])
        });
        lines.collect()
    }

    /// Draws the list at the bottom of `area`, and returns the area that is left for the code.
    pub fn draw(&mut self, area: Rect, buffer: &mut Buffer) -> Rect {
        let most = usize::from(area.height / 3).max(1);
        let height_of = |findings: &Findings, rows: std::ops::Range<usize>| -> usize {
            rows.map(|position| findings.lines_of(position, area.width).len()).sum()
        };
        let height = height_of(self, 0..self.rows.len().min(most)).min(most);
        // The row after the selected one stays in view too, because it has the cause of a cause.
        let last = (self.current + 2).min(self.rows.len());
        self.top = self.top.min(self.current).max(self.current.saturating_sub(height));
        while self.top < self.current && height_of(self, self.top..last) > height {
            self.top += 1;
        }
        let code = Rect { height: area.height.saturating_sub(height as u16 + 1), ..area };
        let own = Rect { y: code.bottom(), height: area.height - code.height, ..area };
        let count = if self.rows.is_empty() {
            String::new()
        } else {
            format!(" ({} of {})", self.current + 1, self.rows.len())
        };
        let title = text::cut(&self.title, usize::from(area.width).saturating_sub(count.len() + 2));
        let inner = titled(&format!("{title}{count}"), Focus::Inactive, own, buffer);
        let lines = (self.top..self.rows.len()).flat_map(|position| {
            self.lines_of(position, area.width).into_iter().map(move |line| (position, line))
        });
        let mut positions = Vec::new();
        for (row, (position, line)) in inner.rows().zip(lines) {
            line.render(row, buffer);
            positions.push(position);
        }
        self.drawn = (positions, inner);
        code
    }

    /// Selects the row at `at`. Returns `false` if no row is there.
    pub fn click(&mut self, at: Position) -> bool {
        let (positions, area) = &self.drawn;
        let position = area.contains(at).then(|| positions.get(usize::from(at.y - area.y))).flatten();
        self.current = position.copied().unwrap_or(self.current);
        position.is_some()
    }
}
