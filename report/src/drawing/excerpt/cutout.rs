//! A copy of the elements that feed one element of a diagram, with their values. The copy is a diagram of its own.

use std::collections::HashMap;

use scanrig_lang::diagram::{Diagram, Element, Kind, Modifier, Wire};
use scanrig_lang::{Span, Type};

use crate::drawing::graph::Signal;
use crate::drawing::signals::{Signals, any};
use crate::drawing::values::{Sample, Values};

/// A block keeps all its pins if it has no more inputs and no more outputs than this.
const FEW_PINS: usize = 2;

/// The most blocks whose outputs are worked out. No excerpt can show more.
const MOST_BLOCKS: usize = 200;

/// The values that the elements of a diagram had when it ran. Each method gets the position of an element, and returns
/// `None` for a value that is not known.
pub trait ElementValues {
    /// The value of the variable or expression that a contact, a coil or a variable element names.
    fn operand(&mut self, element: usize) -> Option<Sample>;

    /// Whether a contact that detects an edge has seen one.
    fn has_pulse(&mut self, element: usize) -> bool;

    /// The value of a block's output. `inputs` has the value on the wire to each of its inputs.
    fn output(&mut self, element: usize, pin: usize, inputs: &[Option<Sample>]) -> Option<Sample>;
}

/// Some elements of a diagram. `samples` and `remarks` have an entry for each element.
pub struct Cutout {
    pub diagram: Diagram,
    /// The position of the element that all others feed.
    end: usize,
    /// The values of each element, by output.
    samples: Vec<Vec<Option<Sample>>>,
    pub remarks: Vec<Option<String>>,
}

/// The values of a [`Cutout`], in the form that a drawing asks for.
pub struct KnownValues<'a> {
    elements: &'a [Element],
    samples: &'a [Vec<Option<Sample>>],
    /// The samples in the order of [`Cutout::wires`].
    wires: Vec<&'a Sample>,
}

impl Values for KnownValues<'_> {
    fn variable(&mut self, name: &str) -> Option<Sample> {
        let writer = self.elements.iter().position(|element| element.writes() && element.text == name)?;
        self.samples[writer].first()?.clone()
    }

    fn expression(&mut self, _: &str) -> Option<Sample> {
        None
    }

    fn wire(&mut self, position: usize) -> Option<Sample> {
        self.wires.get(position).copied().cloned()
    }
}

/// Which elements feed those at the positions `ends`, directly or through others. The `ends` are among them.
pub fn feeding(elements: &[Element], ends: impl IntoIterator<Item = usize>) -> Vec<bool> {
    let mut is_found = vec![false; elements.len()];
    let mut open = Vec::from_iter(ends);
    while let Some(index) = open.pop() {
        if !std::mem::replace(&mut is_found[index], true) {
            open.extend(elements[index].upstream());
        }
    }
    is_found
}

/// Keeps the items whose entry in `is_kept` is true.
fn keep<T>(items: &mut Vec<T>, is_kept: &[bool]) {
    let mut flags = is_kept.iter();
    items.retain(|_| flags.next().is_some_and(|&flag| flag));
}

/// The position of the item at `old` after [`keep`].
fn moved(old: usize, is_kept: &[bool]) -> usize {
    is_kept.iter().take(old).filter(|&&flag| flag).count()
}

