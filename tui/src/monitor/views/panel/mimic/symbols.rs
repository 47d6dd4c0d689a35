//! Draws one symbol of a mimic with its present value. Each state has its own sign or word, so that none needs colour.

use ratatui::style::Style;
use scanrig_lang::Value;

use super::belt::Belt;
use super::canvas::{Canvas, Corners, ROUND, SQUARE};
use super::pipes::Network;
use crate::panel::mimic::{Area, Direction, Shape, Symbol, columns};
use crate::values::{Reading, Values, magnitude};
use crate::{text, theme};

/// What stands in the place of a value that is not known, as when the plant is left out.
const UNKNOWN: &str = "?";

/// One symbol with its value, and what it is drawn on.
pub struct Painter<'a, 'b> {
    pub symbol: &'a Symbol,
    pub reading: Option<Reading>,
    pub network: &'a Network,
    /// The step of the animation.
    pub frame: i64,
    pub canvas: &'a mut Canvas<'b>,
}

impl Painter<'_, '_> {
    /// Draws the symbol. `label_style` shows whether it is selected.
    pub fn draw(mut self, label_style: Style, values: &mut dyn Values) {
        let (symbol, body) = (self.symbol, self.symbol.body);
        let corner = (body.x, body.y);
        match &symbol.shape {
            Shape::Tank { .. } => self.tank(label_style),
            Shape::Gauge => self.gauge(label_style),
            Shape::Pump => self.rotor(ROUND),
            Shape::Motor => self.rotor(SQUARE),
            Shape::Valve(direction) => self.valve(*direction),
            Shape::Belt { direction, parts } => {
                Belt::read(symbol, parts, values).draw(body, *direction, self.frame, self.canvas);
            }
            Shape::Cylinder { direction, stroke } => self.cylinder(*direction, *stroke),
            Shape::Lamp(color) => self.signal(["○", "●"], theme::lamp(*color)),
            Shape::Sensor(direction) => {
                self.signal([["△", "▲"], ["▷", "▶"], ["▽", "▼"], ["◁", "◀"]][*direction as usize], theme::ON);
            }
            Shape::Value => {
                let shown = self.reading.as_ref().map(|own| (self.with_unit(&own.brief()), own.style()));
                let (value, style) = shown.unwrap_or((UNKNOWN.into(), theme::FAINT));
                self.canvas.write(corner, &text::cut(&value, body.width as usize), style);
            }
            Shape::Label => self.canvas.write(corner, &symbol.label, theme::STRONG),
        }
        if let Some(area) = symbol.label_area() {
            self.canvas.center(area, &symbol.label, label_style);
        }
        let fault = symbol.fault.as_ref().and_then(|(name, _)| values.named(None, name));
        if fault.is_some_and(|fault| fault.as_bool() == Some(true)) {
            let area = symbol.state_area().unwrap_or(body);
            self.canvas.center(area, &text::padded("FAULT", if area == body { 5 } else { 6 }), theme::ALERT);
        }
    }

    fn level(&self) -> Option<f64> {
        self.reading.as_ref().and_then(|reading| magnitude(&reading.value, &reading.ty))
    }

    /// How far the value is along the symbol's scale, from 0 to 1. A BOOL is at one of the ends.
    fn share(&self) -> Option<f64> {
        let is_bool = self.reading.as_ref()?.ty.is_bool();
        self.level().map(|level| if is_bool { level } else { self.symbol.scale.share(level) })
    }

    fn with_unit(&self, value: &str) -> String {
        format!("{value} {}", self.symbol.unit).trim_end().into()
    }

    /// The value with its unit. A real has as many decimals as show a hundredth of the scale, so that it does not jump about.
    fn measurement(&self) -> String {
        let Some(reading) = &self.reading else { return UNKNOWN.into() };
        let decimals =
            (2.0 - (self.symbol.scale.max - self.symbol.scale.min).log10().floor()).clamp(0.0, 9.0) as usize;
        self.with_unit(&match reading.value {
            Value::Real(real) if real.abs() < 1e9 => format!("{real:.decimals$}"),
            _ => reading.brief(),
        })
    }

