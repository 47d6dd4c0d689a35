//! Shows a *mimic*, which is the picture of the process above a panel's cards. The user can scroll it and select its symbols.

mod belt;
mod canvas;
mod pipes;
mod symbols;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect, Size};
use scanrig_lang::value::MILLISECOND;
use scanrig_lang::{Elementary, Placed};

use self::canvas::{Canvas, Window};
use self::pipes::Network;
use self::symbols::Painter;
use crate::panel::mimic::{Area, Mimic, Shape, Symbol};
use crate::theme;
use crate::values::Values;

/// The least time on the controller's clock from one step of the animation to the next.
const FRAME_TIME: i64 = 150 * MILLISECOND;

/// A mimic, with what the user has selected in it and how far it is scrolled.
pub struct MimicView {
    /// The symbols are in reading order.
    mimic: Mimic,
    network: Network,
    extent: Area,
    /// The window as last drawn.
    window: Window,
    /// The position of the selected symbol. There is none while a card is selected.
    selected: Option<usize>,
    /// The type of the selected symbol's variable, as last drawn.
    selected_type: Option<Elementary>,
    /// The step of the animation, and the controller's time at which it began.
    frame: (i64, i64),
}

/// Whether the selection is drawn. It is not while the keys go to another view.
#[derive(Clone, Copy, PartialEq)]
pub enum Selection {
    Shown,
    Hidden,
}

/// What a click has hit.
pub enum Hit {
    /// A symbol that was not selected before.
    Newly,
    /// The selected symbol.
    Again,
    /// This level on the scale of the selected tank or gauge, whose variable has this type.
    Level(f64, Option<Elementary>),
}

impl MimicView {
    pub fn new(mut mimic: Mimic) -> MimicView {
        mimic.symbols.sort_by_key(|symbol| (symbol.body.middle().1, symbol.body.x));
        let (network, extent) = (Network::of(&mimic), mimic.extent());
        MimicView {
            mimic,
            network,
            extent,
            window: Window::default(),
            selected: None,
            selected_type: None,
            frame: (0, 0),
        }
    }

    /// Takes the scrolling and the selection from the view of the same panel before a reload.
    pub fn resume(&mut self, old: &MimicView) {
        self.window = old.window;
        let is_same = |(_, symbol): &(usize, &Symbol)| {
            symbol.variable.as_ref().map(|(name, _)| name.as_str()) == old.selected()
        };
        let selected = self.selectable().find(is_same).map(|(position, _)| position);
        self.selected = selected.or(self.selected);
    }

    /// The size of the whole mimic. It has one more column, for the mark beside a forced symbol.
    pub fn size(&self) -> Size {
        if self.mimic.is_empty() {
            Size::ZERO
        } else {
            Size::new(self.extent.width as u16 + 1, self.extent.height as u16)
        }
    }

