//! The two terminal faces of scanrig: the debugger's prompt, and the monitor.
//!
//! Both turn text and keys into commands for the debugger in `scanrig_workbench::debug`, and its events into lines.
//! Neither reads or writes a project's files: a [`Host`] does that.
#![forbid(unsafe_code)]

mod console;
mod drawing;
mod listing;
mod monitor;
mod prompt;
mod text;
mod theme;
mod values;

pub use console::Console;
pub use monitor::{Host, Monitor, MonitorOptions, Outside};
pub use prompt::{Input, Prompt};
pub use scanrig_cptest::report::painted;
pub use scanrig_workbench::report_facts::{missing_characters, now};
use scanrig_workbench::task_timing as tasks;
pub use scanrig_workbench::task_timing::task_table;
pub use scanrig_workbench::{Item, Panel, WatchList, Widget, Workspace};
use scanrig_workbench::{device_panels, pages, panel};
