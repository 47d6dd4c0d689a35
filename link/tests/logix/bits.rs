//! BOOL arrays, and the bits of integers.

use scanrig_lang::Value::Integer;
use scanrig_vm::DataSource;

use crate::mock::{Mock, Model};
use crate::{Client, MODELS, OFF, ON, assert_misfit};

#[test]
fn each_element_of_a_bool_array_keeps_its_own_value() {
    let source = "TYPE M : STRUCT Flags : ARRAY[0..95] OF BOOL; END_STRUCT END_TYPE
        VAR_GLOBAL Flags : ARRAY[0..95] OF BOOL; Motors : ARRAY[0..40] OF M; END_VAR
        PROGRAM main VAR own : ARRAY[0..95] OF BOOL; END_VAR END_PROGRAM";
    for model in MODELS {
        let mock = Mock::start(model, "Flags=BOOL[96] Motors[33].Flags=BOOL[96] Program:main.own=BOOL[96]");
        let mut client = Client::at(&mock.url(), source, &[]);
        for array in ["Flags", "Motors[33].Flags", "main.own"] {
            let names: Vec<String> = (0..96).map(|index| format!("{array}[{index}]")).collect();
            client.write(&[0, 1, 2, 31, 32, 95].map(|index| (names[index].as_str(), ON))).unwrap();
            client.write(&[(&names[2], OFF), (&names[64], ON)]).unwrap();
            let values = client.read(&names.join(" ")).unwrap();
            let set: Vec<usize> =
                values.split(' ').enumerate().filter(|own| own.1 == "TRUE").map(|own| own.0).collect();
            assert_eq!(set, [0, 1, 31, 32, 64, 95], "{array} on {model:?}");
        }
        if model == Model::Micro800 {
            assert_eq!(["Flags[2]", "Flags[95]"].map(|name| mock.get(name)), [0, 0xFF]);
        } else {
            assert_eq!(
                ["Flags[0]", "Flags[1]", "Flags[2]"].map(|name| mock.get(name)),
                [0x8000_0003, 1, 0x8000_0001]
            );
        }
    }
}

#[test]
fn neighbouring_bits_share_one_request() {
    let mock = Mock::start(Model::CompactLogix, "Flags=BOOL[64]");
    mock.set("Flags[0]", 0b1100);
    let mut client = Client::new(&mock, "Flags : ARRAY[0..63] OF BOOL;");
    client.write(&[("Flags[0]", ON), ("Flags[2]", OFF), ("Flags[33]", ON)]).unwrap();
    assert_eq!(mock.take_changes(), ["modify Flags[0]", "modify Flags[1]"]);
    assert_eq!([mock.get("Flags[0]"), mock.get("Flags[1]")], [0b1001, 0b10]);
}

#[test]
fn a_bit_of_each_integer_type_changes_alone() {
    let types = [
        ("SINT", 8),
        ("USINT", 8),
        ("INT", 16),
        ("UINT", 16),
        ("DINT", 32),
        ("UDINT", 32),
        ("LINT", 64),
        ("ULINT", 64),
    ];
    for model in [Model::CompactLogix, Model::Simulator] {
        for (ty, width) in types {
            let mock = Mock::start(model, &format!("Word={ty}"));
            mock.set("Word", 0b0110);
            let (top, beyond) = (format!("Word.{}", width - 1), format!("Word.{width}"));
            let map = [("Low", "Word.1"), ("Top", &top), ("Beyond", &beyond)];
            let mut client = Client::mapped(&mock, "Low, Top, Beyond : BOOL;", &map);
            assert_eq!(client.read("Low Top").unwrap(), "TRUE FALSE");
            // The controller changes another bit after the client has read the word.
            mock.set("Word", 0b0111);
            client.write(&[("Low", OFF), ("Top", ON)]).unwrap();
            assert_eq!(mock.get("Word"), 1 << (width - 1) | 0b0101, "{ty}");
            assert_eq!(
                mock.take_changes(),
                [if model == Model::Simulator { "write Word" } else { "modify Word" }]
            );
            assert_eq!(client.read("Low Top").unwrap(), "FALSE TRUE");
            assert_misfit(client.read("Beyond"), &beyond);
        }
    }
}

#[test]
fn a_bit_of_a_variable_does_not_undo_a_change_by_the_controller() {
    let mock = Mock::start(Model::CompactLogix, "Program:main.status=DINT");
    let mut client = Client::at(&mock.url(), "PROGRAM main VAR status : DWORD; END_VAR END_PROGRAM", &[]);
    assert_eq!(client.read("main.status.20").unwrap(), "FALSE");
    mock.set("Program:main.status", 1);
    client.remote.write(&client.variable("main.status.20"), &ON).unwrap();
    client.remote.finish().unwrap();
    assert_eq!(mock.get("Program:main.status"), 1 << 20 | 1);
    assert_eq!(mock.take_changes(), ["modify Program:main.status"]);
}

#[test]
fn the_later_of_a_word_and_its_bit_wins() {
    for model in MODELS {
        let mock = Mock::start(model, "Word=DINT");
        let map = [("Run", "Word.3"), ("Stop", "Word.3"), ("All", "Word")];
        let mut client = Client::mapped(&mock, "Run, Stop : BOOL; All : DINT;", &map);
        let cases = [
            (vec![("All", Integer(1)), ("Run", ON)], 9),
            (vec![("Run", ON), ("All", Integer(2))], 2),
            (vec![("All.4", ON), ("All", Integer(4)), ("All.0", ON)], 5),
            (vec![("Run", ON), ("Stop", OFF)], 5),
            (vec![("Stop", OFF), ("Run", ON)], 13),
            (vec![("All", Integer(0)), ("Run", ON), ("All", Integer(1))], 1),
        ];
        for (writes, expected) in cases {
            client.write(&writes).unwrap();
            assert_eq!(mock.get("Word"), expected, "{writes:?} on {model:?}");
        }
    }
}

#[test]
fn an_integer_variable_on_a_bit_is_0_or_1() {
    let mock = Mock::start(Model::CompactLogix, "Word=DINT");
    mock.set("Word", 0xF0F0);
    let mut client = Client::mapped(&mock, "Run : DINT;", &[("Run", "Word.3")]);
    client.write(&[("Run", Integer(1))]).unwrap();
    assert_misfit(client.write(&[("Run", Integer(2))]), "2 does not fit `Run`, which is a bit");
    assert_eq!((client.read("Run").unwrap().as_str(), mock.get("Word")), ("1", 0xF0F8));
}
