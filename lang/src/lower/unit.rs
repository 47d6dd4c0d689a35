//! Lowers all the code of one controller, and keeps with each function the errors that are put off.

use std::collections::{BTreeSet, HashMap};

use super::pointers::Literals;
use super::{Lowerer, Scope, call_graph};
use crate::check::{Code, Declarations};
use crate::codes;
use crate::diagnostic::Diagnostic;
use crate::ir::{Expr, Failure, Function, FunctionId, Operation, visit};
use crate::syntax::ast::{Body, Member, PouKind};

struct Unit<'a> {
    declarations: &'a Declarations,
    code: &'a [Code<'a>],
    /// The id of the first of `code`.
    first: usize,
    literals: Option<Literals>,
    /// The types of the recorded wires of each function that is lowered so far.
    wire_types: Vec<(FunctionId, Vec<crate::Type>)>,
    diagnostics: &'a mut Vec<Diagnostic>,
}

/// Adds the function of each of `code`, which is the last that was declared.
pub(crate) fn functions(
    declarations: &mut Declarations,
    code: &[Code<'_>],
    functions: &mut Vec<Function>,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let (first, without_slots) = (functions.len(), declarations.layout);
    let ids = || (first..first + code.len()).map(FunctionId);
    for id in ids() {
        let pou = declarations.pou(id);
        if pou.kind == PouKind::Program && pou.holder.is_none() && declarations.outside.is_none() {
            let (size, alignment) = (pou.record.size, pou.record.alignment);
            declarations.pou_mut(id).slot = Some(declarations.layout.reserve(size, alignment));
        }
    }
    let literals = Some(Literals { layout: declarations.layout, values: Vec::new() });
    let mut unit = Unit { declarations, code, first, literals, wire_types: Vec::new(), diagnostics };
    unit.lower_all(functions);
    let Unit { literals, wire_types, .. } = unit;
    for (id, types) in wire_types {
        declarations.pou_mut(id).wire_types = types;
    }
    let mut starts = super::start::of_globals(declarations, first, diagnostics);
    let names_programs = functions[first..]
        .iter()
        .chain(starts.iter().map(|start| &start.function))
        .any(|function| !function.programs.is_empty());
    match literals.filter(|literals| names_programs || !literals.values.is_empty()) {
        Some(Literals { layout, values }) => {
            declarations.layout = layout;
            declarations.literals.extend(values);
        }
        None => {
            declarations.layout = without_slots;
            ids().for_each(|id| declarations.pou_mut(id).slot = None);
        }
    }
    call_graph::link_all(
        functions,
        first,
        |id| declarations.pou(id).holder.is_some() || declarations.pou(id).record.is_tagged,
        diagnostics,
    );
    starts
        .iter_mut()
        .for_each(|start| start.function = call_graph::link(std::mem::take(&mut start.function), functions));
    declarations.starts.extend(starts);
}

/// Reports `problems`, but for those that are put off, which it returns.
pub(super) fn flaws_among(
    problems: Vec<Diagnostic>,
    declarations: &Declarations,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Diagnostic> {
    let (flaws, others): (Vec<_>, Vec<_>) =
        problems.into_iter().partition(|problem| declarations.defers(problem));
    diagnostics.extend(others);
    flaws
}

impl Unit<'_> {
    /// A chart has its actions inside its own function. They get one of their own only if something calls them.
    fn lower_all(&mut self, functions: &mut Vec<Function>) {
        let (declarations, mut waiting, mut in_charts) =
            (self.declarations, BTreeSet::new(), BTreeSet::new());
        let mut open = Vec::new();
        for id in (self.first..self.first + self.code.len()).map(FunctionId) {
            let pou = declarations.pou(id);
            functions.push(Function {
                name: pou.name.clone(),
                is_bundled: pou.is_bundled,
                ..Function::default()
            });
            if pou.member == Member::Action { _ = waiting.insert(id) } else { open.push(id) }
        }
        open.reverse();
        loop {
            while let Some(id) = open.pop() {
                functions[id.0] = self.lower(id, &mut in_charts);
                let calls = visit::calls(if waiting.is_empty() { &[] } else { &functions[id.0].body });
                open.extend(
                    calls.into_iter().map(|(callee, _)| callee).filter(|callee| waiting.remove(callee)),
                );
            }
            let is_unused = |id: &FunctionId| !in_charts.contains(&declarations.pou(*id).span);
            let Some(unused) = std::iter::from_fn(|| waiting.pop_first()).find(is_unused) else { return };
            self.report_unused(unused);
            open.push(unused);
        }
    }

    /// After an error, a step that names the action may just have been lost.
    fn report_unused(&mut self, action: FunctionId) {
        let has_chart =
            self.code[action.0 - self.first].syntax.bodies().any(|(_, body)| matches!(body, Body::Chart(_)));
        if has_chart
            && !self.declarations.rules.skips_unused_code
            && !self.diagnostics.iter().any(Diagnostic::is_error)
        {
            let message = format!("no step runs the action `{}`", self.declarations.key_of(action));
            self.diagnostics.push(codes::UNUSED_ACTION.warning(self.declarations.pou(action).span, message));
        }
    }

    /// Adds the places of the actions that it runs inside itself to `in_charts`.
    fn lower(&mut self, id: FunctionId, in_charts: &mut BTreeSet<crate::Span>) -> Function {
        let (declarations, Code { syntax, errors }) = (self.declarations, &self.code[id.0 - self.first]);
        let (pou, mut problems) = (declarations.pou(id), Vec::new());
        let mut lowerer =
            Lowerer::new(declarations, Scope::Pou { pou, temporaries: HashMap::new() }, &mut problems);
        lowerer.literals = self.literals.take();
        let body = lowerer.whole(pou, syntax);
        self.literals = lowerer.literals.take();
        in_charts.extend(
            lowerer
                .actions
                .iter()
                .zip(&lowerer.used_actions)
                .filter(|(_, is_used)| **is_used)
                .map(|(action, _)| action.name.span),
        );
        let class = pou.holder.map_or(pou, |holder| declarations.pou(holder));
        let references = std::mem::take(&mut lowerer.references);
        self.wire_types.push((id, std::mem::take(&mut lowerer.points.wire_types)));
        let mut function = lowerer.finish(&pou.name, pou.span, body);
        problems.extend(errors.iter().cloned());
        if !pou.is_bundled {
            problems.extend(crate::lint::escaping_addresses(pou, &function, &references));
        }
        function.flaws = flaws_among(problems, declarations, self.diagnostics);
        if let Some(first) = function.flaws.first() {
            function.body = vec![Operation::Fail(Failure::Flawed(id), Expr::long(0)).at(first.span())];
        }
        Function { is_bundled: pou.is_bundled, instance_size: class.record.size, ..function }
    }
}
