//! Lowers the syntax of an expression to a typed value.

use super::AssignmentUse;
use super::ExpressionLowerer;
use crate::codes;
use crate::declarations::not_constant;
use crate::ir::text::TextKind;
use crate::ir::{Expr, Text};
use crate::lower::operations::Accumulator;
use crate::lower::typed::{Form, Typed};
use crate::portability::Point;
use crate::resolve::{Lookup, NamedValue, Resolving, Scope};
use crate::source::Span;
use crate::syntax::ast::{self, ExprKind, Literal, Name, Operator};
use crate::types::{Elementary, StringType, Type, Width};
use crate::value::{MILLISECOND, Value, string};

impl ExpressionLowerer<'_> {
    /// Lowers an expression. `hint` is the type that the value is likely to be used as, and only chooses
    /// between meanings.
    pub fn expression(&mut self, expression: &ast::Expr, hint: Option<&Type>) -> Option<Typed> {
        let span = expression.span;
        match &expression.kind {
            ExprKind::Literal(literal) => {
                self.builder.note_literal(literal);
                self.literal(literal, span)
            }
            ExprKind::Access(access) => self.value_of(access, hint),
            ExprKind::Call(call) if self.is_count_of_calls(call) => self.count_of_calls(call),
            ExprKind::Call(call) => self.call_for_value(call, hint),
            ExprKind::Assignment(_) if matches!(self.resolver.scope, Scope::Constant(_)) => {
                self.refuse(not_constant(span))
            }
            ExprKind::Assignment(assignment) => {
                let mut statements = Vec::new();
                Some(self.assignment(assignment, AssignmentUse::Value, &mut statements)?.after(statements))
            }
            ExprKind::Unary(operator, operand) => {
                let operand = self.expression(operand, hint)?;
                self.operations().unary(*operator, operand, span, hint)
            }
            ExprKind::Chain(first, rest) => self.grouped_chain(first, rest, hint),
            ExprKind::Instructions(instructions) => (self.lower_instructions)(self, instructions, span),
            ExprKind::Placeholder(wire) => self.wires.get(*wire).cloned(),
            ExprKind::Omitted => Some(Typed::integer(0, span)),
            ExprKind::Invalid => None,
        }
    }

    /// Lowers an expression that must be a BOOL.
    pub fn condition(&mut self, expression: &ast::Expr) -> Option<Expr> {
        let value = self.expression(expression, Some(&Type::BOOL))?;
        self.operations().scalar(value, Elementary::Bool)
    }

    /// The value of a variable, or of a name that stands for a value.
    fn value_of(&mut self, access: &ast::Access, hint: Option<&Type>) -> Option<Typed> {
        if let Some(value) = self.resolver.hinted_value(access, hint) {
            return Typed::named(value);
        }
        if access.selectors.iter().any(|selector| matches!(selector, ast::Selector::Call(..))) {
            return self.target(access).and_then(|target| self.read(target, access.span));
        }
        let access = &*self.resolver.joined(access);
        let before = self.resolver.mention_count();
        match self.resolver.root(access) {
            // In `Gear.Reverse`, a variable `gear` of that type does not hide the type.
            (Lookup::Found(ref target), name, [ast::Selector::Member(value)])
                if let Type::Enumeration(enumeration) = &target.ty
                    && name.is(&enumeration.name)
                    && enumeration.values.contains(&value.text) =>
            {
                self.resolver.forget_mentions(before);
                self.resolver.mention_type(name);
                self.resolver.enumerated(enumeration, value).and_then(Typed::named)
            }
            (Lookup::Found(target), _, selectors) => {
                let target = self.select(target, selectors)?;
                self.read(target, access.span)
            }
            (Lookup::Missing, _, selectors) if selectors.len() == access.selectors.len() => {
                let value = self.resolver.named_value(access, hint)?;
                if let NamedValue::Clock(span) = value {
                    self.builder.reads_time.get_or_insert(span);
                }
                Typed::named(value)
            }
            (Lookup::Missing, name, selectors) => self.resolver.unknown_variable(name, selectors),
            (Lookup::Unusable, ..) => None,
        }
    }

    fn literal(&mut self, literal: &Literal, span: Span) -> Option<Typed> {
        Some(match literal {
            Literal::Bool(value) => Typed::scalar(Elementary::Bool, Expr::boolean(*value), span),
            Literal::Integer(value) => Typed::integer(*value, span),
            Literal::Real(value) => Typed::real(*value, span),
            Literal::String { bytes, .. } if bytes.len() > 2 * crate::limits::STRING_LENGTH as usize => {
                return self.error(
                    codes::SIZE_LIMIT,
                    span,
                    format!(
                        "this string is longer than the limit of {} characters",
                        crate::limits::STRING_LENGTH
                    ),
                );
            }
            Literal::String { bytes, wide } => Typed::string(
                &string::to_western(bytes.clone(), !wide && self.declarations.rules.western_strings),
                *wide,
                span,
            ),
            Literal::LongTemporal(ty, nanoseconds) => {
                Typed::scalar(Type::Temporal(*ty, Width::Long), Expr::long(*nanoseconds), span)
            }
            Literal::UnsignedDuration { nanoseconds, .. } if self.declarations.rules.unsigned_durations => {
                Typed::scalar(
                    Type::Temporal(Elementary::Time, Width::Long),
                    Expr::long(*nanoseconds as i64),
                    span,
                )
            }
            Literal::Temporal(ty, nanoseconds) => {
                if *ty == Elementary::Time
                    && (nanoseconds % MILLISECOND != 0 || u32::try_from(nanoseconds / MILLISECOND).is_err())
                {
                    self.resolver.depends_on(span, Point::TimeRange);
                }
                self.operations().check_time_fits(*ty, *nanoseconds, span);
                Typed::scalar(*ty, Expr::long(*nanoseconds), span)
            }
            Literal::Typed(ty, value) => Typed { span, ..self.typed_literal(ty, value)? },
            Literal::Malformed(message) | Literal::UnsignedDuration { refusal: message, .. } => {
                return self.error(codes::UNREADABLE_VALUE, span, message.clone());
            }
        })
    }

    /// Lowers a literal with its type in front, such as `INT#5` or `Colour#Red`.
    fn typed_literal(&mut self, name: &Name, value: &ast::Expr) -> Option<Typed> {
        let ty = match Elementary::named(&name.text) {
            Some(elementary) => elementary.into(),
            _ if name.is("UTF8")
                && let ExprKind::Literal(Literal::String { bytes, wide }) = &value.kind =>
            {
                return Some(Typed::string(bytes, *wide, value.span));
            }
            _ if name.is("STRING") || name.is("WSTRING") => {
                Type::String(StringType::new(name.is("WSTRING"), crate::limits::STRING_LENGTH))
            }
            _ => self.resolver.type_named(name)?.ty,
        };
        match (&ty, &value.kind) {
            (Type::Enumeration(enumeration), ExprKind::Access(access)) => {
                self.resolver.enumerated(enumeration, &access.root).and_then(Typed::named)
            }
            (_, ExprKind::Access(access)) if !ty.is_unknown() => self.error(
                codes::UNREADABLE_VALUE,
                value.span,
                format!("`{}` is not a literal of type {ty}", access.root),
            ),
            _ => {
                let value = self.expression(value, Some(&ty))?;
                self.operations().coerce(value, &ty, None).map(|value| match value.form {
                    Form::Text(text) => Typed::text(text, value.span),
                    _ => value,
                })
            }
        }
    }

    /// Lowers operators that apply from left to right, as in `a + b - c`.
    pub(super) fn chain(
        &mut self,
        first: &ast::Expr,
        rest: &[(Operator, Span, ast::Expr)],
        hint: Option<&Type>,
    ) -> Option<Typed> {
        // The hint is about the result, which says nothing of what is compared.
        let last_comparison =
            rest.iter().rposition(|(operator, ..)| matches!(operator, Operator::Compare(_)));
        let hint_at = |index: usize| hint.filter(|_| last_comparison.is_none_or(|last| index > last));
        // In `Red = colour`, the type of the right side says which enumeration `Red` belongs to.
        let compared = match (&first.kind, rest.first()) {
            (
                ExprKind::Access(left),
                Some((Operator::Compare(_), _, ast::Expr { kind: ExprKind::Access(right), .. })),
            ) if self.declarations.enumerations.contains(&left.root.text) && !right.has_index() => {
                self.quietly(|lowerer| lowerer.target(right)).map(|target| target.ty)
            }
            _ => None,
        };
        let start = self.expression(first, compared.as_ref().or(hint_at(0)));
        let mut total = Accumulator::new(start.map(|start| {
            rest.iter()
                .take(1)
                .fold(start, |start, (operator, ..)| self.builder.noted_operand(*operator, first, start))
        }));
        for (index, (operator, span, operand)) in rest.iter().enumerate() {
            let left_type =
                total.value.as_ref().filter(|left| !left.is_untyped()).map(|left| left.ty.clone());
            let right = self.expression(operand, left_type.as_ref().or(hint_at(index)));
            let right = right.map(|right| self.builder.noted_operand(*operator, operand, right));
            total.value = total.take(&mut self.operations()).and_then(|left| {
                let right =
                    if *operator == Operator::Divide { self.checked_divisor(&left, right?) } else { right };
                let result = self.operations().binary(*operator, *span, left, right?, hint_at(index))?;
                let is_comparison = matches!(operator, Operator::Compare(_));
                Some(if is_comparison {
                    self.builder.noted(first.span.to(operand.span), result)
                } else {
                    result
                })
            });
        }
        total.finish()
    }

    /// The value of an expression that must be constant, as a `ty`.
    pub fn constant(&mut self, expression: &crate::syntax::ast::Expr, ty: &Type) -> Option<Value> {
        let value = self.expression(expression, Some(ty))?;
        match (self.operations().coerce(value, ty, None)?.form, ty) {
            (Form::Scalar(value), _) if let Some(bits) = value.bits() => Value::of_stored(bits, ty),
            (Form::Text(Text { kind: TextKind::Literal(bytes), ty: own }), Type::String(string)) => {
                if own.capacity > string.capacity {
                    self.warn(
                        codes::STRING_CUT_SHORT,
                        expression.span,
                        format!("this string's length is {}, so {ty} cuts it short", own.capacity),
                        "declare a longer string",
                    );
                }
                Some(Value::Text(
                    bytes[..(own.capacity.min(string.capacity) * string.unit()) as usize].to_vec(),
                ))
            }
            _ => self.refuse(not_constant(expression.span)),
        }
    }
}
