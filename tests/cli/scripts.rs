//! CPTest.

use crate::{Folder, Ran};

fn test(script: &str) -> Ran {
    Folder::pump().with("t.cptest", script).run("test .")
}

#[test]
fn every_comparison_can_pass_and_fail() {
    let passing = [
        "EQ LT 7",
        "NEQ LT -7",
        "LT LT 8",
        "LTE LT 7",
        "GT LT 6",
        "GTE LT 7",
        "ISFALSE ALARM",
        "NEAR level 0.1 0.1",
        "NEAR LT 7.4 0.5",
        "LT > 5",
        "LT LT MOST",
        "EQ mode Off",
        "EQ note ''",
        "EQ grid[1, divisor] 0",
        "Half(LT) = 3",
        "NEAR delay.ET T#5ms T#5ms",
        "EQ (LT, 7)",
        "ISTRUE LT.2",
    ];
    let failing = [
        "EQ LT 8",
        "NEQ LT 7",
        "LT LT 7",
        "LTE LT 6",
        "GT LT 7",
        "GTE LT 8",
        "ISTRUE ALARM",
        "NEAR level 0.2 0.1",
        "NEAR LT 9 1",
        "LT > 7",
        "GT LT MOST",
        "EQ mode Mode#Fast",
        "EQ note 'a // b'",
        "NEAR grid[1, divisor] LT 1",
        "ALARM",
        "ISFALSE LT.2",
        "grid[1, LT] = 0",
    ];
    let tests = |verb: &str, checks: &[&str]| {
        checks
            .iter()
            .map(|check| format!("TEST {verb} {}\nCHECK {check}\n", check.replace("//", "")))
            .collect::<String>()
    };
    test(&(tests("passes", &passing) + &tests("fails", &failing)))
        .does_as_named(passing.len() + failing.len());
}

