//! The last changes of a variable.

use std::collections::VecDeque;
use std::sync::Arc;

use scanrig_lang::value::format_duration;
use scanrig_lang::{Sources, Span, Value, Variable};
use scanrig_vm::{Clock, DataSource};

/// How many changes a failure lists.
const MOST_CHANGES: usize = 5;
/// How many changes are kept for a timing diagram.
const MOST_KEPT: usize = 5000;

struct Change {
    value: Value,
    clock: Clock,
    /// The instruction of the test that made the change. If there is none, the program made it.
    writer: Option<Span>,
}

impl Change {
    fn time(&self) -> i64 {
        if self.writer.is_some() { self.clock.now } else { self.clock.scan_start }
    }
}

/// The initial value and the latest changes of one followed variable.
pub(super) struct History {
    pub variable: Arc<Variable>,
    initial: Option<Value>,
    recent: VecDeque<Change>,
    /// The number of all changes, including those that `recent` has dropped.
    count: u64,
}

impl History {
    pub fn start(variable: Arc<Variable>, source: &mut dyn DataSource) -> History {
        source.follow(&variable);
        History { initial: source.read(&variable).ok(), variable, recent: VecDeque::new(), count: 0 }
    }

    /// Reads the variable, and records a change if there is one. `writer` is the test's instruction that has
    /// just run, or `None` after a scan.
    pub fn sample(&mut self, source: &mut dyn DataSource, writer: Option<Span>) {
        let before = self.recent.back().map(|change| &change.value).or(self.initial.as_ref());
        if let Ok(value) = source.read(&self.variable)
            && !before.is_some_and(|before| before.is_identical(&value))
        {
            if self.recent.len() == MOST_KEPT {
                self.recent.pop_front();
            }
            self.recent.push_back(Change { value, clock: source.clock(), writer });
            self.count += 1;
        }
    }

    /// Whether the test made the last change, and the program has not written the variable since `time`.
    pub fn is_from_test_after(&self, time: i64) -> bool {
        self.recent.back().is_some_and(|change| change.writer.is_some() && change.clock.now > time)
    }

    /// The time of the last change up to the scan at `time`. There is none if the variable had kept its initial value.
    pub fn last_change_until(&self, time: i64) -> Option<i64> {
        let earlier = self.recent.partition_point(|change| change.time() <= time);
        let is_forgotten = self.count > self.recent.len() as u64;
        earlier.checked_sub(1).map(|last| self.recent[last].time()).or(is_forgotten.then_some(0))
    }

    /// The time of the scan that made the last change, and the new value. There is none if the test made it.
    pub fn last_change_by_program(&self) -> Option<(i64, Value)> {
        let change = self.recent.back().filter(|change| change.writer.is_none())?;
        Some((change.time(), change.value.clone()))
    }

    pub fn is_written_by_test(&self) -> bool {
        self.recent.iter().any(|change| change.writer.is_some())
    }

    /// The time from which every change is kept.
    pub fn known_since(&self) -> i64 {
        self.recent.front().filter(|_| self.count > self.recent.len() as u64).map_or(0, Change::time)
    }

    /// The time of the change that lies `count` changes back, or 0 if there were fewer changes.
    pub fn since_changes(&self, count: usize) -> i64 {
        self.recent.iter().rev().nth(count - 1).map_or(0, Change::time)
    }

    /// The variable's value at `start`, and then each change with its time.
    pub fn timeline(&self, start: i64) -> impl Iterator<Item = (i64, &Value)> {
        let earlier = self.recent.partition_point(|change| change.time() < start);
        let first = earlier
            .checked_sub(1)
            .map(|last| &self.recent[last].value)
            .or(self.initial.as_ref().filter(|_| self.known_since() == 0));
        first
            .map(|value| (start, value))
            .into_iter()
            .chain(self.recent.range(earlier..).map(|change| (change.time(), &change.value)))
    }

    /// The history in words, with the oldest change first. It calls the variable `name`.
    pub fn lines(&self, name: &str, sources: &Sources) -> Vec<String> {
        let ty = self.variable.ty();
        let initial = self.initial.as_ref().map_or("unbound".into(), |value| value.to_literal(ty));
        let listed = self.recent.range(self.recent.len().saturating_sub(MOST_CHANGES)..);
        let omitted = self.count - listed.len() as u64;
        let opening = match (self.count, omitted) {
            (0, _) => format!("{name} has been {initial} from the start"),
            (_, 0) => format!("{name} started as {initial}"),
            _ => {
                format!("{name} started as {initial}; the last {MOST_CHANGES} of its {} changes:", self.count)
            }
        };
        let values: Vec<String> = listed.clone().map(|change| change.value.to_literal(ty)).collect();
        let width = values.iter().map(|value| value.chars().count()).max().unwrap_or(0).min(24);
        let changes = listed.zip(&values).map(|(change, value)| {
            match change.writer.and_then(|span| sources.position(span)) {
                Some(place) => format!(
                    "  became {value:width$} at {}, written by line {} of the test",
                    format_duration(change.clock.now),
                    place.line
                ),
                None => format!(
                    "  became {value:width$} at {}, in cycle {}",
                    format_duration(change.clock.scan_start),
                    change.clock.cycle
                ),
            }
        });
        [opening].into_iter().chain(changes).collect()
    }
}
