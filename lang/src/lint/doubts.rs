//! What the checks of declarations share: the POU that they look at, and the place where warnings are collected.

use crate::codes;
use crate::declarations::{Declarations, Pou};
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{self, Name, Visibility};

/// A POU or a method, as it is written and as it is resolved.
#[derive(Clone, Copy)]
pub(super) struct CheckedPou<'a> {
    pub syntax: &'a ast::Pou,
    pub pou: &'a Pou,
}

/// Collects the warnings about one controller's declarations.
pub(super) struct Doubts<'a> {
    pub declarations: &'a Declarations,
    pub diagnostics: &'a mut Vec<Diagnostic>,
    /// Whether the sources have a CONFIGURATION, which can bind open addresses.
    pub has_configuration: bool,
}

impl Doubts<'_> {
    /// Adds a warning at the name `at`.
    pub fn warn(&mut self, code: crate::Code, at: &Name, message: String, hint: impl Into<String>) {
        self.diagnostics.push(code.warning(at.span, message).with_hint(hint));
    }

    /// Whether the dialect keeps to the standard in what CODESYS leaves open.
    pub fn follows_standard(&self) -> bool {
        !self.declarations.rules.quiet_extensions()
    }

    /// Warns if `words` give more than one of PUBLIC, INTERNAL, PROTECTED and PRIVATE.
    pub fn check_one_access(&mut self, words: &[Name]) {
        let chosen = Visibility::among(words).keyword();
        let is_wider = |word: &&Name| {
            !word.is(chosen) && ["PUBLIC", "INTERNAL", "PROTECTED"].iter().any(|keyword| word.is(keyword))
        };
        if let Some(other) = words.iter().find(is_wider) {
            let message = format!("{other} and {chosen} contradict each other, and {chosen} counts");
            self.warn(codes::CONFLICTING_QUALIFIERS, other, message, "remove one of them");
        }
    }
}
