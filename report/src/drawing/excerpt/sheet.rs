//! The painted characters of an excerpt, and the changes that are made to them: remarks, folding and cropping.

use std::ops::Range;

use crate::Picture;
use crate::picture::Arms;
use crate::rung::POINTER;

/// The character at both ends of a wire that goes on in the next band of a folded rung.
const CONTINUED: &str = "→";
const HORIZONTAL: [&str; 3] = ["━", "╌", "─"];
const VERTICAL: [&str; 3] = ["┃", "╎", "│"];

/// Rows of cells, as in a [`Picture`]. A row can be shorter than others.
pub struct Sheet(Vec<Vec<String>>);

/// Whether a row shows nothing but lines that pass through it from top to bottom.
fn is_bare(row: &[String]) -> bool {
    row.iter().all(|cell| cell == " " || VERTICAL.contains(&cell.as_str()))
}

impl Sheet {
    pub fn new(picture: Picture) -> Sheet {
        Sheet(picture.rows)
    }

    pub fn height(&self) -> usize {
        self.0.len()
    }

    pub fn lines(&self) -> Vec<String> {
        self.0.iter().map(|row| row.concat().trim_end().into()).collect()
    }

    fn cell(&self, column: usize, row: usize) -> &str {
        self.0.get(row).and_then(|row| row.get(column)).map_or(" ", String::as_str)
    }

    /// The columns up to the last that is not blank.
    fn width(&self) -> usize {
        self.0
            .iter()
            .filter_map(|row| row.iter().rposition(|cell| cell != " "))
            .max()
            .map_or(0, |last| last + 1)
    }

    /// The row of the lower edge of the box whose title is at `column` in the row `top`.
    pub fn bottom_of_box(&self, column: usize, top: usize) -> usize {
        (top + 1..self.height()).find(|&row| ["─", "└"].contains(&self.cell(column, row))).unwrap_or(top)
    }

    /// Points at `columns` of `row` from below, and writes `remark` beside the pointers if there is room for it.
    pub fn remark(&mut self, row: usize, columns: Range<usize>, remark: &str) {
        let below = row + 1;
        let has_pointers = self.0.get(below).is_some_and(|cells| cells.iter().any(|cell| cell == POINTER));
        if !has_pointers && !self.0.get(below).is_some_and(|cells| is_bare(cells)) {
            self.insert_row(below.min(self.height()));
        }
        let length = remark.chars().count();
        let is_free = |range: Range<usize>| range.into_iter().all(|column| self.cell(column, below) == " ");
        let start = if is_free(columns.end..columns.end + length + 2) {
            Some(columns.end + 1)
        } else {
            columns.start.checked_sub(length + 1).filter(|&at| is_free(at.saturating_sub(1)..columns.start))
        };
        let pointers = columns.map(|column| (column, POINTER.to_string()));
        let letters = start.into_iter().flat_map(|start| (start..).zip(remark.chars().map(String::from)));
        let Some(cells) = self.0.get_mut(below) else { return };
        for (column, symbol) in pointers.chain(letters) {
            cells.resize(cells.len().max(column + 1), " ".into());
            cells[column] = symbol;
        }
    }

    /// Adds a row before `row`, in which the vertical lines go on.
    fn insert_row(&mut self, row: usize) {
        let continued = |column: usize| {
            let ends = [self.cell(column, row.wrapping_sub(1)), self.cell(column, row)];
            let is_joined = Arms::of(ends[0]).is_some_and(|arms| arms.down)
                && Arms::of(ends[1]).is_some_and(|arms| arms.up);
            let straight = ends.into_iter().find(|end| VERTICAL.contains(end));
            straight.unwrap_or(if is_joined { "│" } else { " " }).to_string()
        };
        let cells = (0..self.width()).map(continued).collect();
        self.0.insert(row, cells);
    }

    /// Breaks the sheet into bands of at most `columns`, which stand one below the other.
    pub fn folded(self, columns: usize) -> Sheet {
        let (width, mut start) = (self.width(), 0);
        let mut rows = Vec::new();
        while start < width {
            // The signs at both ends of a band take one column each.
            let room = columns.max(8) - usize::from(start > 0);
            let end =
                if width - start <= room { width } else { self.fold_before(start + room / 4..start + room) };
            let sign = |column: usize, row: usize| {
                let is_wire = HORIZONTAL.contains(&self.cell(column, row));
                if is_wire { CONTINUED } else { " " }.to_string()
            };
            let mut band: Vec<Vec<String>> = (0..self.height())
                .map(|row| {
                    let cells = (start..end).map(|column| self.cell(column, row).to_string());
                    let (first, last) =
                        ((start > 0).then(|| sign(start, row)), (end < width).then(|| sign(end, row)));
                    first.into_iter().chain(cells).chain(last).collect()
                })
                .skip_while(|row: &Vec<String>| is_bare(row))
                .collect();
            while band.pop_if(|row| is_bare(row)).is_some() {}
            rows.extend((start > 0).then(Vec::new));
            rows.append(&mut band);
            start = end;
        }
        Sheet(rows)
    }

    /// The last of `columns` before which a fold cuts only wires. If each would cut a box or a name, it is the last that
    /// cuts no wide character.
    fn fold_before(&self, columns: Range<usize>) -> usize {
        let cuts_only = |column: usize, allowed: &[&str]| {
            let is_allowed = |cell: &str| cell == " " || allowed.contains(&cell);
            (0..self.height())
                .all(|row| is_allowed(self.cell(column - 1, row)) && is_allowed(self.cell(column, row)))
        };
        let keeps_characters =
            |column: &usize| (0..self.height()).all(|row| !self.cell(*column, row).is_empty());
        // The edges of a box are light lines, like a wire whose value is no BOOL.
        let is_in_box = |column: usize| {
            (0..self.height()).any(|row| {
                let before = (0..column).rev().map(|column| self.cell(column, row));
                let mut marks = before.filter(|cell| *cell != "─");
                self.cell(column, row) == "─" && marks.next() == Some("┌")
            })
        };
        let mut candidates = columns.clone().rev();
        (candidates.clone().find(|&column| cuts_only(column, &HORIZONTAL) && !is_in_box(column)))
            .or_else(|| candidates.clone().find(|&column| cuts_only(column, &HORIZONTAL)))
            .or_else(|| candidates.find(keeps_characters))
            .unwrap_or(columns.end - 1)
    }

    /// Keeps at most `most` rows, which have the first remark. A line says how many rows are left out at each end.
    pub fn cropped(mut self, most: usize) -> Sheet {
        let height = self.height();
        if height <= most {
            return self;
        }
        let first_remark = self.0.iter().position(|row| row.iter().any(|cell| cell == POINTER)).unwrap_or(0);
        let start = first_remark.saturating_sub(most / 2).min(height - most);
        let notice = |count: usize| {
            let text = format!("… {count} more {}", if count == 1 { "row" } else { "rows" });
            (count > 0).then(|| text.chars().map(String::from).collect())
        };
        let kept = self.0.drain(start..start + most);
        Sheet(notice(start).into_iter().chain(kept).chain(notice(height - start - most)).collect())
    }
}
