//! Runs one suite, and makes an outcome of each of its tests.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Instant;

use scanrig_lang::value::format_duration;
use scanrig_lang::{Diagnostic, Setup, Sources, Span, Value};
use scanrig_vm::{Controller, DataSource, Fault, SourceError};

use super::notes::{Heading, Note};
use super::{CHOSEN, FailingCall, Finding, Instance, SUITE_COUNT, SuiteSummary, TcUnitOptions};
use crate::bundled::{Globals, Message, Messages, Result};
use crate::codes;
use crate::outcome::{Performed, Seen};
use crate::run::MOST_MESSAGES;
use crate::{Event, EventKind, Failure, Outcome, text_cell};

const NOTE_COUNT: &str = "__TCUNIT_NOTE_COUNT";
/// Further failures of a test are only counted.
const MOST_SHOWN: usize = 10;

/// What is known of a test while its suite runs. The test with the number 0 collects what belongs to no test.
#[derive(Default)]
struct Record {
    /// The failures, each with its heading and the number of times that it came.
    failures: Vec<(Heading, Failure, u64)>,
    warnings: Vec<Diagnostic>,
    failing_call: Option<FailingCall>,
}

struct Run<'a> {
    instance: &'a Instance,
    controller: Controller,
    globals: Globals,
    sources: &'a Sources,
    options: &'a TcUnitOptions,
    records: Vec<Record>,
    messages: VecDeque<Message>,
    /// When the suite was called for the first time, for the second time, and so on.
    calls: Vec<i64>,
    fault: Option<Box<Fault>>,
}

/// Runs the suite `instance` on the fresh `controller`. It returns a finding for each test, and one for the
/// suite itself if something failed outside its tests.
pub(super) fn run(
    instance: &Instance,
    setup: &Arc<Setup>,
    mut controller: Controller,
    sources: &Sources,
    options: &TcUnitOptions,
) -> Result<Vec<Finding>> {
    let (started, mut globals) = (Instant::now(), instance.globals.clone());
    let mut choice = super::switches(setup);
    if let Some(number) = instance.number {
        choice.push((globals.variable(setup, CHOSEN)?.clone(), Value::Integer(number.into())));
    }
    choice.iter().try_for_each(|(variable, value)| controller.write(variable, value))?;
    let suites = globals.number(&mut controller, SUITE_COUNT)?;
    let (records, messages, calls) = Default::default();
    let mut run =
        Run { instance, controller, globals, sources, options, records, messages, calls, fault: None };
    run.scan()?;

    let (count, choice) = (run.number("__TCUNIT_TEST_COUNT")?, Arc::<[_]>::from(choice));
    let (mut findings, reached) = (Vec::new(), setup.full_gauge().reached(run.controller.memory()));
    for test in (1..=count).chain([0]) {
        let (mut outcome, until, failing_call) = run.conclude(test, started)?;
        outcome.reached.clone_from(&reached);
        let hides_tests = if run.fault.is_some() { run.faulty_test()? == test } else { run.calls.is_empty() };
        findings.push(Finding {
            outcome,
            setup: setup.clone(),
            hides_tests,
            choice: choice.clone(),
            until,
            failing_call,
            summary: None,
        });
    }
    // Test 0 is reported only if it has failed. Otherwise its warnings go to the suite's first test.
    let passed = findings.pop_if(|finding| finding.outcome.passed());
    let mut warnings = passed.map_or(Vec::new(), |finding| finding.outcome.coded(&finding.outcome.warnings));
    if run.number(SUITE_COUNT)? > suites {
        let warning =
            format!("a suite was created while `{}` ran, and such a suite is never run", instance.path);
        warnings.push(codes::SUITE_CREATED_LATE.warning(instance.span, warning));
    }
    if let Some(first) = findings.first_mut() {
        first.outcome.add_warnings(warnings);
    }
    if let Some(last) = findings.last_mut() {
        last.summary = Some(run.summary(count)?);
    }
    let share = started.elapsed() / findings.len().max(1) as u32;
    findings.iter_mut().for_each(|finding| finding.outcome.elapsed = share);
    Ok(findings)
}

