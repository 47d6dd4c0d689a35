//! Replies that are cut short, changed or missing. Each gives an error or the right values, and the client recovers.

use scanrig_lang::Value::Integer;

use crate::mock::{Mock, Model, Then};
use crate::{Client, assert_device_fails};

/// Where the CIP message starts in a frame.
const MESSAGE: usize = 40;
const NAMES: &str = "A B S";
const VALUES: &str = "7 -1 'hi'";
/// The size of the frame that holds those values.
const FRAME_SIZE: usize = MESSAGE + 12 + 10 + 8 + 96;

fn polled() -> (Mock, Client) {
    let mock = Mock::start(Model::CompactLogix, "A=DINT B=INT S=STRING");
    mock.set("A", 7);
    mock.set("B", 0xFFFF);
    mock.set_text("S", "hi");
    let mut client = Client::new(&mock, "A, B : DINT; S : STRING;");
    assert_eq!(client.read(NAMES).unwrap(), VALUES);
    (mock, client)
}

/// Applies `damage` to the next reply only, and then hangs up, so that the client never waits for missing bytes.
fn damage_next(mock: &Mock, damage: impl FnOnce(&mut Vec<u8>) + Send + 'static) {
    let mut damage = Some(damage);
    mock.tamper(move |frame| match damage.take() {
        Some(damage) => {
            damage(frame);
            Then::HangUp
        }
        None => Then::GoOn,
    });
}

/// Gives the CIP message in a frame another size, and corrects the two lengths before it.
fn resize_message(frame: &mut Vec<u8>, size: usize) {
    frame.resize(MESSAGE + size, 0);
    frame[2..4].copy_from_slice(&(16 + size as u16).to_le_bytes());
    frame[MESSAGE - 2..MESSAGE].copy_from_slice(&(size as u16).to_le_bytes());
}

#[test]
fn a_reply_that_is_cut_anywhere_is_an_error() {
    let (mock, mut client) = polled();
    for size in 0..FRAME_SIZE {
        damage_next(&mock, move |frame| frame.truncate(size));
        assert_device_fails(client.read(NAMES), "reading A, B, S failed: the connection was dropped");
        assert_eq!(client.read(NAMES).unwrap(), VALUES);
    }
    for size in 0..FRAME_SIZE - MESSAGE {
        damage_next(&mock, move |frame| resize_message(frame, size));
        assert_device_fails(client.read(NAMES), "reading ");
        assert_eq!(client.read(NAMES).unwrap(), VALUES);
    }
}

#[test]
fn a_changed_byte_outside_the_values_never_changes_a_value() {
    let (mock, mut client) = polled();
    // The protocol has no checksum, so nothing can reveal a change to a value itself.
    let values = [MESSAGE + 18..MESSAGE + 22, MESSAGE + 28..MESSAGE + 30, MESSAGE + 38..FRAME_SIZE];
    for position in (0..FRAME_SIZE).filter(|position| !values.iter().any(|range| range.contains(position))) {
        for mask in [0x01, 0x02, 0x04, 0x80, 0xFF] {
            damage_next(&mock, move |frame| frame[position] ^= mask);
            if let Ok(read) = client.read(NAMES) {
                assert_eq!(read, VALUES, "byte {position} XOR {mask:#X}");
            }
            // The first poll may still find the closed connection.
            assert_eq!(client.read(NAMES).or_else(|_| client.read(NAMES)).unwrap(), VALUES);
        }
    }
}

#[test]
fn each_kind_of_damage_is_named() {
    let cases = [
        (0, 0x70, "it belongs to another request"),
        (3, 0x40, "longer than the limit of 8192 bytes"),
        (4, 0, "it belongs to another request"),
        (8, 0x64, "EtherNet/IP status 0x64 (the session is unknown)"),
        (12, 0, "it belongs to another request"),
        (MESSAGE, 0xCC, "it belongs to another request"),
        (MESSAGE + 2, 0x1E, "it reports a failure, but not of which request"),
        (MESSAGE + 2, 0x02, "CIP status 0x02 (the device is out of resources)"),
        (MESSAGE + 4, 2, "it belongs to another request"),
        (MESSAGE + 6, 2, "an offset in it is wrong"),
    ];
    let (mock, mut client) = polled();
    for (position, byte, phrase) in cases {
        damage_next(&mock, move |frame| frame[position] = byte);
        assert_device_fails(client.read(NAMES), phrase);
        assert_eq!(client.read(NAMES).unwrap(), VALUES);
    }
    damage_next(&mock, |frame| resize_message(frame, frame.len() - MESSAGE + 2));
    assert_device_fails(client.read("A"), "its value has the wrong size for its type");
}

#[test]
fn a_connected_reply_must_have_the_sequence_number_of_its_request() {
    let mock = Mock::start(Model::Micro800, "A=DINT");
    let mut client = Client::new(&mock, "A : DINT;");
    client.read("A").unwrap();
    damage_next(&mock, |frame| frame[MESSAGE + 4] -= 1);
    assert_device_fails(client.read("A"), "it belongs to another request");
    assert_eq!(client.read("A").unwrap(), "0");
}

#[test]
fn a_write_without_a_reply_fails_and_is_not_repeated() {
    let (mock, mut client) = polled();
    damage_next(&mock, Vec::clear);
    assert_device_fails(client.write(&[("A", Integer(1))]), "writing A failed: the connection was dropped");
    assert_eq!(mock.take_changes(), ["write A"]);
}

#[test]
fn silence_ends_at_the_timeout() {
    let mock = Mock::start(Model::CompactLogix, "A=DINT");
    mock.tamper(|frame| {
        frame.clear();
        Then::GoOn
    });
    let source = "VAR_GLOBAL A : DINT; END_VAR PROGRAM P END_PROGRAM";
    let mut client = Client::at(&mock.url().replace("60s", "50ms"), source, &[]);
    assert_device_fails(client.read("A"), "no answer within");
}

#[test]
fn fragments_that_never_end_are_refused() {
    for (size, phrase) in [(8, "it has a type, but no value"), (9, "512 fragments")] {
        let mock = Mock::start(Model::Micro800, "S=STRING2000");
        mock.refuse_connections();
        mock.tamper(move |frame| {
            if frame.get(MESSAGE + 2) == Some(&0x06) {
                resize_message(frame, size);
            }
            Then::GoOn
        });
        assert_device_fails(Client::new(&mock, "S : STRING;").read("S"), phrase);
    }
}
