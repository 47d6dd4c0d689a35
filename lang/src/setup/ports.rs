//! Finds the inputs and outputs of a controller or of a unit under test, by their addresses and by how the code uses
//! them.

use std::collections::BTreeSet;

use super::browse::written_place;
use super::{Declaration, Role, Setup, Variable};
use crate::ir::visit::{self, Node};
use crate::ir::{Base, Function, Operation, Place, Statement};
use crate::source::Span;
use crate::types::Type;

/// The variables of a [`Setup`] that a test would write and check, in the order of their declaration.
/// Some may be arrays or structures.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Ports {
    /// The `%I` variables. For a unit, the `%I` variables that it uses, its inputs, and the globals that it only reads.
    pub inputs: Vec<Variable>,
    /// The `%Q` variables. For a unit, the `%Q` variables that it uses, its outputs, and the globals that it writes.
    pub outputs: Vec<Variable>,
    /// Other globals and variables of programs that the code reads, but never writes.
    pub only_read: Vec<Variable>,
    /// Other globals and variables of programs that the code writes.
    pub written: Vec<Variable>,
}

/// The offsets that the project's own code uses, and those that it may write.
#[derive(Default)]
struct VariableUse {
    used: BTreeSet<u32>,
    written: BTreeSet<u32>,
}

impl VariableUse {
    /// Adds what `function` uses. `instance` is the offset of the instance that it runs for, if that is known.
    fn note(&mut self, function: &Function, instance: Option<u32>) {
        let offset = |place: &Place| match place.base {
            Base::Global => Some(place.offset),
            Base::Instance => Some(instance? + place.offset),
            _ => None,
        };
        let mut called = None;
        visit::each_node(if function.is_bundled { &[] } else { &function.body }, |node| {
            self.written.extend(written_place(node).and_then(offset));
            match node {
                Node::Statement(Statement { operation: Operation::Call { instance, .. }, .. }) => {
                    called = instance.as_ref()
                }
                // To call a program is not to use its first variable.
                Node::Place(place, _) if called.is_none_or(|called| !std::ptr::eq(called, place)) => {
                    self.used.extend(offset(place))
                }
                _ => {}
            }
        });
    }
}

/// Whether any of `offsets` lies within `variable`.
fn lies_in(offsets: &BTreeSet<u32>, variable: &Variable) -> bool {
    variable.offset().is_some_and(|start| offsets.range(start..start + variable.ty().size()).next().is_some())
}

/// The role that the area of a direct address gives. `address` may have the name of a controller in front.
fn role_at(address: &str) -> Option<Role> {
    [("%I", Role::Input), ("%Q", Role::Output)]
        .into_iter()
        .find_map(|(area, role)| address.contains(area).then_some(role))
}

/// Where a variable belongs, which decides whether it can be a port.
#[derive(Clone, Copy, PartialEq)]
enum Membership {
    /// The variable belongs to a whole controller.
    Controller,
    /// The unit under test declares the variable.
    Unit,
    /// The variable is a global or an address that the unit under test may use.
    AroundUnit,
}

impl Ports {
    /// Adds `variable` to the lists that it belongs in, if any.
    fn add(
        &mut self,
        variable: Variable,
        declaration: &Declaration,
        membership: Membership,
        usage: &VariableUse,
    ) {
        let is_unit = membership != Membership::Controller;
        let is_pin = membership == Membership::Unit;
        let is_used = lies_in(&usage.used, &variable);
        let is_written = lies_in(&usage.written, &variable);
        let is_data = !matches!(declaration.role, Role::Constant | Role::Step)
            && variable.ty().innermost().block().is_none();
        let lists =
            match declaration.address.as_deref().and_then(role_at).or(is_pin.then_some(declaration.role)) {
                _ if !is_data || (membership == Membership::AroundUnit && !is_used) => vec![],
                Some(Role::Input) => vec![&mut self.inputs],
                Some(Role::Output) => vec![&mut self.outputs],
                Some(Role::InOut) => vec![&mut self.inputs, &mut self.outputs],
                Some(_) => vec![],
                None if is_written => vec![if is_unit { &mut self.outputs } else { &mut self.written }],
                None if is_used => vec![if is_unit { &mut self.inputs } else { &mut self.only_read }],
                None => vec![],
            };
        for list in lists {
            list.push(variable.clone());
        }
    }
}

