//! What the outside has hooked into a controller: forced values, mocked instances, counted calls and followed variables.
//!
//! Code with probes looks at a mark for each byte that it writes, and calls [`Probes::written`] only if one is set.
//!
//! A *followed* variable has the place of its last write noted, so that a failed test can be explained. A *watched*
//! variable makes a debugger pause when its value changes.

use std::collections::BTreeMap;
use std::ops::Range;

use scanrig_ir::FunctionId;
use scanrig_ir::evaluator::Overrides;
use scanrig_lang::Variable;

use crate::calls::CallCounts;
use crate::location::Location;
use crate::wires::Wires;

/// Some bytes of memory. `mask` selects the bits of each byte, so that the cells can be a single bit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Cells {
    pub range: Range<usize>,
    pub mask: u8,
}

impl Cells {
    /// Writes `bytes` to the cells. The bits outside the mask keep their values.
    pub fn write(&self, memory: &mut [u8], bytes: &[u8]) {
        for (old, new) in memory[self.range.clone()].iter_mut().zip(bytes) {
            *old = *old & !self.mask | new & self.mask;
        }
    }

    pub fn overlaps(&self, range: &Range<usize>) -> bool {
        self.range.start < range.end && range.start < self.range.end
    }
}

/// A place at which a debugger looks for changes.
#[derive(Clone, Debug)]
struct Watch {
    cells: Cells,
    /// The bytes as they were last seen.
    seen: Vec<u8>,
    /// The write that has changed them, until the debugger takes it.
    writer: Option<Location>,
}

/// A fault that a `__TRY` has caught, as generated code reports it, with the time of its scan.
#[derive(Clone, Debug)]
pub(crate) struct CaughtFault {
    pub value: i64,
    pub bounds: [i64; 2],
    pub stack: Vec<Location>,
    pub time: i64,
}

/// All forces, mocks and watches of one controller.
#[derive(Clone, Debug, Default)]
pub(crate) struct Probes {
    /// For each offset, the mask of the forced bits in that byte, and their values.
    forces: BTreeMap<usize, (u8, u8)>,
    /// The mocked instances as the user named them, by their function and their offset.
    mocks: BTreeMap<(usize, usize), Variable>,
    /// The cells whose writes are noted, each with the place and time of its last write.
    followed: Vec<(Cells, Option<(Location, i64)>)>,
    /// The watchpoints of a debugger.
    watched: Vec<Watch>,
    /// The forced variables, as the user named them.
    pub forced: Vec<Variable>,
    /// The values of a test's LETs.
    pub remembered: crate::RememberedValues,
    pub calls: CallCounts,
    pub wires: Wires,
    /// The first few different faults that were caught while a variable was followed.
    pub caught: Vec<CaughtFault>,
    /// One mark for each byte of memory, which is not zero if a write to that byte must be reported. It is empty
    /// until code with probes runs.
    marks: Vec<u8>,
}

impl Probes {
    /// Whether scans can run as plain code. Watchpoints do not count, because the debugger runs stepped code for them.
    pub fn is_empty(&self) -> bool {
        self.forces.is_empty() && !self.has_mocks() && self.followed.is_empty()
    }

    /// The marks, for a memory of `size` bytes.
    pub fn marks(&mut self, size: usize) -> &[u8] {
        if self.marks.len() != size {
            self.marks = vec![0; size];
            let watched = self.watched.iter().map(|watch| &watch.cells);
            let observed = self.followed.iter().map(|(cells, _)| cells).chain(watched);
            for offset in observed.flat_map(|cells| cells.range.clone()).chain(self.forces.keys().copied()) {
                self.marks[offset] = 1;
            }
        }
        &self.marks
    }

    /// A copy for a snapshot. It has no watchpoints, and no marks, which are as large as the memory.
    pub fn saved(&mut self) -> Probes {
        let marks = std::mem::take(&mut self.marks);
        let saved = Probes { watched: Vec::new(), ..self.clone() };
        self.marks = marks;
        saved
    }

    /// Replaces the watchpoints. Changes are counted from the bytes that `memory` has now.
    pub fn watch(&mut self, watched: Vec<Cells>, memory: &[u8]) {
        self.watched.clear();
        for cells in watched {
            self.mark(&cells);
            let seen = memory[cells.range.clone()].to_vec();
            self.watched.push(Watch { cells, seen, writer: None });
        }
    }

    /// Whether a write has changed watched cells, and the debugger has not yet taken it.
    pub fn has_changes(&self) -> bool {
        self.watched.iter().any(|watch| watch.writer.is_some())
    }

