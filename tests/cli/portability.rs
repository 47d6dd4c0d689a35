//! What scanrig does on every system, because the shells and consoles of Windows need it.

use crate::{Folder, PUMP, binary};

#[test]
fn a_wildcard_that_the_shell_has_left_is_expanded() {
    let folder = Folder::new().with("src/a[1].st", PUMP).with("src/b.st", PUMP).with("src/.c.st", "?");
    assert_eq!(folder.run("check src/*.st").exits(0).matches("no problems").count(), 2);
    assert_eq!(folder.run("run src/a[?].st --cycles 2 --var scans").exits(0), "scans = 2\n");
    folder.run("run src/*.st --cycles 2").refuses(&["matches 2 paths"]);
    folder.run("check src/*.il").refuses(&["cannot read src/*.il"]);
}

#[test]
fn a_breakpoint_takes_backslashes_and_an_absolute_path() {
    let folder = Folder::new().with("src/pump.st", PUMP);
    for file in [r".\src\pump.st", r"C:\Work\src\PUMP.st", "/plant/src/pump.st"] {
        folder.pipe(["debug", "."], &format!("break {file}:7")).says(&["Breakpoint 1"]);
    }
    assert!(!folder.pipe(["debug", "."], r"break C:\Work\other\pump.st:7").stdout.contains("Breakpoint 1"));
}

#[test]
fn a_ladder_can_be_drawn_in_ascii() {
    let drawn = |symbols: &str| {
        let folder = Folder::example("conveyor");
        let mut command = assert_cmd::Command::new(binary());
        command.current_dir(folder.path("")).env("SCANRIG_SYMBOLS", symbols).args(["debug", "."]);
        let output = command.write_stdin("set Start\nwait 2 c\nlist Conveyor").output().unwrap();
        (String::from_utf8(output.stdout).unwrap(), output.status.code())
    };
    let ((unicode, _), (ascii, _)) = (drawn("unicode"), drawn("ASCII"));
    assert!(unicode.contains("━━") && ascii.is_ascii() && ascii.contains("=="), "{unicode}{ascii}");
    assert_eq!(unicode.chars().count(), ascii.len());
    assert_eq!(drawn("latin"), (String::new(), Some(2)));
}
