//! TAG, SKIP and KNOWN FAILURE, `--tag` and `--exclude`, in each command and each report.

use serde_json::{Value, json};

use super::Folder;

const LAMP: &str = "PROGRAM main
  VAR Start AT %IX0.0 : BOOL; Lamp AT %QX0.0 : BOOL; Horn AT %QX0.1 : BOOL; zero : INT; END_VAR
  Lamp := Start;
  Horn := Start AND zero > 0;
END_PROGRAM";

const TESTS: &str = "TAG panel
TEST lamp on
TAG REQ-2, safety
SET Start
WAIT 1 C
CHECK Lamp
TEST horn
TAG req-10 Safety
KNOWN FAILURE it isn't wired, see https://tracker/12 // a comment
SET Start
WAIT 1 C
CHECK Horn
TEST lamp off
TAG REQ-2 REQ-3
SKIP \"takes too long\"
CHECK Lamp
";

fn lamp(script: &str) -> Folder {
    Folder::new().with("p.st", LAMP).with("t.cptest", script)
}

fn json_of(folder: &Folder, arguments: &str) -> Value {
    serde_json::from_str(&folder.run(&format!("{arguments} --format json")).stdout).unwrap()
}

/// Each row of the HTML report's table of requirements, as its tag and its verdict.
fn requirements(html: &str) -> Vec<String> {
    let between =
        |text: &str, start, end| text.split_once(start).unwrap().1.split_once(end).unwrap().0.to_string();
    let rows = html.split("<th scope=\"row\"").skip(1);
    rows.map(|row| format!("{} {}", between(row, ">", "<"), between(row, "<b>", "</b>"))).collect()
}

