//! Lowers the statements of Structured Text.

mod exceptions;
mod jumps;
mod questions;

use std::collections::BTreeMap;

use self::jumps::Labels;
use super::builder::{Building, FunctionBuilder, flag_for_true};
use super::expression::{AssignmentUse, ExpressionLowerer};
use super::for_loop::LoopHeader;
use super::typed::{Form, Typed};
use crate::codes;
use crate::coverage::{Criterion, Draft};
use crate::declarations::Declarations;
use crate::diagnostic::{Diagnostic, Reason};
use crate::ir::{Arm, Case, Expr, Operation, Scalar, Statement};
use crate::resolve::{Resolver, Resolving};
use crate::source::Span;
use crate::syntax::ast::{self, StatementKind};
use crate::syntax::codes::UNEXPECTED_TOKEN;
use crate::types::{Elementary, Type};
use crate::value::Value;

/// Lowers one body in Structured Text.
struct StatementLowerer<'l, 'a> {
    declarations: &'a Declarations,
    expressions: &'l mut ExpressionLowerer<'a>,
    /// How many loops are around the current statement.
    loop_depth: usize,
    labels: Labels,
}

impl<'a> Resolving<'a> for StatementLowerer<'_, 'a> {
    fn resolver(&mut self) -> &mut Resolver<'a> {
        &mut self.expressions.resolver
    }
}

impl<'a> Building<'a> for StatementLowerer<'_, 'a> {
    fn builder(&mut self) -> &mut FunctionBuilder<'a> {
        &mut self.expressions.builder
    }
}

/// The IR of a body in Structured Text.
pub(crate) fn lower(
    expressions: &mut ExpressionLowerer<'_>,
    statements: &[ast::Statement],
) -> Vec<Statement> {
    let declarations = expressions.declarations;
    let mut lowerer =
        StatementLowerer { declarations, expressions, loop_depth: 0, labels: Labels::default() };
    let body = lowerer.statements(statements);
    lowerer.check_labels();
    body
}

impl StatementLowerer<'_, '_> {
    fn statements(&mut self, statements: &[ast::Statement]) -> Vec<Statement> {
        let outer = self.expressions.builder.origin;
        let within = self.expressions.builder.within;
        let mut out = Vec::new();
        let statements = self.compiled(statements);
        let outer_labels = self.open_labels(&statements);
        for statement in statements {
            self.expressions.builder.origin = statement.span;
            if let StatementKind::Label(name) = &statement.kind {
                out.extend(self.label(name));
                continue;
            }
            // A WHILE or a REPEAT has its point at its condition, so that it pauses in each round.
            if !matches!(statement.kind, StatementKind::While { .. } | StatementKind::Repeat { .. }) {
                out.extend(self.expressions.builder.point(statement.span));
            }
            out.extend(self.expressions.builder.reach_statement(statement.span));
            let is_lost = self.with_scratch(|lowerer| lowerer.statement(statement, &mut out)).is_none();
            // The statement uses a declaration whose error is deferred. The function must not run without it.
            if is_lost && !self.expressions.resolver.diagnostics.iter().any(Diagnostic::is_error) {
                let error = codes::BROKEN_DECLARATION
                    .error(statement.span, "this code uses a declaration that has an error")
                    .because(Reason::Missing);
                self.expressions
                    .resolver
                    .diagnostics
                    .extend(Some(error).filter(|error| self.declarations.defers(error)));
            }
        }
        self.close_labels(outer_labels);
        self.expressions.builder.origin = outer;
        self.expressions.builder.within = within;
        out
    }

