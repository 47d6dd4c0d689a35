//! What only stepped code does: it pauses at points, keeps its call stack and records its wires.

use std::mem::offset_of;

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use scanrig_ir::{Expr, Function, FunctionId};

use super::{ACCESS, Address, Translator};
use crate::native::{Context, helpers};

/// The number of the first point of each function. The points of a program are numbered through all its functions.
pub(crate) fn first_points(functions: &[Function]) -> Vec<usize> {
    let counts = functions.iter().map(|function| function.points.len());
    counts.scan(0, |next, count| Some(std::mem::replace(next, *next + count))).collect()
}

/// The number of points in all `functions`.
pub(crate) fn point_count(functions: &[Function]) -> usize {
    functions.iter().map(|function| function.points.len()).sum()
}

impl Translator<'_> {
    /// Counts a point, and pauses if the countdown has reached that point's threshold.
    pub fn point(&mut self, point: u32) {
        let Some((firsts, id)) = self.plan.first_points.as_ref().zip(self.invocation.id) else { return };
        let number = firsts[id.0] + point as usize;
        let offset = offset_of!(Context, countdown) as i32;
        let before = self.builder.ins().load(I64, ACCESS, self.context, offset);
        let left = self.builder.ins().iadd_imm_s(before, -1);
        self.builder.ins().store(ACCESS, left, self.context, offset);
        let thresholds = self.fixed(I64, offset_of!(Context, thresholds));
        let threshold = self.builder.ins().load(I64, ACCESS, thresholds, 8 * number as i32);
        let pauses = self.builder.ins().icmp(IntCC::SignedLessThanOrEqual, left, threshold);
        self.rarely(pauses, |this| {
            let arguments = [this.context, this.long(point.into())];
            let is_cancelled = this.helper(helpers::PAUSE, &arguments);
            this.abandon_if(is_cancelled);
        });
    }

    /// Records `value` on a wire.
    pub fn show(&mut self, wire: u32, value: &Expr) {
        if self.plan.first_points.is_some() {
            let result = self.expression(value);
            let arguments = [self.context, self.long(wire.into()), self.widen(result, value.scalar)];
            self.helper(helpers::SHOW, &arguments);
        }
    }

    /// Notes the start of a call on the scan's call stack. The addresses are those of the callee.
    pub fn push_call(&mut self, callee: FunctionId, [instance, arguments, frame]: [Address; 3]) {
        if self.plan.first_points.is_some() {
            let wires = self.plan.functions[callee.0].wires.len() as i64;
            let arguments = [
                self.context,
                self.site(self.origin, None),
                self.long(wires << 32 | callee.0 as i64),
                self.pointer(instance),
                self.pointer(arguments),
                self.pointer(frame),
            ];
            self.helper(helpers::PUSH_CALL, &arguments);
        }
    }

    /// Notes the end of the innermost call on the scan's call stack.
    pub fn pop_call(&mut self) {
        if self.plan.first_points.is_some() {
            self.helper(helpers::POP_CALL, &[self.context]);
        }
    }
}
