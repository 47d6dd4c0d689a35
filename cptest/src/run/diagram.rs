//! The timing diagram around a failure.

use std::sync::Arc;

use scanrig_lang::{Elementary, Value, Variable};
use scanrig_report::{Diagram, Level, Point, Trace};

use super::Runner;
use super::history::History;

const MOST_TRACES: usize = 10;
/// A diagram reaches back over this many changes of each BOOL, and at least this many cycles.
const EDGES_SHOWN: usize = 6;
const LEAST_CYCLES: i64 = 10;
/// The most scans that a diagram shows after the failure.
const MOST_SCANS_AHEAD: usize = 2000;

/// One value of a trace. `time` is in nanoseconds, and a TIME value is drawn in milliseconds.
fn point(time: i64, value: &Value, variable: &Variable) -> Point {
    let level = match (value, variable.ty().elementary()) {
        (Value::Bool(is_on), _) => Level::Bit(*is_on),
        (Value::Integer(time), Some(Elementary::Time)) => Level::Number(*time as f64 / 1e6),
        (Value::Integer(number), Some(ty)) if ty.is_integer() => Level::Number(*number as f64),
        (Value::Real(number), _) => Level::Number(*number),
        _ => Level::Label,
    };
    Point { time, level, text: value.to_literal(variable.ty()) }
}

impl Runner<'_> {
    /// Notes a variable that the test drives or watches. The latest are drawn beside those that fail.
    pub(super) fn note_context(&mut self, variable: &Arc<Variable>) {
        if self.record.steps.is_some() && !self.context.iter().any(|known| known.is_same(variable)) {
            self.context.drain(..(self.context.len() + 1).saturating_sub(MOST_TRACES / 2));
            self.context.push(variable.clone());
        }
    }

    /// The timing diagram of `variables`. There is none in the first run of a test, because their changes are recorded
    /// only when it is run again.
    pub(super) fn diagram(&self, variables: &[Arc<Variable>], cause: Option<i64>) -> Option<Diagram> {
        let found =
            variables.iter().filter_map(|variable| Some((variable.name(), self.history_of(variable)?)));
        let (names, histories): (Vec<&str>, Vec<&History>) = found.take(MOST_TRACES).unzip();
        let clock = self.source.clock();
        // A value that changes all the time must not hide the edges, nor be drawn where it is no longer known.
        let edges = histories
            .iter()
            .filter(|history| history.variable.ty().is_bool())
            .map(|history| history.since_changes(EDGES_SHOWN));
        let first = edges
            .max()
            .unwrap_or(0)
            .min(cause.unwrap_or(i64::MAX))
            .min(clock.now - LEAST_CYCLES * clock.period);
        let start = (first - (clock.now - first) / 20)
            .max(histories.iter().map(|history| history.known_since()).max()?);
        let traces = histories.iter().zip(names).map(|(history, name)| Trace {
            name: name.into(),
            points: history
                .timeline(start)
                .map(|(time, value)| point(time, value, &history.variable))
                .collect(),
        });
        let seen = self.time_of_failure();
        let marks = cause.map(|time| (time, "cause".into())).into_iter().chain([(seen, "failure".into())]);
        let mut diagram = Diagram { start, end: clock.now, marks: marks.collect(), traces: traces.collect() };
        self.draw_ahead(&mut diagram, &histories);
        Some(diagram)
    }

    /// Extends `diagram` with what the program does next if it is left alone. Nothing is added if the test has
    /// triggers, because a copy of the controller would run without them.
    fn draw_ahead(&self, diagram: &mut Diagram, histories: &[&History]) {
        let Some(mut copy) = self.source.fork().filter(|_| !self.has_triggers) else { return };
        let until =
            diagram.end.saturating_add(((diagram.end - diagram.start) / 2).max(2 * copy.clock().period));
        for _ in 0..MOST_SCANS_AHEAD {
            if !copy.step(until).unwrap_or(false) {
                return;
            }
            diagram.end = copy.clock().now;
            for (trace, History { variable, .. }) in diagram.traces.iter_mut().zip(histories) {
                let new =
                    copy.read(variable).ok().map(|value| point(copy.clock().scan_start, &value, variable));
                let is_change = |new: &Point| trace.points.last().is_none_or(|last| last.text != new.text);
                trace.points.extend(new.filter(is_change));
            }
        }
    }
}
