//! Finds the code that the name of a place stands for: `engine.st:12`, `Motor`, `main.m1`, `Motor#7`, `Motor:3` or
//! `main.Filling`.
//!
//! A *point* is a statement or an element before which a scan can pause. An *owner* is a POU or an instance. A *part*
//! is an action, a transition or another named piece of a POU.

use std::path::Path;

use scanrig_lang::codes::AMBIGUOUS_NAME;
use scanrig_lang::diagram::{Diagram, Kind};
use scanrig_lang::{Caseless, Diagnostic, FileId, Listing, PouId, Setup, Span, did_you_mean};
use scanrig_vm::debugger::Scope;

use super::Session;
use crate::debug::{Error, Place, PlaceError};
use crate::pages::{Page, describe_element};

/// Some calls of a POU, and a place in their code.
#[derive(Clone, Copy)]
pub(super) struct Location {
    pub scope: Scope,
    /// The statement or element. `None` stands for the start of each call.
    pub origin: Option<Span>,
    /// Whether the location stands for that place in every controller that has a copy of the POU.
    is_shared: bool,
}

impl Location {
    fn new(scope: Scope, origin: Option<Span>) -> Location {
        Location { scope, origin, is_shared: false }
    }

    /// The location's scope; or, if several controllers share it, the scope in each of them.
    pub fn scopes(self, setup: &Setup) -> Vec<Scope> {
        if self.is_shared {
            setup.copies_of(self.scope.pou()).into_iter().map(Scope::Every).collect()
        } else {
            vec![self.scope]
        }
    }
}

/// What a location is wanted for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    /// A breakpoint, so the location must be a point.
    Break,
    /// A listing, for which a declaration or a contact will do too.
    Show,
}

/// Splits `text` at the first `word` that has spaces around it, such as `if` or `in`. Without that word, the second
/// part is `None`.
pub fn split_at_word<'a>(text: &'a str, word: &str) -> (&'a str, Option<&'a str>) {
    match text.split_whitespace().find(|candidate| candidate.eq_ignore_ascii_case(word)) {
        Some(found) => {
            let start = found.as_ptr().addr() - text.as_ptr().addr();
            (text[..start].trim(), Some(text[start + found.len()..].trim()))
        }
        None => (text, None),
    }
}

/// Whether the `typed` name can mean the file at `path`. Letter case and the kind of slash do not matter. An editor or
/// a file manager gives an absolute name, which ends with the project's relative path.
fn names_file(typed: &str, path: &str) -> bool {
    let [typed, path] = [typed, path].map(|text| text.replace('\\', "/").to_lowercase());
    let is_absolute = matches!(typed.as_bytes(), [b'/', ..] | [_, b':', b'/', ..]);
    Path::new(&path).ends_with(typed.trim_start_matches("./"))
        || (is_absolute && Path::new(&typed).ends_with(&path))
}

impl Session {
    /// The name of a place. Breakpoints are kept by such names, because spans do not outlast a reload.
    pub(super) fn name_of(&self, place: &Place) -> String {
        match place {
            Place::Here => String::new(),
            Place::Line { file, line } => format!("{}:{line}", self.workspace.file_name(*file)),
            Place::Code(pou, origin) => self.workspace.place(*pou, *origin).0,
            Place::Named(name) => name.clone(),
        }
    }

    /// Finds the place called `text`. An empty name stands for the selected frame's statement.
    pub(super) fn locate(&self, text: &str, purpose: Purpose) -> Result<Location, Error> {
        // The whole text is tried first, because the name of a file may have ` in ` in it.
        let (location, instance_name) = match self.locate_without_instance(text, purpose) {
            Err(_) if let (place, Some(instance)) = split_at_word(text, "in") => {
                (self.locate_without_instance(place, purpose)?, instance)
            }
            whole => return whole,
        };
        if let Scope::Instance(instance) = self.owner(instance_name)?
            && location.scopes(self.setup()).iter().any(|scope| scope.covers(instance))
        {
            return Ok(Location::new(Scope::Instance(instance), location.origin));
        }
        Err(PlaceError::WrongInstance { instance: instance_name.into(), pou: self.pou_name(location.scope) }
            .into())
    }

    fn pou_name(&self, scope: Scope) -> String {
        self.setup().pou_name(scope.pou()).into()
    }

