//! Builds a diagram for a format that stores trees or lists, and not the elements of PLCopen with their wires.

use std::collections::HashSet;
use std::sync::Arc;

use scanrig_base::source::{ElementRegion, Region, RegionKind};
use scanrig_base::{Rung, Span};

use super::drawn::complete_region;
use crate::ast::diagram::{Diagram, Element, Kind, Language, Modifier, Pin, Point, Wire};

/// Where an element stands in its file.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mark {
    /// The number that the file gives the element, if it gives one.
    pub id: Option<u64>,
    /// The place that stands for the element. No two elements that run may share it.
    pub span: Span,
    /// The element's text in the file. It starts with `span`, and holds no other element.
    pub extent: Span,
}

impl Mark {
    /// The mark of an element that has no number, and no text beyond `span`.
    pub fn at(span: Span) -> Mark {
        Mark { id: None, span, extent: span }
    }
}

/// A diagram while it is built. Elements are named by their positions in `elements`.
pub(super) struct Sheet {
    pub elements: Vec<Element>,
    /// How messages name the surroundings of the next element, as in "POU `Main`, network 3".
    place: Arc<str>,
    /// The network of the next element, if the diagram has networks.
    rung: Option<Rung>,
    /// For each element: its surroundings, and its number in the file.
    origins: Vec<(Arc<str>, Option<u64>)>,
    /// How many elements have a number in the order of execution.
    turns: u64,
}

/// A pin without a name, at which these wires end.
pub(super) fn pin(wires: Vec<Wire>, modifier: Modifier) -> Pin {
    Pin { wires, modifier, ..Pin::default() }
}

/// A pin of a block, without wires.
pub(super) fn named_pin(name: impl Into<String>) -> Pin {
    Pin { name: name.into(), ..Pin::default() }
}

/// What the vendors' editors call an element of this kind.
fn noun(kind: Kind) -> &'static str {
    match kind {
        Kind::Contact => "contact",
        Kind::Coil => "coil",
        Kind::Block => "box",
        Kind::InVariable => "input",
        Kind::OutVariable | Kind::InOutVariable => "output",
        Kind::Label => "label",
        Kind::Jump | Kind::JumpStep => "jump",
        Kind::Return => "return",
        Kind::Comment => "comment",
        Kind::Step => "step",
        Kind::MacroStep => "macro",
        Kind::Transition => "transition",
        Kind::ActionBlock => "action",
        Kind::LeftPowerRail | Kind::RightPowerRail => "power rail",
        _ => "branch",
    }
}

impl Sheet {
    /// An empty diagram in what messages call `place`.
    pub fn new(place: &str) -> Sheet {
        Sheet { elements: Vec::new(), place: place.into(), rung: None, origins: Vec::new(), turns: 0 }
    }

    /// Goes on in the network with this `number`, which messages call `place`.
    pub fn enter(&mut self, number: u64, place: &str) {
        self.rung = Some(Rung::network(number));
        self.place = place.into();
    }

    /// Adds an element without pins. It stands below all earlier ones, which gives the drawing their order.
    pub fn add(&mut self, kind: Kind, text: &str, mark: Mark) -> usize {
        let index = self.elements.len();
        self.origins.push((self.place.clone(), mark.id));
        self.elements.push(Element {
            text: text.trim().into(),
            extent: mark.extent,
            rung: self.rung,
            position: Point { x: 0.0, y: index as f64 },
            ..Element::new(kind, mark.span)
        });
        index
    }

    /// Adds an element that has one input with these wires, and one output.
    pub fn add_after(&mut self, wires: Vec<Wire>, kind: Kind, text: &str, mark: Mark) -> usize {
        let index = self.add(kind, text, mark);
        self.elements[index].inputs.push(pin(wires, Modifier::Plain));
        self.elements[index].outputs.push(Pin::default());
        index
    }

    /// Lets the element run after all that are scheduled so far.
    pub fn schedule(&mut self, index: usize) {
        self.turns += 1;
        self.elements[index].order = self.turns;
    }

    /// The diagram of the `part` of `pou`. The regions by which messages name its elements are added to `regions`.
    ///
    /// An element keeps its number from the file, so that a breakpoint outlasts an edit. The others get free numbers.
    pub fn finish(
        mut self,
        pou: String,
        part: Option<String>,
        language: Language,
        regions: &mut Vec<Region>,
    ) -> Arc<Diagram> {
        let given: HashSet<u64> = self.origins.iter().filter_map(|&(_, id)| id).collect();
        let mut free = (1..).filter(|id| !given.contains(id));
        let mut taken = HashSet::new();
        for (element, &(_, id)) in self.elements.iter_mut().zip(&self.origins) {
            element.id = id.filter(|&id| taken.insert(id)).or_else(|| free.next()).unwrap_or_default();
        }
        for (element, (place, _)) in self.elements.iter().zip(&self.origins) {
            let name = element.instance.as_ref().unwrap_or(&element.text);
            let is_nameless = name.is_empty() || element.kind == Kind::Comment;
            let label = if is_nameless { String::new() } else { format!(" `{name}`") };
            let mut region = ElementRegion::new(Vec::new());
            complete_region(&mut region, element, &self.elements);
            regions.push(Region {
                span: element.extent,
                description: format!("{place}, {} #{}{label}", noun(element.kind), element.id),
                kind: RegionKind::Element(region),
            });
        }
        Arc::new(Diagram { pou, part, language, elements: self.elements })
    }
}
