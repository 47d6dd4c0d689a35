//! Finds what the name in a call means: a method, a function, a standard function or a block's instance.

use super::Usage;
use super::scope::Scope;
use super::standard::{Builtin, Special};
use super::{Lookup, Resolver, Resolving};
use crate::declarations::{Lock, Pou, Target, not_constant};
use crate::diagram::Element;
use crate::name::{misspelt, nearest_or_all};
use crate::record::Record;
use crate::syntax::ast::{self, Argument, Member, Name, PouKind, Section, Selector};
use crate::types::Type;
use crate::{codes, lint};

/// What a call runs.
pub(crate) enum Callee<'a> {
    /// An instance of a block or a program, and the code to run on it: its body or one of its actions.
    Instance(Target, &'a Pou),
    /// A function, or a method with the instance that it runs on.
    Function(&'a Pou, Option<Target>),
    /// A standard function, such as ADD or CONCAT.
    Builtin(Builtin),
    /// An operator that is written like a call, such as ADR or SIZEOF.
    Special(Special),
}

/// The name that a diagram's block calls, if the block has no instance. The block's text may have dots, and then leads
/// to a method or an action.
pub(crate) fn called_name(element: &Element) -> ast::Access {
    if let (None, Some(ast::Expr { kind: ast::ExprKind::Access(callee), .. })) =
        (&element.instance, &element.operand)
    {
        return callee.clone();
    }
    let mut names = element.text.split('.').map(|text| Name { text: text.into(), span: element.span });
    ast::Access {
        span: element.span,
        root: names.next().unwrap_or_else(|| element.name()),
        selectors: names.map(Selector::Member).collect(),
    }
}

impl<'a> Resolver<'a> {
    /// Refuses a call of `owner.name` if the block has no variable or property of that name to call.
    pub fn check_has_member(&mut self, owner: &Target, name: &Name) -> Option<()> {
        let is_lacking = |class: &&Pou| {
            class.record.deferred_error.is_none()
                && !class.record.fields.contains(&name.text)
                && !class.members.contains(&Member::Getter.key(&name.text))
        };
        let Some(class) = self.class_of(owner).filter(is_lacking) else { return Some(()) };
        let keys = class.members.values().map(|&member| self.declarations.key_of(member));
        let methods: Vec<&str> = keys.filter(|key| !key.contains('.') && !key.starts_with("__")).collect();
        let error = codes::UNKNOWN_MEMBER
            .error(name.span, format!("`{}` ({}) has no method `{name}`", owner.name, class.name));
        // Siemens calls a timer as `T1.TON(…)`.
        let own_type =
            name.is(&class.name).then(|| format!("call the instance itself: `{}(…);`", owner.name));
        self.refuse(
            error.with_optional_hint(own_type.or_else(|| nearest_or_all(&name.text, &methods, "it has"))),
        )
    }

    /// The callee for a method or an action of `instance`.
    pub fn member_callee(&mut self, instance: Target, member: &'a Pou, name: &Name) -> Option<Callee<'a>> {
        self.mention(name, member.span, Usage::Call);
        self.check_member_visible(member, name)?;
        Some(if member.member == Member::Action {
            Callee::Instance(instance, member)
        } else {
            Callee::Function(member, Some(instance))
        })
    }

    /// Whether the program has a function or a method that `name` alone means in a call.
    pub fn has_callee(&mut self, name: &Name) -> bool {
        self.declarations.pou_named(name).is_some_and(|pou| pou.kind == PouKind::Function)
            || self.own_instance(name).is_some_and(|instance| self.method_of(&instance, name).is_some())
    }

    /// The method, function or standard function that `name` alone means in a call.
    ///
    /// `variable` is what the name means as a variable. The result is `Missing` if that variable is what is
    /// called.
    pub fn callee_named(&mut self, name: &Name, variable: &Lookup) -> Lookup<Callee<'a>> {
        let declarations = self.declarations;
        let is_constant = matches!(self.scope, Scope::Constant(_));
        let is_instance = matches!(variable, Lookup::Found(target) if target.ty.block().is_some());
        let own =
            self.own_instance(name).and_then(|instance| Some((self.method_of(&instance, name)?, instance)));
        let pou =
            declarations.pou_named(name).filter(|pou| !is_constant && (pou.is_bundled || !self.is_bundled()));
        // Within a function, its name also stands for its result.
        let is_result = matches!(&self.scope, Scope::Pou { pou, .. } if pou.record.result().is_some_and(|result| name.is(&result.name)));
        if !is_instance || is_result {
            let bare = declarations.namespaces.bare(&name.text);
            match (own, pou) {
                (Some((method, instance)), _) => return self.member_callee(instance, method, name).into(),
                (_, Some(pou)) if pou.kind == PouKind::Function => {
                    self.mention(name, pou.span, Usage::Call);
                    return Lookup::Found(Callee::Function(pou, None));
                }
                _ if is_constant
                    && declarations.namespaces.find(&declarations.variable_names, name).is_some() =>
                {
                    return self.refuse(not_constant(name.span)).into();
                }
                _ if let Some(builtin) = Builtin::named(bare) => {
                    return Lookup::Found(Callee::Builtin(builtin));
                }
                _ if let Some(special) = Special::named(bare) => {
                    return Lookup::Found(Callee::Special(special));
                }
                (_, None) if matches!(variable, Lookup::Missing) => return self.unknown_callee(name).into(),
                _ => {}
            }
        }
        Lookup::Missing
    }

    /// The callee for the body of the instance `target`. Refuses anything that has no body to call.
    pub fn instance_callee(&mut self, target: Target) -> Option<Callee<'a>> {
        let loose = self.declarations.rules.inner_instances_callable();
        let Target { name, ty, lock, .. } = &target;
        let problem = match (self.class_of(&target), lock) {
            _ if ty.is_unknown() => return None,
            _ if matches!(ty, Type::Array(_)) => {
                let error = codes::NOT_CALLABLE
                    .error(name.span, format!("`{name}` cannot be called: it is a variable of type {ty}"));
                return self.refuse(
                    error.with_hint(format!("an index stands in square brackets, as in `{name}[1]`")),
                );
            }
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

    /// Reports that nothing to call has this `name`.
    fn unknown_callee<T>(&mut self, name: &Name) -> Option<T> {
        if let Some(deferred_error) = self.inherited_error() {
            return self.refuse(deferred_error);
        }
        let methods = self
            .this()
            .into_iter()
            .flat_map(|(class, _)| class.members.values())
            .map(|&member| self.declarations.key_of(member));
        let functions = self
            .declarations
            .pous
            .values()
            .filter(|pou| pou.kind == PouKind::Function && !pou.is_bundled && pou.owner.is_none())
            .map(|pou| pou.record.name.as_str());
        let instances = match &self.scope {
            Scope::Pou { pou, .. } => {
                pou.record.names(|field| matches!(&field.ty, Type::Record(record) if record.pou.is_some()))
            }
            _ => Vec::new(),
        };
        let builtins = Builtin::names();
        let near = misspelt(
            &name.text,
            instances.into_iter().chain(methods).chain(functions).chain(builtins.iter().map(String::as_str)),
        );
        self.refuse(self.unknown(codes::UNKNOWN_FUNCTION, name, near))
    }

    /// Warns if a call of `name` names only some of its inputs, or if the dialect's own compiler would refuse it.
    pub fn warn_of_arguments(&mut self, name: &Name, callee: &Callee<'_>, arguments: &[Argument]) {
        match callee {
            _ if !self.has_vendor_restrictions() => {}
            Callee::Function(pou, _) => {
                self.diagnostics.extend(lint::restricted_function_call(name, pou, arguments))
            }
            Callee::Instance(_, code) if code.kind == PouKind::FunctionBlock && code.owner.is_none() => {
                self.diagnostics.extend(lint::restricted_block_call(name, code, arguments))
            }
            _ => {}
        }
        let Some(warning) = lint::mixed_arguments(name, arguments) else { return };
        let record = match callee {
            Callee::Instance(instance, _) => instance.ty.block(),
            Callee::Function(pou, _) => Some(&pou.record),
            Callee::Builtin(_) | Callee::Special(_) => None,
        };
        // TwinCAT accepts such a call. It has only one reading if each name stands at its input's own position.
        let is_in_order = |record: &Record| {
            let inputs = record.names(|field| matches!(field.section, Section::Input | Section::InOut));
            let count = arguments
                .iter()
                .rposition(|argument| matches!(argument, Argument::Input(None, _)))
                .unwrap_or(0);
            arguments.iter().enumerate().all(|(position, argument)| match argument {
                Argument::Input(Some(name), _) => {
                    let declared_at = inputs.iter().position(|input| name.is(input));
                    declared_at == Some(position)
                        || (position > count && declared_at.is_none_or(|declared_at| declared_at > count))
                }
                Argument::Input(None, _) | Argument::Output { .. } => true,
            })
        };
        if !self.declarations.rules.quiet_extensions() || record.is_some_and(|record| !is_in_order(record)) {
            self.diagnostics.push(warning);
        }
    }
}
