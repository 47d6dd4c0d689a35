//! Files that are nearly part of a project, and the settings of a single source.

use super::Folder;

const SCRIPT: &str = "WAIT 1 C\nCHECK NOT PUMP";
const TABLE: &str = "START,CHECK PUMP\n1,0";

#[test]
fn a_file_that_is_nearly_a_test_is_named() {
    let lost = [
        ("test/a.csv", TABLE),
        ("Unit Tests/b.xlsx", ""),
        ("steps.csv", TABLE),
        ("c.cptest.txt", SCRIPT),
        ("d.cptset", SCRIPT),
        ("tests/e.cpt", SCRIPT),
        ("tests/f", SCRIPT),
        ("tests/g.txt", TABLE),
        ("tests/h.csv.txt", ""),
        ("tests/build/i.csv", TABLE),
        ("build/j.cptest", SCRIPT),
        ("tests/.k.cptest", SCRIPT),
        ("tests/l.xml", "<Test_case/>"),
        ("m.xml", "<Test_Case/>"),
        ("n.st.txt", ""),
        ("project.ron.txt", "()"),
    ];
    let quiet = [
        ("ok.cptest.bak", SCRIPT),
        ("build/ok.cptest", SCRIPT),
        ("tests/._ok.cptest", ""),
        ("tests/README.md", "# Tests\n\nCheck the pump."),
        ("tests/report.xml", "<testsuites/>"),
        ("test/presses.csv", "cycle,START\n1,1"),
        (".git/x.cptest", SCRIPT),
    ];
    let folder = Folder::pump().with("ok.cptest", SCRIPT);
    let folder = lost.iter().chain(&quiet).fold(folder, |folder, (name, text)| folder.with(name, text));
    for command in ["test .", "check ."] {
        let ran = folder.run(command);
        ran.exits(0);
        let mut named: Vec<&str> =
            ran.stderr.lines().filter_map(|line| line.strip_prefix("warning: ")).collect();
        named.iter_mut().for_each(|line| *line = line.split(" looks like").next().unwrap());
        named.sort_unstable();
        let mut expected = lost.map(|(name, _)| name);
        expected.sort_unstable();
        assert_eq!(named, expected);
    }
    folder.run("test pump.st").says(&["test/a.csv", "tests/e.cpt"]).exits(0);
    folder.run("test . --strict").exits(2);
}

#[cfg(unix)]
#[test]
fn a_link_to_nothing_is_named() {
    let folder = Folder::pump().with("tests/ok.cptest", SCRIPT);
    for link in ["tests/common", "library"] {
        std::os::unix::fs::symlink("../gone", folder.path(link)).unwrap();
    }
    folder.run("test .").says(&["tests/common is a link to ../gone", "library is a link"]).exits(0);
}

/// `n` is 2 in the standard dialect, and 3 in that of CODESYS.
const ROUNDS: &str = "PROGRAM main VAR n : INT; END_VAR n := REAL_TO_INT(2.5); END_PROGRAM";

#[test]
fn a_single_source_takes_the_settings_that_decide_what_it_means() {
    let run = |source: &str, settings: &str| {
        let folder = Folder::new().with("p.st", source).with("project.ron", settings);
        folder
            .with("lib/l.st", "FUNCTION Seven : INT Seven := 7; END_FUNCTION")
            .run("run p.st --cycles 1 --var n")
    };
    assert_eq!(run(ROUNDS, "()").exits(0), "n = 2\n");
    let ran = run(ROUNDS, "(dialect: codesys)");
    assert_eq!((ran.exits(0), ran.stderr.as_str()), ("n = 3\n", ""));
    assert_eq!(
        run(ROUNDS, r#"(controllers: [(name: "A", sources: ["p.st"], dialect: codesys)])"#).exits(0),
        "n = 3\n"
    );
    let calls = "PROGRAM main VAR n : INT; END_VAR n := Seven(); END_PROGRAM";
    assert_eq!(run(calls, r#"(libraries: ["lib"])"#).exits(0), "n = 7\n");
    let long = "PROGRAM main VAR n : INT; s : STRING := 'abcdef'; END_VAR s := CONCAT(s, s); n := LEN(s); END_PROGRAM";
    assert_eq!(run(long, "(rules: (string_length: 8))").exits(0), "n = 8\n");
    let loops = "PROGRAM main VAR n : INT; END_VAR WHILE n < 1000 DO n := n + 1; END_WHILE; END_PROGRAM";
    run(loops, "(watchdog: 100)").says(&["watchdog"]).exits(3);

    let settings =
        r#"(tasks: [(name: "T", interval: "1s", programs: ["Other"])], plant: (sources: ["lib"]))"#;
    run(ROUNDS, settings).says(&["note: a single source does not use", "`tasks`, `plant`"]).exits(0);
    run(ROUNDS, "(dialect: codsys)")
        .says(&["warning: the settings beside this source are not used"])
        .exits(0);
    run(ROUNDS, r#"(libraries: ["gone"])"#).says(&["warning: this library is left out"]).exits(0);
}
