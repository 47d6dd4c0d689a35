//! Turns the edges of one rung into wires between elements.
//!
//! The editor draws a branch with two junctions, which a [`Diagram`](crate::diagram::Diagram) does not have. So each
//! input gets a wire from every element that reaches it through junctions alone.

use std::collections::{HashMap, HashSet};

use scanrig_base::{Span, limits};

use crate::ast::diagram::{Element, Kind, Language, Pin, Wire};
use crate::codes;
use crate::formats::json::{Json, JsonReader};

/// One node of a rung.
pub(super) struct Node<'j, 't> {
    pub json: &'j Json<'t>,
    pub role: Role,
}

/// What a node is in the diagram.
#[derive(Clone, Copy)]
pub(super) enum Role {
    /// The element at this position.
    Element(usize),
    /// The point at which a branch opens or closes.
    Junction,
    /// The box for a variable, with nothing written in it.
    BlankOperand,
}

/// An edge that ends at some node.
struct Edge<'t> {
    span: Span,
    /// The position among the nodes of the node that the edge starts at.
    source: usize,
    source_handle: &'t str,
    target_handle: &'t str,
}

struct Wiring<'w, 'a, 't> {
    json: &'w mut JsonReader<'a>,
    nodes: &'w [Node<'w, 't>],
    elements: &'w mut [Element],
    language: Language,
    /// The position of each node by its `id`.
    positions: HashMap<&'t str, usize>,
    /// How many edges have been followed.
    work: usize,
}

/// Adds the wires of `rung` to the `elements` of its `nodes`.
pub(super) fn connect<'t>(
    json: &mut JsonReader<'_>,
    rung: &Json<'t>,
    nodes: &[Node<'_, 't>],
    elements: &mut [Element],
    language: Language,
) {
    let mut wiring = Wiring { json, nodes, elements, language, positions: HashMap::new(), work: 0 };
    wiring.index_nodes();
    let incoming = wiring.edges(rung);
    for (node, edges) in nodes.iter().zip(&incoming) {
        let Role::Element(target) = node.role else { continue };
        for edge in edges {
            wiring.wire(edge, target, &incoming);
            if wiring.work > limits::RUNG_EDGES {
                let message = format!(
                    "the branches of this rung have more wires than the limit of {}",
                    limits::RUNG_EDGES
                );
                wiring.json.diagnostics.push(codes::DIAGRAM_TOO_LARGE.error(rung.start(), message));
                return;
            }
        }
    }
    for node in nodes {
        if let Role::Element(operand) = node.role
            && wiring.is_tied(node)
        {
            wiring.tie(node.json, operand);
        }
    }
}

impl<'t> Wiring<'_, '_, 't> {
    fn index_nodes(&mut self) {
        for (position, node) in self.nodes.iter().enumerate() {
            let Some(id) = self.id_at(node.json, "id") else { continue };
            if let Some(earlier) = self.positions.insert(id, position) {
                let error = codes::DUPLICATE_DIAGRAM_ELEMENT
                    .error(node.json.start(), format!("two nodes have the id `{id}`"))
                    .with_related(self.nodes[earlier].json.start(), "the first");
                self.json.diagnostics.push(error);
            }
        }
    }

