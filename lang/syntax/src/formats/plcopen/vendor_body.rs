//! Reads what CODESYS adds to drawn bodies: the actions and times of steps, the flags of charts, EXECUTE boxes, and its own names
//! for pins.

use scanrig_base::Diagnostic;

use super::Reader;
use super::vendor::{addition, additions};
use crate::ast::diagram::{Element, Kind};
use crate::ast::{Action, Association, Body, ChartFlag, ChartSettings, Name, StepTimes, Variable};
use crate::codes;
use crate::formats::codesys::standard_input;
use crate::formats::vendor_chart::{
    self, EDITOR_PROPERTIES, IS_INITIAL, MAXIMUM_TIME, MINIMUM_TIME, NAME, QUALIFIER, STEP_ACTIONS,
    flag_name, step_action,
};
use crate::formats::xml::{ReadsXml, Xml, child, children, elements, tag};
use crate::text;

/// Whether a chart's property is one that is read here, or one that the standard's XML has too.
fn is_known(guid: &str) -> bool {
    [NAME, IS_INITIAL, QUALIFIER, MINIMUM_TIME, MAXIMUM_TIME].contains(&guid)
        || EDITOR_PROPERTIES.contains(&guid)
        || STEP_ACTIONS.iter().any(|(known, _)| *known == guid)
}

/// Whether an element of a diagram is only a title, a page, or a note for the editor.
pub(super) fn is_remark(node: Xml<'_>) -> bool {
    is_network_title(node)
        || tag(node) == "vendorElement"
            && additions(node).any(|held| matches!(tag(held), "fbdattributes" | "page"))
}

/// Whether an element of a diagram is the title with which a network starts.
pub(super) fn is_network_title(node: Xml<'_>) -> bool {
    tag(node) == "vendorElement"
        && additions(node).any(|held| tag(held) == "ElementType" && held.text() == Some("networktitle"))
}

/// The properties of a chart's element that are set, each with its GUID.
fn properties<'a>(node: Xml<'a>) -> impl Iterator<Item = (&'a str, Xml<'a>)> {
    let all = addition(node, "attributes").into_iter().flat_map(elements);
    let set = all.filter(|property| !matches!(property.text().unwrap_or_default().trim(), "" | "FALSE"));
    set.filter_map(|property| Some((property.attribute("guid")?.split('-').next()?, property)))
}

impl Reader<'_, '_> {
    /// The error that says why `body` cannot be run, or `None` if it can.
    pub(super) fn refusal_of(&self, body: Xml<'_>) -> Option<Diagnostic> {
        let refusal = |node: Xml<'_>, what: String| {
            codes::UNSUPPORTED_BODY.error(
                self.xml.span(node),
                format!("{} {what}, which scanrig cannot execute", self.xml.owner()),
            )
        };
        let cfc = addition(body, "CFC");
        if let Some(unknown) = cfc.and_then(super::cfc::unknown_addition) {
            return Some(refusal(unknown, format!("has an element with a <{}>", tag(unknown))));
        }
        let Some(code) = cfc.or(elements(body).next()) else {
            let foreign = additions(body).next().filter(|_| self.is_codesys)?;
            let error = refusal(foreign, format!("is written in {}", tag(foreign)));
            return Some(error.with_hint("convert it to ST, LD, FBD, SFC or CFC"));
        };
        if !self.is_codesys && cfc.is_none() {
            return None;
        }
        if let Some(node) = children(code, "vendorElement").find(|node| !is_remark(*node)) {
            let kind = addition(node, "ElementType").and_then(|kind| kind.text()).unwrap_or("vendorElement");
            return Some(refusal(node, format!("has a `{kind}` element")));
        }
        let mut of_steps = children(code, "step").chain(children(code, "transition")).flat_map(properties);
        let (guid, property) = of_steps.find(|(guid, _)| !is_known(guid))?;
        let value = property.text().unwrap_or_default().trim();
        Some(refusal(property, format!("has the property {guid} of a step or transition set to `{value}`")))
    }

    /// If `body` is a chart, gives it its settings. `owners` are its action and its POU; the first that has settings
    /// decides. Flags that CODESYS declares itself are added to `variables`.
    pub(super) fn with_flags(
        &self,
        mut body: Body,
        owners: [Xml<'_>; 2],
        variables: &mut Vec<Variable>,
    ) -> Body {
        let node = owners.into_iter().find_map(|owner| addition(owner, "SFCSettings"));
        if node.is_none() && !self.is_codesys {
            return body;
        }
        let flags = node.and_then(|node| child(node, "Flags")).into_iter().flat_map(elements);
        let flags = flags.filter(|flag| flag.attribute("Use") == Some("true")).map(|flag| ChartFlag {
            name: Name { text: flag_name(tag(flag)), span: self.xml.span(flag) },
            is_implicit: flag.attribute("Declare") == Some("true"),
        });
        let active_only = node.and_then(|node| child(node, "CalcActiveTransOnly")?.text());
        let settings =
            ChartSettings { flags: flags.collect(), computes_all_transitions: active_only == Some("false") };
        vendor_chart::apply(&settings, &mut body, variables);
        body
    }

    /// Reads a step's entry, main and exit actions. For each, an inline action that calls it is added to `actions`.
    pub(super) fn step_actions(
        &mut self,
        node: Xml<'_>,
        step: &Name,
        actions: &mut Vec<Action>,
    ) -> Vec<Association> {
        let mut calls = Vec::new();
        let associations = STEP_ACTIONS.into_iter().filter_map(|(guid, qualifier)| {
            let (_, property) = properties(node).find(|(known, _)| *known == guid)?;
            let named = self.expression(&self.xml.content(property));
            step_action(self.xml, step, qualifier, (property, named), &mut calls)
        });
        let associations = associations.collect();
        actions.extend(calls.into_iter().map(vendor_chart::inline_action));
        associations
    }

    /// Reads the minimum and maximum time of a step, if it has any.
    pub(super) fn step_times(&mut self, node: Xml<'_>, step: &Name) -> Option<StepTimes> {
        let [minimum, maximum] = [MINIMUM_TIME, MAXIMUM_TIME].map(|guid| {
            let (_, property) = properties(node).find(|(known, _)| *known == guid)?;
            Some(self.expression(&self.xml.content(property)))
        });
        StepTimes::of(step, minimum, maximum)
    }

    /// Reads the code of EXECUTE boxes, and gives pins the standard's names. `nodes` has the XML of each element.
    pub(super) fn vendor_blocks(&mut self, elements: &mut [Element], nodes: &[Xml<'_>]) {
        for (block, &node) in
            elements.iter_mut().zip(nodes).filter(|(element, _)| element.kind == Kind::Block)
        {
            if let Some(code) = addition(node, "STCode") {
                block.code = self.in_part(format!("EXECUTE box #{}", block.id), |reader| {
                    reader.code(code, text::statements_alone)
                });
            } else if addition(node, "CallType").is_some_and(|kind| kind.text() == Some("operator")) {
                let inputs: Vec<_> = block.inputs.iter_mut().filter(|pin| !pin.is("EN")).collect();
                let count = inputs.len();
                for (position, pin) in inputs.into_iter().enumerate() {
                    pin.name = standard_input(&block.text, position, count);
                }
            } else if block.instance.is_none() {
                // CODESYS names the result of a function after the function.
                for pin in block.outputs.iter_mut().filter(|pin| self.is_codesys && pin.is(&block.text)) {
                    pin.name = "OUT".into();
                }
            }
        }
    }
}
