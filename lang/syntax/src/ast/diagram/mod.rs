//! LD, FBD and SFC diagrams as they are drawn: elements, pins and wires, each with its geometry.
//!
//! Every IR statement from a diagram has the [`Element::span`] of its element as its origin.
#![warn(missing_docs)]

mod rungs;

#[doc(hidden)]
pub mod order;
#[doc(hidden)]
pub mod plan;
#[doc(hidden)]
pub mod stated;

#[doc(hidden)]
pub use scanrig_base::Rung;
use scanrig_base::Span;
use scanrig_base::name::Caseless;

pub(crate) use self::rungs::number_from_top;
use crate::ast::{self, Edge, Name};

/// The language of a diagram.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the variants are the standard's names")]
pub enum Language {
    Ld,
    Fbd,
    Sfc,
}

/// A place on a diagram. `y` grows downwards.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[expect(missing_docs, reason = "they are coordinates")]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

/// One drawn body.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diagram {
    /// The name of the POU that the diagram belongs to.
    pub pou: String,
    /// The action, transition or macro step, unless the diagram is the POU's own body.
    pub part: Option<String>,
    /// The language that the diagram is drawn in.
    pub language: Language,
    /// The elements, in the order of the file.
    pub elements: Vec<Element>,
}

/// What an element is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the variants are PLCopen's names")]
pub enum Kind {
    LeftPowerRail,
    RightPowerRail,
    Contact,
    Coil,
    Block,
    InVariable,
    OutVariable,
    InOutVariable,
    Connector,
    Continuation,
    Label,
    Jump,
    Return,
    Comment,
    Step,
    MacroStep,
    JumpStep,
    Transition,
    ActionBlock,
    SelectionDivergence,
    SelectionConvergence,
    SimultaneousDivergence,
    SimultaneousConvergence,
}

/// What a pin, a contact or a coil does to its value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Modifier {
    /// The value is unchanged.
    #[default]
    Plain,
    /// The value is inverted.
    Negated,
    /// The value is TRUE for one scan after a rise.
    Rising,
    /// The value is TRUE for one scan after a fall.
    Falling,
    /// The variable becomes TRUE while the element is powered, and is otherwise left alone.
    Set,
    /// The variable becomes FALSE while the element is powered, and is otherwise left alone.
    Reset,
}

impl Modifier {
    /// The edge that this modifier detects, if any.
    #[doc(hidden)]
    pub fn edge(self) -> Option<Edge> {
        match self {
            Modifier::Rising => Some(Edge::Rising),
            Modifier::Falling => Some(Edge::Falling),
            _ => None,
        }
    }
}

/// One thing on a diagram.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Element {
    /// The number by which the file and messages name the element. PLCopen calls it `localId`.
    pub id: u64,
    /// What the element is.
    pub kind: Kind,
    /// The element's variable, expression, type, name, label or comment, as written.
    pub text: String,
    /// The place that stands for the element in messages and in the IR. In XML, it is the start tag.
    pub span: Span,
    /// The place of the element's whole text in the file.
    pub extent: Span,
    /// The top left corner.
    pub position: Point,
    /// The width and the height.
    pub size: Point,
    /// The element's number in the order of execution, or 0 if it has none. PLCopen calls it `executionOrderId`.
    pub order: u64,
    /// The modifier of a contact or a coil. Other elements have modifiers on their pins.
    pub modifier: Modifier,
    /// The name of a block's instance. A function has none.
    pub instance: Option<String>,
    /// The pins at which wires end. A transition's second input is its condition.
    pub inputs: Vec<Pin>,
    /// The pins at which wires start. An in-out pin is among both the inputs and the outputs.
    pub outputs: Vec<Pin>,
    /// Whether the element is an initial step.
    pub is_initial: bool,
    /// A transition's condition, or the actions of an action block.
    pub captions: Vec<Caption>,
    /// The parsed variable or expression of the element; or the instance of a block. A block without an instance has
    /// what it calls here, if that is more than names and dots.
    #[doc(hidden)]
    pub operand: Option<ast::Expr>,
    /// The ST of an EXECUTE box, which is a block with only EN and ENO.
    #[doc(hidden)]
    pub code: Option<Vec<ast::Statement>>,
    /// The rung or numbered network that the element belongs to. A comment has one only if it is that rung's heading.
    #[doc(hidden)]
    pub rung: Option<Rung>,
}

/// A condition or an action, as a chart shows it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Caption {
    /// An action's qualifier and duration, or the `NOT` of a negated condition.
    pub prefix: String,
    /// The name or the code of the condition or action. It is empty for a wired condition.
    pub text: String,
}

/// A point on an element at which wires start or end.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Pin {
    /// The name of a block's parameter. It is empty on other elements.
    pub name: String,
    /// The pin's position, measured from the element's top left corner.
    pub offset: Point,
    /// What the pin does to the value that passes it.
    pub modifier: Modifier,
    /// The wires that end here.
    pub wires: Vec<Wire>,
}

impl Pin {
    /// Whether the pin has this name, in any letter case.
    #[doc(hidden)]
    pub fn is(&self, name: &str) -> bool {
        self.name.is_same_name(name)
    }
}

/// A connection to an input.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Wire {
    /// The position in [`Diagram::elements`] of the element that the wire comes from.
    pub element: usize,
    /// The position of the wire's start among that element's outputs.
    pub pin: usize,
    /// The wire's corners, from the input back to the output.
    pub points: Vec<Point>,
}

impl Wire {
    /// A wire from the first output of the element at position `element`. It has no corners.
    #[doc(hidden)]
    pub fn from_element(element: usize) -> Wire {
        Wire { element, pin: 0, points: Vec::new() }
    }
}

impl Element {
    /// An element at `span` that has no number, text, position or pins yet.
    pub(crate) fn new(kind: Kind, span: Span) -> Element {
        Element {
            id: 0,
            kind,
            text: String::new(),
            span,
            extent: span,
            position: Point::default(),
            size: Point::default(),
            order: 0,
            modifier: Modifier::Plain,
            instance: None,
            inputs: Vec::new(),
            outputs: Vec::new(),
            is_initial: false,
            captions: Vec::new(),
            operand: None,
            code: None,
            rung: None,
        }
    }

    /// The element's text as a name, at the element's place.
    #[doc(hidden)]
    pub fn name(&self) -> Name {
        Name { text: self.text.clone(), span: self.span }
    }

    /// Whether the element writes its variable.
    #[doc(hidden)]
    pub fn writes(&self) -> bool {
        matches!(self.kind, Kind::Coil | Kind::OutVariable | Kind::InOutVariable)
    }

    /// The positions of the elements that are wired to this element's inputs.
    #[doc(hidden)]
    pub fn upstream(&self) -> impl Iterator<Item = usize> {
        self.inputs.iter().flat_map(|pin| &pin.wires).map(|wire| wire.element)
    }

    /// For an output that is an in-out pin: the position of that pin among the inputs.
    #[doc(hidden)]
    pub fn passed_through(&self, output: usize) -> Option<usize> {
        let name = &self.outputs.get(output).filter(|_| self.kind == Kind::Block)?.name;
        self.inputs.iter().position(|pin| !name.is_empty() && pin.is(name))
    }
}
