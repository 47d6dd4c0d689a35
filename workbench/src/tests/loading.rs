//! Which files make a project, and how its settings are read.

use std::path::PathBuf;
use std::sync::Arc;

use super::{LAMP, LAMP_TEST, checked, code_and_place, codes_of, memory, open, tested};
use crate::testing::TestOptions;
use crate::{LoadOptions, Project};

fn inputs(project: &Project) -> Vec<PathBuf> {
    let mut paths = project.inputs();
    paths.sort();
    paths
}

#[test]
fn a_folder_has_its_sources_and_tests_but_not_what_is_hidden_or_built() {
    let files = memory(&[
        ("demo/src/p.ST", LAMP),
        ("demo/t.cptest", LAMP_TEST),
        ("demo/tests/steps.csv", "Start,CHECK Lamp\n1,1"),
        ("demo/data.csv", "1,2"),
        ("demo/.old/p.st", LAMP),
        ("demo/build/p.st", LAMP),
        ("other/p.st", LAMP),
    ]);
    let project = open(&files, "demo", &LoadOptions::default()).unwrap();
    let expected = ["demo/project.ron", "demo/src/p.ST", "demo/t.cptest", "demo/tests/steps.csv"];
    assert_eq!(inputs(&project), expected.map(PathBuf::from));
    let findings = checked(Arc::new(files), "demo").unwrap();
    assert_eq!((findings.files, findings.tests, findings.diagnostics.len()), (1, Some(2), 0));
}

#[test]
fn a_single_source_has_the_tests_beside_it() {
    let files = memory(&[
        ("p.st", LAMP),
        ("broken.st", "PROGRAM"),
        ("a.cptest", LAMP_TEST),
        ("tests/deep/b.cptest", LAMP_TEST),
        ("more/c.cptest", LAMP_TEST),
    ]);
    assert_eq!(
        tested(&files, "p.st", &LoadOptions::default(), &TestOptions::default()).unwrap().names,
        ["a", "b"]
    );
}

#[test]
fn a_library_inside_the_project_keeps_its_tests_to_itself() {
    let files = memory(&[
        ("project.ron", r#"(libraries: ["lib"])"#),
        ("p.st", &LAMP.replace(":= Start", ":= Same(Start)")),
        ("lib/same.st", "FUNCTION Same : BOOL VAR_INPUT x : BOOL; END_VAR Same := x; END_FUNCTION"),
        ("lib/own.cptest", "CHECK FALSE"),
        ("t.cptest", LAMP_TEST),
    ]);
    let ran = tested(&files, ".", &LoadOptions::default(), &TestOptions::default()).unwrap();
    assert_eq!((ran.summary.passed, ran.summary.failed), (1, 0));
}

#[test]
fn text_is_decoded_and_near_misses_are_named() {
    let files = memory(&[("tests/t.cptest.txt", LAMP_TEST), ("project.ron.txt", "()")]);
    files.insert("p.st", LAMP.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>());
    let findings = checked(Arc::new(files), ".").unwrap();
    assert_eq!(codes_of(&findings.diagnostics), ["misnamed-settings", "misnamed-test"]);
}

#[test]
fn a_project_that_cannot_be_read_gives_a_typed_error() {
    let files = memory(&[("empty/notes.txt", ""), ("t.cptest", LAMP_TEST)]);
    for (path, code) in
        [("empty", "no-source-files"), ("missing", "unreadable-file"), ("t.cptest", "not-a-source")]
    {
        let error = open(&files, path, &LoadOptions::default()).err().unwrap();
        assert_eq!(error.code().unwrap().name(), code);
        assert!(error.to_string().contains(path), "{error}");
    }
    assert!(Project::open_together(Arc::new(files), &[], &LoadOptions::default()).is_err());
}

#[test]
fn each_name_in_the_settings_has_its_place() {
    let cases = [
        r#"(sources: ["p.st", /* "a" /* ) */ */ "wrong"])"#,
        r##"Project(sources: [r#"p.st"#], libraries: ["wrong"]) // "b""##,
        r#"(plant: Some(Plant(interval: "5ms", sources: ["wrong"])))"#,
        r#"(controllers: [(sources: ["p.st"], name: "a"), Controller(name: "b", sources: ["p.st", "wrong"])])"#,
        r#"(tasks: [Task(name: "a\"]", interval: "5ms", programs: ["main", "wrong"])])"#,
        r#"(panels: [Panel(name: "wrong\\", items: [Lamp(label: "x", var: "Lamp"), Switch(var: "wrong")])])"#,
        r#"(watch_lists: [WatchList(name: "a", vars: ["Lamp"]), (name: "b", vars: ["wrong"])])"#,
        r#"(allow: ["misnamed-test", "wrong"])"#,
        #[cfg(feature = "fieldbus")]
        r#"(devices: [(name: "a", url: "modbus://127.0.0.1"), (url: "wrong", name: "b")])"#,
        #[cfg(feature = "fieldbus")]
        r#"(devices: [(name: "a", url: "modbus://127.0.0.1", map: [(name: "wrong", table: coils, address: 0)])])"#,
    ];
    for settings in cases {
        let error = match checked(Arc::new(memory(&[("p.st", LAMP), ("project.ron", settings)])), ".") {
            Ok(findings) => crate::Error::refused(findings.diagnostics, &findings.sources),
            Err(error) => error,
        };
        let problems = error.problems().unwrap();
        let mut places =
            problems.diagnostics().iter().map(|problem| problems.sources().slice(problem.span()));
        assert!(places.any(|text| text.trim_matches('"') == "wrong"), "{settings}\n{error}");
    }
}

#[test]
fn a_misspelt_field_is_refused_at_its_place() {
    let files = memory(&[("p.st", LAMP), ("project.ron", "(dialekt: openplc)")]);
    let error = open(&files, ".", &LoadOptions::default()).err().unwrap();
    assert_eq!(code_and_place(&error), ("unknown-setting", "dialekt"));
}

#[test]
fn projects_in_parallel_keep_their_own_problems() {
    std::thread::scope(|scope| {
        for number in 0..8 {
            scope.spawn(move || {
                let name = format!("missing{number}");
                let files = memory(&[("p.st", &LAMP.replace(":= Start", &format!(":= {name}")))]);
                let findings = checked(Arc::new(files), ".").unwrap();
                let error = crate::Error::refused(findings.diagnostics, &findings.sources);
                assert_eq!(error.problems().unwrap().diagnostics().len(), 1);
                assert_eq!(code_and_place(&error), ("unknown-variable", name.as_str()));
            });
        }
    });
}
