//! A scenario that follows a controller which someone else runs, and which goes on after a failure.

use std::sync::Arc;

use scanrig_lang::{Diagnostic, Sources, Span, Value, Variable};
use scanrig_vm::{Clock, DataSource, RememberedValues, SourceError};

use super::background::{Background, Switch};
use super::record::Record;
use super::{Runner, holds};
use crate::origins::Origins;
use crate::plan::{Action, Check, Operand, Rule, Step};
use crate::{Duration, Event, Failure, Typed};

/// The most steps between two instants. A loop that never waits must not keep the controller from running.
const MOST_STEPS_AT_ONCE: usize = 100_000;

/// What a scenario has seen and done since it was last asked.
#[derive(Default)]
#[non_exhaustive]
pub struct News {
    /// The new rows of the scenario's log.
    pub events: Vec<Event>,
    /// The checks that failed.
    pub failures: Vec<Failure>,
    /// Whether the scenario's state has changed, so that an earlier copy is out of date.
    pub has_changed: bool,
}

/// A time or condition trigger of a scenario.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trigger {
    /// What makes the trigger act, such as `at 2s` or `when Level > 28 for 1s`.
    pub cause: String,
    /// What the trigger does, with the values that it would write now.
    pub effect: String,
    /// The value that the trigger writes, if it writes one.
    pub value: Option<String>,
    /// Whether the trigger is switched on.
    pub is_on: bool,
    /// How often the trigger has acted.
    pub count: u64,
}

/// A list of steps that is being run: the test's own, or the body of a loop.
#[derive(Clone)]
struct Round {
    steps: Arc<[Step]>,
    /// The position of the next step.
    position: usize,
    /// How often the list runs again after this time.
    left: u64,
}

/// A test that runs beside a controller which the debugger or the monitor drives. A clone is a snapshot of its state.
#[derive(Clone, Default)]
pub struct Scenario {
    /// The lists of steps that are open, with the test's own first and the innermost loop last. The list is empty once
    /// the test has ended.
    rounds: Vec<Round>,
    /// The scenario's own time, which may lie between two scans.
    now: i64,
    /// The end of the wait that is in progress.
    deadline: Option<i64>,
    background: Background,
    /// The clock's cycle and next scan time at the last look. If they have changed, a scan has run since.
    last_scan: Option<(u64, i64)>,
    /// The time of the last row of the log.
    latest: i64,
    checks: u64,
    failures: u64,
    origins: Origins,
    /// The values that the scenario's LETs have remembered.
    remembered: RememberedValues,
    /// After the debugger has gone back: the values of later states, which the data source still has.
    undone: Option<RememberedValues>,
}

/// Adds a switch for each trigger among `steps`, including those in loops.
fn add_switches(steps: &[Step], switches: &mut Vec<Switch>) {
    for step in steps {
        match &step.action {
            Action::Start { rule, is_on, .. }
                if let Rule::At(_, steps) | Rule::When { steps, .. } = &**rule =>
            {
                switches.push(Switch { rule: rule.clone(), is_on: *is_on, steps: steps.clone(), count: 0 })
            }
            Action::Repeat(_, body) => add_switches(body, switches),
            _ => {}
        }
    }
}

impl Scenario {
    /// A scenario for a controller that has not run yet.
    pub(crate) fn new(steps: &[Step], origins: &Origins) -> Scenario {
        let mut scenario = Scenario {
            rounds: vec![Round { steps: steps.into(), position: 0, left: 0 }],
            origins: origins.clone(),
            ..Scenario::default()
        };
        add_switches(steps, &mut scenario.background.switches);
        scenario
    }

    /// Lets the scenario look at `source` and act on it. Call this before the first scan, and after each instant. To
    /// let the rules see every task's scan, also call it when the source [stands between two
    /// scans](DataSource::ended_scan).
    pub fn follow(&mut self, source: &mut dyn DataSource, sources: &Sources) -> News {
        if let Some(task) = source.ended_scan() {
            return self.with_runner(source, sources, |_, runner| runner.observe_between_scans(task));
        }
        let clock = source.clock();
        let first_steps =
            self.rounds.first().filter(|_| self.last_scan.is_none()).map(|round| round.steps.clone());
        let has_scanned = self
            .last_scan
            .replace((clock.cycle, clock.next_scan))
            .is_some_and(|last| last != (clock.cycle, clock.next_scan));
        self.with_runner(source, sources, |scenario, runner| {
            runner.count_calls(first_steps.as_deref().unwrap_or_default())?;
            if has_scanned {
                runner.observe()?;
            }
            scenario.proceed(runner)?;
            runner.fire_timed(clock.next_scan)
        })
    }

