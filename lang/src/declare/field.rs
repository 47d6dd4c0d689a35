//! Declares one variable or member: resolves its type and its initial value, and checks that its section
//! allows it.

use std::sync::Arc;

use super::types::Declarer;
use crate::codes;
use crate::declarations::Declared;
use crate::diagnostic::Reason;
use crate::record::{Field, Late, Storage};
use crate::syntax::ast::{self, PouKind, Section, TypeKind};
use crate::types::{ANY_TYPE, Type, generic_family};
use crate::value::Value;

impl Declarer<'_> {
    /// Declares a variable's type and initial value. The variable gets storage here only if it has a complete
    /// address.
    pub(super) fn field(&mut self, variable: &ast::Variable) -> Field {
        let reported = self.diagnostics.len();
        let generic = self.generic_name(variable);
        let declared = match generic.as_ref().and_then(|_| self.declarations.types.get(ANY_TYPE)) {
            Some(any) => any.declared.clone(),
            None => self.declared(&variable.ty, None, None),
        };
        let (mut declared, late) = self.with_initial_value(declared, variable);
        self.check_instantiable(variable, &declared.ty);
        let deferred_error =
            self.diagnostics[reported..].iter().find(|problem| self.declarations.defers(problem)).cloned();
        if deferred_error.is_some() {
            declared = Type::Unknown.into();
        }
        let Declared { ty, initial } = declared;
        let late = late.filter(|_| deferred_error.is_none());
        let address =
            variable.location.as_ref().map(|(address, _)| address).filter(|address| address.is_complete());
        // Only these constants have a value that is known now. A CONSTANT input only promises that the POU will not
        // write it, and a variable at a direct address can be changed from outside.
        let is_fixed = matches!(
            variable.section,
            Section::Local | Section::Global | Section::Temporary | Section::Static
        ) && variable.location.is_none()
            && late.is_none();
        let value = (variable.is_constant && is_fixed && !ty.is_compound())
            .then(|| Value::decode(&initial.to_bytes(ty.size()), &ty))
            .flatten()
            .map(|stored| self.wide_constant(variable, &ty).unwrap_or(stored));
        let storage = address.cloned().map_or(Storage::Temporary, Storage::Located);
        Field {
            initial,
            is_constant: variable.is_constant && variable.section != Section::Input,
            value,
            has_initializer: variable.initializer.is_some(),
            is_retained: variable.is_retained,
            controller: self.declarations.controller,
            bit: address.and_then(|address| self.declarations.bit_at(address, &ty)),
            generic,
            attribute_names: variable.attribute_names.clone(),
            late: late.map(Arc::new),
            deferred_error,
            ..Field::new(&variable.name.text, variable.name.span, ty, variable.section, storage)
        }
    }

    /// The value of a constant before it is wrapped or rounded to its type `ty`, if the dialect keeps that.
    fn wide_constant(&mut self, variable: &ast::Variable, ty: &Type) -> Option<Value> {
        let (ast::Initializer::Value(value) | ast::Initializer::Loose(_, value)) =
            variable.initializer.as_ref()?
        else {
            return None;
        };
        crate::lower::expressions(self.resolver()).wide_constant(value, ty)
    }

    /// The name of a generic type such as ANY_NUM, if `variable` is an input of such a type.
    fn generic_name(&self, variable: &ast::Variable) -> Option<String> {
        let TypeKind::Named(name) = &variable.ty.kind else { return None };
        let is_generic = generic_family(&name.text).is_some() && self.declarations.type_named(name).is_none();
        (is_generic && variable.section == Section::Input).then(|| name.text.to_ascii_uppercase())
    }

    /// Adds the constant part of a variable's initial value to `plain`. Also returns the part that takes
    /// code, if any.
    fn with_initial_value(&mut self, plain: Declared, variable: &ast::Variable) -> (Declared, Option<Late>) {
        let reported = self.diagnostics.len();
        // An instance needs its tag, and a constant its value, whatever the attribute says.
        let is_plain =
            !variable.is_constant && !plain.ty.needs_start() && plain.ty.innermost().block().is_none();
        if variable.attributes.skips_init && is_plain {
            let late = Late { is_instance_path: true, ..Late::default() };
            return (plain.ty.into(), variable.attributes.is_instance_path.then_some(late));
        }
        let initializer = variable.initializer.as_ref().map(|initializer| self.with_counts(initializer));
        let initializer = initializer.as_deref();
        let mut declared = self.initialized(plain.clone(), initializer);
        let takes_code =
            self.diagnostics[reported..].iter().any(|problem| problem.reason() == Reason::NotConstant);
        if takes_code {
            self.diagnostics.truncate(reported);
        }
        if takes_code || (plain.ty.needs_start() && plain.ty.innermost().block().is_some()) {
            declared = plain;
        }
        let late = Late {
            arguments: variable.arguments.clone(),
            // The declared initial value must win over what FB_init sets, so start code assigns it after that call.
            initializer: initializer.filter(|_| takes_code || declared.ty.needs_start()).cloned(),
            is_instance_path: variable.attributes.is_instance_path,
            slot: variable.attributes.init_slot.map(u32::from),
            skips_exit: variable.attributes.skips_exit,
        };
        let is_needed = late.initializer.is_some()
            || late.is_instance_path
            || !late.arguments.is_empty()
            || (declared.ty.needs_start() && (late.slot.is_some() || late.skips_exit));
        (declared, is_needed.then_some(late))
    }

    /// Reports a variable whose type can have no values of its own: an ABSTRACT block, or an `ARRAY[*]`.
    fn check_instantiable(&mut self, variable: &ast::Variable, ty: &Type) {
        let name = &variable.name;
        let is_held = !matches!(variable.section, Section::InOut | Section::External);
        let is_abstract = |id| self.declarations.pou(id).modifiers.is_abstract;
        let (code, problem, hint) = match ty.innermost() {
            Type::Record(record) if is_held && record.pou.is_some_and(|(_, id)| is_abstract(id)) => (
                codes::ABSTRACT_INSTANCE,
                format!("`{ty}` is ABSTRACT, so it has no instances"),
                "declare a block that extends it, or a REFERENCE TO it",
            ),
            Type::OpenArray(_)
                if !matches!(variable.section, Section::InOut | Section::Input)
                    || matches!(ty, Type::Array(_)) =>
            {
                (
                    codes::ARRAY_WITHOUT_BOUNDS,
                    format!("`{name}` needs bounds: ARRAY[*] only stands for the array that a call gives"),
                    "move it to VAR_IN_OUT, or write its bounds",
                )
            }
            _ => return,
        };
        self.diagnostics.push(code.error(variable.ty.span, problem).with_hint(hint));
    }

    /// Reports R_EDGE or F_EDGE on anything but a BOOL input.
    pub(super) fn check_edge(&mut self, variable: &ast::Variable, field: &Field) {
        if variable.edge.is_some() && !(field.section == Section::Input && field.ty.same_as(&Type::BOOL)) {
            self.diagnostics.push(
                codes::EDGE_NOT_POSSIBLE
                    .error(field.span, "only a BOOL in VAR_INPUT can be R_EDGE or F_EDGE"),
            );
        }
    }

    /// Reports a variable that its section does not allow in a POU of this `kind`.
    pub(super) fn check_section(&mut self, variable: &ast::Variable, field: &Field, kind: PouKind) {
        self.check_edge(variable, field);
        let is_fresh = kind == PouKind::Function || field.section == Section::Temporary;
        if is_fresh
            && matches!(field.section, Section::Local | Section::Temporary)
            && field.ty.innermost().block().is_some_and(|record| !record.is_tagged)
        {
            let warning = codes::TEMPORARY_INSTANCE.warning(
                field.span,
                format!("`{}` is created again in every call, so it remembers nothing", field.name),
            );
            self.diagnostics
                .push(warning.with_hint("declare it in the VAR section of a program or function block"));
        }
        let (code, problem, hint) = match field.section {
            Section::Global if kind == PouKind::Program => return,
            Section::Global => (
                codes::MISPLACED_DECLARATION,
                format!("a {kind} cannot declare globals"),
                "move the VAR_GLOBAL section out of it, or into the CONFIGURATION",
            ),
            Section::InOut | Section::External
                if variable.initializer.is_some() || variable.location.is_some() =>
            {
                (
                    codes::MISPLACED_DECLARATION,
                    format!(
                        "`{}` stands for another variable, so it has no initial value or address",
                        field.name
                    ),
                    "give the initial value and the address in the declaration of that other variable",
                )
            }
            Section::InOut | Section::External | Section::Static | Section::Instance => return,
            Section::Input if kind == PouKind::Function && field.late.is_some() => (
                codes::NOT_A_CONSTANT,
                format!("the default value of `{}` must be a constant", field.name),
                "give the value in each call",
            ),
            _ if variable.edge.is_some() && kind == PouKind::Function => (
                codes::EDGE_NOT_POSSIBLE,
                "a function has no memory, so it cannot detect an edge".into(),
                "make it a FUNCTION_BLOCK",
            ),
            _ if is_fresh && field.initial.holds_address() => (
                codes::MISPLACED_DECLARATION,
                format!(
                    "`{}` has a variable that gets its address from VAR_CONFIG, so it cannot be temporary",
                    field.name
                ),
                "declare it in the VAR section of a program or block",
            ),
            _ => return,
        };
        self.diagnostics.push(code.error(field.span, problem).with_hint(hint));
    }
}
