//! Converts durations, dates and times of day between text and nanoseconds.

use std::fmt::Write;

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime, Time};

use crate::elementary::Elementary;

/// Nanoseconds in a millisecond.
pub const MILLISECOND: i64 = 1_000_000;
/// Nanoseconds in a second.
pub const SECOND: i64 = 1000 * MILLISECOND;
/// Nanoseconds in a minute.
pub const MINUTE: i64 = 60 * SECOND;
/// Nanoseconds in an hour.
pub const HOUR: i64 = 60 * MINUTE;
/// Nanoseconds in a day.
pub const DAY: i64 = 24 * HOUR;

const UNITS: [(&str, i64); 7] =
    [("d", DAY), ("h", HOUR), ("m", MINUTE), ("s", SECOND), ("ms", MILLISECOND), ("us", 1000), ("ns", 1)];
const EPOCH: DateTime = DateTime::constant(1970, 1, 1, 0, 0, 0, 0);

/// The type that a literal's prefix, such as `T` in `T#5s`, stands for.
pub fn type_of_prefix(prefix: &str) -> Option<Elementary> {
    match prefix.strip_prefix(['L', 'l']).unwrap_or(prefix) {
        "T" | "t" => Some(Elementary::Time),
        "D" | "d" => Some(Elementary::Date),
        plain => Elementary::named(plain).filter(|ty| ty.is_temporal()),
    }
}

/// Reads what follows the `#` of a literal of type `ty`, as nanoseconds. The error is a hint at the right form.
pub fn parse(text: &str, ty: Elementary) -> Result<i64, String> {
    let limit = if ty == Elementary::Time {
        "a duration is at most 106751 days"
    } else {
        "dates run from the year 1678 to 2261"
    };
    i64::try_from(parse_unlimited(text, ty)?).map_err(|_| limit.into())
}

/// Like [`parse`], but a value beyond the range of `ty` gives the nearest value that `ty` holds.
pub fn parse_clamped(text: &str, ty: Elementary) -> Option<i64> {
    let nearest = parse_unlimited(text, ty).ok()?.clamp(i64::MIN.into(), i64::MAX.into()) as i64;
    Some(if ty == Elementary::Date { nearest / DAY * DAY } else { nearest })
}

/// Like [`parse`], without checking that the value fits 64 bits.
fn parse_unlimited(text: &str, ty: Elementary) -> Result<i128, String> {
    match ty {
        Elementary::Time => unlimited_duration(text),
        Elementary::TimeOfDay => parse_clock(text).map(i128::from),
        Elementary::Date => Ok(since_epoch(parse_date(text)?, 0)),
        _ => {
            // The date has two hyphens, so the third separator starts the time of day.
            let separator = text.match_indices(['-', 'T', ' ']).nth(2).map(|(at, _)| at);
            let at = separator.ok_or("a date and time looks like 2024-02-29-13:05:09")?;
            Ok(since_epoch(parse_date(&text[..at])?, parse_clock(&text[at + 1..])?))
        }
    }
}

/// Reads a duration such as `1m30s` or `1.5h`, without `T#`, as nanoseconds.
pub fn parse_duration(text: &str) -> Result<i64, String> {
    parse(text, Elementary::Time)
}

/// Like [`parse_duration`], for the dialects whose LTIME is unsigned, and so reaches 213503 days.
pub fn parse_unsigned_duration(text: &str) -> Option<u64> {
    unlimited_duration(text).ok()?.try_into().ok()
}

fn unlimited_duration(text: &str) -> Result<i128, String> {
    let lower = text.to_ascii_lowercase().replace('_', "");
    let (sign, mut rest) = split_sign(&lower);
    let mut total = 0;
    let mut last_unit = i64::MAX;
    loop {
        let (number, tail) = rest.split_at(rest.find(|c: char| c.is_alphabetic()).unwrap_or(rest.len()));
        let (name, tail) = tail.split_at(tail.find(|c: char| !c.is_alphabetic()).unwrap_or(tail.len()));
        let name = if name == "min" { "m" } else { name };
        let Some(&(_, unit)) = UNITS.iter().find(|(known, _)| *known == name) else {
            return Err("each number of a duration needs a unit: d, h, m, s, ms, us or ns".into());
        };
        if unit >= last_unit {
            return Err(
                "write the units of a duration from large to small, and use each unit only once".into()
            );
        }
        total += scaled(number, unit).ok_or("a duration looks like 1m30s or 1.5h")?;
        (rest, last_unit) = (tail, unit);
        if rest.is_empty() {
            return Ok(sign * total);
        }
    }
}

