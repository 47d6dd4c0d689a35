//! Follows the values of some variables as the outside world may see them.
//!
//! A real controller shows its outputs only after a whole scan, and a periodic task's outputs only at the end of its
//! period. The Modbus server and remote I/O do the same, so that a client never sees a scan that is half done.

use std::collections::BTreeSet;

use scanrig_lang::{Setup, Value, Variable};
use scanrig_vm::exchange::{Boundary, Stand};

/// The visible values of some variables. A variable is named by its position in the list given to [`WholeScans::new`].
#[derive(Default)]
pub(crate) struct WholeScans {
    variables: Vec<Variable>,
    /// For each variable, the tasks that may write it.
    writers: Vec<Vec<usize>>,
    /// For each variable, the latest visible value, if there is one yet.
    values: Vec<Option<Value>>,
    /// The variables that have changed since the last call of [`WholeScans::take_changes`].
    changed: BTreeSet<usize>,
}

impl WholeScans {
    pub fn new(setup: &Setup, variables: Vec<Variable>) -> WholeScans {
        WholeScans {
            writers: setup.writers(&variables),
            values: vec![None; variables.len()],
            changed: BTreeSet::new(),
            variables,
        }
    }

    /// Takes the new value of each variable that may be shown at this boundary between two instants. That is
    /// so if none of the tasks that write it is in a scan, and one of them has its outputs shown.
    pub fn look(&mut self, boundary: &Boundary<'_>) {
        for (position, variable) in self.variables.iter().enumerate() {
            let writers = &self.writers[position];
            let known = &mut self.values[position];
            let has = |stand: Stand| writers.iter().any(|&task| boundary.stands[task] == stand);
            // The first value is taken without waiting for a period to end, so that the outside has one.
            if !has(Stand::InScan)
                && (writers.is_empty() || known.is_none() || has(Stand::Shown))
                && let Some(value) = variable
                    .read(boundary.memory)
                    .filter(|new| !known.as_ref().is_some_and(|old| old.is_identical(new)))
            {
                *known = Some(value);
                self.changed.insert(position);
            }
        }
    }

    /// Records that a client has written `value` to a variable. `None` stands for bytes that are not valid for its type.
    pub fn assume(&mut self, position: usize, value: Option<Value>) {
        self.values[position] = value;
        self.changed.remove(&position);
    }

    /// The positions and values of the variables that have changed since the last call.
    pub fn take_changes(&mut self) -> impl Iterator<Item = (usize, &Value)> {
        std::mem::take(&mut self.changed)
            .into_iter()
            .filter_map(|position| Some((position, self.values[position].as_ref()?)))
    }
}
