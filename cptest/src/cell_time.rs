//! Dates and times as spreadsheets write them.
//!
//! A spreadsheet has one kind of value for all of these, and only its format decides how it is written. So the type of the
//! column decides here what a cell means. A cell is accepted only if it can mean one thing, and loses nothing.

use scanrig_lang::value::{SECOND, format_duration};
use scanrig_lang::{Elementary, Type, Value};

/// Reads a date or a time of day as nanoseconds. A literal with a prefix, such as `D#`, gives `None`.
fn nanoseconds(text: &str, ty: Elementary) -> Option<i128> {
    match Value::parse(text, &ty.into()) {
        Ok(Value::Integer(nanoseconds)) if !text.contains('#') => Some(nanoseconds),
        _ => None,
    }
}

/// `1:30:00` as `T#1h30m`. It needs all three parts, because `1:30` could be hours or minutes.
pub(crate) fn clock_as_duration(text: &str) -> Option<String> {
    let (hours, rest) = text.split_once(':').filter(|(_, rest)| rest.contains(':'))?;
    let within_hour = i64::try_from(nanoseconds(&format!("0:{rest}"), Elementary::TimeOfDay)?).ok()?;
    let whole_hours = i64::from(hours.parse::<u32>().ok()?).checked_mul(3600 * SECOND)?;
    Some(format!("T#{}", format_duration(whole_hours.checked_add(within_hour)?)))
}

/// Rewrites `text` to fit `ty`: a date alone becomes the DT of its midnight, and a DT at midnight becomes a
/// DATE. Anything else gives `None`.
pub(crate) fn midnight_as(text: &str, ty: &Type) -> Option<String> {
    match ty.elementary()? {
        Elementary::DateAndTime => nanoseconds(text, Elementary::Date).map(|_| format!("{text}T00:00:00")),
        Elementary::Date => {
            let (date, _) = text.split_once(['T', ' '])?;
            (nanoseconds(text, Elementary::DateAndTime)? == nanoseconds(date, Elementary::Date)?)
                .then(|| date.into())
        }
        _ => None,
    }
}

/// A hint for a duration cell that holds a date in 1900 or 1904. A spreadsheet counts days from one of those
/// years, so a duration of a day or more looks like such a date, unless its format says otherwise.
pub(crate) fn hint_for_duration(text: &str) -> Option<String> {
    (text.starts_with("1900-") || text.starts_with("1904-"))
        .then(|| "for a duration of 24 hours or more, format the cell as [h]:mm:ss".into())
}
