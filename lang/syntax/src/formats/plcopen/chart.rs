//! Reads a drawn SFC as steps and transitions. Branches become lists of steps, and macro steps are opened up.

use std::collections::{HashMap, HashSet};

use super::{Reader, network_language};
use crate::ast::diagram::plan::Plan;
use crate::ast::diagram::{Element, Kind, Language};
use crate::ast::{Action, Association, Chart, Condition, ConditionKind, Name, Qualifier, Step, Transition};
use crate::codes;
use crate::formats::xml::{ReadsXml, Xml, child, children, elements, listed, tag};
use crate::text;
use scanrig_base::diagnostic::Diagnostic;
use scanrig_base::name::{NameMap, nearest_or_all};

/// A chart while it is read.
struct Draft<'a, 'x> {
    chart: Chart,
    pou: Xml<'x>,
    actions: &'a mut Vec<Action>,
    /// The POU's named transitions that are read already.
    named: NameMap<Option<ConditionKind>>,
}

/// The steps at which a step or a macro step is entered, and left.
type Ends = [Vec<Name>; 2];

impl Reader<'_, '_> {
    pub(super) fn chart(&mut self, body: Xml<'_>, pou: Xml<'_>, actions: &mut Vec<Action>) -> Option<Chart> {
        let mut draft = Draft { chart: Chart::default(), pou, actions, named: NameMap::default() };
        self.sheet(body, &mut draft)?;
        let (reachable, exits) = (draft.chart.reachable_steps(), draft.chart.exits());
        let dead_ends =
            reachable.into_iter().flat_map(|step| &exits[step]).filter(|transition| transition.to.is_empty());
        self.xml.diagnostics.extend(dead_ends.map(|transition| {
            codes::BROKEN_CHART_SEQUENCE
                .error(transition.span, "no step comes after this transition")
                .with_hint("wire it to a step or a jump")
        }));
        Some(in_chart_order(draft.chart))
    }

    /// Adds the steps and transitions of one diagram. Returns its steps that nothing enters, and those that nothing leaves.
    fn sheet(&mut self, body: Xml<'_>, draft: &mut Draft<'_, '_>) -> Option<Ends> {
        let (diagram, nodes) = self.diagram(body, Language::Sfc)?;
        let (elements, reported) = (&diagram.elements[..], self.xml.diagnostics.len());
        let of_kind = |kind: Kind| (0..elements.len()).filter(move |&index| elements[index].kind == kind);
        let mut downstream = vec![Vec::new(); elements.len()];
        (0..elements.len())
            .for_each(|index| above(&elements[index]).for_each(|source| downstream[source].push(index)));

        let (mut ends, mut positions): (HashMap<usize, Ends>, HashMap<usize, usize>) = Default::default();
        for index in of_kind(Kind::Step) {
            let name = self.xml.identifier(nodes[index])?;
            ends.insert(index, [vec![name.clone()], vec![name.clone()]]);
            positions.insert(index, draft.chart.steps.len());
            let associations = self.step_actions(nodes[index], &name, draft.actions);
            draft.chart.steps.push(Step { name, is_initial: elements[index].is_initial, associations });
        }
        of_kind(Kind::MacroStep).for_each(|index| {
            ends.extend(self.macro_step(nodes[index], &elements[index], draft).map(|found| (index, found)))
        });
        for index in of_kind(Kind::JumpStep) {
            let target = of_kind(Kind::MacroStep)
                .find(|&step| elements[step].text.eq_ignore_ascii_case(&elements[index].text));
            ends.insert(
                index,
                [
                    target
                        .and_then(|step| ends.get(&step))
                        .map_or_else(|| vec![elements[index].name()], |ends| ends[0].clone()),
                    Vec::new(),
                ],
            );
        }
        for index in of_kind(Kind::ActionBlock) {
            let associations: Vec<Association> = children(nodes[index], "action")
                .filter_map(|action| self.association(action, draft))
                .collect();
            match above(&elements[index]).collect::<Vec<_>>()[..] {
                [step] if let Some(&step) = positions.get(&step) => {
                    draft.chart.steps[step].associations.extend(associations)
                }
                [] => self.xml.diagnostics.push(codes::UNWIRED_ACTION_BLOCK.warning(
                    elements[index].span,
                    "this action block is wired to no step, so it never runs",
                )),
                _ => {
                    _ = self.xml.refuse::<()>(
                        codes::WRONG_CONNECTION,
                        nodes[index],
                        "an action block must be wired to one step",
                    )
                }
            }
        }

        let wired: Vec<usize> =
            of_kind(Kind::Transition).filter(|&index| !elements[index].inputs[1].wires.is_empty()).collect();
        let network = draft.chart.networks.len();
        draft.chart.networks.push(Plan::pending(diagram.clone(), &wired));
        let (mut entered, mut left) = (HashSet::new(), HashSet::new());
        for index in of_kind(Kind::Transition) {
            let sources = reach(elements, index, |index| above(&elements[index]).collect());
            let targets = reach(elements, index, |index| downstream[index].clone());
            if sources.is_empty() {
                self.xml.diagnostics.push(codes::TRANSITION_WITHOUT_STEP.warning(
                    elements[index].span,
                    "no step comes before this transition, so it never fires",
                ));
                continue;
            }
            left.extend(sources.iter().copied());
            entered.extend(targets.iter().copied());
            let steps = |members: &[usize], end: usize| {
                members
                    .iter()
                    .filter_map(|member| ends.get(member))
                    .flat_map(|ends| ends[end].clone())
                    .collect::<Vec<_>>()
            };
            let kind = if wired.binary_search(&index).is_ok() {
                Some(ConditionKind::Wired { network, element: index })
            } else {
                self.condition(nodes[index], draft)
            };
            let is_negated =
                child(nodes[index], "condition").is_some_and(|condition| self.xml.flag(condition, "negated"));
            let (span, x, priority) =
                (elements[index].span, elements[index].position.x, self.xml.number(nodes[index], "priority"));
            if sources.iter().any(|&source| elements[source].kind == Kind::Transition) {
                self.xml.refuse::<()>(
                    codes::BROKEN_CHART_SEQUENCE,
                    nodes[index],
                    "this transition follows another with no step between them",
                );
            }
            draft.chart.transitions.extend(kind.map(|kind| Transition {
                span,
                x,
                priority,
                from: steps(&sources, 1),
                to: steps(&targets, 0),
                condition: Condition { kind, is_negated },
            }));
        }
        for index in of_kind(Kind::Step).chain(of_kind(Kind::MacroStep)).chain(of_kind(Kind::JumpStep)) {
            if reach(elements, index, |index| above(&elements[index]).collect())
                .iter()
                .any(|&source| elements[source].kind != Kind::Transition)
            {
                self.xml.refuse::<()>(
                    codes::BROKEN_CHART_SEQUENCE,
                    nodes[index],
                    "this step follows another with no transition between them",
                );
            }
        }
        let steps = || of_kind(Kind::Step).chain(of_kind(Kind::MacroStep));
        let loose = |joined: &HashSet<usize>, end: usize| {
            steps()
                .filter(|index| !joined.contains(index))
                .filter_map(|index| ends.get(&index))
                .flat_map(|ends| ends[end].clone())
                .collect()
        };
        (!self.xml.diagnostics[reported..].iter().any(Diagnostic::is_error))
            .then(|| [loose(&entered, 0), loose(&left, 1)])
    }

