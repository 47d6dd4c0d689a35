//! The line to a Modbus server, which is a TCP connection or a serial port, and the ways in which a request can fail.

use std::time::Duration;
use std::{fmt, io};

use scanrig_lang::Diagnostic;
use tokio_modbus::client::{Context, rtu, tcp};
use tokio_serial::{ClearBuffer, Parity, SerialPort, SerialPortBuilder, SerialStream, StopBits};

use crate::Device;
use crate::network::{NoAnswer, connect, describe};

/// Where a Modbus server is.
pub(super) enum Line {
    Tcp {
        host: String,
        port: u16,
    },
    Serial {
        port: SerialPortBuilder,
        /// How long the line must be silent before a frame. Modbus RTU has no other mark between frames.
        silence: Duration,
    },
}

impl Line {
    /// The line of a `modbus://` device.
    pub fn tcp(device: &Device) -> Result<Line, Diagnostic> {
        let (host, port) = device.socket(502)?;
        Ok(Line::Tcp { host, port })
    }

    /// The line of a `modbus-rtu:` device.
    pub fn serial(device: &Device) -> Result<Line, Diagnostic> {
        let baud = device
            .setting("baud", "a number from 50 on", |text| {
                text.parse().ok().filter(|&baud: &u32| baud >= 50)
            })?
            .unwrap_or(19_200);
        let parity = device.setting("parity", "none, even or odd", |text| match text {
            "none" => Some(Parity::None),
            "even" => Some(Parity::Even),
            "odd" => Some(Parity::Odd),
            _ => None,
        })?;
        let stop_bits = device
            .setting("stop_bits", "1 or 2", |text| StopBits::try_from(text.parse::<u8>().ok()?).ok())?;
        let port = tokio_serial::new(&device.place, baud)
            .parity(parity.unwrap_or(Parity::None))
            .stop_bits(stop_bits.unwrap_or(StopBits::One));
        // The silence is 3.5 characters of 11 bits, but at least the time that the specification fixes for fast lines.
        let silence = Duration::from_secs_f64(38.5 / f64::from(baud)).max(Duration::from_micros(1750));
        Ok(Line::Serial { port, silence })
    }

    pub async fn connect(&self) -> Result<Context, RequestError> {
        match self {
            Line::Tcp { host, port } => {
                connect(host, *port).await.map(tcp::attach).map_err(RequestError::Socket)
            }
            Line::Serial { port, .. } => {
                let stream = SerialStream::open(port).map_err(RequestError::SerialPort)?;
                // A late reply to an earlier request must not be taken for the reply to the next one.
                stream.clear(ClearBuffer::Input).map_err(RequestError::SerialPort)?;
                Ok(rtu::attach(stream))
            }
        }
    }
}

/// Why a request did not give what was asked for.
#[derive(Debug)]
pub(super) enum RequestError {
    /// The line could not be opened, for this reason.
    CannotConnect(Box<RequestError>),
    Socket(io::Error),
    SerialPort(tokio_serial::Error),
    NoAnswer(NoAnswer),
    /// The connection ended, or failed, before the reply came.
    Dropped,
    /// The reply is not a valid frame.
    Malformed(io::Error),
    /// The reply has the transaction, the unit or the function of another request.
    UnrelatedReply,
    /// The reply has another address, quantity or value than the request.
    MismatchedReply,
    /// The server has refused the request with this exception code.
    Exception(u8),
}

impl From<NoAnswer> for RequestError {
    fn from(cause: NoAnswer) -> RequestError {
        RequestError::NoAnswer(cause)
    }
}

impl From<tokio_modbus::Error> for RequestError {
    fn from(error: tokio_modbus::Error) -> RequestError {
        match error {
            tokio_modbus::Error::Transport(cause) if cause.kind() == io::ErrorKind::InvalidData => {
                RequestError::Malformed(cause)
            }
            // At the end of the stream, the library reports whatever error the system had last. That would mislead.
            tokio_modbus::Error::Transport(_) => RequestError::Dropped,
            tokio_modbus::Error::Protocol(_) => RequestError::UnrelatedReply,
        }
    }
}

impl fmt::Display for RequestError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            RequestError::CannotConnect(cause) => write!(f, "cannot connect: {cause}"),
            RequestError::Socket(cause) => f.write_str(&describe(cause)),
            RequestError::SerialPort(cause) => f.write_str(&cause.description.to_lowercase()),
            RequestError::NoAnswer(cause) => write!(f, "{cause}"),
            RequestError::Dropped => f.write_str("the connection was dropped"),
            RequestError::Malformed(cause) => write!(f, "its reply is malformed: {cause}"),
            RequestError::UnrelatedReply => f.write_str("its reply belongs to another request"),
            RequestError::MismatchedReply => f.write_str("its reply does not fit the request"),
            RequestError::Exception(code) => write!(f, "exception {code} ({})", exception_name(*code)),
        }
    }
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
