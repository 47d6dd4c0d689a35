//! Draws one rung or network as a few lines of text, with remarks under some of its elements. A failed test shows
//! such an excerpt.
//!
//! `cutout` takes the elements that feed one coil out of their diagram, and leaves out more of them if the drawing
//! would be too large. `sheet` adds the remarks to the painted characters, and folds a rung that is too wide.

mod cutout;
mod sheet;

use scanrig_lang::diagram::{Diagram, Kind};
use scanrig_lang::limits;

use self::cutout::Cutout;
pub use self::cutout::{ElementValues, feeding};
use self::sheet::{Remark, Sheet};
use super::Drawing;

/// The most rows of an excerpt. Less important parts are left out until the drawing fits.
const MOST_ROWS: usize = 26;
/// A rung with more elements than this cannot fit, so it is not laid out whole.
const MOST_ELEMENTS: usize = 100;

/// The part of a diagram that feeds one element.
pub struct Excerpt<'a> {
    /// The whole diagram.
    pub diagram: &'a Diagram,
    /// The position of the last element, such as a coil.
    pub end: usize,
    /// The position of each element to mark, with a word or two to write under it.
    pub remarks: Vec<(usize, String)>,
    /// The most columns of a line.
    pub columns: usize,
}

impl Excerpt<'_> {
    /// The lines of the drawing.
    pub fn lines(&self, values: &mut dyn ElementValues) -> Vec<String> {
        limits::with_deep_stack(|| {
            let mut cutout = Cutout::new(self.diagram, self.end, &self.remarks, values);
            for shrink in [Cutout::drop_idle_pins, Cutout::drop_unmarked_branches] {
                if cutout.diagram.elements.len() <= MOST_ELEMENTS {
                    let sheet = self.paint(&cutout);
                    if sheet.height() <= MOST_ROWS {
                        return sheet.lines();
                    }
                }
                shrink(&mut cutout);
            }
            self.paint(&cutout).cropped(MOST_ROWS).lines()
        })
    }

    fn paint(&self, cutout: &Cutout) -> Sheet {
        let drawing = Drawing::with_wires(&cutout.diagram, &cutout.wires(), self.columns as u16);
        let mut sheet = Sheet::new(drawing.picture(&cutout.diagram, &mut cutout.values()));
        let mut remarks = Vec::new();
        for item in &drawing.items {
            let Some(remark) = &cutout.remarks[item.element] else { continue };
            let element = &cutout.diagram.elements[item.element];
            let (column, row, width) = (item.at.x as usize, item.at.y as usize, item.width as usize);
            let symbol = (item.at.x + (item.width - 3) / 2) as usize;
            let (row, columns) = match element.kind {
                Kind::Contact | Kind::Coil => (row + 1, symbol..symbol + 3),
                Kind::Block => {
                    let title = row + usize::from(element.instance.is_some());
                    (sheet.bottom_of_box(column, title), symbol..symbol + 3)
                }
                _ => (row, column..column + width),
            };
            remarks.push(Remark { row, columns, text: remark });
        }
        sheet.add_remarks(remarks);
        sheet.folded(self.columns)
    }
}
