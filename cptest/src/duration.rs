//! How long to wait: a time, or a number of cycles.

use std::fmt;
use std::str::FromStr;

use scanrig_lang::value::{format_duration, parse_duration};
use scanrig_vm::{Clock, SourceError};

/// `6 S`, `250 MS`, `2 MIN`, `1 H`, `T#1m30s`; or `10 C`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Duration {
    /// A time, in nanoseconds.
    Time(i64),
    /// Periods of the fastest task.
    Cycles(u64),
}

impl Duration {
    /// The time at which this duration ends if it starts now. A time past the end of the clock gives `i64::MAX`.
    pub fn end(self, clock: Clock) -> i64 {
        match self {
            Duration::Time(nanoseconds) => clock.now.saturating_add(nanoseconds),
            Duration::Cycles(cycles) => clock.after_cycles(cycles),
        }
    }

    /// Like [`Duration::end`], but an end after the last time that a controller's clock can show is an error.
    pub fn checked_end(self, clock: Clock) -> Result<i64, SourceError> {
        match self.end(clock) {
            i64::MAX => Err(SourceError::Failed(format!(
                "virtual time ends after 292 years, and {self} from {} would pass that end",
                format_duration(clock.now)
            ))),
            end => Ok(end),
        }
    }

    /// The latest time at which a scan may start and still be within this duration, which ends at `end`. A time
    /// includes its deadline, and a number of cycles does not.
    pub(crate) fn last_start(self, end: i64) -> i64 {
        if matches!(self, Duration::Time(_)) { end } else { end - 1 }
    }
}

impl FromStr for Duration {
    type Err = String;

    fn from_str(text: &str) -> Result<Duration, String> {
        let refusal = || {
            format!("`{text}` is not a duration such as 6 S, 250 MS, 2 MIN, 1 H, 10 C (cycles) or T#1m30s")
        };
        let words: Vec<&str> = text.split_whitespace().collect();
        let compact = match words[..] {
            [_] => words.concat().to_ascii_lowercase(),
            [_, unit] if unit.chars().all(char::is_alphabetic) => words.concat().to_ascii_lowercase(),
            _ => return Err(refusal()),
        };
        if let Some(cycles) = compact.strip_suffix('c') {
            return cycles.parse().map(Duration::Cycles).map_err(|_| refusal());
        }
        match parse_duration(compact.strip_prefix("t#").or(compact.strip_prefix("time#")).unwrap_or(&compact))
        {
            Ok(nanoseconds @ 0..) => Ok(Duration::Time(nanoseconds)),
            _ => Err(refusal()),
        }
    }
}

impl fmt::Display for Duration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Duration::Time(nanoseconds) => f.write_str(&format_duration(*nanoseconds)),
            Duration::Cycles(1) => f.write_str("1 cycle"),
            Duration::Cycles(cycles) => write!(f, "{cycles} cycles"),
        }
    }
}
