//! Paints a part of a laid-out drawing onto a grid, with live values and the debugger's marks.

use std::ops::Range;

use scanrig_lang::diagram::Diagram;
use scanrig_lang::{Span, limits};

use super::graph::{Look, Piece, Signal, Spot, columns};
use super::grid::{Emphasis, Grid, Meaning};
use super::route::WireCell;
use super::signals::{Signals, any};
use super::values::{Values, brief};
use super::{Drawing, Item, Network, element_at};
use crate::columns::cut;

// The characters of each kind of wire, indexed by a cell's arms: 1 is left, 2 is right, 4 is up and 8 is down.
const LIGHT: [&str; 16] = [" ", "─", "─", "─", "│", "┘", "└", "┴", "│", "┐", "┌", "┬", "│", "┤", "├", "┼"];
const HEAVY: [&str; 16] = [" ", "━", "━", "━", "┃", "┛", "┗", "┻", "┃", "┓", "┏", "┳", "┃", "┫", "┣", "╋"];
const DASHED: [&str; 16] = [" ", "╌", "╌", "╌", "╎", "┘", "└", "┴", "╎", "┐", "┌", "┬", "╎", "┤", "├", "┼"];
const DOUBLE: [&str; 16] = [" ", "═", "═", "═", "│", "╛", "╘", "╧", "│", "╕", "╒", "╤", "│", "╡", "╞", "╪"];
/// The arms of a horizontal wire.
const HORIZONTAL: usize = 3;

/// The mark beside a forced value.
pub const FORCED_MARK: &str = "F";
/// The mark before the statement or element that runs next.
pub const HERE_MARK: &str = "▶";

/// The mark before a statement or element that has a breakpoint.
pub fn breakpoint_mark(is_enabled: bool) -> &'static str {
    if is_enabled { "●" } else { "○" }
}

/// The places that a debugger marks in code, whether the code is written or drawn.
#[derive(Default)]
pub struct Marks {
    /// The statement or element that runs next.
    pub here: Option<Span>,
    /// The place of each breakpoint, and whether that breakpoint is enabled.
    pub breakpoints: Vec<(Span, bool)>,
}

/// Which part of a drawing to paint, and what to mark in it.
pub struct Scene<'a> {
    /// The diagram from which the drawing was made.
    pub diagram: &'a Diagram,
    /// The debugger's marks.
    pub marks: &'a Marks,
    /// The position of the selected item in [`Drawing::items`].
    pub selected: Option<usize>,
    /// The columns of the drawing to paint.
    pub columns: Range<i32>,
    /// The rows of the drawing to paint.
    pub rows: Range<i32>,
}

/// The character of a wire, which is heavy for TRUE, dashed for FALSE, and light for any other or an unknown value.
fn wire(state: Option<bool>, arms: usize) -> (&'static str, Meaning) {
    match state {
        Some(true) => (HEAVY[arms], Meaning::Powered),
        Some(false) => (DASHED[arms], Meaning::Plain),
        None => (LIGHT[arms], Meaning::Plain),
    }
}

impl Drawing {
    /// Paints the part of the drawing that `scene` names. The grid takes memory for each cell of that part.
    pub fn paint(&self, scene: &Scene<'_>, values: &mut dyn Values) -> Grid {
        let mut grid = Grid::new(scene.columns.clone(), scene.rows.clone());
        let next = scene.marks.here.and_then(|origin| element_at(scene.diagram, origin));
        // The power at the end of a rung is found by recursion through all its contacts.
        limits::with_deep_stack(|| {
            let mut signals = Signals::new(&scene.diagram.elements, &self.wires, next, values);
            for network in self.networks_in(scene.rows.clone()) {
                network.paint(&mut grid, &mut signals);
            }
        });
        let item = |element: Option<usize>| self.item_of(element?).map(|item| &self.items[item]);
        let before = |item: &Item, distance: i32| item.at + Spot::new(-distance, 0);
        for &(origin, is_enabled) in &scene.marks.breakpoints {
            if let Some(item) = item(element_at(scene.diagram, origin)) {
                grid.put(before(item, 1), breakpoint_mark(is_enabled), Meaning::Breakpoint);
            }
        }
        if let Some(item) = item(next) {
            grid.put(before(item, 2), HERE_MARK, Meaning::Next);
            grid.emphasise(item.at, item.width, Emphasis::Next);
        }
        if let Some(item) = scene.selected.and_then(|item| self.items.get(item)) {
            grid.emphasise(item.at, item.width, Emphasis::Selected);
        }
        grid
    }
}

