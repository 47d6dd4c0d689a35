//! Lowers the operators. This module decides which types each operator takes, and in which width it computes.

use super::Operations;
use crate::codes;
use crate::ir::{Binary, Comparison, Division, Expr, ExprKind, Math, Scalar, Statement, Unary};
use crate::lower::typed::{Form, Typed};
use crate::resolve::Resolving;
use crate::source::Span;
use crate::syntax::ast::{Operator, UnaryOperator};
use crate::types::{Elementary, PointerKind, Type};

use Elementary::{Bool, Date, Dint, Int, Lint, Lreal, Real, Time};

/// The narrowest type in which all of `values` can be computed or compared.
pub(crate) fn common_type(values: &[&Typed], hint: Option<&Type>) -> Option<Elementary> {
    let hinted = hint.and_then(Type::elementary);
    let mut typed = values.iter().filter(|value| !value.is_untyped()).map(|value| value.ty.underlying());
    let start = typed.next().unwrap_or(hinted.filter(|ty| ty.is_integer() || *ty == Bool).or(Some(Int)))?;
    let mut common = typed.try_fold(start, |common, ty| wider(common, ty?))?;
    let has_typed = values.iter().any(|value| !value.is_untyped());
    for value in values {
        common = match value.form {
            Form::Integer(literal)
                if common.is_real()
                    || (!common.is_temporal() && common.scalar().range().contains(&literal)) =>
            {
                common
            }
            Form::Integer(_) if common == Bool && !has_typed => value.ty.elementary()?,
            Form::Integer(_) => wider(common, value.ty.elementary()?)?,
            Form::Real(_) if !has_typed => hinted.filter(|ty| ty.is_real()).unwrap_or(Lreal),
            Form::Real(_) => real_type(common, hint)?,
            _ => common,
        };
    }
    Some(common)
}

/// The narrowest type in which values of both `a` and `b` can be computed.
fn wider(a: Elementary, b: Elementary) -> Option<Elementary> {
    match () {
        () if a.holds(b) => Some(a),
        () if b.holds(a) => Some(b),
        () if !a.is_number() || !b.is_number() => None,
        () if a.is_real() || b.is_real() => Some(if a.is_real() { a } else { b }),
        () => Some([Int, Dint].into_iter().find(|ty| ty.holds(a) && ty.holds(b)).unwrap_or(Lint)),
    }
}

/// The real type in which to compute with a number of type `ty`.
pub(crate) fn real_type(ty: Elementary, hint: Option<&Type>) -> Option<Elementary> {
    let for_integer = || {
        hint.and_then(Type::elementary).filter(|hinted| hinted.is_real()).unwrap_or(if Real.holds(ty) {
            Real
        } else {
            Lreal
        })
    };
    if ty.is_real() { Some(ty) } else { ty.is_integer().then(for_integer) }
}

/// The machine type in which to compute with `operands` of type `ty`. An integer result is at least 32 bits
/// wide.
pub(crate) fn working_width(ty: Elementary, operands: &[&Expr]) -> Scalar {
    match ty.scalar() {
        own if own.bits() >= 32 || own == Scalar::Bool => own,
        _ if operands.iter().any(|operand| operand.scalar == Scalar::I64) => Scalar::I64,
        _ => Scalar::I32,
    }
}

/// The result of an operator on two untyped literals.
enum Folded {
    /// `None` is a result that overflowed.
    Integer(Option<i128>),
    Real(f64),
}

/// Computes with two untyped literals exactly, so that the result is one too. `None` leaves it to the typed rules.
fn fold_literals(operator: Operator, left: &Typed, right: &Typed) -> Option<Folded> {
    let as_real = |value: &Typed| match value.form {
        Form::Integer(value) => Some(value as f64),
        Form::Real(value) => Some(value),
        _ => None,
    };
    let x = as_real(left)?;
    let y = as_real(right)?;
    // A power is computed as a real if its exponent is negative, or if it is near or past the range of LINT (9.2e18).
    if let (Form::Integer(a), Form::Integer(b)) = (&left.form, &right.form)
        && !(operator == Operator::Power && (*b < 0 || x.powf(y).abs() > 9e18))
    {
        let value = match operator {
            Operator::Add => a.checked_add(*b),
            Operator::Subtract => a.checked_sub(*b),
            Operator::Multiply => a.checked_mul(*b),
            Operator::Divide => Some(a.checked_div(*b)?),
            Operator::Modulo => Some(a.checked_rem(*b).unwrap_or(0)),
            Operator::Power => Some(a.checked_pow(u32::try_from(*b).ok()?)?),
            Operator::And => Some(a & b),
            Operator::Or => Some(a | b),
            Operator::Xor => Some(a ^ b),
            _ => return None,
        };
        return Some(Folded::Integer(value));
    }
    let value = match operator {
        Operator::Add => x + y,
        Operator::Subtract => x - y,
        Operator::Multiply => x * y,
        Operator::Divide => x / y,
        Operator::Power => Math::Power.apply(x, y),
        _ => return None,
    };
    Some(Folded::Real(value))
}

