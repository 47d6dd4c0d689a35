//! Puts the flags of coverage into the code. Without coverage, these methods leave the code as it is.
//!
//! A *flag* is the offset of the byte that the code sets when it reaches a goal. A *gap* is the sentence that a report
//! shows while the goal is not reached. A BOOL has two flags in a row: the first for FALSE, the second for TRUE.

use super::FunctionBuilder;
use crate::coverage::{Criterion, Draft, timers};
use crate::declarations::Pou;
use crate::ir::{Base, Binary, Comparison, Expr, ExprKind, Operation, Place, Scalar, Statement};
use crate::lower::typed::{Form, Typed};
use crate::source::Span;
use crate::syntax::ast::{self, Literal, Operator, UnaryOperator};
use crate::types::{Elementary, Type};

/// Whether `operand` is a single condition. A comparison or a combination of conditions records its values
/// itself.
fn is_single(operand: &ast::Expr) -> bool {
    match &operand.kind {
        ast::ExprKind::Unary(UnaryOperator::Not, inner) => is_single(inner),
        kind => !matches!(kind, ast::ExprKind::Chain(..) | ast::ExprKind::Instructions(_)),
    }
}

/// The texts for the two goals of a BOOL, which say that `subject` was never FALSE, and never TRUE.
pub(crate) fn both_values(subject: &str) -> [String; 2] {
    ["FALSE", "TRUE"].map(|value| format!("{subject} was never {value}"))
}

/// If `value` records both of its values: the flag that it sets when it is TRUE.
pub(crate) fn flag_for_true(value: &Expr) -> Option<u32> {
    if let ExprKind::Noted(flag, _) = value.kind { Some(flag + 1) } else { None }
}

