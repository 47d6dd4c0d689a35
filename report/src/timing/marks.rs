//! The labelled vertical lines of a diagram.

use super::axis::{Axis, time_text};
use super::{LINE_HEIGHT, Ruler};
use crate::shapes::{Colour, Figure, Paint, Path};

const MOST_ROWS: usize = 6;
const GAP: f32 = 3.0;

struct Caption {
    row: usize,
    left: f32,
    right: f32,
    text: String,
    colour: Colour,
}

/// The vertical line of one mark.
struct MarkLine {
    x: f32,
    /// The height at which the line starts, beside its caption.
    top: f32,
    is_failure: bool,
}

/// The marks of a diagram, laid out.
pub struct TimeMarks {
    lines: Vec<MarkLine>,
    captions: Vec<Caption>,
    /// The room that the captions take above the traces.
    pub height: f32,
}

impl TimeMarks {
    /// Puts each caption in the highest row where it overlaps no other.
    pub fn new(marks: &[(i64, String)], axis: &Axis, ruler: &mut dyn Ruler) -> Self {
        let mut lines = Vec::new();
        let mut captions: Vec<Caption> = Vec::new();
        let mut left_out = 0;
        // The failure is the last mark. It is placed first, so that there is always room for its caption.
        for (index, (time, label)) in marks.iter().rev().enumerate() {
            let x = axis.x(*time);
            let is_failure = index == 0;
            let label = ruler.shorten(label, (axis.right - axis.left) / 2.0);
            let text = format!("{label} at {}", time_text(*time));
            let text = match time {
                _ if *time < axis.start => format!("← {text}"),
                _ if *time > axis.end => format!("{text} →"),
                _ => text,
            };
            let width = ruler.width(&text);
            let left = if x + GAP + width <= axis.right { x + GAP } else { (x - GAP - width).max(GAP) };
            let right = left + width;
            let is_clear = |other: &Caption| other.right + 3.0 * GAP < left || right + 3.0 * GAP < other.left;
            let row =
                (0..MOST_ROWS).find(|row| captions.iter().filter(|other| other.row == *row).all(is_clear));
            if (axis.start..=axis.end).contains(time) {
                lines.push(MarkLine {
                    x,
                    top: row.unwrap_or(MOST_ROWS + 1) as f32 * LINE_HEIGHT,
                    is_failure,
                });
            }
            match row {
                Some(row) => captions.push(Caption { row, left, right, text, colour: colour(is_failure) }),
                None => left_out += 1,
            }
        }
        if left_out > 0 {
            let text = format!("marks without room for a label: {left_out}");
            let (left, right) = (axis.left, axis.left + ruler.width(&text));
            captions.push(Caption { row: MOST_ROWS, left, right, text, colour: Colour::MUTED });
        }
        let rows = captions.iter().map(|caption| caption.row + 1).max().unwrap_or(0);
        Self { lines, captions, height: rows as f32 * LINE_HEIGHT + GAP }
    }

    /// Draws the marks down to `bottom`. What lies between the failure and `right` came after it, and is shaded.
    pub fn draw(&self, figure: &mut Figure, bottom: f32, right: f32) {
        if let Some(failure) = self.lines.iter().find(|line| line.is_failure && line.x < right) {
            figure.paths.insert(0, Path::rectangle((failure.x, self.height), (right, bottom), Colour::SHADE));
        }
        for &MarkLine { x, top, is_failure } in self.lines.iter().rev() {
            let paint = if is_failure { Paint::Solid(1.0) } else { Paint::Dashed };
            figure.paths.push(Path::line((x, top), (x, bottom), colour(is_failure), paint));
        }
        for Caption { row, left, right, text, colour } in &self.captions {
            // Lines from higher rows pass behind the caption.
            let top = *row as f32 * LINE_HEIGHT;
            figure.paths.push(Path::rectangle((*left, top), (*right, top + LINE_HEIGHT), Colour::PAPER));
            figure.label(*left, top + LINE_HEIGHT / 2.0, text.clone(), *colour);
        }
    }
}

fn colour(is_failure: bool) -> Colour {
    if is_failure { Colour::RED } else { Colour::AMBER }
}
