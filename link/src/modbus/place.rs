//! Where a variable lies in the tables of Modbus, and how its value becomes their words.

use scanrig_lang::{Diagnostic, Elementary, Type, Value, Variable};
use scanrig_vm::SourceError;
use serde::Deserialize;

use crate::scaling::Scaling;
use crate::{Entry, WordOrder, codes};

/// One of the four tables of Modbus.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Deserialize)]
#[serde(rename_all = "snake_case")]
#[expect(missing_docs, reason = "the variants are the specification's names")]
pub enum Table {
    Coils,
    DiscreteInputs,
    HoldingRegisters,
    InputRegisters,
}

impl Table {
    /// The name that the specification gives to the table, such as `holding registers`.
    pub fn name(self) -> &'static str {
        ["coils", "discrete inputs", "holding registers", "input registers"][self as usize]
    }

    pub(crate) fn has_bits(self) -> bool {
        matches!(self, Table::Coils | Table::DiscreteInputs)
    }

    pub(crate) fn is_writable(self) -> bool {
        matches!(self, Table::Coils | Table::HoldingRegisters)
    }

    /// The most bits or registers that one request may read.
    pub(crate) fn most_read(self) -> usize {
        if self.has_bits() { 2000 } else { 125 }
    }

    /// The most bits or registers that one request may write.
    pub(crate) fn most_written(self) -> usize {
        if self.has_bits() { 1968 } else { 123 }
    }

    /// Names `count` addresses from `address` on, such as `coils 8 to 15`.
    pub(crate) fn describe(self, address: u16, count: usize) -> String {
        match count {
            1 => format!("{} {address}", self.name().trim_end_matches('s')),
            _ => format!("{} {address} to {}", self.name(), usize::from(address) + count - 1),
        }
    }
}

/// The place of a variable in a table. This module holds each bit of a table of bits as one word, which is 0 or 1.
#[derive(Clone, Debug)]
pub(super) struct Place {
    pub variable: Variable,
    /// The unit identifier, if it differs from the device's.
    pub unit: Option<u8>,
    /// The table from which the variable is read.
    pub table: Table,
    pub address: u16,
    /// The table and the address at which the variable is written, if it can be written.
    pub target: Option<(Table, u16)>,
    /// For a BOOL in a register: the number of its bit.
    pub bit: Option<u8>,
    /// The type that the value has in the table.
    pub wire: Type,
    pub order: WordOrder,
    pub scaling: Scaling,
}

/// The type that a value of `ty` has in a table, if it fits there. The value takes the given number of `registers`, or
/// else as few as it needs.
pub(super) fn wire_type(ty: &Type, registers: Option<u32>) -> Option<Type> {
    use Elementary::{Date, DateAndTime, Dint, Int, Lint, Udint, Uint, Ulint};
    let elementary = ty.elementary();
    // Times and dates travel as milliseconds. A date needs 64 bits for that.
    let least = match elementary {
        Some(Date | DateAndTime) => 4,
        Some(other) if other.is_temporal() => 2,
        _ => ty.size().div_ceil(2),
    };
    let registers = registers.unwrap_or(least);
    let is_signed = elementary.is_some_and(Elementary::is_temporal)
        || Value::Integer(-1).encode(&elementary.map_or(ty.clone(), Type::from)).is_some();
    match ty {
        _ if elementary.is_some_and(Elementary::is_real) => (registers == least).then(|| ty.clone()),
        Type::String(string) => (!string.wide).then(|| ty.clone()),
        _ if ty.is_compound() || matches!(ty, Type::Pointer(_) | Type::Unknown) || registers < least => None,
        _ => Some(
            [[Uint, Int], [Udint, Dint], [Ulint, Lint]][registers.ilog2().min(2) as usize]
                [usize::from(is_signed)]
            .into(),
        ),
    }
}

impl Place {
    pub fn new(variable: Variable, table: Table, address: u16, wire: Type, order: WordOrder) -> Place {
        let target = table.is_writable().then_some((table, address));
        Place {
            variable,
            unit: None,
            table,
            address,
            target,
            bit: None,
            wire,
            order,
            scaling: Scaling::default(),
        }
    }

