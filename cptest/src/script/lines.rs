//! Takes the comments and line numbers out of a script.

use scanrig_lang::{Diagnostic, Span};

use crate::codes;
use crate::labels::Labels;
use crate::phrase::{Phrase, Strings};

/// The most bytes in one instruction.
pub(super) const LONGEST: usize = 1_000_000;

/// One instruction. Its comments are replaced by spaces, so that offsets in the text equal offsets in the file.
#[derive(Clone)]
pub(super) struct Line {
    text: String,
    span: Span,
}

impl Line {
    pub fn phrase(&self) -> Phrase<'_> {
        without_number(Phrase::new(&self.text, self.span))
    }
}

/// Removes a line number such as `12:` from the start of `line`.
fn without_number(line: Phrase<'_>) -> Phrase<'_> {
    let digits = line.text.bytes().take_while(u8::is_ascii_digit).count();
    if digits > 0 && line.text[digits..].starts_with(':') {
        line.part(digits + 1..line.text.len())
    } else {
        line
    }
}

/// The lines that hold an instruction.
pub(super) fn lines(text: &str, span: Span, problems: &mut Vec<Diagnostic>) -> Vec<Line> {
    let (mut lines, mut open_comments, mut start) = (Vec::new(), Vec::new(), 0);
    for raw in text.split('\n') {
        let span = span.part(start..start + raw.len());
        let line = Line { text: blank_comments(raw, span, &mut open_comments), span };
        if line.phrase().text.len() > LONGEST {
            problems.push(
                codes::TEST_TOO_LARGE
                    .error(span, format!("this instruction is longer than the limit of {LONGEST} bytes")),
            );
        } else if !line.phrase().is_empty() {
            lines.push(line);
        }
        start += raw.len() + 1;
    }
    problems.extend(open_comments.first().map(|&span| {
        codes::TEST_COMMENT_UNCLOSED.error(span, "this comment is never closed").with_hint("end it with `*)`")
    }));
    lines
}

/// The line `raw` with spaces in place of `(* *)` comments, and without a `//` comment. `open` holds the
/// starts of the comments that are not closed yet, and carries them from line to line.
fn blank_comments(raw: &str, span: Span, open: &mut Vec<Span>) -> String {
    let (mut clean, mut strings, mut has_strings, mut has_keyword) =
        (String::new(), Strings::default(), true, false);
    let mut is_label = false;
    while let Some(c) = raw[clean.len()..].chars().next() {
        let (at, rest) = (clean.len(), &raw[clean.len()..]);
        if open.is_empty() && !has_keyword && c.is_alphabetic() {
            // A message is free text to its end. A test's name, a label or a path may hold an apostrophe.
            let (keyword, _) = Phrase::new(rest, span).keyword();
            if keyword.is("LOG") {
                return clean + rest;
            }
            is_label = Labels::is_keyword(keyword);
            (has_keyword, has_strings) = (true, !keyword.is("TEST") && !keyword.is("INCLUDE") && !is_label);
        }
        let blanks = match rest.get(..2) {
            _ if open.is_empty() && has_strings && strings.covers(c) => 0,
            Some("(*") => {
                open.push(span.part(at..at + 2));
                2
            }
            Some("*)") if open.pop().is_some() => 2,
            // A reason may give the address of a ticket, such as `https://tracker/12`.
            Some("//") if is_label && clean.ends_with(':') => 0,
            Some("//") if open.is_empty() => break,
            _ if open.is_empty() => 0,
            _ => c.len_utf8(),
        };
        if blanks == 0 { clean.push(c) } else { clean.extend(std::iter::repeat_n(' ', blanks)) }
    }
    clean
}
