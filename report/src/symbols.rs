//! Draws with ASCII characters for a terminal whose font or encoding lacks the lines and marks of Unicode.
//!
//! Each symbol becomes exactly one character, so that drawings and tables keep their shape. Letters stay as they are.

use std::borrow::Cow;

/// The characters that a terminal can show.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Symbols {
    /// The terminal shows all characters.
    #[default]
    Unicode,
    /// Lines and marks are replaced by ASCII characters.
    Ascii,
}

impl Symbols {
    /// `text` as the terminal should get it.
    pub fn render(self, text: &str) -> Cow<'_, str> {
        if self == Symbols::Unicode || text.is_ascii() {
            return text.into();
        }
        text.chars().map(as_ascii).collect()
    }
}

fn as_ascii(symbol: char) -> char {
    match symbol {
        // A wire with power is heavy, and one without power is dashed. That difference must stay visible.
        '─' | '╴' | '╶' | '–' | '—' | '−' => '-',
        '━' | '═' | '╸' | '╺' | '≈' => '=',
        '╌' | '┄' | '┈' | '╍' | '┅' | '┉' | '·' | '…' | '∙' | '░' => '.',
        '│' | '╵' | '╷' | '├' | '┤' | '↕' => '|',
        '╎' | '┊' | '┆' | '╏' | '┇' | '┋' | '▒' => ':',
        '┃' | '║' | '╹' | '╻' | '┣' | '┫' => '#',
        '╱' | '◢' | '◤' => '/',
        '╲' | '◣' | '◥' => '\\',
        '╳' | '✗' | '✘' | '×' => 'x',
        '▁' | '▂' => '_',
        '←' | '◀' | '◁' | '◂' | '◃' | '◄' | '«' | '‹' | '≤' => '<',
        '→' | '▶' | '▷' | '▸' | '▹' | '►' | '»' | '›' | '≥' => '>',
        '↑' | '▲' | '△' | '▴' | '▵' => '^',
        '↓' | '▼' | '▽' | '▾' | '▿' => 'v',
        '○' | '◯' | '□' | '◇' | '▫' | '◦' => 'o',
        '✓' | '✔' => '+',
        'µ' => 'u',
        '\u{2800}' => ' ',
        // All other lines are corners and junctions.
        '\u{2500}'..='\u{257F}' => '+',
        // Blocks.
        '\u{2580}'..='\u{259F}' => '#',
        // Arrows, shapes, marks, and the dots of plots.
        '•' | '\u{2190}'..='\u{23FF}' | '\u{25A0}'..='\u{28FF}' => '*',
        other => other,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rung_keeps_its_shape_and_shows_where_the_power_ends() {
        assert_eq!(Symbols::Ascii.render("┣━━┫ ┣━━┤ ├╌╌┳╌╌(●)"), "#==# #==| |..+..(*)");
    }

    #[test]
    fn letters_stay() {
        assert_eq!(Symbols::Ascii.render("Läuft → Насос 泵"), "Läuft > Насос 泵");
        assert_eq!(Symbols::Unicode.render("┣━┫"), "┣━┫");
    }
}