    fn statement(&mut self, statement: &ast::Statement, out: &mut Vec<Statement>) -> Option<()> {
        let operation = match &statement.kind {
            StatementKind::Assign(assignment) => {
                return self.expressions.assignment(assignment, AssignmentUse::Statement, out).map(drop);
            }
            StatementKind::Mention(access) => {
                let message = "this name alone does nothing";
                let hint = crate::resolve::bare_name_hint(&access.root);
                if !self.declarations.rules.bare_name_statements() {
                    return self
                        .refuse(codes::STATEMENT_WITHOUT_EFFECT.error(access.span, message).with_hint(hint));
                }
                self.warn(codes::STATEMENT_WITHOUT_EFFECT, access.span, message.into(), hint);
                return Some(());
            }
            StatementKind::Comparison(comparison) => return self.comparison(comparison, out),
            StatementKind::Call(call) => return self.expressions.call_for_effect(call, out),
            StatementKind::If { arms, otherwise } => {
                let within = self.expressions.builder.within;
                let arms: Vec<Option<Arm>> = arms
                    .iter()
                    .enumerate()
                    .map(|(position, (condition, body))| {
                        let point =
                            (position > 0).then(|| self.expressions.builder.point(condition.span)).flatten();
                        let origin = condition.span;
                        let condition = self.condition_at(condition);
                        let taken = condition.as_ref().and_then(flag_for_true);
                        let body = self.inside(taken, |lowerer| lowerer.statements(body));
                        // The later arms are reached only if this condition was FALSE, whose flag is the one before.
                        self.expressions.builder.within =
                            taken.map(|flag| flag - 1).or(self.expressions.builder.within);
                        Some(Arm { origin, condition: condition?.after(point.into_iter().collect()), body })
                    })
                    .collect();
                let otherwise = self.statements(otherwise);
                self.expressions.builder.within = within;
                Operation::If { otherwise, arms: arms.into_iter().collect::<Option<_>>()? }
            }
            StatementKind::Case { selector, arms, otherwise } => self.case(selector, arms, otherwise)?,
            StatementKind::For { header, body } => return self.counting_loop(header.as_deref(), body, out),
            StatementKind::While { condition, body } => {
                let condition = self.condition(condition);
                let taken = condition.as_ref().and_then(flag_for_true);
                let mut body = self.inside(taken, |lowerer| lowerer.loop_body(body, None));
                let test = self.exit_if(self.expressions.builder.origin, condition?.negated());
                body.splice(0..0, self.expressions.builder.point(statement.span).into_iter().chain([test]));
                Operation::Loop { body, next: Vec::new(), count: None }
            }
            StatementKind::Repeat { body, until } => {
                let body = self.loop_body(body, None);
                let condition = self.condition_at(until);
                let test = self.exit_if(until.span, condition?);
                Operation::Loop {
                    body,
                    next: self.expressions.builder.point(until.span).into_iter().chain([test]).collect(),
                    count: None,
                }
            }
            StatementKind::Exit | StatementKind::Continue if self.loop_depth == 0 => {
                return self.refuse(
                    codes::EXIT_OUTSIDE_LOOP
                        .error(statement.span, "EXIT and CONTINUE belong inside a loop")
                        .with_hint("RETURN leaves the POU"),
                );
            }
            StatementKind::Exit => Operation::Exit,
            StatementKind::Continue => Operation::Continue,
            StatementKind::Return => self.expressions.builder.leave(),
            StatementKind::Jump(name) => self.jump(name),
            StatementKind::Try(guarded) => return self.guarded(guarded, out),
            // The list of statements has dealt with these.
            StatementKind::Label(_) | StatementKind::Conditional { .. } => return Some(()),
        };
        out.push(operation.at(statement.span));
        Some(())
    }

    /// Lowers a comparison that stands where an assignment was meant. Only the calls in it have any effect.
    fn comparison(&mut self, comparison: &ast::Expr, out: &mut Vec<Statement>) -> Option<()> {
        let hint = "assign with `:=`; `=` compares";
        if !self.declarations.rules.bare_name_statements() {
            let ast::ExprKind::Chain(_, rest) = &comparison.kind else { return None };
            let error = UNEXPECTED_TOKEN.error(rest.first()?.1, "expected `:=` or `(`, found `=`");
            return self.refuse(error.with_hint(hint));
        }
        self.warn(
            codes::STATEMENT_WITHOUT_EFFECT,
            comparison.span,
            "this comparison alone does nothing".into(),
            hint,
        );
        let value = self.expressions.expression(comparison, None)?;
        self.expressions.operations().hold_typed(value, out).map(drop)
    }

    /// Lowers a condition that has its own line, like that of ELSIF or UNTIL. A fault in it is placed there.
    fn condition_at(&mut self, condition: &ast::Expr) -> Option<Expr> {
        let outer = std::mem::replace(&mut self.expressions.builder.origin, condition.span);
        let lowered = self.condition(condition);
        self.expressions.builder.origin = outer;
        lowered
    }

    /// Lowers the condition of an IF or a loop.
    fn condition(&mut self, condition: &ast::Expr) -> Option<Expr> {
        // The span of an assignment in parentheses starts before its target.
        if let ast::ExprKind::Assignment(assignment) = &condition.kind
            && assignment.target.span.range().start == condition.span.range().start
            && self.expressions.resolver.follows_standard()
        {
            self.warn(
                codes::ASSIGNMENT_AS_CONDITION,
                condition.span,
                format!(
                    "this condition assigns to `{}`, which only the `codesys` dialect allows",
                    assignment.target.root
                ),
                "compare with `=`; `:=` assigns",
            );
        }
        let value = self.expressions.condition(condition)?;
        Some(self.expressions.builder.decision(condition, value))
    }

    fn exit_if(&self, origin: Span, condition: Expr) -> Statement {
        Statement::when(origin, condition, vec![Operation::Exit.at(origin)])
    }

