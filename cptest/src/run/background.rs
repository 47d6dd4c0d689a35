//! The state of a scenario's rules: how they start, and how triggers act.
//!
//! `observe.rs` has what the rules do after each scan, and `ending.rs` has what they do when they end.
//!
//! A rule's *lead* is the time for which its condition must hold before it counts as true. A *turn* here is a
//! change between true and false. All times are in nanoseconds.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use scanrig_lang::value::format_duration;
use scanrig_lang::{Span, Value};
use scanrig_vm::{Clock, SourceError, Watched};

use super::ramp::Ramp;
use super::{Runner, holds};
use crate::codes;
use crate::plan::{Check, Rule, Step};
use crate::{Duration, EventKind};

/// The most rules that can be active at one time. Each is looked at after every scan.
const MOST_RULES: usize = 10_000;
/// The most AT lines that can wait for their time. They cost only memory while they wait.
const MOST_TIMED: usize = 1_000_000;

/// A condition over time.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Signal {
    /// Since when the condition has held.
    pub since: Option<i64>,
    /// Whether the condition has held for its lead time.
    pub is_on: bool,
    /// When the signal last turned on, as long as it stays on. Being on from the start is no turn.
    pub turned_on: Option<i64>,
}

impl Signal {
    /// Takes a sample: whether the condition `holds` at `time`. Returns whether the signal has turned, either
    /// way.
    pub fn update(&mut self, holds: bool, time: i64, lead: i64) -> bool {
        self.since = holds.then(|| self.since.unwrap_or(time));
        let is_on = self.since.is_some_and(|since| time - since >= lead);
        let has_turned = std::mem::replace(&mut self.is_on, is_on) != is_on;
        self.turned_on = if has_turned { is_on.then_some(time) } else { self.turned_on };
        has_turned
    }
}

/// A rule that has been started.
#[derive(Clone)]
pub(super) struct Active {
    pub span: Span,
    pub rule: Arc<Rule>,
    /// The number of DURING blocks around the rule's line.
    pub depth: usize,
    /// When the rule started; or, for an EXPECT, when its cause came last.
    pub latest_start: i64,
    /// The signal of the rule's condition or cause; and, for BEFORE, the signal of what must come second.
    pub signals: [Signal; 2],
    /// When the cause came that is not answered yet; or, for BEFORE, when the first condition came.
    pub caused_at: Option<i64>,
    /// The value that a WATCH has seen last.
    pub logged: Option<Value>,
    /// Whether the rule has fired, or had something to check.
    pub has_acted: bool,
    /// Whether the rule has been decided for good. It is removed when the instant ends.
    pub is_done: bool,
    pub pending: Pending,
}

/// What a rule has seen in the scans of the present instant. It is logged, or acted on, when the instant ends.
#[derive(Clone, Default)]
pub(super) struct Pending {
    /// The new values of a WATCH.
    pub values: Vec<Value>,
    /// The turns of an ALARM or EVENT, each with whether it turned on.
    pub turns: Vec<bool>,
    /// How often an EXPECT was met.
    pub passes: u32,
    /// Whether a WHEN must act.
    pub is_due: bool,
    /// For BEFORE: whether the first condition came in an earlier scan of this instant.
    pub came_earlier: bool,
}

/// An AT line, or the end of a trigger's PULSE, that waits for its time.
#[derive(Clone)]
pub(super) struct Timed {
    pub span: Span,
    pub rule: Arc<Rule>,
    /// The number of DURING blocks around the line.
    depth: usize,
}

/// How a trigger is set in training.
#[derive(Clone)]
pub(super) struct Switch {
    pub rule: Arc<Rule>,
    pub is_on: bool,
    /// The steps that the trigger performs in place of the rule's steps. The user can change their values.
    pub steps: Vec<Step>,
    /// How often the trigger has acted.
    pub count: u64,
}

/// All rules of a running test.
#[derive(Clone, Default)]
pub(super) struct Background {
    /// The settings of the triggers in training. A test that runs by itself has none.
    pub switches: Vec<Switch>,
    /// Whether this state has changed, so that an earlier copy of it is out of date.
    pub has_changed: bool,
    pub active: Vec<Active>,
    /// The AT lines that wait, by their time and then by the order in which they started.
    timed: BTreeMap<(i64, u64), Timed>,
    /// How many AT lines have started.
    timed_count: u64,
    /// The AT lines that were warned of, because their time had passed when they started.
    late: HashSet<Span>,
    /// The rules that start after the next scan.
    pub deferred: Vec<(Span, Arc<Rule>)>,
    pub ramps: Vec<Ramp>,
    /// The number of DURING blocks around the line that acts now.
    pub depth: usize,
    /// For each open DURING, the `timed_count` at its start.
    timed_counts: Vec<u64>,
}

