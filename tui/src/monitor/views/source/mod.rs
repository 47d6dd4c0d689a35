//! The Source view: the program as text or as a diagram, with the values of one instance.

mod code;
mod diagram;
mod findings;
mod follow;
mod search;
mod visit;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use ratatui::text::Line;
use ratatui::widgets::Widget;
use scanrig_lang::diagram::{Caption, Kind};
use scanrig_lang::{Diagnostic, Span, Viewpoint, did_you_mean};
use scanrig_workbench::debug::codes;

use self::code::CodePage;
use self::diagram::DiagramPage;
pub use self::findings::{Destination, Finding, Findings};
pub use self::search::place_name;
use super::{Action, Click, Context, Effect, Target, View, titled, turned};
use crate::console::refusal;
use crate::console::render::marks_for;
use crate::pages::{self, Page, PageId, describe_call};
use crate::{Workspace, text, theme};

pub struct Source {
    /// Every page of every instance, and then the pages of the POUs that have no instance.
    pages: Vec<(Viewpoint, PageId)>,
    /// The instance and the page that are shown, and their title.
    shown: Option<(Viewpoint, PageId, String)>,
    /// The pages to which Esc goes back, latest last, each with the place that was selected on it.
    trail: Vec<(Viewpoint, PageId, Option<Span>)>,
    /// The place to select when the view is next drawn.
    wanted: Option<Span>,
    code: CodePage,
    diagram: DiagramPage,
    /// The list below the code, while one is open.
    findings: Option<Findings>,
    /// The instance, the page and the selected place from which the latest search started.
    search_start: Option<(Viewpoint, PageId, Option<Span>)>,
}

impl Source {
    pub fn new(workspace: &Workspace) -> Source {
        let setup = workspace.program.controller();
        let mut calls: Vec<Viewpoint> =
            pages::instances(setup).into_iter().map(|(_, instance)| instance).collect();
        let used: std::collections::HashSet<_> = calls.iter().map(|call| call.pou).collect();
        let first_program =
            setup.tasks().first().and_then(|task| setup.instances_in(task).first()?.viewpoint());
        calls.extend(setup.pous().filter(|pou| !used.contains(pou)).map(Viewpoint::at_rest));
        calls.retain(|call| !setup.is_bundled(call.pou));
        let pages = calls
            .iter()
            .flat_map(|&call| workspace.pages_of(call.pou).iter().map(move |&page| (call, page)))
            .collect();
        let mut source = Source {
            pages,
            shown: None,
            trail: Vec::new(),
            wanted: None,
            code: CodePage::default(),
            diagram: DiagramPage::default(),
            findings: None,
            search_start: None,
        };
        if let Some(program) = first_program {
            source.show(workspace, program, None);
        }
        source
    }

    /// Goes to the same page of the same instance in the new program, if that still has it.
    pub fn reload(&mut self, old: &Workspace, new: &Workspace) {
        let earlier = std::mem::replace(self, Source::new(new));
        let Some((from, page, _)) = earlier.shown else { return };
        let setup = new.program.controller();
        let before = old.program.controller();
        let instance =
            before.name_of(from).and_then(|name| setup.variable(&name, Span::NOWHERE).ok()?.viewpoint());
        if let Some(from) = instance.or(setup.pou(before.pou_name(from.pou)).map(Viewpoint::at_rest))
            && let Some(&same) =
                new.pages_of(from.pou).iter().find(|&&id| new.page(id).part() == old.page(page).part())
        {
            self.open(new, from, same);
            (self.code, self.diagram) = (earlier.code, earlier.diagram.without_drawing());
        }
    }

    /// Shows `page` with the values of `from`. The selection stays if that page is shown already.
    fn open(&mut self, workspace: &Workspace, from: Viewpoint, page: PageId) {
        if self.shown.as_ref().is_none_or(|&(_, shown, _)| shown != page) {
            (self.code, self.diagram) = Default::default();
        }
        let part = workspace.page(page).part().map_or(String::new(), |part| format!(", {part}"));
        let file = match workspace.page(page) {
            Page::Listing(listing) if !listing.is_embedded => {
                format!(", {}", workspace.file_name(listing.span.file()))
            }
            _ => String::new(),
        };
        // The frame is not kept below: it belongs to one stop, and `draw` looks it up again in each picture.
        let title = format!("{}{part}{file}", describe_call(workspace.program.controller(), from));
        self.shown = Some((Viewpoint { frame: None, ..from }, page, title));
    }

    /// Shows an instance: at a place, or else its body.
    pub fn show(&mut self, workspace: &Workspace, from: Viewpoint, origin: Option<Span>) {
        let page = origin.and_then(|origin| workspace.page_to_show(from.pou, origin));
        if let Some(page) = page.or(workspace.pages_of(from.pou).first().copied()) {
            self.trail.extend(
                self.shown
                    .as_ref()
                    .filter(|_| origin.is_none())
                    .map(|&(from, page, _)| (from, page, self.place(workspace))),
            );
            self.open(workspace, from, page);
            self.wanted = origin;
        }
    }

