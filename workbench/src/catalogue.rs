//! The codes of all diagnostics that the workbench can give.

use scanrig_lang::Catalogue;

/// The catalogues of this crate and of the crates below it.
pub const CATALOGUES: &[Catalogue] = &[
    // One line for each crate.
    scanrig_lang::SYNTAX_CATALOGUE,
    scanrig_lang::ir::codes::CATALOGUE,
    scanrig_lang::codes::CATALOGUE,
    scanrig_cptest::codes::CATALOGUE,
    crate::debug::codes::CATALOGUE,
];
