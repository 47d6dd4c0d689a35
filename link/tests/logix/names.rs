//! Finding the processor and its tags, and sharing messages between tags.

use scanrig_lang::Value::Integer;

use crate::mock::{Mock, Model, Then};
use crate::{Client, MODELS, assert_device_fails, assert_misfit};

const PROGRAM: &str = "VAR_GLOBAL Count, Absent : DINT; END_VAR
PROGRAM main VAR own, outer, lost : DINT; row : ARRAY[0..9] OF INT; flags : ARRAY[0..99] OF BOOL; END_VAR END_PROGRAM";

#[test]
fn a_tag_of_the_program_hides_one_of_the_controller() {
    for model in MODELS {
        let mock = Mock::start(model, "Program:main.own=DINT own=DINT outer=DINT Program:main.row=INT[4]");
        for (name, value) in [("Program:main.own", 1), ("own", 2), ("outer", 3), ("Program:main.row[3]", 4)] {
            mock.set(name, value);
        }
        let mut client = Client::at(&mock.url(), PROGRAM, &[]);
        assert_eq!(client.read("main.own main.outer main.row[3]").unwrap(), "1 3 4", "{model:?}");
        client.write(&[("main.own", Integer(5)), ("main.outer", Integer(6))]).unwrap();
        assert_eq!(["Program:main.own", "own", "outer"].map(|name| mock.get(name)), [5, 2, 6]);
    }
}

#[test]
fn an_index_past_the_programs_array_does_not_reach_the_controllers_array() {
    let tags = "Program:main.row=INT[4] row=INT[10] Program:main.flags=BOOL[32] flags=BOOL[128]";
    let mock = Mock::start(Model::CompactLogix, tags);
    let mut client = Client::at(&mock.url(), PROGRAM, &[]);
    assert_misfit(
        client.read("main.row[4]"),
        "no tag `Program:main.row[4]` (the index is outside its array)",
    );
    assert_misfit(client.read("main.flags[32]"), "no tag `Program:main.flags[32]` (the index");
}

#[test]
fn each_unknown_tag_is_named_and_nothing_is_written() {
    for model in MODELS {
        let mock = Mock::start(model, "Count=DINT");
        let mut client = Client::at(&mock.url(), PROGRAM, &[]);
        let both = "there is no tag `Absent`, and no tag `Program:main.lost` or `lost`";
        assert_misfit(client.read("Count Absent main.lost"), both);
        assert_misfit(client.write(&[("Count", Integer(1)), ("Absent", Integer(1))]), "no tag `Absent`");
        assert!(mock.take_changes().is_empty());
        assert_eq!(client.read("Count").unwrap(), "0");
    }
}

#[test]
fn a_tag_that_cannot_be_a_name_is_refused_before_any_request() {
    let mock = Mock::start(Model::CompactLogix, "");
    let mut client = Client::mapped(&mock, "A : INT;", &[("A", "Row[-1]")]);
    assert_misfit(client.read("A"), "`Row[-1]` is not the name of a tag");
    assert_eq!(mock.take_message_count(), 0);
}

#[test]
fn elements_members_and_module_tags_have_paths() {
    let tags = ["Big[255]", "Big[256]", "Big[65536]", "Grid[1,2]", "Local:1:I.Ch[1].Data"];
    let mock = Mock::start(Model::CompactLogix, "Big=SINT[70000] Grid=INT[2,3] Local:1:I.Ch[1].Data=INT");
    for (tag, value) in tags.iter().zip(1..) {
        mock.set(tag, value);
    }
    let map: Vec<_> = ["A", "B", "C", "D", "E"].into_iter().zip(tags).collect();
    assert_eq!(Client::mapped(&mock, "A, B, C, D, E : INT;", &map).read("A B C D E").unwrap(), "1 2 3 4 5");
}

#[test]
fn the_slot_chooses_the_route() {
    let read = |model, setting: &str| {
        let mock = Mock::start(model, "Count=DINT");
        mock.set("Count", 7);
        Client::at(&format!("{}{setting}", mock.url()), PROGRAM, &[]).read("Count")
    };
    for model in MODELS {
        assert_eq!([read(model, "").unwrap(), read(model, "&slot=0").unwrap()], ["7", "7"]);
    }
    let chassis = Model::ControlLogix { slot: 3 };
    assert_eq!(read(chassis, "&slot=3").unwrap(), "7");
    assert_device_fails(read(chassis, ""), "no processor was reached in slot 0: CIP status 0x01/0x0312");
    assert_misfit(read(chassis, "&slot=none"), "no tag `Count`");
    assert_eq!(read(Model::CompactLogix, "&slot=none").unwrap(), "7");
    assert_device_fails(read(Model::Micro800, "&slot=2"), "no processor was reached in slot 2");
}

#[test]
fn a_simulator_that_hangs_up_at_a_route_is_asked_again_without_one() {
    let mock = Mock::start(Model::Micro800, "Count=DINT");
    mock.refuse_connections();
    mock.tamper(|frame| {
        let is_route_refused = frame.get(40) == Some(&0xD2);
        if !is_route_refused {
            return Then::GoOn;
        }
        // The header's status.
        frame[8] = 0x08;
        Then::HangUp
    });
    assert_eq!(Client::at(&mock.url(), PROGRAM, &[]).read("Count").unwrap(), "0");
}

#[test]
fn a_micro800_gets_a_connection_if_it_takes_one() {
    let mock = Mock::start(Model::Micro800, "Count=DINT");
    let mut clients = [(); 2].map(|()| Client::at(&mock.url(), PROGRAM, &[]));
    clients[0].write(&[("Count", Integer(7))]).unwrap();
    assert_eq!(clients[1].read("Count").unwrap(), "7");
    assert_eq!(mock.open_connections(), 2);
    drop(clients);
    assert_eq!(mock.open_connections(), 0);
    mock.refuse_connections();
    assert_eq!(Client::at(&mock.url(), PROGRAM, &[]).read("Count").unwrap(), "7");
}

#[test]
fn many_tags_share_messages_within_the_size_limit() {
    // With the short name, the replies fill a message first. With the long name, the requests do.
    for (array, messages) in [("R", 8), ("A_name_that_has_all_of_the_40_characters", 23)] {
        let mock = Mock::start(Model::ControlLogix { slot: 0 }, &format!("{array}=LINT[200]"));
        let mut client = Client::new(&mock, &format!("{array} : ARRAY[0..199] OF LINT;"));
        let names: Vec<String> = (0..200).map(|index| format!("{array}[{index}]")).collect();
        let values: Vec<_> = names.iter().zip(1000..).map(|(name, n)| (name.as_str(), Integer(n))).collect();
        client.write(&values).unwrap();
        assert!(names.iter().zip(1000..).all(|(name, number)| mock.get(name) == number));
        mock.take_message_count();
        let expected: Vec<String> = (1000..1200).map(|number| number.to_string()).collect();
        assert_eq!(client.read(&names.join(" ")).unwrap(), expected.join(" "));
        assert_eq!(mock.take_message_count(), messages);
    }
}

#[test]
fn a_refused_write_names_its_tag() {
    for model in MODELS {
        let mock = Mock::start(model, "A=DINT B=DINT");
        mock.make_read_only("B");
        let result = Client::new(&mock, "A, B : DINT;").write(&[("A", Integer(1)), ("B", Integer(2))]);
        assert_device_fails(result, "writing B failed: CIP status 0x0F (access is denied");
    }
}