#[test]
fn a_skipped_test_and_a_known_failure_are_shown_and_leave_the_run_green() {
    let expected = "PASS  t::lamp on
KNOWN t::horn  (known failure: it isn't wired, see https://tracker/12)
      t.cptest:12:1: Horn is FALSE, expected TRUE
SKIP  t::lamp off  (takes too long)
Skipped 1 test.
1 known failure.
1 passed, 0 failed
";
    for command in ["test .", "test . --strict", "test . --jobs 1 --coverage --html r.html"] {
        let ran = lamp(TESTS).run(command);
        let mut lines = ran.exits(0).lines();
        assert!(expected.lines().all(|wanted| lines.any(|line| line == wanted)), "{}", ran.stdout);
    }
    lamp(TESTS).run("test . --repeat 3").says(&["KNOWN t::horn", "SKIP  t::lamp off  (takes"]).exits(0);
}

#[test]
fn a_known_failure_that_passes_fails_the_run() {
    for command in ["test .", "test . --repeat 3", "test . --accept"] {
        let folder =
            lamp("TEST a\nKNOWN FAILURE late\nCHECK NOT Lamp\nTEST b\nknown failure empty\nWAIT 1 C");
        let ran = folder.run(command);
        ran.says(&["t.cptest:2:1: the test passes, but", "remove the KNOWN FAILURE line", "add a CHECK"]);
        assert!(ran.exits(1).ends_with("0 passed, 2 failed\n"));
    }
}

#[test]
fn only_a_defect_of_the_program_is_a_known_failure() {
    let known = |script: &str| lamp(&format!("KNOWN FAILURE a defect\n{script}"));
    known("CHECK Lmap").run("test .").refuses(&["Lmap"]);
    known("CHECK Lamp\nCHECK 1 / zero = 1").run("test .").says(&["cannot run", "does not cover"]).exits(1);
    let divides = "VAR n : INT; END_VAR n := 1 / n; END_PROGRAM";
    known("WAIT 1 C").with("p.st", format!("PROGRAM main {divides}")).run("test .").says(&["KNOWN"]).exits(0);
    let plant = known("WAIT 1 C").with("plant/tank.st", format!("PROGRAM tank {divides}"));
    let plant = plant.with("project.ron", r#"(plant: (sources: ["plant"]))"#);
    plant.run("test .").says(&["the plant faulted", "does not cover"]).exits(1);
}

#[test]
fn labels_above_the_first_test_are_for_the_whole_file() {
    let skipped = lamp("SKIP all\nTEST a\nCHECK Lamp\nTEST b\nSKIP own\nKNOWN FAILURE too\nCHECK Lamp");
    let expected =
        "SKIP  t::a  (all)\nSKIP  t::b  (own)\nSkipped 2 tests. No test ran.\n0 passed, 0 failed\n";
    assert_eq!(skipped.run("test . --html r.html").exits(0), expected);
    assert!(!skipped.read("r.html").contains("PASSED") && skipped.read("r.html").contains("2 skipped"));
    let known = lamp("KNOWN FAILURE all\nTEST a\nCHECK Lamp\nTEST b\nCHECK NOT Lamp");
    known.run("test .").says(&["KNOWN t::a", "FAIL  t::b"]).exits(1);
}

#[test]
fn wrong_labels_and_wrong_lines_of_a_skipped_test_are_refused() {
    let (long_tag, long_reason) = (format!("TAG {}", "x".repeat(101)), format!("SKIP {}", "x".repeat(1001)));
    let many_tags = format!("TAG{}", " x".repeat(1001));
    for (script, message) in [
        ("TAG", "TAG needs one or more tags"),
        ("TAG := 1", "TAG needs one or more tags"),
        ("TAG \"two words\"", "each tag is one word"),
        (&long_tag, "limit of 100 characters"),
        (&many_tags, "more tags than the limit"),
        (&long_reason, "limit of 1000 characters"),
        ("SKIP // why", "SKIP needs a reason"),
        ("SKIP a\nSKIP b", "only one SKIP line"),
        ("SKIP later\nSET Strat", "unknown variable `Strat`"),
        ("KNOWN FAILURE", "KNOWN FAILURE needs a reason"),
        ("KNOWN bug 12", "two words: KNOWN FAILURE"),
        ("KNOWN FAILURE a\nKNOWN FAILURE b", "only one KNOWN FAILURE line"),
    ] {
        lamp(&format!("TEST a\n{script}\nCHECK NOT Lamp")).run("test .").refuses(&[message, "t.cptest:"]);
    }
}

#[test]
fn the_keywords_are_still_free_as_names() {
    let folder = lamp("WHEN Skip AND Known ASSIGN Tag 2\nWAIT 1 C\nSET Skip Known\nWAIT 2 C\nCHECK Tag = 2");
    let folder = folder.with("p.st", "PROGRAM P VAR Skip, Known : BOOL; Tag : INT; END_VAR END_PROGRAM");
    assert!(folder.run("test .").exits(0).ends_with("1 passed, 0 failed\n"));
}

#[test]
fn a_table_has_labels_but_a_title_is_none() {
    let table = |top: &str| {
        Folder::new().with("p.st", LAMP).with("tests/t.csv", format!("{top}\nStart,CHECK Horn\n1,1\n"))
    };
    table("TAG REQ-1,\nKNOWN FAILURE no horn,").run("test . --tag req-1").says(&["KNOWN t "]).exits(0);
    table("\"SKIP no horn, no test\"").run("test .").says(&["SKIP  t  (no horn, no test)"]).exits(0);
    for title in ["Skip hoist", "SKIP HOIST", "Known failure modes", "Tag list"] {
        table(title).run("test .").says(&["taken as the table's title", "FAIL  t"]).exits(1);
    }
}

#[test]
fn tags_and_exclusions_choose_tests() {
    let folder = lamp(TESTS).with("broken.cptest", "CHECK Lmap");
    let listed = |flags: &str| folder.run(&format!("test . --list {flags}")).exits(0).replace("t::", "");
    assert_eq!(listed("--tag SAFETY"), "lamp on\nhorn\n");
    assert_eq!(listed("--tag req-3 --tag REQ-10"), "horn\nlamp off\n");
    assert_eq!(listed("--tag req-3,REQ-10"), "horn\nlamp off\n");
    assert_eq!(listed("lamp --tag safety"), "lamp on\n");
    assert_eq!(listed("--tag panel --exclude HORN --exclude off"), "lamp on\n");
    assert_eq!(listed("--exclude broken --shard 2/2"), "horn\n");
    folder.run("test . --list --tag panel").says(&["Skipped: t::lamp off (takes", "safety (2 tests)"]);
    folder.run("test . --tag panel --exclude hron").says(&["leaves nothing out", "`horn`"]).exits(0);
}

#[test]
fn a_choice_of_no_test_is_refused() {
    let folder = lamp(TESTS);
    for command in ["test .", "test . --list", "mutate ."] {
        let run = |flags: &str| folder.run(&format!("{command} {flags}"));
        run("--tag safety --tag REQ").refuses(&["no test has the tag `REQ`", "REQ-2"]);
        run("--exclude t::").refuses(&["no test found that has a name without `t::`"]);
        run("horn --tag REQ-2").refuses(&["has `horn` in its name and has the tag `REQ-2`"]);
        run("--tag=").refuses(&["empty"]);
    }
}

#[test]
fn json_and_junit_count_a_known_failure_as_skipped() {
    let folder = lamp(TESTS);
    let json = json_of(&folder, "test . --junit r.xml");
    let counts = ["passed", "failed", "skipped", "known_failures"].map(|field| &json[field]);
    assert_eq!(counts, [1, 0, 2, 1]);
    let (horn, off) = (&json["tests"][1], &json["tests"][2]);
    assert_eq!((&horn["result"], &horn["failures"]), (&json!("skipped"), &json!([])));
    assert_eq!(horn["tags"], json!(["panel", "req-10", "Safety"]));
    assert_eq!(horn["known_failures"][0]["line"], 12);
    assert_eq!((&off["skip_reason"], &off["known_failure_reason"]), (&json!("takes too long"), &Value::Null));
    assert_eq!(json_of(&folder, "test . --list")["tests"][2]["skip_reason"], "takes too long");
    let junit = folder.read("r.xml");
    for part in ["failures=\"0\"", "type=\"known-failure\"", "Horn is FALSE", "name=\"tag\" value=\"REQ-3\""]
    {
        assert!(junit.contains(part), "{part} is not in {junit}");
    }
    assert_eq!(junit.matches("<skipped ").count(), 2);
}

#[test]
fn each_requirement_gets_the_verdict_of_its_worst_test() {
    let other = "TEST ok\nTAG REQ-1 REQ-100\nCHECK NOT Lamp\nTEST <b>\nTAG REQ-100 a<i>\nCHECK Lamp";
    let folder = lamp(TESTS).with("u.cptest", other);
    folder.run("test . --html r.html --pdf r.pdf").exits(1);
    let html = folder.read("r.html");
    let expected = [
        "a&#60;i&#62; ✗ FAILED",
        "panel ! KNOWN FAILURE",
        "REQ-1 ✓ PASSED",
        "REQ-2 ! INCOMPLETE",
        "REQ-3 ! NOT TESTED",
        "req-10 ! KNOWN FAILURE",
        "REQ-100 ✗ FAILED",
        "safety ! KNOWN FAILURE",
    ];
    assert_eq!(requirements(&html), expected);
    assert!(html.contains("5 tests: 1 failed, 2 passed, 1 known failure, 1 skipped"));
    assert!(html.find(">u.cptest<").unwrap() < html.find(">t.cptest<").unwrap(), "failures come first");

    // A requirement does not pass only because its failing test was left out.
    folder.run("test . --tag REQ-1 --html r.html").exits(0);
    assert_eq!(requirements(&folder.read("r.html")), ["REQ-1 ✓ PASSED", "REQ-100 ! INCOMPLETE"]);
}

#[test]
fn only_the_logs_of_passing_tests_are_accepted() {
    let folder = lamp(TESTS);
    folder.run("test . --accept").says(&["Accepted 1 log."]).exits(0);

    // This test fails only by its log. `--accept` must not take it for mended.
    let folder = lamp("WATCH Lamp\nSET Start\nWAIT 2 C");
    folder.run("test . --accept").exits(0);
    let accepted = folder.read("t.accepted");
    let folder = folder.changed("p.st", "Lamp := Start", "Lamp := NOT Start");
    let folder = folder.changed("t.cptest", "WAIT 2 C", "WAIT 2 C\nKNOWN FAILURE inverted");
    folder.run("test . --accept").says(&["the log departs", "Accepted 0 logs."]).exits(0);
    assert_eq!(folder.read("t.accepted"), accepted);
}

#[test]
fn mutate_leaves_out_both_kinds_and_sums_up_first() {
    let ran = lamp(TESTS).run("mutate . --all");
    ran.says(&["2 tests are left out", "`t::horn` is a known failure", "`t::lamp off` is skipped"]);
    let lines: Vec<&str> = ran.exits(0).lines().collect();
    assert!(lines[0].contains("Score: ") && lines.first() == lines.last(), "{}", ran.stdout);
    assert!(ran.stdout.contains("by t::lamp on") && !ran.stdout.contains("by t::horn"));
    lamp(TESTS).run("mutate . --exclude on").refuses(&["no test could kill a mutant"]);
    let ran =
        Folder::pump().with("t.cptest", "UNIT Half\nASSIGN n 4\nWAIT 1 C\nCHECK Half = 2").run("mutate .");
    let rows: Vec<&str> = ran.exits(0).lines().skip(2).take(2).collect();
    assert!(rows[0].ends_with("Score  POU") && rows[1].ends_with("0.0%  Station"), "{}", ran.stdout);
}

#[test]
fn grade_counts_a_known_failure_but_no_skipped_test() {
    let folder = Folder::new()
        .with("tests/t.cptest", TESTS)
        .with("class/ada.st", LAMP.replace("zero > 0", "TRUE"))
        .with("class/bo.st", LAMP)
        .with("class/cy.st", "PROGRAM");
    let ran = folder.run("grade tests class -o marks.csv --reports pages");
    ran.says(&[
        "`t::lamp off` is skipped",
        "counts like any other",
        "1 with all points, 1 that could not run",
    ]);
    assert!(!ran.exits(0).contains("lamp off"), "nobody has failed a skipped test");
    let marks = folder.read("marks.csv");
    assert!(marks.contains("\nada,2,2,1,1,0,\nbo,1,2,1,0,0,\ncy,0,2,0,0,0,"), "{marks}");
    assert!(folder.read("pages/bo.html").contains("3 tests: 1 failed, 1 passed, 1 skipped"));
    let folder = folder.changed("tests/t.cptest", "TAG panel", "SKIP not yet");
    folder.run("grade tests class -o marks.csv").refuses(&["no student could get a point"]);
}

#[test]
fn the_debugger_runs_both_kinds_up_to_their_failure() {
    let debug = |test| lamp(TESTS).pipe(["debug", ".", "--test", test], "print Start\n");
    debug("horn").says(&["KNOWN  t::horn", "Horn is FALSE, expected TRUE", "Start = TRUE"]).exits(0);
    debug("off").says(&["FAIL  t::lamp off", "`scanrig test` skips it: takes too long"]).exits(0);
}

#[test]
fn labels_apply_to_each_tuple_but_cannot_stand_in_named_steps() {
    let each = "TEST a\nEACH on IN (FALSE), (TRUE)\nTAG REQ-1\nASSIGN Start on\nWAIT 1 C\nCHECK Lamp = on";
    let folder = lamp(&format!("{each}\nTEST b\nEACH n IN (1), (2)\nSKIP later\nCHECK zero = n"));
    assert!(folder.run("test .").exits(0).ends_with("Skipped 2 tests.\n2 passed, 0 failed\n"));
    assert!(folder.run("test . --tag REQ-1").exits(0).ends_with("\n2 passed, 0 failed\n"));
    // The two tests have one place. A mutant that never lights the lamp is killed only by the second.
    folder.run("mutate . --all").says(&["by t::a (FALSE)", "by t::a (TRUE)"]).exits(0);
    for label in ["SKIP later", "KNOWN FAILURE late", "TAG a"] {
        let script = format!("DEFINE press\n{label}\nSET Start\nEND\nTEST a\nDO press\nCHECK Lamp");
        lamp(&script).run("test .").refuses(&["t.cptest:2:1"]);
    }
}
