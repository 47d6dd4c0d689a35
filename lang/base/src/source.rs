//! The texts of a project, and places in them.

use std::fmt;
use std::ops::Range;

/// Names one text in [`Sources`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(u32);

/// A range of bytes in one text. It is the origin of every diagnostic and IR statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    file: FileId,
    start: u32,
    end: u32,
}

impl Span {
    /// The place of something that no file holds, such as a name on the command line.
    pub const NOWHERE: Span = Span { file: FileId(u32::MAX), start: 0, end: 0 };

    /// The bytes `range` of `file`.
    pub fn new(file: FileId, range: Range<usize>) -> Span {
        Span { file, start: range.start as u32, end: range.end as u32 }
    }

    /// The text that the span lies in.
    pub fn file(self) -> FileId {
        self.file
    }

    /// The span's bytes within its text.
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The part of this span at `range`, counted from its start.
    pub fn part(self, range: Range<usize>) -> Span {
        let start = self.start as usize;
        Span::new(self.file, start + range.start..start + range.end)
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end.max(self.start), ..self }
    }

    /// Whether `other` starts within this span.
    pub fn holds(self, other: Span) -> bool {
        self.file == other.file && (self.start..self.end).contains(&other.start)
    }

    /// As one number, for the bundled library. A long span is cut short.
    #[doc(hidden)]
    pub fn packed(self) -> u64 {
        u64::from(self.file.0.min(0xF_FFFF)) << 44
            | u64::from(self.start) << 12
            | u64::from((self.end - self.start).min(0xFFF))
    }

    /// The place that a bundled POU was told in its input `__CALLER`.
    #[doc(hidden)]
    pub fn unpacked(number: u64) -> Span {
        let start = (number >> 12) as u32;
        Span { file: FileId((number >> 44) as u32), start, end: start.saturating_add(number as u32 & 0xFFF) }
    }

    /// The empty span just after this one.
    pub fn after(self) -> Span {
        Span { start: self.end, ..self }
    }
}

/// A place as people name it: `file:line:column`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Position<'a> {
    /// The file's name.
    pub file: &'a str,
    /// Counted from 1.
    pub line: usize,
    /// Counted from 1, in characters.
    pub column: usize,
}

impl fmt::Display for Position<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// A part of a file that users know by another name than its lines: a POU or an element of a diagram in XML.
#[derive(Clone, Debug)]
pub struct Region {
    pub span: Span,
    pub description: String,
    /// Whether it is a body in text, whose lines an editor counts from its start.
    pub counts_lines: bool,
    pub is_element: bool,
    /// The variables that feed an element, with commas between.
    pub reads: String,
}

impl Region {
    pub fn named(span: Span, description: String) -> Region {
        Region { span, description, counts_lines: false, is_element: false, reads: String::new() }
    }
}

#[derive(Clone, Debug)]
struct File {
    name: String,
    text: String,
    first_line: usize,
    line_starts: Vec<u32>,
    regions: Vec<Region>,
}

/// Every text that a span can point into: sources, tests and the bundled library.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<File>,
}

impl Sources {
    #[doc(hidden)]
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        (0..self.files.len()).map(|position| self.text(FileId(position as u32)))
    }

    /// Adds a text whose lines end in `\n`. `name` is how messages call it.
    pub fn add(&mut self, name: impl Into<String>, text: impl Into<String>) -> FileId {
        self.add_excerpt(name, 1, text)
    }

    /// Adds some lines of a file that is too large to hold, starting at `first_line`.
    pub fn add_excerpt(
        &mut self,
        name: impl Into<String>,
        first_line: usize,
        text: impl Into<String>,
    ) -> FileId {
        let text = text.into();
        let breaks = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        let line_starts = std::iter::once(0).chain(breaks).collect();
        self.files.push(File { name: name.into(), text, first_line, line_starts, regions: Vec::new() });
        FileId(self.files.len() as u32 - 1)
    }

    fn file(&self, id: FileId) -> Option<&File> {
        self.files.get(id.0 as usize)
    }

    /// The name that a text was added under.
    pub fn name(&self, id: FileId) -> &str {
        self.file(id).map_or("", |file| &file.name)
    }

    /// A whole text.
    pub fn text(&self, id: FileId) -> &str {
        self.file(id).map_or("", |file| &file.text)
    }

    /// The span of a whole text.
    pub fn whole(&self, id: FileId) -> Span {
        Span::new(id, 0..self.text(id).len())
    }

    /// The text under a span.
    pub fn slice(&self, span: Span) -> &str {
        self.text(span.file).get(span.range()).unwrap_or("")
    }

    /// The text under a span as a short phrase on one line. In XML, it is what the editor shows.
    pub fn quote(&self, span: Span) -> String {
        const LONGEST: usize = 72;
        let mut text = self.slice(span).split_whitespace().take(LONGEST).collect::<Vec<_>>().join(" ");
        if text.contains('&') && self.region(span).is_some() {
            for (entity, character) in
                [("&lt;", "<"), ("&gt;", ">"), ("&apos;", "'"), ("&quot;", "\""), ("&amp;", "&")]
            {
                text = text.replace(entity, character);
            }
        }
        match text.char_indices().nth(LONGEST) {
            Some((end, _)) => format!("{}…", &text[..end]),
            None => text.trim_end_matches([';', ' ']).into(),
        }
    }

    /// Where a span starts, unless it is [`Span::NOWHERE`].
    pub fn position(&self, span: Span) -> Option<Position<'_>> {
        let file = self.file(span.file)?;
        let index = file.line_starts.partition_point(|&start| start <= span.start) - 1;
        let before = file
            .text
            .get(file.line_starts[index] as usize..file.text.floor_char_boundary(span.start as usize))?;
        Some(Position { file: &file.name, line: file.first_line + index, column: before.chars().count() + 1 })
    }

    #[doc(hidden)]
    pub fn set_regions(&mut self, id: FileId, regions: Vec<Region>) {
        self.files[id.0 as usize].regions = regions;
    }

    fn region(&self, span: Span) -> Option<&Region> {
        let around = self
            .file(span.file)?
            .regions
            .iter()
            .filter(|region| region.span.range().contains(&span.range().start));
        around.min_by_key(|region| region.span.range().len())
    }

    /// In a file that users never see as text: the POU of a span, and its element and position, or its line.
    pub fn describe(&self, span: Span) -> Option<String> {
        let region = self.region(span)?;
        let lines = self.position(span).zip(self.position(region.span)).filter(|_| region.counts_lines);
        Some(lines.map_or(region.description.clone(), |(own, first)| {
            format!("{}, line {}", region.description, own.line - first.line + 1)
        }))
    }

    /// If a span is an element of a diagram, and no text inside one: the variables that feed it, with commas between.
    pub fn wired_to(&self, span: Span) -> Option<&str> {
        self.region(span)
            .filter(|region| {
                region.is_element && (region.span.start == span.start || self.slice(span).starts_with('<'))
            })
            .map(|region| region.reads.as_str())
    }

    /// The whole lines that a span touches, without the last line end.
    pub fn lines(&self, span: Span) -> Span {
        let Some(file) = self.file(span.file) else { return span };
        let first = file.line_starts.partition_point(|&start| start <= span.start) - 1;
        let next = file.line_starts.partition_point(|&start| start <= span.end);
        let end = file.line_starts.get(next).map_or(file.text.len() as u32, |start| start - 1);
        Span { file: span.file, start: file.line_starts[first], end }
    }
}
