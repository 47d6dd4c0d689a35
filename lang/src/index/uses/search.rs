//! Collects the uses of what a question names.
//!
//! Two paths *meet* if one of them starts somewhere in the other, and they agree from there until one ends. So
//! `main.valve.Open` meets `Open` in the block's own code, `valve.Open` in the program, and `valve` as a whole. It does
//! not meet `drain.Open`.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::question::{Question, Subject, is_class, is_variable};
use super::{Extent, Use, UseKind, Uses};
use crate::index::directory::Location;
use crate::index::occurrence::{Manner, Occurrence, Step};
use crate::index::{Index, Reference, Symbol, SymbolKind, Usage};
use crate::limits::NESTING;
use crate::name::Caseless;
use crate::record::Record;
use crate::source::Span;
use crate::syntax::ast::Section;
use crate::types::Type;

/// How the path of an occurrence meets the path that is searched for.
struct Meeting<'a> {
    /// The steps of the searched path after the end of the occurrence's path.
    rest: &'a [Step],
    /// The steps of the occurrence's path after the end of the searched path.
    beyond: &'a [Step],
    depends_on_index: bool,
}

impl Meeting<'_> {
    fn extent(&self) -> Extent {
        match (self.rest, self.beyond) {
            ([], []) => Extent::Exact,
            ([], _) => Extent::Part,
            _ => Extent::Whole,
        }
    }
}

/// Where `found` meets `wanted`, if it does.
fn meet<'a>(wanted: &'a [Step], found: &'a [Step]) -> Option<Meeting<'a>> {
    let starts_in = |inner: &[Step], outer: &[Step]| {
        outer.iter().position(|step| Some(step).zip(inner.first()).is_some_and(|(a, b)| a.can_be(b)))
    };
    let (wanted, found) = match starts_in(found, wanted) {
        Some(start) => (&wanted[start..], found),
        None => (wanted, &found[starts_in(wanted, found)?..]),
    };
    let pairs = wanted.iter().zip(found);
    let shared = wanted.len().min(found.len());
    let depends_on_index =
        pairs.clone().any(|pair| matches!(pair, (Step::Index(Some(_)), Step::Index(None))));
    let meeting = Meeting { rest: &wanted[shared..], beyond: &found[shared..], depends_on_index };
    // What a pointer leads to is no part of the pointer.
    (pairs.clone().all(|(a, b)| a.can_be(b)) && !meeting.rest.contains(&Step::Follow)).then_some(meeting)
}

fn kind_of(usage: Usage) -> UseKind {
    match usage {
        Usage::Read => UseKind::Read,
        Usage::Write => UseKind::Write,
        Usage::Call | Usage::Flow => UseKind::Call,
        Usage::Address => UseKind::Address,
        Usage::Type => UseKind::Type,
        Usage::Binding => UseKind::Declaration,
    }
}

/// The use at `span` that needs no further words.
fn plain_use(kind: UseKind, span: Span, through: Option<&str>) -> Use {
    let through = through.map(String::from);
    Use {
        kind,
        span,
        origin: span,
        manner: Manner::Plain,
        extent: Extent::Exact,
        depends_on_index: false,
        through,
    }
}

/// Whether a search is for the name that the user has typed, or for another name of the same variable.
#[derive(Clone, Copy, PartialEq)]
enum Way<'a> {
    Direct,
    /// An in-out, a reference or an access path.
    Alias(&'a str),
    /// Something at the same address, or the method of a base or an interface.
    Twin(&'a str),
}

impl<'a> Way<'a> {
    fn through(self) -> Option<&'a str> {
        match self {
            Way::Direct => None,
            Way::Alias(name) | Way::Twin(name) => Some(name),
        }
    }
}

/// The most that the uses of a path do. Each variant includes those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Effect {
    Nothing,
    Reads,
    MayWrite,
}

struct Search<'a> {
    index: &'a Index,
    uses: Vec<Use>,
    /// The effect of each path that has been searched for. It also ends a search that goes round in a circle.
    searched: HashMap<Vec<Step>, Effect>,
    /// The number of aliases between the typed name and the present search.
    depth: usize,
}

