//! Runs a test as often as it is to be repeated, and sums up how often each of its steps failed.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;
use scanrig_lang::{GoalSet, Sources};
use scanrig_vm::Controller;

use super::judge::{Depth, judge};
use crate::outcome::{Outcome, Runs};
use crate::plan::{Repetition, Test};

/// Runs `test` on copies of the controller `fresh`, and explains its failures. A test with a SKIP line does not run.
pub(crate) fn test(test: &Test, fresh: &Controller, sources: &Sources) -> Outcome {
    match test.labels.skip() {
        Some(reason) => Outcome::of_skipped(test, reason),
        None => even_if_skipped(test, fresh, sources),
    }
}

/// Like [`test`], but a SKIP line has no effect.
pub(crate) fn even_if_skipped(test: &Test, fresh: &Controller, sources: &Sources) -> Outcome {
    let outcome = match &test.repetition {
        Some((Repetition { runs: runs @ 2.., .. }, _)) => repeat(test, *runs, fresh, sources),
        _ => judge(test, fresh, sources, test.seed(0), Depth::Explanations).0,
    };
    outcome.labelled(test)
}

/// The outcome of the first run that fails, or else of the first, with the figures of all.
fn repeat(test: &Test, count: usize, fresh: &Controller, sources: &Sources) -> Outcome {
    /// Runs are made in batches of this size, so that their outcomes need not all be in memory.
    const BATCH: usize = 256;
    let brief = |seed: Option<u64>| judge(test, fresh, sources, seed, Depth::Failures).0;
    // By included file and line: the name of the step, and the number of runs in which it failed.
    let mut steps = BTreeMap::new();
    let mut failed = 0;
    let mut first_failed = None;
    let mut reached = GoalSet::new();
    let mut stand_ins = BTreeSet::new();
    for start in (0..count).step_by(BATCH) {
        let outcomes: Vec<Outcome> =
            (start..count.min(start + BATCH)).into_par_iter().map(|run| brief(test.seed(run))).collect();
        for (run, outcome) in (start..).zip(outcomes) {
            reached.union_with(&outcome.reached);
            stand_ins.extend(outcome.stand_ins.iter().cloned());
            failed += usize::from(!outcome.passed());
            first_failed = first_failed.or((!outcome.passed()).then_some(run));
            let failed_lines: BTreeMap<_, _> = outcome
                .failures
                .iter()
                .map(|failure| {
                    let position = sources.position(failure.span);
                    let other_file = position.as_ref().filter(|_| failure.span.file() != test.span.file());
                    let file = other_file.map(|position| position.file);
                    ((file, position.map_or(0, |position| position.line)), &failure.row)
                })
                .collect();
            for ((file, line), row) in failed_lines {
                let place = || file.map_or(format!("line {line}"), |file| format!("line {line} of {file}"));
                steps.entry((file, line)).or_insert_with(|| (row.clone().unwrap_or_else(place), 0)).1 += 1;
            }
        }
    }
    let mut outcome =
        judge(test, fresh, sources, test.seed(first_failed.unwrap_or(0)), Depth::Explanations).0;
    // If the runs had skew and one failed, one more run shows whether the skew is to blame.
    let fails_without_skew = first_failed.and(test.seed(0)).map(|_| !brief(None).passed());
    let runs = Runs { count, failed, steps: steps.into_values().collect(), fails_without_skew };
    if let Some(last) = outcome.failures.last_mut() {
        last.add("runs", [runs.summary()].into_iter().chain(runs.step_lines()));
    }
    outcome.runs = Some(runs);
    outcome.reached = reached;
    outcome.stand_ins = stand_ins;
    outcome
}
