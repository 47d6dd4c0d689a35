//! Lays out a timing diagram as shapes.
//!
//! Each signal gets one lane. From left to right, a lane has the signal's name, its range, its trace and its last value.

mod axis;
mod lane;
mod marks;
mod ruler;
#[cfg(test)]
mod tests;

use axis::{Axis, time_text};
use lane::Lane;
use marks::TimeMarks;
pub use ruler::Ruler;

use crate::Diagram;
use crate::shapes::{Colour, Figure, Paint, Path};
use crate::visible::one_line;

const LINE_HEIGHT: f32 = 10.0;
const GAP: f32 = 6.0;
const MOST_NAME_LINES: usize = 3;
/// The most lanes in one panel. This many of the tallest lanes still fit on a page.
const LANES_PER_PANEL: usize = 12;

/// The widths of the columns of text beside the traces.
struct Gutters {
    name: f32,
    range: f32,
    value: f32,
}

/// Lays out the diagram as one or more panels, each `width` points wide. A panel is a group of lanes with its own time
/// axis, so a page may end between two panels.
pub fn panels(diagram: &Diagram, width: f32, ruler: &mut dyn Ruler) -> Vec<Figure> {
    let (start, end) = (diagram.start.min(diagram.end), diagram.start.max(diagram.end));
    let lanes: Vec<_> = diagram.traces.iter().map(|trace| Lane::new(trace, start, end)).collect();
    let ranges = lanes.iter().filter_map(|lane| lane.range);
    let gutters = Gutters {
        name: widest(lanes.iter().map(|lane| lane.name), width * 0.24, ruler),
        range: widest(ranges.flat_map(|(low, high)| [&*low.text, &*high.text]), width * 0.13, ruler),
        value: widest(lanes.iter().map(Lane::last_text), width * 0.15, ruler),
    };
    let left = gutters.name + gutters.range + 2.0 * GAP;
    let axis = Axis { start, end, left, right: width - gutters.value - GAP };
    let marks = TimeMarks::new(&diagram.marks, &axis, ruler);
    let panel = |lanes: &[Lane]| {
        let mut figure = Figure { width, height: marks.height, ..Figure::default() };
        for lane in lanes {
            add_lane(&mut figure, lane, &axis, &gutters, ruler);
        }
        let bottom = figure.height;
        add_axis(&mut figure, &axis, marks.height, ruler);
        marks.draw(&mut figure, bottom, axis.right);
        figure
    };
    lanes.chunks(LANES_PER_PANEL).map(panel).collect()
}

/// The width of the widest of `texts`, but no more than `most`.
fn widest<'a>(texts: impl Iterator<Item = &'a str>, most: f32, ruler: &mut dyn Ruler) -> f32 {
    texts.map(|text| ruler.width(&one_line(text))).fold(0.0, f32::max).min(most)
}

/// Adds a lane at the bottom of `figure`.
fn add_lane(figure: &mut Figure, lane: &Lane, axis: &Axis, gutters: &Gutters, ruler: &mut dyn Ruler) {
    let name = ruler.fold(lane.name, gutters.name, MOST_NAME_LINES);
    let name_height = name.len() as f32 * LINE_HEIGHT;
    let height = lane.height().max(name_height) + 2.0 * GAP;
    let middle = figure.height + height / 2.0;
    for (index, line) in name.into_iter().enumerate() {
        figure.label(0.0, middle - name_height / 2.0 + (index as f32 + 0.5) * LINE_HEIGHT, line, Colour::INK);
    }
    let top = middle - lane.height() / 2.0;
    if let Some((low, high)) = lane.range {
        for (point, y) in [(high, top + 1.0), (low, top + lane.height() - 1.0)] {
            let text = ruler.shorten(&point.text, gutters.range);
            figure.label(axis.left - GAP / 2.0 - ruler.width(&text), y, text, Colour::MUTED);
        }
    }
    let above = figure.height;
    figure.paths.push(Path::line((0.0, above), (figure.width, above), Colour::RULE, Paint::Solid(0.3)));
    lane.draw(figure, axis, top, ruler);
    figure.label(axis.right + GAP, middle, ruler.shorten(lane.last_text(), gutters.value), Colour::BLUE);
    figure.height += height;
}

/// Adds the time axis at the bottom of `figure`. Its grid lines reach up to `top`.
fn add_axis(figure: &mut Figure, axis: &Axis, top: f32, ruler: &mut dyn Ruler) {
    let bottom = figure.height;
    let thin = Paint::Solid(0.5);
    let mut grid = Vec::new();
    let mut free_from = 0.0;
    for time in axis.ticks(ruler) {
        let (x, text) = (axis.x(time), time_text(time));
        grid.push(Path::line((x, top), (x, bottom + 3.0), Colour::RULE, thin));
        let width = ruler.width(&text);
        // A label that is pushed in from the edge may meet its neighbour.
        let left = (x - width / 2.0).min(figure.width - width).max(0.0);
        if left >= free_from {
            figure.label(left, bottom + 9.0, text, Colour::MUTED);
            free_from = left + width + GAP;
        }
    }
    figure.paths.splice(0..0, grid);
    figure.paths.push(Path::line((axis.left, bottom), (axis.right, bottom), Colour::MUTED, thin));
    figure.height += 15.0;
}
