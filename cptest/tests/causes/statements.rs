//! Assignments, branches, jumps and calls.

use scanrig_cptest::causes::{Goal, Moment, why_not};
use scanrig_lang::{Comparison, Span, Value};
use scanrig_vm::DataSource;

use super::Plc;

#[test]
fn only_the_wrong_terms_of_a_condition_are_named() {
    let mut plc = Plc::with("Go AT %IX0.0 : BOOL;", "y := Go OR c;\nx := a AND NOT b AND y;");
    plc.set("a", "TRUE").says(
        "x",
        &[
            "x is FALSE: written by `x := a AND NOT b AND y`  [p.st:3]",
            "  y is FALSE: written by `y := Go OR c`  [p.st:2]",
            "    Go is FALSE: it is the input %IX0.0",
            "    or c is FALSE: nothing in the program writes it",
        ],
    );
    plc.set("c", "TRUE")
        .says("x", &[])
        .mentions("NOT x", &["x is TRUE", "a is TRUE", "or b is FALSE", "or y is TRUE"]);
}

#[test]
fn a_seal_in_ends_the_chain() {
    let mut plc = Plc::with("", "x := (x OR a) AND NOT b;");
    plc.mentions("x", &["a is FALSE", "or x is FALSE: it depends on its own last value"]);
    plc.set("a", "TRUE").set("a", "FALSE").mentions("NOT x", &["b is FALSE", "or x is TRUE: it depends"]);
}

#[test]
fn a_branch_is_held_back_by_its_own_condition_or_an_earlier_one() {
    let mut plc = Plc::with("", "IF a THEN x := FALSE;\nELSIF b THEN x := TRUE;\nELSE x := FALSE; END_IF;");
    plc.says(
        "x",
        &["x is FALSE: `x := TRUE` does not run  [p.st:3]", "  b is FALSE: nothing in the program writes it"],
    );
    plc.set("a", "TRUE")
        .set("b", "TRUE")
        .mentions("x", &["`x := TRUE` does not run", "a is TRUE"])
        .omits("x", "b is");
}

#[test]
fn a_later_write_wins() {
    let mut plc = Plc::with(
        "",
        "IF a THEN x := TRUE; END_IF;\nIF NOT b THEN x := FALSE; END_IF;\ny := NOT a;\ny := c;",
    );
    plc.mentions("y", &["`y := c` overwrites the value from `y := NOT a` (p.st:4)", "c is FALSE"]);
    plc.mentions("x", &["`x := TRUE` does not run", "a is FALSE", "and `x := FALSE` keeps it", "b is FALSE"]);
    plc.set("a", "TRUE").mentions("x", &["`x := FALSE` overwrites the value from `x := TRUE`", "b is FALSE"]);
}

#[test]
fn a_flag_that_is_cleared_at_the_end_of_the_scan_is_explained_where_it_is_read() {
    let mut plc = Plc::with("", "IF a THEN y := TRUE; END_IF;\nx := y;\ny := FALSE;");
    plc.mentions("x", &["y is FALSE: `y := TRUE` does not run", "a is FALSE"]).omits("x", "y := FALSE");
}

#[test]
fn each_instance_has_its_own_causes() {
    let mut plc = Plc::new(
        "FUNCTION_BLOCK Valve VAR_INPUT Cmd, Ok : BOOL; END_VAR VAR_OUTPUT Open : BOOL; END_VAR
         VAR_IN_OUT Done : BOOL; END_VAR
         IF NOT Ok THEN RETURN; END_IF;
         Open := Cmd;
         IF Open THEN Done := TRUE; END_IF;
         END_FUNCTION_BLOCK
         PROGRAM main VAR a, b, c, d1, d2, d3 : BOOL; v1, v2, v3, v4 : Valve; END_VAR
         v1(Cmd := a, Ok := TRUE, Done := d1);
         v2(Cmd := TRUE, Ok := b, Done := d2);
         IF c THEN v3(Cmd := TRUE, Ok := TRUE, Done := d3); END_IF;
         END_PROGRAM",
    );
    plc.mentions("d1", &["`Done := TRUE` does not run", "v1.Open is FALSE", "v1.Cmd is FALSE", "a is FALSE"]);
    plc.mentions("d2", &["`RETURN` skips it  [p.st:3]", "v2.Ok is FALSE", "b is FALSE"]).omits("d2", "v1");
    plc.mentions("d3", &["`Done := TRUE` does not run", "c is FALSE"]).omits("d3", "v3.Cmd");
    plc.says("v4.Open", &["v4.Open is FALSE: no code calls v4"]);

    let instance = plc.setup.variable("v1", Span::NOWHERE).unwrap();
    plc.controller.mock(&instance).unwrap();
    plc.says("v1.Open", &["v1.Open is FALSE: main.v1 is mocked, so its code does not run"]);
    let input = plc.setup.variable("v2.Ok", Span::NOWHERE).unwrap();
    plc.controller.force(&input, &Value::Bool(false)).unwrap();
    plc.set("b", "TRUE").mentions("d2", &["v2.Ok is FALSE: it is forced"]);
}

