//! Each fault gives its cause, its values and its place.

use scanrig_vm::DataSource;

use crate::Rig;

/// The cause, the text at its place, and the stack.
fn described(rig: &mut Rig) -> String {
    let fault = rig.fault();
    let stack: Vec<String> = fault.stack.iter().map(ToString::to_string).collect();
    format!(
        "{} @ {} in {}, cycle {}",
        fault.cause,
        rig.sources.slice(fault.stack[0].origin),
        stack.join(" < "),
        fault.cycle
    )
}

fn fault_of(body: &str) -> String {
    described(&mut Rig::new(&format!(
        "PROGRAM P VAR n : INT := 3; i, x : INT; t : TIME; a : ARRAY[1..2, 1..3] OF INT; END_VAR n := n - 1; {body} END_PROGRAM"
    )))
}

#[test]
fn each_kind_stops_the_controller() {
    assert_eq!(fault_of("x := 7 / n;"), "division by zero: 7 / 0 @ / in P, cycle 3");
    assert_eq!(fault_of("t := t / n;"), "division by zero: T#0ms / 0 @ / in P, cycle 3");
    assert_eq!(
        fault_of("x := a[1, n + 1];"),
        "index 0 is out of the bounds 1..3 of `a` @ n + 1 in P, cycle 4"
    );
    assert_eq!(
        fault_of("x := MUX(n, 1, 2, 3);"),
        "MUX selector -1 is out of the range 0..2 @ MUX in P, cycle 4"
    );
    assert_eq!(
        fault_of("FOR i := 1 TO 2 BY n DO END_FOR;"),
        "the step of this FOR loop is 0 @ FOR i := 1 TO 2 BY n DO in P, cycle 3"
    );
}

#[test]
fn the_watchdog_names_the_loop_that_never_ends() {
    let outer = fault_of("WHILE n = 1 DO FOR i := 1 TO 100 DO x := x + 1; END_FOR; END_WHILE;");
    assert!(outer.starts_with("watchdog") && outer.ends_with("@ WHILE n = 1 DO in P, cycle 2"), "{outer}");
    let inner = fault_of("FOR i := 1 TO 100 DO REPEAT CONTINUE; UNTIL FALSE END_REPEAT; END_FOR;");
    assert!(inner.ends_with("@ REPEAT in P, cycle 1"), "{inner}");
}

#[test]
fn the_watchdog_ends_a_tree_of_calls_without_loops() {
    let functions =
        (1..60).map(|n| format!("FUNCTION F{n} : INT F{n} := F{0}() + F{0}(); END_FUNCTION ", n - 1));
    let source = format!(
        "FUNCTION F0 : INT END_FUNCTION {} PROGRAM P F59(); END_PROGRAM",
        functions.collect::<String>()
    );
    assert!(described(&mut Rig::new(&source)).starts_with("watchdog"));
}

#[test]
fn a_branch_that_is_not_taken_costs_little_fuel() {
    let source = format!(
        "PROGRAM P VAR i, x : DINT; END_VAR FOR i := 1 TO 100000 DO IF i < 0 THEN {} END_IF; END_FOR; END_PROGRAM",
        "x := x + 1;".repeat(500)
    );
    assert_eq!(Rig::new(&source).cycles(2).get("i"), "100001");
}

#[test]
fn a_fault_gives_the_instance_and_its_callers_and_variables_stay_readable() {
    let mut rig = Rig::new("FUNCTION Ratio : INT VAR_INPUT d : INT; END_VAR Ratio := 100 / d; END_FUNCTION
        FUNCTION_BLOCK Inner VAR_INPUT d : INT; END_VAR d := Ratio(d); END_FUNCTION_BLOCK
        FUNCTION_BLOCK Outer VAR inner : Inner; END_VAR VAR_INPUT d : INT; END_VAR inner(d := d); END_FUNCTION_BLOCK
        PROGRAM P VAR all : ARRAY[1..3] OF Outer; i : INT; END_VAR FOR i := 1 TO 3 DO all[i](d := i - 2); END_FOR; END_PROGRAM");
    assert_eq!(
        described(&mut rig),
        "division by zero: 100 / 0 @ / in Ratio < P.all[2].inner (Inner) < P.all[2] (Outer) < P, cycle 1"
    );
    assert_eq!(rig.get("i all[1].inner.d"), "2 -100");
    assert_eq!(
        (rig.fault().cycle, rig.controller.clock().cycle),
        (1, 1),
        "a faulted controller stays stopped"
    );
}

#[test]
fn an_in_out_that_was_never_bound_is_a_null_pointer() {
    let mut rig = Rig::new(
        "FUNCTION_BLOCK B VAR_IN_OUT v : INT; END_VAR END_FUNCTION_BLOCK PROGRAM P VAR b : B; x : INT; END_VAR x := b.v; END_PROGRAM",
    );
    assert!(described(&mut rig).starts_with("null pointer"));
    assert!(rig.controller.read(&rig.variable("b.v")).is_err());
}

#[test]
fn a_long_body_keeps_its_locals_its_return_and_its_call_stack() {
    let steps = "x := x + t;".repeat(2000);
    let mut rig = Rig::new(&format!("FUNCTION_BLOCK Long VAR_INPUT d : DINT; END_VAR VAR x : DINT; END_VAR VAR_TEMP t : DINT; END_VAR
        t := 1; {steps} IF d > 0 THEN RETURN; END_IF; {steps} x := x / d; END_FUNCTION_BLOCK
        PROGRAM P VAR long : Long; d : DINT := 1; after : INT; END_VAR long(d := d); after := after + 1; END_PROGRAM"));
    assert_eq!(rig.cycles(2).get("long.x after"), "4000 2");
    assert_eq!(
        described(rig.set("P.d", "0")),
        "division by zero: 8000 / 0 @ / in P.long (Long) < P, cycle 3"
    );
}
