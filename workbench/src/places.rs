//! Finds the places of the strings in `project.ron`, because the RON reader does not keep them.
//!
//! A small lexer notes each string under its path of fields, such as `links.name`. The settings then take the places
//! of one path in the order of the text, which is also the order in which the RON reader gave them the strings.
//! The word before each round bracket is noted too, because a value such as `Pipe(path: [])` may have no string.

use std::collections::{HashMap, VecDeque};

use scanrig_lang::{FileId, Placed, Span};

/// The places of the strings of one file that have not been taken yet.
pub struct Places {
    by_path: HashMap<String, VecDeque<Span>>,
    file: FileId,
}

impl Places {
    /// The places in `text`, which must be valid RON.
    pub fn of(text: &str, file: FileId) -> Places {
        let mut by_path: HashMap<String, VecDeque<Span>> = HashMap::new();
        // The current field of each open bracket. A list or a tuple has no fields, so its entry stays empty.
        let mut fields: Vec<&str> = Vec::new();
        let (mut last_word, mut last_word_start) = ("", 0);
        let mut offset = 0;
        while offset < text.len() {
            let rest = &text[offset..];
            let string = string_length(rest);
            let token = &rest[..string.unwrap_or_else(|| token_length(rest))];
            match token {
                _ if string.is_some() => {
                    let span = Span::new(file, offset..offset + token.len());
                    by_path.entry(path_of(&fields)).or_default().push_back(span);
                }
                "(" => {
                    let span = Span::new(file, last_word_start..last_word_start + last_word.len());
                    by_path.entry(path_of(&fields) + token).or_default().push_back(span);
                    fields.push("");
                }
                "[" => fields.push(""),
                ")" | "]" => _ = fields.pop(),
                ":" => {
                    if let Some(field) = fields.last_mut() {
                        *field = last_word;
                    }
                }
                _ if token.starts_with(is_in_word) => (last_word, last_word_start) = (token, offset),
                _ => {}
            }
            offset += token.len();
        }
        Places { by_path, file }
    }

    /// Takes the place of the next string under `path`.
    ///
    /// There is none only if the caller has misspelt `path`. Tests then fail, and users get the start of the file.
    pub fn next_span(&mut self, path: &str) -> Span {
        let span = self.by_path.get_mut(path).and_then(VecDeque::pop_front);
        debug_assert!(span.is_some(), "project.ron has no further string under `{path}`");
        span.unwrap_or(Span::new(self.file, 0..0))
    }

    /// Takes the place of the word before the next round bracket under `path`.
    pub fn next_name(&mut self, path: &str) -> Span {
        self.next_span(&format!("{path}("))
    }

    /// Gives `text`, which is the next string under `path`, its place.
    pub fn next(&mut self, path: &str, text: String) -> Placed {
        (text, self.next_span(path))
    }

    /// Gives each of `texts`, which are the next strings under `path`, its place.
    pub fn all<T: From<String>>(&mut self, path: &str, texts: Vec<String>) -> Vec<(T, Span)> {
        texts.into_iter().map(|text| (text.into(), self.next_span(path))).collect()
    }
}

fn path_of(fields: &[&str]) -> String {
    fields.iter().copied().filter(|field| !field.is_empty()).collect::<Vec<_>>().join(".")
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The length of the plain or raw string that `text` starts with, if it does.
fn string_length(text: &str) -> Option<usize> {
    if let Some(raw) = text.strip_prefix('r') {
        let inside = raw.trim_start_matches('#').strip_prefix('"')?;
        let end = format!("\"{}", &raw[..raw.len() - inside.len() - 1]);
        return Some(text.len() - inside.len() + inside.find(&end)? + end.len());
    }
    let mut is_escaped = false;
    let end = text.strip_prefix('"')?.find(|c| {
        let ends = c == '"' && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
        ends
    })?;
    Some(end + 2)
}

/// The length of the comment, word or character that `text` starts with.
fn token_length(text: &str) -> usize {
    let length = if text.starts_with("//") {
        text.find('\n')
    } else if text.starts_with("/*") {
        comment_length(text.as_bytes())
    } else if text.starts_with(is_in_word) {
        text.find(|c| !is_in_word(c))
    } else {
        text.chars().next().map(char::len_utf8)
    };
    length.unwrap_or(text.len())
}

/// The length of the block comment that `text` starts with. Block comments nest.
fn comment_length(text: &[u8]) -> Option<usize> {
    let (mut depth, mut at) = (1_usize, 2);
    while depth > 0 {
        (depth, at) = match text.get(at..at + 2)? {
            b"/*" => (depth + 1, at + 2),
            b"*/" => (depth - 1, at + 2),
            _ => (depth, at + 1),
        };
    }
    Some(at)
}
