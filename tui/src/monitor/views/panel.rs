//! The Panel view: switches, push buttons, lamps and level bars, each on a card.

use std::collections::HashMap;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Widget as _};
use scanrig_lang::{Elementary, Setup, Variable};
use scanrig_workbench::debug::{Command, Release, Write};

use super::{Action, Click, Context, Cursor, Effect, Focus, Target, View, note_hidden, titled, turned};
use crate::values::{Reading, Values, magnitude};
use crate::{Item, Panel, Widget, Workspace, text, theme};

/// The least width of a card, and its height.
const CARD: (u16, u16) = (26, 3);

/// Where a bar was drawn, and what its ends stand for.
struct Scale {
    area: Rect,
    bounds: (f64, f64),
    ty: Option<Elementary>,
}

/// The Panel view. It shows one panel at a time, with a *card* for each item: a small box with a label.
pub struct Panels {
    panels: Vec<Panel>,
    /// The position of the panel that is shown.
    shown: usize,
    /// The position of the selected item in that panel.
    item: usize,
    /// The cursor that scrolls through the rows of cards.
    rows: Cursor,
    /// The number of cards in a row.
    columns: usize,
    /// The cards as last drawn: the position of each item, its area, and its scale if it is a bar.
    cards: Vec<(usize, Rect, Option<Scale>)>,
    /// The bounds to which each self-scaling bar has grown, by the name of its variable.
    grown: HashMap<String, (f64, f64)>,
}

/// Rounds `size` up to the next of 1, 2, 5, 10, 20 and so on.
fn round_up(size: f64) -> f64 {
    let power = 10_f64.powf(size.max(1e-9).log10().floor());
    [1.0, 2.0, 5.0, 10.0]
        .into_iter()
        .map(|factor| factor * power)
        .find(|&round| round >= size)
        .unwrap_or(size)
}

/// A bar of `width` columns, of which `share` (0 to 1) is filled, to an eighth of a column.
pub fn bar(share: f64, width: usize) -> [Span<'static>; 2] {
    let eighths = (share.clamp(0.0, 1.0) * 8.0 * width as f64).round() as usize;
    let filled = "█".repeat(eighths / 8) + ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"][eighths % 8];
    [Span::styled(filled, theme::VALUE), Span::styled("·".repeat(width - eighths.div_ceil(8)), theme::FAINT)]
}

impl Panels {
    pub fn new(workspace: &Workspace) -> Panels {
        let mut panels = workspace.panels.clone();
        if panels.is_empty() {
            panels.push(Panel::of_inputs_and_outputs(workspace.program.controller()));
        }
        panels.extend(crate::device_panels::panels(workspace.program.controller()));
        Panels {
            panels,
            shown: 0,
            item: 0,
            rows: Cursor::default(),
            columns: 1,
            cards: Vec::new(),
            grown: HashMap::new(),
        }
    }

    pub fn reload(&mut self, workspace: &Workspace) {
        let new = Panels::new(workspace);
        *self =
            Panels { shown: self.shown.min(new.panels.len() - 1), item: self.item, rows: self.rows, ..new };
    }

    /// The names of the variables on all panels.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.panels.iter().flat_map(|panel| &panel.items).map(|item| item.variable.as_str())
    }

    /// What a recorded test checks: the controller's outputs, and the panels' lamps.
    pub fn outputs(&self, setup: &Setup) -> Vec<Variable> {
        let mut outputs = crate::panel::inputs_and_outputs(setup).1;
        for lamp in
            self.panels.iter().flat_map(|panel| &panel.items).filter(|item| item.widget == Widget::Lamp)
        {
            let found = setup
                .variable(&lamp.variable, lamp.span)
                .ok()
                .filter(|new| !outputs.iter().any(|known| known.is_same(new)));
            outputs.extend(found);
        }
        outputs
    }

    fn selected(&self) -> Option<&Item> {
        self.panels[self.shown].items.get(self.item)
    }

    /// Presses the selected button, or activates any other item.
    fn operate(&self, release: Release) -> Effect {
        match self.selected().map(|item| item.widget) {
            Some(Widget::Button(level)) => Effect::Press { level, release },
            Some(_) => Effect::Pass(Action::Activate),
            None => Effect::Nothing,
        }
    }
}

