//! Pieces of a line of a script, or of a cell of a table, that know their place in the file.

use scanrig_lang::{Code, Diagnostic, Span};

use crate::codes;
use crate::duration::Duration;

/// A piece of a line, with its place and without spaces around it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Phrase<'a> {
    pub text: &'a str,
    pub span: Span,
}

impl<'a> Phrase<'a> {
    pub fn new(text: &'a str, span: Span) -> Phrase<'a> {
        let (start, trimmed) = (text.len() - text.trim_start().len(), text.trim());
        Phrase { text: trimmed, span: span.part(start..start + trimmed.len()) }
    }

    pub fn part(self, range: std::ops::Range<usize>) -> Phrase<'a> {
        Phrase::new(&self.text[range.clone()], self.span.part(range))
    }

    pub fn is(self, word: &str) -> bool {
        self.text.eq_ignore_ascii_case(word)
    }

    pub fn is_empty(self) -> bool {
        self.text.is_empty()
    }

    /// An error at this phrase.
    pub fn error(self, code: Code, message: impl Into<String>) -> Diagnostic {
        code.error(self.span, message)
    }

    /// Reads the phrase as a duration, such as `6 S`.
    pub fn duration(self) -> Result<Duration, Diagnostic> {
        self.text.parse().map_err(|message: String| self.error(codes::DURATION_WRONG, message))
    }

    /// The leading letters, and the rest.
    pub fn keyword(self) -> (Phrase<'a>, Phrase<'a>) {
        let end = self.text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(self.text.len());
        (self.part(0..end), self.part(end..self.text.len()))
    }

    /// Split at spaces and commas, except inside brackets and strings.
    pub fn words(self) -> Vec<Phrase<'a>> {
        let (mut words, mut start, mut depth, mut strings) = (Vec::new(), 0, 0_usize, Strings::default());
        for (at, c) in self.text.char_indices().chain([(self.text.len(), ' ')]) {
            match c {
                _ if strings.covers(c) && at < self.text.len() => {}
                '[' | '(' => depth += 1,
                ']' | ')' => depth = depth.saturating_sub(1),
                _ if at == self.text.len() || (depth == 0 && (c.is_whitespace() || c == ',')) => {
                    words.extend((start < at).then(|| self.part(start..at)));
                    start = at + c.len_utf8();
                }
                _ => {}
            }
        }
        words
    }

    /// The text before and the text after `word`, which must be one of this phrase's words.
    pub fn around(self, word: Phrase<'_>) -> (Phrase<'a>, Phrase<'a>) {
        let start = word.span.range().start - self.span.range().start;
        (self.part(0..start), self.part(start + word.text.len()..self.text.len()))
    }
}

/// Follows text character by character, and tells where its string literals are.
#[derive(Default)]
pub(crate) struct Strings {
    quote: Option<char>,
    is_escaped: bool,
}

impl Strings {
    /// Whether `c`, the next character, is part of a string.
    pub fn covers(&mut self, c: char) -> bool {
        let was_inside = self.quote.is_some();
        match self.quote {
            Some(_) if std::mem::take(&mut self.is_escaped) => {}
            Some(quote) if c == quote => self.quote = None,
            Some(_) => self.is_escaped = c == '$',
            None => self.quote = Some(c).filter(|c| matches!(c, '\'' | '"')),
        }
        was_inside || self.quote.is_some()
    }
}
