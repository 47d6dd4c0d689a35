//! LD, FBD and SFC diagrams as they are drawn: elements, pins and wires, each with its geometry.
//!
//! Every IR statement from a diagram has the [`Element::span`] of its element as its origin.
#![warn(missing_docs)]

#[doc(hidden)]
pub mod order;
#[doc(hidden)]
pub mod plan;

use crate::ast::{self, Edge, Name};
use scanrig_base::source::Span;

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
    /// The POU that it belongs to.
    pub pou: String,
    /// The action, transition or macro step, unless it is the POU's own body.
    pub part: Option<String>,
    /// Its language.
    pub language: Language,
    /// In the order of the file.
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
    /// Nothing.
    #[default]
    Plain,
    /// It inverts it.
    Negated,
    /// It gives TRUE for one scan after a rise.
    Rising,
    /// It gives TRUE for one scan after a fall.
    Falling,
    /// It writes TRUE while it is powered.
    Set,
    /// It writes FALSE while it is powered.
    Reset,
}

impl Modifier {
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
    /// Its `localId`.
    pub id: u64,
    /// What it is.
    pub kind: Kind,
    /// Its variable, expression, type, name, label or comment, as written.
    pub text: String,
    /// Its start tag in the file.
    pub span: Span,
    /// All its text in the file.
    pub extent: Span,
    /// Its top left corner.
    pub position: Point,
    /// Its width and height.
    pub size: Point,
    /// Its `executionOrderId`; 0 if it has none.
    pub order: u64,
    /// That of a contact or a coil.
    pub modifier: Modifier,
    /// A block's instance. A function has none.
    pub instance: Option<String>,
    /// An in-out pin is among both the inputs and the outputs. A transition's second input is its condition.
    pub inputs: Vec<Pin>,
    /// See [`Element::inputs`].
    pub outputs: Vec<Pin>,
    /// Whether it is an initial step.
    pub is_initial: bool,
    /// A transition's condition, or the actions of an action block.
    pub captions: Vec<Caption>,
    /// Its variable or expression; or a block's instance.
    #[doc(hidden)]
    pub operand: Option<ast::Expr>,
    /// The ST of an EXECUTE box, which is a block with only EN and ENO.
    #[doc(hidden)]
    pub code: Option<Vec<ast::Statement>>,
}

/// A condition or an action, as a chart shows it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Caption {
    /// An action's qualifier and duration, or the `NOT` of a negated condition.
    pub prefix: String,
    /// Its name or its code. A wired condition has none.
    pub text: String,
}

/// Where wires start or end.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Pin {
    /// Empty unless it is a block's.
    pub name: String,
    /// From the element's top left corner.
    pub offset: Point,
    /// What it does to its value.
    pub modifier: Modifier,
    /// The wires that end here.
    pub wires: Vec<Wire>,
}

impl Pin {
    #[doc(hidden)]
    pub fn is(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name)
    }
}

/// A connection to an input.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Wire {
    /// The position, among the diagram's elements, of the one that it comes from.
    pub element: usize,
    /// The position of its pin among that element's outputs.
    pub pin: usize,
    /// Its corners, from the input back to the output.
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
    #[doc(hidden)]
    pub fn name(&self) -> Name {
        Name { text: self.text.clone(), span: self.span }
    }

    /// Whether it writes its variable.
    #[doc(hidden)]
    pub fn writes(&self) -> bool {
        matches!(self.kind, Kind::Coil | Kind::OutVariable | Kind::InOutVariable)
    }

    /// The elements that are wired to its inputs.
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
