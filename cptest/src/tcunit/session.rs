//! Runs suites on one controller, and collects what the bundled library notes after each scan.

use std::cell::OnceCell;
use std::collections::{HashMap, VecDeque};
use std::sync::Arc;
use std::time::Instant;

use scanrig_lang::value::format_duration;
use scanrig_lang::{Diagnostic, Setup, Sources, Value, Variable};
use scanrig_vm::{Controller, DataSource, Fault, SourceError};

use super::notes::{Heading, Note};
use super::{CHOSEN, FailingCall, Instance, SUITE_COUNT, TcUnitOptions};
use crate::bundled::{Globals, Message, Messages, Result};
use crate::run::MOST_MESSAGES;
use crate::{Failure, codes};

const NOTE_COUNT: &str = "__TCUNIT_NOTE_COUNT";
/// Further failures of a test are only counted.
const MOST_SHOWN: usize = 10;

/// What is known of a test while its suite runs. The test with the number 0 collects what belongs to no test.
#[derive(Default)]
pub(super) struct Record {
    /// The failures, each with its heading and the number of times that it came.
    pub failures: Vec<(Heading, Failure, u64)>,
    pub warnings: Vec<Diagnostic>,
    pub failing_call: Option<FailingCall>,
}

/// One run of a controller, with one suite or with all that share it.
pub(super) struct Session<'a> {
    pub suites: &'a [Instance],
    pub controller: Controller,
    pub globals: Globals,
    pub sources: &'a Sources,
    pub options: &'a TcUnitOptions,
    pub started: Instant,
    /// The writes that make RUN call these suites.
    pub choice: Arc<[(Variable, Value)]>,
    /// The number of suites that existed before the first scan.
    pub suites_at_start: u64,
    /// The record of each test, by the numbers of its suite and of the test.
    pub records: HashMap<(u64, u64), Record>,
    pub messages: VecDeque<Message>,
    /// For each of `suites`: when it was called for the first time, for the second time, and so on.
    pub calls: Vec<Vec<i64>>,
    pub fault: Option<Box<Fault>>,
    /// The faults that a `__TRY` has caught, once an unfinished test has asked for them.
    pub caught: OnceCell<Vec<Fault>>,
}

