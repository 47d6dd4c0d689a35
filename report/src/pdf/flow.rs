//! Places strips of text and figures one below the other, and starts a new page when one is full.
//!
//! This module knows nothing of tests. Lengths are in points, and the page is A4.

use std::ops::Range;

use super::typesetter::{Line, Style, Typesetter};
use crate::shapes::{Colour, Figure, Paint, Path};

pub const PAGE_WIDTH: f32 = 595.28;
pub const PAGE_HEIGHT: f32 = 841.89;
pub const LEFT: f32 = 46.0;
pub const RIGHT: f32 = PAGE_WIDTH - LEFT;
pub const WIDTH: f32 = RIGHT - LEFT;
pub const TOP: f32 = 46.0;
pub const BOTTOM: f32 = PAGE_HEIGHT - 56.0;
/// The room on either side of a cell's text.
pub const INSET: f32 = 4.0;
/// A strip up to this height moves to the next page whole; a taller one is split.
const TALLEST_UNSPLIT: f32 = 160.0;
/// The height of a line, as a multiple of its font size.
const LEADING: f32 = 1.35;

/// A line of text. `x` and `y` are the left end of its baseline.
pub struct Text {
    pub x: f32,
    pub y: f32,
    pub line: Line,
}

/// A band across the page. A click on it leads to a bookmark.
pub struct PageLink {
    pub top: f32,
    pub bottom: f32,
    pub bookmark: usize,
}

#[derive(Default)]
pub struct PrintedPage {
    pub paths: Vec<Path>,
    pub texts: Vec<Text>,
    pub links: Vec<PageLink>,
}

/// An entry of the PDF's outline, with the index of its page and its height on that page.
pub struct Bookmark {
    pub title: String,
    pub page: usize,
    pub y: f32,
}

/// What surrounds the text of a strip.
#[derive(Clone, Copy, Default)]
pub struct Decoration {
    pub fill: Option<Colour>,
    /// A bar down the left edge.
    pub bar: Option<Colour>,
    /// Whether a thin line runs under the strip.
    pub is_ruled: bool,
    /// The room above and below the text.
    pub padding: f32,
    /// The bookmark to which a click on the strip leads.
    pub link: Option<usize>,
}

/// Cells side by side: a row of a table, a label with its value, or just a paragraph.
pub struct Strip {
    /// Where each cell's text starts, and its lines.
    cells: Vec<(f32, Vec<Line>)>,
    /// The largest font size among the cells.
    size: f32,
    decoration: Decoration,
}

impl Strip {
    fn line_count(&self) -> usize {
        self.cells.iter().map(|(_, lines)| lines.len()).max().unwrap_or(0)
    }

    pub fn height(&self) -> f32 {
        self.line_count() as f32 * self.size * LEADING + 2.0 * self.decoration.padding
    }

    /// The room that the strip needs to start on a page.
    pub fn least_height(&self) -> f32 {
        if self.height() <= TALLEST_UNSPLIT { self.height() } else { 3.0 * self.size * LEADING }
    }
}

/// The pages so far, and the place at which the next strip goes.
pub struct Flow {
    pub typesetter: Typesetter,
    pub pages: Vec<PrintedPage>,
    pub bookmarks: Vec<Bookmark>,
    /// How far down the last page is filled.
    y: f32,
}

impl Flow {
    pub fn new(typesetter: Typesetter) -> Self {
        Self { typesetter, pages: vec![PrintedPage::default()], bookmarks: Vec::new(), y: TOP }
    }

    /// Breaks cells into lines, without placing them. Each cell is its text, style and width. The first starts at
    /// the left margin.
    pub fn strip(&mut self, cells: &[(&str, Style, f32)], decoration: Decoration) -> Strip {
        let mut strip = Strip { cells: Vec::new(), size: 0.0, decoration };
        let mut x = LEFT;
        for &(text, style, width) in cells {
            strip.cells.push((x + INSET, self.typesetter.lines(text, style, width - 2.0 * INSET)));
            strip.size = strip.size.max(style.size);
            x += width;
        }
        strip
    }

