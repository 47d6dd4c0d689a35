//! Takes a whole test through its cases, and through those that fail once more.

use std::sync::Arc;
use std::time::Instant;

use rayon::prelude::*;
use scanrig_lang::{Sources, Variable};
use scanrig_vm::{Controller, DataSource};

use super::record::{Abridged, Record};
use super::skew::{self, Repetition, Skew};
use super::{MOST_DRAWN, MOST_EXPLAINED, Runner};
use crate::plan::Test;
use crate::{Failure, Outcome};

pub(crate) fn test(test: &Test, fresh: &Controller, sources: &Sources) -> Outcome {
    match &test.repetition {
        Some((Repetition { runs: runs @ 2.., .. }, _)) => skew::repeat(test, *runs, fresh, sources),
        _ => judge(test, fresh, sources, test.seed(0), Depth::Explanations).0,
    }
}

/// Its first failure, found as quickly as can be.
pub(crate) fn first_failure(test: &Test, fresh: &Controller, sources: &Sources) -> Option<Failure> {
    judge(test, fresh, sources, None, Depth::Verdict).0.failures.into_iter().next()
}

/// How much a run finds out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Depth {
    Verdict,
    Failures,
    Explanations,
}

/// With the time at which its log departs from the accepted one, if it does.
pub(super) fn judge(
    test: &Test,
    fresh: &Controller,
    sources: &Sources,
    seed: Option<u64>,
    depth: Depth,
) -> (Outcome, Option<i64>) {
    let started = Instant::now();
    let run = |case: usize, followed: &[Arc<Variable>], explains: bool| {
        let mut controller = fresh.restarted();
        let (skew, stops_at_failure) = (Skew::new(test, case, seed), depth == Depth::Verdict);
        let mut runner = Runner {
            explains,
            skew,
            stops_at_failure,
            ..Runner::of_test(test, &mut controller, followed, sources)
        };
        (runner.record.events, runner.record.steps) =
            (test.keeps_log.then(Vec::new), test.is_recorded.then(Abridged::default));
        let record = runner.run(&test.cases[case]);
        Record { reached: test.gauge.reached(controller.memory()), ..record }
    };
    let cases = 0..test.cases.len();
    let records: Vec<Record> = match depth {
        Depth::Verdict if test.accepted.is_none() => cases
            .map(|case| run(case, &[], false))
            .find(|record| !record.failures.is_empty())
            .into_iter()
            .collect(),
        _ => cases.into_par_iter().map(|case| run(case, &[], false)).collect(),
    };
    let mut outcome = Outcome { seed, ..Outcome::new(&test.name, test.span, started) };
    outcome.source_warnings.clone_from(&test.warnings);
    for (case, mut record) in records.into_iter().enumerate() {
        let earlier = outcome.failures.len();
        if depth == Depth::Explanations
            && !record.suspects.is_empty()
            && earlier < if test.is_recorded { MOST_DRAWN } else { MOST_EXPLAINED }
        {
            record = run(case, &record.suspects, earlier < MOST_EXPLAINED);
        }
        record.add_to(&mut outcome);
    }
    let accepted = test.accepted.as_ref().filter(|_| outcome.passed());
    let departure = accepted.and_then(|(name, log)| outcome.compare_log(log, name));
    (outcome, departure)
}

/// Takes `source` through the first case of a test that fails, up to its failure; or else through the last case.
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