    /// The instance whose code is shown.
    pub fn instance(&self) -> Option<Viewpoint> {
        self.shown.as_ref().map(|&(from, ..)| from)
    }

    pub fn has_findings(&self) -> bool {
        self.findings.is_some()
    }

    /// The condition of the selected transition, if it is an expression.
    pub fn condition(&self, workspace: &Workspace) -> Option<String> {
        let Page::Diagram(diagram) = workspace.page(self.shown.as_ref()?.1) else { return None };
        let transition = self.diagram.element(diagram).filter(|element| element.kind == Kind::Transition)?;
        let Caption { prefix, text, .. } =
            transition.captions.first().filter(|caption| !caption.text.is_empty())?;
        let text = text.trim().trim_end_matches(';');
        Some(if prefix.is_empty() { text.into() } else { format!("{prefix} ({text})") })
    }

    /// Selects the rung or the line with this number on the page that is shown.
    fn go_to_number(&mut self, workspace: &Workspace, number: u64) -> Result<(), Diagnostic> {
        let Some(page) = self.shown.as_ref().map(|&(_, page, _)| workspace.page(page)) else { return Ok(()) };
        let (place, noun) = match page {
            Page::Listing(listing) => {
                (listing.lines.iter().find(|line| line.number as u64 == number).map(|line| line.span), "line")
            }
            Page::Diagram(diagram) => {
                let elements = diagram.elements_of_rung(number).map(|(_, element)| element);
                let first = elements
                    .filter(|element| element.kind != Kind::InVariable)
                    .min_by_key(|element| (element.position.x as i64, element.position.y as i64));
                (first.map(|element| element.span), diagram.last_rung().map_or("rung", |rung| rung.noun))
            }
        };
        let missing = || refusal(codes::UNKNOWN_PLACE, format!("`{}` has no {noun} {number}", page.path()));
        self.wanted = Some(place.ok_or_else(missing)?);
        Ok(())
    }

    /// Shows the instance or the POU of a name; or the first page whose title has `name` in it. A number is a rung or a
    /// line of the page that is shown.
    pub fn go_to(&mut self, workspace: &Workspace, name: &str) -> Result<(), Diagnostic> {
        if let Ok(number) = name.parse() {
            return self.go_to_number(workspace, number);
        }
        let setup = workspace.program.controller();
        let instance = setup.variable(name, Span::NOWHERE).ok().and_then(|variable| variable.viewpoint());
        let of_pou = setup.pou(name).map(|pou| {
            self.pages
                .iter()
                .map(|&(from, _)| from)
                .find(|from| from.pou == pou)
                .unwrap_or(Viewpoint::at_rest(pou))
        });
        let is_named = |&&(_, page): &&(Viewpoint, PageId)| {
            workspace.page(page).path().to_lowercase().contains(&name.to_lowercase())
        };
        match (instance.or(of_pou), self.pages.iter().find(is_named)) {
            (Some(from), _) => self.show(workspace, from, None),
            (_, Some(&(from, page))) => self.open(workspace, from, page),
            _ => {
                let hint = did_you_mean(name, setup.pous().map(|pou| setup.pou_name(pou)));
                return Err(refusal(
                    codes::UNKNOWN_PLACE,
                    format!("there is no instance, POU or action `{name}`"),
                )
                .with_optional_hint(hint));
            }
        }
        Ok(())
    }

    /// The selected line or element.
    fn place(&self, workspace: &Workspace) -> Option<Span> {
        match workspace.page(self.shown.as_ref()?.1) {
            Page::Listing(listing) => self.code.line(listing).map(|line| line.span),
            Page::Diagram(diagram) => self.diagram.element(diagram).map(|element| element.span),
        }
    }

    /// The point that a breakpoint on the selection would stop at.
    pub fn point(&self, workspace: &Workspace) -> Result<(Viewpoint, Span), Diagnostic> {
        let found = self.shown.as_ref().zip(self.place(workspace)).and_then(|(&(from, page, _), place)| {
            let points = workspace.program.controller().points(from.pou).iter().copied();
            let point = match workspace.page(page) {
                Page::Listing(listing) => {
                    points.filter(|&point| listing.span.holds(point) && point >= place.part(0..0)).min()
                }
                Page::Diagram(diagram) => self.diagram.point(diagram, points),
            };
            Some((from, point?))
        });
        found.ok_or_else(|| {
            refusal(codes::PLACE_WITHOUT_CODE, "nothing runs here").with_hint(
                "breakpoints go on statements, coils, blocks, written variables, steps and transitions",
            )
        })
    }
}

