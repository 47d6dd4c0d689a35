//! The pages of a program, and the names of places on them.
//!
//! A page is one listing of text or one diagram. A POU has a page for its body, and one for each of its parts, such as
//! an action or a transition.

use std::collections::HashMap;

use scanrig_lang::diagram::{Diagram, Element, Kind};
use scanrig_lang::{FileId, Listing, PouId, Program, Setup, Span, Viewpoint};
pub use scanrig_report::drawing::element_at;

use crate::Workspace;

/// A page's position among a program's listings or diagrams.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PageId {
    Listing(usize),
    Diagram(usize),
}

/// One listing or one diagram.
#[derive(Clone, Copy)]
pub enum Page<'a> {
    Listing(&'a Listing),
    Diagram(&'a Diagram),
}

impl<'a> Page<'a> {
    /// The name of the POU that the page belongs to.
    fn pou(self) -> &'a str {
        match self {
            Page::Listing(listing) => &listing.pou,
            Page::Diagram(diagram) => &diagram.pou,
        }
    }

    /// The part of the POU that the page shows, such as "action `Fill`". The POU's own body has none.
    pub fn part(self) -> Option<&'a str> {
        match self {
            Page::Listing(listing) => listing.part.as_deref(),
            Page::Diagram(diagram) => diagram.part.as_deref(),
        }
    }

    /// The name of the page's part, as a breakpoint spells it: `Fill`, or `#7` for code inside an element.
    pub fn part_name(self) -> Option<&'a str> {
        let part = self.part()?;
        part.split('`').nth(1).or(part.rsplit(' ').next())
    }

    /// The name of the page in the name of a place: `Motor`, or `Motor.Fill`.
    pub fn path(self) -> String {
        self.part_name().map_or(self.pou().into(), |part| format!("{}.{part}", self.pou()))
    }

    /// Where the page's code starts. An empty diagram has no such place.
    pub fn start(self) -> Option<Span> {
        match self {
            Page::Listing(listing) => Some(listing.span),
            Page::Diagram(diagram) => diagram.elements.first().map(|element| element.span),
        }
    }

    /// Whether the statement or element at `origin` is on this page.
    pub fn holds(self, origin: Span) -> bool {
        match self {
            Page::Listing(listing) => listing.span.holds(origin),
            Page::Diagram(diagram) => element_at(diagram, origin).is_some(),
        }
    }
}

/// An element in a few words, such as `coil Lamp` or `TON Delay`.
pub fn describe_element(element: &Element) -> String {
    let kind = match element.kind {
        Kind::Block => {
            return [Some(&element.text), element.instance.as_ref()]
                .into_iter()
                .flatten()
                .cloned()
                .collect::<Vec<_>>()
                .join(" ");
        }
        Kind::Contact => "contact",
        Kind::Coil => "coil",
        Kind::InVariable | Kind::OutVariable | Kind::InOutVariable => "variable",
        Kind::Step | Kind::MacroStep => "step",
        Kind::Transition => {
            let condition = element
                .captions
                .first()
                .map_or(String::new(), |caption| format!("{} {}", caption.prefix, caption.text));
            return scanrig_report::columns::on_one_line(&format!(
                "transition {}",
                scanrig_report::columns::cut(condition.trim(), 30)
            ));
        }
        Kind::ActionBlock => "action block",
        Kind::Jump | Kind::JumpStep => "jump",
        Kind::Return => "return",
        Kind::Label => "label",
        Kind::Connector | Kind::Continuation => "connector",
        Kind::Comment => return "comment".into(),
        _ => "wiring",
    };
    format!("{kind} {}", element.text).trim_end().into()
}

/// The pages of each POU. The pages of its body come before those of its parts.
pub struct Pages(HashMap<PouId, Vec<PageId>>);

impl Pages {
    pub fn of(program: &Program) -> Pages {
        let diagrams = program
            .diagrams()
            .iter()
            .enumerate()
            .map(|(at, diagram)| (PageId::Diagram(at), Page::Diagram(diagram)));
        let listings = program
            .listings()
            .iter()
            .enumerate()
            .map(|(at, listing)| (PageId::Listing(at), Page::Listing(listing)));
        let mut all: Vec<_> = diagrams.chain(listings).collect();
        all.sort_by_key(|(_, page)| page.part().is_some());
        let mut by_pou: HashMap<PouId, Vec<PageId>> = HashMap::new();
        for (id, page) in all {
            if let Some(pou) = program.controller().pou(page.pou()) {
                by_pou.entry(pou).or_default().push(id);
            }
        }
        Pages(by_pou)
    }
}

/// The name of a call: `main.pump (Motor)`, or just the POU if the call has no instance.
pub fn describe_call(setup: &Setup, call: Viewpoint) -> String {
    scanrig_vm::call_name(
        setup,
        setup.pou_name(call.pou),
        setup.name_of(call).as_deref(),
        setup.is_bundled(call.pou),
    )
}

