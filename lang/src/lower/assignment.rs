//! Reads and writes targets, and lowers the forms of assignment.

use super::access::Target;
use super::{Form, Lowerer, Typed};
use crate::codes;
use crate::initial::Initial;
use crate::ir::text::TextKind;
use crate::ir::{Base, Binary, Comparison, Expr, Operation, Place, Scalar, Statement, Text};
use crate::source::Span;
use crate::syntax::ast::{Assigner, Assignment};
use crate::types::{Elementary, Pointer, PointerKind, Type};
use crate::value::Value;

impl Lowerer<'_> {
    /// Returns the value, if it `is_used` by an expression around it.
    pub(super) fn assignment(
        &mut self,
        assignment: &Assignment,
        is_used: bool,
        out: &mut Vec<Statement>,
    ) -> Option<Typed> {
        let Assignment { target: access, how, value } = assignment;
        let target = if *how == Assigner::Bind { self.target(access) } else { self.writable(access) };
        let hint = target.as_ref().map(|target| target.ty.clone());
        let (target, mut value) = match how {
            Assigner::Bind => {
                let reference = self.reference_of(target?)?;
                let address = self.referring(&reference.ty, value)?;
                (reference, address)
            }
            Assigner::Set | Assigner::Reset => {
                let (condition, mut change) = (self.condition(value)?, Vec::new());
                let condition = self.decision(value, condition);
                let (condition, new) = (self.hold(condition, out), Expr::boolean(*how == Assigner::Set));
                self.assign(target?, Typed::scalar(Elementary::Bool, new, value.span), &mut change)?;
                out.push(Statement::when(self.origin, condition.clone(), change));
                return Some(Typed::scalar(Elementary::Bool, condition, value.span));
            }
            Assigner::Attempt => {
                let (value, target) = (self.expression(value, None)?, target?);
                let narrowed = self.narrowed(value, &target.ty)?;
                (target, narrowed)
            }
            Assigner::Plain => {
                let value = self.expression(value, hint.as_ref());
                (target?, value?)
            }
        };
        let mut result = Typed::integer(0, value.span);
        if is_used {
            let stored = self.coerce(value, &target.ty, Some(&target.name.text))?;
            value = self.hold_typed(stored, out)?;
            result = value.clone();
        }
        self.assign(target, value, out).map(|()| result)
    }

    pub(super) fn read(&mut self, target: Target, span: Span) -> Option<Typed> {
        if matches!(self.scope, super::Scope::Outside(_)) && target.value.is_none() {
            let variable = crate::Variable::new(target.name.text.clone(), &target)
                .filter(|_| target.property.is_none() && !target.ty.is_compound());
            self.reads.push((span, variable));
        }
        if matches!(target.lock, Some(super::Lock::Step)) && !target.ty.is_bool() {
            self.reads_time.get_or_insert(span);
        }
        if let Some(property) = &target.property {
            return self.get(property, &target.name, span);
        } else if target.is_own_address {
            return Some(Typed::scalar(
                Pointer::to(PointerKind::Pointer, target.ty),
                target.place.address(),
                span,
            ));
        }
        match (target.value, target.bit) {
            (Some(value), _) => Typed::constant(&value, &target.ty, span),
            (None, Some((scalar, bit))) => {
                let masked =
                    Expr::load(scalar, target.place).binary(Binary::And, Expr::constant(scalar, 1 << bit));
                Some(Typed::scalar(
                    Elementary::Bool,
                    masked.compare(Comparison::NotEqual, Expr::constant(scalar, 0)),
                    span,
                ))
            }
            (None, None) => Typed::at(target.place, &target.ty, span),
        }
    }

    /// Adds the statements that write `value` to `target`.
    pub(super) fn assign(&mut self, target: Target, value: Typed, out: &mut Vec<Statement>) -> Option<()> {
        self.check_encoding(&target, &value);
        let value = self.coerce(value, &target.ty, Some(&target.name.text))?;
        if let Some(property) = &target.property {
            return self.set(property, &target.name, value, out);
        }
        match (target.bit, value) {
            (Some((scalar, bit)), Typed { form: Form::Scalar(flag), .. }) => {
                let flag = self.hold(flag, out);
                let place = self.pin(target.place, out);
                let others = Expr::load(scalar, place.clone())
                    .binary(Binary::And, Expr::constant(scalar, !(1 << bit)));
                let own =
                    flag.convert(scalar).binary(Binary::ShiftLeft, Expr::constant(Scalar::U64, bit.into()));
                out.push(Statement::store(self.origin, place, others.binary(Binary::Or, own)));
                Some(())
            }
            (_, value) => self.store(target.place, &target.ty, value, out),
        }
    }

    /// Warns if the plant copies a STRING between two controllers that encode their characters differently.
    fn check_encoding(&mut self, target: &Target, value: &Typed) {
        if let (Form::Text(Text { ty: from, kind: TextKind::Load(place) }), Type::String(to)) =
            (&value.form, &target.ty)
            && matches!((&place.base, &target.place.base), (Base::Global, Base::Global))
            && !from.wide
            && !to.wide
            && from.is_western != to.is_western
            && self.declarations.outside.is_some()
        {
            self.warn(
                codes::MIXED_STRING_ENCODINGS,
                value.span,
                format!("this STRING and `{}` have different encodings: Windows-1252 and UTF-8", target.name),
                "the bytes are copied as they are, so only ASCII characters keep their meaning",
            );
        }
    }

    /// Adds the statements that write `value` to the `ty` at `to`.
    pub fn store(&mut self, to: Place, ty: &Type, value: Typed, out: &mut Vec<Statement>) -> Option<()> {
        let operation = match (self.coerce(value, ty, None)?.form, ty) {
            (Form::Scalar(value), _) => Operation::Store(to, value),
            (Form::Text(text), Type::String(string)) => Operation::StoreText(to, *string, text),
            (Form::Block(statements, from), _) => {
                out.extend(statements);
                Operation::Copy { to, from, size: ty.size() }
            }
            _ => return None,
        };
        out.push(operation.at(self.origin));
        Some(())
    }

    /// The statement that gives the `ty` at `to` its initial value.
    pub(super) fn initialize(&self, to: Place, ty: &Type, initial: &Initial) -> Statement {
        let mut bytes = if initial.is_blank() { Vec::new() } else { initial.to_bytes(ty.size()) };
        let operation = match ty.scalar() {
            Some(scalar) => Operation::Store(
                to,
                Expr::constant(
                    scalar,
                    Value::decode(&bytes, ty).and_then(|value| value.stored(ty)).unwrap_or(0),
                ),
            ),
            None => {
                bytes.truncate(bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1));
                Operation::Fill { to, bytes: bytes.into(), size: ty.size() }
            }
        };
        operation.at(self.origin)
    }
}
