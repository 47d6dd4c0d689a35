//! The client for Modbus TCP and Modbus RTU. Values at neighbouring addresses share one request.

use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};
use std::sync::Arc;
use std::time::Duration;

use scanrig_lang::{Diagnostic, Setup, Value, Variable};
use scanrig_vm::SourceError;
use tokio_modbus::client::{Client as _, Context};
use tokio_modbus::slave::SlaveContext;
use tokio_modbus::{Request, Response, Slave};

use super::default_map;
use super::line::{Line, RequestError};
use super::place::{Place, Table};
use crate::access::NoPoint;
use crate::network::Waiter;
use crate::protocol::{Point, Protocol};
use crate::{Device, WordOrder, codes};

/// One table of one unit. A request stays within one bank.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Bank {
    unit: u8,
    table: Table,
}

/// The words that one request has read.
struct ReadBlock {
    bank: Bank,
    first: usize,
    words: Vec<u16>,
}

/// What is to be written to one bank.
#[derive(Default)]
struct PendingWrites {
    /// The addresses of each value.
    ranges: Vec<Range<usize>>,
    /// The new word at each address.
    words: BTreeMap<usize, u16>,
}

/// The functions that write even a single value, for a device that does not have function 5 or 6.
#[derive(Default)]
struct WriteWith(Vec<u8>);

impl WriteWith {
    const MULTIPLE_COILS: u8 = 15;
    const MULTIPLE_REGISTERS: u8 = 16;

    fn parse(text: &str) -> Option<WriteWith> {
        if text == "any" {
            return Some(WriteWith::default());
        }
        let known = [WriteWith::MULTIPLE_COILS, WriteWith::MULTIPLE_REGISTERS];
        let function = |number: &str| number.parse().ok().filter(|function| known.contains(function));
        text.split(',').map(function).collect::<Option<_>>().map(WriteWith)
    }
}

/// The settings of a device that both kinds of line have. [`crate::KINDS`] describes each.
struct Settings {
    unit: u8,
    word_order: WordOrder,
    gap: usize,
    timeout: Duration,
    write_with: WriteWith,
}

fn describe_units(units: &RangeInclusive<u8>) -> String {
    format!("a number from {} to {}", units.start(), units.end())
}

impl Settings {
    /// `units` are the unit identifiers that the device's line allows.
    fn of(device: &Device, units: &RangeInclusive<u8>) -> Result<Settings, Diagnostic> {
        let read_unit = |text: &str| text.parse().ok().filter(|unit| units.contains(unit));
        let read_gap = |text: &str| text.parse().ok().filter(|&gap: &usize| gap <= 100);
        // A real device may refuse to read an address that it does not use. The default map has no such holes.
        let default_gap = if device.map.is_empty() { 8 } else { 0 };
        Ok(Settings {
            unit: device.setting("unit", &describe_units(units), read_unit)?.unwrap_or(1),
            word_order: device
                .setting("word_order", "high_first or low_first", |text| text.parse().ok())?
                .unwrap_or_default(),
            gap: device.setting("gap", "a number from 0 to 100", read_gap)?.unwrap_or(default_gap),
            timeout: device.timeout()?,
            write_with: device
                .setting("write_with", "`16`, `15`, `15,16` or `any`", WriteWith::parse)?
                .unwrap_or_default(),
        })
    }
}

struct ModbusClient {
    line: Line,
    /// The open line. There is none before the first request, and after a failure of the line.
    connection: Option<Context>,
    waiter: Waiter,
    settings: Settings,
    /// The places of the variables, indexed by the numbers of points.
    places: Vec<Place>,
    /// Whether the places come from the device's map, and not from the default map.
    has_map: bool,
}

type Opened = Result<Box<dyn Protocol>, Vec<Diagnostic>>;

pub(crate) fn open_tcp(device: &Device, setup: &Arc<Setup>) -> Opened {
    open(device, setup, Line::tcp(device).map_err(|error| vec![error])?)
}

pub(crate) fn open_rtu(device: &Device, setup: &Arc<Setup>) -> Opened {
    open(device, setup, Line::serial(device).map_err(|error| vec![error])?)
}