impl View for Source {
    fn draw(&mut self, context: &mut Context<'_>, area: Rect, buffer: &mut Buffer) {
        let Some((from, page, title)) = &self.shown else {
            return Line::styled("  There is no code.", theme::FAINT).render(area, buffer);
        };
        let is_shown = |from: Viewpoint, other: Viewpoint| {
            other.is_same(from) || (from.own.is_none() && other.pou == from.pou)
        };
        let running = context.picture.stack.iter().find(|call| is_shown(*from, call.viewpoint));
        let is_instance = context.workspace.program.controller().has_instances(from.pou);
        let from = running
            .map_or(if is_instance { *from } else { Viewpoint::at_rest(from.pou) }, |call| call.viewpoint);
        let marks = marks_for(&context.picture.breakpoints, from, running.map(|call| call.origin));
        let position = self.pages.iter().position(|&(call, id)| id == *page && is_shown(call, from));
        let number = position
            .filter(|_| self.pages.len() > 1)
            .map_or(String::new(), |position| format!(" ({} of {})", position + 1, self.pages.len()));
        let note = match context.workspace.page(*page) {
            Page::Diagram(diagram) => self.diagram.note(diagram),
            Page::Listing(_) => "",
        };
        let rule = Rect { height: area.height.min(1), ..area };
        let mut area = titled(&format!("{title}{number}{note}"), context.focus, area, buffer);
        let mut blocking = Vec::new();
        if let Some(findings) = &mut self.findings {
            area = findings.draw(area, buffer);
            blocking = findings.blocking(from);
        }
        let position = match context.workspace.page(*page) {
            Page::Listing(listing) => {
                self.code.blocking = blocking;
                self.code.draw(listing, from, &marks, self.wanted.take(), context, (area, buffer));
                self.code.position(listing)
            }
            Page::Diagram(diagram) => {
                self.diagram.draw(diagram, from, &marks, self.wanted.take(), context, (area, buffer));
                self.diagram.mark_blocking(diagram, &blocking, buffer);
                self.diagram.position(diagram)
            }
        };
        if let Some(position) = position {
            Line::from(text::span(&format!(" {position} "), Style::reset()))
                .right_aligned()
                .render(rule, buffer);
        }
    }

    fn act(&mut self, action: Action, workspace: &Workspace) -> Effect {
        let Some((from, page, _)) = self.shown else { return Effect::Pass(action) };
        match (action, workspace.page(page)) {
            (Action::Other(by), _) if !self.pages.is_empty() => {
                let position = self
                    .pages
                    .iter()
                    .position(|&(call, id)| id == page && (call.own.is_none() || call.is_same(from)));
                let (from, page) =
                    self.pages[position.map_or(0, |position| turned(position, by, self.pages.len()))];
                self.open(workspace, from, page);
            }
            (Action::Visit(by), _) if let Some(findings) = &mut self.findings => {
                findings.turn(by);
                self.go_to_finding(workspace);
            }
            (Action::Cancel, _) if self.findings.is_some() => self.findings = None,
            (Action::Cancel, _) if let Some((from, page, place)) = self.trail.pop() => {
                self.open(workspace, from, page);
                self.wanted = place;
            }
            (Action::Activate | Action::Source, Page::Diagram(diagram))
                if let Some((from, inner)) = self.diagram.inner_page(diagram, from, workspace) =>
            {
                self.trail
                    .extend(self.shown.as_ref().map(|&(from, page, _)| (from, page, self.place(workspace))));
                self.open(workspace, from, inner);
            }
            (_, Page::Listing(listing)) if self.code.act(action, listing) => {}
            (_, Page::Diagram(diagram)) if self.diagram.act(action, diagram) => {}
            _ => return Effect::Pass(action),
        }
        Effect::Nothing
    }

    fn click(&mut self, at: Position, click: Click) -> Effect {
        match self.shown {
            _ if click == Click::Drag => Effect::Nothing,
            _ if self.findings.as_mut().is_some_and(|findings| findings.click(at)) => {
                Effect::Again(Action::Visit(0))
            }
            Some((_, PageId::Listing(_), _)) => self.code.click(at),
            _ => self.diagram.click(at),
        }
    }

    fn target(&self) -> Option<Target> {
        if let PageId::Listing(_) = self.shown.as_ref()?.1 {
            self.code.target.clone()
        } else {
            self.diagram.target()
        }
    }

    fn keys(&self) -> &'static [(&'static str, &'static str)] {
        if self.findings.is_some() {
            return &[
                (".", "next"),
                (",", "previous"),
                ("Esc", "close"),
                ("Y", "why not"),
                ("C", "coil"),
                ("*", "uses"),
                ("/", "search"),
                ("f", "force"),
            ];
        }
        &[
            ("/", "search"),
            ("Y", "why not"),
            ("*", "uses"),
            ("x", "break"),
            ("s", "step"),
            ("n", "next"),
            ("b", "back"),
            ("C", "coil"),
            ("c", "scan"),
            ("]", "sheet"),
            ("Enter", "write"),
            ("f", "force"),
            ("P", "panel"),
            ("g", "go to"),
            ("y", "why"),
        ]
    }

    fn hint(&self, workspace: &Workspace) -> String {
        match self.shown.as_ref().map(|&(_, page, _)| workspace.page(page)) {
            Some(page @ Page::Diagram(diagram)) => self.diagram.hint(diagram, &page.path()),
            _ => String::new(),
        }
    }
}