impl Operations<'_, '_> {
    pub fn unary(
        &mut self,
        operator: UnaryOperator,
        operand: Typed,
        span: Span,
        hint: Option<&Type>,
    ) -> Option<Typed> {
        self.warn_of_null(&operand, &operand.ty);
        let ty = operand.ty.elementary();
        match (operator, &operand.form, ty) {
            (UnaryOperator::Minus, _, Some(Time)) if matches!(operand.ty, Type::Temporal(..)) => {
                let is_long = operand.ty.is_long_time();
                let value = self.operand(operand, Time)?.unary(Unary::Negate);
                Some(self.stored_time(Time, is_long, value, span))
            }
            (UnaryOperator::Minus, Form::Integer(value), _) => self.exact(value.checked_neg(), span),
            (UnaryOperator::Minus, Form::Real(value), _) => Some(Typed::real(-value, span)),
            (UnaryOperator::Plus, _, Some(ty)) if ty.is_number() || ty == Time => Some(operand),
            (UnaryOperator::Minus, _, Some(ty)) if ty.is_number() || ty == Time => {
                let value = self.operand(operand, ty)?;
                let width = working_width(ty, &[&value]);
                Some(Typed::scalar(ty, value.convert(width).unary(Unary::Negate), span))
            }
            (UnaryOperator::Not, _, Some(ty)) if ty.is_integer() || ty == Bool => {
                let operand = operand.settled(hint);
                let ty = operand.ty.elementary()?;
                Some(Typed::scalar(ty, self.scalar(operand, ty)?.negated(), span))
            }
            (UnaryOperator::Not, ..) => self.error(
                codes::WRONG_OPERAND_TYPE,
                span,
                format!("NOT needs a BOOL or a bit string, but this is {}", operand.described()),
            ),
            _ => self.error(
                codes::WRONG_OPERAND_TYPE,
                span,
                format!("a sign needs a number or a TIME, but this is {}", operand.described()),
            ),
        }
    }

    /// An untyped literal for the result of arithmetic on untyped literals. `None` is a result that
    /// overflowed.
    fn exact(&mut self, value: Option<i128>, span: Span) -> Option<Typed> {
        let fitting = value.filter(|value| (i64::MIN.into()..=u64::MAX.into()).contains(value));
        fitting
            .map(|value| Typed::integer(value, span))
            .or_else(|| self.error(codes::VALUE_OUT_OF_RANGE, span, "this value does not fit 64 bits".into()))
    }

