//! INCLUDE. The workbench finds the files; here each path is simply the name of a text.

use scanrig_cptest::{Includes, TestFile};

use crate::Bench;
use crate::reuse::{cell, detail};

const STEPS: (&str, &str) =
    ("steps", "ALIAS Go Start\nDEFINE start time\nSET Go\nWAIT time\nCHECK Done\nEND");

/// The script `t` with this `text`, which can include the `others`.
fn including(bench: &mut Bench, text: &str, others: &[(&str, &str)]) -> TestFile {
    let texts = [("t", text)].into_iter().chain(others.iter().copied());
    let files: Vec<_> = texts.map(|(name, text)| (name, bench.sources.add(name, text))).collect();
    let mut includes = Includes::default();
    for (path, span) in files.iter().flat_map(|(_, file)| Includes::named_in(&bench.sources, *file)) {
        includes.add(span, Ok(files.iter().find(|(name, _)| *name == path).unwrap().1));
    }
    TestFile::script_with(&bench.sources, files[0].1, "t", &includes)
}

#[test]
fn a_file_brings_its_defines_and_aliases_once_by_any_number_of_routes() {
    let mut cell = cell();
    let others = [STEPS, ("a", "INCLUDE steps"), ("b", "INCLUDE 'steps' // again\nALIAS Other x")];
    let file = including(
        &mut cell,
        "INCLUDE a\nINCLUDE b\nTEST long\nDO start 3 S\nTEST short\nDO start 1 S",
        &others,
    );
    let ran = cell.run(&[file]);
    assert_eq!((ran.outcomes[0].passed(), ran.problems), (true, vec![]));
    let failure = &ran.outcomes[1].failures[0];
    assert_eq!(cell.sources.position(failure.span).unwrap().to_string(), "steps:5:1");
    assert_eq!(detail(failure, "in"), ["DO start 1 S (t:6)"]);
}

#[test]
fn a_write_in_an_included_file_is_put_down_to_the_line_of_the_test() {
    let mut cell = cell();
    let file =
        including(&mut cell, "INCLUDE a\n\n\nDO on\nCHECK NOT Start", &[("a", "DEFINE on\nSET Start\nEND")]);
    let outcome = cell.run(&[file]).outcomes.remove(0);
    assert!(
        detail(&outcome.failures[0], "changes")[1].ends_with("line 4 of the test"),
        "{:?}",
        outcome.failures
    );
}

#[test]
fn the_instructions_of_an_included_file_run_in_its_place() {
    let mut cell = cell();
    let file = including(&mut cell, "INCLUDE up\nASSIGN Level 1\nINCLUDE up", &[("up", "CHECK Level = 0")]);
    let outcome = cell.run(&[file]).outcomes.remove(0);
    assert_eq!((outcome.checks, detail(&outcome.failures[0], "in")), (2, vec!["INCLUDE up (t:3)"]));
}

#[test]
fn a_file_of_defines_and_aliases_is_no_test_and_draws_no_warning() {
    let mut cell = cell();
    let file = cell.script_file(STEPS.1);
    assert_eq!((file.names(), cell.marks_in(&[file])), (vec![], vec![]));
}

#[test]
fn wrong_includes_are_refused() {
    let mut cell = cell();
    for (text, other, mark) in [
        ("INCLUDE a", "INCLUDE t", "1 cannot-include t"),
        ("INCLUDE a", "INCLUDE a", "1 cannot-include a"),
        ("INCLUDE a", "TEST lost\nCHECK Done", "1 cannot-include a"),
        ("INCLUDE a", "UNIT Doubler", "1 instruction-misplaced UNIT"),
        ("INCLUDE a", "REPEAT 2", "1 unmatched-repeat REPEAT 2"),
        ("INCLUDE a", "DEFINE spare\nSEET Start\nEND", "2 unknown-test-instruction SEET"),
        ("INCLUDE a\nDEFINE x\nEND", "DEFINE X\nEND", "2 said-twice-in-test x"),
        ("ALIAS Go Start\nINCLUDE a", "ALIAS Go Done", "1 said-twice-in-test Done"),
        ("INCLUDE", "", "1 instruction-malformed INCLUDE"),
    ] {
        let file = including(&mut cell, &format!("{text}\nCHECK Done"), &[("a", other)]);
        assert_eq!(cell.marks_in(&[file]), [mark], "{text}: {other}");
    }
    assert_eq!(cell.marks("INCLUDE steps.cptest"), ["1 cannot-include steps.cptest"]);
}
