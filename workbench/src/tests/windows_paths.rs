//! Paths in `project.ron` that were written on Windows.

use super::*;

fn check_with(settings: &str, source: &str) -> Result<Findings, Error> {
    checked(Arc::new(memory(&[("p/project.ron", settings), (source, LAMP)])), "p")
}

#[test]
fn a_backslash_separates_folders_on_every_system() {
    for settings in [
        r#"(sources: ["..\\code\\lamp.st"])"#,
        r#"(sources: [r"..\code"])"#,
        r#"(controllers: [(name: "a", sources: ["..\\code"])])"#,
    ] {
        assert!(check_with(settings, "code/lamp.st").is_ok(), "{settings}");
    }
}

#[cfg(unix)]
#[test]
fn a_file_may_still_have_a_backslash_in_its_name() {
    assert!(check_with(r#"(sources: ["a\\b.st"])"#, r"p/a\b.st").is_ok());
}

#[test]
fn a_single_backslash_gets_a_hint() {
    for settings in [r#"(sources: ["src\lamp.st"])"#, r#"(sources: ["src\tank.st"])"#] {
        let error = check_with(settings, "p/src/lamp.st").err().unwrap();
        let first = &error.problems().unwrap().diagnostics()[0];
        assert_eq!(first.code().name(), "malformed-setting");
        assert!(first.hint().unwrap().contains("write `/`"), "{settings}");
    }
}

#[cfg(unix)]
#[test]
fn a_drive_is_refused_where_there_are_none() {
    let error = check_with(r#"(libraries: ["C:\\Libraries"])"#, "p/lamp.st").err().unwrap();
    assert_eq!(code_and_place(&error).0, "unreadable-file");
    assert!(error.to_string().contains("drive `C:`"), "{error}");
}
