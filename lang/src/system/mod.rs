//! Puts a project's controllers, its plant and its links into one block of memory.
//!
//! Each controller is compiled on its own, after the one before. Their declarations are then merged under
//! qualified names, and the plant is compiled on top of those, so that it sees them but they cannot see it.
//!
//! `compile` calls `assemble`, which runs `parse` and then `build`. Mutation testing calls those two itself, and
//! changes the syntax trees in between. A *part* is the parsed sources of one controller.

mod left_out;
mod linkage;
mod links;
mod merge;
mod parts;
mod plant;
pub(crate) mod read;
mod repack;
mod solution;
mod stand_ins;

use std::sync::Arc;

pub(crate) use self::parts::Part;
use crate::codes;
use crate::coverage::Recorder;
use crate::declarations::Declarations;
use crate::declare;
use crate::diagnostic::Diagnostic;
use crate::diagram::Diagram;
use crate::index::Indexer;
use crate::ir::Function;
use crate::ir::image::{Globals, Module, Settings};
use crate::listing::{self, Listing};
use crate::lower::Instruments;
use crate::options::Options;
use crate::setup::{self, Goals, Library, Setup, SetupDraft, clock_size};
use crate::source::{FileId, Sources, Span};
use crate::syntax::{Shape, ast, shape_of};
use crate::{lint, lower, stdlib};

/// The number of tasks besides those of the controllers: one for the plant, and one for the links.
const EXTRA_TASKS: usize = 2;

/// The code of all parts so far.
#[derive(Default)]
struct CompiledCode {
    functions: Vec<Function>,
    diagrams: Vec<Arc<Diagram>>,
    listings: Vec<Listing>,
}

/// A whole compiled project.
pub(crate) struct System {
    pub library: Arc<Library>,
    pub setup: Setup,
    pub diagrams: Vec<Arc<Diagram>>,
    pub listings: Vec<Listing>,
    /// The number of flags of coverage that the code sets.
    flag_count: u32,
}

/// The state of one call of [`build`]. The child modules add the steps for the plant and the links.
struct Assembler<'a> {
    sources: &'a mut Sources,
    options: &'a Options,
    diagnostics: &'a mut Vec<Diagnostic>,
    code: CompiledCode,
    instruments: Instruments,
    indexer: Option<&'a mut Indexer>,
}

