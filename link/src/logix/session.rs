//! The TCP connection to a device, and the route from there to the processor. It sends one request at a time.

use std::hash::{BuildHasher, RandomState};
use std::time::Duration;

use scanrig_lang::Diagnostic;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;

use crate::Device;
use crate::enip::Malformed;
use crate::enip::connection::{self, Triad};
use crate::enip::encapsulation::{
    self, Header, REGISTER_SESSION, REGISTRATION, SEND_RR_DATA, SEND_UNIT_DATA,
};
use crate::enip::message::{Reply, Request, UNCONNECTED_SEND};
use crate::network::{NoAnswer, Waiter, connect, describe};

/// The most bytes that the body of a reply may have. A Logix controller sends about 500.
const MAX_BODY_SIZE: u16 = 8192;

/// When cpppo simulates a device without a backplane, it answers a route with this header status and ends the session.
const ROUTE_NOT_SUPPORTED: u32 = 0x08;

/// Why a request has no usable reply, in words. The connection must not be used after that.
#[derive(Debug)]
pub struct Broken(pub String);

impl From<Malformed> for Broken {
    fn from(Malformed(reason): Malformed) -> Broken {
        Broken(format!("its reply is malformed: {reason}"))
    }
}

impl From<NoAnswer> for Broken {
    fn from(cause: NoAnswer) -> Broken {
        Broken(cause.to_string())
    }
}

impl From<std::io::Error> for Broken {
    fn from(cause: std::io::Error) -> Broken {
        Broken(describe(&cause))
    }
}

pub const UNRELATED_REPLY: Malformed = Malformed("it belongs to another request");

#[derive(Clone, Copy)]
enum Route {
    /// Over the backplane, to the processor in this slot.
    Slot(u8),
    /// The device at the address is the processor.
    Direct,
    /// The device at the address is the processor, and has opened this CIP connection.
    Connected { id: u32, triad: Triad },
    /// Slot 0, unless the first reply shows that the device has no backplane. A Micro800 has none.
    Untried,
}

struct Connection {
    stream: TcpStream,
    /// The handle that the device has given to the session.
    session: u32,
    frames_sent: u64,
    /// The status in the header of the latest reply.
    status: u32,
    route: Route,
}

impl Connection {
    /// Sends a frame, and returns the body of its reply.
    async fn exchange(&mut self, command: u16, body: &[u8]) -> Result<Vec<u8>, Broken> {
        self.frames_sent += 1;
        let length = body.len() as u16;
        let sent = Header { command, length, session: self.session, status: 0, context: self.frames_sent };
        self.stream.write_all(&[&sent.encode(), body].concat()).await?;

        let mut bytes = [0; Header::SIZE];
        self.stream.read_exact(&mut bytes).await?;
        let header = Header::decode(&bytes)?;
        self.status = header.status;
        if header.command != command {
            return Err(UNRELATED_REPLY.into());
        } else if header.status != 0 {
            let meaning = encapsulation::status_name(header.status);
            return Err(Broken(format!("EtherNet/IP status 0x{:02X} ({meaning})", header.status)));
        } else if command == REGISTER_SESSION {
            self.session = header.session;
        } else if header.session != sent.session
            || (command == SEND_RR_DATA && header.context != sent.context)
        {
            return Err(UNRELATED_REPLY.into());
        }
        if header.length > MAX_BODY_SIZE {
            return Err(Broken(format!("its reply is longer than the limit of {MAX_BODY_SIZE} bytes")));
        }
        let mut body = vec![0; header.length.into()];
        self.stream.read_exact(&mut body).await?;
        Ok(body)
    }

    async fn send(&mut self, request: &Request) -> Result<Reply, Broken> {
        let body = self.exchange(SEND_RR_DATA, &encapsulation::wrap(&request.encode())).await?;
        Ok(Reply::decode(encapsulation::unwrap(&body)?)?)
    }

    async fn send_connected(&mut self, id: u32, request: &Request) -> Result<Reply, Broken> {
        let sequence = self.frames_sent as u16;
        let body = encapsulation::wrap_connected(id, sequence, &request.encode());
        let body = self.exchange(SEND_UNIT_DATA, &body).await?;
        match encapsulation::unwrap_connected(&body)? {
            (echo, message) if echo == sequence => Ok(Reply::decode(message)?),
            _ => Err(UNRELATED_REPLY.into()),
        }
    }

