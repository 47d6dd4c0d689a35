//! Replaces characters that would be invisible in a report, or would disturb the text around them, with their code
//! points.

use std::borrow::Cow;

/// The text with tabs as spaces and hidden characters as code points. Line feeds stay.
pub fn visible(text: &str) -> Cow<'_, str> {
    if !text.contains(is_hidden) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::new();
    for character in text.chars() {
        match character {
            '\t' => shown.push_str("    "),
            _ if is_hidden(character) => shown.push_str(&code_point(character)),
            _ => shown.push(character),
        }
    }
    Cow::Owned(shown)
}

/// Like [`visible`], for places that have room for one line only.
pub fn one_line(text: &str) -> String {
    visible(text).replace('\n', &code_point('\n'))
}

/// The text that stands for a character that cannot be shown, such as `[U+0007]`.
pub fn code_point(character: char) -> String {
    format!("[U+{:04X}]", u32::from(character))
}

/// Whether a character must be replaced. Joiners and direction marks are kept, because Persian, Hebrew and emoji
/// need them. Direction overrides are replaced, because they can make one value look like another.
fn is_hidden(character: char) -> bool {
    character.is_control() && character != '\n'
        || matches!(
            character,
            '\u{AD}'
                | '\u{200B}'
                | '\u{2028}'..='\u{202E}'
                | '\u{2060}'..='\u{206F}'
                | '\u{FEFF}'
                | '\u{FFF9}'..='\u{FFFC}'
                | '\u{FFFE}'
                | '\u{FFFF}'
                | '\u{E0000}'..='\u{E007F}'
        )
}