/// The bits of a word, highest first and in groups of four. The device does not use the bits outside `mask`.
fn bits(word: u16, mask: u16) -> Line<'static> {
    let marks = (0..16).rev().flat_map(|bit| {
        let mark = match (mask >> bit & 1, word >> bit & 1) {
            (0, _) => Span::styled("·", theme::FAINT),
            (_, 0) => Span::raw("○"),
            _ => Span::styled("●", theme::VALUE),
        };
        [mark, Span::raw(if bit % 4 == 0 && bit > 0 { " " } else { "" })]
    });
    Line::from_iter(marks).centered()
}

/// The value of `member` in the instance that holds the item's variable, such as a tank's `HIGH` beside its `LEVEL`.
fn sibling(item: &Item, member: &str, values: &mut dyn Values) -> Option<f64> {
    let reading = values.named(None, &format!("{}.{member}", item.variable.rsplit_once('.')?.0))?;
    magnitude(&reading.value, &reading.ty)
}

/// Draws what is inside a card. For a bar, it widens the bounds in `grown` to hold the value, and returns the scale.
fn draw_face(
    item: &Item,
    values: &mut dyn Values,
    reading: &Reading,
    grown: &mut (f64, f64),
    area: Rect,
    buffer: &mut Buffer,
) -> Option<Scale> {
    let is_on = reading.as_bool() == Some(true);
    let width = usize::from(area.width);
    let line = match item.widget {
        Widget::Switch if is_on => {
            Line::from(vec![Span::raw("off ───"), Span::styled("██ ON ", theme::ON)]).centered()
        }
        Widget::Switch => {
            Line::from(vec![Span::styled("OFF ██", theme::STRONG), Span::raw("─── on ")]).centered()
        }
        Widget::Button(level) if is_on == level => {
            Line::from(Span::styled("[ PRESSED ]", theme::LIT)).centered()
        }
        Widget::Button(_) => Line::from("[  press  ]").centered(),
        Widget::Lamp if is_on => Line::from(Span::styled(format!("{:^width$}", "● ON"), theme::LIT)),
        Widget::Lamp => Line::from("○ off").centered(),
        Widget::Bits => {
            let word = magnitude(&reading.value, &reading.ty).unwrap_or(0.0);
            bits(word as u16, sibling(item, "MASK", values).map_or(u16::MAX, |mask| mask as u16))
        }
        Widget::Bar(_) | Widget::Gauge(..) => {
            let bounds = match item.widget {
                Widget::Gauge(low, high) => sibling(item, low, values)
                    .zip(sibling(item, high, values))
                    .filter(|(low, high)| low != high),
                Widget::Bar(bounds) => bounds,
                _ => None,
            };
            const VALUE_WIDTH: usize = 9;
            let level = magnitude(&reading.value, &reading.ty).unwrap_or(0.0);
            *grown = (
                grown.0.min(if level < 0.0 { -round_up(-level) } else { 0.0 }),
                grown.1.max(round_up(level)),
            );
            let bounds = bounds.unwrap_or(*grown);
            let length = width.saturating_sub(VALUE_WIDTH + 1);
            let value = Span::raw(format!(" {:>VALUE_WIDTH$}", text::cut(&reading.brief(), VALUE_WIDTH)));
            Line::from_iter(
                bar((level - bounds.0) / (bounds.1 - bounds.0), length).into_iter().chain([value]),
            )
            .render(area, buffer);
            return Some(Scale {
                area: Rect { width: length as u16, ..area },
                bounds,
                ty: reading.ty.elementary(),
            });
        }
        // `Widget::Value`, and any widget that has no drawing of its own.
        _ => Line::from(text::span(&text::cut(&reading.literal(), width), reading.style())).centered(),
    };
    line.render(area, buffer);
    None
}

