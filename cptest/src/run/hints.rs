//! Looks for the usual mistakes in a test that can make a check fail.

use scanrig_lang::value::format_duration;
use scanrig_lang::{Comparison, Value};
use scanrig_vm::Clock;

use super::{Runner, holds};
use crate::plan::{Check, Expectation, as_real};

/// How many scans a failed check is given, on a copy of the controller, to come true after all.
const SCANS_TO_LOOK_AHEAD: usize = 2000;

impl Runner<'_> {
    /// A hint for a check that follows a write without a scan between them.
    pub(super) fn missing_wait(&self) -> Option<String> {
        let line = self.sources.position(self.unscanned_write?)?.line;
        Some(format!("no scan has run since the write in line {line}; `WAIT 1 C` runs one"))
    }

    /// A hint for a real that was tested for equality, and is within a thousandth of the expected value.
    pub(super) fn rounding(&mut self, check: &Check) -> Option<String> {
        let Check::Variable(variable, Expectation::Compare(Comparison::Equal, expected @ Value::Real(_))) =
            check
        else {
            return None;
        };
        let (actual, expected) = (as_real(&self.source.read(variable).ok()?), as_real(expected));
        let way = if self.row.is_some() { "a range such as `1.4..1.6`" } else { "`CHECK NEAR`" };
        ((actual - expected).abs() <= 1e-3 * expected.abs().max(1e-3))
            .then(|| format!("reals are rounded, so compare them with {way}"))
    }

    /// A hint that says how much longer the test had to wait, if `check` comes true on a copy of the
    /// controller.
    pub(super) fn look_ahead(&self, check: &Check) -> Option<String> {
        // A copy would run without the triggers.
        let (mut copy, start) = (self.source.fork().filter(|_| !self.has_triggers)?, self.source.clock());
        for _ in 0..SCANS_TO_LOOK_AHEAD {
            copy.step(i64::MAX).ok().filter(|&has_run| has_run && !self.is_out_of_time())?;
            if holds(&mut *copy, check).ok()? {
                let Clock { cycle, scan_start, now, .. } = copy.clock();
                let longer = format_duration(now - start.now);
                return Some(format!(
                    "left alone, this comes true in cycle {cycle}, at {}: waiting {longer} longer would pass",
                    format_duration(scan_start)
                ));
            }
        }
        None
    }
}
