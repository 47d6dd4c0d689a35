//! The declarations of a project, and each place where a name refers to one.
//!
//! [`compile`](crate::compile) makes an [`Index`] if [`Options::builds_index`](crate::Options::builds_index) is set.
//! A project with errors gets an index too, which has all the names that could be resolved.
//!
//! ```
//! use scanrig_lang::index::Usage;
//! use scanrig_lang::{Options, Sources, compile};
//!
//! let text = "PROGRAM Main VAR count : INT; END_VAR count := count + unknown; END_PROGRAM";
//! let mut sources = Sources::default();
//! let file = sources.add("main.st", text);
//! let mut options = Options::default();
//! options.builds_index = true;
//! let index = compile(&mut sources, &[file], &options).index.unwrap();
//!
//! let count = index.at(file, text.find("count +").unwrap()).unwrap();
//! assert_eq!(count.span.range().start, text.find("count :").unwrap());
//! let usages: Vec<Usage> = index.references_to(count.id).map(|reference| reference.usage).collect();
//! assert_eq!(usages, [Usage::Write, Usage::Read]);
//! ```
//!
//! Names that nothing declares are not in the index: the elementary types, the standard functions, direct addresses,
//! THIS, SUPER, an implicit EN or ENO, and the `X` and `T` of a step. Neither are namespaces, libraries, global
//! variable lists and the names of transitions.

mod bodies;
mod declared;
mod directory;
mod indexer;
mod occurrence;
mod recording;
mod symbols;
mod uses;
mod walker;

use std::sync::Arc;

use self::directory::Directory;
pub(crate) use self::indexer::Indexer;
#[doc(hidden)]
pub use self::occurrence::Manner;
use self::occurrence::Occurrence;
#[doc(hidden)]
pub use self::uses::{Extent, Use, UseKind, Uses};
use crate::diagram::Diagram;
use crate::listing::Listing;
pub use crate::resolve::Usage;
use crate::source::{FileId, Span};

/// Identifies a [`Symbol`] within one [`Index`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SymbolId(usize);

/// What a declaration declares.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SymbolKind {
    /// A name from a TYPE section.
    Type,
    /// A member of a structure or a union.
    Member,
    /// A value of an enumeration.
    EnumerationValue,
    /// A PROGRAM.
    Program,
    /// A FUNCTION_BLOCK or a CLASS.
    FunctionBlock,
    /// A FUNCTION. Inside the function, its name also stands for its result.
    Function,
    /// An INTERFACE.
    Interface,
    /// A METHOD. A method that overrides or implements another is a symbol of its own.
    Method,
    /// A PROPERTY, with both its GET and its SET.
    Property,
    /// An ACTION.
    Action,
    /// A step of a chart.
    Step,
    /// A label in IL or in a diagram.
    Label,
    /// A VAR_GLOBAL. The code that uses it through a VAR_EXTERNAL refers to this symbol.
    Global,
    /// A VAR_INPUT.
    Input,
    /// A VAR_OUTPUT.
    Output,
    /// A VAR_IN_OUT.
    InOut,
    /// Any other variable of a POU.
    Local,
    /// A CONFIGURATION.
    Configuration,
    /// A RESOURCE.
    Resource,
    /// A TASK.
    Task,
    /// An instance of a program, which a configuration declares.
    ProgramInstance,
    /// A name from a VAR_ACCESS section.
    AccessPath,
}

/// One declaration.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Symbol {
    /// The id by which references lead to this symbol.
    pub id: SymbolId,
    /// The name as it is declared, without a namespace.
    pub name: String,
    /// What is declared.
    pub kind: SymbolKind,
    /// The place of the name in the declaration.
    pub span: Span,
    /// The POU, type or configuration that contains the declaration.
    pub owner: Option<SymbolId>,
    /// Whether the symbol is a variable in a CONSTANT section.
    pub is_constant: bool,
    /// Whether the symbol belongs to the bundled library, like TON.
    pub is_bundled: bool,
}

/// One use of a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Reference {
    /// The place of the name, without any namespace in front. Where XML gives a name no text of its own, as for
    /// the pins of a block, this is the start tag of the element.
    pub span: Span,
    /// The declaration that the name means.
    pub symbol: SymbolId,
    /// How the name is used. A place that is used in two ways, like an in-out variable of a diagram, has two references.
    pub usage: Usage,
}

