//! A mock of a Logix controller on loopback. It shares no code with the client that it tests.
//!
//! It answers as libplctag, pycomm3 and pylogix expect a controller to. No physical controller has confirmed it.
//! The tests of the binary use it too, and check it there with pylogix.
#![allow(dead_code, reason = "each of the two test programs uses a part")]

mod memory;
mod services;

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex, MutexGuard};

use memory::Memory;
use services::{Controller, Module};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Model {
    /// A processor with its own Ethernet port. It also answers the route to slot 0.
    CompactLogix,
    /// An Ethernet module in a chassis. Tags are reached only by the route to the processor's slot.
    ControlLogix { slot: u8 },
    /// It has no backplane and no Multiple Service Packet, and does not pack BOOL arrays.
    Micro800,
    /// It has no Read Modify Write, no tag list and no members of strings. A packet has status 0 even if a request fails.
    Simulator,
}

/// What to do with a reply frame after a test has seen or changed it.
pub enum Then {
    GoOn,
    HangUp,
}

type Tamper = Box<dyn FnMut(&mut Vec<u8>) -> Then + Send>;

struct State {
    controller: Controller,
    messages: usize,
    tamper: Tamper,
}

pub struct Mock {
    pub port: u16,
    state: Arc<Mutex<State>>,
}

const SESSION: [u8; 4] = [0x11, 0x22, 0x33, 0x44];
const CONNECTION_ID: [u8; 4] = [0x55, 0x66, 0x77, 0x88];

fn word(bytes: &[u8], at: usize) -> usize {
    u16::from_le_bytes([bytes[at], bytes[at + 1]]).into()
}

/// The body of a frame with an address item and a data item.
fn items(items: [(u8, &[u8]); 2]) -> Vec<u8> {
    let mut body = vec![0, 0, 0, 0, 0, 0, 2, 0];
    for (kind, content) in items {
        body.extend([&[kind, 0], &(content.len() as u16).to_le_bytes(), content].concat());
    }
    body
}

fn serve(mut stream: TcpStream, state: &Mutex<State>) -> std::io::Result<()> {
    loop {
        let mut header = [0; 24];
        stream.read_exact(&mut header)?;
        let mut body = vec![0; word(&header, 2)];
        stream.read_exact(&mut body)?;
        let mut state = state.lock().unwrap();
        let State { controller, messages, tamper } = &mut *state;
        let reply = match header[0] {
            0x65 if body == [1, 0, 0, 0] => body,
            _ if header[4..8] != SESSION => return Ok(()),
            0x6F => {
                assert_eq!(body[6..], items([(0, &[]), (0xB2, &body[16..])])[6..]);
                *messages += 1;
                items([(0, &[]), (0xB2, &controller.answer(&body[16..], controller.entry()))])
            }
            0x70 if body[12..16] == CONNECTION_ID && !controller.connections.is_empty() => {
                // The reply to a connected message need not repeat the context.
                header[12..20].fill(0);
                let (sequence, request) = body[20..].split_at(2);
                let reply = [sequence, &controller.answer(request, Module::Processor)].concat();
                items([(0xA1, &body[12..16]), (0xB1, &reply)])
            }
            _ => return Ok(()),
        };
        header[2..4].copy_from_slice(&(reply.len() as u16).to_le_bytes());
        header[4..8].copy_from_slice(&SESSION);
        let mut frame = [&header[..], &reply].concat();
        let then = tamper(&mut frame);
        stream.write_all(&frame)?;
        if let Then::HangUp = then {
            return Ok(());
        }
    }
}

impl Mock {
    /// `tags` are declarations with spaces between them, such as `Count=DINT Program:main.row=INT[4]`.
    pub fn start(model: Model, tags: &str) -> Mock {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let controller = Controller {
            model,
            memory: Memory::default(),
            takes_connections: true,
            connections: Vec::new(),
            read_only: Vec::new(),
            changes: Vec::new(),
        };
        let state = Arc::new(Mutex::new(State { controller, messages: 0, tamper: Box::new(|_| Then::GoOn) }));
        let mock = Mock { port: listener.local_addr().unwrap().port(), state: state.clone() };
        mock.declare(tags);
        std::thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                let state = state.clone();
                std::thread::spawn(move || serve(stream, &state));
            }
        });
        mock
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap()
    }

    pub fn url(&self) -> String {
        format!("enip://127.0.0.1:{}?timeout=60s", self.port)
    }

    /// Adds or replaces tags, as a download does.
    pub fn declare(&self, tags: &str) {
        let controller = &mut self.state().controller;
        for declaration in tags.split_whitespace() {
            controller.memory.declare(declaration, controller.model != Model::Micro800);
        }
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        self.state().controller.memory.find(name).unwrap().bytes.to_vec()
    }

    /// Replaces the first bytes of a value.
    pub fn set_bytes(&self, name: &str, bytes: &[u8]) {
        self.state().controller.memory.find(name).unwrap().bytes[..bytes.len()].copy_from_slice(bytes);
    }

    /// The bits of an integer. The index of a packed BOOL array counts words here, as it does on the wire.
    pub fn get(&self, name: &str) -> u64 {
        self.bytes(name).iter().rev().fold(0, |bits, &byte| bits << 8 | u64::from(byte))
    }

    pub fn set(&self, name: &str, bits: u64) {
        self.set_bytes(name, &bits.to_le_bytes()[..self.bytes(name).len()]);
    }

    /// The characters of a string structure.
    pub fn text(&self, name: &str) -> String {
        let bytes = self.bytes(name);
        String::from_utf8(bytes[4..][..word(&bytes, 0)].into()).unwrap()
    }

    pub fn set_text(&self, name: &str, text: &str) {
        self.set_bytes(name, &[&(text.len() as u32).to_le_bytes(), text.as_bytes()].concat());
    }

    pub fn refuse_connections(&self) {
        self.state().controller.takes_connections = false;
    }

    pub fn open_connections(&self) -> usize {
        self.state().controller.connections.len()
    }

    pub fn make_read_only(&self, name: &str) {
        self.state().controller.read_only.push(name.into());
    }

    /// The services that have changed tags since the last call, such as `write Count` or `modify Flags[0]`.
    pub fn take_changes(&self) -> Vec<String> {
        std::mem::take(&mut self.state().controller.changes)
    }

    /// The number of unconnected messages since the last call.
    pub fn take_message_count(&self) -> usize {
        std::mem::take(&mut self.state().messages)
    }

    /// From now on, `tamper` gets each reply frame before it is sent.
    pub fn tamper(&self, tamper: impl FnMut(&mut Vec<u8>) -> Then + Send + 'static) {
        self.state().tamper = Box::new(tamper);
    }
}
