//! Lowers the counting of a FOR loop. The caller lowers the statements inside it.

use super::expression::ExpressionLowerer;
use super::typed::{Form, Typed};
use crate::codes;
use crate::ir::{Binary, Comparison, Count, Expr, Failure, Operation, Place, Scalar, Statement};
use crate::portability::Point;
use crate::resolve::Resolving;
use crate::syntax::ast;
use crate::types::Elementary;

/// What a FOR loop needs to count, once its counter is started.
pub(super) struct LoopHeader {
    /// The place of the counter.
    place: Place,
    /// The machine type of the counter.
    scalar: Scalar,
    /// The type as which the counter is compared with the end.
    compared: Scalar,
    /// The last value to count to, in 64 bits.
    end: Expr,
    /// The step, as `I64`.
    step: Expr,
    /// The statements that compute the end and the step. Some dialects run them again in each round.
    bounds: Vec<Statement>,
}

/// Describes the rounds of a FOR loop whose start, end and step are all constant, so that the code generator can
/// optimise it. `start` is the store to its counter.
fn constant_count(start: &Statement, counter: &Place, [end, step]: [&Expr; 2]) -> Option<Box<Count>> {
    let Operation::Store(place, first) = &start.operation else { return None };
    let scalar = first.scalar;
    let first = first.integer()?;
    let step = step.integer().filter(|step| (1..1 << 32).contains(&step.abs()))?;
    let distance = (end.integer()? - first) * step.signum();
    (place.is_same_fixed(counter) && scalar.bits() < 64 && distance >= 0).then(|| {
        let rounds = (distance / step.abs() + 1) as i64;
        Box::new(Count { counter: counter.clone(), scalar, first: first as i64, step: step as i64, rounds })
    })
}

/// The end of a loop whose counter is a `ty`, in 64 bits, and the type as which the counter is compared with it.
fn end_of(expressions: &mut ExpressionLowerer<'_>, end: Typed, ty: Elementary) -> Option<(Expr, Scalar)> {
    let mut operations = expressions.operations();
    let rules = operations.value_rules();
    let scalar = ty.scalar();
    let own = end.ty.underlying().filter(|own| own.is_integer() && !end.is_untyped()).map(Elementary::scalar);
    let has_mixed_signs =
        own.is_some_and(|own| own.is_signed() != scalar.is_signed() && own.bits().max(scalar.bits()) == 32);
    let is_literal = matches!(end.form, Form::Integer(_));
    let end = if scalar.bits() == 64 || (end.is_untyped() && !(is_literal && rules.loop_counters_wrap)) {
        operations.scalar(end, ty)?.convert(if scalar == Scalar::U64 { scalar } else { Scalar::I64 })
    } else if own.is_some_and(|own| own.bits() > scalar.bits()) {
        operations.operand(end, ty)?.into_count()
    } else {
        operations.count(end)?
    };
    if has_mixed_signs && rules.mixed_signs_keep_width && rules.loop_counters_wrap {
        return Some((end.convert(Scalar::I32).convert(Scalar::I64), Scalar::I32));
    }
    Some((end, scalar))
}

/// Whether a counter of the type `scalar` is sure to pass the limit of that type before it passes `end`. The answer is
/// `None` if that is not known before the loop runs.
fn overflows(scalar: Scalar, first: Option<i128>, end: &Expr, step: &Expr) -> Option<bool> {
    let (end, step) = end.integer().zip(step.integer().filter(|&step| step != 0))?;
    let after = match first {
        Some(first) if (end - first) * step.signum() < 0 => first,
        Some(first) => first + ((end - first) / step + 1) * step,
        None => end + step.signum(),
    };
    Some(if step > 0 { after > *scalar.range().end() } else { after < *scalar.range().start() })
}

/// Warns of a loop whose counter overflows. `first` is the counter's first value, if that is constant.
fn check_overflow(
    expressions: &mut ExpressionLowerer<'_>,
    ty: Elementary,
    first: Option<i128>,
    [end, step]: [&Expr; 2],
) {
    let scalar = ty.scalar();
    let origin = expressions.builder.origin;
    let overflows = overflows(scalar, first, end, step);
    // An end that is not constant seldom reaches the limit, unless that is as near as 255, or 0 on the way down.
    let is_limit_near =
        scalar.bits() == 8 || (!scalar.is_signed() && step.integer().is_some_and(|step| step < 0));
    if overflows.unwrap_or(is_limit_near) {
        expressions.resolver.depends_on(origin, Point::LoopLimit);
    }
    if overflows == Some(true) && expressions.resolver.value_rules().loop_counters_wrap {
        expressions.warn(
            codes::LOOP_COUNTER_WRAPS,
            origin,
            format!(
                "this loop may never end: its {} counter wraps around before it passes the end",
                ty.name()
            ),
            "give the counter a wider type with a sign, such as DINT",
        );
    }
}

