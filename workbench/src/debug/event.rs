//! What the debugger tells a front end.

use scanrig_cptest::{Failure, Outcome};
use scanrig_lang::{Span, Type, Value, Variable, Viewpoint};
use scanrig_vm::debugger::{Activation, Change, Explanation, Halt, Ignore, RecentChanges, Trigger};
use scanrig_vm::{Cause, Clock, SourceError, TaskStatistics};

use super::command::{BreakpointChange, TriggerChange};
use super::error::Error;
use super::radix::Radix;
use crate::pages::PageId;
use crate::profile::{OverrunCause, Profile};

/// What a command has found or done, in the order in which a user should read it; or why it was refused.
pub type Reply = Result<Vec<Event>, Error>;

/// One thing that the debugger has found or done.
#[derive(Debug)]
#[non_exhaustive]
pub enum Event {
    /// The controller has moved, and now stands still.
    Stopped(Stop),
    /// The controller has started again from its initial values, and its history is gone.
    Restarted,
    /// A new program has replaced the old one. Variables with the same name and type have kept their values.
    Reloaded {
        /// Whether a scan was in progress. That scan is undone, and will run again with the new program.
        was_in_scan: bool,
    },
    /// A write in the past has made a new future, so this many recorded writes will not be repeated.
    WritesDropped(usize),
    /// These stand-ins have run for the first time in this session.
    StandInsRan(std::collections::BTreeSet<String>),
    /// A task has had overruns on the way to the stop that follows.
    Overran {
        /// The position of the task in [`Setup::tasks`](scanrig_lang::Setup::tasks).
        task: usize,
        /// The number of those overruns.
        count: u64,
        /// The slow scan and its slowest line, if a scan was slow.
        cause: Option<OverrunCause>,
    },
    /// A value of the input file could not be written on the way to the stop that follows.
    InputFailed {
        /// The line of the first such value, counted from 1.
        line: u32,
        /// The reason.
        cause: SourceError,
    },
    /// The condition of [`Command::Until`](super::Command::Until) has no value, so the controller has stopped there.
    ConditionFailed(SourceError),

    /// A breakpoint or a watchpoint was added.
    BreakpointSet(BreakpointInfo),
    /// All breakpoints and watchpoints, in the order of their numbers.
    Breakpoints(Vec<BreakpointInfo>),
    /// The breakpoint with this number was changed.
    BreakpointChanged(u32, BreakpointChange),
    /// The new program has no line with the text at which this breakpoint was, so it keeps its line number.
    BreakpointLineChanged(u32),
    /// The breakpoint with this number was deleted, because setting it in the new program gave this error.
    BreakpointLost(u32, Error),

    /// The value of an expression.
    Value(Box<ValueTree>),
    /// The value of an expression, whose integers are to be written in this radix.
    ValueInRadix(Box<ValueTree>, Radix),
    /// The present values of some displays, in the order of their numbers.
    Displays(Vec<DisplayedValue>),
    /// The display with this number was removed.
    DisplayRemoved(u32),
    /// The answer to [`Command::History`](super::Command::History).
    History {
        /// The variable, as it was asked for.
        name: String,
        /// Its latest changes.
        recent: RecentChanges,
    },
    /// The answer to [`Command::Forces`](super::Command::Forces).
    Forces {
        /// The forced variables, with their values.
        forced: Vec<ValueTree>,
        /// The instances whose bodies do not run.
        mocked: Vec<Variable>,
    },
    /// Where the time went. It is `None` if the measurement was interrupted.
    Profile(Option<Box<Profile>>),
    /// The variables of a call, or the members of a variable.
    Variables(Vec<ValueTree>),
    /// The answer to [`Command::WhyNot`](super::Command::WhyNot).
    #[doc(hidden)]
    WhyNot {
        /// The expression, as it was asked for.
        question: String,
        /// What keeps the expression from being TRUE.
        answer: Box<scanrig_cptest::causes::Answer>,
    },
    /// The answer to [`Command::Why`](super::Command::Why).
    Why {
        /// The variable, with its present value.
        variable: Box<ValueTree>,
        /// The variable's last change, if the history has one.
        explanation: Explanation<Box<LastChange>>,
    },
    /// The answer to [`Command::Uses`](super::Command::Uses).
    #[doc(hidden)]
    Uses(Box<crate::xref::Answer>),
    /// The call stack.
    Stack(CallStack),
    /// Another frame is now the selected one.
    FrameSelected {
        /// The frame's position in the call stack. The innermost call is 0.
        depth: usize,
        /// The frame's call.
        call: Activation,
    },
    /// The code to show.
    Code(CodeView),
    /// The timing of each task, in the order of [`Setup::tasks`](scanrig_lang::Setup::tasks).
    Tasks(Vec<TaskStatistics>),

    /// An instruction has logged this message.
    Logged(String),
    /// All checks of an instruction have passed.
    Passed,
    /// A check of an instruction or of the scenario has failed.
    Failed(Box<Failure>),
    /// The answer to `EXPECT FAULT`: the cause of the controller's fault, if it has one.
    FaultExpected(Option<Cause>),
    /// A test has run. The controller stands at its first failure, or at its end.
    TestRan(Box<Outcome>),

    /// An instruction has started a rule, which goes on in the background.
    RuleAdded,
    /// What the scenario has logged since the last command, oldest first.
    ScenarioLog(Vec<scanrig_cptest::Event>),
    /// A trigger of the scenario was operated. This is the trigger after the change.
    TriggerChanged(scanrig_cptest::Trigger, TriggerChange),
    /// The scenario and its rules have ended.
    ScenarioEnded(ScenarioEnd),
}

