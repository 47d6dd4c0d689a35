//! Lowers the selection and comparison functions. These evaluate all their inputs, unless the dialect says
//! otherwise.

use super::StandardFunctions;
use crate::codes;
use crate::ir::text::TextKind;
use crate::ir::visit::Node;
use crate::ir::{Binary, Case, Comparison, Expr, ExprKind, Failure, Operation, Scalar, Statement, Text};
use crate::lower::operations::{common_type, working_width};
use crate::lower::typed::{Form, Typed, all};
use crate::portability::Point;
use crate::resolve::Resolving;
use crate::source::Span;
use crate::syntax::ast::Operator;
use crate::types::{Elementary, StringType, Type};

/// Whether computing `value` could call something or fault.
fn may_act(value: &Typed) -> bool {
    let Form::Scalar(scalar) = &value.form else { return true };
    scalar_may_act(scalar)
}

fn scalar_may_act(scalar: &Expr) -> bool {
    let mut may_act = false;
    Node::Expr(scalar).descend(&mut |node| {
        may_act |= match node {
            Node::Statement(_) => true,
            Node::Expr(expr) => matches!(expr.kind, ExprKind::Divide(..)),
            Node::Place(place, _) => !place.is_fixed(),
            Node::Text(_) => false,
        }
    });
    may_act
}

impl StandardFunctions<'_, '_> {
    /// Converts `values`, of which any one may become the result, to one type and width.
    fn alike(&mut self, at: Span, values: Vec<Typed>, hint: Option<&Type>) -> Option<(Type, Vec<Typed>)> {
        let first = values.first()?.ty.clone();
        let strings: Option<Vec<StringType>> = values
            .iter()
            .map(|value| if let Type::String(string) = value.ty { Some(string) } else { None })
            .collect();
        let ty = match (strings, common_type(&values.iter().collect::<Vec<_>>(), hint)) {
            (Some(strings), _) => Type::String(StringType::new(
                strings.iter().any(|string| string.wide),
                strings.iter().map(|string| string.capacity).max()?,
            )),
            (_, Some(ty))
                if ty.is_temporal()
                    && let Some(long) = values.iter().find(|value| value.ty.is_long_time()) =>
            {
                long.ty.clone()
            }
            _ if !matches!(first, Type::Elementary(_) | Type::Subrange(_))
                && values.iter().all(|value| value.ty.same_as(&first)) =>
            {
                first
            }
            (_, Some(common)) => {
                let ty = self.operations.meeting_type(common, &values.iter().collect::<Vec<_>>(), at);
                let spans: Vec<Span> = values.iter().map(|value| value.span).collect();
                let operands = all(values.into_iter().map(|value| self.operations.operand(value, ty)))?;
                let is_narrow = operands.iter().all(|operand| operand.scalar.bits() <= ty.scalar().bits());
                let width = if is_narrow {
                    ty.scalar()
                } else {
                    working_width(ty, &operands.iter().collect::<Vec<_>>())
                };
                return Some((
                    ty.into(),
                    operands
                        .into_iter()
                        .zip(spans)
                        .map(|(operand, span)| Typed::scalar(ty, operand.convert(width), span))
                        .collect(),
                ));
            }
            _ => {
                let types: Vec<String> = values.iter().map(Typed::described).collect();
                return self.refuse(
                    codes::TYPE_MISMATCH
                        .error(
                            at,
                            format!("these inputs need one type, but they are {}", types.join(" and ")),
                        )
                        .with_hint("convert the inputs to the same type")
                        .with_optional_hint(
                            values.iter().find_map(|value| first.hidden_difference(&value.ty)),
                        ),
                );
            }
        };
        let values = all(values.into_iter().map(|value| self.operations.coerce(value, &ty, None)))?;
        Some((ty, values))
    }

    /// A comparison with any number of inputs: `GT(a, b, c)` is `a > b AND b > c`.
    pub fn ordered(
        &mut self,
        comparison: Comparison,
        at: Span,
        first: Typed,
        rest: Vec<Typed>,
    ) -> Option<Typed> {
        let mut statements = Vec::new();
        let mut values: Vec<Typed> = [first].into_iter().chain(rest).collect();
        if values.len() > 2 {
            values = all(values.into_iter().map(|value| self.operations.hold_typed(value, &mut statements)))?;
        }
        let pairs = values
            .windows(2)
            .map(|pair| self.operations.compare(comparison, at, pair[0].clone(), pair[1].clone()));
        let mut results = all(pairs)?.into_iter().map(|result| Typed::scalar(Elementary::Bool, result, at));
        let joined = self.fold(results.next()?, results, |lowerer, left, right| {
            lowerer.operations.binary(Operator::And, at, left, right, None)
        });
        Some(joined?.after(statements))
    }

