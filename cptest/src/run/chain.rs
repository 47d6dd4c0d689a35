//! Follows the cause of a failure from variable to variable, with [`why_not`].
//!
//! That function explains a controller's next scan. So the runner keeps a copy of the controller from just before each
//! scan that matters: the last scan before a failure, and the scan in which a latched variable took its wrong value. An
//! earlier run of the test has found the times of those scans.

use std::sync::Arc;

use scanrig_lang::value::format_duration;
use scanrig_lang::{Comparison, Sources, Type, Value, Variable};
use scanrig_vm::DataSource;

use super::chart::waiting_step;
use super::ranking::{Past, direct_causes, is_seal, shorten, variable_of};
use super::rung::{DrawnRung, rungs_of};
use super::rung_values::Scan;
use super::{Runner, holds};
use crate::causes::{Answer, Cause, Fact, Goal, Moment, Obstacle, why_not};
use crate::plan::{Check, Expectation, Subject, Test};

/// The most variables beside the likeliest chain whose changes are followed.
const MOST_FOLLOWED: usize = 20;
/// The most variables of one chain that are asked about again.
const MOST_ASKED_AGAIN: usize = 2;

/// Which scan a chain explains.
#[derive(Clone, Copy)]
enum Occasion {
    /// The last scan before the failure.
    Failure,
    /// The earlier scan at this time, in which a variable changed.
    Change(i64),
}

/// The copies of a controller that a run keeps, to explain its failures.
pub(super) struct Copies {
    subject: Subject,
    /// The time of each scan that matters, and the controller just before that scan once the run has reached it.
    before: Vec<(i64, Option<Box<dyn DataSource>>)>,
}

impl Copies {
    /// Prepares to keep a copy before each of the `scans` of `test`.
    pub fn new(test: &Test, scans: &[i64]) -> Option<Copies> {
        Some(Copies {
            subject: test.subject.clone()?,
            before: scans.iter().map(|&time| (time, None)).collect(),
        })
    }
}

/// The causes of a wrong value in one scan.
pub(super) struct Chain {
    answer: Answer,
    /// Where a chart in the chain stands, in words.
    pub step: Option<String>,
    /// The first variable in the chain that keeps a value from an earlier scan.
    pub latched: Option<Arc<Variable>>,
    /// The drawings of the first and the last rung in the chain.
    pub rungs: Vec<DrawnRung>,
}

impl Chain {
    /// The causes in words. In a diagram, a line names the rung that it enters, and not each contact.
    pub fn lines(&self, sources: &Sources) -> Vec<String> {
        let mut answer = self.answer.clone();
        unplace_contacts(&mut answer.causes, sources);
        let mut last_rung = None;
        let lines = answer.lines_at(Moment::AfterNextScan, sources).into_iter().map(|mut line| {
            let site = line.site.as_ref().filter(|_| line.place.is_some());
            if let Some((site, rung)) = site.and_then(|site| Some((site, sources.rung(site.origin)?))) {
                let entered = Some((site.viewpoint.pou, rung));
                let position = sources.position(site.origin).filter(|_| last_rung != entered);
                line.place = position.map(|position| format!("{}:{}, {rung}", position.file, position.line));
                last_rung = entered;
            }
            line.to_string()
        });
        lines.collect()
    }

    /// Whether this chain already names the root cause of `other`, with the same value.
    pub fn covers(&self, other: &Chain) -> bool {
        let state = |cause: &Cause| match &cause.fact {
            Fact::Value(reading) => Some((reading.name.clone(), reading.value.clone())),
            _ => None,
        };
        let root = other.answer.chain().skip(1).filter_map(state).last();
        root.is_some() && self.answer.all().into_iter().any(|cause| state(cause) == root)
    }

    /// The variables of the likeliest chain that can be followed, from the first to the root cause.
    pub fn variables(&self) -> Vec<Arc<Variable>> {
        self.answer.chain().filter_map(state_of).collect()
    }
}

/// The first variable in the likeliest chain of `answer` that keeps the value which an earlier scan gave it.
fn latched(answer: &Answer, past: Past<'_>) -> Option<Arc<Variable>> {
    let is_left_alone =
        |inner: &Cause| matches!(inner.fact, Fact::Skipped | Fact::OnlyWrongValues | Fact::Unreached);
    let keeps_value = |cause: &&Cause| {
        (!cause.causes.is_empty() && cause.causes.iter().all(is_left_alone))
            || direct_causes(cause).into_iter().any(is_seal)
    };
    let has_changed = |variable: &Arc<Variable>| {
        past.histories
            .iter()
            .any(|history| history.variable.is_same(variable) && history.last_change_by_program().is_some())
    };
    answer.chain().filter(keeps_value).filter_map(variable_of).find(has_changed)
}

/// The variable of `cause`, if it is a BOOL or an enumeration. A number can change in every scan, and following it
/// would then keep idle scans from being skipped.
fn state_of(cause: &Cause) -> Option<Arc<Variable>> {
    variable_of(cause)
        .filter(|variable| variable.ty().is_bool() || matches!(variable.ty(), Type::Enumeration(_)))
}

/// Takes the place from each variable that an element of a diagram reads. The drawing shows where that is.
fn unplace_contacts(causes: &mut [Cause], sources: &Sources) {
    for cause in causes {
        let is_value = matches!(cause.fact, Fact::Value(_));
        cause.site.take_if(|site| is_value && sources.element_inputs(site.origin).is_some());
        unplace_contacts(&mut cause.causes, sources);
    }
}

