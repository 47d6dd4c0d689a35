//! Fuzzes the EtherNet/IP client. The input is the bytes that a controller sends to it, over loopback.
//!
//! The client reads some variables of [`PROGRAM`], and writes each one back. A seed is all that a controller sent in
//! such a run.
#![expect(clippy::disallowed_methods, reason = "the client is fuzzed through a socket on loopback")]

use std::io::Write;
use std::net::{Ipv4Addr, Shutdown, TcpListener};
use std::sync::{Arc, LazyLock};

use scanrig_lang::{Options, Setup, Sources, Span, Variable, compile};
use scanrig_link::{Device, Remote};
use scanrig_vm::{DataSource, SourceError};

const PROGRAM: &str = "VAR_GLOBAL
  Count : DINT; Level : REAL; Run : BOOL; Flags : ARRAY[0..63] OF BOOL; Name : STRING; Note : STRING[600];
END_VAR
PROGRAM main VAR step1 : INT; END_VAR END_PROGRAM";

/// The variables that the client reads and writes.
const NAMES: [&str; 8] = ["Count", "Count.3", "Level", "Run", "Flags[37]", "Name", "Note", "main.step1"];

static SETUP: LazyLock<Arc<Setup>> = LazyLock::new(|| {
    let mut sources = Sources::default();
    let file = sources.add("tags.st", PROGRAM);
    let program = compile(&mut sources, &[file], &Options::default()).program.expect("the program compiles");
    program.controller().clone()
});

/// Runs the client against the loopback `port`.
fn read_and_write(port: u16) -> Result<(), SourceError> {
    // The timeout is long, so that a busy computer cannot change the result.
    let url = format!("enip://127.0.0.1:{port}?timeout=1h");
    let device = Device::at(&url, Span::NOWHERE).expect("the URL is valid");
    let mut remote = Remote::new(&SETUP, &[device]).expect("the device has no map to refuse");
    let variables: [Variable; 8] =
        NAMES.map(|name| SETUP.variable(name, Span::NOWHERE).expect("it is declared"));
    remote.begin(&variables)?;
    let values = variables.iter().map(|variable| remote.read(variable)).collect::<Result<Vec<_>, _>>()?;
    for (variable, value) in variables.iter().zip(&values) {
        remote.write(variable, value)?;
    }
    remote.finish()
}

/// Plays a controller that sends `input`, whatever the client asks. Returns whether all reads and writes succeeded.
pub fn answer(input: &[u8]) -> bool {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).expect("loopback has a port");
    let port = listener.local_addr().expect("the listener has an address").port();
    std::thread::scope(|scope| {
        scope.spawn(|| {
            let (mut stream, _) = listener.accept().expect("the client connects");
            // The client may hang up on a bad reply at any time.
            _ = stream.write_all(input).and_then(|()| stream.shutdown(Shutdown::Write));
            _ = std::io::copy(&mut stream, &mut std::io::sink());
        });
        read_and_write(port).is_ok()
    })
}
