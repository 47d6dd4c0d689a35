//! Warnings about programs that scanrig accepts: likely mistakes, what the standard forbids, and places whose
//! meaning depends on the dialect. `docs/warnings.md` lists them for users.

mod arguments;
mod declarations;
mod escapes;
mod objects;
mod portability;
mod variables;

use std::collections::HashMap;

pub(crate) use self::arguments::mixed_arguments;
pub(crate) use self::declarations::{doubtful_declarations, internal_use};
pub(crate) use self::escapes::escaping_addresses;
pub(crate) use self::portability::{Point, portability};
use crate::codes;
use crate::diagnostic::Diagnostic;
use crate::diagram::{Element, Kind, Modifier};
use crate::name::NameMap;
use crate::syntax::ast::{self, Body, Chart, Section};

/// Coils that undo each other, and steps that can never be active.
pub(crate) fn mistakes(tree: &ast::File, diagnostics: &mut Vec<Diagnostic>) {
    let mut coils = HashMap::new();
    for pou in tree.pous.iter().filter(|pou| !pou.is_from_library) {
        let mut variables = NameMap::default();
        pou.variables.iter().for_each(|variable| _ = variables.entry(&variable.name.text, || variable));
        for (part, body) in pou.bodies() {
            match body {
                Body::Diagram(plan) => {
                    for coil in
                        plan.diagram.elements.iter().filter(|element| {
                            element.kind == Kind::Coil && element.upstream().next().is_some()
                        })
                    {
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

/// The same text for each name of one variable, in whichever POU.
fn variable_key(coil: &Element, pou: &ast::Pou, variables: &NameMap<&ast::Variable>) -> String {
    let root = coil.operand.clone().and_then(ast::Expr::into_access).map(|access| access.root);
    let declared = root.and_then(|root| variables.get(&root.text));
    match declared.map(|variable| {
        (variable.location.as_ref().filter(|(address, _)| address.is_complete()), variable.section)
    }) {
        Some((Some((address, _)), _)) if crate::syntax::is_identifier(&coil.text) => address.to_string(),
        None | Some((_, Section::External)) => coil.text.to_ascii_uppercase(),
        Some(_) => format!("{}.{}", pou.name, coil.text).to_ascii_uppercase(),
    }
}

/// Set and reset coils are made to be used together.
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

/// A transition can fire only once all its steps can be active.
fn unreachable_steps(chart: &Chart) -> Vec<Diagnostic> {
    let (positions, exits) = (chart.positions(), chart.exits());
    let mut is_reached: Vec<bool> = chart.steps.iter().map(|step| step.is_initial).collect();
    let mut open: Vec<usize> = (0..chart.steps.len()).filter(|&step| is_reached[step]).collect();
    while let Some(step) = open.pop() {
        for transition in &exits[step] {
            let is_never = matches!(&transition.condition.kind, ast::ConditionKind::Expression(ast::Expr { kind: ast::ExprKind::Literal(ast::Literal::Bool(value)), .. }) if *value == transition.condition.is_negated);
            if !is_never
                && transition
                    .from
                    .iter()
                    .all(|name| positions.get(&name.text).is_none_or(|&source| is_reached[source]))
            {
                open.extend(
                    transition
                        .to
                        .iter()
                        .filter_map(|name| positions.get(&name.text))
                        .filter(|&&target| !std::mem::replace(&mut is_reached[target], true)),
                );
            }
        }
    }
    let unreached =
        chart.steps.iter().zip(&is_reached).filter(|&(_, &reached)| !reached && is_reached.contains(&true));
    unreached
        .map(|(step, _)| {
            codes::UNREACHABLE_STEP
                .warning(step.name.span, format!("the step `{}` is unreachable", step.name))
                .with_hint("no transition that can fire leads to it")
        })
        .collect()
}
