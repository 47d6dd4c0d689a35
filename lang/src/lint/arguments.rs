//! Warns of calls that name only some of their arguments.

use crate::codes;
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{Argument, Name};

/// The warning for a call of `callee` that names some of its inputs, but not all. Outputs may follow inputs that have
/// no names.
pub(crate) fn mixed_arguments(callee: &Name, arguments: &[Argument]) -> Option<Diagnostic> {
    let unnamed = |argument: &Argument| match argument {
        Argument::Input(None, value) => Some(value.span),
        _ => None,
    };
    let first = arguments.iter().find_map(unnamed)?;
    let last = arguments.iter().rposition(|argument| unnamed(argument).is_some())?;
    let named = arguments.iter().enumerate().find_map(|(position, argument)| match argument {
        Argument::Input(name, _) => name.as_ref(),
        Argument::Output { name, .. } => (position < last).then_some(name),
    })?;
    let warning = codes::MIXED_ARGUMENT_STYLES.warning(
        callee.span,
        format!("this call of `{callee}` names `{named}`, but gives another argument without a name"),
    );
    Some(
        warning
            .with_related(first, "this argument has no name, so it may go to another input than you expect")
            .with_hint("name all arguments of the call, or name no argument"),
    )
}
