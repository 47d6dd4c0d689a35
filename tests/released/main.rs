//! What release 0.1.0 promised its users: its Rust items, its commands, its output and its stored files.
//!
//! A failure here means that a change breaks somebody's code, script or project. Fix the change, not the test.
//! The files in `projects` are frozen copies of that release's examples, and do not follow the current ones.
#![allow(clippy::disallowed_methods, reason = "tests use real files and processes")]
#![allow(clippy::unwrap_used, reason = "a failed unwrap is a failed test")]

mod api;
mod commands;
mod examples;
mod formats;
mod output;

use std::path::{Path, PathBuf};

use assert_cmd::Command;

fn tests_folder(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests").join(path)
}

/// A scratch folder in which the binary runs.
struct Scratch(tempfile::TempDir);

impl Scratch {
    /// A copy of a folder under `tests`.
    fn of(folder: &str) -> Scratch {
        let (scratch, root) = (Scratch(tempfile::tempdir().unwrap()), tests_folder(folder));
        for entry in walkdir::WalkDir::new(&root).min_depth(1) {
            let original = entry.unwrap().into_path();
            let copy = scratch.0.path().join(original.strip_prefix(&root).unwrap());
            if original.is_dir() {
                std::fs::create_dir(copy).unwrap();
            } else {
                std::fs::copy(original, copy).unwrap();
            }
        }
        scratch
    }

    /// A copy of one of the release's examples.
    fn example(name: &str) -> Scratch {
        Scratch::of(&format!("released/projects/{name}"))
    }

    fn write(&self, name: &str, text: &str) {
        std::fs::write(self.0.path().join(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&std::fs::read(self.0.path().join(name)).unwrap()).into()
    }

    /// Runs a command line, which must end with `status`.
    #[track_caller]
    fn run(&self, line: &str, status: i32) -> Printed {
        let mut command = Command::new(env!("CARGO_BIN_EXE_scanrig"));
        command.current_dir(self.0.path()).env_remove("CLICOLOR_FORCE").args(shlex::split(line).unwrap());
        let output = command.write_stdin("").output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(status), "scanrig {line}\n{stdout}{stderr}");
        Printed { stdout, stderr }
    }

    /// Runs a command line with `--format json`.
    #[track_caller]
    fn json(&self, line: &str, status: i32) -> serde_json::Value {
        serde_json::from_str(&self.run(&format!("{line} --format json"), status).stdout).unwrap()
    }
}

struct Printed {
    stdout: String,
    stderr: String,
}
