//! The pages of a program, written or drawn, and the names of places on them.

use std::collections::HashMap;

use scanrig_lang::diagram::{Diagram, Element, Kind};
use scanrig_lang::{FileId, Listing, PouId, Program, Setup, Span, Viewpoint};
pub use scanrig_report::drawing::element_at;

use crate::Workspace;

/// A sheet's position among a program's listings or diagrams.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SheetId {
    Listing(usize),
    Diagram(usize),
}

#[derive(Clone, Copy)]
pub enum Sheet<'a> {
    Listing(&'a Listing),
    Diagram(&'a Diagram),
}

impl<'a> Sheet<'a> {
    pub fn names(self) -> (&'a str, Option<&'a str>) {
        match self {
            Sheet::Listing(listing) => (&listing.pou, listing.part.as_deref()),
            Sheet::Diagram(diagram) => (&diagram.pou, diagram.part.as_deref()),
        }
    }

    /// Such as "action `Fill`". The POU's own body has none.
    pub fn part(self) -> Option<&'a str> {
        self.names().1
    }

    /// The name of its part, as a breakpoint spells it: `Fill`, or `#7` for code inside an element.
    pub fn part_name(self) -> Option<&'a str> {
        let part = self.part()?;
        part.split('`').nth(1).or(part.rsplit(' ').next())
    }

    /// `Motor`, or `Motor.Fill`.
    pub fn path(self) -> String {
        self.part_name().map_or(self.names().0.into(), |part| format!("{}.{part}", self.names().0))
    }

    /// An empty diagram has none.
    pub fn start(self) -> Option<Span> {
        match self {
            Sheet::Listing(listing) => Some(listing.span),
            Sheet::Diagram(diagram) => diagram.elements.first().map(|element| element.span),
        }
    }

    pub fn holds(self, origin: Span) -> bool {
        match self {
            Sheet::Listing(listing) => listing.span.holds(origin),
            Sheet::Diagram(diagram) => element_at(diagram, origin).is_some(),
        }
    }
}

/// Such as `coil Lamp`, or `TON Delay`.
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
            let condition =
                element.captions.first().map_or(String::new(), |own| format!("{} {}", own.prefix, own.text));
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

/// The sheets of each POU, its own bodies first.
pub struct Sheets(HashMap<PouId, Vec<SheetId>>);

impl Sheets {
    pub fn of(program: &Program) -> Sheets {
        let diagrams = program
            .diagrams()
            .iter()
            .enumerate()
            .map(|(at, diagram)| (SheetId::Diagram(at), Sheet::Diagram(diagram)));
        let listings = program
            .listings()
            .iter()
            .enumerate()
            .map(|(at, listing)| (SheetId::Listing(at), Sheet::Listing(listing)));
        let (mut all, mut by_pou): (Vec<_>, HashMap<_, Vec<_>>) =
            (diagrams.chain(listings).collect(), HashMap::new());
        all.sort_by_key(|(_, sheet)| sheet.part().is_some());
        for (id, sheet) in all {
            program
                .controller()
                .pou(sheet.names().0)
                .into_iter()
                .for_each(|pou| by_pou.entry(pou).or_default().push(id));
        }
        Sheets(by_pou)
    }
}

/// `main.pump (Motor)`, or just the POU.
pub fn describe_call(setup: &Setup, call: Viewpoint) -> String {
    scanrig_vm::call_name(
        setup,
        setup.pou_name(call.pou),
        setup.name_of(call).as_deref(),
        setup.is_bundled(call.pou),
    )
}

impl Workspace {
    #[doc(hidden)]
    pub fn sheet(&self, id: SheetId) -> Sheet<'_> {
        match id {
            SheetId::Listing(position) => Sheet::Listing(&self.program.listings()[position]),
            SheetId::Diagram(position) => Sheet::Diagram(&self.program.diagrams()[position]),
        }
    }

    #[doc(hidden)]
    pub fn sheets_of(&self, pou: PouId) -> &[SheetId] {
        self.sheets.0.get(&pou).map_or(&[], Vec::as_slice)
    }

    /// Code inside an element has a sheet of its own, which comes after that of its chart. Text comes first.
    #[doc(hidden)]
    pub fn sheet_at(&self, pou: PouId, origin: Span) -> Option<SheetId> {
        let holding = self.sheets_of(pou).iter().copied().filter(|&id| self.sheet(id).holds(origin));
        holding.max_by_key(|id| matches!(id, SheetId::Listing(_)))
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

    /// The sheet to show a place on. A written chart's steps and transitions are shown drawn.
    #[doc(hidden)]
    pub fn sheet_to_show(&self, pou: PouId, origin: Span) -> Option<SheetId> {
        let is_drawn = |id: &SheetId| match self.sheet(*id) {
            Sheet::Diagram(diagram) => diagram.elements.iter().any(|element| {
                matches!(element.kind, Kind::Step | Kind::Transition) && element.span == origin
            }),
            Sheet::Listing(_) => false,
        };
        self.sheets_of(pou).iter().copied().find(is_drawn).or(self.sheet_at(pou, origin))
    }

    #[doc(hidden)]
    pub fn file_name(&self, file: FileId) -> &str {
        let name = self.sources.name(file);
        name.strip_prefix(&self.folder).unwrap_or(name)
    }

    /// A place in a POU as `break` takes it: `engine.st:12`, `Motor:3` or `Motor#7`; and what element is there.
    #[doc(hidden)]
    pub fn place(&self, pou: PouId, origin: Span) -> (String, Option<String>) {
        match self.sheet_at(pou, origin).map(|id| self.sheet(id)) {
            Some(sheet @ Sheet::Listing(listing))
                if listing.is_embedded || self.program.controller().copies_of(pou).len() > 1 =>
            {
                (format!("{}:{}", sheet.path(), listing.lines[listing.line_at(origin)].number), None)
            }
            Some(sheet @ Sheet::Diagram(diagram)) if let Some(index) = element_at(diagram, origin) => {
                let element = &diagram.elements[index];
                (format!("{}#{}", sheet.path(), element.id), Some(describe_element(element)))
            }
            _ => (self.file_place(origin), None),
        }
    }

    /// `file:line`.
    #[doc(hidden)]
    pub fn file_place(&self, origin: Span) -> String {
        let position = self.sources.position(origin);
        position.map_or("the configuration".into(), |position| {
            format!("{}:{}", self.file_name(origin.file()), position.line)
        })
    }

    /// `engine.st:12`, or `Motor#7 (coil Lamp)`.
    #[doc(hidden)]
    pub fn describe_place(&self, pou: PouId, origin: Span) -> String {
        if self.program.controller().is_bundled(pou) {
            return self.file_place(origin);
        }
        let (place, element) = self.place(pou, origin);
        element.map_or(place.clone(), |element| format!("{place} ({element})"))
    }
}

/// Every instance with its name, each before those that it holds. Of very many, the first.
pub fn instances(setup: &Setup) -> Vec<(String, Viewpoint)> {
    const MOST_INSTANCES: usize = 5000;
    const MOST_MEMBERS: usize = 200_000;
    let (mut found, mut open, mut seen) = (Vec::new(), setup.roots(), 0);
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