impl Background {
    pub fn is_empty(&self) -> bool {
        self.active.is_empty() && self.timed.is_empty() && self.deferred.is_empty() && self.ramps.is_empty()
    }

    pub fn enter_during(&mut self) {
        self.depth += 1;
        self.timed_counts.push(self.timed_count);
    }

    /// Drops the rules and the ramps of the innermost DURING.
    pub fn leave_during(&mut self) {
        let depth = self.depth;
        self.active.retain(|active| active.depth < depth);
        self.ramps.retain(|ramp| ramp.depth < depth);
        if self.waiting_in_during().next().is_some() {
            self.timed.retain(|_, timed| timed.depth < depth);
        }
        self.timed_counts.pop();
        self.depth = depth.saturating_sub(1);
    }

    /// The lines of the innermost DURING, or else of the test, that wait for their time.
    pub fn waiting_in_during(&self) -> impl Iterator<Item = &Timed> {
        // Very many lines may wait, so they are searched only if the DURING has started one.
        let has_started_any = self.timed_counts.last() != Some(&self.timed_count);
        self.timed.values().take_while(move |_| has_started_any).filter(|timed| timed.depth >= self.depth)
    }

    fn schedule(&mut self, time: i64, timed: Timed) {
        self.timed_count += 1;
        self.timed.insert((time, self.timed_count), timed);
    }

    /// Drops all rules, but keeps the settings of the triggers.
    pub fn stop(&mut self) {
        let switches = std::mem::take(&mut self.switches);
        *self = Background { switches, has_changed: true, ..Background::default() };
    }

    /// All that the active rules look at. Scans may be skipped only while it stays the same.
    pub fn watched(&self) -> impl Iterator<Item = Watched<'_>> {
        self.active.iter().flat_map(|active| match &*active.rule {
            Rule::Watch(variable, _) => vec![Watched::Variable(variable)],
            rule => rule.checks().into_iter().map(Check::watched).collect(),
        })
    }

    /// The first time at which a rule can act, though all that it looks at stays the same.
    pub fn next_deadline(&self, clock: Clock) -> i64 {
        let after = |start: Option<i64>, wait: Duration| Some(start?.saturating_add(length(wait, clock)));
        let deadlines = self.active.iter().flat_map(
            |Active { rule, signals: [first, _], caused_at, has_acted, .. }| {
                let usual = match &**rule {
                    Rule::When { delay, .. } => after(first.turned_on, *delay),
                    Rule::Follows { limit, .. } => after(*caused_at, *limit),
                    // An ALWAYS, a NEVER or a HOLD may fail at its first look, so the scan before that must not be
                    // skipped.
                    Rule::Invariant(..) | Rule::Holds(..) if !has_acted => Some(0),
                    _ => None,
                };
                [usual, after(first.since.filter(|_| !first.is_on), rule.conditions().1)]
            },
        );
        let next_timed = self.timed.keys().next().map(|&(time, _)| time);
        deadlines.flatten().chain(next_timed).min().unwrap_or(i64::MAX)
    }

    /// The names of the alarms that are on, each with the time at which it came.
    pub fn alarms(&self) -> impl Iterator<Item = (String, i64)> {
        self.active.iter().filter_map(|active| match (&*active.rule, active.signals[0]) {
            (Rule::Alarm { name, kind: EventKind::Alarm, .. }, Signal { is_on: true, since, turned_on }) => {
                Some((name.clone(), turned_on.or(since)?))
            }
            _ => None,
        })
    }
}

/// The nanoseconds that `duration` takes on a controller with this clock.
pub(super) fn length(duration: Duration, clock: Clock) -> i64 {
    duration.end(Clock { now: 0, cycle: 0, ..clock })
}

pub(super) fn already_true(check: &Check) -> String {
    format!("{} was already true when this line ran, and never turned true after it", check.as_event())
}

