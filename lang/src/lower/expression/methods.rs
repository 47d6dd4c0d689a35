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
    /// The instance that `target` leads to, if it is an interface. Any other target is returned as it is.
    pub fn instance_behind(&mut self, target: Target) -> Option<Target> {
        let Some(pointer) = target.ty.pointer().filter(|pointer| pointer.kind == PointerKind::Interface)
        else {
            return self.in_memory(target);
        };
        let ty = self.declarations.pointee(pointer);
        let name = target.name.clone();
        Some(Target { is_dynamic: true, ..Target::new(Place::at(self.address_in(target)?), ty, &name) })
    }

    /// Prepares a call of the getter or setter `id`. Returns the accessor, the place of its arguments, and the
    /// property's value among those. `word` is GET or SET, for the error if the property lacks that accessor.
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

    /// Calls the getter of a property, and returns the value.
    pub fn get(&mut self, property: &Property, name: &Name, span: Span) -> Option<Typed> {
        let (getter, arguments, value) = self.accessor(property.getter, name, "GET")?;
        let mut out = Vec::new();
        let instance = self.builder.pinned(&property.instance, &mut out);
        out.push(self.invoke(&instance, getter, Some(arguments)));
        Some(self.read(value, span)?.after(out))
    }

    /// Calls the setter of a property with `value`.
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

    /// The statement that runs `code` on a pinned `instance`. If the instance's real type overrides the code,
    /// that runs instead.
    pub fn invoke(&self, instance: &Target, code: &Pou, arguments: Option<Place>) -> Statement {
        // For each function that the call may run: the blocks whose instances run it.
        let mut users: BTreeMap<FunctionId, Vec<FunctionId>> = BTreeMap::new();
        for class in self.resolver.possible_classes(instance).into_iter().filter(|_| instance.is_dynamic) {
            let function = if code.owner.is_none() {
                Some(class.function)
            } else {
                self.declarations.overriding(class, code)
            };
            if let Some(function) = function {
                users.entry(function).or_default().push(class.function);
            }
        }
        let is_interface =
            self.resolver.class_of(instance).is_some_and(|class| class.kind == PouKind::Interface);
        if !is_interface && users.keys().all(|&function| function == code.function) {
            return Operation::call(code.function, Some(instance.place.clone()), arguments)
                .at(self.builder.origin);
        }
        // The call goes through a pointer, so that the size of the real instance is checked when it runs. That instance
        // may be larger than the declared block.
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
