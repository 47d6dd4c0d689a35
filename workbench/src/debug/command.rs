//! What a front end can ask of the debugger.

use std::ops::Range;

use scanrig_cptest::Duration;
use scanrig_lang::{FileId, PouId, Span, Variable, Viewpoint};
use scanrig_vm::debugger::{Advance, Ignore, Rewind};

use super::instruction::{Instruction, InstructionKind, Write};
use super::radix::Radix;

/// One request to the debugger. Names and expressions are ST, as the user wrote them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Command {
    /// Sets a breakpoint.
    Break {
        /// The code before which the controller stops.
        place: Place,
        /// A BOOL expression that must hold. It sees the variables of the POU at that place.
        condition: Option<String>,
    },
    /// Sets a breakpoint that is deleted when it has stopped the controller once.
    BreakOnce {
        /// The code before which the controller stops.
        place: Place,
        /// A BOOL expression that must hold, as for [`Command::Break`].
        condition: Option<String>,
    },
    /// Sets a watchpoint, which stops the controller after a variable has changed.
    Watch {
        /// The variable. It may be an array or a structure.
        name: String,
        /// A BOOL expression that must hold after the change.
        condition: Option<String>,
    },
    /// Lists the breakpoints and watchpoints.
    ListBreakpoints,
    /// Deletes, disables, enables or ignores some breakpoints and watchpoints.
    ChangeBreakpoints(Selection, BreakpointChange),
    /// Runs the controller. A breakpoint, a fault or an interrupt ends the move early.
    Forward {
        /// How far one move goes.
        how: Advance,
        /// The number of moves.
        times: u64,
    },
    /// Goes back in the recorded history.
    Backward {
        /// How far one move goes.
        how: Rewind,
        /// The number of moves.
        times: u64,
    },
    /// Runs the controller to a place. A breakpoint, a fault or an interrupt ends the move early.
    Until {
        /// The code before which the controller stops.
        place: Place,
        /// A BOOL expression that must hold, as for [`Command::Break`].
        condition: Option<String>,
    },
    /// Goes forward or backward to this time since the start, or to the end of this cycle. It passes all breakpoints.
    GoTo(Duration),
    /// Starts again from the initial values, with no history. Breakpoints stay.
    Restart,
    /// Finds the statement that last changed the variable with this name.
    Why(String),
    /// Finds what keeps this BOOL expression from being TRUE. It only reads, so the controller may be running.
    WhyNot(String),
    /// Finds where this name is declared, written and read, as `scanrig xref` does.
    Uses(String),
    /// Evaluates an expression, or reads a whole array or structure.
    Evaluate {
        /// Any expression that changes nothing.
        expression: String,
        /// The most single values to read from an array or a structure.
        limit: usize,
    },
    /// Like [`Command::Evaluate`], but the answer asks the front end to write integers in a radix.
    EvaluateInRadix {
        /// Any expression that changes nothing.
        expression: String,
        /// The most single values to read from an array or a structure.
        limit: usize,
        /// How integers are to be written.
        radix: Radix,
    },
    /// Adds a display: an expression whose value is told after each stop.
    Display {
        /// Any expression that changes nothing. Its names keep the meaning that they have in the selected frame.
        expression: String,
        /// How integers are to be written.
        radix: Radix,
    },
    /// Gives the present value of each display.
    ListDisplays,
    /// Removes some displays.
    Undisplay(Selection),
    /// Finds the latest changes of a variable.
    History {
        /// The variable. It may be an array or a structure.
        name: String,
        /// The most changes to find.
        count: usize,
    },
    /// Lists the forced variables and the mocked instances.
    Forces,
    /// Measures where the latest cycles have spent their time. Before the first scan, it measures the first cycles.
    /// The controller stays where it is.
    Profile {
        /// The most cycles to measure.
        cycles: u64,
    },
    /// Reads the variables of a call. Between scans, it reads the globals and the variables of each program.
    Locals {
        /// The most single values to read from each array or structure.
        limit: usize,
    },
    /// Reads the members of a structure or the elements of an array, one level deep, as a tree view needs them.
    Members {
        /// A variable from an earlier [`ValueTree`](super::ValueTree).
        owner: Variable,
        /// The positions of the wanted members, counted from 0.
        positions: Range<usize>,
    },
    /// Gives the call stack.
    Stack,
    /// Selects a neighbouring frame of the call stack. Later commands look up names there, until the next move.
    SelectFrame(FrameStep),
    /// Finds the code to show for a place. Just after another list, [`Place::Here`] asks for that list's next screen.
    List(Place),
    /// Gives the timing of each task.
    Tasks,
    /// Writes, forces or releases variables.
    Write(Write),
    /// Runs one line of CPTest.
    Instruction(Instruction),
    /// Runs the test at this position in the workspace from the start, and stops at its first failure or its end.
    RunTest(usize),
    /// Starts the latest test again, and runs it to a breakpoint. Going forward from there goes on with the test, up to
    /// its first failure or its end. If a test runs as the scenario, that starts again.
    Rerun,
    /// Operates the trigger at this position in the running scenario.
    ChangeTrigger(usize, TriggerChange),
    /// Ends the running scenario. The controller keeps its values.
    EndScenario,
}

