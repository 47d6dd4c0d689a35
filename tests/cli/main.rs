//! End-to-end tests: they run the real binary in a scratch folder.
#![allow(clippy::disallowed_methods, reason = "tests use real files and processes")]
#![allow(clippy::unwrap_used, reason = "a failed unwrap is a failed test")]

mod acting;
mod background;
mod beginners;
mod byte_order_mark;
mod calendar;
mod cases;
mod charts;
mod choosing;
mod classroom;
mod control_characters;
mod controllers;
mod coverage;
mod debugger;
mod debugger_views;
mod devices;
mod dialects;
mod drawing;
mod endings;
mod enip;
mod explain;
mod extensions;
mod failures;
mod files;
mod generate;
mod instructions;
mod json;
mod libraries;
mod limits;
mod lints;
mod logix;
mod manual;
mod modbus_server;
mod monitor;
mod motion;
mod mutate;
mod namesakes;
mod near_misses;
mod networks;
mod openplc;
mod peers;
mod plant;
mod plant_library;
mod plant_machines;
mod plcopen;
mod portability;
mod process_blocks;
mod projects;
mod reports;
mod retain;
mod reusing;
mod run;
mod scenarios;
mod scripts;
mod seeded_bugs;
mod skew;
mod skipping;
mod solutions;
mod stand_ins;
mod strict;
mod tables;
mod tcunit;
mod test_command;
mod timing;
mod vendor_diagrams;
mod vendor_files;
mod vendor_language;
mod watching;
mod why_not;
mod workbooks;
mod xref;

use std::path::{Path, PathBuf};

use assert_cmd::Command;

/// A latch with a delayed follower, at 100 ms a cycle.
const PUMP: &str = "TYPE Mode : (Off, Slow, Fast); END_TYPE
FUNCTION Half : INT VAR_INPUT n : INT; END_VAR n := n / 2; Half := n; END_FUNCTION
FUNCTION_BLOCK Tally VAR_INPUT by1 : INT := 1; END_VAR VAR_IN_OUT total : INT; END_VAR total := total + by1; END_FUNCTION_BLOCK
PROGRAM Station
  VAR delay : TON; scans : DINT; divisor : INT := 1; share : INT; level : REAL; mode : Mode; note : STRING[20]; END_VAR
  VAR grid : ARRAY[1..2, 1..2] OF INT; LT : INT := 7; ALARM : BOOL; END_VAR
  ENGINE := (START OR ENGINE) AND NOT STOP;
  delay(IN := ENGINE, PT := T#1s);
  PUMP := delay.Q;
  scans := scans + 1;
  share := 100 / divisor;
END_PROGRAM
CONFIGURATION Plant
  VAR_GLOBAL START AT %IX0.0 : BOOL; STOP, ENGINE, PUMP : BOOL; END_VAR
  VAR_GLOBAL CONSTANT MOST : INT := 9; END_VAR
  TASK Control(INTERVAL := T#100ms, PRIORITY := 0);
  PROGRAM main WITH Control : Station;
END_CONFIGURATION
";

fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The command under test. `SCANRIG_BINARY` names another one, such as a build for another platform in an emulator.
fn binary() -> String {
    std::env::var("SCANRIG_BINARY").unwrap_or(env!("CARGO_BIN_EXE_scanrig").into())
}

struct Folder(tempfile::TempDir);

struct Ran {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Folder {
    fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    fn pump() -> Folder {
        Folder::new().with("pump.st", PUMP)
    }

    fn with(self, name: &str, content: impl AsRef<[u8]>) -> Folder {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
        self
    }

    /// A copy of an example project.
    fn example(name: &str) -> Folder {
        Folder::new().with_copy(&format!("projects/{name}"), "")
    }

    /// Copies a folder of the repository to `name`.
    fn with_copy(self, original: &str, name: &str) -> Folder {
        let root = repository(original);
        let files = walkdir::WalkDir::new(&root).into_iter().map(|entry| entry.unwrap().into_path());
        files.filter(|path| path.is_file()).fold(self, |folder, path| {
            let copy = Path::new(name).join(path.strip_prefix(&root).unwrap());
            folder.with(copy.to_str().unwrap(), std::fs::read(&path).unwrap())
        })
    }

    /// Changes the only place where `old` stands in a file.
    #[track_caller]
    fn changed(self, name: &str, old: &str, new: &str) -> Folder {
        let text = self.read(name);
        assert_eq!(text.matches(old).count(), 1, "{old}");
        self.with(name, text.replace(old, new))
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// `arguments` are split at spaces.
    fn run(&self, arguments: &str) -> Ran {
        self.run_with(arguments.split(' '))
    }

    fn run_with(&self, arguments: impl IntoIterator<Item = impl AsRef<std::ffi::OsStr>>) -> Ran {
        self.pipe(arguments, "")
    }

    fn pipe(&self, arguments: impl IntoIterator<Item = impl AsRef<std::ffi::OsStr>>, input: &str) -> Ran {
        let output = Command::new(binary())
            .current_dir(self.0.path())
            .env_remove("CLICOLOR_FORCE")
            .args(arguments)
            .write_stdin(input)
            .output()
            .unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap().replace('\\', "/");
        let mut stderr = text(output.stderr);
        // Wine adds this if a process ends while one of its threads still talks to Wine's server.
        stderr.truncate(stderr.find("wine client error:").unwrap_or(stderr.len()));
        Ran { status: output.status.code().unwrap(), stdout: text(output.stdout), stderr }
    }
}

impl Ran {
    /// The standard output, which must have come with this exit status.
    #[track_caller]
    fn exits(&self, status: i32) -> &str {
        assert_eq!(self.status, status, "{}{}", self.stdout, self.stderr);
        &self.stdout
    }

    #[track_caller]
    fn refuses(&self, phrases: &[&str]) {
        assert_eq!(self.exits(2), "");
        phrases.iter().for_each(|phrase| {
            assert!(self.stderr.contains(phrase), "`{phrase}` is not in:\n{}", self.stderr)
        });
    }

    #[track_caller]
    fn says(&self, phrases: &[&str]) -> &Ran {
        let all = format!("{}{}", self.stdout, self.stderr);
        phrases.iter().for_each(|phrase| assert!(all.contains(phrase), "`{phrase}` is not in:\n{all}"));
        self
    }

    /// The lines that start with PASS or FAIL.
    fn verdicts(&self) -> Vec<&str> {
        self.stdout.lines().filter(|line| line.starts_with("PASS") || line.starts_with("FAIL")).collect()
    }

    /// The names of tests must say what happens to them: those that start with `fails` fail, and all others pass.
    #[track_caller]
    fn does_as_named(&self, count: usize) {
        assert_eq!(self.verdicts().len(), count, "{}{}", self.stdout, self.stderr);
        for verdict in self.verdicts() {
            assert_eq!(
                verdict.starts_with("FAIL"),
                verdict.contains("::fails") || verdict.contains("  fails"),
                "{verdict} in\n{}",
                self.stdout
            );
        }
    }
}