    /// Starts the rules among `typed`.
    pub fn add(&mut self, typed: &Typed, source: &mut dyn DataSource, sources: &Sources) -> News {
        add_switches(&typed.steps, &mut self.background.switches);
        self.origins.merge(&typed.origins);
        self.last_scan.get_or_insert((source.clock().cycle, source.clock().next_scan));
        self.with_runner(source, sources, |_, runner| {
            runner.count_calls(&typed.steps)?;
            // Typed rules must not end with a DURING that the scenario's test is in.
            let depth = std::mem::take(&mut runner.background.depth);
            typed.steps.iter().try_for_each(|step| runner.perform(step))?;
            runner.background.depth = depth;
            runner.fire_timed(runner.source.clock().next_scan)
        })
    }

    /// Ends the ramps of the variables that `typed` is about to write, as a write of the scenario itself would.
    #[doc(hidden)]
    pub fn give_way_to(&mut self, typed: &Typed, source: &mut dyn DataSource, sources: &Sources) -> News {
        self.with_runner(source, sources, |_, runner| {
            runner.end_ramps_written_by(&typed.steps);
            Ok(())
        })
    }

    /// Whether the instruction at `place` is a RAMP that is moving `variable`.
    #[doc(hidden)]
    pub fn is_ramping(&self, variable: &Variable, place: Span) -> bool {
        let mut ramps = self.background.ramps.iter();
        ramps.any(|ramp| ramp.variable.is_same(variable) && self.origins.place(ramp.span) == place)
    }

