//! Finds all instances of a function block or a program, so that a test can mock them together.

use super::{Setup, Variable};
use crate::ir::visit;
use crate::name::Caseless;
use crate::record::{Field, Record, Storage};
use crate::syntax::ast::{PouKind, Section};
use crate::types::Type;

/// Whether `record` is the block or program `name`, or extends it. The name may lack its controller or namespace.
fn is_instance_of(record: &Record, name: &str) -> bool {
    let is_named = |known: &String| {
        known.is_same_name(name) || known.split_once('.').is_some_and(|(_, bare)| bare.is_same_name(name))
    };
    record.kind().is_some_and(|kind| kind != PouKind::Function)
        && record.ancestors.iter().chain([&record.name]).any(is_named)
}

/// The fields whose values lie in the record itself.
fn own_fields(record: &Record) -> impl Iterator<Item = &Field> {
    record.fields.values().filter(|field| matches!(field.storage, Storage::Inline(_)))
}

/// Whether a variable of type `ty` is an instance of `name`, or holds one.
fn holds_instance_of(ty: &Type, name: &str) -> bool {
    let Type::Record(record) = ty.innermost() else { return false };
    is_instance_of(record, name) || own_fields(record).any(|field| holds_instance_of(&field.ty, name))
}

impl Setup {
    /// Up to `most` instances of the block or program `name`, and of the blocks that extend it. Only instances with a
    /// fixed place in memory are found.
    #[doc(hidden)]
    pub fn instances_of(&self, name: &str, most: usize) -> Vec<Variable> {
        let hidden = self.library.declarations.globals.values().filter(|global| global.is_implicit);
        let hidden = hidden.filter_map(|global| self.fixed(global.name.clone(), global));
        let mut found = Vec::new();
        for root in self.roots().into_iter().chain(hidden) {
            if holds_instance_of(&root.ty, name) {
                self.add_instances(root, name, most, &mut found);
            }
        }
        found
    }

    fn add_instances(&self, variable: Variable, name: &str, most: usize, found: &mut Vec<Variable>) {
        match &variable.ty {
            Type::Array(array) => {
                for position in 0..array.count {
                    if found.len() >= most {
                        return;
                    }
                    self.add_instances(variable.element(array, position), name, most, found);
                }
            }
            Type::Record(record) if found.len() < most => {
                found.extend(is_instance_of(record, name).then(|| variable.clone()));
                let fields = own_fields(record).filter(|field| holds_instance_of(&field.ty, name));
                for member in fields.filter_map(|field| self.member(&variable, field)) {
                    self.add_instances(member, name, most, found);
                }
            }
            _ => {}
        }
    }

    /// The name of a variable that holds an instance of `name` for one call only, if the tasks can reach one.
    #[doc(hidden)]
    pub fn temporary_instance_of(&self, name: &str) -> Option<String> {
        let reached = visit::reachable(self.functions(), self.tasks.iter().map(|task| &*task.function));
        reached.into_iter().find_map(|id| {
            let pou = self.library.declarations.pou(id);
            let is_temporary = |field: &&Field| match field.storage {
                Storage::Temporary => true,
                Storage::Inline(_) => pou.kind == PouKind::Function && field.section != Section::InOut,
                _ => false,
            };
            let mut temporaries = pou.record.fields.values().filter(is_temporary);
            let field = temporaries.find(|field| holds_instance_of(&field.ty, name))?;
            Some(format!("{}.{}", self.pou_name(id), field.name))
        })
    }
}
