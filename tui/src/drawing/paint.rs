//! Paints the part of a drawing that is in view.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use scanrig_lang::diagram::Diagram;
use scanrig_lang::{Viewpoint, limits};

use super::flow::{Flow, any};
use super::graph::{Look, Piece, Spot, columns};
use super::route::WireCell;
use super::{Drawing, Item, Network};
use crate::sheets::element_at;
use crate::values::{Marks, Values};
use crate::{text, theme};

/// By a cell's arms.
const LIGHT: [&str; 16] = [" ", "─", "─", "─", "│", "┘", "└", "┴", "│", "┐", "┌", "┬", "│", "┤", "├", "┼"];
const HEAVY: [&str; 16] = [" ", "━", "━", "━", "┃", "┛", "┗", "┻", "┃", "┓", "┏", "┳", "┃", "┫", "┣", "╋"];
const DASHED: [&str; 16] = [" ", "╌", "╌", "╌", "╎", "┘", "└", "┴", "╎", "┐", "┌", "┬", "╎", "┤", "├", "┼"];
const DOUBLE: [&str; 16] = [" ", "═", "═", "═", "│", "╛", "╘", "╧", "│", "╕", "╒", "╤", "│", "╡", "╞", "╪"];
const LEVEL: usize = 3;

/// What to show of a drawing.
pub struct Scene<'a> {
    pub diagram: &'a Diagram,
    pub from: Viewpoint,
    pub marks: &'a Marks,
    /// The position of an item.
    pub selected: Option<usize>,
    /// The column and the row in the top left corner.
    pub scroll: (i32, i32),
}

struct Canvas<'a> {
    buffer: &'a mut Buffer,
    area: Rect,
    scroll: Spot,
}

impl Canvas<'_> {
    fn shows(&self, at: Spot, width: i32) -> bool {
        let (x, y) = (at.x - self.scroll.x, at.y - self.scroll.y);
        (0..self.area.height.into()).contains(&y) && x < self.area.width.into() && x + width > 0
    }

    fn put(&mut self, at: Spot, text: &str, style: Style) {
        let (mut x, y) = (at.x - self.scroll.x, at.y - self.scroll.y);
        let mut visible = text;
        while x < 0
            && let Some(first) = visible.chars().next()
        {
            let (hidden, rest) = visible.split_at(first.len_utf8());
            (x, visible) = (x + columns(hidden), rest);
        }
        if x >= 0 && self.shows(Spot::new(x + self.scroll.x, at.y), 1) {
            let room = usize::from(self.area.width) - x as usize;
            self.buffer.set_stringn(
                self.area.x + x as u16,
                self.area.y + y as u16,
                visible,
                room,
                Style::reset().patch(style),
            );
        }
    }

    fn restyle(&mut self, at: Spot, width: i32, style: Style) {
        for x in (at.x..at.x + width).filter(|&x| self.shows(Spot::new(x, at.y), 1)).collect::<Vec<_>>() {
            let position =
                (self.area.x + (x - self.scroll.x) as u16, self.area.y + (at.y - self.scroll.y) as u16);
            self.buffer[position].set_style(style);
        }
    }
}

fn wire(state: Option<bool>, arms: usize) -> (&'static str, Style) {
    match state {
        Some(true) => (HEAVY[arms], theme::ON),
        Some(false) => (DASHED[arms], theme::PLAIN),
        None => (LIGHT[arms], theme::PLAIN),
    }
}

impl Drawing {
    pub fn paint(&self, scene: &Scene<'_>, values: &mut dyn Values, area: Rect, buffer: &mut Buffer) {
        let mut canvas = Canvas { buffer, area, scroll: Spot::new(scene.scroll.0, scene.scroll.1) };
        let next = scene.marks.here.and_then(|origin| element_at(scene.diagram, origin));
        let visible = self.networks_in(scene.scroll.1..scene.scroll.1 + i32::from(area.height));
        // The power at the end of a rung depends on all its contacts.
        limits::with_deep_stack(|| {
            let mut flow = Flow::new(&scene.diagram.elements, &self.wires, scene.from, next, values);
            visible.for_each(|network| network.paint(&mut canvas, &mut flow));
        });
        let item = |element: Option<usize>| self.item_of(element?).map(|item| &self.items[item]);
        let before = |item: &Item, distance: i32| item.at + Spot::new(-distance, 0);
        for &(origin, is_enabled) in &scene.marks.breakpoints {
            if let Some(item) = item(element_at(scene.diagram, origin)) {
                canvas.put(before(item, 1), theme::breakpoint_mark(is_enabled), theme::BAD);
            }
        }
        if let Some(item) = item(next) {
            canvas.put(before(item, 2), theme::HERE_MARK, theme::HERE);
            canvas.restyle(item.at, item.width, theme::MARKED);
        }
        if let Some(item) = scene.selected.and_then(|item| self.items.get(item)) {
            canvas.restyle(item.at, item.width, theme::MARKED.patch(theme::SELECTED));
        }
    }
}

