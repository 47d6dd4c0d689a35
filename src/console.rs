//! Standard output and standard error, and the exit status. Colours appear only on a terminal.

use std::io::{self, IsTerminal, Write};
use std::sync::Arc;

use scanrig_lang::{Code, Diagnostic, Sources};
use scanrig_workbench::file_system::{Disk, FileSystem, StandardOutput};
use scanrig_workbench::message::write_failed;
use scanrig_workbench::{Error, Notice};
use serde_json::{Map, Value};

use crate::visible::{Screen, printable_json};
use crate::{json, symbols};

/// The most problems that are printed at once. More would bury the first ones.
const MOST_DIAGNOSTICS: usize = 200;

/// Of the warnings from a check that has no errors, so many are shown with their source lines.
const SHOWN_IN_FULL: usize = 10;

/// The exit statuses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Success = 0,
    TestsFailed = 1,
    /// Bad usage or a bad file.
    Refused = 2,
    /// The program faulted, or a data source failed.
    Faulted = 3,
    Interrupted = 130,
}

/// Why a command does not end with success.
#[derive(Debug)]
pub enum Stop {
    /// An error that has not been printed yet.
    Error(Error),
    /// Whatever there is to say has been printed.
    Reported(Status),
}

impl Stop {
    fn status(&self) -> Status {
        match self {
            Stop::Reported(status) => *status,
            // The reader of the output has had enough, which is no failure.
            Stop::Error(Error::PipeClosed) => Status::Success,
            Stop::Error(Error::Faulted(_)) => Status::Faulted,
            Stop::Error(Error::Interrupted) => Status::Interrupted,
            Stop::Error(_) => Status::Refused,
        }
    }

    pub fn is_closed_pipe(&self) -> bool {
        matches!(self, Stop::Error(Error::PipeClosed))
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Stop {
        Stop::Error(error)
    }
}

impl From<Diagnostic> for Stop {
    fn from(diagnostic: Diagnostic) -> Stop {
        Stop::Error(diagnostic.into())
    }
}

/// The result of a command, or of one of its steps.
pub type Outcome<T = ()> = Result<T, Stop>;

/// The disk, on which the output path `-` is this process's standard output.
pub fn disk() -> Arc<Disk> {
    Arc::new(Disk::with_standard_output(|| {
        let stdout = io::stdout().lock();
        let is_terminal = stdout.is_terminal();
        let writer: Box<dyn Write> =
            if is_terminal { Box::new(Screen::new(stdout)) } else { Box::new(stdout) };
        StandardOutput { writer, is_terminal }
    }))
}

/// Prints a line on standard error. If that fails, there is nowhere left to report it.
pub fn say_aside(line: &str) {
    _ = writeln!(anstream::stderr(), "{}", symbols::ERRORS.render(line));
}

/// Prints a command's results and problems, and holds the file system that the command uses. `main` makes one, gives it
/// to the command, and then calls `finish`. It is not `scanrig_tui::Console`, which is the debugger.
pub struct Console {
    pub files: Arc<dyn FileSystem>,
    /// With `--format json`: the object that takes the place of all lines on standard output.
    json: Option<Map<String, Value>>,
    /// Whether the hint about `scanrig explain` has been printed. It is printed only once.
    has_mentioned_explain: bool,
}

impl Console {
    pub fn new(files: Arc<dyn FileSystem>) -> Console {
        Console { files, json: None, has_mentioned_explain: false }
    }

    /// If `format` is JSON, collects an object from now on, which starts as `empty`.
    pub fn choose_format(&mut self, format: json::Format, empty: &Value) {
        self.json = empty.as_object().filter(|_| format == json::Format::Json).cloned();
    }

    /// Adds an item to a list of the JSON object, if there is an object.
    pub fn push_json(&mut self, list: &str, item: impl FnOnce() -> Value) {
        if let Some(Value::Array(items)) = self.json.as_mut().and_then(|object| object.get_mut(list)) {
            items.push(item());
        }
    }

