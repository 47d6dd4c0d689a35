//! The Panel view: switches, push buttons, lamps and level bars, each on a *card*, which is a box with a label.
//! A panel may have a picture of the process too, which stands above its cards.

mod digits;
mod face;
mod layout;
mod mimic;
mod sheet;

use std::collections::HashMap;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Widget as _};
use scanrig_lang::{Elementary, Setup, Variable};
use scanrig_workbench::debug::{Command, Release, Write};

pub use self::face::bar;
use self::face::{Face, Scale};
use self::layout::{LINE_CARD, Layout};
use self::mimic::{Hit, Selection};
pub use self::sheet::WIDE_CARD;
use self::sheet::{Division, LABEL_MARGIN, NARROW_CARD, Sheet, label_of};
use super::{Action, Click, Context, Effect, Focus, Target, View, note_hidden, titled, turned};
use crate::panel::mimic::Mimic;
use crate::values::Reading;
use crate::{Item, Panel, Widget, Workspace, text, theme};

/// Writes `level` to a variable of the type `ty`. A time is in milliseconds.
fn assignment(name: &str, level: f64, ty: Option<Elementary>) -> Effect {
    let value = match ty {
        Some(Elementary::Time) => format!("T#{}ms", level.round()),
        Some(ty) if ty.is_real() => format!("{level:.4e}"),
        _ => level.round().to_string(),
    };
    Effect::Command(Command::Write(Write::Assign { name: name.into(), value }))
}

/// A card as it was last drawn.
struct Card {
    /// The position of its item in the panel.
    item: usize,
    area: Rect,
    /// The scale, if the item is a bar.
    scale: Option<Scale>,
}

/// The Panel view. It shows one panel at a time.
pub struct Panels {
    sheets: Vec<Sheet>,
    /// The position of the panel that is shown.
    shown: usize,
    /// The position of the selected item in that panel.
    item: usize,
    /// The layout as last drawn.
    layout: Layout,
    /// The rows of the layout that are in view.
    rows: std::ops::Range<usize>,
    cards: Vec<Card>,
    /// The bounds to which each self-scaling bar has grown, by the name of its variable.
    grown: HashMap<String, (f64, f64)>,
}

impl Panels {
    pub fn new(workspace: &Workspace) -> Panels {
        let setup = workspace.program.controller();
        let mut panels = workspace.panels.clone();
        if panels.is_empty() {
            panels.push(Panel::of_inputs_and_outputs(setup));
        }
        let (inputs, _) = crate::panel::inputs_and_outputs(setup);
        let mimics = workspace.mimics.iter().cloned().chain(std::iter::repeat_with(Mimic::default));
        let sheets =
            panels.into_iter().zip(mimics).map(|(panel, mimic)| Sheet::divided(panel, mimic, &inputs, setup));
        let devices = crate::device_panels::panels(setup).map(|panel| Sheet::whole(panel, Mimic::default()));
        Panels {
            sheets: sheets.chain(devices).collect(),
            shown: 0,
            item: 0,
            layout: Layout::default(),
            rows: 0..0,
            cards: Vec::new(),
            grown: HashMap::new(),
        }
    }

    pub fn reload(&mut self, workspace: &Workspace) {
        let mut new = Panels::new(workspace);
        for (sheet, old) in new.sheets.iter_mut().zip(&self.sheets) {
            sheet.mimic.resume(&old.mimic);
        }
        let shown = self.shown.min(new.sheets.len() - 1);
        *self = Panels { shown, item: self.item, rows: self.rows.clone(), ..new };
    }

    /// The items of all panels.
    fn items(&self) -> impl Iterator<Item = &Item> {
        self.sheets.iter().flat_map(|sheet| &sheet.panel.items)
    }

