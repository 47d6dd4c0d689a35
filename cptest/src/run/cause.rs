//! Says how the variables of a failure changed, and which code gave them their values.
//!
//! The cause comes from `chain`. Where that finds none, a failure names the statement that wrote each variable last.

use std::sync::Arc;

use scanrig_lang::value::format_duration;
use scanrig_lang::{Caseless, Shape, Span, Value, Variable, shape_of};
use scanrig_vm::Frame;

use super::Runner;
use super::history::History;
use crate::Failure;
use crate::plan::Check;
use crate::quote::{joined, on_one_line};

/// The most variables whose changes and causes one failure gives.
const MOST_VARIABLES: usize = 4;

impl Runner<'_> {
    /// Adds the details that say how the first few of the `culprits` and `others` changed, and why `check` has its
    /// value.
    pub(super) fn explain(
        &mut self,
        failure: &mut Failure,
        check: &Check,
        culprits: &[Arc<Variable>],
        others: &[Arc<Variable>],
    ) {
        let listed = culprits.iter().chain(others).take(MOST_VARIABLES);
        let changes = listed
            .filter_map(|variable| Some(self.history_of(variable)?.lines(variable.name(), self.sources)));
        failure.add("changes", changes.flatten());
        let Some(mut chain) = self.chain_of_check(check) else {
            let listed = culprits.iter().take(MOST_VARIABLES);
            failure.add("cause", listed.flat_map(|variable| self.last_writer(variable, culprits.len())));
            return;
        };
        failure.add("chart", chain.step.take());
        failure.add("cause", chain.lines(self.sources));
        let mut variables = chain.variables();
        if let Some(latched) = chain.latched.take()
            && let Some((earlier, time)) = self.chain_of_change(&latched)
            && !chain.covers(&earlier)
        {
            let opening = format!("at {}, in the scan that brought this value:", format_duration(time));
            failure.add("earlier", [opening].into_iter().chain(earlier.lines(self.sources)));
            variables.extend(earlier.variables());
            let is_on = self.source.read(&latched).is_ok_and(|value| value == Value::Bool(true));
            if let Some(rung) = earlier.rungs.into_iter().next() {
                // Of one rung, the picture in which a coil dropped out says more than the one in which it is off.
                match chain.rungs.iter().position(|known| known.end == rung.end) {
                    Some(_) if is_on => {}
                    Some(same) => chain.rungs[same] = rung,
                    None => _ = chain.rungs.splice(chain.rungs.len().min(1).., [rung]),
                }
            }
        }
        failure.details.extend(chain.rungs.into_iter().map(|rung| rung.detail));
        // The timing diagram shows the last variables that it is told of, which are nearest to the root cause.
        for variable in &variables {
            self.note_context(variable);
        }
    }

    /// Adds the cause of `later` to the failure of an EXPECT … BEFORE, if `later` has come. Either it or `blamed` may be
    /// the condition that has the wrong time.
    pub(super) fn explain_early(&mut self, failure: &mut Failure, later: &Check, blamed: &Check) {
        let has_come = !std::ptr::eq(later, blamed) && super::holds(self.source, later).unwrap_or(false);
        if let Some(chain) = has_come.then(|| self.chain_of_check(later)).flatten() {
            failure.add("too early", chain.lines(self.sources));
        }
    }

    pub(super) fn history_of(&self, variable: &Variable) -> Option<&History> {
        self.histories.iter().find(|history| history.variable.is_same(variable))
    }

    /// The lines that say what wrote `variable` last. There are none if that was the test, or if it is not known.
    fn last_writer(&mut self, variable: &Variable, culprits: usize) -> Vec<String> {
        let Some(history) = self.history_of(variable) else { return Vec::new() };
        match self.source.last_write(variable) {
            Some((_, time)) if history.is_from_test_after(time) => Vec::new(),
            Some((frame, time)) => self.describe_write(variable, &frame, time),
            // Among several variables, this would be said of each input and setting.
            None if culprits == 1
                && self.source.clock().cycle > 0
                && self.source.capabilities().repeatable
                && variable.check_writable().is_ok() =>
            {
                vec![format!("no statement of the program has written {}", variable.name())]
            }
            None => Vec::new(),
        }
    }

    /// The statement that last wrote `variable`, and the values that it reads.
    fn describe_write(&mut self, variable: &Variable, frame: &Frame, time: i64) -> Vec<String> {
        if frame.is_bundled {
            return frame
                .instance
                .as_deref()
                .and_then(|instance| self.pins(instance, instance, std::slice::from_ref(variable)))
                .into_iter()
                .collect();
        }
        let is_earlier = time < self.source.clock().scan_start;
        let when =
            if is_earlier { format!(" at {}, and not since,", format_duration(time)) } else { String::new() };
        let mut lines =
            vec![format!("{} was last written{when} by {}", variable.name(), self.place_of(frame))];
        lines.extend(self.statement_with_values(frame, frame.origin));
        lines
    }

    pub(super) fn place_of(&self, frame: &Frame) -> String {
        let place =
            self.sources.position(frame.origin).map_or("the test".into(), |position| position.to_string());
        if frame.pou.is_empty() { place } else { format!("{place}, in {frame}") }
    }

    /// Lines that quote `statement`, give the present values of its operands, and describe up to three blocks
    /// that it uses.
    pub(super) fn statement_with_values(&mut self, frame: &Frame, statement: Span) -> Vec<String> {
        let wired = self.sources.wired_to(frame.origin);
        let text = wired.unwrap_or(self.sources.slice(statement));
        let operands = self.source.setup().operands(text, Some((&frame.pou, frame.instance.as_deref())));
        let mut lines: Vec<String> =
            self.sources.describe(frame.origin).map(|place| format!("  {place}")).into_iter().collect();
        lines.extend(wired.is_none().then(|| format!("  {}", on_one_line(text))));
        lines.extend(joined(self.values(&operands)).map(|values| format!("  where now {values}")));
        let owners = operands.iter().filter_map(|operand| Some(operand.name().rsplit_once('.')?.0));
        let mut blocks: Vec<&str> = Vec::new();
        let call = called(text);
        for block in call.iter().map(|(block, _)| *block).chain(owners) {
            blocks.extend((!blocks.iter().any(|known| known.is_same_name(block))).then_some(block));
        }
        let mut read = operands.clone();
        if let Some((block, outputs)) = &call {
            let names: Vec<String> = outputs.iter().map(|output| format!("{block}.{output}")).collect();
            let inside = Some((frame.pou.as_str(), frame.instance.as_deref()));
            read.extend(self.source.setup().operands(&names.join(", "), inside));
        }
        let described = blocks.into_iter().filter_map(|block| {
            let path = frame.instance.as_ref().map(|instance| format!("{instance}.{block}"));
            path.and_then(|path| self.pins(block, &path, &read)).or_else(|| self.pins(block, block, &read))
        });
        lines.extend(described.take(3).map(|pins| format!("  {pins}")));
        lines
    }

    /// Describes the inputs and outputs of the block at `path`, under the name `name`. The pins that are in `read` come
    /// first.
    /// There is no text if `path` is a program, or no instance at all.
    fn pins(&mut self, name: &str, path: &str, read: &[Variable]) -> Option<String> {
        const MOST_PINS: usize = 10;
        const MOST_COUNTED: usize = 10_000;
        let block = self.source.setup().variable(path, Span::NOWHERE).ok().filter(Variable::is_instance)?;
        if self
            .source
            .setup()
            .roots()
            .iter()
            .skip(self.source.setup().globals().len())
            .any(|program| program.is_same(&block))
        {
            return None;
        }
        let mut pins: Vec<Variable> = self.source.setup().leaves(block.clone()).take(MOST_COUNTED).collect();
        pins.sort_by_key(|pin| !read.iter().any(|variable| variable.is_same(pin)));
        let rest = match pins.len() {
            0 => return None,
            1..=MOST_PINS => String::new(),
            MOST_COUNTED => ", and many more".into(),
            count => format!(", and {} more", count - MOST_PINS),
        };
        let values: Vec<String> = pins
            .iter()
            .take(MOST_PINS)
            .map(|pin| format!("{} = {}", &pin.name()[path.len() + 1..], self.shown(pin)))
            .collect();
        Some(format!("{name} ({}) has {}{rest}", block.ty(), values.join(", ")))
    }
}

/// If `statement` is a call: what it calls, and the outputs that it takes with `=>`.
fn called(statement: &str) -> Option<(&str, Vec<&str>)> {
    let (callee, arguments) = statement.split_once('(')?;
    let outputs = arguments
        .rsplit("=>")
        .skip(1)
        .filter_map(|before| before.trim_end().rsplit(|c: char| !c.is_alphanumeric() && c != '_').next());
    (shape_of(callee.trim()) == Shape::Name).then(|| (callee.trim(), outputs.collect()))
}