    /// Applies a binary operator, whose place is `at`. `hint` is the type that the result is likely to be
    /// used as.
    pub fn binary(
        &mut self,
        operator: Operator,
        at: Span,
        left: Typed,
        right: Typed,
        hint: Option<&Type>,
    ) -> Option<Typed> {
        self.warn_of_operands(operator, at, &left, &right);
        let span = if left.span < right.span { left.span.to(right.span) } else { at };
        match fold_literals(operator, &left, &right) {
            Some(Folded::Integer(value)) => return self.exact(value, span),
            Some(Folded::Real(value)) => return Some(Typed::real(value, span)),
            None => {}
        }
        let common = common_type(&[&left, &right], hint);
        let is_temporal =
            [&left, &right].iter().any(|value| value.ty.elementary().is_some_and(Elementary::is_temporal));
        let (ty, value) = match (operator, common) {
            (Operator::Compare(comparison), _) => (Bool, self.compare(comparison, at, left, right)?),
            (Operator::AndThen | Operator::OrElse, Some(Bool)) => {
                (Bool, self.short_circuit(operator, left, right)?)
            }
            (Operator::And | Operator::Or | Operator::Xor, Some(ty)) if ty == Bool || ty.is_integer() => {
                let left = self.scalar(left, ty)?;
                let right = self.scalar(right, ty)?;
                (ty, left.binary(machine_operator(operator), right))
            }
            (Operator::Add | Operator::Subtract | Operator::Multiply | Operator::Divide, _)
                if is_temporal =>
            {
                return Some(Typed { span, ..self.temporal(operator, at, left, right)? });
            }
            (Operator::Add | Operator::Subtract, Some(ty))
                if ty.is_integer()
                    && [&left, &right].iter().any(|value| {
                        value.ty.is_pointer(PointerKind::Pointer) || value.ty.is_pointer(PointerKind::Checked)
                    }) =>
            {
                let pointers: Vec<Type> = [&left, &right]
                    .iter()
                    .map(|value| value.ty.clone())
                    .filter(|ty| ty.pointer().is_some())
                    .collect();
                let left = self.count(left)?;
                let right = self.count(right)?;
                let value = left.binary(machine_operator(operator), right);
                let ty = if let [only] = &pointers[..] { only.clone() } else { Dint.into() };
                return Some(Typed::scalar(ty.clone(), value.convert(ty.scalar()?), span));
            }
            (Operator::Add | Operator::Subtract | Operator::Multiply | Operator::Divide, Some(ty))
                if ty.is_number() =>
            {
                (ty, self.arithmetic(operator, at, ty, left, right)?)
            }
            (Operator::Modulo, Some(ty)) if ty.is_integer() => {
                (ty, self.arithmetic(operator, at, ty, left, right)?)
            }
            (Operator::Power, Some(ty)) if ty.is_number() => {
                let ty = real_type(
                    left.ty.elementary().filter(|ty| ty.is_real() && !left.is_untyped()).unwrap_or(ty),
                    hint,
                )?;
                let exponent = self.quietly(|lowerer| lowerer.operand(right, Lreal))?;
                (ty, self.quietly(|lowerer| lowerer.scalar(left, ty))?.math(Math::Power, Some(exponent)))
            }
            _ => return self.undefined(operator, at, &left, &right),
        };
        Some(Typed::scalar(ty, value, span))
    }

    /// Reports that `operator` does not work on these operands.
    pub fn undefined<T>(&mut self, operator: Operator, at: Span, left: &Typed, right: &Typed) -> Option<T> {
        let involves = |test: &dyn Fn(&Type) -> bool| test(&left.ty) || test(&right.ty);
        let difference =
            left.ty.hidden_difference(&right.ty).filter(|_| matches!(left.ty, Type::Enumeration(_)));
        let hint = match operator {
            Operator::Compare(_) if let Some(difference) = &difference => difference,
            Operator::Add if involves(&|ty| matches!(ty, Type::String(_))) => "join strings with CONCAT",
            Operator::And | Operator::Or | Operator::Xor => {
                "it takes two BOOLs or two bit strings; compare a number to get a BOOL"
            }
            Operator::Modulo => "it takes two integers",
            _ if involves(&|ty| ty.is_compound()) => "name one member or element",
            _ if left.ty.is_bool() && right.ty.is_bool() => {
                "combine BOOLs with AND and OR, or count them with BOOL_TO_INT"
            }
            _ if involves(&|ty| ty.elementary() == Some(Date)) => {
                "a DATE can be compared, or subtracted from another; DATE_TO_DT gives a value that a TIME can be added to"
            }
            _ if involves(&|ty| ty.elementary() == Some(Time)) => {
                "a duration is written like `T#5s`; TIME_TO_DINT gives a number"
            }
            _ => "convert one side, so that both have the same type",
        };
        self.refuse(
            codes::WRONG_OPERAND_TYPE
                .error(
                    at,
                    format!("`{operator}` does not work on {} and {}", left.described(), right.described()),
                )
                .with_hint(hint),
        )
    }

    /// Adds, subtracts, multiplies, divides or takes the remainder of two numbers, whose common type is `ty`.
    fn arithmetic(
        &mut self,
        operator: Operator,
        at: Span,
        ty: Elementary,
        left: Typed,
        right: Typed,
    ) -> Option<Expr> {
        let left = self.operand(left, ty)?;
        let right = self.operand(right, ty)?;
        // The product of two UINTs does not fit a signed 32-bit result.
        let width = if operator == Operator::Multiply && ty.scalar() == Scalar::U16 {
            Scalar::I64
        } else {
            working_width(ty, &[&left, &right])
        };
        let left = left.convert(width);
        let right = right.convert(width);
        Some(if operator == Operator::Divide {
            self.quotient(left, right, Division { origin: at, is_of_time: false })
        } else {
            left.binary(machine_operator(operator), right)
        })
    }

