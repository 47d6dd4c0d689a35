//! Tests of whole operations on projects that live in memory.

mod file_systems;
mod loading;
mod marking;
mod pictures;
mod running;
mod silencing;
mod windows_paths;

use std::path::Path;
use std::sync::Arc;

use scanrig_lang::Diagnostic;

use crate::check::{CheckOptions, Findings, check};
use crate::file_system::{FileSystem, Memory};
use crate::testing::{TestOptions, TestSummary, run_tests};
use crate::{Error, LoadOptions, Notice, Project};

const LAMP: &str = "PROGRAM main VAR Start, Lamp : BOOL; END_VAR Lamp := Start; END_PROGRAM";
const LAMP_TEST: &str = "SET Start\nWAIT 1 C\nCHECK ISTRUE Lamp";

fn memory(files: &[(&str, &str)]) -> Memory {
    files.iter().copied().collect()
}

fn open(files: &Memory, path: &str, load: &LoadOptions) -> Result<Project, Error> {
    Project::open(Arc::new(files.clone()), Path::new(path), load)
}

fn checked(files: Arc<dyn FileSystem>, path: &str) -> Result<Findings, Error> {
    check(&files, &[Path::new(path)], &CheckOptions::default()).next().unwrap()
}

fn codes_of(diagnostics: &[Diagnostic]) -> Vec<&'static str> {
    diagnostics.iter().map(|problem| problem.code().name()).collect()
}

/// What a run of tests returned and announced.
struct Tested {
    summary: TestSummary,
    names: Vec<String>,
    codes: Vec<&'static str>,
}

fn tested(files: &Memory, path: &str, load: &LoadOptions, options: &TestOptions) -> Result<Tested, Error> {
    let mut names = Vec::new();
    let mut codes = Vec::new();
    let summary = run_tests(&mut open(files, path, load)?, options, &mut |notice| match notice {
        Notice::TestEnded { outcome, .. } => names.push(outcome.name.clone()),
        Notice::Checked { warnings: diagnostics, .. } | Notice::Problems { diagnostics, .. } => {
            codes.extend(codes_of(diagnostics));
        }
    })?;
    Ok(Tested { summary, names, codes })
}

/// The code of an error's first diagnostic, and the text at its place.
fn code_and_place(error: &Error) -> (&'static str, &str) {
    let problems = error.problems().unwrap();
    let first = &problems.diagnostics()[0];
    (first.code().name(), problems.sources().slice(first.span()))
}
