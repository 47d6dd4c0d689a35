//! Shows code with its present values: the answer to `list`, and the line at which the controller has stopped.

use std::collections::{BTreeSet, HashSet};
use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;
use scanrig_lang::diagram::{Diagram, Element};
use scanrig_lang::{Listing, PouId, Span};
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
/// Of a taller diagram, only this many rows around the place are shown.
const MOST_ROWS: i32 = 40;
/// A wider diagram is cut.
const MOST_COLUMNS: i32 = 2000;
/// A diagram is painted in strips of this height, so that a huge one needs little memory.
const ROWS_AT_A_TIME: i32 = 200;

/// The rows to show: all of them, unless the drawing is tall and one of its elements was asked for.
fn rows_around(drawing: &Drawing, diagram: &Diagram, focus: Option<Span>) -> Range<i32> {
    match focus.and_then(|focus| drawing.item_of(element_at(diagram, focus)?)) {
        Some(item) if drawing.height > MOST_ROWS => {
            let row = drawing.items[item].at.y;
            let network = drawing.network_rows(row);
            network.start.max(row - MOST_ROWS / 2)..network.end.min(row + MOST_ROWS / 2)
        }
        _ => 0..drawing.height,
    }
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

    /// The answer to `list`: a title, and then the text or the diagram with its present values.
    pub(super) fn listing(&mut self, view: &CodeView) -> Vec<Line<'static>> {
        let workspace = self.session.workspace().clone();
        let page = workspace.page(view.page);
        let mut title = describe_call(self.session.setup(), view.call);
        if let Some(part) = page.part() {
            title.extend([", ", part]);
        }
        let marks = marks_for(&self.session.breakpoints(), view.call, view.here);
        let mut lines = vec![Line::from(text::span(&title, theme::STRONG))];
        lines.extend(match page {
            Page::Listing(code) => self.text_lines(code, view, &marks),
            Page::Diagram(diagram) => self.diagram_lines(diagram, view, &marks),
        });
        lines
    }

    fn text_lines(&mut self, code: &Listing, view: &CodeView, marks: &Marks) -> Vec<Line<'static>> {
        let positions = match view.focus.map(|focus| code.line_at(focus)) {
            Some(middle) => {
                middle.saturating_sub(LINES_AROUND)..code.lines.len().min(middle + LINES_AROUND + 1)
            }
            None => 0..code.lines.len(),
        };
        let lines = positions.map(|position| {
            let mut line = listing::code(code, position, marks);
            let readings = listing::readings(&code.lines[position], view.call, self.session.debugger_mut());
            line.spans.extend(listing::value_spans(&readings, None));
            line
        });
        lines.collect()
    }

    fn diagram_lines(&mut self, diagram: &Diagram, view: &CodeView, marks: &Marks) -> Vec<Line<'static>> {
        let drawing = Drawing::new(diagram, self.session.setup(), view.call.pou, self.columns);
        let rows = rows_around(&drawing, diagram, view.focus);
        let width = drawing.width.clamp(1, MOST_COLUMNS);
        let mut lines = Vec::new();
        for top in rows.clone().step_by(ROWS_AT_A_TIME as usize) {
            let height = (rows.end - top).min(ROWS_AT_A_TIME);
            let scene = Scene { diagram, marks, selected: None, columns: 0..width, rows: top..top + height };
            let grid = drawing
                .paint(&scene, &mut LiveValues { from: view.call, values: self.session.debugger_mut() });
            let area = Rect::new(0, 0, width as u16, height as u16);
            let mut buffer = Buffer::empty(area);
            show(&grid, area.as_position(), &mut buffer);
            lines.extend(text::rows(&buffer));
        }
        if drawing.width > MOST_COLUMNS {
            lines.push(Line::from(format!("(cut after {MOST_COLUMNS} columns; the monitor scrolls)")));
        }
        let shown = drawing.items.iter().filter(|item| rows.contains(&item.at.y));
        lines.extend(self.legend(shown.map(|item| &diagram.elements[item.element]), view.call.pou));
        lines
    }

    /// Lists the numbers of those `elements` that can take a breakpoint, as many on a line as fit.
    fn legend<'e>(&self, elements: impl Iterator<Item = &'e Element>, pou: PouId) -> Vec<Line<'static>> {
        const GAP: &str = "   ";
        let points: BTreeSet<Span> = self.session.setup().points(pou).iter().copied().collect();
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