    /// Divides, and warns if the divisor is the constant 0.
    pub fn quotient(&mut self, dividend: Expr, divisor: Expr, division: Division) -> Expr {
        if divisor.scalar.is_integer() && divisor.bits() == Some(0) {
            self.warn(
                codes::DIVISION_BY_ZERO,
                division.origin,
                "this divides by zero".into(),
                "the controller stops when it gets here",
            );
        }
        dividend.divide(divisor, division)
    }

    /// Compares two values of any types that can be compared. `at` is the place of the operator.
    pub fn compare(&mut self, comparison: Comparison, at: Span, left: Typed, right: Typed) -> Option<Expr> {
        // Whether `value` is first converted to the type of `other`. A literal of one character can take up to three
        // bytes of UTF-8.
        let adapts = |value: &Typed, other: &Typed| match (&value.ty, &other.ty) {
            (Type::String(string), Type::Character { .. }) => {
                string.capacity <= 3
                    && matches!(&value.form, Form::Text(text) if matches!(text.kind, crate::ir::text::TextKind::Literal(_)))
            }
            (Type::Character { .. }, Type::String(_)) => true,
            (Type::Record(_), other) => other.is_pointer(PointerKind::Interface),
            _ => false,
        };
        let right = if adapts(&right, &left) { self.coerce(right, &left.ty, None)? } else { right };
        let left = if adapts(&left, &right) { self.coerce(left, &right.ty, None)? } else { left };
        if let (Type::String(a), Type::String(_)) = (&left.ty, &right.ty) {
            let wide = if a.wide { left.ty.clone() } else { right.ty.clone() };
            let left = self.string(left, &wide)?;
            let right = self.string(right, &wide)?;
            return Some(Expr::new(Scalar::Bool, ExprKind::CompareText(comparison, Box::new([left, right]))));
        }
        if let (Type::Enumeration(_), true) = (&left.ty, self.declarations.rules.enumerations_as_integers())
            && let Some(hint) = left.ty.hidden_difference(&right.ty)
        {
            self.warn(
                codes::MIXED_ENUMERATIONS,
                at,
                format!("this compares the numbers of two different types {}", left.ty),
                hint,
            );
        }
        let are_different_enumerations =
            matches!((&left.ty, &right.ty), (Type::Enumeration(_), Type::Enumeration(_)))
                && !left.ty.same_as(&right.ty)
                && !self.declarations.rules.enumerations_as_integers();
        let Some(ty) = common_type(&[&left, &right], None).filter(|_| !are_different_enumerations) else {
            return self.undefined(Operator::Compare(comparison), at, &left, &right);
        };
        let left = self.operand(left, ty)?;
        let right = self.operand(right, ty)?;
        let width = working_width(ty, &[&left, &right]);
        Some(left.convert(width).compare(comparison, right.convert(width)))
    }

    /// AND_THEN or OR_ELSE, which computes `right` only if `left` does not decide the result.
    fn short_circuit(&mut self, operator: Operator, left: Typed, right: Typed) -> Option<Expr> {
        let left = self.scalar(left, Bool)?;
        let right = self.scalar(right, Bool)?;
        let place = self.builder.local(&Type::BOOL);
        let result = Expr::load(Scalar::Bool, place.clone());
        let is_open = if operator == Operator::AndThen { result.clone() } else { result.clone().negated() };
        let rest = Statement::when(
            self.builder.origin,
            is_open,
            vec![Statement::store(self.builder.origin, place.clone(), right)],
        );
        Some(result.after(vec![Statement::store(self.builder.origin, place, left), rest]))
    }
}

/// The IR's operator for one that needs no special lowering.
pub(crate) fn machine_operator(operator: Operator) -> Binary {
    match operator {
        Operator::Add => Binary::Add,
        Operator::Subtract => Binary::Subtract,
        Operator::Multiply => Binary::Multiply,
        Operator::Modulo => Binary::Remainder,
        Operator::And | Operator::AndThen => Binary::And,
        Operator::Or | Operator::OrElse => Binary::Or,
        Operator::Xor => Binary::Xor,
        Operator::Divide | Operator::Power | Operator::Compare(_) => {
            unreachable!("{operator} has its own lowering")
        }
    }
}
