//! Reads the nodes of a ladder or an FBD as the elements of a [`Diagram`]. The module `wiring` then connects them.

use std::sync::Arc;

use scanrig_base::Diagnostic;
use scanrig_base::Rung;
use scanrig_base::source::{ElementRegion, Region, RegionKind};

use super::numbers;
use super::wiring::{self, Node, Role};
use crate::ast::diagram::plan::Plan;
use crate::ast::diagram::{Diagram, Element, Kind, Language, Modifier, Pin, Point};
use crate::ast::{Body, Name};
use crate::codes;
use crate::formats::drawn::{complete_region, join_connectors};
use crate::formats::json::{Json, JsonReader};

/// What the `type` of a node says.
#[derive(Clone, Copy)]
enum NodeType {
    Element(Kind),
    /// The node's `variant` chooses between these kinds.
    OneOf(&'static [(&'static str, Kind)]),
    /// The point at which a branch opens or closes.
    Junction,
}

const LADDER_TYPES: &[(&str, NodeType)] = &[
    ("powerRail", NodeType::OneOf(&[("left", Kind::LeftPowerRail), ("right", Kind::RightPowerRail)])),
    ("contact", NodeType::Element(Kind::Contact)),
    ("coil", NodeType::Element(Kind::Coil)),
    ("parallel", NodeType::Junction),
    ("block", NodeType::Element(Kind::Block)),
    ("variable", NodeType::OneOf(&[("input", Kind::InVariable), ("output", Kind::OutVariable)])),
];

const FBD_TYPES: &[(&str, NodeType)] = &[
    ("block", NodeType::Element(Kind::Block)),
    ("input-variable", NodeType::Element(Kind::InVariable)),
    ("output-variable", NodeType::Element(Kind::OutVariable)),
    ("connector", NodeType::Element(Kind::Connector)),
    ("continuation", NodeType::Element(Kind::Continuation)),
    ("comment", NodeType::Element(Kind::Comment)),
];

/// The variants of a coil. A contact has the first [`CONTACT_VARIANTS`] of them.
const VARIANTS: [(&str, Modifier); 6] = [
    ("default", Modifier::Plain),
    ("negated", Modifier::Negated),
    ("risingEdge", Modifier::Rising),
    ("fallingEdge", Modifier::Falling),
    ("set", Modifier::Set),
    ("reset", Modifier::Reset),
];
const CONTACT_VARIANTS: usize = 4;

/// The space between two rungs.
const MARGIN: f64 = 40.0;

/// The state of reading one diagram.
struct DiagramReader<'r, 'a> {
    json: &'r mut JsonReader<'a>,
    language: Language,
    elements: Vec<Element>,
    /// For each element: the position of its region among the reader's regions.
    regions: Vec<usize>,
    /// How messages name the rung that is being read, or the POU of an FBD.
    owner: String,
    /// The number of that rung. An FBD has none.
    rung: Option<Rung>,
    /// The y of the top of that rung. Each rung has its own coordinates, and the editor stacks the rungs.
    top: f64,
}

/// Reads the diagram `root`, which is the body of the POU `pou`.
pub(super) fn read(
    json: &mut JsonReader<'_>,
    root: &Json<'_>,
    pou: &Name,
    language: Language,
) -> Option<Body> {
    let reported = json.diagnostics.len();
    let rungs = if language == Language::Ld {
        json.list(root, "rungs")
    } else {
        std::slice::from_ref(json.part(root, "rung")?)
    };
    let mut reader = DiagramReader {
        json,
        language,
        elements: Vec::new(),
        regions: Vec::new(),
        owner: format!("POU `{pou}`"),
        rung: None,
        top: 0.0,
    };
    let step = numbers::rung_step(rungs);
    for (rung, number) in rungs.iter().zip(1..) {
        if language == Language::Ld {
            reader.owner = format!("POU `{pou}`, rung {number}");
            reader.rung = Some(Rung::new(number));
        }
        reader.json.describe(rung.span, reader.owner.clone());
        let nodes = reader.json.list(rung, "nodes");
        let base = if language == Language::Ld { number * step } else { 0 };
        if language == Language::Ld && !nodes.is_empty() {
            reader.heading(rung, number, base);
        }
        reader.rung(rung, nodes, base);
    }
    let DiagramReader { json, mut elements, regions, .. } = reader;
    join_connectors(&mut elements, json.diagnostics);
    if json.diagnostics[reported..].iter().any(Diagnostic::is_error) {
        return None;
    }
    for (element, region) in elements.iter().zip(regions) {
        if let RegionKind::Element(region) = &mut json.regions[region].kind {
            complete_region(region, element, &elements);
        }
    }
    if elements.is_empty() {
        return Some(Body::Several(Vec::new()));
    }
    let diagram = Arc::new(Diagram { pou: pou.text.clone(), part: None, language, elements });
    json.tree.diagrams.push(diagram.clone());
    Some(Body::Diagram(Plan::pending(diagram, &[])))
}

