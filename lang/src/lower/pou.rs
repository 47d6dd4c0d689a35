//! Lowers whole POUs: what each call starts with, and then the body.

use std::collections::HashMap;

use super::access::Target;
use super::{Lowerer, Scope};
use crate::check::{Pou, declared_twice};
use crate::coverage::Criterion;
use crate::diagnostic::{Diagnostic, Reason};
use crate::ir::{Base, Expr, Operation, Place, Scalar, Statement};
use crate::record::{CELL_SIZE, Storage};
use crate::syntax::ast::{self, Body, Edge, Member, Name, PouKind, Section};
use crate::types::Type;

impl<'a> Lowerer<'a> {
    /// All that one call of `pou` runs. For an action or start code, `syntax` is that of its holder.
    pub(super) fn whole(&mut self, pou: &'a Pou, syntax: &'a ast::Pou) -> Vec<Statement> {
        self.move_to(pou.span);
        let mut out = Vec::new();
        if pou.member == Member::Start {
            self.start_members(&Place::new(Base::Instance, 0), &pou.record, &mut out);
            return out;
        }
        if pou.kind != PouKind::Interface
            && !pou.modifiers.is_abstract
            && (pou.member == Member::Action || !syntax.body.is_empty())
        {
            out.extend(self.reach(Criterion::Pou, pou.span, || format!("`{}` never ran", pou.name)));
        }
        let temporaries = self.prologue(pou, &mut out);
        self.declare_actions(&syntax.actions);
        let mut exits = Vec::new();
        temporaries.iter().rev().for_each(|temporary| self.end(temporary, &mut exits));
        // RETURN must not pass by an FB_exit.
        self.action_ends.extend((!exits.is_empty()).then_some(None));
        let own = syntax
            .actions
            .iter()
            .position(|action| pou.member == Member::Action && action.name.span == pou.span);
        out.extend(match own {
            Some(position) => self.action_body(position, &syntax.actions[position]).unwrap_or_default(),
            None => self.body(&syntax.body),
        });
        out.extend(self.action_ends.pop().flatten().map(|end| Operation::Label(end).at(pou.span)));
        out.extend(exits);
        if pou.is_bundled {
            self.with_timer_cases(pou, &mut out);
        } else if !syntax.body.is_empty() {
            self.doubt_result(pou);
        }
        out
    }

    pub(super) fn body(&mut self, body: &Body) -> Vec<Statement> {
        match body {
            Body::Unsupported(error) => {
                self.refuse(error.clone().because(Reason::Missing)).unwrap_or_default()
            }
            Body::Text(statements) => self.statements(statements),
            Body::Instructions(instructions) => self.instructions(instructions),
            Body::Diagram(plan) => self.network(plan).0,
            Body::Chart(chart) => self.chart(chart).unwrap_or_default(),
            Body::Several(bodies) => bodies.iter().flat_map(|body| self.body(body)).collect(),
        }
    }

    fn declare_actions(&mut self, actions: &'a [ast::Action]) {
        (self.actions, self.used_actions) = (actions, vec![false; actions.len()]);
        for (position, action) in actions.iter().enumerate() {
            let earlier = self
                .action_positions
                .insert(&action.name.text, position)
                .err()
                .map(|&earlier| actions[earlier].name.span);
            self.diagnostics.extend(earlier.map(|earlier| declared_twice(&action.name, earlier)));
        }
    }

    /// What RETURN does here: it ends the action, or else the POU.
    pub(super) fn leave(&mut self) -> Operation {
        let unused = self.new_label();
        self.action_ends
            .last_mut()
            .map_or(Operation::Return, |end| Operation::Jump(*end.get_or_insert(unused)))
    }

    pub(super) fn is_in_function(&self) -> bool {
        matches!(self.scope, Scope::Pou { pou, .. } if pou.kind == PouKind::Function)
    }

    /// A place for a `ty` that starts as zero and lasts from call to call. In a function, it lasts for this call.
    pub(super) fn cell(&mut self, ty: &Type, out: &mut Vec<Statement>) -> Place {
        match self.scope {
            Scope::Pou { pou, .. } if pou.kind != PouKind::Function => {
                self.next_cell += 1;
                let offset = pou.cells + (self.next_cell - 1) * CELL_SIZE;
                debug_assert!(
                    offset + CELL_SIZE <= pou.record.size
                        || self.diagnostics.iter().any(Diagnostic::is_error),
                    "a body takes no more cells than it declared"
                );
                Place::new(Base::Instance, offset)
            }
            _ => {
                let place = self.local(ty);
                out.push(self.initialize(place.clone(), ty, &crate::initial::Initial::default()));
                place
            }
        }
    }

    /// Starts temporaries, a function's outputs and ENO afresh, and detects the edges of edge inputs.
    /// Returns the temporaries that take code to start.
    fn prologue(&mut self, pou: &Pou, out: &mut Vec<Statement>) -> Vec<Target> {
        let (mut places, mut late) = (HashMap::new(), Vec::new());
        let base =
            Place::new(if pou.kind == PouKind::Function { Base::Arguments } else { Base::Instance }, 0);
        for (position, field) in pou.record.fields.values().enumerate() {
            match (&field.storage, field.edge) {
                (Storage::Temporary, _) => {
                    let place = self.local(&field.ty);
                    out.push(self.initialize(place.clone(), &field.ty, &field.initial));
                    late.extend(field.needs_start().then(|| (field, place.clone())));
                    places.insert(position, place);
                }
                _ if pou.member == Member::Action => {}
                (Storage::Inline(offset), Some((edge, memory))) => {
                    let place = self.local(&Type::BOOL);
                    let pulse = self.detect_edge(
                        edge,
                        Expr::load(Scalar::Bool, base.plus(*offset)),
                        base.plus(memory),
                        out,
                    );
                    out.push(Statement::store(self.origin, place.clone(), pulse));
                    places.insert(position, place);
                }
                (Storage::Inline(offset), None)
                    if field.section == Section::Output
                        && (pou.kind == PouKind::Function || field.name.eq_ignore_ascii_case("ENO")) =>
                {
                    let initial = if field.name.eq_ignore_ascii_case("ENO") && field.ty.is_bool() {
                        &crate::initial::Initial::bytes(vec![1])
                    } else {
                        &field.initial
                    };
                    out.push(self.initialize(base.plus(*offset), &field.ty, initial));
                    late.extend(field.needs_start().then(|| (field, base.plus(*offset))));
                }
                _ => {}
            }
        }
        if let Scope::Pou { temporaries, .. } = &mut self.scope {
            *temporaries = places;
        }
        let started = late.into_iter().filter_map(|(field, place)| {
            let target = Target::of_field(field, place, &Name { text: field.name.clone(), span: field.span });
            self.start(field, &target, out);
            matches!(field.storage, Storage::Temporary).then_some(target)
        });
        started.collect()
    }

    /// Whether `signal` has this edge since the value at `memory`, which it then replaces.
    pub(super) fn detect_edge(
        &mut self,
        edge: Edge,
        signal: Expr,
        memory: Place,
        out: &mut Vec<Statement>,
    ) -> Expr {
        let (now, before) = (self.hold(signal, out), Expr::load(Scalar::Bool, memory.clone()));
        let pulse = if edge == Edge::Rising {
            now.clone().and(before.negated())
        } else {
            before.and(now.clone().negated())
        };
        let pulse = self.hold(pulse, out);
        out.push(Statement::store(self.origin, memory, now));
        pulse
    }
}
