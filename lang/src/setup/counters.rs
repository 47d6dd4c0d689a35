//! Variables that no source declares: `TASKS.Name.scans`, `.overruns` and `.skipped`, and the state of a link.

use std::sync::Arc;

use super::{Draft, Setup};
use crate::declarations::{Lock, Target};
use crate::ir::{Base, Place};
use crate::name::NameMap;
use crate::record::{Field, Record, Storage};
use crate::source::Span;
use crate::syntax::ast::{Name, Section};
use crate::types::{Elementary, Type};

const ROOT: &str = "TASKS";
/// The first cells of a task's row in the clock.
const COUNTERS: [&str; 3] = ["scans", "overruns", "skipped"];

/// Members of one type, each right after the one before.
fn record<'a>(name: &str, members: impl Iterator<Item = &'a str>, ty: &Type, stride: u32) -> Type {
    let (mut fields, mut size) = (NameMap::default(), 0);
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

pub(super) const LINK: &str = "LINK";

pub(crate) fn link_type() -> Type {
    record(LINK, ["cut", "up"].into_iter(), &Type::BOOL, 1)
}

impl Draft {
    /// `first` tasks of other controllers come before its own. Any variable of the same name comes first.
    pub fn add_counters(&mut self, first: usize) {
        let Draft { roots, tasks, .. } = self;
        if roots.instances.values().any(|instance| instance.record.fields.contains(ROOT)) {
            return;
        }
        let task = record("TASK", COUNTERS.into_iter(), &Elementary::Lint.into(), 8);
        let all = record(ROOT, tasks.iter().map(|task| task.name.as_str()), &task, Setup::CLOCK_ROW);
        let name = Name { text: ROOT.into(), span: Span::NOWHERE };
        let target = Target::new(Place::new(Base::Global, super::clock_size(first)), all, &name);
        roots.aliases.entry(ROOT, || Target { lock: Some(Lock::Counter), ..target });
    }
}
