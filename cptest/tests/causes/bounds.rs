//! What the search must not do: change the controller, disagree with it, guess, or go on without end.

use scanrig_lang::Value;
use scanrig_vm::DataSource;

use super::Plc;

#[test]
fn the_traced_scan_agrees_with_machine_code_and_changes_nothing() {
    let mut plc = Plc::with(
        "n, i, sum : DINT; r : LREAL; w : WORD; s, t : STRING; table : ARRAY[0..3] OF DINT; clock : TON;",
        "n := n + 1; sum := 0; table[n MOD 4] := n * 7 / 3;
         FOR i := 0 TO 3 DO IF table[i] > 20 THEN EXIT; ELSIF i = 1 THEN CONTINUE; END_IF; sum := sum + table[i]; END_FOR;
         CASE n MOD 5 OF 0, 1: w.9 := NOT w.9; 2..3: w := ROL(w, 3); ELSE w := w XOR 16#11; END_CASE;
         r := SQRT(DINT_TO_LREAL(n)) + SIN(r);
         s := CONCAT(LEFT('abcdef', 2), DINT_TO_STRING(n), RIGHT(t, 2));
         t := REPLACE(s, MID(s, 2, 2), 1, FIND(s, 'b'));
         sum := sum + LEN(t) + STRING_TO_DINT(MID(s, 1, 3));
         clock(IN := NOT clock.Q, PT := T#30ms);",
    );
    for _ in 0..20 {
        let mut next = plc.controller.copy().unwrap();
        next.step(i64::MAX).unwrap();
        let before = plc.controller.memory().to_vec();
        for name in ["sum", "w", "t", "clock.ET", "clock.Q", "LREAL_TO_DINT(r * 1000.0)"] {
            let expression = plc.expression(name);
            let literal = next.evaluate(&expression).unwrap().to_literal(expression.ty());
            assert!(plc.answer(&format!("{name} = {literal}")).is_true_next, "{name} = {literal}");
            assert!(!plc.answer(&format!("{name} <> {literal}")).is_true_next, "{name} <> {literal}");
        }
        assert!(plc.controller.memory() == before);
        plc.scans(1);
    }
}

#[test]
fn skipped_code_neither_faults_nor_runs_for_ever() {
    let mut plc = Plc::with(
        "n : INT; table : ARRAY[1..2] OF BOOL;",
        "IF a THEN WHILE TRUE DO n := n + 1; END_WHILE; END_IF;
         IF n > 0 THEN IF table[n] THEN x := TRUE; END_IF; n := 10 / n; y := TRUE; END_IF;",
    );
    plc.mentions(
        "x",
        &["n is 0, not > 0", "and cannot follow: a pointer, an index or a divisor is not valid now"],
    );
    plc.mentions("y", &["`y := TRUE` does not run", "n is 0, not > 0"]);
}

#[test]
fn a_pointer_is_followed_while_it_is_set_and_named_otherwise() {
    let mut plc =
        Plc::with("p : REF_TO BOOL;", "IF a THEN p := REF(x); END_IF;\nIF p <> NULL THEN p^ := b; END_IF;");
    plc.mentions("x", &["cannot follow: `p := REF(x)` takes its address"]);
    plc.set("a", "TRUE").mentions("x", &["written by `p^ := b`", "b is FALSE"]);
}

#[test]
fn a_fault_and_an_endless_scan_are_reported() {
    let mut plc = Plc::with("n : INT := 2;", "n := n - 1;\nx := 10 / n > 99;");
    plc.says("x", &["a fault stops the controller, so no further scan ends  [p.st:3]"]);
    assert!(plc.controller.step(i64::MAX).is_err());
    plc.says("x", &["a fault stops the controller, so no further scan ends  [p.st:3]"]);

    let mut plc = Plc::with("n : INT;", "n := n + 1; WHILE n = 2 DO y := NOT y; END_WHILE;");
    plc.says("x", &["cannot follow: there is more code than the search can examine"]);
    assert_eq!(plc.controller.evaluate(&plc.expression("n")).unwrap(), Value::Integer(1));
}

#[test]
fn a_long_chain_and_a_wide_choice_are_cut() {
    let names: Vec<String> = (0..40).map(|number| format!("v{number}")).collect();
    let chain: String = names.windows(2).map(|pair| format!("{} := {};\n", pair[1], pair[0])).collect();
    let mut plc =
        Plc::with(&format!("{} : BOOL;", names.join(", ")), &format!("{chain}x := {};", names.join(" OR ")));
    let lines = plc.words(&plc.answer("v39"));
    assert_eq!((lines.len(), lines[12].trim()), (13, "v27 is FALSE …"));
    plc.mentions("x", &["v0 is FALSE", "or v3 is FALSE", "or 36 more, not shown"]);
}

#[test]
fn a_pointer_to_a_whole_structure_may_write_its_members() {
    let mut plc = Plc::new(
        "TYPE Pair : STRUCT Count : INT; On : BOOL; END_STRUCT END_TYPE
         PROGRAM main VAR a : BOOL; one, other : Pair; p : REF_TO Pair; END_VAR
         IF a THEN p := REF(one); END_IF;
         IF p <> NULL THEN p^.On := TRUE; END_IF;
         END_PROGRAM",
    );
    plc.mentions("one.On", &["cannot follow: `p := REF(one)` takes its address"]);
    plc.mentions("other.On", &["nothing in the program writes it"]);
}
