//! The built-in and the custom string types, and values that do not fit into one message.

use crate::mock::{Mock, Model};
use crate::{Client, MODELS, assert_device_fails, assert_misfit, text};

/// A text in which no stretch repeats, so that a fragment in the wrong place shows.
fn counting(length: usize) -> String {
    (0..).flat_map(|number: u32| format!("{number},").into_bytes()).take(length).map(char::from).collect()
}

#[test]
fn many_strings_are_spread_over_messages() {
    // The first poll cannot know the size of a custom type, so its replies overflow.
    for (ty, messages) in [("STRING", 4), ("STRING200", 10)] {
        let mock = Mock::start(Model::CompactLogix, &format!("S={ty}[20]"));
        let mut client = Client::new(&mock, "S : ARRAY[0..19] OF STRING;");
        let names: Vec<String> = (0..20).map(|index| format!("S[{index}]")).collect();
        for name in &names {
            mock.set_text(name, name);
        }
        let expected = format!("'{}'", names.join("' '"));
        assert_eq!(client.read(&names.join(" ")).unwrap(), expected);
        mock.take_message_count();
        assert_eq!(client.read(&names.join(" ")).unwrap(), expected);
        assert_eq!(mock.take_message_count(), messages);
        client.write(&names.iter().map(|name| (name.as_str(), text("new"))).collect::<Vec<_>>()).unwrap();
        assert!(names.iter().all(|name| mock.text(name) == "new"));
    }
}

#[test]
fn a_string_holds_exactly_its_declared_length() {
    for capacity in [1, 10, 20, 82, 83, 440, 470, 480, 492, 496, 500, 2001] {
        let ty = if capacity == 82 { "STRING".into() } else { format!("STRING{capacity}") };
        let mock = Mock::start(Model::ControlLogix { slot: 0 }, &format!("S={ty}"));
        let mut client = Client::new(&mock, "S : STRING[3000];");
        let full = counting(capacity);
        client.write(&[("S", text(&full))]).unwrap();
        assert_misfit(client.write(&[("S", text(&counting(capacity + 1)))]), "does not fit `S`");
        assert_eq!(mock.text("S"), full);
        assert_eq!(client.read("S").unwrap(), format!("'{full}'"));
        client.write(&[("S", text(""))]).unwrap();
        assert!(mock.bytes("S").iter().all(|&byte| byte == 0));
    }
}

#[test]
fn a_custom_string_works_on_each_model() {
    for model in MODELS {
        let mock = Mock::start(model, "S=STRING20");
        mock.set_text("S", "hi");
        let mut client = Client::new(&mock, "S : STRING[20];");
        assert_eq!(client.read("S").unwrap(), "'hi'");
        client.write(&[("S", scanrig_lang::Value::Text(vec![0xE9, 0xFF]))]).unwrap();
        assert_eq!(mock.bytes("S")[..7], [2, 0, 0, 0, 0xE9, 0xFF, 0]);
    }
}

#[test]
fn a_micro800_has_short_strings() {
    let mock = Mock::start(Model::Micro800, "S=SHORT_STRING");
    let mut client = Client::new(&mock, "S : STRING;");
    assert_eq!(client.read("S").unwrap(), "''");
    client.write(&[("S", text("abc"))]).unwrap();
    assert!(mock.bytes("S").starts_with(b"\x03abc"));
    assert_eq!(client.read("S").unwrap(), "'abc'");
}

#[test]
fn another_structure_is_not_taken_for_a_string() {
    // The bytes of both structures would pass for an empty string.
    let mock = Mock::start(Model::CompactLogix, "Delay=TIMER Frame=TIMER Frame.LEN=DINT Frame.DATA=SINT[4]");
    let mut client = Client::new(&mock, "Delay, Frame : STRING;");
    assert_misfit(client.read("Delay"), "the tag `Delay` is a structure");
    assert_misfit(client.write(&[("Frame", text("a"))]), "the tag `Frame` is a structure");
    assert!(mock.take_changes().is_empty());
}

#[test]
fn a_text_is_never_cut() {
    let mock = Mock::start(Model::CompactLogix, "S=STRING Huge=STRING70000");
    let mut client = Client::new(&mock, "S, Huge : STRING[4];");
    mock.set_text("S", "hello");
    assert_device_fails(client.read("S"), "a longer text for `S`");
    for length in [83, u32::MAX] {
        mock.set_bytes("S", &length.to_le_bytes());
        assert_device_fails(client.read("S"), "its text is longer than the tag can hold");
    }
    assert_device_fails(client.read("Huge"), "over the limit of 65540 bytes");
}
