//! Ties a controller's time to the wall clock, and keeps what the wall clock decided so that it can be replayed.

use std::fmt;
use std::str::FromStr;
use std::time::{Duration, Instant};

/// The operating system can wake a thread late. Up to this much is made up for; beyond it, releases are missed.
const MOST_LATENESS: Duration = Duration::from_millis(100);

/// How many times faster than the wall clock a controller's time passes.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Speed(f64);

impl Speed {
    /// The speed of the wall clock.
    pub const REAL: Speed = Speed(1.0);

    /// The speed with this factor, if that lies between 0.001 and 10,000.
    pub fn new(factor: f64) -> Option<Speed> {
        (0.001..=10_000.0).contains(&factor).then_some(Speed(factor))
    }

    /// How many seconds of the controller's time pass in one second.
    pub fn factor(self) -> f64 {
        self.0
    }
}

impl FromStr for Speed {
    type Err = String;

    fn from_str(text: &str) -> Result<Speed, String> {
        let factor = text.trim().trim_matches(['x', 'X', '×']).parse().ok();
        factor
            .and_then(Speed::new)
            .ok_or(format!("`{text}` is not a speed from 0.001 to 10000, such as 0.5 or 10"))
    }
}

impl fmt::Display for Speed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x", self.0)
    }
}

/// Converts between the controller's time and the wall clock. Every deadline is counted from one start, so that none
/// drifts.
#[derive(Clone, Debug)]
pub(crate) struct Pace {
    /// The moment on the wall clock at which the controller's time was `start_time`.
    start: Instant,
    start_time: i64,
    speed: Speed,
    /// Releases before this time are missed. It is 0 unless the controller is catching up after a delay.
    missed_until: i64,
}

impl Pace {
    /// A pace at which the controller's time is `time` at this moment. Controller times are nanoseconds.
    pub fn new(time: i64, speed: Speed) -> Pace {
        Pace { start: Instant::now(), start_time: time, speed, missed_until: 0 }
    }

    /// The moment on the wall clock at which the controller reaches `time`.
    pub fn deadline(&self, time: i64) -> Instant {
        /// A limit in seconds, so that the sum below cannot overflow.
        const FARTHEST: f64 = 1e9;
        let seconds = time.saturating_sub(self.start_time).max(0) as f64 / 1e9 / self.speed.0;
        self.start + Duration::from_secs_f64(seconds.min(FARTHEST))
    }

    /// The controller's time now.
    pub fn now(&self) -> i64 {
        self.start_time.saturating_add((self.start.elapsed().as_nanos() as f64 * self.speed.0) as i64)
    }

    /// Whether the releases at `time` are missed, because the wall clock is too far ahead. All releases up to the
    /// present are then missed. The first instant after those runs however late it is, so that a slow computer still
    /// runs scans.
    pub fn misses(&mut self, time: i64) -> bool {
        if time >= self.missed_until {
            let had_missed = std::mem::take(&mut self.missed_until) != 0;
            if !had_missed && self.deadline(time).elapsed() > MOST_LATENESS {
                self.missed_until = self.now();
            }
        }
        time < self.missed_until
    }

    /// How much of the controller's time falls due while `nanoseconds` pass on the wall clock.
    pub fn passes_in(&self, nanoseconds: i64) -> i64 {
        (nanoseconds as f64 * self.speed.0) as i64
    }

    /// How much of the controller's time passes for work that took `nanoseconds` on the wall clock. At a speed below 1,
    /// the work takes less of the controller's time. At a speed above 1, it does not take more, because each small
    /// delay of the computer would then cause an overrun.
    pub fn charge(&self, nanoseconds: i64) -> i64 {
        (nanoseconds as f64 * self.speed.0.min(1.0)) as i64
    }
}

/// How one turn of a task went on the wall clock. Times are nanoseconds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Measured {
    /// The points that the scan had reached when it was interrupted, if it was.
    pub interrupted_at: Option<u64>,
    /// The length of the turn on the wall clock.
    pub spent: i64,
    /// The length of the turn on the controller's clock.
    pub charged: i64,
    /// How long after its deadline the turn began.
    pub late: i64,
}

/// Something that the wall clock decided in an instant. A debugger records these, so that a replay goes the same way.
#[derive(Clone, Copy, Debug)]
pub(crate) enum TimingEvent {
    /// The process got to the instant too late, so no task was released.
    Missed,
    /// The task at this position had a turn.
    Turn(usize, Measured),
}
