//! Checks a mimic: that its variables exist and suit their symbols, and that everything has a place of its own on the grid.

use std::collections::HashMap;

use scanrig_lang::{Diagnostic, Placed, Setup, Span, Variable};

use super::{Area, Cell, Direction, Mimic, Pipe, Shape, Symbol};
use crate::codes::{MISPLACED_SYMBOL, UNSUITABLE_PANEL_ITEM};
use crate::panel::variables::{has_magnitude, problem_with};

const GRID: Area = Area { x: 0, y: 0, width: 400, height: 200 };
/// The most symbols and pipes in one mimic, together.
const MOST_SYMBOLS: usize = 500;
/// The most cells in one pipe.
const LONGEST_PIPE: usize = 2000;
/// The most marks on a tank, parts on a belt, or variables in the flow of a pipe.
const LONGEST_LIST: usize = 32;

/// The variables that a symbol can show.
#[derive(Clone, Copy)]
enum Need {
    Bool,
    Number,
    BoolOrNumber,
    /// An instance of the plant library's `SIM_BELT`, or else a BOOL or a number that says whether the belt runs.
    Belt,
    Anything,
}

impl Need {
    fn of(shape: &Shape) -> Need {
        match shape {
            Shape::Tank { .. } | Shape::Gauge => Need::Number,
            Shape::Pump | Shape::Motor | Shape::Valve(_) | Shape::Cylinder { .. } => Need::BoolOrNumber,
            Shape::Belt { .. } => Need::Belt,
            Shape::Lamp(_) | Shape::Sensor(_) => Need::Bool,
            Shape::Value | Shape::Label => Need::Anything,
        }
    }

    /// The problem with a variable, if it does not exist or does not meet the need of its `user`.
    fn problem(self, user: &str, (name, span): &Placed, setup: &Setup) -> Option<Diagnostic> {
        problem_with(name, *span, setup, |variable| {
            let (is_bool, is_scalar) = (variable.ty().is_bool(), has_magnitude(&variable));
            let (is_met, needs) = match self {
                Need::Bool => (is_bool, "a BOOL"),
                Need::Number => (is_scalar && !is_bool, "a number or a time"),
                Need::BoolOrNumber => (is_scalar, "a BOOL or a number"),
                Need::Belt => (
                    is_scalar || is_simulated_belt(&variable, setup),
                    "the plant library's SIM_BELT, a BOOL or a number",
                ),
                Need::Anything => return variable.check_readable(),
            };
            if is_met {
                return Ok(());
            }
            let message = format!("{user} needs {needs}, but `{name}` is {}", variable.ty());
            let hint = variable.check_readable().err().and_then(|error| error.hint().map(String::from));
            Err(UNSUITABLE_PANEL_ITEM.error(*span, message).with_optional_hint(hint))
        })
    }
}

fn is_simulated_belt(variable: &Variable, setup: &Setup) -> bool {
    variable.viewpoint().is_some_and(|own| setup.is_bundled(own.pou))
        && variable.ty().to_string() == "SIM_BELT"
}

fn check_list_length(length: usize, field: &str, span: Span) -> Result<(), Diagnostic> {
    if length > LONGEST_LIST {
        let message = format!("`{field}` has {length} entries, but the limit is {LONGEST_LIST}");
        return Err(UNSUITABLE_PANEL_ITEM.error(span, message));
    }
    Ok(())
}

/// Checks that `area`, which belongs to `subject`, lies on the grid.
fn check_on_grid(area: Area, subject: &str, span: Span) -> Result<(), Diagnostic> {
    let corners = [(area.x, area.y), (area.right() - 1, area.bottom() - 1)];
    let Some((x, y)) = corners.into_iter().find(|&corner| !GRID.contains(corner)) else { return Ok(()) };
    Err(MISPLACED_SYMBOL
        .error(span, format!("{subject} reaches ({x}, {y}), which is off the grid"))
        .with_hint(format!(
            "the columns are 0 to {}, and the rows are 0 to {}",
            GRID.width - 1,
            GRID.height - 1
        )))
}

impl Symbol {
    fn variable_problems(&self, setup: &Setup) -> Vec<Diagnostic> {
        let user = format!("this {}", self.shape.noun());
        let own = self.variable.iter().filter_map(|name| Need::of(&self.shape).problem(&user, name, setup));
        let fault = self.fault.iter().filter_map(|name| Need::Bool.problem("`fault`", name, setup));
        let parts = if let Shape::Belt { parts, .. } = &self.shape { parts.as_slice() } else { &[] };
        let parts = parts.iter().filter_map(|name| Need::Number.problem("a part", name, setup));
        own.chain(fault).chain(parts).collect()
    }

    /// Checks the settings other than names and places.
    fn check_settings(&self) -> Result<(), Diagnostic> {
        let refuse = |message: String| Err(UNSUITABLE_PANEL_ITEM.error(self.span, message));
        let (noun, super::Scale { min, max }) = (self.shape.noun(), self.scale);
        if !(min < max && (max - min).is_finite()) {
            return refuse(format!("this {noun}'s `min` must be below its `max`, and both must be finite"));
        }
        match &self.shape {
            Shape::Tank { marks } => match marks.iter().find(|mark| !(min..=max).contains(*mark)) {
                Some(mark) => refuse(format!("the mark {mark} is not between this tank's `min` and `max`")),
                None => check_list_length(marks.len(), "marks", self.span),
            },
            Shape::Belt { direction, .. } if direction.is_vertical() => {
                refuse("a belt's `direction` must be `left` or `right`".into())
            }
            Shape::Belt { parts, .. } => check_list_length(parts.len(), "parts", self.span),
            Shape::Label if self.body.width == 0 => refuse("this label's `text` is empty".into()),
            _ => Ok(()),
        }
    }

