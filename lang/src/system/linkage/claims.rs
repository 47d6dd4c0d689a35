//! Settles the names that several scopes declare.
//!
//! The first scope keeps such a name. What happens to a later declaration depends on its scope:
//!
//! - In an application it stays as it is, and is then reported as declared twice.
//! - In a project that serves as a library, it is renamed to `Scope.Name`. Only a stand-in in plain text replaces it.
//! - In a listed library, it is replaced, unless code asks for it with the library's qualifier.
//! - In a bundled library, it is always renamed, because other bundled code may need it.

use std::cell::LazyCell;
use std::sync::Arc;

use super::qualified::{self, QualifiedUse};
use super::{Scope, unique_identifier};
use crate::codes;
use crate::diagnostic::Diagnostic;
use crate::name::NameMap;
use crate::source::{Sources, Span};
use crate::syntax::ast::{self, Claim, ClaimKind, Linkage, ScopeKind, TypeKind};

/// What happens to a declaration whose name an earlier scope has.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Renamed,
    Replaced,
}

/// All declarations of one name, before any is renamed.
struct Declarations {
    name: String,
    claims: Vec<Claim>,
}

/// The fates of the declarations of one scope, by their names.
#[derive(Default)]
struct Fates {
    /// The identifier that is put before the renamed declarations.
    prefix: String,
    types: NameMap<Fate>,
    lists: NameMap<Fate>,
    globals: NameMap<Fate>,
}

impl Fates {
    fn prefixed(&self, name: &str) -> String {
        format!("{}.{name}", self.prefix)
    }
}

/// Renames or removes the declarations in `common` and in the trees of `scopes` that lose their name, and records in
/// `linkage` what each scope means by the names that it shares.
pub(super) fn settle(
    common: &mut ast::File,
    scopes: &mut [Scope],
    linkage: &mut Linkage,
    sources: &Sources,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let mut declared = NameMap::default();
    for tree in scopes.iter().map(|scope| &scope.tree).chain([&*common]) {
        each_declaration(tree, |name, kind, full_name, span| {
            let Some(&scope) = linkage.scope_of.get(&span.file()) else { return };
            let known = declared.entry(name, || Declarations { name: name.into(), claims: Vec::new() });
            if !known.claims.last().is_some_and(|last| (last.scope, last.kind) == (scope, kind)) {
                known.claims.push(Claim { scope, kind, full_name: full_name(), span });
            }
        });
    }
    let is_shared =
        |known: &&Declarations| known.claims.iter().any(|claim| claim.scope != known.claims[0].scope);
    let shared: Vec<&Declarations> = declared.values().filter(is_shared).collect();
    if shared.is_empty() {
        return;
    }

    let mut prefixes = NameMap::default();
    let mut fates: Vec<Fates> = (scopes.iter())
        .map(|scope| unique_identifier(scope.names.first().map_or("", String::as_str), &mut prefixes))
        .map(|prefix| Fates { prefix, ..Fates::default() })
        .collect();
    decide(&shared, linkage, sources, &mut fates, diagnostics);
    // The prefix may differ from every name that the scope was known by.
    for (position, fates) in
        fates.iter().enumerate().filter(|&(position, _)| !scopes[position].names.is_empty())
    {
        linkage.qualifiers.entry(&fates.prefix, || position);
        common.libraries.extend((scopes[position].kind != ScopeKind::Bundled).then(|| fates.prefix.clone()));
    }

    for known in shared {
        linkage.claims.entry(&known.name, Vec::new);
    }
    for tree in scopes.iter_mut().map(|scope| &mut scope.tree).chain([common]) {
        let fates_at = |span: Span| Some(&fates[*linkage.scope_of.get(&span.file())?]);
        let renamed = apply(tree, fates_at);
        each_declaration(tree, |name, kind, full_name, span| {
            let name = renamed.get(name).map_or(name, String::as_str);
            if let Some(&scope) = linkage.scope_of.get(&span.file())
                && linkage.claims.contains(name)
            {
                let claims = linkage.claims.entry(name, Vec::new);
                if kind != ClaimKind::List
                    || !claims.iter().any(|known| (known.scope, known.kind) == (scope, kind))
                {
                    claims.push(Claim { scope, kind, full_name: full_name(), span });
                }
            }
        });
    }
}

/// Calls `visit` with each name that `tree` declares for the code outside its POUs. The other arguments are the kind of
/// the name, a function that gives its [full name](Claim::full_name), and its place.
fn each_declaration(tree: &ast::File, mut visit: impl FnMut(&str, ClaimKind, &dyn Fn() -> String, Span)) {
    for name in tree.pous.iter().map(|pou| &pou.name).chain(tree.types.iter().map(|ty| &ty.name)) {
        visit(&name.text, ClaimKind::Type, &|| name.text.clone(), name.span);
    }
    for declared in tree.types.iter().filter(|declared| !declared.attributes.is_qualified_only) {
        if let TypeKind::Enumeration { values, .. } = &declared.ty.kind {
            for (value, _) in values {
                visit(&value.text, ClaimKind::Value, &|| declared.name.text.clone(), value.span);
            }
        }
    }
    for global in &tree.globals {
        let name = &global.name;
        match &global.list {
            // The name of a global in a NAMESPACE has that in front already.
            Some(list) if !name.text.contains('.') => {
                visit(list, ClaimKind::List, &|| list.clone(), name.span);
                if !global.attributes.is_qualified_only {
                    visit(&name.text, ClaimKind::Global, &|| format!("{list}.{name}"), name.span);
                }
            }
            _ => visit(&name.text, ClaimKind::Global, &|| name.text.clone(), name.span),
        }
    }
}