impl View for Panels {
    fn draw(&mut self, context: &mut Context<'_>, area: Rect, buffer: &mut Buffer) {
        let (panel, count) = (&self.panels[self.shown], self.panels.len());
        let others = if count > 1 { format!(" ({} of {count})", self.shown + 1) } else { String::new() };
        let rule = Rect { height: 1, ..area };
        let area = titled(&format!("{}{others}", panel.name), Focus::Active, area, buffer);
        if panel.items.is_empty() {
            Line::styled(
                "  There is nothing to show. `panels` in project.ron sets out a panel.",
                theme::FAINT,
            )
            .render(area, buffer);
        }
        self.columns = usize::from(area.width / CARD.0).max(1);
        self.item = self.item.min(panel.items.len().saturating_sub(1));
        self.rows.row = self.item / self.columns;
        self.cards.clear();
        let (width, rows) = (area.width / self.columns as u16, Rect { height: area.height / CARD.1, ..area });
        for (row, place) in self.rows.window(panel.items.len().div_ceil(self.columns), rows) {
            for (position, item) in panel.items.iter().enumerate().skip(row * self.columns).take(self.columns)
            {
                let card = Rect::new(
                    area.x + (position % self.columns) as u16 * width,
                    area.y + (place.y - area.y) * CARD.1,
                    width,
                    CARD.1,
                );
                let (reading, is_selected) =
                    (context.values.named(None, &item.variable), position == self.item);
                let label = text::cut(item.label.as_ref().unwrap_or(&item.variable), usize::from(width) - 4);
                let mut block = Block::bordered().title(Span::styled(
                    format!(" {label} "),
                    if is_selected { theme::SELECTED } else { theme::PLAIN },
                ));
                block = block.border_type(if is_selected { BorderType::Thick } else { BorderType::Rounded });
                if reading.as_ref().is_some_and(|reading| reading.is_forced) {
                    block = block
                        .title_bottom(Line::from(Span::styled(" F forced ", theme::FORCED)).right_aligned());
                }
                if reading.as_ref().is_some_and(|reading| reading.is_stale) {
                    block = block
                        .style(theme::FAINT)
                        .title_bottom(Line::from(Span::styled(" ? stale ", theme::ALERT)).right_aligned());
                }
                let (face, grown) =
                    (block.inner(card), self.grown.entry(item.variable.clone()).or_insert((0.0, 100.0)));
                block.render(card, buffer);
                self.cards.push((
                    position,
                    card,
                    reading
                        .and_then(|reading| draw_face(item, context.values, &reading, grown, face, buffer)),
                ));
            }
        }
        let above = self.rows.top * self.columns;
        note_hidden(above, panel.items.len().saturating_sub(above + self.cards.len()), "item", rule, buffer);
    }

    fn act(&mut self, action: Action, _: &Workspace) -> Effect {
        let (count, columns) = (self.panels[self.shown].items.len(), self.columns as isize);
        let by = match action {
            Action::Activate => return self.operate(Release::Automatic),
            Action::Other(by) => {
                (self.shown, self.item) = (turned(self.shown, by, self.panels.len()), 0);
                0
            }
            Action::Move(x, y) | Action::Scroll(x, y) => x + y * columns,
            Action::Page(pages) => pages * columns * self.rows.area.height as isize,
            Action::Home => isize::MIN,
            Action::End => isize::MAX,
            _ => return Effect::Pass(action),
        };
        self.item = self.item.saturating_add_signed(by).min(count.saturating_sub(1));
        Effect::Nothing
    }

    fn click(&mut self, at: Position, click: Click) -> Effect {
        let Some((position, _, scale)) = self.cards.iter().find(|(position, card, _)| {
            card.contains(at) && (click == Click::Down || *position == self.item)
        }) else {
            return Effect::Nothing;
        };
        self.item = *position;
        match (self.selected(), scale) {
            (Some(item), Some(Scale { area, bounds: (least, most), ty })) if area.contains(at) => {
                let level =
                    least + (most - least) * f64::from(at.x - area.x) / f64::from(area.width.max(2) - 1);
                let value = match ty {
                    Some(Elementary::Time) => format!("T#{}ms", level.round()),
                    Some(ty) if ty.is_real() => format!("{level:.4e}"),
                    _ => level.round().to_string(),
                };
                Effect::Command(Command::Write(Write::Assign { name: item.variable.clone(), value }))
            }
            (Some(Item { widget: Widget::Switch | Widget::Button(_), .. }), _) if click == Click::Down => {
                self.operate(Release::OnLetGo)
            }
            _ => Effect::Nothing,
        }
    }

    fn target(&self) -> Option<Target> {
        self.selected().map(|item| Target::named(&item.variable))
    }

    fn keys(&self) -> &'static [(&'static str, &'static str)] {
        &[
            ("Enter", "operate"),
            ("p", "push"),
            ("f", "force"),
            ("u", "release"),
            ("c", "scan"),
            ("t", "trend"),
            ("]", "panel"),
            ("y", "why"),
        ]
    }

    fn hint(&self, _: &Workspace) -> String {
        self.selected().map(|item| item.variable.clone()).unwrap_or_default()
    }
}
