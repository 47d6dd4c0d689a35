//! Reports the TcUnit tests that are written but do not run.

use std::collections::{BTreeSet, HashSet};
use std::time::Instant;

use scanrig_lang::{Diagnostic, Program, Setup, Sources, Span};
use scanrig_vm::Clock;

use super::{Finding, SuiteSummary};
use crate::codes;
use crate::{Failure, Outcome};

/// Warns of the suites that are written but never declared. It runs nothing.
pub(crate) fn unused_suites(program: &Program) -> Vec<Diagnostic> {
    let warnings = program.controller().unused_suites().into_iter().map(|(name, span)| {
        codes::SUITE_WITHOUT_INSTANCE
            .warning(span, format!("the suite `{name}` has no instance, so its tests never run"))
            .with_hint("declare one in the program that calls `TcUnit.RUN()`")
    });
    warnings.collect()
}

/// A failed test for each suite that is declared, but that `RUN()` can never call.
pub(crate) fn lost_suites(program: &Program) -> Vec<Finding> {
    let setup = program.controller();
    let findings = setup.lost_suites().into_iter().map(|suite| {
        let mut failure = Failure::new(suite.cause.span(), Clock::default(), suite.cause.message().into());
        failure.add("hint", suite.cause.hint().map(String::from));
        let mut outcome = Outcome::new(&suite.path, suite.span, Instant::now());
        outcome.is_tcunit = true;
        outcome.failures.push(failure);
        Finding {
            outcome,
            setup: setup.clone(),
            hides_tests: true,
            choice: [].into(),
            until: 0,
            failing_call: None,
            summary: Some(SuiteSummary { block: Some(suite.block), reached: Vec::new(), has_ended: false }),
        }
    });
    findings.collect()
}

/// Adds a warning to a suite's last test for each call of `TEST` in its block that no suite has reached.
/// Returns the warnings for the unreached calls that stand in no suite.
pub(crate) fn warn_of_unreached_tests(
    setup: &Setup,
    findings: &mut [Finding],
    sources: &Sources,
) -> Vec<Diagnostic> {
    let summaries = findings.iter().filter_map(|finding| finding.summary.as_ref());
    let reached: HashSet<Span> = summaries.flat_map(|summary| &summary.reached).copied().collect();
    let mut unreached: BTreeSet<Span> = setup.test_calls();
    unreached.retain(|call| !reached.contains(call));
    let message = |call: Span| format!("{} was never reached, so that test did not run", sources.quote(call));
    for finding in findings {
        let Some(SuiteSummary { block: Some(block), has_ended, .. }) = finding.summary else { continue };
        for call in setup.test_calls_of(block) {
            // A suite that did not end has failed already, and its failure says why.
            if unreached.remove(&call) && has_ended {
                let reason = "a suite ends as soon as all tests that it has named are finished";
                let warning = codes::TEST_NEVER_REACHED.warning(call, format!("{}; {reason}", message(call)));
                finding.outcome.add_warnings([warning]);
            }
        }
    }
    let warnings = unreached.into_iter().map(|call| {
        codes::TEST_NEVER_REACHED
            .warning(call, message(call))
            .with_hint("tests run only from a block that extends `TcUnit.FB_TestSuite`")
    });
    warnings.collect()
}
