//! The `picture` of a panel in `project.ron`, as it is written. This module fills in the defaults and the sizes.

use scanrig_lang::Span;
use serde::Deserialize;

use crate::panel::LampColor;
use crate::panel::mimic::{Area, Cell, Direction, Mimic, Pipe, Scale, Shape, Symbol, columns};
use crate::places::Places;

/// A column and a row, or a width and a height.
type Pair = (i32, i32);

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Symbol")]
pub enum RonSymbol {
    Tank {
        at: Pair,
        size: Option<Pair>,
        var: String,
        min: Option<f64>,
        max: f64,
        marks: Option<Vec<f64>>,
        unit: Option<String>,
        label: Option<String>,
    },
    Gauge {
        at: Pair,
        width: Option<i32>,
        var: String,
        min: Option<f64>,
        max: f64,
        unit: Option<String>,
        label: Option<String>,
    },
    Pump {
        at: Pair,
        var: String,
        fault: Option<String>,
        label: Option<String>,
        label_side: Option<Direction>,
    },
    Motor {
        at: Pair,
        var: String,
        fault: Option<String>,
        label: Option<String>,
        label_side: Option<Direction>,
    },
    Valve {
        at: Pair,
        direction: Option<Direction>,
        var: String,
        min: Option<f64>,
        max: Option<f64>,
        fault: Option<String>,
        label: Option<String>,
        label_side: Option<Direction>,
    },
    Belt {
        at: Pair,
        length: i32,
        direction: Option<Direction>,
        var: String,
        parts: Option<Vec<String>>,
        min: Option<f64>,
        max: Option<f64>,
        label: Option<String>,
        label_side: Option<Direction>,
    },
    Cylinder {
        at: Pair,
        stroke: Option<i32>,
        direction: Option<Direction>,
        var: String,
        min: Option<f64>,
        max: Option<f64>,
        label: Option<String>,
        label_side: Option<Direction>,
    },
    Lamp {
        at: Pair,
        var: String,
        #[serde(alias = "colour")]
        color: Option<LampColor>,
        label: Option<String>,
        label_side: Option<Direction>,
    },
    Sensor {
        at: Pair,
        direction: Option<Direction>,
        var: String,
        label: Option<String>,
        label_side: Option<Direction>,
    },
    Value {
        at: Pair,
        width: Option<i32>,
        var: String,
        unit: Option<String>,
        label: Option<String>,
        label_side: Option<Direction>,
    },
    Label {
        at: Pair,
        text: String,
    },
    Pipe {
        path: Vec<Pair>,
        flow: Option<Vec<String>>,
    },
}

fn widened((x, y): Pair) -> Cell {
    (x.into(), y.into())
}

/// Builds one symbol. Each method takes some fields as they are written.
struct Builder<'a> {
    symbol: Symbol,
    places: &'a mut Places,
}

impl<'a> Builder<'a> {
    fn new(shape: Shape, at: Pair, size: (i64, i64), places: &'a mut Places) -> Builder<'a> {
        let symbol = Symbol {
            shape,
            span: next_name(places),
            body: Area::new(widened(at), size),
            variable: None,
            fault: None,
            scale: Scale { min: 0.0, max: 1.0 },
            unit: String::new(),
            label: String::new(),
            label_side: Direction::Down,
        };
        Builder { symbol, places }
    }

    fn shows(mut self, variable: String, fault: Option<String>) -> Builder<'a> {
        self.symbol.variable = Some(self.places.next("panels.picture.var", variable));
        self.symbol.fault = fault.map(|name| self.places.next("panels.picture.fault", name));
        self
    }

    fn scale(mut self, min: Option<f64>, max: Option<f64>) -> Builder<'a> {
        self.symbol.scale = Scale { min: min.unwrap_or(0.0), max: max.unwrap_or(1.0) };
        self
    }

    fn unit(mut self, unit: Option<String>) -> Builder<'a> {
        self.symbol.unit = unit.unwrap_or_default();
        self
    }

    fn labelled(self, label: Option<String>, label_side: Direction) -> Symbol {
        Symbol { label: label.unwrap_or_default(), label_side, ..self.symbol }
    }
}

/// The place of the first word of the next symbol or pipe.
fn next_name(places: &mut Places) -> Span {
    places.next_name("panels.picture")
}

