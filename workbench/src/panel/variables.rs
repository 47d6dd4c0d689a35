//! What the items of a panel and the symbols of its picture need to know about their variables.

use scanrig_lang::{Diagnostic, Elementary, Setup, Span, Type, Value, Variable};

/// The problem with a name in `project.ron`, if it is no variable or does not pass `check`.
///
/// The problem is moved to the whole of `span`. Places inside the name would be off, because the span has quotes too.
pub fn problem_with(
    name: &str,
    span: Span,
    setup: &Setup,
    check: impl FnOnce(Variable) -> Result<(), Diagnostic>,
) -> Option<Diagnostic> {
    Some(setup.variable(name, span).and_then(check).err()?.at(span))
}

/// Whether [`magnitude`] gives a number for the values of `variable`.
pub fn has_magnitude(variable: &Variable) -> bool {
    let ty = variable.ty();
    !ty.is_compound() && Value::decode(&[0; 8], ty).and_then(|zero| magnitude(&zero, ty)).is_some()
}

/// A value as a number that can be plotted. A time is in milliseconds.
pub fn magnitude(value: &Value, ty: &Type) -> Option<f64> {
    match value {
        Value::Bool(value) => Some(f64::from(u8::from(*value))),
        Value::Integer(value) if ty.elementary().is_some_and(Elementary::is_temporal) => {
            Some(*value as f64 / 1e6)
        }
        Value::Integer(value) => Some(*value as f64),
        Value::Real(value) => Some(*value).filter(|value| value.is_finite()),
        _ => None,
    }
}
