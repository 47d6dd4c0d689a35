//! Decodes the text inside an XML element or attribute, and keeps the place of each piece in the file.

use std::ops::Range;

use scanrig_base::FileId;

use crate::ast::MappedText;

const CDATA: &str = "<![CDATA[";

/// Decodes `range` of a well-formed file. Tags are dropped, and those that end a line or paragraph become line ends.
pub(super) fn decode(xml: &str, file: FileId, range: Range<usize>) -> MappedText {
    let mut decoded = MappedText::new(file, range.start);
    let mut at = range.start;
    while at < range.end {
        let rest = &xml[at..range.end];
        let through = |end: &str| rest.find(end).map_or(rest.len(), |found| found + end.len());
        at += if let Some(data) = rest.strip_prefix(CDATA) {
            decoded.push(data.split("]]>").next().unwrap_or(data), at + CDATA.len());
            through("]]>")
        } else if rest.starts_with("<!--") {
            through("-->")
        } else if rest.starts_with('<') {
            let tag = &rest[..tag_length(rest)];
            if ends_line(tag) {
                decoded.push("\n", at);
            }
            tag.len()
        } else if rest.starts_with('&') {
            let reference = &rest[..through(";")];
            if let Some(character) = entity(reference) {
                decoded.push(character.encode_utf8(&mut [0; 4]), at);
            }
            reference.len()
        } else {
            let plain = &rest[..rest.find(['<', '&']).unwrap_or(rest.len())];
            decoded.push(plain, at);
            plain.len()
        };
    }
    decoded
}

/// The length in bytes of the tag that `rest` starts with. A `>` inside the value of an attribute does not end it.
pub(crate) fn tag_length(rest: &str) -> usize {
    let mut quote = None;
    let end = rest.bytes().position(|byte| {
        match (quote, byte) {
            (None, b'"' | b'\'') => quote = Some(byte),
            (Some(open), _) if open == byte => quote = None,
            _ => {}
        }
        quote.is_none() && byte == b'>'
    });
    end.map_or(rest.len(), |end| end + 1)
}

/// Whether an XHTML tag ends a line. Editors wrap code in such tags.
fn ends_line(tag: &str) -> bool {
    let name =
        tag.trim_start_matches(['<', '/']).split([' ', '\t', '\n', '/', '>']).next().unwrap_or_default();
    match name.rsplit(':').next().unwrap_or(name) {
        "br" => !tag.starts_with("</"),
        "p" | "div" | "pre" | "li" => tag.starts_with("</"),
        _ => false,
    }
}

/// The character that a reference such as `&lt;` or `&#10;` stands for. A carriage return becomes a line feed.
fn entity(reference: &str) -> Option<char> {
    let character = match reference.trim_matches(['&', ';']) {
        "lt" => '<',
        "gt" => '>',
        "amp" => '&',
        "quot" => '"',
        "apos" => '\'',
        number => {
            let digits = number.strip_prefix('#')?;
            char::from_u32(
                digits
                    .strip_prefix('x')
                    .map_or_else(|| digits.parse(), |hex| u32::from_str_radix(hex, 16))
                    .ok()?,
            )?
        }
    };
    Some(if character == '\r' { '\n' } else { character })
}
