//! Puts an element of a diagram into words, together with what it is wired to. These words take the place of a line of
//! code.

use scanrig_lang::diagram::{Diagram, Element, Kind, Modifier};

use crate::pages::describe_element;

/// The most coils and blocks that are named after a contact.
const MOST_TARGETS: usize = 3;
/// The most elements that the search for those coils and blocks visits.
const MOST_VISITED: usize = 64;

/// The element at `position`, such as `negated contact Stop → Motor`, `set coil Lamp` or `Level → GT.IN1`.
pub fn element_in_words(diagram: &Diagram, position: usize) -> String {
    let element = &diagram.elements[position];
    let modifier = match element.modifier {
        Modifier::Plain => "",
        Modifier::Negated => "negated ",
        Modifier::Rising => "rising-edge ",
        Modifier::Falling => "falling-edge ",
        Modifier::Set => "set ",
        Modifier::Reset => "reset ",
    };
    let own = match element.kind {
        Kind::InVariable | Kind::OutVariable | Kind::InOutVariable => element.text.clone(),
        Kind::Comment => format!("// {}", element.text),
        Kind::ActionBlock => {
            let actions = element.captions.iter().map(|action| format!("{} {}", action.prefix, action.text));
            format!("action block {}", actions.collect::<Vec<_>>().join(", "))
        }
        _ => format!("{modifier}{}", describe_element(element)),
    };
    let is_written = matches!(element.kind, Kind::OutVariable | Kind::InOutVariable);
    let source =
        element.inputs.iter().flat_map(|pin| &pin.wires).next().filter(|_| is_written).and_then(|wire| {
            let source = &diagram.elements[wire.element];
            match source.kind {
                Kind::Block => Some(pin_name(source, &source.outputs.get(wire.pin)?.name)),
                _ => Some(source.text.clone()).filter(|text| !text.is_empty()),
            }
        });
    let leads_on = matches!(element.kind, Kind::Contact | Kind::InVariable | Kind::InOutVariable);
    let targets = Some(position)
        .filter(|_| leads_on)
        .map(|start| targets(diagram, start))
        .filter(|text| !text.is_empty());
    source.into_iter().chain([own]).chain(targets).collect::<Vec<_>>().join(" → ")
}

/// A pin as `Delay.IN`, or as `ADD.IN1` if its block has no instance.
fn pin_name(block: &Element, pin: &str) -> String {
    format!("{}.{pin}", block.instance.as_ref().unwrap_or(&block.text)).trim_end_matches('.').into()
}

/// The first coils, variables and pins of blocks that the element at `start` feeds, also through contacts.
fn targets(diagram: &Diagram, start: usize) -> String {
    let mut sources = vec![start];
    let mut names: Vec<String> = Vec::new();
    let mut next = 0;
    while let Some(&source) = sources.get(next).filter(|_| next < MOST_VISITED) {
        next += 1;
        for (position, element) in diagram.elements.iter().enumerate() {
            for pin in element.inputs.iter().filter(|pin| pin.wires.iter().any(|wire| wire.element == source))
            {
                let name = match element.kind {
                    Kind::Block => pin_name(element, &pin.name),
                    Kind::Transition | Kind::Jump | Kind::Return => describe_element(element),
                    _ if element.writes() => element.text.clone(),
                    _ => {
                        sources.extend((!sources.contains(&position)).then_some(position));
                        continue;
                    }
                };
                names.extend((!names.contains(&name)).then_some(name));
            }
        }
    }
    if names.len() > MOST_TARGETS {
        names.splice(MOST_TARGETS.., ["…".into()]);
    }
    names.join(", ")
}
