//! Turns a [`Picture`], which is a grid of characters, into the lines and texts of an SVG. Lengths are in pixels.
//!
//! Box-drawing characters become real lines, because in a browser's font they would often not join up.

use std::fmt::Write;

use crate::{Highlight, Picture};

const CELL_WIDTH: u32 = 8;
const CELL_HEIGHT: u32 = 16;

/// The sides of its cell that a box-drawing character touches.
pub(crate) struct Arms {
    pub left: bool,
    pub right: bool,
    pub up: bool,
    pub down: bool,
    /// Whether the horizontal arms are double lines.
    is_double: bool,
}

impl Arms {
    /// The arms of `cell`, if it is a box-drawing character.
    pub fn of(cell: &str) -> Option<Arms> {
        // Both tables are indexed by the arms: 1 is left, 2 is right, 4 is up and 8 is down.
        const SINGLE: [&str; 16] =
            ["", "╴", "╶", "─━╌", "╵", "┘┛", "└┗", "┴┻", "╷", "┐┓", "┌┏", "┬┳", "│┃╎", "┤┫┨", "├┣┠", "┼╋╂"];
        const DOUBLE: [&str; 16] =
            ["", "", "", "═", "", "╛╝", "╘╚", "╧", "", "╕╗", "╒╔", "╤", "║", "╡╢", "╞╟", "╪"];
        let find = |table: [&str; 16]| {
            table.iter().position(|characters| !cell.is_empty() && characters.contains(cell))
        };
        let single = find(SINGLE);
        let bits = single.or_else(|| find(DOUBLE))?;
        let [left, right, up, down] = [1, 2, 4, 8].map(|bit| bits & bit != 0);
        Some(Arms { left, right, up, down, is_double: single.is_none() })
    }
}

/// A horizontal line that runs through one or more cells of a row.
struct HorizontalLine {
    from: u32,
    to: u32,
    is_double: bool,
}

/// Neighbouring cells of one row that are neither blank nor lines.
pub(crate) struct TextRun {
    pub x: u32,
    pub baseline: u32,
    pub width: u32,
    pub text: String,
}

/// The rectangle behind a highlighted label.
pub(crate) struct Frame {
    pub x: u32,
    pub y: u32,
    pub width: u32,
    pub height: u32,
}

impl Picture {
    /// The width and the height. Four columns are added on the right, for the numbers of gaps.
    pub(crate) fn size(&self) -> (u32, u32) {
        let columns = self.rows.iter().map(Vec::len).max().unwrap_or(0) as u32;
        ((columns + 4) * CELL_WIDTH, self.rows.len() as u32 * CELL_HEIGHT)
    }

    /// All lines of the picture, as the data of one SVG path.
    pub(crate) fn path(&self) -> String {
        let mut path = String::new();
        let reach = |has_arm: bool, size: u32| u32::from(has_arm) * size / 2;
        for (y, row) in (0..).zip(&self.rows) {
            let middle = y * CELL_HEIGHT + CELL_HEIGHT / 2;
            let mut lines: Vec<HorizontalLine> = Vec::new();
            for (x, cell) in (0..).zip(row) {
                let Some(Arms { left, right, up, down, is_double }) = Arms::of(cell) else { continue };
                let centre = x * CELL_WIDTH + CELL_WIDTH / 2;
                if up || down {
                    let top = middle - reach(up, CELL_HEIGHT);
                    _ = write!(path, "M{centre} {top}V{}", middle + reach(down, CELL_HEIGHT));
                }
                let from = centre - reach(left, CELL_WIDTH);
                let to = centre + reach(right, CELL_WIDTH);
                // Neighbouring cells make one line, which keeps the file small.
                match lines.last_mut() {
                    Some(last) if last.to == from && last.is_double == is_double => last.to = to,
                    _ if from < to => lines.push(HorizontalLine { from, to, is_double }),
                    _ => {}
                }
            }
            for HorizontalLine { from, to, is_double } in lines {
                let heights = if is_double { vec![middle - 2, middle + 2] } else { vec![middle] };
                for height in heights {
                    _ = write!(path, "M{from} {height}H{to}");
                }
            }
        }
        path
    }

    /// All texts of the picture.
    pub(crate) fn labels(&self) -> Vec<TextRun> {
        let is_text = |cell: &String| cell != " " && Arms::of(cell).is_none();
        let mut labels = Vec::new();
        for (y, row) in (0..).zip(&self.rows) {
            let baseline = y * CELL_HEIGHT + CELL_HEIGHT * 3 / 4;
            let mut x = 0;
            for run in row.chunk_by(|a, b| is_text(a) == is_text(b)) {
                let width = run.len() as u32 * CELL_WIDTH;
                if is_text(&run[0]) {
                    labels.push(TextRun { x, baseline, width, text: run.concat() });
                }
                x += width;
            }
        }
        labels
    }
}

impl Highlight {
    pub(crate) fn frame(&self) -> Frame {
        let (column, row) = self.at;
        Frame {
            x: (column * CELL_WIDTH).saturating_sub(2),
            y: row * CELL_HEIGHT,
            width: self.width * CELL_WIDTH + 4,
            height: CELL_HEIGHT,
        }
    }
}
