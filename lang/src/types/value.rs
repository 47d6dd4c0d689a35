//! The data of a single value.
//!
//! The definition lies among the types because the field of a constant holds its value. The module
//! [`value`](crate::value) reads, writes and converts values.

/// The value of a variable that is not compound. The variable's [`Type`](super::Type) says how to show it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A BOOL.
    Bool(bool),
    /// An integer, a bit string or an enumeration; or a time or date, in nanoseconds.
    Integer(i128),
    /// A REAL or an LREAL.
    Real(f64),
    /// A string's bytes as they are stored, without the closing zero.
    Text(Vec<u8>),
}
