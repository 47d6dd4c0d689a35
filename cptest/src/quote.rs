//! Finds the line of code that a message quotes, and puts what it quotes on one line.

use scanrig_lang::{Sources, Span};

/// The line in which `span` starts. In XML, the markup around a piece of text is left out.
pub(crate) fn code_line(sources: &Sources, span: Span) -> Span {
    let line = sources.lines(span.part(0..0));
    let text = sources.slice(line);
    let start = text.rfind("<![CDATA[").map_or(0, |start| start + "<![CDATA[".len());
    line.part(start..text.rfind("]]>").unwrap_or(text.len()).max(start))
}

/// A statement on one line. A long one is cut.
pub(crate) fn on_one_line(text: &str) -> String {
    /// The most characters of a statement that are quoted.
    const LONGEST: usize = 160;
    let line = text.split_whitespace().take(LONGEST).collect::<Vec<_>>().join(" ");
    line.char_indices().nth(LONGEST).map_or(line.clone(), |(end, _)| format!("{}…", &line[..end]))
}

/// The items on one line, or no line at all.
pub(crate) fn joined(items: impl IntoIterator<Item = String>) -> Option<String> {
    items.into_iter().reduce(|line, item| format!("{line}, {item}"))
}
