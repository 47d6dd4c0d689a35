//! A box of text over the lower part of the view, such as the help or a reply of several lines.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;
use ratatui::widgets::{Block, Clear, Paragraph, Widget};

use super::keys::Action;
use crate::text;

/// The rows or columns that the border takes, on both sides together.
const BORDER: usize = 2;
/// How far one key scrolls sideways, and how far one page scrolls down.
const COLUMNS_PER_STEP: i16 = 8;
const ROWS_PER_PAGE: i16 = 15;

pub struct Popup {
    title: String,
    lines: Vec<Line<'static>>,
    /// The rows that are scrolled away at the top.
    top: u16,
    /// The columns that are scrolled away at the left.
    left: u16,
    /// Whether some of the text was out of view when the popup was last drawn.
    can_scroll: bool,
}

impl Popup {
    pub fn new(title: &str, lines: Vec<Line<'static>>) -> Popup {
        Popup { title: text::safe(title), lines, top: 0, left: 0, can_scroll: false }
    }

    /// Scrolls, if `action` asks for that and there is more to see. Returns `false` for an action that closes the popup.
    pub fn scroll_by(&mut self, action: Action) -> bool {
        match action {
            _ if !self.can_scroll => return false,
            Action::Move(x, y) | Action::Scroll(x, y) => {
                self.top = self.top.saturating_add_signed(y as i16);
                self.left = self.left.saturating_add_signed(COLUMNS_PER_STEP * x as i16);
            }
            Action::Page(pages) => self.top = self.top.saturating_add_signed(ROWS_PER_PAGE * pages as i16),
            _ => return false,
        }
        true
    }

    /// Draws the popup at the bottom of `body`.
    pub fn draw(&mut self, body: Rect, buffer: &mut Buffer) {
        let with_border = |size: usize| u16::try_from(size + BORDER).unwrap_or(u16::MAX);
        let whole_height = with_border(self.lines.len());
        let whole_width = with_border(self.lines.iter().map(Line::width).max().unwrap_or(0));
        let height = body.height.min(whole_height);
        let area = Rect { y: body.bottom() - height, height, ..body };
        let hidden_rows = whole_height - height;
        let hidden_columns = whole_width.saturating_sub(area.width);
        self.top = self.top.min(hidden_rows);
        self.left = self.left.min(hidden_columns);
        self.can_scroll = hidden_rows > 0 || hidden_columns > 0;
        let keys = if self.can_scroll { " arrows scroll, any other key closes " } else { " any key closes " };
        let block =
            Block::bordered().title(self.title.as_str()).title_bottom(Line::from(keys).right_aligned());
        Clear.render(area, buffer);
        Paragraph::new(self.lines.clone()).block(block).scroll((self.top, self.left)).render(area, buffer);
    }
}
