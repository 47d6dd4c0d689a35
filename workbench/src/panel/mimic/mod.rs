//! A *mimic* is the picture of a process on a panel: symbols and pipes on a grid. `project.ron` calls it `picture`.
//!
//! This module says which cells each symbol takes, and [`check`] refuses a mimic that cannot be drawn. The monitor
//! draws only mimics that have passed that check.

mod check;
mod grid;

use scanrig_lang::{Placed, Span};
use scanrig_report::columns::{safe, width};

pub use self::grid::{Area, Cell, Direction};
use super::color::LampColor;

/// The columns of the word that says where a valve stands, such as `closed`.
const VALVE_STATE_WIDTH: i64 = 6;

/// The symbols and pipes of one panel. A panel without a picture has none of either.
#[derive(Clone, Debug, Default)]
pub struct Mimic {
    pub symbols: Vec<Symbol>,
    pub pipes: Vec<Pipe>,
}

/// The values for which a symbol is empty and full.
#[derive(Clone, Copy, Debug)]
pub struct Scale {
    pub min: f64,
    pub max: f64,
}

impl Scale {
    /// How far `value` is from `min` to `max`, from 0 to 1.
    pub fn share(self, value: f64) -> f64 {
        ((value - self.min) / (self.max - self.min)).clamp(0.0, 1.0)
    }
}

/// What a symbol looks like.
#[derive(Clone, Debug)]
pub enum Shape {
    /// A vessel with a level. `marks` are levels that are written on its wall.
    Tank {
        marks: Vec<f64>,
    },
    Gauge,
    Pump,
    Motor,
    /// A valve in a pipe that runs in this direction.
    Valve(Direction),
    /// A belt that runs forward in `direction`. `parts` are variables that each hold the position of a part.
    Belt {
        direction: Direction,
        parts: Vec<Placed>,
    },
    /// A cylinder whose rod extends in `direction`, by `stroke` cells.
    Cylinder {
        direction: Direction,
        stroke: i64,
    },
    Lamp(LampColor),
    /// A sensor that looks in this direction.
    Sensor(Direction),
    Value,
    /// Only a text, which is the symbol's label.
    Label,
}

impl Shape {
    /// The word for the shape in messages.
    fn noun(&self) -> &'static str {
        match self {
            Shape::Tank { .. } => "tank",
            Shape::Gauge => "gauge",
            Shape::Pump => "pump",
            Shape::Motor => "motor",
            Shape::Valve(_) => "valve",
            Shape::Belt { .. } => "belt",
            Shape::Cylinder { .. } => "cylinder",
            Shape::Lamp(_) => "lamp",
            Shape::Sensor(_) => "sensor",
            Shape::Value => "value",
            Shape::Label => "label",
        }
    }

    /// Whether pipes can join the shape. A pipe is hidden where it runs through the shape's body.
    pub fn takes_pipes(&self) -> bool {
        matches!(
            self,
            Shape::Tank { .. } | Shape::Gauge | Shape::Pump | Shape::Valve(_) | Shape::Cylinder { .. }
        )
    }
}

/// One thing in a mimic, other than a pipe.
#[derive(Clone, Debug)]
pub struct Symbol {
    pub shape: Shape,
    /// The place of the symbol's first word in `project.ron`.
    pub span: Span,
    /// The cells of the symbol, without the texts beside it.
    pub body: Area,
    /// The variable that is shown. A label has none, and nor has a symbol of a plant that is left out.
    pub variable: Option<Placed>,
    /// A BOOL that marks the symbol as faulty.
    pub fault: Option<Placed>,
    pub scale: Scale,
    /// What is written after the value, such as `ft`. It may be empty.
    pub unit: String,
    /// The symbol's name for the reader. It may be empty.
    pub label: String,
    /// Where the label stands, unless the shape has it inside.
    pub label_side: Direction,
}

/// The columns that a user's text takes on the screen.
pub fn columns(text: &str) -> i64 {
    width(&safe(text)) as i64
}

