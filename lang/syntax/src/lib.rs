//! Reads IEC 61131-3 text and vendors' files into one syntax tree, with diagnostics.
//!
//! Use these items through `scanrig-lang`, which re-exports those that are a stable interface.
#![forbid(unsafe_code)]
#![allow(missing_docs)]

pub mod address;
pub mod diagram;
pub mod dialect;
pub mod exp;
pub mod listing;
pub mod plcopen;
pub mod syntax;
pub mod twincat;

use dialect::Rules;
