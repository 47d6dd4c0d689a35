//! Standard output and standard error. Colours appear only on a terminal.

use std::io::{self, Write};

use scanrig_lang::{Diagnostic, Sources, Span};

use crate::json;

/// More problems than this bury the first ones.
const MOST_DIAGNOSTICS: usize = 200;

/// Why a command ends early. Whatever there is to say about it has been said.
#[derive(Clone, Copy, Debug)]
pub enum Stop {
    TestsFailed,
    /// Bad usage or a bad file.
    Refused,
    /// The program, or a data source.
    Faulted,
    Interrupted,
    /// Whoever reads the output has had enough.
    PipeClosed,
}

impl Stop {
    /// The exit status.
    pub fn status(self) -> u8 {
        match self {
            Stop::PipeClosed => 0,
            Stop::TestsFailed => 1,
            Stop::Refused => 2,
            Stop::Faulted => 3,
            Stop::Interrupted => 130,
        }
    }
}

pub type Outcome<T = ()> = Result<T, Stop>;

/// Prints a line of the command's result.
pub fn say(line: &str) -> Outcome {
    if json::is_wanted() {
        return Ok(());
    }
    writeln!(anstream::stdout(), "{line}").map_err(|error| cannot_write("the output", &error))
}

/// Prints problems. If one is an error, the input is refused.
pub fn report(diagnostics: &[Diagnostic], sources: &Sources) -> Outcome {
    diagnostics.iter().for_each(|problem| json::push("diagnostics", || json::diagnostic(problem, sources)));
    let errors = diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count();
    let is_crowded = errors > 0 && diagnostics.len() > MOST_DIAGNOSTICS;
    let shown =
        diagnostics.iter().filter(|diagnostic| diagnostic.is_error() || !is_crowded).take(MOST_DIAGNOSTICS);
    let mut texts: Vec<String> = shown.map(|diagnostic| diagnostic.render(sources) + "\n").collect();
    if texts.len() < diagnostics.len() {
        texts.push(format!("{} more problems are not shown", diagnostics.len() - texts.len()));
    }
    if errors > 1 {
        texts.push(format!("{errors} errors"));
    }
    // There is nowhere left to report a failure of this.
    texts.iter().for_each(|text| _ = writeln!(anstream::stderr(), "{text}"));
    if errors > 0 { Err(Stop::Refused) } else { Ok(()) }
}

/// Like [`report`], but of many warnings only the first are shown with their source lines, and the others on one line.
pub fn report_briefly(diagnostics: &[Diagnostic], sources: &Sources) -> Outcome {
    const SHOWN_IN_FULL: usize = 10;
    if diagnostics.len() <= SHOWN_IN_FULL || diagnostics.iter().any(Diagnostic::is_error) {
        return report(diagnostics, sources);
    }
    let (first, rest) = diagnostics.split_at(SHOWN_IN_FULL);
    report(first, sources)?;
    for problem in rest {
        json::push("diagnostics", || json::diagnostic(problem, sources));
        let kind = if problem.is_warning() { "warning" } else { "note" };
        // There is nowhere left to report a failure of this.
        let _ = writeln!(
            anstream::stderr(),
            "{kind}: {}",
            scanrig_cptest::report::brief_problem(problem, sources)
        );
    }
    Ok(())
}

/// An error that has no place in a file.
pub fn error(message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(Span::NOWHERE, message)
}

/// Prints an error that has no place in a file.
pub fn refuse(diagnostic: Diagnostic) -> Stop {
    refuse_all(&[diagnostic], &Sources::default())
}

/// Prints why a device, a client's port or a retain file does not work.
pub fn source_failed(cause: impl ToString) -> Stop {
    refuse(error(cause.to_string()));
    Stop::Faulted
}

/// Likewise for any number of causes.
pub fn sources_failed(causes: Vec<String>) -> Outcome {
    causes.iter().for_each(|cause| _ = source_failed(cause));
    if causes.is_empty() { Ok(()) } else { Err(Stop::Faulted) }
}

/// Prints errors.
pub fn refuse_all(errors: &[Diagnostic], sources: &Sources) -> Stop {
    report(errors, sources).err().unwrap_or(Stop::Refused)
}

pub fn cannot_write(what: &str, cause: &io::Error) -> Stop {
    match cause.kind() {
        io::ErrorKind::BrokenPipe => Stop::PipeClosed,
        _ => refuse(unwritable(what, cause)),
    }
}

pub fn unwritable(what: &str, cause: &io::Error) -> Diagnostic {
    error(format!("cannot write {what}: {}", describe(cause)))
}

/// The system's message, without its number.
pub fn describe(cause: &io::Error) -> String {
    let text = cause.to_string();
    text.split(" (os error").next().unwrap_or(&text).to_lowercase()
}

/// `1 test`, `2 tests`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
