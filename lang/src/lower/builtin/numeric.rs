//! Numeric functions and shifts.

use crate::ir::{Binary, Math, Scalar, Unary};
use crate::lower::operator::{real_type, working_width};
use crate::lower::{Form, Lowerer, Typed};
use crate::types::{Elementary, Type};

impl Lowerer<'_> {
    pub(super) fn needs<T>(&mut self, what: &str, value: &Typed) -> Option<T> {
        self.error(value.span, format!("expected {what}, but this is {}", value.described()))
    }

    pub(super) fn absolute(&mut self, value: Typed) -> Option<Typed> {
        let span = value.span;
        match (&value.form, value.ty.elementary()) {
            (Form::Integer(literal), _) => Some(Typed::integer(literal.abs(), span)),
            (Form::Real(literal), _) => Some(Typed::real(literal.abs(), span)),
            (_, Some(ty)) if ty.is_number() || ty == Elementary::Time => {
                let operand = self.operand(value, ty)?;
                let width = working_width(ty, &[&operand]);
                Some(Typed::scalar(ty, operand.convert(width).unary(Unary::Absolute), span))
            }
            _ => self.needs("a number", &value),
        }
    }

    /// `function` of a real, or else its square root.
    pub(super) fn real_function(
        &mut self,
        function: Option<Math>,
        value: Typed,
        hint: Option<&Type>,
    ) -> Option<Typed> {
        let Some(ty) = value.ty.elementary().and_then(|ty| real_type(ty, hint)) else {
            return self.needs("a number", &value);
        };
        let (span, is_untyped) = (value.span, value.is_untyped());
        let ty = if is_untyped { Elementary::Lreal } else { ty };
        let operand = self.scalar(value, ty)?;
        let result = match function {
            Some(function) => operand.math(function, None),
            None => operand.unary(Unary::SquareRoot),
        };
        Some(match result.bits().filter(|_| is_untyped) {
            Some(bits) => Typed::real(f64::from_bits(bits), span),
            None => Typed::scalar(ty, result, span),
        })
    }

    pub(super) fn shift(
        &mut self,
        operator: Binary,
        value: Typed,
        count: Typed,
        hint: Option<&Type>,
    ) -> Option<Typed> {
        let default = Elementary::Dword.into();
        let value = value.settled(
            hint.filter(|hint| hint.elementary().is_some_and(Elementary::is_integer)).or(Some(&default)),
        );
        let count = self.count(count);
        let Some(ty) = value.ty.elementary().filter(|ty| ty.is_integer()) else {
            return self.needs("a bit string", &value);
        };
        let span = value.span;
        Some(Typed::scalar(ty, self.scalar(value, ty)?.binary(operator, count?.convert(Scalar::U64)), span))
    }

    pub(super) fn join_date_and_time(&mut self, date: Typed, time: Typed) -> Option<Typed> {
        let span = date.span;
        let (date, time) = (self.scalar(date, Elementary::Date), self.scalar(time, Elementary::TimeOfDay));
        Some(Typed::scalar(Elementary::DateAndTime, date?.binary(Binary::Add, time?), span))
    }
}
