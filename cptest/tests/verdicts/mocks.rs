//! MOCK of a type, UNMOCK, and the counts of CALLS.

use crate::Bench;

const PROGRAM: &str = "
INTERFACE Opens METHOD Open END_METHOD END_INTERFACE
FUNCTION_BLOCK Valve IMPLEMENTS Opens
  VAR_OUTPUT Ran : BOOL; END_VAR
  METHOD PUBLIC Open Ran := Ran; END_METHOD
  Ran := TRUE;
END_FUNCTION_BLOCK
FUNCTION_BLOCK Slow EXTENDS Valve
  METHOD PUBLIC OVERRIDE Open SUPER.Open(); END_METHOD
  Ran := TRUE;
END_FUNCTION_BLOCK
FUNCTION_BLOCK Tank VAR drain : Valve; END_VAR drain(); END_FUNCTION_BLOCK
FUNCTION_BLOCK Pump VAR_OUTPUT Ran : BOOL; END_VAR Ran := TRUE; END_FUNCTION_BLOCK
FUNCTION_BLOCK Unused VAR x : BOOL; END_VAR x := TRUE; END_FUNCTION_BLOCK
FUNCTION Twice : INT VAR_INPUT x : INT; END_VAR Twice := 2 * x; END_FUNCTION
PROGRAM main
  VAR inlet : Valve; row : ARRAY[1..3] OF Valve; last : Slow; t : Tank; pump, spare : Pump; chosen, unset : Opens;
      k : INT := 2; i, calls : INT; Late : BOOL; wait : TON; END_VAR
  inlet();
  FOR i := 1 TO 3 DO row[k](); END_FOR;
  last(); t(); pump(); spare();
  chosen := last;
  chosen.Open();
  wait(IN := TRUE, PT := T#100s);
  IF wait.Q THEN row[3](); END_IF;
END_PROGRAM";

#[test]
fn a_type_stands_for_all_its_instances_unless_a_variable_has_its_name() {
    let mut bench = Bench::new(PROGRAM);
    bench.passes(
        "TEST type\nMOCK Valve\nWAIT 1 C\nCHECK NOT (inlet.Ran OR row[2].Ran OR t.drain.Ran OR last.Ran) AND pump.Ran
         TEST derived\nMOCK Slow\nWAIT 1 C\nCHECK inlet.Ran AND NOT last.Ran
         TEST instance\nMOCK Pump\nWAIT 1 C\nCHECK spare.Ran AND NOT pump.Ran
         TEST array\nMOCK row\nWAIT 1 C\nCHECK inlet.Ran AND NOT row[2].Ran
         TEST one ends\nMOCK Valve\nAT 1 S UNMOCK inlet\nHOLD NOT inlet.Ran FOR 1 S\nHOLD inlet.Ran AND NOT last.Ran FOR 1 S
         TEST all end\nMOCK inlet last\nUNMOCK Valve\nWAIT 1 C\nCHECK inlet.Ran AND last.Ran
         TEST forces stay\nFORCE inlet.Ran FALSE\nMOCK inlet\nUNMOCK inlet\nHOLD NOT inlet.Ran FOR 1 C",
    );
    assert_eq!(
        bench.failures("MOCK Valve\nWAIT 1 C\nCHECK t.drain.Ran"),
        ["t.drain.Ran is FALSE, expected TRUE"]
    );
    assert_eq!(bench.failures("MOCK Valve\nUNMOCK t.drain\nWAIT 1 C\nCHECK ISFALSE t.drain.Ran").len(), 1);
}

#[test]
fn calls_are_counted_from_the_start_wherever_they_are_read() {
    let mut bench = Bench::new(PROGRAM);
    bench.passes(
        "TEST plain\nWAIT 5 C\nCHECK CALLS(inlet) = 5 AND calls(main.t.drain) = 5 AND CALLS(main) = 5 AND CALLS(wait) = 5
         TEST none yet\nCHECK CALLS(inlet) = 0
         TEST mocked\nMOCK t inlet\nWAIT 5 C\nCHECK CALLS(inlet) = 5 AND CALLS(t) = 5 AND CALLS(t.drain) = 0
         TEST elements\nWAIT 2 C\nCHECK CALLS(row[2]) = 6 AND CALLS(row[k]) = 6 AND CALLS(row[k - 1]) = 0
         TEST methods\nWAIT 2 C\nCHECK CALLS(last.Open) = 2 AND CALLS(inlet.Open) = 0 AND CALLS(last) = 2
         TEST interface\nWAIT 2 C\nCHECK CALLS(chosen.Open) = 2 AND CALLS(chosen) = 2
         TEST written\nALIAS V inlet\nWAIT 3 C\nASSIGN calls TO_INT(CALLS(V))\nCHECK calls = 3
         TEST rules\nREPEAT 1\nWHEN CALLS(pump) = 4 SET Late\nEND\nWAIT UNTIL Late WITHIN 1 S\nCHECK CALLS(inlet) = 4
         TEST remembered\nLET n = 2\nWAIT 1 C\nLET before = CALLS(row[n])\nWAIT 1 C\nCHECK CALLS(row[n]) - before = 3
         TEST looped\nWAIT 1 C\nFOR n FROM 1 TO 3\nCHECK (CALLS(row[n]) > 0) = (n = 2)\nEND
         TEST restart\nWAIT 2 C\nRESTART\nWAIT 1 C\nCHECK CALLS(inlet) = 3
         TEST a year\nLET none = 0\nHOLD CALLS(row[1]) = none FOR 8760 H\nCHECK CALLS(inlet) = 3153600000",
    );
    assert_eq!(bench.failures("WAIT 2 C\nCHECK CALLS(inlet) = 3").len(), 1);
    assert_eq!(
        bench.failures("CHECK CALLS(unset) = 0"),
        ["this line cannot run: CALLS finds no instance, because an interface or a pointer is not set"]
    );
}

#[test]
fn skipping_passes_over_no_count() {
    for script in [
        "WAIT UNTIL CALLS(inlet) = 9000 WITHIN 200 S\nCHECK CALLS(row[2]) = 0",
        "HOLD CALLS(row[3]) = 0 FOR 200 S",
        "MOCK Valve\nEVENT half CALLS(row[k]) > 20000\nWAIT 200 S\nCHECK CALLS(row[3]) = 10000\nCHECK FALSE",
    ] {
        Bench::same_with_and_without_skipping(PROGRAM, script);
    }
}

#[test]
fn the_programs_own_function_calls_wins() {
    let program = "FUNCTION CALLS : INT VAR_INPUT x : INT; END_VAR CALLS := x + 7; END_FUNCTION
                   PROGRAM main VAR n : INT; END_VAR n := 1; END_PROGRAM";
    Bench::new(program).passes("WAIT 1 C\nCHECK CALLS(n) = 8");
}

#[test]
fn what_has_no_instance_is_refused() {
    Bench::new(PROGRAM).refuses(&[
        ("MOCK Unused", "`Unused` has no lasting instance"),
        ("MOCK Twice", "`Twice` is a function"),
        ("MOCK Valves", "unknown variable `Valves`"),
        ("UNMOCK", "UNMOCK needs a name"),
        ("UNMOCK k", "UNMOCK needs an instance"),
        ("CHECK CALLS(k) = 0", "CALLS needs an instance"),
        ("CHECK CALLS(row) = 0", "CALLS needs an instance"),
        ("CHECK CALLS(inlet.Close) = 0", "Close"),
        ("CHECK CALLS(inlet, last) = 0", "CALLS takes the name of one instance"),
    ]);
}
