//! Declares the methods, properties and actions of POUs, and checks what each POU overrides and must
//! implement.

use crate::codes;
use crate::declarations::{Declarations, Pou, PouSource, declared_twice};
use crate::diagnostic::Diagnostic;
use crate::ir::FunctionId;
use crate::name::NameMap;
use crate::syntax::ast::{Member, PouKind};

impl Declarations {
    /// Declares the members of each POU in `code`, and appends the code of those members. `first` is the function id of
    /// the first entry of `code`.
    ///
    /// This runs after all types and POUs are declared, because a method may use any of them.
    pub(super) fn add_members(
        &mut self,
        first: usize,
        code: &mut Vec<PouSource<'_>>,
        diagnostics: &mut Vec<Diagnostic>,
    ) {
        let owners = (first..first + code.len()).map(FunctionId);
        for id in owners.clone() {
            let owner = self.pou(id).clone();
            let syntax = code[id.0 - first].syntax;
            let mut members = self.inherited(&owner);
            let mut own = NameMap::default();
            for method in &syntax.methods {
                let key = method.member.key(&method.name.text);
                let function = FunctionId(first + code.len());
                let mut problems = Vec::new();
                let pou =
                    self.resolving(&mut problems, |resolver| resolver.pou_in(Some(&owner), method, function));
                problems.extend(
                    own.insert(&key, pou.span).err().map(|&earlier| declared_twice(&method.name, earlier)),
                );
                problems.extend(self.override_errors(&owner, &pou, &key));
                *members.entry(&key, || function) = function;
                self.pous.push(&pou.name.clone(), pou);
                code.push(PouSource {
                    syntax: method,
                    errors: problems.iter().filter(|problem| problem.is_error()).cloned().collect(),
                });
                diagnostics.extend(problems.into_iter().filter(|problem| !self.defers(problem)));
            }
            let actions =
                syntax.actions.iter().filter(|action| !action.is_inline && owner.kind != PouKind::Function);
            let actions = actions.map(|action| (Member::Action, action.name.text.as_str(), action.name.span));
            let start = owner.record.needs_start.then_some((Member::Start, "", owner.span));
            for (member, name, span) in actions.chain(start) {
                let key = member.key(name);
                let function = FunctionId(first + code.len());
                *members.entry(&key, || function) = function;
                let name = format!("{}.{key}", owner.name);
                self.pous.push(
                    &name.clone(),
                    Pou { name, span, function, member, owner: Some(id), ..owner.clone() },
                );
                code.push(PouSource { syntax, errors: Vec::new() });
            }
            self.pou_mut(id).members = members;
        }
        let slots = code.iter().filter_map(|source| source.syntax.modifiers.attributes.called_after_slot);
        self.called_after_slots.extend(slots.map(u32::from));
        for id in owners {
            let errors = self.implementation_errors(self.pou(id));
            code[id.0 - first].errors.extend(errors.iter().cloned());
            diagnostics.extend(errors.into_iter().filter(|error| !self.defers(error)));
            if self.pou(id).kind == PouKind::FunctionBlock {
                let ancestors: Vec<FunctionId> =
                    self.ancestors(self.pou(id)).map(|ancestor| ancestor.function).collect();
                for ancestor in ancestors {
                    self.pou_mut(ancestor).descendants.push(id);
                }
            }
        }
    }

    /// The members that `pou` gets from its bases, by their keys.
    fn inherited(&self, pou: &Pou) -> NameMap<FunctionId> {
        let mut members = NameMap::default();
        for &member in pou.bases.iter().flat_map(|&base| self.pou(base).members.values()) {
            members.entry(self.key_of(member), || member);
        }
        members
    }

    /// An error for each method or property that the block `pou` must implement, but lacks.
    fn implementation_errors(&self, pou: &Pou) -> Vec<Diagnostic> {
        if pou.kind != PouKind::FunctionBlock
            || pou.modifiers.is_abstract
            || pou.record.deferred_error.is_some()
        {
            return Vec::new();
        }
        let interfaces = self.ancestors(pou).filter(|ancestor| ancestor.kind == PouKind::Interface);
        let wanted = interfaces.chain([pou]).flat_map(|owner| owner.members.values()).map(|&id| self.pou(id));
        let is_lacking = |wanted: &&Pou| match pou
            .members
            .get(self.key_of(wanted.function))
            .map(|&member| self.pou(member))
        {
            Some(member) => member.modifiers.is_abstract && member.kind == PouKind::Function,
            // A property of an interface that names no accessor may have either.
            None => {
                wanted.member == Member::Method
                    || [Member::Getter, Member::Setter]
                        .iter()
                        .all(|member| !pou.members.contains(&member.key(&wanted.record.name)))
            }
        };
        let error = |wanted: &Pou| {
            codes::MISSING_IMPLEMENTATION
                .error(pou.span, format!("`{}` does not implement `{}`", pou.name, wanted.name))
                .with_related(wanted.span, "declared here")
                .with_hint("add the missing member, or declare the block ABSTRACT")
        };
        wanted.filter(is_lacking).map(error).collect()
    }
}
