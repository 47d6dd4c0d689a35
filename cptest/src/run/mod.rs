//! Runs tests.
//!
//! A test runs at full speed, recording nothing. Virtual time is repeatable, so a test that fails is run
//! again with the variables of its failed checks followed, which is where the explanation comes from.
//!
//! `repeat` runs a test once or several times. For each run, `judge` makes a `Runner` for each case. The
//! runner performs the steps: `waiting` lets time pass, `background` and `observe` keep the rules, `logging`
//! fills the record, and `explain` describes failures, with `terms`, `history`, `cause`, `hints` and `diagram`.
//! `device` and `live` use the same runner on a real controller and in training.

mod background;
mod cause;
mod chain;
mod chart;
mod counting;
mod device;
mod diagram;
mod differences;
mod ending;
mod explain;
mod hints;
mod history;
mod judge;
mod live;
mod logging;
mod observe;
mod placing;
mod ramp;
mod ranking;
mod record;
mod remembering;
mod repeat;
mod rung;
mod rung_values;
mod skew;
mod terms;
mod waiting;

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Instant;

use scanrig_lang::{Restart, Sources, Span, Value, Variable};
use scanrig_vm::{DataSource, Fault, RememberedValues, SourceError};

use self::background::Background;
pub(crate) use self::device::on_device;
use self::history::History;
pub(crate) use self::judge::{first_failure, rehearse, unexplained};
pub use self::live::{News, Scenario, Trigger};
pub(crate) use self::logging::MOST_MESSAGES;
use self::record::Record;
pub(crate) use self::repeat::{even_if_skipped, test};
use self::skew::Skew;
use crate::bundled::Messages;
use crate::calendar::keeping_calendars;
use crate::declarations::Alias;
use crate::origins::Origins;
use crate::plan::{Action, Check, Hold, Operand, PartValue, Step, Test};
use crate::typed::Typed;
use crate::{Duration, EventKind, Failure, Outcome};

/// How many failures of a test are explained. Later ones give their values, but no history.
const MOST_EXPLAINED: usize = 5;
/// In a report, only this many failures of a test get a timing diagram.
const MOST_DRAWN: usize = 100;
/// A loop without a WAIT ends after this many failures.
const MOST_FAILURES_IN_A_ROW: usize = 100;

impl Typed {
    /// Runs the instructions. After a failure, only the checks that follow directly are still made.
    pub fn run(&self, source: &mut dyn DataSource, sources: &Sources) -> Outcome {
        let started = Instant::now();
        let record =
            Runner { origins: self.origins.clone(), ..Runner::new(source, &[], sources) }.run(&self.steps);
        let mut outcome = Outcome::new("", Span::NOWHERE, started);
        record.add_to(&mut outcome);
        outcome
    }
}

/// Explains the `fault` at which `source` stands, as a failure of the test at `span`.
pub(crate) fn fault_failure(
    source: &mut dyn DataSource,
    sources: &Sources,
    span: Span,
    fault: &Fault,
) -> Failure {
    Runner::new(source, &[], sources).fault_failure(span, fault)
}

/// The row of a table that is running.
struct Row {
    label: String,
    /// What the row has written so far.
    used: Vec<(Arc<Variable>, Value)>,
}

/// Whether the controller has faulted, and what that means for the test.
enum FaultState {
    None,
    /// The program has faulted. The test fails, unless EXPECT FAULT comes before anything else is done to the
    /// controller.
    Unclaimed(Failure),
    /// The fault is not one of the control program, so it fails the test even after EXPECT FAULT.
    Foreign(Failure),
    /// The program has faulted as EXPECT FAULT demands. The text is the fault's summary.
    Expected(String),
}

impl FaultState {
    /// Whether a fault has come that fails the test, as things stand.
    fn is_unexpected(&self) -> bool {
        matches!(self, FaultState::Unclaimed(_) | FaultState::Foreign(_))
    }
}

