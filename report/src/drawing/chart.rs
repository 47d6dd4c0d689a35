//! The nodes of SFC: steps with their actions, transitions and jumps. Branches become forks in the links.

use std::collections::{HashMap, HashSet};

use scanrig_lang::diagram::{Diagram, Element, Kind, Modifier, Pin};

use super::graph::{Axis, Graph, Look, Node, Role, Signal, columns, label};
use super::logic::has_network;
use crate::columns as text;

const MOST_LINES_OF_AN_ACTION: usize = 6;

fn is_node(kind: Kind) -> bool {
    matches!(kind, Kind::Step | Kind::MacroStep | Kind::JumpStep | Kind::Transition)
}

fn above(element: &Element) -> impl Iterator<Item = usize> {
    let pins = if element.kind == Kind::Transition { 1 } else { element.inputs.len() };
    element.inputs.iter().take(pins).flat_map(|pin| &pin.wires).map(|wire| wire.element)
}

/// All that lies between an element and the nodes before it, with those; each with whether a simultaneous branch leads there.
fn upstream(elements: &[Element], start: usize) -> Vec<(usize, bool)> {
    let (mut seen, mut found) = (HashSet::new(), Vec::new());
    let mut open: Vec<(usize, bool)> = above(&elements[start]).map(|index| (index, false)).collect();
    while let Some((index, is_double)) = open.pop() {
        let kind = elements[index].kind;
        if seen.insert(index) {
            found.push((index, is_double));
            let is_double =
                is_double || matches!(kind, Kind::SimultaneousDivergence | Kind::SimultaneousConvergence);
            open.extend(above(&elements[index]).filter(|_| !is_node(kind)).map(|index| (index, is_double)));
        }
    }
    found
}

/// The connectors that carry a chart's links, and no values.
pub fn connectors(elements: &[Element]) -> HashSet<usize> {
    let between = (0..elements.len())
        .filter(|&index| is_node(elements[index].kind))
        .flat_map(|index| upstream(elements, index));
    between.map(|(index, _)| index).filter(|&index| !is_node(elements[index].kind)).collect()
}

pub fn graph(diagram: &Diagram) -> Graph {
    let (elements, mut graph) = (&diagram.elements[..], Graph::new(Axis::Down));
    let mut blocks: HashMap<usize, Vec<usize>> = HashMap::new();
    for index in (0..elements.len()).filter(|&index| elements[index].kind == Kind::ActionBlock) {
        above(&elements[index]).for_each(|step| blocks.entry(step).or_default().push(index));
    }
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
        for (source, is_double) in upstream(elements, index) {
            numbers
                .get(&source)
                .into_iter()
                .for_each(|&from| graph.link((from, 0), (numbers[&index], 0), None, is_double));
        }
    }
    // A wire back to a step is drawn as a jump, which can be read without scrolling to its other end.
    graph.break_loops();
    for link in 0..graph.links.len() {
        let (from, to) = (members[graph.links[link].from.0], members[graph.links[link].to.0]);
        if std::mem::take(&mut graph.links[link].is_backward) && elements[to].kind != Kind::Transition {
            let node = Node { items: Vec::new(), ..jump(&elements[from], to, &elements[to].text) };
            graph.links[link].to = (graph.add(node), 0);
        }
    }
    let is_jump = |node: usize| members.get(node).is_none_or(|&index| elements[index].kind == Kind::JumpStep);
    for (node, links) in graph.neighbours().1.into_iter().enumerate() {
        if !links.is_empty() && links.iter().all(|&link| is_jump(graph.links[link].to.0)) {
            graph.nodes[node].role = Role::Exit;
        }
    }
    graph
}

fn stem(element: &Element, column: i32) -> Node {
    let centre = (element.position.x + element.size.x / 2.0) as i64;
    Node {
        inputs: vec![column],
        outputs: vec![column],
        rank: (centre, element.position.y as i64),
        ..Node::default()
    }
}

fn jump(beside: &Element, index: usize, target: &str) -> Node {
    let mut node = stem(beside, 0);
    node.put(0, 0, Look::Text("└▷ ".into()));
    node.put_item(3, 0, Look::Text(label(target)), index, None);
    node
}

