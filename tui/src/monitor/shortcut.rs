//! The commands of the debugger that have a key of their own.

use scanrig_vm::debugger::{Advance, Rewind};
use scanrig_workbench::debug::Command;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shortcut {
    Cycle,
    BackCycle,
    Step,
    Next,
    Finish,
    Back,
    Restart,
}

impl Shortcut {
    pub fn command(self) -> Command {
        let forward = |how| Command::Forward { how, times: 1 };
        let backward = |how| Command::Backward { how, times: 1 };
        match self {
            Shortcut::Cycle => forward(Advance::Cycles(1)),
            Shortcut::BackCycle => backward(Rewind::Cycles(1)),
            Shortcut::Step => forward(Advance::Step),
            Shortcut::Next => forward(Advance::Next),
            Shortcut::Finish => forward(Advance::Finish),
            Shortcut::Back => backward(Rewind::Back),
            Shortcut::Restart => Command::Restart,
        }
    }

    /// What the log calls the command.
    pub fn name(self) -> &'static str {
        match self {
            Shortcut::Cycle => "cycle",
            Shortcut::BackCycle => "back cycle",
            Shortcut::Step => "step",
            Shortcut::Next => "next",
            Shortcut::Finish => "finish",
            Shortcut::Back => "back",
            Shortcut::Restart => "restart",
        }
    }
}