impl Symbol {
    /// The place of the word that says where a valve stands.
    pub fn state_area(&self) -> Option<Area> {
        matches!(self.shape, Shape::Valve(_)).then(|| self.body.beside(self.label_side, 0, VALVE_STATE_WIDTH))
    }

    /// The place of the label, if there is one outside the body.
    pub fn label_area(&self) -> Option<Area> {
        let is_inside = matches!(self.shape, Shape::Tank { .. } | Shape::Gauge | Shape::Label);
        let line = i64::from(self.state_area().is_some());
        (!is_inside && !self.label.is_empty())
            .then(|| self.body.beside(self.label_side, line, columns(&self.label)))
    }

    /// The text and the place of each mark of a tank. Of several marks in one row, only the first is listed.
    pub fn marks(&self) -> Vec<(String, Area)> {
        let Shape::Tank { marks } = &self.shape else { return Vec::new() };
        let inside = self.body.inside();
        let mut placed: Vec<(String, Area)> = Vec::new();
        for &mark in marks {
            let filled_rows = (self.scale.share(mark) * inside.height as f64).ceil() as i64;
            let (text, y) = (mark.to_string(), inside.bottom() - filled_rows.max(1));
            if placed.iter().all(|(_, area)| area.y != y) {
                let area = Area::new((self.body.right(), y), (columns(&text) + 1, 1));
                placed.push((text, area));
            }
        }
        placed
    }

    /// The places of all texts outside the body.
    fn text_areas(&self) -> impl Iterator<Item = Area> {
        let marks = self.marks().into_iter().map(|(_, area)| area);
        self.state_area().into_iter().chain(self.label_area()).chain(marks)
    }

    /// The smallest area that holds the body and its texts.
    pub fn extent(&self) -> Area {
        self.text_areas().fold(self.body, Area::union)
    }
}

/// A pipe, which runs in straight lines from each point of its path to the next.
#[derive(Clone, Debug)]
pub struct Pipe {
    /// The place of the word `Pipe` in `project.ron`.
    pub span: Span,
    pub path: Vec<Cell>,
    /// There is a flow while none of these variables is FALSE or 0. Without variables, there never is.
    pub flow: Vec<Placed>,
}

impl Pipe {
    /// Each cell of the pipe but the last, with the direction of the next cell.
    pub fn steps(&self) -> impl Iterator<Item = (Cell, Direction)> {
        let lines = self
            .path
            .windows(2)
            .filter_map(|ends| Some((ends[0], ends[1], Direction::between(ends[0], ends[1])?)));
        lines.flat_map(|(from, to, direction)| {
            let cells = std::iter::successors(Some(from), move |&cell| Some(direction.step(cell)));
            cells.take_while(move |&cell| cell != to).map(move |cell| (cell, direction))
        })
    }
}

impl Mimic {
    pub fn is_empty(&self) -> bool {
        self.symbols.is_empty() && self.pipes.is_empty()
    }

    /// The area from the corner of the grid to the last column and row that are used.
    pub fn extent(&self) -> Area {
        let points = self.pipes.iter().flat_map(|pipe| &pipe.path).map(|&cell| Area::new(cell, (1, 1)));
        self.symbols.iter().map(Symbol::extent).chain(points).fold(Area::new((0, 0), (0, 0)), Area::union)
    }

    /// Forgets the variables that do not pass `exists`. Their symbols stay, so that the picture keeps its shape.
    pub(crate) fn keep_variables(&mut self, exists: impl Fn(&str) -> bool) {
        for symbol in &mut self.symbols {
            symbol.variable.take_if(|(name, _)| !exists(name));
            symbol.fault.take_if(|(name, _)| !exists(name));
            if let Shape::Belt { parts, .. } = &mut symbol.shape {
                parts.retain(|(name, _)| exists(name));
            }
        }
        for pipe in &mut self.pipes {
            if !pipe.flow.iter().all(|(name, _)| exists(name)) {
                pipe.flow.clear();
            }
        }
    }
}
