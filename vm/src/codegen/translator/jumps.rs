//! Labels and jumps. A far jump leads from one part of a long body to another. Its part notes the target in the context
//! and returns. The function that runs the parts then calls the other part, which goes straight to the label.

use std::mem::offset_of;

use cranelift_codegen::ir::types::{I8, I32};
use cranelift_codegen::ir::{Block, InstBuilder};
use cranelift_frontend::Switch;

use super::{ACCESS, FAULTED, JUMPED, Translator};
use crate::native::Context;

const PART: i32 = offset_of!(Context, far_part) as i32;
const LABEL: i32 = offset_of!(Context, far_label) as i32;

impl Translator<'_> {
    /// The block that starts at `label`.
    pub fn label(&mut self, label: u32) -> Block {
        *self.labels.entry(label).or_insert_with(|| self.builder.create_block())
    }

    /// Emits a jump. The code that follows is unreachable.
    pub fn jump_to_label(&mut self, label: u32) {
        match self.shape.far_labels.get(&label).filter(|&&part| part != self.part) {
            Some(&part) => {
                self.note_target(PART, part as u32);
                // The 1 is added because 0 means that no far jump is under way.
                self.note_target(LABEL, label + 1);
                self.exit_with(JUMPED);
            }
            None => {
                let block = self.label(label);
                self.jump(block);
                self.start_unreachable();
            }
        }
    }

    /// Stores `number` in the context. `field` is `PART` or `LABEL`.
    fn note_target(&mut self, field: i32, number: u32) {
        let number = self.builder.ins().iconst(I32, i64::from(number));
        self.builder.ins().store(ACCESS, number, self.context, field);
    }

    /// Emits the start of a part, which goes on at the label of a far jump if one led here.
    pub fn land_far_jump(&mut self) {
        let shape = self.shape;
        let part = self.part;
        let mut table = Switch::new();
        for (&label, _) in shape.far_labels.iter().filter(|&(_, &target)| target == part) {
            table.set_entry((label + 1).into(), self.label(label));
        }
        if !table.entries().is_empty() {
            let label = self.builder.ins().load(I32, ACCESS, self.context, LABEL);
            self.note_target(LABEL, 0);
            let start = self.builder.create_block();
            table.emit(&mut self.builder, label, start);
            self.continue_in(start);
        }
    }

    /// Calls the parts in their order, or as far jumps ask. Their numbers start at `first`. A part shares its
    /// function's frame. A part that faults has noted its own fault, so only the status is passed on.
    pub fn run_parts(&mut self, first: u32) {
        let left_early = self.builder.create_block();
        let status = self.builder.append_block_param(left_early, I8);
        let mut table = Switch::new();
        for part in 0..self.shape.parts.len() as u32 {
            let [start, after] = std::array::from_fn(|_| self.builder.create_block());
            table.set_entry(part.into(), start);
            self.jump(start);
            self.builder.switch_to_block(start);
            let result = self.call_numbered(first + part, &{ self.roots });
            self.builder.ins().brif(result, left_early, &[result.into()], after, &[]);
            self.continue_in(after);
        }
        let [jumped, ended, finished] = std::array::from_fn(|_| self.builder.create_block());
        self.jump(finished);

        self.builder.set_cold_block(left_early);
        self.continue_in(left_early);
        if self.shape.far_labels.is_empty() {
            self.jump(ended);
        } else {
            let has_jumped = self.builder.ins().band_imm_u(status, JUMPED);
            self.builder.ins().brif(has_jumped, jumped, &[], ended, &[]);
            self.continue_in(jumped);
            let part = self.builder.ins().load(I32, ACCESS, self.context, PART);
            table.emit(&mut self.builder, part, ended);
        }
        self.continue_in(ended);
        let has_faulted = self.builder.ins().band_imm_u(status, FAULTED);
        self.builder.ins().return_(&[has_faulted]);
        self.continue_in(finished);
    }
}