    /// A macro step is entered at its first step, which may be drawn as an initial one, and left from its last.
    fn macro_step(&mut self, node: Xml<'_>, element: &Element, draft: &mut Draft<'_, '_>) -> Option<Ends> {
        let body = child(node, "body")
            .and_then(|body| child(body, "SFC"))
            .or_else(|| self.xml.refuse(codes::MISSING_XML_PART, node, "this macro step has no SFC body"))?;
        let first_step = draft.chart.steps.len();
        let [mut entries, exits] =
            self.in_part(format!("macro step `{}`", element.text), |reader| reader.sheet(body, draft))?;
        let marked: Vec<Name> = draft.chart.steps[first_step..]
            .iter_mut()
            .filter_map(|step| std::mem::take(&mut step.is_initial).then(|| step.name.clone()))
            .collect();
        if !marked.is_empty() {
            entries = marked;
        }
        if entries.len() != 1 || exits.len() != 1 {
            return self.xml.refuse(
                codes::BROKEN_CHART_SEQUENCE,
                node,
                format!(
                    "a macro step needs one first step and one last step, but this has {} and {}",
                    entries.len(),
                    exits.len()
                ),
            );
        }
        Some([entries, exits])
    }

    fn association(&mut self, node: Xml<'_>, draft: &mut Draft<'_, '_>) -> Option<Association> {
        let qualifier = self.xml.choice(node, "qualifier", &Qualifier::NAMES);
        let duration = self
            .xml
            .attribute(node, "duration")
            .map(|text| self.expression(&text))
            .filter(|_| qualifier.is_timed());
        let indicator = self.xml.optional_name(node, "indicator");
        let action = match (child(node, "reference"), child(node, "inline")) {
            (Some(reference), _) => {
                let named = self.expression_in(reference, "name")?;
                named.into_access().or_else(|| {
                    self.xml.refuse(
                        codes::WRONG_XML_VALUE,
                        reference,
                        "an action is named by an action or a BOOL variable",
                    )
                })?
            }
            (None, Some(inline)) => {
                // The space keeps it apart from any name that a user can give.
                let name = Name { text: format!("inline {}", node.range().start), span: self.xml.span(node) };
                let body = self.body(inline, draft.pou, draft.actions);
                draft.actions.push(Action { name: name.clone(), body, is_inline: true });
                name.into()
            }
            (None, None) => {
                return self.xml.refuse(
                    codes::MISSING_XML_PART,
                    node,
                    "this action has neither a reference nor a body",
                );
            }
        };
        Some(Association {
            action,
            qualifier,
            duration,
            indicators: indicator.into_iter().map(Into::into).collect(),
        })
    }

