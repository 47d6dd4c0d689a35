//! The reasons why the debugger refuses a command, and the diagnostic for each.

use std::fmt;

use scanrig_lang::{Code, Diagnostic, Span};
use scanrig_report::columns::cut;
use scanrig_vm::{Fault, SourceError};

use super::codes;

/// Why the debugger has refused a command.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant describes its fields")]
pub enum Error {
    /// A name, an expression or an instruction does not compile.
    Compile(Diagnostic),
    /// The controller or the device could not do what was asked.
    Controller(SourceError),
    /// A place was not found, or has no code.
    Place(PlaceError),
    /// The project has no PROGRAM, so nothing can run.
    NoProgram,
    /// No program has a statement, so a step would never arrive.
    NoStatements,
    /// The controller has this fault, so it cannot go forward.
    Faulted(Box<Fault>),
    /// The command needs a call in progress, but the controller stands between scans.
    NoCall,
    /// The selected frame is the outermost one.
    NoCaller,
    /// The selected frame is the innermost one.
    NoCallee,
    /// A breakpoint's condition is empty.
    EmptyCondition,
    /// No breakpoint has this number.
    UnknownBreakpoint(u32),
    /// No display has this number.
    UnknownDisplay(u32),
    /// The variable `name` has no single values, or more than `limit`.
    CannotWatch { name: String, limit: usize },
    /// A line starts with this word, which is not a keyword of CPTest.
    UnknownInstruction(String),
    /// The text of one instruction has several lines.
    SeveralInstructions,
    /// `TEST` was not written in capitals.
    LowerCaseTest,
    /// An instruction compiles, but cannot run for this reason.
    CannotRun(String),
    /// The project's tests do not compile.
    TestsHaveErrors,
    /// The workspace has no test to run at the given position.
    NoSuchTest,
    /// No test has run in this session, so none can run again.
    NoTestToRerun,
    /// The workspace has no test to train on at the given position.
    NoTestToTrainOn,
    /// The test with this name cannot be trained on.
    NotAScenario(String, NotAScenario),
    /// The command needs a running scenario.
    NoScenario,
    /// The scenario has no trigger at the given position.
    NoSuchTrigger,
    /// The session shows a real device, and the command needs the simulator.
    NeedsSimulator,
}

/// Why a test cannot run as a scenario.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NotAScenario {
    /// The test is ST code of a TcUnit suite.
    TcUnit,
    /// The test runs one POU alone.
    UnitTest,
    /// The test is a table that starts from initial values more than once.
    Restarts,
}

/// Why a place cannot be used. The strings are names, unless a variant says otherwise.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant describes its fields")]
pub enum PlaceError {
    /// The place is relative to the running call, but no call is running.
    NoCall,
    /// This text after `:` is not a number.
    BadLineNumber(String),
    /// This text after `#` is not a number.
    BadElementNumber(String),
    /// The name before `:` is neither a file nor a POU. `hint` suggests a similar name.
    UnknownFile { name: String, hint: Option<String> },
    /// The paths of several files, the `candidates`, end with `name`.
    AmbiguousFile { name: String, candidates: Vec<String> },
    /// No POU, instance or step has this name. `hint` suggests a similar name.
    UnknownName { name: String, hint: Option<String> },
    /// Several charts have a step of this name. `pou` is the first of them.
    AmbiguousStep { name: String, pou: String },
    /// The instance after `in` does not run the POU of the place.
    WrongInstance { instance: String, pou: String },
    /// The file is shorter than this.
    NoSuchLine { file: String, line: usize },
    /// No diagram of the POU has an element with this id.
    NoSuchElement { pou: String, id: u64 },
    /// The file has no statement in this line, nor after it in the same POU.
    NoStatementInFile { file: String, line: usize },
    /// The POU has no statement in this line or after it.
    NoStatementInPou { pou: String, line: usize },
    /// The POU's ladder has no rung with this number, or nothing in that rung runs.
    NoSuchRung { pou: String, number: usize },
    /// The POU or action of this name has no statement.
    NoStatement(String),
    /// The POU of this name has no body to show.
    NoBody(String),
    /// The element, which `description` describes, runs no code of its own. A contact is an example.
    PassiveElement { id: u64, description: String },
    /// The name is that of a plain variable, whose type is `ty`.
    NotAnInstance { name: String, ty: String },
}

