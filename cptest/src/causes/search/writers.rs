//! Finds the statements that give a variable its value, or could give it another, and what holds each of them back.
//!
//! A variable keeps its value from scan to scan. So the writes that come after a read stand for those of the scan
//! before, and are put first in the *order* of that read. The last write in this order that has an effect is the one
//! whose value was read.

use scanrig_lang::{Comparison, Extent, Value};

use super::shape::{Read, Shape, Want};
use super::{Search, unknown};
use crate::causes::answer::{Fact, Obstacle};
use crate::causes::trace::{Data, Form, Guard, Kind, Point, Reason, Write};

/// The most writes of one variable that are looked at, on each side of the last one.
const MOST_WRITES: usize = 500;

/// Whether the writes of a variable get facts of their own.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Writes {
    Shown,
    /// Only the conditions behind the writes count, as for an intermediate result.
    Hidden,
}

/// Whether `guard` is a condition that the user would see as the reason why some code runs.
fn is_choice(guard: &&Guard) -> bool {
    matches!(guard.reason, Reason::Branch(_) | Reason::Jump)
}

impl<'a> Search<'a> {
    /// The positions of the writes to `extent`, in the order of a read at `reader`.
    fn order(&self, extent: Extent, reader: Point) -> Vec<usize> {
        let mut writes = self.trace.writes_to(extent);
        let earlier = writes.partition_point(|&write| write < reader.time);
        if extent.at < self.trace.first_frame {
            writes.rotate_left(earlier);
        } else {
            writes.truncate(earlier);
        }
        writes
    }

    /// The position of the write whose value a read at `reader` gets.
    pub(super) fn last_write(&self, extent: Extent, reader: Point) -> Option<usize> {
        self.order(extent, reader)
            .into_iter()
            .rfind(|&write| self.trace.has_effect(&self.trace.writes[write], reader))
    }

    /// The value that `extent` has at `point`.
    pub(super) fn value_at(&self, extent: Extent, form: Form, point: Point) -> Value {
        let write =
            self.last_write(extent, point).filter(|&write| write < point.time && !self.is_forced(extent));
        let stored = write.and_then(|write| self.trace.stored(&self.trace.writes[write], extent, form));
        stored.unwrap_or_else(|| {
            form.decode(self.standstill.memory.get(extent.at..).unwrap_or(&[]), extent.mask)
        })
    }

    pub(super) fn is_forced(&self, extent: Extent) -> bool {
        self.standstill.is_forced(extent.at..extent.end(), extent.mask)
    }

    /// The shape for one read. A value without a name is followed at once, because it has no line in the answer.
    pub(super) fn read(&mut self, read: Read) -> Shape {
        let Read { extent, point, .. } = read;
        if self.part(extent, point).is_some() {
            return Shape::Read(Box::new(read));
        }
        if self.standstill.setup.image().tasks.iter().any(|task| task.entry.stack().contains(&extent.at)) {
            return unknown(Obstacle::Temporary, None);
        }
        let key = (extent, self.last_write(extent, point));
        if self.open.contains(&key) {
            return Shape::Never(point);
        }
        // Parallel branches read the same wire, so without this their number would multiply along a rung.
        let is_wire = extent.at >= self.trace.first_frame && matches!(read.value, Value::Bool(_));
        if let Some(shape) = self.known.get(&key).filter(|_| is_wire) {
            self.work = self.work.saturating_sub(shape.size());
            return shape.clone();
        }
        self.open.push(key);
        let mut shape = self.ways(&read, Writes::Hidden).unwrap_or_else(|| {
            let is_constant = extent.at < self.standstill.setup.image().module.first_variable() as usize
                || !self.trace.writes_to(extent).is_empty();
            if is_constant { Shape::Never(point) } else { unknown(Obstacle::Unnamed, Some(point)) }
        });
        self.open.pop();
        if let Some(write) = key.1.filter(|_| is_wire) {
            self.move_to_block(&mut shape, &self.trace.writes[write]);
        }
        if is_wire {
            self.known.insert(key, shape.clone());
        }
        shape
    }

