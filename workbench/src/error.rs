//! The error of all operations on a project.

use std::fmt;

use scanrig_lang::{Code, Diagnostic, Sources, Span};

use crate::codes;

/// Diagnostics, together with the texts that their places point into.
#[derive(Clone)]
pub struct Problems {
    diagnostics: Vec<Diagnostic>,
    sources: Sources,
}

impl Problems {
    /// The errors, and the warnings and notes that were found along with them.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The texts that the diagnostics point into.
    pub fn sources(&self) -> &Sources {
        &self.sources
    }
}

/// Each diagnostic as plain text, with its source lines.
impl fmt::Display for Problems {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let texts: Vec<String> =
            self.diagnostics.iter().map(|problem| problem.render_plain(&self.sources)).collect();
        f.write_str(&texts.join("\n\n"))
    }
}

/// The same as `Display`, because the whole text of every source would bury the problems.
impl fmt::Debug for Problems {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Why an operation did not come to its end.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Error {
    /// A file, a name or an option cannot be used.
    Refused(Problems),
    /// The program faulted; or a device, a port or a retain file failed.
    Faulted(Problems),
    /// The caller asked for the work to end.
    Interrupted,
    /// An output goes to a pipe, and the reader has closed it.
    PipeClosed,
}

impl Error {
    /// A refusal for `diagnostics`, whose places lie in `sources`.
    pub fn refused(diagnostics: impl IntoIterator<Item = Diagnostic>, sources: &Sources) -> Error {
        Error::Refused(Problems { diagnostics: diagnostics.into_iter().collect(), sources: sources.clone() })
    }

    /// A fault that `diagnostic` describes, whose place lies in `sources`.
    pub fn faulted(diagnostic: Diagnostic, sources: &Sources) -> Error {
        Error::Faulted(Problems { diagnostics: vec![diagnostic], sources: sources.clone() })
    }

    /// The failure of a device, a port or a retain file.
    pub fn data_source_failed(cause: impl fmt::Display) -> Error {
        Error::faulted(codes::DATA_SOURCE_FAILED.error(Span::NOWHERE, cause.to_string()), &Sources::default())
    }

    /// The diagnostics of this error, if it has any.
    pub fn problems(&self) -> Option<&Problems> {
        match self {
            Error::Refused(problems) | Error::Faulted(problems) => Some(problems),
            Error::Interrupted | Error::PipeClosed => None,
        }
    }

    /// The code of the first diagnostic that is an error.
    pub fn code(&self) -> Option<Code> {
        self.problems()?.diagnostics.iter().find(|problem| problem.is_error()).map(Diagnostic::code)
    }
}

/// A refusal for a diagnostic that has no place in a file. For one that has, use [`Error::refused`].
impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Error {
        Error::refused([diagnostic], &Sources::default())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Refused(problems) | Error::Faulted(problems) => problems.fmt(f),
            Error::Interrupted => f.write_str("the work was interrupted"),
            Error::PipeClosed => f.write_str("the reader of the output has closed its pipe"),
        }
    }
}

impl std::error::Error for Error {}
