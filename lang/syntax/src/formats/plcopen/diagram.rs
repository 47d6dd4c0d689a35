//! Reads the elements of a diagram, with their pins. The module `wiring` then connects them.

use std::sync::Arc;

use scanrig_base::source::{ElementRegion, Region, RegionKind};
use scanrig_base::{Diagnostic, Rung};

use super::cfc::{Relays, is_relay};
use super::{Reader, inline_part};
use crate::ast::diagram::{Caption, Diagram, Element, Kind, Language, Modifier, Pin, Point, number_from_top};
use crate::codes;
use crate::formats::drawn::complete_region;
use crate::formats::xml::{Xml, child, children, elements, listed, tag};

/// The elements of LD and FBD. Each row has the tag, the kind, and the attribute or child that holds the text.
const LOGIC_KINDS: &[(&str, Kind, &str)] = &[
    ("leftPowerRail", Kind::LeftPowerRail, ""),
    ("rightPowerRail", Kind::RightPowerRail, ""),
    ("contact", Kind::Contact, "variable"),
    ("coil", Kind::Coil, "variable"),
    ("block", Kind::Block, "typeName"),
    ("inVariable", Kind::InVariable, "expression"),
    ("outVariable", Kind::OutVariable, "expression"),
    ("inOutVariable", Kind::InOutVariable, "expression"),
    ("connector", Kind::Connector, "name"),
    ("continuation", Kind::Continuation, "name"),
    ("label", Kind::Label, "label"),
    ("jump", Kind::Jump, "label"),
    ("return", Kind::Return, ""),
    ("comment", Kind::Comment, "content"),
];

/// The further elements that only a chart has, in the same form.
const CHART_KINDS: &[(&str, Kind, &str)] = &[
    ("step", Kind::Step, "name"),
    ("macroStep", Kind::MacroStep, "name"),
    ("jumpStep", Kind::JumpStep, "targetName"),
    ("transition", Kind::Transition, ""),
    ("actionBlock", Kind::ActionBlock, ""),
    ("selectionDivergence", Kind::SelectionDivergence, ""),
    ("selectionConvergence", Kind::SelectionConvergence, ""),
    ("simultaneousDivergence", Kind::SimultaneousDivergence, ""),
    ("simultaneousConvergence", Kind::SimultaneousConvergence, ""),
];

/// The attributes that hold a modifier. An in-out variable has one such set for each side.
const MODIFIERS: [&str; 3] = ["negated", "edge", "storage"];

/// Whether only a chart can have an element of this kind.
pub(super) fn is_of_chart(kind: Kind) -> bool {
    CHART_KINDS.iter().any(|&(_, known, _)| known == kind)
}

/// Gives each element of the ladder `body` its rung. CODESYS starts each network with a title, so there the titles are
/// counted, and the numbers are those of its editor.
fn number_rungs(body: Xml<'_>, ladder: &mut [Element]) {
    let titles = elements(body).filter(|&node| super::vendor_body::is_network_title(node));
    let starts: Vec<usize> = titles.map(|title| title.range().start).collect();
    if starts.is_empty() {
        return number_from_top(ladder);
    }
    for element in ladder {
        if !matches!(element.kind, Kind::Comment | Kind::LeftPowerRail | Kind::RightPowerRail) {
            let titles_before = starts.partition_point(|&start| start < element.span.range().start);
            element.rung = Some(Rung::network(titles_before.max(1) as u64));
        }
    }
}

/// Whether a modifier is on a value that is read, or on one that is written. Only the latter can set or reset.
#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Read,
    Written,
}

/// An element, and for each of its inputs the XML that holds the connections.
type Unwired<'a> = (Element, Vec<Option<Xml<'a>>>);

