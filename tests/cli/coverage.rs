//! `test --coverage`, and the TIMER precondition.

use crate::drawing::draw;
use crate::{Folder, Ran};

impl Ran {
    /// Each line of the summary, as `branches 3/4`.
    fn tallies(&self) -> String {
        let lines = self.stdout.lines().skip_while(|line| *line != "Coverage").skip(1);
        let words = lines
            .map(|line| line.split_whitespace().collect::<Vec<_>>())
            .take_while(|words| words.len() == 5 && words[0] != "all");
        words.map(|words| format!("{} {}/{}", words[0], words[1], words[3])).collect::<Vec<_>>().join(", ")
    }

    fn gaps(&self) -> Vec<&str> {
        let lines = self.stdout.lines().skip_while(|line| *line != "Not reached").skip(1);
        lines.take_while(|line| *line != "Coverage").map(|line| line.split_once(": ").unwrap().1).collect()
    }
}

fn measure(folder: Folder, script: &str) -> Ran {
    let ran = folder.with("t.cptest", format!("{script}\nCHECK TRUE")).run("test . --coverage");
    assert!(ran.exits(0).ends_with(" passed, 0 failed\n"));
    ran
}

const TEXT: &str = "PROGRAM Main VAR a, b, q : BOOL; n, m : INT; END_VAR
IF a AND n > 5 THEN
  q := TRUE;
  m := 1;
ELSIF b THEN
  q := FALSE;
END_IF;
CASE n OF 0: m := 2; 1, 2: m := 3; ELSE m := 4; END_CASE;
END_PROGRAM";

#[test]
fn text_has_statements_branches_and_conditions() {
    let ran = measure(Folder::new().with("a.st", TEXT), "WAIT 1 C\nSET a b\nWAIT 1 C");
    assert_eq!(ran.tallies(), "pous 1/1, statements 4/8, branches 4/7, conditions 5/6");
    assert_eq!(
        ran.gaps(),
        [
            "`a AND n > 5` was never TRUE",
            "`n > 5` was never TRUE",
            "the ELSE of this CASE was never chosen",
            "the case `1, 2` was never chosen"
        ]
    );
}

#[test]
fn an_operand_that_is_skipped_is_not_seen() {
    let source = "PROGRAM Main VAR a, b, q : BOOL; END_VAR q := a AND_THEN b; END_PROGRAM";
    let ran = measure(Folder::new().with("a.st", source), "SET b\nWAIT 1 C");
    assert_eq!(ran.gaps(), ["`a` was never TRUE", "`b` was never FALSE", "`b` was never TRUE"]);
}

#[test]
fn instructions_have_them_too() {
    let source = "PROGRAM Main VAR a, q : BOOL; n : INT; END_VAR\nLD n\nGT 3\nAND a\nJMPCN done\nLD 1\nST n\ndone: RET\nEND_PROGRAM";
    let ran = measure(Folder::new().with("a.il", source), "SET a\nWAIT 1 C");
    assert_eq!(ran.tallies(), "pous 1/1, statements 5/7, branches 1/2, conditions 2/4");
    ran.says(&["`GT 3` was never TRUE", "`JMPCN done` was never skipped", "`LD 1` never ran"]);
}

#[test]
fn contacts_and_coils_count_both_ways() {
    let rung =
        "9 leftPowerRail\n1 contact a <9\n2 contact b negated=true <1\n3 coil q <2\n4 coil r storage=set <1";
    let ran = measure(Folder::drawn("a b q r", &draw("LD", rung)), "SET a\nWAIT 1 C");
    assert_eq!(ran.tallies(), "pous 1/1, contacts 2/4, coils 2/4");
    ran.says(&[
        "the contact `b` was never open",
        "the coil `q` was never off",
        "the coil `r` was never without power",
    ]);
}

#[test]
fn charts_have_steps_transitions_and_actions() {
    let source = "PROGRAM Main VAR go, stop, lamp, horn : BOOL; END_VAR
        INITIAL_STEP A: END_STEP STEP B: lamp(N); END_STEP STEP C: horn(N); END_STEP
        TRANSITION FROM A TO B := go; END_TRANSITION TRANSITION FROM B TO C := stop; END_TRANSITION
        TRANSITION FROM C TO A := go; END_TRANSITION END_PROGRAM";
    for dialect in ["standard", "openplc", "codesys"] {
        let folder = Folder::new().with("a.st", source).with("project.ron", format!("(dialect: {dialect})"));
        let ran = measure(folder, "SET go\nWAIT 3 C");
        assert_eq!(ran.tallies(), "pous 1/1, conditions 2/6, steps 2/3, transitions 1/3, actions 1/2");
        ran.says(&["the transition from B to C never fired", "the step C was never active"]);
    }
}