    /// The names of the variables on all panels.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.sheets.iter().flat_map(|sheet| {
            sheet.panel.items.iter().map(|item| item.variable.as_str()).chain(sheet.mimic.names())
        })
    }

    /// What a recorded test checks: the controller's outputs, and the panels' lamps.
    pub fn outputs(&self, setup: &Setup) -> Vec<Variable> {
        let mut outputs = crate::panel::inputs_and_outputs(setup).1;
        for lamp in self.items().filter(|item| item.lamp_color().is_some()) {
            let found = setup
                .variable(&lamp.variable, lamp.span)
                .ok()
                .filter(|new| !outputs.iter().any(|known| known.is_same(new)));
            outputs.extend(found);
        }
        outputs
    }

    /// The selected item. There is none while a symbol of the picture is selected.
    fn selected(&self) -> Option<&Item> {
        let Sheet { panel, mimic, .. } = &self.sheets[self.shown];
        panel.items.get(self.item).filter(|_| mimic.selected().is_none())
    }

    /// The name of the variable of the selected item or symbol.
    fn selected_name(&self) -> Option<&str> {
        self.sheets[self.shown].mimic.selected().or(self.selected().map(|item| item.variable.as_str()))
    }

    /// Lets the picture move or scroll. Returns `false` if the cards are to do that.
    fn act_on_picture(&mut self, action: Action) -> bool {
        let (is_in_first_row, sheet) = (self.layout.row_of(self.item) == 0, &mut self.sheets[self.shown]);
        let (mimic, has_cards) = (&mut sheet.mimic, !sheet.panel.items.is_empty());
        if !mimic.is_shown() {
            return false;
        }
        let is_in_picture = mimic.selected().is_some();
        match action {
            Action::Scroll(x, y) => return mimic.scroll(x, y) || is_in_picture,
            Action::Move(x, y) if is_in_picture => {
                if !mimic.move_selection(x, y) && x + y > 0 && has_cards {
                    mimic.deselect();
                    self.item = 0;
                }
            }
            Action::Move(x, y) if y < 0 && is_in_first_row || x < 0 && self.item == 0 => mimic.select_last(),
            Action::Page(pages) if is_in_picture => _ = mimic.scroll(0, 4 * pages),
            Action::Home if is_in_picture => mimic.select_first(),
            Action::End if is_in_picture => mimic.select_last(),
            _ => return false,
        }
        true
    }

    /// Presses the selected button, or activates any other item.
    fn operate(&self, release: Release) -> Effect {
        match self.selected().map(|item| item.widget) {
            Some(Widget::Button(level)) => Effect::Press { level, release },
            _ if self.selected_name().is_some() => Effect::Pass(Action::Activate),
            _ => Effect::Nothing,
        }
    }

    /// Scrolls as little as is needed to have the selected item among the rows that fit into `height`.
    fn scroll(&mut self, height: usize) {
        let (layout, count) = (&self.layout, self.layout.rows.len());
        let below_selected = count.min(layout.row_of(self.item) + 1);
        // The first row of the longest run that fits, and that ends before the row `end`.
        let first_before = |end: usize| {
            let fitting = (0..end).rev().take_while(|&first| layout.height_of(first..end) <= height);
            fitting.last().unwrap_or(end.saturating_sub(1))
        };
        let first = self.rows.start.clamp(first_before(below_selected), below_selected.saturating_sub(1));
        let first = first.min(first_before(count));
        let fitting = (first..=count).take_while(|&end| layout.height_of(first..end) <= height);
        self.rows = first..fitting.last().unwrap_or(first);
    }

    fn draw_card(&mut self, position: usize, area: Rect, context: &mut Context<'_>, buffer: &mut Buffer) {
        let item = &self.sheets[self.shown].panel.items[position];
        let reading = context.values.named(None, &item.variable);
        let frame = Frame {
            item,
            reading: reading.as_ref(),
            is_selected: position == self.item && self.selected().is_some() && context.focus == Focus::Active,
        };
        let face = if area.height == LINE_CARD {
            frame.draw_line(area, buffer)
        } else {
            frame.draw_box(area, buffer)
        };
        let grown = self.grown.entry(item.variable.clone()).or_insert((0.0, 100.0));
        let scale = reading.and_then(|reading| {
            Face { item, reading: &reading, area: face, buffer }.draw(context.values, grown)
        });
        self.cards.push(Card { item: position, area, scale });
    }
}

/// What stands around the face of a card: its label, and the marks of a force or of a stale value.
struct Frame<'a> {
    item: &'a Item,
    reading: Option<&'a Reading>,
    is_selected: bool,
}

impl Frame<'_> {
    fn label(&self, room: u16) -> Span<'static> {
        let style = if self.is_selected { theme::SELECTED } else { theme::STRONG };
        Span::styled(format!(" {} ", text::cut(label_of(self.item), room.into())), style)
    }

    /// Draws a border with the label in it, and returns the area of the face.
    fn draw_box(&self, area: Rect, buffer: &mut Buffer) -> Rect {
        let label = self.label(area.width - LABEL_MARGIN);
        let mut block = Block::bordered()
            .title(Line::from(label).style(ratatui::style::Style::reset()))
            .border_type(if self.is_selected { BorderType::Thick } else { BorderType::Rounded })
            .border_style(self.item.lamp_color().map_or(theme::PLAIN, theme::lamp));
        let mark = |text, style| Line::from(Span::styled(text, style)).right_aligned();
        if self.reading.is_some_and(|reading| reading.is_forced) {
            block = block.title_bottom(mark(" F forced ", theme::FORCED));
        }
        if self.reading.is_some_and(|reading| reading.is_stale) {
            block = block.style(theme::FAINT).title_bottom(mark(" ? stale ", theme::ALERT));
        }
        let face = block.inner(area);
        block.render(area, buffer);
        face
    }

    /// Draws the label on the left of a card of one row, and returns the area of the face.
    fn draw_line(&self, area: Rect, buffer: &mut Buffer) -> Rect {
        const FACE: u16 = 12;
        let face = if self.item.widget == Widget::Bits { NARROW_CARD } else { FACE }.min(area.width);
        let marks = self.reading.map(|reading| reading.spans("")).unwrap_or_default();
        let marks = Line::from(marks);
        let label = self.label((area.width - face).saturating_sub(2 + marks.width() as u16));
        Line::from_iter([label].into_iter().chain(marks)).render(area, buffer);
        Rect { x: area.right() - face, width: face, ..area }
    }
}

