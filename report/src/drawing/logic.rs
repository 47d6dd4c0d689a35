//! The nodes of LD and FBD: contacts, coils, blocks and variables.

use std::collections::{HashMap, HashSet};

use scanrig_lang::diagram::{Diagram, Element, Kind, Language, Modifier, Pin, Wire};
use scanrig_lang::{Elementary, Shape, Span, Type, shape_of};

use super::graph::{Axis, Graph, Look, Node, Role, Signal, columns, label};
use crate::columns as text;

/// By element and pin.
pub type Types<'a> = HashMap<(Span, usize), &'a Type>;

struct Builder<'a> {
    elements: &'a [Element],
    types: &'a Types<'a>,
    columns: usize,
    /// The elements and pins that wires start from.
    used: HashSet<(usize, usize)>,
}

/// Whether a transition's condition is wired to more than one variable, so that it needs a network.
pub fn has_network(transition: &Element, elements: &[Element]) -> bool {
    let wires = transition.inputs.get(1).map_or(&[][..], |pin| &pin.wires);
    wires.iter().any(|wire| elements[wire.element].kind != Kind::InVariable)
}

/// Where blocks feed each other all round, wires would be a maze. There an input names the output that feeds it.
pub fn networks(diagram: &Diagram, types: &Types<'_>, columns: usize) -> Vec<Graph> {
    const MOST_LOOPS: usize = 3;
    let mut networks = graph(diagram, types, columns, &HashSet::new()).networks();
    let mut crowded = HashSet::new();
    for network in &mut networks {
        network.break_loops();
        if network.links.iter().filter(|link| link.is_backward).count() > MOST_LOOPS {
            crowded.extend(network.nodes.iter().flat_map(|node| &node.items).map(|item| item.element));
        }
    }
    if crowded.is_empty() { networks } else { graph(diagram, types, columns, &crowded).networks() }
}

fn graph(diagram: &Diagram, types: &Types<'_>, columns: usize, crowded: &HashSet<usize>) -> Graph {
    let (elements, mut graph) = (&diagram.elements[..], Graph::new(Axis::Right));
    let is_named = |target: &Element, wire: &Wire| {
        target.kind == Kind::Block
            && crowded.contains(&wire.element)
            && elements[wire.element].instance.is_some()
    };
    let wires = elements.iter().flat_map(|target| {
        target.inputs.iter().flat_map(|pin| &pin.wires).filter(move |wire| !is_named(target, wire))
    });
    let builder =
        Builder { elements, types, columns, used: wires.map(|wire| (wire.element, wire.pin)).collect() };
    let of_chart = super::chart::connectors(elements);
    let nodes: Vec<Option<usize>> = (0..elements.len())
        .map(|index| builder.node(index).filter(|_| !of_chart.contains(&index)).map(|node| graph.add(node)))
        .collect();
    let rail = |role: Role, beside: &Node| {
        let mut node = Node { role, rank: beside.rank, inputs: vec![0], outputs: vec![0], ..Node::default() };
        node.put(0, 0, Look::Text(String::from(if role == Role::LeftRail { "┣" } else { "┫" })));
        node
    };
    let mut feeds = vec![false; elements.len()];
    for (index, element) in
        elements.iter().enumerate().filter(|(_, element)| element.kind != Kind::Continuation)
    {
        let pins = element.inputs.iter().enumerate().skip((element.kind == Kind::Transition).into());
        for (position, pin) in
            pins.filter(|(_, pin)| element.kind != Kind::Block || builder.operand(pin).is_none())
        {
            for wire in &pin.wires {
                let (source, signal) =
                    (&elements[wire.element], Some(Signal::Output(wire.element, wire.pin)));
                let to = match (nodes[index], nodes[wire.element]) {
                    (Some(node), _) => (node, position.min(graph.nodes[node].inputs.len().saturating_sub(1))),
                    (None, Some(from)) if element.kind == Kind::RightPowerRail => {
                        (graph.add(rail(Role::RightRail, &graph.nodes[from])), 0)
                    }
                    _ => continue,
                };
                // A variable that feeds several pins is drawn at each, which saves long wires.
                let from = match (source.kind, nodes[wire.element]) {
                    (Kind::LeftPowerRail, _) => (graph.add(rail(Role::LeftRail, &graph.nodes[to.0])), 0),
                    _ if is_named(element, wire) => (graph.add(builder.named_output(wire, element)), 0),
                    (Kind::InVariable, _) => (graph.add(builder.variable(wire.element)), 0),
                    (_, Some(node)) => {
                        (node, wire.pin.min(graph.nodes[node].outputs.len().saturating_sub(1)))
                    }
                    _ => continue,
                };
                feeds[wire.element] = true;
                graph.link(from, to, signal, false);
            }
        }
    }
    for (index, node) in
        nodes.iter().enumerate().filter(|&(index, _)| elements[index].kind == Kind::Coil && !feeds[index])
    {
        if let Some(node) = node.filter(|_| diagram.language == Language::Ld) {
            let end = graph.add(rail(Role::RightRail, &graph.nodes[node]));
            graph.link((node, 0), (end, 0), Some(Signal::Output(index, 0)), false);
        }
    }
    graph
}

