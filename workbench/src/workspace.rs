//! A project that is ready to be debugged or monitored.

use std::sync::Arc;

use scanrig_cptest::Suite;
use scanrig_lang::{Diagnostic, FileId, Options, Program, Setup, Sources, Viewpoint};
use scanrig_vm::DEFAULT_WATCHDOG;
use scanrig_vm::debugger::{DEFAULT_HISTORY, InputValues};

use crate::pages::Pages;
use crate::panel::mimic::Mimic;
use crate::xref::{Answer, LazyCrossReferences};
use crate::{Panel, WatchList};

/// A compiled project with its tests and settings, as the debugger and the monitor need it.
///
/// [`Project::workspace`](crate::Project::workspace) makes one. It does not follow the files: a reload makes a new one.
#[non_exhaustive]
pub struct Workspace {
    /// The project's name, as the monitor shows it.
    pub name: String,
    /// The project's folder as the start of a path, such as `demo/`. The names of places leave it out.
    pub folder: String,
    /// The texts of the project's files, into which all spans point.
    pub sources: Sources,
    /// The compiled program. It must [be steppable](scanrig_lang::Options::is_steppable).
    pub program: Program,
    /// The most fuel that one scan may use before the watchdog stops it. One unit is about one statement.
    pub watchdog: u64,
    /// The most bytes that the debugger keeps for going backwards.
    pub history: usize,
    /// The panels that the project declares. If there are none, the monitor makes one from the inputs and outputs.
    pub panels: Vec<Panel>,
    /// The picture of each of `panels`, in the same order. A panel beyond the end of this list has no picture.
    #[doc(hidden)]
    pub mimics: Vec<Mimic>,
    /// The monitor's first watch lists.
    pub watch_lists: Vec<WatchList>,
    /// The project's checked tests, or the errors that keep them from running.
    pub tests: Result<Suite, Vec<Diagnostic>>,
    /// The labels and values that describe the project at the head of a report.
    pub facts: Vec<(String, String)>,
    /// A hash of the program's sources and of `project.ron`, but not of the files of tests. After a reload, the monitor
    /// compares it to learn whether the running controller can stay.
    pub fingerprint: u64,
    /// The name and the values of the input file, if [one was added](crate::Project::add_input).
    #[doc(hidden)]
    pub input: Option<(String, Arc<InputValues>)>,
    pub(crate) pages: Pages,
    pub(crate) cross_references: LazyCrossReferences,
}

impl Workspace {
    /// Makes a workspace for `program`, with no tests and the default settings.
    pub fn new(name: &str, sources: Sources, program: Program) -> Workspace {
        Workspace {
            name: name.into(),
            folder: String::new(),
            pages: Pages::of(&program),
            cross_references: LazyCrossReferences::default(),
            tests: Ok(Suite::new(&program, &sources, [], &mut Vec::new())),
            sources,
            program,
            watchdog: DEFAULT_WATCHDOG,
            history: DEFAULT_HISTORY,
            panels: Vec::new(),
            mimics: Vec::new(),
            watch_lists: Vec::new(),
            facts: Vec::new(),
            fingerprint: 0,
            input: None,
        }
    }

    /// Tells the workspace how its program was compiled, which [`Workspace::uses`] needs.
    #[doc(hidden)]
    pub fn set_compiled_from(&mut self, files: &[FileId], options: &Options) {
        self.cross_references = LazyCrossReferences::new(files, options);
    }

    /// The uses of `name`. If it is seen `from` an instance or a call of `setup`, that one's own variables come first.
    #[doc(hidden)]
    pub fn uses(&self, name: &str, setup: &Setup, from: Option<Viewpoint>) -> Result<Answer, Diagnostic> {
        self.cross_references.get(&self.sources, &self.folder).find_from(name, setup, from)
    }
}
