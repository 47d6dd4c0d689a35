//! Turns an SFC into a graph. Steps with their actions, transitions and jumps become nodes.
//!
//! Divergences and convergences get no nodes. They become links that fork and join.

use std::collections::{HashMap, HashSet};

use scanrig_lang::diagram::{Diagram, Element, Kind, Modifier, Pin};
use scanrig_lang::{Shape, shape_of};

use super::graph::{Direction, Graph, Link, Look, Node, Port, Role, Signal, columns, label};
use crate::columns as text;

const MOST_LINES_OF_AN_ACTION: usize = 6;
/// The text of a wired condition stops after this many elements. The limit also ends a loop of wires.
const MOST_ELEMENTS_OF_A_CONDITION: usize = 24;

fn is_node(kind: Kind) -> bool {
    matches!(kind, Kind::Step | Kind::MacroStep | Kind::JumpStep | Kind::Transition)
}

/// The elements that lead to `element` in the chart. The second input of a transition is its condition, and does
/// not count.
fn above(element: &Element) -> impl Iterator<Item = usize> {
    let pins = if element.kind == Kind::Transition { 1 } else { element.inputs.len() };
    element.inputs.iter().take(pins).flat_map(|pin| &pin.wires).map(|wire| wire.element)
}

/// An element that is found on the way up from a step or a transition.
struct Upstream {
    element: usize,
    /// Whether the way there leads through a simultaneous branch.
    is_double: bool,
}

/// The nodes just before the element `start`, and all elements between them and `start`.
fn upstream(elements: &[Element], start: usize) -> Vec<Upstream> {
    let mut seen = HashSet::new();
    let mut found = Vec::new();
    let mut open: Vec<_> =
        above(&elements[start]).map(|element| Upstream { element, is_double: false }).collect();
    while let Some(next) = open.pop() {
        if !seen.insert(next.element) {
            continue;
        }
        let kind = elements[next.element].kind;
        if !is_node(kind) {
            let is_double = next.is_double
                || matches!(kind, Kind::SimultaneousDivergence | Kind::SimultaneousConvergence);
            open.extend(above(&elements[next.element]).map(|element| Upstream { element, is_double }));
        }
        found.push(next);
    }
    found
}

/// The elements between a chart's nodes, such as connectors. They carry the chart's links, and no values.
pub fn connectors(elements: &[Element]) -> HashSet<usize> {
    let between = (0..elements.len())
        .filter(|&index| is_node(elements[index].kind))
        .flat_map(|index| upstream(elements, index));
    between.map(|found| found.element).filter(|&index| !is_node(elements[index].kind)).collect()
}

/// Whether a transition's condition is wired to anything but variables. Such a condition is also drawn as a network.
pub fn has_network(transition: &Element, elements: &[Element]) -> bool {
    let wires = transition.inputs.get(1).map_or(&[][..], |pin| &pin.wires);
    wires.iter().any(|wire| elements[wire.element].kind != Kind::InVariable)
}

/// The graph of the chart in `diagram`. It is empty for LD and FBD.
pub fn graph(diagram: &Diagram) -> Graph {
    let elements = &diagram.elements[..];
    let mut graph = Graph::new(Direction::Down);
    // The action blocks of each step.
    let mut blocks: HashMap<usize, Vec<usize>> = HashMap::new();
    for index in (0..elements.len()).filter(|&index| elements[index].kind == Kind::ActionBlock) {
        for step in above(&elements[index]) {
            blocks.entry(step).or_default().push(index);
        }
    }
    // `members` has the element of each node, and `numbers` the node of each element. The initial step comes first.
    let mut members: Vec<usize> =
        (0..elements.len()).filter(|&index| is_node(elements[index].kind)).collect();
    members.sort_by_key(|&index| (!elements[index].is_initial, elements[index].position.y as i64));
    let numbers: HashMap<usize, usize> = members.iter().copied().zip(0..).collect();
    for &index in &members {
        graph.add(match elements[index].kind {
            Kind::Transition => transition(elements, index),
            Kind::JumpStep => jump(&elements[index], index, &elements[index].text),
            _ => step(elements, index, blocks.get(&index).map_or(&[], Vec::as_slice)),
        });
    }
    for &index in &members {
        for Upstream { element, is_double } in upstream(elements, index) {
            if let Some(&from) = numbers.get(&element) {
                let link = Link::new(Port::first(from), Port::first(numbers[&index]), None);
                graph.links.push(Link { is_double, ..link });
            }
        }
    }
    // A wire back to a step is drawn as a jump, which can be read without scrolling to its other end.
    graph.break_loops();
    for link in 0..graph.links.len() {
        let (from, to) = (members[graph.links[link].from.node], members[graph.links[link].to.node]);
        if std::mem::take(&mut graph.links[link].is_backward) && elements[to].kind != Kind::Transition {
            let node = Node { items: Vec::new(), ..jump(&elements[from], to, &elements[to].text) };
            graph.links[link].to = Port::first(graph.add(node));
        }
    }
    let is_jump = |node: usize| members.get(node).is_none_or(|&index| elements[index].kind == Kind::JumpStep);
    for (node, links) in graph.neighbours().outgoing.into_iter().enumerate() {
        if !links.is_empty() && links.iter().all(|&link| is_jump(graph.links[link].to.node)) {
            graph.nodes[node].role = Role::Exit;
        }
    }
    graph
}