impl Run<'_> {
    fn number(&mut self, name: &str) -> Result<u64> {
        self.globals.number(&mut self.controller, name)
    }

    /// The name of a field in the library's record of this suite.
    fn of_suite(&self, field: &str) -> String {
        format!("__TCUNIT_SUITES[{}].{field}", self.instance.number.unwrap_or(1))
    }

    /// Reads a field of the library's record of a test.
    fn of_test(&mut self, test: u64, field: &str) -> Result<u64> {
        self.number(&format!("__TCUNIT_TESTS[{test}].{field}"))
    }

    fn record(&mut self, test: u64) -> &mut Record {
        self.records.resize_with(self.records.len().max(test as usize + 1), Record::default);
        &mut self.records[test as usize]
    }

    /// Runs until the suite is done, the controller faults, or the time is up.
    fn scan(&mut self) -> Result<()> {
        let (is_done, calls) = (self.of_suite("IS_DONE"), self.of_suite("CALLS"));
        let (ring, mut seen) = (self.number("__TCUNIT_MOST_NOTES")?, 0);
        let mut logs = Messages::of(self.controller.setup());
        while self.fault.is_none() && self.number(&is_done)? == 0 {
            match self.controller.step(self.options.time_limit.saturating_add(1)) {
                Ok(true) => {}
                Ok(false) => break,
                Err(SourceError::Fault(fault)) => self.fault = Some(fault),
                Err(other) => return Err(other),
            }
            // One scan shows a fault in the start code, which may be why the suite has no number.
            if self.instance.number.is_none() {
                break;
            }
            let (count, time) = (self.number(&calls)?, self.time());
            self.calls.resize(count.min(self.calls.len() as u64 + 1000) as usize, time);
            for number in self.globals.news(&mut self.controller, NOTE_COUNT, ring, seen)? {
                self.take_note(number, ring)?;
                seen = number + 1;
            }
            for log in &mut logs {
                self.messages.extend(log.take(&mut self.controller)?);
            }
            if !self.options.keeps_logs {
                self.messages.drain(..self.messages.len().saturating_sub(10 * MOST_MESSAGES));
            }
        }
        Ok(())
    }

    /// `count` is the number of tests that the suite has named.
    fn summary(&mut self, count: u64) -> Result<SuiteSummary> {
        let others = self.number("__TCUNIT_OTHER_PLACE_COUNT")?;
        let names = (1..=count)
            .map(|test| format!("__TCUNIT_TESTS[{test}].PLACE"))
            .chain((1..=others).map(|other| format!("__TCUNIT_OTHER_PLACES[{other}]")));
        let reached = names.map(|name| self.number(&name).map(Span::unpacked)).collect::<Result<_>>()?;
        let is_done = self.instance.number.is_some() && self.number(&self.of_suite("IS_DONE"))? != 0;
        Ok(SuiteSummary { block: self.instance.block, reached, has_ended: is_done && count > 0 })
    }

    /// When the latest scan started.
    fn time(&self) -> i64 {
        self.fault.as_ref().map_or(self.controller.clock().scan_start, |fault| fault.time)
    }

    /// Adds the note with this `number` to the record of its test. `ring` is the size of the ring buffer.
    fn take_note(&mut self, number: u64, ring: u64) -> Result<()> {
        let path = format!("__TCUNIT_NOTES[{}]", number % ring);
        let heading = Note { globals: &mut self.globals, source: &mut self.controller, path: path.clone() }
            .heading()?;
        let record = self.record(heading.test.min(u16::MAX.into()));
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
            let record = self.record(heading.test.min(u16::MAX.into()));
            record.failing_call.get_or_insert(FailingCall { span: heading.span, counter, count: number + 1 });
            record.failures.push((heading, failure, 1));
        }
        Ok(())
    }

    /// Adds the details `in` and `when` to `failure`, before its hint.
    fn add_place_and_time(&self, failure: &mut Failure) {
        let hint = failure.details.pop_if(|detail| detail.label == "hint");
        failure.add("in", self.sources.describe(failure.span));
        failure
            .add("when", [format!("at {}, in cycle {}", format_duration(self.time()), failure.clock.cycle)]);
        failure.details.extend(hint);
    }

    fn failure(&self, span: Span, summary: String, hint: &str) -> Failure {
        let mut failure = Failure::new(span, self.controller.clock(), summary);
        failure.clock.scan_start = self.time();
        failure.add("hint", (!hint.is_empty()).then(|| hint.into()));
        self.add_place_and_time(&mut failure);
        failure
    }

    /// The test that was under way when the controller faulted.
    /// If none was, the result is 0.
    fn faulty_test(&mut self) -> Result<u64> {
        let (current, is_muted) =
            (self.number(&self.of_suite("CURRENT"))?, self.number(&self.of_suite("IS_MUTED"))?);
        let is_under_way = self.number("__TCUNIT_RUNNING")? > 0
            && is_muted == 0
            && self.of_test(current, "IS_FINISHED")? == 0
            && self.of_test(current, "NAMED_IN")? == self.calls.len() as u64;
        Ok(if is_under_way { current } else { 0 })
    }

    /// The failure of a test that did not end well, such as by a fault or the time limit. Failed asserts are not meant.
    fn bad_end(&mut self, test: u64, span: Span) -> Result<Option<Failure>> {
        const LONGER: &str = "`suite_time` in project.ron gives it longer";
        let limit = format_duration(self.options.time_limit);
        let is_open =
            test > 0 && self.of_test(test, "IS_FINISHED")? + self.of_test(test, "IS_DISABLED")? == 0;
        if let Some(fault) = self.fault.clone() {
            if self.faulty_test()? != test {
                let summary =
                    format!("the test did not finish, because the program faulted: {}", fault.cause);
                return Ok(is_open.then(|| Failure { is_fault: true, ..self.failure(span, summary, "") }));
            }
            let mut failure = crate::run::fault_failure(&mut self.controller, self.sources, span, &fault);
            failure.clock.scan_start = fault.time;
            failure.add("stopped", ["any tests that the suite had not come to have not run".into()]);
            return Ok(Some(failure));
        }
        let (summary, hint) = match test {
            0 if self.instance.number.is_none() => (
                "this suite cannot start: its variables need code that has errors or a missing library"
                    .into(),
                "`scanrig check` lists those".into(),
            ),
            0 if self.calls.is_empty() => (
                format!("no RUN() called this suite within {limit}"),
                "call `TcUnit.RUN();` in a program that a task runs".into(),
            ),
            0 if self.number("__TCUNIT_TEST_COUNT")? == 0 => (
                "this suite has no tests".into(),
                "its body must call TEST('name') when it is first called".into(),
            ),
            _ if !is_open => return Ok(None),
            _ if self.of_test(test, "TURN")? > self.number(&self.of_suite("TURNS"))? + 1 => (
                format!("the test did not get its turn within {limit}"),
                "an ordered test before it has not finished".into(),
            ),
            _ => (
                format!("the test did not finish within {limit}"),
                format!("it must call TEST_FINISHED(); {LONGER}"),
            ),
        };
        Ok(Some(self.failure(span, summary, &hint)))
    }

    /// The outcome of the test with this number, the time up to which a debugger must run to see its failure or end,
    /// and its first failing call.
    fn conclude(&mut self, test: u64, started: Instant) -> Result<(Outcome, i64, Option<FailingCall>)> {
        let (mut name, mut span) = (self.instance.path.clone(), self.instance.span);
        if test > 0 {
            name += &format!(
                "::{}",
                self.globals.text(&mut self.controller, &format!("__TCUNIT_TESTS[{test}].NAME"))?
            );
            span = Span::unpacked(self.of_test(test, "PLACE")?);
        }
        let Record { failures, warnings, failing_call } = std::mem::take(self.record(test));
        let finished_in = self.of_test(test, "FINISHED_IN")? as usize;
        let end = self.calls.get(finished_in.wrapping_sub(1)).copied();
        let mut outcome = Outcome::new(&name, span, started);
        outcome.add_warnings(warnings);
        outcome.checks = self.of_test(test, "CHECKS")?;
        (outcome.is_tcunit, outcome.plant_time) = (true, end.unwrap_or(self.time()));

        let mut untold = self.of_test(test, "FAILURES")?;
        for (heading, mut failure, count) in failures {
            let repeats = count > 1 && heading.kind != "too many";
            failure.add("again", repeats.then(|| format!("this failed {count} times; the first is shown")));
            untold = untold.saturating_sub(count);
            outcome.failures.push(failure);
        }
        match outcome.failures.last_mut() {
            _ if untold == 0 => {}
            Some(last) => last.add("more", [format!("{untold} more failures are not shown")]),
            None => outcome.failures.push(self.failure(
                span,
                format!("{untold} of its asserts failed"),
                "too many others failed in the same scan for the details to be kept",
            )),
        }
        outcome.failures.extend(self.bad_end(test, span)?);
        outcome.is_disabled = outcome.passed() && self.of_test(test, "IS_DISABLED")? > 0;
        self.add_log(test, end, &mut outcome);
        let until = match (&failing_call, outcome.failures.first()) {
            (Some(_), Some(first)) => first.clock.scan_start,
            (_, first) => first.map_or(outcome.plant_time, |first| first.clock.scan_start) + 1,
        };
        Ok((outcome, until, failing_call))
    }

    /// Gives a test its log: the messages that it logged itself and the messages of no test, up to the time `end`.
    fn add_log(&self, test: u64, end: Option<i64>, outcome: &mut Outcome) {
        let is_own = |message: &&Message| {
            (test == 0 || [0, test].contains(&message.owner)) && end.is_none_or(|end| message.time <= end)
        };
        let event = |time, kind, name: &str, value| Event {
            controller: self.globals.prefix.trim_end_matches('.').into(),
            ..Event::new(self.controller.setup(), time, kind, name, value)
        };
        outcome.log =
            self.messages.iter().filter(is_own).map(|message| (message.time, message.text.clone())).collect();
        if self.options.keeps_logs {
            let messages =
                outcome.log.iter().map(|(time, text)| event(*time, EventKind::Log, "", text_cell(text)));
            let failures = outcome.failures.iter().map(|failure| match self.fault.as_ref() {
                Some(fault) if failure.is_fault => Event::of_fault(fault, self.controller.setup(), None),
                _ => event(failure.clock.scan_start, EventKind::Check, &failure.summary, "0".into()),
            });
            outcome.events = messages.chain(failures).collect();
            outcome.events.sort_by_key(|event| event.time);
        }
        outcome.log.drain(..outcome.log.len().saturating_sub(MOST_MESSAGES));
        for failure in &outcome.failures {
            let detail =
                |label| Some(failure.details.iter().find(|detail| detail.label == label)?.lines.concat());
            let result = detail("expected").zip(detail("actual")).map(|(expected, actual)| Seen {
                expected,
                actual,
                is_met: false,
            });
            if result.is_some() {
                let (time, span) = (failure.clock.scan_start, failure.span);
                outcome.steps.push(Performed { time, span, what: "assert".into(), result });
            }
        }
    }
}
