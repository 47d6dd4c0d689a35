//! Text in a fixed-width font: how many columns it takes, and how it is cut and wrapped.

use scanrig_lang::printable;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// The columns that `text` takes.
pub fn width(text: &str) -> usize {
    text.width()
}

/// A user's text made safe for one line of a terminal: tabs and line ends become spaces, and control characters
/// become visible.
pub fn safe(text: &str) -> String {
    printable(&text.replace('\t', "    ").replace('\n', " ")).into_owned()
}

/// At most `columns` of `text`, ending in `…` if it is cut.
pub fn cut(text: &str, columns: usize) -> String {
    let text = safe(text);
    if width(&text) <= columns {
        return text;
    }
    let mut used = 0;
    let fits = |c: &char| {
        used += c.width().unwrap_or(0);
        used < columns
    };
    text.chars().take_while(fits).chain((columns > 0).then_some('…')).collect()
}

/// `text`, cut or filled with spaces so that it takes exactly `columns`.
pub fn padded(text: &str, columns: usize) -> String {
    let text = cut(text, columns);
    format!("{text}{}", " ".repeat(columns.saturating_sub(width(&text))))
}

/// `text` with one space in place of each run of spaces and line ends.
pub fn on_one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Breaks `text` at spaces into lines of at most `columns`. A word that is longer than that is cut.
pub fn wrapped(text: &str, columns: usize) -> Vec<String> {
    let mut lines = Vec::new();
    for paragraph in text.lines() {
        let mut current = String::new();
        for word in paragraph.split_whitespace().map(|word| cut(word, columns)) {
            if !current.is_empty() && width(&current) + 1 + width(&word) > columns {
                lines.push(std::mem::take(&mut current));
            }
            current = if current.is_empty() { word } else { format!("{current} {word}") };
        }
        lines.push(current);
    }
    lines
}
