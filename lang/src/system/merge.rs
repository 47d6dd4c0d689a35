//! Merges the declarations of several controllers into one set, in which each name starts with its controller's name.

use std::sync::Arc;

use crate::declarations::{Controller, Declarations, Instance, Pou};
use crate::ir::visit::{self, Node};
use crate::ir::{Base, ExprKind, Function};
use crate::name::NameMap;
use crate::record::Field;
use crate::setup::{SetupDraft, Task};
use crate::syntax::ast::{Name, PouKind};
use crate::types::Type;

/// Lets the pointers in `declarations` find their targets, which are compared with those of other controllers.
pub(super) fn fill_record_table(declarations: &Declarations) {
    let structures = declarations.types.values().filter_map(|named| match &named.declared.ty {
        Type::Record(record) => Some(record),
        _ => None,
    });
    let pous = declarations.pous.values().filter(|pou| pou.owner.is_none()).map(|pou| &pou.record);
    let own = pous.filter(|record| record.kind() != Some(PouKind::Function));
    // The plant's own POUs come last among those of all controllers, so they keep their names.
    declarations.record_table.fill(own.chain(structures));
}

/// Adds the controller `name`, with its declarations and its draft, to the declarations and the draft of the whole
/// system. Everything that it declares gets its name in front.
pub(super) fn add(
    (whole, plan): &mut (Declarations, SetupDraft),
    name: &Name,
    own: Declarations,
    mut draft: SetupDraft,
) {
    let qualified = |bare: &str| format!("{name}.{bare}");
    for pou in own.pous.values() {
        whole.pous.push(&qualified(&pou.name), pou.clone());
    }
    for global in own.globals.values() {
        whole
            .globals
            .push(&qualified(&global.name), Field { name: qualified(&global.name), ..global.clone() });
    }
    own.types.values().for_each(|ty| _ = whole.types.entry(&ty.name, || ty.clone()));
    whole.add_enumerations(own.enumerations.values().flatten().cloned().collect());
    for instance in draft.roots.instances.values() {
        let name = qualified(&instance.name);
        plan.roots.instances.push(&name.clone(), Instance { name, ..instance.clone() });
    }
    draft.add_counters(plan.tasks.len());
    let processor = Task::FIRST_CONTROLLER + whole.controllers.values().len();
    for mut task in draft.tasks {
        task.name = qualified(&task.name);
        task.processor = processor;
        plan.tasks.push(task);
    }
    plan.initial.extend(draft.initial);
    plan.starts.extend(draft.starts);
    whole.literals.extend(own.literals.iter().cloned());
    whole.starts.extend(own.starts.iter().cloned());
    let memory = whole.layout.end()..draft.layout.end();
    (whole.layout, plan.layout) = (draft.layout, draft.layout);
    let controller = Controller { name: name.text.clone(), declarations: own, roots: draft.roots, memory };
    whole.controllers.push(&name.text, Arc::new(controller));
}

/// Lets a global or a POU be found without its controller's name, where that can mean only one thing.
pub(super) fn add_bare_names(whole: &mut Declarations, functions: &[Function]) {
    let mut globals = NameMap::default();
    let mut pous = NameMap::<Vec<Pou>>::default();
    for controller in whole.controllers.values() {
        for global in controller.declarations.globals.values() {
            globals.entry(&global.name, Vec::new).push((controller.name.clone(), global.name.clone()));
        }
        for pou in controller.declarations.pous.values() {
            pous.entry(&pou.name, Vec::new).push(pou.clone());
        }
    }
    for owners in globals.values() {
        if let [(owner, name)] = &owners[..] {
            whole.globals.add_alias(name, &format!("{owner}.{name}"));
        }
    }
    for copies in pous.values() {
        let first = &copies[0];
        // Copies of one source are interchangeable, except for a function that reads its own controller's globals.
        let is_alike = copies.iter().all(|copy| copy.span == first.span)
            && !(first.kind == PouKind::Function && reads_globals(&functions[first.function.0], functions));
        if copies.len() == 1 || is_alike {
            whole.pous.add_alias(&first.name, &functions[first.function.0].name);
        }
    }
}

/// Whether `function`, or any function that it calls, reads a global.
fn reads_globals(function: &Function, functions: &[Function]) -> bool {
    let mut found = false;
    for function in
        visit::reachable(functions, [function]).into_iter().map(|id| &functions[id.0]).chain([function])
    {
        visit::each_node(&function.body, |node| {
            found |= matches!(node, Node::Expr(expr) if matches!(&expr.kind, ExprKind::Load(place) if matches!(place.base, Base::Global)));
        });
    }
    found
}
