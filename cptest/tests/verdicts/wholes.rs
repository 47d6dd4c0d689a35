//! Whole arrays and structures in ASSIGN, FORCE and conditions.

use crate::Bench;

const PROGRAM: &str = "
TYPE
  Mode : (Idle, Auto);
  Part : STRUCT ok : BOOL; x : DINT; m : Mode; s : STRING(8); r : REAL; v : ARRAY[0..1] OF SINT; t : TIME; END_STRUCT;
  Other : STRUCT x : DINT; END_STRUCT;
END_TYPE
PROGRAM main
  VAR a, b : ARRAY[1..3] OF INT; from0 : ARRAY[0..2] OF DINT; four : ARRAY[1..4] OF INT; p, q : Part; o : Other;
      m : ARRAY[1..2, 1..3] OF INT; turned : ARRAY[1..3, 1..2] OF INT; parts : ARRAY[1..2] OF Part;
      rows : ARRAY[1..2] OF ARRAY[1..2] OF INT; huge : ARRAY[1..10001] OF BYTE;
      Count, Spoil, Shorten : BOOL; k : INT; zero : REAL; d, e : TON; END_VAR
  VAR CONSTANT fixed : ARRAY[1..3] OF INT := [1, 2, 3]; END_VAR
  IF Count THEN a[2] := a[2] + 1; END_IF;
  IF Spoil THEN p.r := SQRT(zero - 1.0); END_IF;
  IF Shorten THEN p.s := LEFT(p.s, 2); END_IF;
END_PROGRAM";

