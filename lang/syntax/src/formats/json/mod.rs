//! JSON in which every value has its place in the file. The readers of formats that are based on JSON share it.
//!
//! `parse` builds a tree of [`Json`] values, and `reader` takes names, numbers and embedded code out of that tree.

mod parse;
mod reader;

use scanrig_base::Span;

pub(super) use self::parse::parse_prefix;
pub(super) use self::reader::JsonReader;
use crate::ast::MappedText;

/// One value, with the place of its whole text.
#[derive(Debug)]
pub(super) struct Json<'a> {
    pub span: Span,
    pub kind: JsonKind<'a>,
}

#[derive(Debug)]
pub(super) enum JsonKind<'a> {
    Null,
    Bool(bool),
    /// A number, as it is written.
    Number(&'a str),
    /// The text between the quotes of a string. Its escapes are well-formed, but not decoded.
    String(&'a str),
    Array(Vec<Json<'a>>),
    /// The keys, as they are written, and their values.
    Object(Vec<(&'a str, Json<'a>)>),
}

impl<'a> Json<'a> {
    /// The value at a `path` of keys such as `data.variable.name`, unless it is absent or `null`.
    /// If a key is repeated, the last one counts, as in JavaScript.
    pub fn get(&self, path: &str) -> Option<&Json<'a>> {
        let found = path.split('.').try_fold(self, |value, key| {
            let JsonKind::Object(members) = &value.kind else { return None };
            members.iter().rev().find(|(name, _)| *name == key).map(|(_, member)| member)
        });
        found.filter(|value| !matches!(value.kind, JsonKind::Null))
    }

    /// The string at `path` as it is written, which is enough to compare keywords and ids.
    pub fn word(&self, path: &str) -> Option<&'a str> {
        if let JsonKind::String(word) = self.get(path)?.kind { Some(word) } else { None }
    }

    /// The first character of the value. A message about an object points there, because objects are long.
    pub fn start(&self) -> Span {
        self.span.part(0..1)
    }

    /// The text of a string or a number. Line ends become `\n`, and other control characters become spaces.
    pub fn decoded(&self) -> Option<MappedText> {
        let (mut rest, mut at) = match self.kind {
            JsonKind::String(written) => (written, self.span.range().start + 1),
            JsonKind::Number(written) => (written, self.span.range().start),
            _ => return None,
        };
        let mut decoded = MappedText::new(self.span.file(), at);
        while !rest.is_empty() {
            let length = match parse::escape(rest) {
                Some(('\r', length)) if rest[length..].starts_with("\\n") => length,
                Some((character, length)) => {
                    let shown = match character {
                        '\r' | '\n' => '\n',
                        '\t' => '\t',
                        _ if character.is_control() => ' ',
                        _ => character,
                    };
                    decoded.push(shown.encode_utf8(&mut [0; 4]), at);
                    length
                }
                None => {
                    let plain = rest.find('\\').filter(|&end| end > 0).unwrap_or(rest.len());
                    decoded.push(&rest[..plain], at);
                    plain
                }
            };
            rest = &rest[length..];
            at += length;
        }
        Some(decoded)
    }
}
