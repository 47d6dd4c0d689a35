//! Values of elementary types, to and from their text forms: IEC literals, and the plain text of CSV files.

use crate::elementary::Elementary;
use crate::scalar::Scalar;
use crate::time::{self, MILLISECOND};

/// The words for TRUE. There are many, because spreadsheets write BOOLs in their user's language.
const TRUE_WORDS: [&str; 10] =
    ["TRUE", "1", "WAHR", "VRAI", "PRAWDA", "VERDADERO", "VERDADEIRO", "VERO", "WAAR", "SANT"];
const FALSE_WORDS: [&str; 8] = ["FALSE", "0", "FALSCH", "FAUX", "FAŁSZ", "FALSO", "ONWAAR", "FALSKT"];

/// A value of an elementary type. The type decides how it is written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ElementaryValue {
    /// A BOOL.
    Bool(bool),
    /// An integer or a bit string; or a time or date, in nanoseconds.
    Integer(i128),
    /// A REAL or an LREAL.
    Real(f64),
}

impl ElementaryValue {
    /// The value that `bits` stand for in the machine type `scalar`.
    pub fn from_bits(bits: u64, scalar: Scalar) -> ElementaryValue {
        match scalar {
            Scalar::Bool => ElementaryValue::Bool(bits != 0),
            Scalar::F32 | Scalar::F64 => ElementaryValue::Real(scalar.real(bits)),
            _ => ElementaryValue::Integer(scalar.integer(bits)),
        }
    }

    /// Reads an IEC literal or plain text as a value of type `ty`. The error is a hint at the right form.
    ///
    /// An integer may lie outside the range of `ty`: the caller checks that, because it may have a subrange.
    pub fn parse(text: &str, ty: Elementary) -> Result<ElementaryValue, String> {
        let type_of = |prefix| time::type_of_prefix(prefix).or(Elementary::named(prefix));
        let prefixed = text.split_once('#').and_then(|(prefix, rest)| Some((type_of(prefix)?, rest)));
        match prefixed {
            None => parse_body(text, ty, Form::Bare),
            Some((named, rest)) if named == ty => parse_body(rest, ty, Form::Prefixed),
            Some((named, rest)) if named.is_number() && ty.is_number() => {
                check_number(rest, named)?;
                parse_body(rest, ty, Form::Prefixed)
            }
            Some((named, _)) => Err(format!("it is a {}", named.name())),
        }
    }

    /// The value as an IEC literal of type `ty`, such as `TRUE`, `2.0` or `T#5s`.
    pub fn to_literal(self, ty: Elementary) -> String {
        match (self, ty) {
            (Self::Bool(value), _) => (if value { "TRUE" } else { "FALSE" }).into(),
            (Self::Integer(value), Elementary::Time) => format!("T#{}", time::format_duration(value as i64)),
            (Self::Integer(_), Elementary::Date) => format!("D#{}", self.to_text(ty)),
            (Self::Integer(_), Elementary::TimeOfDay) => format!("TOD#{}", self.to_text(ty)),
            (Self::Integer(_), Elementary::DateAndTime) => {
                format!("DT#{}", self.to_text(ty).replace('T', "-"))
            }
            (Self::Real(value), _) if value.is_finite() => {
                // A real literal needs a decimal point, also before an exponent.
                let text = self.to_text(ty);
                let (mantissa, exponent) = text.split_at(text.find('e').unwrap_or(text.len()));
                format!("{mantissa}{}{exponent}", if mantissa.contains('.') { "" } else { ".0" })
            }
            _ => self.to_text(ty),
        }
    }

