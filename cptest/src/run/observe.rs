//! What the rules of a scenario do after each scan.
//!
//! Several tasks of one controller can scan at one time, and a later one can overwrite what an earlier one wrote.
//! So the rules also look between those scans. A broken rule fails there and then. All else that they see there is
//! kept until the instant ends, so that the order of a log does not depend on how a program is divided into tasks.

use scanrig_lang::value::format_duration;
use scanrig_lang::{Elementary, Setup, Value, Variable};
use scanrig_vm::{Clock, SourceError};

use super::background::{Active, already_true, length};
use super::{Runner, holds};
use crate::EventKind;
use crate::plan::{Check, Rule, as_real};

/// When the rules look at the controller.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Moment {
    /// A scan has ended, and another scan of the same controller follows at the same time.
    BetweenScans,
    /// All scans of this time have ended.
    EndOfInstant,
}

/// How a rule was broken.
struct Breach<'a> {
    /// The part of the rule that is at fault.
    check: &'a Check,
    summary: String,
    /// When the cause came that was not answered.
    cause_time: Option<i64>,
}

/// Whether `new` lies at least `deadband` from `old`.
fn has_moved(variable: &Variable, old: &Value, new: &Value, deadband: f64) -> bool {
    // A stored real can lie half a step beside the decimal that it stands for.
    let precision = match variable.ty().elementary() {
        Some(Elementary::Real) => f32::EPSILON.into(),
        Some(Elementary::Lreal) => f64::EPSILON,
        _ => 0.0,
    };
    let (a, b) = (as_real(old), as_real(new));
    let is_within = deadband > 0.0 && (a - b).abs() + a.abs().max(b.abs()) * precision < deadband;
    !old.is_identical(new) && !is_within
}

/// Whether a scan of `task` matters to `rule`. Controllers run side by side, so the scans of one controller say
/// nothing about a rule that reads only the variables of others.
fn concerns(setup: &Setup, task: usize, rule: &Rule) -> bool {
    let Some(controller) = setup.controller_of_task(task) else { return true };
    let is_own = |variable: &Variable| setup.controller_of(variable) == Some(controller);
    match rule {
        Rule::Watch(variable, _) => is_own(variable),
        _ => rule.checks().into_iter().flat_map(Check::variables).any(|variable| is_own(variable)),
    }
}

