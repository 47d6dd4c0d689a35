//! Input skew: of several inputs that change together, some arrive a scan late, as on real input cards.

use std::sync::Arc;

use scanrig_lang::value::format_duration;
use scanrig_lang::{Value, Variable};
use scanrig_vm::{DataSource, SourceError};

use crate::plan::Test;

/// An input, its value before a write, and its value after.
type Change = (Arc<Variable>, Value, Value);

/// The skew of one run of one case.
pub(super) struct Skew {
    probability: f64,
    random: fastrand::Rng,
    inputs: Arc<[Variable]>,
    /// What has been written since the last scan.
    written: Vec<Change>,
    /// What is held back, and the cycle that must pass first.
    late: (Vec<Change>, u64),
    /// The latest delays, in words.
    pub notes: Vec<String>,
}

impl Skew {
    const NOTES_KEPT: usize = 3;

    /// The skew for one case of `test`. There is none without a `seed`.
    pub fn new(test: &Test, case: usize, seed: Option<u64>) -> Option<Skew> {
        let ((repetition, inputs), seed) = test.repetition.as_ref().zip(seed)?;
        // Each test and case gets separate random numbers, so they do not depend on which other tests run.
        let parts = test.name.bytes().map(u64::from).chain([case as u64]);
        let seed = parts.fold(seed, |seed, part| fastrand::Rng::with_seed(seed).u64(..) ^ part);
        let (written, late, notes) = Default::default();
        Some(Skew {
            probability: repetition.skew,
            random: fastrand::Rng::with_seed(seed),
            inputs: inputs.clone(),
            written,
            late,
            notes,
        })
    }

    /// Notes that the test is about to write `value`. Call this before the write, because it reads the old value.
    pub fn note_write(
        &mut self,
        variable: &Arc<Variable>,
        value: &Value,
        source: &mut dyn DataSource,
    ) -> Result<(), SourceError> {
        self.late.0.retain(|(late, ..)| !late.is_same(variable));
        match self.written.iter_mut().find(|(known, ..)| known.is_same(variable)) {
            Some(change) => change.2 = value.clone(),
            None if self.inputs.iter().any(|input| input.holds(variable)) => {
                self.written.push((variable.clone(), source.read(variable)?, value.clone()))
            }
            None => {}
        }
        Ok(())
    }

    /// Call this just before a scan. If several inputs have changed, it gives a random few their old values
    /// again. Returns whether any change is held back.
    pub fn before_scan(&mut self, source: &mut dyn DataSource) -> Result<bool, SourceError> {
        let mut changes = std::mem::take(&mut self.written);
        changes.retain(|(_, old, new)| !old.is_identical(new));
        let are_several = changes.len() > 1;
        changes.retain(|_| are_several && self.random.f64() < self.probability);
        changes.iter().try_for_each(|(variable, old, _)| source.write(variable, old))?;
        if !changes.is_empty() {
            let (names, clock) =
                (changes.iter().map(|change| change.0.name()).collect::<Vec<_>>(), source.clock());
            self.notes.push(format!(
                "{} missed the scan at {}",
                names.join(", "),
                format_duration(clock.next_scan)
            ));
            self.notes.drain(..self.notes.len().saturating_sub(Skew::NOTES_KEPT));
            self.late.0.append(&mut changes);
            self.late.1 = clock.cycle + 1;
        }
        Ok(!self.late.0.is_empty())
    }

    /// Writes the values that were held back, once their cycle has passed.
    pub fn after_scan(&mut self, source: &mut dyn DataSource) -> Result<(), SourceError> {
        let due =
            if source.clock().cycle >= self.late.1 { std::mem::take(&mut self.late.0) } else { Vec::new() };
        due.iter().try_for_each(|(variable, _, new)| source.write(variable, new))
    }
}

impl Test {
    /// The seed of one of the test's runs, if inputs have skew.
    pub(super) fn seed(&self, run: usize) -> Option<u64> {
        let (repetition, _) = self.repetition.as_ref().filter(|(repetition, _)| repetition.skew > 0.0)?;
        Some(repetition.seed.wrapping_add(run as u64))
    }
}