/// The members of `parts` that lie in `rows`. `parts` must be sorted by `row`.
fn within<'a, T>(parts: &'a [T], rows: &Range<i32>, row: impl Fn(&T) -> i32) -> &'a [T] {
    let rest = &parts[parts.partition_point(|part| row(part) < rows.start)..];
    &rest[..rest.partition_point(|part| row(part) < rows.end)]
}

impl Network {
    fn paint(&self, grid: &mut Grid, signals: &mut Signals<'_>) {
        let visible = grid.visible_rows();
        let rows = self.rows.start.max(visible.start)..self.rows.end.min(visible.end);
        for column in self.rails.into_iter().flatten() {
            for row in rows.clone() {
                grid.put(Spot::new(column, row), "┃", Meaning::Plain);
            }
        }
        for cell in within(&self.wires, &rows, |cell| cell.at.y) {
            paint_wire(cell, grid, signals);
        }
        let pieces = within(&self.pieces, &rows, |piece| piece.at.y);
        // The marks of forces come last, because a mark may lie on the next piece.
        let forced: Vec<Spot> = pieces.iter().filter_map(|piece| paint_piece(piece, grid, signals)).collect();
        for at in forced {
            grid.put(at, FORCED_MARK, Meaning::Forced);
        }
    }
}

fn paint_wire(cell: &WireCell, grid: &mut Grid, signals: &mut Signals<'_>) {
    if cell.is_tangled {
        grid.put(cell.at, "¿", Meaning::Tangled);
    } else if grid.shows(cell.at, 1) {
        let states: Vec<Option<bool>> = cell.signals.iter().map(|signal| signals.state(signal)).collect();
        let arms = usize::from(cell.arms);
        let (single, meaning) = wire(any(&states).filter(|_| !states.is_empty()), arms);
        let symbol = if cell.is_double { DOUBLE[arms] } else { single };
        grid.put(cell.at, if cell.is_crossing { ")" } else { symbol }, meaning);
    }
}

/// Paints one piece of a node. If the piece shows a forced variable, returns the place for the mark of the force.
fn paint_piece(piece: &Piece, grid: &mut Grid, signals: &mut Signals<'_>) -> Option<Spot> {
    let at = piece.at;
    let after = |text: &str| at + Spot::new(columns(text), 0);
    match &piece.look {
        Look::Text(text) => grid.put(at, text, Meaning::Plain),
        Look::Faint(text) => grid.put(at, text, Meaning::Comment),
        Look::Name(text, name) if grid.shows(at, columns(text) + 1) => {
            grid.put(at, text, Meaning::Plain);
            return signals.get(&Signal::Variable(name.clone()))?.is_forced.then(|| after(text));
        }
        Look::Wire(length, signal) if grid.shows(at, *length) => {
            let (symbol, meaning) = wire(signals.state(signal), HORIZONTAL);
            grid.put(at, &symbol.repeat(*length as usize), meaning);
        }
        Look::Value(width @ 1.., signal) if grid.shows(at, *width) => {
            let sample = signals.get(signal)?;
            grid.put(at, &cut(&brief(&sample.value, &sample.ty), *width as usize), Meaning::Value);
        }
        Look::Switched([off, on], signal) | Look::Coil([off, on], signal) if grid.shows(at, columns(off)) => {
            let sample = signals.get(signal);
            if sample.as_ref().is_some_and(|sample| sample.as_bool() == Some(true)) {
                grid.put(at, on, Meaning::Active);
            } else {
                grid.put(at, off, Meaning::Plain);
            }
            let takes_mark = matches!(piece.look, Look::Switched(..));
            return (sample?.is_forced && takes_mark).then(|| after(off));
        }
        _ => {}
    }
    None
}