    /// Lowers the statements inside a loop. `counter` is the variable that a FOR loop counts with.
    fn loop_body(&mut self, body: &[ast::Statement], counter: Option<&ast::Access>) -> Vec<Statement> {
        let outer_counters = self.expressions.loop_counters.len();
        let counter = counter.filter(|counter| counter.selectors.is_empty());
        self.expressions.loop_counters.extend(counter.map(|counter| counter.root.text.clone()));
        self.loop_depth += 1;
        let body = self.statements(body);
        self.loop_depth -= 1;
        self.expressions.loop_counters.truncate(outer_counters);
        body
    }

    fn case(
        &mut self,
        selector: &ast::Expr,
        arms: &[ast::CaseArm],
        otherwise: &[ast::Statement],
    ) -> Option<Operation> {
        let selector = self
            .expressions
            .expression(selector, None)
            .inspect(|value| self.expressions.operations().warn_of_null(value, &value.ty));
        let selector = selector.and_then(|value| match value.settled(None) {
            Typed { ty, form: Form::Scalar(value), .. }
                if ty.underlying().is_some_and(Elementary::is_integer) =>
            {
                Some((ty, value))
            }
            other => self.refuse(
                codes::TYPE_MISMATCH
                    .error(
                        other.span,
                        format!("CASE needs an integer or an enumeration, but this is {}", other.described()),
                    )
                    .with_hint("use IF and ELSIF"),
            ),
        });
        // A label must fit the type, or the wider result of arithmetic on it.
        let label_type = selector.as_ref().map_or(Type::Unknown, |(ty, value)| match ty.elementary() {
            Some(own) if own.scalar() != value.scalar => {
                (if value.scalar == Scalar::I32 { Elementary::Dint } else { Elementary::Lint }).into()
            }
            Some(own) => own.into(),
            None => ty.clone(),
        });
        let mut taken = BTreeMap::new();
        let cases = arms
            .iter()
            .map(|arm| {
                let labels = arm.labels.iter().filter(|_| !label_type.is_unknown());
                let ranges = labels
                    .filter_map(|(low, high)| self.case_label(low, high.as_ref(), &label_type, &mut taken))
                    .collect();
                let ends = arm.labels.first().zip(arm.labels.last());
                let span = ends.map(|(first, last)| first.0.span.to(last.1.as_ref().unwrap_or(&last.0).span));
                Case {
                    ranges,
                    body: self.case_body(
                        span,
                        format!("the case `{}` was never chosen", Draft::QUOTE),
                        &arm.body,
                    ),
                }
            })
            .collect();
        let span = (!otherwise.is_empty()).then_some(self.expressions.builder.origin);
        let otherwise = self.case_body(span, "the ELSE of this CASE was never chosen".into(), otherwise);
        Some(Operation::Switch { value: selector?.1, cases, otherwise })
    }

    /// Lowers one arm of a CASE. If the arm has a `span`, choosing it is a goal of coverage with the text
    /// `gap`.
    fn case_body(&mut self, span: Option<Span>, gap: String, body: &[ast::Statement]) -> Vec<Statement> {
        self.inside(None, |lowerer| {
            let mark =
                span.and_then(|span| lowerer.expressions.builder.reach(Criterion::Branch, span, || gap));
            mark.into_iter().chain(lowerer.statements(body)).collect()
        })
    }

    /// The range of values of one label. `taken` has the earlier labels: for each low end, the high end and
    /// the place.
    fn case_label(
        &mut self,
        low: &ast::Expr,
        high: Option<&ast::Expr>,
        ty: &Type,
        taken: &mut BTreeMap<i128, (i128, Span)>,
    ) -> Option<(i128, i128)> {
        let span = low.span.to(high.unwrap_or(low).span);
        let (Value::Integer(first), Value::Integer(last)) =
            (self.expressions.constant(low, ty)?, self.expressions.constant(high.unwrap_or(low), ty)?)
        else {
            return None;
        };
        if first > last {
            return self.refuse(
                codes::EMPTY_RANGE
                    .error(span, format!("the range {first}..{last} is empty"))
                    .with_hint("write the lower bound first"),
            );
        }
        if let Some((&start, &(_, earlier))) =
            taken.range(..=last).next_back().filter(|(_, (end, _))| *end >= first)
        {
            let value = Value::Integer(start.max(first)).to_literal(ty);
            return self.refuse(
                codes::DUPLICATE_CASE_LABEL
                    .error(span, format!("this CASE has two labels for {value}"))
                    .with_related(earlier, "the first"),
            );
        }
        taken.insert(first, (last, span));
        Some((first, last))
    }

    /// Lowers a FOR loop. The body is checked even if the header has an error.
    fn counting_loop(
        &mut self,
        header: Option<&ast::ForHeader>,
        body: &[ast::Statement],
        out: &mut Vec<Statement>,
    ) -> Option<()> {
        let prepared = header.and_then(|header| LoopHeader::start(self.expressions, header, out));
        let body = self.loop_body(body, header.map(|header| &header.counter));
        prepared?.finish(self.expressions, body, out);
        Some(())
    }
}
