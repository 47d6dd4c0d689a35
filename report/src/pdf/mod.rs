//! Writes the report as a PDF.
//!
//! `sections`, `overview` and `table` decide what comes where, `typesetter` turns text into lines of glyphs, `flow` places
//! the lines on pages, and `writer` writes the pages.

mod flow;
mod fonts;
mod overview;
mod page_numbers;
mod sections;
mod shaping;
mod system_fonts;
mod table;
#[cfg(test)]
mod tests;
mod typesetter;
mod wrapping;
mod writer;

use std::fmt;

use flow::Flow;
use fonts::Fonts;
use krilla::error::KrillaError;
use system_fonts::SystemFonts;
use typesetter::Typesetter;

use crate::Pdf;
use crate::content::Contents;

/// Why a PDF could not be made.
#[derive(Debug)]
pub enum PdfError {
    /// The fonts that are built into the program cannot be parsed.
    BuiltInFonts,
    /// The PDF library does not accept the size of the page.
    PageSize,
    /// The PDF library could not finish the file, usually because a system font is damaged.
    Writing(KrillaError),
}

impl fmt::Display for PdfError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            PdfError::BuiltInFonts => formatter.write_str("cannot read the built-in fonts"),
            PdfError::PageSize => formatter.write_str("the page has no size"),
            PdfError::Writing(cause) => write!(formatter, "cannot write the PDF report: {cause}"),
        }
    }
}

/// Lays `contents` out and writes them, with the help of the fonts that are installed on this machine.
pub fn render(contents: &Contents<'_>) -> Result<Pdf, PdfError> {
    let flow = lay_out(contents, SystemFonts::installed)?;
    let bytes = writer::write(&flow, &contents.document.title)?;
    Ok(Pdf { bytes, missing: flow.typesetter.fonts.missing.into_iter().collect() })
}

/// Places all text and figures on pages. Tests pass a `find_system_fonts` that does not depend on the machine.
fn lay_out(contents: &Contents<'_>, find_system_fonts: fn() -> SystemFonts) -> Result<Flow, PdfError> {
    let mut flow = Flow::new(Typesetter::new(Fonts::new(find_system_fonts)?));
    sections::add_all(&mut flow, contents);
    Ok(flow)
}
