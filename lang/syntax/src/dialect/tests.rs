use serde::Deserialize;
use serde::de::value::{Error, StrDeserializer};

use super::table::{CODESYS, Entry};
use super::{Dialect, DialectName, SPELLINGS};

#[test]
fn a_dialect_has_the_points_of_its_base_and_then_its_own() {
    static VARIANT: Entry = Entry {
        name: "variant",
        aliases: &[],
        base: Some(&CODESYS),
        changes: |rules| rules.string_length = 255,
    };
    let mut expected = Dialect::Codesys.rules();
    expected.string_length = 255;
    assert_eq!(DialectName(&VARIANT).rules(), expected);
}

#[test]
fn a_leniency_follows_loose_types_unless_it_is_set() {
    let mut rules = Dialect::Standard.rules();
    assert!(!rules.bit_addresses());
    rules.loose_types = true;
    assert!(rules.bit_addresses());
    rules.bit_addresses = Some(false);
    assert!(!rules.bit_addresses() && rules.literals_wrap());
}

#[test]
fn settings_name_a_dialect_as_they_name_the_enum() {
    for word in SPELLINGS.iter().copied().filter(|word| !word.ends_with('4')).chain(["codsys", "STANDARD"]) {
        let text = || StrDeserializer::<Error>::new(word);
        assert_eq!(
            DialectName::deserialize(text()).ok(),
            Dialect::deserialize(text()).ok().map(Into::into),
            "{word}"
        );
    }
}
