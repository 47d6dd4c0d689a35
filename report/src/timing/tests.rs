//! Tests of the layout of timing diagrams.

use super::axis::{Axis, time_text};
use super::{Ruler, panels};
use crate::html::Estimate;
use crate::samples::{MILLISECOND, awkward_diagrams, trace};
use crate::shapes::{Colour, Figure, Paint};
use crate::{Diagram, Level, Trace};

fn one_second_of(trace: Trace) -> Figure {
    let diagram = Diagram { start: 0, end: 1000 * MILLISECOND, marks: Vec::new(), traces: vec![trace] };
    panels(&diagram, 500.0, &mut Estimate).remove(0)
}

fn curve(figure: &Figure) -> &[(f32, f32)] {
    let mut paths = figure.paths.iter();
    &paths.find(|path| (path.colour, path.paint) == (Colour::BLUE, Paint::Solid(1.0))).unwrap().corners
}

fn labels(figure: &Figure) -> Vec<&str> {
    figure.labels.iter().map(|label| label.text.as_str()).collect()
}

#[test]
fn ticks_fall_on_round_times() {
    let ticks = |start: i64, end: i64| {
        let axis = Axis { start: start * MILLISECOND, end: end * MILLISECOND, left: 0.0, right: 400.0 };
        axis.ticks(&mut Estimate).into_iter().map(time_text).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(ticks(130, 1010), "200ms 300ms 400ms 500ms 600ms 700ms 800ms 900ms 1s");
    assert_eq!(ticks(-20_000, 100_000), "-15s 0s 15s 30s 45s 1m 1m15s 1m30s");
    assert_eq!(ticks(3100, 3100), "3s100ms");
}

#[test]
fn a_bit_holds_from_before_the_start_and_a_change_at_the_end_is_seen() {
    let changes = [(-900, false), (-500, true), (1000, false), (1001, true)];
    let figure = one_second_of(trace("Run", changes.map(|(at, bit)| (at, Level::Bit(bit)))));
    let &[first, top_of_edge, foot_of_edge, last] = curve(&figure) else { panic!("not one edge") };
    assert!(first.1 == top_of_edge.1 && top_of_edge.0 == foot_of_edge.0);
    assert!(foot_of_edge.1 > top_of_edge.1 && last.0 > foot_of_edge.0 + 5.0);
    assert!(labels(&figure).contains(&"FALSE"));
}

#[test]
fn a_number_is_scaled_to_its_range_and_nan_is_written_out() {
    let numbers = [(0, 10.0), (200, 30.0), (400, 20.0), (600, f64::NAN)];
    let figure = one_second_of(trace("Level", numbers.map(|(at, number)| (at, Level::Number(number)))));
    let heights: Vec<_> = curve(&figure).iter().step_by(2).map(|corner| corner.1).collect();
    assert!(heights[1] < heights[0] && heights[2] == (heights[0] + heights[1]) / 2.0);
    assert_eq!(labels(&figure)[..4], ["Level", "30.0", "10.0", "NaN"]);
}

#[test]
fn a_shortened_number_keeps_its_exponent() {
    let room = Estimate.width("eleven wide") + 0.1;
    assert_eq!(Estimate.shorten("1.7976931348623157e308", room), "1.797…7e308");
}

#[test]
fn awkward_diagrams_stay_inside_their_panels() {
    for panel in awkward_diagrams().iter().flat_map(|diagram| panels(diagram, 500.0, &mut Estimate)) {
        let corners = panel.paths.iter().flat_map(|path| path.corners.iter().copied());
        let label_ends = panel.labels.iter().map(|label| (label.x + Estimate.width(&label.text), label.y));
        for (x, y) in corners.chain(label_ends) {
            assert!((0.0..500.1).contains(&x) && (0.0..=panel.height).contains(&y), "{x}, {y}");
        }
        assert!(labels(&panel).iter().any(|label| label.contains("mark 11 at 990ms")));
    }
}
