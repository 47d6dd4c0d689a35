//! `new`, `check`, `project.ron`, and the example projects.

use crate::{Folder, repository};

#[test]
fn a_new_project_passes_its_tests() {
    let folder = Folder::new();
    folder.run("new demo").exits(0);
    assert!(folder.run("test demo").exits(0).ends_with("3 passed, 0 failed\n"));
    assert_eq!(folder.run("check demo").exits(0), "demo: no problems in 1 file, 1 POU, 3 tests\n");
    folder.run("new demo").refuses(&["already exists"]);
}

#[test]
fn every_example_passes_without_a_warning() {
    for project in std::fs::read_dir(repository("projects")).unwrap().map(|entry| entry.unwrap().path()) {
        let (tested, checked) = ["test", "check"]
            .map(|command| Folder::new().run_with([command.as_ref(), project.as_os_str()]))
            .into();
        assert!(
            tested.exits(0).ends_with(" passed, 0 failed\n") && tested.stderr.is_empty(),
            "{}",
            tested.stderr
        );
        assert!(checked.exits(0).contains("no problems"), "{}", checked.stderr);
    }
}

#[test]
fn files_are_checked_together_if_they_need_each_other() {
    let program = "PROGRAM P VAR n : INT; END_VAR n := F(); END_PROGRAM";
    let folder = Folder::new()
        .with("a.st", program)
        .with("b.st", "FUNCTION F : INT END_FUNCTION")
        .with("c.st", "FUNCTION F : INT END_FUNCTION");
    assert_eq!(folder.run("check a.st b.st").exits(0).lines().count(), 1);
    assert_eq!(folder.run("check b.st c.st").exits(0).lines().count(), 2);
    folder.run("check .").refuses(&["c.st:1:10", "declared twice"]);
}

#[test]
fn settings_choose_sources_dialect_tasks_and_watchdog() {
    let source = "PROGRAM A VAR n, i : DINT; t : TIME := T#2s; END_VAR n := n + TIME_TO_DINT(t); FOR i := 1 TO 1000 DO END_FOR; END_PROGRAM PROGRAM B END_PROGRAM";
    let with = |settings: &str| {
        Folder::new().with("src/a.st", source).with("broken.st", "?").with("project.ron", settings)
    };
    let value = |settings: &str, flags: &str| {
        with(settings).run(&format!("run . --for 100ms --var n{flags}")).exits(0).to_string()
    };
    assert_eq!(value("(sources: [\"src\"], dialect: openplc)", ""), "n = 20\n");
    assert_eq!(value("(sources: [\"src\"], dialect: openplc)", " --dialect standard"), "n = 20000\n");
    assert_eq!(
        value(
            "(sources: [\"src/a.st\"], rules: (time_unit: seconds), tasks: [(name: \"T\", interval: \"50ms\", programs: [\"A\"])])",
            ""
        ),
        "n = 4\n"
    );
    with("(sources: [\"src\"], watchdog: 500)").run("run . --cycles 1").exits(3);
}

#[test]
fn a_mistake_in_the_settings_has_its_line() {
    let refusal = |settings: &str, phrases: &[&str]| {
        Folder::pump().with("project.ron", settings).run("check .").refuses(phrases)
    };
    refusal("(\n  dialekt: openplc,\n)", &["project.ron:2:3", "did you mean `dialect`"]);
    refusal("(\n\n  rules: (rounding: to_evn),\n)", &["project.ron:3:", "did you mean `to_even`"]);
    refusal("(tasks: [(name: \"Control\"), (name: \"control\")])", &["listed twice"]);
    refusal("(\n  sources: [\"gone.st\"])", &["project.ron:2:13", "gone.st"]);
    refusal("(tasks: [\n(name: \"Contrl\", priority: 1)])", &["project.ron:2:8", "did you mean `Control`"]);
    refusal("(tasks: [(name: \"Control\",\n interval: \"soon\")])", &["project.ron:2:", "not an interval"]);
}

#[test]
fn allow_silences_a_warning_by_its_code() {
    let source = "PROGRAM P VAR a : DINT; b : INT; END_VAR b := a; END_PROGRAM";
    let folder = Folder::new().with("p.st", source).with("t.cptest", "WAIT 1 C");
    let ran = folder.run("test .");
    ran.says(&["code: lossy-conversion", "code: test-checks-nothing"]).exits(0);
    assert_eq!(ran.stderr.matches("`scanrig explain CODE`").count(), 1);
    let json: serde_json::Value = serde_json::from_str(folder.run("test . --format json").exits(0)).unwrap();
    assert_eq!(json["tests"][0]["warnings"][0]["code"], "test-checks-nothing");

    let folder = folder.with("project.ron", r#"(allow: ["lossy-conversion", "test-checks-nothing"])"#);
    for command in ["check . --strict", "test p.st --strict", "run . --cycles 1 --strict", "debug ."] {
        let ran = folder.run(command);
        ran.exits(0);
        assert_eq!(ran.stderr, "", "{command}");
    }
}
