//! The clients for Modbus TCP and RTU. Neighbouring values share a request.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use scanrig_lang::{Diagnostic, Setup, Value, Variable};
use scanrig_vm::SourceError;
use tokio_modbus::client::{Client as _, Context, rtu, tcp};
use tokio_modbus::slave::SlaveContext;
use tokio_modbus::{Request, Response, Slave};
use tokio_serial::{Parity, SerialPort, SerialPortBuilder, SerialStream, StopBits};

use super::place::{Place, Table};
use super::{MOST_READ, MOST_WRITTEN, default_map};
use crate::Device;
use crate::protocol::{Point, Protocol, Waiter, connect};

/// A unit, and one of its tables.
type Bank = (u8, Table);

enum Line {
    Tcp(String, u16),
    /// With the silence that must come before a frame.
    Serial(SerialPortBuilder, Duration),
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

struct Client {
    line: Line,
    connection: Option<Context>,
    waiter: Waiter,
    unit: u8,
    gap: usize,
    write_with: WriteWith,
    places: Vec<Place>,
    has_own_map: bool,
}

type Opened = Result<Box<dyn Protocol>, Vec<Diagnostic>>;

pub(crate) fn open_tcp(device: &Device, setup: &Arc<Setup>) -> Opened {
    let (host, port) = device.socket(502).map_err(|error| vec![error])?;
    open(device, setup, Line::Tcp(host, port))
}

pub(crate) fn open_rtu(device: &Device, setup: &Arc<Setup>) -> Opened {
    let line = || -> Result<Line, Diagnostic> {
        let baud = device
            .setting("baud", "a number from 50 on", |text| {
                text.parse().ok().filter(|&baud: &u32| baud >= 50)
            })?
            .unwrap_or(19_200);
        let parities = [("none", Parity::None), ("even", Parity::Even), ("odd", Parity::Odd)];
        let parity = device.setting("parity", "none, even or odd", |text| {
            Some(parities.iter().find(|own| own.0 == text)?.1)
        })?;
        let stop_bits = device
            .setting("stop_bits", "1 or 2", |text| StopBits::try_from(text.parse::<u8>().ok()?).ok())?;
        let port = tokio_serial::new(&device.place, baud)
            .parity(parity.unwrap_or(Parity::None))
            .stop_bits(stop_bits.unwrap_or(StopBits::One));
        // Three and a half characters, but at least what the specification fixes for fast lines.
        Ok(Line::Serial(
            port,
            Duration::from_secs_f64(38.5 / f64::from(baud)).max(Duration::from_micros(1750)),
        ))
    };
    open(device, setup, line().map_err(|error| vec![error])?)
}

fn open(device: &Device, setup: &Arc<Setup>, line: Line) -> Opened {
    let units = if let Line::Serial(..) = line { 1..=247 } else { 0..=255 };
    let wanted = format!("a number from {} to {}", units.start(), units.end());
    let settings = || -> Result<_, Diagnostic> {
        Ok((
            device
                .setting("unit", &wanted, |text| text.parse().ok().filter(|unit| units.contains(unit)))?
                .unwrap_or(1),
            device
                .setting("word_order", "high_first or low_first", |text| text.parse().ok())?
                .unwrap_or_default(),
            device.setting("gap", "a number from 0 to 100", |text| {
                text.parse().ok().filter(|&gap: &usize| gap <= 100)
            })?,
            Waiter::new(device.timeout()?)?,
        ))
    };
    let ((unit, order, gap, waiter), has_own_map) =
        (settings().map_err(|error| vec![error])?, !device.map.is_empty());
    let write_with = device.setting("write_with", "`16`, `15`, `15,16` or `any`", WriteWith::parse);
    let write_with = write_with.map_err(|error| vec![error])?.unwrap_or_default();
    let mut places =
        device.mapped(setup, |entry, variable| match entry.unit.filter(|unit| !units.contains(unit)) {
            Some(_) => Err(entry.error(format!("needs a `unit` that is {wanted}"))),
            None => Place::of(entry, variable, order),
        })?;
    if !has_own_map {
        places = default_map::places(setup, device.controller.as_deref(), order);
    }
    let gap = gap.unwrap_or(if has_own_map { 0 } else { 8 });
    Ok(Box::new(Client { line, connection: None, waiter, unit, gap, write_with, places, has_own_map }))
}

fn exception_name(code: u8) -> &'static str {
    match code {
        1 => "illegal function",
        2 => "illegal data address",
        3 => "illegal data value",
        4 => "server device failure",
        5 => "acknowledge",
        6 => "server device busy",
        8 => "memory parity error",
        10 => "gateway path unavailable",
        11 => "gateway target device failed to respond",
        _ => "not in the specification",
    }
}