/// Takes any sign off `text`. It returns 1 or -1, and the rest.
pub fn split_sign(text: &str) -> (i128, &str) {
    match text.strip_prefix('-') {
        Some(rest) => (-1, rest),
        None => (1, text.strip_prefix('+').unwrap_or(text)),
    }
}

/// The decimal `number` times `unit`, rounded to the nearest nanosecond. No floating point is involved, so the result
/// is exact. A number beyond 64 bits counts as `u64::MAX`, which is too large for any time.
pub fn scaled(number: &str, unit: i64) -> Option<i128> {
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    if whole.is_empty() || !whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let fraction = &fraction[..fraction.len().min(18)];
    let scale = 10_i128.pow(fraction.len() as u32);
    let part = (fraction.parse::<i128>().unwrap_or(0) * i128::from(unit) + scale / 2) / scale;
    Some(i128::from(whole.parse::<u64>().unwrap_or(u64::MAX)) * i128::from(unit) + part)
}

fn parse_date(text: &str) -> Result<Date, String> {
    let parts: Vec<&str> = text.split('-').collect();
    let numbers = match parts[..] {
        [year, month, day] if year.len() == 4 => {
            year.parse().ok().zip(month.parse().ok()).zip(day.parse().ok())
        }
        _ => None,
    };
    let ((year, month), day) = numbers.ok_or("a date looks like 2024-02-29")?;
    Date::new(year, month, day).map_err(|_| format!("the calendar has no day {text}"))
}

/// Reads a time of day such as `13:05` or `13:05:09.5`, as nanoseconds since midnight.
fn parse_clock(text: &str) -> Result<i64, String> {
    let parts: Vec<&str> = text.split(':').collect();
    let (hours, minutes, seconds) = match parts[..] {
        [hours, minutes] => (hours, minutes, "0"),
        [hours, minutes, seconds] => (hours, minutes, seconds),
        _ => ("", "", ""),
    };
    match (hours.parse::<u8>(), minutes.parse::<u8>(), scaled(seconds, SECOND)) {
        (Ok(hours @ ..24), Ok(minutes @ ..60), Some(seconds)) if seconds < MINUTE.into() => {
            Ok(i64::from(hours) * HOUR + i64::from(minutes) * MINUTE + seconds as i64)
        }
        _ => Err("a time of day runs from 00:00:00 to 23:59:59.999".into()),
    }
}

/// The nanoseconds since 1970 at `clock` nanoseconds into the day `date`.
fn since_epoch(date: Date, clock: i64) -> i128 {
    date.to_datetime(Time::midnight()).duration_since(EPOCH).as_nanos() + i128::from(clock)
}

/// Writes a duration such as `1m30s`, without `T#`.
pub fn format_duration(nanoseconds: i64) -> String {
    let size = format_unsigned_duration(nanoseconds.unsigned_abs());
    if nanoseconds < 0 { format!("-{size}") } else { size }
}

/// Like [`format_duration`], for a duration that has no sign.
pub fn format_unsigned_duration(nanoseconds: u64) -> String {
    if nanoseconds == 0 {
        return "0ms".into();
    }
    let mut text = String::new();
    let mut rest = nanoseconds;
    for (name, unit) in UNITS.map(|(name, unit)| (name, unit as u64)) {
        if rest >= unit {
            let _ = write!(text, "{}{name}", rest / unit);
            rest %= unit;
        }
    }
    text
}

/// Writes a duration as a number of milliseconds, with a fraction only if there is one.
pub fn format_milliseconds(nanoseconds: i64) -> String {
    let sign = if nanoseconds < 0 { "-" } else { "" };
    let size = nanoseconds.unsigned_abs();
    match (size / MILLISECOND as u64, size % MILLISECOND as u64) {
        (whole, 0) => format!("{sign}{whole}"),
        (whole, fraction) => format!("{sign}{whole}.{}", format!("{fraction:06}").trim_end_matches('0')),
    }
}

/// Writes a date such as `2024-02-29`.
pub fn format_date(nanoseconds: i64) -> String {
    EPOCH.saturating_add(SignedDuration::from_nanos(nanoseconds)).date().to_string()
}

/// Writes a time of day such as `13:05:09`, with 3, 6 or 9 more digits if its fraction needs them.
pub fn format_clock(nanoseconds: i64) -> String {
    let clock = nanoseconds.rem_euclid(DAY);
    let mut fraction = format!(".{:09}", clock % SECOND);
    while fraction.ends_with("000") {
        fraction.truncate(fraction.len() - 3);
    }
    format!(
        "{:02}:{:02}:{:02}{}",
        clock / HOUR,
        clock / MINUTE % 60,
        clock / SECOND % 60,
        fraction.trim_end_matches('.')
    )
}
