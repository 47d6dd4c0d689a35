//! The server's copy of the four tables, which clients read and write. An address that the program does not use is
//! plain memory.

use std::collections::{BTreeSet, HashMap};

use crate::modbus::default_map::{BITS, WINDOW, WORDS};
use crate::modbus::place::{Place, Table};

pub(super) struct Image {
    pub is_read_only: bool,
    /// The words of each table, indexed by [`Table`]. The windows onto the inputs have no words of their own.
    tables: [Vec<u16>; 4],
    /// For each address that a variable uses, the position of that variable among the server's places.
    owners: HashMap<(Table, u16), usize>,
    /// The positions of the places that clients have written since the last scan.
    written: BTreeSet<usize>,
}

/// The input that an address in a window stands for. Any other address stands for itself.
fn resolved(table: Table, address: u16) -> (Table, u16) {
    match (table, address.checked_sub(WINDOW)) {
        (Table::Coils, Some(input)) => (Table::DiscreteInputs, input),
        (Table::HoldingRegisters, Some(input)) => (Table::InputRegisters, input),
        _ => (table, address),
    }
}

impl Image {
    /// An image in which all words are zero.
    pub fn new(is_read_only: bool) -> Image {
        let tables = [BITS, BITS, WINDOW, WORDS].map(|size| vec![0; size.into()]);
        Image { is_read_only, tables, owners: HashMap::new(), written: BTreeSet::new() }
    }

    /// The number of addresses in a table, including its window.
    pub fn size(table: Table) -> usize {
        [WINDOW + BITS, BITS, WINDOW + WORDS, WORDS][table as usize].into()
    }

    /// Records which addresses belong to which of `places`.
    pub fn lay_out(&mut self, places: &[Place]) {
        let words = |(point, place): (usize, &Place)| {
            let table = place.table;
            (place.address..).take(place.size()).map(move |address| ((table, address), point))
        };
        self.owners = places.iter().enumerate().flat_map(words).collect();
        self.written.clear();
    }

    pub fn get(&self, table: Table, address: u16) -> u16 {
        let (table, address) = resolved(table, address);
        self.tables[table as usize][usize::from(address)]
    }

    /// Stores a client's write.
    pub fn set(&mut self, table: Table, address: u16, word: u16) {
        let (table, address) = resolved(table, address);
        self.tables[table as usize][usize::from(address)] = word;
        self.written.extend(self.owners.get(&(table, address)));
    }

    /// The `count` words from `first` on. The addresses must not lie in a window.
    pub fn words(&self, table: Table, first: u16, count: usize) -> &[u16] {
        &self.tables[table as usize][first.into()..][..count]
    }

    /// The positions of the places that clients have written since the last call.
    pub fn take_written(&mut self) -> Vec<usize> {
        std::mem::take(&mut self.written).into_iter().collect()
    }

    /// Stores a value of the controller, unless a client has written a newer one that the controller has not seen yet.
    /// `point` is the position of `place` among the server's places.
    pub fn publish(&mut self, point: usize, place: &Place, words: &[u16]) {
        if !self.written.contains(&point) {
            self.tables[place.table as usize][place.address.into()..][..words.len()].copy_from_slice(words);
        }
    }
}
