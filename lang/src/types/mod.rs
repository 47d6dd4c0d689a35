//! The types of IEC 61131-3, with their layout in memory.

mod built_in;
mod comparison;
mod pointer;
pub(crate) mod record;
mod value;

use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;

pub(crate) use self::built_in::{ANY_TYPE, generic_family};
pub(crate) use self::pointer::{OpenArray, Pointee, Pointer, RecordTable};
use self::record::Record;
pub use self::value::Value;
use crate::ir::Scalar;
use crate::name::NameMap;
use scanrig_base::time::{MILLISECOND, SECOND};

use scanrig_base::Elementary::{Bool, Byte, Date, DateAndTime, Lword, Word};
pub(crate) use scanrig_base::elementary::ELEMENTARY_NAMES;
pub use scanrig_base::{Elementary, StringType};
pub(crate) use scanrig_syntax::ast::PointerKind;

/// An integer type with narrower bounds.
#[derive(Debug)]
pub struct Subrange {
    pub(crate) base: Elementary,
    pub(crate) range: RangeInclusive<i128>,
}

/// A list of named values.
#[derive(Debug)]
pub struct Enumeration {
    pub(crate) name: String,
    pub(crate) base: Elementary,
    /// The name of each value as it is declared, and its number.
    pub(crate) values: NameMap<(String, i128)>,
    /// The place at which each value is declared, in the order of `values`.
    pub(crate) spans: Vec<crate::source::Span>,
    /// Whether TO_STRING gives a value's name, and not its number.
    pub(crate) has_names_as_text: bool,
    /// Whether the declaration has the attribute `strict`.
    pub(crate) is_strict: bool,
}

impl Enumeration {
    pub(crate) fn names(&self) -> Vec<&str> {
        self.values.values().map(|(name, _)| name.as_str()).collect()
    }
}

/// One dimension of an array.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Dimension {
    /// The lowest index.
    pub low: i64,
    pub count: u32,
}

impl Dimension {
    pub fn high(self) -> i64 {
        self.low + (i64::from(self.count) - 1)
    }
}

/// An array type. In memory, the rightmost index varies fastest.
#[derive(Debug)]
pub struct Array {
    pub(crate) element: Type,
    pub(crate) dimensions: Vec<Dimension>,
    /// The number of elements.
    pub(crate) count: u32,
}

impl Array {
    /// The indexes of the element at `position`, as in `2,3`.
    pub(crate) fn indexes_of(&self, position: u32) -> String {
        let mut stride = self.count;
        let indexes = self.dimensions.iter().map(|dimension| {
            stride /= dimension.count;
            (dimension.low + i64::from(position / stride % dimension.count)).to_string()
        });
        indexes.collect::<Vec<_>>().join(",")
    }
}

/// How a time or date is stored, if it is not a plain 64-bit count of nanoseconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Width {
    /// Unsigned 32 bits, of milliseconds or, for dates, seconds.
    Short,
    /// LTIME, LDATE, LTOD and LDT, which convert to and from numbers as nanoseconds.
    Long,
}

/// What a standard timer does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TimerKind {
    /// TON.
    OnDelay,
    /// TOF.
    OffDelay,
    /// TP.
    Pulse,
}

/// The type of a variable or an expression.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Type {
    /// Stands in for a type whose error was reported. It fits everywhere, so one mistake gives one message.
    Unknown,
    /// A built-in type of fixed size.
    Elementary(Elementary),
    /// STRING or WSTRING.
    String(StringType),
    /// An integer type with narrower bounds.
    Subrange(Arc<Subrange>),
    /// A list of named values.
    Enumeration(Arc<Enumeration>),
    /// Elements of one type.
    Array(Arc<Array>),
    /// A structure, or the variables of a POU.
    Record(Arc<Record>),
    /// A time or date of 32 bits, or a long one.
    Temporal(Elementary, Width),
    /// CHAR, or WCHAR.
    Character {
        /// Whether it takes two bytes.
        wide: bool,
    },
    /// A pointer, a reference or an interface.
    Pointer(Arc<Pointer>),
    /// `ARRAY[*]`.
    OpenArray(Arc<OpenArray>),
}

impl From<Elementary> for Type {
    fn from(elementary: Elementary) -> Type {
        Type::Elementary(elementary)
    }
}

impl Type {
    /// BOOL.
    pub const BOOL: Type = Type::Elementary(Bool);

    /// The bytes that a variable of this type takes in memory.
    pub fn size(&self) -> u32 {
        match self {
            Type::String(string) => string.size(),
            Type::Array(array) => array.count * array.element.size(),
            Type::Record(record) => record.size,
            Type::OpenArray(array) => OpenArray::bounds_of(array.dimensions),
            _ => self.scalar().map_or(1, Scalar::size),
        }
    }

    pub(crate) fn alignment(&self) -> u32 {
        match self {
            Type::String(string) => string.unit(),
            Type::Array(array) => array.element.alignment(),
            Type::Record(record) => record.alignment,
            Type::OpenArray(_) => record::ADDRESS_SIZE,
            _ => self.size(),
        }
    }

    /// How many levels of arrays, records and pointers are nested in this type. A pointer that only names its target,
    /// as one to a structure does, counts as 0.
    pub(crate) fn depth(&self) -> usize {
        match self {
            Type::Array(array) => 1 + array.element.depth(),
            Type::Record(record) => record.depth,
            Type::OpenArray(array) => 1 + array.element.depth(),
            Type::Pointer(pointer) if let Pointee::Known(target) = &pointer.target => 1 + target.depth(),
            _ => 0,
        }
    }

