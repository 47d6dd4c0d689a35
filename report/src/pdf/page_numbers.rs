//! Adds what can be written only when all pages are known: headers, footers, and the page numbers beside links.

use super::flow::{BOTTOM, Flow, INSET, LEFT, RIGHT, TOP, Text, WIDTH};
use super::typesetter::{Line, Style, Typesetter};
use crate::shapes::{Colour, Paint, Path};
use crate::visible::one_line;

/// The room that a strip with a link leaves free on its right.
pub const PAGE_NUMBER_WIDTH: f32 = 44.0;
/// A title is cut to this length, which is more than fits in a margin. Otherwise a huge name would be typeset again in
/// full for each page.
const MOST_CHARACTERS: usize = 300;
const HEADER_Y: f32 = TOP - 10.0;
const RULE_Y: f32 = BOTTOM + 12.0;
const FOOTER_Y: f32 = RULE_Y + 12.0;

/// Adds the headers, footers and page numbers to all pages. Call it last. `title` stands in each footer.
pub fn add(flow: &mut Flow, title: &str) {
    let Flow { typesetter, pages, bookmarks, .. } = flow;
    let running_title = first_line(typesetter, title);
    let flush_right = |line: Line, y| Text { x: RIGHT - INSET - line.width(), y, line };
    let count = pages.len();
    for (index, page) in pages.iter_mut().enumerate() {
        let begun = bookmarks.partition_point(|bookmark| (bookmark.page, bookmark.y) <= (index, TOP));
        if let Some(section) = bookmarks[..begun].last().filter(|section| section.page < index) {
            let line = first_line(typesetter, &format!("Continued: {}", section.title));
            page.texts.push(Text { x: LEFT + INSET, y: HEADER_Y, line });
        }
        for link in &page.links {
            let Some(bookmark) = bookmarks.get(link.bookmark) else { continue };
            let number = typesetter.line(&format!("p. {}", bookmark.page + 1), Style::NOTE);
            page.texts.push(flush_right(number, link.top + 11.0));
        }
        page.paths.push(Path::line((LEFT, RULE_Y), (RIGHT, RULE_Y), Colour::RULE, Paint::Solid(0.5)));
        page.texts.push(Text { x: LEFT + INSET, y: FOOTER_Y, line: running_title.clone() });
        let number = typesetter.line(&format!("Page {} of {count}", index + 1), Style::NOTE);
        page.texts.push(flush_right(number, FOOTER_Y));
    }
}

/// As much of the text as fits in a margin.
fn first_line(typesetter: &mut Typesetter, text: &str) -> Line {
    let start: String = text.chars().take(MOST_CHARACTERS).collect();
    let mut lines = typesetter.lines(&one_line(&start), Style::NOTE, WIDTH * 0.75);
    let mut line = lines.swap_remove(0);
    if !lines.is_empty() {
        line.words.extend(typesetter.line("…", Style::NOTE).words);
    }
    line
}
