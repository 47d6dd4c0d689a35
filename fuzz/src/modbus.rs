//! Fuzzes the Modbus server. The input is the bytes that a client sends to it, over loopback.
//!
//! A Modbus TCP frame has a header of 7 bytes, then a function code, and then the function's data.
#![expect(clippy::disallowed_methods, reason = "the server is fuzzed through a socket on loopback")]

use std::io::{Read, Write};
use std::net::{Ipv4Addr, Shutdown, TcpStream};
use std::sync::{LazyLock, Mutex, PoisonError};

use scanrig_link::Server;
use scanrig_vm::exchange::Peer;
use scanrig_vm::{Controller, DataSource};

use crate::FUEL;
use crate::scripts::STATION;

/// A valid request, which reads holding register 0. It has the transaction 1, the protocol 0, the length 6, the unit 1,
/// the function 3, the address 0 and the count 1. Each takes two bytes, except the unit and the function.
const PROBE: [u8; 12] = [0, 1, 0, 0, 0, 6, 1, 3, 0, 0, 0, 1];

/// The server that all inputs share, and a controller of `station.st` that never runs. Each input gets a restarted copy
/// of that controller.
static SERVED: LazyLock<Mutex<(Server, Controller)>> = LazyLock::new(|| {
    let setup = STATION.program.controller();
    let controller = Controller::new(setup, FUEL).expect("the station compiles");
    // The server takes any free port, serves the only controller, and allows writes.
    let mut server = Server::bind((Ipv4Addr::LOCALHOST, 0).into(), None, false).expect("loopback has a port");
    server.attach(setup).expect("the station can be served");
    // The first exchange gives the server the values that clients read.
    server.exchange(&controller.boundary());
    Mutex::new((server, controller))
});

/// Sends `request` on a new connection, and returns all that the server answers before it closes the connection.
fn replies(server: &Server, request: &[u8]) -> Vec<u8> {
    let (mut stream, mut replies) =
        (TcpStream::connect(server.address()).expect("the server listens"), Vec::new());
    // The server may hang up on a bad frame at any time.
    _ = stream.write_all(request).and_then(|()| stream.shutdown(Shutdown::Write));
    _ = stream.read_to_end(&mut replies);
    replies
}

/// Sends `input` to the server, makes the writes that it asked for, and runs one instant. Asserts that the server still
/// answers afterwards. Returns whether the input got a reply, and the first reply was not an exception.
pub fn serve(input: &[u8]) -> bool {
    let (server, fresh) = &mut *SERVED.lock().unwrap_or_else(PoisonError::into_inner);
    let (answered, mut controller) = (replies(server, input), fresh.restarted());
    for (variable, value) in server.exchange(&controller.boundary()) {
        controller.write(&variable, &value).expect("what a client has written fits");
    }
    _ = controller.step(i64::MAX);
    // The reply has the header, the function code, a count of bytes, and the two bytes of the register.
    assert_eq!(replies(server, &PROBE).len(), 11, "the server goes on for other clients");
    // An exception has the top bit set in its function code.
    answered.get(7).is_some_and(|function| function & 0x80 == 0)
}