/// An empty node for `element`, whose link enters and leaves in `column`.
fn stem(element: &Element, column: i32) -> Node {
    let centre = (element.position.x + element.size.x / 2.0) as i64;
    Node {
        inputs: vec![column],
        outputs: vec![column],
        rank: (centre, element.position.y as i64),
        ..Node::default()
    }
}

/// A jump to the step `target`, with the rank of `beside`. Selecting it selects the element `index`.
fn jump(beside: &Element, index: usize, target: &str) -> Node {
    let mut node = stem(beside, 0);
    node.put(0, 0, Look::Text("└▷ ".into()));
    node.put_item(3, 0, Look::Text(label(target)), index, None);
    node
}

/// The box of the step `index`, with the actions of its action `blocks`.
fn step(elements: &[Element], index: usize, blocks: &[usize]) -> Node {
    let element = &elements[index];
    let name = label(&element.text);
    let half = (columns(&name) + 4) / 2;
    // The width inside the box is odd, so that the link runs through its middle.
    let inner = 2 * half as usize + 1;
    let mut node = stem(element, half + 1);
    let [top, side, bottom, horizontal, tee, joins] = match element.is_initial {
        true => ["╔╗", "║", "╚╝", "═", "╟", "╧╤"],
        false if element.kind == Kind::MacroStep => ["╒╕", "│", "╘╛", "═", "├", "╧╤"],
        false => ["┌┐", "│", "└┘", "─", "├", "┴┬"],
    };
    let edge = |corners: &str, join: Option<char>| {
        let rule = horizontal.repeat(half as usize);
        let mut corners = corners.chars();
        let middle = join.map_or(horizontal.into(), String::from);
        Look::Text(format!(
            "{}{rule}{middle}{rule}{}",
            corners.next().unwrap_or(' '),
            corners.next().unwrap_or(' ')
        ))
    };
    node.put(
        0,
        0,
        edge(top, joins.chars().next().filter(|_| !element.is_initial && above(element).next().is_some())),
    );
    node.put(0, 1, Look::Text(format!("{side}{}{side}", " ".repeat(inner))));
    node.put(0, 2, edge(bottom, joins.chars().nth(1)));
    let flag = format!("{}.X", element.text);
    let inside = ["  ", " ●"].map(|mark| text::padded(&format!("{mark} {name}"), inner));
    node.put_item(1, 1, Look::Switched(inside, Signal::Variable(flag.clone())), index, Some(&flag));
    if !blocks.is_empty() {
        node.put(inner as i32 + 1, 1, Look::Text(format!("{tee}──")));
        actions(&mut node, elements, blocks);
    }
    // A table of actions may be taller than the step, so the link is continued down to its last row.
    for row in 3..node.size.y {
        node.put(half + 1, row, Look::Text("│".into()));
    }
    node
}

/// One row in the table of a step's actions.
struct ActionRow<'a> {
    /// The action block that the row belongs to.
    block: usize,
    /// The qualifier, such as `N`. Only the first row of an action has it.
    qualifier: String,
    line: String,
    /// The action's text, if that is just a name. The row lights up while a BOOL of that name is TRUE.
    name: Option<&'a str>,
}

fn action_rows<'a>(elements: &'a [Element], blocks: &[usize]) -> Vec<ActionRow<'a>> {
    let mut rows = Vec::new();
    for &block in blocks {
        for action in &elements[block].captions {
            let lines: Vec<&str> = action.text.lines().filter(|line| !line.trim().is_empty()).collect();
            let name = (shape_of(&action.text) == Shape::Name).then_some(action.text.as_str());
            for position in 0..lines.len().clamp(1, MOST_LINES_OF_AN_ACTION) {
                let is_cut = position + 1 == MOST_LINES_OF_AN_ACTION && lines.len() > MOST_LINES_OF_AN_ACTION;
                let line = if is_cut { "…" } else { lines.get(position).unwrap_or(&"") };
                let qualifier = if position == 0 { label(&action.prefix) } else { String::new() };
                rows.push(ActionRow { block, qualifier, line: label(line), name });
            }
        }
    }
    rows
}

