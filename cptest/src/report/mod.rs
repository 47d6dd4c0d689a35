//! Outcomes as text for people, as JUnit XML for CI servers, and as entries of a document.

mod document;
mod junit;
mod lcov;
mod measures;
mod text;

pub use document::entry;
pub use junit::{junit, junit_with_warnings};
pub use lcov::lcov;
pub use measures::{brief_mutant, coverage, mutant};
pub use text::{brief_problem, explanation, summary, verdict};

/// The line in which `span` starts. In XML, the markup around a piece of text is left out.
pub(crate) fn code_line(sources: &scanrig_lang::Sources, span: scanrig_lang::Span) -> scanrig_lang::Span {
    let line = sources.lines(span.part(0..0));
    let text = sources.slice(line);
    let start = text.rfind("<![CDATA[").map_or(0, |start| start + "<![CDATA[".len());
    line.part(start..text.rfind("]]>").unwrap_or(text.len()).max(start))
}