impl View for Panels {
    fn draw(&mut self, context: &mut Context<'_>, area: Rect, buffer: &mut Buffer) {
        let (sheets, sheet) = (self.sheets.len(), &mut self.sheets[self.shown]);
        let others = if sheets > 1 { format!(" ({} of {sheets})", self.shown + 1) } else { String::new() };
        let (rule, count) = (Rect { height: 1, ..area }, sheet.panel.items.len());
        let below_title = Rect { y: area.y + 1, height: area.height.saturating_sub(1), ..area };
        let Division { picture, cards, least_card } = sheet.divide(below_title, context.place);
        let arrows = sheet.mimic.place(picture);
        let more = if arrows.is_empty() { arrows } else { format!(", Shift+{arrows} shows more") };
        titled(&format!("{}{others}{more}", sheet.panel.name), context.focus, area, buffer);
        let area = cards;
        if sheet.mimic.is_shown() {
            let selection = if context.focus == Focus::Active { Selection::Shown } else { Selection::Hidden };
            sheet.mimic.draw(context.picture.clock.now, selection, context.values, buffer);
        } else if count > 0 {
            sheet.mimic.deselect();
        } else {
            Line::styled(
                "  There is nothing to show. Describe a panel under `panels` in project.ron.",
                theme::FAINT,
            )
            .render(area, buffer);
        }
        self.layout = Layout::new(&sheet.groups, least_card, area.as_size());
        self.item = self.item.min(count.saturating_sub(1));
        self.scroll(area.height.into());
        self.cards.clear();
        let (card, mut y) = (self.layout.card, area.y);
        for row in self.rows.clone() {
            if let Some(heading) = self.layout.rows[row].heading {
                buffer.set_string(area.x + 1, y, heading, theme::MARKED);
                y += 1;
            }
            for (position, column) in self.layout.rows[row].items.clone().zip(0..) {
                let place = Rect::new(area.x + column * card.width, y, card.width, card.height);
                self.draw_card(position, place, context, buffer);
            }
            y += card.height;
        }
        let above = self.cards.first().map_or(0, |card| card.item);
        note_hidden(above, count - above - self.cards.len(), "item", rule, buffer);
    }

    fn act(&mut self, action: Action, _: &Workspace) -> Effect {
        if self.act_on_picture(action) {
            return Effect::Nothing;
        }
        let item = match action {
            Action::Activate => return self.operate(Release::Automatic),
            Action::Other(by) => {
                self.shown = turned(self.shown, by, self.sheets.len());
                0
            }
            Action::Move(x, y) | Action::Scroll(x, y) => {
                self.layout.below(self.item, y).saturating_add_signed(x)
            }
            Action::Page(pages) => self.layout.below(self.item, pages * self.rows.len() as isize),
            Action::Home => 0,
            Action::End => usize::MAX,
            _ => return Effect::Pass(action),
        };
        self.item = item.min(self.sheets[self.shown].panel.items.len().saturating_sub(1));
        Effect::Nothing
    }

    fn click(&mut self, at: Position, click: Click) -> Effect {
        let mimic = &mut self.sheets[self.shown].mimic;
        if (click == Click::Down || mimic.has_selected_at(at))
            && let Some(hit) = mimic.click(at)
        {
            return match (hit, mimic.selected()) {
                (Hit::Level(level, ty), Some(name)) => assignment(name, level, ty),
                (Hit::Again, _) if click == Click::Down => Effect::Pass(Action::Activate),
                _ => Effect::Nothing,
            };
        }
        let held = mimic.selected().is_none().then_some(self.item);
        let is_hit =
            |card: &&Card| card.area.contains(at) && (click == Click::Down || Some(card.item) == held);
        let Some(Card { item, scale, .. }) = self.cards.iter().find(is_hit) else { return Effect::Nothing };
        self.item = *item;
        mimic.deselect();
        match (self.selected(), scale) {
            (Some(item), Some(Scale { area, bounds: (least, most), ty })) if area.contains(at) => {
                let level =
                    least + (most - least) * f64::from(at.x - area.x) / f64::from(area.width.max(2) - 1);
                assignment(&item.variable, level, *ty)
            }
            (Some(Item { widget: Widget::Switch | Widget::Button(_), .. }), _) if click == Click::Down => {
                self.operate(Release::OnLetGo)
            }
            _ => Effect::Nothing,
        }
    }

    fn target(&self) -> Option<Target> {
        self.selected_name().map(Target::named)
    }

    fn keys(&self) -> &'static [(&'static str, &'static str)] {
        &[
            ("Enter", "operate"),
            ("p", "push"),
            ("P", "beside"),
            ("f", "force"),
            ("u", "release"),
            ("c", "scan"),
            ("t", "trend"),
            ("]", "panel"),
            ("y", "why"),
        ]
    }

    fn hint(&self, _: &Workspace) -> String {
        self.selected_name().unwrap_or_default().into()
    }
}
