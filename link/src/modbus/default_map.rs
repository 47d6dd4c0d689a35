//! Where direct addresses such as `%QX0.1` lie in the tables of Modbus, if a device has no map.
//!
//! The addresses are OpenPLC's. Modbus cannot write to its tables of inputs, so two windows are added: a range of coils
//! and a range of holding registers that stand for the inputs. A test bench drives the inputs through them.

use scanrig_lang::{Setup, Variable};

use super::place::{Place, Table, wire_type};
use crate::WordOrder;

/// Where the writable copies of the inputs start, among the coils and among the holding registers.
pub(super) const WINDOW: u16 = 8192;
/// The number of bits in each of `%IX` and `%QX`.
pub(super) const BITS: u16 = 8192;
/// The number of values in each of `%IW`, `%QW`, `%MW`, `%MD` and `%ML`.
pub(super) const WORDS: u16 = 1024;

/// One direct address of a program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MapRow {
    /// The direct address, such as `%IX0.0`.
    pub address: String,
    /// A variable that is declared at the address.
    pub variable: Variable,
    /// Where the variable is read and where it is written, such as `coil 3`. `None` if the map has no place for it.
    pub places: Option<[String; 2]>,
}

/// The place of a `variable` that is declared at the direct `address`, if the map has one.
fn place(address: &str, variable: &Variable, order: WordOrder) -> Option<Place> {
    let (area, numbers) = address.split_at_checked(3)?;
    let numbers: Vec<u16> = numbers.split('.').map(|number| number.parse().ok()).collect::<Option<_>>()?;
    let (table, first, registers) = match (area, &numbers[..]) {
        ("%IX" | "%QX", &[byte, bit @ 0..8]) if byte < BITS / 8 && variable.ty().is_bool() => {
            (if area == "%IX" { Table::DiscreteInputs } else { Table::Coils }, 8 * byte + bit, 1)
        }
        ("%IW", &[number @ 0..WORDS]) => (Table::InputRegisters, number, 1),
        ("%QW", &[number @ 0..WORDS]) => (Table::HoldingRegisters, number, 1),
        ("%MW", &[number @ 0..WORDS]) => (Table::HoldingRegisters, WORDS + number, 1),
        ("%MD", &[number @ 0..WORDS]) => (Table::HoldingRegisters, 2 * WORDS + 2 * number, 2),
        ("%ML", &[number @ 0..WORDS]) => (Table::HoldingRegisters, 4 * WORDS + 4 * number, 4),
        _ => return None,
    };
    let wire = wire_type(variable.ty(), Some(registers)).filter(|wire| wire.elementary().is_some())?;
    let found = Place::new(variable.clone(), table, first, wire, order);
    let window = if table.has_bits() { Table::Coils } else { Table::HoldingRegisters };
    Some(Place { target: found.target.or(Some((window, WINDOW + first))), ..found })
}

/// The places of the located variables of `controller`. `None` stands for the only controller.
pub(super) fn places(setup: &Setup, controller: Option<&str>, order: WordOrder) -> Vec<Place> {
    setup
        .located(controller)
        .iter()
        .filter_map(|(address, variable)| place(address, variable, order))
        .collect()
}

/// Where a [`Server`](super::Server) has each direct address of `controller`. `None` stands for the only controller.
pub fn served_map(setup: &Setup, controller: Option<&str>) -> Vec<MapRow> {
    let rows = setup.located(controller).into_iter().map(|(address, variable)| {
        let found = place(&address, &variable, WordOrder::HighFirst);
        // The rows are sorted by table and address, and those without a place come last.
        let key = found.as_ref().map_or((true, Table::Coils, 0), |found| (false, found.table, found.address));
        let places = found.and_then(|found| {
            Some(
                [(found.table, found.address), found.target?]
                    .map(|(table, first)| table.describe(first, found.size())),
            )
        });
        (key, MapRow { address, variable, places })
    });
    let mut rows: Vec<_> = rows.collect();
    rows.sort_by_key(|row| row.0);
    rows.into_iter().map(|row| row.1).collect()
}
