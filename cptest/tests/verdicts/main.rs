//! Checks that no verdict is green by mistake. Each test compiles a small program, and runs a script or table on it.
#![allow(clippy::unwrap_used, reason = "a failed unwrap is a failed test")]

mod aliases;
mod asserts;
mod defines;
mod faults;
mod habits;
mod includes;
mod loops;
mod mocks;
mod remembering;
mod reuse;
mod scans;
mod suites;
mod tables;
mod timed;
mod training;
mod wholes;

use scanrig_cptest::{Outcome, Suite, TcUnitOptions, TestFile};
use scanrig_lang::{Diagnostic, Options, Program, Sources, compile, limits};
use scanrig_vm::DEFAULT_WATCHDOG;

struct Bench {
    sources: Sources,
    program: Program,
}

/// The outcomes of some tests, and the messages that came from checking them.
struct Ran {
    outcomes: Vec<Outcome>,
    problems: Vec<String>,
}

impl Bench {
    fn new(source: &str) -> Bench {
        Bench::with(source, |_, _| {})
    }

    fn with(source: &str, adjust: impl FnOnce(&mut Options, &mut Sources)) -> Bench {
        let mut sources = Sources::default();
        let file = sources.add("p.st", source);
        let mut options = Options::default();
        options.defers_errors = true;
        adjust(&mut options, &mut sources);
        let compilation = compile(&mut sources, &[file], &options);
        let program = compilation.program.unwrap_or_else(|| panic!("{:?}", compilation.diagnostics));
        Bench { sources, program }
    }

    fn suite(&self, files: &[TestFile], problems: &mut Vec<Diagnostic>) -> Suite {
        let mut suite = Suite::new(&self.program, &self.sources, files, problems);
        limits::with_deep_stack(|| {
            suite.add_tcunit(&self.program, &self.sources, &TcUnitOptions::default(), "", problems)
        });
        suite.keep_logs();
        suite
    }

    fn run(&self, files: &[TestFile]) -> Ran {
        let mut problems = Vec::new();
        let suite = self.suite(files, &mut problems);
        let mut outcomes = Vec::new();
        suite.run(&self.sources, DEFAULT_WATCHDOG, 1, |outcome| outcomes.push(outcome)).unwrap();
        Ran { outcomes, problems: problems.iter().map(|problem| problem.message().into()).collect() }
    }

    fn script_file(&mut self, text: &str) -> TestFile {
        let file = self.sources.add("t.cptest", text);
        TestFile::script(&self.sources, file, "t")
    }

    /// The outcome of a script with one test, which must have no problems.
    #[track_caller]
    fn script(&mut self, text: &str) -> Outcome {
        let file = self.script_file(text);
        let mut ran = self.run(&[file]);
        assert_eq!(ran.problems, [""; 0]);
        ran.outcomes.remove(0)
    }

    /// The summaries of the failures of a script with one test.
    #[track_caller]
    fn failures(&mut self, text: &str) -> Vec<String> {
        self.script(text).failures.into_iter().map(|failure| failure.summary).collect()
    }

    fn table(&mut self, text: &str) -> Ran {
        let file = self.sources.add("t.csv", text);
        self.run(&[TestFile::table(file, "t")])
    }
}