impl LoopHeader {
    /// Adds the statements that start a FOR loop's counter, and returns what the loop needs to count.
    pub fn start(
        expressions: &mut ExpressionLowerer<'_>,
        header: &ast::ForHeader,
        out: &mut Vec<Statement>,
    ) -> Option<LoopHeader> {
        let counter = expressions.writable(&header.counter);
        let hint = counter.as_ref().map(|counter| counter.ty.clone());
        let start = expressions.expression(&header.start, hint.as_ref());
        let end = expressions.expression(&header.end, hint.as_ref());
        let step = header.step.as_ref().map_or(Some(Expr::long(1)), |step| {
            expressions.expression(step, None).and_then(|step| expressions.operations().count(step))
        });
        let mut counter = counter.filter(|counter| !counter.ty.is_unknown())?;
        if counter.property.is_some() {
            return expressions.error(
                codes::NOT_A_VARIABLE,
                header.counter.span,
                format!("a FOR loop counts with a variable, but `{}` is a property", counter.name),
            );
        }
        let Some(ty) = counter.ty.underlying().filter(|ty| ty.is_integer()) else {
            return expressions.error(
                codes::TYPE_MISMATCH,
                header.counter.span,
                format!("a FOR loop counts with an integer, but `{}` is {}", counter.name, counter.ty),
            );
        };
        let scalar = ty.scalar();
        let (end, compared) = end_of(expressions, end?, ty)?;
        let step = step?;
        let start = expressions.operations().hold_typed(start?, out)?;
        let first = match &start.form {
            Form::Integer(first) => Some(*first),
            Form::Scalar(first) => first.integer(),
            _ => None,
        };
        check_overflow(expressions, ty, first, [&end, &step]);
        let first_of_bounds = out.len();
        let mut end = expressions.builder.hold(end, out);
        let step = expressions.builder.hold(step, out);
        // An end beyond the range of the counter is cut to that range, or else the counter would wrap around for ever.
        if scalar.bits() < 64 && !expressions.resolver.value_rules().loop_counters_wrap {
            let limit = |bound: &i128| Expr::long(*bound as i64);
            let up = end.clone().binary(Binary::Minimum, limit(scalar.range().end()));
            let down = end.binary(Binary::Maximum, limit(scalar.range().start()));
            end = expressions
                .builder
                .hold(step.clone().compare(Comparison::Greater, Expr::long(0)).select(up, down), out);
        }
        if step.bits() == Some(0) {
            expressions.warn(
                codes::ZERO_LOOP_STEP,
                expressions.builder.origin,
                "this loop's step is 0".into(),
                "the controller stops when it gets here",
            );
        }
        if step.bits().is_none_or(|bits| bits == 0) {
            let fail = Operation::Fail(Failure::ZeroStep, Expr::long(0)).at(expressions.builder.origin);
            out.push(Statement::when(
                expressions.builder.origin,
                step.clone().compare(Comparison::Equal, Expr::long(0)),
                vec![fail],
            ));
        }
        let bounds = out[first_of_bounds..].to_vec();
        counter.place = expressions.builder.pin(counter.place, out);
        let place = counter.place.clone();
        expressions.assign(counter, start, out)?;
        Some(LoopHeader { place, scalar, compared, end, step, bounds })
    }

    /// Adds the loop around `body`. Unless the dialect lets the counter wrap around, the loop ends even if its end is
    /// the largest value of the counter's type.
    pub fn finish(
        self,
        expressions: &mut ExpressionLowerer<'_>,
        body: Vec<Statement>,
        out: &mut Vec<Statement>,
    ) {
        let LoopHeader { place, scalar, compared, end, step, bounds } = self;
        let origin = expressions.builder.origin;
        let width = end.scalar;
        let wraps = expressions.resolver.value_rules().loop_counters_wrap;
        let count = out
            .last()
            .filter(|_| bounds.is_empty())
            .and_then(|start| constant_count(start, &place, [&end, &step]))
            .filter(|count| !wraps || overflows(scalar, Some(count.first.into()), &end, &step) == Some(false))
            .filter(|count| compared.range().contains(&count.first.into()));
        let counter = || Expr::load(scalar, place.clone()).convert(compared).convert(width);
        let by_direction = |up: Expr, down: Expr| match step.integer() {
            Some(step) => {
                if step > 0 {
                    up
                } else {
                    down
                }
            }
            None => step.clone().compare(Comparison::Greater, Expr::long(0)).select(up, down),
        };
        let has_room = |value: Expr| {
            by_direction(
                value.clone().compare(Comparison::LessOrEqual, end.clone()),
                value.compare(Comparison::GreaterOrEqual, end.clone()),
            )
        };
        let advanced = || counter().binary(Binary::Add, step.clone().convert(width));
        let goes_on = if scalar.bits() < 64 && step.integer().is_some_and(|step| step.abs() < 1 << 32) {
            has_room(advanced())
        } else {
            // The sum could overflow, but the distance to the end cannot.
            let distance = by_direction(
                end.clone().binary(Binary::Subtract, counter()),
                counter().binary(Binary::Subtract, end.clone()),
            );
            has_room(counter()).and(distance.convert(Scalar::U64).compare(
                Comparison::GreaterOrEqual,
                step.clone().unary(crate::ir::Unary::Absolute).convert(Scalar::U64),
            ))
        };
        let mut next = Vec::from_iter(expressions.builder.point(origin));
        next.extend(bounds.into_iter().filter(|_| expressions.declarations.rules.loop_bounds_reread));
        // A counter that wraps around is compared after it is stored, and any other before.
        let goes_on = if wraps { has_room(counter()) } else { expressions.builder.hold(goes_on, &mut next) };
        next.extend([
            Statement::store(origin, place.clone(), advanced().convert(scalar)),
            Statement::when(origin, goes_on.negated(), vec![Operation::Exit.at(origin)]),
        ]);
        out.push(Statement::when(
            origin,
            has_room(counter()),
            vec![Operation::Loop { body, next, count }.at(origin)],
        ));
    }
}
