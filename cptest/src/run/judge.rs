//! Runs all cases of a test. Each case that fails is run again, to explain its failure.

use std::time::Instant;

use rayon::prelude::*;
use scanrig_lang::Sources;
use scanrig_vm::{Controller, DataSource};

use super::chain::Copies;
use super::record::Record;
use super::skew::Skew;
use super::{MOST_DRAWN, MOST_EXPLAINED, Runner};
use crate::plan::Test;
use crate::{Failure, Outcome};

/// The most times that a case is run again. The first such run finds the chain of causes, and the second sees how the
/// variables in that chain changed. If one of them is latched, two more do the same for the scan in which it changed.
const MOST_RERUNS: usize = 4;

/// The first failure of `test`, without an explanation. This is the quickest way to a verdict.
pub(crate) fn first_failure(test: &Test, fresh: &Controller, sources: &Sources) -> Option<Failure> {
    judge(test, fresh, sources, None, Depth::Verdict).0.failures.into_iter().next()
}

/// Runs `test` once, so its failures have their values but no causes.
pub(crate) fn unexplained(test: &Test, fresh: &Controller, sources: &Sources) -> Outcome {
    judge(test, fresh, sources, None, Depth::Failures).0
}

/// How much a run finds out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Depth {
    /// Only whether the test fails. It stops at the first failure.
    Verdict,
    /// All failures, with their values.
    Failures,
    /// Also what changed and why, which takes further runs of each case that fails.
    Explanations,
}

/// Runs all cases of `test`. The second result is the time at which the test's log first differs from the accepted one,
/// if it does.
pub(super) fn judge(
    test: &Test,
    fresh: &Controller,
    sources: &Sources,
    seed: Option<u64>,
    depth: Depth,
) -> (Outcome, Option<i64>) {
    let started = Instant::now();
    let deadline_from = |start: Instant| test.time_limit.and_then(|limit| start.checked_add(limit));
    let stand_ins = fresh.setup().stand_ins();
    let run_until = |deadline, case: usize, earlier: Option<&Record>, explains: bool| {
        let mut controller = fresh.restarted();
        let followed = earlier.map_or(&[][..], |record| &record.suspects);
        let mut runner = Runner {
            deadline,
            explains,
            is_brief: earlier.is_none(),
            copies: earlier.filter(|_| explains).and_then(|record| Copies::new(test, &record.scans)),
            skew: Skew::new(test, case, seed),
            stops_at_failure: depth == Depth::Verdict,
            ..Runner::of_test(test, &mut controller, followed, sources)
        };
        runner.record = Record::for_test(test);
        let record = runner.run(&test.cases[case]);
        let memory = controller.memory();
        Record { reached: test.gauge.reached(memory), stand_ins: stand_ins.that_ran(memory), ..record }
    };
    let run = |case: usize| run_until(deadline_from(started), case, None, false);
    let cases = 0..test.cases.len();
    let records: Vec<Record> = match depth {
        Depth::Verdict if test.accepted.is_none() => {
            cases.map(run).find(|record| !record.failures.is_empty()).into_iter().collect()
        }
        _ => cases.into_par_iter().map(run).collect(),
    };
    let mut outcome = Outcome::new(&test.name, test.span, started);
    let second_deadline = deadline_from(Instant::now());
    outcome.seed = seed;
    outcome.add_source_warnings(&test.warnings);
    for (case, mut record) in records.into_iter().enumerate() {
        let earlier = outcome.failures.len();
        if depth == Depth::Explanations
            && !record.suspects.is_empty()
            && !record.is_out_of_time
            && earlier < if test.is_recorded { MOST_DRAWN } else { MOST_EXPLAINED }
        {
            for _ in 0..MOST_RERUNS {
                let explained = run_until(second_deadline, case, Some(&record), earlier < MOST_EXPLAINED);
                if explained.is_out_of_time {
                    break;
                }
                let wants_more = explained.wants_more_than(&record);
                record = explained;
                if !wants_more {
                    break;
                }
            }
        }
        record.add_to(&mut outcome);
    }
    let accepted = test.accepted.as_ref().filter(|_| outcome.passed());
    let departure = accepted.and_then(|log| outcome.compare_log(&log.text, &log.file));
    (outcome, departure)
}

/// Takes `source` through the first case of `test` that fails, and stops at the failure. If no case fails, it runs the
/// last one.
pub(crate) fn rehearse(test: &Test, fresh: &Controller, source: &mut dyn DataSource, sources: &Sources) {
    let run = |case: usize, source: &mut dyn DataSource, last_scan| {
        let skew = Skew::new(test, case, test.seed(0));
        Runner { stops_at_failure: true, last_scan, skew, ..Runner::of_test(test, source, &[], sources) }
            .run(&test.cases[case])
    };
    let has_one_log = test.accepted.is_some() && test.cases.len() == 1;
    let last_scan =
        has_one_log.then(|| judge(test, fresh, sources, test.seed(0), Depth::Failures).1).flatten();
    let failing =
        (0..test.cases.len()).find(|&case| !run(case, &mut fresh.restarted(), None).failures.is_empty());
    if let Some(case) = failing.or(test.cases.len().checked_sub(1)) {
        run(case, source, last_scan);
    }
}
