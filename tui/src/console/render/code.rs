//! Shows code with its present values: the answer to `list`, and the line at which the controller has stopped.

use std::collections::{BTreeSet, HashSet};
use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;
use scanrig_lang::diagram::{Diagram, Element};
use scanrig_lang::{Listing, Span};
use scanrig_vm::debugger::Activation;
use scanrig_workbench::debug::CodeView;

use super::Renderer;
use super::breakpoints::marks_for;
use crate::drawing::{Drawing, LiveValues, Scene, show};
use crate::pages::{Page, describe_call, describe_element, element_at};
use crate::values::Marks;
use crate::{listing, text, theme};

/// The lines of text that are shown before and after the place that was asked for.
const LINES_AROUND: usize = 5;
/// A wider diagram is cut.
const MOST_COLUMNS: i32 = 2000;
/// The rows of a screen that a listing leaves for its title, its last line and the prompt.
const RESERVED_ROWS: u16 = 3;
/// A listing has at least this many rows, however small the screen is.
const LEAST_ROWS: u16 = 6;

/// The rows to show, of a page with `height` rows. `first` is the screen that the list began with. Each of the
/// `screens_on` repeats goes on below the screen before it, and from the top after the end. `screen_from` gives the
/// screen that starts at a row.
fn later_screen(
    first: Range<usize>,
    screens_on: usize,
    height: usize,
    screen_from: impl Fn(usize) -> Range<usize>,
) -> Range<usize> {
    (0..screens_on).fold(first, |screen, _| screen_from(if screen.end < height { screen.end } else { 0 }))
}

/// The last line of a listing that shows only a part of its page. `part` says which.
fn footer(part: &str, shown: &Range<usize>, height: usize) -> Option<Line<'static>> {
    let next = if shown.end < height { "`list` shows more" } else { "`list` goes on from the top" };
    (shown.len() < height).then(|| Line::styled(format!("({part}; {next})"), theme::FAINT))
}

