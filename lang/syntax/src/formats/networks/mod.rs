//! Turns the networks of CODESYS's LD and FBD, which are trees without coordinates, into a diagram.
//!
//! The trees of a network run in their order, and the inputs of a box before the box. The *feed* of a tree is the
//! power that reaches its left end. It is the rail, unless the tree follows a contact or stands in a branch.

mod tree;

use std::collections::HashMap;

use scanrig_base::Diagnostic;
use scanrig_base::limits::NESTING;

pub(super) use self::tree::{Call, Flags, Input, Network, Operand, Parallel, Target, Tree, Written};
use super::sheet::{Mark, Sheet, named_pin, pin};
use crate::ast::diagram::stated::{Editor, Stated};
use crate::ast::diagram::{Kind, Language, Modifier, Pin, Wire};
use crate::codes;

/// More wires than this are joined before they lead to several pins, so that their number cannot grow with its square.
const MOST_PARALLEL_WIRES: usize = 16;

/// The wires that lead to one point. Their values are ORed.
type Wires = Vec<Wire>;

/// How far a shared wire is built.
enum Shared<'t> {
    /// Nothing has met it yet. Its definition is in the item at this position.
    Waiting {
        item: usize,
        mark: Mark,
        definition: &'t Tree,
    },
    /// An earlier item reads it, and so gets the last scan's value. That lasts in the MOVE box at this position.
    Remembered(usize),
    Building,
    Built(Wires),
}

struct Builder<'t> {
    sheet: Sheet,
    stated: Stated,
    language: Language,
    /// The shared wires of the present network, by their numbers.
    shared: HashMap<i64, Shared<'t>>,
    /// The position of the present item in its network.
    item: usize,
    /// How many definitions of shared wires are being built, one inside the other.
    depth: usize,
    /// How many bypasses enclose the present tree.
    bypasses: usize,
}

/// The position of the rail among the elements.
const RAIL: usize = 0;

fn wires_from(element: usize) -> Wires {
    vec![Wire::from_element(element)]
}

fn is_rail(wires: &[Wire]) -> bool {
    matches!(wires, [wire] if wire.element == RAIL)
}

/// The elements of `networks`, and how they run. `rail` is the place of the whole body, which messages call `place`.
pub(super) fn build(
    networks: &[Network],
    language: Language,
    place: &str,
    rail: Mark,
) -> Result<(Sheet, Stated), Diagnostic> {
    let mut builder = Builder {
        sheet: Sheet::new(place),
        stated: Stated::new(Editor::Networks),
        language,
        shared: HashMap::new(),
        item: 0,
        depth: 0,
        bypasses: 0,
    };
    builder.sheet.add(Kind::LeftPowerRail, "", rail);
    builder.sheet.elements[RAIL].outputs.push(Pin::default());
    for network in networks {
        builder.network(network)?;
    }
    Ok((builder.sheet, builder.stated))
}

