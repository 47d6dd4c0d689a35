//! Finds the deferred errors that matter to one setup. An error is [deferred](crate::Options::defers_errors) by storing
//! it in the function that has it, and it matters only if that function runs.

use std::collections::BTreeSet;

use super::{Setup, Task};
use crate::declarations::Start;
use crate::diagnostic::{Diagnostic, sort_diagnostics};
use crate::ir::visit::{self, Node};
use crate::ir::{Base, Function, Operation};

/// The deferred errors in `entries` and in all functions that they certainly call. A call that depends on an instance's
/// type may never happen, so it is not followed. If it does happen, the controller faults.
fn errors_reached_from<'a>(
    entries: impl Iterator<Item = &'a Function> + Clone,
    functions: &'a [Function],
) -> Vec<Diagnostic> {
    let is_certain = |call: &Operation| matches!(call, Operation::Call { is_dispatched: false, .. });
    let called =
        visit::reachable_by(functions, entries.clone(), is_certain).into_iter().map(|id| &functions[id.0]);
    entries.chain(called).flat_map(|function| &function.flaws).cloned().collect()
}

/// Drops the start code that has a deferred error and only initialises variables that no task uses.
pub(super) fn needed_starts(mut starts: Vec<Start>, tasks: &[Task], functions: &[Function]) -> Vec<Start> {
    let has_error = |start: &Start| !errors_reached_from([&start.function].into_iter(), functions).is_empty();
    if starts.iter().any(has_error) {
        let entries = tasks.iter().map(|task| &*task.function);
        let mut used = BTreeSet::new();
        for function in
            visit::reachable(functions, entries.clone()).into_iter().map(|id| &functions[id.0]).chain(entries)
        {
            visit::each_node(&function.body, |node| {
                if let Node::Place(place, _) = node
                    && matches!(place.base, Base::Global)
                {
                    used.insert(place.offset);
                }
            });
        }
        starts.retain(|start| used.range(start.extent.clone()).next().is_some() || !has_error(start));
    }
    starts
}

impl Setup {
    /// The [deferred](crate::Options::defers_errors) errors that this setup's code reaches. A setup with any cannot
    /// run.
    pub fn flaws(&self) -> Vec<Diagnostic> {
        if self
            .functions()
            .iter()
            .chain(self.image.start_functions())
            .all(|function| function.flaws.is_empty())
        {
            return Vec::new();
        }
        let mut flaws = errors_reached_from(
            self.image.task_functions().chain(self.image.start_functions()),
            self.functions(),
        );
        sort_diagnostics(&mut flaws);
        flaws
    }
}