impl<'a> Session<'a> {
    /// Runs `suites` on the fresh `controller`. There is at least one, and all belong to one of its controllers.
    pub fn run(
        suites: &'a [Instance],
        setup: &Setup,
        mut controller: Controller,
        sources: &'a Sources,
        options: &'a TcUnitOptions,
    ) -> Result<Session<'a>> {
        let started = Instant::now();
        let mut globals = suites[0].globals.clone();
        let mut choice = super::switches(setup);
        if let Some(number) = suites[0].number {
            let chosen = if suites.len() > 1 { 0 } else { number };
            choice.push((globals.variable(setup, CHOSEN)?.clone(), Value::Integer(chosen.into())));
        }
        choice.iter().try_for_each(|(variable, value)| controller.write(variable, value))?;
        let suites_at_start = globals.number(&mut controller, SUITE_COUNT)?;
        let mut session = Session {
            suites,
            controller,
            globals,
            sources,
            options,
            started,
            choice: choice.into(),
            suites_at_start,
            records: HashMap::new(),
            messages: VecDeque::new(),
            calls: vec![Vec::new(); suites.len()],
            fault: None,
            caught: OnceCell::new(),
        };
        session.scan()?;
        Ok(session)
    }

    /// Reads one of the library's globals.
    pub fn number(&mut self, name: &str) -> Result<u64> {
        self.globals.number(&mut self.controller, name)
    }

    /// Reads a field of the library's record of the suite at `position`. A suite that has no record has only zeros.
    pub fn of_suite(&mut self, position: usize, field: &str) -> Result<u64> {
        let Some(number) = self.suites[position].number else { return Ok(0) };
        self.number(&format!("__TCUNIT_SUITES[{number}].{field}"))
    }

    /// Runs until the suites are done, the controller faults, or the time is up.
    fn scan(&mut self) -> Result<()> {
        let ring = self.number("__TCUNIT_MOST_NOTES")?;
        let mut seen = 0;
        let mut logs = Messages::of(self.controller.setup());
        // The names are made once, because a suite may take many scans.
        let names = |(position, suite): (usize, &Instance)| {
            let field = |name: &str| format!("__TCUNIT_SUITES[{}].{name}", suite.number.unwrap_or(1));
            (position, field("CALLS"), field("IS_DONE"))
        };
        let mut unfinished: Vec<_> = self.suites.iter().enumerate().map(names).collect();
        while self.fault.is_none() && !unfinished.is_empty() {
            match self.controller.step(self.options.time_limit.saturating_add(1)) {
                Ok(true) => {}
                Ok(false) => break,
                Err(SourceError::Fault(fault)) => self.fault = Some(fault),
                Err(other) => return Err(other),
            }
            // One scan shows a fault in the start code, which may be why the suite has no number.
            if self.suites[0].number.is_none() {
                break;
            }
            for (position, calls, is_done) in std::mem::take(&mut unfinished) {
                let count = self.number(&calls)?;
                let time = self.time();
                let known = &mut self.calls[position];
                known.resize(count.min(known.len() as u64 + 1000) as usize, time);
                if self.number(&is_done)? == 0 {
                    unfinished.push((position, calls, is_done));
                }
            }
            for number in self.globals.news(&mut self.controller, NOTE_COUNT, ring, seen)? {
                self.take_note(number, ring)?;
                seen = number + 1;
            }
            for log in &mut logs {
                self.messages.extend(log.take(&mut self.controller)?);
            }
            if !self.options.keeps_logs {
                let kept = 10 * MOST_MESSAGES * self.suites.len();
                self.messages.drain(..self.messages.len().saturating_sub(kept));
            }
        }
        Ok(())
    }

    /// When the latest scan started.
    pub fn time(&self) -> i64 {
        self.fault.as_ref().map_or(self.controller.clock().scan_start, |fault| fault.time)
    }

    /// Adds the note with this `number` to the record of its test. `ring` is the size of the ring buffer.
    fn take_note(&mut self, number: u64, ring: u64) -> Result<()> {
        let path = format!("__TCUNIT_NOTES[{}]", number % ring);
        let heading = Note { globals: &mut self.globals, source: &mut self.controller, path: path.clone() }
            .heading()?;
        let key = (heading.suite, heading.test);
        let record = self.records.entry(key).or_default();
        if let Some(warning) =
            heading.warning().map(|text| codes::ASSERT_NOT_COUNTED.warning(heading.span, text))
        {
            record.warnings.extend((!record.warnings.contains(&warning)).then_some(warning));
        } else if let Some((.., count)) = record.failures.iter_mut().find(|(known, ..)| *known == heading) {
            *count += 1;
        } else if record.failures.len() < MOST_SHOWN {
            let mut failure =
                Note { globals: &mut self.globals, source: &mut self.controller, path }.failure(&heading)?;
            failure.clock.scan_start = self.time();
            self.add_place_and_time(&mut failure);
            let counter = self.globals.variable(self.controller.setup(), NOTE_COUNT)?.clone();
            let record = self.records.entry(key).or_default();
            record.failing_call.get_or_insert(FailingCall { span: heading.span, counter, count: number + 1 });
            record.failures.push((heading, failure, 1));
        }
        Ok(())
    }

    /// Adds the details `in` and `when` to `failure`, before its hint.
    pub fn add_place_and_time(&self, failure: &mut Failure) {
        let hint = failure.details.pop_if(|detail| detail.label == "hint");
        failure.add("in", self.sources.describe(failure.span));
        failure
            .add("when", [format!("at {}, in cycle {}", format_duration(self.time()), failure.clock.cycle)]);
        failure.details.extend(hint);
    }

    /// The position of the suite that a fault is reported under: the suite that was running, or else the first that
    /// was not done, or else the last.
    pub fn faulty_suite(&mut self) -> Result<usize> {
        let running = self.number("__TCUNIT_RUNNING")?;
        if let Some(position) = self.suites.iter().position(|suite| suite.number == Some(running)) {
            return Ok(position);
        }
        for position in 0..self.suites.len() {
            if self.of_suite(position, "IS_DONE")? == 0 {
                return Ok(position);
            }
        }
        Ok(self.suites.len() - 1)
    }
}