    /// Sends the first request to a device without a backplane. A Micro800 may take requests for tags only on a CIP
    /// connection, so this asks for one. A device that refuses gets unconnected messages.
    async fn start_without_route(&mut self, request: &Request) -> Result<Reply, Broken> {
        let triad = Triad::new(RandomState::new().hash_one(self.session));
        let open = triad.forward_open();
        let reply = self.send(&open).await?;
        if reply.service != open.service {
            Err(UNRELATED_REPLY.into())
        } else if reply.status.is_success() {
            let id = connection::request_id(&reply.data)?;
            self.route = Route::Connected { id, triad };
            self.send_connected(id, request).await
        } else {
            self.route = Route::Direct;
            self.send(request).await
        }
    }

    /// Sends `request` by the connection's route. If the route is untried, the reply decides it.
    async fn send_to_processor(&mut self, request: &Request, timeout: Duration) -> Result<Reply, Broken> {
        let slot = match self.route {
            Route::Slot(slot) => slot,
            Route::Untried => 0,
            Route::Direct => return self.send(request).await,
            Route::Connected { id, .. } => return self.send_connected(id, request).await,
        };
        let reply = self.send(&request.routed(slot, timeout)).await?;
        // The reply names Unconnected Send only if the request did not reach the processor.
        let status = reply.status;
        if reply.service == request.service || reply.service != UNCONNECTED_SEND || status.is_success() {
            self.route = Route::Slot(slot);
            return Ok(reply);
        }
        let has_no_backplane =
            status.is_unknown_port() || status.is_unsupported() || status.is_unknown_path();
        if matches!(self.route, Route::Untried) && has_no_backplane {
            return self.start_without_route(request).await;
        }
        Err(Broken(format!("no processor was reached in slot {slot}: {status}; check the setting `slot`")))
    }
}

/// A session with one device. The connection is made when there is a request to send.
pub struct Session {
    host: String,
    port: u16,
    /// The route that each new connection starts with.
    route: Route,
    timeout: Duration,
    connection: Option<Connection>,
    waiter: Waiter,
}

impl Session {
    pub fn new(device: &Device) -> Result<Session, Diagnostic> {
        let (host, port) = device.socket(44_818)?;
        let route = device.setting("slot", "a number from 0 to 255, or none", |text| match text.parse() {
            Ok(0) => Some(Route::Untried),
            Ok(slot) => Some(Route::Slot(slot)),
            Err(_) => (text == "none").then_some(Route::Direct),
        })?;
        let route = route.unwrap_or(Route::Untried);
        let timeout = device.timeout()?;
        Ok(Session { host, port, route, timeout, connection: None, waiter: Waiter::new(timeout)? })
    }

    /// Opens a TCP connection, and registers a session on it.
    async fn register(&self) -> Result<Connection, Broken> {
        let stream = connect(&self.host, self.port).await?;
        let mut connection = Connection { stream, session: 0, frames_sent: 0, status: 0, route: self.route };
        connection.exchange(REGISTER_SESSION, &REGISTRATION).await?;
        Ok(connection)
    }

    /// Sends `request`, and returns the processor's reply, whatever its status is. It connects first if it
    /// must. After an error, the connection is dropped.
    pub fn send(&mut self, request: &Request) -> Result<Reply, Broken> {
        let mut connection = match self.connection.take() {
            Some(connection) => connection,
            None => self
                .waiter
                .wait(self.register())
                .map_err(|Broken(reason)| Broken(format!("cannot connect: {reason}")))?,
        };
        let work = async { Ok::<_, Broken>(connection.send_to_processor(request, self.timeout).await) };
        let outcome = self.waiter.wait(work)?;
        if matches!(connection.route, Route::Untried) && connection.status == ROUTE_NOT_SUPPORTED {
            self.route = Route::Direct;
            return self.send(request);
        }
        let reply = outcome?;
        if reply.service != request.service {
            return Err(UNRELATED_REPLY.into());
        }
        self.connection = Some(connection);
        Ok(reply)
    }

    /// Closes the connection, which also ends the session on the device.
    pub fn close(&mut self) {
        // A device has few CIP connections, so ours is given back. If that fails, the device ends it after its timeout.
        if let Some(mut connection) = self.connection.take()
            && let Route::Connected { triad, .. } = connection.route
        {
            _ = self.waiter.wait(connection.send(&triad.forward_close()));
        }
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        self.close();
    }
}