/// Parses and builds a project. The result may exist even if `diagnostics` has errors.
pub(crate) fn assemble(
    sources: &mut Sources,
    files: &[FileId],
    options: &Options,
    indexer: Option<&mut Indexer>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<System> {
    let parts = parse(sources, files, options, diagnostics)?;
    // The flags lie before the variables, so a first pass has to count them.
    let counted =
        options.has_coverage.then(|| build(sources, &parts, options, 0, None, &mut Vec::new())).flatten();
    build(sources, &parts, options, counted.map_or(0, |system| system.flag_count), indexer, diagnostics)
}

/// Parses the sources and the bundled library into one syntax tree for each controller.
pub(crate) fn parse(
    sources: &mut Sources,
    files: &[FileId],
    options: &Options,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Vec<Part>> {
    let library = stdlib::add_to(sources);
    parts::find(sources, files, &library, options, diagnostics)
}

/// Compiles parsed controllers, with the plant and the links. The memory gets room for `flags` flags of coverage.
pub(crate) fn build(
    sources: &mut Sources,
    parts: &[Part],
    options: &Options,
    flags: u32,
    indexer: Option<&mut Indexer>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<System> {
    let span = parts.iter().rev().find_map(|part| part.configuration.programs.last());
    let span = span.map_or(Span::NOWHERE, |program| program.name.span);
    let is_steppable = options.is_steppable || options.tasks.iter().any(|task| task.cost.is_some());
    let instruments = Instruments { is_steppable, ..Instruments::default() };
    let mut assembler =
        Assembler { sources, options, diagnostics, code: CompiledCode::default(), instruments, indexer };
    let (mut declarations, mut draft) = assembler.controllers(parts, flags)?;
    draft.plant_start = draft.layout.size();
    if !options.plant.files.is_empty() || !options.links.is_empty() {
        // The errors of the plant and the links would only repeat what is wrong with a controller.
        if assembler.diagnostics.iter().any(Diagnostic::is_error) {
            assembler.index_plant(declarations, draft, parts);
            return None;
        }
        let cycle = setup::cycle_of(&draft.tasks);
        declarations.layout = draft.layout;
        assembler.declare_links(&mut declarations, parts);
        draft = assembler.plant(&mut declarations, draft, cycle)?;
        draft = assembler.links(&declarations, draft, cycle);
    }
    let CompiledCode { functions, diagrams, listings } = assembler.code;
    if options.is_hollow {
        draft.starts.clear();
        draft.tasks.iter_mut().for_each(|task| (task.function, task.cost) = (Arc::default(), None));
    }
    let recorder = assembler.instruments.coverage;
    let flag_count = recorder.as_ref().map_or(0, Recorder::flag_count);
    let goals = match recorder.filter(|_| flag_count <= flags && declarations.layout.size().is_some()) {
        Some(recorder) => Goals::new(recorder, &declarations, &draft.roots, &functions, sources),
        None => Goals::default(),
    };

    let globals = Globals {
        flags: declarations.reserved - flags.next_multiple_of(8)..declarations.reserved,
        size: declarations.layout.size().unwrap_or(0),
    };
    let settings = Settings {
        is_optimised: options.is_optimised,
        is_steppable,
        skips_idle_scans: options.skips_idle_scans,
    };
    let module = Arc::new(Module::new(functions, globals, settings));
    let library = Arc::new(Library { declarations, module, goals });
    Some(System { setup: draft.finish(&library, span, diagnostics), library, diagrams, listings, flag_count })
}

impl Assembler<'_> {
    /// Compiles each controller, and merges the results if there are several. `flags` is the number of flags of
    /// coverage to leave room for.
    fn controllers(&mut self, parts: &[Part], flags: u32) -> Option<(Declarations, SetupDraft)> {
        // Each controller may get one more task than it declares, for the programs that have no task.
        let tasks: usize = parts.iter().map(|part| part.configuration.tasks.len() + 1).sum();
        let clock = clock_size(tasks + EXTRA_TASKS);
        let mut whole =
            (Declarations::new(self.options, clock + flags.next_multiple_of(8)), SetupDraft::default());
        self.instruments.coverage = self.options.has_coverage.then(|| Recorder::new(self.options, clock));
        for part in parts {
            let mut own = whole.0.next_controller(&part.rules, part.name.is_some());
            self.compile(&mut own, &part.tree, &part.configuration, part.name.as_ref());
            let draft = setup::controller(&own, &self.code.functions, &part.configuration, self.diagnostics);
            if let Some(indexer) = &mut self.indexer {
                indexer.add_configuration(&part.tree, &own, &draft.roots, part.name.as_ref());
            }
            let retained = part.configuration.programs.iter().filter(|program| program.is_retained);
            let owner = part.name.as_ref().map_or(String::new(), |owner| format!("{owner}."));
            let kept = if part.name.is_some() { &mut whole.0 } else { &mut own };
            kept.retained_programs.extend(retained.map(|program| format!("{owner}{}", program.name)));
            match &part.name {
                Some(name) if own.layout.size().is_some() => merge::add(&mut whole, name, own, draft),
                Some(_) => return None,
                None => whole = (own, draft),
            }
        }
        merge::add_bare_names(&mut whole.0, &self.code.functions);
        Some(whole)
    }

    /// Compiles the plant on top of controllers that have errors, only so that the index has its names.
    fn index_plant(&mut self, mut declarations: Declarations, draft: SetupDraft, parts: &[Part]) {
        if self.indexer.is_none() {
            return;
        }
        let reported = self.diagnostics.len();
        let cycle = setup::cycle_of(&draft.tasks);
        declarations.layout = draft.layout;
        self.declare_links(&mut declarations, parts);
        self.plant(&mut declarations, draft, cycle);
        self.diagnostics.truncate(reported);
    }

    /// Adds what `tree` declares to `declarations`, and its code to the rest. `owner` qualifies the names of its POUs.
    fn compile(
        &mut self,
        declarations: &mut Declarations,
        tree: &ast::File,
        configuration: &ast::Configuration,
        owner: Option<&ast::Name>,
    ) {
        let options = self.options;
        let code = &mut self.code;
        let first = code.functions.len();
        let specialised = declare::specialised(tree, self.diagnostics);
        let declared = declare::declare(declarations, &specialised, configuration, first, self.diagnostics);
        merge::fill_record_table(declarations);
        let slots = declare::Slots::reserve(declarations, first..first + declared.len());
        self.instruments.mentions = self.indexer.is_some().then(Vec::new);
        let mut lowered = lower::functions(
            declarations,
            self.sources,
            &declared,
            &mut self.instruments,
            &mut code.functions,
            self.diagnostics,
        );
        if let Some((indexer, mentions)) = self.indexer.as_mut().zip(self.instruments.mentions.take()) {
            indexer.add_code(tree, declarations, mentions, owner, self.sources);
        }
        for (id, types) in std::mem::take(&mut lowered.wire_types) {
            declarations.pou_mut(id).wire_types = types;
        }
        slots.settle(declarations, lowered);
        if options.reports_mistakes {
            lint::mistakes(tree, self.diagnostics);
            let has_deferred_errors =
                code.functions[first..].iter().any(|function| !function.flaws.is_empty());
            if !has_deferred_errors && !self.diagnostics.iter().any(Diagnostic::is_error) {
                lint::wrong_logic(tree, declarations, self.diagnostics);
            }
        }
        if options.reports_portability {
            lint::portability(tree, declarations, self.diagnostics);
        }
        let mut diagrams = tree.diagrams.clone();
        let mut listings = Vec::new();
        if options.is_steppable || options.has_coverage {
            diagrams.extend(crate::syntax::text_chart::diagrams(tree, self.sources));
            listings = listing::all(tree, self.sources);
        }
        if let Some(owner) = owner {
            let names = code.functions[first..].iter_mut().map(|function| &mut function.name);
            let names = names.chain(diagrams.iter_mut().map(|diagram| &mut Arc::make_mut(diagram).pou));
            for name in names.chain(listings.iter_mut().map(|listing| &mut listing.pou)) {
                *name = format!("{owner}.{name}");
            }
        }
        code.diagrams.extend(diagrams);
        code.listings.extend(listings);
    }

    /// Reports a name from the settings that code could not spell.
    fn check_name(&mut self, name: &ast::Name, what: &str) {
        self.diagnostics.extend(invalid_name(name, what));
    }
}

/// The error for a name from the settings that a test could not write as one word. `what` says what it names.
fn invalid_name(name: &ast::Name, what: &str) -> Option<Diagnostic> {
    let is_plain =
        shape_of(&name.text) == Shape::Name && name.text.chars().all(|c| c.is_alphanumeric() || c == '_');
    (!is_plain).then(|| {
        codes::WRONG_CONTROLLER_NAME
            .error(name.span, format!("`{name}` cannot be the name of {what}"))
            .with_hint(
                "tests use this name like a variable's name: use letters, digits and `_`, and no keyword",
            )
    })
}
