//! A rectangle of character cells, on which a drawing is painted.
//!
//! A cell says what its character means, and not which colour it has. Each kind of output chooses its own colours.

use std::ops::Range;

use unicode_segmentation::UnicodeSegmentation;

use super::graph::{Spot, columns};

/// What a painted character stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Meaning {
    /// A name, a frame, or a wire that has no power.
    #[default]
    Plain,
    /// A comment of the diagram, or a note about the drawing.
    Comment,
    /// A wire that carries TRUE.
    Powered,
    /// A closed contact, a coil that is on, an active step, or a transition whose condition is TRUE.
    Active,
    /// The value of a pin or a variable.
    Value,
    /// The mark beside a forced variable.
    Forced,
    /// The mark of a breakpoint.
    Breakpoint,
    /// The mark of the element that runs next.
    Next,
    /// A wire for which no free route was found, so that it runs over other things.
    Tangled,
}

/// Why the label of an element stands out. This is added to the label's [`Meaning`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Emphasis {
    /// The element runs next.
    Next,
    /// The user has selected the element.
    Selected,
}

/// One column of one row.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cell {
    /// One character with its accents. It is empty if nothing is painted here, or a wide character covers the cell.
    pub symbol: String,
    /// What the symbol stands for.
    pub meaning: Meaning,
    /// Why the cell stands out, if it does.
    pub emphasis: Option<Emphasis>,
}

/// The cells of one part of a drawing. Whatever is painted outside that part is dropped.
#[derive(Clone, Debug)]
pub struct Grid {
    /// The columns of the drawing that the grid holds.
    columns: Range<i32>,
    /// The rows of the drawing that the grid holds.
    rows: Range<i32>,
    /// The cells, row after row.
    cells: Vec<Cell>,
}

/// The cells that a terminal gives to one character with its accents.
fn cells_of(symbol: &str) -> i32 {
    // Unicode gives no width to the two sound marks of halfwidth katakana, but terminals give each a cell.
    columns(symbol) + symbol.matches(['\u{FF9E}', '\u{FF9F}']).count() as i32
}

impl Grid {
    pub(super) fn new(columns: Range<i32>, rows: Range<i32>) -> Grid {
        Grid { cells: vec![Cell::default(); columns.len() * rows.len()], columns, rows }
    }

    /// The cells of each row, from top to bottom.
    pub fn rows(&self) -> impl Iterator<Item = &[Cell]> {
        self.cells.chunks(self.columns.len().max(1))
    }

    /// The text of each cell, by row. A blank cell gives a space, and a cell that a wide character covers gives `""`.
    pub fn symbols(&self) -> impl Iterator<Item = Vec<&str>> {
        self.rows().map(|row| {
            let symbol = |column: usize| match row[column].symbol.as_str() {
                _ if column > 0 && columns(&row[column - 1].symbol) > 1 => "",
                "" => " ",
                symbol => symbol,
            };
            (0..row.len()).map(symbol).collect()
        })
    }

    pub(super) fn visible_rows(&self) -> Range<i32> {
        self.rows.clone()
    }

    /// Whether any of the `width` cells from `at` to the right lies in the grid.
    pub(super) fn shows(&self, at: Spot, width: i32) -> bool {
        self.rows.contains(&at.y) && at.x < self.columns.end && at.x + width > self.columns.start
    }

    fn cell(&mut self, x: i32, y: i32) -> Option<&mut Cell> {
        if !self.shows(Spot::new(x, y), 1) {
            return None;
        }
        let row_start = (y - self.rows.start) as usize * self.columns.len();
        self.cells.get_mut(row_start + (x - self.columns.start) as usize)
    }

    /// Writes `text` from `at` to the right. A wide character is left out unless it lies wholly in the grid.
    pub(super) fn put(&mut self, at: Spot, text: &str, meaning: Meaning) {
        let mut x = at.x;
        for symbol in text.graphemes(true).filter(|symbol| !symbol.contains(char::is_control)) {
            let taken = x..x + cells_of(symbol);
            if taken.end > self.columns.end {
                break;
            }
            x = taken.end;
            if taken.start < self.columns.start {
                continue;
            }
            for column in taken.clone() {
                if let Some(cell) = self.cell(column, at.y) {
                    *cell = if column == taken.start {
                        Cell { symbol: symbol.into(), meaning, emphasis: None }
                    } else {
                        Cell::default()
                    };
                }
            }
        }
    }

    /// Makes the `width` cells from `at` to the right stand out.
    pub(super) fn emphasise(&mut self, at: Spot, width: i32, emphasis: Emphasis) {
        for x in at.x..at.x + width {
            if let Some(cell) = self.cell(x, at.y) {
                cell.emphasis = Some(emphasis);
            }
        }
    }
}