/// What stands in a wire for a pin's modifier.
fn sign(modifier: Modifier) -> Option<&'static str> {
    match modifier {
        Modifier::Plain => None,
        Modifier::Negated => Some("o"),
        Modifier::Rising => Some("↑"),
        Modifier::Falling => Some("↓"),
        Modifier::Set => Some("S"),
        Modifier::Reset => Some("R"),
    }
}

impl Builder<'_> {
    fn node(&self, index: usize) -> Option<Node> {
        let (element, text) = (&self.elements[index], label(&self.elements[index].text));
        let mut node = Node { inputs: vec![1], outputs: vec![1], ..Node::of(element, Axis::Right) };
        let title = match element.kind {
            Kind::Contact | Kind::Coil => return Some(self.contact_or_coil(index)),
            Kind::Block => return Some(self.block(index)),
            Kind::OutVariable | Kind::InOutVariable => return Some(self.variable(index)),
            Kind::Comment => {
                let mut lines = text::wrapped(element.text.trim(), self.columns.saturating_sub(8).max(20));
                lines.dedup_by(|a, b| a.is_empty() && b.is_empty());
                lines
                    .iter()
                    .zip(0..)
                    .for_each(|(line, row)| node.put(0, row, Look::Faint(format!("// {line}"))));
                return (!lines.is_empty()).then_some(node);
            }
            Kind::Label => {
                node.put_item(0, 0, Look::Text(format!("{text}:")), index, None);
                return Some(node);
            }
            Kind::Connector | Kind::Continuation => format!(">{text}>"),
            Kind::Jump => format!(">> {text}"),
            Kind::Return => "<RETURN>".into(),
            Kind::Transition if has_network(element, self.elements) => {
                format!("▷ transition #{}", element.id)
            }
            _ => return None,
        };
        node.put_item(0, 1, Look::Text(title), index, None);
        Some(node)
    }

    fn contact_or_coil(&self, index: usize) -> Node {
        let (element, name) = (&self.elements[index], label(&self.elements[index].text));
        let letter = match element.modifier {
            Modifier::Plain => " ",
            Modifier::Negated => "/",
            Modifier::Rising => "P",
            Modifier::Falling => "N",
            Modifier::Set => "S",
            Modifier::Reset => "R",
        };
        let (role, symbols, state) = match element.kind {
            Kind::Coil => {
                let lit = format!("({})", if letter == " " { "●" } else { letter });
                (Role::Coil, [format!("({letter})"), lit], Signal::Variable(element.text.clone()))
            }
            _ => (Role::Plain, [format!("┤{letter}├"), format!("┫{letter}┣")], Signal::Closed(index)),
        };
        let (mut node, width) = (
            Node { role, inputs: vec![1], outputs: vec![1], ..Node::of(element, Axis::Right) },
            columns(&name).max(3),
        );
        let left = (width - 3) / 2;
        node.put_item(
            (width - columns(&name)) / 2,
            0,
            Look::Name(name, element.text.clone()),
            index,
            Some(&element.text),
        );
        node.put(0, 1, Look::Wire(left, Signal::Input(index, 0)));
        node.put(left, 1, Look::Switched(symbols, state));
        node.put(left + 3, 1, Look::Wire(width - left - 3, Signal::Output(index, 0)));
        node
    }

    /// The columns for the value of an element's pin. A BOOL needs none, because its wire shows it.
    fn room(&self, element: &Element, pin: usize) -> i32 {
        let is_literal = element.kind != Kind::Block && shape_of(&element.text) == Shape::Literal;
        match self
            .types
            .get(&(element.span, pin))
            .filter(|_| !is_literal)
            .map(|ty| (ty.elementary(), ty.size()))
        {
            None | Some((Some(Elementary::Bool), _)) => 0,
            Some((Some(ty), 1 | 2)) if ty.is_integer() => 6,
            _ => 9,
        }
    }

    /// Puts a variable's name at `x` in `row`, with its value above. Returns the column after both.
    fn put_variable(&self, node: &mut Node, index: usize, x: i32, row: i32) -> i32 {
        let (element, name) = (&self.elements[index], label(&self.elements[index].text));
        let (room, mut end) = (self.room(element, 0), x + columns(&name));
        let variable = (shape_of(&element.text) == Shape::Name).then_some(element.text.as_str());
        node.put_item(x, row, Look::Name(name, element.text.clone()), index, variable);
        if element.kind != Kind::InVariable && !self.used.contains(&(index, 0)) {
            return end;
        }
        if let Some(sign) = element.outputs.first().and_then(|pin| sign(pin.modifier)) {
            node.put(end + 1, row, Look::Text(sign.into()));
            end += 1;
        }
        // Above its name, what was read before the write would pass for its present value.
        let x = if element.kind == Kind::InOutVariable { end + 2 } else { x };
        node.put(x, row - 1, Look::Value(room, Signal::Output(index, 0)));
        node.put(end + 1, row, Look::Wire((x + room - end - 1).max(0), Signal::Output(index, 0)));
        (end + 1).max(x + room)
    }

    fn variable(&self, index: usize) -> Node {
        let element = &self.elements[index];
        let mut node = Node { inputs: vec![1], outputs: vec![1], ..Node::of(element, Axis::Right) };
        if element.kind != Kind::InVariable {
            let sign = element.inputs.first().and_then(|pin| sign(pin.modifier)).unwrap_or_default();
            node.put(0, 1, Look::Text(format!("{sign}▸ ")));
        }
        if element.kind == Kind::InOutVariable {
            node.role = Role::Memory;
        }
        let start = node.size.x;
        self.put_variable(&mut node, index, start, 1);
        node
    }

    /// The output that a wire to `target` comes from, by its name.
    fn named_output(&self, wire: &Wire, target: &Element) -> Node {
        let (source, mut node) =
            (&self.elements[wire.element], Node { outputs: vec![1], ..Node::of(target, Axis::Right) });
        let pin = &source.outputs[wire.pin];
        let name = format!("{}.{}", source.instance.as_deref().unwrap_or_default(), pin.name);
        node.put(0, 0, Look::Value(self.room(source, wire.pin), Signal::Output(wire.element, wire.pin)));
        node.put(
            0,
            1,
            Look::Name(format!("{} {}", label(&name), sign(pin.modifier).unwrap_or_default()), name),
        );
        node
    }

    /// The variable that alone feeds a pin. It is drawn as a part of the pin's block.
    fn operand(&self, pin: &Pin) -> Option<usize> {
        match &pin.wires[..] {
            [wire] if self.elements[wire.element].kind == Kind::InVariable => Some(wire.element),
            _ => None,
        }
    }

    fn block(&self, index: usize) -> Node {
        let element = &self.elements[index];
        let (mut node, top) = (Node::of(element, Axis::Right), i32::from(element.instance.is_some()));
        let row = |pin: usize| top + 1 + 2 * pin as i32;
        let operands: Vec<Option<usize>> = element.inputs.iter().map(|pin| self.operand(pin)).collect();
        let widths: Vec<i32> = operands
            .iter()
            .map(|operand| {
                operand.map_or(0, |operand| self.put_variable(&mut Node::default(), operand, 0, 1) + 1)
            })
            .collect();
        let left = widths.iter().max().unwrap_or(&0) + 1;
        let names = |pins: &[Pin]| pins.iter().map(|pin| label(&pin.name)).collect::<Vec<_>>();
        let (inputs, outputs, title) =
            (names(&element.inputs), names(&element.outputs), label(&element.text));
        let pins = inputs.len().max(outputs.len()).max(1);
        let name_at = |names: &[String], pin: usize| names.get(pin).map_or(0, |name| columns(name));
        let widest =
            (0..pins).map(|pin| name_at(&inputs, pin) + name_at(&outputs, pin) + 2).max().unwrap_or(0);
        let instance = element.instance.as_deref().map(label);
        let inner = widest.max(columns(&title) + 2).max(instance.as_deref().map_or(0, columns) - 2);
        let (rule, right) = ("─".repeat(inner as usize), left + inner + 1);

        node.put(left, top, Look::Text(format!("┌{rule}┐")));
        (top + 1..=row(pins - 1))
            .for_each(|y| node.put(left, y, Look::Text(format!("│{}│", " ".repeat(inner as usize)))));
        node.put(left, row(pins - 1) + 1, Look::Text(format!("└{rule}┘")));
        let centred = |text: &str| left + (inner + 2 - columns(text)) / 2;
        match instance {
            Some(instance) => {
                node.put(centred(&title), top, Look::Text(title));
                node.put_item(
                    centred(&instance),
                    0,
                    Look::Text(instance),
                    index,
                    element.instance.as_deref(),
                );
            }
            None => node.put_item(centred(&title), top, Look::Text(title), index, None),
        }
        for (position, (pin, name)) in element.inputs.iter().zip(inputs).enumerate() {
            let y = row(position);
            let start = operands[position]
                .map_or(0, |operand| self.put_variable(&mut node, operand, left - 1 - widths[position], y));
            if !pin.wires.is_empty() {
                node.put(start, y, Look::Wire(left - start, Signal::Input(index, position)));
            }
            sign(pin.modifier).into_iter().for_each(|sign| node.put(left - 1, y, Look::Text(sign.into())));
            node.put(left, y, Look::Text(format!("┤{name}")));
            node.inputs.push(y);
        }
        let room = (0..outputs.len()).map(|pin| self.room(element, pin)).max().unwrap_or(0);
        for (position, (pin, name)) in element.outputs.iter().zip(outputs).enumerate() {
            let (y, signal) = (row(position), Signal::Output(index, position));
            node.put(right - columns(&name), y, Look::Text(format!("{name}├")));
            let is_wired = self.used.contains(&(index, position));
            node.put(right + 1, y, Look::Wire(if is_wired { room + 1 } else { 1 }, signal.clone()));
            node.put(right + 2, y - i32::from(is_wired), Look::Value(self.room(element, position), signal));
            sign(pin.modifier).into_iter().for_each(|sign| node.put(right + 1, y, Look::Text(sign.into())));
            node.outputs.push(y);
        }
        node
    }
}