#[test]
fn a_function_is_followed_to_its_arguments() {
    let mut plc = Plc::new(
        "FUNCTION Above : BOOL VAR_INPUT value, least : INT; END_VAR Above := value > least; END_FUNCTION
         PROGRAM main VAR x, y : BOOL; Level : INT := 7; Heat : REAL := 1.5; END_VAR
         y := Above(3, 1);
         x := Above(Level, 80) OR Heat * 2.0 > 10.0;
         END_PROGRAM",
    );
    plc.mentions("x", &["Above is FALSE", "Above.value is 7, not > 80", "Level is 7, not > 80: nothing"]);
    plc.mentions("x", &["Heat * 2.0 > 10.0 is not true, because its sides are 3.0 and 10.0", "Heat is 1.5"]);
    plc.says("80 < Level", &["Level is 7, not > 80: nothing in the program writes it"]);
}

#[test]
fn a_jump_that_is_not_taken_can_be_the_cause() {
    let mut plc = Plc::with("", "LD a\nJMPC yes\nLD b\nST y\nJMP done\nyes: LD TRUE\nS x\ndone: LD c");
    plc.mentions("x", &["`S x` does not run", "`JMP done` skips it", "a is FALSE"]);
    plc.set("a", "TRUE")
        .set("b", "TRUE")
        .mentions("y", &["`ST y` does not run", "`JMPC yes` skips it", "a is TRUE"]);
}

#[test]
fn bits_elements_copies_and_strings_are_followed() {
    let mut plc = Plc::new(
        "TYPE Pair : STRUCT On : BOOL; Count : INT; END_STRUCT END_TYPE
         PROGRAM main VAR a, b, c : BOOL; w : WORD; p, q : Pair; lamps : ARRAY[1..4] OF BOOL; i : INT := 1;
         s : STRING := 'stop'; END_VAR
         w.11 := NOT a; w.4 := b;
         p.On := c; q := p;
         lamps[i] := TRUE;
         IF a THEN s := 'go'; END_IF; IF b THEN s := 'wait'; END_IF;
         END_PROGRAM",
    );
    plc.mentions("w.4", &["`w.4 := b`", "b is FALSE"]).omits("w.4", "a is");
    plc.mentions("w = 0", &["w.11 is TRUE", "a is FALSE"]).omits("w = 0", "b is");
    plc.mentions("q.On", &["`q := p`", "p.On is FALSE", "c is FALSE"]);
    plc.mentions("lamps[3]", &["`lamps[i] := TRUE` is applied to another element", "i is 1, not 3"]);
    plc.mentions("s = 'go'", &["s is 'stop', not 'go'", "a is FALSE"]).omits("s = 'go'", "wait");
}

#[test]
fn a_task_waits_for_its_trigger() {
    let mut plc = Plc::new(
        "PROGRAM Idle VAR n : INT; END_VAR n := 0; END_PROGRAM
         PROGRAM Alarm VAR_EXTERNAL x : BOOL; END_VAR x := TRUE; END_PROGRAM
         PROGRAM Spare VAR_EXTERNAL y : BOOL; END_VAR y := TRUE; END_PROGRAM
         CONFIGURATION c VAR_GLOBAL go, x, y : BOOL; END_VAR RESOURCE r ON PLC
         TASK fast(INTERVAL := T#10ms, PRIORITY := 1); TASK event(SINGLE := go, PRIORITY := 0);
         PROGRAM p1 WITH fast : Idle; PROGRAM p2 WITH event : Alarm;
         END_RESOURCE END_CONFIGURATION",
    );
    plc.mentions("x", &["`x := TRUE` does not run", "the task event waits", "go is FALSE"]);
    plc.mentions("y", &["`y := TRUE` could write it, but no scan reaches that code"]);
}

#[test]
fn the_answer_tells_the_present_from_the_next_scan() {
    let mut plc = Plc::with("n : INT;", "n := n + 1; x := n = 1; y := n = 2;");
    let (x, y) = (plc.answer("x"), plc.answer("y"));
    assert_eq!([x.is_true, x.is_true_next, y.is_true, y.is_true_next], [true, false, false, true]);
    plc.mentions("n > 9", &["n is 2, not > 9 (in the next scan; now it is 1)"]);

    let n = plc.setup.variable("n", Span::NOWHERE).unwrap();
    let goal = Goal::Value(&n, Comparison::Greater, &Value::Integer(9));
    let answer = why_not(&plc.controller, goal, Moment::AfterNextScan).unwrap();
    assert!(plc.words(&answer)[0].starts_with("n is 2, not > 9: written by `n := n + 1`"));
}
