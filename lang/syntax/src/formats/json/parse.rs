//! Parses JSON as RFC 8259 defines it, within [`limits::NESTING`] and [`limits::JSON_VALUES`].

use scanrig_base::{Diagnostic, FileId, Span, limits};

use super::{Json, JsonKind};
use crate::codes;

/// Parses the value that starts at the offset `start` of a file's `text`. What follows the value is not read.
pub(in crate::formats) fn parse_prefix(
    text: &str,
    file: FileId,
    start: usize,
) -> Result<Json<'_>, Diagnostic> {
    Parser { text, file, at: start, values: 0 }.value(0)
}

struct Parser<'a> {
    text: &'a str,
    file: FileId,
    /// The offset of the next byte to read.
    at: usize,
    /// How many values have been read.
    values: usize,
}

impl<'a> Parser<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// The place of the next character.
    fn here(&self) -> Span {
        Span::new(self.file, self.at..self.at + self.rest().chars().next().map_or(0, char::len_utf8))
    }

    fn expected(&self, wanted: &str) -> Diagnostic {
        let found = match self.rest().chars().next() {
            None => "the end of the file".into(),
            Some('\n') => "the end of the line".into(),
            Some(other) => format!("`{}`", other.escape_debug()).replace("\\\"", "\""),
        };
        codes::MALFORMED_JSON
            .error(self.here(), format!("this JSON is damaged: expected {wanted}, found {found}"))
            .with_hint("save the project again in its editor, or restore the file")
    }

    fn skip_spaces(&mut self) {
        self.at +=
            self.rest().bytes().take_while(|byte| matches!(byte, b' ' | b'\t' | b'\n' | b'\r')).count();
    }

    /// Consumes `word` if it comes next after any spaces, and tells whether it did.
    fn take(&mut self, word: &str) -> bool {
        self.skip_spaces();
        let is_next = self.rest().starts_with(word);
        if is_next {
            self.at += word.len();
        }
        is_next
    }

    /// Reads a value that stands inside `depth` arrays and objects.
    fn value(&mut self, depth: usize) -> Result<Json<'a>, Diagnostic> {
        self.skip_spaces();
        self.values += 1;
        if depth > limits::NESTING {
            let message = format!("this JSON is nested deeper than the limit of {} levels", limits::NESTING);
            return Err(codes::NESTED_TOO_DEEPLY.error(self.here(), message));
        }
        if self.values > limits::JSON_VALUES {
            let message = format!("this JSON has more values than the limit of {}", limits::JSON_VALUES);
            return Err(codes::JSON_TOO_LARGE.error(self.here(), message));
        }
        let start = self.at;
        let kind = if self.take("{") {
            JsonKind::Object(self.items("}", |parser| parser.member(depth + 1))?)
        } else if self.take("[") {
            JsonKind::Array(self.items("]", |parser| parser.value(depth + 1))?)
        } else if self.take("\"") {
            JsonKind::String(self.rest_of_string()?)
        } else if self.take("true") {
            JsonKind::Bool(true)
        } else if self.take("false") {
            JsonKind::Bool(false)
        } else if self.take("null") {
            JsonKind::Null
        } else {
            JsonKind::Number(self.number()?)
        };
        Ok(Json { span: Span::new(self.file, start..self.at), kind })
    }

    /// Reads the items of an array or an object, and its `closer`.
    fn items<T>(
        &mut self,
        closer: &str,
        item: impl Fn(&mut Self) -> Result<T, Diagnostic>,
    ) -> Result<Vec<T>, Diagnostic> {
        let mut items = Vec::new();
        while !self.take(closer) {
            if !items.is_empty() && !self.take(",") {
                return Err(self.expected(&format!("`,` or `{closer}`")));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn member(&mut self, depth: usize) -> Result<(&'a str, Json<'a>), Diagnostic> {
        if !self.take("\"") {
            return Err(self.expected("a key in double quotes"));
        }
        let key = self.rest_of_string()?;
        if !self.take(":") {
            return Err(self.expected("`:`"));
        }
        Ok((key, self.value(depth)?))
    }

    /// Reads a string whose opening quote has been consumed.
    fn rest_of_string(&mut self) -> Result<&'a str, Diagnostic> {
        let start = self.at;
        loop {
            self.at +=
                self.rest().bytes().take_while(|&byte| byte >= b' ' && !matches!(byte, b'"' | b'\\')).count();
            if self.rest().starts_with('"') {
                self.at += 1;
                return Ok(&self.text[start..self.at - 1]);
            }
            match escape(self.rest()) {
                Some((_, length)) => self.at += length,
                None if self.rest().starts_with('\\') => {
                    self.at += 1;
                    return Err(self.expected("an escape such as `\\n` or `\\u00e9`"));
                }
                None => return Err(self.expected("the `\"` that ends the string")),
            }
        }
    }

    fn number(&mut self) -> Result<&'a str, Diagnostic> {
        let length = self.rest().bytes().take_while(|byte| b"0123456789+-.eE".contains(byte)).count();
        let written = &self.rest()[..length];
        if !written.starts_with(|first: char| first == '-' || first.is_ascii_digit())
            || !written.parse().is_ok_and(f64::is_finite)
        {
            return Err(self.expected("a value"));
        }
        self.at += length;
        Ok(written)
    }
}

/// If `text` starts with a well-formed escape: the character that it stands for, and its length in bytes.
pub(super) fn escape(text: &str) -> Option<(char, usize)> {
    let code_unit = |text: &str| {
        let digits = text.strip_prefix("\\u")?.get(..4).filter(|digits| !digits.starts_with('+'))?;
        u16::from_str_radix(digits, 16).ok()
    };
    let character = match text.strip_prefix('\\')?.chars().next()? {
        plain @ ('"' | '\\' | '/') => plain,
        'b' => '\x08',
        'f' => '\x0c',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        _ => {
            // A character outside the basic plane is written as two escapes. Half of such a pair stands for nothing.
            let units = [code_unit(text)?].into_iter().chain(code_unit(&text[6..]));
            let character = char::decode_utf16(units).next()?.unwrap_or(char::REPLACEMENT_CHARACTER);
            return Some((character, 6 * character.len_utf16()));
        }
    };
    Some((character, 2))
}
