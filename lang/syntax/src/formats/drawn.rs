//! The steps that every reader of LD and FBD takes once the elements of a diagram are wired.

use scanrig_base::Diagnostic;
use scanrig_base::name::{NameMap, nearest_or_all};
use scanrig_base::source::ElementRegion;

use crate::ast::diagram::{Element, Kind, Pin, Wire};
use crate::codes;

/// Gives each continuation a wire, which is not drawn, from its connector.
pub(super) fn join_connectors(elements: &mut [Element], diagnostics: &mut Vec<Diagnostic>) {
    let mut connectors = NameMap::default();
    for (index, connector) in
        elements.iter().enumerate().filter(|(_, element)| element.kind == Kind::Connector)
    {
        let earlier = connectors
            .insert(&connector.text, (index, connector.text.clone()))
            .err()
            .map(|&(earlier, _)| elements[earlier].span);
        diagnostics.extend(earlier.map(|earlier| {
            codes::DUPLICATE_DIAGRAM_ELEMENT
                .error(connector.span, format!("two connectors are called `{}`", connector.text))
                .with_related(earlier, "the first")
        }));
    }
    for continuation in elements.iter_mut().filter(|element| element.kind == Kind::Continuation) {
        match connectors.get(&continuation.text) {
            Some(&(element, _)) => {
                continuation.inputs =
                    vec![Pin { wires: vec![Wire { element, pin: 0, points: Vec::new() }], ..Pin::default() }]
            }
            None => {
                let hint = nearest_or_all(
                    &continuation.text,
                    &connectors.values().map(|(_, name)| name.as_str()).collect::<Vec<_>>(),
                    "the connectors are",
                );
                diagnostics.push(
                    codes::DANGLING_CONNECTION
                        .error(
                            continuation.span,
                            format!("there is no connector `{}` for this continuation", continuation.text),
                        )
                        .with_optional_hint(hint),
                );
            }
        }
    }
}

/// Adds to the `region` of an element what is known only once all `elements` are wired: its rung, and what feeds it.
pub(super) fn complete_region(region: &mut ElementRegion, element: &Element, elements: &[Element]) {
    region.set_rung(element.rung);
    if element.writes() || element.kind == Kind::Block {
        region.set_inputs(nearest_inputs(element, elements));
    }
}

/// The variables and block outputs that feed an element most directly, from left to right. Messages show their values.
fn nearest_inputs(element: &Element, elements: &[Element]) -> Vec<String> {
    const MOST_WIRES: usize = 24;
    let mut open: Vec<&Wire> = element.inputs.iter().flat_map(|pin| &pin.wires).take(MOST_WIRES).collect();
    let mut found = Vec::new();
    for _ in 0..MOST_WIRES {
        let Some(wire) = open.pop() else { break };
        let source = &elements[wire.element];
        match (source.kind, &source.instance) {
            (Kind::Block, Some(instance)) => {
                found.push(format!("{instance}.{}", source.outputs[wire.pin].name))
            }
            (Kind::InVariable | Kind::InOutVariable, _) => found.push(source.text.clone()),
            _ => {
                found.extend((source.kind == Kind::Contact).then(|| source.text.clone()));
                open.extend(source.inputs.iter().flat_map(|pin| &pin.wires).take(MOST_WIRES));
            }
        }
    }
    found.reverse();
    found
}