    /// Checks that the symbol is large enough to be drawn, and that it lies on the grid.
    fn check_size(&self) -> Result<(), Diagnostic> {
        let Area { width, height, .. } = self.body;
        let least = match self.shape {
            Shape::Tank { .. } if width < 5 || height < 4 => Some("`size` must be at least (5, 4)"),
            Shape::Gauge if width < 10 => Some("`width` must be at least 10"),
            Shape::Belt { .. } if width < 6 => Some("`length` must be at least 6"),
            Shape::Cylinder { stroke: ..1, .. } => Some("`stroke` must be at least 1"),
            Shape::Value if width < 1 => Some("`width` must be at least 1"),
            _ => None,
        };
        let noun = self.shape.noun();
        if let Some(least) = least {
            return Err(MISPLACED_SYMBOL.error(self.span, format!("this {noun} is too small: its {least}")));
        }
        check_on_grid(self.body, &format!("this {noun}"), self.span)?;
        self.text_areas()
            .try_for_each(|area| check_on_grid(area, &format!("the text beside this {noun}"), self.span))
    }
}

impl Pipe {
    fn check_path(&self) -> Result<(), Diagnostic> {
        let refuse = |message: String| MISPLACED_SYMBOL.error(self.span, message);
        if self.path.len() < 2 {
            return Err(refuse("this pipe's `path` needs at least two points".into()));
        }
        self.path
            .iter()
            .try_for_each(|&cell| check_on_grid(Area::new(cell, (1, 1)), "this pipe", self.span))?;
        for ends in self.path.windows(2) {
            let (from, to) = (ends[0], ends[1]);
            if from == to {
                return Err(refuse(format!("this pipe's `path` has the point {from:?} twice in a row")));
            } else if Direction::between(from, to).is_none() {
                return Err(refuse(format!("this pipe runs at a slant from {from:?} to {to:?}")).with_hint(
                    format!("add a corner between the two points, such as {:?}", (to.0, from.1)),
                ));
            }
        }
        if self.steps().nth(LONGEST_PIPE - 1).is_some() {
            return Err(refuse(format!("this pipe is longer than {LONGEST_PIPE} cells")));
        }
        check_list_length(self.flow.len(), "flow", self.span)
    }
}

/// Which part of a symbol a cell belongs to.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    Body,
    Text,
}

impl Part {
    /// The words for this part in a message. `article` is `this` or `a`.
    fn of(self, article: &str, symbol: &Symbol) -> String {
        format!(
            "{}{article} {}",
            if self == Part::Text { "the text beside " } else { "" },
            symbol.shape.noun()
        )
    }
}

/// The cells that symbols have taken so far.
#[derive(Default)]
struct Taken<'a>(HashMap<Cell, (&'a Symbol, Part)>);

impl<'a> Taken<'a> {
    /// The error for `subject`, which wants a `cell` that a symbol has already.
    fn overlap(subject: &str, span: Span, cell: Cell, (other, part): (&Symbol, Part)) -> Diagnostic {
        let label = format!("the {} that is in the way", other.shape.noun());
        MISPLACED_SYMBOL
            .error(span, format!("{subject} overlaps {} at {cell:?}", part.of("a", other)))
            .with_related(other.span, label)
    }

    fn place(&mut self, symbol: &'a Symbol) -> Result<(), Diagnostic> {
        let texts = symbol.text_areas().map(|area| (area, Part::Text));
        for (area, part) in [(symbol.body, Part::Body)].into_iter().chain(texts) {
            if let Some((cell, &other)) = area.cells().find_map(|cell| Some((cell, self.0.get(&cell)?))) {
                return Err(Taken::overlap(&part.of("this", symbol), symbol.span, cell, other));
            }
            self.0.extend(area.cells().map(|cell| (cell, (symbol, part))));
        }
        Ok(())
    }

    /// Checks that a pipe meets only the bodies that it can join.
    fn check_pipe(&self, pipe: &Pipe) -> Result<(), Diagnostic> {
        for cell in pipe.steps().map(|(cell, _)| cell).chain(pipe.path.last().copied()) {
            if let Some(&(symbol, part)) = self.0.get(&cell)
                && !(part == Part::Body && symbol.shape.takes_pipes())
            {
                return Err(Taken::overlap("this pipe", pipe.span, cell, (symbol, part)));
            }
        }
        Ok(())
    }
}

impl Mimic {
    /// An error for each variable that is not in `setup` or does not suit its use, and for each symbol or pipe that
    /// cannot be drawn.
    pub(crate) fn check(&self, setup: &Setup) -> Vec<Diagnostic> {
        let mut spans =
            self.symbols.iter().map(|symbol| symbol.span).chain(self.pipes.iter().map(|pipe| pipe.span));
        if let Some(span) = spans.nth(MOST_SYMBOLS) {
            let message = format!("this picture has more than {MOST_SYMBOLS} symbols and pipes");
            return vec![MISPLACED_SYMBOL.error(span, message).with_hint("divide it among several panels")];
        }
        let (mut problems, mut taken) = (Vec::new(), Taken::default());
        for symbol in &self.symbols {
            problems.extend(symbol.variable_problems(setup));
            let placed =
                symbol.check_settings().and_then(|()| symbol.check_size()).and_then(|()| taken.place(symbol));
            problems.extend(placed.err());
        }
        for pipe in &self.pipes {
            problems.extend(
                pipe.flow.iter().filter_map(|name| Need::BoolOrNumber.problem("`flow`", name, setup)),
            );
            problems.extend(pipe.check_path().and_then(|()| taken.check_pipe(pipe)).err());
        }
        problems
    }
}
