//! Reads names, numbers and embedded code from JSON, and reports each problem at its place in the file.
//!
//! Each method takes an object and a path of keys inside it, as [`Json::get`] does.

use scanrig_base::source::{Region, RegionKind};
use scanrig_base::{Diagnostic, Span, name};

use super::{Json, JsonKind, parse_prefix};
use crate::ast::{self, Expr, MappedText, Name};
use crate::codes;
use crate::formats::{Input, Reading, embedded};
use crate::text::Parse;

/// The state that any reader of a JSON format needs.
pub(in crate::formats) struct JsonReader<'a> {
    pub input: Input<'a>,
    pub diagnostics: &'a mut Vec<Diagnostic>,
    pub regions: Vec<Region>,
    /// All that the file declares, as far as it has been read.
    pub tree: ast::File,
}

impl<'a> JsonReader<'a> {
    /// Calls `read` with a new reader. If `read` returns `None` or reports an error, the file gives no tree.
    pub fn read(
        input: Input<'_>,
        diagnostics: &mut Vec<Diagnostic>,
        read: impl FnOnce(&mut JsonReader<'_>) -> Option<()>,
    ) -> Reading {
        let reported = diagnostics.len();
        let mut reader = JsonReader { input, diagnostics, regions: Vec::new(), tree: ast::File::default() };
        let is_complete =
            read(&mut reader).is_some() && !reader.diagnostics[reported..].iter().any(Diagnostic::is_error);
        Reading { tree: is_complete.then_some(reader.tree), regions: reader.regions }
    }

    /// Parses the JSON at the offset `start` of the file. Only the word `closer`, which may be empty, must follow it.
    pub fn document(&mut self, start: usize, closer: &str) -> Option<Json<'a>> {
        let Input { text, file, .. } = self.input;
        let root = parse_prefix(text, file, start).map_err(|error| self.diagnostics.push(error)).ok()?;
        let rest = text[root.span.range().end..].trim_start();
        if rest.trim_end().eq_ignore_ascii_case(closer) {
            return Some(root);
        }
        let at = text.len() - rest.len();
        let wanted = if closer.is_empty() { "nothing" } else { &format!("only {closer}") };
        self.refuse(
            codes::MALFORMED_JSON.error(Span::new(file, at..at), format!("{wanted} must follow the JSON")),
        )
    }

    /// Reports an error. It returns `None`, so that it can end a chain of options.
    pub fn refuse<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.diagnostics.push(error);
        None
    }

    /// Reports that the `value` at `path` is not what is `wanted`.
    pub fn wrong<T>(&mut self, value: &Json<'_>, path: &str, wanted: &str) -> Option<T> {
        let is_long = matches!(value.kind, JsonKind::Array(_) | JsonKind::Object(_));
        let span = if is_long { value.start() } else { value.span };
        self.refuse(codes::WRONG_JSON_VALUE.error(span, format!("`{path}` must be {wanted}")))
    }

    fn missing<T>(&mut self, object: &Json<'_>, path: &str) -> Option<T> {
        self.refuse(codes::MISSING_JSON_PART.error(object.start(), format!("this object has no `{path}`")))
    }

    /// Lets messages name each place in `span` by this `description`.
    pub fn describe(&mut self, span: Span, description: String) {
        self.regions.push(Region { span, description, kind: RegionKind::Object });
    }

    /// The value at `path`. It is an error if there is none.
    pub fn part<'j, 't>(&mut self, object: &'j Json<'t>, path: &str) -> Option<&'j Json<'t>> {
        object.get(path).or_else(|| self.missing(object, path))
    }

    /// The items of the array at `path`. It is an error if there is no array.
    pub fn list<'j, 't>(&mut self, object: &'j Json<'t>, path: &str) -> &'j [Json<'t>] {
        let Some(value) = self.part(object, path) else { return &[] };
        match &value.kind {
            JsonKind::Array(items) => items,
            _ => self.wrong(value, path, "a list").unwrap_or_default(),
        }
    }

    /// Like [`Self::list`], but an absent array is empty.
    pub fn optional_list<'j, 't>(&mut self, object: &'j Json<'t>, path: &str) -> &'j [Json<'t>] {
        if object.get(path).is_some() { self.list(object, path) } else { &[] }
    }

    /// The text of the string or number at `path`, if that is present and not blank.
    pub fn optional_text(&mut self, object: &Json<'_>, path: &str) -> Option<MappedText> {
        let value = object.get(path)?;
        let text = value.decoded().or_else(|| self.wrong(value, path, "a string"));
        text.filter(|text| !text.text.trim().is_empty())
    }

    /// The text of the string or number at `path`. It is an error if that is absent or blank.
    pub fn text(&mut self, object: &Json<'_>, path: &str) -> Option<MappedText> {
        let reported = self.diagnostics.len();
        let text = self.optional_text(object, path);
        if text.is_none() && self.diagnostics.len() == reported { self.missing(object, path) } else { text }
    }

    /// The name at `path`. It must be a name that code can use.
    pub fn name(&mut self, object: &Json<'_>, path: &str) -> Option<Name> {
        let text = self.text(object, path)?;
        let name = Name { text: text.text.trim().into(), span: self.span_of(&text) };
        self.diagnostics.extend(embedded::unusable_name(&name));
        Some(name)
    }

    /// The value that `choices` give to the word at `path`. It is an error if the word is absent or unknown.
    pub fn choice<T: Copy>(&mut self, object: &Json<'_>, path: &str, choices: &[(&str, T)]) -> Option<T> {
        let value = self.part(object, path)?;
        let found = choices.iter().find(|(word, _)| object.word(path) == Some(word));
        found.map(|&(_, choice)| choice).or_else(|| {
            self.wrong(value, path, &format!("one of {}", name::listed(choices.iter().map(|(word, _)| word))))
        })
    }

    /// The number at `path`, or 0 if it is absent.
    pub fn number<T: std::str::FromStr + Default>(&mut self, object: &Json<'_>, path: &str) -> T {
        let Some(value) = object.get(path) else { return T::default() };
        let parsed = if let JsonKind::Number(written) = value.kind { written.parse().ok() } else { None };
        parsed.or_else(|| self.wrong(value, path, "a valid number")).unwrap_or_default()
    }

    /// The Boolean at `path`, or false if it is absent.
    pub fn flag(&mut self, object: &Json<'_>, path: &str) -> bool {
        let Some(value) = object.get(path) else { return false };
        match value.kind {
            JsonKind::Bool(flag) => flag,
            _ => self.wrong(value, path, "`true` or `false`").unwrap_or_default(),
        }
    }

    /// The span of all of `text`.
    pub fn span_of(&self, text: &MappedText) -> Span {
        text.locate(0..text.text.len(), self.input.text)
    }

    /// Parses decoded text, and notes the addresses in it.
    pub fn parse<T>(&mut self, decoded: &MappedText, parse: impl Parse<T>) -> Option<T> {
        embedded::parse(self.input, decoded, parse, &mut self.tree.addresses, self.diagnostics)
    }

    /// Parses decoded text as one expression.
    pub fn expression(&mut self, decoded: &MappedText) -> Expr {
        embedded::expression(self.input, decoded, &mut self.tree.addresses, self.diagnostics)
    }
}
