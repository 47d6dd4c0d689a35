//! Records the changes of some variables after every instant, for trends.

use std::collections::VecDeque;

use scanrig_lang::{Value, Variable};

use super::Debugger;
use crate::{Controller, DataSource};

/// The most samples that are kept. If nobody takes them, the oldest are dropped.
const MOST_SAMPLES: usize = 500_000;

/// A new value of a sampled variable.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sample {
    /// The variable's position among those that are sampled.
    pub series: usize,
    /// The start of the scan after which the variable had the value, in nanoseconds.
    pub time: i64,
    /// The value.
    pub value: Value,
}

#[derive(Default)]
pub(super) struct Sampler {
    /// The sampled variables, each with the value of its last sample.
    series: Vec<(Variable, Option<Value>)>,
    samples: VecDeque<Sample>,
}

impl Sampler {
    pub fn is_empty(&self) -> bool {
        self.series.is_empty()
    }

    /// Adds a sample of each variable that has changed. `are_fresh` has one entry for each variable of a device, and
    /// is otherwise empty.
    fn sample(&mut self, controller: &Controller, are_fresh: &[bool]) {
        for (series, (variable, last)) in self.series.iter_mut().enumerate() {
            let new =
                variable.read(&controller.state.memory).filter(|_| are_fresh.get(series) != Some(&false));
            if let Some(value) = new.filter(|new| !last.as_ref().is_some_and(|last| last.is_identical(new))) {
                if self.samples.len() == MOST_SAMPLES {
                    self.samples.pop_front();
                }
                *last = Some(value.clone());
                self.samples.push_back(Sample { series, time: controller.clock().scan_start, value });
            }
        }
    }
}

impl Debugger {
    /// Samples just these variables from now on. The first sample of each is its present value.
    pub fn sample(&mut self, variables: Vec<Variable>) {
        let series = variables.into_iter().map(|variable| (variable, None)).collect();
        self.sampler = Sampler { series, samples: VecDeque::new() };
        self.take_sample();
    }

    /// Samples all variables now. Of a device, only fresh values are sampled.
    pub(super) fn take_sample(&mut self) {
        let mirrored =
            self.proxy.iter().flat_map(|_| self.sampler.series.iter().map(|(variable, _)| variable.clone()));
        let mirrored: Vec<Variable> = mirrored.collect();
        let are_fresh: Vec<bool> =
            mirrored.chunks(1).map(|variable| self.check_fresh(variable).is_ok()).collect();
        self.sampler.sample(&self.controller, &are_fresh);
    }

    /// The samples since this was last asked, oldest first.
    pub fn take_samples(&mut self) -> Vec<Sample> {
        std::mem::take(&mut self.sampler.samples).into()
    }
}
