//! Visits the names in the bodies of a POU, and in particular those in diagrams and charts.

use std::collections::{HashMap, HashSet};

use super::occurrence::{Manner, Role, Step, role_of_argument};
use super::walker::NameWalker;
use crate::diagram::{Diagram, Element, Kind, Pin};
use crate::name::NameMap;
use crate::resolve::{Callee, Resolving, Special, Usage, called_name};
use crate::source::Span;
use crate::syntax::ast::{self, Body, Chart, ConditionKind, ExprKind, Name};
use crate::types::Type;

impl NameWalker<'_> {
    pub fn pou_bodies(&mut self, pou: &ast::Pou) {
        let mut actions = NameMap::default();
        for action in &pou.actions {
            actions.entry(&action.name.text, || action);
        }
        for (action, body) in pou.bodies() {
            self.expressions.resolver.open_actions = action.into_iter().cloned().collect();
            match body {
                Body::Text(statements) => self.statements(statements),
                Body::Instructions(instructions) => self.instructions(instructions),
                Body::Diagram(plan) => self.diagram(&plan.diagram),
                Body::Chart(chart) => self.chart(chart, &actions),
                Body::Several(_) | Body::Unsupported(_) => {}
            }
        }
    }

    fn diagram(&mut self, diagram: &Diagram) {
        let wires = diagram.elements.iter().flat_map(|element| &element.inputs).flat_map(|pin| &pin.wires);
        let mut wire_counts = vec![0; diagram.elements.len()];
        for wire in wires.clone() {
            wire_counts[wire.element] += 1;
        }
        let wired_outputs: HashSet<(usize, usize)> = wires.map(|wire| (wire.element, wire.pin)).collect();
        let mut labels = NameMap::<Span>::default();
        for label in diagram.elements.iter().filter(|element| element.kind == Kind::Label) {
            labels.entry(&label.text, || label.span);
        }
        // The blocks come first, because they decide whether a variable at one of their pins is only read.
        let mut passed: HashMap<usize, Vec<Role>> = HashMap::new();
        for (position, block) in
            diagram.elements.iter().enumerate().filter(|(_, element)| element.kind == Kind::Block)
        {
            for (pin, role) in self.block(block, |pin| wired_outputs.contains(&(position, pin))) {
                if let Some(variable) = variable_at(pin, &diagram.elements) {
                    passed.entry(variable).or_default().push(role);
                }
            }
        }
        for (position, element) in diagram.elements.iter().enumerate() {
            self.element = Some(element.span);
            let mut roles = passed.remove(&position).unwrap_or_default();
            let is_read = match element.kind {
                Kind::Contact => true,
                Kind::InVariable | Kind::InOutVariable => {
                    roles.len() < wire_counts[position]
                        || (element.kind == Kind::InVariable && roles.is_empty())
                }
                Kind::Coil | Kind::OutVariable => false,
                Kind::Jump if let Some(&label) = labels.get(&element.text) => {
                    self.expressions.resolver.mention(&element.name(), label, Usage::Flow);
                    continue;
                }
                _ => continue,
            };
            roles.extend(element.writes().then(|| Usage::Write.into()));
            roles.extend(is_read.then(|| Usage::Read.into()));
            if let Some(operand) = &element.operand {
                for role in roles {
                    self.operand(operand, role);
                }
            }
        }
        self.element = None;
    }

    /// Visits what a block calls, and its pins that have a wire. `is_read` takes the position of an output pin.
    ///
    /// Returns the inputs that take the address of their variable, each with that variable's role.
    fn block<'b>(&mut self, block: &'b Element, is_read: impl Fn(usize) -> bool) -> Vec<(&'b Pin, Role)> {
        self.element = block.code.is_none().then_some(block.span);
        let wired = block.inputs.iter().filter(|pin| !pin.wires.is_empty());
        let (record, path) = match block.operand.as_ref().map(|operand| &operand.kind) {
            _ if let Some(code) = &block.code => {
                self.statements(code);
                return Vec::new();
            }
            Some(ExprKind::Access(instance)) if block.instance.is_some() => {
                let path = self.variable_path(instance, Usage::Call).path;
                match self.expressions.resolver.type_named(&block.name()).map(|declared| declared.ty) {
                    Some(Type::Record(record)) => (Some(record), path),
                    _ => (None, path),
                }
            }
            _ => {
                let name = called_name(block);
                let bare = self.bare_path(&name);
                match self.callee(&name, &bare) {
                    (Some(Callee::Function(pou, _) | Callee::Instance(_, pou)), path) => {
                        (Some(pou.record.clone()), path)
                    }
                    (Some(Callee::Special(Special::Address(_))), _) => {
                        let pointer = |pin| (pin, Role::new(Usage::Address, Manner::Pointer));
                        return wired.filter(|pin| !pin.is("EN")).map(pointer).collect();
                    }
                    (_, path) => (None, path),
                }
            }
        };
        // An in-out pin passes its variable on to the next block, which is no read.
        let outputs = block
            .outputs
            .iter()
            .enumerate()
            .filter(|&(at, _)| is_read(at) && block.passed_through(at).is_none());
        let mut passed = Vec::new();
        for (pin, usage) in
            wired.map(|pin| (pin, Usage::Write)).chain(outputs.map(|(_, pin)| (pin, Usage::Read)))
        {
            match record
                .as_ref()
                .map(|record| record.fields.get(&pin.name).filter(|field| !field.is_implicit))
            {
                Some(Some(field)) => {
                    let name = Name { text: pin.name.clone(), span: block.span };
                    self.expressions.resolver.mention_field(&name, field, usage);
                    self.record_parameter(block.span, &path, field, usage);
                    let role = role_of_argument(&path, field);
                    passed
                        .extend((usage == Usage::Write && role.usage != Usage::Read).then_some((pin, role)));
                }
                Some(None) => {}
                None => self.record_unknown_parameter(block.span, &path, &pin.name, usage),
            }
        }
        passed
    }

    fn chart(&mut self, chart: &Chart, actions: &NameMap<&ast::Action>) {
        let associations =
            chart.steps.iter().flat_map(|step| step.associations.iter().map(move |action| (step, action)));
        for (step, association) in associations {
            let manner =
                Manner::Action { step: step.name.text.clone(), qualifier: association.qualifier.name() };
            self.step_action(&association.action, manner, actions);
            if let Some(duration) = &association.duration {
                self.expression(duration, None);
            }
            for indicator in &association.indicators {
                self.variable_path(indicator, Usage::Read);
            }
        }
        for time in chart.times.iter().flat_map(|times| times.minimum.iter().chain(&times.maximum)) {
            self.expression(time, None);
        }
        let positions = chart.positions();
        for transition in &chart.transitions {
            let left = transition.from.iter().map(|name| (name, Manner::LeavesStep));
            for (name, manner) in left.chain(transition.to.iter().map(|name| (name, Manner::EntersStep))) {
                let Some(step) = positions.get(&name.text).map(|&position| &chart.steps[position].name)
                else {
                    continue;
                };
                // A drawn transition is wired to its steps, so the name has no place but the step's own.
                let span = if name.span == step.span { transition.span } else { name.span };
                self.expressions.resolver.mention(
                    &Name { text: name.text.clone(), span },
                    step.span,
                    Usage::Flow,
                );
                self.record(
                    span,
                    vec![Step::named(&step.text, step.span)],
                    Role::new(Usage::Write, manner),
                    &Type::Unknown,
                );
            }
            match &transition.condition.kind {
                ConditionKind::Expression(condition) => _ = self.expression(condition, None),
                ConditionKind::Instructions(instructions) => self.instructions(instructions),
                ConditionKind::Wired { .. } => {}
            }
        }
        for plan in &chart.networks {
            self.diagram(&plan.diagram);
        }
    }

    /// Visits what a step runs: an action of this POU, an action of another POU, or a BOOL variable.
    fn step_action(&mut self, access: &ast::Access, manner: Manner, actions: &NameMap<&ast::Action>) {
        match actions.get(&access.root.text).filter(|_| access.selectors.is_empty()) {
            Some(action) if action.is_inline => {}
            Some(action) => {
                self.expressions.resolver.mention(&access.root, action.name.span, Usage::Call);
                let path = vec![Step::named(&action.name.text, action.name.span)];
                self.record(access.span, path, Role::new(Usage::Call, manner), &Type::Unknown);
            }
            None if self.expressions.quietly(|expressions| expressions.find_callee(access)).is_some() => {
                self.call(access, &[])
            }
            None => _ = self.variable_path(access, Role::new(Usage::Write, manner)),
        }
    }
}

/// The position of the variable that is wired to `pin`, directly or through the in-out pins of other blocks.
fn variable_at<'a>(mut pin: &'a Pin, elements: &'a [Element]) -> Option<usize> {
    // Such wires can form a circle, which no more than all elements can be part of.
    for _ in elements {
        let [wire] = &pin.wires[..] else { return None };
        let source = &elements[wire.element];
        pin = match source.kind {
            Kind::InVariable | Kind::InOutVariable => return Some(wire.element),
            Kind::Connector | Kind::Continuation => source.inputs.first()?,
            _ => &source.inputs[source.passed_through(wire.pin)?],
        };
    }
    None
}
