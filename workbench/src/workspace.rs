//! A project that is ready to be debugged or monitored.

use scanrig_cptest::Suite;
use scanrig_lang::{Diagnostic, Program, Sources};
use scanrig_vm::DEFAULT_WATCHDOG;
use scanrig_vm::debugger::DEFAULT_HISTORY;

use crate::pages::Pages;
use crate::{Panel, WatchList};

/// A compiled project, with its settings.
#[non_exhaustive]
pub struct Workspace {
    /// What the monitor calls it.
    pub name: String,
    /// The start of its files' names that places leave out.
    pub folder: String,
    /// Its texts.
    pub sources: Sources,
    /// It must [be steppable](scanrig_lang::Options::is_steppable).
    pub program: Program,
    /// The fuel of one scan.
    pub watchdog: u64,
    /// The most bytes to keep for going backwards.
    pub history: usize,
    /// Without any, the monitor makes one from the inputs and outputs.
    pub panels: Vec<Panel>,
    /// The monitor's first watch lists.
    pub watch_lists: Vec<WatchList>,
    /// Its tests; or why they cannot run.
    pub tests: Result<Suite, Vec<Diagnostic>>,
    /// What a report says of it.
    pub facts: Vec<(String, String)>,
    /// The same for two workspaces whose programs and settings are the same.
    pub fingerprint: u64,
    pub(crate) pages: Pages,
}

impl Workspace {
    /// With no tests, and the default settings.
    pub fn new(name: &str, sources: Sources, program: Program) -> Workspace {
        Workspace {
            name: name.into(),
            folder: String::new(),
            pages: Pages::of(&program),
            tests: Ok(Suite::new(&program, &sources, [], &mut Vec::new())),
            sources,
            program,
            watchdog: DEFAULT_WATCHDOG,
            history: DEFAULT_HISTORY,
            panels: Vec::new(),
            watch_lists: Vec::new(),
            facts: Vec::new(),
            fingerprint: 0,
        }
    }
}