impl Setup {
    /// The variables that a test would write and check. A VAR_IN_OUT is both an input and an output.
    pub fn ports(&self) -> Ports {
        let mut ports = Ports::default();
        let usage = self.usage();
        let (inside, around) = match self.roots.is_unit {
            true => (Membership::Unit, Membership::AroundUnit),
            false => (Membership::Controller, Membership::Controller),
        };
        let mut roots = self.roots();
        for instance in roots.split_off(roots.len() - self.roots.instances.values().len()) {
            for (member, declaration) in self.members(&instance) {
                ports.add(member, &declaration, inside, &usage);
            }
            if let Type::Record(record) = instance.ty() {
                ports.outputs.extend(record.result().and_then(|result| self.member(&instance, result)));
            }
        }
        for (global, declaration) in self.globals() {
            ports.add(global, &declaration, around, &usage);
        }
        // Code can also use a direct address without declaring a variable there.
        let named: Vec<Variable> = [&ports.inputs, &ports.outputs, &ports.only_read, &ports.written]
            .into_iter()
            .flatten()
            .cloned()
            .collect();
        for address in self.addresses().into_iter().filter(|address| lies_in(&usage.used, address)) {
            if !named.iter().any(|known| known.holds(&address)) {
                let declaration = Declaration { role: Role::Local, address: Some(address.name().into()) };
                ports.add(address, &declaration, around, &usage);
            }
        }
        ports
    }

    /// The code of the tasks, and all functions that they can call.
    fn running_code(&self) -> impl Iterator<Item = &Function> {
        let entries = self.tasks.iter().map(|task| &*task.function);
        visit::reachable(self.functions(), entries.clone())
            .into_iter()
            .map(|id| &self.functions()[id.0])
            .chain(entries)
    }

    /// The offsets that the running code uses and writes.
    fn usage(&self) -> VariableUse {
        let declarations = &self.library.declarations;
        let mut usage = VariableUse::default();
        self.running_code().for_each(|function| usage.note(function, None));
        for instance in self.roots.instances.values() {
            let Some((_, code)) = instance.record.pou else { continue };
            for id in declarations.pou(code).members.values().chain([&code]) {
                usage.note(&self.functions()[id.0], Some(instance.offset));
            }
        }
        usage
    }

    /// For each of `variables`: the positions of the tasks whose code may write it.
    pub fn writers(&self, variables: &[Variable]) -> Vec<Vec<usize>> {
        let programs = self.programs();
        let of_task = |task: &super::Task| {
            let mut usage = VariableUse::default();
            let called = visit::reachable(self.functions(), [&*task.function]);
            usage.note(&task.function, None);
            called.iter().for_each(|id| usage.note(&self.functions()[id.0], None));
            for program in &programs {
                if let Some(id) = program.code().filter(|id| called.contains(id)) {
                    usage.note(&self.functions()[id.0], program.offset());
                }
            }
            usage.written
        };
        let written: Vec<_> = self.tasks.iter().map(of_task).collect();
        variables
            .iter()
            .map(|variable| (0..written.len()).filter(|&task| lies_in(&written[task], variable)).collect())
            .collect()
    }

    /// A place where the project's own code depends on time: it reads the clock or a step's time, or calls a bundled
    /// block that does.
    pub fn use_of_time(&self) -> Option<Span> {
        let functions = self.functions();
        let is_timed = |callee: &Function| {
            let called = visit::reachable(functions, [callee]).into_iter().map(|id| &functions[id.0]);
            callee.is_bundled && called.chain([callee]).any(|function| function.reads_time.is_some())
        };
        self.running_code().filter(|function| !function.is_bundled).find_map(|function| {
            let mut calls = visit::calls(&function.body).into_iter();
            function
                .reads_time
                .or_else(|| Some(calls.find(|(callee, _)| is_timed(&functions[callee.0]))?.1.origin))
        })
    }
}
