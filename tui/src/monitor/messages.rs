//! The messages between the monitor's two threads: the screen sends requests, and the controller's thread responds.

use std::sync::Arc;

use scanrig_lang::Variable;
use scanrig_vm::debugger::{Activation, Debugger, Sample};
use scanrig_vm::{Clock, Speed, TaskStatistics};
use scanrig_workbench::debug::{
    BreakpointInfo, Command, Lookup, PreparedScenario, Release, ScenarioProgress,
};

use super::journal::Entry;
use super::shortcut::Shortcut;
use crate::Workspace;
use crate::console::Printout;
use crate::values::{Probe, Reading};

/// What the screen asks of the controller's thread.
pub enum Request {
    /// Runs a line that the user has typed.
    Line(String),
    /// Runs the command of a key that moves the controller.
    Shortcut(Shortcut),
    /// Runs any other command, and looks up its names in this way.
    Command(Command, Lookup),
    Start,
    Pause,
    /// Sets the speed. `None` is as fast as possible.
    Speed(Option<Speed>),
    /// Presses a button, which gives the BOOL `variable` the value `level` for a while.
    Press {
        variable: Variable,
        level: bool,
        release: Release,
    },
    /// Lets the pressed button come up.
    LetGo,
    /// Asks for a [`Picture`] with the values of these probes.
    Look(Vec<Arc<Probe>>),
    /// Samples just these variables from now on.
    Trend(Vec<Variable>),
    /// Goes on with the program of this workspace. The debugger is a fresh one for that program.
    Reload(Arc<Workspace>, Box<Debugger>),
    /// Asks for the recorded test, with checks of these outputs at its end.
    Script(Vec<Variable>),
    /// Starts again from initial values, with a scenario.
    Train(Box<PreparedScenario>),
    /// Ends the thread.
    End,
}

impl Request {
    /// Whether a real device cannot do this. The session itself decides that for commands.
    pub fn needs_simulator(&self) -> bool {
        matches!(self, Request::Pause | Request::Speed(_) | Request::Reload(..) | Request::Train(_))
    }
}

/// What the controller's thread tells the screen.
pub enum Response {
    Picture(Box<Picture>),
    /// The reply to a request after which the controller stands where it stood, or runs on.
    Printout(Printout),
    /// The controller has stopped at a new place.
    Stopped {
        /// Why and where, in a few sentences.
        message: String,
        /// The numbers of the breakpoints that were hit.
        hits: Vec<u32>,
    },
    /// The answer to `why not`.
    Causes {
        /// As in [`Picture::generation`]. The answer has places in that controller's program.
        generation: u64,
        question: String,
        answer: Box<scanrig_cptest::causes::Answer>,
    },
    /// The names of the sampled variables, and their new samples.
    Samples(Vec<String>, Vec<Sample>),
    /// New entries for the log.
    Entries(Vec<Entry>),
    /// The text of the recorded test.
    Script(String),
    /// The user has typed `quit`.
    Quit,
}

/// The controller at one moment. The screen draws only from this, so it never waits for the controller.
#[derive(Default)]
pub struct Picture {
    /// How often the controller had been replaced by then. The screen drops a picture of an earlier controller.
    pub generation: u64,
    pub clock: Clock,
    pub is_running: bool,
    /// The calls in progress, innermost first.
    pub stack: Vec<Activation>,
    /// The controller's fault and its place, in words.
    pub fault: Option<String>,
    /// The names of the forced variables.
    pub forced: Vec<String>,
    pub tasks: Vec<TaskStatistics>,
    /// For each task, the cause of its overruns in words, if it has had some and the cause is known.
    pub overrun_causes: Vec<Option<String>>,
    pub breakpoints: Vec<BreakpointInfo>,
    pub scenario: Option<ScenarioProgress>,
    /// What is wrong with a device or a peer.
    pub problems: Vec<String>,
    /// One value for each probe that was asked for.
    pub readings: Vec<Option<Reading>>,
}