impl FunctionBuilder<'_> {
    pub fn has_goals(&self) -> bool {
        self.coverage.is_some()
    }

    /// Adds a goal and returns its flag, if coverage is measured. The goal also needs the goal that the code
    /// is within.
    pub fn flag(&mut self, draft: impl FnOnce() -> Draft) -> Option<u32> {
        let (recorder, pou) = self.coverage.as_mut()?;
        let mut draft = draft();
        draft.needs.extend(self.within);
        Some(recorder.flag(draft, pou))
    }

    /// The statement that sets `flag` if `condition` holds.
    pub fn mark(&self, flag: Option<u32>, condition: Expr) -> Option<Statement> {
        flag.map(|flag| Operation::Mark(flag, condition).at(self.origin))
    }

    /// The statement that records that the code got here. The code that follows is within this goal.
    pub fn reach(
        &mut self,
        criterion: Criterion,
        span: Span,
        gap: impl FnOnce() -> String,
    ) -> Option<Statement> {
        let flag = self.flag(|| Draft::new(criterion, span, gap()));
        self.within = flag.or(self.within);
        self.mark(flag, Expr::boolean(true))
    }

    pub fn reach_statement(&mut self, span: Span) -> Option<Statement> {
        self.reach(Criterion::Statement, span, || format!("`{}` never ran", Draft::QUOTE))
    }

    /// Makes a BOOL `value` record whether it was FALSE or TRUE. `gaps` gives the texts of the two goals.
    ///
    /// A constant has only one value, and so gets no goals.
    pub fn both_ways(
        &mut self,
        criterion: Criterion,
        span: Span,
        gaps: impl FnOnce() -> [String; 2],
        value: Expr,
    ) -> Expr {
        if value.bits().is_some() || !self.has_goals() {
            return value;
        }
        match gaps().map(|gap| self.flag(|| Draft::new(criterion, span, gap))) {
            [Some(first), Some(second)] if second == first + 1 => {
                Expr::new(Scalar::Bool, ExprKind::Noted(first, Box::new(value)))
            }
            _ => value,
        }
    }

    /// Like `both_ways`, with gaps that quote the source text at `span`.
    fn quoted_ways(&mut self, criterion: Criterion, span: Span, value: Expr) -> Expr {
        self.both_ways(criterion, span, || both_values(&format!("`{}`", Draft::QUOTE)), value)
    }

    /// Makes the condition of a branch record which way the branch went. `syntax` is the condition as it is
    /// written.
    pub fn decision(&mut self, syntax: &ast::Expr, value: Expr) -> Expr {
        let value = self.whole_condition(syntax, value);
        self.quoted_ways(Criterion::Branch, syntax.span, value)
    }

    /// Makes a condition that has no AND, OR or comparison record its values, as an operand of those would.
    pub fn whole_condition(&mut self, syntax: &ast::Expr, value: Expr) -> Expr {
        if is_single(syntax) { self.quoted_ways(Criterion::Condition, syntax.span, value) } else { value }
    }

    /// Records `value` as a condition, if it is a BOOL.
    pub fn noted(&mut self, span: Span, value: Typed) -> Typed {
        match value.form {
            Form::Scalar(own) if value.ty.is_bool() => {
                Typed { form: Form::Scalar(self.quoted_ways(Criterion::Condition, span, own)), ..value }
            }
            _ => value,
        }
    }

    /// Makes an operand of a logical `operator` record its values.
    pub fn noted_operand(&mut self, operator: Operator, syntax: &ast::Expr, value: Typed) -> Typed {
        if operator.is_logical() && is_single(syntax) { self.noted(syntax.span, value) } else { value }
    }

    /// Remembers a literal of the program, which the generation of tests tries as an input.
    pub fn note_literal(&mut self, literal: &Literal) {
        let Some((recorder, _)) = &mut self.coverage else { return };
        let literals = &mut recorder.literals;
        match literal {
            Literal::Integer(value) => literals.integers.insert(*value),
            Literal::Real(value) => literals.reals.insert(value.to_bits()),
            Literal::String { bytes, .. } => literals.texts.insert(bytes.clone()),
            Literal::Temporal(Elementary::Time, time) | Literal::LongTemporal(Elementary::Time, time) => {
                literals.durations.insert(*time)
            }
            _ => false,
        };
    }

    /// Makes the `body` of a bundled timer record its case in its instance.
    pub fn with_timer_cases(&mut self, pou: &Pou, body: &mut Vec<Statement>) -> Option<()> {
        let kind = Type::Record(pou.record.clone()).timer()?;
        let [last, met] =
            timers::record_offsets(&pou.record)?.map(|offset| Place::new(Base::Instance, offset));
        let member = |name: &str| {
            let scalar = pou.record.fields.get(name)?.ty.scalar()?;
            let offset = pou.record.offset_of(name)?;
            Some(Expr::load(scalar, Place::new(Base::Instance, offset)))
        };
        let mut before = Vec::new();
        let elapsed = member("ET")?;
        let signals = [
            self.hold(member("LAST_IN")?, &mut before),
            member("IN")?,
            self.hold(member("Q")?, &mut before),
            member("Q")?,
            elapsed.clone().compare(Comparison::NotEqual, Expr::constant(elapsed.scalar, 0)),
        ];
        let arms = (0..).zip(timers::cases(kind)).map(|(number, case)| {
            let demands = signals.iter().cloned().zip(case.signals());
            let terms =
                demands.filter_map(|(signal, wanted)| Some(if wanted? { signal } else { signal.negated() }));
            let bits = Expr::load(Scalar::U16, met.clone())
                .binary(Binary::Or, Expr::constant(Scalar::U16, 1 << number));
            let body = [(&met, bits), (&last, Expr::constant(Scalar::U8, number + 1))]
                .map(|(place, value)| Statement::store(pou.span, place.clone(), value));
            crate::ir::Arm {
                origin: pou.span,
                condition: terms.fold(Expr::boolean(true), Expr::and),
                body: body.into(),
            }
        });
        let otherwise = vec![Statement::store(pou.span, last.clone(), Expr::constant(Scalar::U8, 0))];
        body.splice(0..0, before);
        body.push(Operation::If { arms: arms.collect(), otherwise }.at(pou.span));
        Some(())
    }
}