fn open(device: &Device, setup: &Arc<Setup>, line: Line) -> Opened {
    // On a serial line, unit 0 is a broadcast, which gets no reply, and the units above 247 are reserved.
    let units = if let Line::Serial { .. } = line { 1..=247 } else { 0..=255 };
    let settings = Settings::of(device, &units).map_err(|error| vec![error])?;
    let waiter = Waiter::new(settings.timeout).map_err(|error| vec![error])?;
    let has_map = !device.map.is_empty();
    let places = if has_map {
        device.mapped(setup, |entry, variable| {
            if entry.unit.is_some_and(|unit| !units.contains(&unit)) {
                let problem = format!("needs a `unit` that is {}", describe_units(&units));
                return Err(entry.error(codes::BAD_MAP_ADDRESS, problem));
            }
            Place::of(entry, variable, settings.word_order)
        })?
    } else {
        default_map::places(setup, device.controller.as_deref(), settings.word_order)
    };
    Ok(Box::new(ModbusClient { line, connection: None, waiter, settings, places, has_map }))
}

/// Joins ranges of addresses into blocks, each for one request. No range is divided between two blocks.
///
/// A block skips at most `gap` unused addresses between two ranges, and has at most `most` addresses.
fn joined(mut ranges: Vec<Range<usize>>, gap: usize, most: usize) -> Vec<Range<usize>> {
    ranges.sort_unstable_by_key(|range| (range.start, range.end));
    let mut blocks: Vec<Range<usize>> = Vec::new();
    for range in ranges {
        match blocks.last_mut() {
            Some(last) if range.start <= last.end + gap && range.end.max(last.end) - last.start <= most => {
                last.end = range.end.max(last.end)
            }
            _ => blocks.push(range),
        }
    }
    blocks
}

impl ModbusClient {
    /// Sends one request. `what` describes it for an error message.
    ///
    /// `accept` takes the wanted data from the reply, and returns `None` if the reply does not fit the request.
    fn ask<T>(
        &mut self,
        unit: u8,
        request: Request<'_>,
        what: &str,
        accept: impl FnOnce(Response) -> Option<T>,
    ) -> Result<T, SourceError> {
        let function = request.function_code().value();
        self.exchange(unit, request, accept).map_err(|reason| {
            SourceError::Device(format!("{what} (unit {unit}, function {function}) failed: {reason}"))
        })
    }

    /// Sends one request, and connects first if it must.
    fn exchange<T>(
        &mut self,
        unit: u8,
        request: Request<'_>,
        accept: impl FnOnce(Response) -> Option<T>,
    ) -> Result<T, RequestError> {
        // The connection is put back only after a proper reply. After any other end, a late reply may still be on
        // its way.
        let mut connection = match self.connection.take() {
            Some(connection) => connection,
            None => self
                .waiter
                .wait(self.line.connect())
                .map_err(|cause| RequestError::CannotConnect(Box::new(cause)))?,
        };
        if let Line::Serial { silence, .. } = self.line {
            std::thread::sleep(silence);
        }
        connection.set_slave(Slave(unit));
        let reply = self.waiter.wait(async { connection.call(request).await.map_err(RequestError::from) })?;
        let result = match reply {
            Ok(response) => Ok(accept(response).ok_or(RequestError::MismatchedReply)?),
            Err(code) => Err(RequestError::Exception(code.into())),
        };
        self.connection = Some(connection);
        result
    }

    fn bank(&self, place: &Place, table: Table) -> Bank {
        Bank { unit: place.unit.unwrap_or(self.settings.unit), table }
    }

    /// Reads `count` addresses from `first` on, with one request. Each bit comes as a word that is 0 or 1.
    fn read_block(
        &mut self,
        Bank { unit, table }: Bank,
        first: u16,
        count: usize,
    ) -> Result<Vec<u16>, SourceError> {
        let request = match table {
            Table::Coils => Request::ReadCoils,
            Table::DiscreteInputs => Request::ReadDiscreteInputs,
            Table::HoldingRegisters => Request::ReadHoldingRegisters,
            Table::InputRegisters => Request::ReadInputRegisters,
        };
        self.ask(
            unit,
            request(first, count as u16),
            &format!("reading {}", table.describe(first, count)),
            |response| match response {
                Response::ReadCoils(bits) | Response::ReadDiscreteInputs(bits)
                    if bits.len() == count.next_multiple_of(8) =>
                {
                    Some(bits[..count].iter().map(|&bit| bit.into()).collect())
                }
                Response::ReadHoldingRegisters(words) | Response::ReadInputRegisters(words)
                    if words.len() == count =>
                {
                    Some(words)
                }
                _ => None,
            },
        )
    }

