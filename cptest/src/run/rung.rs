//! Chooses the rungs and networks that a failure shows, and marks the elements that hold their coils back.
//!
//! The marks come from an [`Answer`]. The drawing itself is an [`Excerpt`], which gets its values from `rung_values`.

use std::collections::HashMap;
use std::sync::Arc;

use scanrig_lang::diagram::{Diagram, Element, Kind, Language, Modifier};
use scanrig_lang::{Setup, Span};
use scanrig_report::drawing::{Excerpt, element_at, feeding};
use scanrig_report::rung::{NETWORK, RUNG};

use super::ranking::{Past, is_seal};
use super::rung_values::{RungValues, Scan};
use crate::Detail;
use crate::causes::{Answer, Cause, Fact, Reading, Site};

/// The most columns of a drawing. With the label before it, a line then has fewer than 100.
const COLUMNS: usize = 86;
/// The most elements that are marked in one drawing.
const MOST_MARKS: usize = 8;

/// A rung or a network in a chain of causes.
pub(super) struct Rung<'a> {
    diagram: &'a Diagram,
    /// The position of the element that the chain enters the rung at, such as a coil.
    end: usize,
    /// Which elements feed `end`.
    members: Vec<bool>,
    site: &'a Site,
    marks: Marks,
}

/// The drawing of a rung, as a detail of a failure.
pub(super) struct DrawnRung {
    /// The rung's last element.
    pub end: Site,
    pub detail: Detail,
}

/// What the causes say about the elements of one rung.
#[derive(Default)]
struct Marks {
    remarks: Vec<(usize, String)>,
    /// The value that each of some elements has read from its BOOL variable.
    read: HashMap<usize, bool>,
    /// The contacts that have seen an edge.
    pulses: Vec<usize>,
}

/// The diagram and the position of the element at `origin`.
fn element_of(diagrams: &[Arc<Diagram>], origin: Span) -> Option<(&Diagram, usize)> {
    diagrams.iter().find_map(|diagram| Some((&**diagram, element_at(diagram, origin)?)))
}

/// Whether anything but variables is wired to `element`, so that a drawing says more than a sentence.
fn is_worth_drawing(diagram: &Diagram, element: &Element) -> bool {
    let wires =
        element.inputs.iter().skip((element.kind == Kind::Transition).into()).flat_map(|pin| &pin.wires);
    let mut sources = wires.map(|wire| diagram.elements[wire.element].kind);
    match element.kind {
        Kind::Coil | Kind::Block => sources.next().is_some(),
        Kind::OutVariable | Kind::InOutVariable | Kind::Transition | Kind::Jump | Kind::Return => {
            sources.any(|kind| kind != Kind::InVariable)
        }
        _ => false,
    }
}

/// The rungs that the likeliest chain of `answer` passes through, in its order. A rung with nothing to mark is left out.
pub(super) fn rungs_of<'a>(
    answer: &'a Answer,
    diagrams: &'a [Arc<Diagram>],
    setup: &Setup,
    past: Past<'_>,
) -> Vec<Rung<'a>> {
    let mut rungs: Vec<Rung<'a>> = Vec::new();
    for cause in answer.chain().filter(|cause| !matches!(cause.fact, Fact::Value(_))) {
        let Some(site) = &cause.site else { continue };
        let Some((diagram, end)) = element_of(diagrams, site.origin) else { continue };
        if is_worth_drawing(diagram, &diagram.elements[end])
            && rungs.iter().all(|rung| rung.member(site).is_none())
        {
            let mut members = match diagram.elements[end].kind {
                // What comes before a transition in its chart is no part of its condition.
                Kind::Transition => {
                    let wires = diagram.elements[end].inputs.iter().skip(1).flat_map(|pin| &pin.wires);
                    feeding(&diagram.elements, wires.map(|wire| wire.element))
                }
                _ => feeding(&diagram.elements, [end]),
            };
            members[end] = true;
            let rung = Rung { diagram, end, members, site, marks: Marks::default() };
            let mut marks = Marks::default();
            rung.mark(cause, setup, past, &mut marks);
            // Each number in a formula could be different, so numbers are marked only if nothing else is.
            if marks.remarks.iter().any(|(_, remark)| !remark.is_empty()) {
                marks.remarks.retain(|(_, remark)| !remark.is_empty());
            }
            marks.remarks.truncate(MOST_MARKS);
            rungs.push(Rung { marks, ..rung });
        }
    }
    rungs.retain(|rung| !rung.marks.remarks.is_empty());
    rungs
}