    /// Lends the scenario's rules to a new runner, calls `act`, and takes the results back. If `act` fails,
    /// the scenario ends.
    fn with_runner(
        &mut self,
        source: &mut dyn DataSource,
        sources: &Sources,
        act: impl FnOnce(&mut Scenario, &mut Runner<'_>) -> Result<(), SourceError>,
    ) -> News {
        if let Some(undone) = self.undone.take()
            && let Some(values) = source.remembered()
        {
            values.remove(&undone);
            values.add(&self.remembered);
        }
        let mut runner = Runner::new(source, &[], sources);
        runner.origins = self.origins.clone();
        runner.remembered = std::mem::take(&mut self.remembered);
        runner.record = Record { events: Some(Vec::new()), latest: self.latest, ..Record::default() };
        runner.background = std::mem::take(&mut self.background);
        runner.background.has_changed = false;
        if let Err(error) = act(self, &mut runner) {
            runner.cannot_run(&error);
            // It would fail again after every scan.
            runner.background.stop();
            self.rounds.clear();
        }
        runner.source.announce(Span::NOWHERE);
        runner.place_record();
        let Runner { background, record, remembered, .. } = runner;
        self.remembered = remembered;
        self.background = background;
        self.latest = record.latest;
        self.checks += record.checks;
        self.failures += record.failures.len() as u64;
        let events = record.events.unwrap_or_default();
        News {
            has_changed: self.background.has_changed || !events.is_empty(),
            events,
            failures: record.failures,
        }
    }

    /// Takes the steps of the test, up to a wait that is not over.
    fn proceed(&mut self, runner: &mut Runner<'_>) -> Result<(), SourceError> {
        for _ in 0..MOST_STEPS_AT_ONCE {
            let Some(Round { steps, position, left }) = self.rounds.last().cloned() else { break };
            let (innermost, step) = (self.rounds.len() - 1, steps.get(position));
            runner.trigger_time = Some(self.now);
            match step.map(|step| (step, &step.action)) {
                Some((step, Action::Wait(length))) if !self.has_waited(runner, step, *length, None)? => break,
                Some((step, Action::WaitUntil(check, limit)))
                    if !self.has_waited(runner, step, *limit, Some(check))? =>
                {
                    break;
                }
                Some((_, Action::Wait(_) | Action::WaitUntil(..) | Action::ExpectFault)) => {}
                Some((_, Action::Repeat(count, body))) => {
                    self.rounds.extend(count.checked_sub(1).map(|left| Round {
                        steps: body[..].into(),
                        position: 0,
                        left,
                    }))
                }
                Some((step, _)) => runner.perform(step)?,
                None if left > 0 => {
                    self.rounds[innermost] = Round { steps: steps.clone(), position: 0, left: left - 1 }
                }
                None => _ = self.rounds.pop(),
            }
            if let Some(round) = self.rounds.get_mut(innermost).filter(|_| step.is_some()) {
                round.position += 1;
            }
            runner.background.has_changed = true;
            if self.rounds.is_empty() {
                runner.close_expectations();
            }
        }
        runner.trigger_time = None;
        Ok(())
    }

    /// Starts or continues a wait, and returns whether it is over. With `check`, it is a WAIT UNTIL with the
    /// limit `length`, and the check is made when the wait ends.
    fn has_waited(
        &mut self,
        runner: &mut Runner<'_>,
        step: &Step,
        length: Duration,
        check: Option<&Check>,
    ) -> Result<bool, SourceError> {
        let (clock, is_new) = (runner.source.clock(), self.deadline.is_none());
        let start = Clock { now: self.now, ..clock };
        let deadline = match self.deadline {
            Some(deadline) => deadline,
            None if check.is_some() => length.end(start),
            None => length.checked_end(start)?,
        };
        self.deadline = Some(deadline);
        runner.background.has_changed |= is_new;
        if let Some(check) = check {
            // On the wall clock, scans that take no time in a test end in instants of their own.
            let has_costs = runner.source.setup().tasks().iter().any(|task| task.cost.is_some());
            if !is_new && !has_costs && clock.next_scan < clock.next_release {
                return Ok(false);
            }
            self.now = if is_new { self.now } else { clock.next_scan };
            if !holds(runner.source, check)? && clock.next_scan <= length.last_start(deadline) {
                return Ok(false);
            }
            (runner.origin, runner.trigger_time) = (step.span, Some(self.now));
            runner.check(step.span, check, Some(length))?;
        } else if clock.next_scan < deadline {
            return Ok(false);
        } else {
            runner.fire_timed(deadline)?;
            self.now = deadline;
        }
        self.deadline = None;
        Ok(true)
    }

    /// The instruction at which the scenario waits, and the latest time at which that wait ends. There is none once the
    /// test has ended.
    pub fn position(&self) -> Option<(Span, Option<i64>)> {
        let Round { steps, position, .. } = self.rounds.last()?;
        Some((self.origins.place(steps.get(*position).or(steps.last())?.span), self.deadline))
    }

    /// How many checks the scenario has made, and how many of them failed.
    pub fn score(&self) -> (u64, u64) {
        (self.checks, self.failures)
    }

    /// The alarms that are on, each with the time at which it came.
    pub fn alarms(&self) -> Vec<(String, i64)> {
        self.background.alarms().collect()
    }

    /// The triggers in the order of the test, including triggers whose lines have not run yet.
    pub fn triggers(&self) -> Vec<Trigger> {
        let trigger = |Switch { rule, is_on, steps, count }: &Switch| Trigger {
            cause: rule.describe_cause(),
            effect: steps.iter().map(|step| step.action.describe()).collect::<Vec<_>>().join(", "),
            value: steps.iter().find_map(|step| match &step.action {
                Action::Write(variable, value) | Action::Force(variable, value) => {
                    Some(value.describe(variable))
                }
                Action::Start { rule, .. } if let Rule::Ramp { variable, goal, .. } = &**rule => {
                    Some(goal.describe(variable))
                }
                _ => None,
            }),
            is_on: *is_on,
            count: *count,
        };
        self.background.switches.iter().map(trigger).collect()
    }

    /// Switches the trigger at `position` on, or off.
    pub fn toggle(&mut self, position: usize) {
        if let Some(switch) = self.background.switches.get_mut(position) {
            switch.is_on = !switch.is_on;
        }
    }

    /// Makes the trigger at `position` write the literal `text` from now on.
    pub fn set_value(&mut self, position: usize, text: &str) -> Result<(), Diagnostic> {
        let Some(switch) = self.background.switches.get_mut(position) else { return Ok(()) };
        let mut steps = switch.steps.clone();
        for step in &mut steps {
            let read = |variable: &Variable| Value::parse(text, variable.ty()).map(Operand::Value);
            match &mut step.action {
                Action::Write(variable, value) | Action::Force(variable, value) => *value = read(variable)?,
                Action::Start { rule, .. } if let Rule::Ramp { variable, length, .. } = &**rule => {
                    let ramp =
                        Rule::Ramp { variable: variable.clone(), goal: read(variable)?, length: *length };
                    *rule = Arc::new(ramp);
                }
                _ => {}
            }
        }
        switch.steps = steps;
        Ok(())
    }

    /// Performs the steps of the trigger at `position` now, even if the trigger is switched off.
    pub fn fire(&mut self, position: usize, source: &mut dyn DataSource, sources: &Sources) -> News {
        let steps = self.background.switches.get(position).map_or(Vec::new(), |switch| switch.steps.clone());
        self.with_runner(source, sources, |_, runner| steps.iter().try_for_each(|step| runner.perform(step)))
    }

    /// Copies the triggers' switches and values from `later`, which is a later state of this scenario. So going back in
    /// time does not undo what the user has set.
    pub fn keep_settings(&mut self, later: &Scenario) {
        let mut undone = later.undone.clone().unwrap_or_default();
        undone.add(&later.remembered);
        self.undone = Some(undone);
        for (switch, set) in self.background.switches.iter_mut().zip(&later.background.switches) {
            (switch.is_on, switch.steps) = (set.is_on, set.steps.clone());
        }
    }
}