/// Those of `parts`, which are sorted by their row, that lie in `rows`.
fn within<'a, T>(parts: &'a [T], rows: &Range<i32>, row: impl Fn(&T) -> i32) -> &'a [T] {
    let rest = &parts[parts.partition_point(|part| row(part) < rows.start)..];
    &rest[..rest.partition_point(|part| row(part) < rows.end)]
}

impl Network {
    fn paint(&self, canvas: &mut Canvas<'_>, flow: &mut Flow<'_>) {
        let rows = self.rows.start.max(canvas.scroll.y)
            ..self.rows.end.min(canvas.scroll.y + i32::from(canvas.area.height));
        for column in self.rails.into_iter().flatten() {
            rows.clone().for_each(|row| canvas.put(Spot::new(column, row), "┃", theme::PLAIN));
        }
        for WireCell { at, arms, signals, is_double, is_crossing, is_tangled } in
            within(&self.wires, &rows, |cell| cell.at.y)
        {
            if *is_tangled {
                canvas.put(*at, "¿", theme::BAD);
            } else if canvas.shows(*at, 1) {
                let states: Vec<Option<bool>> =
                    signals.iter().map(|signal| flow.get(signal)?.as_bool()).collect();
                let (glyph, style) = wire(any(&states).filter(|_| !states.is_empty()), usize::from(*arms));
                let glyph = if *is_double { DOUBLE[usize::from(*arms)] } else { glyph };
                canvas.put(*at, if *is_crossing { ")" } else { glyph }, style);
            }
        }
        let mut forced = Vec::new();
        for Piece { at, look } in within(&self.pieces, &rows, |piece| piece.at.y) {
            match look {
                _ if at.x >= canvas.scroll.x + i32::from(canvas.area.width) => {}
                Look::Text(text) => canvas.put(*at, text, theme::PLAIN),
                Look::Faint(text) => canvas.put(*at, text, theme::FAINT),
                Look::Name(text, name) if canvas.shows(*at, columns(text) + 1) => {
                    canvas.put(*at, text, theme::PLAIN);
                    let reading = flow.get(&super::graph::Signal::Variable(name.clone()));
                    forced.extend(
                        reading
                            .filter(|reading| reading.is_forced)
                            .map(|_| *at + Spot::new(columns(text), 0)),
                    );
                }
                Look::Wire(length, signal) if canvas.shows(*at, *length) => {
                    let (glyph, style) = wire(flow.get(signal).and_then(|reading| reading.as_bool()), LEVEL);
                    canvas.put(*at, &glyph.repeat(*length as usize), style);
                }
                Look::Value(width @ 1.., signal) if canvas.shows(*at, *width) => {
                    let shown = flow.get(signal).map(|reading| text::cut(&reading.brief(), *width as usize));
                    canvas.put(*at, &shown.unwrap_or_default(), theme::VALUE);
                }
                Look::Switched([off, on], signal) if canvas.shows(*at, columns(off)) => {
                    let reading = flow.get(signal);
                    let is_on = reading.as_ref().is_some_and(|reading| reading.as_bool() == Some(true));
                    canvas.put(
                        *at,
                        if is_on { on } else { off },
                        if is_on { theme::LIT } else { theme::PLAIN },
                    );
                    // A coil's name has the mark already.
                    let is_marked = reading.is_some_and(|reading| reading.is_forced) && !off.starts_with('(');
                    forced.extend(is_marked.then(|| *at + Spot::new(columns(off), 0)));
                }
                _ => {}
            }
        }
        forced.into_iter().for_each(|at| canvas.put(at, theme::FORCED_MARK, theme::FORCED));
    }
}
