//! Turns the wires of one drawn chart into steps and transitions.
//!
//! A page is the chart's own diagram, or that of a macro step. The steps of all pages go into one flat chart. The
//! branches between steps and transitions disappear: each transition gets the list of steps before it and after it.

use std::collections::{HashMap, HashSet};

use scanrig_base::Diagnostic;
use scanrig_base::name::Caseless;

use super::Draft;
use crate::ast::diagram::plan::Plan;
use crate::ast::diagram::{Element, Kind, Language};
use crate::ast::{Association, Condition, ConditionKind, Name, Step, Transition};
use crate::codes;
use crate::formats::plcopen::Reader;
use crate::formats::xml::{ReadsXml, Xml, child, children};

/// The real steps behind a step, a macro step, a jump or a whole page.
pub(super) struct Ends {
    /// The steps that a transition into it activates.
    entries: Vec<Name>,
    /// The steps that a transition out of it leaves.
    exits: Vec<Name>,
}

/// One page while it is read. Elements are named by their position in `elements`.
struct Page<'p, 'x> {
    elements: &'p [Element],
    /// The XML of each element.
    nodes: &'p [Xml<'x>],
    /// For each element: the elements that follow it.
    below: Vec<Vec<usize>>,
    /// The ends of each step, macro step and jump.
    ends: HashMap<usize, Ends>,
    /// For each plain step: its position among the chart's steps.
    steps: HashMap<usize, usize>,
    /// The elements that some transition leads to.
    entered: HashSet<usize>,
    /// The elements that some transition leads away from.
    left: HashSet<usize>,
}

impl<'p, 'x> Page<'p, 'x> {
    fn new(elements: &'p [Element], nodes: &'p [Xml<'x>]) -> Page<'p, 'x> {
        let mut below = vec![Vec::new(); elements.len()];
        for (index, element) in elements.iter().enumerate() {
            for source in above(element) {
                below[source].push(index);
            }
        }
        Page {
            elements,
            nodes,
            below,
            ends: HashMap::new(),
            steps: HashMap::new(),
            entered: HashSet::new(),
            left: HashSet::new(),
        }
    }

    fn of_kind(&self, kind: Kind) -> impl Iterator<Item = usize> + use<'p> {
        let elements = self.elements;
        (0..elements.len()).filter(move |&index| elements[index].kind == kind)
    }

    /// The steps and transitions that come directly before an element.
    fn before(&self, start: usize) -> Vec<usize> {
        reach(self.elements, start, |index| above(&self.elements[index]).collect())
    }

    /// The steps, jumps and transitions that come directly after an element.
    fn after(&self, start: usize) -> Vec<usize> {
        reach(self.elements, start, |index| self.below[index].clone())
    }

    /// The steps that a transition into these elements activates.
    fn entries_of(&self, elements: impl Iterator<Item = usize>) -> Vec<Name> {
        elements.filter_map(|index| self.ends.get(&index)).flat_map(|ends| ends.entries.clone()).collect()
    }

    /// The steps that a transition out of these elements leaves.
    fn exits_of(&self, elements: impl Iterator<Item = usize>) -> Vec<Name> {
        elements.filter_map(|index| self.ends.get(&index)).flat_map(|ends| ends.exits.clone()).collect()
    }
}

impl Reader<'_, '_> {
    /// Adds the steps and transitions of one page to `draft`. It returns the steps that no transition enters, and
    /// those that none leaves; or `None` after an error.
    pub(super) fn page(&mut self, body: Xml<'_>, draft: &mut Draft<'_, '_>) -> Option<Ends> {
        let (diagram, nodes) = self.diagram(body, Language::Sfc)?;
        let reported = self.xml.diagnostics.len();
        let mut page = Page::new(&diagram.elements, &nodes);
        self.add_steps(&mut page, draft)?;
        for block in page.of_kind(Kind::ActionBlock) {
            self.add_action_block(block, &page, draft);
        }
        let wired: Vec<usize> = page
            .of_kind(Kind::Transition)
            .filter(|&index| has_wired_condition(&page.elements[index]))
            .collect();
        let network = draft.chart.networks.len();
        draft.chart.networks.push(Plan::pending(diagram.clone(), &wired));
        for transition in page.of_kind(Kind::Transition) {
            self.add_transition(transition, network, &mut page, draft);
        }
        let steps = || page.of_kind(Kind::Step).chain(page.of_kind(Kind::MacroStep));
        for step in steps().chain(page.of_kind(Kind::JumpStep)) {
            if page.before(step).iter().any(|&source| page.elements[source].kind != Kind::Transition) {
                let message = "this step follows another step, with no transition between them";
                self.xml.refuse::<()>(codes::BROKEN_CHART_SEQUENCE, nodes[step], message);
            }
        }
        if self.xml.diagnostics[reported..].iter().any(Diagnostic::is_error) {
            return None;
        }
        Some(Ends {
            entries: page.entries_of(steps().filter(|step| !page.entered.contains(step))),
            exits: page.exits_of(steps().filter(|step| !page.left.contains(step))),
        })
    }