impl<'t> Builder<'t> {
    fn network(&mut self, network: &'t Network) -> Result<(), Diagnostic> {
        self.sheet.enter(network.number, &network.place);
        if !network.heading.is_empty() {
            self.sheet.add(Kind::Comment, &network.heading, network.mark);
        }
        if let Some((name, mark)) = &network.label {
            let label = self.sheet.add(Kind::Label, name, *mark);
            self.sheet.schedule(label);
        }
        self.find_definitions(network)?;
        for (item, tree) in network.items.iter().enumerate() {
            self.item = item;
            let wires = self.power(tree, wires_from(RAIL))?;
            // Nothing takes the value of these trees. A junction does, so that their operands are checked.
            match tree {
                Tree::Operand(Operand { flags, .. }) => {
                    _ = self.junction(wires, Mark::at(flags.marks[0].span.after()))
                }
                Tree::Series(mark, _) => _ = self.junction(wires, Mark::at(mark.span.after())),
                Tree::Parallel(parallel) => {
                    _ = self.junction(wires, Mark::at(parallel.marks[2].span.after()))
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Notes where each shared wire of `network` is defined.
    fn find_definitions(&mut self, network: &'t Network) -> Result<(), Diagnostic> {
        self.shared.clear();
        let mut open: Vec<(usize, &Tree)> = network.items.iter().enumerate().collect();
        while let Some((item, tree)) = open.pop() {
            open.extend(tree.children().into_iter().map(|child| (item, child)));
            if let &Tree::Shared { mark, number, definition: Some(ref definition) } = tree
                && self.shared.insert(number, Shared::Waiting { item, mark, definition }).is_some()
            {
                let message = format!("the branch {number} starts twice in this network");
                return Err(codes::DUPLICATE_DIAGRAM_ELEMENT.error(mark.span, message));
            }
        }
        Ok(())
    }

    /// Builds a tree that stands on a rung, after `feed`. Returns the wires that leave it.
    fn power(&mut self, tree: &'t Tree, feed: Wires) -> Result<Wires, Diagnostic> {
        Ok(match tree {
            Tree::Start => feed,
            Tree::Unwired if is_rail(&feed) => Vec::new(),
            Tree::Unwired => feed,
            Tree::Operand(operand) => self.contact(operand, feed),
            Tree::Series(mark, members) => {
                let mut wires = feed;
                for (position, member) in members.iter().enumerate() {
                    wires = if position == 0 || member.is_contacts() {
                        self.power(member, wires)?
                    } else {
                        // The contacts before it do not enable this tree, so its boxes run without them.
                        let value = self.power(member, wires_from(RAIL))?;
                        let start = position.min(mark.span.range().len());
                        self.both(wires, value, Mark::at(mark.span.part(start..mark.span.range().len())))
                    };
                }
                wires
            }
            Tree::Parallel(parallel) => self.parallel(parallel, feed)?,
            Tree::Call(call) => self.call(call, feed)?,
            Tree::Assign(value, targets) => {
                let wires = self.power(value, feed)?;
                let wires = self.bundled(wires, targets.first().map(target_mark));
                let written: Vec<usize> =
                    targets.iter().map(|target| self.target(target, wires.clone())).collect();
                match written.first() {
                    Some(&coil) if self.sheet.elements[coil].kind == Kind::Coil => wires_from(coil),
                    _ => wires,
                }
            }
            Tree::Shared { mark, number, definition } => {
                let is_built = matches!(self.shared.get(number), Some(Shared::Built(_)));
                match definition {
                    Some(definition) if !is_built => self.define(*number, *mark, definition, feed)?,
                    _ => {
                        let value = self.read_shared(*number, *mark)?;
                        self.both(feed, value, Mark::at(mark.span.after()))
                    }
                }
            }
        })
    }

    /// Builds a tree at a pin that takes no power.
    fn value(&mut self, tree: &'t Tree) -> Result<Wires, Diagnostic> {
        match tree {
            Tree::Start => Ok(Vec::new()),
            Tree::Operand(operand) => Ok(self.variable(operand)),
            _ => self.power(tree, wires_from(RAIL)),
        }
    }

    fn contact(&mut self, operand: &Operand, feed: Wires) -> Wires {
        let Written { mark, text, value } = &operand.written;
        match operand.flags.modifier() {
            Some(modifier) if operand.is_contact || !is_rail(&feed) => {
                let contact = self.sheet.add_after(feed, Kind::Contact, text, *mark);
                self.sheet.elements[contact].modifier = modifier;
                self.sheet.elements[contact].operand = Some(value.clone());
                wires_from(contact)
            }
            _ => {
                let value = self.variable(operand);
                self.both(feed, value, Mark::at(mark.span.after()))
            }
        }
    }

    fn variable(&mut self, operand: &Operand) -> Wires {
        let Written { mark, text, value } = &operand.written;
        let variable = self.sheet.add(Kind::InVariable, text, *mark);
        self.sheet.elements[variable].operand = Some(value.clone());
        self.sheet.elements[variable].outputs.push(Pin::default());
        self.flagged_output(Wire::from_element(variable), operand.flags)
    }

    /// Applies `flags` to the output at which `wire` starts. Returns the wires that have the result.
    fn flagged_output(&mut self, wire: Wire, flags: Flags) -> Wires {
        let Some(modifier) = flags.modifier() else {
            let input = self.flagged_input(vec![wire], flags);
            return wires_from(self.operator(
                "MOVE",
                vec![Pin { name: "IN".into(), ..input }],
                flags.marks[1],
            ));
        };
        self.sheet.elements[wire.element].outputs[wire.pin].modifier = modifier;
        vec![wire]
    }

    /// A pin that takes `wires` with `flags`. A pin has only one modifier, so a NOT box may come before it.
    fn flagged_input(&mut self, wires: Wires, flags: Flags) -> Pin {
        let Some(modifier) = flags.modifier() else {
            let negation = self.operator("NOT", vec![Pin { wires, ..named_pin("IN") }], flags.marks[0]);
            return self.flagged_input(wires_from(negation), Flags { is_negated: false, ..flags });
        };
        pin(wires, modifier)
    }

    /// Adds a box that the file does not have, and lets it run next.
    fn operator(&mut self, name: &str, inputs: Vec<Pin>, mark: Mark) -> usize {
        let block = self.unscheduled_operator(name, inputs, mark);
        self.sheet.schedule(block);
        block
    }

    fn unscheduled_operator(&mut self, name: &str, inputs: Vec<Pin>, mark: Mark) -> usize {
        let block = self.sheet.add(Kind::Block, name, mark);
        self.sheet.elements[block].inputs = inputs;
        self.sheet.elements[block].outputs.push(named_pin("OUT"));
        block
    }

    /// The AND of `feed` and `value`, for a value that the feed cannot be wired into.
    fn both(&mut self, feed: Wires, value: Wires, mark: Mark) -> Wires {
        if is_rail(&feed) {
            return value;
        }
        let inputs = [("IN1", feed), ("IN2", value)].map(|(name, wires)| Pin { wires, ..named_pin(name) });
        wires_from(self.operator("AND", inputs.into(), mark))
    }

    /// Adds a junction, which keeps the value that `wires` have now.
    fn junction(&mut self, wires: Wires, mark: Mark) -> usize {
        let junction = self.sheet.add_after(wires, Kind::Connector, "", mark);
        self.sheet.schedule(junction);
        junction
    }

    /// `wires`; or one wire for them, if they are many. The connector that joins them stands after `mark`.
    fn bundled(&mut self, wires: Wires, mark: Option<Mark>) -> Wires {
        match mark.filter(|_| wires.len() > MOST_PARALLEL_WIRES) {
            Some(mark) => {
                wires_from(self.sheet.add_after(wires, Kind::Connector, "", Mark::at(mark.span.after())))
            }
            None => wires,
        }
    }

    fn parallel(&mut self, parallel: &'t Parallel, feed: Wires) -> Result<Wires, Diagnostic> {
        let [split, bypass, join] = parallel.marks;
        let feed = match &parallel.input {
            Tree::Unwired => feed,
            input => self.power(input, feed)?,
        };
        let (boxes, contacts): (Vec<&Tree>, Vec<&Tree>) =
            parallel.branches.iter().partition(|branch| branch.has_box());
        // A box in one branch may change what feeds the next branch.
        let feed = if boxes.is_empty() || is_rail(&feed) {
            self.bundled(feed, Some(split))
        } else {
            wires_from(self.junction(feed, split))
        };
        if !parallel.is_short_circuit || boxes.is_empty() || contacts.is_empty() {
            return self.branches(parallel.branches.iter().collect(), &feed);
        }
        let wires = self.branches(contacts, &feed)?;
        let start = self.junction(wires, bypass);
        self.bypasses += 1;
        let wires = [wires_from(start), self.branches(boxes, &feed)?].concat();
        self.bypasses -= 1;
        let end = self.junction(wires, join);
        self.stated.bypass_starts.insert(start);
        self.stated.bypass_ends.insert(end);
        Ok(wires_from(end))
    }

    fn branches(&mut self, branches: Vec<&'t Tree>, feed: &Wires) -> Result<Wires, Diagnostic> {
        let mut wires = Vec::new();
        for branch in branches {
            wires.extend(self.power(branch, feed.clone())?);
        }
        Ok(wires)
    }

    fn call(&mut self, call: &'t Call, feed: Wires) -> Result<Wires, Diagnostic> {
        let is_on_rung = call.takes_power && (self.language == Language::Ld || !is_rail(&feed));
        let mut inputs = Vec::new();
        for (position, input) in call.inputs.iter().enumerate() {
            let wires = if position == 0 && is_on_rung {
                self.power(&input.value, feed.clone())?
            } else {
                self.value(&input.value)?
            };
            let pin = match input.flags.filter(|_| !wires.is_empty()) {
                Some(flags) => self.flagged_input(wires, flags),
                None => pin(wires, Modifier::Plain),
            };
            inputs.push(Pin { name: input.name.clone(), ..pin });
        }
        let block = self.sheet.add(Kind::Block, &call.name, call.mark);
        self.sheet.schedule(block);
        self.stated.guarded.extend(call.is_guarded.then_some(block));
        let element = &mut self.sheet.elements[block];
        element.inputs = inputs;
        element.outputs = call.outputs.iter().map(|(name, _)| named_pin(name)).collect();
        element.instance = call.instance.as_ref().map(|instance| instance.text.trim().into());
        element.operand =
            call.instance.as_ref().map(|instance| instance.value.clone()).or(call.callee.clone());
        element.code.clone_from(&call.code);
        let output = |pin: usize| Wire { pin, ..Wire::from_element(block) };
        for (pin, (_, target)) in call.outputs.iter().enumerate() {
            if let Some(target) = target {
                self.target(target, vec![output(pin)]);
            }
        }
        if call.main_output >= call.outputs.len() {
            return Ok(Vec::new());
        }
        let value = self.flagged_output(output(call.main_output), call.flags);
        Ok(if is_on_rung { value } else { self.both(feed, value, Mark::at(call.mark.span.after())) })
    }

    /// Adds the coil, variable, jump or return that takes `wires`.
    fn target(&mut self, target: &Target, wires: Wires) -> usize {
        let index = match target {
            Target::Jump(mark, label) => self.sheet.add_after(wires, Kind::Jump, label, *mark),
            Target::Return(mark) => self.sheet.add_after(wires, Kind::Return, "", *mark),
            Target::Variable { written, modifier, is_coil } => {
                let kind = if *is_coil { Kind::Coil } else { Kind::OutVariable };
                let index = self.sheet.add_after(wires, kind, &written.text, written.mark);
                let element = &mut self.sheet.elements[index];
                element.operand = Some(written.value.clone());
                *if *is_coil { &mut element.modifier } else { &mut element.inputs[0].modifier } = *modifier;
                index
            }
        };
        self.sheet.schedule(index);
        index
    }

    /// Builds the `definition` of the shared wire `number`.
    fn define(
        &mut self,
        number: i64,
        mark: Mark,
        definition: &'t Tree,
        feed: Wires,
    ) -> Result<Wires, Diagnostic> {
        if self.bypasses > 0 {
            let message = "scanrig cannot execute a branch that starts inside a branch that may be skipped";
            return Err(codes::UNSUPPORTED_BODY.error(mark.span, message));
        }
        if self.depth == NESTING {
            let message =
                format!("branches start inside each other more deeply than the limit of {NESTING} levels");
            return Err(codes::NESTED_TOO_DEEPLY.error(mark.span, message));
        }
        let earlier = self.shared.insert(number, Shared::Building);
        self.depth += 1;
        let wires = stacker::maybe_grow(1 << 20, 32 << 20, || self.power(definition, feed))?;
        self.depth -= 1;
        let element = match earlier {
            Some(Shared::Remembered(block)) => {
                self.sheet.elements[block].inputs[0].wires = wires;
                self.sheet.schedule(block);
                block
            }
            _ => self.junction(wires, mark),
        };
        self.shared.insert(number, Shared::Built(wires_from(element)));
        Ok(wires_from(element))
    }

    /// The wires that have the value of the shared wire `number`, which is read at `reader`.
    fn read_shared(&mut self, number: i64, reader: Mark) -> Result<Wires, Diagnostic> {
        match self.shared.get(&number) {
            Some(Shared::Built(wires)) => Ok(wires.clone()),
            Some(&Shared::Remembered(block)) => Ok(wires_from(block)),
            // Within one item, it does not matter where the definition stands.
            Some(&Shared::Waiting { item, mark, definition }) if item == self.item => {
                self.define(number, mark, definition, wires_from(RAIL))
            }
            Some(&Shared::Waiting { mark, .. }) => {
                let block = self.unscheduled_operator("MOVE", vec![named_pin("IN")], mark);
                self.shared.insert(number, Shared::Remembered(block));
                Ok(wires_from(block))
            }
            Some(Shared::Building) => {
                Err(codes::WIRE_LOOP.error(reader.span, "this branch is wired back to its own start"))
            }
            None => Err(codes::DANGLING_CONNECTION
                .error(reader.span, format!("the branch {number} does not start in this network"))),
        }
    }
}

fn target_mark(target: &Target) -> Mark {
    match target {
        Target::Variable { written, .. } => written.mark,
        Target::Jump(mark, _) | Target::Return(mark) => *mark,
    }
}
