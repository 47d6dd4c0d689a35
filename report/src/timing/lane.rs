//! Draws one trace of a timing diagram: as a square wave, a step curve or a bus.
//!
//! A *bus* is a row of boxes, each with the text of one value, as a logic analyser shows it.

use super::Ruler;
use super::axis::Axis;
use crate::shapes::{Colour, Figure, Paint, Path};
use crate::{Level, Point, Trace};

const WAVE_HEIGHT: f32 = 11.0;
const CURVE_HEIGHT: f32 = 32.0;
/// The length of the pointed end of a value on a bus.
const BEVEL: f32 = 2.0;

/// A stretch of the axis over which a value holds.
struct Stretch<'a> {
    left: f32,
    right: f32,
    point: &'a Point,
}

/// The part of one trace that lies within the diagram.
pub struct Lane<'a> {
    pub name: &'a str,
    /// The changes that are shown, in the order of time.
    points: Vec<&'a Point>,
    /// The lowest and the highest point of a step curve.
    pub range: Option<(&'a Point, &'a Point)>,
}

impl<'a> Lane<'a> {
    pub fn new(trace: &'a Trace, start: i64, end: i64) -> Self {
        let mut points: Vec<_> = trace.points.iter().filter(|point| point.time <= end).collect();
        points.sort_by_key(|point| point.time);
        // The last change before the start is kept, because it gives the first value.
        let earlier = points.partition_point(|point| point.time < start);
        points.drain(..earlier.saturating_sub(1));
        points.dedup_by(|next, held| next.level == held.level && next.text == held.text);

        let numbers = points.iter().filter_map(|point| Some((finite_number(point)?, *point)));
        let lowest = numbers.clone().min_by(|a, b| a.0.total_cmp(&b.0));
        let highest = numbers.max_by(|a, b| a.0.total_cmp(&b.0));
        let range = lowest.zip(highest).filter(|(low, high)| low.0 < high.0);
        Self { name: &trace.name, points, range: range.map(|(low, high)| (low.1, high.1)) }
    }

    pub fn height(&self) -> f32 {
        if self.range.is_some() { CURVE_HEIGHT } else { WAVE_HEIGHT }
    }

    /// The value at the end of the diagram.
    pub fn last_text(&self) -> &'a str {
        self.points.last().map_or("", |point| &point.text)
    }

    pub fn draw(&self, figure: &mut Figure, axis: &Axis, top: f32, ruler: &mut dyn Ruler) {
        let ends = self.points.iter().skip(1).map(|next| axis.x(next.time)).chain([axis.right]);
        let stretches = self.points.iter().zip(ends);
        let stretches: Vec<_> =
            stretches.map(|(point, right)| Stretch { left: axis.x(point.time), right, point }).collect();
        let on_curve = |stretch: &Stretch| self.fraction(stretch.point).is_some();
        for run in stretches.chunk_by(|a, b| on_curve(a) == on_curve(b)) {
            if run.iter().all(on_curve) {
                self.draw_curve(figure, run, top + self.height());
            } else {
                draw_bus(figure, run, top + self.height() / 2.0, ruler);
            }
        }
    }

    /// How high in the lane a value lies, from 0 to 1. `None` means that the value is written on a bus, like a
    /// label. That is also done for a number that never changes, because it has no scale to lie on.
    fn fraction(&self, point: &Point) -> Option<f32> {
        if let Level::Bit(high) = point.level {
            return Some(f32::from(high));
        }
        let (low, high) = self.range?;
        // Halved, because the difference of two finite numbers can be infinite.
        let half = |point| finite_number(point).map(|number| number / 2.0);
        let fraction = (half(point)? - half(low)?) / (half(high)? - half(low)?);
        fraction.is_finite().then_some(fraction as f32)
    }

    fn draw_curve(&self, figure: &mut Figure, stretches: &[Stretch], bottom: f32) {
        let (Some(first), Some(last)) = (stretches.first(), stretches.last()) else { return };
        let mut corners = Vec::new();
        for stretch in stretches {
            let y = bottom - self.fraction(stretch.point).unwrap_or(0.0) * self.height();
            corners.extend([(stretch.left, y), (stretch.right, y)]);
        }
        if self.range.is_none() {
            let area = [corners.as_slice(), &[(last.right, bottom), (first.left, bottom)]].concat();
            figure.paths.push(Path { corners: area, colour: Colour::PALE_BLUE, paint: Paint::Fill });
        }
        figure.paths.push(Path { corners, colour: Colour::BLUE, paint: Paint::Solid(1.0) });
    }
}

fn finite_number(point: &Point) -> Option<f64> {
    match point.level {
        Level::Number(number) if number.is_finite() => Some(number),
        _ => None,
    }
}

/// Draws each value as a box with pointed ends and its text inside.
fn draw_bus(figure: &mut Figure, stretches: &[Stretch], middle: f32, ruler: &mut dyn Ruler) {
    let (top, bottom) = (middle - WAVE_HEIGHT / 2.0, middle + WAVE_HEIGHT / 2.0);
    let is_narrow = |stretch: &Stretch| stretch.right - stretch.left < 2.0 * BEVEL;
    for run in stretches.chunk_by(|a, b| is_narrow(a) && is_narrow(b)) {
        let (Some(first), Some(last)) = (run.first(), run.last()) else { continue };
        let (left, right) = (first.left, last.right);
        if is_narrow(first) {
            // Changes too close to tell apart make one solid block, as on a logic analyser.
            figure.paths.push(Path::rectangle((left, top), (right.max(left + 0.7), bottom), Colour::BLUE));
            continue;
        }
        let corners = vec![
            (left, middle),
            (left + BEVEL, top),
            (right - BEVEL, top),
            (right, middle),
            (right - BEVEL, bottom),
            (left + BEVEL, bottom),
            (left, middle),
        ];
        figure.paths.push(Path { corners: corners.clone(), colour: Colour::SHADE, paint: Paint::Fill });
        figure.paths.push(Path { corners, colour: Colour::BLUE, paint: Paint::Solid(0.7) });
        let text = ruler.shorten(&first.point.text, right - left - 2.0 * BEVEL);
        figure.label((left + right - ruler.width(&text)) / 2.0, middle, text, Colour::INK);
    }
}
