//! The types that need no declaration.

use super::Elementary::{self, *};
use super::{Type, Width};
use crate::dialect::Rules;

/// The name of the structure in which a parameter of a generic type, such as ANY, is passed.
pub(crate) const ANY_TYPE: &str = "__SYSTEM.AnyType";

/// If `name` is a generic type such as ANY_NUM, a test for the types that belong to it.
pub(crate) fn generic_family(name: &str) -> Option<fn(&Type) -> bool> {
    Some(match name.to_ascii_uppercase().as_str() {
        "ANY" => |_| true,
        "ANY_ELEMENTARY" => |ty| !ty.is_compound(),
        "ANY_BIT" => |ty| matches!(ty.elementary(), Some(Bool | Byte | Word | Dword | Lword)),
        "ANY_INT" => |ty| ty.underlying().is_some_and(Elementary::is_integer),
        "ANY_REAL" => |ty| ty.elementary().is_some_and(Elementary::is_real),
        "ANY_NUM" => |ty| ty.underlying().is_some_and(Elementary::is_number),
        "ANY_DATE" => |ty| matches!(ty.elementary(), Some(Date | TimeOfDay | DateAndTime)),
        "ANY_STRING" => |ty| matches!(ty, Type::String(_)),
        _ => return None,
    })
}

impl Type {
    /// The type `elementary` as the dialect stores it. Some dialects keep times and dates in 32 bits.
    pub(crate) fn stored(elementary: Elementary, rules: &Rules) -> Type {
        if rules.short_times && elementary.is_temporal() {
            Type::Temporal(elementary, Width::Short)
        } else {
            elementary.into()
        }
    }

    /// The type `name`, if it is one that the standard's third edition or a vendor adds. Such names are not reserved,
    /// so a project may declare them itself.
    pub(crate) fn extended(name: &str) -> Option<Type> {
        let upper = name.to_ascii_uppercase();
        Some(match upper.as_str() {
            "CHAR" | "WCHAR" => Type::Character { wide: upper == "WCHAR" },
            "BIT" => Type::BOOL,
            "PVOID" | "XWORD" | "__XWORD" => Lword.into(),
            "UXINT" | "__UXINT" => Ulint.into(),
            "XINT" | "__XINT" => Lint.into(),
            _ => Type::Temporal(
                Elementary::named(upper.strip_prefix('L')?).filter(|ty| ty.is_temporal())?,
                Width::Long,
            ),
        })
    }
}