    /// The names of the variables that the symbols show, except those of belts, which may have no single value.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let symbols = self.mimic.symbols.iter().filter(|symbol| !matches!(symbol.shape, Shape::Belt { .. }));
        symbols.filter_map(|symbol| symbol.variable.as_ref()).map(|(name, _): &Placed| name.as_str())
    }

    /// The name of the selected symbol's variable.
    pub fn selected(&self) -> Option<&str> {
        self.mimic.symbols[self.selected?].variable.as_ref().map(|(name, _)| name.as_str())
    }

    /// The symbols that have a variable, each with its position.
    fn selectable(&self) -> impl DoubleEndedIterator<Item = (usize, &Symbol)> {
        self.mimic.symbols.iter().enumerate().filter(|(_, symbol)| symbol.variable.is_some())
    }

    pub fn deselect(&mut self) {
        self.selected = None;
    }

    pub fn select_first(&mut self) {
        let first = self.selectable().next().map(|(position, _)| position);
        self.select(first);
    }

    pub fn select_last(&mut self) {
        let last = self.selectable().next_back().map(|(position, _)| position);
        self.select(last);
    }

    /// Selects the next symbol in reading order, or the nearest symbol above or below. Returns whether there is one.
    pub fn move_selection(&mut self, columns: isize, rows: isize) -> bool {
        let Some(from) = self.selected else { return false };
        let (x, y) = self.mimic.symbols[from].body.middle();
        let distance = |(position, symbol): (usize, &Symbol)| {
            let (to_x, to_y) = symbol.body.middle();
            let (ahead, aside) = match rows {
                0 => ((position as i64 - from as i64) * columns as i64, 0),
                // A row is about as high as two columns are wide.
                _ => (2 * (to_y - y) * rows as i64, (to_x - x).abs()),
            };
            (ahead > 0).then_some((ahead + aside, position))
        };
        let nearest = self.selectable().filter_map(distance).min().map(|(_, position)| position);
        self.select(nearest);
        nearest.is_some()
    }

    /// Selects the symbol at `position`, if there is one, and scrolls as little as is needed to show it.
    fn select(&mut self, position: Option<usize>) {
        let Some(position) = position else { return };
        self.selected = Some(position);
        if !self.is_shown() {
            return;
        }
        let (wanted, visible) = (self.mimic.symbols[position].extent(), self.window.visible());
        self.window.origin = (
            visible.x.max(wanted.right() - visible.width).min(wanted.x),
            visible.y.max(wanted.bottom() - visible.height).min(wanted.y),
        );
    }

    /// Scrolls by some steps. Returns whether the mimic is larger than its window in that direction.
    pub fn scroll(&mut self, columns: isize, rows: isize) -> bool {
        let (visible, (x, y)) = (self.window.visible(), self.window.origin);
        self.window.origin = (x + 8 * columns as i64, y + 3 * rows as i64);
        if rows == 0 { self.extent.width > visible.width } else { self.extent.height > visible.height }
    }

    /// Whether the mimic has any room on the screen.
    pub fn is_shown(&self) -> bool {
        !self.window.screen.is_empty()
    }

    /// Gives the mimic `room` on the screen. Returns an arrow for each side on which a part of the mimic is out of view.
    pub fn place(&mut self, room: Rect) -> String {
        let width = self.size().width.min(room.width);
        let screen = Rect { x: room.x + (room.width - width) / 2, width, ..room };
        let most =
            (i64::from(self.size().width - width), (self.extent.height - i64::from(room.height)).max(0));
        let (x, y) = (self.window.origin.0.clamp(0, most.0), self.window.origin.1.clamp(0, most.1));
        self.window = Window { screen, origin: (x, y) };
        let is_cut_right = self.window.visible().right() < self.extent.width;
        let sides = [("←", x > 0), ("↑", y > 0), ("↓", y < most.1), ("→", is_cut_right)];
        sides
            .into_iter()
            .filter(|&(_, is_cut)| is_cut && !screen.is_empty())
            .map(|(arrow, _)| arrow)
            .collect()
    }

    /// Draws the mimic into the room that [`MimicView::place`] gave it. `now` is the controller's time.
    pub fn draw(&mut self, now: i64, selection: Selection, values: &mut dyn Values, buffer: &mut Buffer) {
        // The animation takes at most one step for each drawing. Otherwise, at a high speed, a wheel could seem to
        // stand still or to turn backward.
        if now.abs_diff(self.frame.1) >= FRAME_TIME.unsigned_abs() {
            self.frame = (self.frame.0 + 1, now);
        }
        let (frame, network, mut canvas) =
            (self.frame.0, &self.network, Canvas { window: self.window, buffer });
        network.draw(&self.mimic.pipes, frame, values, &mut canvas);
        let mut marks = Vec::new();
        for (position, symbol) in self.mimic.symbols.iter().enumerate() {
            let reading = symbol.variable.as_ref().and_then(|(name, _)| values.named(None, name));
            let is_selected = self.selected == Some(position) && selection == Selection::Shown;
            if is_selected {
                self.selected_type = reading.as_ref().and_then(|reading| reading.ty.elementary());
            }
            // The first two spans are the value and a space. A third is the mark of a force or of a stale value.
            marks.extend(
                reading
                    .as_ref()
                    .and_then(|own| own.spans("").into_iter().nth(2))
                    .map(|mark| (symbol.body, mark)),
            );
            let label_style = if is_selected { theme::SELECTED } else { theme::PLAIN };
            Painter { symbol, reading, network, frame, canvas: &mut canvas }.draw(label_style, values);
            if is_selected && symbol.label.is_empty() {
                canvas.restyle(symbol.body, theme::SELECTED);
            }
        }
        for (body, mark) in marks {
            canvas.write((body.right(), body.y), &mark.content, mark.style);
        }
    }

    /// Selects the symbol that is drawn at a place on the screen, if one is.
    pub fn click(&mut self, at: Position) -> Option<Hit> {
        let cell = self.window.cell_at(at)?;
        let is_hit = |(_, symbol): &(usize, &Symbol)| {
            symbol.body.contains(cell) || symbol.label_area().is_some_and(|label| label.contains(cell))
        };
        let (position, _) = self.selectable().find(is_hit)?;
        if self.selected.replace(position) != Some(position) {
            return Some(Hit::Newly);
        }
        let Symbol { shape, body, scale, .. } = &self.mimic.symbols[position];
        let inside = body.inside();
        let share = match shape {
            Shape::Tank { .. } => (inside.bottom() - cell.1).min(inside.height) as f64 / inside.height as f64,
            Shape::Gauge => (cell.0 - inside.x).clamp(0, inside.width - 1) as f64 / (inside.width - 1) as f64,
            _ => return Some(Hit::Again),
        };
        Some(Hit::Level(scale.min + share * (scale.max - scale.min), self.selected_type))
    }

    /// Whether the selected symbol's body is drawn at a place on the screen.
    pub fn has_selected_at(&self, at: Position) -> bool {
        let selected = self.selected.map(|position| self.mimic.symbols[position].body);
        selected.zip(self.window.cell_at(at)).is_some_and(|(body, cell)| body.contains(cell))
    }
}
