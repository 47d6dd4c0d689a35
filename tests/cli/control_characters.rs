//! Control characters in users' text are shown, and never reach a terminal as themselves.

use crate::Folder;

/// The C1 form of the escape that turns text red, and a line separator.
const HIDDEN: &str = "\u{9B}31m\u{2028}";
const SHOWN: &str = "$9B31m$2028";

fn project() -> Folder {
    let source = format!("PROGRAM P VAR s : STRING; END_VAR\ns := 'a{HIDDEN}'; // {HIDDEN}\nEND_PROGRAM");
    Folder::new().with("p.st", source).with("t.cptest", format!("WATCH s\nWAIT 1 C\nCHECK s = 'b{HIDDEN}'"))
}

#[track_caller]
fn assert_shown(text: &str, form: &str) {
    assert!(text.contains(form) && !text.contains(['\u{9B}', '\u{2028}']), "{text:?}");
}

#[test]
fn a_quoted_line_keeps_its_marker_in_place() {
    let source = format!("PROGRAM P (* {HIDDEN} *) oops := 1; END_PROGRAM");
    let ran = Folder::new().with("p.st", source).run("check .");
    assert_shown(&ran.stderr, SHOWN);
    let column = |word: &str| ran.stderr.lines().find_map(|line| line.find(word));
    assert_eq!(column("oops :=").unwrap(), column("^^^^").unwrap());
}

#[test]
fn failures_values_and_arguments() {
    let folder = project();
    assert_shown(folder.run("test . --html out.html").exits(1), "$9B");
    assert_shown(&folder.read("out.html"), "U+009B");
    assert_shown(folder.run("run . --cycles 1").exits(0), "$9B");
    assert_shown(folder.pipe(["debug", "."], "step\nlist\ncycle\nprint s\nwhy s").exits(0), SHOWN);
    assert_shown(&folder.run(&format!("run . --for {HIDDEN}")).stderr, SHOWN);
}

#[test]
fn json_keeps_its_value() {
    let mut command = assert_cmd::Command::new(crate::binary());
    let folder = project();
    let output =
        command.current_dir(folder.path("")).args(["test", ".", "--format", "json"]).output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    assert_shown(&text, "\\u009b31m\\u2028");
    assert!(serde_json::from_str::<serde_json::Value>(&text).unwrap().to_string().contains(HIDDEN));
}

#[test]
#[cfg_attr(windows, ignore = "a Windows pseudo-terminal rewrites the output")]
fn a_log_is_exact_except_on_a_terminal() {
    let folder = project();
    assert!(folder.run("test . --log -").exits(1).contains(HIDDEN));
    crate::monitor::Terminal::start(&folder, "test . --log -").shows(&format!(",s,a{SHOWN}"));
}

#[test]
#[cfg_attr(windows, ignore = "a Windows pseudo-terminal rewrites the output")]
fn the_monitor() {
    crate::monitor::Terminal::start(&project(), "monitor . --var s").shows("'a$9B");
}
