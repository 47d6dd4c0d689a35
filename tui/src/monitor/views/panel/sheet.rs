//! A *sheet* is one panel as the Panel view shows it: its picture, and its items in groups.

use ratatui::layout::{Rect, Size};
use scanrig_lang::{Setup, Variable};

use super::layout::{Group, LINE_CARD, Layout, SMALL_CARD};
use super::mimic::MimicView;
use crate::monitor::views::Place;
use crate::panel::mimic::Mimic;
use crate::{Item, Panel, Widget, text};

/// The least width of a card that has a bar, a value or a long label.
pub const WIDE_CARD: u16 = 26;
/// The least width of any other card.
pub const NARROW_CARD: u16 = 20;
/// The columns that a card's border and its spaces take from the label.
pub const LABEL_MARGIN: u16 = 4;

/// A panel whose items are sorted into groups.
pub struct Sheet {
    pub panel: Panel,
    pub groups: Vec<Group>,
    pub mimic: MimicView,
}

impl Sheet {
    /// A sheet with the items in their own order.
    pub fn whole(panel: Panel, mimic: Mimic) -> Sheet {
        let groups = vec![Group { heading: None, items: 0..panel.items.len() }];
        let mut mimic = MimicView::new(mimic);
        if panel.items.is_empty() {
            mimic.select_first();
        }
        Sheet { groups, panel, mimic }
    }

    /// A sheet that has first what the user operates or what is among the controller's `inputs`, and then the rest.
    pub fn divided(mut panel: Panel, mimic: Mimic, inputs: &[Variable], setup: &Setup) -> Sheet {
        let is_input = |item: &Item| {
            let variable = setup.variable(&item.variable, item.span);
            matches!(item.widget, Widget::Switch | Widget::Button(_))
                || variable.is_ok_and(|variable| inputs.iter().any(|input| input.is_same(&variable)))
        };
        panel.items.sort_by_cached_key(|item| !is_input(item));
        let (first_output, count) = (panel.items.partition_point(is_input), panel.items.len());
        // A picture needs the rows that the headings would take.
        if first_output == 0 || first_output == count || !mimic.is_empty() {
            return Sheet::whole(panel, mimic);
        }
        let groups = [("Inputs", 0..first_output), ("Outputs", first_output..count)];
        let groups = groups.map(|(heading, items)| Group { heading: Some(heading), items }).into();
        Sheet { groups, ..Sheet::whole(panel, mimic) }
    }

    /// Divides `area` between the picture and the cards. If both do not fit, the cards get up to a third of it.
    pub fn divide(&self, area: Rect, place: Place) -> Division {
        // Beside the source there is little room, and to see all items matters more than their size.
        let height = if place == Place::Beside { LINE_CARD } else { SMALL_CARD };
        let (picture, mut least_card) = (self.mimic.size(), Size::new(self.least_card_width(), height));
        let count = self.panel.items.len();
        if picture.height == 0 || place == Place::Beside && picture.width > area.width && count > 0 {
            return Division { picture: Rect { height: 0, ..area }, cards: area, least_card };
        }
        let needed = |least: Size| {
            let layout = Layout::new(&self.groups, least, Size::new(area.width, 0));
            u16::try_from(layout.height_of(0..layout.rows.len())).unwrap_or(u16::MAX)
        };
        let free = area.height.saturating_sub(picture.height);
        if needed(least_card) > free {
            least_card.height = LINE_CARD;
        }
        let needed = needed(least_card);
        let height = picture.height.min(area.height - needed.min(area.height.div_ceil(3)));
        // The cards do not grow as large as on a panel of their own, so that the picture stays the main thing.
        let cards =
            Rect { y: area.y + height, height: (area.height - height).min(needed.saturating_mul(2)), ..area };
        Division { picture: Rect { height, ..area }, cards, least_card }
    }

    fn least_card_width(&self) -> u16 {
        let needs = |item: &Item| {
            let is_narrow = matches!(
                item.widget,
                Widget::Switch | Widget::Button(_) | Widget::Lamp | Widget::ColoredLamp(_)
            );
            let label_fits = text::width(label_of(item)) <= usize::from(NARROW_CARD - LABEL_MARGIN);
            if is_narrow && label_fits { NARROW_CARD } else { WIDE_CARD }
        };
        self.panel.items.iter().map(needs).max().unwrap_or(WIDE_CARD)
    }
}

/// The places of a panel's picture and of its cards.
pub struct Division {
    pub picture: Rect,
    pub cards: Rect,
    pub least_card: Size,
}

pub fn label_of(item: &Item) -> &str {
    item.label.as_ref().unwrap_or(&item.variable)
}
