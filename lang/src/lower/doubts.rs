//! Warnings about expressions and statements that scanrig can run, but that the standard forbids.

use super::access::{Lock, Target};
use super::callee::Callee;
use super::{Form, Lowerer, Scope, Typed};
use crate::check::Pou;
use crate::codes;
use crate::ir::text::TextKind;
use crate::ir::{Base, Comparison, Text};
use crate::lint;
use crate::record::{Field, Record};
use crate::source::Span;
use crate::syntax::ast::{self, Argument, ExprKind, Literal, Name, Operator, PouKind, Section, Visibility};
use crate::types::{Elementary, PointerKind, Type};

impl Lowerer<'_> {
    /// Whether the code is a user's, and follows the standard in what CODESYS leaves open.
    pub(super) fn follows_standard(&self) -> bool {
        !self.declarations.rules.quiet_extensions()
            && !self.is_bundled()
            && !matches!(self.scope, Scope::Outside(_))
    }

    pub(super) fn is_null(&self, value: &Typed) -> bool {
        matches!(value.form, Form::Integer(0)) && self.nulls.contains(&value.span)
    }

    /// Warns if `value` is NULL and a `used_as` holds no address.
    pub(super) fn doubt_null(&mut self, value: &Typed, used_as: &Type) {
        let holds_address = match used_as {
            Type::Pointer(_) | Type::Unknown => true,
            // The vendors' PVOID is an LWORD, and their older libraries keep addresses in 32 bits.
            Type::Elementary(Elementary::Lword) => true,
            Type::Elementary(Elementary::Dword | Elementary::Udint | Elementary::Ulint) => {
                self.declarations.rules.integers_as_addresses()
            }
            // An instance can be compared with an interface.
            _ => used_as.is_compound(),
        };
        if self.is_null(value) && !holds_address {
            self.warn(
                codes::NULL_AS_NUMBER,
                value.span,
                "NULL is a value of references and pointers, but here it stands for a number or a BOOL"
                    .into(),
                "write 0 or FALSE",
            );
        }
    }

    /// Warns of a doubtful use of `value` as a `to`. `receiver` names the variable that it is stored in.
    pub(super) fn doubt_conversion(&mut self, value: &Typed, to: &Type, receiver: Option<&str>) {
        self.doubt_null(value, to);
        let Some(receiver) = receiver.filter(|_| self.follows_standard()) else { return };
        if value.ty.is_pointer(PointerKind::Checked) && to.pointer().is_none() && to.elementary().is_some() {
            self.warn(
                codes::REFERENCE_AS_NUMBER,
                value.span,
                format!("`{receiver}` is {to}, so it gets the address in this {}, not the value", value.ty),
                "write `^` after the reference to read its value, or use ADR for an address",
            );
        }
        if let (Form::Text(Text { kind: TextKind::Literal(_), ty: own }), Type::String(string)) =
            (&value.form, to)
            && own.wide == string.wide
            && own.capacity > string.capacity
        {
            self.warn(
                codes::STRING_CUT_SHORT,
                value.span,
                format!("this string's length is {}, so `{receiver}` ({to}) cuts it short", own.capacity),
                "declare a longer string",
            );
        }
    }

    /// References have only `=` and `<>`. The operator stands `at` this place.
    pub(super) fn doubt_operands(&mut self, operator: Operator, at: Span, left: &Typed, right: &Typed) {
        let is_equality = matches!(operator, Operator::Compare(Comparison::Equal | Comparison::NotEqual));
        if self.is_null(left) && self.is_null(right) && is_equality {
            return;
        }
        for (own, other) in [(left, right), (right, left)] {
            self.doubt_null(own, if matches!(operator, Operator::Compare(_)) { &other.ty } else { &own.ty });
        }
        let reference = [left, right].into_iter().find(|value| value.ty.is_pointer(PointerKind::Checked));
        if let Some(reference) = reference.filter(|_| !is_equality && self.follows_standard()) {
            self.warn(
                codes::REFERENCE_AS_NUMBER,
                at,
                format!("`{operator}` works on the address in this {}, not on the value", reference.ty),
                "write `^` after the reference to read its value, or use POINTER TO to compute with addresses",
            );
        }
    }

    /// Warns unless `target`, of which a pointer of this `kind` is made, is a variable that it may lead to.
    pub(super) fn doubt_address(&mut self, kind: PointerKind, syntax: &ast::Expr, target: &Target) {
        let taker = match kind {
            PointerKind::Pointer => "ADR",
            PointerKind::Checked => "REF",
            PointerKind::Reference | PointerKind::Interface => "a REFERENCE TO",
        };
        if kind == PointerKind::Checked
            && self.follows_standard()
            && !matches!(target.place.base, Base::Pointer(_))
        {
            self.references.push((syntax.span, target.place.clone().address()));
        }
        let is_text = matches!(syntax.kind, ExprKind::Literal(Literal::String { .. } | Literal::Typed(..)))
            && matches!(target.place.base, Base::Global);
        let is_allowed = match target.lock {
            // CODESYS gives a string literal an address that lasts.
            _ if is_text => kind == PointerKind::Pointer && self.declarations.rules.literal_addresses(),
            Some(Lock::Result) => false,
            _ => true,
        };
        if !is_allowed && !self.is_bundled() {
            self.warn(
                codes::ADDRESS_OF_VALUE,
                syntax.span,
                format!("{taker} needs a variable, but this is only a value"),
                "store the value in a variable, and use that variable here",
            );
        } else if matches!(target.lock, Some(Lock::Constant))
            && kind != PointerKind::Pointer
            && self.follows_standard()
        {
            self.warn(
                codes::REFERENCE_TO_CONSTANT,
                syntax.span,
                format!("`{}` is constant, but {taker} lets other code write it", target.name),
                "copy the constant to a variable, and use that variable here",
            );
        }
    }

    /// Warns if a function block writes its own input. The value stays there until a call gives another.
    pub(super) fn doubt_write(&mut self, access: &ast::Access) {
        let Scope::Pou { pou, .. } = self.scope else { return };
        let is_input = pou.kind == PouKind::FunctionBlock
            && access.selectors.is_empty()
            && pou.record.fields.get(&access.root.text).is_some_and(|field| {
                field.section == Section::Input && !field.ty.is_pointer(PointerKind::Reference)
            });
        if is_input && self.follows_standard() {
            self.warn(
                codes::INPUT_WRITTEN_INSIDE,
                access.span,
                format!("`{}` is an input of `{}`, so only a caller should write it", access.root, pou.name),
                "copy it to a variable in VAR, or make it a VAR_IN_OUT if the caller must see the change",
            );
        }
    }

    /// Warns if a call of `name` names only some of its inputs.
    pub(super) fn doubt_arguments(&mut self, name: &Name, callee: &Callee<'_>, arguments: &[Argument]) {
        let Some(warning) = lint::mixed_arguments(name, arguments) else { return };
        let record = match callee {
            Callee::Instance(instance, _) => instance.ty.block(),
            Callee::Function(pou, _) => Some(&pou.record),
            Callee::Builtin(_) | Callee::Special(_) => None,
        };
        // TwinCAT accepts such a call. It has only one reading if each name stands at its input's own position.
        let is_in_order = |record: &Record| {
            let inputs = record.names(|field| matches!(field.section, Section::Input | Section::InOut));
            let count =
                arguments.iter().rposition(|own| matches!(own, Argument::Input(None, _))).unwrap_or(0);
            arguments.iter().enumerate().all(|(position, argument)| match argument {
                Argument::Input(Some(name), _) => {
                    let own = inputs.iter().position(|input| name.is(input));
                    own == Some(position) || (position > count && own.is_none_or(|own| own > count))
                }
                Argument::Input(None, _) | Argument::Output { .. } => true,
            })
        };
        if !self.declarations.rules.quiet_extensions() || record.is_some_and(|record| !is_in_order(record)) {
            self.diagnostics.push(warning);
        }
    }

    /// Warns if code outside a block uses its `field`, which is neither a parameter nor marked with an access.
    pub(super) fn doubt_outside_use(&mut self, record: &Record, field: &Field, name: &Name) {
        let is_hidden = field.section == Section::Local
            && field.visibility.is_none()
            && !field.is_constant
            && record.kind() == Some(PouKind::FunctionBlock);
        // The plant may look into the controllers' blocks, and a TcUnit suite into the block that it tests.
        let is_observer =
            self.declarations.outside.is_some() || self.this().is_some_and(|(own, _)| own.record.is_suite());
        if is_hidden && !is_observer && self.follows_standard() {
            self.warn(
                codes::LOCAL_USED_OUTSIDE,
                name.span,
                format!("`{name}` is internal to `{}`, so other code should not use it", record.name),
                "make it an output, or declare it in a VAR PUBLIC section",
            );
        }
    }

    /// Call this after the whole body of `pou` is lowered.
    pub(super) fn doubt_result(&mut self, pou: &Pou) {
        // Code with an error may have lost the statement that sets the result.
        let is_complete = !self.diagnostics.iter().any(|problem| problem.is_error());
        let is_function = pou.holder.is_none() && pou.record.result().is_some();
        if is_function && is_complete && !self.names_result && self.follows_standard() {
            let name = pou.record.short_name();
            self.warn(
                codes::RESULT_NEVER_SET,
                pou.span,
                format!("the function `{name}` never sets its result"),
                format!("add `{name} := …;`, or remove the type after its name"),
            );
        }
    }

    /// Warns if `name`, which is `owner` or a variable of it, is INTERNAL to a namespace that the code is not in.
    pub(super) fn doubt_internal(&mut self, visibility: Visibility, owner: &Pou, name: &Name) {
        if let (Visibility::Internal, Scope::Pou { pou, .. }) = (visibility, &self.scope) {
            self.diagnostics.extend(lint::internal_use(name, owner, pou, self.declarations));
        }
    }
}