fn step(elements: &[Element], index: usize, blocks: &[usize]) -> Node {
    let (element, name) = (&elements[index], label(&elements[index].text));
    let half = (columns(&name) + 4) / 2;
    let (mut node, inner) = (stem(element, half + 1), 2 * half as usize + 1);
    let [top, side, bottom, level, tee, joins] = match element.is_initial {
        true => ["╔╗", "║", "╚╝", "═", "╟", "╧╤"],
        false if element.kind == Kind::MacroStep => ["╒╕", "│", "╘╛", "═", "├", "╧╤"],
        false => ["┌┐", "│", "└┘", "─", "├", "┴┬"],
    };
    let edge = |corners: &str, join: Option<char>| {
        let (rule, mut corners) = (level.repeat(half as usize), corners.chars());
        let middle = join.map_or(level.into(), String::from);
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
    let (flag, inside) = (
        format!("{}.X", element.text),
        ["  ", " ●"].map(|mark| text::padded(&format!("{mark} {name}"), inner)),
    );
    node.put_item(1, 1, Look::Switched(inside, Signal::Variable(flag.clone())), index, Some(&flag));
    if !blocks.is_empty() {
        node.put(inner as i32 + 1, 1, Look::Text(format!("{tee}──")));
        actions(&mut node, elements, blocks);
    }
    (3..node.size.y).for_each(|row| node.put(half + 1, row, Look::Text("│".into())));
    node
}

/// Adds the table of a step's actions at the right of `node`.
fn actions(node: &mut Node, elements: &[Element], blocks: &[usize]) {
    let mut rows: Vec<(usize, String, String, Option<&str>)> = Vec::new();
    for (block, action) in
        blocks.iter().flat_map(|&block| elements[block].captions.iter().map(move |action| (block, action)))
    {
        let lines: Vec<&str> = action.text.lines().filter(|line| !line.trim().is_empty()).collect();
        let name = (scanrig_lang::shape_of(&action.text) == scanrig_lang::Shape::Name)
            .then_some(action.text.as_str());
        for position in 0..lines.len().clamp(1, MOST_LINES_OF_AN_ACTION) {
            let is_cut = position + 1 == MOST_LINES_OF_AN_ACTION && lines.len() > MOST_LINES_OF_AN_ACTION;
            let line = if is_cut { "…" } else { lines.get(position).unwrap_or(&"") };
            rows.push((
                block,
                if position == 0 { label(&action.prefix) } else { String::new() },
                label(line),
                name,
            ));
        }
    }
    let widths = rows.iter().map(|(_, qualifier, line, _)| (text::width(qualifier), text::width(line) + 2));
    let (left, (first, second)) = (node.size.x, widths.fold((0, 0), |a, b| (a.0.max(b.0), a.1.max(b.1))));
    let rule =
        |[a, b, c]: [char; 3]| Look::Text(format!("{a}{}{b}{}{c}", "─".repeat(first), "─".repeat(second)));
    node.put(left, 0, rule(['┌', '┬', '┐']));
    node.put(left, rows.len() as i32 + 1, rule(['└', '┴', '┘']));
    for ((block, qualifier, line, name), y) in rows.into_iter().zip(1..) {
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

fn transition(elements: &[Element], index: usize) -> Node {
    let (element, mut node) = (&elements[index], stem(&elements[index], 1));
    let (prefix, code) =
        element.captions.first().map_or(("", ""), |caption| (&caption.prefix, &caption.text));
    let wired = element.inputs.get(1).filter(|pin| !pin.wires.is_empty());
    let code = code.trim().trim_start_matches(":=").trim_end_matches(';').trim();
    let condition = wired.map_or(code.into(), |pin| spelt(elements, pin, &mut 24));
    let condition = if prefix.is_empty() { condition } else { format!("{prefix} ({condition})") };
    let signal = if wired.is_some() && prefix.is_empty() {
        Signal::Input(index, 1)
    } else {
        Signal::Expression(condition.clone())
    };
    node.put(0, 0, Look::Switched(["─┼─".into(), "━┿━".into()], signal));
    let number = if has_network(element, elements) { format!("  #{}", element.id) } else { String::new() };
    let name =
        (scanrig_lang::shape_of(&condition) == scanrig_lang::Shape::Name).then_some(condition.as_str());
    node.put_item(4, 0, Look::Text(label(&condition) + &number), index, name);
    node
}

/// What is wired to a pin, as an expression of at most `budget` elements.
fn spelt(elements: &[Element], pin: &Pin, budget: &mut usize) -> String {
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
        let own = source.outputs.get(wire.pin);
        let mut inputs = |source: &Element| {
            source.inputs.iter().map(|pin| spelt(elements, pin, budget)).collect::<Vec<_>>().join(", ")
        };
        let text = match (source.kind, &source.instance) {
            (Kind::LeftPowerRail, _) => "TRUE".into(),
            (Kind::Contact, _) => {
                let (before, state) = (inputs(source), modified(source.modifier, source.text.clone()));
                if before == "TRUE" { state } else { format!("{before} AND {state}") }
            }
            (Kind::Block, Some(instance)) => format!("{instance}.{}", own.map_or("", |pin| &pin.name)),
            (Kind::Block, None) => format!("{}({})", source.text, inputs(source)),
            (Kind::InVariable | Kind::InOutVariable, _) => source.text.clone(),
            _ => inputs(source),
        };
        branches.push(modified(own.map_or(Modifier::Plain, |pin| pin.modifier), text));
    }
    modified(
        pin.modifier,
        if branches.len() > 1 { format!("({})", branches.join(" OR ")) } else { branches.concat() },
    )
}
