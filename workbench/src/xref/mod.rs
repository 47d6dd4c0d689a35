//! Cross-references: where a name is declared, written, read and called.
//!
//! The compiler's index finds the uses. This module adds what a user needs to find each one again: its file, its POU,
//! its line or rung, and its code. `scanrig xref`, the debugger's `uses` and the monitor all show the same [`Answer`].

mod elements;
mod places;
mod words;

use std::sync::OnceLock;

use scanrig_lang::diagram::Rung;
use scanrig_lang::index::Index;
pub use scanrig_lang::index::UseKind;
use scanrig_lang::{Diagnostic, FileId, Options, Setup, Sources, Span, Viewpoint, limits};

pub use self::elements::element_in_words;
pub use self::words::{Line, heading};

/// One place that uses a name.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Row {
    /// What the code does there.
    pub kind: UseKind,
    /// The place of the name in its file.
    pub span: Span,
    /// The place of the diagram's element. In text, it is the same as `span`.
    pub origin: Span,
    /// The name of the file, without the project's folder.
    pub file: String,
    /// The line in that file, counted from 1.
    pub line: usize,
    /// The POU, method or type that the place lies in.
    pub pou: Option<String>,
    /// The action or transition of that POU.
    pub part: Option<String>,
    /// For code inside XML: the line as its editor counts it.
    pub body_line: Option<usize>,
    /// The number of the diagram's element.
    pub element: Option<u64>,
    /// The rung of that element.
    pub rung: Option<Rung>,
    /// The line of code, or the element in words.
    pub code: String,
    /// What the code alone does not say, such as "as a whole" or "through `io`".
    pub remark: Option<String>,
}

/// All uses of one name.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// The name with its owner, spelt as it is declared.
    pub name: String,
    /// What the name is, such as "global" or "function block".
    pub what: &'static str,
    /// The type of a variable.
    pub ty: Option<String>,
    /// The direct address of a variable.
    pub address: Option<String>,
    /// The uses, sorted by kind and then by place.
    pub rows: Vec<Row>,
    /// The full names of the other declarations that the typed name could mean.
    pub namesakes: Vec<String>,
    /// Whether a user would expect writes and reads, so that it is worth saying if there are none.
    is_variable: bool,
}

/// The index of a project, with the texts that its places point into.
pub struct CrossReferences {
    index: Index,
    sources: Sources,
    /// The start that the names of the project's files have in common.
    folder: String,
    errors: Vec<Diagnostic>,
}

impl CrossReferences {
    /// Compiles `files` for their index. They may have errors.
    pub(crate) fn new(
        mut sources: Sources,
        files: &[FileId],
        options: &Options,
        folder: &str,
    ) -> CrossReferences {
        let mut options = options.clone();
        options.builds_index = true;
        let compilation = scanrig_lang::compile(&mut sources, files, &options);
        let mut errors = compilation.diagnostics;
        errors.retain(Diagnostic::is_error);
        errors.extend(compilation.program.iter().flat_map(|program| program.flaws()));
        CrossReferences {
            index: compilation.index.unwrap_or_default(),
            sources,
            folder: folder.into(),
            errors,
        }
    }

    /// The texts into which the spans of all rows and errors point.
    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    /// The project's errors. Uses in code that cannot be read at all are missing from the answers.
    pub fn errors(&self) -> &[Diagnostic] {
        &self.errors
    }

    /// Whether the sources are so damaged that no name is known.
    pub fn is_empty(&self) -> bool {
        self.index.declarations().next().is_none()
    }

    /// The uses of `name`. The error says that the name is unknown or ambiguous, and offers others.
    pub fn find(&self, name: &str) -> Result<Answer, Diagnostic> {
        let found = self.index.uses(name)?;
        let mut rows: Vec<Row> = found.uses.iter().filter_map(|one| self.row(one)).collect();
        // A file may list the elements of a ladder in any order.
        let is_same_ladder = |a: &Row, b: &Row| {
            a.rung.is_some() && b.rung.is_some() && (a.kind, &a.pou, &a.part) == (b.kind, &b.pou, &b.part)
        };
        for ladder in rows.chunk_by_mut(is_same_ladder) {
            ladder.sort_by_key(|row| row.rung);
        }
        // A name may stand several times in one line or element.
        rows.dedup_by(|a, b| {
            (a.kind, a.span.file(), a.line, a.element, &a.code, &a.remark)
                == (b.kind, b.span.file(), b.line, b.element, &b.code, &b.remark)
        });
        Ok(Answer {
            what: words::what(&found),
            is_variable: found.is_plain_variable,
            name: found.name,
            ty: found.ty,
            address: found.address,
            rows,
            namesakes: found.namesakes,
        })
    }

    /// Like [`Self::find`]. If `name` is seen `from` an instance or a call of `setup`, that one's own variables come first.
    pub(crate) fn find_from(
        &self,
        name: &str,
        setup: &Setup,
        from: Option<Viewpoint>,
    ) -> Result<Answer, Diagnostic> {
        let mut owners = Vec::new();
        if let Some(from) = from {
            owners.extend(setup.name_of(from).filter(|_| setup.has_instances(from.pou)));
            // A method sees the variables of its block too.
            let pou = scanrig_lang::without_generic_values(setup.pou_name(from.pou));
            owners.push(pou.clone());
            owners.extend(pou.rmatch_indices('.').map(|(dot, _)| pou[..dot].to_string()));
        }
        let own = owners.iter().find_map(|owner| self.find(&format!("{owner}.{}", name.trim())).ok());
        own.map_or_else(|| self.find(name), Ok)
    }
}

/// The cross-references of a workspace. They take a second compilation, which waits until a user asks for them.
#[derive(Default)]
pub(crate) struct LazyCrossReferences {
    files: Vec<FileId>,
    options: Options,
    built: OnceLock<CrossReferences>,
}

impl LazyCrossReferences {
    pub fn new(files: &[FileId], options: &Options) -> LazyCrossReferences {
        LazyCrossReferences { files: files.into(), options: options.clone(), built: OnceLock::new() }
    }

    pub fn get(&self, sources: &Sources, folder: &str) -> &CrossReferences {
        let build = || CrossReferences::new(sources.clone(), &self.files, &self.options, folder);
        self.built.get_or_init(|| limits::with_deep_stack(build))
    }
}
