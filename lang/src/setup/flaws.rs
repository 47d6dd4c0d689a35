//! Which of the errors that were put off matter to one controller.

use std::collections::BTreeSet;

use super::{Setup, Task};
use crate::declarations::Start;
use crate::diagnostic::{Diagnostic, sort_diagnostics};
use crate::ir::visit::{self, Node};
use crate::ir::{Base, Function, Operation};

/// A call that depends on an instance's type may never happen. If it does, that is a fault.
fn flaws_from<'a>(
    entries: impl Iterator<Item = &'a Function> + Clone,
    functions: &'a [Function],
) -> Vec<Diagnostic> {
    let is_certain = |call: &Operation| matches!(call, Operation::Call { is_dispatched: false, .. });
    let called =
        visit::reachable_by(functions, entries.clone(), is_certain).into_iter().map(|id| &functions[id.0]);
    entries.chain(called).flat_map(|function| &function.flaws).cloned().collect()
}

/// The start code, less that which has flaws and starts something that no task uses.
pub(super) fn needed_starts(mut starts: Vec<Start>, tasks: &[Task], functions: &[Function]) -> Vec<Start> {
    let is_flawed = |start: &Start| !flaws_from([&start.function].into_iter(), functions).is_empty();
    if starts.iter().any(is_flawed) {
        let (entries, mut used) = (tasks.iter().map(|task| &*task.function), BTreeSet::new());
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
        starts.retain(|start| used.range(start.extent.clone()).next().is_some() || !is_flawed(start));
    }
    starts
}

impl Setup {
    /// The errors that were [put off](crate::Options::defers_errors), and that its code reaches. With any, it cannot run.
    pub fn flaws(&self) -> Vec<Diagnostic> {
        if self
            .functions()
            .iter()
            .chain(self.image.start_functions())
            .all(|function| function.flaws.is_empty())
        {
            return Vec::new();
        }
        let mut flaws =
            flaws_from(self.image.task_functions().chain(self.image.start_functions()), self.functions());
        sort_diagnostics(&mut flaws);
        flaws
    }
}
