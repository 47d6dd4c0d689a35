//! The field `allow` of `project.ron`.

use std::sync::Arc;

use super::{LAMP, checked, code_and_place, codes_of, memory, open, tested};
use crate::file_system::Memory;
use crate::testing::TestOptions;
use crate::{LoadOptions, Strictness};

/// One warning each about a source, a file, a test's lines and a running test; and a test that checks nothing.
const WARNINGS: [&str; 5] =
    ["lossy-conversion", "misnamed-test", "repeat-never-runs", "rule-checked-nothing", "test-checks-nothing"];

fn project_that_allows(codes: &[&str]) -> Memory {
    memory(&[
        ("p.st", "PROGRAM main VAR Lamp : BOOL; big : DINT; small : INT; END_VAR small := big; END_PROGRAM"),
        ("a.cptest", "REPEAT 0\nCHECK Lamp\nEND\nWAIT 1 C\nCHECK NOT Lamp\nNEVER Lamp"),
        ("b.cptest", "WAIT 1 C"),
        ("c.cptest.txt", "WAIT 1 C"),
        ("project.ron", &format!("(allow: {codes:?})")),
    ])
}

fn strict() -> LoadOptions {
    LoadOptions { strictness: Strictness::Strict, ..LoadOptions::default() }
}

#[test]
fn each_code_silences_its_own_warning_only() {
    for (position, silenced) in WARNINGS.into_iter().enumerate() {
        let ran =
            tested(&project_that_allows(&[silenced]), ".", &LoadOptions::default(), &TestOptions::default());
        let mut codes = ran.unwrap().codes;
        codes.sort_unstable();
        assert_eq!(codes, [&WARNINGS[..position], &WARNINGS[position + 1..]].concat());
    }
}

#[test]
fn a_strict_run_passes_only_if_all_its_warnings_are_silenced() {
    let mut options = TestOptions::default();
    options.reports.junit = Some("junit.xml".into());
    options.reports.html = Some("report.html".into());
    for path in [".", "p.st"] {
        let files = project_that_allows(&WARNINGS);
        let ran = tested(&files, path, &strict(), &options).unwrap();
        assert_eq!((ran.summary.passed, ran.summary.failed, ran.codes.len()), (2, 0, 0));
        let text = |name| String::from_utf8(files.contents(name).unwrap().to_vec()).unwrap();
        assert!(!text("junit.xml").contains("system-err"));
        assert!(text("report.html").contains("Silenced warnings"));
    }
    assert!(tested(&project_that_allows(&WARNINGS[1..]), ".", &strict(), &options).is_err());
    assert_eq!(
        tested(&project_that_allows(&WARNINGS[..4]), ".", &strict(), &options).unwrap().summary.failed,
        1
    );
}

#[test]
fn an_error_is_not_silenced() {
    let files = project_that_allows(&["unknown-variable"]);
    files.insert("p.st", LAMP.replace(":= Start", ":= Strat"));
    let findings = checked(Arc::new(files), ".").unwrap();
    assert_eq!(codes_of(&findings.diagnostics), ["unknown-variable"]);
    assert!(findings.diagnostics[0].is_error());
    assert!(findings.diagnostics[0].notes().iter().any(|note| note.contains("cannot silence an error")));
}

#[test]
fn an_unknown_code_is_refused_with_the_nearest() {
    let error =
        open(&project_that_allows(&["lossy-conversoin"]), ".", &LoadOptions::default()).err().unwrap();
    assert_eq!(code_and_place(&error), ("unknown-code", "\"lossy-conversoin\""));
    assert!(error.to_string().contains("did you mean `lossy-conversion`?"), "{error}");
}
