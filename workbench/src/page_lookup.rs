//! Finds the page of a workspace on which a place lies, and gives that place its name.

use scanrig_lang::diagram::Kind;
use scanrig_lang::{FileId, PouId, Span};

use crate::Workspace;
use crate::pages::{Page, PageId, describe_element, element_at};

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
        self.pages.of_pou(pou)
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

    /// The page to show a place on. For a step or a transition of a textual SFC, that is the drawing and not the text.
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

    /// A place in words, with its file: `engine.st:12`, or `Motor#7 (coil Lamp) of plc.xml`.
    #[doc(hidden)]
    pub fn describe_place(&self, pou: PouId, origin: Span) -> String {
        if self.program.controller().is_bundled(pou) {
            return self.file_place(origin);
        }
        let (place, element) = self.place(pou, origin);
        self.with_file(element.map_or(place.clone(), |element| format!("{place} ({element})")), origin)
    }

    /// Like [`Workspace::describe_place`], but an element of a rung is named by that rung: `rung 3 of plc.xml`.
    #[doc(hidden)]
    pub fn describe_line(&self, pou: PouId, origin: Span) -> String {
        match self.sources.rung(origin).and_then(|rung| Some((rung, self.page_at(pou, origin)?))) {
            Some((rung, page)) => {
                let part = self.page(page).part().map_or(String::new(), |part| format!(" in {part}"));
                self.with_file(format!("{rung}{part}"), origin)
            }
            None => self.describe_place(pou, origin),
        }
    }

    /// The file of `origin`, unless the name `place` starts with that file already.
    #[doc(hidden)]
    pub fn unnamed_file(&self, place: &str, origin: Span) -> Option<&str> {
        let file = self.sources.position(origin).map(|_| self.file_name(origin.file()))?;
        Some(file).filter(|&file| !place.strip_prefix(file).is_some_and(|rest| rest.starts_with(':')))
    }

    /// `place`, and then the file of `origin` if `place` does not name it.
    #[doc(hidden)]
    pub fn with_file(&self, place: String, origin: Span) -> String {
        match self.unnamed_file(&place, origin) {
            Some(file) => format!("{place} of {file}"),
            None => place,
        }
    }
}
