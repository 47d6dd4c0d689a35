//! Writes on the grid of a mimic. Whatever lies outside the window on the screen is cut off.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;

use crate::panel::mimic::{Area, Cell, columns};
use crate::text;

/// The part of the screen that shows a mimic.
#[derive(Clone, Copy, Default)]
pub struct Window {
    pub screen: Rect,
    /// The cell in the top left corner.
    pub origin: Cell,
}

impl Window {
    /// The cells that are in view.
    pub fn visible(self) -> Area {
        Area::new(self.origin, (self.screen.width.into(), self.screen.height.into()))
    }

    pub fn cell_at(self, at: Position) -> Option<Cell> {
        let Window { screen, origin: (x, y) } = self;
        screen.contains(at).then(|| (x + i64::from(at.x - screen.x), y + i64::from(at.y - screen.y)))
    }

    fn position_of(self, (x, y): Cell) -> Option<Position> {
        let Window { screen, origin } = self;
        let is_visible = self.visible().contains((x, y));
        is_visible.then(|| Position::new(screen.x + (x - origin.0) as u16, screen.y + (y - origin.1) as u16))
    }
}

/// The characters of a box's corners, in reading order.
pub type Corners = [&'static str; 4];
pub const ROUND: Corners = ["╭", "╮", "╰", "╯"];
pub const SQUARE: Corners = ["┌", "┐", "└", "┘"];

pub struct Canvas<'a> {
    pub window: Window,
    pub buffer: &'a mut Buffer,
}

impl Canvas<'_> {
    /// Writes `words` from a cell to the right. A wide character is left out if only half of it is in view.
    pub fn write(&mut self, (mut x, y): Cell, words: &str, style: Style) {
        for grapheme in text::span(words, style).styled_graphemes(Style::new()) {
            let width = text::width(grapheme.symbol) as i64;
            if let Some(at) = self.window.position_of((x, y))
                && self.window.visible().contains((x + width - 1, y))
            {
                self.buffer.set_string(at.x, at.y, grapheme.symbol, Style::reset().patch(style));
            }
            x += width;
        }
    }

    /// Writes `words` into the middle of the first row of `area`, and cuts them if they are too long.
    pub fn center(&mut self, area: Area, words: &str, style: Style) {
        let words = text::cut(words, area.width.max(0) as usize);
        self.write((area.x + (area.width - columns(&words)) / 2, area.y), &words, style);
    }

    pub fn fill(&mut self, area: Area, sign: &str, style: Style) {
        let row = sign.repeat(area.width.max(0) as usize);
        for y in area.y..area.bottom() {
            self.write((area.x, y), &row, style);
        }
    }

    /// Draws an empty box along the edge of `area`.
    pub fn frame(&mut self, area: Area, corners: Corners, style: Style) {
        let (right, bottom) = (area.right() - 1, area.bottom() - 1);
        self.fill(area, "│", style);
        self.fill(Area { x: area.x + 1, width: area.width - 2, ..area }, "─", style);
        self.fill(area.inside(), " ", Style::new());
        for (cell, corner) in
            [(area.x, area.y), (right, area.y), (area.x, bottom), (right, bottom)].into_iter().zip(corners)
        {
            self.write(cell, corner, style);
        }
    }

    /// Adds `style` to what is drawn in `area`.
    pub fn restyle(&mut self, area: Area, style: Style) {
        let window = self.window;
        for at in area.cells().filter_map(|cell| window.position_of(cell)) {
            self.buffer[at].set_style(style);
        }
    }
}