    /// The id of a node, which `object` has at `path`. It is an error if there is none.
    fn id_at(&mut self, object: &Json<'t>, path: &str) -> Option<&'t str> {
        let value = self.json.part(object, path)?;
        object.word(path).or_else(|| self.json.wrong(value, path, "a string"))
    }

    /// Whether `node` is a variable of a ladder. Such a node names the pin that it belongs to, and its edge is only
    /// drawn.
    fn is_tied(&self, node: &Node<'_, '_>) -> bool {
        self.language == Language::Ld && node.json.word("type") == Some("variable")
    }

    /// For each node: the edges that end at it.
    fn edges(&mut self, rung: &Json<'t>) -> Vec<Vec<Edge<'t>>> {
        let mut incoming: Vec<Vec<Edge<'t>>> = self.nodes.iter().map(|_| Vec::new()).collect();
        for edge in self.json.list(rung, "edges") {
            let [Some(source), Some(target)] = ["source", "target"].map(|end| self.id_at(edge, end)) else {
                continue;
            };
            let (Some(&source), Some(&target)) = (self.positions.get(source), self.positions.get(target))
            else {
                self.stale(edge.start(), "one of its ends is an element that no longer exists");
                continue;
            };
            if !self.is_tied(&self.nodes[source]) && !self.is_tied(&self.nodes[target]) {
                let [source_handle, target_handle] =
                    ["sourceHandle", "targetHandle"].map(|end| edge.word(end).unwrap_or_default());
                incoming[target].push(Edge { span: edge.start(), source, source_handle, target_handle });
            }
        }
        for edges in &mut incoming {
            // The editor runs the blocks in the upper arm of a branch before those in the lower arm.
            edges.sort_by_key(|edge| edge.target_handle == "input-down");
        }
        incoming
    }

    /// Warns of a wire that the editor leaves out of the program too.
    fn stale(&mut self, span: Span, cause: &str) {
        let warning = codes::STALE_WIRE.warning(span, format!("this wire is left out: {cause}"));
        self.json.diagnostics.push(
            warning.with_hint("check the diagram in the editor, and draw the wire again if it is needed"),
        );
    }

    /// The position of the pin `handle` among `pins`, which are one side of an element of this `kind`.
    fn pin(&self, kind: Kind, pins: &[Pin], handle: &str) -> Option<usize> {
        // A rung passes through the first pins of a block, also if its edges still name the pins of an earlier type.
        let has_default = !pins.is_empty() && (kind != Kind::Block || self.language == Language::Ld);
        pins.iter().position(|pin| pin.name == handle).or(has_default.then_some(0))
    }

    /// Adds the wires that reach the element `target` by `last`.
    fn wire(&mut self, last: &Edge<'t>, target: usize, incoming: &[Vec<Edge<'t>>]) {
        let element = &self.elements[target];
        let Some(input) = self.pin(element.kind, &element.inputs, last.target_handle) else {
            return self
                .stale(last.span, &format!("`{}` has no input `{}`", element.text, last.target_handle));
        };
        let mut passed_junctions = HashSet::new();
        let mut wired = HashSet::new();
        let mut open = vec![last];
        while let Some(edge) = open.pop() {
            self.work += 1;
            match self.nodes[edge.source].role {
                Role::Junction if passed_junctions.insert(edge.source) => {
                    open.extend(incoming[edge.source].iter().rev())
                }
                Role::Junction => {}
                Role::BlankOperand => self.stale(edge.span, "the variable at its start has no name"),
                Role::Element(element) => {
                    let source = &self.elements[element];
                    match self.pin(source.kind, &source.outputs, edge.source_handle) {
                        Some(pin) if wired.insert((element, pin)) => self.elements[target].inputs[input]
                            .wires
                            .push(Wire { element, pin, points: Vec::new() }),
                        Some(_) => {}
                        None => self.stale(
                            edge.span,
                            &format!("`{}` has no output `{}`", source.text, edge.source_handle),
                        ),
                    }
                }
            }
        }
    }

    /// Wires the variable of a ladder, whose element is at `operand`, to the pin that its `node` names.
    fn tie(&mut self, node: &Json<'t>, operand: usize) {
        let Some(id) = self.id_at(node, "data.block.id") else { return };
        let Some(handle) = self.id_at(node, "data.block.handleId") else { return };
        let is_input = self.elements[operand].kind == Kind::InVariable;
        let found = self.positions.get(id).and_then(|&position| {
            let Role::Element(block) = self.nodes[position].role else { return None };
            let element = Some(&self.elements[block]).filter(|element| element.kind == Kind::Block)?;
            let pins = if is_input { &element.inputs } else { &element.outputs };
            Some((block, pins.iter().position(|pin| pin.name == handle)?))
        });
        match found {
            Some((block, pin)) if !is_input => {
                self.elements[operand].inputs[0].wires.push(Wire { element: block, pin, points: Vec::new() })
            }
            Some((block, pin)) if self.elements[block].inputs[pin].wires.is_empty() => {
                self.elements[block].inputs[pin].wires.push(Wire::from_element(operand))
            }
            Some(_) => self.stale(node.start(), &format!("the input `{handle}` is wired already")),
            None => {
                self.stale(node.start(), &format!("its block has no pin `{handle}`, or no longer exists"))
            }
        }
    }
}
