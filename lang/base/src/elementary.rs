//! The built-in types of fixed size.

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

/// Each type's names; the first is the one that messages use.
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

    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        ELEMENTARY_NAMES[self.position()].0
    }

    /// Its first place among the names. Generated code passes a type as this number.
    #[doc(hidden)]
    pub fn position(self) -> usize {
        ELEMENTARY_NAMES.iter().position(|&(_, ty)| ty == self).unwrap_or(0)
    }

    #[doc(hidden)]
    pub fn at_position(position: usize) -> Elementary {
        ELEMENTARY_NAMES[position].1
    }

    /// Times and dates are nanoseconds: since midnight, or since 1970.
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

    /// Whether it is an integer or a bit string: vendors let both do either job.
    pub fn is_integer(self) -> bool {
        !(self == Bool || self.is_real() || self.is_temporal())
    }

    /// Whether it is REAL or LREAL.
    pub fn is_real(self) -> bool {
        matches!(self, Real | Lreal)
    }

    /// Whether it is a duration, a date or a time of day.
    pub fn is_temporal(self) -> bool {
        matches!(self, Time | Date | TimeOfDay | DateAndTime)
    }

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
                let (outer, inner) = (self.scalar().range(), other.scalar().range());
                outer.contains(inner.start()) && outer.contains(inner.end())
            }
            _ => false,
        }
    }
}