    /// Draws the symbol's body as a box, and joins the pipes to it.
    fn walls(&mut self, corners: Corners, style: Style) {
        self.canvas.frame(self.symbol.body, corners, style);
        if self.symbol.shape.takes_pipes() {
            self.network.join(self.symbol.body, self.canvas);
        }
    }

    fn tank(&mut self, label_style: Style) {
        const EIGHTHS: [&str; 9] = [" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"];
        self.walls(ROUND, theme::PLAIN);
        let inside = self.symbol.body.inside();
        let filled = (self.share().unwrap_or(0.0) * 8.0 * inside.height as f64).round() as i64;
        let eighths_in = |y: i64| (filled - 8 * (inside.bottom() - 1 - y)).clamp(0, 8) as usize;
        for y in inside.y..inside.bottom() {
            self.canvas.fill(Area { y, height: 1, ..inside }, EIGHTHS[eighths_in(y)], theme::VALUE);
        }
        // The texts leave a column free on each side, so that the level can be seen in their rows too.
        let margin = i64::from(inside.width > 6);
        let row = |y: i64| Area::new((inside.x + margin, y), (inside.width - 2 * margin, 1));
        let on_liquid =
            |y: i64| if eighths_in(y) > 4 { theme::VALUE.patch(theme::SELECTED) } else { theme::PLAIN };
        let top = if label_style == theme::PLAIN {
            on_liquid(inside.y).patch(theme::STRONG)
        } else {
            label_style.patch(theme::MARKED)
        };
        self.canvas.center(row(inside.y), &self.symbol.label, top);
        let bottom = inside.bottom() - 1;
        self.canvas.center(row(bottom), &self.measurement(), on_liquid(bottom));
        for (mark, area) in self.symbol.marks() {
            self.canvas.write((area.x - 1, area.y), &format!("├ {mark}"), theme::PLAIN);
        }
    }

    fn gauge(&mut self, label_style: Style) {
        self.walls(ROUND, theme::PLAIN);
        let Symbol { body, scale, label, .. } = self.symbol;
        let inside = body.inside();
        if !label.is_empty() {
            let title = format!(" {} ", text::cut(label, inside.width as usize - 2));
            self.canvas.write((inside.x, body.y), &title, label_style.patch(theme::STRONG));
        }
        self.canvas.center(inside, &self.measurement(), theme::VALUE);
        let dial = Area { y: inside.y + 1, height: 1, ..inside };
        self.canvas.fill(dial, "·", theme::FAINT);
        if let Some(share) = self.share() {
            let needle = (share * (dial.width - 1) as f64).round() as i64;
            self.canvas.write((dial.x, dial.y), &("━".repeat(needle as usize) + "●"), theme::VALUE);
        }
        let (min, max) = (scale.min.to_string(), scale.max.to_string());
        if columns(&min) + columns(&max) < inside.width {
            self.canvas.write((inside.x, inside.bottom()), &min, theme::PLAIN);
            self.canvas.write((inside.right() - columns(&max), inside.bottom()), &max, theme::PLAIN);
        }
    }

    /// A pump or a motor. Its wheel turns clockwise, and the other way for a negative value.
    fn rotor(&mut self, corners: Corners) {
        let (state, style) = match self.level() {
            None => (UNKNOWN.into(), theme::FAINT),
            Some(0.0) => ("○ off".into(), theme::PLAIN),
            Some(level) => {
                let quarter = (self.frame * level.signum() as i64).rem_euclid(4);
                (format!("{} ON", ["◐", "◓", "◑", "◒"][quarter as usize]), theme::ON)
            }
        };
        self.walls(corners, style);
        self.canvas.center(self.symbol.body.inside(), &state, style);
    }

