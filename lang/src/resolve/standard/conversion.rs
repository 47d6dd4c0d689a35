//! Reads the name of a conversion function, such as `INT_TO_REAL`, `TO_INT` or `WORD_BCD_TO_INT`.

use crate::limits::STRING_LENGTH;
use crate::types::{Elementary, StringType, Type, Width};

/// The type at one end of a conversion's name, such as INT or REAL in `INT_TO_REAL`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum End {
    Elementary(Elementary),
    String {
        wide: bool,
    },
    Character {
        wide: bool,
    },
    /// LTIME or a long date.
    Long(Elementary),
}

impl End {
    /// Whether `name` leaves the type open, as the empty name before the TO of `TO_INT` does.
    fn is_open(name: &str) -> bool {
        matches!(name, "" | "ANY" | "ANY_NUM")
    }

    fn named(name: &str) -> Option<End> {
        if matches!(name, "STRING" | "WSTRING") {
            return Some(End::String { wide: name == "WSTRING" });
        }
        Some(match Elementary::named(name).map(Type::from).or_else(|| Type::extended(name))? {
            Type::Character { wide } => End::Character { wide },
            Type::Temporal(ty, _) => End::Long(ty),
            ty => End::Elementary(ty.elementary()?),
        })
    }

    pub fn to_type(self) -> Type {
        match self {
            End::Elementary(ty) => ty.into(),
            End::Character { wide } => Type::Character { wide },
            End::Long(ty) => Type::Temporal(ty, Width::Long),
            End::String { wide } => Type::String(StringType::new(wide, STRING_LENGTH)),
        }
    }
}

/// How a function converts. The word between the two types in its name says so: TO, TRUNC, BCD_TO or TO_BCD.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Manner {
    Plain,
    Truncate,
    FromBcd,
    ToBcd,
}

/// A conversion function. A type that its name leaves open is `None`.
#[derive(Clone, Copy)]
pub(crate) struct Conversion {
    pub from: Option<End>,
    pub manner: Manner,
    pub to: Option<End>,
}

impl Conversion {
    /// The type that the function converts from, if its name says so.
    pub fn source(self) -> Option<Type> {
        self.from.map(End::to_type)
    }

    /// The conversion that a name in `upper` case means, if it is one.
    pub fn named(upper: &str) -> Option<Conversion> {
        let manners = [
            ("BCD_TO", Manner::FromBcd),
            ("TO_BCD", Manner::ToBcd),
            ("TRUNC", Manner::Truncate),
            ("TO", Manner::Plain),
        ];
        let padded = format!("_{upper}_");
        manners.into_iter().find_map(|(word, manner)| {
            let (from, to) = padded.split_once(&format!("_{word}_"))?;
            let from = from.strip_prefix('_').unwrap_or(from);
            let from = if End::is_open(from) { None } else { Some(End::named(from)?) };
            let to = to.strip_suffix('_').unwrap_or(to);
            let to = if End::is_open(to) { None } else { Some(End::named(to)?) };
            let gives_integer = to.is_none_or(|to| matches!(to, End::Elementary(ty) if ty.is_integer()));
            (if manner == Manner::Plain { to.is_some() } else { gives_integer }).then_some(Conversion {
                from,
                manner,
                to,
            })
        })
    }
}