/// All declarations of a project, and all references to them. The bundled library's own references are left out.
#[derive(Clone, Debug, Default)]
pub struct Index {
    /// All symbols. The number in a symbol's id is its position in this list.
    symbols: Vec<Symbol>,
    /// The ids of all symbols, sorted by file and by offset in the file, so that `at` can use a binary search.
    by_place: Vec<SymbolId>,
    /// All references, sorted by file and by offset in the file, without duplicates.
    references: Vec<Reference>,
    /// For each entry of `symbols`: the positions in `references` of the references to that symbol.
    by_symbol: Vec<Vec<usize>>,
    /// The uses of variables with their whole paths, in no order.
    occurrences: Vec<Occurrence>,
    directory: Directory,
    /// The qualifiers that code may write before the names of libraries.
    libraries: Vec<String>,
    listings: Vec<Listing>,
    diagrams: Vec<Arc<Diagram>>,
}

impl Index {
    fn new(symbols: Vec<Symbol>, mut references: Vec<Reference>) -> Index {
        references.sort();
        references.dedup();
        let mut by_symbol = vec![Vec::new(); symbols.len()];
        for (position, reference) in references.iter().enumerate() {
            by_symbol[reference.symbol.0].push(position);
        }
        let mut by_place: Vec<SymbolId> = symbols.iter().map(|symbol| symbol.id).collect();
        by_place.sort_by_key(|id| symbols[id.0].span);
        Index { symbols, by_place, references, by_symbol, ..Index::default() }
    }

    /// The symbol whose name is declared at exactly this place.
    #[doc(hidden)]
    pub fn declared_at(&self, span: Span) -> Option<&Symbol> {
        let position = self.by_place.binary_search_by_key(&span, |&id| self.symbol(id).span).ok()?;
        Some(self.symbol(self.by_place[position]))
    }

    /// All code in ST and IL. Unlike a program's listings, these exist for a project with errors too.
    #[doc(hidden)]
    pub fn listings(&self) -> &[Listing] {
        &self.listings
    }

    /// All drawn bodies. Unlike a program's diagrams, these exist for a project with errors too.
    #[doc(hidden)]
    pub fn diagrams(&self) -> &[Arc<Diagram>] {
        &self.diagrams
    }

    /// All declarations, in the order of their places.
    pub fn declarations(&self) -> impl Iterator<Item = &Symbol> {
        self.by_place.iter().map(|&id| self.symbol(id))
    }

    /// The declaration with this id.
    ///
    /// # Panics
    ///
    /// May panic if `id` comes from another index.
    pub fn symbol(&self, id: SymbolId) -> &Symbol {
        &self.symbols[id.0]
    }

    /// All references, in the order of their places.
    pub fn references(&self) -> &[Reference] {
        &self.references
    }

    /// The references to one declaration, in the order of their places. The declaration itself is not among them.
    pub fn references_to(&self, id: SymbolId) -> impl Iterator<Item = &Reference> {
        self.by_symbol.get(id.0).into_iter().flatten().map(|&position| &self.references[position])
    }

    /// The symbol whose name is declared or used at the byte `offset` of `file`.
    ///
    /// The offset just after a name counts too, because a cursor stands there once the name is typed.
    pub fn at(&self, file: FileId, offset: usize) -> Option<&Symbol> {
        // Only the last declaration and the last reference that start at or before the offset are candidates.
        let has_started = |span: Span| (span.file(), span.range().start) <= (file, offset);
        let declarations =
            &self.by_place[..self.by_place.partition_point(|&id| has_started(self.symbol(id).span))];
        let references =
            &self.references[..self.references.partition_point(|reference| has_started(reference.span))];
        let declared = declarations.last().map(|&id| (self.symbol(id).span, id));
        let used = references.last().map(|reference| (reference.span, reference.symbol));
        let around = declared
            .into_iter()
            .chain(used)
            .filter(|(span, _)| span.file() == file && offset <= span.range().end);
        around.max_by_key(|(span, _)| span.range().start).map(|(_, id)| self.symbol(id))
    }
}