/// Converts to the form that the monitor uses, with the place of each symbol and of each variable.
pub fn placed(written: Vec<RonSymbol>, places: &mut Places) -> Mimic {
    use Direction::{Down, Left, Right, Up};
    let mut mimic = Mimic::default();
    for symbol in written {
        mimic.symbols.push(match symbol {
            RonSymbol::Tank { at, size, var, min, max, marks, unit, label } => {
                let shape = Shape::Tank { marks: marks.unwrap_or_default() };
                let tank = Builder::new(shape, at, size.map_or((14, 8), widened), places);
                tank.shows(var, None).scale(min, Some(max)).unit(unit).labelled(label, Down)
            }
            RonSymbol::Gauge { at, width, var, min, max, unit, label } => {
                let gauge = Builder::new(Shape::Gauge, at, (width.map_or(16, i64::from), 4), places);
                gauge.shows(var, None).scale(min, Some(max)).unit(unit).labelled(label, Down)
            }
            RonSymbol::Pump { at, var, fault, label, label_side } => {
                let pump = Builder::new(Shape::Pump, at, (7, 3), places);
                pump.shows(var, fault).labelled(label, label_side.unwrap_or(Down))
            }
            RonSymbol::Motor { at, var, fault, label, label_side } => {
                let motor = Builder::new(Shape::Motor, at, (7, 3), places);
                motor.shows(var, fault).labelled(label, label_side.unwrap_or(Down))
            }
            RonSymbol::Valve { at, direction, var, min, max, fault, label, label_side } => {
                let direction = direction.unwrap_or(Right);
                let (size, side) = if direction.is_vertical() { ((1, 3), Right) } else { ((3, 1), Down) };
                let valve = Builder::new(Shape::Valve(direction), at, size, places);
                valve.shows(var, fault).scale(min, max).labelled(label, label_side.unwrap_or(side))
            }
            RonSymbol::Belt { at, length, direction, var, parts, min, max, label, label_side } => {
                let parts = places.all("panels.picture.parts", parts.unwrap_or_default());
                let shape = Shape::Belt { direction: direction.unwrap_or(Right), parts };
                let belt = Builder::new(shape, at, (length.into(), 2), places);
                belt.shows(var, None).scale(min, max).labelled(label, label_side.unwrap_or(Down))
            }
            RonSymbol::Cylinder { at, stroke, direction, var, min, max, label, label_side } => {
                let direction = direction.unwrap_or(Right);
                let stroke = stroke.map_or(if direction.is_vertical() { 2 } else { 4 }, i64::from);
                // The barrel is 2 rows or 4 columns long, and the head of the rod takes one more.
                let (size, side) =
                    if direction.is_vertical() { ((3, 3 + stroke), Right) } else { ((5 + stroke, 3), Down) };
                let cylinder = Builder::new(Shape::Cylinder { direction, stroke }, at, size, places);
                cylinder.shows(var, None).scale(min, max).labelled(label, label_side.unwrap_or(side))
            }
            RonSymbol::Lamp { at, var, color, label, label_side } => {
                let color =
                    color.unwrap_or(LampColor::suggested_by(&[label.as_deref().unwrap_or_default(), &var]));
                let lamp = Builder::new(Shape::Lamp(color), at, (1, 1), places);
                lamp.shows(var, None).labelled(label, label_side.unwrap_or(Right))
            }
            RonSymbol::Sensor { at, direction, var, label, label_side } => {
                let direction = direction.unwrap_or(Up);
                let sensor = Builder::new(Shape::Sensor(direction), at, (1, 1), places);
                sensor.shows(var, None).labelled(label, label_side.unwrap_or(direction.opposite()))
            }
            RonSymbol::Value { at, width, var, unit, label, label_side } => {
                let value = Builder::new(Shape::Value, at, (width.map_or(10, i64::from), 1), places);
                value.shows(var, None).unit(unit).labelled(label, label_side.unwrap_or(Left))
            }
            RonSymbol::Label { at, text } => {
                Builder::new(Shape::Label, at, (columns(&text), 1), places).labelled(Some(text), Down)
            }
            RonSymbol::Pipe { path, flow } => {
                mimic.pipes.push(Pipe {
                    span: next_name(places),
                    path: path.into_iter().map(widened).collect(),
                    flow: places.all("panels.picture.flow", flow.unwrap_or_default()),
                });
                continue;
            }
        });
    }
    mimic
}
