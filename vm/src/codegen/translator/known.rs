//! Remembers in registers what memory holds, so that it need not be loaded again.
//!
//! Here a *region* is a range of bytes, and a *cell* is a region at a fixed place whose value a register can hold. The
//! register is then said to *mirror* the cell. A register is a variable of Cranelift, which chooses the real one.

use std::collections::HashMap;

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Type, Value};
use cranelift_frontend::Variable;
use scanrig_base::StringType;
use scanrig_ir::Scalar;
use scanrig_ir::shape::MOST_REGISTERS;

use super::{Translator, machine_type};

/// The most cells that are valid at once. Beyond that, the oldest are forgotten, because the processor has no
/// registers for them.
const MOST_KNOWN: usize = 10;

/// What an offset is counted from, within one machine function.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::codegen) enum Area {
    Global,
    Instance,
    Arguments,
    Frame,
}

/// Some bytes, as the machine function sees them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::codegen) struct Region {
    pub area: Area,
    pub start: u32,
    pub size: u32,
}

impl Region {
    /// Whether two regions can share a byte. The instance may itself be a global, so those two areas always can.
    pub fn may_overlap(self, other: Region) -> bool {
        match (self.area, other.area) {
            (Area::Global, Area::Instance) | (Area::Instance, Area::Global) => true,
            (first, second) => {
                first == second
                    && self.start < other.start.saturating_add(other.size)
                    && other.start < self.start.saturating_add(self.size)
            }
        }
    }
}

/// What a register mirrors: a value, or the size of a string, which is slow to find just after a write.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::codegen) enum Mirrored {
    Value(Scalar),
    Size(StringType),
}

impl Mirrored {
    /// The bytes that the value, or the whole string variable, takes in memory.
    pub fn bytes(self) -> u32 {
        match self {
            Mirrored::Value(scalar) => scalar.size(),
            Mirrored::Size(ty) => ty.size(),
        }
    }

    fn register_type(self) -> Type {
        match self {
            Mirrored::Value(scalar) => machine_type(scalar),
            Mirrored::Size(_) => I64,
        }
    }
}

/// Bytes at a fixed place that a register can mirror.
pub(in crate::codegen) type Cell = (Region, Mirrored);

/// The registers that mirror memory at the present point of the translation.
#[derive(Default)]
pub(in crate::codegen) struct Known {
    registers: HashMap<Cell, Variable>,
    /// The registers of each type that mirror no cell any more.
    spare: HashMap<Type, Vec<Variable>>,
    /// The cells whose registers are right at this point of the code, oldest first.
    pub valid: Vec<Cell>,
    /// The cells whose registers are right all through the present loop, because only plain stores to them reach
    /// their bytes.
    pub pinned: Vec<Cell>,
    /// The pinned cells whose stores wait for the end of the loop.
    pub deferred: Vec<Cell>,
}

impl Known {
    /// Forgets the cells that a write may have changed. `None` means that anything may have been written.
    pub fn forget(&mut self, written: Option<Region>) {
        self.valid.retain(|(region, _)| written.is_some_and(|written| !written.may_overlap(*region)));
    }

    /// If registers are getting scarce, takes them back from the cells that are not valid. Call this only between
    /// top-level statements: inside a branch or a loop, such a cell can become valid again without a new value.
    pub fn reclaim_registers(&mut self) {
        if self.registers.len() < MOST_REGISTERS / 2 {
            return;
        }
        let mut unused: Vec<_> = self.registers.extract_if(|cell, _| !self.valid.contains(cell)).collect();
        // The order of a hash map differs from run to run, and the machine code must not.
        unused.sort_unstable_by_key(|(_, register)| register.as_u32());
        for ((_, mirrored), register) in unused {
            self.spare.entry(mirrored.register_type()).or_default().push(register);
        }
    }

    /// Ends one of several branches. `met` holds the cells that all earlier branches know, and is `None` before the
    /// first. This removes the cells that the present branch does not know.
    pub fn meet(&self, met: &mut Option<Vec<Cell>>) {
        met.get_or_insert_with(|| self.valid.clone()).retain(|cell| self.valid.contains(cell));
    }
}

impl Translator<'_> {
    /// The value of `cell`, if a register has it.
    pub fn recall(&mut self, cell: Option<Cell>) -> Option<Value> {
        let cell = cell?;
        let known = &mut self.known;
        if !known.pinned.contains(&cell) {
            let position = known.valid.iter().position(|valid| *valid == cell)?;
            // The cell becomes the newest, so that it is forgotten last.
            known.valid[position..].rotate_left(1);
        }
        Some(self.builder.use_var(known.registers[&cell]))
    }

    /// Notes that `cell` now holds `value`.
    pub fn remember(&mut self, cell: Option<Cell>, value: Value) {
        let Some(cell) = cell else { return };
        let known = &mut self.known;
        let is_full = known.registers.len() >= MOST_REGISTERS;
        if is_full && !known.registers.contains_key(&cell) && !known.pinned.contains(&cell) {
            return;
        }
        let register = known.registers.entry(cell).or_insert_with(|| {
            let ty = cell.1.register_type();
            let spare = known.spare.get_mut(&ty).and_then(Vec::pop);
            spare.unwrap_or_else(|| self.builder.declare_var(ty))
        });
        self.builder.def_var(*register, value);
        if !known.pinned.contains(&cell) {
            known.valid.drain(..known.valid.len().saturating_sub(MOST_KNOWN - 1));
            known.valid.push(cell);
        }
    }
}
