//! Finds the variable that a name such as `timers[i]` stands for now, by putting in the values of its indexes.

use scanrig_lang::codes::NOT_A_CONSTANT;
use scanrig_lang::{Names, Span, Value, Variable};
use scanrig_vm::debugger::Debugger;
use scanrig_vm::{DataSource, Expression};

use crate::debug::Error;

/// The variable called `name`. Its indexes may be any integer expressions.
pub(super) fn variable_now(
    debugger: &mut Debugger,
    names: &Names<'_>,
    name: &str,
) -> Result<Variable, Error> {
    let problem = match names.variable(name, Span::NOWHERE) {
        Err(problem) if problem.code() == NOT_A_CONSTANT => problem,
        found => return Ok(found?),
    };
    let mut with_numbers = String::new();
    // The text before `copied` is in `with_numbers` already.
    let mut copied = 0;
    let mut depth = 0;
    for (at, character) in name.char_indices() {
        match (character, depth) {
            ('[', 0) => {
                with_numbers += &name[copied..=at];
                copied = at + 1;
            }
            (',' | ']', 1) => {
                let query = names.query(&name[copied..at], Span::NOWHERE, None)?;
                let index = Expression::new(debugger.shared_setup(), query);
                let Value::Integer(number) = debugger.evaluate(&index)? else { return Err(problem.into()) };
                with_numbers += &format!("{number}{character}");
                copied = at + 1;
            }
            _ => {}
        }
        depth += i32::from(matches!(character, '[' | '(')) - i32::from(matches!(character, ']' | ')'));
    }
    with_numbers += &name[copied..];
    Ok(names.variable(&with_numbers, Span::NOWHERE)?)
}