#[test]
fn waiting_is_exact_to_the_scan() {
    test("01: set START
        TEST times\n WAIT 1 S\n CHECK EQ scans 10\n CHECK NOT PUMP\n WAIT 1 MS\n CHECK PUMP\n WAIT 99 MS\n CHECK EQ scans 11
        TEST units\n WAIT T#1m30s\n WAIT 2 MIN\n wait 0.5 h\n WAIT 3 C\n WAIT 0 C\n CHECK EQ scans 20103
        TEST the deadline counts\n WAIT UNTIL PUMP WITHIN 1 S\n CHECK EQ scans 11
        TEST fails just before it\n WAIT UNTIL PUMP WITHIN 999 MS
        TEST a true condition needs no scan\n WAIT UNTIL START WITHIN 1 S\n CHECK EQ scans 0
        TEST cycles\n WAIT UNTIL scans = 3 WITHIN 3 C
        TEST fails a cycle short\n WAIT UNTIL scans = 3 WITHIN 2 C
        TEST loops\n REPEAT 3\n REPEAT 2\n WAIT 1 C\n END\n ASSIGN LT LT + 1\n END\n CHECK scans = 6 AND LT = 10
        TEST fails to store what does not fit\n ASSIGN LT LT * 10000").does_as_named(9);
}

#[test]
fn forces_mocks_and_units() {
    test("TEST force\n FORCE ENGINE TRUE\n SET STOP\n WAIT 2 S\n CHECK PUMP\n RELEASE ENGINE\n WAIT 1 C\n CHECK NOT PUMP
        TEST mock\n MOCK main.delay\n SET delay.Q\n WAIT 1 C\n CHECK PUMP AND NOT ENGINE
        TEST each test is fresh\n WAIT 1 C\n CHECK NOT PUMP AND scans = 1
        TEST function\n UNIT Half\n ASSIGN n 20\n WAIT 3 C\n CHECK Half = 10 AND n = 20
        TEST block\n UNIT tally EVERY 50 MS\n ASSIGN total 100\n WAIT 1 S\n CHECK EQ total 120
        TEST program\n UNIT Station\n SET %IX0.0\n WAIT 1 S\n CHECK scans = 100 AND ENGINE
        TEST library\n UNIT CTU\n SET CU\n WAIT 2 C\n CHECK EQ CV 1").does_as_named(7);
}

#[test]
fn faults_fail_a_test_unless_expected() {
    test(
        "TEST fails on a fault\n ASSIGN divisor 0\n WAIT 1 C
        TEST expected\n EXPECT FAULT\n ASSIGN divisor 0\n WAIT 1 S\n WAIT 1 S\n CHECK EQ scans 1
        TEST expected just after\n ASSIGN divisor 0\n WAIT 1 C\n EXPECT FAULT
        TEST fails when it came too early\n ASSIGN divisor 0\n WAIT 1 C\n SET START\n EXPECT FAULT\n WAIT 1 C
        TEST fails without one\n EXPECT FAULT\n WAIT 1 S
        TEST fails a check after it\n EXPECT FAULT\n ASSIGN divisor 0\n WAIT 1 C\n CHECK EQ scans 5",
    )
    .does_as_named(6);
}

#[test]
fn an_endless_loop_fails_only_its_own_test() {
    let folder =
        Folder::new().with("p.st", "PROGRAM P VAR hang : BOOL; END_VAR WHILE hang DO END_WHILE; END_PROGRAM");
    let ran = folder
        .with("t.cptest", "TEST fails\nSET hang\nWAIT 1 C\nTEST goes on\nWAIT 1 C\nCHECK NOT hang")
        .run("test . --jobs 1");
    ran.does_as_named(2);
    assert!(ran.exits(1).contains("watchdog"));
}

#[test]
fn failures_explain_themselves() {
    insta::assert_snapshot!(
        test(
            "TEST too early
LOG Press START // and hold it (* no comment
SET START (* a comment
  over two lines *)
WAIT 500 MS
CHECK ISTRUE PUMP
CHECK scans * 2 > LT + 10
WAIT 1 S
CHECK FALSE
TEST no wait
ASSIGN level 0.1
CHECK EQ level 0.10001
TEST it's a fault
ASSIGN divisor 0
WAIT 1 S
CHECK EQ share 0
"
        )
        .exits(1)
    );
}

#[test]
fn a_bad_script_is_refused_whole() {
    let ran = test("CHECK ISTRUE START\nSET STRAT scans\nASSIGN LT 40000\nASSIGN MOST 1\nWAIT 5\nWAIT UNTIL PUMP\nCHECK EQUAL LT 7\nCHECK EQ LT\nCHECK EQ mode Fst
CHECK LT + 1\nCHEK PUMP\nMOCK PUMP\nFORCE grid 1\nASSIGN note hello\nEND\nREPEAT x\nTEST a\nTEST a\nUNIT Talley\n(* open");
    ran.refuses(&[]);
    insta::assert_snapshot!(ran.stderr);
}

#[test]
fn a_test_that_checks_nothing_passes_with_a_warning() {
    let ran = test("WAIT 1 C");
    assert!(
        ran.exits(0).ends_with("1 passed, 0 failed\n")
            && ran.stderr.contains("warning: the test `t` checks nothing")
    );
}

#[test]
fn a_cause_that_is_not_followed_shows_the_last_write_and_its_block() {
    let source = "FUNCTION_BLOCK F VAR_INPUT a, b, c, d, e, f1, g, h, i, j : BOOL; END_VAR VAR_OUTPUT p, q : BOOL; END_VAR q := a; END_FUNCTION_BLOCK
PROGRAM Main VAR y, z : BOOL; u : F; END_VAR u(q => z); y := u.q; END_PROGRAM";
    for name in ["y", "z"] {
        let folder = Folder::new()
            .with("p.st", source)
            .with("t.cptest", format!("LET on = TRUE\nWAIT 1 C\nCHECK {name} = on"));
        folder.run("test .").says(&["u (F) has q = FALSE, a = FALSE", "i = FALSE, and 2 more\n"]).exits(1);
    }
}