    /// The built-in type with which code computes for this type. Enumerations have none.
    pub fn elementary(&self) -> Option<Elementary> {
        match self {
            Type::Elementary(elementary) | Type::Temporal(elementary, _) => Some(*elementary),
            Type::Subrange(subrange) => Some(subrange.base),
            Type::Character { wide } => Some(if *wide { Word } else { Byte }),
            Type::Pointer(_) => Some(Lword),
            _ => None,
        }
    }

    /// Like [`Type::elementary`], with an enumeration as its base type.
    pub(crate) fn underlying(&self) -> Option<Elementary> {
        match self {
            Type::Enumeration(enumeration) => Some(enumeration.base),
            _ => self.elementary(),
        }
    }

    /// The type of the IR that stores a value of this type. Strings and compound types have none.
    pub(crate) fn scalar(&self) -> Option<Scalar> {
        if self.is_short_time() { Some(Scalar::U32) } else { self.underlying().map(Elementary::scalar) }
    }

    /// Whether this is a time or a date that is stored in 32 bits.
    pub(crate) fn is_short_time(&self) -> bool {
        matches!(self, Type::Temporal(_, Width::Short))
    }

    /// Whether this is LTIME, LDATE, LTOD or LDT.
    pub(crate) fn is_long_time(&self) -> bool {
        matches!(self, Type::Temporal(_, Width::Long))
    }

    /// The value that a stored 1 stands for. For a 32-bit time or date, that is its step in nanoseconds. Otherwise it
    /// is 1.
    pub(crate) fn tick(&self) -> i64 {
        match self {
            Type::Temporal(Date | DateAndTime, Width::Short) => SECOND,
            Type::Temporal(_, Width::Short) => MILLISECOND,
            _ => 1,
        }
    }

    pub(crate) fn pointer(&self) -> Option<&Arc<Pointer>> {
        if let Type::Pointer(pointer) = self { Some(pointer) } else { None }
    }

    pub(crate) fn is_pointer(&self, kind: PointerKind) -> bool {
        self.pointer().is_some_and(|pointer| pointer.kind == kind)
    }

    /// The record of the POU's variables, if this type is a POU's record and not a structure.
    pub(crate) fn block(&self) -> Option<&Arc<Record>> {
        match self {
            Type::Record(record) if record.pou.is_some() => Some(record),
            _ => None,
        }
    }

    /// Whether a variable of this type needs code to get its initial value.
    pub(crate) fn needs_start(&self) -> bool {
        matches!(self.innermost(), Type::Record(record) if record.needs_start)
    }

    /// The number of elements in each dimension of an array. Other types have no dimensions.
    #[doc(hidden)]
    pub fn lengths(&self) -> Vec<usize> {
        let Type::Array(array) = self else { return Vec::new() };
        array.dimensions.iter().map(|dimension| dimension.count as usize).collect()
    }

    /// Whether this is BOOL.
    pub fn is_bool(&self) -> bool {
        self.elementary() == Some(Bool)
    }

    /// The kind of timer, if this is TON, TOF or TP from the bundled library, or one of their LTIME forms.
    pub fn timer(&self) -> Option<TimerKind> {
        // A project may declare its own TON, which lacks these inner variables.
        let record = self
            .block()
            .filter(|record| record.fields.contains("LAST_IN") && record.fields.contains("STARTED"))?;
        match record.name.trim_start_matches('L').trim_end_matches("_LTIME") {
            "TON" => Some(TimerKind::OnDelay),
            "TOF" => Some(TimerKind::OffDelay),
            "TP" => Some(TimerKind::Pulse),
            _ => None,
        }
    }

    pub(crate) fn is_unknown(&self) -> bool {
        matches!(self, Type::Unknown)
    }

    /// Whether the type has members or elements, and so no single value.
    pub fn is_compound(&self) -> bool {
        matches!(self, Type::Array(_) | Type::Record(_) | Type::OpenArray(_))
    }

    /// The values that an integer type holds.
    pub(crate) fn range(&self) -> Option<RangeInclusive<i128>> {
        match self {
            Type::Subrange(subrange) => Some(subrange.range.clone()),
            _ => self.elementary().filter(|ty| ty.is_integer()).map(|ty| ty.scalar().range()),
        }
    }

    /// The type inside any arrays.
    pub(crate) fn innermost(&self) -> &Type {
        match self {
            Type::Array(array) => array.element.innermost(),
            _ => self,
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Type::Unknown => f.write_str("?"),
            Type::Elementary(elementary) => f.write_str(elementary.name()),
            Type::String(StringType { wide, capacity, .. }) => {
                write!(f, "{}STRING[{capacity}]", if *wide { "W" } else { "" })
            }
            Type::Subrange(subrange) => {
                write!(f, "{}({}..{})", subrange.base.name(), subrange.range.start(), subrange.range.end())
            }
            Type::Enumeration(enumeration) => f.write_str(&enumeration.name),
            Type::Array(array) => {
                let bounds: Vec<String> =
                    array.dimensions.iter().map(|d| format!("{}..{}", d.low, d.high())).collect();
                write!(f, "ARRAY[{}] OF {}", bounds.join(", "), array.element)
            }
            Type::Record(record) => f.write_str(&record.name),
            Type::Temporal(of, width) => {
                write!(f, "{}{}", if *width == Width::Long { "L" } else { "" }, of.name())
            }
            Type::Character { wide } => f.write_str(if *wide { "WCHAR" } else { "CHAR" }),
            Type::Pointer(pointer) => pointer.fmt(f),
            Type::OpenArray(array) => {
                write!(f, "ARRAY[{}] OF {}", vec!["*"; array.dimensions].join(", "), array.element)
            }
        }
    }
}
