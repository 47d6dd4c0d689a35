//! What differs on Windows, tested through the binary. It uses only the standard library, so that `.ci/platforms` can
//! compile it by itself and run it under Wine.
#![cfg(windows)]
#![allow(clippy::disallowed_methods, reason = "tests use real files and processes")]
#![allow(clippy::unwrap_used, reason = "a failed unwrap is a failed test")]

mod console;

use std::fs::{self, File};
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

/// It counts its scans in a retained variable.
const COUNTER: &str = "PROGRAM Main VAR RETAIN scans : DINT; END_VAR scans := scans + 1; END_PROGRAM";

/// A scratch folder on a path with a drive letter, a space and a letter outside ASCII.
struct Folder(PathBuf);

impl Folder {
    fn new(test: &str) -> Folder {
        let path = std::env::temp_dir().join(format!("Prüfung {test} {}", std::process::id()));
        fs::create_dir_all(&path).unwrap();
        Folder(path)
    }

    fn with(self, name: &str, text: &str) -> Folder {
        fs::create_dir_all(self.0.join(name).parent().unwrap()).unwrap();
        fs::write(self.0.join(name), text).unwrap();
        self
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.join(name)).unwrap_or_default()
    }

    /// `arguments` reach the binary as they are, just as from `cmd.exe`.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_scanrig"));
        command.current_dir(&self.0).raw_arg(arguments).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// All that the command prints. It must end with this `status`.
    #[track_caller]
    fn run(&self, arguments: &str, status: i32) -> String {
        ended(self.command(arguments).spawn().unwrap(), status)
    }

    /// Opens a file as a virus scanner or Excel does: others may read it, but not replace it.
    fn hold(&self, name: &str) -> File {
        const SHARE_READ: u32 = 1;
        File::options().read(true).share_mode(SHARE_READ).open(self.0.join(name)).unwrap()
    }

    fn has_file_starting_with(&self, start: &str) -> bool {
        fs::read_dir(&self.0)
            .unwrap()
            .any(|entry| entry.unwrap().file_name().to_string_lossy().starts_with(start))
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        _ = fs::remove_dir_all(&self.0);
    }
}

#[track_caller]
fn ended(child: Child, status: i32) -> String {
    let output = child.wait_with_output().unwrap();
    let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert_eq!(output.status.code(), Some(status), "{printed}");
    printed
}

/// Only a hang takes this long.
#[track_caller]
fn eventually(mut holds: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(120);
    while !holds() {
        assert!(Instant::now() < deadline, "it never came true");
        std::thread::sleep(Duration::from_millis(5));
    }
}

#[test]
fn a_path_may_have_a_drive_and_either_separator() {
    let folder = Folder::new("drive");
    let demo = folder.0.join("demo").display().to_string();
    assert_eq!(&demo[1..3], r":\");
    folder.run(&format!("new \"{demo}\""), 0);
    for path in [demo.clone(), demo.replace('\\', "/"), format!(r"\\?\{demo}"), r".\demo".into()] {
        assert!(folder.run(&format!("test \"{path}\""), 0).contains("PASS  light::"), "{path}");
    }
    // This is what PowerShell passes after it has completed the name of a folder that has a space.
    assert!(folder.run(&format!("test \"{demo}\\\""), 0).contains("3 passed"));
}

#[test]
fn settings_may_name_a_library_on_a_drive() {
    let folder = Folder::new("library")
        .with(
            r"shared\twice.st",
            "FUNCTION Twice : INT VAR_INPUT n : INT; END_VAR Twice := 2 * n; END_FUNCTION",
        )
        .with(r"p\src\main.st", "PROGRAM Main VAR n : INT; END_VAR n := Twice(21); END_PROGRAM");
    let settings = format!(r#"(sources: ["src\\main.st"], libraries: [r"{}\shared"])"#, folder.0.display());
    let folder = folder.with(r"p\project.ron", &settings);
    assert_eq!(folder.run("run p --cycles 1 --var n", 0), "n = 42\n");
}

#[test]
fn a_breakpoint_may_name_its_file_with_a_drive() {
    let folder = Folder::new("breakpoint").with(r"src\main.st", COUNTER);
    let file = folder.0.join(r"src\main.st").display().to_string();
    for place in [file.as_str(), r".\src\main.st", "src/MAIN.ST"] {
        fs::write(folder.0.join("typed.txt"), format!("break {place}:1\n")).unwrap();
        let typed = File::open(folder.0.join("typed.txt")).unwrap();
        let printed = ended(folder.command("debug .").stdin(typed).spawn().unwrap(), 0);
        assert!(printed.contains("Breakpoint 1"), "{printed}");
    }
}

#[test]
fn wildcards_are_expanded_in_any_letter_case() {
    let folder = Folder::new("wildcards").with(r"src\a.st", COUNTER).with(r"src\b.ST", COUNTER);
    assert_eq!(folder.run(r"check src\*.st", 0).matches("no problems").count(), 2);
    assert_eq!(folder.run(r"run src\A.* --cycles 3 --var scans", 0), "scans = 3\n");
}

#[test]
fn a_retain_file_is_saved_once_a_scanner_lets_it_go() {
    let folder = Folder::new("scanner").with("main.st", COUNTER);
    let run = "run main.st --cycles 5 --var scans --retain kept";
    folder.run(run, 0);
    let held = folder.hold("kept");
    let child = folder.command(run).spawn().unwrap();
    // The new content waits in a file beside the held one.
    eventually(|| folder.has_file_starting_with(".kept.saving"));
    std::thread::sleep(Duration::from_millis(100));
    drop(held);
    assert_eq!(ended(child, 0), "scans = 10\n");
    assert_eq!(folder.run(run, 0), "scans = 15\n");
}

#[test]
fn a_file_that_stays_open_keeps_its_content_and_the_error_says_why() {
    let folder = Folder::new("excel").with("main.st", COUNTER).with("trace.csv", "old");
    let _held = folder.hold("trace.csv");
    let printed = folder.run("run main.st --cycles 1 --var scans --trace trace.csv", 2);
    assert!(printed.contains("cannot write trace.csv: another program has the file open"), "{printed}");
    assert!(folder.read("trace.csv") == "old" && !folder.has_file_starting_with(".scanrig"));
}

#[test]
fn a_run_saves_its_files_when_the_console_closes() {
    saves_its_files("closing", console::close);
}

#[test]
fn a_run_saves_its_files_after_ctrl_c() {
    saves_its_files("interrupt", console::interrupt);
}

/// The retain file and the trace must both hold the last scan of a run that `end` has ended.
fn saves_its_files(test: &str, end: fn(&mut Child)) {
    let folder = Folder::new(test).with("main.st", COUNTER);
    let mut child =
        folder.command("run main.st --realtime --var scans --trace trace.csv --retain kept").spawn().unwrap();
    eventually(|| folder.read("kept").contains("scans"));
    end(&mut child);
    let scans: u32 =
        folder.read("trace.csv").lines().last().unwrap().rsplit(',').next().unwrap().parse().unwrap();
    let next = folder.run("run main.st --cycles 1 --var scans --retain kept", 0);
    assert_eq!(next, format!("scans = {}\n", scans + 1));
}
