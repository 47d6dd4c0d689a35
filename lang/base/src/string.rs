//! The string types, and conversions between Rust's text, IEC literals and the bytes that a controller stores.
//!
//! A STRING holds UTF-8 or Windows-1252. A WSTRING holds UTF-16, low byte first. In this module, `wide` says whether a
//! string is a WSTRING.

use std::fmt::Write;

/// STRING or WSTRING. A string is stored as its characters and a closing zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct StringType {
    /// Whether characters take two bytes (UTF-16) and not one (UTF-8).
    pub wide: bool,
    /// The declared length, in units of one byte for a STRING and of two bytes for a WSTRING.
    pub capacity: u32,
    /// Whether one-byte characters are Windows-1252, and not UTF-8.
    pub is_western: bool,
}

impl StringType {
    /// A STRING in UTF-8, or a WSTRING.
    pub const fn new(wide: bool, capacity: u32) -> StringType {
        StringType { wide, capacity, is_western: false }
    }

    /// The same kind of string with another length.
    #[doc(hidden)]
    pub const fn with_capacity(self, capacity: u32) -> StringType {
        StringType { capacity, ..self }
    }

    /// The same string, in Windows-1252 if `is_western` holds. A WSTRING stays UTF-16.
    #[doc(hidden)]
    pub const fn with_western(self, is_western: bool) -> StringType {
        StringType { is_western: is_western && !self.wide, ..self }
    }

    /// The bytes of one character.
    pub fn unit(self) -> u32 {
        1 + u32::from(self.wide)
    }

    /// The bytes that a variable of this type takes in memory.
    pub fn size(self) -> u32 {
        (self.capacity + 1) * self.unit()
    }
}

/// The stored bytes of `text`, without a closing zero.
pub fn encode(text: &str, wide: bool) -> Vec<u8> {
    if wide { text.encode_utf16().flat_map(u16::to_le_bytes).collect() } else { text.as_bytes().to_vec() }
}

/// The characters that Windows-1252 has at 16#80 to 16#9F. All its other bytes equal their Unicode code points.
const WESTERN: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8D}', 'Ž', '\u{8F}', '\u{90}',
    '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9D}', 'ž', 'Ÿ',
];

/// Converts a STRING from UTF-8 to Windows-1252 if `is_wanted` holds, as it does for [`StringType::is_western`]. A
/// character that Windows-1252 lacks becomes `?`, as on the controller.
pub fn to_western(bytes: Vec<u8>, is_wanted: bool) -> Vec<u8> {
    if !is_wanted || bytes.is_ascii() {
        return bytes;
    }
    let special =
        |c: char| WESTERN.iter().position(|&known| known == c).map_or(b'?', |index| 0x80 + index as u8);
    decode(&bytes, false).chars().map(|c| u8::try_from(c).unwrap_or_else(|_| special(c))).collect()
}

/// The 16-bit units of a stored WSTRING.
pub fn wide_units(bytes: &[u8]) -> impl Iterator<Item = u16> {
    bytes.chunks_exact(2).map(|pair| u16::from_le_bytes([pair[0], pair[1]]))
}

/// The characters of a stored string. A byte or unit that belongs to no character comes as an `Err`.
fn characters(bytes: &[u8], wide: bool) -> Vec<Result<char, u16>> {
    if wide {
        return char::decode_utf16(wide_units(bytes))
            .map(|unit| unit.map_err(|error| error.unpaired_surrogate()))
            .collect();
    }
    let chunks = bytes.utf8_chunks();
    chunks
        .flat_map(|chunk| {
            chunk.valid().chars().map(Ok).chain(chunk.invalid().iter().map(|&byte| Err(byte.into())))
        })
        .collect()
}

/// The text of a stored string. A byte that is not valid UTF-8, such as `$E9`, is read as Windows-1252.
pub fn decode(bytes: &[u8], wide: bool) -> String {
    let stray = |code: u16| match code {
        0x80..0xA0 => WESTERN[usize::from(code - 0x80)],
        _ => char::from_u32(code.into()).unwrap_or(char::REPLACEMENT_CHARACTER),
    };
    characters(bytes, wide).into_iter().map(|character| character.unwrap_or_else(stray)).collect()
}

/// The stored bytes of a literal, which has its single or double quotes around it. The error says what is wrong.
pub fn parse_literal(literal: &str, wide: bool) -> Result<Vec<u8>, String> {
    let quote = if literal.starts_with('"') { '"' } else { '\'' };
    let inner = literal.strip_prefix(quote).and_then(|rest| rest.strip_suffix(quote));
    let mut rest = inner.ok_or("the string is not closed")?;
    let digits = if quote == '"' { 4 } else { 2 };
    let mut bytes = Vec::new();
    while let Some(at) = rest.find(['$', quote]) {
        bytes.extend(encode(&rest[..at], wide));
        let escape =
            rest[at..].strip_prefix('$').ok_or(format!("a quote inside a string is written ${quote}"))?;
        let (code, length) = match escape.chars().next().map(|c| c.to_ascii_uppercase()) {
            Some(plain @ ('$' | '\'' | '"')) => (plain as u16, 1),
            Some('L' | 'N') => (10, 1),
            Some('P') => (12, 1),
            Some('R') => (13, 1),
            Some('T') => (9, 1),
            _ => {
                let hex = escape.get(..digits).filter(|hex| hex.bytes().all(|byte| byte.is_ascii_hexdigit()));
                let code = hex.and_then(|hex| u16::from_str_radix(hex, 16).ok());
                (
                    code.ok_or(format!(
                        "`$` must be followed by $, {quote}, L, N, P, R, T or {digits} hexadecimal digits"
                    ))?,
                    digits,
                )
            }
        };
        match (wide, u8::try_from(code)) {
            (true, _) => bytes.extend(code.to_le_bytes()),
            (false, Ok(byte)) => bytes.push(byte),
            (false, Err(_)) => bytes.extend(decode(&code.to_le_bytes(), true).bytes()),
        }
        rest = &escape[length..];
    }
    bytes.extend(encode(rest, wide));
    // A zero ends a stored string, so what follows it is no part of the value.
    let unit = 1 + usize::from(wide);
    let length = bytes.chunks(unit).take_while(|character| character.iter().any(|&byte| byte != 0)).count();
    bytes.truncate(length * unit);
    Ok(bytes)
}

/// A stored string as an IEC literal, with its quotes and `$` escapes.
pub fn format_literal(bytes: &[u8], wide: bool) -> String {
    let (quote, digits) = if wide { ('"', 4) } else { ('\'', 2) };
    let mut text = String::from(quote);
    for character in characters(bytes, wide) {
        let _ = match character {
            Ok('\n') => write!(text, "$L"),
            Ok('\r') => write!(text, "$R"),
            Ok('\t') => write!(text, "$T"),
            Ok(c) if c == '$' || c == quote => write!(text, "${c}"),
            Ok(c) if c.is_ascii_control() => write!(text, "${:0digits$X}", c as u32),
            Ok(c) => write!(text, "{c}"),
            Err(code) => write!(text, "${code:0digits$X}"),
        };
    }
    text.push(quote);
    text
}
