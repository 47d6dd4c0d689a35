//! Finds the value on each wire of a diagram.
//!
//! A value comes from what the last scan recorded. If nothing was recorded, it is worked out from the present
//! values of the variables, by following the wires backwards.

use std::collections::{HashMap, HashSet};

use scanrig_lang::Span;
use scanrig_lang::diagram::{Element, Kind, Modifier};

use super::graph::Signal;
use super::values::{Sample, Values};

/// The values of one diagram at one moment.
pub struct Signals<'a> {
    elements: &'a [Element],
    /// The position among the POU's recorded wires, by element and pin.
    wires: &'a HashMap<(Span, usize), usize>,
    values: &'a mut dyn Values,
    /// The contacts and variables that are about to be read, so that their records are out of date.
    upcoming: HashSet<usize>,
    /// The outputs that have been worked out, by element and pin. An output is `None` while the work on it is still going
    /// on, which ends the recursion in a feedback loop.
    outputs: HashMap<(usize, usize), Option<Sample>>,
}

/// Applies a pin's modifier. An edge cannot be told from one value, so its result is unknown.
fn modified(sample: Option<Sample>, modifier: Modifier) -> Option<Sample> {
    match modifier {
        Modifier::Negated => sample?.as_bool().map(|value| Sample::boolean(!value)),
        Modifier::Rising | Modifier::Falling => None,
        _ => sample,
    }
}

impl<'a> Signals<'a> {
    /// Prepares to find the values of a diagram. `next` is the element that runs next, if the scan is paused in it.
    pub fn new(
        elements: &'a [Element],
        wires: &'a HashMap<(Span, usize), usize>,
        next: Option<usize>,
        values: &'a mut dyn Values,
    ) -> Signals<'a> {
        let mut upcoming = HashSet::new();
        let mut open = Vec::from_iter(next);
        while let Some(index) = open.pop() {
            let sources = elements[index].inputs.iter().flat_map(|pin| &pin.wires).map(|wire| wire.element);
            open.extend(
                sources.filter(|&source| elements[source].kind != Kind::Block && upcoming.insert(source)),
            );
        }
        Signals { elements, wires, values, upcoming, outputs: HashMap::new() }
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

    /// What the last scan recorded for a pin. For a contact, pin 0 is its variable and pin 1 is its pulse.
    fn recorded(&mut self, element: usize, pin: usize) -> Option<Sample> {
        self.values.wire(*self.wires.get(&(self.elements[element].span, pin))?)
    }

    /// The value of the variable or literal that a contact or a variable element names.
    fn operand(&mut self, element: usize) -> Option<Sample> {
        let text = &self.elements[element].text;
        let literal =
            [("FALSE", false), ("TRUE", true)].into_iter().find(|(word, _)| text.eq_ignore_ascii_case(word));
        let recorded = self.recorded(element, 0);
        let live = self.values.variable(text);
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

    /// The value that arrives at a pin. Several wires into one pin are joined by OR.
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
        let output = element.outputs.get(pin);
        let value = match element.kind {
            Kind::LeftPowerRail => Some(Sample::boolean(true)),
            Kind::Contact => {
                // This is "power AND closed", written with OR so that one known FALSE decides it.
                let is_open = [self.input(index, 0).and_then(|power| power.as_bool()), self.is_closed(index)]
                    .map(|state| state.map(|on| !on));
                any(&is_open).map(|is_open| Sample::boolean(!is_open))
            }
            Kind::Block => {
                let name = element
                    .instance
                    .as_ref()
                    .zip(output)
                    .map(|(instance, pin)| format!("{instance}.{}", pin.name));
                self.recorded(index, pin).or(name.and_then(|name| self.values.variable(&name)))
            }
            Kind::InVariable | Kind::InOutVariable => self.operand(index),
            _ => self.input(index, 0),
        };
        let value = modified(value, output.map_or(Modifier::Plain, |pin| pin.modifier));
        self.outputs.insert((index, pin), value.clone());
        value
    }
}

/// The OR of `states`, in which `None` is an unknown state.
pub fn any(states: &[Option<bool>]) -> Option<bool> {
    if states.contains(&Some(true)) { Some(true) } else { (!states.contains(&None)).then_some(false) }
}
