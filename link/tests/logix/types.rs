//! Numbers, and tags whose types do not fit their variables.

use scanrig_lang::Value::{Integer, Real};

use crate::mock::{Mock, Model};
use crate::{Client, ON, assert_device_fails, assert_misfit};

#[test]
fn each_type_travels_both_ways() {
    let cases = [
        ("BOOL", "BOOL", ON, 0xFF),
        ("SINT", "SINT", Integer(-128), 0x80),
        ("INT", "DINT", Integer(-2), 0xFFFE),
        ("DINT", "INT", Integer(-2), 0xFFFF_FFFE),
        ("LINT", "LINT", Integer(i64::MIN.into()), 1 << 63),
        ("USINT", "USINT", Integer(255), 0xFF),
        ("UINT", "UINT", Integer(65_535), 0xFFFF),
        ("UDINT", "UDINT", Integer(u32::MAX.into()), 0xFFFF_FFFF),
        ("ULINT", "ULINT", Integer(u64::MAX.into()), u64::MAX),
        ("REAL", "REAL", Real(1.5), 1.5_f32.to_bits().into()),
        ("LREAL", "LREAL", Real(0.1), 0.1_f64.to_bits()),
        ("WORD", "WORD", Integer(0x8001), 0x8001),
        ("DWORD", "UDINT", Integer(0x8000_0001), 0x8000_0001),
        ("INT", "WORD", Integer(0x8001), 0x8001),
        ("DINT", "TIME", Integer(2_000_000_000), 2000),
    ];
    for (tag, variable, value, bits) in cases {
        let mock = Mock::start(Model::CompactLogix, &format!("X={tag}"));
        let mut client = Client::new(&mock, &format!("X : {variable};"));
        client.write(&[("X", value.clone())]).unwrap();
        assert_eq!(mock.get("X"), bits, "{variable} in {tag}");
        assert_eq!(client.read("X").unwrap(), value.to_literal(client.variable("X").ty()));
    }
}

#[test]
fn a_type_that_does_not_fit_is_named() {
    let cases = [
        ("REAL", "X", "INT", "is REAL, but `V` is INT"),
        ("DINT", "X", "BOOL", "is DINT, but `V` is BOOL"),
        ("DINT[4]", "X[1]", "BOOL", "is DINT, but `V` is BOOL"),
        ("BOOL", "X", "INT", "is BOOL, but `V` is INT"),
        ("DINT", "X", "STRING", "is DINT, but `V` is STRING"),
        ("STRING", "X", "DINT", "is STRING, but `V` is DINT"),
        ("STRING", "X", "WSTRING", "is STRING, but `V` is WSTRING"),
        ("TIMER", "X", "DINT", "is a structure, but `V` is DINT"),
        ("LDT", "X", "LINT", "the unsupported CIP type 0xCC"),
        ("BOOL[64]", "X[1]", "DINT", "is in an array of BOOL or DWORD, but `V` is DINT"),
        ("BOOL[64]", "X", "BOOL", "is DWORD, but `V` is BOOL"),
        ("REAL", "X.3", "BOOL", "it would be bit 3 of REAL"),
        ("DINT", "X.3", "STRING", "is a bit, but `V` is STRING"),
    ];
    for (tag_type, tag, variable, phrase) in cases {
        let mock = Mock::start(Model::CompactLogix, &format!("X={tag_type}"));
        assert_misfit(Client::mapped(&mock, &format!("V : {variable};"), &[("V", tag)]).read("V"), phrase);
    }
}

#[test]
fn a_number_that_does_not_fit_is_not_wrapped() {
    let mock = Mock::start(Model::CompactLogix, "Wide=DINT Narrow=SINT");
    let mut client = Client::new(&mock, "Wide, Narrow : INT;");
    assert_misfit(
        client.write(&[("Wide", Integer(1)), ("Narrow", Integer(128))]),
        "128 does not fit `Narrow`",
    );
    assert!(mock.take_changes().is_empty());
    mock.set("Wide", 40_000);
    assert_device_fails(client.read("Wide"), "does not fit INT");
}

#[test]
fn a_download_that_changes_a_type_fails_once_and_is_then_followed() {
    let mock = Mock::start(Model::CompactLogix, "X=DINT");
    let mut client = Client::new(&mock, "X : REAL;");
    client.read("X").unwrap();
    mock.declare("X=REAL");
    assert_device_fails(client.read("X"), "its type has changed");
    client.write(&[("X", Real(2.0))]).unwrap();
    assert_eq!(mock.get("X"), 2.0_f32.to_bits().into());
    mock.declare("X=DINT");
    assert_device_fails(client.write(&[("X", Real(3.0))]), "0xFF/0x2107 (the tag has another type)");
    client.write(&[("X", Real(3.0))]).unwrap();
    assert_eq!(mock.get("X"), 3);
}
