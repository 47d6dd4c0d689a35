//! A controller that skips idle scans must end with the same values and clock as one that runs them all.

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};
use scanrig_lang::{Options, Variable};
use scanrig_vm::{DataSource, Watched};

use crate::Rig;

const VARIABLES: &str = "a, b : BOOL; on : BOOL := TRUE; n, seen : DINT; i : INT; u : USINT; w : WORD; l : LINT; r : REAL;
    t : TIME; s : STRING; t1 : TON; t2 : TOF; t3 : TP; edge : R_TRIG; p : REF_TO DINT; row : ARRAY[0..3] OF DINT; one, two : Pair;";

fn program(body: &str, tasks: &str) -> String {
    format!(
        "TYPE Pair : STRUCT x : DINT; y : TIME; END_STRUCT END_TYPE
        FUNCTION Twice : TIME VAR_INPUT t : TIME; END_VAR Twice := t * 2; END_FUNCTION
        PROGRAM Main VAR {VARIABLES} END_VAR {body} END_PROGRAM {tasks}"
    )
}

fn both(source: &str) -> [Rig; 2] {
    let mut every_scan = Options::default();
    every_scan.skips_idle_scans = false;
    [Rig::new(source), Rig::with_options(source, &every_scan)]
}

/// Returns the cycles that were skipped.
fn compare(rigs: &mut [Rig; 2], cycles: u64, source: &str) -> u64 {
    let [skipping, plain] = rigs.each_mut().map(|rig| {
        let outcome = rig.try_cycles(cycles).map_err(|error| error.to_string());
        let setup = rig.program.controller();
        let variables: Vec<Variable> =
            setup.roots().into_iter().flat_map(|root| setup.leaves(root)).collect();
        let values: Vec<String> = variables
            .iter()
            .map(|own| format!("{} {:?}", own.name(), rig.controller.read(own).ok()))
            .collect();
        (outcome, rig.controller.clock(), rig.controller.task_statistics(), values)
    });
    assert_eq!(skipping, plain, "{source}");
    assert_eq!(rigs[1].controller.skipped_cycles(), 0);
    rigs[0].controller.skipped_cycles()
}

#[test]
fn waits_are_skipped_up_to_the_scan_in_which_something_happens() {
    let bodies = [
        "t1(IN := on, PT := T#10m); IF t1.Q THEN n := n + 1; END_IF;",
        "t1(IN := on, PT := T#1h); IF t1.ET = T#7m THEN seen := seen + 1; END_IF;",
        "t1(IN := on, PT := T#1h); n := TIME_TO_DINT(t1.ET); IF n > 500000 AND seen = 0 THEN seen := n; END_IF;",
        "t1(IN := NOT t1.Q, PT := T#3m); IF t1.Q THEN n := n + 1; END_IF; t := Twice(t1.ET);",
        "i := i + 1; IF i < 0 THEN n := n + 1; END_IF;",
        "n := n + 1; CASE n OF 40000..40002: seen := seen + n; END_CASE;",
        "n := n + 1; one.x := n; two := one; p := REF(seen); p^ := two.x MOD 50000;",
        "n := n + 1; seen := 10 / BOOL_TO_DINT(n <> 99000);",
    ];
    for source in bodies.map(|body| program(body, "")) {
        let skipped = compare(&mut both(&source), 100_000, &source);
        assert!(skipped > 90_000, "only {skipped} cycles were skipped of {source}");
    }
}

