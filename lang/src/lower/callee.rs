//! Finds what a call names.

use super::Lowerer;
use super::access::{Lock, Target};
use super::builtin::{Builtin, Special};
use super::names::{Lookup, Scope, not_constant};
use crate::check::Pou;
use crate::codes;
use crate::name::{did_you_mean, nearest_or_all};
use crate::syntax::ast::{self, Member, Name, PouKind, Selector};
use crate::types::Type;

pub(super) enum Callee<'a> {
    /// With the code to run: its body, or an action.
    Instance(Target, &'a Pou),
    /// A method has an instance.
    Function(&'a Pou, Option<Target>),
    Builtin(Builtin),
    Special(Special),
}

impl<'a> Lowerer<'a> {
    pub(super) fn callee(&mut self, call: &ast::Call) -> Option<Callee<'a>> {
        let found = self.find_callee(&call.callee);
        let name = match call.callee.selectors.last() {
            Some(Selector::Member(last)) => last,
            _ => &call.callee.root,
        };
        if let Some(callee) = &found {
            self.doubt_arguments(name, callee, &call.arguments);
        }
        if let Some(Callee::Function(pou, _)) = &found {
            self.doubt_internal(pou.modifiers.visibility, pou, name);
        }
        if found.is_none() {
            self.check_unmatched(call.arguments.iter());
        }
        found
    }

    pub(super) fn find_callee(&mut self, access: &ast::Access) -> Option<Callee<'a>> {
        let access = &*self.joined(access);
        let target = match access.selectors.split_last() {
            None => return self.callee_named(&access.root),
            Some((Selector::Member(name), way))
                if !self.declarations.controllers.contains(&access.root.text) || !way.is_empty() =>
            {
                let owner = self.target(&ast::Access { selectors: way.into(), ..access.clone() })?;
                let owner = self.instance_behind(owner)?;
                if let Some(method) = self.method_of(&owner, name) {
                    return self.member_callee(owner, method, name);
                }
                self.check_has_member(&owner, name)?;
                self.select(owner, &access.selectors[way.len()..])?
            }
            Some(_) => self.target(access)?,
        };
        self.instance_callee(target)
    }

    fn check_has_member(&mut self, owner: &Target, name: &Name) -> Option<()> {
        let is_lacking = |class: &&Pou| {
            class.record.flaw.is_none()
                && !class.record.fields.contains(&name.text)
                && !class.members.contains(&Member::Getter.key(&name.text))
        };
        let Some(class) = self.class_of(owner).filter(is_lacking) else { return Some(()) };
        let keys = class.members.values().map(|&member| self.declarations.key_of(member));
        let methods: Vec<&str> = keys.filter(|key| !key.contains('.') && !key.starts_with("__")).collect();
        let error = codes::UNKNOWN_MEMBER
            .error(name.span, format!("`{}` ({}) has no method `{name}`", owner.name, class.name));
        self.refuse(error.with_optional_hint(nearest_or_all(&name.text, &methods, "it has")))
    }

    fn member_callee(&mut self, instance: Target, member: &'a Pou, name: &Name) -> Option<Callee<'a>> {
        self.check_member_visible(member, name)?;
        Some(if member.member == Member::Action {
            Callee::Instance(instance, member)
        } else {
            Callee::Function(member, Some(instance))
        })
    }

    fn callee_named(&mut self, name: &Name) -> Option<Callee<'a>> {
        let (declarations, is_constant) = (self.declarations, matches!(self.scope, Scope::Constant(_)));
        let variable = self.quietly(|lowerer| match lowerer.variable(name) {
            Lookup::Found(target) => lowerer.referred(target).into(),
            other => other,
        });
        let is_instance = matches!(&variable, Lookup::Found(target) if target.ty.block().is_some());
        let own =
            self.own_instance(name).and_then(|instance| Some((self.method_of(&instance, name)?, instance)));
        let pou =
            declarations.pou_named(name).filter(|pou| !is_constant && (pou.is_bundled || !self.is_bundled()));
        // Within a function, its name also stands for its result.
        let is_result = matches!(&self.scope, Scope::Pou { pou, .. } if pou.record.result().is_some_and(|result| name.is(&result.name)));
        if !is_instance || is_result {
            let bare = declarations.namespaces.bare(&name.text);
            match (own, pou) {
                (Some((method, instance)), _) => return self.member_callee(instance, method, name),
                (_, Some(pou)) if pou.kind == PouKind::Function => return Some(Callee::Function(pou, None)),
                _ if is_constant
                    && declarations.namespaces.find(&declarations.variable_names, name).is_some() =>
                {
                    return self.refuse(not_constant(name.span));
                }
                _ if let Some(builtin) = Builtin::named(bare) => return Some(Callee::Builtin(builtin)),
                _ if let Some(special) = Special::named(bare) => return Some(Callee::Special(special)),
                (_, None) if matches!(variable, Lookup::Missing) => return self.unknown_callee(name),
                _ => {}
            }
        }
        let target = self.target(&name.clone().into())?;
        self.instance_callee(target)
    }

    fn instance_callee(&mut self, target: Target) -> Option<Callee<'a>> {
        let (target, loose) = (self.in_memory(target)?, self.declarations.rules.inner_instances_callable());
        let Target { name, ty, lock, .. } = &target;
        let problem = match (self.class_of(&target), lock) {
            _ if ty.is_unknown() => return None,
            (Some(_), Some(Lock::Internal)) if !loose => {
                "is internal to its block, so only that block can call it".into()
            }
            (Some(class), _) if class.is_class => "cannot be called: a CLASS has methods, but no body".into(),
            (Some(class), _)
                if !matches!(lock, Some(Lock::Constant))
                    && (class.kind == PouKind::FunctionBlock || class.slot.is_some()) =>
            {
                return Some(Callee::Instance(target, class));
            }
            _ => format!(
                "cannot be called: it is a {} of type {ty}",
                if lock.is_some() { "constant" } else { "variable" }
            ),
        };
        self.error(codes::NOT_CALLABLE, name.span, format!("`{name}` {problem}"))
    }

    fn unknown_callee<T>(&mut self, name: &Name) -> Option<T> {
        if let Some(flaw) = self.inherited_flaw() {
            return self.refuse(flaw);
        }
        let methods = self
            .this()
            .into_iter()
            .flat_map(|(own, _)| own.members.values())
            .map(|&member| self.declarations.key_of(member));
        let functions = self
            .declarations
            .pous
            .values()
            .filter(|pou| pou.kind == PouKind::Function && !pou.is_bundled && pou.holder.is_none())
            .map(|pou| pou.record.name.as_str());
        let instances = match &self.scope {
            Scope::Pou { pou, .. } => {
                pou.record.names(|field| matches!(&field.ty, Type::Record(record) if record.pou.is_some()))
            }
            _ => Vec::new(),
        };
        let builtins = Builtin::names();
        let hint = did_you_mean(
            &name.text,
            instances.into_iter().chain(methods).chain(functions).chain(builtins.iter().map(String::as_str)),
        );
        self.refuse(crate::check::missing(
            codes::UNKNOWN_FUNCTION,
            name,
            "function or block instance",
            hint,
            "FUNCTION",
            " : INT",
        ))
    }
}
