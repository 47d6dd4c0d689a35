//! Text to values.

use super::write::FORMULA_STARTS;
use super::{MILLISECOND, Value, string, time};
use crate::codes;
use crate::diagnostic::Diagnostic;
use crate::name::nearest_or_all;
use crate::source::Span;
use crate::types::{Elementary, StringType, Type};

/// Spreadsheets write BOOLs in their user's language.
const TRUE_WORDS: [&str; 10] =
    ["TRUE", "1", "WAHR", "VRAI", "PRAWDA", "VERDADERO", "VERDADEIRO", "VERO", "WAAR", "SANT"];
const FALSE_WORDS: [&str; 8] = ["FALSE", "0", "FALSCH", "FAUX", "FAŁSZ", "FALSO", "ONWAAR", "FALSKT"];

impl Value {
    /// Reads an IEC literal, or what [`Value::to_cell`] writes, as a value of type `ty`.
    /// An error has no place: the caller knows it.
    pub fn parse(text: &str, ty: &Type) -> Result<Value, Diagnostic> {
        let refuse = |hint: Option<String>| {
            codes::UNREADABLE_VALUE
                .error(Span::NOWHERE, format!("`{text}` is not a value of type {ty}"))
                .with_optional_hint(hint)
        };
        let word = text.trim();
        match ty {
            Type::String(string) => {
                let bytes = string::to_western(text_value(text, *string), string.is_western);
                let length = bytes.len() / string.unit() as usize;
                if length > string.capacity as usize {
                    return Err(codes::VALUE_OUT_OF_RANGE.error(
                        Span::NOWHERE,
                        format!("`{text}` does not fit {ty}: its length is {length}"),
                    ));
                }
                Ok(Value::Text(bytes))
            }
            Type::Enumeration(enumeration) => {
                let qualified =
                    word.split_once(['#', '.']).filter(|(ty, _)| ty.eq_ignore_ascii_case(&enumeration.name));
                let name = qualified.map_or(word, |(_, name)| name);
                let value = enumeration.values.get(name).map(|&(_, value)| Value::Integer(value));
                value.ok_or_else(|| refuse(nearest_or_all(name, &enumeration.names(), "its values are")))
            }
            Type::Pointer(_) if word.eq_ignore_ascii_case("NULL") => Ok(Value::Integer(0)),
            Type::Character { wide } => {
                let bytes = string::to_western(text_value(text, StringType::new(*wide, 1)), !wide);
                let fits = bytes.len() <= ty.size() as usize;
                let code = bytes.iter().rev().fold(0, |code, &byte| code << 8 | i128::from(byte));
                fits.then_some(Value::Integer(code)).ok_or_else(|| refuse(Some("write one character".into())))
            }
            _ => {
                let Some(elementary) = ty.elementary() else {
                    return Err(refuse(Some("name one of its members or elements".into())));
                };
                let value = elementary_value(word, elementary).map_err(|hint| refuse(Some(hint)))?;
                match (&value, ty.range()) {
                    (Value::Integer(number), Some(range)) if !range.contains(number) => {
                        Err(out_of_range(Span::NOWHERE, *number, ty))
                    }
                    _ if ty.is_short_time() && value.encode(ty).is_none() => {
                        let [least, most] = [0, u32::MAX.into()].map(|bits| {
                            Value::of_stored(bits, ty).map(|end| end.to_literal(ty)).unwrap_or_default()
                        });
                        let step = time::format_duration(ty.tick());
                        Err(refuse(Some(format!(
                            "it has 32 bits here, and runs from {least} to {most} in steps of {step}"
                        ))))
                    }
                    _ => Ok(value),
                }
            }
        }
    }
}

pub(crate) fn out_of_range(span: Span, number: i128, ty: &Type) -> Diagnostic {
    let hint = ty.range().map(|range| format!("{ty} holds {} to {}", range.start(), range.end()));
    codes::VALUE_OUT_OF_RANGE.error(span, format!("{number} does not fit {ty}")).with_optional_hint(hint)
}

