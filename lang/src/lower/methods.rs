//! Methods and properties: who may use them, and which of several runs.
//!
//! All types are known when a controller is compiled. So a call that depends on an instance's type is a switch
//! on its tag, and memory holds no address of code.

use std::collections::BTreeMap;

use super::access::Target;
use super::names::Scope;
use super::pointers::null;
use super::{Form, Lowerer, Typed};
use crate::check::Pou;
use crate::codes;
use crate::ir::{Case, Comparison, Expr, Failure, FunctionId, Operation, Place, Scalar, Statement};
use crate::record::tag_of;
use crate::source::Span;
use crate::syntax::ast::{Member, Name, PouKind, Visibility};
use crate::types::{PointerKind, Type};

#[derive(Clone, Debug)]
pub(crate) struct Property {
    instance: Target,
    pub getter: Option<FunctionId>,
    setter: Option<FunctionId>,
}

fn tag_range(pou: FunctionId) -> (i128, i128) {
    (tag_of(pou).into(), tag_of(pou).into())
}

impl<'a> Lowerer<'a> {
    /// The program, block or interface that `instance` is declared as.
    pub(super) fn class_of(&self, instance: &Target) -> Option<&'a Pou> {
        let (_, id) = instance.ty.block()?.pou?;
        Some(self.declarations.pou(id))
    }

    /// The instance that an interface leads to; and anything else as it is.
    pub(super) fn instance_behind(&mut self, target: Target) -> Option<Target> {
        let Some(pointer) = target.ty.pointer().filter(|pointer| pointer.kind == PointerKind::Interface)
        else {
            return self.in_memory(target);
        };
        let (ty, name) = (self.declarations.pointee(pointer), target.name.clone());
        Some(Target { is_dynamic: true, ..Target::new(Place::at(self.address_in(target)?), ty, &name) })
    }

    /// The method or action `name` of an instance.
    pub(super) fn method_of(&self, instance: &Target, name: &Name) -> Option<&'a Pou> {
        Some(self.declarations.pou(*self.class_of(instance)?.members.get(&name.text)?))
    }

    /// Tests and the debugger see everything.
    pub(super) fn check_visible(
        &mut self,
        visibility: Option<(Visibility, FunctionId)>,
        name: &Name,
    ) -> Option<()> {
        let Some((visibility, owner)) = visibility.filter(|_| !matches!(self.scope, Scope::Outside(_)))
        else {
            return Some(());
        };
        let (owner, own) = (self.declarations.pou(owner), self.this().map(|(own, _)| own));
        let (word, users) = match visibility {
            Visibility::Private if own.is_none_or(|own| own.function != owner.function) => ("PRIVATE", ""),
            Visibility::Protected if own.is_none_or(|own| !own.record.is_a(&owner.record.name)) => {
                ("PROTECTED", " and what extends it")
            }
            _ => return Some(()),
        };
        self.error(
            codes::MEMBER_NOT_ACCESSIBLE,
            name.span,
            format!("`{name}` is {word}, so only `{}`{users} can use it", owner.name),
        )
    }

    pub(super) fn check_member_visible(&mut self, member: &Pou, name: &Name) -> Option<()> {
        let holder = member.holder.filter(|_| member.kind == PouKind::Function);
        self.check_visible(holder.map(|holder| (member.modifiers.visibility, holder)), name)
    }

    /// The property `name` of an instance, if it has one.
    pub(super) fn property(&mut self, instance: &Target, name: &Name) -> Option<Option<Target>> {
        let members = &self.class_of(instance)?.members;
        let [getter, setter] =
            [Member::Getter, Member::Setter].map(|member| members.get(&member.key(&name.text)).copied());
        let field = self.declarations.pou(getter.or(setter)?).record.fields.get(&name.text)?;
        if let Some(flaw) = &field.flaw {
            return Some(self.refuse(flaw.clone()));
        }
        // The reference that led to the instance holds a copy of all earlier links of a chain, and is not needed.
        let instance = Target { reference: None, ..instance.clone() };
        let property = Some(Box::new(Property { instance, getter, setter }));
        Some(Some(Target { property, ..Target::new(Place::at(null()), field.ty.clone(), name) }))
    }

    /// An accessor, the place for its arguments, and that of the property's value among those.
    fn accessor(
        &mut self,
        id: Option<FunctionId>,
        name: &Name,
        word: &str,
    ) -> Option<(&'a Pou, Place, Target)> {
        let Some(pou) = id.map(|id| self.declarations.pou(id)) else {
            return self.error(
                codes::MISSING_ACCESSOR,
                name.span,
                format!("the property `{name}` has no {word}"),
            );
        };
        self.check_member_visible(pou, name)?;
        let arguments = self.local(&Type::Record(pou.record.clone()));
        let value = self.field(&arguments, pou.record.fields.get(&name.text)?, name)?;
        Some((pou, arguments, value))
    }

    pub(super) fn get(&mut self, property: &Property, name: &Name, span: Span) -> Option<Typed> {
        let ((getter, arguments, value), mut out) =
            (self.accessor(property.getter, name, "GET")?, Vec::new());
        let instance = self.pinned(&property.instance, &mut out);
        out.push(self.invoke(&instance, getter, Some(arguments)));
        Some(self.read(value, span)?.after(out))
    }

    pub(super) fn set(
        &mut self,
        property: &Property,
        name: &Name,
        value: Typed,
        out: &mut Vec<Statement>,
    ) -> Option<()> {
        let (setter, arguments, input) = self.accessor(property.setter, name, "SET")?;
        self.assign(input, value, out)?;
        let instance = self.pinned(&property.instance, out);
        out.push(self.invoke(&instance, setter, Some(arguments)));
        Some(())
    }

    pub(super) fn pinned(&mut self, target: &Target, out: &mut Vec<Statement>) -> Target {
        Target { place: self.pin(target.place.clone(), out), ..target.clone() }
    }

    /// The blocks of which `instance` may be one.
    pub(super) fn possible_classes(&self, instance: &Target) -> Vec<&'a Pou> {
        let Some(class) = self.class_of(instance) else { return Vec::new() };
        let others =
            class.descendants.iter().filter(|_| instance.is_dynamic).map(|&id| self.declarations.pou(id));
        let is_possible = |pou: &&Pou| {
            !instance.is_dynamic || (pou.kind != PouKind::Interface && !pou.modifiers.is_abstract)
        };
        [class].into_iter().chain(others).filter(is_possible).collect()
    }

    /// Runs `code` for a pinned instance: its body or one of its members, or what overrides that.
    pub(super) fn invoke(&self, instance: &Target, code: &Pou, arguments: Option<Place>) -> Statement {
        let mut users: BTreeMap<FunctionId, Vec<FunctionId>> = BTreeMap::new();
        for class in self.possible_classes(instance).into_iter().filter(|_| instance.is_dynamic) {
            let own = if code.holder.is_none() {
                Some(class.function)
            } else {
                self.declarations.overriding(class, code)
            };
            own.into_iter().for_each(|own| users.entry(own).or_default().push(class.function));
        }
        let is_interface = self.class_of(instance).is_some_and(|class| class.kind == PouKind::Interface);
        if !is_interface && users.keys().all(|&own| own == code.function) {
            return Operation::call(code.function, Some(instance.place.clone()), arguments).at(self.origin);
        }
        // Through a pointer, so that the larger size of what extends the block is checked.
        let place = Place::at(instance.place.clone().address());
        let calls = users.into_iter().map(|(function, classes)| {
            let call = Operation::Call {
                function,
                instance: Some(place.clone()),
                arguments: arguments.clone(),
                is_dispatched: true,
            };
            (classes, vec![call.at(self.origin)])
        });
        self.by_class(&instance.place, calls)
    }

    /// Runs the statements that go with the class of the instance at `place`.
    pub(super) fn by_class(
        &self,
        place: &Place,
        cases: impl Iterator<Item = (Vec<FunctionId>, Vec<Statement>)>,
    ) -> Statement {
        let cases = cases
            .map(|(classes, body)| Case { ranges: classes.into_iter().map(tag_range).collect(), body })
            .collect();
        let otherwise = vec![Operation::Fail(Failure::NoInstance, place.clone().address()).at(self.origin)];
        Operation::Switch { value: Expr::load(Scalar::U32, place.clone()), cases, otherwise }.at(self.origin)
    }

    /// `value` as the interface or pointer `to`; or null, if its instance is of no such type.
    pub(super) fn narrowed(&mut self, value: Typed, to: &Type) -> Option<Typed> {
        let is_tagged = |ty: &Type| {
            let record = self.declarations.pointee(ty.pointer()?).block()?.clone();
            record.pou.filter(|(kind, _)| record.is_tagged || *kind == PouKind::Interface)
        };
        let (Form::Scalar(address), Some(_), Some((_, wanted))) =
            (&value.form, is_tagged(&value.ty), is_tagged(to))
        else {
            let error = codes::WRONG_INTERFACE_QUERY
                .error(value.span, format!("{} cannot be asked whether it is {to}", value.described()));
            return self
                .refuse(error.with_hint("both must be interfaces, or pointers to blocks with methods"));
        };
        let (result, origin) = (self.local(to), self.origin);
        let held = || Expr::load(Scalar::U64, result.clone());
        let classes = self.declarations.pou(wanted).descendants.iter().copied().chain([wanted]);
        let test = Operation::Switch {
            value: Expr::load(Scalar::U32, Place::at(held())),
            cases: vec![Case { ranges: classes.map(tag_range).collect(), body: Vec::new() }],
            otherwise: vec![Statement::store(origin, result.clone(), null())],
        };
        let statements = vec![
            Statement::store(origin, result.clone(), address.clone()),
            Statement::when(origin, held().compare(Comparison::NotEqual, null()), vec![test.at(origin)]),
        ];
        Some(Typed::scalar(to.clone(), held().after(statements), value.span))
    }
}