    fn locate_without_instance(&self, text: &str, purpose: Purpose) -> Result<Location, Error> {
        if text.is_empty() {
            let call = self.selected_call().ok_or(PlaceError::NoCall)?;
            Ok(Location::new(Scope::Every(call.viewpoint.pou), Some(call.origin)))
        } else if text.bytes().all(|byte| byte.is_ascii_digit()) {
            let file = self.current_file().ok_or(PlaceError::NoCall)?;
            self.line(&file, text, purpose)
        } else if let Some((owner, line)) = text.rsplit_once(':') {
            self.line(owner, line, purpose)
        } else if let Some((owner, id)) = text.rsplit_once('#') {
            let (scope, part) = match owner.trim() {
                "" => (Scope::Every(self.viewpoint().ok_or(PlaceError::NoCall)?.pou), None),
                owner => self.owner_and_part(owner)?,
            };
            let id = id.trim().parse().map_err(|_| PlaceError::BadElementNumber(id.into()))?;
            self.element(scope, part, id, purpose)
        } else {
            self.named(text, purpose)
        }
    }

    /// The file or POU that a bare line number refers to: that of the selected frame, or else the project's only file.
    fn current_file(&self) -> Option<String> {
        if let Some(call) = self.selected_call()
            && let Some((file, _)) = self.workspace.place(call.viewpoint.pou, call.origin).0.rsplit_once(':')
        {
            return Some(file.into());
        }
        let mut files = self.workspace.files();
        files.retain(|&file| self.is_users_file(file));
        match files[..] {
            [only] => Some(self.workspace.file_name(only).into()),
            _ => None,
        }
    }

    /// Whether `file` is the user's, and not bundled with scanrig. The names of bundled files start with `<library>`.
    fn is_users_file(&self, file: FileId) -> bool {
        !self.workspace.sources.name(file).starts_with('<')
    }

    /// Finds `owner:line`, where `owner` is a file, or a POU whose code is inside XML.
    fn line(&self, owner: &str, line: &str, purpose: Purpose) -> Result<Location, Error> {
        let number = line.trim().parse().map_err(|_| PlaceError::BadLineNumber(line.into()));
        match (self.file(owner.trim()), self.owner_and_part(owner.trim())) {
            (Ok(file), _) => Ok(self.line_of_file(file, number?, purpose)?),
            (_, Ok((scope, part))) => Ok(self.line_of_pou(scope, part, number?)?),
            // The name was meant as a POU, so that error helps more than the one about files.
            (_, Err(Error::Compile(problem))) if problem.code() == AMBIGUOUS_NAME => Err(problem.into()),
            (Err(problem), _) => Err(problem.into()),
        }
    }

    /// The file whose path ends with `name`. The user's files win over bundled ones, and a whole name over an end.
    fn file(&self, name: &str) -> Result<FileId, PlaceError> {
        let workspace = &self.workspace;
        let files = workspace.files();
        let has_ending = |file: &FileId| names_file(name, workspace.sources.name(*file));
        let mut found: Vec<FileId> = files.iter().copied().filter(has_ending).collect();
        if found.iter().any(|&file| self.is_users_file(file)) {
            found.retain(|&file| self.is_users_file(file));
        }
        if let Some(&exact) = found.iter().find(|&&file| workspace.file_name(file) == name) {
            return Ok(exact);
        }
        match found[..] {
            [file] => Ok(file),
            [] => {
                let hint = did_you_mean(name, files.iter().map(|&file| workspace.file_name(file)));
                Err(PlaceError::UnknownFile { name: name.into(), hint })
            }
            _ => {
                let candidates = found.iter().map(|&file| workspace.file_name(file).into()).collect();
                Err(PlaceError::AmbiguousFile { name: name.into(), candidates })
            }
        }
    }

    /// The wanted point of a POU that comes first in its source.
    fn first_point(&self, pou: PouId, is_wanted: impl Fn(Span) -> bool) -> Option<Span> {
        self.setup().points(pou).iter().copied().filter(|&point| is_wanted(point)).min()
    }

    /// Finds the first point in a line of a file. Lines are counted from 1.
    fn line_of_file(&self, file: FileId, line: usize, purpose: Purpose) -> Result<Location, PlaceError> {
        let setup = self.setup();
        let name = self.workspace.file_name(file);
        let lines = self.workspace.sources.text(file).split_inclusive('\n');
        let lengths: Vec<usize> = lines.take(line).map(str::len).collect();
        if line == 0 || lengths.len() < line {
            return Err(PlaceError::NoSuchLine { file: name.into(), line });
        }
        let end: usize = lengths.iter().sum();
        let line_span = Span::new(file, end - lengths[line - 1]..end);
        let in_line = setup
            .pous()
            .filter_map(|pou| Some((self.first_point(pou, |point| line_span.holds(point))?, pou)))
            .min();
        // In a line with no statement, a breakpoint moves down to the next one, but a listing can stay.
        let in_same_pou = |listing: &Listing| {
            let pou = setup.pou(&listing.pou)?;
            let origin = match purpose {
                Purpose::Break => {
                    self.first_point(pou, |point| listing.span.holds(point) && point > line_span)?
                }
                Purpose::Show => line_span,
            };
            Some((origin, pou))
        };
        let listings = self.workspace.program.listings().iter();
        let (origin, pou) = in_line
            .or_else(|| listings.filter(|listing| listing.span.holds(line_span)).find_map(in_same_pou))
            .ok_or_else(|| PlaceError::NoStatementInFile { file: name.into(), line })?;
        let is_shared = setup.copies_of(pou).len() > 1;
        Ok(Location { scope: Scope::Every(pou), origin: Some(origin), is_shared })
    }

