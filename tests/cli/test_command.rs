//! Choosing tests, and the JUnit report.

use crate::Folder;

fn folder() -> Folder {
    let script = "TEST slow\nWAIT 10 H\nCHECK NOT PUMP\nTEST <quick> & \x1b[31m\nLOG ]]>\nCHECK PUMP\n";
    Folder::pump()
        .with("b.cptest", script)
        .with("a/first.CPTEST", "CHECK TRUE")
        .with("tests/c.csv", "CHECK PUMP\n0")
        .with("data.csv", "no,test")
        .with("build/x.cptest", "?")
        .with(".old/y.st", "?")
}

#[test]
fn tests_are_listed_filtered_and_sharded() {
    let folder = folder();
    assert_eq!(folder.run("test . --list").exits(0), "first\nb::slow\nb::<quick> & $1B[31m\nc\n");
    assert_eq!(folder.run("test . b::s --list").exits(0), "b::slow\n");
    assert_eq!(folder.run("test . --list --shard 2/2").exits(0), "b::slow\nc\n");
    assert_eq!(folder.run("test . --shard 5/5").exits(0), "0 passed, 0 failed\n");
    assert_eq!(folder.run("test pump.st --list").exits(0).lines().count(), 3);
    folder.run("test . --shard 0/2").refuses(&["2/4"]);
    folder.run("test . slwo").refuses(&["no test found", "did you mean `slow`"]);
    Folder::pump().run("test .").refuses(&["no test found"]);
}

#[test]
fn the_report_is_the_same_for_any_number_of_jobs() {
    let folder = folder();
    let alone = folder.run("test . --jobs 1");
    assert!(alone.exits(1).ends_with("\n3 passed, 1 failed\n"));
    assert_eq!(folder.run("test . --jobs 4").exits(1), alone.stdout);
}

#[test]
fn junit_keeps_text_as_text_and_is_not_taken_for_a_source() {
    let folder = folder();
    for _ in 0..2 {
        folder.run("test . --junit tests/report.xml").exits(1);
    }
    let xml = folder.read("tests/report.xml");
    let document = roxmltree::Document::parse(&xml).unwrap();
    assert_eq!(
        (document.root_element().attribute("tests"), document.root_element().attribute("failures")),
        (Some("4"), Some("1"))
    );
    let failure = document.descendants().find(|node| node.has_tag_name("failure")).unwrap();
    assert_eq!(failure.parent().unwrap().attribute("name"), Some("b::<quick> & $1B[31m"));
    assert!(failure.text().unwrap().contains("b.cptest:6:1: PUMP is FALSE, expected TRUE"));
}

#[test]
fn a_refused_run_writes_no_report() {
    let folder = folder().with("b.cptest", "SET nothing");
    folder.run("test . --junit report.xml").refuses(&["b.cptest:1:5"]);
    assert!(!folder.path("report.xml").exists());
    folder.run("test . first --junit missing/report.xml").refuses(&["cannot write missing/report.xml"]);
}

#[test]
fn tests_of_one_name_both_run_with_a_warning() {
    let ran = Folder::pump()
        .with("a/idle.cptest", "CHECK NOT PUMP")
        .with("b/idle.cptest", "CHECK PUMP")
        .run("test .");
    assert!(ran.exits(1).ends_with("1 passed, 1 failed\n"));
    assert!(ran.stderr.contains("two tests are called `idle`"), "{}", ran.stderr);
}
