//! CPTest scripts: how they are read, and checked against a program.
//!
//! `file` divides a script into tests. A test is read in three passes. `outline` sorts its lines and follows its INCLUDEs, without a program. `expand` puts
//! the lines of each DO and FOR in their places. `steps` then checks each line, with the readers of `instruction`.

mod arguments;
mod arithmetic;
mod check;
mod each;
mod expand;
mod file;
mod habits;
mod includes;
mod instruction;
mod lines;
mod mocks;
mod outline;
mod problems;
mod prompt;
mod reading;
mod remember;
mod rounds;
mod scenario;
mod scopes;
mod steps;
mod timed;
mod unused;
mod whole;
mod words;

use std::sync::Arc;

use scanrig_lang::{Diagnostic, Names, Setup, Span};

pub(crate) use self::file::Script;
pub use self::includes::Includes;
pub(crate) use self::instruction::KEYWORDS;
use self::instruction::Reader;
pub use self::prompt::Definitions;
pub(crate) use self::prompt::typed;
pub(crate) use self::scenario::deadband;
pub(crate) use self::unused::try_unused;
use crate::phrase::Phrase;
use crate::plan::Check;

/// Checks a condition in ST that stands in no file. Reports show `wording` in place of `text`.
pub(crate) fn condition(text: &str, wording: &str, setup: &Arc<Setup>) -> Result<Check, Diagnostic> {
    let mut check = Reader::new(setup, Names::new(setup, None))
        .check(Phrase::new(text, Span::NOWHERE.part(0..text.len())))?;
    if let Check::Condition(condition) = &mut check
        && let Some(condition) = Arc::get_mut(condition)
    {
        condition.text = wording.into();
    }
    Ok(check)
}

/// The instructions in `text`, without comments and line numbers.
pub(crate) fn bare_lines(text: &str) -> Vec<String> {
    let lines = lines::lines(text, Span::NOWHERE.part(0..text.len()), &mut Vec::new());
    lines.iter().map(|line| line.phrase().text.into()).collect()
}
