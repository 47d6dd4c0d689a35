//! Gathers the index while a project is compiled.
//!
//! The references come from two sources. Lowering records each name that it resolves, and it knows best what the name
//! means, because it knows the types around it. But lowering gives up on a statement at the first error, and it does not
//! see declarations. So a [`NameWalker`] then resolves every name in the syntax tree on its own, and fills the gaps.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::directory::Directory;
use super::occurrence::{Manner, Occurrence, Role, Step};
use super::symbols::Symbols;
use super::walker::{NameWalker, Walked};
use super::{Index, Reference, SymbolKind, Usage};
use crate::declarations::{Declarations, Pou, Roots};
use crate::diagram::Diagram;
use crate::ir::{Base, Place};
use crate::listing::{self, Listing};
use crate::name::Caseless;
use crate::options::LinkSetting;
use crate::record::Storage;
use crate::resolve::{Mention, Scope};
use crate::source::{Sources, Span};
use crate::syntax::ast::{self, Member};

/// The parts of an [`Index`], from all controllers and the plant.
#[derive(Default)]
pub(crate) struct Indexer {
    symbols: Symbols,
    from_lowering: Vec<Mention>,
    from_walk: Walked,
    directory: Directory,
    libraries: Vec<String>,
    listings: Vec<Listing>,
    diagrams: Vec<Arc<Diagram>>,
}

/// The scope of the code of `pou`. No code is kept, so the temporary variables may all have the same place.
fn scope_of(pou: &Pou) -> Scope<'_> {
    let fields = pou.record.fields.values().enumerate();
    let temporaries = fields.filter(|(_, field)| matches!(field.storage, Storage::Temporary));
    let temporaries = temporaries.map(|(position, _)| (position, Place::new(Base::Local(0), 0)));
    Scope::Pou { pou, temporaries: temporaries.collect() }
}

/// The place of the last part of a mention's name. There is none if lowering has made the name up.
fn written_at(mention: &Mention, sources: &Sources) -> Option<Span> {
    let (span, name) = (mention.name.span, mention.name.last());
    let text = sources.slice(span);
    // In XML, a name may have no text of its own. Its place is then the whole start tag.
    if text.starts_with('<') {
        return Some(span);
    }
    let text = text.trim_end();
    let (before, last) = text.split_at_checked(text.len().checked_sub(name.len())?)?;
    let is_whole_word = !before.ends_with(|character: char| character.is_alphanumeric() || character == '_');
    (is_whole_word && last.is_same_name(name)).then(|| span.part(before.len()..text.len()))
}

impl Indexer {
    /// Adds the declarations and the code of `tree`. `lowered` is what the resolver recorded while that code was lowered.
    /// `controller` is the name of the tree's controller, if there are several.
    pub fn add_code(
        &mut self,
        tree: &ast::File,
        declarations: &Declarations,
        lowered: Vec<Mention>,
        controller: Option<&ast::Name>,
        sources: &Sources,
    ) {
        let controller = controller.map(|name| name.text.as_str());
        self.directory.add_tree(tree, declarations, controller);
        self.libraries.extend_from_slice(&tree.libraries);
        self.listings.extend(listing::all(tree, sources));
        self.diagrams.extend_from_slice(&tree.diagrams);
        self.symbols.add_tree(tree, declarations);
        self.from_lowering.extend(lowered);
        let is_own = |name: &ast::Name| !tree.bundled.contains(&name.span.file());
        self.from_walk.append(NameWalker::run(declarations, Scope::Global, controller, |walker| {
            for declaration in tree.types.iter().filter(|declaration| is_own(&declaration.name)) {
                walker.type_declaration(declaration);
            }
            for global in tree.globals.iter().filter(|global| is_own(&global.name)) {
                walker.variable(global, declarations.globals.get(&global.name.text));
            }
        }));
        // Start code and the accessors of a property share a place with another POU, so the key needs the member too.
        let key = |span: Span, member: Member| (span, member.key(""));
        let declared: HashMap<_, &Pou> =
            declarations.pous.values().map(|pou| (key(pou.span, pou.member), pou)).collect();
        let pous = tree.pous.iter().filter(|pou| is_own(&pou.name));
        for syntax in pous.flat_map(|pou| pou.methods.iter().chain([pou])) {
            // A POU whose name is taken was not declared. Its uses of global names can still be understood.
            let pou = declared.get(&key(syntax.name.span, syntax.member)).copied();
            let scope = pou.map_or(Scope::Global, scope_of);
            self.from_walk.append(NameWalker::run(declarations, scope, controller, |walker| {
                walker.pou_declarations(syntax, pou);
                walker.pou_bodies(syntax);
            }));
        }
    }

