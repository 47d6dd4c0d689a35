//! The texts of a project, and places in them. Diagnostics, syntax trees and the IR all refer to text by [`Span`].

use std::fmt;
use std::ops::Range;
use std::sync::OnceLock;

use crate::Rung;

/// Names one text in [`Sources`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(u32);

/// A range of bytes in one text. Every diagnostic and every IR statement has a span as its origin.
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

    /// The span as one number, which a bundled POU gets in its input `__CALLER`. It has 20 bits for the file, 32 for
    /// the start and 12 for the length, so a long span is cut short.
    /// A bundled POU is one that comes with scanrig, such as those of TcUnit.
    #[doc(hidden)]
    pub fn packed(self) -> u64 {
        u64::from(self.file.0.min(0xF_FFFF)) << 44
            | u64::from(self.start) << 12
            | u64::from((self.end - self.start).min(0xFFF))
    }

    /// The inverse of [`Span::packed`].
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
    /// The name of the file.
    pub file: &'a str,
    /// The line, counted from 1.
    pub line: usize,
    /// The column, counted from 1, in characters.
    pub column: usize,
}

impl fmt::Display for Position<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// A part of a file that users know by its name and not by its lines, such as a POU or a contact in XML.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Region {
    pub span: Span,
    /// How messages name the region, as in "POU `main`, action `Fill`".
    pub description: String,
    pub kind: RegionKind,
}

/// What a [`Region`] holds.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub enum RegionKind {
    /// A whole POU, type or list of globals.
    Object,
    /// Code or declarations as text. Editors count its lines from its own start.
    Text,
    /// An element of a diagram.
    Element(ElementRegion),
}

/// What messages need to know about an element of a diagram.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct ElementRegion {
    /// The offsets in the file at which the element's pins, wires and other parts start, in rising order.
    parts: Vec<usize>,
    /// The variables and block outputs that feed the element, from left to right.
    inputs: Vec<String>,
    /// `inputs` with commas between, made when [`Sources::wired_to`] first asks for it.
    listed_inputs: OnceLock<String>,
    /// The element's rung, if its diagram has rungs.
    rung: Option<Rung>,
}

impl ElementRegion {
    /// An element whose parts start at these offsets, in rising order.
    pub fn new(parts: Vec<usize>) -> ElementRegion {
        ElementRegion { parts, ..ElementRegion::default() }
    }

    /// Records the element's rung.
    pub fn set_rung(&mut self, rung: Option<Rung>) {
        self.rung = rung;
    }

    /// Records the variables and block outputs that feed the element.
    pub fn set_inputs(&mut self, inputs: Vec<String>) {
        self.inputs = inputs;
    }
}

/// One text, with what is needed to name a place in it.
#[derive(Clone, Debug)]
struct File {
    name: String,
    text: String,
    /// The number that the first line has in the real file. It is 1 unless the text is an excerpt.
    first_line: usize,
    /// The offset of each line's first byte.
    line_starts: Vec<u32>,
    regions: Vec<Region>,
}

/// Every text that a span can point into: sources, tests and the bundled library.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<File>,
}

impl Sources {
    /// All texts, in the order in which they were added.
    #[doc(hidden)]
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        (0..self.files.len()).map(|position| self.text(FileId(position as u32)))
    }

    /// Adds a text whose lines end in `\n`. Messages call the text `name`.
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

    /// The whole text of a file.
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
        // Only XML has regions. `&amp;` goes last, so that `&amp;lt;` becomes `&lt;` and not `<`.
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

    /// The line and column at which a span starts, unless it is [`Span::NOWHERE`].
    pub fn position(&self, span: Span) -> Option<Position<'_>> {
        let file = self.file(span.file)?;
        let index = file.line_starts.partition_point(|&start| start <= span.start) - 1;
        let before = file
            .text
            .get(file.line_starts[index] as usize..file.text.floor_char_boundary(span.start as usize))?;
        Some(Position { file: &file.name, line: file.first_line + index, column: before.chars().count() + 1 })
    }

    /// Records how messages name the parts of a file.
    #[doc(hidden)]
    pub fn set_regions(&mut self, id: FileId, regions: Vec<Region>) {
        self.files[id.0 as usize].regions = regions;
    }

    /// The smallest region in which `span` starts.
    fn region(&self, span: Span) -> Option<&Region> {
        let around = self
            .file(span.file)?
            .regions
            .iter()
            .filter(|region| region.span.range().contains(&span.range().start));
        around.min_by_key(|region| region.span.range().len())
    }

    /// Names a place in a file that users do not edit as text. It gives the POU, and then the element with its
    /// position, or the line within the body. For plain text it is `None`.
    pub fn describe(&self, span: Span) -> Option<String> {
        let region = self.region(span)?;
        match (&region.kind, self.position(span), self.position(region.span)) {
            (RegionKind::Text, Some(here), Some(first)) => {
                Some(format!("{}, line {}", region.description, here.line - first.line + 1))
            }
            _ => Some(region.description.clone()),
        }
    }

    /// The line and the column of `span` as its editor counts them: from the start of the body or the declarations that
    /// hold it. In plain text they count from the start of the file.
    #[doc(hidden)]
    pub fn position_in_editor(&self, span: Span) -> Option<Position<'_>> {
        let here = self.position(span)?;
        let text = self.region(span).filter(|region| matches!(region.kind, RegionKind::Text));
        let Some(first) = text.and_then(|region| self.position(region.span)) else { return Some(here) };
        let column = if here.line == first.line { here.column - first.column + 1 } else { here.column };
        Some(Position { line: here.line - first.line + 1, column, ..here })
    }

    /// The element of a diagram that `span` stands for. Code that is written inside an element does not stand for it.
    fn element(&self, span: Span) -> Option<&ElementRegion> {
        let region = self.region(span)?;
        let RegionKind::Element(element) = &region.kind else { return None };
        let is_part = !span.range().is_empty() && element.parts.binary_search(&span.range().start).is_ok();
        (region.span.start == span.start || is_part).then_some(element)
    }

    /// The variables and block outputs that feed the element of a diagram at `span`, from left to right.
    /// The result is `None` if `span` is text, also inside an element.
    pub fn element_inputs(&self, span: Span) -> Option<&[String]> {
        self.element(span).map(|element| element.inputs.as_slice())
    }

    /// The rung of the element that `span` lies in. Text, charts and freely drawn FBD have no rungs.
    #[doc(hidden)]
    pub fn rung(&self, span: Span) -> Option<Rung> {
        match &self.region(span)?.kind {
            RegionKind::Element(element) => element.rung,
            RegionKind::Object | RegionKind::Text => None,
        }
    }

    /// [`Sources::element_inputs`] as one text, with commas between the names.
    pub fn wired_to(&self, span: Span) -> Option<&str> {
        let element = self.element(span)?;
        Some(element.listed_inputs.get_or_init(|| element.inputs.join(", ")))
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
