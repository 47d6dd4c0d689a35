//! The values on a diagram's wires: as the last scan recorded them, or else from the variables as they are.

use std::collections::{HashMap, HashSet};

use scanrig_lang::Span;
use scanrig_lang::diagram::{Element, Kind, Modifier};

use super::graph::Signal;
use super::values::{Sample, Values};

pub struct Flow<'a> {
    elements: &'a [Element],
    wires: &'a HashMap<(Span, usize), usize>,
    values: &'a mut dyn Values,
    /// The contacts and variables that are about to be read, so that their records are out of date.
    upcoming: HashSet<usize>,
    /// By element and pin. One that is being worked out is `None`, which ends a loop.
    outputs: HashMap<(usize, usize), Option<Sample>>,
}

fn modified(sample: Option<Sample>, modifier: Modifier) -> Option<Sample> {
    match modifier {
        Modifier::Negated => sample?.as_bool().map(|value| Sample::boolean(!value)),
        Modifier::Rising | Modifier::Falling => None,
        _ => sample,
    }
}

impl<'a> Flow<'a> {
    /// `next` is the element before which the scan stands.
    pub fn new(
        elements: &'a [Element],
        wires: &'a HashMap<(Span, usize), usize>,
        next: Option<usize>,
        values: &'a mut dyn Values,
    ) -> Flow<'a> {
        let (mut upcoming, mut open) = (HashSet::new(), Vec::from_iter(next));
        while let Some(index) = open.pop() {
            let sources = elements[index].inputs.iter().flat_map(|pin| &pin.wires).map(|wire| wire.element);
            open.extend(
                sources.filter(|&source| elements[source].kind != Kind::Block && upcoming.insert(source)),
            );
        }
        Flow { elements, wires, values, upcoming, outputs: HashMap::new() }
    }

    pub fn get(&mut self, signal: &Signal) -> Option<Sample> {
        match signal {
            Signal::Input(element, pin) => self.input(*element, *pin),
            Signal::Output(element, pin) => self.output(*element, *pin),
            Signal::Closed(contact) => self.is_closed(*contact).map(Sample::boolean),
            Signal::Variable(name) => self.values.variable(name),
            Signal::Expression(text) => self.values.expression(text),
        }
    }

    /// The value of `signal`, if it is a BOOL and is known.
    pub fn state(&mut self, signal: &Signal) -> Option<bool> {
        self.get(signal)?.as_bool()
    }

    fn recorded(&mut self, element: usize, pin: usize) -> Option<Sample> {
        self.values.wire(*self.wires.get(&(self.elements[element].span, pin))?)
    }

    fn operand(&mut self, element: usize) -> Option<Sample> {
        let text = &self.elements[element].text;
        let literal =
            [("FALSE", false), ("TRUE", true)].into_iter().find(|(word, _)| text.eq_ignore_ascii_case(word));
        let (recorded, live) = (self.recorded(element, 0), self.values.variable(text));
        let found = if self.upcoming.contains(&element) { live.or(recorded) } else { recorded.or(live) };
        found.or(literal.map(|(_, value)| Sample::boolean(value)))
    }

    fn is_closed(&mut self, contact: usize) -> Option<bool> {
        match self.elements[contact].modifier {
            Modifier::Rising | Modifier::Falling => {
                self.recorded(contact, 1).map_or(Some(false), |pulse| pulse.as_bool())
            }
            modifier => modified(self.operand(contact), modifier)?.as_bool(),
        }
    }

    fn input(&mut self, element: usize, pin: usize) -> Option<Sample> {
        match self.elements[element].inputs.get(pin).map_or(&[][..], |pin| &pin.wires) {
            [wire] => self.output(wire.element, wire.pin),
            wires => {
                let states: Vec<Option<bool>> =
                    wires.iter().map(|wire| self.output(wire.element, wire.pin)?.as_bool()).collect();
                any(&states).map(Sample::boolean)
            }
        }
    }

    fn output(&mut self, index: usize, pin: usize) -> Option<Sample> {
        if let Some(known) = self.outputs.get(&(index, pin)) {
            return known.clone();
        }
        self.outputs.insert((index, pin), None);
        let element = &self.elements[index];
        let own = element.outputs.get(pin);
        let value = match element.kind {
            Kind::LeftPowerRail => Some(Sample::boolean(true)),
            Kind::Contact => {
                let is_open = [self.input(index, 0).and_then(|power| power.as_bool()), self.is_closed(index)]
                    .map(|state| state.map(|on| !on));
                any(&is_open).map(|is_open| Sample::boolean(!is_open))
            }
            Kind::Block => {
                let name = element
                    .instance
                    .as_ref()
                    .zip(own)
                    .map(|(instance, pin)| format!("{instance}.{}", pin.name));
                self.recorded(index, pin).or(name.and_then(|name| self.values.variable(&name)))
            }
            Kind::InVariable | Kind::InOutVariable => self.operand(index),
            _ => self.input(index, 0),
        };
        let value = modified(value, own.map_or(Modifier::Plain, |pin| pin.modifier));
        self.outputs.insert((index, pin), value.clone());
        value
    }
}

/// OR, where a state may be unknown.
pub fn any(states: &[Option<bool>]) -> Option<bool> {
    if states.contains(&Some(true)) { Some(true) } else { (!states.contains(&None)).then_some(false) }
}
