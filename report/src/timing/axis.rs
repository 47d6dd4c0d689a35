//! The time axis: where a time lies, and which times get a tick.

use super::Ruler;

const SECOND: i128 = 1_000_000_000;
const MINUTE: i128 = 60 * SECOND;
const HOUR: i128 = 60 * MINUTE;
const DAY: i128 = 24 * HOUR;
const UNITS: [(i128, &str); 7] =
    [(DAY, "d"), (HOUR, "h"), (MINUTE, "m"), (SECOND, "s"), (1_000_000, "ms"), (1_000, "us"), (1, "ns")];

/// Room before the start and after the end, so that a change at that very time can be seen.
const OVERHANG: f32 = 10.0;
const TICK_LABEL_GAP: f32 = 14.0;
const MOST_TICKS: i128 = 10;

/// Maps the times from `start` to `end`, in nanoseconds, to the positions from `left` to `right`, in points.
pub struct Axis {
    pub start: i64,
    pub end: i64,
    pub left: f32,
    pub right: f32,
}

impl Axis {
    /// The position of a time. A time outside the axis lies at the nearer edge.
    pub fn x(&self, time: i64) -> f32 {
        if time < self.start {
            return self.left;
        }
        if time > self.end {
            return self.right;
        }
        let fraction = match self.end.abs_diff(self.start) {
            0 => 0.5,
            span => time.abs_diff(self.start) as f64 / span as f64,
        };
        self.left + OVERHANG + fraction as f32 * (self.right - self.left - 2.0 * OVERHANG)
    }

    /// The times that get a tick: the multiples of the shortest round step at which the labels do not overlap.
    pub fn ticks(&self, ruler: &mut dyn Ruler) -> Vec<i64> {
        let (start, end) = (i128::from(self.start), i128::from(self.end));
        let mut has_room = |pair: &[i64]| {
            let needed = (ruler.width(&time_text(pair[0])) + ruler.width(&time_text(pair[1]))) / 2.0;
            self.x(pair[1]) - self.x(pair[0]) >= needed + TICK_LABEL_GAP
        };
        round_steps()
            .filter(|step| (end - start) / step <= MOST_TICKS)
            .map(|step| {
                let multiples = (start + step - 1).div_euclid(step)..=end.div_euclid(step);
                multiples.filter_map(|multiple| i64::try_from(multiple * step).ok()).collect::<Vec<_>>()
            })
            .find(|ticks| !ticks.is_empty() && ticks.windows(2).all(&mut has_room))
            .unwrap_or_else(|| vec![self.start])
    }
}

/// Steps that a clock would show, from the shortest to the longest.
fn round_steps() -> impl Iterator<Item = i128> {
    let decimal = |unit: i128, powers: u32| {
        (0..powers).flat_map(move |power| [1, 2, 5].map(|digit| digit * 10_i128.pow(power) * unit))
    };
    let sixtieths = |unit: i128| [1, 2, 5, 10, 15, 30].map(|count| count * unit);
    decimal(1, 9)
        .chain(sixtieths(SECOND))
        .chain(sixtieths(MINUTE))
        .chain([1, 2, 3, 6, 12].map(|count| count * HOUR))
        .chain(decimal(DAY, 6))
}

/// A time as IEC 61131-3 writes it, such as `3s100ms`.
pub fn time_text(time: i64) -> String {
    if time == 0 {
        return "0s".into();
    }
    let mut text = String::from(if time < 0 { "-" } else { "" });
    let mut rest = i128::from(time).abs();
    for (length, unit) in UNITS {
        if rest >= length {
            text += &format!("{}{unit}", rest / length);
            rest %= length;
        }
    }
    text
}
