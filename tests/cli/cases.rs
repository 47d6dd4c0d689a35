//! Programs with reference values. A case is a folder: `program.st` with `expected.csv` and perhaps
//! `inputs.csv`; or with `error`, which holds the line and the name that its refusal must give.

use std::path::Path;

use crate::{Folder, repository};

fn rows(text: &str) -> Vec<Vec<String>> {
    let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes());
    reader.records().map(|record| record.unwrap().iter().map(String::from).collect()).collect()
}

/// Reals may differ in their last digits, and a string may have a guard against spreadsheets.
fn is_same(expected: &str, actual: &str) -> bool {
    let are_close = |a: f64, b: f64| (a - b).abs() <= 1e-5 * a.abs().max(1e-4);
    let are_reals = expected.parse::<i128>().is_err() || actual.parse::<i128>().is_err();
    expected == actual
        || actual.strip_prefix('\'') == Some(expected)
        || (are_reals && matches!((expected.parse(), actual.parse()), (Ok(a), Ok(b)) if are_close(a, b)))
}

fn check(case: &Path) {
    let (folder, source) = (Folder::new(), case.join("program.st").display().to_string());
    if let Ok(error) = std::fs::read_to_string(case.join("error")) {
        let (line, name) = error.trim().split_once(' ').unwrap();
        return folder.run_with(["check", &source]).refuses(&[&format!("program.st:{line}:"), name]);
    }
    let expected = rows(&std::fs::read_to_string(case.join("expected.csv")).unwrap());
    let mut arguments =
        vec!["run".into(), source, "--trace=-".into(), format!("--cycles={}", expected.last().unwrap()[0])];
    arguments.extend(expected[0][1..].iter().map(|name| format!("--var={name}")));
    arguments.extend(
        Some(case.join("inputs.csv"))
            .filter(|path| path.exists())
            .map(|path| format!("--input={}", path.display())),
    );
    let actual = rows(folder.run_with(arguments).exits(0));
    for row in &expected[1..] {
        let found = &actual[row[0].parse::<usize>().unwrap()];
        for (column, value) in row.iter().enumerate().skip(1) {
            assert!(
                is_same(value, &found[column + 1]),
                "{}: in cycle {}, {} is {}, not {value}",
                case.display(),
                row[0],
                expected[0][column],
                found[column + 1]
            );
        }
    }
}

fn check_all(suite: &str, least: usize) {
    let cases: Vec<_> = std::fs::read_dir(repository(suite))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_dir())
        .collect();
    assert!(cases.len() >= least);
    cases.iter().for_each(|case| check(case));
}

#[test]
fn a_trace_with_inputs_and_a_refusal_come_through_the_command() {
    // The controller's own tests run all these cases, on each variant of its code.
    for case in ["array-multi-dimensional", "bistable-and-triggers", "reject-duplicate-pou"] {
        check(&repository("tests/language").join(case));
    }
}

#[test]
fn workloads_give_their_checksums() {
    check_all("benches/workloads", 7);
}
