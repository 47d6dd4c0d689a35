//! Draws a belt: its parts in the upper row, and the band between two rollers in the lower row.

use ratatui::style::Style;
use scanrig_lang::Placed;

use super::canvas::Canvas;
use super::pipes::arrow;
use crate::panel::mimic::{Area, Direction, Symbol};
use crate::values::{Values, magnitude};
use crate::{LampColor, theme};

/// The most parts that a `SIM_BELT` carries.
const MOST_PARTS: usize = 32;
/// The columns of a part of which only the position is known.
const PART_WIDTH: f64 = 3.0;

/// A part on a belt. Its ends are in columns from the belt's start, and may lie beyond the belt.
struct Part {
    rear: f64,
    front: f64,
    kind: i64,
}

/// What a belt does at one moment.
pub struct Belt {
    /// Above 0 if the belt runs forward, and below 0 if it runs backward. It is `None` if that is not known.
    velocity: Option<f64>,
    parts: Vec<Part>,
}

impl Belt {
    /// Reads the symbol's variable, which may be a `SIM_BELT`, and the `positions` of further parts.
    pub fn read(symbol: &Symbol, positions: &[Placed], values: &mut dyn Values) -> Belt {
        let mut number = |name: &str| values.named(None, name).and_then(|own| magnitude(&own.value, &own.ty));
        let (columns, mut belt) = (symbol.body.width as f64, Belt { velocity: None, parts: Vec::new() });
        if let Some((name, _)) = &symbol.variable {
            belt.velocity = number(name).or(number(&format!("{name}.VELOCITY")));
            let (count, length) = (number(&format!("{name}.COUNT")), number(&format!("{name}.LENGTH")));
            // Unused elements are read too, so that a new part has its values in the frame in which it appears.
            for part in 1..=MOST_PARTS {
                let members =
                    ["REAR", "FRONT", "KIND"].map(|member| number(&format!("{name}.{member}[{part}]")));
                if let ([Some(rear), Some(front), Some(kind)], Some(count), Some(length)) =
                    (members, count, length)
                    && part as f64 <= count
                    && length > 0.0
                {
                    let scale = columns / length;
                    belt.parts.push(Part { rear: rear * scale, front: front * scale, kind: kind as i64 });
                }
            }
        }
        let on_belt = symbol.scale.min..=symbol.scale.max;
        for position in
            positions.iter().filter_map(|(name, _)| number(name)).filter(|own| on_belt.contains(own))
        {
            let rear = symbol.scale.share(position) * (columns - PART_WIDTH);
            belt.parts.push(Part { rear, front: rear + PART_WIDTH, kind: 0 });
        }
        belt
    }

    /// Draws the belt into `body`. Its parts travel in the direction `forward` while it runs forward.
    pub fn draw(&self, body: Area, forward: Direction, frame: i64, canvas: &mut Canvas<'_>) {
        let band = Area { y: body.y + 1, height: 1, ..body };
        let motion = self
            .velocity
            .filter(|&own| own != 0.0)
            .map(|own| if own > 0.0 { forward } else { forward.opposite() });
        let (line, roller, style) = match (motion, self.velocity) {
            (Some(_), _) => ("━", "●", theme::ON),
            (None, Some(_)) => ("─", "○", theme::PLAIN),
            (None, None) => ("─", "?", theme::FAINT),
        };
        canvas.fill(band, line, style);
        for cell in band.cells() {
            if let Some(sign) = motion.and_then(|direction| arrow(cell, direction, frame)) {
                canvas.write(cell, sign, style);
            }
        }
        canvas.write((band.x, band.y), &format!("({roller}"), style);
        canvas.write((band.right() - 2, band.y), &format!("{roller})"), style);
        for part in &self.parts {
            part.draw(body, forward, canvas);
        }
    }
}

impl Part {
    fn draw(&self, body: Area, forward: Direction, canvas: &mut Canvas<'_>) {
        // The width is rounded by itself, so that a part does not grow and shrink as it travels.
        let (front, width) = (self.front.round(), (self.front - self.rear).round().max(1.0));
        let [rear, front] = [front - width, front].map(|end| end.clamp(0.0, body.width as f64) as i64);
        if rear >= front {
            return;
        }
        let x = if forward == Direction::Left { body.right() - front } else { body.x + rear };
        let area = Area::new((x, body.y), (front - rear, 1));
        let style = if self.kind == 0 {
            theme::VALUE
        } else {
            Style { fg: theme::lamp(LampColor::Orange).fg, ..theme::PLAIN }
        };
        canvas.fill(area, "█", style);
        // The narrower last block leaves a gap between two parts that touch.
        canvas.write((area.right() - 1, area.y), "▊", style);
        if self.kind != 0 {
            canvas.center(area, &self.kind.to_string(), style.patch(theme::SELECTED));
        }
    }
}
