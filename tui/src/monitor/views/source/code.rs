//! A page of ST or IL. Each line is followed by the values of its variables.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::Line;
use ratatui::widgets::{Paragraph, Widget};
use scanrig_lang::{Listing, Span, Viewpoint};

use super::findings::BLOCKING_MARK;
use crate::listing::{self, GUTTER};
use crate::monitor::views::{Action, Context, Cursor, Effect, Target};
use crate::values::Marks;
use crate::{text, theme};

#[derive(Default)]
pub struct CodePage {
    cursor: Cursor,
    /// The position of the selected variable among those of the selected line.
    variable: usize,
    /// The columns that are scrolled away.
    shift: u16,
    /// The selected variable, as last drawn.
    pub target: Option<Target>,
    /// The position of the line in each row of the screen, as last drawn. A line may take two rows.
    rows: Vec<usize>,
    /// A part of the name of the variable to select when the selected line is next drawn, in lower case.
    pub wanted_word: String,
    /// The places whose lines are marked as holding a variable back.
    pub blocking: Vec<Span>,
}

impl CodePage {
    /// The selected line.
    pub fn line<'a>(&self, listing: &'a Listing) -> Option<&'a scanrig_lang::Line> {
        listing.lines.get(self.cursor.row)
    }

    /// Where the selection is, such as `line 12 of 80`.
    pub fn position(&self, listing: &Listing) -> Option<String> {
        Some(format!("line {} of {}", self.line(listing)?.number, listing.lines.last()?.number))
    }

    /// The rows for the line at `position`: one, or two if the values do not fit beside the code.
    fn rows_of(
        &mut self,
        listing: &Listing,
        position: usize,
        from: Viewpoint,
        marks: &Marks,
        context: &mut Context<'_>,
    ) -> Vec<Line<'static>> {
        let mut code = listing::code(listing, position, marks);
        let readings = listing::readings(&listing.lines[position], from, context.values);
        let is_selected = position == self.cursor.row;
        if self
            .blocking
            .iter()
            .any(|&origin| listing.span.holds(origin) && listing.line_at(origin) == position)
        {
            code.spans[0] = text::span(BLOCKING_MARK, theme::BAD);
        }
        // The values come with the next picture, so the wish is kept until there are some.
        if is_selected && !readings.is_empty() && !self.wanted_word.is_empty() {
            let word = std::mem::take(&mut self.wanted_word);
            let names = || readings.iter().map(|(name, _)| name.to_lowercase());
            let found = names()
                .position(|name| name == word)
                .or_else(|| names().position(|name| name.contains(&word)));
            self.variable = found.unwrap_or(0);
        }
        if is_selected {
            code.spans[2].style = theme::SELECTED;
            self.variable = self.variable.min(readings.len().saturating_sub(1));
            self.target =
                readings.get(self.variable).map(|(name, _)| Target { from: Some(from), name: name.clone() });
        }
        let values = listing::value_spans(&readings, is_selected.then_some(self.variable));
        // The width of a value is estimated from its type, so that a line does not jump when its values change. Two
        // spaces and `=` take 3 columns, and `FALSE` takes 5.
        let needed: usize = readings
            .iter()
            .map(|(name, reading)| text::width(name) + 3 + if reading.ty.is_bool() { 5 } else { 8 })
            .sum();
        if readings.is_empty() || code.width() + needed <= self.cursor.area.width.into() {
            code.spans.extend(values);
            return vec![code];
        }
        let margin = ratatui::text::Span::styled(" ".repeat(GUTTER - 2) + "│  ", theme::FAINT);
        vec![code, Line::from_iter([margin].into_iter().chain(values))]
    }

    /// Draws the listing with the values of `from`. If a place is `wanted`, its line is selected first.
    pub fn draw(
        &mut self,
        listing: &Listing,
        from: Viewpoint,
        marks: &Marks,
        wanted: Option<Span>,
        context: &mut Context<'_>,
        (area, buffer): (Rect, &mut Buffer),
    ) {
        let height = usize::from(area.height);
        if let Some(origin) = wanted {
            (self.cursor.row, self.variable) = (listing.line_at(origin), 0);
            if !self.rows.contains(&self.cursor.row) {
                self.cursor.top = self.cursor.row.saturating_sub(height / 3);
            }
        }
        (self.cursor.area, self.cursor.row) = (area, self.cursor.row.min(listing.lines.len() - 1));
        self.cursor.top =
            self.cursor.top.min(self.cursor.row).max((self.cursor.row + 1).saturating_sub(height));
        let lines = self.cursor.top..listing.lines.len().min(self.cursor.top + height);
        let mut rows: Vec<(usize, Line<'static>)> = lines
            .flat_map(|position| {
                self.rows_of(listing, position, from, marks, context)
                    .into_iter()
                    .map(move |row| (position, row))
            })
            .collect();
        // Lines of two rows may have pushed the selected line off the screen. Then lines are dropped at the top.
        while rows
            .iter()
            .rposition(|&(position, _)| position == self.cursor.row)
            .is_some_and(|last| last >= height)
            && self.cursor.top < self.cursor.row
        {
            rows.retain(|&(position, _)| position != self.cursor.top);
            self.cursor.top += 1;
        }
        let lines: Vec<Line<'static>>;
        (self.rows, lines) = rows.into_iter().take(height).unzip();
        let widest = lines.iter().map(Line::width).max().unwrap_or(0);
        self.shift = self.shift.min(widest.saturating_sub(area.width.into()).min(u16::MAX.into()) as u16);
        Paragraph::new(lines).scroll((0, self.shift)).render(area, buffer);
    }

    /// Moves the selection or scrolls. Returns `false` if `action` does neither.
    pub fn act(&mut self, action: Action, listing: &Listing) -> bool {
        match action {
            Action::Move(by, 0) => self.variable = self.variable.saturating_add_signed(by),
            Action::Scroll(by, 0) => self.shift = self.shift.saturating_add_signed(8 * by as i16),
            _ if self.cursor.follow(action, listing.lines.len()) => self.variable = 0,
            _ => return false,
        }
        self.wanted_word.clear();
        true
    }

    /// Selects the line at `at`. A click on the line's number also sets or deletes a breakpoint.
    pub fn click(&mut self, at: Position) -> Effect {
        let row = at.y.checked_sub(self.cursor.area.y).and_then(|row| self.rows.get(usize::from(row)));
        let Some(&position) = row.filter(|_| self.cursor.area.contains(at)) else { return Effect::Nothing };
        self.variable =
            if std::mem::replace(&mut self.cursor.row, position) == position { self.variable } else { 0 };
        if usize::from(at.x - self.cursor.area.x + self.shift) < GUTTER - 1 {
            Effect::Pass(Action::Breakpoint)
        } else {
            Effect::Nothing
        }
    }
}
