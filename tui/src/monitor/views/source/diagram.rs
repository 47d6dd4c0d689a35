//! A page of LD, FBD or SFC: it scrolls, and its elements can be selected.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use scanrig_lang::diagram::{Diagram, Element, Kind, Language};
use scanrig_lang::{Caseless, Span, Viewpoint};

use super::findings::BLOCKING_MARK;
use super::follow::Follower;
use crate::drawing::{Drawing, Item, LiveValues, Scene, show};
use crate::monitor::views::{Action, Context, Effect, Focus, Target};
use crate::pages::{PageId, describe_element, element_at};
use crate::values::Marks;
use crate::{Workspace, theme};

#[derive(Default)]
pub struct DiagramPage {
    /// The diagram, laid out for the width of `area`.
    drawing: Option<Drawing>,
    area: Rect,
    /// The instance whose values were last drawn.
    from: Option<Viewpoint>,
    /// The position of the selected item in the drawing.
    selected: usize,
    /// The columns and the rows that are scrolled away.
    scroll: (i32, i32),
    /// Whether to scroll to the selection when the page is next drawn.
    reveals: bool,
    /// The value of the selection, in words.
    value: String,
    follower: Follower,
}

/// The position of the item for the element at `origin`. A comment has no item, so the next element below it is taken.
fn item_at(drawing: &Drawing, diagram: &Diagram, origin: Span) -> Option<usize> {
    let element = element_at(diagram, origin)?;
    let height = |element: usize| diagram.elements[element].position.y;
    drawing
        .item_of(element)
        .or_else(|| drawing.items.iter().position(|item| height(item.element) >= height(element)))
}

impl DiagramPage {
    /// The page with the same selection, but without what belongs to the old program. It is for a reload.
    pub fn without_drawing(self) -> DiagramPage {
        DiagramPage { drawing: None, from: None, ..self }
    }

    fn item(&self) -> Option<&Item> {
        self.drawing.as_ref()?.items.get(self.selected)
    }

