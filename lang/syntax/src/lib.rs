//! Reads IEC 61131-3 text and vendors' files into one syntax tree, with diagnostics.
//!
//! [`formats::read_project`] is the way in. It picks a reader for each file from one table of formats, and every
//! reader gives an [`ast::File`]. This crate resolves no names, knows no types, and does no I/O.
//!
//! Use these items through `scanrig-lang`, which re-exports those that are a stable interface.
#![forbid(unsafe_code)]

pub mod address;
pub mod ast;
pub mod codes;
pub mod dialect;
pub mod foreign;
pub mod formats;
pub mod listing;
mod text;
pub mod text_chart;

pub use ast::diagram;
pub use text::{
    Logic, Shape, Uses, is_identifier, names_read_by, parse_expression, parse_file, root_names, shape_of,
    variable_paths,
};
