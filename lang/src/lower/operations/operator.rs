//! Lowers the operators. This module decides which types each operator takes.

use super::Operations;
use super::widths::{common_type, ends_within, real_type, signed_of, unsigned_of, working_width};
use crate::codes;
use crate::ir::{Binary, Comparison, Division, Expr, ExprKind, Math, RealDivision, Scalar, Statement, Unary};
use crate::lower::builder::{Computed, is_harmless};
use crate::lower::typed::{Form, Typed};
use crate::portability::Point;
use crate::resolve::Resolving;
use crate::source::Span;
use crate::syntax::ast::{Operator, UnaryOperator};
use crate::types::{Elementary, PointerKind, Type};

use Elementary::{Bool, Date, Dint, Lreal, Real, Time};

/// The result of an operator on two untyped literals.
enum Folded {
    /// `None` is a result that overflowed.
    Integer(Option<i128>),
    Real(f64),
    /// The infinity or NaN that a division by zero gives, unless the dialect stops there.
    DividedByZero(f64),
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
    let divides_by_zero = match operator {
        Operator::Divide => y == 0.0,
        _ => operator == Operator::Power && x == 0.0 && y < 0.0,
    };
    Some(if divides_by_zero { Folded::DividedByZero(value) } else { Folded::Real(value) })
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
                let ty = self.negated_type(ty, span);
                let width = working_width(ty, &[&value]);
                Some(Typed::scalar(ty, value.convert(width).unary(Unary::Negate), span))
            }
            (UnaryOperator::Not, _, Some(ty)) if ty.is_integer() || ty == Bool => {
                let is_untyped = operand.is_untyped();
                let operand = operand.settled(hint);
                let own = operand.ty.elementary()?;
                let ty = if is_untyped { own } else { self.inverted_type(own, span, hint) };
                Some(Typed::scalar(ty, self.scalar(operand, own)?.convert(ty.scalar()).negated(), span))
            }
            (UnaryOperator::Not, ..) => self.refuse(
                codes::WRONG_OPERAND_TYPE
                    .error(
                        span,
                        format!("NOT needs a BOOL or a bit string, but this is {}", operand.described()),
                    )
                    .with_optional_hint(super::hints::read_output(&operand.ty, &Type::BOOL)),
            ),
            _ => self.error(
                codes::WRONG_OPERAND_TYPE,
                span,
                format!("a sign needs a number or a TIME, but this is {}", operand.described()),
            ),
        }
    }

    /// The type of the negation of a `ty`. An integer below 32 bits is computed with a sign in every dialect.
    fn negated_type(&mut self, ty: Elementary, span: Span) -> Elementary {
        if !matches!(ty.scalar(), Scalar::U32 | Scalar::U64) {
            return ty;
        }
        self.resolver.depends_on(span, Point::Negation);
        if self.value_rules().signed_negation { signed_of(ty.scalar().bits()) } else { ty }
    }

    /// The type of NOT of a `ty`.
    fn inverted_type(&mut self, ty: Elementary, span: Span, hint: Option<&Type>) -> Elementary {
        if !ty.scalar().is_signed() {
            return ty;
        }
        if !ends_within(hint, ty) {
            self.resolver.depends_on(span, Point::SignedNot);
        }
        if self.value_rules().unsigned_not { unsigned_of(ty.scalar().bits()) } else { ty }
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
            Some(Folded::DividedByZero(value)) if !self.stops_at_real_division() => {
                return Some(Typed::real(value, span));
            }
            _ => {}
        }
        let common = common_type(&[&left, &right], hint);
        let is_temporal =
            [&left, &right].iter().any(|value| value.ty.elementary().is_some_and(Elementary::is_temporal));
        let (ty, value) = match (operator, common) {
            (Operator::Compare(comparison), _) => (Bool, self.compare(comparison, at, left, right)?),
            (Operator::AndThen | Operator::OrElse, Some(Bool)) => {
                (Bool, self.short_circuit(operator, left, right)?)
            }
            (Operator::And | Operator::Or | Operator::Xor, Some(Bool)) => {
                let left = self.scalar(left, Bool)?;
                let right = self.scalar(right, Bool)?;
                (Bool, self.logic(operator, left, right))
            }
            (Operator::And | Operator::Or | Operator::Xor, Some(ty)) if ty.is_integer() => {
                let (ty, [left, right]) = self.bit_operands(ty, [left, right], at, hint)?;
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
                self.arithmetic(operator, at, ty, left, right)?
            }
            (Operator::Modulo, Some(ty)) if ty.is_integer() => {
                self.arithmetic(operator, at, ty, left, right)?
            }
            (Operator::Power, Some(ty)) if ty.is_number() => self.power(at, ty, [left, right], hint)?,
            _ => return self.undefined(operator, at, &left, &right),
        };
        Some(Typed::scalar(ty, value, span))
    }

    /// Reports that `operator` does not work on these operands.
    pub fn undefined<T>(&mut self, operator: Operator, at: Span, left: &Typed, right: &Typed) -> Option<T> {
        let involves = |test: &dyn Fn(&Type) -> bool| test(&left.ty) || test(&right.ty);
        let difference =
            left.ty.hidden_difference(&right.ty).filter(|_| matches!(left.ty, Type::Enumeration(_)));
        let certain = super::hints::for_operands(operator, left, right);
        let hint = match operator {
            Operator::Compare(_) if let Some(difference) = &difference => difference,
            _ if let Some(hint) = &certain => hint,
            Operator::Add if involves(&|ty| matches!(ty, Type::String(_))) => "join strings with CONCAT",
            Operator::And | Operator::Or | Operator::Xor => {
                "this operator takes two BOOLs or two bit strings; compare a number to get a BOOL"
            }
            Operator::Modulo => "this operator takes two integers",
            _ if involves(&|ty| ty.is_compound()) => "name one member or element",
            _ if left.ty.is_bool() && right.ty.is_bool() => {
                "combine BOOLs with AND and OR, or count them with BOOL_TO_INT"
            }
            _ if involves(&|ty| ty.elementary() == Some(Date)) => {
                "you can compare two DATEs, or subtract them; to add a TIME, first convert the DATE with DATE_TO_DT"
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

    /// AND, OR or XOR of two BOOLs. In the bundled library, a test for a point that the dialect lacks makes no code.
    fn logic(&self, operator: Operator, left: Expr, right: Expr) -> Expr {
        match operator {
            _ if !self.resolver.is_bundled() => left.binary(machine_operator(operator), right),
            Operator::And if left.bits() == Some(0) && is_plain_test(&right) => left,
            Operator::Or => left.or(right),
            _ => left.binary(machine_operator(operator), right),
        }
    }

    /// Raises a number to a power. `common` is the common type of the two. Returns the result with its type.
    fn power(
        &mut self,
        at: Span,
        common: Elementary,
        [base, exponent]: [Typed; 2],
        hint: Option<&Type>,
    ) -> Option<(Elementary, Expr)> {
        let own = base.ty.elementary().filter(|ty| ty.is_real() && !base.is_untyped());
        let usual = real_type(own.unwrap_or(common), hint)?;
        // `x := EXPT(x, 2)` is rounded to REAL either way, so it needs no warning of a loss.
        let stays_real =
            own.is_some() && exponent.is_untyped() && hint.and_then(Type::elementary) == Some(Real);
        let ty = if stays_real { usual } else { self.function_type(usual, &[&base, &exponent], at) };
        let exponent = self.quietly(|lowerer| lowerer.operand(exponent, Lreal))?.convert(Scalar::F64);
        let base = self.quietly(|lowerer| lowerer.scalar(base, ty))?;
        let [base, exponent] = self.power_operands(base, exponent, at);
        Some((ty, base.math(Math::Power, Some(exponent))))
    }

    /// Adds, subtracts, multiplies, divides or takes the remainder of two numbers, whose common type is `common`.
    /// Returns the result with its type.
    fn arithmetic(
        &mut self,
        operator: Operator,
        at: Span,
        common: Elementary,
        left: Typed,
        right: Typed,
    ) -> Option<(Elementary, Expr)> {
        let ty = self.meeting_type(common, &[&left, &right], at);
        if let Some(constant) = self.wide_constant(operator, at, ty, [&left, &right]) {
            return Some((ty, constant));
        }
        let left = self.operand(left, ty)?;
        let right = self.operand(right, ty)?;
        // The product of two UINTs does not fit a signed 32-bit result.
        let width = if operator == Operator::Multiply && ty.scalar() == Scalar::U16 {
            Scalar::I64
        } else {
            working_width(ty, &[&left, &right])
        };
        let [left, right] = [left, right].map(|operand| operand.convert(width));
        let divides = matches!(operator, Operator::Divide | Operator::Modulo);
        let can_overflow = divides && width.is_signed() && ty.scalar().bits() >= 32;
        let [left, right] =
            if can_overflow { self.division_operands(left, right, at) } else { [left, right] };
        let value = if operator == Operator::Divide {
            self.quotient(left, right, Division { origin: at, is_of_time: false })
        } else {
            left.binary(machine_operator(operator), right)
        };
        Some((ty, value))
    }

    /// Divides, and warns if the divisor is the constant 0.
    pub fn quotient(&mut self, dividend: Expr, divisor: Expr, division: Division) -> Expr {
        if divisor.scalar.is_real() {
            return dividend.divide(self.nonzero(divisor, RealDivision::Quotient, division.origin), division);
        }
        if divisor.bits() == Some(0) {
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
        // Two literals may have no common type, as -1 and 2^63 do.
        if let (Form::Integer(a), Form::Integer(b)) = (&left.form, &right.form) {
            return Some(Expr::boolean(comparison.holds(Some(a.cmp(b)))));
        }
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
        let ty = self.meeting_type(ty, &[&left, &right], at);
        let is_unsigned = self.is_unsigned_duration(&left.ty) || self.is_unsigned_duration(&right.ty);
        let left = self.operand(left, ty)?;
        let right = self.operand(right, ty)?;
        let width = if is_unsigned { Scalar::U64 } else { working_width(ty, &[&left, &right]) };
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

/// Whether `value` is a comparison that can be left out, because it neither calls nor faults.
fn is_plain_test(value: &Expr) -> bool {
    matches!(value.kind, ExprKind::Compare(..)) && is_harmless(value, Computed::Perhaps)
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
