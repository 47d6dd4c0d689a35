//! DEFINE, INCLUDE, FOR, EACH and LET through the commands. `cptest/tests/verdicts` has the instructions themselves.

use crate::Folder;
use crate::background::{Background, STATION};

const COUNTER: &str = "PROGRAM main
  VAR Counts : BOOL; Count, Level : INT; END_VAR
  IF Counts THEN Count := Count + 1; END_IF;
END_PROGRAM";
const STEPS: &str = "ALIAS Go Counts
DEFINE count cycles wanted
  LET before = Count
  SET Go
  WAIT cycles C
  CHECK Count = before + wanted
END";
const TESTS: &str = "INCLUDE ..\\..\\Common\\steps.cptest
TEST counts
EACH n, m IN (1, 1), (2, 3)
DO count n, m";

/// A project whose tests include a file outside it.
fn project() -> Folder {
    Folder::new()
        .with("p/main.st", COUNTER)
        .with("common/steps.cptest", STEPS)
        .with("p/tests/t.cptest", TESTS)
}

#[test]
fn every_report_shows_the_chain() {
    let folder = project();
    let chain = ["DO count 2, 3 (p", "EACH n = 2, m = 3 (p", "before = 0"];
    let ran = folder.run("test p --junit r.xml --html r.html");
    assert_eq!(ran.says(&chain).verdicts(), ["PASS  t::counts (1, 1)", "FAIL  t::counts (2, 3)"]);
    for report in [folder.read("r.xml"), folder.read("r.html"), folder.run("test p --format json").stdout] {
        assert!(chain.iter().all(|link| report.contains(link)), "{report}");
    }
}

#[test]
fn an_include_starts_in_the_folder_of_its_file_however_the_tests_are_named() {
    let folder = project().with("other/u.cptest", "INCLUDE ../common/./steps.cptest\nDO count 1, 1");
    folder.run_with(["test", "p", "counts (1, 1)"]).says(&["1 passed"]).exits(0);
    folder.run("test p --tests other --strict").says(&["PASS  u"]).exits(0);
    folder.run("test p --junit common/steps.cptest").exits(2);
    assert_eq!(folder.read("common/steps.cptest"), STEPS);
    let folder = folder.changed("p/tests/t.cptest", "steps.cptest", "step.cptest");
    folder.run("test p").refuses(&["there is no file", "did you mean `steps.cptest`?", "t.cptest:1:9"]);
    let folder = folder.with("common/step.cptest", "INCLUDE ../p/tests/t.cptest");
    folder.run("test p").refuses(&["t.cptest would include itself"]);
}

#[test]
fn a_file_of_steps_is_no_test_but_is_checked() {
    let folder = Folder::new()
        .with("main.st", COUNTER)
        .with("steps.cptest", STEPS)
        .with("t.cptest", "CHECK Count = 0");
    assert_eq!(folder.run("test . --strict").verdicts(), ["PASS  t"]);
    folder
        .changed("steps.cptest", "SET Go", "SEET Go")
        .run("test .")
        .refuses(&["unknown instruction `SEET`"]);
}

#[test]
fn each_test_has_its_own_accepted_log_and_its_own_column() {
    let folder = project().changed("p/tests/t.cptest", "(2, 3)", "(2, 2)");
    folder.run("test p --accept").exits(0);
    folder.run("test p --strict").exits(0);
    assert!(folder.read("p/tests/t.counts-%282%2C-2%29.accepted").contains("before + 2"));
    let folder = folder
        .with("class/ann.st", COUNTER)
        .with("class/bob.st", COUNTER.replace("Count + 1", "1").replace("Level", "before"));
    folder.run("grade p/tests class -o marks.csv").exits(0);
    let marks = folder.read("marks.csv");
    assert!(
        marks.contains("\"t::counts (1, 1)\",\"t::counts (2, 2)\"") && marks.contains("bob,1,2,1,0"),
        "{marks}"
    );
}

#[test]
fn the_debugger_keeps_the_defines_and_values_of_its_test() {
    let typed = "print before + 40\nDO count 2, 2\nDEFINE twice x\nFOR k FROM 1 TO 2\nASSIGN x x + k\nEND\nEND
        DO twice Level\nLET kept = Level\nback\nprint kept\nINCLUDE x\nDEFINE both\nNEVER Go\nWAIT 1 C\nEND\nDO both\n";
    project().pipe(["debug", "p", "--test", "counts (2, 3)"], typed).says(&[
        "DO count 2, 3",
        "before + 40 = 40",
        "kept = 3",
        "INCLUDE works only in a file",
        "cannot be typed together with a wait",
    ]);
}

#[test]
fn a_typed_rule_takes_its_values_back_when_the_debugger_goes_back() {
    let typed = "SET Counts\nWHEN Count MOD 10 = 5 LET seen = Count\ncycle 18\nprint seen\nbreak main.st:3 if Count = 7\nreverse-continue\ncycle 1\nprint seen + 100\n";
    project().pipe(["debug", "p"], typed).says(&["seen = 15", "seen + 100 = 105"]);
}

#[test]
fn remembered_values_and_loops_work_on_a_device() {
    let script = "DEFINE doubles n\nASSIGN Level n\nWAIT UNTIL Double = 2 * n WITHIN 60 S\nEND
        TEST passes\nFOR i FROM 1 TO 2\nDO doubles i\nLET before = Double\nDO doubles before + 5\nCHECK Double > before\nEND
        TEST fails\nDO doubles 4\nLET before = Double\nDO doubles 5\nCHECK Double = before";
    let folder = Folder::new().with("station.st", STATION).with("t.cptest", script);
    let (_server, port) = Background::serving(&folder, "run . --modbus 0");
    let test = format!("test . --source modbus://127.0.0.1:{port}?timeout=60s");
    folder.run(&test).says(&["before = 8"]).does_as_named(2);
    let folder = folder.changed("t.cptest", "ASSIGN Level n", "FORCE Level n");
    folder.run(&test).refuses(&["it needs FORCE", "t.cptest:2:1", "in DO doubles 1"]);
}

#[test]
fn a_refusal_has_its_chain_in_json() {
    let folder = project().changed("p/tests/t.cptest", "DO count n, m", "DO count Level, n + m");
    let printed: serde_json::Value =
        serde_json::from_str(folder.run("test p --format json").exits(2)).unwrap();
    let related = &printed["diagnostics"][0]["related"][0];
    assert_eq!((&related["message"], &related["line"]), (&"in DO count Level, 1 + 1".into(), &4.into()));
}