#[test]
fn all_edges_is_weaker_than_all_uses() {
    let network = "1 inVariable a\n2 inVariable 1\n3 inVariable 2\n4 block SEL G<1 IN0<2 IN1<3 >OUT
        5 inVariable b\n6 inVariable 0\n7 block SEL G<5 IN0<6 IN1<4.OUT >OUT\n8 outVariable n <7.OUT";
    let folder = || Folder::drawn("a b n:INT", &draw("FBD", network));
    let ran = measure(folder(), "WAIT 1 C\nSET a b\nWAIT 1 C");
    assert_eq!(ran.tallies(), "pous 1/1, conditions 4/4, edges 4/4, uses 7/8");
    ran.says(&["OUT of SEL #4, when it chose IN0, never reached IN1 of SEL #7 when it chose IN1"]);
    assert!(measure(folder(), "WAIT 1 C\nSET b\nWAIT 1 C\nSET a\nWAIT 1 C").gaps().is_empty());
}

const TIMERS: &str = "FUNCTION_BLOCK Cooler VAR_INPUT hot : BOOL; END_VAR VAR fan : TOF; END_VAR fan(IN := hot, PT := T#1s); END_FUNCTION_BLOCK
    PROGRAM Main VAR a, b : BOOL; left, right : Cooler; END_VAR left(hot := a); right(hot := b); END_PROGRAM";

#[test]
fn timer_cases_count_for_each_instance() {
    let cycle = |name: &str| format!("WAIT 1 C\nSET {name}\nWAIT 2 C\nRESET {name}\nWAIT 2 S");
    let ran = measure(Folder::new().with("a.st", TIMERS), &cycle("a"));
    assert!(ran.tallies().ends_with("timers 7/14"));
    ran.says(&["TOF Main.left.fan never saw IN return while timing", "TOF Main.right.fan never saw IN drop"]);
    // A test of the block alone speaks for all its instances.
    let ran = measure(Folder::new().with("a.st", TIMERS), &format!("UNIT Cooler\n{}", cycle("hot")));
    assert!(ran.tallies().ends_with("timers 12/14"));
}

