//! Calls of one POU by another.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};
use scanrig_lang::ir::{FunctionId, Place, Recursion};

use super::site::Check;
use super::split::Shape;
use super::translator::{ACCESS, Activation, Address, Translator, registers_for};
use crate::native::{Context, DEPTH};

impl Translator<'_> {
    pub fn call(&mut self, id: FunctionId, instance: Option<&Place>, arguments: Option<&Place>) {
        let (function, traits) = (&self.plan.functions[id.0], self.plan.survey.traits(id));
        let used = if traits.uses_frame { 3 } else { 1 + usize::from(arguments.is_some()) };
        let operands = [(instance, function.instance_size), (arguments, function.arguments_size)];
        let [instance, arguments] = operands.map(|(place, size)| match place {
            Some(place) => self.address(place, size),
            None => Address::from(self.memory()),
        });
        let frame = self.activation.frame.plus(self.activation.function.frame_size);
        let Some(&number) = self.plan.numbers.get(&id) else {
            let registers = registers_for(&Shape::of(function, false), 0, &mut self.builder);
            let callee = Activation {
                id: Some(id),
                function,
                instance,
                arguments,
                frame,
                registers,
                counters: Vec::new(),
            };
            let caller = std::mem::replace(&mut self.activation, callee);
            self.callers.push((caller, self.origin));
            self.statements(&function.body);
            self.callers.pop().into_iter().for_each(|(caller, _)| self.activation = caller);
            return;
        };
        let recursion = function.recursion.filter(|&own| self.activation.function.recursion == Some(own));
        if let Some(Recursion { levels, .. }) = recursion {
            let left = self.change_depth(levels, -1);
            let is_too_deep = self.builder.ins().icmp_imm_s(IntCC::SignedLessThan, left, 0);
            self.fault_if(is_too_deep, self.origin, Some(Check::Depth(levels)), None);
        }
        let (addresses, burns) =
            ([instance, arguments, frame], traits.most_fuel != Some(0) && !self.plan.survey.has_spare_fuel);
        self.push_call(id, addresses);
        if burns {
            self.store_fuel();
        }
        let has_faulted = self.call_numbered(number, &addresses[..used]);
        if burns || traits.can_fault {
            self.fault_if(has_faulted, self.origin, None, None);
        }
        self.pop_call();
        if burns {
            self.load_fuel();
        }
        self.known.forget(None);
        if let Some(Recursion { levels, .. }) = recursion {
            self.change_depth(levels, 1);
        }
    }

    /// Takes or gives back the share of one call among so many `levels`. Returns what is left.
    fn change_depth(&mut self, levels: u32, sign: i64) -> Value {
        let offset = offset_of!(Context, depth) as i32;
        let before = self.builder.ins().load(I64, ACCESS, self.context, offset);
        let left = self.builder.ins().iadd_imm_s(before, sign * (DEPTH / i64::from(levels)));
        self.builder.ins().store(ACCESS, left, self.context, offset);
        left
    }
}