    /// The place that an entry of a map gives to `variable`. `order` is the word order of the device.
    pub fn of(entry: &Entry, variable: Variable, order: WordOrder) -> Result<Place, Diagnostic> {
        let (table, address) = entry
            .table
            .zip(entry.address)
            .ok_or_else(|| entry.error(codes::BAD_MAP_ADDRESS, "needs a `table` and an `address`"))?;
        let ty = variable.ty().clone();
        let is_bit = table.has_bits() || entry.bit.is_some();
        let named = |name: &String| {
            Elementary::named(name).map(Type::from).or(matches!(ty, Type::String(_)).then(|| ty.clone()))
        };
        let device_type = entry.ty.as_ref().map_or(Some(ty.clone()), named).ok_or_else(|| {
            entry.error(codes::BAD_MAP_TYPE, "has a `type` that is not one such as INT, UDINT or REAL")
        })?;
        // A scaled value is a whole number on the device, unless the entry says otherwise.
        let device_type = if entry.ty.is_none() && entry.scale.or(entry.offset).is_some() {
            Elementary::Int.into()
        } else {
            device_type
        };
        if entry.tag.is_some() {
            return Err(entry.error(codes::BAD_MAP_ADDRESS, "has a `tag`, which Modbus does not know"));
        } else if is_bit && !ty.is_bool() {
            return Err(entry.error(codes::BAD_MAP_TYPE, format!("is {ty}, but a bit needs a BOOL")));
        } else if entry.bit.is_some_and(|bit| bit > 15 || table.has_bits()) {
            return Err(
                entry.error(codes::BAD_MAP_ADDRESS, "can have a `bit` only in a register, from 0 to 15")
            );
        }
        let wire = wire_type(&device_type, None).ok_or_else(|| {
            entry.error(codes::BAD_MAP_TYPE, format!("is {device_type}, which does not fit registers"))
        })?;
        let place = Place::new(variable, table, address, wire, entry.word_order.unwrap_or(order));
        if usize::from(address) + place.size() > 1 << 16
            || place.size() > Table::HoldingRegisters.most_written()
        {
            return Err(entry.error(codes::BAD_MAP_ADDRESS, "does not fit its table, or one request"));
        }
        Ok(Place { unit: entry.unit, bit: entry.bit, scaling: Scaling::of(entry, &ty)?, ..place })
    }

    /// The number of words that the value takes. A string has two characters in each word, the first in the high byte.
    pub fn size(&self) -> usize {
        if let Type::String(string) = self.wire {
            string.capacity.div_ceil(2) as usize
        } else {
            self.wire.size() as usize / 2
        }
    }

    /// Turns the table's order of words and bytes into the order in memory. The same step also turns it back.
    fn reorder(&self, words: &mut [u16]) {
        match (&self.wire, self.order) {
            (Type::String(_), _) => words.iter_mut().for_each(|word| *word = word.swap_bytes()),
            (_, WordOrder::HighFirst) => words.reverse(),
            (_, WordOrder::LowFirst) => {}
        }
    }

    /// The value of the variable when the table has `words` at this place.
    pub fn decode(&self, words: &[u16]) -> Result<Value, SourceError> {
        let mut words: Vec<u16> =
            words.iter().map(|word| self.bit.map_or(*word, |bit| word >> bit & 1)).collect();
        self.reorder(&mut words);
        let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
        let raw = Value::decode(&bytes, &self.wire)
            .ok_or_else(|| SourceError::Device("its reply is too short".into()))?;
        self.scaling.inward(raw, &self.variable)
    }

    /// The words that stand for `value`. For a bit of a register, the caller must still shift bit 0 to its position.
    pub fn encode(&self, value: &Value) -> Result<Vec<u16>, SourceError> {
        let mut bytes =
            self.scaling.outward(value, &self.variable, &self.wire)?.encode(&self.wire).unwrap_or_default();
        bytes.resize(2 * self.size(), 0);
        let mut words: Vec<u16> =
            bytes.chunks(2).map(|pair| u16::from_le_bytes([pair[0], pair[1]])).collect();
        self.reorder(&mut words);
        Ok(words)
    }
}
