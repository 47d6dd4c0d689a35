//! A view of a simulated controller that stands still, for code that works out what its next scan would do.

use std::ops::Range;

use scanrig_ir::evaluator::Overrides;
use scanrig_lang::Setup;

use crate::Fault;
use crate::probes::{Cells, Probes};

/// All that decides the next scan of a simulated controller. Nothing can be changed through it.
pub struct Standstill<'a> {
    /// The program and its names.
    pub setup: &'a Setup,
    /// The controller's block of memory.
    pub memory: &'a [u8],
    /// The time of the next scan, in nanoseconds.
    pub next_scan: i64,
    /// The fault that has stopped the controller.
    pub fault: Option<&'a Fault>,
    /// Whether a scan has begun and not ended.
    pub is_in_scan: bool,
    /// For each task: whether a trigger that is TRUE would count as a rising edge, or has done so and waits for its scan.
    pub is_armed: Vec<bool>,
    pub(crate) probes: &'a Probes,
}

impl Standstill<'_> {
    /// The forces and the mocks.
    pub fn overrides(&self) -> &dyn Overrides {
        self.probes
    }

    /// Whether any of the bits `mask` is forced in the bytes `range`.
    pub fn is_forced(&self, range: Range<usize>, mask: u8) -> bool {
        self.probes.is_forced(&Cells { range, mask })
    }
}
