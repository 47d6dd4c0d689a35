//! Stores values in memory, and makes the pointers and `ARRAY[*]` values that lead to memory.

use super::Operations;
use crate::codes;
use crate::declarations::{Lock, Target, null};
use crate::ir::{Case, Comparison, Expr, Operation, Place, Scalar, Statement};
use crate::lower::builder::tag_range;
use crate::lower::typed::{Form, Typed};
use crate::resolve::Resolving;
use crate::syntax::ast::{Name, PouKind};
use crate::types::{OpenArray, Pointer, PointerKind, Type};

impl Operations<'_, '_> {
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
        out.push(operation.at(self.builder.origin));
        Some(())
    }

    /// Evaluates a `value` of any type now, in `statements`, and returns a value that reads it back.
    pub fn hold_typed(&mut self, value: Typed, statements: &mut Vec<Statement>) -> Option<Typed> {
        match value.form {
            Form::Integer(_) | Form::Real(_) => Some(value),
            Form::Scalar(scalar) => {
                let division = self.division_in(&scalar);
                let held = self.builder.hold(scalar, statements);
                self.note_held(&held, division);
                Some(Typed { form: Form::Scalar(held), ..value })
            }
            Form::Text(_) | Form::Block(..) => {
                let ty = value.ty.clone();
                let span = value.span;
                let place = self.builder.local(&ty);
                self.store(place.clone(), &ty, value, statements)?;
                Typed::at(place, &ty, span)
            }
        }
    }

    /// Puts `value` at a place that lasts for this statement, so that its members or its address can be used.
    pub fn copied(&mut self, value: Typed, name: &Name) -> Option<Target> {
        let ty = value.ty.clone();
        let mut statements = Vec::new();
        let place = match value.form {
            Form::Block(statements, place) => place.after(statements),
            _ => {
                let place = self.builder.local(&ty);
                self.store(place.clone(), &ty, value, &mut statements)?;
                place.after(statements)
            }
        };
        Some(Target { lock: Some(Lock::Result), ..Target::new(place, ty, name) })
    }

    /// Converts `value` to the pointer type `to`, if that is allowed.
    pub fn as_pointer(&mut self, value: &Typed, to: &Pointer) -> Option<Expr> {
        let wanted = self.declarations.pointee(to);
        let own = value.ty.pointer().map(|pointer| self.declarations.pointee(pointer));
        match (&value.form, own, to.kind) {
            (Form::Integer(0), ..) => Some(null()),
            (Form::Block(statements, place), _, PointerKind::Interface)
                if value.ty.can_stand_for(&wanted) =>
            {
                Some(place.clone().address().after(statements.clone()))
            }
            // An `ARRAY[*]` starts with the address of its elements.
            (Form::Block(statements, place), _, PointerKind::Pointer)
                if matches!(value.ty, Type::OpenArray(_)) =>
            {
                Some(Expr::load(Scalar::U64, place.clone()).after(statements.clone()))
            }
            (Form::Scalar(address), Some(own), _) if own.can_stand_for(&wanted) => Some(address.clone()),
            (Form::Scalar(address), Some(own), PointerKind::Checked) => {
                self.warn(
                    codes::POINTER_TYPE_MISMATCH,
                    value.span,
                    format!("this reference leads to {own}, but is used as {to}"),
                    own.hidden_difference(&wanted)
                        .unwrap_or("to read a variable as another type, use POINTER TO".into()),
                );
                Some(address.clone())
            }
            (Form::Scalar(address), Some(own), PointerKind::Pointer)
                if let Some(hint) = own.hidden_difference(&wanted) =>
            {
                self.warn(
                    codes::POINTER_TYPE_MISMATCH,
                    value.span,
                    format!("this reference leads to {own}, but is used as {to}"),
                    hint,
                );
                Some(address.clone())
            }
            (Form::Integer(address), _, PointerKind::Pointer) => {
                Some(Expr::constant(Scalar::U64, *address as u64))
            }
            (Form::Scalar(address), _, PointerKind::Pointer) if value.ty.range().is_some() => {
                Some(address.clone().convert(Scalar::U64))
            }
            _ => None,
        }
    }

    /// Converts an array to the `ARRAY[*]` type `to`, which holds the array's address and bounds.
    pub fn as_open_array(&mut self, value: &Typed, to: &Type) -> Option<Form> {
        let (Form::Block(statements, place), Type::Array(array), Type::OpenArray(open)) =
            (&value.form, &value.ty, to)
        else {
            return None;
        };
        if array.dimensions.len() != open.dimensions || !array.element.same_as(&open.element) {
            return None;
        }
        let result = self.builder.local(to);
        let mut statements = statements.clone();
        statements.push(Statement::store(self.builder.origin, result.clone(), place.clone().address()));
        for (position, dimension) in array.dimensions.iter().enumerate() {
            for (offset, bound) in [(0, dimension.low), (4, dimension.high())] {
                let bound = Expr::constant(Scalar::I32, i32::try_from(bound).ok()? as u64);
                statements.push(Statement::store(
                    self.builder.origin,
                    result.plus(OpenArray::bounds_of(position) + offset),
                    bound,
                ));
            }
        }
        Some(Form::Block(statements, result))
    }

    /// Converts `value` to the interface or pointer type `to`. The result is null if the instance is of no
    /// such type.
    pub fn narrowed(&mut self, value: Typed, to: &Type) -> Option<Typed> {
        let is_tagged = |ty: &Type| {
            let record = self.declarations.pointee(ty.pointer()?).block()?.clone();
            record.pou.filter(|(kind, _)| record.is_tagged || *kind == PouKind::Interface)
        };
        let (Form::Scalar(address), Some(_), Some((_, wanted))) =
            (&value.form, is_tagged(&value.ty), is_tagged(to))
        else {
            let error = codes::WRONG_INTERFACE_QUERY
                .error(value.span, format!("{} cannot be asked whether it is {to}", value.described()));
            return self.refuse(
                error.with_hint("both arguments must be interfaces, or pointers to blocks with methods"),
            );
        };
        let result = self.builder.local(to);
        let origin = self.builder.origin;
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
