//! The text inside an XML element or attribute, with a map back to the file: errors point at the real place.

use std::ops::Range;

use scanrig_base::source::{FileId, Span};

#[derive(Clone, Debug)]
pub struct Text {
    pub text: String,
    file: FileId,
    /// Where the two start to run side by side again: an offset in the text, and one in the file.
    anchors: Vec<(usize, usize)>,
}

impl Text {
    /// Decodes `range` of a well-formed file. Tags are dropped, and those that end a line or paragraph become line ends.
    pub fn decode(xml: &str, file: FileId, range: Range<usize>) -> Text {
        let mut decoded = Text { text: String::new(), file, anchors: vec![(0, range.start)] };
        let mut at = range.start;
        while at < range.end {
            let rest = &xml[at..range.end];
            let through = |end: &str| rest.find(end).map_or(rest.len(), |found| found + end.len());
            let (length, skipped, piece) = if let Some(data) = rest.strip_prefix("<![CDATA[") {
                (through("]]>"), rest.len() - data.len(), data.split("]]>").next().unwrap_or(data).into())
            } else if rest.starts_with("<!--") {
                (through("-->"), 0, String::new())
            } else if rest.starts_with('<') {
                let tag = &rest[..tag_length(rest)];
                (tag.len(), 0, if ends_line(tag) { "\n".into() } else { String::new() })
            } else if rest.starts_with('&') {
                (through(";"), 0, entity(&rest[..through(";")]).map(String::from).unwrap_or_default())
            } else {
                let plain = &rest[..rest.find(['<', '&']).unwrap_or(rest.len())];
                (plain.len(), 0, plain.into())
            };
            if !piece.is_empty() {
                decoded.anchors.push((decoded.text.len(), at + skipped));
                decoded.text.push_str(&piece);
            }
            at += length;
        }
        decoded
    }

    /// Where some bytes of the text stand in `xml`.
    pub fn locate(&self, range: Range<usize>, xml: &str) -> Span {
        let place = |offset: usize, is_end: bool| {
            let (own, real) = self.anchors
                [self.anchors.partition_point(|&(own, _)| own < offset + usize::from(!is_end)).max(1) - 1];
            xml.floor_char_boundary(real + (offset - own))
        };
        let start = place(range.start, range.is_empty());
        Span::new(self.file, start..place(range.end, true).max(start))
    }
}

/// The bytes of the tag that `rest` starts with. An attribute may hold a `>`.
pub(super) fn tag_length(rest: &str) -> usize {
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

fn ends_line(tag: &str) -> bool {
    let name =
        tag.trim_start_matches(['<', '/']).split([' ', '\t', '\n', '/', '>']).next().unwrap_or_default();
    match name.rsplit(':').next().unwrap_or(name) {
        "br" => !tag.starts_with("</"),
        "p" | "div" | "pre" | "li" => tag.starts_with("</"),
        _ => false,
    }
}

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
