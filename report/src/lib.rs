//! Turns the record of a test run into one self-contained HTML file, or into a PDF for sign-off.
//!
//! The crate knows nothing of how tests are run. It reads no files but the system's fonts, and those only
//! for a character that the built-in fonts lack. The same record and fonts give the same bytes.
//!
//! The Cargo feature `pdf` is on by default. Without it, the PDF writer and its fonts are not built, and [`pdf()`]
//! returns an error.
//!
//! ```
//! use scanrig_report::{Document, Entry, Verdict, html, pdf};
//!
//! let entry = Entry { name: "belt starts".into(), verdict: Verdict::Passed, ..Entry::default() };
//! let document = Document { title: "Conveyor".into(), entries: vec![entry], ..Document::default() };
//! assert!(html(&document)?.contains("1 test: 0 failed, 1 passed"));
//! # #[cfg(feature = "pdf")]
//! assert!(pdf(&document)?.bytes.starts_with(b"%PDF"));
//! # Ok::<(), String>(())
//! ```

#[doc(hidden)]
pub mod columns;
mod content;
mod coverage;
#[doc(hidden)]
pub mod drawing;
mod html;
mod item;
mod outline;
#[cfg(feature = "pdf")]
mod pdf;
mod pdf_file;
mod picture;
mod record;
mod requirements;
#[doc(hidden)]
pub mod rung;
#[cfg(test)]
mod samples;
mod shapes;
#[doc(hidden)]
pub mod symbols;
mod table;
mod timing;
mod visible;

pub use coverage::{CodeLine, Coverage, Highlight, Page, Picture};
pub use html::html;
#[doc(hidden)]
pub use html::outlined_html;
#[doc(hidden)]
pub use outline::{Description, Exemption, Outline};
#[doc(hidden)]
pub use pdf_file::outlined_pdf;
pub use pdf_file::pdf;
pub use record::{Diagram, Document, Entry, Failure, Level, Pdf, Point, Trace, Verdict};
pub use table::{Row, Table, Tone};