    fn valve(&mut self, direction: Direction) {
        let (closed, open) = if direction.is_vertical() {
            (["▽", "╳", "△"], ["▼", "║", "▲"])
        } else {
            (["▷", "╳", "◁"], ["▶", "═", "◀"])
        };
        let (signs, state, style) = match self.share() {
            None => ([closed[0], UNKNOWN, closed[2]], String::new(), theme::FAINT),
            Some(0.0) => (closed, "closed".into(), theme::PLAIN),
            Some(1.0) => (open, "open".into(), theme::ON),
            Some(share) => (
                [closed[0], open[1], closed[2]],
                format!("{:.0}%", (100.0 * share).clamp(1.0, 99.0)),
                theme::VALUE,
            ),
        };
        for (cell, sign) in self.symbol.body.cells().zip(signs) {
            self.canvas.write(cell, sign, style);
        }
        if let Some(area) = self.symbol.state_area() {
            match self.symbol.label_side {
                Direction::Right => self.canvas.write((area.x, area.y), &state, style),
                Direction::Left => self.canvas.write((area.right() - columns(&state), area.y), &state, style),
                Direction::Up | Direction::Down => self.canvas.center(area, &state, style),
            }
        }
    }

    /// A barrel, and a rod with a plate at its end. Dots show the rest of the stroke.
    fn cylinder(&mut self, direction: Direction, stroke: i64) {
        let body = self.symbol.body;
        let (middle_x, middle_y) = body.middle();
        let (barrel, mouth, gland, rod, plate) = match direction {
            Direction::Up => (
                Area { y: body.bottom() - 2, height: 2, ..body },
                (middle_x, body.bottom() - 2),
                "┸",
                "┃",
                "┳",
            ),
            Direction::Down => (Area { height: 2, ..body }, (middle_x, body.y + 1), "┰", "┃", "┻"),
            Direction::Left => {
                (Area { x: body.right() - 4, width: 4, ..body }, (body.right() - 4, middle_y), "┥", "━", "┣")
            }
            Direction::Right => (Area { width: 4, ..body }, (body.x + 3, middle_y), "┝", "━", "┫"),
        };
        self.canvas.frame(barrel, SQUARE, theme::PLAIN);
        self.network.join(barrel, self.canvas);
        self.canvas.write(mouth, gland, theme::PLAIN);
        let Some(share) = self.share() else {
            return self.canvas.write(direction.step(mouth), UNKNOWN, theme::FAINT);
        };
        // The rod is at an end only if the cylinder is, so that a cylinder which sticks near an end can be seen to.
        let is_between = share > 0.0 && share < 1.0 && stroke > 1;
        let out = (share * stroke as f64).round() as i64;
        let out = if is_between { out.clamp(1, stroke - 1) } else { out };
        let style = if out > 0 { theme::ON } else { theme::PLAIN };
        let wings = if direction.is_vertical() {
            [(Direction::Left, "╺"), (Direction::Right, "╸")]
        } else {
            [(Direction::Up, "╻"), (Direction::Down, "╹")]
        };
        let mut cell = mouth;
        for step in 0..=stroke {
            cell = direction.step(cell);
            if step < out {
                self.canvas.write(cell, rod, style);
            } else if step > out {
                self.canvas.write(cell, "·", theme::FAINT);
            } else {
                self.canvas.write(cell, plate, style);
                for (side, wing) in wings {
                    self.canvas.write(side.step(cell), wing, style);
                }
            }
        }
    }

    /// A lamp or a sensor: one sign that is empty for FALSE, and filled for TRUE.
    fn signal(&mut self, [off, on]: [&str; 2], lit: Style) {
        let (sign, style) = match self.reading.as_ref().and_then(Reading::as_bool) {
            None => (UNKNOWN, theme::FAINT),
            Some(false) => (off, theme::PLAIN),
            Some(true) => (on, lit),
        };
        self.canvas.write((self.symbol.body.x, self.symbol.body.y), sign, style);
    }
}
