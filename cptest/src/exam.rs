//! Runs tests on a program that may be wrong in any way, as a student's is.
//!
//! A test that does not fit the program is set aside, and the others still run. Each run has a limit on the wall clock.

use std::time::Duration;

use scanrig_lang::{Diagnostic, Options, Program, Sources, compile};
use scanrig_vm::{Controller, SourceError};

use crate::outcome::Outcome;
use crate::setups::Hiding;
use crate::suite::Suite;
use crate::test_file::TestFile;
use crate::{mistakes, run};

/// The tests that fit one program, with that program's machine code.
pub struct Exam {
    suite: Suite,
    controllers: Vec<Controller>,
}

/// The tests of some files after they were checked against one program.
pub struct Candidate {
    /// The tests that have no errors.
    pub suite: Suite,
    /// For each test of the files: its position in `suite`, or its errors.
    pub tests: Vec<Result<usize, Vec<Diagnostic>>>,
}

impl Candidate {
    /// Checks each test of `files` by itself.
    pub fn new(program: &Program, sources: &Sources, files: &[TestFile]) -> Candidate {
        let (suite, tests) = Suite::with_errors(program, sources, files, Hiding::Allowed, &mut Vec::new());
        Candidate { suite, tests }
    }
}

impl Exam {
    /// The errors in `files` that no program could cure. They are found by checking the tests against an empty
    /// program, so the lines of a test with a UNIT are not looked at.
    pub fn mistakes(sources: &Sources, files: &[TestFile]) -> Vec<Diagnostic> {
        let mut sources = sources.clone();
        let empty = sources.add("", "PROGRAM __EMPTY END_PROGRAM");
        let mut problems = Vec::new();
        if let Some(program) = compile(&mut sources, &[empty], &Options::default()).program {
            Suite::new(&program, &sources, files, &mut problems);
        }
        problems.retain(|problem| mistakes::OWN_ERRORS.contains(&problem.code()));
        problems
    }

    /// Compiles the program of `suite`. Each test may then take `time_limit` on the wall clock.
    ///
    /// A KNOWN FAILURE line is about the teacher's program, so it has no effect here. The caller leaves out the tests
    /// that have a SKIP line.
    pub fn new(mut suite: Suite, watchdog: u64, time_limit: Duration) -> Result<Exam, SourceError> {
        for test in &mut suite.tests {
            test.time_limit = Some(time_limit);
            test.labels.keep_only_tags();
        }
        let controllers =
            if suite.tests.is_empty() { Vec::new() } else { Controller::each(&suite.setups, watchdog)? };
        Ok(Exam { suite, controllers })
    }

    /// Runs the test at `position` in the suite. Failures are explained only if the test [is recorded](Suite::record).
    /// The time limit is checked between scans, so one scan that is very slow can pass it by far.
    pub fn run(&self, position: usize, sources: &Sources) -> Outcome {
        let test = &self.suite.tests[position];
        let fresh = &self.controllers[test.setup];
        if test.is_recorded {
            run::test(test, fresh, sources)
        } else {
            run::unexplained(test, fresh, sources)
        }
    }
}