impl DiagramReader<'_, '_> {
    /// Adds the comment that stands above the rung with this `number`.
    fn heading(&mut self, rung: &Json<'_>, number: u64, id: u64) {
        let comment = self.json.optional_text(rung, "comment");
        let comment = comment.map_or(String::new(), |comment| format!(": {}", comment.text.trim()));
        self.elements.push(Element {
            id,
            text: format!("Rung {number}{comment}"),
            extent: rung.span,
            // This is above the rung's elements, and still below those of the rung before it.
            position: Point { x: 0.0, y: self.top - MARGIN / 2.0 },
            order: number,
            rung: self.rung,
            ..Element::new(Kind::Comment, rung.start())
        });
        self.regions.push(self.json.regions.len() - 1);
    }

    /// Reads the `listed` nodes of a rung, and its wires. The ids of its elements follow after `base`.
    fn rung<'t>(&mut self, rung: &Json<'t>, listed: &[Json<'t>], base: u64) {
        let first = self.elements.len();
        let nodes: Vec<Node<'_, '_>> = listed
            .iter()
            .zip(numbers::within_rung(listed, self.language))
            .filter_map(|(json, number)| Some(Node { json, role: self.node(json, base + number)? }))
            .collect();
        // A node that could not be read is reported already, and its wires would only add errors.
        if nodes.len() == listed.len() {
            wiring::connect(self.json, rung, &nodes, &mut self.elements, self.language);
        }
        // The editor stacks the rungs by the heights of their viewports, which hold all their elements. So any height
        // that holds the elements gives the same order, and the margin keeps two rungs from sharing a row.
        let bottoms = self.elements[first..].iter().map(|element| element.position.y + element.size.y);
        self.top = bottoms.fold(self.top, f64::max) + MARGIN;
    }

