//! Adds what a debugger needs to the code: points at which a scan can pause, and the values on a diagram's
//! wires.

use std::collections::HashMap;

use super::FunctionBuilder;
use crate::ir::visit::Node;
use crate::ir::{Expr, ExprKind, Operation, Statement, Wire};
use crate::lower::typed::{Form, Typed};
use crate::source::Span;
use crate::types::Type;

/// The points and wires of one function. A place that is lowered twice has one number.
#[derive(Default)]
pub(crate) struct Points {
    /// The place of each point, by the point's number.
    pub origins: Vec<Span>,
    pub wires: Vec<Wire>,
    /// The type of each of `wires`.
    pub wire_types: Vec<Type>,
    point_numbers: HashMap<Span, u32>,
    wire_numbers: HashMap<(Span, usize), usize>,
}

/// Whether the program itself computes a value that is recorded for a debugger or for coverage.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Computed {
    Always,
    /// The program may skip the value, as when a block is disabled.
    Perhaps,
}

/// Whether `value` can be computed once more without calling a function or causing a new fault.
///
/// If the program computes the value anyway, a division or an index can cause no fault that the program would
/// not have.
pub(crate) fn is_harmless(value: &Expr, computed: Computed) -> bool {
    let is_computed_anyway = computed == Computed::Always;
    let mut is_harmless = true;
    Node::Expr(value).descend(&mut |node| {
        is_harmless &= match node {
            Node::Statement(_) | Node::Text(_) => false,
            Node::Expr(expr) => is_computed_anyway || !matches!(expr.kind, ExprKind::Divide(..)),
            Node::Place(place, _) => is_computed_anyway || place.indexes.is_empty(),
        };
    });
    is_harmless
}

impl FunctionBuilder<'_> {
    pub fn has_points(&self) -> bool {
        self.points.is_some()
    }

    /// A point before the code at `origin`, if points are asked for.
    pub fn point(&mut self, origin: Span) -> Option<Statement> {
        self.points.as_mut().map(|Points { origins, point_numbers, .. }| {
            let number = point_numbers.entry(origin).or_insert_with(|| {
                origins.push(origin);
                origins.len() as u32 - 1
            });
            Operation::Point(*number).at(origin)
        })
    }

    /// The statement that records `value` as the value at one pin of an element, for a debugger to show.
    pub fn show(
        &mut self,
        (element, pin): (Span, usize),
        value: Typed,
        computed: Computed,
    ) -> Option<Statement> {
        let Typed { ty, form: Form::Scalar(value), .. } = value.wrapped() else { return None };
        if !self.has_points() || !is_harmless(&value, computed) {
            return None;
        }
        let Points { wires, wire_types, wire_numbers, .. } = self.points.as_mut()?;
        let number = *wire_numbers.entry((element, pin)).or_insert(wires.len());
        // A trial pass may have guessed another type.
        match wire_types.get_mut(number) {
            Some(earlier) => *earlier = ty,
            None => {
                wires.push(Wire { element, pin });
                wire_types.push(ty);
            }
        }
        Some(Operation::Show(number as u32, value).at(element))
    }
}
