//! Makes an outcome of each test of a suite, once the suite has run.

use std::sync::Arc;

use scanrig_lang::value::format_duration;
use scanrig_lang::{Setup, Span};
use scanrig_vm::DataSource;

use super::session::{Record, Session};
use super::{FailingCall, Finding, Instance, SUITE_COUNT, SuiteSummary};
use crate::bundled::{Message, Result};
use crate::codes;
use crate::outcome::{Performed, Seen};
use crate::run::MOST_MESSAGES;
use crate::{Event, EventKind, Failure, Outcome, text_cell};

/// One suite of a session that has ended.
struct Ended<'s, 'a> {
    session: &'s mut Session<'a>,
    /// The position of the suite in the session.
    position: usize,
    instance: &'a Instance,
    /// The numbers of the tests that the suite has named.
    tests: Vec<u64>,
}

/// A finding for each test of each suite of `session`, and one for a suite itself if something failed outside its
/// tests.
pub(super) fn findings(mut session: Session<'_>, setup: &Arc<Setup>) -> Result<Vec<Finding>> {
    let count = session.number("__TCUNIT_TEST_COUNT")?;
    let owners = (1..=count).map(|test| session.number(&format!("__TCUNIT_TESTS[{test}].SUITE")));
    let owners: Vec<u64> = owners.collect::<Result<_>>()?;
    let mut findings = Vec::new();
    for (position, instance) in session.suites.iter().enumerate() {
        let tests = (1..).zip(&owners).filter(|&(_, &owner)| Some(owner) == instance.number);
        let tests = tests.map(|(test, _)| test).collect();
        findings.extend(Ended { session: &mut session, position, instance, tests }.findings(setup)?);
    }
    if session.number(SUITE_COUNT)? > session.suites_at_start
        && let Some(first) = findings.first_mut()
    {
        let running = match session.suites {
            [only] => format!("`{}`", only.path),
            _ => "the suites".into(),
        };
        let warning = format!("a suite was created while {running} ran, and such a suite is never run");
        first.outcome.add_warnings([codes::SUITE_CREATED_LATE.warning(session.suites[0].span, warning)]);
    }
    let reached = setup.full_gauge().reached(session.controller.memory());
    let stand_ins = setup.stand_ins().that_ran(session.controller.memory());
    let share = session.started.elapsed() / findings.len().max(1) as u32;
    for finding in &mut findings {
        finding.outcome.elapsed = share;
        finding.outcome.reached.clone_from(&reached);
        if !finding.outcome.is_disabled {
            finding.outcome.stand_ins.clone_from(&stand_ins);
        }
    }
    Ok(findings)
}

impl Ended<'_, '_> {
    fn findings(mut self, setup: &Arc<Setup>) -> Result<Vec<Finding>> {
        let mut findings = Vec::new();
        for test in self.tests.clone().into_iter().chain([0]) {
            let (outcome, until, failing_call) = self.conclude(test)?;
            let hides_tests = self.faulty_test()? == Some(test) || self.calls().is_empty();
            findings.push(Finding {
                outcome,
                setup: setup.clone(),
                hides_tests,
                choice: self.session.choice.clone(),
                until,
                failing_call,
                summary: None,
            });
        }
        // Test 0 is reported only if it has failed. Otherwise its warnings go to the suite's first test.
        let passed = findings.pop_if(|finding| finding.outcome.passed());
        if let Some((passed, first)) = passed.zip(findings.first_mut()) {
            first.outcome.add_warnings(passed.outcome.coded(&passed.outcome.warnings));
        }
        if let Some(last) = findings.last_mut() {
            last.summary = Some(self.summary()?);
        }
        Ok(findings)
    }

    /// When the suite was called for the first time, for the second time, and so on.
    fn calls(&self) -> &[i64] {
        &self.session.calls[self.position]
    }

    fn of_suite(&mut self, field: &str) -> Result<u64> {
        self.session.of_suite(self.position, field)
    }

    /// Reads a field of the library's record of a test.
    fn of_test(&mut self, test: u64, field: &str) -> Result<u64> {
        self.session.number(&format!("__TCUNIT_TESTS[{test}].{field}"))
    }

    fn summary(&mut self) -> Result<SuiteSummary> {
        let others = self.session.number("__TCUNIT_OTHER_PLACE_COUNT")?;
        let names = (self.tests.iter())
            .map(|test| format!("__TCUNIT_TESTS[{test}].PLACE"))
            .chain((1..=others).map(|other| format!("__TCUNIT_OTHER_PLACES[{other}]")));
        let reached =
            names.map(|name| self.session.number(&name).map(Span::unpacked)).collect::<Result<_>>()?;
        let has_ended = self.of_suite("IS_DONE")? != 0 && !self.tests.is_empty();
        Ok(SuiteSummary { block: self.instance.block, reached, has_ended })
    }

    fn failure(&self, span: Span, summary: String, hint: &str) -> Failure {
        let mut failure = Failure::new(span, self.session.controller.clock(), summary);
        failure.clock.scan_start = self.session.time();
        failure.add("hint", (!hint.is_empty()).then(|| hint.into()));
        self.session.add_place_and_time(&mut failure);
        failure
    }

