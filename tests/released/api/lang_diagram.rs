//! The released items of `scanrig_lang::diagram`.

use std::fmt::Debug;

use scanrig_lang::Span;
use scanrig_lang::diagram::{Caption, Diagram, Element, Kind, Language, Modifier, Pin, Point, Wire};

fn caption(value: Caption) {
    implements!(Caption: Clone + Debug + Send + Sync);
    let _: String = value.prefix;
    let _: String = value.text;
}

fn diagram(value: Diagram) {
    implements!(Diagram: Clone + Debug + Send + Sync);
    let _: String = value.pou;
    let _: Option<String> = value.part;
    let _: Language = value.language;
    let _: Vec<Element> = value.elements;
}

fn element(value: Element) {
    implements!(Element: Clone + Debug + Send + Sync);
    let _: u64 = value.id;
    let _: Kind = value.kind;
    let _: String = value.text;
    let _: Span = value.span;
    let _: Span = value.extent;
    let _: Point = value.position;
    let _: Point = value.size;
    let _: u64 = value.order;
    let _: Modifier = value.modifier;
    let _: Option<String> = value.instance;
    let _: Vec<Pin> = value.inputs;
    let _: Vec<Pin> = value.outputs;
    let _: bool = value.is_initial;
    let _: Vec<Caption> = value.captions;
}

fn kind(value: Kind) {
    implements!(Kind: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    match value {
        Kind::LeftPowerRail => {}
        Kind::RightPowerRail => {}
        Kind::Contact => {}
        Kind::Coil => {}
        Kind::Block => {}
        Kind::InVariable => {}
        Kind::OutVariable => {}
        Kind::InOutVariable => {}
        Kind::Connector => {}
        Kind::Continuation => {}
        Kind::Label => {}
        Kind::Jump => {}
        Kind::Return => {}
        Kind::Comment => {}
        Kind::Step => {}
        Kind::MacroStep => {}
        Kind::JumpStep => {}
        Kind::Transition => {}
        Kind::ActionBlock => {}
        Kind::SelectionDivergence => {}
        Kind::SelectionConvergence => {}
        Kind::SimultaneousDivergence => {}
        Kind::SimultaneousConvergence => {}
        _ => {}
    }
}

fn language(value: Language) {
    implements!(Language: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    match value {
        Language::Ld => {}
        Language::Fbd => {}
        Language::Sfc => {}
    }
}

fn modifier(value: Modifier) {
    implements!(Modifier: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync);
    match value {
        Modifier::Plain => {}
        Modifier::Negated => {}
        Modifier::Rising => {}
        Modifier::Falling => {}
        Modifier::Set => {}
        Modifier::Reset => {}
    }
}

fn pin(value: Pin) {
    implements!(Pin: Clone + Debug + Default + Send + Sync);
    let _: String = value.name;
    let _: Point = value.offset;
    let _: Modifier = value.modifier;
    let _: Vec<Wire> = value.wires;
}

fn point(value: Point) {
    implements!(Point: Clone + Copy + Debug + Default + PartialEq + Send + Sync);
    let Point { x: _, y: _ } = value;
    let _: f64 = value.x;
    let _: f64 = value.y;
}

fn wire(value: Wire) {
    implements!(Wire: Clone + Debug + Send + Sync);
    let _: usize = value.element;
    let _: usize = value.pin;
    let _: Vec<Point> = value.points;
}
