//! Lists the variables of a controller as a tree, and says how each is declared.

use std::collections::BTreeSet;

use super::{Setup, Task, Variable};
use crate::ir::visit::{self, Node};
use crate::ir::{Base, ExprKind, Operation, Place};
use crate::record::{Field, Storage};
use crate::syntax::ast::Section;
use crate::types::Type;

/// How a variable is declared.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Declaration {
    /// The variable's role in its POU.
    pub role: Role,
    /// The variable's direct address, such as `%IX0.0`.
    pub address: Option<String>,
}

/// The role of a variable in its POU, such as input or output.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the variants are the standard's names")]
pub enum Role {
    #[default]
    Local,
    Input,
    Output,
    InOut,
    Constant,
    Step,
}

impl Declaration {
    fn of(field: &Field) -> Declaration {
        let role = match field.section {
            _ if field.is_constant => Role::Constant,
            Section::Input => Role::Input,
            Section::Output => Role::Output,
            Section::InOut => Role::InOut,
            Section::Step => Role::Step,
            _ => Role::Local,
        };
        let address = match &field.storage {
            Storage::Located(address) => Some(address.to_string()),
            _ => None,
        };
        Declaration { role, address }
    }
}

impl Setup {
    /// The globals, in the order of their declaration.
    pub fn globals(&self) -> Vec<(Variable, Declaration)> {
        let mut globals: Vec<&Field> =
            self.library.declarations.globals.values().filter(|global| !global.is_implicit).collect();
        globals.sort_by_key(|global| (global.controller.unwrap_or(usize::MAX), global.span));
        let found =
            |global: &Field| Some((self.fixed(global.name.clone(), global)?, Declaration::of(global)));
        globals.into_iter().filter_map(found).collect()
    }

    /// One variable for each direct address that the program uses. The address is the variable's name.
    pub fn addresses(&self) -> Vec<Variable> {
        let whole = &self.library.declarations;
        let qualified = whole.controllers.values().flat_map(|controller| {
            controller.declarations.located.keys().map(|address| format!("{}.{address}", controller.name))
        });
        let names = whole.located.keys().map(ToString::to_string).chain(qualified);
        names.filter_map(|name| self.variable(&name, crate::Span::NOWHERE).ok()).collect()
    }

    /// The instances that a task calls, in their order.
    pub fn instances_in(&self, task: &Task) -> Vec<Variable> {
        let called = visit::calls(&task.function.body).into_iter().filter_map(|(function, call)| match &call
            .operation
        {
            Operation::Call { instance: Some(place), .. } => self.instance_at(place.offset, function),
            _ => None,
        });
        called.collect()
    }

    /// The elements of an array, or the declared members of a structure or an instance.
    pub fn members<'a>(
        &'a self,
        owner: &'a Variable,
    ) -> Box<dyn Iterator<Item = (Variable, Declaration)> + 'a> {
        match owner.ty() {
            Type::Array(array) => Box::new(
                (0..array.count).map(|position| (owner.element(array, position), Declaration::default())),
            ),
            Type::Record(record) => Box::new(
                record
                    .fields
                    .values()
                    .filter(|field| !field.is_implicit)
                    .filter_map(|field| Some((self.member(owner, field)?, Declaration::of(field)))),
            ),
            _ => Box::new(std::iter::empty()),
        }
    }

    /// Returns a function that tells whether any statement may write a variable. It works for globals and for the
    /// programs' own variables.
    pub fn written_by_code(&self) -> impl Fn(&Variable) -> bool + use<> {
        let mut offsets = BTreeSet::new();
        let entries = self.tasks.iter().map(|task| &*task.function);
        let mut note = |body: &[crate::ir::Statement], instance: Option<u32>| {
            visit::each_node(body, |node| match written_place(node) {
                Some(Place { base: Base::Global, offset, .. }) => _ = offsets.insert(*offset),
                Some(Place { base: Base::Instance, offset, .. }) => {
                    offsets.extend(instance.map(|instance| instance + offset))
                }
                _ => {}
            })
        };
        for entry in entries.clone() {
            note(&entry.body, None);
        }
        for id in visit::reachable(self.functions(), entries) {
            note(&self.functions()[id.0].body, None);
        }
        for instance in self.roots.instances.values() {
            if let Some((_, id)) = instance.record.pou {
                note(&self.functions()[id.0].body, Some(instance.offset));
            }
        }
        move |variable| variable.offset().is_some_and(|offset| offsets.contains(&offset))
    }
}

/// The place that `node` writes. Taking the address of a place counts too, because other code may write through it.
pub(super) fn written_place(node: Node<'_>) -> Option<&Place> {
    use Operation::{Copy, Fill, Store, StoreText};
    match node {
        Node::Statement(statement) => match &statement.operation {
            Store(place, _) | StoreText(place, ..) | Copy { to: place, .. } | Fill { to: place, .. } => {
                Some(place)
            }
            _ => None,
        },
        Node::Expr(expr) if let ExprKind::Address(place) = &expr.kind => Some(place),
        _ => None,
    }
}
