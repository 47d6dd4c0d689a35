//! Remembers in registers what memory holds, so that it need not be loaded again.

use std::collections::HashMap;

use cranelift_codegen::ir::Value;
use cranelift_codegen::ir::types::I64;
use cranelift_frontend::Variable;
use scanrig_lang::StringType;
use scanrig_lang::ir::Scalar;

use super::split::MOST_REGISTERS;
use super::translator::{Translator, machine_type};

/// Beyond this many, the oldest are forgotten: they would only be spilled.
const MOST_KNOWN: usize = 10;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Area {
    Global,
    Instance,
    Arguments,
    Frame,
}

/// Some bytes, as the machine function sees them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Region {
    pub area: Area,
    pub start: u32,
    pub size: u32,
}

impl Region {
    /// The instance may itself be a global.
    pub fn may_overlap(self, other: Region) -> bool {
        match (self.area, other.area) {
            (Area::Global, Area::Instance) | (Area::Instance, Area::Global) => true,
            (own, others) => {
                own == others
                    && self.start < other.start.saturating_add(other.size)
                    && other.start < self.start.saturating_add(self.size)
            }
        }
    }
}

/// What a register mirrors: a value, or the size of a string, which is slow to find just after a write.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Mirrored {
    Value(Scalar),
    Size(StringType),
}

impl Mirrored {
    pub fn bytes(self) -> u32 {
        match self {
            Mirrored::Value(scalar) => scalar.size(),
            Mirrored::Size(ty) => ty.size(),
        }
    }
}

pub(super) type Cell = (Region, Mirrored);

#[derive(Default)]
pub(super) struct Known {
    registers: HashMap<Cell, Variable>,
    /// Those whose registers are right at this point of the code, oldest first.
    pub valid: Vec<Cell>,
    /// Those whose registers are right all through the loop at hand, because only plain stores to them reach their bytes.
    pub pinned: Vec<Cell>,
    /// Those among the pinned whose stores wait for the end of the loop.
    pub deferred: Vec<Cell>,
}

impl Known {
    /// Without a region, anything may have been written.
    pub fn forget(&mut self, written: Option<Region>) {
        self.valid.retain(|(own, _)| written.is_some_and(|written| !written.may_overlap(*own)));
    }

    /// Where branches meet, only what each of them knows is still known. `met` holds that for the branches so far.
    pub fn meet(&self, met: &mut Option<Vec<Cell>>) {
        met.get_or_insert_with(|| self.valid.clone()).retain(|cell| self.valid.contains(cell));
    }
}

impl Translator<'_> {
    pub fn recall(&mut self, cell: Option<Cell>) -> Option<Value> {
        let (cell, known) = (cell?, &mut self.known);
        if !known.pinned.contains(&cell) {
            let position = known.valid.iter().position(|own| *own == cell)?;
            known.valid[position..].rotate_left(1);
        }
        Some(self.builder.use_var(known.registers[&cell]))
    }

    pub fn remember(&mut self, cell: Option<Cell>, value: Value) {
        let Some(cell) = cell else { return };
        let known = &mut self.known;
        let is_full = known.registers.len() >= MOST_REGISTERS;
        if is_full && !known.registers.contains_key(&cell) && !known.pinned.contains(&cell) {
            return;
        }
        let register = known.registers.entry(cell).or_insert_with(|| {
            self.builder.declare_var(if let Mirrored::Value(scalar) = cell.1 {
                machine_type(scalar)
            } else {
                I64
            })
        });
        self.builder.def_var(*register, value);
        if !known.pinned.contains(&cell) {
            known.valid.drain(..known.valid.len().saturating_sub(MOST_KNOWN - 1));
            known.valid.push(cell);
        }
    }
}