/// Joins sorted stretches, each a start and an end, as far as `gap` and `most` allow. None is cut in two.
fn joined(
    stretches: impl IntoIterator<Item = (usize, usize)>,
    gap: usize,
    most: usize,
) -> Vec<(usize, usize)> {
    let mut blocks: Vec<(usize, usize)> = Vec::new();
    for (start, end) in stretches {
        match blocks.last_mut() {
            Some(last) if start <= last.1 + gap && end.max(last.1) - last.0 <= most => {
                last.1 = end.max(last.1)
            }
            _ => blocks.push((start, end)),
        }
    }
    blocks
}

impl Line {
    async fn connect(&self) -> Result<Context, String> {
        match self {
            Line::Tcp(host, port) => connect(host, *port).await.map(tcp::attach),
            Line::Serial(port, _) => {
                let stream = SerialStream::open(port).map_err(|cause| cause.description.to_lowercase())?;
                // A late reply to an earlier request must not pass for the next one's.
                stream
                    .clear(tokio_serial::ClearBuffer::Input)
                    .map_err(|cause| cause.description.to_lowercase())?;
                Ok(rtu::attach(stream))
            }
        }
    }
}

impl Client {
    /// `accept` takes what is wanted from a reply that fits the request. `what` is that request, in words.
    fn ask<T>(
        &mut self,
        unit: u8,
        request: Request<'_>,
        what: &str,
        accept: impl FnOnce(Response) -> Option<T>,
    ) -> Result<T, SourceError> {
        let function = request.function_code().value();
        let failure = |reason: String| {
            SourceError::Device(format!("{what} (unit {unit}, function {function}) failed: {reason}"))
        };
        let mut connection = match self.connection.take() {
            Some(connection) => connection,
            None => self
                .waiter
                .wait(self.line.connect())
                .map_err(|reason| failure(format!("cannot connect: {reason}")))?,
        };
        if let Line::Serial(_, silence) = self.line {
            std::thread::sleep(silence);
        }
        connection.set_slave(Slave(unit));
        let reply = self.waiter.wait(async {
            connection.call(request).await.map_err(|error| match error {
                tokio_modbus::Error::Transport(cause) if cause.kind() == std::io::ErrorKind::InvalidData => {
                    format!("its reply is malformed: {cause}")
                }
                // At the end of the stream, the client reports whatever error the system had last.
                tokio_modbus::Error::Transport(_) => "the connection was dropped".into(),
                tokio_modbus::Error::Protocol(_) => "its reply belongs to another request".into(),
            })
        });
        let result = match reply.map_err(failure)? {
            Ok(response) => {
                Ok(accept(response).ok_or_else(|| failure("its reply does not fit the request".into()))?)
            }
            Err(code) => {
                Err(failure(format!("exception {} ({})", u8::from(code), exception_name(code.into()))))
            }
        };
        self.connection = Some(connection);
        result
    }