    pub fn element<'a>(&self, diagram: &'a Diagram) -> Option<&'a Element> {
        self.item().map(|item| &diagram.elements[item.element])
    }

    /// The first of `points` that lies in the selected element.
    pub fn point(&self, diagram: &Diagram, points: impl Iterator<Item = Span>) -> Option<Span> {
        let element = self.element(diagram)?;
        points.filter(|&point| element.extent.holds(point)).min()
    }

    /// The code behind the selected action, transition, macro step or function.
    pub fn inner_page(
        &self,
        diagram: &Diagram,
        from: Viewpoint,
        workspace: &Workspace,
    ) -> Option<(Viewpoint, PageId)> {
        let (item, element) = (self.item()?, self.element(diagram)?);
        if element.kind == Kind::Block {
            let function =
                workspace.program.controller().pou(&element.text).filter(|_| element.instance.is_none())?;
            return Some((Viewpoint::at_rest(function), *workspace.pages_of(function).first()?));
        }
        let name = match element.kind {
            Kind::MacroStep => element.text.clone(),
            Kind::ActionBlock => item.name.clone().unwrap_or(format!("#{}", element.id)),
            Kind::Transition => item.name.clone()?,
            _ => return None,
        };
        let is_named =
            |id: &PageId| workspace.page(*id).part_name().is_some_and(|part| part.is_same_name(&name));
        Some((from, workspace.pages_of(from.pou).iter().copied().find(is_named)?))
    }

    pub fn target(&self) -> Option<Target> {
        Some(Target { from: self.from, name: self.item()?.name.clone()? })
    }

    /// What the title says about following the active step.
    pub fn note(&self, diagram: &Diagram) -> &'static str {
        match diagram.language {
            Language::Sfc if self.follower.is_on() => "; following",
            Language::Sfc => "; F follows the active step",
            _ => "",
        }
    }

    /// Keeps a chart where it is, also when another step becomes active.
    pub fn stop_following(&mut self) {
        self.follower.stop();
    }

    /// Where the selection is, such as `rung 12 of 87`. A diagram without rungs counts its elements from the top.
    pub fn position(&self, diagram: &Diagram) -> Option<String> {
        let (drawing, item) = (self.drawing.as_ref()?, self.item()?);
        Some(match drawing.rung_from(item.at.y).zip(diagram.last_rung()) {
            Some((rung, last)) => format!("{rung} of {}", last.number),
            None => format!("element {} of {}", self.selected + 1, drawing.items.len()),
        })
    }

    /// Marks the elements at `origins` in the diagram that has just been drawn.
    pub fn mark_blocking(&self, diagram: &Diagram, origins: &[Span], buffer: &mut Buffer) {
        let elements: Vec<usize> = origins.iter().filter_map(|&origin| element_at(diagram, origin)).collect();
        let items = self.drawing.iter().flat_map(|drawing| &drawing.items);
        for item in items.filter(|item| elements.contains(&item.element)) {
            for column in -1..item.width {
                let x = u16::try_from(i32::from(self.area.x) + item.at.x + column - self.scroll.0);
                let y = u16::try_from(i32::from(self.area.y) + item.at.y - self.scroll.1);
                let at = x.ok().zip(y.ok()).map(Position::from).filter(|&at| self.area.contains(at));
                if let Some(cell) = at.and_then(|at| buffer.cell_mut(at)) {
                    cell.set_style(theme::BAD);
                    if column < 0 {
                        cell.set_symbol(BLOCKING_MARK);
                    }
                }
            }
        }
    }

    pub fn hint(&self, diagram: &Diagram, path: &str) -> String {
        self.element(diagram).map_or(String::new(), |element| {
            format!("{path}#{} {}{}", element.id, describe_element(element), self.value)
        })
    }

    /// Draws the diagram with the values of `from`. If a place is `wanted`, its element is selected first.
    pub fn draw(
        &mut self,
        diagram: &Diagram,
        from: Viewpoint,
        marks: &Marks,
        wanted: Option<Span>,
        context: &mut Context<'_>,
        (area, buffer): (Rect, &mut Buffer),
    ) {
        let drawing = self.drawing.take().filter(|_| area.width == self.area.width);
        if area != self.area {
            self.follower.active.clear();
        }
        let drawing = self.drawing.insert(drawing.unwrap_or_else(|| {
            Drawing::new(diagram, context.workspace.program.controller(), from.pou, area.width - 1)
        }));
        (self.area, self.from) = (area, Some(from));
        // While a scan stands at an element, that element matters more than the active step.
        let entered = self
            .follower
            .newly_active(diagram, drawing, from, context.values)
            .filter(|_| context.picture.stack.is_empty());
        if let Some(step) = entered {
            (self.selected, self.reveals) = (step, true);
        }
        if let Some(item) = wanted.and_then(|origin| item_at(drawing, diagram, origin)) {
            (self.selected, self.reveals, self.scroll.0) = (item, true, 0);
        }
        self.selected = self.selected.min(drawing.items.len().saturating_sub(1));
        let (width, height) = (i32::from(area.width) - 1, i32::from(area.height));
        if let Some(item) = drawing.items.get(self.selected).filter(|_| std::mem::take(&mut self.reveals)) {
            // A step's box starts above its name, and its transitions end up to five rows below the name.
            let row_of = |step: &usize| drawing.items[*step].at.y;
            let active = &self.follower.active;
            let steps = active.first().zip(active.last()).filter(|_| entered.is_some());
            let steps = steps.map(|(first, last)| row_of(first) - 1..row_of(last) + 6);
            let around = item.at.y - height / 4..item.at.y + height / 3;
            let both = steps.clone().map(|steps| steps.start.min(around.start)..steps.end.max(around.end));
            let rows = [Some(drawing.network_rows(item.at.y)), both, steps]
                .into_iter()
                .flatten()
                .find(|rows| rows.len() as i32 <= height)
                .unwrap_or(around);
            // The left rail has the rung's number, so it stays in view while the item is in view too.
            self.scroll.0 = match item.at.x + item.width < width {
                true if self.scroll.0 == 0 => 0,
                _ => self.scroll.0.max(item.at.x + item.width + width / 5 - width).min(item.at.x - width / 5),
            };
            self.scroll.1 = self.scroll.1.max(rows.end - height).min(rows.start);
        }
        let hidden = ((drawing.width - 1 - width).max(0), (drawing.height - height).max(0));
        self.scroll = (self.scroll.0.clamp(0, hidden.0), self.scroll.1.clamp(0, hidden.1));
        let (x, y) = self.scroll;
        let scene = Scene {
            diagram,
            marks,
            selected: Some(self.selected).filter(|_| context.focus == Focus::Active),
            columns: x..x + width,
            rows: y..y + height,
        };
        let grid = drawing.paint(&scene, &mut LiveValues { from, values: context.values });
        show(&grid, area.as_position(), buffer);

        // The last column says where there is more.
        let signs = [
            (y > 0, "▲", 0),
            (x > 0, "◀", height / 2 - 1),
            (x < hidden.0, "▶", height / 2),
            (y < hidden.1, "▼", height - 1),
        ];
        for (_, sign, row) in
            signs.into_iter().filter(|&(is_more, _, row)| is_more && (0..height).contains(&row))
        {
            buffer.set_string(area.right() - 1, area.y + row as u16, sign, theme::FAINT);
        }
        let (name, element) = (self.item().and_then(|item| item.name.clone()), self.element(diagram));
        let name = element
            .filter(|element| element.kind == Kind::Step)
            .map(|step| format!("{}.T", step.text))
            .or(name);
        let reading = name.as_ref().and_then(|name| Some((name, context.values.named(Some(from), name)?)));
        self.value =
            reading.map_or(String::new(), |(name, reading)| format!(": {name} = {}", reading.literal()));
    }

    /// The nearest item in a direction. Sideways it keeps to its rung, and at the end of that goes on to the next.
    fn neighbour(&self, x: i32, y: i32) -> Option<usize> {
        let items = &self.drawing.as_ref()?.items;
        let selected = self.item()?;
        // An item in another direction has no distance. A row weighs more than a column, so that the nearest row wins.
        let distance = |item: &Item| {
            let (across, down) =
                (item.at.x + item.width / 2 - selected.at.x - selected.width / 2, item.at.y - selected.at.y);
            match x {
                0 => (down * y > 0).then_some(8 * down.abs() + across.abs().min(80) / 2),
                _ => (across * x > 0 && down.abs() <= 2).then_some(across.abs() + 12 * down.abs()),
            }
        };
        let nearest =
            items.iter().enumerate().filter_map(|(position, item)| Some((distance(item)?, position))).min();
        nearest
            .map(|(_, position)| position)
            .or(self.selected.checked_add_signed(x as isize).filter(|&next| next < items.len()))
    }

    /// Moves the selection, scrolls, or switches following. Returns `false` if `action` does none of these.
    pub fn act(&mut self, action: Action, diagram: &Diagram) -> bool {
        let height = i32::from(self.area.height);
        match action {
            Action::Follow if diagram.language == Language::Sfc => {
                self.follower.toggle();
                return true;
            }
            Action::Move(x, y) => {
                (self.selected, self.reveals) =
                    (self.neighbour(x as i32, y as i32).unwrap_or(self.selected), true)
            }
            Action::Home => (self.selected, self.scroll) = (0, (0, 0)),
            Action::End => (self.selected, self.reveals) = (usize::MAX, true),
            Action::Scroll(x, y) => self.scroll_by(10 * x as i32, 3 * y as i32),
            Action::Page(pages) => self.scroll_by(0, pages as i32 * (height - 2).max(1)),
            _ => return false,
        }
        self.follower.stop();
        true
    }

    /// Scrolls. If the selected item goes out of view, the first item in view is selected.
    fn scroll_by(&mut self, columns: i32, rows: i32) {
        let Some(drawing) = &self.drawing else { return };
        let height = i32::from(self.area.height);
        self.scroll = (self.scroll.0 + columns, (self.scroll.1 + rows).min(drawing.height - height).max(0));
        let is_in_view = |item: &Item| (self.scroll.1..self.scroll.1 + height).contains(&item.at.y);
        if !self.item().is_some_and(is_in_view) {
            self.selected = drawing.items.iter().position(is_in_view).unwrap_or(self.selected);
        }
    }

    /// Selects the element at `at`. A click on the selected element operates it.
    pub fn click(&mut self, at: Position) -> Effect {
        let (x, y) = (
            i32::from(at.x) - i32::from(self.area.x) + self.scroll.0,
            i32::from(at.y) - i32::from(self.area.y) + self.scroll.1,
        );
        let items = self
            .drawing
            .iter()
            .filter(|_| self.area.contains(at))
            .flat_map(|drawing| &drawing.items)
            .enumerate();
        let near = items.filter(|(_, item)| {
            (0..=1).contains(&(y - item.at.y)) && (-1..=item.width).contains(&(x - item.at.x))
        });
        let Some((position, _)) = near.max_by_key(|(_, item)| item.at.y) else { return Effect::Nothing };
        self.follower.stop();
        if std::mem::replace(&mut self.selected, position) == position {
            Effect::Again(Action::Activate)
        } else {
            Effect::Nothing
        }
    }
}
