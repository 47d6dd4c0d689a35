//! The way in to the PDF report. It exists in every build, so that callers need not know about the feature `pdf`.

use crate::{Document, Outline, Pdf};

/// The report on A4 pages with a block for signatures.
///
/// # Errors
/// If a system font that the text needs is damaged and cannot be embedded, or if the crate was built without its
/// Cargo feature `pdf`.
pub fn pdf(document: &Document) -> Result<Pdf, String> {
    outlined_pdf(document, &Outline::default())
}

/// Like [`pdf()`], with the tests grouped by file, and with a table of requirements if any test has a tag.
#[cfg_attr(not(feature = "pdf"), expect(unused_variables, reason = "only the PDF writer reads the outline"))]
pub fn outlined_pdf(document: &Document, outline: &Outline) -> Result<Pdf, String> {
    #[cfg(feature = "pdf")]
    return crate::pdf::render(&crate::content::Contents::new(document, outline))
        .map_err(|error| error.to_string());
    #[cfg(not(feature = "pdf"))]
    return Err(format!(
        "cannot write `{}` as PDF: this scanrig was built without the Cargo feature `pdf`",
        crate::visible::one_line(&document.title)
    ));
}
