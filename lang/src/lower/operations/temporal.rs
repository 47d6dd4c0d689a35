//! Computes with times and dates. The computation is always in nanoseconds, however the dialect stores the
//! values.

use std::ops::RangeInclusive;

use super::Operations;
use super::operator::machine_operator;
use crate::codes;
use crate::ir::{Binary, Division, Expr, Scalar, Unary};
use crate::lower::typed::Typed;
use crate::resolve::Resolving;
use crate::source::Span;
use crate::syntax::ast::Operator;
use crate::types::Elementary::{self, Date, DateAndTime, Time, TimeOfDay};
use crate::types::{Type, Width};
use crate::value::DAY;

/// Converts a stored value of type `ty` to nanoseconds, if it is a time or a date of 32 bits.
pub(crate) fn in_nanoseconds(value: Expr, ty: &Type) -> Expr {
    if ty.is_short_time() {
        value.convert(Scalar::I64).binary(Binary::Multiply, Expr::long(ty.tick()))
    } else {
        value
    }
}

/// The inverse of [`in_nanoseconds`]. A short time wraps around.
pub(crate) fn in_storage(value: Expr, ty: &Type) -> Expr {
    let division = Division { origin: Span::NOWHERE, is_of_time: true };
    if ty.is_short_time() {
        value.divide(Expr::long(ty.tick()), division).convert(Scalar::U32)
    } else {
        value
    }
}

/// Wraps nanoseconds around midnight.
pub(crate) fn time_of_day(nanoseconds: Expr) -> Expr {
    nanoseconds
        .binary(Binary::Remainder, Expr::long(DAY))
        .binary(Binary::Add, Expr::long(DAY))
        .binary(Binary::Remainder, Expr::long(DAY))
}

impl Operations<'_, '_> {
    /// Gives computed `nanoseconds` the type that a variable of type `of` has, or its long form if `is_long`.
    pub fn stored_time(&self, of: Elementary, is_long: bool, nanoseconds: Expr, span: Span) -> Typed {
        let ty = if is_long && of.is_temporal() {
            Type::Temporal(of, Width::Long)
        } else {
            Type::stored(of, &self.declarations.rules)
        };
        Typed::scalar(ty.clone(), in_storage(nanoseconds, &ty), span)
    }

    /// The range of nanoseconds that a time or date of 32 bits can hold, if the dialect has such types.
    ///
    /// Negative durations count as in range, because adding one is a way to subtract.
    fn short_range(&self, of: Elementary) -> Option<RangeInclusive<i64>> {
        let ty = Type::stored(of, &self.declarations.rules);
        let least = if of == Time { i64::MIN } else { 0 };
        let most = i64::from(u32::MAX) * ty.tick();
        ty.is_short_time().then(|| least..=if of == Date { most / DAY * DAY } else { most })
    }

    /// Warns of a literal that wraps around when it is stored.
    pub fn check_time_fits(&mut self, of: Elementary, nanoseconds: i64, span: Span) {
        if self.short_range(of).is_some_and(|range| !range.contains(&nanoseconds)) {
            let name = of.name();
            self.warn(
                codes::TIME_WRAPS_AROUND,
                span,
                format!("this does not fit {name}, which has 32 bits in this dialect"),
                format!("it wraps around when it is stored; L{name} has 64 bits"),
            );
        }
    }

    /// Stops a time or date that was read from text at the end of its range, so that it does not wrap around.
    pub fn clamped_time(&self, of: Elementary, nanoseconds: Expr) -> Expr {
        let Some(range) = self.short_range(of) else { return nanoseconds };
        nanoseconds
            .binary(Binary::Maximum, Expr::long(*range.start()))
            .binary(Binary::Minimum, Expr::long(*range.end()))
    }

    /// Adds, subtracts, multiplies or divides, where at least one operand is a time or a date.
    pub fn temporal(&mut self, operator: Operator, at: Span, left: Typed, right: Typed) -> Option<Typed> {
        let Some((a, b)) = left.ty.elementary().zip(right.ty.elementary()) else {
            return self.undefined(operator, at, &left, &right);
        };
        let ty = match (operator, a, b) {
            (Operator::Add | Operator::Subtract, Time | TimeOfDay | DateAndTime, Time) => a,
            (Operator::Add, Time, TimeOfDay | DateAndTime) => b,
            (Operator::Subtract, Date | TimeOfDay | DateAndTime, _) if a == b => Time,
            (Operator::Multiply | Operator::Divide, Time, _) if b.is_number() => Time,
            (Operator::Multiply, _, Time) if a.is_number() => Time,
            _ => return self.undefined(operator, at, &left, &right),
        };
        let is_long = left.ty.is_long_time() || right.ty.is_long_time();
        let width = if a.is_real() || b.is_real() { Scalar::F64 } else { Scalar::I64 };
        let left = self.operand(left, a)?.convert(width);
        let right = self.operand(right, b)?.convert(width);
        let value = if operator == Operator::Divide {
            self.quotient(left, right, Division { origin: at, is_of_time: true })
        } else {
            left.binary(machine_operator(operator), right)
        };
        let value =
            if width == Scalar::F64 { value.unary(Unary::RoundToEven).convert(Scalar::I64) } else { value };
        Some(self.stored_time(ty, is_long, if ty == TimeOfDay { time_of_day(value) } else { value }, at))
    }
}