    /// Adds the page's steps to the chart, and finds the ends of its steps, macro steps and jumps.
    fn add_steps(&mut self, page: &mut Page<'_, '_>, draft: &mut Draft<'_, '_>) -> Option<()> {
        let Page { elements, nodes, .. } = *page;
        for index in page.of_kind(Kind::Step) {
            let name = self.xml.identifier(nodes[index])?;
            page.ends.insert(index, Ends { entries: vec![name.clone()], exits: vec![name.clone()] });
            page.steps.insert(index, draft.chart.steps.len());
            let associations = self.step_actions(nodes[index], &name, draft.actions);
            draft.chart.times.extend(self.step_times(nodes[index], &name));
            draft.chart.steps.push(Step { name, is_initial: elements[index].is_initial, associations });
        }
        for index in page.of_kind(Kind::MacroStep) {
            if let Some(ends) = self.macro_step(nodes[index], &elements[index], draft) {
                page.ends.insert(index, ends);
            }
        }
        for index in page.of_kind(Kind::JumpStep) {
            // A jump to a macro step enters that one's first step. Any other name is looked up with the chart's steps.
            let jump = &elements[index];
            let macro_step =
                page.of_kind(Kind::MacroStep).find(|&step| elements[step].text.is_same_name(&jump.text));
            let target = macro_step.and_then(|step| page.ends.get(&step));
            let entries = target.map_or_else(|| vec![jump.name()], |ends| ends.entries.clone());
            page.ends.insert(index, Ends { entries, exits: Vec::new() });
        }
        Some(())
    }

    /// Gives the actions of the action block at `index` to its step.
    fn add_action_block(&mut self, index: usize, page: &Page<'_, '_>, draft: &mut Draft<'_, '_>) {
        let block = &page.elements[index];
        let associations: Vec<Association> = children(page.nodes[index], "action")
            .filter_map(|action| self.association(action, draft))
            .collect();
        match above(block).collect::<Vec<_>>()[..] {
            [step] if let Some(&step) = page.steps.get(&step) => {
                draft.chart.steps[step].associations.extend(associations)
            }
            [] => {
                let message = "this action block is wired to no step, so it never runs";
                self.xml.diagnostics.push(codes::UNWIRED_ACTION_BLOCK.warning(block.span, message));
            }
            _ => {
                let message = "an action block must be wired to one step";
                self.xml.refuse::<()>(codes::WRONG_CONNECTION, page.nodes[index], message);
            }
        }
    }

    /// Adds the transition at `index` to the chart. `network` is the position of this page among the chart's networks.
    fn add_transition(
        &mut self,
        index: usize,
        network: usize,
        page: &mut Page<'_, '_>,
        draft: &mut Draft<'_, '_>,
    ) {
        let element = &page.elements[index];
        let node = page.nodes[index];
        let sources = page.before(index);
        let targets = page.after(index);
        if sources.is_empty() {
            let message = "no step comes before this transition, so it never fires";
            self.xml.diagnostics.push(codes::TRANSITION_WITHOUT_STEP.warning(element.span, message));
            return;
        }
        page.left.extend(&sources);
        page.entered.extend(&targets);
        let kind = if has_wired_condition(element) {
            Some(ConditionKind::Wired { network, element: index })
        } else {
            self.condition(node, draft)
        };
        let is_negated =
            child(node, "condition").is_some_and(|condition| self.xml.flag(condition, "negated"));
        let priority = self.xml.number(node, "priority");
        if sources.iter().any(|&source| page.elements[source].kind == Kind::Transition) {
            let message = "this transition follows another transition, with no step between them";
            self.xml.refuse::<()>(codes::BROKEN_CHART_SEQUENCE, node, message);
        }
        if let Some(kind) = kind {
            draft.chart.transitions.push(Transition {
                span: element.span,
                x: element.position.x,
                priority,
                from: page.exits_of(sources.into_iter()),
                to: page.entries_of(targets.into_iter()),
                condition: Condition { kind, is_negated },
            });
        }
    }

    /// Reads the page of a macro step. It is entered at its first step, and left from its last.
    fn macro_step(&mut self, node: Xml<'_>, element: &Element, draft: &mut Draft<'_, '_>) -> Option<Ends> {
        let body = child(node, "body")
            .and_then(|body| child(body, "SFC"))
            .or_else(|| self.xml.refuse(codes::MISSING_XML_PART, node, "this macro step has no SFC body"))?;
        let first_step = draft.chart.steps.len();
        let mut ends =
            self.in_part(format!("macro step `{}`", element.text), |reader| reader.page(body, draft))?;
        // The first step may be drawn as an initial one. It is not active when the whole chart starts.
        let marked: Vec<Name> = draft.chart.steps[first_step..]
            .iter_mut()
            .filter_map(|step| std::mem::take(&mut step.is_initial).then(|| step.name.clone()))
            .collect();
        if !marked.is_empty() {
            ends.entries = marked;
        }
        if ends.entries.len() != 1 || ends.exits.len() != 1 {
            let message = format!(
                "a macro step needs one first step and one last step, but this has {} and {}",
                ends.entries.len(),
                ends.exits.len()
            );
            return self.xml.refuse(codes::BROKEN_CHART_SEQUENCE, node, message);
        }
        Some(ends)
    }
}

/// Whether a wire ends at the transition's second input, which is its condition.
fn has_wired_condition(transition: &Element) -> bool {
    !transition.inputs[1].wires.is_empty()
}

/// The elements that an element follows in the chart. A transition's condition is not among them.
fn above(element: &Element) -> impl Iterator<Item = usize> {
    let pins = if element.kind == Kind::Transition { &element.inputs[..1] } else { &element.inputs[..] };
    pins.iter().flat_map(|pin| &pin.wires).map(|wire| wire.element)
}

/// The nearest steps and transitions that `next` leads to from `start`, through any branches, in the order of the file.
fn reach(elements: &[Element], start: usize, next: impl Fn(usize) -> Vec<usize>) -> Vec<usize> {
    let mut seen = HashSet::new();
    let mut open = next(start);
    let mut found = Vec::new();
    while let Some(index) = open.pop() {
        match elements[index].kind {
            _ if !seen.insert(index) => {}
            Kind::Step | Kind::MacroStep | Kind::JumpStep | Kind::Transition => found.push(index),
            _ => open.extend(next(index)),
        }
    }
    found.sort_unstable();
    found
}