impl Cutout {
    /// The elements of `diagram` that feed the element at `end`.
    pub fn new(
        diagram: &Diagram,
        end: usize,
        remarks: &[(usize, String)],
        values: &mut dyn ElementValues,
    ) -> Cutout {
        let mut diagram = diagram.clone();
        // The chart is not drawn, so a transition stands like a variable that its condition is written to.
        let last = &mut diagram.elements[end];
        if last.kind == Kind::Transition {
            last.kind = Kind::OutVariable;
            last.text = "transition".into();
            last.inputs = last.inputs.split_off(last.inputs.len().min(1));
        }
        for (index, element) in diagram.elements.iter_mut().enumerate() {
            // A drawing finds values by spans, and the elements of some files share theirs.
            element.span = Span::NOWHERE.part(index..index + 1);
            element.rung = None;
        }
        let count = diagram.elements.len();
        let mut cutout =
            Cutout { diagram, end, samples: vec![Vec::new(); count], remarks: vec![None; count] };
        for (element, remark) in remarks {
            cutout.remarks[*element].get_or_insert_with(|| remark.clone());
        }
        let mut spare_blocks = MOST_BLOCKS;
        cutout.find_values(end, values, &mut spare_blocks);
        cutout.drop_unconnected();
        cutout
    }

    /// Asks for the values of an element, after those of all elements that feed it.
    fn find_values(&mut self, index: usize, values: &mut dyn ElementValues, spare_blocks: &mut usize) {
        if !self.samples[index].is_empty() {
            return;
        }
        self.samples[index] = vec![None];
        for source in Vec::from_iter(self.diagram.elements[index].upstream()) {
            self.find_values(source, values, spare_blocks);
        }
        let element = &self.diagram.elements[index];
        self.samples[index] = match element.kind {
            Kind::Contact => vec![values.operand(index), Some(Sample::boolean(values.has_pulse(index)))],
            Kind::Coil | Kind::InVariable | Kind::OutVariable | Kind::InOutVariable => {
                vec![values.operand(index)]
            }
            Kind::Block if *spare_blocks > 0 && !element.outputs.is_empty() => {
                *spare_blocks -= 1;
                let inputs: Vec<_> = self.with_signals(|signals| {
                    (0..element.inputs.len()).map(|pin| signals.get(&Signal::Input(index, pin))).collect()
                });
                (0..element.outputs.len()).map(|pin| values.output(index, pin, &inputs)).collect()
            }
            _ => return,
        };
    }

    /// Lets `work` look at the value on any wire.
    fn with_signals<T>(&self, work: impl FnOnce(&mut Signals<'_>) -> T) -> T {
        let wires = self.wires().into_iter().enumerate();
        let positions: HashMap<_, _> =
            wires.map(|(position, (span, pin, _))| ((span, pin), position)).collect();
        work(&mut Signals::new(&self.diagram.elements, &positions, None, &mut self.values()))
    }

    /// The span of the element, the position of the output and the type of each known value.
    pub fn wires(&self) -> Vec<(Span, usize, &Type)> {
        let of_element = self.diagram.elements.iter().zip(&self.samples).flat_map(|(element, samples)| {
            let known = samples.iter().enumerate();
            known.filter_map(|(pin, sample)| Some((element.span, pin, &sample.as_ref()?.ty)))
        });
        of_element.collect()
    }

    pub fn values(&self) -> KnownValues<'_> {
        let wires = self.samples.iter().flatten().flatten().collect();
        KnownValues { elements: &self.diagram.elements, samples: &self.samples, wires }
    }

    /// Removes the elements that do not feed the last one.
    fn drop_unconnected(&mut self) {
        let is_kept = feeding(&self.diagram.elements, [self.end]);
        let count_kept =
            |count: &mut usize, &flag: &bool| Some(std::mem::replace(count, *count + usize::from(flag)));
        let positions: Vec<usize> = is_kept.iter().scan(0, count_kept).collect();
        keep(&mut self.diagram.elements, &is_kept);
        keep(&mut self.samples, &is_kept);
        keep(&mut self.remarks, &is_kept);
        self.end = positions[self.end];
        for wire in self.all_wires() {
            wire.element = positions[wire.element];
        }
    }

    fn all_wires(&mut self) -> impl Iterator<Item = &mut Wire> {
        let pins = self.diagram.elements.iter_mut().flat_map(|element| &mut element.inputs);
        pins.flat_map(|pin| &mut pin.wires)
    }