#[test]
fn whole_values_are_written_and_compared_part_by_part() {
    Bench::new(PROGRAM).passes(
        "TEST lists\nASSIGN a [1, 2, 3]\nCHECK a[1] = 1 AND a[3] = 3\nCHECK a = [1, 2, 3]\nCHECK [1, 2, 3] = a
         CHECK a <> [1, 2, 4]\nCHECK EQ a [1,2,3]\nCHECK NEQ a b\nCHECK a = fixed
         TEST repeats\nASSIGN four [2(7, -1)]\nCHECK four = [7, -1, 1(7), -1]\nCHECK a = [3(0)]
         TEST dimensions\nASSIGN m [[1, 2, 3], [3(4)]]\nCHECK m[1,3] = 3 AND m = [1, 2, 3, 4, 4, 4]
         ASSIGN rows [2([5, 6])]\nCHECK rows[2] = [5, 6]
         TEST structures\nASSIGN p.x 9\nASSIGN p (ok := TRUE, M := Auto, s := 'a,]', r := 0.1, v := [2(-1)], t := T#1s)
         CHECK p = (x := 9, m := Auto, s := 'a,]', r := 0.1, v := [-1, -1], t := T#1s)\nCHECK p <> q
         ASSIGN parts [p, (x := k + 2)]\nCHECK parts[1] = p AND parts = [(x := 9), (x := 2)]
         ASSIGN parts [2(x := 3)]\nCHECK parts = [2((x := 3))]
         TEST copies\nASSIGN a fixed\nASSIGN from0 [1, 2, 3]\nCHECK a = from0
         TEST all is read before anything is written\nASSIGN a fixed\nASSIGN a [a[3], a[2], a[1]]\nCHECK a = [3, 2, 1]
         TEST looped\nFOR n FROM 1 TO 2\nLET v = n + 1\nASSIGN rows[n] [n, v]\nCHECK rows[n] = [n, v]\nEND
         TEST joined\nCHECK Count OR (a = b AND NOT (p <> q))
         TEST instance\nASSIGN d (IN := TRUE, PT := T#1s)\nCHECK d = (IN := TRUE, Q := FALSE)
         TEST force\nSET Count\nFORCE a [3(5)]\nHOLD a = [3(5)] FOR 1 S\nRELEASE a\nWAIT UNTIL a = [5, 9, 5] WITHIN 4 C
         TEST alias\nALIAS Recipe a\nAT 1 S ASSIGN Recipe fixed\nWHEN Recipe = fixed SET Spoil\nWAIT 2 S\nCHECK Spoil
         TEST the rest of a string\nASSIGN p.s 'abcdef'\nASSIGN q.s 'ab'\nPULSE Shorten\nCHECK p = q",
    );
}

#[test]
fn each_part_can_fail_a_comparison() {
    let mut bench = Bench::new(PROGRAM);
    for (write, summary) in [
        ("SET q.ok", "p.ok is FALSE, but q.ok is TRUE"),
        ("ASSIGN q.s 'a'", "p.s is '', but q.s is 'a'"),
        ("ASSIGN q.v[1] 1", "p.v[1] is 0, but q.v[1] is 1"),
        ("ASSIGN q.t T#1ms", "p.t is T#0ms, but q.t is T#1ms"),
        ("PULSE Spoil\nASSIGN q p", "p.r is NaN, but q.r is NaN, and NaN equals nothing"),
    ] {
        assert_eq!(bench.failures(&format!("{write}\nCHECK p = q")), [summary]);
    }
    assert_eq!(bench.failures("CHECK a <> b"), ["a <> b is not true"]);
    assert_eq!(bench.failures("CHECK a = [0, 0, k + 1]"), ["a[3] is 0, expected (k + 1) = 1"]);
}

#[test]
fn a_failure_lists_the_parts_that_differ() {
    let mut bench = Bench::new(PROGRAM);
    let mut differs = |script: &str| {
        let failure = bench.script(script).failures.remove(0);
        let detail = failure.details.into_iter().find(|detail| detail.label == "differs");
        (failure.summary, detail.unwrap().lines)
    };
    let (summary, lines) = differs("CHECK m = [[0, 1, 0], [0, 0, 2]]");
    assert_eq!(summary, "m[1,2] is 0, expected 1 (2 of 6 values differ)");
    assert_eq!(lines, ["m[1,2] is 0, expected 1", "m[2,3] is 0, expected 2"]);
    assert_eq!(differs("ALWAYS a = b\nAT 1 S SET Count\nWAIT 2 S").1, ["a[2] is 1, but b[2] is 0"]);
    assert_eq!(differs("WAIT UNTIL Count OR a = [0, 0, 1] WITHIN 1 S").1, ["a[3] is 0, expected 1"]);
}

#[test]
fn a_value_of_another_shape_is_refused() {
    Bench::new(PROGRAM).refuses(&[
        ("CHECK a = [0, 0]", "needs 3 values here, but this list has 2"),
        ("ASSIGN a [4(0)]", "needs 3 values here, but this list has 4"),
        ("CHECK a = []", "a value is missing"),
        ("CHECK a = [0, , 0]", "a value is missing"),
        ("CHECK m = [[0, 0], [0, 0], [0, 0]]", "needs 2 rows here, but this list has 3"),
        ("CHECK m = turned", "but `turned` is ARRAY[1..3, 1..2] OF INT"),
        ("CHECK a = four", "but `four` is ARRAY[1..4] OF INT"),
        ("CHECK p = o", "`p` is Part, but `o` is Other"),
        ("ASSIGN a from0", "`a[1]` is INT, but `from0[0]` is DINT"),
        ("CHECK p = (y := 0)", "has no member `y`"),
        ("CHECK p = (x := 0, X := 1)", "given twice"),
        ("CHECK p = (x := 0, ok)", "each member needs a name"),
        ("CHECK p = [0]", "this does not fit `p`"),
        ("CHECK k = [0]", "this does not fit `k`"),
        ("CHECK p = (v := [0, 300])", "300"),
        ("CHECK p = (s := 5)", "is not a value of type"),
        ("CHECK a = [0, 0, nothing]", "unknown variable `nothing`"),
        ("CHECK a < b", "`<` does not work"),
        ("CHECK d = e", "cannot be taken whole"),
        ("ASSIGN fixed a", "constant"),
        ("CHECK huge = huge", "limit of 10000"),
        ("ASSIGN a [99999999999999999999(0)]", "limit of 10000"),
        ("ASSIGN a [9999(9999(0))]", "limit of 10000"),
    ]);
}
