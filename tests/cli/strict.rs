//! `--strict`, and where warnings appear.

use super::Folder;

/// It has an unreachable step, which `run` does not look for, and a narrowing, which every command warns of.
const DOUBTFUL: &str = "PROGRAM main
  VAR a, on : BOOL; small : INT; large : DINT; END_VAR
  INITIAL_STEP Idle : END_STEP
  STEP Lost : END_STEP
END_PROGRAM
FUNCTION Narrow : INT VAR_INPUT n : DINT; END_VAR Narrow := n; END_FUNCTION";

#[test]
fn a_warning_about_a_source_refuses_it() {
    let folder = Folder::new().with("p.st", DOUBTFUL).with("t.cptest", "CHECK NOT a");
    for command in ["check .", "run . --cycles 1", "test ."] {
        folder.run(command).exits(0);
        folder.run(&format!("{command} --strict")).refuses(&[
            "error: the step `Lost`",
            "p.st:6:",
            "`--strict`",
        ]);
    }
    for command in ["check .", "run . --cycles 1", "test ."] {
        Folder::example("engine").run(&format!("{command} --strict")).exits(0);
    }
}

#[test]
fn test_shows_each_warning_of_check_once() {
    let many: String = (0..12)
        .map(|n| format!("\nFUNCTION F{n} : INT VAR_INPUT n : DINT; END_VAR F{n} := n; END_FUNCTION"))
        .collect();
    let script = "WAIT 1 C\nAT 1 H SET a\nTEST one\nCHECK NOT a\nTEST two\nCHECK NOT a";
    let folder = Folder::new().with("p.st", format!("{DOUBTFUL}{many}")).with("t.cptest", script);
    let count =
        |command| folder.run(command).stderr.lines().filter(|line| line.starts_with("warning")).count();
    assert_eq!(count("check ."), 14);
    assert_eq!(count("test ."), 15);
}

#[test]
fn a_warning_while_a_test_runs_fails_that_test() {
    let script = "TEST fails idle rule\nWAIT 1 C\nNEVER PUMP\nCHECK NOT PUMP
        TEST fails no check\nWAIT 1 C
        TEST sound\nNEVER PUMP\nWAIT 1 C";
    let folder = Folder::pump().with("t.cptest", script);
    folder.run("test .").exits(0);
    let ran = folder.run("test . --strict");
    ran.says(&["no scan ran after this", "checks nothing"]).exits(1);
    ran.does_as_named(3);
    folder.run("test . --strict --accept").says(&["Accepted 2 logs."]).exits(1);
}

#[test]
fn reports_have_the_warnings() {
    let folder = Folder::pump()
        .with("t.cptest", "TEST idle\nWAIT 1 C\nNEVER PUMP\nTEST empty loop\nREPEAT 0\nCHECK PUMP\nEND")
        .with("lost.cptest.txt", "CHECK PUMP");
    let ran = folder.run("test . --junit out.xml --html out.html --format json");
    let json: serde_json::Value = serde_json::from_str(ran.exits(0)).unwrap();
    assert_eq!(json["tests"][1]["warnings"][0]["line"], 5);
    let xml = folder.read("out.xml");
    let xml = roxmltree::Document::parse(&xml).unwrap();
    let errors = xml.descendants().filter(|node| node.has_tag_name("system-err"));
    let errors: Vec<_> = errors
        .map(|node| (node.parent().unwrap().attribute("name").unwrap(), node.text().unwrap()))
        .collect();
    let expected =
        [("t::idle", "3:1: no scan ran"), ("t::empty loop", "never run"), ("t.cptest", "lost.cptest.txt")];
    assert_eq!(errors.len(), expected.len());
    for ((owner, text), (expected_owner, phrase)) in errors.into_iter().zip(expected) {
        assert!(owner == expected_owner && text.contains(phrase), "{owner}: {text}");
        assert!(folder.read("out.html").contains(phrase), "{phrase}");
    }
}

#[test]
fn a_run_past_the_end_of_time_is_refused() {
    Folder::pump().run("run . --cycles 99999999999999999").refuses(&["292 years"]);
}