    /// Adds the names in the configuration of `tree`. `roots` has the instances that the configuration declares.
    pub fn add_configuration(
        &mut self,
        tree: &ast::File,
        declarations: &Declarations,
        roots: &Roots,
        controller: Option<&ast::Name>,
    ) {
        let controller = controller.map(|name| name.text.as_str());
        self.directory.add_roots(tree, roots, controller);
        self.from_walk.append(NameWalker::run(declarations, Scope::Outside(roots), controller, |walker| {
            for configuration in &tree.configurations {
                walker.configuration(configuration);
            }
        }));
    }

    /// Builds the index. A mention from the walk counts only where lowering recorded none for the same name and place.
    pub fn finish(self, sources: &Sources, links: &[LinkSetting]) -> Index {
        let Indexer { symbols, from_lowering, from_walk, mut directory, libraries, listings, diagrams } =
            self;
        let reference = |mention: &Mention| {
            let span = written_at(mention, sources)?;
            let symbol = *symbols.by_span.get(&mention.declaration)?;
            let is_wanted = span != mention.declaration && !symbols.bundled_files.contains(&span.file());
            // All names in one element of a diagram have the same place, so the key needs the name too.
            let key = (span, mention.name.last().folded());
            is_wanted.then_some((key, Reference { span, symbol, usage: mention.usage }))
        };
        let (known, mut references): (HashSet<_>, Vec<_>) =
            from_lowering.iter().filter_map(reference).unzip();
        let gaps = from_walk.mentions.iter().filter_map(reference).filter(|(key, _)| !known.contains(key));
        references.extend(gaps.map(|(_, reference)| reference));
        directory.locations.extend(from_walk.locations);
        let mut index =
            Index { directory, libraries, listings, diagrams, ..Index::new(symbols.list, references) };
        index.occurrences = from_walk.occurrences.into_iter().map(|found| corrected(found, &index)).collect();
        index.add_links(links);
        index
    }
}

/// Adds to an occurrence what only the whole index knows.
fn corrected(mut found: Occurrence, index: &Index) -> Occurrence {
    let symbol_of = |step: &Step| index.declared_at(step.declaration()?);
    // `Main.x` and the `x` inside `Main` are the same variable.
    for path in [&mut found.path, &mut found.role.alias] {
        if path.len() > 1 && symbol_of(&path[0]).is_some_and(|symbol| symbol.kind == SymbolKind::Program) {
            path.remove(0);
        }
    }
    // The walker takes an argument for a read unless it knows better. Lowering knows all that take an address.
    if found.role.usage == Usage::Read
        && found.role.manner == Manner::Plain
        && let Some(symbol) = found.path.iter().rev().find_map(symbol_of)
    {
        let first = index.references.partition_point(|reference| reference.span < found.span.part(0..0));
        let inside =
            index.references[first..].iter().take_while(|reference| found.span.holds(reference.span));
        let usages: Vec<Usage> = inside
            .filter(|reference| reference.symbol == symbol.id)
            .map(|reference| reference.usage)
            .collect();
        match usages[..] {
            [Usage::Address] => found.role = Role::new(Usage::Address, Manner::Pointer),
            [Usage::Write] if found.span == found.origin => found.role = Usage::Write.into(),
            _ => {}
        }
    }
    found
}
