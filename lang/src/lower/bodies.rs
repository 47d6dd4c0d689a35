//! Lowers the bodies of one POU, each in its own language.
//!
//! A chart runs actions, and an action may be a chart again. So the lowerer of charts comes back here through
//! [`Actions`].

use super::builder::Building;
use super::chart::Actions;
use super::expression::ExpressionLowerer;
use crate::codes;
use crate::declarations::{Pou, declared_twice};
use crate::diagnostic::{Diagnostic, Reason};
use crate::ir::{Operation, Statement};
use crate::name::NameMap;
use crate::resolve::Resolving;
use crate::source::Span;
use crate::syntax::ast::{self, Body};

/// Gives each body of one POU to the lowerer of its language, and keeps track of the POU's actions.
pub(crate) struct Bodies<'a> {
    pou: &'a Pou,
    actions: &'a [ast::Action],
    /// The position of each action, by its name.
    positions: NameMap<usize>,
    /// For each action: whether its code is in this function already.
    is_used: Vec<bool>,
}

impl<'a> Bodies<'a> {
    /// Starts the lowering of the bodies of `pou`, and reports the `actions` that have the same name.
    pub fn new(pou: &'a Pou, actions: &'a [ast::Action], diagnostics: &mut Vec<Diagnostic>) -> Bodies<'a> {
        let mut positions = NameMap::default();
        for (position, action) in actions.iter().enumerate() {
            if let Err(&earlier) = positions.insert(&action.name.text, position) {
                diagnostics.push(declared_twice(&action.name, actions[earlier].name.span));
            }
        }
        Bodies { pou, actions, positions, is_used: vec![false; actions.len()] }
    }

    /// The places of the names of the actions that were lowered into this function.
    pub fn used_actions(&self) -> impl Iterator<Item = Span> {
        self.actions
            .iter()
            .zip(&self.is_used)
            .filter(|(_, is_used)| **is_used)
            .map(|(action, _)| action.name.span)
    }

    /// Lowers one body with the lowerer of its language.
    pub fn body(&mut self, expressions: &mut ExpressionLowerer<'a>, body: &Body) -> Vec<Statement> {
        match body {
            Body::Unsupported(error) => {
                expressions.refuse(error.clone().because(Reason::Missing)).unwrap_or_default()
            }
            Body::Text(statements) => super::st::lower(expressions, statements),
            Body::Instructions(instructions) => super::il::lower(expressions, instructions),
            Body::Diagram(plan) => super::diagram::lower(expressions, plan).0,
            Body::Chart(chart) => super::chart::lower(expressions, chart, self).unwrap_or_default(),
            Body::Several(bodies) => bodies.iter().flat_map(|body| self.body(expressions, body)).collect(),
        }
    }
}

impl<'a> Actions<'a> for Bodies<'a> {
    fn all(&self) -> &'a [ast::Action] {
        self.actions
    }

    fn position(&self, name: &str) -> Option<usize> {
        self.positions.get(name).copied()
    }

    /// Lowers the action at `position` into the current function. A RETURN in it ends only that action. If the action's
    /// code is in the function already, the result is a call of the action.
    fn action_body(
        &mut self,
        expressions: &mut ExpressionLowerer<'a>,
        position: usize,
    ) -> Option<Vec<Statement>> {
        let action = &self.actions[position];
        if std::mem::replace(&mut self.is_used[position], true) {
            if let Some(instance) = expressions.resolver.own_instance(&action.name)
                && let Some(code) =
                    expressions.resolver.method_of(&instance, &action.name).filter(|_| !action.is_inline)
            {
                return Some(vec![expressions.invoke(&instance, code, None)]);
            }
            return expressions.error(
                codes::WRONG_ACTION,
                expressions.builder.origin,
                format!("the action `{}` belongs to another chart already", action.name),
            );
        }
        if expressions.builder.action_ends.len() == crate::limits::NESTING {
            return expressions.error(
                codes::SIZE_LIMIT,
                expressions.builder.origin,
                format!("charts are nested more deeply than the limit of {} levels", crate::limits::NESTING),
            );
        }
        let span = expressions.builder.origin;
        expressions.builder.action_ends.push(None);
        let outer = std::mem::replace(&mut expressions.builder.next_cell, self.pou.action_cells[position]);
        expressions.resolver.open_actions.push(action.name.clone());
        let mut body = expressions.with_scratch(|expressions| self.body(expressions, &action.body));
        expressions.resolver.open_actions.pop();
        expressions.builder.next_cell = outer;
        body.extend(
            expressions.builder.action_ends.pop().flatten().map(|end| Operation::Label(end).at(span)),
        );
        expressions.builder.origin = span;
        Some(body)
    }
}
