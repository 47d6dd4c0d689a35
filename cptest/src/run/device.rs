//! Runs a test on a real controller. It cannot be run again to explain a failure, so it is followed from the start.

use std::sync::Arc;
use std::time::Instant;

use scanrig_lang::{Sources, Variable};
use scanrig_vm::DataSource;

use super::Runner;
use super::record::Record;
use crate::Outcome;
use crate::plan::Test;

/// Runs `test` on a device. The test's cases run one after the other, each from the state that the previous case left.
pub(crate) fn on_device(
    test: &Test,
    source: &mut dyn DataSource,
    followed: &[Arc<Variable>],
    sources: &Sources,
) -> Outcome {
    if let Some(reason) = test.labels.skip() {
        return Outcome::of_skipped(test, reason);
    }
    let started = Instant::now();
    let mut runner = Runner::new(source, followed, sources);
    runner.controllers = &test.controllers;
    runner.aliases = &test.aliases.list;
    runner.origins = test.origins.clone();
    runner.explains = true;
    runner.record = Record::for_test(test);
    let record = runner.run(&test.cases.concat());
    let mut outcome = Outcome::new(&test.name, test.span, started);
    outcome.add_source_warnings(&test.warnings);
    record.add_to(&mut outcome);
    outcome.labelled(test)
}