/// Performs the steps of one case on a data source. The files beside this one each add one part of its work.
struct Runner<'a> {
    source: &'a mut dyn DataSource,
    sources: &'a Sources,
    record: Record,
    histories: Vec<History>,
    /// The copies of the controller that explain failures, if this run keeps any.
    copies: Option<chain::Copies>,
    row: Option<Row>,
    /// The number of failures since the test or its row began.
    recent_failures: usize,
    /// The place of the EXPECT FAULT that is in force.
    expects_fault: Option<Span>,
    fault: FaultState,
    /// The last write, if no scan has run since.
    unscanned_write: Option<Span>,
    stops_at_failure: bool,
    background: Background,
    /// The time of the trigger that is acting, if one is.
    trigger_time: Option<i64>,
    /// Whether a failure in the background has ended a wait early.
    is_cut_short: bool,
    /// The time up to which overruns have been logged.
    last_overrun: i64,
    /// Whether an AT or a WHEN has started. A copy of the controller then cannot tell what would happen next.
    has_triggers: bool,
    /// The instruction or the rule that acts now.
    origin: Span,
    /// The names that the log gives to controllers, as in `Test::controllers`.
    controllers: &'a [(Span, String)],
    aliases: &'a [Alias],
    /// Leads from the spans of the steps to their places in files.
    origins: Origins,
    /// The values that the LETs of these steps have remembered. The data source has them too.
    remembered: RememberedValues,
    /// The time on the wall clock at which the test fails, if it is still running.
    deadline: Option<Instant>,
    /// The latest variables that the test has written or watched.
    context: Vec<Arc<Variable>>,
    /// Whether failures say which variables changed, and why.
    explains: bool,
    /// Whether nobody reads the failures of this run, so that their wrong terms are not looked for.
    is_brief: bool,
    /// If set, the test ends after the scan at this time.
    last_scan: Option<i64>,
    messages: Vec<Messages>,
    skew: Option<Skew>,
    /// The number of steps performed so far.
    actions: u64,
    /// Whether idle scans may be skipped: the test has written nothing since the last scan, and nothing needs to see
    /// each scan.
    is_at_rest: bool,
}

