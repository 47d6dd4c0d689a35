//! String expressions, and what the string functions compute.

use std::cmp::Ordering;
use std::ops::Range;
use std::sync::Arc;

use super::{Expr, Place, Statement};
use crate::types::{Elementary, StringType};
use crate::value::{Value, string, time};

/// The longest text that a number, time or date converts to.
pub const LONGEST_FORMAT: u32 = 40;

/// Evaluates to a view of some characters: at most as many as its type holds.
#[derive(Clone, Debug)]
pub struct Text {
    pub ty: StringType,
    pub kind: TextKind,
}

/// Counts and positions are `I64`. Each `buffer` has room for the expression's type.
#[derive(Clone, Debug)]
pub enum TextKind {
    Literal(Arc<[u8]>),
    Load(Place),
    Left(Box<Text>, Box<Expr>),
    Right(Box<Text>, Box<Expr>),
    /// The characters in [`section`] of a count and a position.
    Middle(Box<Text>, Box<[Expr; 2]>),
    Join {
        parts: Vec<Text>,
        buffer: Place,
    },
    /// The first string, with the second in place of the [`section`] of a count and a position.
    Replace {
        texts: Box<[Text; 2]>,
        section: Box<[Expr; 2]>,
        buffer: Place,
    },
    Format {
        value: Box<Expr>,
        of: Elementary,
        buffer: Place,
    },
    /// From STRING to WSTRING, or back.
    Recode {
        text: Box<Text>,
        buffer: Place,
    },
    /// The first string if the condition holds, else the second. Both are evaluated.
    Select(Box<Expr>, Box<[Text; 2]>),
    After(Vec<Statement>, Box<Text>),
}

/// The `count` characters from `position`, counted from 1, as far as a string of `length` has them.
pub fn section(length: usize, count: i64, position: i64) -> Range<usize> {
    let start = position.saturating_sub(1).clamp(0, length as i64);
    start as usize..(start + count.clamp(0, length as i64 - start)) as usize
}

/// By character code.
pub fn order(a: &[u8], b: &[u8], wide: bool) -> Ordering {
    if wide { string::wide_units(a).cmp(string::wide_units(b)) } else { a.cmp(b) }
}

/// Counted from 1. The empty string is found nowhere. It takes time in proportion to the two lengths together.
pub fn find(text: &[u8], wanted: &[u8], wide: bool) -> usize {
    /// Up to this many bytes, trying each position is faster than preparing a search.
    const SHORT: usize = 16;
    let found = match wanted {
        [] => None,
        [byte] => memchr::memchr(*byte, text),
        _ if wanted.len() <= SHORT => text
            .windows(wanted.len())
            .step_by(1 + usize::from(wide))
            .position(|window| window[0] == wanted[0] && window == wanted),
        _ if wide => {
            memchr::memmem::find(&with_marked_starts(text), &with_marked_starts(wanted)).map(|at| at / 3)
        }
        _ => memchr::memmem::find(text, wanted),
    };
    found.map_or(0, |index| index + 1)
}

/// Three bytes for each character of a WSTRING, of which only the first has its top bit set.
/// A search for bytes then cannot match from the middle of a character.
fn with_marked_starts(wide: &[u8]) -> Vec<u8> {
    let spread = |unit: u16| [0x80 | (unit >> 14) as u8, (unit >> 7) as u8 & 0x7F, unit as u8 & 0x7F];
    string::wide_units(wide).flat_map(spread).collect()
}

/// Writes a value as its IEC literal, and returns the bytes written.
pub fn format(bits: u64, of: Elementary, wide: bool, buffer: &mut [u8]) -> usize {
    if of.is_integer() && !wide {
        let mut digits = itoa::Buffer::new();
        let text = if of.scalar().is_signed() { digits.format(bits as i64) } else { digits.format(bits) };
        return write(text.as_bytes(), buffer);
    }
    write(&string::encode(&Value::from_bits(bits, of.scalar()).to_literal(&of.into()), wide), buffer)
}

/// Writes a string in the other width, and returns the bytes written.
pub fn recode(text: &[u8], to_wide: bool, is_western: bool, buffer: &mut [u8]) -> usize {
    write(&string::to_western(string::encode(&string::decode(text, !to_wide), to_wide), is_western), buffer)
}

fn write(bytes: &[u8], buffer: &mut [u8]) -> usize {
    let length = bytes.len().min(buffer.len());
    buffer[..length].copy_from_slice(&bytes[..length]);
    length
}

/// Reads a value from the start of a string, as controllers do: what cannot be read gives zero.
#[inline]
pub fn parse(text: &[u8], to: Elementary, wide: bool) -> u64 {
    let digit = |value: u64, byte: &u8| {
        byte.is_ascii_digit().then(|| value.wrapping_mul(10).wrapping_add((byte & 15).into()))
    };
    let plain = (!wide && to.is_integer()).then(|| text.iter().try_fold(0, digit)).flatten();
    plain.map_or_else(|| parse_any(text, to, wide), |value| to.scalar().wrap(value))
}

fn parse_any(text: &[u8], to: Elementary, wide: bool) -> u64 {
    if wide {
        return parse(string::decode(text, true).as_bytes(), to, false);
    }
    let text = text.trim_ascii();
    if to.is_integer() {
        return to.scalar().wrap(leading_integer(text));
    }
    let text = String::from_utf8_lossy(text);
    let read = |text: &str| Value::parse(text, &to.into()).ok().map(|value| value.to_bits(to.scalar()));
    let value = match to {
        Elementary::Bool => Some((text.eq_ignore_ascii_case("TRUE") || text == "1").into()),
        Elementary::Real | Elementary::Lreal => {
            let numeric =
                text.bytes().take(400).take_while(|byte| b"0123456789+-.eE_".contains(byte)).count();
            read(&text).or_else(|| (1..=numeric).rev().find_map(|length| read(&text[..length])))
        }
        _ => {
            time::parse(text.split_once('#').map_or(&text, |(_, rest)| rest), to).ok().map(|time| time as u64)
        }
    };
    value.unwrap_or(0)
}

fn leading_integer(text: &[u8]) -> u64 {
    let (is_negative, digits) = match text {
        [b'-', rest @ ..] => (true, rest),
        [b'+', rest @ ..] => (false, rest),
        _ => (false, text),
    };
    let (mut value, mut base) = (0_u64, 10);
    for &byte in digits {
        match char::from(byte).to_digit(base) {
            Some(digit) => value = value.wrapping_mul(base.into()).wrapping_add(digit.into()),
            None if byte == b'_' => {}
            None if byte == b'#' && base == 10 && matches!(value, 2 | 8 | 16) => {
                (base, value) = (value as u32, 0)
            }
            None => break,
        }
    }
    if is_negative { value.wrapping_neg() } else { value }
}
