//! What the clients and the server share: waiting with a time limit, TCP connections, and the words for their failures.

use std::future::Future;
use std::time::Duration;
use std::{fmt, io};

use scanrig_lang::value::format_duration;
use scanrig_lang::{Diagnostic, Span};
use tokio::net::TcpStream;

use crate::codes;

/// A device has not answered within this time limit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NoAnswer(Duration);

impl fmt::Display for NoAnswer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "no answer within {}", format_duration(self.0.as_nanos() as i64))
    }
}

/// Lets code that is not asynchronous wait for a client's requests, with a time limit.
pub(crate) struct Waiter {
    runtime: tokio::runtime::Runtime,
    timeout: Duration,
}

impl Waiter {
    pub fn new(timeout: Duration) -> Result<Waiter, Diagnostic> {
        let runtime =
            tokio::runtime::Builder::new_current_thread().enable_all().build().map_err(|cause| {
                codes::DEVICE_CLIENT_FAILED.error(Span::NOWHERE, format!("cannot start the network: {cause}"))
            })?;
        Ok(Waiter { runtime, timeout })
    }

    /// Runs `work` on this thread until it ends, or until the time limit has passed.
    pub fn wait<T, E: From<NoAnswer>>(&self, work: impl Future<Output = Result<T, E>>) -> Result<T, E> {
        // The timer must be made inside the runtime.
        let outcome = self.runtime.block_on(async { tokio::time::timeout(self.timeout, work).await });
        outcome.map_err(|_| NoAnswer(self.timeout))?
    }
}

/// Opens a TCP connection that sends each request at once.
pub(crate) async fn connect(host: &str, port: u16) -> io::Result<TcpStream> {
    let stream = TcpStream::connect((host, port)).await?;
    stream.set_nodelay(true)?;
    Ok(stream)
}

/// The operating system's message for `cause`, in lower case and without its error number.
pub(crate) fn describe(cause: &io::Error) -> String {
    use io::ErrorKind::{BrokenPipe, ConnectionAborted, ConnectionReset, UnexpectedEof};
    let text = cause.to_string();
    match cause.kind() {
        BrokenPipe | ConnectionAborted | ConnectionReset | UnexpectedEof => {
            "the connection was dropped".into()
        }
        _ => text.split(" (os error").next().unwrap_or(&text).to_lowercase(),
    }
}
