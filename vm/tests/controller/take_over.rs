//! Forces and mocks go on in a new version of the program, for the variables whose names and types are the same.

use scanrig_lang::{Dialect, Options};
use scanrig_vm::DataSource;

use crate::Rig;

#[test]
fn forces_and_mocks_follow_names_and_types() {
    let mut old = Rig::new(
        "TYPE Mode : (Off, Slow, Fast); END_TYPE
        FUNCTION_BLOCK Pump VAR_OUTPUT calls : INT; END_VAR calls := calls + 1; END_FUNCTION_BLOCK
        PROGRAM Main VAR same, wider : INT; gear : Mode; feed : Pump; END_VAR END_PROGRAM",
    );
    old.force("same", "7").force("wider", "7").force("gear", "Fast");
    let feed = old.variable("feed");
    old.controller.mock(&feed).unwrap();

    // The names of the types are spelt in another letter case, the values have other numbers, and the block has grown.
    let mut new = Rig::new(
        "TYPE MODE : (Fast, Slow, Off); END_TYPE
        FUNCTION_BLOCK PUMP VAR_OUTPUT hours : LINT; calls : INT; END_VAR calls := calls + 1; END_FUNCTION_BLOCK
        PROGRAM Main VAR same : INT; wider : DINT; gear : MODE; feed : PUMP; is_fast : BOOL; END_VAR
        same := 1; wider := 1; gear := Slow; is_fast := gear = Fast; feed();
        END_PROGRAM",
    );
    new.controller.take_over(&mut old.controller);
    assert_eq!(new.cycles(1).get("same wider is_fast feed.calls"), "7 1 TRUE 0");
}

#[test]
fn bit_members_keep_their_values_when_they_move_within_their_byte() {
    let rig = |members: &str| {
        let source = format!(
            "TYPE Flags : STRUCT {members} END_STRUCT END_TYPE PROGRAM Main VAR f : Flags; END_VAR END_PROGRAM"
        );
        let mut options = Options::default();
        options.rules = Dialect::Codesys.rules();
        Rig::with_options(&source, &options)
    };
    let mut old = rig("a, b, c, d : BIT;");
    old.set("f.a", "TRUE").set("f.d", "TRUE");
    let mut new = rig("added, b, a, c : BIT; d : BOOL;");
    new.controller.take_over(&mut old.controller);
    assert_eq!(new.get("f.added f.a f.b f.c f.d"), "FALSE TRUE FALSE FALSE TRUE");
}
