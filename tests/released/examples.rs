//! The release's example projects keep their verdicts.

use std::collections::BTreeMap;

use crate::{Scratch, tests_folder};

/// A line for each test: its project, its result and its name.
const VERDICTS: &str = include_str!("verdicts.tsv");

fn verdicts(scratch: &Scratch, path: &str, status: i32) -> Vec<String> {
    let report = scratch.json(&format!("test {path}"), status);
    let line =
        |test: &serde_json::Value| ["result", "name"].map(|field| test[field].as_str().unwrap()).join("\t");
    report["tests"].as_array().unwrap().iter().map(line).collect()
}

#[test]
fn each_test_keeps_its_name_and_its_verdict() {
    let mut released: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for (project, verdict) in VERDICTS.lines().map(|line| line.split_once('\t').unwrap()) {
        released.entry(project).or_default().push(verdict);
    }
    assert_eq!(released.len(), std::fs::read_dir(tests_folder("released/projects")).unwrap().count());
    for (project, expected) in released {
        let scratch = Scratch::example(project);
        assert_eq!(verdicts(&scratch, ".", 0), expected, "{project}");
        scratch.run("check .", 0);
    }
}

#[test]
fn an_unsolved_exercise_still_fails() {
    assert_eq!(
        verdicts(&Scratch::example("exercise-1-motor"), "start.st", 1),
        [
            "failed\t4-latched-fault",
            "failed\tmotor::1 it stays on",
            "failed\tmotor::2 stop wins",
            "failed\tmotor::3 an overload trips it",
        ]
    );
}