    /// Sets a field of the JSON object, if there is an object.
    pub fn set_json(&mut self, name: &str, value: impl Into<Value>) {
        if let Some(object) = &mut self.json {
            object.insert(name.into(), value.into());
        }
    }

    /// Prints a line of the command's result.
    pub fn say(&self, line: &str) -> Outcome {
        if self.json.is_some() {
            return Ok(());
        }
        let line = symbols::OUTPUT.render(line);
        Ok(writeln!(anstream::stdout(), "{line}").map_err(|cause| write_failed("the output", &cause))?)
    }

    /// Prints problems with their source lines on standard error. If there are too many, errors push out the others.
    pub fn report(&mut self, diagnostics: &[Diagnostic], sources: &Sources) {
        let errors = diagnostics.iter().filter(|problem| problem.is_error()).count();
        let is_crowded = errors > 0 && diagnostics.len() > MOST_DIAGNOSTICS;
        let shown: Vec<&Diagnostic> = diagnostics
            .iter()
            .filter(|problem| problem.is_error() || !is_crowded)
            .take(MOST_DIAGNOSTICS)
            .collect();
        for problem in &shown {
            say_aside(&(problem.render(sources) + "\n"));
        }
        if shown.len() < diagnostics.len() {
            say_aside(&format!("{} more problems are not shown", diagnostics.len() - shown.len()));
        }
        if errors > 1 {
            say_aside(&format!("{errors} errors"));
        }
        self.note_printed(diagnostics, sources);
    }

    /// Prints the first few `warnings` with their source lines, and each other one on a single line.
    fn report_briefly(&mut self, warnings: &[Diagnostic], sources: &Sources) {
        let (first, rest) = warnings.split_at(SHOWN_IN_FULL.min(warnings.len()));
        for problem in first {
            say_aside(&(problem.render(sources) + "\n"));
        }
        for problem in rest {
            say_aside(&format!(
                "{}: {}",
                json::severity(problem),
                scanrig_cptest::report::brief_problem(problem, sources)
            ));
        }
        self.note_printed(warnings, sources);
    }

    /// Adds printed problems to the JSON object. After the first error or warning, it says where to read more.
    fn note_printed(&mut self, diagnostics: &[Diagnostic], sources: &Sources) {
        for problem in diagnostics {
            self.push_json("diagnostics", || json::diagnostic(problem, sources));
        }
        let has_page = |problem: &Diagnostic| {
            (problem.is_error() || problem.is_warning()) && problem.code() != Code::UNCLASSIFIED
        };
        if diagnostics.iter().any(has_page) && !std::mem::replace(&mut self.has_mentioned_explain, true) {
            say_aside("`scanrig explain CODE` explains a code, with an example and its fix.");
        }
    }

    /// Prints the problems in a notice of the workbench.
    pub fn hear(&mut self, notice: Notice<'_>) {
        match notice {
            Notice::Checked { warnings, sources } => self.report_briefly(warnings, sources),
            Notice::Problems { diagnostics, sources } => self.report(diagnostics, sources),
            _ => {}
        }
    }

    /// Prints the error of `outcome` now, for a command that goes on after it. The result keeps the exit status.
    pub fn settle(&mut self, outcome: Outcome) -> Outcome {
        if let Err(stop @ Stop::Error(error)) = &outcome
            && let Some(problems) = error.problems()
        {
            self.report(problems.diagnostics(), problems.sources());
            return Err(Stop::Reported(stop.status()));
        }
        outcome
    }

    /// Ends a command: it prints the error, if there is one, and the JSON object, if one is wanted.
    pub fn finish(mut self, outcome: Outcome) -> Status {
        let status_of = |outcome: &Outcome| outcome.as_ref().err().map_or(Status::Success, Stop::status);
        let outcome = self.settle(outcome);
        let Some(mut object) = self.json.take() else { return status_of(&outcome) };
        object.insert("status".into(), (status_of(&outcome) as u8).into());
        let text = printable_json(&format!("{:#}", Value::Object(object)));
        let written =
            writeln!(io::stdout(), "{text}").map_err(|cause| write_failed("the output", &cause).into());
        status_of(&outcome.and(self.settle(written)))
    }
}
