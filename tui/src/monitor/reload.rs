//! Compiles a project again when one of its files changes.
//!
//! Each load gives a new `Workspace`, which is the compiled program with its tests and settings. Its *fingerprint* is a
//! hash of the program's sources and of `project.ron`; the files of tests do not count. So if the fingerprint is the
//! same as before, the running controller can stay.

use std::sync::Arc;

use crossbeam_channel::Sender;
use scanrig_lang::limits;
use scanrig_vm::debugger::Debugger;

use super::Host;
use crate::Workspace;

/// The result of loading a project's files again.
pub enum Reloaded {
    /// Only the tests can have changed. The program and the settings are as they were.
    Tests(Arc<Workspace>),
    /// The program or a setting has changed. The debugger is a fresh one for the new program.
    Program(Arc<Workspace>, Box<Debugger>),
    /// The files have errors. Each string is one problem, in several lines.
    Refused(Vec<String>),
}

/// Loads the project, and finds out whether its program has changed. `fingerprint` must be that of the workspace that
/// runs. If the result is a new program, it becomes the new workspace's fingerprint.
pub fn load(host: &dyn Host, fingerprint: &mut u64) -> Reloaded {
    let workspace = match limits::with_deep_stack(|| host.load()) {
        Ok(workspace) if workspace.fingerprint == *fingerprint => {
            return Reloaded::Tests(Arc::new(workspace));
        }
        Ok(workspace) => workspace,
        Err(problems) => return Reloaded::Refused(problems),
    };
    match workspace.debugger_for(workspace.program.controller()) {
        Ok(debugger) => {
            *fingerprint = workspace.fingerprint;
            Reloaded::Program(Arc::new(workspace), Box::new(debugger))
        }
        Err(problem) => Reloaded::Refused(vec![problem.to_string()]),
    }
}

/// Loads the project after each change to its files, and sends the result to `results`, until the returned value is
/// dropped. `fingerprint` is that of the workspace that runs at the start.
pub fn watch(
    host: &Arc<dyn Host>,
    mut fingerprint: u64,
    results: Sender<Reloaded>,
) -> Result<Box<dyn std::any::Any>, String> {
    let loader = host.clone();
    host.watch(Box::new(move || _ = results.send(load(&*loader, &mut fingerprint))))
}