    /// Writes `words` from the address `first` on, with one request, and checks that the reply confirms it.
    fn write_block(
        &mut self,
        Bank { unit, table }: Bank,
        first: u16,
        words: &[u16],
    ) -> Result<(), SourceError> {
        let count = words.len() as u16;
        let bits: Vec<bool> = words.iter().map(|&word| word != 0).collect();
        let (request, echo) = match (table.has_bits(), words) {
            (true, [_]) if !self.settings.write_with.0.contains(&WriteWith::MULTIPLE_COILS) => {
                (Request::WriteSingleCoil(first, bits[0]), Response::WriteSingleCoil(first, bits[0]))
            }
            (true, _) => {
                (Request::WriteMultipleCoils(first, bits.into()), Response::WriteMultipleCoils(first, count))
            }
            (false, &[word]) if !self.settings.write_with.0.contains(&WriteWith::MULTIPLE_REGISTERS) => {
                (Request::WriteSingleRegister(first, word), Response::WriteSingleRegister(first, word))
            }
            (false, _) => (
                Request::WriteMultipleRegisters(first, words.into()),
                Response::WriteMultipleRegisters(first, count),
            ),
        };
        self.ask(unit, request, &format!("writing {}", table.describe(first, words.len())), |response| {
            (response == echo).then_some(())
        })
    }

    fn point_of(&self, number: usize) -> Point {
        Point {
            number,
            variable: self.places[number].variable.clone(),
            is_writable: self.places[number].target.is_some(),
        }
    }
}

impl Protocol for ModbusClient {
    fn point(&mut self, variable: &Variable) -> Result<Point, NoPoint> {
        let exact = self.places.iter().position(|place| place.variable.is_same(variable));
        let found = exact.or_else(|| self.places.iter().position(|place| place.variable.covers(variable)));
        let reason = if self.has_map { NoPoint::NotInMap } else { NoPoint::NoModbusAddress };
        found.map(|number| self.point_of(number)).ok_or(reason)
    }

    fn listed(&self) -> Vec<Point> {
        (0..self.places.len()).map(|number| self.point_of(number)).collect()
    }

    fn read(&mut self, points: &[usize]) -> Result<Vec<Value>, SourceError> {
        let addresses = |place: &Place| usize::from(place.address)..usize::from(place.address) + place.size();
        let mut banks = BTreeMap::<Bank, Vec<Range<usize>>>::new();
        for place in points.iter().map(|&point| &self.places[point]) {
            banks.entry(self.bank(place, place.table)).or_default().push(addresses(place));
        }
        let mut blocks = Vec::new();
        for (bank, ranges) in banks {
            for range in joined(ranges, self.settings.gap, bank.table.most_read()) {
                let words = self.read_block(bank, range.start as u16, range.len())?;
                blocks.push(ReadBlock { bank, first: range.start, words });
            }
        }
        let values = points.iter().map(|&point| {
            let place = &self.places[point];
            let bank = self.bank(place, place.table);
            let Range { start, end } = addresses(place);
            let words = blocks
                .iter()
                .filter(|block| block.bank == bank && block.first <= start)
                .find_map(|block| block.words.get(start - block.first..end - block.first));
            place.decode(words.unwrap_or_default())
        });
        values.collect()
    }

    fn write(&mut self, values: &[(usize, Value)]) -> Result<(), SourceError> {
        // All values are encoded first, so that nothing is written if one does not fit.
        let encoded: Vec<Vec<u16>> = values
            .iter()
            .map(|(point, value)| self.places[*point].encode(value))
            .collect::<Result<_, _>>()?;
        let mut banks = BTreeMap::<Bank, PendingWrites>::new();
        for ((point, _), mut words) in values.iter().zip(encoded) {
            let Place { target: Some((table, first)), bit, .. } = self.places[*point] else { continue };
            let bank = self.bank(&self.places[*point], table);
            let start = usize::from(first);
            let pending = banks.entry(bank).or_default();
            if let Some(bit) = bit {
                // The other bits of the register come from an earlier write of this batch, or else from the device.
                let others = match pending.words.get(&start) {
                    Some(&word) => word,
                    None => self.read_block(bank, first, 1)?[0],
                };
                words[0] = others & !(1 << bit) | words[0] << bit;
            }
            pending.ranges.push(start..start + words.len());
            pending.words.extend((start..).zip(words));
        }
        for (bank, pending) in banks {
            for range in joined(pending.ranges, 0, bank.table.most_written()) {
                let words: Vec<u16> = pending.words.range(range.clone()).map(|(_, &word)| word).collect();
                self.write_block(bank, range.start as u16, &words)?;
            }
        }
        Ok(())
    }
}
