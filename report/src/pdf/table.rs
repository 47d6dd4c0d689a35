//! Lays out a table: the widths of its columns, and its header on every page.

use std::ops::Range;

use super::flow::{Decoration, Flow, INSET, Strip, WIDTH};
use super::fonts::Family;
use super::typesetter::Style;
use crate::shapes::Colour;
use crate::{Row, Table, Tone};

const CELL: Style = Style::new(Family::Sans, 7.5);
const HEADER: Style = Style::new(Family::Bold, 7.5);
const ROW: Decoration = Decoration { fill: None, bar: None, is_ruled: true, padding: 2.0, link: None };
const SIGN_WIDTH: f32 = 16.0;
/// More columns would be too narrow to read, so they go into a further table underneath.
const MOST_COLUMNS: usize = 10;

impl Tone {
    /// The colours of the tone's text and of the ground behind it.
    pub(super) fn colours(self) -> (Colour, Colour) {
        match self {
            Self::Plain => (Colour::MUTED, Colour::SHADE),
            Self::Good => (Colour::GREEN, Colour::PALE_GREEN),
            Self::Bad => (Colour::RED, Colour::PALE_RED),
            Self::Caution => (Colour::AMBER, Colour::PALE_AMBER),
        }
    }
}

/// Places a table under its heading.
pub fn add(flow: &mut Flow, heading: &str, table: &Table) {
    let count = table.column_count().max(1);
    for first in (0..count).step_by(MOST_COLUMNS) {
        let columns = Columns::new(flow, table, first..count.min(first + MOST_COLUMNS));
        let more = if first == 0 { "" } else { ", further columns" };
        let heading = format!("{heading}{more}");
        let heading = flow
            .strip(&[(&heading, Style::STRONG, WIDTH)], Decoration { padding: 2.0, ..Decoration::default() });
        let header = (!table.columns.is_empty()).then(|| columns.header(flow, table));
        let first_row = table.rows.first().map(|row| columns.row(flow, row));
        let opening = [Some(&heading), header.as_ref(), first_row.as_ref()].into_iter().flatten();
        flow.space(6.0);
        flow.reserve(opening.map(Strip::least_height).sum());
        flow.place(&heading, None);
        if let Some(header) = &header {
            flow.place(header, None);
        }
        for row in &table.rows {
            let strip = columns.row(flow, row);
            flow.place(&strip, header.as_ref());
        }
    }
    flow.paragraph(&table.note, Style::NOTE, Decoration { padding: 3.0, ..Decoration::default() });
}

/// Up to [`MOST_COLUMNS`] neighbouring columns of a table, with their widths.
struct Columns {
    sign_width: f32,
    /// Each column's index in the table, and its width.
    widths: Vec<(usize, f32)>,
}

impl Columns {
    fn new(flow: &mut Flow, table: &Table, indices: Range<usize>) -> Self {
        let sign_width = if table.has_tones() { SIGN_WIDTH } else { 0.0 };
        let wanted = indices.clone().map(|column| {
            let heading = flow.typesetter.natural_width(table.heading(column), HEADER);
            let cells = table.rows.iter().map(|row| flow.typesetter.natural_width(row.cell(column), CELL));
            cells.fold(heading, f32::max) + 2.0 * INSET
        });
        let widths = share(wanted.collect(), WIDTH - sign_width);
        Self { sign_width, widths: indices.zip(widths).collect() }
    }

    fn header(&self, flow: &mut Flow, table: &Table) -> Strip {
        let mut cells = vec![("", HEADER, self.sign_width)];
        cells.extend(self.widths.iter().map(|&(column, width)| (table.heading(column), HEADER, width)));
        flow.strip(&cells, Decoration { fill: Some(Colour::SHADE), ..ROW })
    }

    fn row(&self, flow: &mut Flow, row: &Row) -> Strip {
        let (ink, ground) = row.tone.colours();
        let mut cells = vec![(row.tone.sign(), HEADER.coloured(ink), self.sign_width)];
        cells.extend(self.widths.iter().map(|&(column, width)| (row.cell(column), CELL, width)));
        let fill = matches!(row.tone, Tone::Bad | Tone::Caution).then_some(ground);
        flow.strip(&cells, Decoration { fill, ..ROW })
    }
}

/// Divides `room` among columns that want these `widths`. Narrow columns get what they want, and wide ones share the rest
/// equally. Any room that is left over is spread over all columns.
fn share(mut widths: Vec<f32>, mut room: f32) -> Vec<f32> {
    let count = widths.len();
    let mut narrowest_first: Vec<_> = widths.iter_mut().collect();
    narrowest_first.sort_by(|a, b| a.total_cmp(b));
    for (served, width) in narrowest_first.into_iter().enumerate() {
        *width = width.min(room / (count - served) as f32);
        room -= *width;
    }
    widths.into_iter().map(|width| width + room / count as f32).collect()
}
