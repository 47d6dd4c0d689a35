//! How long the scans of a task take, and how late they start.

use hdrhistogram::Histogram;

/// The significant digits of the histogram, which keeps each value to within 1%.
const DIGITS: u8 = 2;

/// The times of a task's scans, in nanoseconds. A scan's time leaves out the tasks that interrupted it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Timing {
    /// The time of the latest scan.
    pub last: i64,
    /// The time of the shortest scan.
    pub minimum: i64,
    /// The average time of a scan.
    pub mean: i64,
    /// 99% of the scans took no longer, to within 1%.
    pub p99: i64,
    /// The time of the longest scan.
    pub maximum: i64,
    /// The average time from a release to the start of its scan.
    pub mean_jitter: i64,
    /// The longest time from a release to the start of its scan.
    pub jitter: i64,
    /// Times in rising order, each with the number of scans that took about that long.
    pub histogram: Vec<(i64, u64)>,
}

/// Collects the [`Timing`] of one task.
#[derive(Clone, Debug, Default)]
pub(crate) struct Stopwatch {
    times: Option<Histogram<u64>>,
    last: i64,
    minimum: i64,
    maximum: i64,
    total: i128,
    total_delay: i128,
    longest_delay: i64,
}

impl Stopwatch {
    /// Adds a scan that took `time`, and started `delay` after its release.
    pub fn record(&mut self, time: i64, delay: i64) {
        if self.times.is_none() {
            self.times = Histogram::new(DIGITS).ok();
            self.minimum = time;
            self.maximum = time;
        }
        if let Some(times) = &mut self.times {
            // The histogram grows to fit any time, so this cannot fail.
            _ = times.record(time as u64);
        }
        self.last = time;
        self.minimum = self.minimum.min(time);
        self.maximum = self.maximum.max(time);
        self.total += i128::from(time);
        self.total_delay += i128::from(delay);
        self.longest_delay = self.longest_delay.max(delay);
    }

    /// The statistics of the recorded scans. The result is `None` before the first one.
    pub fn timing(&self) -> Option<Timing> {
        let times = self.times.as_ref().filter(|times| !times.is_empty())?;
        let Stopwatch { minimum, maximum, .. } = *self;
        let count = i128::from(times.len());
        let within = |time: u64| (time as i64).clamp(minimum, maximum);
        let histogram =
            times.iter_recorded().map(|bin| (within(bin.value_iterated_to()), bin.count_at_value()));
        Some(Timing {
            last: self.last,
            minimum,
            mean: (self.total / count) as i64,
            p99: within(times.value_at_quantile(0.99)),
            maximum,
            mean_jitter: (self.total_delay / count) as i64,
            jitter: self.longest_delay,
            histogram: histogram.collect(),
        })
    }

    /// About how many bytes the histogram takes.
    pub fn bytes(&self) -> usize {
        self.times.as_ref().map_or(0, |times| 8 * times.distinct_values())
    }
}
