//! The program and the helpers for the tests of DEFINE, INCLUDE, FOR, EACH and LET.

use scanrig_cptest::{Failure, Outcome, Suite, TestFile};
use scanrig_lang::Diagnostic;

use crate::Bench;

const CELL: &str = "
TYPE Mode : (Idle, Busy); END_TYPE
TYPE Axis : STRUCT Enable, Ready : BOOL; Position : INT; END_STRUCT END_TYPE
FUNCTION_BLOCK Doubler VAR_INPUT x : INT; END_VAR VAR_OUTPUT y : INT; END_VAR y := 2 * x; END_FUNCTION_BLOCK
FUNCTION_BLOCK Tripler VAR_INPUT x : INT; END_VAR VAR_OUTPUT y : INT; END_VAR y := 3 * x; END_FUNCTION_BLOCK
PROGRAM main
  VAR CONSTANT AXES : INT := 4; END_VAR
  VAR
    Drive : ARRAY[1..4] OF Axis; Grid : ARRAY[1..3, 1..3] OF INT;
    Start, Done, Counts, Let : BOOL; Count, Level, i : INT; Speed : REAL; Name : STRING; State : Mode;
    Delay : TON;
  END_VAR
  FOR i := 1 TO AXES DO Drive[i].Ready := Drive[i].Enable AND i <> 3; END_FOR;
  Delay(IN := Start, PT := T#2s);
  Done := Delay.Q;
  IF Counts THEN Count := Count + 1; END_IF;
END_PROGRAM";

pub fn cell() -> Bench {
    Bench::new(CELL)
}

/// The lines of the detail `label`.
pub fn detail<'a>(failure: &'a Failure, label: &str) -> Vec<&'a str> {
    let details = failure.details.iter().filter(|detail| detail.label == label);
    details.flat_map(|detail| &detail.lines).map(String::as_str).collect()
}

impl Bench {
    /// Runs a script with one test, which must pass with this many checks and no warning.
    #[track_caller]
    pub fn passes_with(&mut self, checks: u64, text: &str) -> Outcome {
        let outcome = self.script(text);
        let failures: Vec<&str> = outcome.failures.iter().map(|failure| failure.summary.as_str()).collect();
        assert_eq!((failures, outcome.checks, outcome.warnings.len()), (vec![], checks, 0), "{text}");
        outcome
    }

    pub fn diagnostics(&self, files: &[TestFile]) -> Vec<Diagnostic> {
        let mut problems = Vec::new();
        Suite::new(&self.program, &self.sources, files, &mut problems);
        problems
    }

    /// Each problem of `files` as its line, its code and the text that it points at.
    pub fn marks_in(&self, files: &[TestFile]) -> Vec<String> {
        let mark = |problem: &Diagnostic| {
            let line = self.sources.position(problem.span()).unwrap().line;
            format!("{line} {} {}", problem.code().name(), self.sources.slice(problem.span()))
        };
        self.diagnostics(files).iter().map(mark).collect()
    }

    pub fn marks(&mut self, text: &str) -> Vec<String> {
        let file = self.script_file(text);
        self.marks_in(&[file])
    }
}
