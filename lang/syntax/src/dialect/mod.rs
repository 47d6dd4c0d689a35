//! Dialects: the points on which controllers differ, and what each family of controllers does on them.

mod choices;
mod rules;
mod table;
#[cfg(test)]
mod tests;

use std::fmt;
use std::sync::LazyLock;

use serde::de::{self, DeserializeSeed, EnumAccess, VariantAccess, Visitor};
use serde::{Deserialize, Deserializer};

pub use self::choices::{DiagramOrder, Rounding, Selection, SharedAction, TimeUnit};
pub use self::rules::{Overrides, Rules};
use self::table::{DIALECTS, Entry};

/// A family of controllers whose behaviour a program expects. Later releases may know more of them.
///
/// ```
/// # use scanrig_syntax::dialect::DialectName;
/// let codesys = DialectName::named("CODESYS").unwrap();
/// assert_eq!(codesys.rules().string_length, 80);
/// ```
#[derive(Clone, Copy)]
pub struct DialectName(&'static Entry);

impl DialectName {
    pub(crate) const OPENPLC4: DialectName = DialectName(&table::OPENPLC4);

    /// Every dialect, starting with the standard.
    pub fn all() -> impl Iterator<Item = DialectName> {
        DIALECTS.iter().copied().map(DialectName)
    }

    /// The dialect with this name, in any letter case.
    pub fn named(name: &str) -> Option<DialectName> {
        DialectName::all().find(|dialect| dialect.name().eq_ignore_ascii_case(name))
    }

    /// The name that users write.
    pub fn name(self) -> &'static str {
        self.0.name
    }

    /// What this dialect does on each point.
    pub fn rules(self) -> Rules {
        let mut rules = self.0.base.map_or_else(Rules::standard, |base| DialectName(base).rules());
        (self.0.changes)(&mut rules);
        rules
    }

    /// The ways to write this dialect in `project.ron`.
    fn spellings(self) -> impl Iterator<Item = &'static str> {
        self.0.aliases.iter().copied().chain([self.0.name])
    }
}

impl Default for DialectName {
    fn default() -> DialectName {
        Dialect::default().into()
    }
}

impl PartialEq for DialectName {
    fn eq(&self, other: &DialectName) -> bool {
        self.name() == other.name()
    }
}

impl Eq for DialectName {}

impl fmt::Debug for DialectName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// Serde needs the list of an enum's variants as a static slice.
static SPELLINGS: LazyLock<Vec<&str>> =
    LazyLock::new(|| DialectName::all().flat_map(DialectName::spellings).collect());

/// A dialect is read like a variant of an enum, so that `project.ron` has it without quotes.
impl<'de> Deserialize<'de> for DialectName {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<DialectName, D::Error> {
        deserializer.deserialize_enum("Dialect", &SPELLINGS, NameVisitor)
    }
}

struct NameVisitor;

impl<'de> Visitor<'de> for NameVisitor {
    type Value = DialectName;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the name of a dialect")
    }

    fn visit_enum<A: EnumAccess<'de>>(self, access: A) -> Result<DialectName, A::Error> {
        let (dialect, variant) = access.variant_seed(self)?;
        variant.unit_variant()?;
        Ok(dialect)
    }

    fn visit_str<E: de::Error>(self, word: &str) -> Result<DialectName, E> {
        DialectName::all()
            .find(|dialect| dialect.spellings().any(|spelling| spelling == word))
            .ok_or_else(|| E::unknown_variant(word, &SPELLINGS))
    }
}

impl<'de> DeserializeSeed<'de> for NameVisitor {
    type Value = DialectName;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<DialectName, D::Error> {
        deserializer.deserialize_identifier(self)
    }
}

/// One of the three dialects of scanrig 0.1. This list cannot grow; [`DialectName`] names every dialect.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Dialect {
    /// IEC 61131-3 as written.
    #[default]
    #[serde(alias = "Standard")]
    Standard,
    /// OpenPLC and Beremiz, which compile with matiec.
    #[serde(alias = "OpenPlc", alias = "Openplc", alias = "OpenPLC")]
    OpenPlc,
    /// CODESYS and TwinCAT.
    #[serde(alias = "Codesys", alias = "CODESYS")]
    Codesys,
}

impl Dialect {
    /// The three dialects.
    pub const ALL: [Dialect; 3] = [Dialect::Standard, Dialect::OpenPlc, Dialect::Codesys];

    /// The name that users write.
    pub fn name(self) -> &'static str {
        DialectName::from(self).name()
    }

    /// The dialect with this name, in any letter case.
    pub fn named(name: &str) -> Option<Dialect> {
        Dialect::ALL.into_iter().find(|dialect| dialect.name().eq_ignore_ascii_case(name))
    }

    /// What this dialect does on each point.
    pub fn rules(self) -> Rules {
        DialectName::from(self).rules()
    }
}

impl From<Dialect> for DialectName {
    fn from(dialect: Dialect) -> DialectName {
        DialectName(match dialect {
            Dialect::Standard => &table::STANDARD,
            Dialect::OpenPlc => &table::OPENPLC,
            Dialect::Codesys => &table::CODESYS,
        })
    }
}
