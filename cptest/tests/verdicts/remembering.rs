//! LET.

use crate::reuse::{cell, detail};

#[test]
fn a_value_stays_as_it_was_and_keeps_its_type() {
    cell().passes_with(
        3,
        "SET Counts Start\nASSIGN Speed 0.1\nASSIGN Name 'old'\nWAIT 3 C
         LET before = Count\nLET v = Speed\nLET text = Name\nLET was := State\nLET et = Delay.ET
         ASSIGN Name 'new'\nASSIGN State Busy\nWAIT 5 C
         CHECK Count = before + 5 AND Speed = v AND text = 'old' AND was = Idle AND Delay.ET = et + T#50ms
         ASSIGN Level before\nCHECK EQ Level before\nCHECK Drive[before].Position = 0",
    );
}

#[test]
fn a_failure_shows_the_remembered_value() {
    let mut cell = cell();
    let outcome = cell.script("SET Counts\nWAIT 2 C\nLET before = Count\nWAIT 1 C\nCHECK Count = before");
    assert_eq!(detail(&outcome.failures[0], "let"), ["before = 2"]);
    assert_eq!(cell.sources.slice(outcome.failures[0].span), "CHECK Count = before");
}

#[test]
fn a_later_let_changes_the_value_also_in_loops() {
    let mut cell = cell();
    cell.passes_with(
        1,
        "LET n = 0\nREPEAT 300\nLET n = n + 1\nEND\nFOR k FROM 1 TO 4\nLET n = n + k\nEND\nCHECK n = 310",
    );
    cell.passes_with(3, "SET Counts\nREPEAT 3\nLET last = Count\nWAIT 1 C\nCHECK Count = last + 1\nEND");
}

#[test]
fn each_round_and_each_do_has_its_own_value_for_its_rules() {
    let places = "ASSIGN Drive[1].Position 5\nASSIGN Drive[2].Position 9\n";
    let body = "LET home = Drive[n].Position\nALWAYS Drive[n].Position = home\nEND\n";
    cell().passes_with(2, &format!("{places}FOR n FROM 1 TO 2\n{body}WAIT 1 S"));
    cell().passes_with(2, &format!("{places}DEFINE stays n\n{body}DO stays 1\nDO stays 2\nWAIT 1 S"));
}

#[test]
fn a_define_leaves_the_values_of_its_caller_alone() {
    let define = "DEFINE plus x\nLET n = 100\nCHECK x + n = 101\nEND\n";
    cell().passes_with(3, &format!("{define}LET n = 1\nDO plus n\nDO plus n\nCHECK n = 1"));
}

#[test]
fn a_define_can_hand_a_value_to_its_caller() {
    let script = "DEFINE take result\nLET result = Level\nEND\nDEFINE note\nLET noted = Level\nEND\nDO note
        TEST a\nASSIGN Level 1\nDO take a\nASSIGN Level 2\nDO take b\nDO note\nCHECK a = 1 AND b = 2 AND noted = 2";
    cell().passes_with(1, script);
}

#[test]
fn a_trigger_can_remember_and_a_rule_sees_the_change() {
    let mut cell = cell();
    cell.passes_with(1, "SET Start Counts\nWHEN Done LET seen = Count\nWAIT 3 S\nCHECK seen = 201");
    let outcome = cell.script("LET most = 0\nALWAYS Level <= most\nAT 1 H LET most = -1\nWAIT 2 H");
    assert_eq!(outcome.failures[0].clock.scan_start, 3_600_000_000_000);
}

#[test]
fn idle_scans_are_skipped_only_until_a_condition_with_a_remembered_value_turns() {
    let outcome =
        cell().passes_with(1, "LET goal = T#1500ms\nSET Start\nWAIT UNTIL Delay.ET >= goal WITHIN 1 H");
    assert_eq!(outcome.plant_time, 1_510_000_000);
}

#[test]
fn a_value_whose_let_has_not_run_fails_the_test() {
    let failures = cell().failures("WHEN Done LET seen = Count\nWAIT 1 S\nCHECK seen = 0");
    assert_eq!(failures, ["this line cannot run: `seen` has no value, because its LET has not run"]);
}

#[test]
fn a_count_that_outgrows_its_type_fails_and_does_not_wrap() {
    let mut cell = cell();
    let failures = cell.failures("LET n = 32767\nLET n = n + 1\nCHECK n < 0");
    assert_eq!(failures, ["this line cannot run: 32768 does not fit `n`, which its first LET made INT"]);
    cell.passes_with(1, "LET n = DINT#32767\nLET n = n + 1\nCHECK n = 32768");
    cell.passes_with(1, "LET text = 'a'\nLET text = 'longer'\nCHECK text = 'longer'");
}

#[test]
fn a_whole_array_is_remembered_compared_and_written_back() {
    let mut cell = cell();
    let start = "ASSIGN Drive[2].Position 7\nASSIGN Level 2\nLET old = Drive\nASSIGN Drive[2].Position 8\n";
    let checks = "CHECK old[2].Position = 7 AND old[Level].Position = 7 AND Drive <> old
        ASSIGN Drive old\nCHECK old = Drive\nSET Drive[4].Enable\nLET old = Drive\nCHECK old[4].Enable";
    cell.passes_with(3, &format!("{start}{checks}"));
    let outcome = cell.script(&format!("{start}CHECK Drive = old"));
    assert!(format!("{:?}", outcome.failures[0]).contains("Drive[2].Position"), "{:?}", outcome.failures);
    for line in ["CHECK Grid = old", "LET old = Grid", "LET old = 5", "LET timer = Delay"] {
        assert_eq!(cell.marks(&format!("{start}{line}")).len(), 1, "{line}");
    }
}

#[test]
fn a_value_outlasts_a_restart() {
    cell().passes_with(1, "ASSIGN Level 4\nLET kept = Level\nRESTART\nCHECK kept = 4 AND Level = 0");
}

#[test]
fn variables_may_have_the_names_of_the_keywords() {
    cell().passes_with(
        2,
        "WHEN Let SET Start\nWHEN Start AND Let LOG let x = 1\nSET Let\nWAIT 2 C\nCHECK Let\nCHECK Start",
    );
}

#[test]
fn wrong_lets_are_refused() {
    let mut cell = cell();
    for (script, mark) in [
        ("LET Level = 5\nCHECK Level = 5", "1 let-name-taken Level"),
        ("LET n 5", "1 instruction-malformed LET n 5"),
        ("CHECK n = 1\nLET n = 1", "1 unknown-variable n"),
        ("LET n = Levl\nCHECK n = 1", "1 unknown-variable Levl"),
        ("LET n = 1\nASSIGN n 2", "2 not-a-variable n"),
        ("LET n = 1\nWAIT n C", "2 duration-wrong n C"),
        ("LET n = 1\nSET Drive[n].Enable", "2 not-a-constant Drive[n].Enable"),
        ("LET n = 1\nFOR k FROM 1 TO n\nEND", "2 test-operand-wrong FOR k FROM 1 TO n"),
        ("FOR k FROM 1 TO 1\nLET k = 2\nEND", "2 let-name-taken k"),
    ] {
        assert_eq!(cell.marks(script), [mark], "{script}");
    }
    assert_eq!(cell.marks("LET n = 1\nLET n = 'text'").len(), 1);
}
