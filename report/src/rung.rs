//! Turns the text of a drawn rung into a figure, for HTML and PDF.
//!
//! A failure keeps a rung as lines of characters, so that the terminal, JSON and JUnit can show it as it is. Here the
//! box-drawing characters become real lines, which are thick where they carry power.

use unicode_segmentation::UnicodeSegmentation;

use crate::columns;
use crate::picture::Arms;
use crate::shapes::{Colour, Figure, Paint, Path, TEXT_SIZE};
use crate::visible::one_line;

/// The label of a failure's detail that draws a rung of a ladder. The detail's first line is its heading.
pub const RUNG: &str = "rung";
/// Like [`RUNG`], for a network of FBD or CFC.
pub const NETWORK: &str = "network";
/// The character that points from below at an element. The other texts in its row are remarks on the elements.
pub const POINTER: &str = "▲";

/// The size of one character, in points.
const CELL_WIDTH: f32 = TEXT_SIZE * 0.602;
const CELL_HEIGHT: f32 = 10.0;
/// The most rows and columns of a figure, so that it fits on a page.
const MOST_ROWS: usize = 60;
const MOST_COLUMNS: usize = 94;

/// Whether the detail with this label is a drawing.
pub fn is_drawing(label: &str) -> bool {
    [RUNG, NETWORK].contains(&label)
}

/// The lines of a detail that stay text, and the figure that shows the others.
pub(crate) fn split<'a>(label: &str, lines: &'a [String]) -> (&'a [String], Option<Figure>) {
    let fits = |rows: &[String]| {
        (1..=MOST_ROWS).contains(&rows.len()) && rows.iter().all(|row| columns::width(row) <= MOST_COLUMNS)
    };
    match lines.split_at_checked(1) {
        Some((heading, rows)) if is_drawing(label) && fits(rows) => (heading, Some(figure(rows))),
        _ => (lines, None),
    }
}

fn figure(rows: &[String]) -> Figure {
    let mut figure = Figure { height: rows.len() as f32 * CELL_HEIGHT + 2.0, ..Figure::default() };
    let (mut shades, mut wires) = (Vec::new(), Vec::new());
    for (index, row) in rows.iter().enumerate() {
        let top = index as f32 * CELL_HEIGHT + 1.0;
        let ink = if row.contains(POINTER) { Colour::RED } else { Colour::INK };
        let mut column = 0;
        let cells: Vec<&str> = row.graphemes(true).collect();
        for run in cells.chunk_by(|a, b| (is_word(a) && is_word(b)) || (*a == POINTER && a == b)) {
            let text = run.concat();
            let left = column as f32 * CELL_WIDTH;
            column += columns::width(&text);
            let right = column as f32 * CELL_WIDTH;
            if run[0] == POINTER {
                let corners = ((left - 2.0, (top - CELL_HEIGHT - 1.0).max(0.0)), (right + 2.0, top + 1.0));
                shades.push(Path::rectangle(corners.0, corners.1, Colour::PALE_RED));
                figure.paths.push(arrow((left + right) / 2.0, top));
            } else if let Some(arms) = Arms::of(&text) {
                add_lines(&mut wires, &text, &arms, (left, top));
            } else if is_word(run[0]) {
                figure.label(left, top + CELL_HEIGHT / 2.0, one_line(&text), ink);
            }
        }
        figure.width = figure.width.max(((column + 2) as f32 * CELL_WIDTH).ceil());
    }
    figure.paths.splice(0..0, shades.into_iter().chain(wires));
    figure
}

fn is_word(cell: &str) -> bool {
    cell != " " && cell != POINTER && Arms::of(cell).is_none()
}

/// A triangle that points up, in the row that starts at `top`.
fn arrow(middle: f32, top: f32) -> Path {
    let corners = vec![(middle, top + 2.0), (middle + 4.5, top + 8.0), (middle - 4.5, top + 8.0)];
    Path { corners, colour: Colour::RED, paint: Paint::Fill }
}

/// Adds the lines of the box-drawing character `cell`, whose top left corner is given.
fn add_lines(paths: &mut Vec<Path>, cell: &str, arms: &Arms, (left, top): (f32, f32)) {
    let (colour, paint) = match "━┃┛┗┻┓┏┳┫┣╋".contains(cell) {
        true => (Colour::BLUE, Paint::Solid(1.5)),
        false => (Colour::INK, Paint::Solid(0.5)),
    };
    let (x, y) = (left + CELL_WIDTH / 2.0, top + CELL_HEIGHT / 2.0);
    let reach = |has_arm: bool, size: f32| if has_arm { size / 2.0 } else { 0.0 };
    if arms.up || arms.down {
        let ends = (y - reach(arms.up, CELL_HEIGHT), y + reach(arms.down, CELL_HEIGHT));
        paths.push(Path::line((x, ends.0), (x, ends.1), colour, paint));
    }
    if arms.left || arms.right {
        let ends = ((x - reach(arms.left, CELL_WIDTH), y), (x + reach(arms.right, CELL_WIDTH), y));
        // Neighbouring cells make one line, which keeps the file small.
        let ends_here = |path: &&mut Path| {
            let (last_x, last_y) = path.corners[1];
            path.paint == paint && path.corners[0].1 == y && last_y == y && (last_x - ends.0.0).abs() < 0.1
        };
        match paths.last_mut().filter(ends_here) {
            Some(path) => path.corners[1] = ends.1,
            None => paths.push(Path::line(ends.0, ends.1, colour, paint)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{CELL_WIDTH, RUNG, split};
    use crate::shapes::{Colour, Paint};

    fn lines(text: &str) -> Vec<String> {
        text.lines().map(String::from).collect()
    }

    #[test]
    fn power_is_thick_and_the_remark_is_red() {
        let detail = lines("rung 1\n┃ 冷却 Stop\n┣━━━━━━┤ ├╌╌( )\n┃      ▲▲▲ open");
        let (heading, figure) = split(RUNG, &detail);
        let figure = figure.unwrap();
        assert_eq!(heading, ["rung 1"]);
        let label = |text: &str| figure.labels.iter().find(|label| label.text == text).unwrap();
        assert_eq!((label("Stop").x, label("Stop").colour), (7.0 * CELL_WIDTH, Colour::INK));
        assert_eq!(label("open").colour, Colour::RED);
        let is_long_and_thick = |path: &&crate::shapes::Path| {
            path.paint == Paint::Solid(1.5) && path.corners[1].0 - path.corners[0].0 > 6.0 * CELL_WIDTH
        };
        assert_eq!(figure.paths.iter().filter(is_long_and_thick).count(), 1);
    }

    #[test]
    fn other_details_and_drawings_too_large_for_a_page_stay_text() {
        for (label, text) in
            [("cause", "a\n┣━".into()), (RUNG, format!("a\n{}", "━".repeat(95))), (RUNG, "a".into())]
        {
            let detail = lines(&text);
            assert!(matches!(split(label, &detail), (kept, None) if kept == detail));
        }
    }
}
