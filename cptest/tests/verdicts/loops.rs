//! FOR and EACH.

use crate::reuse::{cell, detail};

#[test]
fn the_counter_works_in_indexes_expressions_and_durations() {
    let mut cell = cell();
    let outcome = cell.passes_with(
        4,
        "FOR i FROM 1 TO AXES - 1\nASSIGN Drive[i + 1].Position i * 10\nWAIT 100 * i MS\nEND
         FOR i FROM AXES TO 1 BY -1\nCHECK Drive[i].Position = (i - 1) * 10\nEND",
    );
    assert_eq!(outcome.plant_time, 600_000_000);
    assert!(outcome.events[0].name.ends_with("Drive[2].Position"), "{}", outcome.events[0].name);
}

#[test]
fn loops_nest_and_an_inner_one_may_be_empty_in_some_rounds() {
    let script = "FOR i FROM 1 TO 3\nFOR j FROM i + 1 TO 3\nREPEAT j\nASSIGN Grid[i, j] Grid[i, j] + i\nEND\nEND\nEND_FOR
        CHECK Grid = [0, 2, 3, 0, 0, 6, 0, 0, 0]";
    cell().passes_with(1, script);
}

#[test]
fn the_counter_hides_a_variable_only_inside_its_loop() {
    cell().passes_with(2, "WAIT 1 C\nFOR i FROM 7 TO 7\nCHECK i = 7 AND main.i <> 7\nEND\nCHECK i = main.i");
}

#[test]
fn a_failure_shows_the_value_of_the_counter() {
    let outcome =
        cell().script("FOR n FROM 1 TO 4\nSET Drive[n].Enable\nWAIT 1 C\nCHECK Drive[n].Ready\nEND");
    assert_eq!((outcome.failures.len(), outcome.checks), (1, 3));
    assert_eq!(detail(&outcome.failures[0], "in"), ["FOR n = 3 (t.cptest:1)"]);
}

#[test]
fn wrong_loops_are_refused() {
    let mut cell = cell();
    for (script, marks) in [
        ("FOR n FROM 4 TO 1\nCHECK Done\nEND", &["1 instruction-malformed FOR n FROM 4 TO 1"][..]),
        ("FOR n FROM AXES TO 1\nCHECK Done\nEND", &["1 for-never-runs FOR n FROM AXES TO 1"]),
        ("FOR n FROM 1 TO 2 BY 0\nEND", &["1 instruction-malformed FOR n FROM 1 TO 2 BY 0"]),
        ("FOR n := 1 TO 2 DO\nEND", &["1 instruction-malformed FOR n := 1 TO 2 DO"]),
        ("FOR n FROM 1 TO Level\nEND", &["1 not-a-constant FOR n FROM 1 TO Level"]),
        ("FOR n FROM 1 TO 2\nCHECK Done", &["1 unmatched-repeat FOR n FROM 1 TO 2"]),
        ("FOR n FROM 1 TO 2\nFOR n FROM 1 TO 2\nEND\nEND", &["2 instruction-malformed FOR n FROM 1 TO 2"]),
        ("FOR n FROM 1 TO 999\nSET Strat\nEND", &["2 unknown-variable Strat"]),
        (
            "FOR n FROM 1 TO 9000000000000000000\nEND",
            &["1 test-too-large FOR n FROM 1 TO 9000000000000000000"],
        ),
        ("FOR a FROM 1 TO 9999\nFOR b FROM 1 TO 9999\nEND\nEND", &["1 test-too-large FOR a FROM 1 TO 9999"]),
    ] {
        assert_eq!(cell.marks(script), marks, "{script}");
    }
    assert_eq!(cell.marks("FOR n FROM 1 TO 5\nSET Drive[n].Enable\nEND").len(), 1);
}

#[test]
fn each_makes_one_test_for_each_tuple() {
    let mut cell = cell();
    let file = cell.script_file(
        "TEST ready\nEACH n, wanted IN (1,TRUE), ( 3, TRUE ),\n  (3, FALSE)\nPOINTS 2\nALIAS Ready Drive[n].Ready
         SET Drive[n].Enable\nWAIT 1 C\nCHECK Ready = wanted
         TEST waits\nEACH time IN 2 S, (3 C)\nWAIT time\nCHECK NOT Done",
    );
    assert_eq!(file.points(&cell.sources).len(), 5);
    let ran = cell.run(&[file]);
    let verdicts: Vec<(&str, bool)> =
        ran.outcomes.iter().map(|outcome| (outcome.name.as_str(), outcome.passed())).collect();
    let expected = [
        ("t::ready (1, TRUE)", true),
        ("t::ready (3, TRUE)", false),
        ("t::ready (3, FALSE)", true),
        ("t::waits (2 S)", true),
        ("t::waits (3 C)", true),
    ];
    assert_eq!((verdicts, ran.problems), (expected.to_vec(), vec![]));
    assert_eq!(detail(&ran.outcomes[1].failures[0], "in"), ["EACH n = 3, wanted = TRUE (t.cptest:2)"]);
}

#[test]
fn each_can_choose_the_unit() {
    let mut cell = cell();
    let file = cell.script_file(
        "TEST scales\nEACH block IN Doubler, Tripler\nUNIT block\nASSIGN x 2\nWAIT 1 C\nCHECK y = 4",
    );
    let passed: Vec<bool> = cell.run(&[file]).outcomes.iter().map(|outcome| outcome.passed()).collect();
    assert_eq!(passed, [true, false]);
}

#[test]
fn a_warning_goes_to_the_tests_of_an_each_that_have_it() {
    let mut cell = cell();
    let file = cell.script_file("TEST a\nEACH n IN 1, 0, 2\nREPEAT n\nCHECK NOT Done\nEND");
    let mut problems = Vec::new();
    let mut suite = cell.suite(&[file], &mut problems);
    assert_eq!(suite.hand_out_warnings(problems), []);
    let warnings = |position| suite.run_one(position, &cell.sources, 1000).unwrap().source_warnings;
    assert_eq!([warnings(0), warnings(2)], [[], []]);
    assert_eq!(warnings(1)[0].1, "the lines in this REPEAT never run; in EACH n = 0 (t.cptest:2)");
}

#[test]
fn a_wrong_each_is_refused() {
    let mut cell = cell();
    for (lines, mark) in [
        ("EACH n IN", "2 instruction-malformed EACH n IN"),
        ("EACH n 1, 2", "2 instruction-malformed EACH n 1, 2"),
        ("EACH n IN ()", "2 arguments-wrong ()"),
        ("EACH n, m IN (1, 2), (3)", "2 arguments-wrong (3)"),
        ("EACH n IN 1, 2, (1)", "2 test-name-wrong (1)"),
        ("WAIT 1 C\nEACH n IN 1", "3 instruction-misplaced EACH"),
        ("EACH n IN 1\nEACH m IN 2", "3 said-twice-in-test EACH m IN 2"),
    ] {
        assert_eq!(cell.marks(&format!("TEST a\n{lines}\nCHECK Level = n")), [mark], "{lines}");
    }
    assert_eq!(cell.marks("EACH n IN 1\nTEST a\nCHECK Done"), ["1 instruction-misplaced EACH"]);
    assert_eq!(cell.marks("TEST a\nEACH n IN 1, 2\nCHECK Done"), ["2 parameter-not-used 1"]);
}