/// Adds the table of a step's actions at the right of `node`.
fn actions(node: &mut Node, elements: &[Element], blocks: &[usize]) {
    let rows = action_rows(elements, blocks);
    let left = node.size.x;
    // The widths of the table's two columns.
    let first = rows.iter().map(|row| text::width(&row.qualifier)).max().unwrap_or(0);
    let second = rows.iter().map(|row| text::width(&row.line) + 2).max().unwrap_or(0);
    let rule =
        |[a, b, c]: [char; 3]| Look::Text(format!("{a}{}{b}{}{c}", "─".repeat(first), "─".repeat(second)));
    node.put(left, 0, rule(['┌', '┬', '┐']));
    node.put(left, rows.len() as i32 + 1, rule(['└', '┴', '┘']));
    for (ActionRow { block, qualifier, line, name }, y) in rows.into_iter().zip(1..) {
        let side = if y == 1 { '┤' } else { '│' };
        node.put(
            left,
            y,
            Look::Text(format!("{side}{}│{}│", text::padded(&qualifier, first), " ".repeat(second))),
        );
        let look = name.map_or(Look::Text(line.clone()), |name| {
            Look::Switched([line.clone(), line], Signal::Variable(name.into()))
        });
        node.put_item(left + first as i32 + 3, y, look, block, name);
    }
}

/// The bar of a transition, with its condition as text.
fn transition(elements: &[Element], index: usize) -> Node {
    let element = &elements[index];
    let mut node = stem(element, 1);
    let (prefix, code) =
        element.captions.first().map_or(("", ""), |caption| (&caption.prefix, &caption.text));
    let wired = element.inputs.get(1).filter(|pin| !pin.wires.is_empty());
    let code = code.trim().trim_start_matches(":=").trim_end_matches(';').trim();
    let mut budget = MOST_ELEMENTS_OF_A_CONDITION;
    let condition = wired.map_or(code.into(), |pin| as_expression(elements, pin, &mut budget));
    let condition = if prefix.is_empty() { condition } else { format!("{prefix} ({condition})") };
    let signal = if wired.is_some() && prefix.is_empty() {
        Signal::Input(index, 1)
    } else {
        Signal::Expression(condition.clone())
    };
    node.put(0, 0, Look::Switched(["─┼─".into(), "━┿━".into()], signal));
    let number = if has_network(element, elements) { format!("  #{}", element.id) } else { String::new() };
    let name = (shape_of(&condition) == Shape::Name).then_some(condition.as_str());
    node.put_item(4, 0, Look::Text(label(&condition) + &number), index, name);
    node
}

/// Writes what is wired to `pin` as an expression. Each element takes one from `budget`, and `…` stands for the rest.
fn as_expression(elements: &[Element], pin: &Pin, budget: &mut usize) -> String {
    let modified = |modifier: Modifier, text: String| match modifier {
        Modifier::Negated => format!("NOT {text}"),
        Modifier::Rising => format!("↑{text}"),
        Modifier::Falling => format!("↓{text}"),
        _ => text,
    };
    let mut branches = Vec::new();
    for wire in &pin.wires {
        let Some(left) = budget.checked_sub(1) else { return "…".into() };
        *budget = left;
        let source = &elements[wire.element];
        let output = source.outputs.get(wire.pin);
        let mut inputs = |source: &Element| {
            source
                .inputs
                .iter()
                .map(|pin| as_expression(elements, pin, budget))
                .collect::<Vec<_>>()
                .join(", ")
        };
        let text = match (source.kind, &source.instance) {
            (Kind::LeftPowerRail, _) => "TRUE".into(),
            (Kind::Contact, _) => {
                let (before, state) = (inputs(source), modified(source.modifier, source.text.clone()));
                if before == "TRUE" { state } else { format!("{before} AND {state}") }
            }
            (Kind::Block, Some(instance)) => format!("{instance}.{}", output.map_or("", |pin| &pin.name)),
            (Kind::Block, None) => format!("{}({})", source.text, inputs(source)),
            (Kind::InVariable | Kind::InOutVariable, _) => source.text.clone(),
            _ => inputs(source),
        };
        branches.push(modified(output.map_or(Modifier::Plain, |pin| pin.modifier), text));
    }
    modified(
        pin.modifier,
        if branches.len() > 1 { format!("({})", branches.join(" OR ")) } else { branches.concat() },
    )
}
