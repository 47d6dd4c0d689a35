//! Draws the pipes of a mimic, with their corners, their junctions and the arrows of their flow.
//!
//! Two pipes are joined in a cell in which one of them ends or turns. Where both run straight on, they only cross.

use std::collections::HashMap;

use super::canvas::Canvas;
use crate::panel::mimic::{Area, Cell, Direction, Mimic, Pipe, Shape};
use crate::theme;
use crate::values::{Values, magnitude};

/// The character for each set of arms. The bits are those of [`arm`].
const SIGNS: [&str; 16] = [" ", "║", "═", "╚", "║", "║", "╔", "╠", "═", "╝", "═", "╩", "╗", "╣", "╦", "╬"];

fn arm(direction: Direction) -> usize {
    1 << direction as usize
}

/// What the pipes look like in one cell.
#[derive(Clone, Copy, Default)]
struct Piece {
    /// The directions in which a pipe leaves the cell, as bits.
    arms: usize,
    /// Whether a pipe ends or turns here.
    is_joint: bool,
    /// Whether the cell touches a valve. An arrow there would look like a part of the valve.
    touches_valve: bool,
}

impl Piece {
    fn sign(self) -> &'static str {
        if self.arms == SIGNS.len() - 1 && !self.is_joint { "║" } else { SIGNS[self.arms] }
    }
}

/// The pieces of all pipes of a mimic.
pub struct Network(HashMap<Cell, Piece>);

impl Network {
    pub fn of(mimic: &Mimic) -> Network {
        let mut pieces: HashMap<Cell, Piece> = HashMap::new();
        for pipe in &mimic.pipes {
            for (cell, direction) in pipe.steps() {
                pieces.entry(cell).or_default().arms |= arm(direction);
                pieces.entry(direction.step(cell)).or_default().arms |= arm(direction.opposite());
            }
            for &point in &pipe.path {
                pieces.entry(point).or_default().is_joint = true;
            }
        }
        let valves = mimic.symbols.iter().filter(|symbol| matches!(symbol.shape, Shape::Valve(_)));
        for cell in valves.flat_map(|valve| valve.body.cells()) {
            for direction in Direction::ALL {
                pieces.entry(direction.step(cell)).and_modify(|piece| piece.touches_valve = true);
            }
        }
        Network(pieces)
    }

    /// Draws all `pipes`. The arrows move on by one cell with each `frame`.
    pub fn draw(&self, pipes: &[Pipe], frame: i64, values: &mut dyn Values, canvas: &mut Canvas<'_>) {
        let visible = canvas.window.visible();
        for (cell, piece) in visible.cells().filter_map(|cell| Some((cell, self.0.get(&cell)?))) {
            canvas.write(cell, piece.sign(), theme::FAINT);
        }
        for pipe in pipes {
            let Some(flow) = flow_in(pipe, values) else { continue };
            let last = pipe.steps().last().map(|(cell, direction)| (direction.step(cell), direction));
            for (cell, along) in pipe.steps().chain(last).filter(|&(cell, _)| visible.contains(cell)) {
                let (piece, direction) =
                    (self.0[&cell], if flow == Flow::Forward { along } else { along.opposite() });
                let is_straight = piece.arms & !(arm(direction) | arm(direction.opposite())) == 0;
                let sign = arrow(cell, direction, frame)
                    .filter(|_| is_straight && !piece.touches_valve)
                    .unwrap_or(piece.sign());
                canvas.write(cell, sign, theme::VALUE);
            }
        }
    }

    /// Draws a junction wherever a pipe comes from outside to the wall of a box.
    pub fn join(&self, walls: Area, canvas: &mut Canvas<'_>) {
        let inside = walls.inside();
        let sides = [
            (Direction::Up, "╨", Area { y: walls.y, height: 1, ..inside }),
            (Direction::Down, "╥", Area { y: inside.bottom(), height: 1, ..inside }),
            (Direction::Left, "╡", Area { x: walls.x, width: 1, ..inside }),
            (Direction::Right, "╞", Area { x: inside.right(), width: 1, ..inside }),
        ];
        for (outward, sign, wall) in sides {
            for cell in wall
                .cells()
                .filter(|cell| self.0.get(cell).is_some_and(|piece| piece.arms & arm(outward) != 0))
            {
                canvas.write(cell, sign, theme::PLAIN);
            }
        }
    }
}

/// Which way the liquid runs along a pipe's path.
#[derive(Clone, Copy, PartialEq)]
enum Flow {
    Forward,
    Backward,
}

/// The flow in a pipe, if there is one. A negative value turns it round.
fn flow_in(pipe: &Pipe, values: &mut dyn Values) -> Option<Flow> {
    // Every variable is read, also after one that is 0, so that each is fetched for the next frame.
    let levels: Vec<f64> = pipe
        .flow
        .iter()
        .map(|(name, _)| {
            values.named(None, name).and_then(|own| magnitude(&own.value, &own.ty)).unwrap_or(0.0)
        })
        .collect();
    let flow = if levels.iter().any(|&level| level < 0.0) { Flow::Backward } else { Flow::Forward };
    (!levels.is_empty() && !levels.contains(&0.0)).then_some(flow)
}

/// The arrow that is in a cell during `frame`, if one is. A row is higher than a column is wide, so it has more arrows.
pub fn arrow((x, y): Cell, direction: Direction, frame: i64) -> Option<&'static str> {
    let (sign, distance, spacing) = match direction {
        Direction::Up => ("▲", -y, 3),
        Direction::Right => ("►", x, 4),
        Direction::Down => ("▼", y, 3),
        Direction::Left => ("◄", -x, 4),
    };
    ((distance - frame) % spacing == 0).then_some(sign)
}