/// An error about something that was typed, which has no place in a file.
fn refusal(code: Code, message: impl Into<String>) -> Diagnostic {
    code.error(Span::NOWHERE, message)
}

impl Error {
    /// The error as a message, with a stable code and often with a hint.
    pub fn to_diagnostic(&self) -> Diagnostic {
        match self {
            Error::Compile(problem) => problem.clone(),
            Error::Controller(cause) => refusal(codes::CONTROLLER_REFUSED, cause.to_string()),
            Error::CannotRun(reason) => refusal(codes::CONTROLLER_REFUSED, reason),
            Error::Place(problem) => problem.to_diagnostic(),
            Error::NoProgram => refusal(codes::NO_PROGRAM_TO_DEBUG, "the project has no PROGRAM to run")
                .with_hint("`UNIT` and a name runs one POU alone"),
            Error::NoStatements => {
                refusal(codes::PLACE_WITHOUT_CODE, "no program has a statement to stop at")
                    .with_hint("`cycle` lets a cycle pass")
            }
            Error::Faulted(fault) => {
                refusal(codes::RUN_AFTER_FAULT, format!("the controller has faulted: {}", fault.cause))
                    .with_hint("`back` goes to just before the fault, and `restart` starts again")
            }
            Error::NoCall => {
                refusal(codes::NO_RUNNING_CALL, "no call is running").with_hint("`step` enters the next scan")
            }
            Error::NoCaller => refusal(codes::NO_RUNNING_CALL, "there is no caller above this call"),
            Error::NoCallee => refusal(codes::NO_RUNNING_CALL, "there is no call below this call"),
            Error::EmptyCondition => refusal(codes::COMMAND_USAGE, "expected a condition after `if`"),
            Error::UnknownBreakpoint(number) => Error::no_breakpoint_called(&number.to_string()),
            Error::UnknownDisplay(number) => Error::no_display_called(&number.to_string()),
            Error::CannotWatch { name, limit } => {
                refusal(codes::TOO_LARGE_TO_WATCH, format!("`{name}` cannot be watched whole"))
                    .with_hint(format!("name a part of it with 1 to {limit} values"))
            }
            Error::UnknownInstruction(word) => {
                refusal(codes::UNKNOWN_COMMAND, format!("unknown command `{}`", cut(word, 40))).about(word)
            }
            Error::SeveralInstructions => refusal(codes::COMMAND_USAGE, "give one instruction at a time"),
            Error::LowerCaseTest => {
                refusal(codes::COMMAND_USAGE, "`TEST` in capitals starts again from initial values")
                    .with_hint("`scanrig debug --test NAME` runs a test")
            }
            Error::TestsHaveErrors => refusal(codes::TEST_UNAVAILABLE, "the tests have errors"),
            Error::NoSuchTest => refusal(codes::TEST_UNAVAILABLE, "there is no such test"),
            Error::NoTestToRerun => refusal(codes::TEST_UNAVAILABLE, "no test has run here")
                .with_hint("start with `--test NAME`; `restart` starts again without a test"),
            Error::NoTestToTrainOn => refusal(codes::TEST_UNAVAILABLE, "there is no test to train on"),
            Error::NotAScenario(name, reason) => {
                let reason = match reason {
                    NotAScenario::TcUnit => "is a TcUnit test, so it cannot run as a scenario",
                    NotAScenario::UnitTest => "tests one UNIT, but a scenario runs on the whole controller",
                    NotAScenario::Restarts => {
                        "restarts the controller between its rows, so it cannot run as a scenario"
                    }
                };
                refusal(codes::NOT_A_SCENARIO, format!("`{name}` {reason}"))
            }
            Error::NoScenario => refusal(codes::NO_RUNNING_SCENARIO, "no scenario is running"),
            Error::NoSuchTrigger => refusal(codes::NO_RUNNING_SCENARIO, "that trigger is gone"),
            Error::NeedsSimulator => {
                refusal(codes::NEEDS_THE_SIMULATOR, "a device can only be read and written")
                    .with_hint("this command needs the simulator")
            }
        }
    }

