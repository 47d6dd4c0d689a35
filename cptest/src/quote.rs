//! Finds the line of code that a message quotes.

use scanrig_lang::{Sources, Span};

/// The line in which `span` starts. In XML, the markup around a piece of text is left out.
pub(crate) fn code_line(sources: &Sources, span: Span) -> Span {
    let line = sources.lines(span.part(0..0));
    let text = sources.slice(line);
    let start = text.rfind("<![CDATA[").map_or(0, |start| start + "<![CDATA[".len());
    line.part(start..text.rfind("]]>").unwrap_or(text.len()).max(start))
}
