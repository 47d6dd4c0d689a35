//! Calls methods, and reads and writes properties.
//!
//! All types are known when a controller is compiled. So a call that depends on an instance's type is a
//! switch on the instance's tag, and memory holds no address of code.

use std::collections::BTreeMap;

use super::ExpressionLowerer;
use crate::codes;
use crate::declarations::{Pou, Property, Target};
use crate::ir::{FunctionId, Operation, Place, Statement};
use crate::lower::typed::Typed;
use crate::resolve::Resolving;
use crate::source::Span;
use crate::syntax::ast::{Name, PouKind};
use crate::types::{PointerKind, Type};

impl<'a> ExpressionLowerer<'a> {
    /// The instance that an interface leads to; and anything else as it is.
    pub fn instance_behind(&mut self, target: Target) -> Option<Target> {
        let Some(pointer) = target.ty.pointer().filter(|pointer| pointer.kind == PointerKind::Interface)
        else {
            return self.in_memory(target);
        };
        let (ty, name) = (self.declarations.pointee(pointer), target.name.clone());
        Some(Target { is_dynamic: true, ..Target::new(Place::at(self.address_in(target)?), ty, &name) })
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
        self.resolver.check_member_visible(pou, name)?;
        let arguments = self.builder.local(&Type::Record(pou.record.clone()));
        let value = self.resolver.field(&arguments, pou.record.fields.get(&name.text)?, name)?;
        Some((pou, arguments, value))
    }

    pub fn get(&mut self, property: &Property, name: &Name, span: Span) -> Option<Typed> {
        let ((getter, arguments, value), mut out) =
            (self.accessor(property.getter, name, "GET")?, Vec::new());
        let instance = self.builder.pinned(&property.instance, &mut out);
        out.push(self.invoke(&instance, getter, Some(arguments)));
        Some(self.read(value, span)?.after(out))
    }

    pub fn set(
        &mut self,
        property: &Property,
        name: &Name,
        value: Typed,
        out: &mut Vec<Statement>,
    ) -> Option<()> {
        let (setter, arguments, input) = self.accessor(property.setter, name, "SET")?;
        self.assign(input, value, out)?;
        let instance = self.builder.pinned(&property.instance, out);
        out.push(self.invoke(&instance, setter, Some(arguments)));
        Some(())
    }

    /// Runs `code` for a pinned instance: its body or one of its members, or what overrides that.
    pub fn invoke(&self, instance: &Target, code: &Pou, arguments: Option<Place>) -> Statement {
        let mut users: BTreeMap<FunctionId, Vec<FunctionId>> = BTreeMap::new();
        for class in self.resolver.possible_classes(instance).into_iter().filter(|_| instance.is_dynamic) {
            let own = if code.owner.is_none() {
                Some(class.function)
            } else {
                self.declarations.overriding(class, code)
            };
            own.into_iter().for_each(|own| users.entry(own).or_default().push(class.function));
        }
        let is_interface =
            self.resolver.class_of(instance).is_some_and(|class| class.kind == PouKind::Interface);
        if !is_interface && users.keys().all(|&own| own == code.function) {
            return Operation::call(code.function, Some(instance.place.clone()), arguments)
                .at(self.builder.origin);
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
            (classes, vec![call.at(self.builder.origin)])
        });
        self.builder.by_class(&instance.place, calls)
    }
}
