//! The elementary types of IEC 61131-3: the built-in types of fixed size, such as BOOL, INT and TIME.

use crate::scalar::Scalar;

/// A built-in type of fixed size.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the variants are the standard's type names")]
pub enum Elementary {
    Bool,
    Sint,
    Int,
    Dint,
    Lint,
    Usint,
    Uint,
    Udint,
    Ulint,
    Byte,
    Word,
    Dword,
    Lword,
    Real,
    Lreal,
    Time,
    Date,
    TimeOfDay,
    DateAndTime,
}

use Elementary::*;

/// The names of each type. Messages use the first name of a type.
pub const ELEMENTARY_NAMES: [(&str, Elementary); 21] = [
    ("BOOL", Bool),
    ("SINT", Sint),
    ("INT", Int),
    ("DINT", Dint),
    ("LINT", Lint),
    ("USINT", Usint),
    ("UINT", Uint),
    ("UDINT", Udint),
    ("ULINT", Ulint),
    ("BYTE", Byte),
    ("WORD", Word),
    ("DWORD", Dword),
    ("LWORD", Lword),
    ("REAL", Real),
    ("LREAL", Lreal),
    ("TIME", Time),
    ("DATE", Date),
    ("TOD", TimeOfDay),
    ("TIME_OF_DAY", TimeOfDay),
    ("DT", DateAndTime),
    ("DATE_AND_TIME", DateAndTime),
];

impl Elementary {
    /// The type with this name, in any letter case.
    pub fn named(name: &str) -> Option<Elementary> {
        ELEMENTARY_NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|&(_, ty)| ty)
    }

    /// The name that messages use.
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        ELEMENTARY_NAMES[self.position()].0
    }

    /// The position of the type in [`ELEMENTARY_NAMES`]. Generated code passes a type as this number.
    #[doc(hidden)]
    pub fn position(self) -> usize {
        ELEMENTARY_NAMES.iter().position(|&(_, ty)| ty == self).unwrap_or(0)
    }

    /// The inverse of [`Elementary::position`].
    #[doc(hidden)]
    pub fn at_position(position: usize) -> Elementary {
        ELEMENTARY_NAMES[position].1
    }

    /// The machine type that stores this type. All times and dates count nanoseconds: a time of day from
    /// midnight, and a date from 1970.
    #[doc(hidden)]
    pub fn scalar(self) -> Scalar {
        match self {
            Bool => Scalar::Bool,
            Sint => Scalar::I8,
            Int => Scalar::I16,
            Dint => Scalar::I32,
            Usint | Byte => Scalar::U8,
            Uint | Word => Scalar::U16,
            Udint | Dword => Scalar::U32,
            Ulint | Lword => Scalar::U64,
            Real => Scalar::F32,
            Lreal => Scalar::F64,
            Lint | Time | Date | TimeOfDay | DateAndTime => Scalar::I64,
        }
    }

    /// Whether this is an integer type or a bit string. Vendors let each stand for the other.
    pub fn is_integer(self) -> bool {
        !(self == Bool || self.is_real() || self.is_temporal())
    }

    /// Whether this is REAL or LREAL.
    pub fn is_real(self) -> bool {
        matches!(self, Real | Lreal)
    }

    /// Whether this is a duration, a date or a time of day.
    pub fn is_temporal(self) -> bool {
        matches!(self, Time | Date | TimeOfDay | DateAndTime)
    }

    /// Whether this is an integer type, a bit string or a real type.
    #[doc(hidden)]
    pub fn is_number(self) -> bool {
        self.is_integer() || self.is_real()
    }

    /// Whether every value of `other` is also a value of this type.
    #[doc(hidden)]
    pub fn holds(self, other: Elementary) -> bool {
        match self {
            _ if self == other => true,
            Lreal => other == Real || (other.is_integer() && other.scalar().bits() <= 32),
            Real => other.is_integer() && other.scalar().bits() <= 16,
            _ if self.is_integer() && other.is_integer() => {
                let outer = self.scalar().range();
                let inner = other.scalar().range();
                outer.contains(inner.start()) && outer.contains(inner.end())
            }
            _ => false,
        }
    }
}