pub(super) fn answer(index: &Index, Question { subject, namesakes }: Question<'_>) -> Uses {
    let mut search = Search { index, uses: Vec::new(), searched: HashMap::new(), depth: 0 };
    // The declaration is that of the subject itself, unless the subject is an element or a member of a bundled block.
    let own =
        subject.symbol.filter(|symbol| subject.path.last().and_then(Step::declaration) == Some(symbol.span));
    search.uses.extend(subject.symbol.map(|symbol| plain_use(UseKind::Declaration, symbol.span, None)));
    let mut address = None;
    match own {
        Some(symbol) if is_class(symbol.kind) => search.class(symbol),
        Some(symbol) if has_no_path(symbol.kind) => search.references(index.references_to(symbol.id)),
        _ => {
            search.path(&subject.path, &subject.records, Way::Direct);
            search.wholes_by_type(&subject);
            if let Some(symbol) = own {
                search.references_without_path(symbol);
                search.overridden(symbol);
            }
            address = search.locations(&subject);
        }
    }
    let mut uses = search.uses;
    // The sort is stable, so a direct use stays before the same use through another name.
    uses.sort_by_key(|found| (found.kind, found.origin, found.span));
    uses.dedup_by_key(|found| (found.kind, found.origin, found.span));
    // The declaration itself comes before those that only refer to it.
    uses.sort_by_key(|found| {
        (found.kind, found.kind == UseKind::Declaration && found.manner != Manner::Plain)
    });
    let has_type = own.is_none_or(|symbol| !is_class(symbol.kind) && symbol.kind != SymbolKind::Step);
    let is_declared = |step: &Step| match step {
        Step::Name { declaration, .. } => {
            index.declared_at(*declaration).is_some_and(|symbol| !symbol.is_bundled)
        }
        _ => true,
    };
    let is_data = subject.ty.as_ref().is_none_or(|ty| ty.innermost().block().is_none() && !ty.is_unknown());
    let is_changeable = subject.symbol.is_none_or(|symbol| is_variable(symbol) && !symbol.is_constant);
    Uses {
        is_plain_variable: is_data && is_changeable && subject.path.iter().all(is_declared),
        kind: own.map(|symbol| symbol.kind),
        ty: subject.ty.filter(|ty| has_type && !ty.is_unknown()).map(|ty| ty.to_string()),
        name: subject.name,
        address,
        uses,
        namesakes,
    }
}

/// Whether symbols of this kind are neither variables nor called through one, so that their references say all.
fn has_no_path(kind: SymbolKind) -> bool {
    use SymbolKind::*;
    matches!(kind, EnumerationValue | Label | Task | Resource | Configuration)
}

/// Whether a variable of type `ty` has the member that is declared at `member`, at any depth. `known` keeps the answer
/// for each record, because records can nest exponentially many members.
fn holds_member(ty: &Type, member: Span, known: &mut HashMap<*const Record, bool>) -> bool {
    let Type::Record(record) = ty.innermost() else { return false };
    if let Some(&answer) = known.get(&Arc::as_ptr(record)) {
        return answer;
    }
    let mut fields =
        record.fields.values().filter(|field| !matches!(field.section, Section::External | Section::InOut));
    let answer = fields.any(|field| field.span == member || holds_member(&field.ty, member, known));
    known.insert(Arc::as_ptr(record), answer);
    answer
}

