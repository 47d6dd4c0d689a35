//! Explains the outputs of the standard timers and counters by their inputs, and not by the code inside them.

use scanrig_lang::ir::Scalar;
use scanrig_lang::{Caseless, Part, TimerKind, Value, Variable};

use super::Search;
use super::shape::{Read, Shape, Want};
use super::writers::Writes;
use crate::causes::answer::Fact;
use crate::causes::trace::{Form, Point, Reason};

/// The last call of a timer or a counter.
struct Block<'b> {
    instance: &'b Variable,
    name: String,
    point: Point,
}

impl Search<'_> {
    /// The causes of `read`, if its variable `part` belongs to a standard timer or counter, or to any
    /// bundled block that is not called.
    pub(super) fn block_output(&mut self, read: &Read, part: &Part) -> Option<Shape> {
        let trace = self.trace;
        let instance = part.holders.last()?;
        let pou = instance.code().filter(|&pou| self.standstill.setup.is_bundled(pou))?;
        let output = part.variable.name().rsplit('.').next()?;
        let is_counter = self.member(instance, "CV").is_some() && self.member(instance, "PV").is_some();
        let is_standard =
            instance.ty().timer().is_some() || (is_counter && instance.ty().to_string().starts_with("CT"));
        let is_users = |&write: &usize| !self.is_bundled(trace.writes[write].point);
        let writes = trace.writes_to(read.extent);
        if writes.is_empty() || writes.iter().any(is_users) {
            return None;
        }
        let name = self.atlas.short_name(instance);
        let at = instance.extent()?.at;
        let calls: Vec<Point> = trace
            .calls
            .iter()
            .filter(|call| call.pou == Some(pou) && call.instance == at)
            .map(|call| call.point)
            .collect();
        if self.standstill.overrides().is_mocked(pou, at) {
            return Some(Shape::leaf(Fact::Mocked(name), None));
        }
        let last = self.last_write(read.extent, read.point).map(|write| &trace.writes[write]);
        if let Some(write) = last.filter(|write| write.point.time >= read.point.time)
            && trace.stored(write, read.extent, read.form).is_some_and(|value| read.want.is_met_by(&value))
        {
            return Some(Shape::leaf(Fact::Later, Some(write.point)));
        }
        // A reader in skipped code sees the calls that would run before it there.
        let runs = |call: &&Point| {
            call.scope == 0
                || (call.time < read.point.time
                    && (call.scope..=trace.scope_ends[call.scope]).contains(&read.point.scope))
        };
        let before = calls.iter().filter(runs).rfind(|call| call.time < read.point.time);
        let running = before.or(calls.iter().rfind(runs)).copied();
        let mut ways = Vec::new();
        if let Some(point) = running {
            // Any other block that runs is followed through its code.
            if !is_standard || !["Q", "QU", "QD", "ET", "CV"].contains(&output) {
                return None;
            }
            let block = Block { instance, name: name.clone(), point };
            ways.push(match instance.ty().timer() {
                Some(kind) => self.timer(&block, kind, output, read)?,
                None => self.counter(&block, output, read)?,
            });
        }
        // If the call that runs has constant inputs, only another call can change the output.
        if ways.iter().all(Shape::is_stuck) {
            for call in calls.iter().filter(|call| !runs(call)) {
                let guards = trace.guards_between(*call, 0);
                let is_mocked = guards.iter().any(|guard| matches!(guard.reason, Reason::Mock(_)));
                let passage = self.passage(&guards);
                ways.push(if is_mocked {
                    passage
                } else {
                    passage.under(Fact::NotCalled(name.clone()), *call)
                });
            }
        }
        (!ways.is_empty()).then(|| Shape::any(ways, read.point))
    }

    fn member(&self, instance: &Variable, name: &str) -> Option<Variable> {
        let mut members = self.standstill.setup.members(instance).map(|(member, _)| member);
        members.find(|member| member.name().rsplit('.').next().is_some_and(|own| own.is_same_name(name)))
    }

    /// The value of a BOOL input when the block is called. An input that the block lacks is FALSE.
    fn input(&self, block: &Block<'_>, pin: &str) -> bool {
        let extent = self.member(block.instance, pin).and_then(|member| member.extent());
        extent.is_some_and(|extent| self.value_at(extent, Form::BOOL, block.point) == Value::Bool(true))
    }

    /// What must change so that the BOOL input `pin` has the other value.
    fn pin(&mut self, block: &Block<'_>, pin: &'static str) -> Option<Shape> {
        let value = self.input(block, pin);
        let extent = self.member(block.instance, pin)?.extent()?;
        let read = Read {
            extent,
            form: Form::BOOL,
            value: Value::Bool(value),
            want: Want::is(!value),
            point: block.point,
        };
        let last = self.last_write(extent, block.point).map(|write| self.trace.writes[write].point.origin);
        // An input that the call itself passes needs no line of its own.
        let is_passed = last == Some(block.point.origin) && !self.is_forced(extent);
        let causes = if is_passed { self.ways(&read, Writes::Hidden)? } else { Shape::Read(Box::new(read)) };
        Some(causes.under(Fact::Pin { block: block.name.clone(), pin, value }, block.point))
    }

    /// What keeps a rising edge away from the input `pin`.
    fn pulse(&mut self, block: &Block<'_>, pin: &'static str) -> Option<Shape> {
        let causes = self.pin(block, pin)?;
        let last = self.member(block.instance, &format!("LAST_{pin}"))?.extent()?;
        Some(match (self.input(block, pin), self.value_at(last, Form::BOOL, block.point)) {
            (true, Value::Bool(true)) => causes.under(Fact::NoEdge, block.point),
            (true, _) => Shape::Met,
            _ => causes,
        })
    }

    /// The value of the member `name`, as the user sees it: at the present moment, or for an input, in the call.
    fn shown_member(&self, block: &Block<'_>, name: &str) -> Option<Value> {
        let member = self.member(block.instance, name)?;
        if !name.starts_with('P') {
            return member.read(self.present);
        }
        let form = Form::Number(member.scalar().filter(|scalar| *scalar != Scalar::Bool)?);
        match self.value_at(member.extent()?, form, block.point) {
            Value::Integer(ticks) => Value::decode(&ticks.to_le_bytes(), member.ty()),
            other => Some(other),
        }
    }

    fn timer(&mut self, block: &Block<'_>, kind: TimerKind, output: &str, read: &Read) -> Option<Shape> {
        let [Some(Value::Integer(elapsed)), Some(Value::Integer(preset))] =
            ["ET", "PT"].map(|name| self.shown_member(block, name))
        else {
            return None;
        };
        let timing =
            Fact::Timing { block: block.name.clone(), elapsed: elapsed as i64, preset: preset as i64 };
        let is_on = if output == "Q" { read.value == Value::Bool(true) } else { self.input(block, "Q") };
        let is_timing = match kind {
            TimerKind::OnDelay => self.input(block, "IN") && !is_on,
            TimerKind::OffDelay => !self.input(block, "IN") && is_on,
            TimerKind::Pulse => is_on,
        };
        match kind {
            _ if is_timing => Some(Shape::leaf(timing, Some(block.point))),
            TimerKind::Pulse => self.pulse(block, "IN"),
            _ => self.pin(block, "IN"),
        }
    }

    fn counter(&mut self, block: &Block<'_>, output: &str, read: &Read) -> Option<Shape> {
        let [has_up, has_down] = ["CU", "CD"].map(|pin| self.member(block.instance, pin).is_some());
        let is_upward = match output {
            "CV" => {
                let (Value::Integer(count), Value::Integer(bound)) = (&read.value, &read.want.bound) else {
                    return None;
                };
                let lower = read.want.is_met_by(&Value::Integer(count.min(bound) - 1));
                let higher = read.want.is_met_by(&Value::Integer(count.max(bound) + 1));
                if lower == higher && count == bound {
                    has_up
                } else {
                    higher && !lower || (lower == higher && bound > count)
                }
            }
            _ => (output == "QU" || (output == "Q" && has_up)) == (read.value == Value::Bool(false)),
        };
        for pin in ["R", "LD"] {
            if self.input(block, pin) {
                return self.pin(block, pin);
            }
        }
        let (pin, causes) = match (is_upward, has_up, has_down) {
            (true, true, _) => ("CU", self.pulse(block, "CU")?),
            (false, _, true) => ("CD", self.pulse(block, "CD")?),
            (true, false, _) => return self.pin(block, "LD"),
            (false, _, false) => return self.pin(block, "R"),
        };
        if output == "CV" || read.value == Value::Bool(true) {
            return Some(causes).filter(|causes| !matches!(causes, Shape::Met));
        }
        let ty = self.member(block.instance, "CV")?.ty().clone();
        let count = self.shown_member(block, "CV")?.to_literal(&ty);
        let goal = if pin == "CU" { self.shown_member(block, "PV")?.to_literal(&ty) } else { "0".into() };
        Some(causes.under(Fact::Counting { block: block.name.clone(), count, goal }, block.point))
    }
}
