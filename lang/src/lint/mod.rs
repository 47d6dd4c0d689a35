//! Warnings about programs that scanrig accepts: likely mistakes, what the standard forbids, and places whose
//! meaning depends on the dialect. `docs/reference/warnings.md` lists them for users.
//!
//! `declare` calls `doubtful_declarations`. The resolver and lowering call `mixed_arguments`, the `restricted_` functions, `internal_use` and
//! `escaping_addresses`. `system` calls `mistakes`, `wrong_logic` and `portability`, if the options ask for them.

mod arguments;
mod declarations;
mod doubts;
mod escapes;
mod instances;
mod loops;
mod objects;
mod overwritten;
mod portability;
mod restrictions;
mod signals;
mod spelling;
mod survey;
mod uses;
mod variables;

use std::collections::HashMap;

pub(crate) use self::arguments::mixed_arguments;
pub(crate) use self::declarations::{doubtful_declarations, internal_use};
pub(crate) use self::escapes::escaping_addresses;
pub(crate) use self::portability::portability;
pub(crate) use self::restrictions::{restricted_block_call, restricted_function_call};
use self::survey::Survey;
use crate::codes;
use crate::declarations::Declarations;
use crate::diagnostic::Diagnostic;
use crate::diagram::{Element, Kind, Modifier};
use crate::name::{Caseless, NameMap};
use crate::syntax::ast::{self, Body, Chart, Section};

/// Warns of instances, inputs, outputs and loops that cannot work as they were meant to. The code must have no errors,
/// because a statement with an error may be the one that seems to be missing.
pub(crate) fn wrong_logic(tree: &ast::File, declarations: &Declarations, diagnostics: &mut Vec<Diagnostic>) {
    let survey = Survey::new(tree, declarations);
    instances::check(&survey, declarations, diagnostics);
    // It is the plant's job to write the inputs, and to read the outputs.
    if declarations.outside.is_some() {
        return;
    }
    signals::check(&survey, declarations, diagnostics);
    for &(syntax, pou) in &survey.pous {
        overwritten::check(syntax, pou, declarations, diagnostics);
        for (_, body) in syntax.bodies() {
            if let Body::Text(statements) = body {
                loops::check(statements, pou, declarations, diagnostics);
            }
        }
    }
}

/// Warns of coils that undo each other, and of steps that can never be active.
pub(crate) fn mistakes(tree: &ast::File, diagnostics: &mut Vec<Diagnostic>) {
    let mut coils = HashMap::new();
    for pou in tree.pous.iter().filter(|pou| !pou.is_from_library) {
        let mut variables = NameMap::default();
        for variable in &pou.variables {
            variables.entry(&variable.name.text, || variable);
        }
        for (part, body) in pou.bodies() {
            match body {
                Body::Diagram(plan) => {
                    let is_wired_coil = |element: &&Element| {
                        element.kind == Kind::Coil && element.upstream().next().is_some()
                    };
                    for coil in plan.diagram.elements.iter().filter(is_wired_coil) {
                        // Actions take turns, so each has its own coils.
                        let key = (part.map(|action| action.span), variable_key(coil, pou, &variables));
                        diagnostics.extend(double_coil(coils.entry(key).or_insert(coil), coil));
                    }
                }
                Body::Chart(chart) => diagnostics.extend(unreachable_steps(chart)),
                _ => {}
            }
        }
    }
}

/// A key for the variable that `coil` writes. It is the same for each name of one variable, in whichever POU.
fn variable_key(coil: &Element, pou: &ast::Pou, variables: &NameMap<&ast::Variable>) -> String {
    let root = coil.operand.clone().and_then(ast::Expr::into_access).map(|access| access.root);
    let declared = root.and_then(|root| variables.get(&root.text));
    match declared.map(|variable| {
        (variable.location.as_ref().filter(|(address, _)| address.is_complete()), variable.section)
    }) {
        Some((Some((address, _)), _)) if crate::syntax::is_identifier(&coil.text) => address.to_string(),
        None | Some((_, Section::External)) => coil.text.folded(),
        Some(_) => format!("{}.{}", pou.name, coil.text).folded(),
    }
}

/// The warning for two coils of one variable. There is none for set and reset coils, which belong together.
fn double_coil(first: &Element, second: &Element) -> Option<Diagnostic> {
    let is_latching = |coil: &Element| matches!(coil.modifier, Modifier::Set | Modifier::Reset);
    (first.span != second.span && !(is_latching(first) && is_latching(second))).then(|| {
        let warning = codes::DOUBLE_COIL.warning(
            second.span,
            format!("`{}` is written by two coils, so one undoes the other", second.text),
        );
        warning
            .with_related(first.span, "the other coil")
            .with_hint("join the two rungs as parallel branches, or use set and reset coils")
    })
}

/// Whether the transition's condition is a literal that can never be met.
fn never_fires(transition: &ast::Transition) -> bool {
    let ast::ConditionKind::Expression(condition) = &transition.condition.kind else { return false };
    matches!(condition.kind, ast::ExprKind::Literal(ast::Literal::Bool(value)) if value == transition.condition.is_negated)
}

/// The warnings for the steps that no transitions lead to from an initial step.
fn unreachable_steps(chart: &Chart) -> Vec<Diagnostic> {
    let positions = chart.positions();
    let exits = chart.exits();
    let mut is_reached: Vec<bool> = chart.steps.iter().map(|step| step.is_initial).collect();
    let mut open: Vec<usize> = (0..chart.steps.len()).filter(|&step| is_reached[step]).collect();
    while let Some(step) = open.pop() {
        for transition in &exits[step] {
            // A transition can fire only once all the steps before it can be active.
            let is_enabled = transition
                .from
                .iter()
                .all(|name| positions.get(&name.text).is_none_or(|&source| is_reached[source]));
            if never_fires(transition) || !is_enabled {
                continue;
            }
            for &target in transition.to.iter().filter_map(|name| positions.get(&name.text)) {
                if !std::mem::replace(&mut is_reached[target], true) {
                    open.push(target);
                }
            }
        }
    }
    // A chart without an initial step has an error already, and gets no warnings.
    let unreached =
        chart.steps.iter().zip(&is_reached).filter(|&(_, &reached)| !reached && is_reached.contains(&true));
    unreached
        .map(|(step, _)| {
            codes::UNREACHABLE_STEP
                .warning(step.name.span, format!("the step `{}` is unreachable", step.name))
                .with_hint("no transition that can fire leads to this step")
        })
        .collect()
}
