//! Breaks text into lines of shaped words, in the order in which they are seen.

use std::rc::Rc;

use unicode_bidi::{Level, ParagraphBidiInfo};
use unicode_script::{Script, UnicodeScript};

use super::fonts::{Family, Fonts, Printable};
use super::shaping::{Shaper, Word};
use super::wrapping::{Fragment, wrap};
use crate::shapes::{Colour, TEXT_SIZE};
use crate::timing::Ruler;
use crate::visible::visible;

/// Extra room in ems, so that a rounding error does not wrap a text that was given exactly its own width.
const TOLERANCE: f32 = 0.001;

#[derive(Clone, Copy, Debug)]
pub struct Style {
    pub family: Family,
    pub size: f32,
    pub colour: Colour,
}

impl Style {
    pub const FIGURE: Self = Self::new(Family::Mono, TEXT_SIZE);
    pub const BODY: Self = Self::new(Family::Sans, 8.5);
    pub const STRONG: Self = Self::new(Family::Bold, 8.5);
    pub const CODE: Self = Self::new(Family::Mono, 8.0);
    pub const NOTE: Self = Self::new(Family::Sans, 7.5).coloured(Colour::MUTED);

    pub const fn new(family: Family, size: f32) -> Self {
        Self { family, size, colour: Colour::INK }
    }

    pub const fn coloured(self, colour: Colour) -> Self {
        Self { colour, ..self }
    }
}

/// Words from left to right.
#[derive(Clone)]
pub struct Line {
    pub words: Vec<Rc<Word>>,
    pub style: Style,
}

impl Line {
    pub fn width(&self) -> f32 {
        self.words.iter().map(|word| word.width).sum::<f32>() * self.style.size
    }
}

/// Turns text into lines of glyphs: it chooses the fonts, shapes the words, and wraps them. Widths are in points.
pub struct Typesetter {
    pub fonts: Fonts,
    shaper: Shaper,
}

impl Typesetter {
    pub fn new(fonts: Fonts) -> Self {
        Self { fonts, shaper: Shaper::default() }
    }

    /// Breaks `text` into one or more lines. No line is wider than `width`, unless a single letter is.
    pub fn lines(&mut self, text: &str, style: Style, width: f32) -> Vec<Line> {
        let mut lines = Vec::new();
        for paragraph in visible(text).split('\n') {
            let printable = self.fonts.printable(paragraph, style.family);
            for fragments in wrap(&self.fragments(&printable), width / style.size + TOLERANCE) {
                let levels: Vec<_> = fragments.iter().map(|fragment| fragment.level).collect();
                let order = ParagraphBidiInfo::reorder_visual(&levels);
                let words = order.into_iter().map(|index| Rc::clone(&fragments[index].word)).collect();
                lines.push(Line { words, style });
            }
        }
        lines
    }

    /// The first line of the text, however wide.
    pub fn line(&mut self, text: &str, style: Style) -> Line {
        self.lines(text, style, f32::INFINITY).swap_remove(0)
    }

    /// The width that the text takes if it is not wrapped.
    pub fn natural_width(&mut self, text: &str, style: Style) -> f32 {
        self.lines(text, style, f32::INFINITY).iter().map(Line::width).fold(0.0, f32::max)
    }

    /// Cuts the text wherever a line may break or the font, script or direction changes.
    fn fragments(&mut self, Printable { text, faces }: &Printable) -> Vec<Fragment> {
        let levels = if text.is_ascii() { Vec::new() } else { ParagraphBidiInfo::new(text, None).levels };
        let level = |at: usize| levels.get(at).copied().unwrap_or(Level::ltr());
        let mut breaks = unicode_linebreak::linebreaks(text).map(|(at, _)| at).peekable();
        let mut cuts = Vec::new();
        let mut script = Script::Common;
        let mut previous = None;
        for (at, character) in text.char_indices() {
            script = own_script(character).unwrap_or(script);
            let kind = Some((faces[at], level(at), script, character == ' '));
            let may_start_line = breaks.next_if_eq(&at).is_some();
            if may_start_line || kind != previous {
                cuts.push((at, may_start_line));
            }
            previous = kind;
        }
        let ends = cuts.iter().skip(1).map(|(at, _)| *at).chain([text.len()]);
        let fragment = |(&(start, may_start_line), end): (&(usize, bool), usize)| {
            let level = level(start);
            let word = self.shaper.word(&text[start..end], &self.fonts.faces, faces[start], level.is_rtl());
            Fragment { word, level, may_start_line }
        };
        cuts.iter().zip(ends).map(fragment).collect()
    }
}

impl Ruler for Typesetter {
    fn width(&mut self, text: &str) -> f32 {
        self.natural_width(text, Style::FIGURE)
    }
}

/// The script of a letter. Returns `None` for digits, punctuation and accents, which take the script of the letter
/// before.
fn own_script(character: char) -> Option<Script> {
    if character.is_ascii() {
        return character.is_ascii_alphabetic().then_some(Script::Latin);
    }
    Some(character.script()).filter(|script| !matches!(script, Script::Common | Script::Inherited))
}