impl Renderer<'_> {
    /// The line of code at which a call stands. A diagram has none.
    pub(super) fn code_line(&self, call: Activation) -> Option<Line<'static>> {
        let workspace = self.session.workspace();
        let Page::Listing(code) = workspace.page(workspace.page_at(call.viewpoint.pou, call.origin)?) else {
            return None;
        };
        let marks = marks_for(&self.session.breakpoints(), call.viewpoint, Some(call.origin));
        Some(listing::code(code, code.line_at(call.origin), &marks))
    }

    /// The answer to `list`: a title, and then one screen of the text or the diagram with its present values.
    pub(super) fn listing(&mut self, view: &CodeView) -> Vec<Line<'static>> {
        let workspace = self.session.workspace().clone();
        let page = workspace.page(view.page);
        let mut title = describe_call(self.session.setup(), view.call);
        if let Some(part) = page.part() {
            title.extend([", ", part]);
        }
        if let Some(start) = page.start() {
            title = workspace.with_file(title, start);
        }
        let marks = marks_for(&self.session.breakpoints(), view.call, view.here);
        let mut lines = vec![Line::from(text::span(&title, theme::STRONG))];
        lines.extend(match page {
            Page::Listing(code) => self.text_lines(code, view, &marks),
            Page::Diagram(diagram) => self.diagram_lines(diagram, view, &marks),
        });
        lines
    }

    /// The rows that the code of a listing may take.
    fn room(&self) -> usize {
        self.rows.saturating_sub(RESERVED_ROWS).max(LEAST_ROWS).into()
    }

    fn text_lines(&mut self, code: &Listing, view: &CodeView, marks: &Marks) -> Vec<Line<'static>> {
        let height = code.lines.len();
        let screen_from = |top: usize| top..height.min(top + self.room());
        let first = match view.focus.map(|focus| code.line_at(focus)) {
            Some(middle) => middle.saturating_sub(LINES_AROUND)..height.min(middle + LINES_AROUND + 1),
            None => screen_from(0),
        };
        let positions = later_screen(first, view.screens_on, height, screen_from);
        let lines = positions.clone().map(|position| {
            let mut line = listing::code(code, position, marks);
            let readings = listing::readings(&code.lines[position], view.call, self.session.debugger_mut());
            line.spans.extend(listing::value_spans(&readings, None));
            line
        });
        let last_line = code.lines.last().map_or(0, |last| last.number);
        lines.chain(footer(&format!("the last line is {last_line}"), &positions, height)).collect()
    }

    fn diagram_lines(&mut self, diagram: &Diagram, view: &CodeView, marks: &Marks) -> Vec<Line<'static>> {
        let drawing = Drawing::new(diagram, self.session.setup(), view.call.pou, self.columns);
        let height = drawing.height as usize;
        let points: BTreeSet<Span> = self.session.setup().points(view.call.pou).iter().copied().collect();
        let legend = |rows: &Range<usize>| {
            let shown = drawing.items.iter().filter(|item| rows.contains(&(item.at.y as usize)));
            self.legend(shown.map(|item| &diagram.elements[item.element]), &points)
        };
        let screen_from = |top: usize| {
            let mut end = height.min(top + self.room());
            while end > top + 1 && end - top + legend(&(top..end)).len() > self.room() {
                end -= 1;
            }
            // A network that would be cut goes to the next screen, unless it is the only one.
            let cut = drawing.network_rows(end as i32).start as usize;
            top..if (top + 1..end).contains(&cut) { cut } else { end }
        };
        let mut first = screen_from(0);
        if let Some(item) = view.focus.and_then(|focus| drawing.item_of(element_at(diagram, focus)?))
            && first.end < height
        {
            let row = drawing.items[item].at.y;
            first = screen_from(drawing.network_rows(row).start.min(row) as usize);
            if !first.contains(&(row as usize)) {
                first = screen_from((row as usize).saturating_sub(self.room() / 4));
            }
        }
        let rows = later_screen(first, view.screens_on, height, screen_from);
        let legend = legend(&rows);

        let width = drawing.width.clamp(1, MOST_COLUMNS);
        let scene = Scene {
            diagram,
            marks,
            selected: None,
            columns: 0..width,
            rows: rows.start as i32..rows.end as i32,
        };
        let grid =
            drawing.paint(&scene, &mut LiveValues { from: view.call, values: self.session.debugger_mut() });
        let area = Rect::new(0, 0, width as u16, rows.len() as u16);
        let mut buffer = Buffer::empty(area);
        show(&grid, area.as_position(), &mut buffer);
        let mut lines = text::rows(&buffer);
        if drawing.width > MOST_COLUMNS {
            lines.push(Line::from(format!("(cut after {MOST_COLUMNS} columns; the monitor scrolls)")));
        }
        lines.extend(legend);
        let part = match diagram.last_rung() {
            Some(last) => format!("the last is {last}"),
            None => format!("rows {} to {} of {height}", rows.start + 1, rows.end),
        };
        lines.extend(footer(&part, &rows, height));
        lines
    }

    /// Lists the numbers of those `elements` that have one of the `points`, as many on a line as fit.
    fn legend<'e>(
        &self,
        elements: impl Iterator<Item = &'e Element>,
        points: &BTreeSet<Span>,
    ) -> Vec<Line<'static>> {
        const GAP: &str = "   ";
        let has_point =
            |span: Span| points.range(span.part(0..0)..).next().is_some_and(|&point| span.holds(point));
        let mut lines: Vec<String> = Vec::new();
        let mut listed = HashSet::new();
        for element in elements.filter(|element| has_point(element.span) && listed.insert(element.id)) {
            let entry = format!("#{} {}", element.id, describe_element(element));
            match lines.last_mut() {
                Some(line) if text::width(line) + GAP.len() + text::width(&entry) <= self.columns.into() => {
                    line.extend([GAP, &entry])
                }
                _ => lines.push(entry),
            }
        }
        lines.iter().map(|line| Line::from(text::span(line, theme::FAINT))).collect()
    }
}