impl<'a> Runner<'a> {
    /// A runner that keeps a history of each `followed` variable.
    fn new(source: &'a mut dyn DataSource, followed: &[Arc<Variable>], sources: &'a Sources) -> Runner<'a> {
        let histories = followed.iter().map(|variable| History::start(variable.clone(), source)).collect();
        Runner {
            source,
            sources,
            record: Record::default(),
            histories,
            copies: None,
            row: None,
            recent_failures: 0,
            expects_fault: None,
            fault: FaultState::None,
            unscanned_write: None,
            stops_at_failure: false,
            background: Background::default(),
            trigger_time: None,
            is_cut_short: false,
            last_overrun: 0,
            has_triggers: false,
            origin: Span::NOWHERE,
            controllers: &[],
            aliases: &[],
            origins: Origins::default(),
            remembered: RememberedValues::default(),
            deadline: None,
            context: Vec::new(),
            explains: false,
            is_brief: false,
            last_scan: None,
            messages: Vec::new(),
            skew: None,
            actions: 0,
            is_at_rest: false,
        }
    }

    /// A runner for `test`. `source` must not have run yet.
    fn of_test(
        test: &'a Test,
        source: &'a mut dyn DataSource,
        followed: &[Arc<Variable>],
        sources: &'a Sources,
    ) -> Runner<'a> {
        test.preparation.iter().for_each(|(variable, value)| _ = source.write(variable, value));
        Runner {
            controllers: &test.controllers,
            aliases: &test.aliases.list,
            origins: test.origins.clone(),
            messages: test.messages.clone(),
            ..Runner::new(source, followed, sources)
        }
    }

    /// Performs `steps`, and then settles what is still open: the rules' expectations, and a fault that came
    /// or was expected.
    fn run(mut self, steps: &[Step]) -> Record {
        let is_counting = self.count_calls(steps).map_err(|error| self.cannot_run(&error)).is_ok();
        let has_ended = is_counting && self.steps(steps).is_continue();
        if has_ended && self.record.failures.is_empty() && !self.fault.is_unexpected() {
            self.close_expectations();
            self.warn_of_idle_triggers();
        }
        match (std::mem::replace(&mut self.fault, FaultState::None), self.expects_fault) {
            (FaultState::Foreign(mut failure), Some(_)) => {
                failure.add("hint", ["EXPECT FAULT is met only by a fault of the control program".into()]);
                self.record.failures.push(failure);
            }
            (FaultState::Unclaimed(failure) | FaultState::Foreign(failure), _) => {
                self.record.failures.push(failure)
            }
            (FaultState::None, Some(span)) if has_ended => {
                let mut failure = self.failure(
                    span,
                    "expected a fault, but the program ran to the end of the test without one".into(),
                );
                self.add_time(&mut failure);
                self.record.failures.push(failure);
            }
            _ => {}
        }
        self.place_record();
        Record { end: self.source.clock().now, ..self.record }
    }

    fn steps(&mut self, steps: &[Step]) -> ControlFlow<()> {
        steps.iter().try_for_each(|step| self.step(step))
    }

    /// Performs one step or loop, unless an earlier failure or fault ends the case. `Break` means that the
    /// case ends.
    fn step(&mut self, step: &Step) -> ControlFlow<()> {
        let is_passive = matches!(
            step.action,
            Action::Check(_)
                | Action::CheckWithMessage(..)
                | Action::Let(..)
                | Action::Log(_)
                | Action::ExpectFault
                | Action::Repeat(..)
        );
        let is_wait = matches!(step.action, Action::Wait(_) | Action::WaitUntil(..));
        // After a failed CHECK, a script still makes its checks up to the next wait, so that they show together.
        let has_failed = self.recent_failures > 0 && self.row.is_none();
        if (self.fault.is_unexpected() && !is_passive)
            || (has_failed && is_wait)
            || (self.stops_at_failure && self.recent_failures > 0)
            || self.recent_failures >= MOST_FAILURES_IN_A_ROW
        {
            return ControlFlow::Break(());
        }
        if let Action::Repeat(count, body) = &step.action {
            return (0..*count).try_for_each(|_| self.steps(body));
        }
        let error = match self.perform(step) {
            Ok(()) if self.is_cut_short => return ControlFlow::Break(()),
            Ok(()) => return ControlFlow::Continue(()),
            Err(SourceError::Paused) => return ControlFlow::Break(()),
            Err(error) => error,
        };
        self.cannot_run(&error);
        ControlFlow::Break(())
    }

    /// Does what `step` says. Loops are left to the caller.
    fn perform(&mut self, step: &Step) -> Result<(), SourceError> {
        self.source.announce(self.origins.place(step.span));
        self.actions += 1;
        self.origin = step.span;
        if !matches!(
            step.action,
            Action::Let(..)
                | Action::Write(..)
                | Action::Force(..)
                | Action::WriteWhole { .. }
                | Action::Check(_)
                | Action::CheckWithMessage(..)
                | Action::BeginDuring
                | Action::EndDuring
                | Action::Start { is_on: false, .. }
        ) {
            self.note_step(|| step.action.describe());
        }
        match &step.action {
            Action::Start { is_on: false, .. } if self.background.switches.is_empty() => Ok(()),
            Action::Write(variable, value) => self.write(step.span, variable, value, Hold::Once),
            Action::Force(variable, value) => self.write(step.span, variable, value, Hold::Forced),
            Action::WriteWhole { parts, hold, .. } => self.write_whole(step.span, parts, *hold),
            Action::Release(variable) => self.source.release(variable),
            Action::Mock(instance) => self.source.mock(instance),
            Action::Unmock(instance) => self.source.unmock(instance),
            Action::Timer(state) => state.apply(self.source).map(|()| self.sample(Some(step.span))),
            Action::Clock(setting) => {
                let now = self.time();
                self.log_message(&setting.describe());
                setting.apply(self.source, now)
            }
            Action::Let(name, value) => self.remember(name, value),
            Action::Restart(restart) => self.restart(step.span, restart),
            Action::Wait(duration) => self.wait(step.span, *duration),
            Action::WaitUntil(check, limit) => self.wait_until(step.span, check, *limit),
            Action::Check(check) => self.check(step.span, check, None),
            Action::CheckWithMessage(check, message) => self.check_with_message(step.span, check, message),
            Action::EndDuring => self.end_during(),
            Action::Start { rule, is_deferred: false, .. } => self.start(step.span, rule, self.time()),
            _ => {
                self.note(step);
                Ok(())
            }
        }
    }

    /// Takes a step that leaves the controller alone.
    fn note(&mut self, step: &Step) {
        match &step.action {
            Action::Log(text) => self.log_message(text),
            Action::BeginDuring => self.background.enter_during(),
            Action::Start { rule, .. } => self.background.deferred.push((step.span, rule.clone())),
            Action::Row(label) => {
                self.row = Some(Row { label: label.clone(), used: Vec::new() });
                self.recent_failures = 0;
            }
            // Only EXPECT FAULT is left. It may also claim a fault that has just come.
            _ => {
                self.record.checks += 1;
                self.expects_fault = Some(step.span);
                if let FaultState::Unclaimed(failure) = &self.fault {
                    self.fault = FaultState::Expected(failure.summary.clone());
                }
            }
        }
    }

    fn value_of(&mut self, operand: &Operand) -> Result<Value, SourceError> {
        match operand {
            Operand::Value(value) => Ok(value.clone()),
            Operand::Computed(computed) => self.source.evaluate(&computed.expression),
            Operand::Read(variable) => self.source.read(variable),
        }
    }

    fn write_whole(&mut self, span: Span, parts: &[PartValue], hold: Hold) -> Result<(), SourceError> {
        let values: Vec<Value> =
            parts.iter().map(|(_, operand)| self.value_of(operand)).collect::<Result<_, _>>()?;
        let mut writes = parts.iter().zip(values);
        writes.try_for_each(|((variable, _), value)| self.write(span, variable, &Operand::Value(value), hold))
    }

    fn write(
        &mut self,
        span: Span,
        variable: &Arc<Variable>,
        operand: &Operand,
        hold: Hold,
    ) -> Result<(), SourceError> {
        let value = self.value_of(operand)?;
        self.end_ramps_of(variable);
        if hold == Hold::Forced {
            self.source.force(variable, &value)?
        } else {
            if let Some(skew) = &mut self.skew {
                skew.note_write(variable, &value, self.source)?;
            }
            self.source.write(variable, &value)?
        }
        if let Some(row) = &mut self.row {
            row.used.push((variable.clone(), value.clone()));
        }
        self.log_value(self.time(), EventKind::Write, variable, Some(&value));
        self.note_step(|| {
            format!(
                "{}{} := {}",
                if hold == Hold::Forced { "force " } else { "" },
                variable.name(),
                value.to_literal(variable.ty())
            )
        });
        self.note_context(variable);
        self.unscanned_write = Some(self.origins.place(span));
        self.sample(Some(span));
        Ok(())
    }

    fn restart(&mut self, span: Span, restart: &Restart) -> Result<(), SourceError> {
        keeping_calendars(self.source, |source| source.restart(restart))?;
        // The expected fault is over, so a further fault fails the test again.
        if matches!(self.fault, FaultState::Expected(_)) {
            self.fault = FaultState::None;
            self.expects_fault = None;
        }
        self.log_message(&restart.to_string());
        self.sample(Some(span));
        Ok(())
    }

    /// Notes the changes of the followed variables: by the instruction at `writer`, or else by the program.
    fn sample(&mut self, writer: Option<Span>) {
        // On a device, a read here would split writes that belong in one request.
        if writer.is_some() && !self.source.capabilities().repeatable {
            return;
        }
        let writer = writer.map(|span| self.origins.place(span));
        self.histories.iter_mut().for_each(|history| history.sample(self.source, writer));
    }

    /// Makes one check, logs it, and records a failure if it is not met. `waited` is the limit of a WAIT
    /// UNTIL.
    fn check(&mut self, span: Span, check: &Check, waited: Option<Duration>) -> Result<(), SourceError> {
        self.record.checks += 1;
        let is_met = holds(self.source, check)?;
        self.log_check(self.time(), || check.describe(), &[check], is_met);
        // After a fault, wrong values are only its result, so they are not reported.
        if !is_met && !self.fault.is_unexpected() {
            self.fail_check(span, check, waited);
        }
        Ok(())
    }

    /// Records a failure. The history of the `suspects` will explain it.
    fn fail(&mut self, mut failure: Failure, suspects: &[Arc<Variable>], cause: Option<i64>) {
        let meaning = |variable: &Arc<Variable>| {
            self.aliases.iter().rev().find_map(|alias| alias.describe(variable, self.source.setup()))
        };
        let mut meanings: Vec<String> = suspects.iter().filter_map(meaning).collect();
        meanings.dedup();
        failure.add("alias", meanings);
        self.place_failure(&mut failure);
        self.suspect(&mut failure, suspects, cause);
        self.record.failures.push(failure);
        self.recent_failures += 1;
    }

    /// Notes `suspects` as variables to follow in a second run. In that run, it adds their timing diagram to
    /// `failure`, if a report is wanted. `cause` is a time to mark in the diagram.
    fn suspect(&mut self, failure: &mut Failure, suspects: &[Arc<Variable>], cause: Option<i64>) {
        let is_drawn = self.record.steps.is_some() && self.record.failures.len() < MOST_DRAWN;
        if is_drawn || self.record.failures.len() < MOST_EXPLAINED {
            let shown = distinct(suspects.iter().chain(&self.context));
            failure.diagram = is_drawn.then(|| self.diagram(&shown, cause)).flatten();
            self.record.suspects = distinct(self.record.suspects.iter().chain(&shown));
        }
    }

    /// Records that the present instruction failed because the data source did.
    fn cannot_run(&mut self, error: &SourceError) {
        let mut failure = self.failure(self.origin, format!("this line cannot run: {error}"));
        failure.obstacle = Some(error.to_string());
        self.add_time(&mut failure);
        self.record.failures.push(failure);
    }
}

fn distinct<'v>(variables: impl Iterator<Item = &'v Arc<Variable>>) -> Vec<Arc<Variable>> {
    let mut found: Vec<Arc<Variable>> = Vec::new();
    for variable in variables {
        found.extend((!found.iter().any(|known| known.is_same(variable))).then(|| variable.clone()));
    }
    found
}

fn variables_of<'c>(checks: impl Iterator<Item = &'c Check>) -> Vec<Arc<Variable>> {
    distinct(checks.flat_map(Check::variables))
}

/// Whether `check` is true of `source` now.
fn holds(source: &mut dyn DataSource, check: &Check) -> Result<bool, SourceError> {
    Ok(match check {
        Check::Variable(variable, expectation) => {
            expectation.is_met_by(&source.read(variable)?, variable.ty())
        }
        Check::Condition(condition) => source.evaluate(&condition.expression)? == Value::Bool(true),
    })
}
