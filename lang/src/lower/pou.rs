//! Lowers whole POUs: what each call starts with, and then the body.

use std::collections::HashMap;

use super::{Lowerer, Scope, call_graph};
use crate::check::{Declarations, Pou};
use crate::diagnostic::Diagnostic;
use crate::ir::{Base, Expr, Function, Place, Scalar, Statement};
use crate::record::Storage;
use crate::syntax::ast::{self, Body, Edge, PouKind, Section};
use crate::types::Type;

/// The function of each of `pous`, in their order.
pub(crate) fn functions(
    declarations: &Declarations,
    pous: &[&ast::Pou],
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Function> {
    let lowered = declarations.pous.values().zip(pous).map(|(pou, syntax)| {
        let mut lowerer =
            Lowerer::new(declarations, Scope::Pou { pou, temporaries: HashMap::new() }, diagnostics);
        lowerer.move_to(pou.span);
        let mut body = lowerer.prologue(pou);
        match &syntax.body {
            Body::Text(statements) => body.extend(lowerer.statements(statements)),
        }
        Function { is_bundled: pou.is_bundled, ..lowerer.finish(&pou.record.name, pou.span, body) }
    });
    let mut functions: Vec<Function> = lowered.collect();
    call_graph::link_all(&mut functions, diagnostics);
    functions
}

impl Lowerer<'_> {
    /// Starts temporaries, a function's outputs and ENO afresh, and detects the edges of edge inputs.
    fn prologue(&mut self, pou: &Pou) -> Vec<Statement> {
        let (mut out, mut places) = (Vec::new(), HashMap::new());
        let base =
            Place::new(if pou.kind == PouKind::Function { Base::Arguments } else { Base::Instance }, 0);
        for (position, field) in pou.record.fields.values().enumerate() {
            match (&field.storage, field.edge) {
                (Storage::Temporary, _) => {
                    let place = self.local(&field.ty);
                    out.push(self.initialize(place.clone(), &field.ty, &field.initial));
                    places.insert(position, place);
                }
                (Storage::Inline(offset), Some((edge, memory))) => {
                    let place = self.local(&Type::BOOL);
                    let pulse = self.detect_edge(
                        edge,
                        Expr::load(Scalar::Bool, base.plus(*offset)),
                        base.plus(memory),
                        &mut out,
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
                }
                _ => {}
            }
        }
        if let Scope::Pou { temporaries, .. } = &mut self.scope {
            *temporaries = places;
        }
        out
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
