//! Writes values as text: IEC literals, plain text, and the cells of tables.

use super::{ElementaryValue, Value, string};
use crate::types::{Elementary, StringType, Type};

/// A spreadsheet runs a cell that starts with one of these as a formula.
pub(super) const FORMULA_STARTS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

impl Value {
    /// The value as an IEC literal: `TRUE`, `T#5s`, `'text'`.
    pub fn to_literal(&self, ty: &Type) -> String {
        if let Some(Value::Text(bytes)) = self.as_text(ty) {
            let is_western = matches!(ty, Type::String(string) if string.is_western);
            let bytes = if is_western { string::decode(&bytes, false).into_bytes() } else { bytes };
            return string::format_literal(&bytes, is_wide(ty));
        }
        if let Type::Temporal(plain, crate::types::Width::Long) = ty {
            let literal = self.to_literal(&(*plain).into());
            return format!("{ty}#{}", literal.split_once('#').unwrap_or_default().1);
        }
        match (self.as_elementary(), ty.elementary()) {
            (Some(ElementaryValue::Integer(0)), _) if ty.pointer().is_some() => "NULL".into(),
            (Some(ElementaryValue::Integer(_)), None) | (None, _) => self.to_text(ty),
            (Some(value), elementary) => value.to_literal(elementary.unwrap_or(Elementary::Lreal)),
        }
    }

    fn as_elementary(&self) -> Option<ElementaryValue> {
        match *self {
            Value::Bool(value) => Some(ElementaryValue::Bool(value)),
            Value::Integer(value) => Some(ElementaryValue::Integer(value)),
            Value::Real(value) => Some(ElementaryValue::Real(value)),
            Value::Text(_) => None,
        }
    }

    /// A string, or a character as a string.
    fn as_text(&self, ty: &Type) -> Option<Value> {
        match (self, ty) {
            (Value::Integer(code), Type::Character { .. }) => Some(Value::Text(
                code.to_le_bytes()[..if *code == 0 { 0 } else { ty.size() as usize }].to_vec(),
            )),
            _ => matches!(self, Value::Text(_)).then(|| self.clone()),
        }
    }

    /// The value as plain text: `1` for TRUE, milliseconds for TIME, a string without quotes.
    pub fn to_text(&self, ty: &Type) -> String {
        if let Some(Value::Text(bytes)) = self.as_text(ty) {
            return string::decode(&bytes, is_wide(ty));
        }
        if let (Value::Integer(value), Type::Enumeration(enumeration)) = (self, ty)
            && let Some((name, _)) = enumeration.values.values().find(|(_, known)| known == value)
        {
            return name.clone();
        }
        let elementary = ty.elementary().unwrap_or(Elementary::Lreal);
        self.as_elementary().map(|value| value.to_text(elementary)).unwrap_or_default()
    }

    /// [`Value::to_text`], with `'` before a string that would run as a formula or read back as a literal.
    pub fn to_cell(&self, ty: &Type) -> String {
        let text = self.to_text(ty);
        let needs_guard =
            self.as_text(ty).is_some() && (text.starts_with(FORMULA_STARTS) || text.starts_with('\''));
        if needs_guard { format!("'{text}") } else { text }
    }
}

fn is_wide(ty: &Type) -> bool {
    matches!(ty, Type::String(StringType { wide: true, .. }) | Type::Character { wide: true })
}
