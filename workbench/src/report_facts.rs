//! What the reports of the monitor and of the command line have in common.
#![expect(clippy::disallowed_methods, reason = "SOURCE_DATE_EPOCH is a convention for the environment")]

use std::time::{SystemTime, UNIX_EPOCH};

use scanrig_lang::value::SECOND;
use scanrig_lang::{Elementary, Value};

/// The date and time for a report. `SOURCE_DATE_EPOCH` replaces the clock, so that a report can be made again.
pub fn now() -> String {
    let given = std::env::var("SOURCE_DATE_EPOCH").ok().and_then(|seconds| seconds.parse::<u32>().ok());
    let seconds = given.map_or_else(
        || SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |since| since.as_secs()),
        u64::from,
    );
    let text =
        Value::Integer(i128::from(seconds) * i128::from(SECOND)).to_text(&Elementary::DateAndTime.into());
    format!("{} UTC", text.replace('T', " "))
}

/// The warning for the characters that a PDF has no font for, if there are any.
pub fn missing_characters(missing: &[char]) -> Option<String> {
    let first = missing.first()?;
    Some(format!(
        "no installed font has {}, such as U+{:04X}, so the PDF gives their code points",
        crate::message::counted(missing.len(), "character"),
        u32::from(*first)
    ))
}