impl Workspace {
    /// The page with this id.
    #[doc(hidden)]
    pub fn page(&self, id: PageId) -> Page<'_> {
        match id {
            PageId::Listing(position) => Page::Listing(&self.program.listings()[position]),
            PageId::Diagram(position) => Page::Diagram(&self.program.diagrams()[position]),
        }
    }

    /// The pages of a POU, with those of its body first.
    #[doc(hidden)]
    pub fn pages_of(&self, pou: PouId) -> &[PageId] {
        self.pages.0.get(&pou).map_or(&[], Vec::as_slice)
    }

    /// The page on which `origin` lies. Code inside an element lies on two: on its own page, and on that of its chart.
    /// A listing then wins over a diagram, and a later page over an earlier one.
    #[doc(hidden)]
    pub fn page_at(&self, pou: PouId, origin: Span) -> Option<PageId> {
        let holding = self.pages_of(pou).iter().copied().filter(|&id| self.page(id).holds(origin));
        holding.max_by_key(|id| matches!(id, PageId::Listing(_)))
    }

    /// The files that hold code.
    #[doc(hidden)]
    pub fn files(&self) -> Vec<FileId> {
        let setup = self.program.controller();
        let mut files: Vec<FileId> =
            setup.pous().filter_map(|pou| Some(setup.points(pou).first()?.file())).collect();
        files.sort();
        files.dedup();
        files
    }

    /// The page to show a place on. A written chart's steps and transitions are shown drawn.
    #[doc(hidden)]
    pub fn page_to_show(&self, pou: PouId, origin: Span) -> Option<PageId> {
        let is_drawn = |id: &PageId| match self.page(*id) {
            Page::Diagram(diagram) => diagram.elements.iter().any(|element| {
                matches!(element.kind, Kind::Step | Kind::Transition) && element.span == origin
            }),
            Page::Listing(_) => false,
        };
        self.pages_of(pou).iter().copied().find(is_drawn).or(self.page_at(pou, origin))
    }

    /// The name of a file, without the project's folder.
    #[doc(hidden)]
    pub fn file_name(&self, file: FileId) -> &str {
        let name = self.sources.name(file);
        name.strip_prefix(&self.folder).unwrap_or(name)
    }

    /// The name of a place in a POU, as `break` takes it: `engine.st:12`, `Motor:3` or `Motor#7`. In a diagram, the
    /// second string describes the element there.
    #[doc(hidden)]
    pub fn place(&self, pou: PouId, origin: Span) -> (String, Option<String>) {
        match self.page_at(pou, origin).map(|id| self.page(id)) {
            Some(page @ Page::Listing(listing))
                if listing.is_embedded || self.program.controller().copies_of(pou).len() > 1 =>
            {
                (format!("{}:{}", page.path(), listing.lines[listing.line_at(origin)].number), None)
            }
            Some(page @ Page::Diagram(diagram)) if let Some(index) = element_at(diagram, origin) => {
                let element = &diagram.elements[index];
                (format!("{}#{}", page.path(), element.id), Some(describe_element(element)))
            }
            _ => (self.file_place(origin), None),
        }
    }

    /// A place as `file:line`.
    #[doc(hidden)]
    pub fn file_place(&self, origin: Span) -> String {
        let position = self.sources.position(origin);
        position.map_or("the configuration".into(), |position| {
            format!("{}:{}", self.file_name(origin.file()), position.line)
        })
    }

    /// A place in words: `engine.st:12`, or `Motor#7 (coil Lamp)`.
    #[doc(hidden)]
    pub fn describe_place(&self, pou: PouId, origin: Span) -> String {
        if self.program.controller().is_bundled(pou) {
            return self.file_place(origin);
        }
        let (place, element) = self.place(pou, origin);
        element.map_or(place.clone(), |element| format!("{place} ({element})"))
    }
}

/// Every instance with its name. An instance comes before those inside it. A huge project gives only the first 5,000.
pub fn instances(setup: &Setup) -> Vec<(String, Viewpoint)> {
    const MOST_INSTANCES: usize = 5000;
    const MOST_MEMBERS: usize = 200_000;
    let mut found = Vec::new();
    let mut seen = 0;
    // The variables that are still to be looked at, with the next one last.
    let mut open = setup.roots();
    open.reverse();
    while let Some(variable) = open.pop().filter(|_| found.len() < MOST_INSTANCES && seen < MOST_MEMBERS) {
        found.extend(variable.viewpoint().map(|instance| (variable.name().to_string(), instance)));
        let is_array = matches!(variable.ty(), scanrig_lang::Type::Array(_));
        let members = setup
            .members(&variable)
            .map(|(member, _)| member)
            .take_while(|member| !is_array || member.ty().is_compound());
        let members: Vec<_> = members
            .take(MOST_INSTANCES)
            .inspect(|_| seen += 1)
            .filter(|member| member.ty().is_compound())
            .collect();
        open.extend(members.into_iter().rev());
    }
    found
}
