//! What a protocol must do, and the conversion between a variable's value and the device's.

use std::future::Future;
use std::time::Duration;

use scanrig_lang::{Diagnostic, Elementary, Type, Value, Variable};
use scanrig_vm::SourceError;
use tokio::net::TcpStream;

use crate::Entry;

/// A value that a device has, and the variable that mirrors it.
#[derive(Clone, Debug)]
pub(crate) struct Point {
    /// The protocol's own number for it.
    pub number: usize,
    pub variable: Variable,
    pub is_writable: bool,
}

/// The connection to one device. It connects when it needs to, also after a failure.
///
/// A [`SourceError::Device`] says which request failed, and why; the caller adds the device's name.
/// A [`SourceError::Failed`] is a name or a value that does not fit the device.
pub(crate) trait Protocol: Send {
    /// The point that covers `variable`; or what completes "`name` …". Nothing is sent.
    fn point(&mut self, variable: &Variable) -> Result<Point, String>;

    /// The point through which `variable` is written. A protocol that can change a single bit gives that bit a point.
    fn point_to_write(&mut self, variable: &Variable) -> Result<Point, String> {
        self.point(variable)
    }

    /// All the points that are known without asking for them.
    fn listed(&self) -> Vec<Point>;

    /// A value for each, with as few requests as can be.
    fn read(&mut self, points: &[usize]) -> Result<Vec<Value>, SourceError>;

    /// Writes with as few requests as can be. Where two points overlap on the device, the later value wins.
    /// Nothing is written if one of the values does not fit.
    fn write(&mut self, values: &[(usize, Value)]) -> Result<(), SourceError>;
}

/// Runs a client's requests to their end, or to their time limit.
pub(crate) struct Waiter {
    runtime: tokio::runtime::Runtime,
    timeout: Duration,
}

impl Waiter {
    pub fn new(timeout: Duration) -> Result<Waiter, Diagnostic> {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
        let failure = |cause| {
            Diagnostic::error(scanrig_lang::Span::NOWHERE, format!("cannot start the network: {cause}"))
        };
        Ok(Waiter { runtime: runtime.map_err(failure)?, timeout })
    }

    pub fn wait<T>(&self, work: impl Future<Output = Result<T, String>>) -> Result<T, String> {
        let limit = self.timeout;
        let late =
            || format!("no answer within {}", scanrig_lang::value::format_duration(limit.as_nanos() as i64));
        self.runtime
            .block_on(async { tokio::time::timeout(limit, work).await.unwrap_or_else(|_| Err(late())) })
    }
}

/// Opens a TCP connection that sends each request at once.
pub(crate) async fn connect(host: &str, port: u16) -> Result<TcpStream, String> {
    let stream = TcpStream::connect((host, port)).await.map_err(|cause| describe(&cause))?;
    stream.set_nodelay(true).map_err(|cause| describe(&cause))?;
    Ok(stream)
}

/// The system's message, without its number.
pub(crate) fn describe(cause: &std::io::Error) -> String {
    use std::io::ErrorKind::{BrokenPipe, ConnectionAborted, ConnectionReset, UnexpectedEof};
    let text = cause.to_string();
    match cause.kind() {
        BrokenPipe | ConnectionAborted | ConnectionReset | UnexpectedEof => {
            "the connection was dropped".into()
        }
        _ => text.split(" (os error").next().unwrap_or(&text).to_lowercase(),
    }
}

/// How the number on a device becomes a variable's value. A time is milliseconds there.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Scaling(Option<(f64, f64)>);

const NANOSECONDS: i128 = 1_000_000;

fn is_time(ty: &Type) -> bool {
    ty.elementary().is_some_and(Elementary::is_temporal)
}

fn is_real(ty: &Type) -> bool {
    ty.elementary().is_some_and(Elementary::is_real)
}

/// `value` as a number of the kind of `ty`. It may still be out of its range.
fn converted(value: Value, ty: &Type) -> Option<Value> {
    Some(match value {
        Value::Integer(number) if ty.is_bool() => Value::Bool(number != 0),
        Value::Bool(is_on) if !ty.is_bool() => Value::Integer(is_on.into()),
        Value::Integer(number) if is_real(ty) => return converted(Value::Real(number as f64), ty),
        Value::Real(number) if ty.elementary() == Some(Elementary::Real) => {
            Value::Real((number as f32).into())
        }
        Value::Real(number) if !is_real(ty) => {
            Value::Integer(number.is_finite().then(|| number.round() as i128)?)
        }
        other => other,
    })
}

impl Scaling {
    pub fn of(entry: &Entry, ty: &Type) -> Result<Scaling, Diagnostic> {
        let (scale, offset) = (entry.scale.unwrap_or(1.0), entry.offset.unwrap_or(0.0));
        match entry.scale.or(entry.offset) {
            None => Ok(Scaling(None)),
            Some(_) if ty.is_bool() || ty.elementary().is_none() => {
                Err(entry.error(format!("is {ty}, which cannot be scaled")))
            }
            Some(_) if !scale.is_normal() || !offset.is_finite() => {
                Err(entry.error("needs a scale that is a number, and not 0"))
            }
            Some(_) => Ok(Scaling(Some((scale, offset)))),
        }
    }

    /// Whether the variable has the device's number, without a scale or an offset.
    pub fn is_none(self) -> bool {
        self.0.is_none()
    }

    fn apply(self, value: Value, function: fn(f64, f64, f64) -> f64) -> Value {
        match (self.0, value) {
            (Some((scale, offset)), Value::Integer(number)) => {
                Value::Real(function(number as f64, scale, offset))
            }
            (Some((scale, offset)), Value::Real(number)) => Value::Real(function(number, scale, offset)),
            (_, value) => value,
        }
    }

    /// The value of `variable` when the device has `raw`.
    pub fn inward(self, raw: Value, variable: &Variable) -> Result<Value, SourceError> {
        let (ty, scaled) = (variable.ty(), self.apply(raw, |number, scale, offset| number * scale + offset));
        let value = converted(scaled.clone(), ty).map(|value| match value {
            Value::Integer(milliseconds) if is_time(ty) => {
                Value::Integer(milliseconds.saturating_mul(NANOSECONDS))
            }
            other => other,
        });
        // A subrange may hold more than its bounds, as it may in a program.
        let room = if let Type::Subrange(_) = ty {
            ty.elementary().map_or(ty.clone(), Type::from)
        } else {
            ty.clone()
        };
        let shown = || {
            if let Value::Text(_) = scaled {
                "a longer text".into()
            } else {
                scaled.to_literal(&Elementary::Lreal.into())
            }
        };
        value.filter(|value| value.encode(&room).is_some()).ok_or_else(|| {
            SourceError::Device(format!(
                "it has {} for `{}`, which does not fit {ty}",
                shown(),
                variable.name()
            ))
        })
    }

    /// What the device must be given, as a `wire`, for `variable` to be `value`.
    pub fn outward(self, value: &Value, variable: &Variable, wire: &Type) -> Result<Value, SourceError> {
        let plain = match value {
            Value::Integer(time) if is_time(variable.ty()) => Value::Integer(time / NANOSECONDS),
            other => other.clone(),
        };
        let raw = converted(self.apply(plain, |number, scale, offset| (number - offset) / scale), wire);
        let misfit = || {
            format!(
                "{} does not fit `{}`, which is {wire} on the device",
                value.to_literal(variable.ty()),
                variable.name()
            )
        };
        raw.filter(|raw| raw.encode(wire).is_some()).ok_or_else(|| SourceError::Failed(misfit()))
    }
}