impl Event {
    /// The stop, if this is [`Event::Stopped`].
    pub fn as_stop(&self) -> Option<&Stop> {
        match self {
            Event::Stopped(stop) => Some(stop),
            _ => None,
        }
    }
}

/// Why and where the controller has stopped.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stop {
    /// The reason for the stop.
    pub halt: Halt,
    /// Where the controller stands, and when.
    pub position: Position,
    /// The calls in progress, innermost first. There are none between scans.
    pub stack: Vec<Activation>,
}

/// Where the controller stands in its run. Cycles are counted from 1, and times are nanoseconds since the start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each variant describes its fields")]
pub enum Position {
    /// No scan has started yet.
    BeforeFirstScan,
    /// In a scan that started at `scan_start`. `call` is the innermost call. It is `None` in the task's own code,
    /// which copies the connections of its programs.
    InScan { call: Option<Activation>, cycle: u64, scan_start: i64 },
    /// Between two scans of one cycle, at the time `now`.
    BetweenScans { cycle: u64, now: i64 },
    /// After the last scan of a cycle, at the time `now`.
    AfterCycle { cycle: u64, now: i64 },
}

/// Whether a breakpoint waits for a place or for a change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BreakpointKind {
    /// Stops the controller before some code runs.
    Breakpoint,
    /// Stops the controller after a variable has changed.
    Watchpoint,
}

/// A breakpoint or a watchpoint, with its present state.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BreakpointInfo {
    /// The number by which commands and hits refer to the breakpoint.
    pub number: u32,
    /// Whether this is a breakpoint or a watchpoint.
    pub kind: BreakpointKind,
    /// The full name of the place or the variable. The name means the same wherever the controller stands.
    pub target: String,
    /// The diagram element that `target` names by its number, such as `coil Lamp`.
    pub element: Option<String>,
    /// The file of the place, unless `target` names it already.
    pub file: Option<String>,
    /// Whether the breakpoint is deleted when it has stopped the controller once.
    pub is_temporary: bool,
    /// The condition, as the user wrote it.
    pub condition: Option<String>,
    /// What makes the breakpoint stop. A line that several controllers share has one trigger for each.
    pub triggers: Vec<Trigger>,
    /// A disabled breakpoint neither stops nor counts.
    pub is_enabled: bool,
    /// The hits that will pass without a stop.
    pub ignore: Ignore,
    /// How often the breakpoint was hit on the way forward.
    pub hits: u64,
}

/// A variable or an expression with its value. An array or a structure has such a tree for each member.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ValueTree {
    /// The name or expression that was asked for. A member has only its own part, such as `PT` or `[3]`.
    pub name: String,
    /// The variable, unless this is the result of an expression.
    pub variable: Option<Variable>,
    /// The type of the value.
    pub ty: Type,
    /// The value.
    pub content: Content,
    /// Whether a force holds this single value. In an array or a structure, each member has its own mark.
    pub is_forced: bool,
}

/// A display with its present value.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DisplayedValue {
    /// The display's number, counted from 1.
    pub number: u32,
    /// The expression, as the user wrote it.
    pub expression: String,
    /// How integers are to be written.
    pub radix: Radix,
    /// The value; or why there is none where the controller stands.
    pub value: Result<ValueTree, Error>,
}

/// The value in a [`ValueTree`].
#[derive(Clone, Debug)]
pub enum Content {
    /// A single value, such as a number or a string.
    Single(Value),
    /// The variable has no value now. For example, it is a VAR_IN_OUT of an instance that has not been called.
    Unreadable(SourceError),
    /// An array, a structure or an instance.
    Members {
        /// The first members, as far as the command's limit allows.
        members: Vec<ValueTree>,
        /// Whether the limit has left members out. [`Command::Members`](super::Command::Members) reads them.
        has_more: bool,
    },
}

/// The last change of a variable, with the state of the controller just before it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LastChange {
    /// The old value, the new value and what wrote it.
    pub change: Change,
    /// The controller's clock at the change.
    pub clock: Clock,
    /// The statement that made the change, as its author wrote it. A diagram's element has no text.
    pub code: Option<String>,
    /// The variables that the statement read, with their values then. For a chart's action, the active steps.
    pub operands: Vec<ValueTree>,
    /// The calls that led to the statement, innermost first.
    pub callers: Vec<Activation>,
}

/// The calls and the tasks that are in progress. A task is given by its position in
/// [`Setup::tasks`](scanrig_lang::Setup::tasks).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CallStack {
    /// The calls, innermost first. There are none between scans.
    pub frames: Vec<Activation>,
    /// The position of the selected frame in `frames`.
    pub selected: usize,
    /// The task whose scan made the calls.
    pub task: Option<usize>,
    /// The tasks whose scans were interrupted by a task of higher priority.
    pub interrupted_tasks: Vec<usize>,
    /// The present cycle.
    pub cycle: u64,
    /// Where the controller stands.
    pub position: Position,
}

/// Some code to show, and the instance whose values to show with it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct CodeView {
    /// The instance or the call.
    pub call: Viewpoint,
    /// The listing or the diagram.
    #[doc(hidden)]
    pub page: PageId,
    /// The statement or element that was asked for. It is `None` if the whole POU was.
    pub focus: Option<Span>,
    /// The statement or element that the call runs next, if the call is in progress.
    pub here: Option<Span>,
    /// How often the list has been repeated. The front end goes on by so many screens.
    pub screens_on: usize,
}

/// Why a scenario has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ScenarioEnd {
    /// [`Command::EndScenario`](super::Command::EndScenario) asked for it.
    Asked,
    /// The controller went back to before the oldest state that is kept of the scenario.
    TooFarBack,
    /// The program was reloaded.
    Reloaded,
}