    /// MIN or MAX of two values.
    pub fn extreme(
        &mut self,
        operator: Binary,
        at: Span,
        left: Typed,
        right: Typed,
        hint: Option<&Type>,
    ) -> Option<Typed> {
        let comparison = if operator == Binary::Minimum { Comparison::Less } else { Comparison::Greater };
        if let (Form::Integer(a), Form::Integer(b)) = (&left.form, &right.form) {
            return Some(if comparison.holds(Some(b.cmp(a))) { right } else { left });
        }
        let (ty, values) = self.alike(at, vec![left, right], hint)?;
        match <[Typed; 2]>::try_from(values).ok()? {
            [Typed { form: Form::Scalar(a), span, .. }, Typed { form: Form::Scalar(b), .. }] => {
                let value = self.scalar_extreme(operator, at, &ty, a, b);
                Some(Typed::scalar(ty, value, span))
            }
            [left, right] => {
                let mut statements = Vec::new();
                let left = self.operations.hold_typed(left, &mut statements)?;
                let right = self.operations.hold_typed(right, &mut statements)?;
                let takes_right = Typed::scalar(
                    Elementary::Bool,
                    self.operations.compare(comparison, at, right.clone(), left.clone())?,
                    at,
                );
                Some(self.select_one(at, takes_right, vec![left, right], hint)?.after(statements))
            }
        }
    }

    /// MIN or MAX of two machine values of the type `ty`.
    fn scalar_extreme(&mut self, operator: Binary, at: Span, ty: &Type, first: Expr, second: Expr) -> Expr {
        if self.operations.is_unsigned_duration(ty) {
            return first
                .convert(Scalar::U64)
                .binary(operator, second.convert(Scalar::U64))
                .convert(Scalar::I64);
        }
        if first.scalar.is_real() && first.bits().and(second.bits()).is_none() {
            self.operations.resolver.depends_on(at, Point::NanExtreme);
        }
        if !(first.scalar.is_real() && self.operations.value_rules().nan_picks_second) {
            return first.binary(operator, second);
        }
        // The IR's operator falls back on its first operand, so the two are swapped. They are still computed in order.
        let mut statements = Vec::new();
        let first = if scalar_may_act(&first) || scalar_may_act(&second) {
            self.operations.builder.hold(first, &mut statements)
        } else {
            first
        };
        second.binary(operator, first).after(statements)
    }

    /// SEL: the second of two values if `condition` holds, else the first.
    pub fn select_one(
        &mut self,
        at: Span,
        condition: Typed,
        values: Vec<Typed>,
        hint: Option<&Type>,
    ) -> Option<Typed> {
        let condition = self.operations.scalar(condition, Elementary::Bool);
        let (ty, values) = self.alike(at, values, hint)?;
        match (<[Typed; 2]>::try_from(values).ok()?, &ty) {
            (values, _) if self.declarations.rules.lazy_selection && values.iter().any(may_act) => {
                self.pick(at, condition?.into_count(), &ty, values.into())
            }
            ([Typed { form: Form::Scalar(a), .. }, Typed { form: Form::Scalar(b), .. }], _) => {
                Some(Typed::scalar(ty, condition?.negated().select(a, b), at))
            }
            (
                [Typed { form: Form::Text(a), .. }, Typed { form: Form::Text(b), .. }],
                Type::String(string),
            ) => Some(Typed::text(
                Text {
                    ty: *string,
                    kind: TextKind::Select(Box::new(condition?.negated()), Box::new([a, b])),
                },
                at,
            )),
            (values, _) => self.pick(at, condition?.into_count(), &ty, values.into()),
        }
    }

    /// MUX: the one of `values` at the position `selector`, which counts from 0.
    pub fn multiplex(
        &mut self,
        at: Span,
        selector: Typed,
        values: Vec<Typed>,
        hint: Option<&Type>,
    ) -> Option<Typed> {
        let selector = self.operations.count(selector);
        let (ty, values) = self.alike(at, values, hint)?;
        self.pick(at, selector?, &ty, values)
    }

    /// The value at the position `selector`. Out of range, this faults, or gives the last value if the
    /// dialect selects lazily.
    fn pick(&mut self, at: Span, selector: Expr, ty: &Type, values: Vec<Typed>) -> Option<Typed> {
        let mut statements: Vec<Statement> = Vec::new();
        let selector = self.operations.builder.hold(selector, &mut statements);
        let result = self.operations.builder.local(ty);
        let is_lazy = self.declarations.rules.lazy_selection;
        let mut cases = all((0..).zip(values).map(|(index, value)| {
            let value = if is_lazy { value } else { self.operations.hold_typed(value, &mut statements)? };
            let mut body = Vec::new();
            self.operations.store(result.clone(), ty, value, &mut body)?;
            Some(Case { ranges: vec![(index, index)], body })
        }))?;
        let fail =
            Operation::Fail(Failure::MuxSelector { inputs: cases.len() as u32 }, selector.clone()).at(at);
        let otherwise = cases.pop_if(|_| is_lazy).map_or(vec![fail], |last| last.body);
        statements
            .push(Operation::Switch { value: selector, cases, otherwise }.at(self.operations.builder.origin));
        Some(Typed::at(result, ty, at)?.after(statements))
    }
}
