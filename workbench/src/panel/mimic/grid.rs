//! Cells, areas and directions on the grid of a mimic. A cell is one character of the terminal.

use serde::Deserialize;

/// A column and a row, counted from 0 at the top left. The numbers are wide, so that no setting can overflow them.
pub type Cell = (i64, i64);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Direction {
    #[serde(alias = "above")]
    Up,
    Right,
    #[serde(alias = "below")]
    Down,
    Left,
}

impl Direction {
    pub const ALL: [Direction; 4] = [Direction::Up, Direction::Right, Direction::Down, Direction::Left];

    pub fn is_vertical(self) -> bool {
        matches!(self, Direction::Up | Direction::Down)
    }

    pub fn opposite(self) -> Direction {
        Direction::ALL[(self as usize + 2) % 4]
    }

    /// The neighbour of a cell in this direction.
    pub fn step(self, (x, y): Cell) -> Cell {
        match self {
            Direction::Up => (x, y - 1),
            Direction::Right => (x + 1, y),
            Direction::Down => (x, y + 1),
            Direction::Left => (x - 1, y),
        }
    }

    /// The direction of a straight line from one cell to another. There is none for a slanted line, or for one cell.
    pub fn between(from: Cell, to: Cell) -> Option<Direction> {
        let step = ((to.0 - from.0).signum(), (to.1 - from.1).signum());
        Direction::ALL.into_iter().find(|direction| direction.step((0, 0)) == step)
    }
}

/// A rectangle of cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Area {
    pub x: i64,
    pub y: i64,
    pub width: i64,
    pub height: i64,
}

impl Area {
    pub fn new((x, y): Cell, (width, height): (i64, i64)) -> Area {
        Area { x, y, width, height }
    }

    /// The first column to the right of the area.
    pub fn right(self) -> i64 {
        self.x + self.width
    }

    /// The first row below the area.
    pub fn bottom(self) -> i64 {
        self.y + self.height
    }

    pub fn middle(self) -> Cell {
        (self.x + self.width / 2, self.y + self.height / 2)
    }

    pub fn contains(self, (x, y): Cell) -> bool {
        (self.x..self.right()).contains(&x) && (self.y..self.bottom()).contains(&y)
    }

    /// The cells, row by row.
    pub fn cells(self) -> impl Iterator<Item = Cell> {
        (self.y..self.bottom()).flat_map(move |y| (self.x..self.right()).map(move |x| (x, y)))
    }

    /// The area inside a border of one cell.
    pub fn inside(self) -> Area {
        Area::new((self.x + 1, self.y + 1), (self.width - 2, self.height - 2))
    }

    /// The smallest area that holds both.
    pub fn union(self, other: Area) -> Area {
        let (x, y) = (self.x.min(other.x), self.y.min(other.y));
        Area::new((x, y), (self.right().max(other.right()) - x, self.bottom().max(other.bottom()) - y))
    }

    /// The place for a text of `width` columns on one `side`. The texts of later `line`s stand farther out above and
    /// below the area, and lower down to its left and right.
    pub fn beside(self, side: Direction, line: i64, width: i64) -> Area {
        let (centered, row) =
            ((self.x + (self.width - width) / 2).max(0), self.y + (self.height - 1) / 2 + line);
        let start = match side {
            Direction::Up => (centered, self.y - 1 - line),
            Direction::Down => (centered, self.bottom() + line),
            Direction::Left => (self.x - 1 - width, row),
            Direction::Right => (self.right() + 1, row),
        };
        Area::new(start, (width, 1))
    }
}