/// Fills in the `fates` of each scope. `shared` has the declarations of each name that several scopes have.
fn decide(
    shared: &[&Declarations],
    linkage: &Linkage,
    sources: &Sources,
    fates: &mut [Fates],
    diagnostics: &mut Vec<Diagnostic>,
) {
    let uses = LazyCell::new(|| qualified::uses(linkage, sources));
    for Declarations { name, claims } in shared {
        let is_listed = |global: &Claim| !global.full_name.eq_ignore_ascii_case(name);
        for claim in claims {
            let rivals = claims.iter().filter(|other| other.kind == claim.kind && other.scope < claim.scope);
            let Some(winner) = rivals.min_by_key(|other| other.scope) else { continue };
            let kind = linkage.scopes[claim.scope].kind;
            let is_stand_in = linkage.scopes[winner.scope].kind == ScopeKind::Text;
            let requests = || {
                let all = uses.get(name).into_iter().flatten();
                all.filter(|request: &&QualifiedUse| request.scope == claim.scope).map(|request| request.span)
            };
            // In the stand-in's own file, a qualifier can only be meant to get past the stand-in.
            let gets_library = |request: &Span| !is_stand_in || request.file() == winner.span.file();
            let fate = match kind {
                ScopeKind::Text | ScopeKind::Application => continue,
                ScopeKind::Bundled => Fate::Renamed,
                ScopeKind::Project if !is_stand_in => Fate::Renamed,
                _ if requests().any(|request| gets_library(&request)) => Fate::Renamed,
                ScopeKind::Project | ScopeKind::Listed => Fate::Replaced,
            };
            let fates = &mut fates[claim.scope];
            match claim.kind {
                ClaimKind::Type => fates.types.entry(name, || fate),
                ClaimKind::List => fates.lists.entry(name, || fate),
                // Two lists may each have a variable of one name, because the names of the lists tell them apart.
                ClaimKind::Global if is_listed(claim) && (is_listed(winner) || fate == Fate::Renamed) => {
                    continue;
                }
                ClaimKind::Global => fates.globals.entry(name, || fate),
                ClaimKind::Value => continue,
            };
            if is_stand_in && let Some(request) = requests().filter(|request| !gets_library(request)).min() {
                let message = format!("`{}` means the project's own `{name}`", sources.slice(request));
                diagnostics.push(
                    codes::LIBRARY_NAME_REPLACED
                        .note(request, message)
                        .with_related(winner.span, "this declaration replaces the declaration in the library")
                        .with_hint("to use the library's declaration, rename or remove the declaration in the project"),
                );
            }
        }
    }
}

/// Carries out the fates of the declarations in `tree`. `fates_at` gives those of the scope that holds a place.
/// Returns the old name of each renamed declaration, by its new name.
fn apply<'f>(tree: &mut ast::File, fates_at: impl Fn(Span) -> Option<&'f Fates>) -> NameMap<String> {
    let mut renamed = NameMap::default();
    // Returns whether the declaration stays.
    let mut settle = |name: &mut String, span: Span, table: fn(&Fates) -> &NameMap<Fate>| {
        let Some(fates) = fates_at(span) else { return true };
        let fate = table(fates).get(name).copied();
        if fate == Some(Fate::Renamed) {
            let old = std::mem::replace(name, fates.prefixed(name));
            renamed.entry(name, || old);
        }
        fate != Some(Fate::Replaced)
    };
    tree.pous.retain_mut(|pou| settle(&mut pou.name.text, pou.name.span, |fates| &fates.types));
    tree.types.retain_mut(|ty| settle(&mut ty.name.text, ty.name.span, |fates| &fates.types));
    tree.globals.retain_mut(|global| {
        let span = global.name.span;
        global.list.as_mut().is_none_or(|list| settle(list, span, |fates| &fates.lists))
            && (global.attributes.is_qualified_only && global.list.is_some()
                || settle(&mut global.name.text, span, |fates| &fates.globals))
    });
    // The name of a method starts with that of its POU.
    let mut follow = |pou: &str, span: Span| {
        let (owner, member) = pou.split_at(pou.find('.').unwrap_or(pou.len()));
        let mut owner = owner.to_string();
        settle(&mut owner, span, |fates| &fates.types).then(|| owner + member)
    };
    tree.embedded.retain_mut(|code| {
        let Some(pou) = follow(&code.pou, Span::new(code.text.file, 0..0)) else { return false };
        if pou != code.pou {
            Arc::make_mut(code).pou = pou;
        }
        true
    });
    tree.diagrams.retain_mut(|diagram| {
        let span = diagram.elements.first().map_or(Span::NOWHERE, |element| element.span);
        let Some(pou) = follow(&diagram.pou, span) else { return false };
        if pou != diagram.pou {
            Arc::make_mut(diagram).pou = pou;
        }
        true
    });
    renamed
}
