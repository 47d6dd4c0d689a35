//! The coverage of a run of tests, and its thresholds.

use scanrig_cptest::Coverage;
use scanrig_lang::{Criterion, Diagnostic, Program};

use super::{TestOptions, Threshold};
use crate::codes;
use crate::message::Unplaced;

/// What a run of tests has covered.
#[non_exhaustive]
pub struct Measured {
    /// The goals, and which of them were reached.
    pub coverage: Coverage,
    /// The number of POUs that are not counted, because they cannot be compiled.
    pub uncounted_pous: usize,
    /// An error for each threshold that was missed.
    pub missed: Vec<Diagnostic>,
}

/// An empty coverage of `program`, if `options` want one. A threshold that could never be missed is refused.
pub(super) fn start(options: &TestOptions, program: &Program) -> Result<Option<Coverage>, Diagnostic> {
    if !options.needs_coverage() {
        return Ok(None);
    }
    let coverage = Coverage::new(program.controller());
    for criterion in options.thresholds.iter().filter_map(|threshold| threshold.criterion) {
        if coverage.tally(|goal| goal.criterion == criterion).total == 0 {
            let message =
                format!("`--fail-under` names {}, but the program has no such goals", criterion.name());
            return Err(codes::EMPTY_COVERAGE_CRITERION.unplaced_error(message));
        }
    }
    Ok(Some(coverage))
}

impl Measured {
    pub(super) fn new(coverage: Coverage, program: &Program, thresholds: &[Threshold]) -> Measured {
        let missed = thresholds.iter().filter_map(|&Threshold { criterion, percent }| {
            let tally = coverage.tally(|goal| criterion.is_none_or(|wanted| wanted == goal.criterion));
            let name = criterion.map_or("all goals", Criterion::name);
            let message =
                format!("the coverage of {name} is {}, which is under {percent}%", tally.shown_percent());
            (tally.percent() < percent).then(|| codes::COVERAGE_TOO_LOW.unplaced_error(message))
        });
        Measured {
            missed: missed.collect(),
            uncounted_pous: program.functions().iter().filter(|function| !function.flaws.is_empty()).count(),
            coverage,
        }
    }
}
