//! The parameters of the standard string functions.

use super::Parameters;

/// A standard function on strings. `Length` is LEN, `Middle` is MID, and `Join` is CONCAT.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum StringFunction {
    Length,
    Left,
    Right,
    Middle,
    Join,
    Insert,
    Delete,
    Replace,
    Find,
}

impl StringFunction {
    pub fn parameters(self) -> Parameters {
        match self {
            StringFunction::Length => (&["IN"], None),
            StringFunction::Left | StringFunction::Right => (&["IN", "L"], None),
            StringFunction::Middle | StringFunction::Delete => (&["IN", "L", "P"], None),
            StringFunction::Join => (&["IN1", "IN2"], Some(3)),
            StringFunction::Insert => (&["IN1", "IN2", "P"], None),
            StringFunction::Replace => (&["IN1", "IN2", "L", "P"], None),
            StringFunction::Find => (&["IN1", "IN2"], None),
        }
    }

    /// How many inputs, from the first on, are strings.
    pub fn string_inputs(self) -> usize {
        match self {
            StringFunction::Join => usize::MAX,
            StringFunction::Insert | StringFunction::Replace | StringFunction::Find => 2,
            _ => 1,
        }
    }
}
