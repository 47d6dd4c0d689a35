//! Finds the POU, the line or element, and the code of a use.

use scanrig_lang::Span;
use scanrig_lang::index::{Symbol, SymbolKind, Use};
use scanrig_report::columns::{cut, on_one_line};

use super::{CrossReferences, Row, elements, words};
use crate::pages::{Page, element_at};

/// The most columns of code in a row.
const WIDEST_CODE: usize = 120;

impl CrossReferences {
    /// The row for a use. A use that no file holds has none.
    pub(super) fn row(&self, found: &Use) -> Option<Row> {
        let position = self.sources.position(found.span)?;
        let mut row = Row {
            kind: found.kind,
            span: found.span,
            origin: found.origin,
            file: position.file.strip_prefix(&self.folder).unwrap_or(position.file).into(),
            line: position.line,
            pou: None,
            part: None,
            body_line: None,
            element: None,
            rung: None,
            code: String::new(),
            remark: words::remark(found),
        };
        let page = self.page_at(found.origin);
        row.part = page.and_then(Page::part_name).map(String::from);
        match page {
            Some(Page::Listing(listing)) => {
                let line = &listing.lines[listing.line_at(found.span)];
                row.pou = Some(listing.pou.clone());
                row.body_line = listing.is_embedded.then_some(line.number);
                row.code = line.text.clone();
            }
            Some(Page::Diagram(diagram)) if let Some(position) = element_at(diagram, found.origin) => {
                let element = &diagram.elements[position];
                row.pou = Some(diagram.pou.clone());
                (row.element, row.rung) = (Some(element.id), element.rung);
                row.code = elements::element_in_words(diagram, position);
            }
            _ => {
                row.pou = self.owner_near(found.span).map(|owner| self.index.full_name(owner));
                row.code = self.declaration_at(found.span);
            }
        }
        row.code = cut(&on_one_line(row.code.trim()), WIDEST_CODE);
        Some(row)
    }

    /// The listing or the diagram that `origin` lies in. Code inside an element has a listing of its own, which wins.
    fn page_at(&self, origin: Span) -> Option<Page<'_>> {
        let listings = self.index.listings().iter().filter(|listing| listing.span.holds(origin));
        let innermost = listings.min_by_key(|listing| listing.span.range().len());
        let mut diagrams = self.index.diagrams().iter().filter(|diagram| {
            diagram.elements.first().is_some_and(|element| element.span.file() == origin.file())
        });
        match innermost {
            Some(listing) => Some(Page::Listing(listing)),
            None => Some(Page::Diagram(diagrams.rfind(|diagram| element_at(diagram, origin).is_some())?)),
        }
    }

    /// The POU, type or configuration whose declarations have `place` in them.
    fn owner_near(&self, place: Span) -> Option<&Symbol> {
        use SymbolKind::*;
        let is_before = |symbol: &&Symbol| symbol.span.file() == place.file() && symbol.span <= place;
        let last = self.index.declarations().filter(is_before).last()?;
        match last.kind {
            Type | Program | FunctionBlock | Function | Interface | Method | Property | Configuration => {
                Some(last)
            }
            _ => Some(self.index.symbol(last.owner?)),
        }
    }

    /// The line of a declaration, without the XML around it. Where a file has no such line, it is the place in words.
    fn declaration_at(&self, place: Span) -> String {
        const OPENING: &str = "<![CDATA[";
        let whole = self.sources.lines(place);
        let (before, after) = self
            .sources
            .slice(whole)
            .split_at_checked(place.range().start - whole.range().start)
            .unwrap_or_default();
        // A file that a tool has written may have everything in one line.
        let start = before.rfind(OPENING).map_or(0, |at| at + OPENING.len());
        let line = format!("{}{}", &before[start..], after.split("]]>").next().unwrap_or_default());
        let is_json = self.sources.describe(place).is_some() && line.trim_start().starts_with('"');
        if !is_json && !line.trim_start().starts_with('<') {
            return line;
        }
        let declared = self.index.at(place.file(), place.range().start);
        let holder = || {
            self.index
                .declarations()
                .filter(|symbol| symbol.span.file() == place.file() && symbol.span <= place)
                .last()
        };
        // The name of a type stands inside the declaration of the variable that has this type.
        let symbol = declared
            .filter(|symbol| symbol.owner.is_some() || symbol.kind == SymbolKind::Global)
            .or_else(holder)
            .or(declared);
        symbol.map_or(String::new(), |symbol| self.index.declaration_text(symbol))
    }
}
