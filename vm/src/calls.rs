//! Counts the calls of instances, for `CALLS(instance)` in a test or in the debugger.
//!
//! Code with probes reports each call, mocked or not. Only the functions that an expression has asked for are counted.

use std::collections::BTreeMap;

use scanrig_ir::FunctionId;

/// How often each counted function has been called for each of its instances.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct CallCounts {
    /// By the number of the function, and then by the offset of the instance.
    counts: BTreeMap<usize, BTreeMap<usize, u64>>,
}

impl CallCounts {
    /// Whether no function is counted.
    pub fn is_empty(&self) -> bool {
        self.counts.is_empty()
    }

    /// About how many bytes the counts take.
    pub fn bytes(&self) -> usize {
        self.counts.values().map(|instances| instances.len() * size_of::<(usize, u64)>()).sum()
    }

    pub fn is_counted(&self, function: FunctionId) -> bool {
        self.counts.contains_key(&function.0)
    }

    /// Counts the calls of `function` from now on.
    pub fn start(&mut self, function: FunctionId) {
        self.counts.entry(function.0).or_default();
    }

    pub fn note_call(&mut self, function: FunctionId, instance: usize) {
        if let Some(instances) = self.counts.get_mut(&function.0) {
            *instances.entry(instance).or_default() += 1;
        }
    }

    /// The calls of `function` for the instance at this offset. There is no answer if the function is not counted.
    pub fn of(&self, function: FunctionId, instance: usize) -> Option<u64> {
        Some(self.counts.get(&function.0)?.get(&instance).copied().unwrap_or(0))
    }

    /// The counts after so many `rounds`, if one round leads from these counts to `next`.
    pub fn after_rounds(&self, next: &CallCounts, rounds: u64) -> CallCounts {
        let mut after = next.clone();
        for (&function, instances) in &mut after.counts {
            for (&instance, count) in instances {
                let before = self.of(FunctionId(function), instance).unwrap_or(0);
                *count = before.saturating_add((*count - before).saturating_mul(rounds));
            }
        }
        after
    }
}
