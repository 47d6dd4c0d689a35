//! Searches the listings and the diagrams for a text.

use std::collections::HashSet;

use scanrig_lang::diagram::{Diagram, Element};
use scanrig_lang::{Listing, Span, Viewpoint};
use scanrig_report::columns::on_one_line;
use scanrig_workbench::xref::element_in_words;

use super::findings::{Destination, Finding, Findings};
use crate::Workspace;
use crate::pages::{Page, PageId};

/// The most matches that a search lists.
const MOST_MATCHES: usize = 500;

/// Where a place stands on its page, from top to bottom: a line's number, or an element's rung, row and column.
pub type Rank = (u64, i64, i64);

fn rank_of(element: &Element) -> Rank {
    (element.rung.map_or(0, |rung| rung.number), element.position.y as i64, element.position.x as i64)
}

/// The rank of the line or element at `origin`.
pub fn rank_at(page: Page<'_>, origin: Span) -> Option<Rank> {
    match page {
        Page::Listing(listing) => Some((listing.line_at(origin) as u64, 0, 0)),
        Page::Diagram(diagram) => {
            Some(rank_of(&diagram.elements[crate::pages::element_at(diagram, origin)?]))
        }
    }
}

/// A short name for the place `origin` on `page`, such as `Motor, rung 3` or `Motor.Fill:12`.
pub fn place_name(page: Page<'_>, origin: Span) -> String {
    match page {
        Page::Listing(listing) => {
            format!("{}:{}", page.path(), listing.lines[listing.line_at(origin)].number)
        }
        Page::Diagram(diagram) if let Some(rung) = diagram.rung_at(origin) => {
            format!("{}, {rung}", page.path())
        }
        Page::Diagram(diagram) => {
            let element = crate::pages::element_at(diagram, origin).map(|at| diagram.elements[at].id);
            format!("{}{}", page.path(), element.map_or(String::new(), |id| format!("#{id}")))
        }
    }
}

fn in_listing(listing: &Listing, word: &str, most: usize) -> Vec<(Span, String)> {
    let lines = listing.lines.iter().filter(|line| line.text.to_lowercase().contains(word));
    lines.take(most).map(|line| (line.span, line.text.clone())).collect()
}

fn in_diagram(diagram: &Diagram, word: &str, most: usize) -> Vec<(Span, String)> {
    let has_word = |&(_, element): &(usize, &Element)| {
        let captions = element.captions.iter().map(|caption| &caption.text);
        [&element.text]
            .into_iter()
            .chain(&element.instance)
            .chain(captions)
            .any(|text| text.to_lowercase().contains(word))
    };
    let mut found: Vec<(usize, &Element)> = diagram.elements.iter().enumerate().filter(has_word).collect();
    found.sort_by_key(|(_, element)| rank_of(element));
    found
        .into_iter()
        .take(most)
        .map(|(position, element)| (element.span, element_in_words(diagram, position)))
        .collect()
}

/// The lines and elements that have `text` in them, in any letter case. `pages` are searched in their order, and each
/// page only for its first instance. The selected match is the first one at or below `start` on the first page.
pub fn search(
    workspace: &Workspace,
    pages: impl Iterator<Item = (Viewpoint, PageId)>,
    start: Option<Span>,
    text: &str,
) -> Findings {
    let word = text.to_lowercase();
    let mut seen = HashSet::new();
    let mut rows = Vec::new();
    let mut current = 0;
    for (number, (from, id)) in pages.filter(|&(_, id)| seen.insert(id)).enumerate() {
        let page = workspace.page(id);
        let room = MOST_MATCHES - rows.len();
        let matches = match page {
            Page::Listing(listing) => in_listing(listing, &word, room),
            Page::Diagram(diagram) => in_diagram(diagram, &word, room),
        };
        if let Some(start) = start.filter(|_| number == 0).map(|start| rank_at(page, start)) {
            current = matches.iter().position(|(origin, _)| rank_at(page, *origin) >= start).unwrap_or(0);
        }
        rows.extend(matches.into_iter().map(|(origin, code)| Finding {
            text: format!("{}  {}", place_name(page, origin), on_one_line(code.trim())),
            destination: Some(Destination { origin, from: Some(from), page: Some(id) }),
            ..Finding::default()
        }));
    }
    let title = match rows.len() {
        0 => format!("Nothing in the code has `{text}` in it"),
        MOST_MATCHES => format!("The first {MOST_MATCHES} matches of `{text}`"),
        _ => format!("Matches of `{text}`"),
    };
    let mut findings = Findings::new(title, rows);
    (findings.current, findings.word) = (current, word);
    findings
}
