//! Runs a test on a real controller. It cannot be run again to explain a failure, so it is followed from the start.

use std::sync::Arc;
use std::time::Instant;

use scanrig_lang::{Sources, Variable};
use scanrig_vm::DataSource;

use super::{Abridged, Runner};
use crate::Outcome;
use crate::plan::Test;

/// Its cases run one after the other, each from the state that the last one left.
pub(crate) fn on_device(
    test: &Test,
    source: &mut dyn DataSource,
    followed: &[Arc<Variable>],
    sources: &Sources,
) -> Outcome {
    let (started, mut runner) = (Instant::now(), Runner::new(source, followed, sources));
    (runner.controllers, runner.explains) = (&test.controllers, true);
    (runner.record.events, runner.record.steps) =
        (test.keeps_log.then(Vec::new), test.is_recorded.then(Abridged::default));
    let record = runner.run(&test.cases.concat());
    let mut outcome = Outcome::new(&test.name, test.span, started);
    outcome.source_warnings.clone_from(&test.warnings);
    record.add_to(&mut outcome);
    outcome
}