    /// A contact whose power comes straight from a block also reads that block's output. If `shape` blames that output,
    /// this makes the block its place, so that a closed contact is not taken for an open one. `contact` is the write of
    /// the contact's wire.
    fn move_to_block(&mut self, shape: &mut Shape, contact: &Write) -> Option<()> {
        let trace = self.trace;
        let Data::Term(term) = contact.data else { return None };
        let Kind::And([power, _]) = trace.terms[term].kind else { return None };
        let Kind::Load(extent, point) = trace.terms[power].kind else { return None };
        let instance =
            self.part(extent, point)?.holders.last().filter(|holder| holder.is_instance())?.extent()?.at;
        let call = trace.calls[point.call + 1..].iter().rfind(|call| {
            call.instance == instance && call.point.call == point.call && call.point.time <= point.time
        })?;
        let parts = if let Shape::All(parts) = shape { &mut parts[..] } else { std::slice::from_mut(shape) };
        if let Some(Shape::Read(read)) = parts.first_mut()
            && read.extent == extent
        {
            read.point.origin = call.point.origin;
        }
        Some(())
    }

    /// The guards of `write` that the code of `read` does not have too.
    fn own_guards(&self, write: &Write, read: &Read) -> Vec<&'a Guard> {
        self.trace.guards_between(
            write.point,
            if write.point.time < read.point.time { read.point.guard } else { 0 },
        )
    }

    fn is_right(&self, write: &Write, read: &Read) -> bool {
        self.trace.stored(write, read.extent, read.form).is_some_and(|value| read.want.is_met_by(&value))
    }

    /// What must change so that `write` stores what `read` wants.
    fn stored_value(&mut self, write: &Write, read: &Read) -> Shape {
        let point = write.point;
        if self.is_right(write, read) {
            return Shape::Met;
        }
        let stored = self.trace.stored(write, read.extent, read.form);
        // The variable that is copied has this part of the value at the same distance from its start.
        let mut copied = |from: usize, point: Point| {
            let extent = Extent { at: from + (read.extent.at - write.extent.at), ..read.extent };
            self.read(Read {
                extent,
                value: stored.clone().unwrap_or(read.value.clone()),
                point,
                ..read.clone()
            })
        };
        match write.data {
            Data::Copy(from, _) if stored.is_some() => copied(from, point),
            Data::Fill(_) if stored.is_some() => Shape::Never(point),
            // The write covers only a part of the value, so it may help.
            Data::Copy(..) | Data::Fill(_) => Shape::Met,
            Data::Term(term) if write.extent == read.extent || matches!(stored, Some(Value::Text(_))) => {
                if stored.as_ref() == Some(&self.trace.value(term)) {
                    self.condition(term, &read.want, point)
                } else {
                    self.change(term, point)
                }
            }
            Data::Term(term) => {
                let source = self.source_of(term);
                match self.trace.terms[source].kind {
                    Kind::Load(from, point)
                        if stored.is_some() && from.size == write.extent.size && !from.is_bit() =>
                    {
                        let extent =
                            Extent { at: from.at + (read.extent.at - write.extent.at), ..read.extent };
                        let value = stored.unwrap_or(read.value.clone());
                        self.read(Read { extent, value, point, ..read.clone() })
                    }
                    Kind::Constant if stored.is_none() && write.point.scope != 0 => Shape::Met,
                    _ => self.change(term, point),
                }
            }
        }
    }

    /// `shape` as the causes of `fact` about `write`. The code of the bundled library is not shown.
    fn about(&self, shape: Shape, fact: Fact, write: &Write, style: Writes) -> Shape {
        if style == Writes::Hidden || self.is_bundled(write.point) {
            shape
        } else {
            shape.under(fact, write.point)
        }
    }

    /// What keeps the skipped `write` from storing what `read` wants. The result is `None` if it never could.
    fn skipped(&mut self, write: &Write, read: &Read, style: Writes) -> Option<Shape> {
        let value = Some(self.stored_value(write, read)).filter(|value| !value.is_never())?;
        let guards = self.own_guards(write, read);
        // In the case 9, `state := state + 1` can write nothing but 10.
        let fixes_it = |guard: &&Guard| {
            self.trace.equalities(guard.term).iter().any(|known| known.extent == read.extent)
        };
        if matches!(&value, Shape::Read(own) if own.extent == read.extent) && guards.iter().any(fixes_it) {
            return None;
        }
        let passage = self.passage(&guards);
        // A chart has code for each qualifier that an action might have. The part that no step uses is no cause.
        let is_unused = matches!(passage, Shape::Never(point) if point.origin == write.point.origin);
        if is_unused || matches!(passage, Shape::Met) {
            return None;
        }
        // Nothing else matters while the whole block is mocked.
        if let Some(mock) = passage
            .parts()
            .iter()
            .find(|part| matches!(part, Shape::Fact(fact, ..) if matches!(**fact, Fact::Mocked(_))))
        {
            return Some(mock.clone());
        }
        let is_step = style == Writes::Shown && self.step_of(read).is_some();
        Some(self.about(
            Shape::all([passage, value]),
            if is_step { Fact::Waits } else { Fact::Skipped },
            write,
            style,
        ))
    }

    /// The ways in which the writes of the trace could give `read` what it wants. The result is `None` if there is
    /// neither such a way nor a write that runs.
    pub(super) fn ways(&mut self, read: &Read, style: Writes) -> Option<Shape> {
        let trace = self.trace;
        let order: Vec<&Write> =
            self.order(read.extent, read.point).into_iter().map(|write| &trace.writes[write]).collect();
        let last = order.iter().rposition(|write| trace.has_effect(write, read.point));
        let mut ways = Vec::new();
        let mut fallback = None;
        if let Some(bits) = self.by_bits(read, &order, last) {
            return Some(bits);
        }
        if let Some(position) = last {
            let write = order[position];
            if write.point.time >= read.point.time && self.is_right(write, read) {
                return Some(match style {
                    Writes::Shown => Shape::leaf(Fact::Later, Some(write.point)),
                    Writes::Hidden => Shape::leaf(Fact::Passing, Some(read.point)),
                });
            }
            if !write.extent.covers(read.extent) && !matches!(read.form, Form::Text(_)) {
                return Some(unknown(Obstacle::Pieces, Some(write.point)));
            }
            fallback = Some(self.ways_past(write, &order[..position], read, style, &mut ways));
        }
        for write in order[last.map_or(0, |last| last + 1)..].iter().take(MOST_WRITES) {
            ways.extend(self.skipped(write, read, style));
        }
        ways.extend(self.other_elements(read, &order));
        if !ways.iter().all(Shape::is_stuck) {
            ways.retain(|way| !way.is_stuck());
        }
        if ways.is_empty() { fallback } else { Some(Shape::any(ways, read.point)) }
    }

    /// If the integer of `read` is written bit by bit: the bits that must change. `last` is the position in `order` of
    /// the write whose value was read.
    fn by_bits(&mut self, read: &Read, order: &[&Write], last: Option<usize>) -> Option<Shape> {
        let Value::Integer(value) = read.value else { return None };
        let written: Vec<Extent> =
            order.iter().map(|write| write.extent).filter(|extent| extent.is_bit()).collect();
        if written.is_empty()
            || last.is_some_and(|last| !order[last..].iter().any(|write| write.extent.is_bit()))
        {
            return None;
        }
        let bit = |number: usize| {
            let is_set = value >> number & 1 == 1;
            let extent = Extent { at: read.extent.at + number / 8, size: 1, mask: 1 << (number % 8) };
            Read {
                extent,
                form: Form::BOOL,
                value: Value::Bool(is_set),
                want: Want::is(!is_set),
                point: read.point,
            }
        };
        let numbers = 0..8 * read.extent.size;
        Some(match (read.want.comparison, &read.want.bound) {
            (Comparison::Equal, &Value::Integer(bound)) => {
                let wrong = numbers.filter(|number| (value ^ bound) >> number & 1 == 1);
                Shape::all(wrong.map(|number| self.read(bit(number))).collect::<Vec<_>>())
            }
            _ => {
                let candidates = numbers.map(bit).filter(|bit| written.contains(&bit.extent));
                Shape::any(candidates.map(|bit| self.read(bit)).collect::<Vec<_>>(), read.point)
            }
        })
    }

    /// Adds to `ways` those that concern `last`, which has written the wrong value, and the `earlier` writes. Returns
    /// what to say of `last` if there is no way at all.
    fn ways_past(
        &mut self,
        last: &Write,
        earlier: &[&Write],
        read: &Read,
        style: Writes,
        ways: &mut Vec<Shape>,
    ) -> Shape {
        let value = self.stored_value(last, read);
        let choices: Vec<&Guard> = self.own_guards(last, read).into_iter().filter(is_choice).collect();
        let escapes: Vec<Shape> = choices.iter().map(|guard| self.change(guard.term, guard.point)).collect();
        let escape = Shape::any(escapes, last.point);
        let reset = self.about(escape.clone(), Fact::Overwrites { earlier: None }, last, style);
        let mut own_way = (!value.is_never()).then(|| self.about(value.clone(), Fact::Writes, last, style));
        let mut earlier_ways = Vec::new();
        let can_escape = !escape.is_never();
        let is_scratch = style == Writes::Hidden || read.extent.at >= self.trace.first_frame;
        for write in earlier.iter().rev().take(if is_scratch && !can_escape { 0 } else { MOST_WRITES }) {
            let guards = self.own_guards(write, read);
            if !self.trace.has_effect(write, read.point) {
                // Of two branches of one IF, the skipped one would keep the other from running.
                let is_rival = |guard: &&Guard| {
                    matches!(guard.reason, Reason::Branch(_))
                        && choices.iter().any(|own| own.reason == guard.reason && own.term != guard.term)
                };
                if can_escape && let Some(way) = self.skipped(write, read, style) {
                    earlier_ways.push(if guards.iter().any(is_rival) {
                        way
                    } else {
                        Shape::all([way, reset.clone()])
                    });
                }
            } else if self.is_right(write, read) {
                if write.point.origin != last.point.origin || style == Writes::Hidden {
                    let fact = Fact::Overwrites { earlier: Some(self.outside(write.point).origin) };
                    own_way =
                        Some(self.about(Shape::any([value.clone(), escape], last.point), fact, last, style));
                }
                break;
            } else {
                let own = if can_escape { self.stored_value(write, read) } else { Shape::Never(write.point) };
                if !own.is_never() {
                    earlier_ways
                        .push(Shape::all([self.about(own, Fact::Writes, write, style), reset.clone()]));
                }
                if !guards.iter().any(is_choice) {
                    break;
                }
            }
        }
        // If the value is right until `last` sets or resets it, it is enough that `last` does not run.
        if !is_scratch
            && can_escape
            && value.is_never()
            && !earlier.iter().any(|write| self.trace.has_effect(write, read.point))
            && let Some(bytes) = self.standstill.memory.get(read.extent.at..)
            && read.want.is_met_by(&read.form.decode(bytes, read.extent.mask))
        {
            ways.push(reset.clone());
        }
        ways.extend(own_way.into_iter().chain(earlier_ways.into_iter().rev()));
        if can_escape { reset } else { self.about(value, Fact::Writes, last, style) }
    }

    /// The statements that would write the variable of `read` if their indexes had other values. `direct` are the writes
    /// that reach it as they are.
    fn other_elements(&mut self, read: &Read, direct: &[&Write]) -> Vec<Shape> {
        let trace = self.trace;
        let mut ways = Vec::new();
        for indexed in &trace.indexed {
            let Some(mut distance) = read.extent.at.checked_sub(indexed.first.at) else { continue };
            let mut indexes: Vec<_> = indexed.indexes.iter().collect();
            indexes.sort_by_key(|index| std::cmp::Reverse(index.stride));
            let mut needed = Vec::new();
            for index in indexes {
                let position =
                    distance.checked_div(index.stride).unwrap_or(0).min(index.count.saturating_sub(1));
                distance -= position * index.stride;
                needed.push((index.term, i128::from(index.low) + position as i128));
            }
            let is_direct = |write: &&Write| self.passes(write.point, indexed.point);
            if distance >= indexed.first.size || direct.iter().any(is_direct) {
                continue;
            }
            let is_same_size = indexed.first.size == read.extent.size && !read.extent.is_bit();
            let value = indexed
                .value
                .filter(|_| is_same_size)
                .map(|value| self.condition(value, &read.want, indexed.point));
            let mut moves = Vec::new();
            for (term, number) in needed {
                let want = Want { bound: Value::Integer(number), ..Want::is(true) };
                moves.push(self.condition(term, &want, indexed.point));
            }
            let moves = Shape::all(moves);
            if !matches!(moves, Shape::Met) {
                let passage = self.passage(&trace.guards_between(indexed.point, 0));
                let way = Shape::all([passage, moves].into_iter().chain(value));
                ways.extend((!way.is_never()).then(|| way.under(Fact::OtherElement, indexed.point)));
            }
        }
        ways
    }

    /// Whether the code at `inner` is the statement of `outer`, or is called by that statement.
    fn passes(&self, inner: Point, outer: Point) -> bool {
        let calls = &self.trace.calls;
        let mut stack = std::iter::successors(Some(inner), |point| {
            calls[point.call].pou.map(|_| calls[point.call].point)
        });
        stack.any(|point| point.origin == outer.origin)
    }
}
