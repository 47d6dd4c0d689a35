//! What a long operation tells its caller while it works.

use scanrig_cptest::Outcome;
use scanrig_lang::{Diagnostic, Sources};

use crate::Error;

/// Something that has happened during an operation. The operation goes on after it.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Notice<'a> {
    /// The sources or the tests have been checked, and have no errors. There may be very many warnings.
    Checked {
        /// The warnings and notes.
        warnings: &'a [Diagnostic],
        /// The texts that their places point into.
        sources: &'a Sources,
    },
    /// Problems have arisen during the work. An error here is one more besides the error that the operation returns.
    Problems {
        /// The problems.
        diagnostics: &'a [Diagnostic],
        /// The texts that their places point into.
        sources: &'a Sources,
    },
    /// A test has ended. Tests are announced in a fixed order, however many run at a time.
    TestEnded {
        /// The test's result.
        outcome: &'a Outcome,
        /// The texts that the result's places point into.
        sources: &'a Sources,
        /// The command that debugs this test. It is empty for a test on a device.
        debug_command: &'a str,
    },
}

/// Receives the notices of an operation, on the thread that called the operation.
pub type Listener<'a> = &'a mut dyn FnMut(Notice<'_>);

/// The first error among `results`. Any further errors go to `listener`, so that none is lost.
pub(crate) fn first_error(
    results: impl IntoIterator<Item = Result<(), Error>>,
    listener: Listener<'_>,
) -> Result<(), Error> {
    let mut errors = results.into_iter().filter_map(Result::err);
    let first = errors.next();
    for error in errors {
        if let Some(problems) = error.problems() {
            listener(Notice::Problems { diagnostics: problems.diagnostics(), sources: problems.sources() });
        }
    }
    first.map_or(Ok(()), Err)
}