#[test]
fn every_case_of_every_timer_can_be_reached() {
    let pattern = "0 1 1 1 1 1 1 0 0 1 0 1 0 0 0 0 0 0 1 1 0 0 0 0 0 0".split(' ');
    let script: String = pattern.map(|level| format!("ASSIGN a {level}\nWAIT 1 C\n")).collect();
    for dialect in ["standard", "openplc", "codesys"] {
        let source = "PROGRAM Main VAR a : BOOL; n : TON; f : TOF; p : TP; l : LTON; END_VAR
            n(IN := a, PT := T#40ms); f(IN := a, PT := T#40ms); p(IN := a, PT := T#40ms); l(IN := a, PT := LTIME#40ms); END_PROGRAM";
        let folder = Folder::new().with("a.st", source).with("project.ron", format!("(dialect: {dialect})"));
        assert_eq!(measure(folder, &script).tallies(), "pous 1/1, statements 4/4, timers 28/28");
    }
}

#[test]
fn a_timer_can_start_in_any_state() {
    let source = "PROGRAM Main VAR a : BOOL; n : TON; f : TOF; p : TP; END_VAR
        n(IN := a, PT := T#5s); f(IN := a, PT := T#5s); p(IN := a, PT := T#5s); END_PROGRAM";
    let script = "TEST on\nSET a\nTIMER n RUNNING 3 S\nCHECK EQ n.ET T#3s\nWAIT 1990 MS\nCHECK NOT n.Q\nWAIT 1 C\nCHECK n.Q
        TEST off\nWAIT 1 S\ntimer f running T#4s\nWAIT 990 MS\nCHECK f.Q\nWAIT 1 C\nCHECK NOT f.Q
        TEST held\nTIMER f HELD\nWAIT 5 S\nCHECK f.Q\nWAIT 1 C\nCHECK NOT f.Q
        TEST pulse\nSET a\nTIMER p DONE\nTIMER n DONE\nWAIT 1 C\nCHECK n.Q AND NOT p.Q\nTIMER p IDLE\nWAIT 1 C\nCHECK p.Q";
    let folder = Folder::new().with("a.st", source).with("t.cptest", script);
    for dialect in ["standard", "codesys"] {
        folder.run(&format!("test . --dialect {dialect}")).does_as_named(4);
    }
    let folder = folder.with("t.cptest", "TIMER n HELD\nTIMER a IDLE\nTIMER n");
    folder.run("test .").refuses(&[
        "`HELD` is not a state of `n`",
        "but `a` is BOOL",
        "TIMER needs a name and a state",
    ]);
}

#[test]
fn thresholds_decide_the_exit_status() {
    let folder = Folder::new().with("a.st", TEXT).with("t.cptest", "WAIT 1 C\nSET a b\nWAIT 1 C\nCHECK TRUE");
    folder.run("test . --fail-under statements=50 --fail-under 63").exits(0);
    folder
        .run("test . --fail-under branches=60")
        .says(&["the coverage of branches is 57.1%, which is under 60%"])
        .exits(1);
    folder.run("test . --fail-under coils=1").refuses(&["the program has no such goals"]);
    folder.run("test . --fail-under lines=1").refuses(&["the criteria are"]);
}

#[test]
fn lcov_counts_tests() {
    let folder =
        Folder::new().with("a.st", TEXT).with("t.cptest", "TEST a\nWAIT 9 C\nTEST b\nSET b\nWAIT 1 C");
    folder.run("test . --lcov out.info").exits(0);
    let text = folder.read("out.info");
    for record in
        ["SF:a.st\n", "FNDA:2,Main\n", "DA:2,2\n", "DA:3,0\n", "DA:6,1\n", "BRF:13\n", "end_of_record\n"]
    {
        assert!(text.contains(record), "{record} is not in\n{text}");
    }
}

/// The records of an LCOV file that `--lcov` writes after one cycle of `source`.
fn lcov_of(source: &str) -> Vec<String> {
    let folder = Folder::new().with("a.st", source).with("t.cptest", "WAIT 1 C\nCHECK TRUE");
    folder.run("test . --lcov out.info").exits(0);
    folder.read("out.info").lines().map(String::from).collect()
}

/// `genhtml` refuses each of the cases below if its records disagree.
#[test]
fn lcov_lines_agree_with_their_branches_and_functions() {
    let has = |records: &[String], wanted: &[&str]| {
        assert!(wanted.iter().all(|own| records.iter().any(|record| record == own)), "{records:?}");
    };
    let records = lcov_of(
        "PROGRAM Main VAR a : BOOL; n : INT; END_VAR
        IF a THEN n := 1; END_IF;
        n := 2; RETURN; IF a THEN n := 3; END_IF;
        IF a THEN n := 4; END_IF;
        END_PROGRAM",
    );
    has(&records, &["DA:2,1", "DA:3,1", "BRDA:3,0,0,0", "BRDA:3,1,0,1", "DA:4,0"]);

    let records = lcov_of(
        "FUNCTION_BLOCK B VAR n : INT; END_VAR
        METHOD Unused
        n := 1; END_METHOD
        n := 2;
        END_FUNCTION_BLOCK
        PROGRAM Main VAR b : B; END_VAR
        b(); END_PROGRAM FUNCTION Late : INT
        Late := 1; END_FUNCTION",
    );
    has(&records, &["FN:1,B", "FN:2,3,B.Unused", "FN:6,Main", "FN:8,Late", "FNDA:0,Late"]);
}

#[test]
fn the_report_paints_code_and_diagrams() {
    let source = "PROGRAM Other VAR s : STRING; END_VAR IF s = '<b>' THEN s := ''; END_IF; END_PROGRAM";
    let folder = Folder::example("reactor-trip")
        .with("other.st", source)
        .with("tests/all-uses.csv", "Valid,CHECK Tripped\n0,1");
    folder.run("test . --coverage --html out.html").exits(0);
    let page = folder.read("out.html");
    for part in [
        "<svg class=\"picture\"",
        ">Pressure</text>",
        "<li dir=\"auto\">TOF Hold never saw IN return while timing</li>",
        "&#60;b&#62;&#39;` was never TRUE",
    ] {
        assert!(page.contains(part), "{part}");
    }
}

#[test]
fn plants_libraries_and_suites_are_not_counted() {
    let ran = Folder::example("sorter").run("test . --coverage --lcov out.info");
    assert!(ran.tallies().contains("statements") && !ran.stdout.contains("_Test"), "{}", ran.stdout);
    let folder = Folder::example("pump-tank");
    folder.run("test . --lcov out.info").exits(0);
    assert!(folder.read("out.info").contains("SF:") && !folder.read("out.info").contains("plant"));
}

#[test]
fn tests_that_reach_all_uses_find_four_seeded_errors() {
    Folder::example("reactor-trip").run("test . --fail-under uses=100 --fail-under edges=100").exits(0);
    let errors: [&[(&str, &str)]; 4] = [
        &[("typeName=\"GE\"", "typeName=\"GT\"")],
        &[("typeName=\"TON\"", "typeName=\"TP\""), ("<derived name=\"TON\"/>", "<derived name=\"TP\"/>")],
        &[(" negated=\"true\"", "")],
        &[("<expression>RESET_POINT<", "<expression>SETPOINT<")],
    ];
    for changes in errors {
        let folder = changes.iter().fold(Folder::example("reactor-trip"), |folder, (old, new)| {
            folder.changed("bistable.xml", old, new)
        });
        folder.run("test .").says(&["FAIL  all-uses"]).exits(1);
    }
}
