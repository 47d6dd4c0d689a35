//! Moves failures and warnings from the spans of their steps to places in files, and says how the test got there.

use super::Runner;
use crate::outcome::{Detail, Failure};

impl Runner<'_> {
    /// Gives `failure` its place, the chain of DOs and loops around its line, and the values of the LETs that the line
    /// names. A failure that has its place already stays as it is.
    pub(super) fn place_failure(&mut self, failure: &mut Failure) {
        let Some(origin) = self.origins.of(failure.span) else { return };
        failure.span = origin.place(failure.span);
        let values = self.source.remembered().map(|values| &*values);
        let known = origin.remembered.iter().filter_map(|name| {
            Some(format!("{} = {}", name.name(), values?.get(name)?.to_literal(name.ty())))
        });
        let after_actual =
            failure.details.iter().position(|detail| detail.label == "actual").map_or(0, |at| at + 1);
        let mut insert = |position: usize, label: &'static str, lines: Vec<String>| {
            if !lines.is_empty() {
                failure.details.insert(position, Detail { label, lines });
            }
        };
        insert(after_actual, "let", known.collect());
        insert(0, "in", origin.chain.lines(self.sources));
    }

    /// Places all failures and warnings of the record.
    pub(super) fn place_record(&mut self) {
        let mut failures = std::mem::take(&mut self.record.failures);
        failures.iter_mut().for_each(|failure| self.place_failure(failure));
        self.record.failures = failures;
        for warning in &mut self.record.warnings {
            if let Some(origin) = self.origins.of(warning.span()) {
                *warning = origin.chain.named_in(warning, self.sources).at(origin.place(warning.span()));
            }
        }
    }
}