fn text_value(text: &str, ty: StringType) -> Vec<u8> {
    let is_quoted = text.starts_with('\'') || (ty.wide && text.starts_with('"'));
    if is_quoted && let Ok(bytes) = string::parse_literal(text.trim_end(), ty.wide) {
        return bytes;
    }
    let unguarded =
        text.strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA_STARTS) || rest.starts_with('\''));
    string::encode(unguarded.unwrap_or(text), ty.wide)
}

/// The error is a hint at the right form.
fn elementary_value(word: &str, ty: Elementary) -> Result<Value, String> {
    let prefixed = word
        .split_once('#')
        .and_then(|(prefix, rest)| Some((time::type_of_prefix(prefix).or(Elementary::named(prefix))?, rest)));
    let text = match prefixed {
        Some((named, rest)) if named == ty => rest,
        Some((named, rest)) if named.is_number() && ty.is_number() => {
            Value::parse(rest, &named.into()).map_err(|error| error.message().to_string())?;
            rest
        }
        Some((named, _)) => return Err(format!("it is a {}", named.name())),
        None => word,
    };
    match ty {
        Elementary::Bool => match text.to_uppercase().as_str() {
            upper if TRUE_WORDS.contains(&upper) => Ok(Value::Bool(true)),
            upper if FALSE_WORDS.contains(&upper) => Ok(Value::Bool(false)),
            // Scripts write a column of 0 and 1 as reals once it has gaps.
            _ => match text.parse::<f64>() {
                Ok(number @ (0.0 | 1.0)) => Ok(Value::Bool(number == 1.0)),
                _ => Err("write TRUE, FALSE, 1 or 0".into()),
            },
        },
        Elementary::Real | Elementary::Lreal => real_value(text, ty).map(Value::Real),
        Elementary::Time if prefixed.is_none() && !text.ends_with(char::is_alphabetic) => {
            let (sign, digits) = time::split_sign(text);
            let nanoseconds = time::scaled(digits, MILLISECOND)
                .map(|size| sign * size)
                .filter(|&value| i64::try_from(value).is_ok());
            nanoseconds.map(Value::Integer).ok_or("write milliseconds, or a literal such as T#1m30s".into())
        }
        _ if ty.is_temporal() => time::parse(text, ty).map(|nanoseconds| Value::Integer(nanoseconds.into())),
        _ => {
            let (sign, digits) = time::split_sign(text);
            // Spreadsheets and scripts write 5 as 5.0. More zeros could be a thousands separator.
            let digits = digits.strip_suffix(".0").or(digits.strip_suffix(".00")).unwrap_or(digits);
            integer_literal(digits).map(|size| Value::Integer(sign * size))
        }
    }
}

fn real_value(text: &str, ty: Elementary) -> Result<f64, String> {
    let plain = text.replace('_', "");
    let parsed = if ty == Elementary::Real { plain.parse::<f32>().map(f64::from) } else { plain.parse() };
    match parsed {
        Ok(value) if value.is_infinite() && text.contains(|c: char| c.is_ascii_digit()) => {
            Err("it is too large".into())
        }
        Ok(value) => Ok(value),
        Err(_) => Err("write a number such as 2.5 or 1.0e-3".into()),
    }
}

/// Reads an integer without a sign: decimal, or with a base as in `16#FF`.
pub(crate) fn integer_literal(text: &str) -> Result<i128, String> {
    let (base, digits) = match text.split_once('#') {
        None => (10, text),
        Some((base, digits)) => (
            base.parse()
                .ok()
                .filter(|base| [2, 8, 10, 16].contains(base))
                .ok_or("the base must be 2, 8 or 16")?,
            digits,
        ),
    };
    let digits = digits.replace('_', "");
    if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(base)) {
        return Err(if base == 10 {
            "write a whole number".into()
        } else {
            format!("it has a digit that base {base} lacks")
        });
    }
    u64::from_str_radix(&digits, base).map(i128::from).map_err(|_| "it does not fit 64 bits".into())
}

pub(crate) fn real_literal(text: &str) -> Result<f64, String> {
    real_value(text, Elementary::Lreal)
}