    /// The value as plain text: `1` for TRUE, milliseconds for a TIME, and ISO 8601 for dates.
    pub fn to_text(self, ty: Elementary) -> String {
        match self {
            Self::Bool(value) => u8::from(value).to_string(),
            Self::Real(value) => {
                let is_plain = value == 0.0 || (1e-5..1e16).contains(&value.abs());
                match (ty == Elementary::Real, is_plain) {
                    (true, true) => format!("{}", value as f32),
                    (true, false) => format!("{:e}", value as f32),
                    (false, true) => format!("{value}"),
                    (false, false) => format!("{value:e}"),
                }
            }
            Self::Integer(value) => match (ty, value as i64) {
                (Elementary::Time, time) => time::format_milliseconds(time),
                (Elementary::Date, time) => time::format_date(time),
                (Elementary::TimeOfDay, time) => time::format_clock(time),
                (Elementary::DateAndTime, time) => {
                    format!("{}T{}", time::format_date(time), time::format_clock(time))
                }
                _ => value.to_string(),
            },
        }
    }
}

/// Whether a literal named its type, as in `T#5s`. Only a bare number stands for milliseconds.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    Bare,
    Prefixed,
}

/// Checks that `text` is a value of the numeric type `ty` that its prefix names. So `SINT#300` is no INT either.
fn check_number(text: &str, ty: Elementary) -> Result<(), String> {
    match parse_body(text.trim(), ty, Form::Prefixed) {
        Ok(ElementaryValue::Integer(number)) if !ty.scalar().range().contains(&number) => {
            Err(format!("{number} does not fit {}", ty.name()))
        }
        Ok(_) => Ok(()),
        Err(_) => Err(format!("`{text}` is not a value of type {}", ty.name())),
    }
}

/// Reads the part of a literal that follows any type prefix.
fn parse_body(text: &str, ty: Elementary, form: Form) -> Result<ElementaryValue, String> {
    match ty {
        Elementary::Bool => match text.to_uppercase().as_str() {
            upper if TRUE_WORDS.contains(&upper) => Ok(ElementaryValue::Bool(true)),
            upper if FALSE_WORDS.contains(&upper) => Ok(ElementaryValue::Bool(false)),
            // Data tools write a column of 0 and 1 as reals once it has empty cells.
            _ => match text.parse::<f64>() {
                Ok(number @ (0.0 | 1.0)) => Ok(ElementaryValue::Bool(number == 1.0)),
                _ => Err("write TRUE, FALSE, 1 or 0".into()),
            },
        },
        Elementary::Real | Elementary::Lreal => real_value(text, ty).map(ElementaryValue::Real),
        Elementary::Time if form == Form::Bare && !text.ends_with(char::is_alphabetic) => {
            let (sign, digits) = time::split_sign(text);
            let nanoseconds = time::scaled(digits, MILLISECOND)
                .map(|size| sign * size)
                .filter(|&value| i64::try_from(value).is_ok());
            nanoseconds
                .map(ElementaryValue::Integer)
                .ok_or("write milliseconds, or a literal such as T#1m30s".into())
        }
        _ if ty.is_temporal() => {
            time::parse(text, ty).map(|nanoseconds| ElementaryValue::Integer(nanoseconds.into()))
        }
        _ => {
            let (sign, digits) = time::split_sign(text);
            // Spreadsheets and scripts write 5 as 5.0. More zeros could be a thousands separator.
            let digits = digits.strip_suffix(".0").or(digits.strip_suffix(".00")).unwrap_or(digits);
            integer_literal(digits).map(|size| ElementaryValue::Integer(sign * size))
        }
    }
}

/// Reads a number as the real type `ty`. A REAL is parsed as `f32`, because rounding twice can change the last bit.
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

/// Reads an integer without a sign: decimal, or with a base as in `16#FF`. The error says what is wrong.
pub fn integer_literal(text: &str) -> Result<i128, String> {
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
            format!("the number has a digit that does not exist in base {base}")
        });
    }
    u64::from_str_radix(&digits, base).map(i128::from).map_err(|_| "the number does not fit 64 bits".into())
}

/// Reads a real literal as an LREAL. The error says what is wrong.
pub fn real_literal(text: &str) -> Result<f64, String> {
    real_value(text, Elementary::Lreal)
}