#[test]
fn machines_that_have_come_to_rest_are_skipped() {
    let source = "PROGRAM Main
        VAR work : TP; ram : SIM_CYLINDER; drive : SIM_DRIVE; belt : SIM_BELT; wheel : SIM_ENCODER; eye : SIM_PHOTO_EYE; hand : SIM_DIVERTER; END_VAR
        work(IN := TRUE, PT := T#5s); ram(EXTEND := TRUE, BLOCKED := TRUE); drive(RUN := work.Q);
        belt(RUN := TRUE, SPEED := drive.MEAN_SPEED / 7.5, FEED := TRUE, PITCH := 300.0);
        wheel(POSITION := belt.DISTANCE, SLIP := 0.1); eye(BELT := belt, POSITION := 150.0); hand(BELT := belt, POSITION := 900.0, TAKE := TRUE);
        END_PROGRAM";
    let skipped = compare(&mut both(source), 100_000, source);
    assert!(skipped > 90_000, "only {skipped} cycles were skipped");
}

#[test]
fn tasks_charts_forces_and_mocks_are_followed() {
    let others = "PROGRAM Chart VAR_EXTERNAL go : BOOL; END_VAR
            INITIAL_STEP A : END_STEP STEP B : Raise(N); END_STEP ACTION Raise : go := B.T < T#2m; END_ACTION
            TRANSITION FROM A TO B := A.T >= T#5m; END_TRANSITION TRANSITION FROM B TO A := B.T > T#3m; END_TRANSITION
        END_PROGRAM
        PROGRAM Count VAR calls : INT; END_VAR calls := calls + 1; END_PROGRAM
        CONFIGURATION C VAR_GLOBAL go : BOOL; END_VAR RESOURCE R ON PLC
            TASK Fast(INTERVAL := T#10ms, PRIORITY := 1); TASK Slow(INTERVAL := T#25ms, PRIORITY := 2);
            TASK Event(SINGLE := go, PRIORITY := 0);
            PROGRAM main WITH Fast : Main; PROGRAM chart WITH Slow : Chart; PROGRAM count WITH Event : Count;
        END_RESOURCE END_CONFIGURATION";
    let source = program("t1(IN := on, PT := T#1h); t3(IN := on, PT := T#1m); n := n + i; i := 1;", others);
    let mut rigs = both(&source);
    for rig in &mut rigs {
        let instance = rig.force("i", "3").variable("t3");
        rig.controller.mock(&instance).unwrap();
    }
    let skipped = compare(&mut rigs, 200_001, &source);
    assert!(skipped > 150_000, "{skipped}");
    assert_eq!(rigs[0].get("calls n t3.Q"), "4 600003 FALSE");
}

#[test]
fn nothing_is_skipped_in_which_a_watched_value_changes() {
    let mut rig = Rig::new(&program("t1(IN := on, PT := T#1h); n := n + 1;", ""));
    let [moving, steady] = ["t1.ET", "t1.Q"].map(|name| rig.variable(name));
    for (variable, is_skipped) in [(moving, false), (steady, true)] {
        rig.controller = rig.controller.restarted();
        let end = rig.controller.clock().after_cycles(20_000);
        while rig.controller.step(end).unwrap() {
            rig.controller.skip_idle(end, &[Watched::Variable(&variable)]);
        }
        assert_eq!(rig.controller.skipped_cycles() > 0, is_skipped);
    }
    assert_eq!(rig.get("n"), "20000");
}

/// Each function leaves or finds a moving value in a frame, where the proof cannot follow it.
const FRAME_USERS: &str = "VAR_GLOBAL kept : POINTER TO DINT; END_VAR
    TYPE Overlay : UNION whole : DINT; low : BYTE; END_UNION END_TYPE
    FUNCTION Keep : BOOL VAR_INPUT v : DINT; END_VAR VAR pad : ARRAY[0..7] OF DINT; t : DINT; END_VAR
        t := v; kept := ADR(t); END_FUNCTION
    FUNCTION Cover : BOOL VAR_INPUT v : DINT; END_VAR VAR pad : ARRAY[0..7] OF DINT; t : DINT; END_VAR
        t := 0; Cover := kept <> 0 AND_THEN kept^ > v; END_FUNCTION
    FUNCTION Passes : BOOL VAR_INPUT v : DINT; END_VAR VAR both : Overlay; END_VAR
        both.whole := v; both.low := 0; Passes := both.whole > 50000; END_FUNCTION";

#[test]
fn a_moving_value_in_a_frame_is_not_taken_for_a_steady_one() {
    let conditions = [
        ("kept <> 0 AND_THEN kept^ > 50000", "50001"),
        ("kept <> 0 AND_THEN MEMCPY(ADR(row), kept, 4) <> 0 AND_THEN Taken(row[0]) > 50000", "50001"),
        ("Cover(50000)", "50001"),
        ("Passes(n)", "50176"),
    ];
    let taken = "FUNCTION Taken : DINT VAR_IN_OUT v : DINT; END_VAR Taken := v; v := 0; END_FUNCTION";
    for (condition, seen) in conditions {
        let body =
            format!("IF seen = 0 THEN IF {condition} THEN seen := n; END_IF; END_IF; n := n + 1; Keep(n);");
        let source = program(&body, &format!("{FRAME_USERS} {taken}"));
        let mut rigs = both(&source);
        let skipped = compare(&mut rigs, 200_000, &source);
        assert_eq!(rigs[0].get("seen"), seen, "{condition}");
        assert!(skipped > 10_000, "the scans after the last look at the frame are idle: {condition}");
    }
}

#[test]
fn nothing_is_skipped_while_a_watched_pointer_leads_into_a_frame() {
    let mut rig = Rig::new(&program("n := n + 1; Keep(n);", FRAME_USERS));
    let (variable, end) = (rig.variable("kept^"), rig.controller.clock().after_cycles(20_000));
    while rig.controller.step(end).unwrap() {
        rig.controller.skip_idle(end, &[Watched::Variable(&variable)]);
    }
    assert_eq!(rig.controller.skipped_cycles(), 0);
}

#[test]
fn a_pointer_to_a_local_of_a_running_call_is_followed() {
    let callees = "FUNCTION Bump : BOOL VAR_IN_OUT v : DINT; END_VAR v := v + 1; END_FUNCTION
        FUNCTION Next : DINT VAR_INPUT v : DINT; END_VAR VAR own : DINT; END_VAR own := v; Bump(own); Next := own; END_FUNCTION";
    let source = program("n := Next(n);", callees);
    assert!(compare(&mut both(&source), 100_000, &source) > 90_000);
}

/// In each, `~` stands for a number.
const STATEMENTS: [&str; 30] = [
    "t1(IN := on AND NOT a, PT := T#~s);",
    "t1(IN := NOT t1.Q, PT := T#~s);",
    "t2(IN := NOT t1.Q, PT := T#~s); a := b AND NOT t2.Q;",
    "t3(IN := on XOR b, PT := T#~s);",
    "edge(CLK := t3.ET > T#~s); IF edge.Q THEN b := NOT b; END_IF;",
    "n := n + 1;",
    "n := n - ~;",
    "i := i + 1;",
    "i := i - 3;",
    "l := l + n;",
    "l := DINT_TO_LINT(n) * ~ + i;",
    "l := ABS(n - ~00);",
    "seen := n / ~0;",
    "seen := (n - 9000) * 10 / 5 + (i - ~) / -7000;",
    "seen := (n - 20000) MOD ~00;",
    "seen := TIME_TO_DINT(t1.ET) + LIMIT(-~00, -n, ~00);",
    "IF n = ~00 OR i = -~0 THEN row[1] := row[1] + 1; END_IF;",
    "IF seen >= ~0 THEN row[2] := n; ELSE row[3] := row[3] + 2; END_IF;",
    "CASE i OF ~0..9000: row[0] := row[0] + 1; -5: on := FALSE; END_CASE;",
    "IF t1.ET > T#~s THEN u := u + 1; END_IF;",
    "IF n > ~00 THEN r := r + 1.0; END_IF;",
    "IF i < -~00 THEN s := INT_TO_STRING(i); END_IF;",
    "w := INT_TO_WORD(i); b := w.15;",
    "i := DINT_TO_INT(n);",
    "a := DINT_TO_BOOL(n - ~00);",
    "t := MAX(Twice(t1.ET), T#~s) - t3.ET;",
    "one.x := n; one.y := t; two := one; n := two.x;",
    "p := REF(row[ABS(n / 30000) MOD 4]); p^ := p^ + 1;",
    "row[ABS(n) / ~000] := 1;",
    "IF t > T#~s THEN n := 0; END_IF;",
];

#[test]
fn generated_programs_agree_both_ways() {
    let count: u64 = std::env::var("SCANRIG_PROGRAMS").map_or(150, |count| count.parse().unwrap());
    let skipping = (0..count).filter(|seed| {
        let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(4));
        let mut statement = |_| {
            let chosen = STATEMENTS[random.random_range(0..STATEMENTS.len())];
            chosen.replace('~', &random.random_range(1..300).to_string())
        };
        let source = program(&(0..2 + seed % 6).map(&mut statement).collect::<String>(), "");
        let mut rigs = both(&source);
        (0..3).map(|_| compare(&mut rigs, random.random_range(3000..60_000), &source)).last() > Some(10_000)
    });
    assert!(skipping.count() as u64 > count / 2, "most of these programs should be idle at times");
}