impl Reader<'_, '_> {
    /// Reads a diagram. It returns the XML of each element too, or `None` if an element or a wire is broken.
    pub(super) fn diagram<'x>(
        &mut self,
        body: Xml<'x>,
        language: Language,
    ) -> Option<(Arc<Diagram>, Vec<Xml<'x>>)> {
        let (elements, nodes) = self.wired_elements(body, language)?;
        Some((self.add_diagram(body, language, elements), nodes))
    }

    /// Like [`Self::diagram`], but gives only the elements.
    pub(super) fn wired_elements<'x>(
        &mut self,
        body: Xml<'x>,
        language: Language,
    ) -> Option<(Vec<Element>, Vec<Xml<'x>>)> {
        let reported = self.xml.diagnostics.len();
        let nodes: Vec<Xml<'x>> =
            elements(body).filter(|node| !super::vendor_body::is_remark(*node) && !is_relay(*node)).collect();
        let first_region = self.xml.regions.len();
        let unwired: Vec<Option<Unwired<'x>>> =
            nodes.iter().map(|&node| self.element(node, language)).collect();
        let (mut elements, points): (Vec<_>, Vec<_>) =
            unwired.into_iter().collect::<Option<Vec<_>>>()?.into_iter().unzip();
        self.connect(&mut elements, &nodes, points, &Relays::of(body));
        if self.xml.diagnostics[reported..].iter().any(Diagnostic::is_error) {
            return None;
        }
        if language == Language::Ld {
            number_rungs(body, &mut elements);
        }
        // Each element has added one region so far, so the two lists match.
        for (region, element) in self.xml.regions[first_region..].iter_mut().zip(&elements) {
            if let RegionKind::Element(region) = &mut region.kind {
                complete_region(region, element, &elements);
            }
        }
        self.vendor_blocks(&mut elements, &nodes);
        Some((elements, nodes))
    }

    /// Makes the diagram of `body`, and notes it for display.
    pub(super) fn add_diagram(
        &mut self,
        body: Xml<'_>,
        language: Language,
        elements: Vec<Element>,
    ) -> Arc<Diagram> {
        let diagram = Arc::new(Diagram {
            pou: self.xml.qualified_name(),
            part: inline_part(body).or_else(|| self.xml.part.clone()),
            language,
            elements,
        });
        self.xml.diagrams.push(diagram.clone());
        diagram
    }

    /// Reads two numeric attributes as a point. What is missing is 0.
    pub(super) fn point(&mut self, node: Option<Xml<'_>>, [x, y]: [&str; 2]) -> Point {
        node.map_or(Point::default(), |node| Point {
            x: self.xml.number(node, x).unwrap_or(0.0),
            y: self.xml.number(node, y).unwrap_or(0.0),
        })
    }

    /// Reads one element, and adds the region by which messages name it.
    fn element<'x>(&mut self, node: Xml<'x>, language: Language) -> Option<Unwired<'x>> {
        let chart_kinds = if language == Language::Sfc { CHART_KINDS } else { &[] };
        let known = LOGIC_KINDS.iter().chain(chart_kinds).find(|(name, ..)| *name == tag(node));
        let kind = known.map(|&(_, kind, _)| kind);
        let text_source = known.map_or("", |&(_, _, source)| source);
        let text = self
            .xml
            .attribute(node, text_source)
            .or_else(|| children(node, text_source).next().map(|child| self.xml.content(child)));
        let shown = text.as_ref().map_or("", |text| text.text.trim());
        let id = self.xml.number(node, "localId");
        let position = self.point(child(node, "position"), ["x", "y"]);
        let number = id.map_or(String::new(), |id| format!(" #{id}"));
        let label = if shown.is_empty() || kind == Some(Kind::Comment) {
            String::new()
        } else {
            format!(" `{shown}`")
        };
        let description = format!(
            "{}, {}{number}{label} at x={}, y={}",
            self.xml.owner(),
            tag(node),
            position.x,
            position.y
        );
        let parts = node.descendants().filter(Xml::is_element).map(|part| part.range().start).collect();
        let span = self.xml.extent(node);
        self.xml.regions.push(Region {
            span,
            description,
            kind: RegionKind::Element(ElementRegion::new(parts)),
        });

        let kind = kind.or_else(|| self.xml.unsupported(node))?;
        let id =
            id.or_else(|| self.xml.refuse(codes::MISSING_XML_PART, node, "this element has no localId"))?;
        if shown.is_empty() && !text_source.is_empty() && !matches!(kind, Kind::Comment | Kind::MacroStep) {
            return self.xml.refuse(
                codes::MISSING_XML_PART,
                node,
                format!("this {} has no {text_source}", tag(node)),
            );
        }
        let instance = self.xml.attribute(node, "instanceName");
        let operand =
            if matches!(text_source, "variable" | "expression") { text.as_ref() } else { instance.as_ref() }
                .map(|text| self.expression(text));
        let mut element = Element {
            id,
            kind,
            text: shown.into(),
            span: self.xml.span(node),
            extent: self.xml.extent(node),
            position,
            size: self.point(Some(node), ["width", "height"]),
            order: self.xml.number(node, "executionOrderId").unwrap_or(0),
            modifier: Modifier::Plain,
            instance: instance.map(|text| text.text.trim().into()),
            inputs: Vec::new(),
            outputs: Vec::new(),
            is_initial: kind == Kind::Step && self.xml.flag(node, "initialStep"),
            captions: self.captions(node, kind),
            operand,
            code: None,
            rung: None,
        };
        let points = if kind == Kind::Block {
            self.block_pins(node, &mut element)
        } else {
            self.plain_pins(node, &mut element)
        };
        Some((element, points))
    }

    /// What the chart shows for a transition's condition, or for the actions of an action block.
    fn captions(&mut self, node: Xml<'_>, kind: Kind) -> Vec<Caption> {
        let entry_tag = match kind {
            Kind::Transition => "condition",
            Kind::ActionBlock => "action",
            _ => return Vec::new(),
        };
        let captions = children(node, entry_tag).map(|entry| {
            let attribute = |name: &str| entry.attribute(name).map(str::trim).filter(|text| !text.is_empty());
            let prefix = match kind {
                Kind::Transition => matches!(attribute("negated"), Some("true" | "1"))
                    .then_some("NOT")
                    .unwrap_or_default()
                    .into(),
                _ => attribute("qualifier")
                    .or(Some("N"))
                    .into_iter()
                    .chain(attribute("duration"))
                    .collect::<Vec<_>>()
                    .join(" "),
            };
            let text = match child(entry, "inline").and_then(|inline| elements(inline).next()) {
                Some(code) if matches!(tag(code), "ST" | "IL") => self.xml.content(code).text.trim().into(),
                Some(code) => format!("({})", tag(code)),
                None => child(entry, "reference")
                    .and_then(|named| named.attribute("name"))
                    .unwrap_or_default()
                    .into(),
            };
            Caption { prefix, text }
        });
        captions.collect()
    }

    /// Reads the modifier from the three attributes with these names.
    fn modifier(
        &mut self,
        node: Xml<'_>,
        [negated, edge, storage]: [&str; 3],
        direction: Direction,
    ) -> Modifier {
        let negation = if self.xml.flag(node, negated) { Modifier::Negated } else { Modifier::Plain };
        let edge = self.xml.choice(
            node,
            edge,
            &[("none", Modifier::Plain), ("rising", Modifier::Rising), ("falling", Modifier::Falling)],
        );
        let storage = self.xml.choice(
            node,
            storage,
            &[("none", Modifier::Plain), ("set", Modifier::Set), ("reset", Modifier::Reset)],
        );
        let mut given = [negation, edge, storage].into_iter().filter(|&modifier| modifier != Modifier::Plain);
        let modifier = given.next().unwrap_or_default();
        if given.next().is_some() {
            self.xml.refuse::<()>(
                codes::CONFLICTING_MODIFIERS,
                node,
                "this element can have only one of these marks: negated, edge, set and reset",
            );
        } else if storage != Modifier::Plain && direction == Direction::Read {
            self.xml.refuse::<()>(
                codes::CONFLICTING_MODIFIERS,
                node,
                "only a coil or a variable that is written can set or reset",
            );
        }
        modifier
    }

    /// A pin without wires. `point` is the XML of its connection point, which has its position.
    fn pin(&mut self, point: Option<Xml<'_>>, name: &str, modifier: Modifier) -> Pin {
        Pin {
            name: name.trim().into(),
            offset: self.point(point.and_then(|point| child(point, "relPosition")), ["x", "y"]),
            modifier,
            wires: Vec::new(),
        }
    }

    /// Adds the pins of a block to `element`. It returns the XML that holds the connections of each input.
    fn block_pins<'x>(&mut self, node: Xml<'x>, element: &mut Element) -> Vec<Option<Xml<'x>>> {
        let mut points = Vec::new();
        for (list, is_input, is_output) in [
            ("inputVariables", true, false),
            ("inOutVariables", true, true),
            ("outputVariables", false, true),
        ] {
            for variable in listed(node, list, "variable") {
                let name = variable.attribute("formalParameter").unwrap_or_default();
                let modifier = self.modifier(variable, MODIFIERS, Direction::Read);
                if is_input {
                    points.push(child(variable, "connectionPointIn"));
                    element.inputs.push(self.pin(child(variable, "connectionPointIn"), name, modifier));
                }
                element.outputs.extend(
                    is_output.then(|| self.pin(child(variable, "connectionPointOut"), name, modifier)),
                );
            }
        }
        points
    }

    /// Like [`Self::block_pins`], for any other element.
    fn plain_pins<'x>(&mut self, node: Xml<'x>, element: &mut Element) -> Vec<Option<Xml<'x>>> {
        let mut incoming = Modifier::Plain;
        let mut outgoing = Modifier::Plain;
        match element.kind {
            Kind::Contact => element.modifier = self.modifier(node, MODIFIERS, Direction::Read),
            Kind::Coil => element.modifier = self.modifier(node, MODIFIERS, Direction::Written),
            Kind::InVariable => outgoing = self.modifier(node, MODIFIERS, Direction::Read),
            Kind::OutVariable => incoming = self.modifier(node, MODIFIERS, Direction::Written),
            Kind::Step | Kind::ActionBlock if self.xml.flag(node, "negated") => {
                _ = self.xml.refuse::<()>(
                    codes::UNSUPPORTED_CONSTRUCT,
                    node,
                    format!("scanrig cannot execute a negated {}", tag(node)),
                )
            }
            Kind::InOutVariable => {
                incoming = self.modifier(node, ["negatedIn", "edgeIn", "storageIn"], Direction::Written);
                outgoing = self.modifier(node, ["negatedOut", "edgeOut", "storageOut"], Direction::Read);
            }
            _ => {}
        }
        let mut points: Vec<Option<Xml<'x>>> = children(node, "connectionPointIn").map(Some).collect();
        if points.len() > 1
            && !matches!(
                element.kind,
                Kind::RightPowerRail | Kind::SelectionConvergence | Kind::SimultaneousConvergence
            )
        {
            self.xml.refuse::<()>(codes::WRONG_CONNECTION, node, "this element has more than one input");
        }
        if element.kind == Kind::Transition {
            // Version 2.01 wraps the connections of a condition; older ones list them bare.
            points.resize(1, None);
            points.push(
                child(node, "condition")
                    .map(|condition| child(condition, "connectionPointIn").unwrap_or(condition)),
            );
        }
        element.inputs = points.iter().map(|&point| self.pin(point, "", incoming)).collect();
        let outputs = elements(node).filter(|point| tag(*point).starts_with("connectionPointOut"));
        element.outputs = outputs.map(|point| self.pin(Some(point), "", outgoing)).collect();
        if element.outputs.is_empty() && outgoing != Modifier::Plain {
            element.outputs.push(self.pin(None, "", outgoing));
        }
        points
    }
}
