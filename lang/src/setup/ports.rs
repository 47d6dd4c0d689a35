//! The variables through which a controller, or a unit under test, meets the world.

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
    /// Its `%I` variables. For a unit, those that it uses, its input pins, and the globals that it only reads.
    pub inputs: Vec<Variable>,
    /// Its `%Q` variables. For a unit, those that it uses, its output pins, and the globals that it writes.
    pub outputs: Vec<Variable>,
    /// Other globals and variables of programs that the code reads, but never writes.
    pub only_read: Vec<Variable>,
    /// Other globals and variables of programs that the code writes.
    pub written: Vec<Variable>,
}

/// The offsets that the project's own code uses, and those that it may write.
#[derive(Default)]
struct Usage {
    used: BTreeSet<u32>,
    written: BTreeSet<u32>,
}

impl Usage {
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

fn lies_in(offsets: &BTreeSet<u32>, variable: &Variable) -> bool {
    variable.offset().is_some_and(|start| offsets.range(start..start + variable.ty().size()).next().is_some())
}

/// `address` may have the name of a controller in front.
fn role_at(address: &str) -> Option<Role> {
    [("%I", Role::Input), ("%Q", Role::Output)]
        .into_iter()
        .find_map(|(area, role)| address.contains(area).then_some(role))
}

impl Ports {
    fn add(
        &mut self,
        variable: Variable,
        declaration: &Declaration,
        is_pin: bool,
        is_unit: bool,
        usage: &Usage,
    ) {
        let (is_used, is_written) = (lies_in(&usage.used, &variable), lies_in(&usage.written, &variable));
        let is_data = !matches!(declaration.role, Role::Constant | Role::Step)
            && variable.ty().innermost().block().is_none();
        let lists =
            match declaration.address.as_deref().and_then(role_at).or(is_pin.then_some(declaration.role)) {
                _ if !is_data || (is_unit && !is_pin && !is_used) => vec![],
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
    /// A VAR_IN_OUT is both an input and an output.
    pub fn ports(&self) -> Ports {
        let (mut ports, is_unit, usage) = (Ports::default(), self.roots.is_unit, self.usage());
        let mut roots = self.roots();
        for instance in roots.split_off(roots.len() - self.roots.instances.values().len()) {
            self.members(&instance)
                .for_each(|(member, declaration)| ports.add(member, &declaration, is_unit, is_unit, &usage));
            if let Type::Record(record) = instance.ty() {
                ports.outputs.extend(record.result().and_then(|result| self.member(&instance, result)));
            }
        }
        self.globals()
            .into_iter()
            .for_each(|(global, declaration)| ports.add(global, &declaration, false, is_unit, &usage));
        let named: Vec<Variable> = [&ports.inputs, &ports.outputs, &ports.only_read, &ports.written]
            .into_iter()
            .flatten()
            .cloned()
            .collect();
        for address in self.addresses().into_iter().filter(|address| lies_in(&usage.used, address)) {
            if !named.iter().any(|known| known.holds(&address)) {
                let declaration = Declaration { role: Role::Local, address: Some(address.name().into()) };
                ports.add(address, &declaration, false, is_unit, &usage);
            }
        }
        ports
    }

    fn running_code(&self) -> impl Iterator<Item = &Function> {
        let entries = self.tasks.iter().map(|task| &*task.function);
        visit::reachable(self.functions(), entries.clone())
            .into_iter()
            .map(|id| &self.functions()[id.0])
            .chain(entries)
    }

    fn usage(&self) -> Usage {
        let (mut usage, declarations) = (Usage::default(), &self.library.declarations);
        self.running_code().for_each(|function| usage.note(function, None));
        for instance in self.roots.instances.values() {
            for pou in instance.record.pou.iter().map(|&(_, id)| declarations.pou(id)) {
                let own = pou.members.values().chain([&pou.function]);
                own.for_each(|id| usage.note(&self.functions()[id.0], Some(instance.offset)));
            }
        }
        usage
    }

    /// For each of `variables`: the positions of the tasks whose code may write it.
    pub fn writers(&self, variables: &[Variable]) -> Vec<Vec<usize>> {
        let programs = self.programs();
        let of_task = |task: &super::Task| {
            let (mut usage, called) =
                (Usage::default(), visit::reachable(self.functions(), [&*task.function]));
            usage.note(&task.function, None);
            called.iter().for_each(|id| usage.note(&self.functions()[id.0], None));
            for program in &programs {
                program
                    .code()
                    .filter(|id| called.contains(id))
                    .into_iter()
                    .for_each(|id| usage.note(&self.functions()[id.0], program.offset()));
            }
            usage.written
        };
        let written: Vec<_> = self.tasks.iter().map(of_task).collect();
        variables
            .iter()
            .map(|variable| (0..written.len()).filter(|&task| lies_in(&written[task], variable)).collect())
            .collect()
    }

    /// A place in the project's own code at which it reads the clock or a step's time, or calls a block that does.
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