    /// Makes a [strip](Flow::strip) and places it.
    pub fn add(&mut self, cells: &[(&str, Style, f32)], decoration: Decoration) {
        let strip = self.strip(cells, decoration);
        self.place(&strip, None);
    }

    /// Adds text across the page, unless it is empty.
    pub fn paragraph(&mut self, text: &str, style: Style, decoration: Decoration) {
        if !text.is_empty() {
            self.add(&[(text, style, WIDTH)], decoration);
        }
    }

    /// Places a strip. If that starts a new page, `header` is repeated at the top of the page.
    pub fn place(&mut self, strip: &Strip, header: Option<&Strip>) {
        let mut needed = strip.least_height();
        let mut rest = 0..strip.line_count();
        while !rest.is_empty() {
            // A header that fills much of a page would leave no room for what it heads.
            if self.reserve(needed)
                && let Some(header) = header.filter(|header| header.height() <= TALLEST_UNSPLIT)
            {
                self.place_lines(header, 0..header.line_count());
            }
            let room = BOTTOM - self.y - 2.0 * strip.decoration.padding;
            // The 0.01 keeps a rounding error from pushing out a line that just fits.
            let fitting = ((room / (strip.size * LEADING) + 0.01) as usize).clamp(1, rest.len());
            self.place_lines(strip, rest.start..rest.start + fitting);
            rest.start += fitting;
            // Any lines that remain go on a new page.
            needed = f32::INFINITY;
        }
    }

    fn place_lines(&mut self, strip: &Strip, range: Range<usize>) {
        let Decoration { fill, bar, is_ruled, padding, link } = strip.decoration;
        let line_height = strip.size * LEADING;
        let top = self.y;
        let bottom = top + range.len() as f32 * line_height + 2.0 * padding;
        let page = self.page();
        page.paths.extend(fill.map(|colour| Path::rectangle((LEFT, top), (RIGHT, bottom), colour)));
        page.paths.extend(bar.map(|colour| Path::rectangle((LEFT - 3.0, top), (LEFT, bottom), colour)));
        if is_ruled {
            // Just inside the strip, where the fill of the next one does not cover it.
            let y = bottom - 0.25;
            page.paths.push(Path::line((LEFT, y), (RIGHT, y), Colour::RULE, Paint::Solid(0.5)));
        }
        page.links.extend(link.map(|bookmark| PageLink { top, bottom, bookmark }));
        for (x, lines) in &strip.cells {
            for (index, line) in lines.iter().skip(range.start).take(range.len()).enumerate() {
                let y = top + padding + strip.size + index as f32 * line_height;
                page.texts.push(Text { x: *x, y, line: line.clone() });
            }
        }
        self.y = bottom;
    }

    /// Places a figure below the text so far. The figure must fit on one page.
    pub fn figure(&mut self, figure: Figure) {
        self.reserve(figure.height);
        let (left, top) = (LEFT + INSET, self.y);
        for mut path in figure.paths {
            path.corners.iter_mut().for_each(|(x, y)| (*x, *y) = (*x + left, *y + top));
            self.page().paths.push(path);
        }
        for label in figure.labels {
            let line = self.typesetter.line(&label.text, Style::FIGURE.coloured(label.colour));
            self.page().texts.push(Text { x: left + label.x, y: top + label.y, line });
        }
        self.y += figure.height;
    }

    pub fn space(&mut self, height: f32) {
        self.y += height;
    }

    /// Starts a new page if this one has less than `height` left, and tells whether it did.
    pub fn reserve(&mut self, height: f32) -> bool {
        let is_full = self.y + height > BOTTOM && self.y > TOP;
        if is_full {
            self.pages.push(PrintedPage::default());
            self.y = TOP;
        }
        is_full
    }

    /// Puts the present place into the outline. Links count bookmarks from 0 in the order they are made.
    pub fn bookmark(&mut self, title: String) {
        self.bookmarks.push(Bookmark { title, page: self.pages.len() - 1, y: self.y });
    }

    fn page(&mut self) -> &mut PrintedPage {
        let last = self.pages.len() - 1;
        &mut self.pages[last]
    }
}