impl Runner<'_> {
    /// Starts `rule` at `time`, and takes its first sample. A condition that is already true does not count
    /// as a turn.
    pub(super) fn start(&mut self, span: Span, rule: &Arc<Rule>, time: i64) -> Result<(), SourceError> {
        self.origin = span;
        self.background.has_changed = true;
        self.has_triggers |= matches!(**rule, Rule::At(..) | Rule::When { .. } | Rule::Ramp { .. });
        let clock = self.source.clock();
        match &**rule {
            Rule::At(due, _) => return self.start_timed(span, rule, *due, time),
            Rule::Ramp { variable, goal, length: over } => {
                return self.start_ramp(variable, goal, length(*over, clock));
            }
            Rule::After(delay, _) => {
                // A new pulse of the same trigger replaces the one in progress. It counts from the first scan that
                // sees it, and outlasts a DURING, so that the variable is always reset.
                self.background.timed.retain(|_, timed| !Arc::ptr_eq(&timed.rule, rule));
                let end = clock.next_scan.saturating_add(length(*delay, clock));
                self.background.schedule(end, Timed { span, rule: rule.clone(), depth: 0 });
                return Ok(());
            }
            _ => {}
        }
        if self.background.active.len() >= MOST_RULES {
            return Err(SourceError::Failed(format!(
                "more rules would be active than the limit of {MOST_RULES}"
            )));
        }
        let mut active = Active {
            span,
            rule: rule.clone(),
            depth: self.background.depth,
            latest_start: time,
            signals: Default::default(),
            caused_at: None,
            logged: None,
            has_acted: false,
            is_done: false,
            pending: Pending::default(),
        };
        let (conditions, lead) = rule.conditions();
        for (signal, condition) in active.signals.iter_mut().zip(conditions) {
            signal.update(holds(self.source, condition)?, time, length(lead, self.source.clock()));
            signal.turned_on = None;
        }
        match &**rule {
            Rule::Watch(variable, _) => {
                active.logged = self.source.read(variable).ok();
                self.note_context(variable);
                self.log_value(time, EventKind::Snapshot, variable, active.logged.as_ref());
            }
            Rule::Alarm { name, kind, condition, .. } if active.signals[0].is_on => {
                self.log_alarm(time, *kind, name, condition, true)
            }
            _ => {}
        }
        self.background.active.push(active);
        self.fire_timed(self.time())
    }

    /// Starts an AT line at `time`. It acts once `due` has passed since the test began.
    fn start_timed(
        &mut self,
        span: Span,
        rule: &Arc<Rule>,
        due: Duration,
        time: i64,
    ) -> Result<(), SourceError> {
        if self.background.timed.len() >= MOST_TIMED {
            return Err(SourceError::Failed(format!(
                "more AT lines would wait than the limit of {MOST_TIMED}"
            )));
        }
        let due_time = length(due, self.source.clock());
        if due_time < time {
            // The line acts now, so that is the time which it must log.
            self.record.latest = self.record.latest.max(time);
            if self.background.late.insert(span) {
                let now = format_duration(time);
                let warning =
                    format!("AT counts from the test's start and {due} has passed, so this acted at {now}");
                self.record.warnings.push(codes::AT_TIME_PASSED.warning(span, warning));
            }
        }
        self.background.schedule(due_time, Timed { span, rule: rule.clone(), depth: self.background.depth });
        self.fire_timed(self.time())
    }

    /// Runs the AT lines that are due at `until`, earliest first, and moves the ramps to that time.
    pub(super) fn fire_timed(&mut self, until: i64) -> Result<(), SourceError> {
        while let Some(first) = self.background.timed.first_entry().filter(|first| first.key().0 <= until) {
            let ((time, _), Timed { rule, depth, .. }) = first.remove_entry();
            let time = time.max(self.record.latest);
            self.move_ramps(time)?;
            self.fire(&rule, depth, time)?;
        }
        self.move_ramps(until)
    }

    /// Performs the steps of a trigger, and logs them at `time`. In training, its switch decides whether it
    /// acts and what it writes. `depth` is that of the trigger's line, so that a ramp which it starts ends with it.
    pub(super) fn fire(&mut self, rule: &Arc<Rule>, depth: usize, time: i64) -> Result<(), SourceError> {
        let Some(usual) = rule.steps() else { return Ok(()) };
        let switch = self.background.switches.iter_mut().find(|switch| Arc::ptr_eq(&switch.rule, rule));
        let set = switch.map(|switch| {
            switch.count += u64::from(switch.is_on);
            if switch.is_on { switch.steps.clone() } else { Vec::new() }
        });
        self.background.has_changed = true;
        let outer = std::mem::replace(&mut self.background.depth, depth);
        let before = (self.trigger_time.replace(time), self.origin, outer);
        set.as_ref().unwrap_or(usual).iter().try_for_each(|step| self.perform(step))?;
        (self.trigger_time, self.origin, self.background.depth) = before;
        Ok(())
    }
}
