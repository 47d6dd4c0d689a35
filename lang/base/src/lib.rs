//! What all parts of scanrig's compiler share: sources and spans, diagnostics, names, limits, the elementary types,
//! and the text forms of their values.
//!
//! Use these items through `scanrig-lang`, which re-exports those that are a stable interface.
#![forbid(unsafe_code)]

pub mod code;
mod comparison;
pub mod diagnostic;
pub mod elementary;
pub mod limits;
pub mod literal;
pub mod name;
mod rung;
mod scalar;
pub mod source;
pub mod string;
pub mod time;

pub use code::{Catalogue, Code};
pub use comparison::Comparison;
pub use diagnostic::Diagnostic;
pub use elementary::Elementary;
pub use rung::Rung;
pub use scalar::Scalar;
pub use source::{FileId, Sources, Span};
pub use string::StringType;
