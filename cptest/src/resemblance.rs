//! Recognises a test by its text, for files whose name or folder does not make them one.

use scanrig_lang::Span;

use crate::phrase::Phrase;
use crate::script::{self, KEYWORDS};
use crate::sheet::Sheet;
use crate::table;

/// This many lines at the start of a file are looked at.
const LINES: usize = 8;

/// The kind of test that a text looks like.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Resemblance {
    /// A CPTest script.
    Script,
    /// A table.
    Table,
}

impl Resemblance {
    /// What `text`, which may be only the start of a file, looks like. Nothing in it is checked against a program.
    pub fn of(text: &str) -> Option<Resemblance> {
        if is_table(text) { Some(Resemblance::Table) } else { is_script(text).then_some(Resemblance::Script) }
    }
}

fn is_script(text: &str) -> bool {
    let lines = script::bare_lines(text);
    let starts_with = |line: &String, keywords: &[&str]| {
        let (first, _) = Phrase::new(line, Span::NOWHERE).keyword();
        keywords.iter().any(|keyword| first.is(keyword))
    };
    lines.iter().take(LINES).all(|line| starts_with(line, &KEYWORDS))
        && lines.iter().any(|line| starts_with(line, &["CHECK", "WAIT", "EXPECT", "ALWAYS", "NEVER"]))
}

fn is_table(text: &str) -> bool {
    let mut sheet = Sheet::new(text.as_bytes());
    for _ in 0..LINES {
        if sheet.advance() != Ok(true) {
            return false;
        }
        if sheet.row.width() > 1 {
            let is_name =
                |text: &str| text.split_whitespace().count() <= 2 && !text.starts_with(char::is_numeric);
            return table::is_header(&sheet.row) && sheet.row.cells.iter().all(|cell| is_name(&cell.text));
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::Resemblance;

    #[test]
    fn tests_are_told_from_other_text() {
        for (text, expected) in [
            ("// heat\nSET a\nWAIT 1 C\ncheck b", Some(Resemblance::Script)),
            ("Title\nUNIT Motor\na;CHECK b\n1;0", Some(Resemblance::Table)),
            ("a,q,q\n1,0,1", Some(Resemblance::Table)),
            ("cycle,a,b\n1,0,0\n", None),
            ("0,0,1\n", None),
            ("Test plan\nCheck the pump first.\nThen start it.", None),
            ("Before you start, wait, and check everything twice", None),
            ("", None),
        ] {
            assert_eq!(Resemblance::of(text), expected, "{text}");
        }
    }
}