impl Rung<'_> {
    /// The position of the element at `site`, if it belongs to this rung.
    fn member(&self, site: &Site) -> Option<usize> {
        element_at(self.diagram, site.origin)
            .filter(|&at| self.members[at] && site.instance == self.site.instance)
    }

    /// Draws the rung. `when` is added to its heading.
    pub fn drawn(mut self, scan: Scan<'_>, when: &str) -> DrawnRung {
        let marks = std::mem::take(&mut self.marks);
        let excerpt =
            Excerpt { diagram: self.diagram, end: self.end, remarks: marks.remarks, columns: COLUMNS };
        let mut values = RungValues {
            scan,
            elements: &self.diagram.elements,
            end: self.end,
            viewpoint: self.site.viewpoint,
            read: marks.read,
            pulses: marks.pulses,
        };
        let has_contacts = self.diagram.language == Language::Ld
            || self
                .diagram
                .elements
                .iter()
                .zip(&self.members)
                .any(|(element, &is_member)| is_member && element.kind == Kind::Contact);
        let lines = [format!("{}{when}", self.heading())].into_iter().chain(excerpt.lines(&mut values));
        let detail = Detail { label: if has_contacts { RUNG } else { NETWORK }, lines: lines.collect() };
        DrawnRung { end: self.site.clone(), detail }
    }

    /// Says which rung this is, such as `rung 3 of Conveyor, which writes Motor`.
    fn heading(&self) -> String {
        let end = &self.diagram.elements[self.end];
        let mut heading = end.rung.map_or("a network".into(), |rung| rung.to_string());
        heading += &format!(" of {}", self.diagram.pou);
        heading.extend(self.diagram.part.as_ref().map(|part| format!(".{part}")));
        heading.extend(
            self.site.instance.as_ref().filter(|name| name.contains('.')).map(|name| format!(" in {name}")),
        );
        match end.kind {
            _ if end.writes() => format!("{heading}, which writes {}", end.text),
            Kind::Block => format!("{heading}, which calls {}", end.instance.as_ref().unwrap_or(&end.text)),
            _ => heading,
        }
    }

    /// Adds the marks for `cause` and for its own causes, as far as they lie in this rung.
    fn mark(&self, cause: &Cause, setup: &Setup, past: Past<'_>, marks: &mut Marks) {
        if let Some(site) = &cause.site {
            let Some(element) = self.member(site) else { return };
            let remark = match &cause.fact {
                Fact::Value(reading) => self.mark_value(element, reading, cause, setup, past, marks),
                Fact::NoEdge if self.diagram.elements[element].kind != Kind::Coil => {
                    Some((element, "no edge".into()))
                }
                Fact::Timing { .. } => Some((element, "running".into())),
                Fact::Counting { .. } => Some((element, "counting".into())),
                _ => None,
            };
            marks.remarks.extend(remark.filter(|(at, _)| marks.remarks.iter().all(|(known, _)| known != at)));
        }
        for inner in &cause.causes {
            self.mark(inner, setup, past, marks);
        }
    }

    /// The element that shows the variable of `reading`, which `reader` has read, and the remark for that element.
    fn mark_value(
        &self,
        reader: usize,
        reading: &Reading,
        cause: &Cause,
        setup: &Setup,
        past: Past<'_>,
        marks: &mut Marks,
    ) -> Option<(usize, String)> {
        let elements = &self.diagram.elements;
        let names_it = |&at: &usize| {
            let named =
                setup.variable_from(Some(self.site.viewpoint), &elements[at].text, Span::NOWHERE).ok();
            named.zip(reading.variable.as_ref()).is_some_and(|(named, variable)| named.is_same(variable))
        };
        let is_source =
            |&at: &usize| matches!(elements[at].kind, Kind::Contact | Kind::InVariable | Kind::InOutVariable);
        let at = match elements[reader].kind {
            Kind::Contact | Kind::InVariable => reader,
            _ => elements[reader].upstream().filter(is_source).find(names_it)?,
        };
        let state =
            [("FALSE", false), ("TRUE", true)].into_iter().find(|(literal, _)| reading.value == *literal);
        // A contact can have an index or a comparison, so the variable need not be the contact's whole operand.
        let state = state.map(|(_, state)| state).filter(|_| names_it(&at));
        marks.read.extend(state.filter(|_| !reading.is_supposed).map(|state| (at, state)));
        let is_closed = match (elements[at].kind, elements[at].modifier, state) {
            (Kind::Contact, Modifier::Rising | Modifier::Falling, Some(state)) => {
                // A missing edge with the right level has its remark already.
                let is_marked = marks.remarks.iter().any(|&(known, _)| known == at);
                let has_edge = state == (elements[at].modifier == Modifier::Rising) && !is_marked;
                marks.pulses.extend(has_edge.then_some(at));
                return Some((at, if has_edge { "edge" } else { "no edge" }.into()));
            }
            (Kind::Contact, modifier, Some(state)) => state != (modifier == Modifier::Negated),
            // The drawing shows any other value above its variable.
            (.., state) => return Some((at, state.map_or(String::new(), |_| reading.value.clone()))),
        };
        // The contact that seals a coil in is open only because the coil is off.
        if !is_closed && is_seal(cause) {
            return None;
        }
        let remark = match (is_closed, past.has_always_held(cause)) {
            (false, true) => "never closed",
            (false, false) => "open",
            (true, true) => "never open",
            (true, false) => "closed",
        };
        Some((at, remark.into()))
    }
}