    /// The write that has changed the watched cells at `position`, since this was last asked.
    pub fn take_writer(&mut self, position: usize) -> Option<Location> {
        self.watched[position].writer.take()
    }

    /// Whether any bit of `cells` is forced.
    pub fn is_forced(&self, cells: &Cells) -> bool {
        self.forces.range(cells.range.clone()).any(|(_, (mask, _))| mask & cells.mask != 0)
    }

    /// Makes the code report each write to `cells`. If there are no marks yet, `marks` sets these when it makes them.
    fn mark(&mut self, cells: &Cells) {
        if let Some(marks) = self.marks.get_mut(cells.range.clone()) {
            marks.fill(1);
        }
    }

    /// Holds `cells` at `bytes` after each later write. The caller writes the value to memory first.
    pub fn force(&mut self, cells: Cells, bytes: Vec<u8>) {
        self.mark(&cells);
        for (offset, byte) in cells.range.zip(bytes) {
            let (mask, held) = self.forces.entry(offset).or_default();
            *mask |= cells.mask;
            *held = *held & !cells.mask | byte & cells.mask;
        }
    }

    /// Ends the force on `cells`. Their marks stay set, because a mark too many costs only time.
    pub fn release(&mut self, cells: &Cells) {
        for (_, (mask, _)) in self.forces.range_mut(cells.range.clone()) {
            *mask &= !cells.mask;
        }
        self.forces.retain(|_, (mask, _)| *mask != 0);
    }

    /// Keeps `function` from running for the instance at `offset`, which the user calls `instance`.
    pub fn mock(&mut self, function: FunctionId, offset: usize, instance: &Variable) {
        self.mocks.entry((function.0, offset)).or_insert_with(|| instance.clone());
    }

    pub fn unmock(&mut self, function: FunctionId, offset: usize) {
        self.mocks.remove(&(function.0, offset));
    }

    /// The mocked instances, as the user named them.
    pub fn mocked(&self) -> impl Iterator<Item = &Variable> {
        self.mocks.values()
    }

    /// Whether the code must report each call, because some calls are mocked or counted.
    pub fn has_mocks(&self) -> bool {
        !self.mocks.is_empty() || !self.calls.is_empty()
    }

    /// Counts a call of `function` for the instance at this offset. Returns whether the call is mocked.
    pub fn called(&mut self, function: FunctionId, instance: usize) -> bool {
        self.calls.note_call(function, instance);
        self.is_mocked(function, instance)
    }

    pub fn follow(&mut self, cells: Cells) {
        self.mark(&cells);
        self.followed.push((cells, None));
    }

    pub fn note_caught(&mut self, fault: CaughtFault) {
        const MOST: usize = 100;
        let is_wanted = !self.followed.is_empty() && self.caught.len() < MOST;
        if is_wanted && self.caught.iter().all(|known| known.stack != fault.stack) {
            self.caught.push(fault);
        }
    }

    /// The place of the last write to followed `cells`, and the time of its scan.
    pub fn last_write(&self, cells: &Cells) -> Option<(Location, i64)> {
        self.followed.iter().find(|(followed, _)| followed == cells)?.1
    }

    /// Handles a write to `range`, which the code at `location` has made in the scan that started at `time`. It puts
    /// back forced values, and notes the write for followed and watched cells. Returns whether a watched value changed.
    pub fn written(&mut self, memory: &mut [u8], range: Range<usize>, location: Location, time: i64) -> bool {
        self.restore_forces(memory, &range);
        for (_, last) in self.followed.iter_mut().filter(|(cells, _)| cells.overlaps(&range)) {
            *last = Some((location, time));
        }
        let mut has_changed = false;
        for Watch { cells, seen, writer } in
            self.watched.iter_mut().filter(|watch| watch.cells.overlaps(&range))
        {
            let now = &memory[cells.range.clone()];
            if now.iter().zip(&*seen).any(|(new, old)| (new ^ old) & cells.mask != 0) {
                seen.copy_from_slice(now);
                *writer = Some(location);
                has_changed = true;
            }
        }
        has_changed
    }
}

impl Overrides for Probes {
    fn restore_forces(&self, memory: &mut [u8], range: &Range<usize>) {
        for (&offset, (mask, held)) in self.forces.range(range.clone()) {
            memory[offset] = memory[offset] & !mask | held & mask;
        }
    }

    fn has_force(&self, range: Range<usize>) -> bool {
        self.is_forced(&Cells { range, mask: u8::MAX })
    }

    fn is_mocked(&self, function: FunctionId, instance: usize) -> bool {
        self.mocks.contains_key(&(function.0, instance))
    }
}