impl Command {
    /// Whether the command goes forward or backward through the program, as `step` and `back` do.
    pub fn is_move(&self) -> bool {
        matches!(
            self,
            Command::Forward { .. } | Command::Backward { .. } | Command::Until { .. } | Command::GoTo(_)
        )
    }

    /// The kind of CPTest instruction that the command runs, if it runs one.
    pub fn instruction_kind(&self) -> Option<InstructionKind> {
        match self {
            Command::Instruction(instruction) => Some(instruction.kind()),
            _ => None,
        }
    }

    /// Whether the command uses virtual time, so that a controller on the wall clock must pause for it.
    pub(super) fn needs_pause(&self) -> bool {
        self.is_move()
            || matches!(self, Command::Why(_) | Command::Restart | Command::RunTest(_))
            || matches!(self, Command::History { .. } | Command::Profile { .. } | Command::Rerun)
            || self.instruction_kind() == Some(InstructionKind::Wait)
    }

    /// Whether the command only reads or writes variables, which is all that a real device allows.
    pub(super) fn works_on_device(&self) -> bool {
        use InstructionKind as Kind;
        match self {
            Command::Evaluate { .. } | Command::Members { .. } | Command::Uses(_) | Command::List(_) => true,
            Command::EvaluateInRadix { .. } => true,
            Command::Write(write) => matches!(write, Write::Switch { .. } | Write::Assign { .. }),
            _ => matches!(self.instruction_kind(), Some(Kind::Empty | Kind::Write | Kind::Read)),
        }
    }
}

/// Where a command looks for a name first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Lookup {
    /// Among the variables of the selected frame, if a scan is in progress.
    #[default]
    SelectedFrame,
    /// Among the variables of this instance or call.
    Call(Viewpoint),
    /// Among the names of the whole controller, wherever it has stopped.
    Controller,
}

impl From<Option<Viewpoint>> for Lookup {
    /// Without a viewpoint, names are those of the whole controller.
    fn from(viewpoint: Option<Viewpoint>) -> Lookup {
        viewpoint.map_or(Lookup::Controller, Lookup::Call)
    }
}

/// A place in the program.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// The statement or element of the selected frame.
    Here,
    /// The first statement in or after a line of a file.
    Line {
        /// A file of the workspace.
        file: FileId,
        /// The line's number, counted from 1.
        line: usize,
    },
    /// The line or the diagram element of a POU in which this span lies.
    Code(PouId, Span),
    /// A place as a user names it: `engine.st:12`, `12`, `Motor`, `main.m1`, `Motor#7`, `Motor:3` or `main.Filling`.
    /// `in` and the name of an instance may follow.
    Named(String),
}

/// The breakpoints or the displays that a command applies to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Selection {
    /// Every breakpoint and watchpoint, or every display.
    All,
    /// Those with these numbers. If one does not exist, none is changed.
    Numbers(Vec<u32>),
}

/// What to do to a breakpoint or a watchpoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BreakpointChange {
    /// Removes the breakpoint. Its number is not used again.
    Delete,
    /// Switches the breakpoint off, so that it neither stops nor counts.
    Disable,
    /// Switches the breakpoint on, and ends an [`Ignore::All`].
    Enable,
    /// Lets some hits pass. They are still counted.
    Ignore(Ignore),
}

/// A direction in the call stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FrameStep {
    /// Outwards, to the code that made the selected call.
    Caller,
    /// Inwards, to the call that the selected frame has made.
    Callee,
}

/// What to do to a trigger of a scenario.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TriggerChange {
    /// Switches the trigger on if it is off, and off if it is on.
    Toggle,
    /// Makes the trigger write this literal from now on.
    SetValue(String),
    /// Makes the trigger act now.
    Fire,
}