impl Runner<'_> {
    /// Looks at the rules after a scan of `task`, when another scan of its controller follows at the same time.
    pub(super) fn observe_between_scans(&mut self, task: usize) -> Result<(), SourceError> {
        let mut all = std::mem::take(&mut self.background.active);
        let (failures, clock) = (self.record.failures.len(), self.source.clock());
        for active in &mut all {
            if !active.is_done && concerns(self.source.setup(), task, &active.rule) {
                self.sample_rule(active, Moment::BetweenScans, clock)?;
                self.judge(active, Moment::BetweenScans, clock)?;
            }
        }
        // A failure ends the test before the instant does, and its log must show what led to it.
        if self.record.failures.len() > failures {
            self.log_samples(&mut all, clock.scan_start);
        }
        self.background.active = all;
        Ok(())
    }

    /// Looks at the rules when all scans of an instant have ended. First come changes, then alarms that cleared,
    /// then alarms that rose, then expectations, and last triggers.
    pub(super) fn observe(&mut self) -> Result<(), SourceError> {
        let clock = self.source.clock();
        let time = clock.scan_start;
        let mut all = std::mem::take(&mut self.background.active);
        for active in &mut all {
            self.sample_rule(active, Moment::EndOfInstant, clock)?;
        }
        self.log_samples(&mut all, clock.scan_start);
        for active in &mut all {
            self.judge(active, Moment::EndOfInstant, clock)?;
        }
        for active in &mut all {
            let Rule::When { delay, .. } = &*active.rule else { continue };
            let has_lasted = |turned: &mut i64| time - *turned >= length(*delay, clock);
            let is_due = active.signals[0].turned_on.take_if(has_lasted).is_some();
            if std::mem::take(&mut active.pending.is_due) || is_due {
                active.has_acted = true;
                self.fire(&active.rule, active.depth, time)?;
            }
        }
        all.retain(|active| !active.is_done);
        self.background.active = all;
        for (span, rule) in std::mem::take(&mut self.background.deferred) {
            self.start(span, &rule, time)?;
        }
        Ok(())
    }

    /// Reads the conditions or the variable of one rule, and notes what has changed.
    fn sample_rule(&mut self, active: &mut Active, moment: Moment, clock: Clock) -> Result<(), SourceError> {
        let (conditions, lead) = active.rule.conditions();
        let lead = length(lead, clock);
        let before = active.signals;
        self.origin = active.span;
        for (signal, condition) in active.signals.iter_mut().zip(conditions) {
            let is_true = holds(self.source, condition)?;
            // A condition has lasted until this time only if no later scan of the instant clears it.
            if moment == Moment::BetweenScans && is_true && lead > 0 {
                continue;
            }
            if signal.update(is_true, clock.scan_start, lead) && matches!(*active.rule, Rule::Alarm { .. }) {
                active.pending.turns.push(signal.is_on);
            }
        }
        self.background.has_changed |= before != active.signals;
        match &*active.rule {
            Rule::Watch(variable, deadband) => {
                if let Ok(value) = self.source.read(variable)
                    && active.logged.as_ref().is_none_or(|old| has_moved(variable, old, &value, *deadband))
                {
                    active.pending.values.push(value.clone());
                    active.logged = Some(value);
                }
            }
            Rule::When { delay, .. } if length(*delay, clock) == 0 => {
                active.pending.is_due |= active.signals[0].turned_on.take().is_some();
            }
            _ => {}
        }
        Ok(())
    }

    /// Logs the changes and the turns of alarms that the rules have seen in this instant.
    fn log_samples(&mut self, all: &mut [Active], time: i64) {
        let mut turns = Vec::new();
        for (position, active) in all.iter_mut().enumerate() {
            if let Rule::Watch(variable, _) = &*active.rule {
                self.origin = active.span;
                for value in active.pending.values.drain(..) {
                    self.log_value(time, EventKind::Change, variable, Some(&value));
                }
            }
            let last_first = active.pending.turns.drain(..).rev().enumerate();
            turns.extend(
                last_first.map(|(later_turns, is_on)| (std::cmp::Reverse(later_turns), is_on, position)),
            );
        }
        // The turns of one alarm stay in their order. Among the last turns, alarms that clear come first.
        turns.sort_unstable();
        for (_, is_on, position) in turns {
            if let Rule::Alarm { name, kind, condition, .. } = &*all[position].rule {
                self.origin = all[position].span;
                self.log_alarm(time, *kind, name, condition, is_on);
            }
        }
    }

    /// Decides whether an ALWAYS, a NEVER, a HOLD or an EXPECT has been met or broken.
    fn judge(&mut self, active: &mut Active, moment: Moment, clock: Clock) -> Result<(), SourceError> {
        let rule = active.rule.clone();
        let time = clock.scan_start;
        self.origin = active.span;
        let breach = if active.is_done { None } else { self.breach(&rule, active, moment, clock)? };
        if moment == Moment::EndOfInstant || breach.is_some() {
            for _ in 0..std::mem::take(&mut active.pending.passes) {
                self.record.checks += 1;
                self.log_check(time, || rule.describe(), &rule.checks(), true);
            }
        }
        let Some(Breach { check, summary, cause_time }) = breach else { return Ok(()) };
        // An invariant or a HOLD has counted as one check at its first look.
        self.record.checks += u64::from(!matches!(*rule, Rule::Invariant(..) | Rule::Holds(..)));
        self.log_check(time, || rule.describe(), &rule.checks(), false);
        active.is_done = true;
        self.fail_rule_of(active.span, &rule, check, summary, cause_time);
        Ok(())
    }

    /// How `rule` is broken now, if it is. An expectation that is met adds to the passes of `active`.
    fn breach<'r>(
        &mut self,
        rule: &'r Rule,
        active: &mut Active,
        moment: Moment,
        clock: Clock,
    ) -> Result<Option<Breach<'r>>, SourceError> {
        let [first, second] = &mut active.signals;
        match rule {
            Rule::Invariant(check, must_hold) => {
                self.record.checks += u64::from(!active.has_acted);
                active.has_acted = true;
                if holds(self.source, check)? == *must_hold {
                    return Ok(None);
                }
                Ok(Some(Breach {
                    check,
                    summary: self.broken_invariant(check, *must_hold),
                    cause_time: None,
                }))
            }
            Rule::Holds(check, length) => {
                let is_first_scan = !std::mem::replace(&mut active.has_acted, true);
                self.record.checks += u64::from(is_first_scan);
                if holds(self.source, check)? {
                    return Ok(None);
                }
                let lasted = format_duration((clock.scan_start - active.latest_start).max(0));
                let how = match is_first_scan {
                    true => "is not true after the first scan".into(),
                    false => format!("held for only {lasted}"),
                };
                let summary = format!("{} must hold for {length}, but {how}", check.as_event());
                Ok(Some(Breach { check, summary, cause_time: Some(active.latest_start) }))
            }
            Rule::Follows { cause, effect, earliest, limit } => {
                // If the cause comes again, its first turn gives the deadline, and its last one the earliest time.
                let turned_on = first.turned_on.take();
                active.latest_start = turned_on.unwrap_or(active.latest_start);
                active.caused_at = active.caused_at.or(turned_on);
                let Some(caused_at) = active.caused_at else { return Ok(None) };
                let is_met = holds(self.source, effect)?;
                let deadline = caused_at.saturating_add(length(*limit, clock));
                let is_overdue = moment == Moment::EndOfInstant && clock.next_scan > deadline;
                if !is_met && !is_overdue {
                    return Ok(None);
                }
                active.caused_at = None;
                active.has_acted = true;
                let delay = clock.scan_start - active.latest_start;
                if let Some(earliest) = earliest.filter(|&earliest| is_met && delay < length(earliest, clock))
                {
                    let how = match delay {
                        0 => "was already true in the scan of".into(),
                        _ => format!("came only {} after", format_duration(delay)),
                    };
                    let summary = format!(
                        "{} {how} {} at {}, but must not come earlier than {earliest} after it",
                        effect.as_event(),
                        cause.as_event(),
                        format_duration(active.latest_start)
                    );
                    return Ok(Some(Breach {
                        check: effect,
                        summary,
                        cause_time: Some(active.latest_start),
                    }));
                } else if is_met {
                    active.pending.passes += 1;
                    return Ok(None);
                }
                let summary = format!(
                    "{} did not follow within {limit} of {}, which came at {}",
                    effect.as_event(),
                    cause.as_event(),
                    format_duration(caused_at)
                );
                Ok(Some(Breach { check: effect, summary, cause_time: Some(caused_at) }))
            }
            Rule::Before(earlier, later) => {
                active.caused_at = active.caused_at.or(first.turned_on);
                let came_earlier = active.pending.came_earlier;
                active.pending.came_earlier = moment == Moment::BetweenScans && active.caused_at.is_some();
                if second.turned_on.is_none() {
                    return Ok(None);
                }
                active.is_done = true;
                let later = later.as_event();
                let summary = match active.caused_at {
                    Some(time) if came_earlier || time < clock.scan_start => {
                        active.pending.passes += 1;
                        return Ok(None);
                    }
                    Some(_) => format!("{later} came in the same scan as {}", earlier.as_event()),
                    None if first.is_on => format!("{later} came, but {}", already_true(earlier)),
                    None => format!("{later} came before {}", earlier.as_event()),
                };
                Ok(Some(Breach { check: earlier, summary, cause_time: None }))
            }
            _ => Ok(None),
        }
    }
}
