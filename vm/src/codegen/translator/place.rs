//! Computes the addresses of places, checks their indexes and pointers, and loads and stores there.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::function::FunctionStencil;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, InstructionData, Type, Value};
use cranelift_frontend::Variable;
use scanrig_ir::{Base, Expr, Place, Scalar};

use super::known::{Area, Cell, Mirrored, Region};
use super::{ACCESS, Address, Translator, machine_type};
use crate::codegen::site::Check;
use crate::native::{Context, helpers};

/// Up to this many bytes are copied without a call.
const LARGEST_INLINE_COPY: u32 = 32;

impl Translator<'_> {
    /// The host address of the start of the controller's memory.
    pub fn memory(&mut self) -> Value {
        self.fixed(I64, offset_of!(Context, memory))
    }

    /// The host address of a place at which `size` bytes are used.
    pub fn address(&mut self, place: &Place, size: u32) -> Address {
        let start = match &place.base {
            Base::Global => Address { position: Some((Area::Global, 0)), ..self.memory().into() },
            Base::Instance => self.invocation.instance,
            Base::Arguments => self.invocation.arguments,
            Base::Local(local) => self.invocation.frame.plus(self.invocation.function.locals[*local].offset),
            Base::Pointer(pointer) => return self.checked_pointer(pointer, place, size),
        };
        self.indexed(start, place)
    }

    /// The bytes that an access of `size` at a place may reach. The result is `None` if they are not known, as behind
    /// a pointer.
    pub fn region(&self, place: &Place, size: u32) -> Option<Region> {
        let (area, start) = match &place.base {
            Base::Global => (Area::Global, 0),
            Base::Instance => self.invocation.instance.position?,
            Base::Arguments => self.invocation.arguments.position?,
            Base::Local(local) => {
                self.invocation.frame.plus(self.invocation.function.locals[*local].offset).position?
            }
            Base::Pointer(_) => return None,
        };

        Some(Region { area, start: start + place.offset, size: place.reach(size) })
    }

    /// The cell of a place, if a register may mirror it. The coverage flags have no cells, because `Mark` writes them
    /// without telling the registers.
    pub fn cell(&self, place: &Place, kind: Mirrored) -> Option<Cell> {
        let region =
            self.region(place, kind.bytes()).filter(|_| self.plan.optimises && place.indexes.is_empty())?;
        (region.area != Area::Global || region.start >= self.plan.module.first_variable())
            .then_some((region, kind))
    }

    /// The host address of a region, counted from the instance, the arguments or the frame if one of those holds it.
    pub fn address_of(&mut self, Region { area, start, .. }: Region) -> Address {
        let root = self.roots.into_iter().find_map(|root| {
            root.position
                .filter(|&(root_area, first)| root_area == area && first <= start)
                .map(|(_, first)| root.plus(start - first))
        });
        root.unwrap_or_else(|| Address::from(self.memory()).plus(start))
    }

    /// The place's offset in memory.
    pub fn offset(&mut self, place: &Place) -> Value {
        if let Base::Pointer(pointer) = &place.base {
            let start = self.expression(pointer).into();
            let offset = self.indexed(start, place);
            return self.pointer(offset);
        }
        let (pointer, memory) = (self.pointer_to(place, 0), self.memory());
        self.builder.ins().isub(pointer, memory)
    }

    /// Adds the indexes and the offset of `place` to `address`, and checks each index that is not known to be in
    /// bounds.
    fn indexed(&mut self, mut address: Address, place: &Place) -> Address {
        for index in &place.indexes {
            let value = self.expression(&index.value);
            let position = self.builder.ins().iadd_imm_s(value, index.low.wrapping_neg());
            if !self.is_in_bounds(index) {
                let is_outside = self.builder.ins().icmp_imm_u(
                    IntCC::UnsignedGreaterThanOrEqual,
                    position,
                    i64::from(index.count),
                );
                self.fault_if(
                    is_outside,
                    index.origin,
                    Some(Check::Index { array: index.array.clone(), low: index.low, count: index.count }),
                    Some(value),
                );
            }
            let distance = self.builder.ins().imul_imm_u(position, i64::from(index.stride));
            address.base = self.builder.ins().iadd(address.base, distance);
            address.position = None;
        }
        address.plus(place.offset)
    }

    /// The address of a place behind a pointer. The code faults unless the `size` bytes there lie among the
    /// variables. A pointer may claim a larger type than lies there, so only the bytes that are used are checked.
    fn checked_pointer(&mut self, pointer: &Expr, place: &Place, size: u32) -> Address {
        let start = self.expression(pointer);
        let first = i64::from(self.plan.module.first_variable());
        let Address { base, offset, .. } = self.indexed(start.into(), place);
        let memory_size = self.fixed(I64, offset_of!(Context, memory_size));
        let last = self.builder.ins().iadd_imm_s(memory_size, -i64::from(size) - i64::from(offset));
        // Indexes add less than 2^31, so if `start` is positive the sum cannot wrap around, and is compared without
        // its sign.
        let is_below = self.builder.ins().icmp_imm_s(IntCC::SignedLessThan, start, first);
        let is_above = self.builder.ins().icmp(IntCC::UnsignedGreaterThan, base, last);
        let mut is_stray = self.builder.ins().bor(is_below, is_above);
        // If the access is larger than the whole memory, `last` is negative, and the comparison above would let it
        // pass.
        if u64::from(size) + offset as u64 > self.plan.least_memory {
            let has_no_room = self.builder.ins().icmp_imm_s(IntCC::SignedLessThan, last, 0);
            is_stray = self.builder.ins().bor(is_stray, has_no_room);
        }
        self.fault_if(is_stray, self.origin, Some(Check::Address), Some(start));
        let memory = self.memory();
        Address { base: self.builder.ins().iadd(memory, base), offset, position: None }
    }

    /// Adds the displacement of `address` to its base, which gives the address as one value.
    pub fn pointer(&mut self, address: Address) -> Value {
        self.builder.ins().iadd_imm_s(address.base, i64::from(address.offset))
    }

    /// Like `address`, but the result is one value.
    pub fn pointer_to(&mut self, place: &Place, size: u32) -> Value {
        let address = self.address(place, size);
        self.pointer(address)
    }

    /// The register that holds `place`, if that is a local which lives in a register.
    pub fn register(&self, place: &Place) -> Option<Variable> {
        match place.base {
            Base::Local(local) => self.invocation.registers.get(&local).copied(),
            _ => None,
        }
    }

    /// The value at `place`. It comes from a register if one has it.
    pub fn load(&mut self, place: &Place, scalar: Scalar) -> Value {
        if let Some(value) = self.counter(place, scalar).and_then(|counter| counter.value) {
            return self.narrow(value, scalar);
        } else if let Some(register) = self.register(place) {
            return self.builder.use_var(register);
        }
        let cell = self.cell(place, Mirrored::Value(scalar));
        self.recall(cell).unwrap_or_else(|| {
            let address = self.address(place, scalar.size());
            let value = self.builder.ins().load(machine_type(scalar), ACCESS, address.base, address.offset);
            self.remember(cell, value);
            value
        })
    }

    /// Writes `value` to `place`, and keeps the known cells right. Code with probes reports the write if its bytes are
    /// marked.
    pub fn store(&mut self, place: &Place, value: Value, scalar: Scalar) {
        if let Some(register) = self.register(place) {
            return self.builder.def_var(register, value);
        }
        let address = self.address(place, scalar.size());
        let cell = self.cell(place, Mirrored::Value(scalar));
        self.known.forget(self.region(place, scalar.size()));
        self.remember(cell, value);
        if cell.is_some_and(|cell| self.known.deferred.contains(&cell)) {
            return;
        }
        if cell.is_some() {
            self.drop_unread_store(address, scalar.size());
        }
        self.builder.ins().store(ACCESS, value, address.base, address.offset);
        if self.is_probed(place) {
            // The marks lie at a fixed distance from the memory, and one load reads those of all the bytes.
            let memory = self.memory();
            let marks = self.fixed(I64, offset_of!(Context, marks));
            let distance = self.builder.ins().isub(marks, memory);
            let mark = self.builder.ins().iadd(address.base, distance);
            let is_marked =
                self.builder.ins().load(machine_type(scalar).as_int(), ACCESS, mark, address.offset);
            self.rarely(is_marked, |this| this.report_write(place, address, scalar.size()));
        }
    }

    /// Removes an earlier store to these very bytes, if nothing can have read them since. The search stays within the
    /// present block, and a fault always leaves its block, so memory is still right at any fault.
    fn drop_unread_store(&mut self, address: Address, size: u32) {
        const FURTHEST: usize = 40;
        let Some(block) = self.builder.current_block() else { return };
        let FunctionStencil { layout, dfg, .. } = &mut self.builder.func.stencil;
        let mut unread = None;
        for inst in layout.block_insts(block).rev().take(FURTHEST) {
            match dfg.insts[inst] {
                InstructionData::Store { args: [value, base], offset, .. } => {
                    let is_same = base == address.base
                        && i32::from(offset) == address.offset
                        && dfg.value_type(value).bytes() == size;
                    if is_same {
                        unread = Some(inst);
                        break;
                    }
                }
                InstructionData::Load { arg, offset, .. } => {
                    // A load with another base may read the same bytes, so only one with the same base can be ruled
                    // out.
                    let start = i32::from(offset);
                    let length = dfg.value_type(dfg.first_result(inst)).bytes() as i32;
                    let is_apart = arg == address.base
                        && (start + length <= address.offset || address.offset + size as i32 <= start);
                    if !is_apart {
                        break;
                    }
                }
                other if other.opcode().is_call() => break,
                _ => {}
            }
        }
        if let Some(inst) = unread {
            layout.remove_inst(inst);
        }
    }

    /// Whether a write to `place` must be reported. Locals and arguments cannot be forced or followed.
    fn is_probed(&self, place: &Place) -> bool {
        self.plan.with_probes && !matches!(place.base, Base::Local(_) | Base::Arguments)
    }

    /// Tells the probes, if there are any, that `size` bytes of `place` were written.
    pub fn report_write(&mut self, place: &Place, address: Address, size: u32) {
        if self.is_probed(place) {
            let arguments = [
                self.context,
                self.site(self.origin, None),
                self.invocation.instance.base,
                self.pointer(address),
                self.long(size.into()),
            ];
            self.helper(helpers::WRITTEN, &arguments);
        }
    }

    /// Copies `size` bytes. The source and the target may overlap, so everything is loaded before anything is stored.
    pub fn copy(&mut self, to: Address, from: Address, size: u32) {
        if size > LARGEST_INLINE_COPY {
            let arguments = [self.pointer(to), self.pointer(from), self.long(size.into())];
            self.helper(helpers::COPY, &arguments);
            return;
        }
        let pieces: Vec<(i32, Value)> = pieces(size)
            .map(|(offset, ty)| {
                (offset, self.builder.ins().load(ty, ACCESS, from.base, from.offset + offset))
            })
            .collect();
        for (offset, value) in pieces {
            self.builder.ins().store(ACCESS, value, to.base, to.offset + offset);
        }
    }

    /// Writes `size` zero bytes.
    pub fn clear(&mut self, to: Address, size: u32) {
        if size > LARGEST_INLINE_COPY {
            let arguments = [self.pointer(to), self.long(size.into())];
            self.helper(helpers::CLEAR, &arguments);
            return;
        }
        for (offset, ty) in pieces(size) {
            let zero = self.builder.ins().iconst(ty, 0);
            self.builder.ins().store(ACCESS, zero, to.base, to.offset + offset);
        }
    }
}

/// The offsets and types of integers that cover `size` bytes. The last one may overlap the one before it.
pub(super) fn pieces(size: u32) -> impl Iterator<Item = (i32, Type)> {
    let width = 1 << size.clamp(1, 8).ilog2();
    let ty = Type::int_with_byte_size(width as u16).unwrap_or(I64);
    (0..size).step_by(width as usize).map(move |offset| (offset.min(size - width) as i32, ty))
}
