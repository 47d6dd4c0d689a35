//! Finds what `CALLS(instance)` and `CALLS(instance.Method)` count, in the expressions of tests and of the debugger.
//!
//! The counts lie outside the program's memory, so a program pays nothing for them. A query gets each count that it
//! needs as an argument. This module says which code and which instance each of those arguments is about.

use super::Setup;
use crate::codes;
use crate::declarations::{Pou, Target};
use crate::diagnostic::Diagnostic;
use crate::ir::{Base, Expr, FunctionId, Scalar};
use crate::name::NameMap;
use crate::record::tag_of;
use crate::resolve::{Alias, Inside};
use crate::syntax::ast::{Access, PointerKind, Selector};
use crate::types::Type;

/// The code whose calls one `CALLS` counts.
#[derive(Debug)]
pub struct CountedCode {
    /// The body or the method of the instance's declared type. An interface has none.
    pub declared: Option<FunctionId>,
    /// If the instance may be of several types: the tag with which each type's instances start, and its code.
    pub by_tag: Vec<(u32, FunctionId)>,
}

/// What the argument of a `CALLS` means.
pub(super) struct Counted {
    pub code: CountedCode,
    /// The argument without the name of a method.
    pub instance: Access,
    /// The offset of the instance, unless it depends on an index, a pointer or an interface.
    pub offset: Option<u32>,
}

/// The address of the instance that `target` is, or that it refers to as an interface.
pub(super) fn address_of(target: Target) -> Expr {
    match target.ty.is_pointer(PointerKind::Interface) {
        true => Expr::load(Scalar::U64, target.place),
        false => target.place.address(),
    }
}

impl Setup {
    /// The block, program or interface that `target` is declared as.
    fn class_of(&self, target: &Target) -> Option<&Pou> {
        let ty = match target.ty.pointer() {
            _ if target.property.is_some() => return None,
            Some(pointer) if pointer.kind == PointerKind::Interface => {
                self.library.declarations.pointee(pointer)
            }
            _ => target.ty.clone(),
        };
        let pou = self.library.declarations.pou(ty.block()?.pou?.1);
        self.has_instances(pou.function).then_some(pou)
    }

    /// Looks up the `argument` of a `CALLS`. `inside` gives the call whose variables come first.
    pub(super) fn counted<'a>(
        &'a self,
        inside: impl Fn() -> Option<Inside<'a>>,
        aliases: &NameMap<Alias>,
        argument: &Access,
    ) -> Result<Counted, Diagnostic> {
        let find = |access: &Access| {
            self.lower_outside(inside(), aliases, |mut lowerer| lowerer.target(access))
                .map(|(target, _)| target)
        };
        let as_method = || {
            let mut instance = argument.clone();
            let Selector::Member(name) = instance.selectors.pop()? else { return None };
            let target = find(&instance).ok()?;
            self.class_of(&target)?.members.contains(&name.text).then_some((
                target,
                instance,
                Some(name.text),
            ))
        };
        let (target, instance, method) = match as_method() {
            Some(found) => found,
            None => (find(argument)?, argument.clone(), None),
        };
        let Some(class) = self.class_of(&target) else {
            let hint = matches!(target.ty, Type::Array(_)).then(|| "name one element".to_string());
            let message = format!(
                "CALLS needs an instance of a block or program, but `{}` is {}",
                target.name, target.ty
            );
            return Err(codes::CALLS_WRONG.error(argument.span, message).with_optional_hint(hint));
        };
        let code_of = |class: &Pou| match &method {
            Some(name) => class.members.get(name).copied(),
            None => Some(class.function),
        };
        let is_interface = target.ty.is_pointer(PointerKind::Interface);
        let may_differ = is_interface || (target.is_dynamic && class.record.is_tagged);
        let descendants = class.descendants.iter().filter(|_| may_differ);
        let by_tag =
            descendants.filter_map(|&id| Some((tag_of(id), code_of(self.library.declarations.pou(id))?)));
        let code =
            CountedCode { declared: code_of(class).filter(|_| !is_interface), by_tag: by_tag.collect() };
        let is_fixed =
            !is_interface && matches!(target.place.base, Base::Global) && target.place.indexes.is_empty();
        Ok(Counted { code, instance, offset: is_fixed.then_some(target.place.offset) })
    }
}