    /// The test that was under way when the controller faulted, or 0 if none was. There is no result if the controller
    /// has not faulted, or if another suite is the one to report that.
    fn faulty_test(&mut self) -> Result<Option<u64>> {
        if self.session.fault.is_none() || self.session.faulty_suite()? != self.position {
            return Ok(None);
        }
        let current = self.of_suite("CURRENT")?;
        let is_under_way = self.session.number("__TCUNIT_RUNNING")? > 0
            && self.of_suite("IS_MUTED")? == 0
            && self.of_test(current, "IS_FINISHED")? == 0
            && self.of_test(current, "NAMED_IN")? == self.calls().len() as u64;
        Ok(Some(if is_under_way { current } else { 0 }))
    }

    /// The failure of a test that did not end well, such as by a fault or the time limit. Failed asserts are not meant.
    fn bad_end(&mut self, test: u64, span: Span) -> Result<Option<Failure>> {
        const LONGER: &str = "`suite_time` in project.ron gives it longer";
        let limit = format_duration(self.session.options.time_limit);
        let is_open =
            test > 0 && self.of_test(test, "IS_FINISHED")? + self.of_test(test, "IS_DISABLED")? == 0;
        if let Some(fault) = self.session.fault.clone() {
            let faulty = self.faulty_test()?;
            if faulty != Some(test) {
                // The fault of another suite on a shared controller can come before this suite has named a test.
                let is_lost = test == 0 && faulty.is_none() && self.tests.is_empty();
                let what = if is_lost { "suite did not start" } else { "test did not finish" };
                let summary = format!("the {what}, because the program faulted: {}", fault.cause);
                return Ok((is_open || is_lost)
                    .then(|| Failure { is_fault: true, ..self.failure(span, summary, "") }));
            }
            let mut failure =
                crate::run::fault_failure(&mut self.session.controller, self.session.sources, span, &fault);
            failure.clock.scan_start = fault.time;
            failure.add("stopped", ["any tests that the suite had not come to have not run".into()]);
            return Ok(Some(failure));
        }
        let (summary, hint): (String, String) = match test {
            0 if self.instance.number.is_none() => (
                "this suite cannot start: its variables need code that has errors or a missing library"
                    .into(),
                "`scanrig check` lists those".into(),
            ),
            0 if self.calls().is_empty() => (
                format!("no RUN() called this suite within {limit}"),
                "call `TcUnit.RUN();` in a program that a task runs".into(),
            ),
            0 if self.tests.is_empty() => (
                "this suite has no tests".into(),
                "its body must call TEST('name') when it is first called".into(),
            ),
            _ if !is_open => return Ok(None),
            _ if self.of_test(test, "TURN")? > self.of_suite("TURNS")? + 1 => (
                format!("the test did not get its turn within {limit}"),
                "an ordered test before it has not finished".into(),
            ),
            _ => {
                let summary = format!("the test did not finish within {limit}");
                let mut failure =
                    self.failure(span, summary, &format!("it must call TEST_FINISHED(); {LONGER}"));
                let places = self
                    .tests
                    .clone()
                    .into_iter()
                    .map(|test| self.of_test(test, "PLACE").map(Span::unpacked));
                let places: Vec<Span> = places.collect::<Result<_>>()?;
                self.session.blame_caught_fault(&mut failure, &places);
                return Ok(Some(failure));
            }
        };
        Ok(Some(self.failure(span, summary, &hint)))
    }

    /// The outcome of the test with this number, the time up to which a debugger must run to see its failure or end,
    /// and its first failing call.
    fn conclude(&mut self, test: u64) -> Result<(Outcome, i64, Option<FailingCall>)> {
        let (mut name, mut span) = (self.instance.path.clone(), self.instance.span);
        if test > 0 {
            name += &format!(
                "::{}",
                self.session
                    .globals
                    .text(&mut self.session.controller, &format!("__TCUNIT_TESTS[{test}].NAME"))?
            );
            span = Span::unpacked(self.of_test(test, "PLACE")?);
        }
        let Record { failures, warnings, failing_call } =
            self.session.records.remove(&(self.instance.number.unwrap_or(0), test)).unwrap_or_default();
        let finished_in = self.of_test(test, "FINISHED_IN")? as usize;
        let end = self.calls().get(finished_in.wrapping_sub(1)).copied();
        let mut outcome = Outcome::new(&name, span, self.session.started);
        outcome.add_warnings(warnings);
        outcome.checks = self.of_test(test, "CHECKS")?;
        (outcome.is_tcunit, outcome.plant_time) = (true, end.unwrap_or(self.session.time()));

        let mut untold = if test == 0 { self.of_suite("FAILURES")? } else { self.of_test(test, "FAILURES")? };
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
            ([0, test].contains(&message.owner) || (test == 0 && self.tests.contains(&message.owner)))
                && end.is_none_or(|end| message.time <= end)
        };
        let event = |time, kind, name: &str, value| Event {
            controller: self.session.globals.prefix.trim_end_matches('.').into(),
            ..Event::new(self.session.controller.setup(), time, kind, name, value)
        };
        outcome.log = self
            .session
            .messages
            .iter()
            .filter(is_own)
            .map(|message| (message.time, message.text.clone()))
            .collect();
        if self.session.options.keeps_logs {
            let messages =
                outcome.log.iter().map(|(time, text)| event(*time, EventKind::Log, "", text_cell(text)));
            let failures = outcome.failures.iter().map(|failure| match self.session.fault.as_ref() {
                Some(fault) if failure.is_fault => {
                    Event::of_fault(fault, self.session.controller.setup(), None)
                }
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
