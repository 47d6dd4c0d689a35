//! Values to text.

use super::{Value, string, time};
use crate::types::{Elementary, Type};

/// A spreadsheet runs a cell that starts with one of these as a formula.
pub(super) const FORMULA_STARTS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

impl Value {
    /// The value as an IEC literal: `TRUE`, `T#5s`, `'text'`.
    pub fn to_literal(&self, ty: &Type) -> String {
        match (self, ty.elementary()) {
            (Value::Bool(value), _) => (if *value { "TRUE" } else { "FALSE" }).into(),
            (Value::Text(bytes), _) => string::format_literal(bytes, is_wide(ty)),
            (Value::Integer(value), Some(Elementary::Time)) => {
                format!("T#{}", time::format_duration(*value as i64))
            }
            (Value::Integer(_), Some(Elementary::Date)) => format!("D#{}", self.to_text(ty)),
            (Value::Integer(_), Some(Elementary::TimeOfDay)) => format!("TOD#{}", self.to_text(ty)),
            (Value::Integer(_), Some(Elementary::DateAndTime)) => {
                format!("DT#{}", self.to_text(ty).replace('T', "-"))
            }
            (Value::Real(value), _) if value.is_finite() => {
                let text = self.to_text(ty);
                let (mantissa, exponent) = text.split_at(text.find('e').unwrap_or(text.len()));
                format!("{mantissa}{}{exponent}", if mantissa.contains('.') { "" } else { ".0" })
            }
            _ => self.to_text(ty),
        }
    }

    /// The value as plain text: `1` for TRUE, milliseconds for TIME, a string without quotes.
    pub fn to_text(&self, ty: &Type) -> String {
        match self {
            Value::Bool(value) => u8::from(*value).to_string(),
            Value::Text(bytes) => string::decode(bytes, is_wide(ty)),
            Value::Real(value) => {
                let is_plain = *value == 0.0 || (1e-5..1e16).contains(&value.abs());
                match (ty.elementary() == Some(Elementary::Real), is_plain) {
                    (true, true) => format!("{}", *value as f32),
                    (true, false) => format!("{:e}", *value as f32),
                    (false, true) => format!("{value}"),
                    (false, false) => format!("{value:e}"),
                }
            }
            Value::Integer(value) => match (ty, *value as i64) {
                (Type::Enumeration(enumeration), _) => {
                    let named = enumeration.values.values().find(|(_, known)| known == value);
                    named.map_or_else(|| value.to_string(), |(name, _)| name.clone())
                }
                (Type::Elementary(Elementary::Time), time) => time::format_milliseconds(time),
                (Type::Elementary(Elementary::Date), time) => time::format_date(time),
                (Type::Elementary(Elementary::TimeOfDay), time) => time::format_clock(time),
                (Type::Elementary(Elementary::DateAndTime), time) => {
                    format!("{}T{}", time::format_date(time), time::format_clock(time))
                }
                _ => value.to_string(),
            },
        }
    }

    /// [`Value::to_text`], with `'` before a string that would run as a formula or read back as a literal.
    pub fn to_cell(&self, ty: &Type) -> String {
        let text = self.to_text(ty);
        let needs_guard =
            matches!(self, Value::Text(_)) && (text.starts_with(FORMULA_STARTS) || text.starts_with('\''));
        if needs_guard { format!("'{text}") } else { text }
    }
}

fn is_wide(ty: &Type) -> bool {
    matches!(ty, Type::String(string) if string.wide)
}
