//! The files that INCLUDE lines name. This crate reads no files, so its caller finds and reads them.

use std::collections::HashMap;

use scanrig_lang::{Diagnostic, FileId, Sources, Span};

use super::lines::lines;
use crate::phrase::Phrase;

/// What each INCLUDE line leads to.
#[derive(Default)]
pub struct Includes(HashMap<Span, Result<FileId, Diagnostic>>);

impl Includes {
    /// The path in each INCLUDE line of `file`, with its place.
    pub fn named_in(sources: &Sources, file: FileId) -> Vec<(String, Span)> {
        let text = sources.text(file);
        // Most scripts have no INCLUDE, and need not be split into lines for this.
        if !text.as_bytes().windows("INCLUDE".len()).any(|word| word.eq_ignore_ascii_case(b"INCLUDE")) {
            return Vec::new();
        }
        let lines = lines(text, sources.whole(file), &mut Vec::new());
        let paths = lines.iter().filter_map(|line| path_in(line.phrase()));
        paths.map(|path| (path.text.into(), path.span)).collect()
    }

    /// Records the file for the path at `span`, or why it cannot be read.
    pub fn add(&mut self, span: Span, file: Result<FileId, Diagnostic>) {
        self.0.insert(span, file);
    }

    pub(super) fn get(&self, span: Span) -> Option<Result<FileId, Diagnostic>> {
        self.0.get(&span).cloned()
    }
}

/// The path that `line` names, without its quotes, if the line is an INCLUDE.
pub(super) fn path_in(line: Phrase<'_>) -> Option<Phrase<'_>> {
    let (keyword, rest) = line.keyword();
    let is_quoted =
        |quote: char| rest.text.len() > 1 && rest.text.starts_with(quote) && rest.text.ends_with(quote);
    let path = if is_quoted('"') || is_quoted('\'') { rest.part(1..rest.text.len() - 1) } else { rest };
    Some(path).filter(|path| keyword.is("INCLUDE") && !path.is_empty())
}
