//! How a drawing gets the values that it shows.

use scanrig_lang::{Elementary, Type, Value};

/// The value of a variable, an expression or a wire at one moment.
#[derive(Clone, Debug)]
pub struct Sample {
    /// The value itself.
    pub value: Value,
    /// The type, which decides how the value is written.
    pub ty: Type,
    /// Whether the value is that of a forced variable.
    pub is_forced: bool,
}

impl Sample {
    /// A BOOL that is not forced.
    pub fn boolean(value: bool) -> Sample {
        Sample { value: Value::Bool(value), ty: Type::BOOL, is_forced: false }
    }

    pub(super) fn as_bool(&self) -> Option<bool> {
        match self.value {
            Value::Bool(value) => Some(value),
            _ => None,
        }
    }
}

/// Writes a value more briefly than its literal: a real has six digits, and a time has no `T#`.
pub fn brief(value: &Value, ty: &Type) -> String {
    match value {
        Value::Real(real) if let Ok(rounded) = format!("{real:.5e}").parse() => {
            Value::Real(rounded).to_literal(&Elementary::Lreal.into())
        }
        _ => value.to_literal(ty).trim_start_matches("T#").into(),
    }
}

/// The values of one instance of a diagram's POU. Each method returns `None` for a value that is not known.
///
/// Painting asks only for the values that decide how the visible part of the drawing looks.
pub trait Values {
    /// The present value of a variable, named as the POU names it: `Start`, `Delay.Q` or `Levels[i]`.
    fn variable(&mut self, name: &str) -> Option<Sample>;

    /// The present value of an ST expression, such as the condition of a transition.
    fn expression(&mut self, text: &str) -> Option<Sample>;

    /// What the last scan recorded on a wire. `position` counts the items of [`scanrig_lang::Setup::wires`].
    fn wire(&mut self, position: usize) -> Option<Sample>;
}

/// Knows no value, so that a diagram is drawn as it is in an editor.
pub struct NoValues;

impl Values for NoValues {
    fn variable(&mut self, _: &str) -> Option<Sample> {
        None
    }

    fn expression(&mut self, _: &str) -> Option<Sample> {
        None
    }

    fn wire(&mut self, _: usize) -> Option<Sample> {
        None
    }
}