    /// Removes the pins that have no wire from each block with many pins.
    pub fn drop_idle_pins(&mut self) {
        let mut is_used: Vec<Vec<bool>> =
            self.diagram.elements.iter().map(|element| vec![false; element.outputs.len()]).collect();
        for wire in self.all_wires() {
            if let Some(flag) = is_used[wire.element].get_mut(wire.pin) {
                *flag = true;
            }
        }
        for (index, element) in self.diagram.elements.iter_mut().enumerate() {
            if element.kind == Kind::Block && element.inputs.len().max(element.outputs.len()) > FEW_PINS {
                element.inputs.retain(|pin| !pin.wires.is_empty());
                keep(&mut element.outputs, &is_used[index]);
                keep(&mut self.samples[index], &is_used[index]);
            } else {
                is_used[index].fill(true);
            }
        }
        for wire in self.all_wires() {
            wire.pin = moved(wire.pin, &is_used[wire.element]);
        }
    }

    /// Keeps only the ways from the marked elements to the last one. One `…` stands for all other wires into a pin, and
    /// has their value.
    pub fn drop_unmarked_branches(&mut self) {
        let is_on_way = self.fed_by_marks();
        let elements = &self.diagram.elements;
        let is_left_out = |wire: &Wire| {
            !is_on_way[wire.element]
                && !matches!(elements[wire.element].kind, Kind::LeftPowerRail | Kind::InVariable)
        };
        let mut shortened = elements.clone();
        let mut stubs = Vec::new();
        self.with_signals(|signals| {
            for (index, element) in shortened.iter_mut().enumerate().filter(|&(index, _)| is_on_way[index]) {
                for pin in &mut element.inputs {
                    let dropped: Vec<Wire> = pin.wires.extract_if(.., |wire| is_left_out(wire)).collect();
                    let Some(first) = dropped.first() else { continue };
                    pin.wires.push(Wire::from_element(elements.len() + stubs.len()));
                    let stub = stub(&elements[first.element], &elements[index], stubs.len());
                    stubs.push((stub, joined_value(&dropped, signals)));
                }
            }
        });
        self.diagram.elements = shortened;
        for (element, sample) in stubs {
            self.diagram.elements.push(element);
            self.samples.push(vec![sample]);
            self.remarks.push(None);
        }
        self.drop_unconnected();
    }

    /// Which elements are marked, or are fed by a marked one. The last element and what feeds it directly always count.
    fn fed_by_marks(&self) -> Vec<bool> {
        let elements = &self.diagram.elements;
        let mut fed = vec![Vec::new(); elements.len()];
        for (index, element) in elements.iter().enumerate() {
            for source in element.upstream() {
                fed[source].push(index);
            }
        }
        let mut open: Vec<usize> = (0..elements.len()).filter(|&at| self.remarks[at].is_some()).collect();
        if open.is_empty() {
            open.extend(elements[self.end].upstream().take(1));
        }
        open.push(self.end);
        let mut is_found = vec![false; elements.len()];
        while let Some(index) = open.pop() {
            if !std::mem::replace(&mut is_found[index], true) {
                open.extend(&fed[index]);
            }
        }
        is_found
    }
}

/// The variable `…` that stands for `source` and all that feeds it. `number` tells it from the other stubs.
fn stub(source: &Element, target: &Element, number: usize) -> Element {
    let mut stub = source.clone();
    stub.kind = Kind::InVariable;
    stub.text = "…".into();
    stub.modifier = Modifier::Plain;
    stub.span = target.span.part(0..2 + number);
    stub.inputs.clear();
    stub.outputs.clear();
    stub
}

/// The value that `wires` bring to one pin together.
fn joined_value(wires: &[Wire], signals: &mut Signals<'_>) -> Option<Sample> {
    let signal = |wire: &Wire| Signal::Output(wire.element, wire.pin);
    match wires {
        [only] => signals.get(&signal(only)),
        _ => any(&Vec::from_iter(wires.iter().map(|wire| signals.state(&signal(wire))))).map(Sample::boolean),
    }
}
