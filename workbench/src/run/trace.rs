//! Writes variables after each cycle: as CSV, or as a VCD waveform.

use std::io;
use std::path::Path;

use scanrig_lang::{Elementary, Type, Value, Variable, printable};
use scanrig_vm::DataSource;
use vcd::{IdCode, TimescaleUnit, VarType};

use crate::Error;
use crate::message::write_failed;
use crate::output::Output;

/// The value of each variable after one cycle. An in-out that is not bound yet has none.
type Row = Vec<Option<Value>>;

enum Format<'a> {
    Csv { writer: Box<csv::Writer<&'a mut Output>>, is_on_terminal: bool },
    Vcd { writer: vcd::Writer<&'a mut Output>, codes: Vec<IdCode>, last: Row },
}

/// Whether the trace at `path` is written as a waveform, and not as CSV.
pub fn is_waveform(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("vcd"))
}

/// A trace that is being written.
pub struct Trace<'a> {
    format: Format<'a>,
    variables: &'a [Variable],
    name: String,
}

impl<'a> Trace<'a> {
    /// Writes the header. The extension of `path` chooses the format.
    pub fn start(output: &'a mut Output, path: &Path, variables: &'a [Variable]) -> Result<Trace<'a>, Error> {
        let name = output.name().to_string();
        let is_on_terminal = output.is_terminal();
        let format = if is_waveform(path) {
            let mut writer = vcd::Writer::new(output);
            declare(&mut writer, variables).map(|codes| Format::Vcd {
                writer,
                codes,
                last: vec![None; variables.len()],
            })
        } else {
            let mut writer = Box::new(csv::Writer::from_writer(output));
            let header = writer
                .write_record(["cycle", "time_ms"].into_iter().chain(variables.iter().map(Variable::name)));
            header.map_err(io_error).map(|()| Format::Csv { writer, is_on_terminal })
        };
        Ok(Trace { format: format.map_err(|cause| write_failed(&name, &cause))?, variables, name })
    }

    /// Adds the cycle that has just run.
    pub fn record(&mut self, source: &mut dyn DataSource) -> Result<(), Error> {
        let clock = source.clock();
        let start = (clock.cycle as i64 - 1) * clock.period;
        let row: Row = self.variables.iter().map(|variable| source.read(variable).ok()).collect();
        let written = match &mut self.format {
            Format::Csv { writer, is_on_terminal } => {
                let cells = row.iter().zip(self.variables).map(|(value, variable)| {
                    value.as_ref().map_or(String::new(), |value| value.to_cell(variable.ty()))
                });
                let cells =
                    cells.map(|cell| if *is_on_terminal { printable(&cell).into_owned() } else { cell });
                let time = Value::Integer(start.into()).to_text(&Elementary::Time.into());
                writer
                    .write_record([clock.cycle.to_string(), time].into_iter().chain(cells))
                    .map_err(io_error)
            }
            Format::Vcd { writer, codes, last } => {
                write_changes(writer, start, codes, self.variables, &row, last).map(|()| *last = row)
            }
        };
        written.map_err(|cause| write_failed(&self.name, &cause))
    }

    /// Lets a reader see the rows so far.
    pub fn flush(&mut self) -> Result<(), Error> {
        let flushed = match &mut self.format {
            Format::Csv { writer, .. } => writer.flush(),
            Format::Vcd { writer, .. } => writer.flush(),
        };
        flushed.map_err(|cause| write_failed(&self.name, &cause))
    }

    /// Completes the trace. `end` is the time at which the run ended.
    pub fn finish(self, end: i64) -> Result<(), Error> {
        let finished = match self.format {
            Format::Csv { mut writer, .. } => writer.flush(),
            Format::Vcd { mut writer, .. } => writer.timestamp(end as u64),
        };
        finished.map_err(|cause| write_failed(&self.name, &cause))
    }
}

/// Converts an error of the CSV writer. It keeps the kind of the error, so that a closed pipe is still known as one.
fn io_error(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(cause) => cause,
        other => io::Error::other(format!("{other:?}")),
    }
}

/// The VCD type and width in bits for a variable of type `ty`. Durations are milliseconds. Dates, enumerations and strings are text.
fn kind_of(ty: &Type) -> (VarType, u32) {
    match ty.elementary() {
        Some(Elementary::Bool) => (VarType::Wire, 1),
        Some(elementary) if elementary.is_integer() => (VarType::Integer, 8 * ty.size()),
        Some(Elementary::Real | Elementary::Lreal | Elementary::Time) => (VarType::Real, 64),
        _ => (VarType::String, 1),
    }
}

/// Writes the header of a waveform, and returns the code by which it refers to each variable.
fn declare(writer: &mut vcd::Writer<&mut Output>, variables: &[Variable]) -> io::Result<Vec<IdCode>> {
    writer.timescale(1, TimescaleUnit::NS)?;
    writer.add_module("controller")?;
    let codes = variables.iter().map(|variable| {
        // In VCD, square brackets select bits, and a space ends a name.
        let name: String = variable.name().replace('[', "(").replace(']', ")").split_whitespace().collect();
        let (kind, width) = kind_of(variable.ty());
        writer.add_var(kind, width, &name, None)
    });
    let codes = codes.collect::<io::Result<_>>()?;
    writer.upscope()?;
    writer.enddefinitions()?;
    Ok(codes)
}

/// Writes the values of `row` that differ from those of the `last` row.
fn write_changes(
    writer: &mut vcd::Writer<&mut Output>,
    time: i64,
    codes: &[IdCode],
    variables: &[Variable],
    row: &Row,
    last: &Row,
) -> io::Result<()> {
    let mut has_timestamp = false;
    for (index, value) in row.iter().enumerate() {
        let Some(value) =
            value.as_ref().filter(|value| !last[index].as_ref().is_some_and(|last| last.is_identical(value)))
        else {
            continue;
        };
        if !std::mem::replace(&mut has_timestamp, true) {
            writer.timestamp(time as u64)?;
        }
        let (code, ty) = (codes[index], variables[index].ty());
        match (kind_of(ty), value) {
            (_, Value::Bool(value)) => writer.change_scalar(code, *value),
            ((VarType::Integer, width), Value::Integer(value)) => {
                writer.change_vector(code, (0..width).rev().map(|bit| (value >> bit & 1 == 1).into()))
            }
            ((VarType::Real, _), _) => {
                writer.change_real(code, value.to_text(ty).parse().unwrap_or(f64::NAN))
            }
            _ => {
                let escape = |byte: u8| {
                    if byte.is_ascii_graphic() && byte != b'\\' {
                        char::from(byte).to_string()
                    } else {
                        format!("\\{byte:03o}")
                    }
                };
                writer.change_string(code, &value.to_text(ty).bytes().map(escape).collect::<String>())
            }
        }?;
    }
    Ok(())
}