    /// The listings and diagrams of a POU. With `part`, only those of the part with that name.
    fn pages(&self, pou: PouId, part: Option<&str>) -> impl Iterator<Item = Page<'_>> {
        let all = self.workspace.pages_of(pou).iter().map(|&id| self.workspace.page(id));
        all.filter(move |page| {
            part.is_none_or(|part| page.part_name().is_some_and(|name| name.is_same_name(part)))
        })
    }

    /// The first point of a rung: that of its leftmost block or coil.
    fn first_point_of_rung(&self, pou: PouId, diagram: &Diagram, number: usize) -> Option<Span> {
        let elements = diagram.elements_of_rung(number as u64).map(|(_, element)| element);
        let points = elements.filter(|element| element.kind != Kind::Comment).filter_map(|element| {
            let point = self.first_point(pou, |point| element.extent.holds(point))?;
            Some(((element.position.x as i64, element.order, element.position.y as i64), point))
        });
        points.min().map(|(_, point)| point)
    }

    /// The first statement in or after a line of a POU's body, or of one of its parts. A ladder's lines are its rungs.
    fn line_of_pou(&self, scope: Scope, part: Option<&str>, line: usize) -> Result<Location, PlaceError> {
        let mut pages = self.pages(scope.pou(), part).filter(|page| part.is_some() || page.part().is_none());
        let has_rungs =
            |page: Page<'_>| matches!(page, Page::Diagram(diagram) if diagram.last_rung().is_some());
        let origin = pages.find_map(|page| {
            let listing = match page {
                Page::Listing(listing) => listing,
                Page::Diagram(diagram) => return self.first_point_of_rung(scope.pou(), diagram, line),
            };
            let start = listing.lines.iter().find(|candidate| candidate.number == line)?.span.part(0..0);
            self.first_point(scope.pou(), |point| listing.span.holds(point) && point >= start)
        });
        match origin {
            Some(_) => Ok(Location::new(scope, origin)),
            None if self.pages(scope.pou(), part).any(has_rungs) => {
                Err(PlaceError::NoSuchRung { pou: self.pou_name(scope), number: line })
            }
            None => Err(PlaceError::NoStatementInPou { pou: self.pou_name(scope), line }),
        }
    }

    /// Finds the element with this `id` in the diagrams of a POU, or in those of one of its parts.
    fn element(
        &self,
        scope: Scope,
        part: Option<&str>,
        id: u64,
        purpose: Purpose,
    ) -> Result<Location, Error> {
        let element = self.pages(scope.pou(), part).find_map(|page| {
            let Page::Diagram(diagram) = page else { return None };
            diagram.elements.iter().find(|element| element.id == id)
        });
        let element = element.ok_or_else(|| PlaceError::NoSuchElement { pou: self.pou_name(scope), id })?;
        // The points of an action block are the statements inside it.
        let is_in_element = |point: Span| {
            element.span.holds(point) || (element.kind == Kind::ActionBlock && element.extent.holds(point))
        };
        match (self.first_point(scope.pou(), is_in_element), purpose) {
            (Some(point), _) => Ok(Location::new(scope, Some(point))),
            (None, Purpose::Show) => Ok(Location::new(scope, Some(element.span))),
            (None, Purpose::Break) => {
                Err(PlaceError::PassiveElement { id, description: describe_element(element) }.into())
            }
        }
    }

    /// Finds a POU or an instance.
    fn owner(&self, name: &str) -> Result<Scope, Error> {
        let setup = self.setup();
        if let Some(pou) = setup.pou(name).filter(|_| !self.is_instance_of_another_pou(name)) {
            return Ok(Scope::Every(pou));
        }
        let variable = setup
            .variable_from(self.viewpoint(), name, Span::NOWHERE)
            .map_err(|problem| self.unknown_owner(name, problem))?;
        match self.debugger.watchable(&variable).ok().and_then(|variable| variable.viewpoint()) {
            Some(instance) => Ok(Scope::Instance(instance)),
            None => {
                Err(PlaceError::NotAnInstance { name: name.into(), ty: variable.ty().to_string() }.into())
            }
        }
    }

    /// The error for a `name` that is no POU, and that gave `problem` as the name of a variable.
    fn unknown_owner(&self, name: &str, problem: Diagnostic) -> Error {
        let setup = self.setup();
        let problem = setup.check_unambiguous(name).err().unwrap_or(problem);
        if name.contains(['.', '[']) || problem.code() == AMBIGUOUS_NAME {
            return problem.into();
        }
        let hint = did_you_mean(name, setup.pous().map(|pou| setup.pou_name(pou)))
            .or_else(|| self.similar_variable(name));
        PlaceError::UnknownName { name: name.into(), hint }.into()
    }

    /// A hint that suggests a variable or a controller whose name is close to `name`.
    fn similar_variable(&self, name: &str) -> Option<String> {
        let setup = self.setup();
        // The name of a controller is not a place, but it is not misspelt either.
        if setup.controllers().any(|controller| controller.is_same_name(name)) {
            return None;
        }
        let variables = self.vocabulary().variables("");
        // A global in a named list is offered under its full name, if the user has left out the list.
        let in_list = variables
            .iter()
            .find(|variable| variable.rsplit_once('.').is_some_and(|(_, last)| last.is_same_name(name)));
        if let Some(full_name) = in_list {
            return Some(format!("did you mean `{full_name}`?"));
        }
        let short_names = variables.iter().filter_map(|variable| variable.rsplit('.').next());
        did_you_mean(name, short_names.chain(setup.controllers()))
    }

    /// Whether an instance is called `name`, but is not of the POU with that name. The instance then wins.
    fn is_instance_of_another_pou(&self, name: &str) -> bool {
        let setup = self.setup();
        let instance = setup.variable(name, Span::NOWHERE).ok().and_then(|variable| variable.viewpoint());
        instance.is_some_and(|instance| Some(instance.pou) != setup.pou(name))
    }

    /// Finds an owner, and the name of its part if one follows, as in `Motor.Fill`.
    fn owner_and_part<'a>(&self, text: &'a str) -> Result<(Scope, Option<&'a str>), Error> {
        let problem = match self.owner(text) {
            Ok(scope) => return Ok((scope, None)),
            Err(problem) => problem,
        };
        if let Some((owner, part)) = text.rsplit_once('.')
            && let Ok(scope) = self.owner(owner)
            && self.pages(scope.pou(), Some(part)).next().is_some()
        {
            return Ok((scope, Some(part)));
        }
        Err(problem)
    }

    /// The steps that `text` may name: `Washer.Filling` is one step, but `Filling` may be in several charts.
    fn steps(&self, text: &str) -> Vec<Location> {
        let setup = self.setup();
        let step = |scope: Scope, name: &str| {
            let (_, span) = setup.steps(scope.pou()).find(|(step, _)| step.is_same_name(name))?;
            Some(Location::new(scope, Some(span)))
        };
        match text.rsplit_once('.') {
            Some((owner, name)) => {
                self.owner(owner).ok().and_then(|scope| step(scope, name)).into_iter().collect()
            }
            None => setup.pous().filter_map(|pou| step(Scope::Every(pou), text)).collect(),
        }
    }

    /// Finds a place that has no number. An owner wins over a step, and a step over a part of the same name.
    fn named(&self, text: &str, purpose: Purpose) -> Result<Location, Error> {
        let setup = self.setup();
        match (self.owner_and_part(text), &self.steps(text)[..]) {
            (Ok((scope, None)), _) if purpose == Purpose::Break && setup.points(scope.pou()).is_empty() => {
                Err(PlaceError::NoStatement(self.pou_name(scope)).into())
            }
            (Ok((scope, None)), _) => Ok(Location::new(scope, None)),
            (_, [step]) => Ok(*step),
            (_, [first, _, ..]) => {
                Err(PlaceError::AmbiguousStep { name: text.into(), pou: self.pou_name(first.scope) }.into())
            }
            (Ok((scope, part)), []) => {
                let is_in_part = |point: &Span| self.pages(scope.pou(), part).any(|page| page.holds(*point));
                let start =
                    self.pages(scope.pou(), part).find_map(Page::start).filter(|_| purpose == Purpose::Show);
                match start.or(setup.points(scope.pou()).iter().copied().find(is_in_part)) {
                    Some(origin) => Ok(Location::new(scope, Some(origin))),
                    None => Err(PlaceError::NoStatement(text.into()).into()),
                }
            }
            (Err(problem), []) => Err(problem),
        }
    }
}