/// Asks again about a BOOL deep in the likeliest chain, if the answer had no room for all of its direct causes. The
/// cause that was left out may be the one that never changed.
fn complete(causes: &mut [Cause], before: &dyn DataSource, questions: usize) {
    let Some(cause) = causes.first_mut() else { return };
    let is_cut = cause.omitted > 0
        || direct_causes(cause)
            .iter()
            .any(|inner| inner.omitted > 0 && !matches!(inner.fact, Fact::Value(_)));
    if let (Fact::Value(reading), true) = (&cause.fact, is_cut && questions > 0)
        && let Some(variable) =
            reading.variable.as_ref().filter(|variable| variable.ty().is_bool() && reading.present.is_none())
        && let Some(answer) = why_not(
            before,
            Goal::Value(variable, Comparison::Equal, &Value::Bool(reading.value == "FALSE")),
            Moment::AfterNextScan,
        )
        && let Ok([fresh]) = <[Cause; 1]>::try_from(answer.causes)
    {
        *cause = Cause { site: cause.site.take(), ..fresh };
        return complete(&mut cause.causes, before, questions - 1);
    }
    complete(&mut cause.causes, before, questions);
}

impl Runner<'_> {
    /// Keeps a copy of the controller if its next scan, at `time`, is one that matters.
    pub(super) fn copy_before_scan(&mut self, time: i64) {
        let mut wanted = self.copies.iter_mut().flat_map(|copies| &mut copies.before);
        if let Some((_, copy)) = wanted.find(|(wanted, _)| *wanted == time) {
            *copy = self.source.fork();
        }
    }

    /// Why the last scan gave `check` its present value.
    pub(super) fn chain_of_check(&mut self, check: &Check) -> Option<Chain> {
        let is_met = holds(self.source, check).ok()?;
        match check {
            // The search sees only the program's variables, and not the values of LET and CALLS.
            Check::Condition(condition) if !condition.expression.query().remembered().is_empty() => None,
            Check::Condition(condition) if condition.expression.counts_calls() => None,
            Check::Condition(condition) if is_met => {
                self.chain(Goal::False(&condition.expression), Occasion::Failure)
            }
            Check::Condition(condition) => self.chain(Goal::True(&condition.expression), Occasion::Failure),
            Check::Variable(variable, expectation) => {
                let actual = self.source.read(variable).ok()?;
                let is_below = |bound: &Value| Comparison::Less.holds(actual.compare(bound, variable.ty()));
                let (comparison, bound) = match expectation {
                    _ if is_met => (Comparison::NotEqual, &actual),
                    Expectation::Compare(comparison, bound) => (*comparison, bound),
                    Expectation::Between(low, _) if is_below(low) => (Comparison::GreaterOrEqual, low),
                    Expectation::Between(_, high) => (Comparison::LessOrEqual, high),
                    Expectation::Near(..) => (Comparison::NotEqual, &actual),
                };
                self.chain(Goal::Value(variable, comparison, bound), Occasion::Failure)
            }
        }
    }

    /// Why `variable` took its present value, and the time of the scan in which it did.
    pub(super) fn chain_of_change(&mut self, variable: &Variable) -> Option<(Chain, i64)> {
        let (time, value) = self.history_of(variable)?.last_change_by_program()?;
        if time == self.source.clock().scan_start {
            return None;
        }
        self.record.want_scan(time);
        Some((self.chain(Goal::Value(variable, Comparison::NotEqual, &value), Occasion::Change(time))?, time))
    }

    /// Why one scan did not reach `goal`. There is no result until a run has a copy from before that scan.
    fn chain(&mut self, goal: Goal<'_>, occasion: Occasion) -> Option<Chain> {
        let (time, when) = match occasion {
            Occasion::Failure => (self.source.clock().scan_start, String::new()),
            Occasion::Change(time) => (time, format!(", at {}", format_duration(time))),
        };
        let Copies { subject: Subject { setup, diagrams }, before } = self.copies.as_mut()?;
        let before = before.iter_mut().find(|(known, _)| *known == time)?.1.as_deref_mut()?;
        let mut answer = why_not(before, goal, Moment::AfterNextScan)?;
        let is_blind =
            |cause: &Cause| matches!(cause.fact, Fact::Unknown(Obstacle::TooLarge | Obstacle::Fault));
        if answer.is_true || answer.causes.is_empty() || answer.chain().take(2).any(is_blind) {
            return None;
        }
        let past = Past { histories: &self.histories, time };
        for cause in &mut answer.causes {
            past.rank(&mut cause.causes, cause.needs);
            complete(&mut cause.causes, before, MOST_ASKED_AGAIN);
            past.rank(&mut cause.causes, cause.needs);
        }
        let others = answer.all().into_iter().filter_map(state_of).take(MOST_FOLLOWED);
        let variables: Vec<_> = answer.chain().filter_map(state_of).chain(others).collect();
        self.record.suspects = super::distinct(self.record.suspects.iter().chain(&variables));
        past.keep_writes(&mut answer.causes);
        let latched = latched(&answer, past);
        if let Occasion::Change(_) = occasion {
            past.keep_trigger(&mut answer.causes, &mut answer.omitted);
            // Code that did not run has changed nothing.
            if answer.chain().nth(1).is_some_and(|cause| matches!(cause.fact, Fact::Skipped | Fact::Waits)) {
                return None;
            }
        }

        let mut rungs = rungs_of(&answer, diagrams, setup, past);
        if rungs.len() > 2 {
            rungs.drain(1..rungs.len() - 1);
        }
        let mut drawn = Vec::new();
        if !rungs.is_empty()
            && let Some(mut after) = before.fork()
            && after.step(i64::MAX).is_ok()
        {
            for rung in rungs {
                drawn.push(rung.drawn(Scan { setup, before, after: &mut *after }, &when));
            }
        }
        past.tidy(&mut answer.causes);
        let step = waiting_step(&answer);
        shorten(&mut answer);
        Some(Chain { answer, step, latched, rungs: drawn })
    }
}
