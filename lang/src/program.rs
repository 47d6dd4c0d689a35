//! The entry point of the front end, [`compile`], and the [`Program`] that it gives.

use std::collections::HashSet;
use std::sync::Arc;

use crate::diagnostic::{Diagnostic, Reason, sort_diagnostics};
use crate::diagram::Diagram;
use crate::index::{Index, Indexer};
use crate::infer::{self, Inferred};
use crate::ir::Function;
use crate::listing::Listing;
use crate::options::Options;
use crate::setup::{Library, Setup};
use crate::source::{FileId, Sources, Span};
use crate::system::{self, System};
use crate::{limits, setup};

/// A project's sources, checked and lowered.
#[derive(Clone, Debug)]
pub struct Program {
    library: Arc<Library>,
    controller: Arc<Setup>,
    diagrams: Vec<Arc<Diagram>>,
    listings: Arc<[Listing]>,
}

impl Program {
    pub(crate) fn new(System { library, setup, diagrams, listings, .. }: System) -> Program {
        Program { library, controller: Arc::new(setup), diagrams, listings: listings.into() }
    }

    /// The whole controller, as the project configures it; or all its controllers, with their plant and links.
    pub fn controller(&self) -> &Arc<Setup> {
        &self.controller
    }

    /// A controller that runs only the POU `name`, every `period` nanoseconds (10 ms by default).
    pub fn unit(&self, name: &str, period: Option<i64>) -> Result<Setup, Diagnostic> {
        setup::unit(&self.library, name, period)
    }

    /// Every drawn body, with its geometry; and, if the program is steppable or has coverage, every chart that is written as text.
    pub fn diagrams(&self) -> &[Arc<Diagram>] {
        &self.diagrams
    }

    /// All code in ST and IL, if the program [is steppable](Options::is_steppable) or has coverage.
    pub fn listings(&self) -> &[Listing] {
        &self.listings
    }

    /// The number of POUs in the project's own sources.
    pub fn pou_count(&self) -> usize {
        let pous = self.library.declarations.pous.values();
        // Controllers that share a source each have a copy of its POUs, so the places are counted.
        pous.filter(|pou| !pou.is_bundled && !pou.modifiers.attributes.is_stand_in && pou.owner.is_none())
            .map(|pou| pou.span)
            .collect::<HashSet<_>>()
            .len()
    }

    /// The errors that were [deferred](Options::defers_errors), whether any running code reaches them or not. "Flaw" is
    /// this interface's word for a deferred error.
    pub fn flaws(&self) -> Vec<Diagnostic> {
        let mut flaws =
            self.library.functions().iter().flat_map(|function| &function.flaws).cloned().collect();
        sort_diagnostics(&mut flaws);
        flaws
    }

    /// The IR of every POU, indexed by function id.
    #[doc(hidden)]
    pub fn functions(&self) -> &[Function] {
        self.library.functions()
    }
}

/// What [`compile`] found.
#[derive(Debug)]
#[non_exhaustive]
pub struct Compilation {
    /// The compiled program, unless there is an error.
    pub program: Option<Program>,
    /// Errors and warnings, in the order of their places.
    pub diagnostics: Vec<Diagnostic>,
    /// The index of all declarations and references. It is present if [`Options::builds_index`] is set, whether there
    /// are errors or not. It is empty if a source is so damaged that it could not be read at all.
    pub index: Option<Index>,
}

/// Drops the errors about globals that are missing only in code that never runs.
///
/// Each controller compiles all shared POUs, and a POU that one controller never runs may name the globals of another.
/// A second compilation, with deferred errors, tells which errors the running code reaches.
fn excuse_unused(
    diagnostics: &mut Vec<Diagnostic>,
    sources: &mut Sources,
    files: &[FileId],
    options: &Options,
) {
    let options = Options { defers_errors: true, ..options.clone() };
    let Some(System { setup, library, .. }) =
        limits::with_deep_stack(|| system::assemble(sources, files, &options, None, &mut Vec::new()))
    else {
        return;
    };
    let reached = setup.flaws();
    let controllers = &library.declarations.controllers;
    diagnostics.retain(|error| {
        let Some(name) = error.subject().filter(|_| error.reason() == Reason::Missing) else { return true };
        !controllers.values().any(|controller| controller.has_global(name))
            || reached.iter().any(|flaw| flaw.subject() == Some(name))
    });
}

/// Compiles `files` as one project. If the project has several controllers, they all share these files.
///
/// This also adds the sources of the bundled library, which has standard blocks such as TON, to `sources`.
pub fn compile(sources: &mut Sources, files: &[FileId], options: &Options) -> Compilation {
    let mut diagnostics = Vec::new();
    if options.allows_stand_ins {
        // The bundled library has only what some source names, and a stand-in may have an input of this type.
        sources.add(infer::FILE_NAME, "ANY");
    }
    let mut indexer = options.builds_index.then(Indexer::default);
    let system = limits::with_deep_stack(|| {
        system::assemble(sources, files, options, indexer.as_mut(), &mut diagnostics)
    });
    let index = indexer.map(|indexer| indexer.finish(sources, &options.links));
    let has_several = system.as_ref().is_some_and(|system| system.setup.controllers().count() > 1);
    if has_several && options.rules.skips_unused_code && !options.defers_errors {
        excuse_unused(&mut diagnostics, sources, files, options);
    }
    let program = system.map(Program::new);

    // The IR of a program with errors is incomplete, and never runs.
    if let Some(program) = &program
        && !diagnostics.iter().any(Diagnostic::is_error)
        && let Err(error) = program.controller.verified()
    {
        diagnostics.push(error.to_diagnostic());
    }
    // Users cannot act on warnings in a library that they do not own, or in stand-ins that exist only in memory.
    let is_inferred = |span: Span| sources.position(span).is_some_and(|place| place.file == infer::FILE_NAME);
    diagnostics
        .retain(|problem| !(options.allows_stand_ins && problem.is_warning() && is_inferred(problem.span())));
    let library_files: HashSet<FileId> =
        options.libraries.iter().flat_map(|library| &library.files).copied().collect();
    diagnostics.retain(|problem| !(problem.is_warning() && library_files.contains(&problem.span().file())));
    sort_diagnostics(&mut diagnostics);
    Compilation {
        program: program.filter(|_| !diagnostics.iter().any(Diagnostic::is_error)),
        diagnostics,
        index,
    }
}

/// The stand-ins for all that `files` use and nothing declares. Among several controllers, a name that one of them
/// declares is not missing.
///
/// The error has the problems that keep the sources from being read.
pub fn infer_stand_ins(
    sources: &mut Sources,
    files: &[FileId],
    options: &Options,
) -> Result<Inferred, Vec<Diagnostic>> {
    let options = Options { allows_stand_ins: false, ..options.clone() };
    limits::with_deep_stack(|| {
        let mut diagnostics = Vec::new();
        let parts = system::parse(sources, files, &options, &mut diagnostics).unwrap_or_default();
        let mut parts = parts.into_iter();
        let Some(mut whole) = parts.next() else {
            sort_diagnostics(&mut diagnostics);
            return Err(diagnostics);
        };
        for part in parts {
            whole.tree.append(part.tree);
        }
        Ok(infer::infer(&whole.tree, &whole.rules, sources))
    })
}