    /// Reads one node, and adds its element if it is one.
    fn node(&mut self, node: &Json<'_>, id: u64) -> Option<Role> {
        let types = if self.language == Language::Ld { LADDER_TYPES } else { FBD_TYPES };
        let kind = match self.json.choice(node, "type", types)? {
            NodeType::Element(kind) => kind,
            NodeType::OneOf(kinds) => self.json.choice(node, "data.variant", kinds)?,
            NodeType::Junction => return Some(Role::Junction),
        };
        let variable = self.json.optional_text(node, "data.variable.name");
        let is_operand = matches!(kind, Kind::InVariable | Kind::OutVariable);
        if is_operand && variable.is_none() {
            return Some(Role::BlankOperand);
        }
        let label = match kind {
            Kind::Block => Some(self.json.text(node, "data.variant.name")?),
            Kind::Comment => self.json.optional_text(node, "data.content"),
            _ => variable.clone(),
        };
        let text = label.map_or(String::new(), |label| label.text.trim().into());
        let noun = node.word("type").unwrap_or_default();
        let shown =
            if text.is_empty() || kind == Kind::Comment { String::new() } else { format!(" `{text}`") };
        // Reports quote the line at an element's place, and the line with its name says more than a brace does.
        let name_path = if kind == Kind::Block { "data.variant.name" } else { "data.variable.name" };
        let span = node.get(name_path).filter(|_| !shown.is_empty()).map_or(node.start(), |name| name.span);
        self.json.regions.push(Region {
            span: node.span,
            description: format!("{}, {noun} #{id}{shown}", self.owner),
            kind: RegionKind::Element(ElementRegion::new(vec![span.range().start])),
        });

        let has_instance = kind == Kind::Block && node.word("data.variant.type") == Some("function-block");
        let has_operand = is_operand || has_instance || matches!(kind, Kind::Contact | Kind::Coil);
        if variable.is_none() && (has_operand || matches!(kind, Kind::Connector | Kind::Continuation)) {
            let wanted = match kind {
                Kind::Block => "instance",
                Kind::Contact | Kind::Coil => "variable",
                _ => "name",
            };
            let error = codes::MISSING_JSON_PART.error(span, format!("this {noun} has no {wanted}"));
            return self.json.refuse(error.with_hint("fill in this field in the editor"));
        }
        let modifier = match kind {
            Kind::Contact => self.json.choice(node, "data.variant", &VARIANTS[..CONTACT_VARIANTS])?,
            Kind::Coil => self.json.choice(node, "data.variant", &VARIANTS)?,
            _ => Modifier::Plain,
        };
        // In a ladder, the editor honours only the numbers of blocks.
        let is_numbered = kind == Kind::Block || self.language == Language::Fbd && kind != Kind::Comment;
        let corner = self.point(node, ["position.x", "position.y"]);
        let element = Element {
            id,
            kind,
            text,
            span,
            rung: self.rung.filter(|_| kind != Kind::Comment),
            extent: node.span,
            position: Point { x: corner.x, y: self.top + corner.y },
            size: self.point(node, ["width", "height"]),
            order: if is_numbered { self.json.number(node, "data.executionOrder") } else { 0 },
            modifier,
            instance: variable.as_ref().filter(|_| has_instance).map(|name| name.text.trim().into()),
            inputs: self.pins(
                node,
                kind,
                "data.inputHandles",
                &[Kind::LeftPowerRail, Kind::InVariable, Kind::Continuation],
            ),
            outputs: self.pins(
                node,
                kind,
                "data.outputHandles",
                &[Kind::RightPowerRail, Kind::OutVariable, Kind::Connector],
            ),
            is_initial: false,
            captions: Vec::new(),
            operand: variable.filter(|_| has_operand).map(|written| self.json.expression(&written)),
            code: None,
        };
        self.elements.push(element);
        self.regions.push(self.json.regions.len() - 1);
        Some(Role::Element(self.elements.len() - 1))
    }

    fn point(&mut self, owner: &Json<'_>, [x, y]: [&str; 2]) -> Point {
        // No drawing is this large, and sums of such coordinates stay finite.
        const FARTHEST: f64 = 1e9;
        let mut coordinate = |path| self.json.number::<f64>(owner, path).clamp(-FARTHEST, FARTHEST);
        Point { x: coordinate(x), y: coordinate(y) }
    }

    /// The pins on one side of a node, which the editor lists at `path`. A block has those that are listed. Comments
    /// and the kinds in `pinless` have none, and any other element has one.
    fn pins(&mut self, node: &Json<'_>, kind: Kind, path: &str, pinless: &[Kind]) -> Vec<Pin> {
        const OFFSET: [&str; 2] = ["relPosition.x", "relPosition.y"];
        if kind == Kind::Comment || pinless.contains(&kind) {
            return Vec::new();
        }
        if kind == Kind::Block {
            let handles = self.json.list(node, path).iter();
            let pins = handles.filter_map(|handle| {
                let name = self.json.text(handle, "id")?.text;
                Some(Pin { name, offset: self.point(handle, OFFSET), ..Pin::default() })
            });
            return pins.collect();
        }
        let handle = self.json.optional_list(node, path).first();
        let is_negated =
            matches!(kind, Kind::InVariable | Kind::OutVariable) && self.json.flag(node, "data.negated");
        vec![Pin {
            offset: handle.map_or(Point::default(), |handle| self.point(handle, OFFSET)),
            modifier: if is_negated { Modifier::Negated } else { Modifier::Plain },
            ..Pin::default()
        }]
    }
}