impl Search<'_> {
    fn references<'r>(&mut self, references: impl Iterator<Item = &'r Reference>) {
        self.uses
            .extend(references.map(|reference| plain_use(kind_of(reference.usage), reference.span, None)));
    }

    /// Adds the uses of a type or a POU: where it is named as a type, and where it or one of its instances is called.
    fn class(&mut self, symbol: &Symbol) {
        let index = self.index;
        let is_wanted = |reference: &&Reference| matches!(reference.usage, Usage::Type | Usage::Call);
        self.references(index.references_to(symbol.id).filter(is_wanted));
        let Some(class) = index.directory.type_at(symbol.span).block() else { return };
        let is_call = |found: &&Occurrence| {
            found.role.usage == Usage::Call && found.ty.block().is_some_and(|record| record.is_a(&class.name))
        };
        for call in index.occurrences.iter().filter(is_call) {
            // A box in a diagram names the type of its instance, which is no declaration of another instance.
            self.uses.retain(|found| found.span != call.origin && !call.span.holds(found.span));
            self.uses.push(Use { origin: call.origin, ..plain_use(UseKind::Call, call.span, None) });
        }
    }

    /// Adds the uses of `path`. `records` is as in [`Subject`], or empty.
    fn path(&mut self, path: &[Step], records: &[Option<Arc<Record>>], way: Way<'_>) -> Effect {
        if let Some(&effect) = self.searched.get(path) {
            return effect;
        }
        self.searched.insert(path.into(), Effect::Nothing);
        let mut effect = Effect::Nothing;
        for found in &self.index.occurrences {
            // A block that extends the instance's type shares the member, but its code never runs on this instance.
            let start = path.iter().position(|step| step.can_be(&found.path[0]));
            let instance = start.and_then(|start| records.get(start)?.as_ref());
            let is_foreign = instance
                .zip(found.class.as_ref())
                .is_some_and(|(instance, class)| class.is_a(&instance.name) && !instance.is_a(&class.name));
            let is_binding = matches!(way, Way::Alias(_)) && found.role.manner == Manner::Bound;
            if let Some(meeting) = meet(path, &found.path).filter(|_| !is_foreign && !is_binding) {
                effect = effect.max(self.add(found, &meeting, way));
            }
        }
        self.searched.insert(path.into(), effect);
        effect
    }

    /// For a question such as `Point.x`: adds the uses of all whole variables that have a `Point` in them.
    fn wholes_by_type(&mut self, subject: &Subject<'_>) {
        let Some(member) = subject.path[0].declaration().filter(|_| !subject.path.contains(&Step::Follow))
        else {
            return;
        };
        let mut known = HashMap::new();
        for found in &self.index.occurrences {
            // The uses behind an alias are found by their type anyway.
            let is_wanted = found.role.alias.is_empty()
                && found.role.usage != Usage::Binding
                && found.role.manner != Manner::Bound;
            if is_wanted && holds_member(&found.ty, member, &mut known) {
                self.add(
                    found,
                    &Meeting { rest: &subject.path, beyond: &[], depends_on_index: false },
                    Way::Direct,
                );
            }
        }
    }

    /// Adds the use that `found` makes of the searched path, if it makes one, and the uses behind its alias.
    fn add(&mut self, found: &Occurrence, meeting: &Meeting<'_>, way: Way<'_>) -> Effect {
        let extent = meeting.extent();
        let (mut kind, mut manner) = (kind_of(found.role.usage), found.role.manner.clone());
        match (extent, kind) {
            _ if meeting.beyond.contains(&Step::Follow) && kind != UseKind::Call => {
                (kind, manner) = (UseKind::Read, Manner::Plain)
            }
            // The call itself is listed, and its parameters are part of it.
            (Extent::Part, _) if matches!(manner, Manner::Parameter | Manner::Bound) => {
                return Effect::Nothing;
            }
            (Extent::Whole, UseKind::Call) if self.is_set_by_call(&found.ty, &meeting.rest[0]) => {
                (kind, manner) = (UseKind::Write, Manner::SetByCall)
            }
            (Extent::Whole, UseKind::Call) => return Effect::Nothing,
            _ if !found.role.alias.is_empty() && self.depth < NESTING => {
                let inner = self.behind_alias(found, meeting);
                // Code that is not in the project has no uses to find, and may write its in-out.
                if let Manner::InOut(_) = manner {
                    kind = if inner == Effect::Reads { UseKind::Read } else { UseKind::Write };
                }
            }
            _ => {}
        }
        let says_all =
            matches!(manner, Manner::SetByCall | Manner::EntersStep | Manner::LeavesStep | Manner::External);
        self.uses.push(Use {
            origin: found.origin,
            manner,
            extent: if says_all { Extent::Exact } else { extent },
            depends_on_index: meeting.depends_on_index,
            ..plain_use(kind, found.span, way.through())
        });
        if kind == UseKind::Read { Effect::Reads } else { Effect::MayWrite }
    }

    /// Adds the uses of the in-out, reference or access path that stands for the variable after `found`.
    fn behind_alias(&mut self, found: &Occurrence, meeting: &Meeting<'_>) -> Effect {
        let (Manner::InOut(name) | Manner::Reference(name) | Manner::AccessPath(name)) = &found.role.manner
        else {
            return Effect::Nothing;
        };
        self.depth += 1;
        let effect = self.path(&[&found.role.alias, meeting.rest].concat(), &[], Way::Alias(name));
        self.depth -= 1;
        effect
    }

    /// Whether a call of an instance of type `ty` writes its `member`, in code that is not the project's own.
    fn is_set_by_call(&self, ty: &Type, member: &Step) -> bool {
        let Step::Name { declaration, text } = member else { return false };
        let field =
            ty.block().and_then(|record| record.fields.get(text)).filter(|field| field.span == *declaration);
        let is_bundled = self.index.declared_at(*declaration).is_some_and(|symbol| symbol.is_bundled);
        is_bundled && field.is_some_and(|field| field.section != Section::Input)
    }

    /// Adds the references to `symbol` that are part of no path, such as the constant in `flags.READY`.
    fn references_without_path(&mut self, symbol: &Symbol) {
        let has_symbol =
            |found: &&Occurrence| found.path.iter().any(|step| step.declaration() == Some(symbol.span));
        let with_symbol = self.index.occurrences.iter().filter(has_symbol);
        let mut covered: Vec<Span> = with_symbol.flat_map(|found| [found.span, found.origin]).collect();
        covered.sort();
        // Paths nest only through indexes, so a path that holds a place starts shortly before it.
        let is_covered = |span: Span| {
            let started = covered.partition_point(|known| {
                (known.file(), known.range().start) <= (span.file(), span.range().start)
            });
            covered[..started].iter().rev().take(NESTING).any(|known| known.holds(span))
        };
        self.references(self.index.references_to(symbol.id).filter(|reference| !is_covered(reference.span)));
    }

    /// For a method or a property: adds the uses of those that it overrides or implements, which may run it.
    fn overridden(&mut self, symbol: &Symbol) {
        let index = self.index;
        let owner = symbol.owner.filter(|_| matches!(symbol.kind, SymbolKind::Method | SymbolKind::Property));
        let Some(class) = owner.and_then(|owner| index.directory.type_at(index.symbol(owner).span).block())
        else {
            return;
        };
        for (member, _) in index.members_of(class) {
            if member.id != symbol.id && member.name.is_same_name(&symbol.name) {
                let first = self.uses.len();
                self.path(
                    &[Step::named(&member.name, member.span)],
                    &[],
                    Way::Twin(&index.full_name(member)),
                );
                // Inside a method or an accessor, the name stands for the result or the new value of that code alone.
                let mut others = self.uses.split_off(first);
                others.retain(|found| symbol.kind == SymbolKind::Property || found.kind == UseKind::Call);
                self.uses.extend(others);
            }
        }
    }

    /// Adds the uses of all else that lies at the subject's address. Returns that address, if the subject is a variable.
    fn locations(&mut self, subject: &Subject<'_>) -> Option<String> {
        let index = self.index;
        let all = &index.directory.locations;
        let is_subject = |location: &&Location| {
            meet(&subject.path, &location.path).is_some_and(|meeting| meeting.extent() == Extent::Exact)
        };
        let own: Vec<&Location> =
            all.iter().filter(|_| subject.locations.is_empty()).filter(is_subject).collect();
        let shared = all
            .iter()
            .filter(|other| own.iter().any(|own| own.shares_memory_with(other)) && !is_subject(other));
        for location in shared.chain(subject.locations.iter().copied()) {
            let variable = location.path.iter().rev().find_map(|step| index.declared_at(step.declaration()?));
            let name = variable.map_or(location.address.to_string(), |variable| index.full_name(variable));
            // The code shows the name of a variable at the typed address, so that name needs no remark.
            let way =
                if subject.path == [Step::Address(location.address.clone(), location.controller.clone())] {
                    Way::Direct
                } else {
                    Way::Twin(&name)
                };
            self.uses.extend(
                variable.map(|variable| plain_use(UseKind::Declaration, variable.span, way.through())),
            );
            self.path(&location.path, &[], way);
        }
        let addresses: HashSet<String> = own.iter().map(|location| location.address.to_string()).collect();
        addresses.iter().next().filter(|_| addresses.len() == 1).cloned()
    }
}
