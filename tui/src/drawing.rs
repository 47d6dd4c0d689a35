//! Shows the drawing of a diagram in the terminal.
//!
//! [`scanrig_report::drawing`] lays a diagram out and paints it. This module gives it live values, and turns the
//! meaning of each painted cell into a style of the theme.

use ratatui::buffer::Buffer;
use ratatui::layout::Position;
use ratatui::style::Style;
use scanrig_lang::Viewpoint;
use scanrig_report::drawing::{self, Emphasis, Grid, Meaning, Sample};
pub use scanrig_report::drawing::{Drawing, Item, Scene};

use crate::theme;
use crate::values::{Subject, Values};

/// The live values of the instance whose diagram is drawn.
pub struct LiveValues<'a> {
    pub from: Viewpoint,
    pub values: &'a mut dyn Values,
}

impl LiveValues<'_> {
    fn sample(&mut self, subject: Subject) -> Option<Sample> {
        let reading = self.values.get(subject)?;
        Some(Sample { value: reading.value, ty: reading.ty, is_forced: reading.is_forced })
    }
}

impl drawing::Values for LiveValues<'_> {
    fn variable(&mut self, name: &str) -> Option<Sample> {
        self.sample(Subject::Name(Some(self.from), name.into()))
    }

    fn expression(&mut self, text: &str) -> Option<Sample> {
        self.sample(Subject::Expression(self.from, text.into()))
    }

    fn wire(&mut self, position: usize) -> Option<Sample> {
        self.sample(Subject::Wire(self.from, position))
    }
}

fn style_of(meaning: Meaning) -> Style {
    match meaning {
        Meaning::Plain => theme::PLAIN,
        Meaning::Comment => theme::FAINT,
        Meaning::Powered => theme::ON,
        Meaning::Active => theme::LIT,
        Meaning::Value => theme::VALUE,
        Meaning::Forced => theme::FORCED,
        Meaning::Breakpoint | Meaning::Tangled => theme::BAD,
        Meaning::Next => theme::HERE,
    }
}

/// Copies `grid` into `buffer`, with the grid's top left cell at `corner`.
pub fn show(grid: &Grid, corner: Position, buffer: &mut Buffer) {
    for (row, y) in grid.rows().zip(corner.y..=u16::MAX) {
        for (cell, x) in row.iter().zip(corner.x..=u16::MAX) {
            let Some(target) = buffer.cell_mut((x, y)) else { break };
            target.reset();
            if !cell.symbol.is_empty() {
                target.set_symbol(&cell.symbol).set_style(style_of(cell.meaning));
            }
            target.set_style(match cell.emphasis {
                None => theme::PLAIN,
                Some(Emphasis::Next) => theme::MARKED,
                Some(Emphasis::Selected) => theme::MARKED.patch(theme::SELECTED),
            });
        }
    }
}
