//! Charts and state variables.

use super::Plc;

#[test]
fn a_chart_waits_at_its_active_step() {
    let mut plc = Plc::with(
        "",
        "INITIAL_STEP Idle: END_STEP
         TRANSITION FROM Idle TO Fill := a AND b; END_TRANSITION
         STEP Fill: y(S); END_STEP
         TRANSITION FROM Fill TO Heat := Fill.T >= T#3s; END_TRANSITION
         STEP Heat: x(N); END_STEP
         TRANSITION FROM Heat TO Done := c; END_TRANSITION
         STEP Done: y(R); END_STEP",
    );
    let route = "Heat.X is FALSE: the sequence is at Idle, and must pass through Fill";
    plc.set("a", "TRUE").mentions("x", &[route, "does not fire", "b is FALSE"]).omits("x", "a is");
    plc.set("b", "TRUE").scans(100);
    plc.mentions("x", &["the sequence is at Fill", "Fill.T is T#", "not >= T#3s: the step Fill is active"]);
    plc.scans(300).mentions("NOT Heat.X", &["does not fire", "c is FALSE"]);
    plc.mentions("NOT y", &["Done.X is FALSE: the sequence is at Heat", "c is FALSE"]);
}

#[test]
fn a_state_variable_waits_in_its_present_state() {
    let mut plc = Plc::new(
        "TYPE Mode : (Idle, Filling, Heating, Running); END_TYPE
         PROGRAM main VAR state : Mode; a, b : BOOL; Level : INT; END_VAR
         CASE state OF
         Idle: IF a THEN state := Filling; END_IF;
         Filling: IF Level > 80 THEN state := Heating; END_IF;
         Heating: IF b THEN state := Running; END_IF;
         END_CASE;
         END_PROGRAM",
    );
    plc.set("a", "TRUE").says(
        "state = Running",
        &[
            "state is Filling, not Running: the sequence is at Filling, and must pass through Heating",
            "  `state := Heating` does not run  [p.st:5]",
            "    Level is 0, not > 80: nothing in the program writes it",
        ],
    );
}

#[test]
fn a_state_that_is_counted_up_is_known_in_each_case() {
    let mut plc = Plc::with(
        "n : INT := 10;",
        "CASE n OF\n10: IF a THEN n := n + 10; END_IF;\n20: IF b THEN n := n + 10; END_IF;\nEND_CASE;\nIF n = 30 AND c THEN n := n + 1; END_IF;",
    );
    plc.says(
        "n = 31",
        &[
            "n is 10, not 31: the sequence is at 10, and must pass through 20, 30",
            "  `n := n + 10` does not run  [p.st:3]",
            "    a is FALSE: nothing in the program writes it",
        ],
    );
}
