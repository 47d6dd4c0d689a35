//! Adds to what a test records.
//!
//! The `log` methods add events to the full log, and the `note` methods add steps for a report. Both are kept
//! only on request. The last messages are always kept, because a failure shows them.

use scanrig_lang::{Value, Variable};

use super::Runner;
use crate::bundled::Message;
use crate::outcome::{Performed, Seen};
use crate::plan::Check;
use crate::{Event, EventKind};

/// How many of its last messages a case keeps.
pub(crate) const MOST_MESSAGES: usize = 1000;

impl Runner<'_> {
    /// The time of what the test does now.
    pub(super) fn time(&self) -> i64 {
        self.trigger_time.unwrap_or_else(|| self.source.clock().now)
    }

    /// Adds an event to the log. `event` is only called if the log is kept. If `time` is before the last
    /// event, the last event's time is used, so that times never go backwards.
    pub(super) fn log(&mut self, time: i64, event: impl FnOnce(&Self) -> Event) {
        self.record.latest = self.record.latest.max(time);
        if self.record.events.is_some() {
            let mut event = Event { time: self.record.latest, ..event(self) };
            let named = self.controllers.iter().find(|(span, _)| span.holds(self.origin));
            event.controller = named
                .or(self.controllers.first().filter(|_| self.controllers.len() == 1))
                .map_or(event.controller, |(_, name)| name.clone());
            self.record.events.get_or_insert_default().push(event);
        }
    }

    /// An event about `conditions`. The event belongs to a controller if all variables of the conditions do.
    fn event<'c>(
        &self,
        kind: EventKind,
        name: &str,
        value: String,
        conditions: impl IntoIterator<Item = &'c Check>,
    ) -> Event {
        let mut owners = conditions
            .into_iter()
            .flat_map(Check::variables)
            .map(|variable| self.source.setup().controller_of(variable));
        let controller = owners.next().flatten().filter(|&first| owners.all(|owner| owner == Some(first)));
        Event { time: 0, controller: controller.unwrap_or_default().into(), kind, name: name.into(), value }
    }

    pub(super) fn log_value(
        &mut self,
        time: i64,
        kind: EventKind,
        variable: &Variable,
        value: Option<&Value>,
    ) {
        self.log(time, |runner| {
            let (setup, value) =
                (runner.source.setup(), value.map_or(String::new(), |value| value.to_cell(variable.ty())));
            let controller = setup.controller_of(variable).unwrap_or_default().into();
            Event { controller, ..Event::new(setup, time, kind, variable.name(), value) }
        });
    }

    pub(super) fn log_alarm(
        &mut self,
        time: i64,
        kind: EventKind,
        name: &str,
        condition: &Check,
        is_on: bool,
    ) {
        self.log(time, |runner| runner.event(kind, name, u8::from(is_on).to_string(), [condition]));
        self.keep_message(time, format!("{} {name} {}", kind.name(), if is_on { "on" } else { "off" }));
    }

    /// Adds the result of a check to the log and to the steps. `expected` says what was checked of
    /// `conditions`.
    pub(super) fn log_check(
        &mut self,
        time: i64,
        expected: impl Fn() -> String,
        conditions: &[&Check],
        is_met: bool,
    ) {
        self.log(time, |runner| {
            runner.event(
                EventKind::Check,
                &expected(),
                u8::from(is_met).to_string(),
                conditions.iter().copied(),
            )
        });
        self.note_result(time, expected, conditions, is_met);
    }

    /// Adds the result of a check to the report's steps, with the present values of its variables.
    pub(super) fn note_result(
        &mut self,
        time: i64,
        expected: impl Fn() -> String,
        conditions: &[&Check],
        is_met: bool,
    ) {
        if self.record.steps.is_some() {
            let seen = self
                .values(super::variables_of(conditions.iter().copied()).iter().map(|variable| &**variable))
                .join(", ");
            let step = Performed {
                time,
                span: self.origins.place(self.origin),
                what: "check".into(),
                result: Some(Seen { expected: expected(), actual: seen, is_met }),
            };
            self.record.steps.get_or_insert_default().push(step);
        }
    }

    pub(super) fn note_step(&mut self, what: impl Fn() -> String) {
        if self.record.steps.is_some() {
            let step = Performed {
                time: self.time(),
                span: self.origins.place(self.origin),
                what: what(),
                result: None,
            };
            self.record.steps.get_or_insert_default().push(step);
        }
    }

    pub(super) fn log_message(&mut self, text: &str) {
        self.log(self.time(), |runner| runner.event(EventKind::Log, "", crate::event::text_cell(text), []));
        self.keep_message(self.time(), text.into());
    }

    /// Adds what the program has logged.
    pub(super) fn log_program_messages(&mut self) {
        let taken: Vec<_> =
            self.messages.iter_mut().flat_map(|log| log.take(self.source)).flatten().collect();
        for Message { time, text, .. } in taken {
            self.log(time, |runner| runner.event(EventKind::Log, "", crate::event::text_cell(&text), []));
            self.keep_message(time, text);
        }
    }

    fn keep_message(&mut self, time: i64, text: String) {
        if self.record.log.len() == MOST_MESSAGES {
            self.record.log.pop_front();
        }
        self.record.log.push_back((time, text));
    }

    /// Adds the overruns of the instant that has just run.
    pub(super) fn log_overruns(&mut self) {
        for task in self.source.task_statistics() {
            if let Some(time) = task.last_overrun.filter(|&time| time > self.last_overrun) {
                self.log(time, |runner| {
                    Event::new(
                        runner.source.setup(),
                        time,
                        EventKind::Overrun,
                        &task.name,
                        task.overruns.to_string(),
                    )
                });
            }
        }
        self.last_overrun = self.record.latest;
    }
}