    fn condition(&mut self, transition: Xml<'_>, draft: &mut Draft<'_, '_>) -> Option<ConditionKind> {
        let condition = child(transition, "condition");
        if let Some(inline) = condition.and_then(|condition| child(condition, "inline")) {
            return self.condition_body(inline, inline.attribute("name").unwrap_or_default(), draft);
        }
        let reference = condition.and_then(|condition| child(condition, "reference")).or_else(|| {
            self.xml.refuse(
                codes::MISSING_TRANSITION_CONDITION,
                transition,
                "this transition has no condition",
            )
        })?;
        let name = self.xml.name(reference, "name")?;
        if let Some(known) = draft.named.get(&name.text) {
            return known.clone();
        }
        let declared = || listed(draft.pou, "transitions", "transition");
        let found = declared().find(|node| node.attribute("name").is_some_and(|own| name.is(own)));
        let kind = match found.map(|node| child(node, "body").unwrap_or(node)) {
            Some(body) => self.in_part(format!("transition `{name}`"), |reader| {
                reader.condition_body(body, &name.text, draft)
            }),
            None => {
                let hint = nearest_or_all(
                    &name.text,
                    &declared().filter_map(|node| node.attribute("name")).collect::<Vec<_>>(),
                    "the POU's transitions are",
                );
                self.xml.diagnostics.push(
                    codes::UNKNOWN_TRANSITION
                        .error(name.span, format!("there is no transition `{name}`"))
                        .with_optional_hint(hint),
                );
                None
            }
        };
        draft.named.entry(&name.text, || kind).clone()
    }

    /// In any language, a condition gives its value by writing to the transition's `name`.
    fn condition_body(
        &mut self,
        body: Xml<'_>,
        name: &str,
        draft: &mut Draft<'_, '_>,
    ) -> Option<ConditionKind> {
        let code = elements(body).next().or_else(|| {
            self.xml.refuse(codes::MISSING_TRANSITION_CONDITION, body, "this condition is empty")
        })?;
        match tag(code) {
            "ST" => self
                .code(code, |tokens: &[text::Token<'_>], diagnostics: &mut _| {
                    text::condition_alone(tokens, name, diagnostics)
                })
                .map(ConditionKind::Expression),
            "IL" => self.code(code, text::instructions_alone).map(|mut instructions| {
                instructions.pop_if(|last| last.stores_to(name));
                ConditionKind::Instructions(instructions)
            }),
            "LD" | "FBD" => {
                let (diagram, _) = self.diagram(code, network_language(code))?;
                let writers =
                    || (0..diagram.elements.len()).filter(|&index| diagram.elements[index].writes());
                let results: Vec<usize> = writers()
                    .filter(|&index| {
                        name.is_empty() || diagram.elements[index].text.eq_ignore_ascii_case(name)
                    })
                    .collect();
                let [element] = results[..] else {
                    return self.xml.refuse(
                        codes::MISSING_TRANSITION_CONDITION,
                        code,
                        format!("this condition needs one coil or output variable named `{name}`"),
                    );
                };
                draft.chart.networks.push(Plan::pending(diagram, &[element]));
                Some(ConditionKind::Wired { network: draft.chart.networks.len() - 1, element })
            }
            _ => self.xml.unsupported(code),
        }
    }
}

/// The elements that an element follows in the chart. A transition's condition is not among them.
fn above(element: &Element) -> impl Iterator<Item = usize> {
    let pins = if element.kind == Kind::Transition { &element.inputs[..1] } else { &element.inputs[..] };
    pins.iter().flat_map(|pin| &pin.wires).map(|wire| wire.element)
}

/// The nearest steps and transitions from `start`, through any branches, in the order of the file.
fn reach(elements: &[Element], start: usize, next: impl Fn(usize) -> Vec<usize>) -> Vec<usize> {
    let (mut seen, mut open, mut found) = (HashSet::new(), next(start), Vec::new());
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

/// A drawing has no order of its own, so steps are taken depth first from the initial ones.
fn in_chart_order(mut chart: Chart) -> Chart {
    let mut rank = vec![usize::MAX; chart.steps.len()];
    chart.reachable_steps().into_iter().enumerate().for_each(|(order, step)| rank[step] = order);
    let mut ranked: Vec<(usize, Step)> = rank.into_iter().zip(chart.steps).collect();
    ranked.sort_by_key(|&(rank, _)| rank);
    chart.steps = ranked.into_iter().map(|(_, step)| step).collect();
    Chart { is_drawn: true, ..chart }
}