    /// The diagnostic of [`Error::UnknownDisplay`], also for a `word` that is not a number.
    #[doc(hidden)]
    pub fn no_display_called(word: &str) -> Diagnostic {
        refusal(codes::UNKNOWN_DISPLAY, format!("there is no display `{word}`"))
            .with_hint("`display` lists their numbers")
    }

    /// The diagnostic of [`Error::UnknownBreakpoint`], also for a `word` that is not a number.
    #[doc(hidden)]
    pub fn no_breakpoint_called(word: &str) -> Diagnostic {
        refusal(codes::UNKNOWN_BREAKPOINT, format!("there is no breakpoint `{word}`"))
            .with_hint("`breakpoints` lists their numbers")
    }
}

impl PlaceError {
    fn to_diagnostic(&self) -> Diagnostic {
        let unknown = |message: String| refusal(codes::UNKNOWN_PLACE, message);
        let without_code = |message: String| refusal(codes::PLACE_WITHOUT_CODE, message);
        match self {
            PlaceError::NoCall => refusal(codes::NO_RUNNING_CALL, "no call is running, so name a place")
                .with_hint("as in `break engine.st:12`; `help break` has more"),
            PlaceError::BadLineNumber(text) => unknown(format!("`{text}` is not the number of a line")),
            PlaceError::BadElementNumber(text) => {
                unknown(format!("`{text}` is not the number of an element"))
            }
            PlaceError::UnknownFile { name, hint } => {
                unknown(format!("no file with code, and no POU, is called `{name}`"))
                    .with_optional_hint(hint.clone())
            }
            PlaceError::AmbiguousFile { name, candidates } => {
                refusal(codes::AMBIGUOUS_PLACE, format!("`{name}` is ambiguous"))
                    .with_hint(format!("write one of {}", candidates.join(", ")))
            }
            PlaceError::UnknownName { name, hint } => {
                unknown(format!("there is no POU, instance or step `{name}`"))
                    .with_optional_hint(hint.clone())
            }
            PlaceError::AmbiguousStep { name, pou } => {
                refusal(codes::AMBIGUOUS_PLACE, format!("several charts have a step `{name}`"))
                    .with_hint(format!("name the chart too, as in `{pou}.{name}`"))
            }
            PlaceError::WrongInstance { instance, pou } => {
                unknown(format!("`{instance}` is not an instance of `{pou}`"))
            }
            PlaceError::NoSuchLine { file, line } => unknown(format!("{file} has no line {line}")),
            PlaceError::NoSuchElement { pou, id } => unknown(format!("`{pou}` has no element #{id}"))
                .with_hint(format!("`list {pou}` shows the numbers")),
            PlaceError::NoStatementInFile { file, line } => {
                without_code(format!("{file} has no statement in line {line}, or after it in the same POU"))
            }
            PlaceError::NoStatementInPou { pou, line } => {
                without_code(format!("`{pou}` has no statement in line {line} or after it"))
            }
            PlaceError::NoSuchRung { pou, number } => {
                without_code(format!("`{pou}` has no rung {number} with a coil or a block"))
                    .with_hint(format!("`list {pou}` shows the rungs"))
            }
            PlaceError::NoStatement(name) => without_code(format!("`{name}` has no statement to stop at")),
            PlaceError::NoBody(pou) => without_code(format!("`{pou}` has no code")),
            PlaceError::PassiveElement { id, description } => without_code(format!(
                "#{id} is {description}, which runs no code of its own"
            ))
            .with_hint("breakpoints go on coils, blocks, written variables, jumps, steps and transitions"),
            PlaceError::NotAnInstance { name, ty } => {
                without_code(format!("`{name}` is {ty}, which has no code"))
                    .with_hint(format!("`watch {name}` stops when it changes"))
            }
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.to_diagnostic().message())
    }
}

impl std::error::Error for Error {}

impl From<Diagnostic> for Error {
    fn from(problem: Diagnostic) -> Error {
        Error::Compile(problem)
    }
}

impl From<SourceError> for Error {
    fn from(cause: SourceError) -> Error {
        Error::Controller(cause)
    }
}

impl From<PlaceError> for Error {
    fn from(problem: PlaceError) -> Error {
        Error::Place(problem)
    }
}

impl From<Error> for Diagnostic {
    fn from(error: Error) -> Diagnostic {
        error.to_diagnostic()
    }
}
