//! Runs of tests and of programs write their files through the file system.

use scanrig_cptest::Duration;
use scanrig_lang::Value;

use super::{LAMP, LAMP_TEST, memory, open, tested};
use crate::file_system::Memory;
use crate::run::{Interrupts, Run, RunOptions, RunSummary};
use crate::testing::{Shard, TestOptions};
use crate::{Error, LoadOptions};

fn text(files: &Memory, path: &str) -> String {
    String::from_utf8(files.contents(path).unwrap().to_vec()).unwrap()
}

fn run(files: &Memory, options: &RunOptions) -> Result<RunSummary, Error> {
    let mut project = open(files, ".", &LoadOptions::default())?;
    Run::prepare(&mut project, options, &mut |_| {})?.execute(&Interrupts::default(), &mut |_| {})
}

#[test]
fn tests_are_selected_counted_and_reported() {
    let files = memory(&[
        ("p.st", LAMP),
        ("a.cptest", LAMP_TEST),
        ("b.cptest", "CHECK Lamp"),
        ("c.cptest", LAMP_TEST),
    ]);
    let load = LoadOptions::default();
    let mut options = TestOptions::default();
    options.reports.junit = Some("junit.xml".into());
    let all = tested(&files, ".", &load, &options).unwrap();
    assert_eq!((all.summary.passed, all.summary.failed), (2, 1));
    assert!(text(&files, "junit.xml").contains("scanrig debug . --test b"));

    options.shard = Shard::new(1, 2);
    assert_eq!(tested(&files, ".", &load, &options).unwrap().names, ["a", "c"]);
    options.reports.junit = Some("p.st".into());
    assert_eq!(
        tested(&files, ".", &load, &options).err().unwrap().code(),
        Some(crate::codes::OUTPUT_CONFLICT)
    );
    assert_eq!(text(&files, "p.st"), LAMP);
}

#[test]
fn an_accepted_log_is_stored_and_then_compared() {
    let files = memory(&[("p.st", LAMP), ("t.cptest", "WATCH Lamp\nSET Start\nWAIT 2 C")]);
    let load = LoadOptions::default();
    let accepting = TestOptions { accepts_logs: true, ..TestOptions::default() };
    assert_eq!(tested(&files, ".", &load, &accepting).unwrap().summary.accepted, 1);
    assert_eq!(tested(&files, ".", &load, &TestOptions::default()).unwrap().summary.passed, 1);
    files.insert("p.st", LAMP.replace(":= Start", ":= NOT Start"));
    assert_eq!(tested(&files, ".", &load, &TestOptions::default()).unwrap().summary.failed, 1);
}

#[test]
fn a_fault_ends_a_run_and_its_trace_is_kept() {
    let program = "PROGRAM main VAR n : INT := 3; x : INT; END_VAR n := n - 1; x := 6 / n; END_PROGRAM";
    let files = memory(&[("p.st", program)]);
    let options = RunOptions {
        length: Some(Duration::Cycles(9)),
        variables: vec!["x".into()],
        trace: Some("trace.csv".into()),
        ..RunOptions::default()
    };
    assert!(matches!(run(&files, &options).unwrap().early_end, Some(Error::Faulted(_))));
    assert_eq!(text(&files, "trace.csv"), "cycle,time_ms,x\n1,0,3\n2,10,6\n");
}

#[test]
fn retained_values_last_from_run_to_run() {
    let files = memory(&[("p.st", "PROGRAM main VAR RETAIN n : INT; END_VAR n := n + 1; END_PROGRAM")]);
    let mut options = RunOptions { length: Some(Duration::Cycles(5)), ..RunOptions::default() };
    options.peers.retain = Some("kept".into());
    for expected in [5, 10] {
        assert_eq!(run(&files, &options).unwrap().values[0].1, Some(Value::Integer(expected)));
    }
}