    fn read_block(&mut self, (unit, table): Bank, first: u16, count: usize) -> Result<Vec<u16>, SourceError> {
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

    fn write_block(&mut self, (unit, table): Bank, first: u16, words: &[u16]) -> Result<(), SourceError> {
        let (count, bits): (_, Vec<bool>) =
            (words.len() as u16, words.iter().map(|&word| word != 0).collect());
        let (request, echo) = match (table.has_bits(), words) {
            (true, [_]) if !self.write_with.0.contains(&WriteWith::MULTIPLE_COILS) => {
                (Request::WriteSingleCoil(first, bits[0]), Response::WriteSingleCoil(first, bits[0]))
            }
            (true, _) => {
                (Request::WriteMultipleCoils(first, bits.into()), Response::WriteMultipleCoils(first, count))
            }
            (false, &[word]) if !self.write_with.0.contains(&WriteWith::MULTIPLE_REGISTERS) => {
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

impl Protocol for Client {
    fn point(&mut self, variable: &Variable) -> Result<Point, String> {
        let exact = self.places.iter().position(|place| place.variable.is_same(variable));
        let found = exact.or_else(|| self.places.iter().position(|place| place.variable.covers(variable)));
        found.map(|number| self.point_of(number)).ok_or(match self.has_own_map {
            true => "is not in the map".into(),
            false => "has no Modbus address: `scanrig map` lists those that have".into(),
        })
    }

    fn listed(&self) -> Vec<Point> {
        (0..self.places.len()).map(|number| self.point_of(number)).collect()
    }

    fn read(&mut self, points: &[usize]) -> Result<Vec<Value>, SourceError> {
        let extent = |place: &Place| (usize::from(place.address), usize::from(place.address) + place.size());
        let mut banks = BTreeMap::<Bank, Vec<(usize, usize)>>::new();
        for place in points.iter().map(|&point| &self.places[point]) {
            banks.entry((place.unit.unwrap_or(self.unit), place.table)).or_default().push(extent(place));
        }
        let mut blocks = Vec::new();
        for (bank, mut stretches) in banks {
            stretches.sort_unstable();
            for (start, end) in joined(stretches, self.gap, MOST_READ[usize::from(!bank.1.has_bits())]) {
                blocks.push((bank, start, self.read_block(bank, start as u16, end - start)?));
            }
        }
        let values = points.iter().map(|&point| {
            let place = &self.places[point];
            let (own, (start, end)) = ((place.unit.unwrap_or(self.unit), place.table), extent(place));
            let mut holders = blocks.iter().filter(|(bank, first, _)| *bank == own && *first <= start);
            place.decode(
                holders
                    .find_map(|(_, first, words)| words.get(start - first..end - first))
                    .unwrap_or_default(),
            )
        });
        values.collect()
    }

    fn write(&mut self, values: &[(usize, Value)]) -> Result<(), SourceError> {
        let encoded: Vec<Vec<u16>> = values
            .iter()
            .map(|(point, value)| self.places[*point].encode(value))
            .collect::<Result<_, _>>()?;
        let mut banks = BTreeMap::<Bank, (Vec<(usize, usize)>, BTreeMap<usize, u16>)>::new();
        for ((point, _), mut words) in values.iter().zip(encoded) {
            let Place { unit, target: Some((table, first)), bit, .. } = self.places[*point] else { continue };
            let (bank, start) = ((unit.unwrap_or(self.unit), table), usize::from(first));
            let (stretches, all) = banks.entry(bank).or_default();
            if let Some(bit) = bit {
                let others = match all.get(&start) {
                    Some(&word) => word,
                    None => self.read_block(bank, first, 1)?[0],
                };
                words[0] = others & !(1 << bit) | words[0] << bit;
            }
            stretches.push((start, start + words.len()));
            all.extend((start..).zip(words));
        }
        for (bank, (mut stretches, all)) in banks {
            stretches.sort_unstable();
            for (start, end) in joined(stretches, 0, MOST_WRITTEN[usize::from(!bank.1.has_bits())]) {
                self.write_block(
                    bank,
                    start as u16,
                    &all.range(start..end).map(|(_, &word)| word).collect::<Vec<_>>(),
                )?;
            }
        }
        Ok(())
    }
}
