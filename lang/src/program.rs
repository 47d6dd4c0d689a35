//! The stages of compiling, and their result.

use std::sync::Arc;

use crate::diagnostic::{Diagnostic, sort_diagnostics};
use crate::dialect::{Dialect, Rules};
use crate::ir::Function;
use crate::setup::{Library, Setup};
use crate::source::{FileId, Sources, Span};
use crate::syntax::ast;
use crate::{check, limits, lower, setup, stdlib, syntax};

/// What a project says about its sources.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The dialect.
    pub rules: Rules,
    /// Tasks to change, or to add.
    pub tasks: Vec<TaskSetting>,
}

impl Default for Options {
    fn default() -> Options {
        Options { rules: Dialect::default().rules(), tasks: Vec::new() }
    }
}

/// Changes the task of this name, or adds it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TaskSetting {
    /// The task's name.
    pub name: String,
    /// Where the setting is written.
    pub span: Span,
    /// In nanoseconds.
    pub interval: Option<i64>,
    /// 0 is the highest.
    pub priority: Option<u16>,
    /// Program instances to move to it, or programs to run in it under their own names.
    pub programs: Vec<(String, Span)>,
}

impl TaskSetting {
    /// A setting that changes nothing yet.
    pub fn new(name: String, span: Span) -> TaskSetting {
        TaskSetting { name, span, interval: None, priority: None, programs: Vec::new() }
    }
}

/// A project's sources, checked and lowered.
#[derive(Clone, Debug)]
pub struct Program {
    library: Arc<Library>,
    controller: Arc<Setup>,
}

impl Program {
    /// The whole controller, as the project configures it.
    pub fn controller(&self) -> &Arc<Setup> {
        &self.controller
    }

    /// A controller that runs only the POU `name`, every `period` nanoseconds (10 ms by default).
    pub fn unit(&self, name: &str, period: Option<i64>) -> Result<Setup, Diagnostic> {
        setup::unit(&self.library, name, period)
    }

    /// The number of POUs in the project's own sources.
    pub fn pou_count(&self) -> usize {
        self.library.functions.iter().filter(|function| !function.is_bundled).count()
    }

    #[doc(hidden)]
    pub fn functions(&self) -> &[Function] {
        &self.library.functions
    }
}

/// What [`compile`] found.
#[derive(Debug)]
#[non_exhaustive]
pub struct Compilation {
    /// Present unless there is an error.
    pub program: Option<Program>,
    /// Errors and warnings, in the order of their places.
    pub diagnostics: Vec<Diagnostic>,
}

/// Compiles `files` as one project. It adds the bundled library to `sources`.
pub fn compile(sources: &mut Sources, files: &[FileId], options: &Options) -> Compilation {
    let mut diagnostics = Vec::new();
    let program = limits::with_deep_stack(|| {
        let tree = parse(sources, files, &mut diagnostics)?;
        let configuration = check::configuration(&tree, &options.tasks, &mut diagnostics);
        let (declarations, pous) =
            check::declare(&tree, &configuration, options.rules.clone(), &mut diagnostics);
        let functions = lower::functions(&declarations, &pous, &mut diagnostics);
        let library = Arc::new(Library { declarations, functions });
        let controller = Arc::new(setup::controller(&library, &configuration, &mut diagnostics));
        Some(Program { library, controller })
    });
    sort_diagnostics(&mut diagnostics);
    Compilation { program: program.filter(|_| !diagnostics.iter().any(Diagnostic::is_error)), diagnostics }
}

/// One tree for all files and the library. There is none if a file is past reading: checking
/// the others would report everything that it declares as missing.
fn parse(sources: &mut Sources, files: &[FileId], diagnostics: &mut Vec<Diagnostic>) -> Option<ast::File> {
    let library = stdlib::add_to(sources);
    let trees: Vec<_> = files
        .iter()
        .chain(&library)
        .map(|&file| syntax::parse_file(sources.text(file), sources.whole(file), diagnostics))
        .collect();
    let mut whole = ast::File::default();
    for (index, tree) in trees.into_iter().enumerate() {
        let mut tree = tree?;
        tree.pous.iter_mut().for_each(|pou| pou.is_bundled = index >= files.len());
        whole.append(tree);
    }
    Some(whole)
}
