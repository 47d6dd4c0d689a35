//! The codes of all diagnostics that the workbench can give.

use scanrig_lang::{Catalogue, Code, Diagnostic, Span, did_you_mean};

use crate::codes;

/// The catalogues of this crate and of the crates below it.
pub const CATALOGUES: &[Catalogue] = &[
    // One line for each crate.
    scanrig_lang::SYNTAX_CATALOGUE,
    scanrig_lang::ir::codes::CATALOGUE,
    scanrig_lang::codes::CATALOGUE,
    scanrig_vm::codes::CATALOGUE,
    scanrig_cptest::codes::CATALOGUE,
    crate::debug::codes::CATALOGUE,
    #[cfg(feature = "fieldbus")]
    scanrig_link::codes::CATALOGUE,
    codes::CATALOGUE,
];

/// The code with this name, which a user wrote at `span`. Letter case does not count, and `_` may stand for `-`.
pub fn find_code(written: &str, span: Span) -> Result<Code, Diagnostic> {
    let name = written.trim().to_lowercase().replace('_', "-");
    let all = || CATALOGUES.iter().flat_map(Catalogue::codes).copied();
    all().find(|code| code.name() == name).ok_or_else(|| {
        codes::UNKNOWN_CODE
            .error(span, format!("there is no code `{written}`"))
            .with_hint("`scanrig explain` lists all codes")
            .with_optional_hint(did_you_mean(&name, all().map(Code::name)))
    })
}
