//! The bytes that a client sends to the Modbus server, over loopback.
#![expect(clippy::disallowed_methods, reason = "the server is fuzzed through a socket on loopback")]

use std::io::{Read, Write};
use std::net::{Ipv4Addr, Shutdown, TcpStream};
use std::sync::{LazyLock, Mutex, PoisonError};

use scanrig_link::Server;
use scanrig_vm::exchange::Peer;
use scanrig_vm::{Controller, DataSource};

use crate::FUEL;
use crate::scripts::STATION;

/// Reads holding register 0.
const PROBE: [u8; 12] = [0, 1, 0, 0, 0, 6, 1, 3, 0, 0, 0, 1];

static SERVED: LazyLock<Mutex<(Server, Controller)>> = LazyLock::new(|| {
    let setup = STATION.program.controller();
    let controller = Controller::new(setup, FUEL).expect("the station compiles");
    let mut server = Server::bind((Ipv4Addr::LOCALHOST, 0).into(), None, false).expect("loopback has a port");
    server.attach(setup).expect("the station can be served");
    server.exchange(&controller.boundary());
    Mutex::new((server, controller))
});

/// All that the server answers before it closes the connection.
fn replies(server: &Server, request: &[u8]) -> Vec<u8> {
    let (mut stream, mut replies) =
        (TcpStream::connect(server.address()).expect("the server listens"), Vec::new());
    // The server may hang up on a bad frame at any time.
    _ = stream.write_all(request).and_then(|()| stream.shutdown(Shutdown::Write));
    _ = stream.read_to_end(&mut replies);
    replies
}

pub fn serve(input: &[u8]) -> bool {
    let (server, fresh) = &mut *SERVED.lock().unwrap_or_else(PoisonError::into_inner);
    let (answered, mut controller) = (replies(server, input), fresh.restarted());
    for (variable, value) in server.exchange(&controller.boundary()) {
        controller.write(&variable, &value).expect("what a client has written fits");
    }
    _ = controller.step(i64::MAX);
    assert_eq!(replies(server, &PROBE).len(), 11, "the server goes on for other clients");
    answered.get(7).is_some_and(|function| function & 0x80 == 0)
}
