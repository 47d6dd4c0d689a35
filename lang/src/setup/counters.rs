//! Variables that no source declares: `TASKS.Name.scans`, `.overruns` and `.skipped`, and the state of a link.

use std::sync::Arc;

use super::SetupDraft;
use crate::declarations::{Lock, Target};
use crate::ir::image::CLOCK_ROW;
use crate::ir::{Base, Place};
use crate::name::NameMap;
use crate::record::{Field, Record, Storage};
use crate::source::Span;
use crate::syntax::ast::{Name, Section};
use crate::types::{Elementary, Type};

/// The name of the variable that holds the counters of all tasks.
const ROOT: &str = "TASKS";
/// The names of the counters with which a task's row in the clock starts. Each is a LINT.
const COUNTERS: [&str; 3] = ["scans", "overruns", "skipped"];

/// A structure whose members all have the type `ty`, and start `stride` bytes apart.
fn record<'a>(name: &str, members: impl Iterator<Item = &'a str>, ty: &Type, stride: u32) -> Type {
    let mut fields = NameMap::default();
    let mut size = 0;
    for member in members {
        let storage = Storage::Inline(size);
        fields.entry(member, || Field::new(member, Span::NOWHERE, ty.clone(), Section::Local, storage));
        size += stride;
    }
    Type::Record(Arc::new(Record {
        name: name.into(),
        fields,
        size,
        alignment: 8,
        depth: 2,
        ..Record::default()
    }))
}

/// The name of the type of a link's variable.
pub(super) const LINK: &str = "LINK";

/// The type of a link's variable. `cut` says whether the link is cut, and `up` whether values arrive.
pub(crate) fn link_type() -> Type {
    record(LINK, ["cut", "up"].into_iter(), &Type::BOOL, 1)
}

impl SetupDraft {
    /// Adds the name `TASKS` for the counters, which lie in the clock's rows. `first` is the number of tasks of earlier
    /// controllers, whose rows come before these. If a program has a variable called `TASKS`, that variable keeps the
    /// name.
    pub fn add_counters(&mut self, first: usize) {
        let SetupDraft { roots, tasks, .. } = self;
        if roots.instances.values().any(|instance| instance.record.fields.contains(ROOT)) {
            return;
        }
        let task = record("TASK", COUNTERS.into_iter(), &Elementary::Lint.into(), 8);
        let all = record(ROOT, tasks.iter().map(|task| task.name.as_str()), &task, CLOCK_ROW);
        let name = Name { text: ROOT.into(), span: Span::NOWHERE };
        let target = Target::new(Place::new(Base::Global, super::clock_size(first)), all, &name);
        roots.aliases.entry(ROOT, || Target { lock: Some(Lock::Counter), ..target });
    }
}
