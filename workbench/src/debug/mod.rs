//! The debugger that every front end shares: typed commands go in, and typed events come out.
//!
//! A [`Session`] runs a project in virtual time. It takes a [`Command`], and answers with some [`Event`]s or an
//! [`Error`]. Events carry data, such as places, variables and values. Each front end chooses its own words for them.
//! A [`LiveSession`] also lets the controller run on the wall clock between two commands.
//!
//! ```
//! use std::sync::Arc;
//!
//! use scanrig_lang::{Options, Sources};
//! use scanrig_vm::debugger::Advance;
//! use scanrig_workbench::Workspace;
//! use scanrig_workbench::debug::{Command, Event, Place, Session};
//!
//! let mut sources = Sources::default();
//! let file = sources.add("main.st", "PROGRAM Main VAR n : INT; END_VAR\nn := n + 1;\nEND_PROGRAM");
//! let mut options = Options::default();
//! options.is_steppable = true;
//! let program = scanrig_lang::compile(&mut sources, &[file], &options).program.expect("the program is valid");
//!
//! let mut session = Session::new(Arc::new(Workspace::new("demo", sources, program)), Arc::default())?;
//! session.execute(Command::Break { place: Place::Line { file, line: 2 }, condition: Some("n = 4".into()) })?;
//! let events = session.execute(Command::Forward { how: Advance::Continue, times: 1 })?;
//! assert!(matches!(&events[..], [Event::Stopped(stop)] if stop.stack.len() == 1));
//! assert!(session.debugger().is_in_scan());
//! # Ok::<(), scanrig_workbench::debug::Error>(())
//! ```
//!
//! To add a command, give [`Command`] a variant, and write its method in a new file of `session/`. If it has something
//! new to tell, give [`Event`] a variant too.

pub mod codes;
mod command;
mod error;
mod event;
mod instruction;
mod live;
mod radix;
mod session;
#[cfg(test)]
mod tests;
mod vocabulary;

pub use command::{BreakpointChange, Command, FrameStep, Lookup, Place, Selection, TriggerChange};
pub use error::{Error, NotAScenario, PlaceError};
pub use event::{
    BreakpointInfo, BreakpointKind, CallStack, CodeView, Content, DisplayedValue, Event, LastChange,
    Position, Reply, ScenarioEnd, Stop, ValueTree,
};
pub use instruction::{Instruction, InstructionKind, Write};
pub use live::{LiveSession, Release, Wake};
pub use radix::Radix;
#[doc(hidden)]
pub use session::split_at_word;
pub use session::{PreparedScenario, ScenarioNews, ScenarioProgress, Session};
pub use vocabulary::Vocabulary;
