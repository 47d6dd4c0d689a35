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

/// A text, and the cells that it points at from below.
pub struct Remark<'a> {
    pub row: usize,
    pub columns: Range<usize>,
    pub text: &'a str,
}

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

    /// Draws pointers under the cells of each remark, and writes its text beside them.
    pub fn add_remarks(&mut self, mut remarks: Vec<Remark<'_>>) {
        remarks.sort_by_key(|remark| remark.row);
        let mut added = 0;
        for same_row in remarks.chunk_by_mut(|a, b| a.row == b.row) {
            let below = (same_row[0].row + added + 1).min(self.height());
            if !self.0.get(below).is_some_and(|cells| is_bare(cells)) {
                self.insert_row(below);
                added += 1;
            }
            for remark in same_row {
                remark.row = below;
                self.write(remark.columns.start, below, &POINTER.repeat(remark.columns.len()));
            }
        }
        // Making room moves all that lies to the right, so the texts are written from right to left.
        remarks.sort_by_key(|remark| std::cmp::Reverse(remark.columns.end));
        for Remark { row, columns, text } in remarks.into_iter().filter(|remark| !remark.text.is_empty()) {
            if self.make_room(columns.end..columns.end + text.chars().count() + 2, row) {
                self.write(columns.end + 1, row, text);
            }
        }
    }

    fn write(&mut self, start: usize, row: usize, text: &str) {
        let cells = &mut self.0[row];
        for (column, symbol) in (start..).zip(text.chars()) {
            cells.resize(cells.len().max(column + 1), " ".into());
            cells[column] = symbol.into();
        }
    }

    /// Makes `columns` of `row` blank by stretching the drawing, and tells whether they are blank now.
    fn make_room(&mut self, columns: Range<usize>, row: usize) -> bool {
        let Some(obstacle) = columns.clone().find(|&column| self.cell(column, row) != " ") else {
            return true;
        };
        // The new columns go before a column, and repeat the cells to its left. Only wires and gaps can be longer.
        let can_repeat = |column: usize, row: usize| match [-2, -1, 0]
            .map(|step| self.cell(column.wrapping_add_signed(step), row))
        {
            [before, " ", after] => {
                [before, after].iter().any(|cell| *cell == " " || VERTICAL.contains(cell))
            }
            [_, cell, _] => HORIZONTAL.contains(&cell),
        };
        let is_stretchable = |&column: &usize| (0..self.height()).all(|row| can_repeat(column, row));
        let Some(column) = (columns.start + 1..=obstacle).rev().find(is_stretchable) else { return false };
        for cells in self.0.iter_mut().filter(|cells| cells.len() >= column) {
            let repeated = std::iter::repeat_n(cells[column - 1].clone(), columns.end - obstacle);
            cells.splice(column..column, repeated);
        }
        true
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
            rows.extend((start > 0).then(|| vec!["…".into()]));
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
