//! The values that were last seen on the wires of each instance's diagrams.

use std::collections::BTreeMap;

use scanrig_ir::FunctionId;

/// One table of wire values for each instance that has run.
#[derive(Clone, Debug, Default)]
pub(crate) struct Wires {
    /// The position in `cells` of the table of each POU and instance. All calls of a function share instance 0.
    starts: BTreeMap<(FunctionId, u32), usize>,
    /// Each value, with the number of the call that gave it. The first cell of a table counts the calls.
    cells: Vec<(u64, u64)>,
}

impl Wires {
    /// Counts a call of `pou` for the instance at this offset, and returns the start of its table. `wires` is the
    /// number of wires that the POU has.
    pub fn enter(&mut self, pou: FunctionId, instance: u32, wires: usize) -> usize {
        let start = *self.starts.entry((pou, instance)).or_insert_with(|| {
            self.cells.resize(self.cells.len() + 1 + wires, (0, 0));
            self.cells.len() - 1 - wires
        });
        self.cells[start].1 += 1;
        start
    }

    /// Notes the value that the latest call gives a wire, in the table at `start`.
    pub fn record(&mut self, start: usize, wire: usize, bits: u64) {
        self.cells[start + 1 + wire] = (bits, self.cells[start].1);
    }

    /// The bits that the latest call gave a wire, or `None` if it gave none. While that call `is_running`, a value from
    /// the call before it counts too.
    pub fn read(&self, pou: FunctionId, instance: u32, wire: usize, is_running: bool) -> Option<u64> {
        let start = *self.starts.get(&(pou, instance)).or_else(|| self.starts.get(&(pou, 0)))?;
        let &(bits, call) = self.cells.get(start + 1 + wire)?;
        (call > 0 && call + u64::from(is_running) >= self.cells[start].1).then_some(bits)
    }

    /// About how many bytes the tables take. An entry of `starts` is taken to need 32.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.cells[..]) + 32 * self.starts.len()
    }
}
