//! The methods, properties and actions of POUs: what each inherits, overrides and must implement.

use super::{Code, Declarations, Pou, declared_twice};
use crate::codes;
use crate::diagnostic::Diagnostic;
use crate::ir::FunctionId;
use crate::name::NameMap;
use crate::record::Field;
use crate::syntax::ast::{Member, PouKind, Section};

/// These are not overridden: each block on the way from the base has its own.
pub(crate) fn is_chained(key: &str) -> bool {
    ["FB_init", "FB_exit", "FB_reinit"].iter().any(|name| name.eq_ignore_ascii_case(key))
}

pub(crate) fn parameters(method: &Pou) -> impl Iterator<Item = &Field> {
    method
        .record
        .fields
        .values()
        .filter(|field| matches!(field.section, Section::Input | Section::InOut | Section::Output))
}

fn has_same_parameters(a: &Pou, b: &Pou) -> bool {
    let is_same = |(a, b): (&Field, &Field)| {
        a.section == b.section && a.ty.same_as(&b.ty) && a.offset_in_record() == b.offset_in_record()
    };
    parameters(a).count() == parameters(b).count()
        && a.record.size == b.record.size
        && parameters(a).zip(parameters(b)).all(is_same)
}

impl Declarations {
    /// Declares the members of all `code`, and adds their own. Any of them may use any type.
    pub(super) fn add_members(
        &mut self,
        first: usize,
        code: &mut Vec<Code<'_>>,
        diagnostics: &mut Vec<Diagnostic>,
    ) {
        let holders = (first..first + code.len()).map(FunctionId);
        for id in holders.clone() {
            let (holder, syntax) = (self.pou(id).clone(), code[id.0 - first].syntax);
            let (mut members, mut own) = (self.inherited(&holder), NameMap::default());
            for method in &syntax.methods {
                let (key, function, mut problems) =
                    (method.member.key(&method.name.text), FunctionId(first + code.len()), Vec::new());
                let pou = self
                    .resolving(&mut problems, |resolver| resolver.pou_in(Some(&holder), method, function));
                problems.extend(
                    own.insert(&key, pou.span).err().map(|&earlier| declared_twice(&method.name, earlier)),
                );
                problems.extend(self.override_errors(&holder, &pou, &key));
                *members.entry(&key, || function) = function;
                self.pous.push(&pou.name.clone(), pou);
                code.push(Code {
                    syntax: method,
                    errors: problems.iter().filter(|problem| problem.is_error()).cloned().collect(),
                });
                diagnostics.extend(problems.into_iter().filter(|problem| !self.defers(problem)));
            }
            let actions =
                syntax.actions.iter().filter(|action| !action.is_inline && holder.kind != PouKind::Function);
            let actions = actions.map(|action| (Member::Action, action.name.text.as_str(), action.name.span));
            let start = holder.record.needs_start.then_some((Member::Start, "", holder.span));
            for (member, name, span) in actions.chain(start) {
                let (key, function) = (member.key(name), FunctionId(first + code.len()));
                *members.entry(&key, || function) = function;
                let name = format!("{}.{key}", holder.name);
                self.pous.push(
                    &name.clone(),
                    Pou { name, span, function, member, holder: Some(id), ..holder.clone() },
                );
                code.push(Code { syntax, errors: Vec::new() });
            }
            self.pou_mut(id).members = members;
        }
        for id in holders {
            let errors = self.implementation_errors(self.pou(id));
            code[id.0 - first].errors.extend(errors.iter().cloned());
            diagnostics.extend(errors.into_iter().filter(|error| !self.defers(error)));
            if self.pou(id).kind == PouKind::FunctionBlock {
                let ancestors: Vec<FunctionId> =
                    self.ancestors(self.pou(id)).map(|ancestor| ancestor.function).collect();
                ancestors.into_iter().for_each(|ancestor| self.pou_mut(ancestor).descendants.push(id));
            }
        }
    }

    pub fn ancestors<'a>(&'a self, pou: &'a Pou) -> impl Iterator<Item = &'a Pou> {
        pou.record.ancestors.iter().filter_map(|name| self.pous.get(name))
    }

    fn inherited(&self, pou: &Pou) -> NameMap<FunctionId> {
        let mut members = NameMap::default();
        for &member in pou.bases.iter().flat_map(|&base| self.pou(base).members.values()) {
            members.entry(self.key_of(member), || member);
        }
        members
    }

    /// The name under which its holder has a member.
    pub fn key_of(&self, member: FunctionId) -> &str {
        let pou = self.pou(member);
        &pou.name[pou.holder.map_or(0, |holder| self.pou(holder).name.len() + 1)..]
    }

    /// What is wrong with `method`, given those of its name that `holder` extends or implements.
    fn override_errors(&self, holder: &Pou, method: &Pou, key: &str) -> Option<Diagnostic> {
        let earlier =
            self.ancestors(holder).filter_map(|ancestor| ancestor.members.get(key)).map(|&id| self.pou(id));
        earlier.filter(|_| !is_chained(key)).find_map(|earlier| {
            let flaw = parameters(earlier).find_map(|field| field.flaw.clone());
            let is_unsure = parameters(earlier).chain(parameters(method)).any(|field| field.ty.is_unknown());
            let problem = match () {
                () if earlier.modifiers.is_final => "is FINAL",
                () if is_unsure => return flaw,
                () if earlier.member == method.member && has_same_parameters(earlier, method) => return None,
                () => "has other inputs, outputs or another result",
            };
            let message =
                format!("`{}` cannot take the place of `{}`, which {problem}", method.name, earlier.name);
            Some(
                codes::INCOMPATIBLE_OVERRIDE
                    .error(method.span, message)
                    .with_related(earlier.span, "declared here"),
            )
        })
    }

    /// One for each method that a block lacks.
    fn implementation_errors(&self, pou: &Pou) -> Vec<Diagnostic> {
        if pou.kind != PouKind::FunctionBlock || pou.modifiers.is_abstract || pou.record.flaw.is_some() {
            return Vec::new();
        }
        let interfaces = self.ancestors(pou).filter(|ancestor| ancestor.kind == PouKind::Interface);
        let wanted = interfaces.chain([pou]).flat_map(|owner| owner.members.values()).map(|&id| self.pou(id));
        let is_lacking =
            |wanted: &&Pou| match pou.members.get(self.key_of(wanted.function)).map(|&own| self.pou(own)) {
                Some(own) => own.modifiers.is_abstract && own.kind == PouKind::Function,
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
                .with_hint("add it, or declare the block ABSTRACT")
        };
        wanted.filter(is_lacking).map(error).collect()
    }

    /// The member of `pou` that runs in a call that was written for `declared`.
    pub fn overriding(&self, pou: &Pou, declared: &Pou) -> Option<FunctionId> {
        let own = self.pou(*pou.members.get(self.key_of(declared.function))?);
        let fits = declared.kind != PouKind::Function || has_same_parameters(own, declared);
        // One with such an error is compiled to a fault, which names that.
        let is_flawed = || {
            own.holder
                .and_then(|holder| self.override_errors(self.pou(holder), own, self.key_of(own.function)))
                .is_some()
        };
        ((own.member == declared.member && fits) || is_flawed()).then_some(own.function)
    }
}
