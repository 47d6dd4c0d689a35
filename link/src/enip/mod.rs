//! The wire formats of EtherNet/IP, and of the Common Industrial Protocol (CIP) that it carries.
//!
//! Nothing here does I/O, or knows about variables. All numbers are little-endian.
//!
//! A *tag* is a named variable in the controller. A CIP request has a *service*, which is the code of an
//! operation, and a *path*, which names the tag or object to apply it to. `message` builds requests, and
//! `encapsulation` wraps them into frames for TCP.

pub(crate) mod connection;
pub(crate) mod data;
pub(crate) mod encapsulation;
pub(crate) mod message;
pub(crate) mod status;
pub(crate) mod tag_name;

/// Why some bytes are not a valid message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Malformed(pub &'static str);

/// Takes fields from the front of a message, and never reads past its end.
struct Reader<'a> {
    rest: &'a [u8],
}

impl<'a> Reader<'a> {
    const TOO_SHORT: Malformed = Malformed("it ends too early");

    fn new(bytes: &'a [u8]) -> Reader<'a> {
        Reader { rest: bytes }
    }

    fn bytes(&mut self, count: usize) -> Result<&'a [u8], Malformed> {
        self.rest.split_off(..count).ok_or(Reader::TOO_SHORT)
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N], Malformed> {
        self.bytes(N)?.try_into().map_err(|_| Reader::TOO_SHORT)
    }

    fn u8(&mut self) -> Result<u8, Malformed> {
        self.array().map(u8::from_le_bytes)
    }

    fn u16(&mut self) -> Result<u16, Malformed> {
        self.array().map(u16::from_le_bytes)
    }

    fn u32(&mut self) -> Result<u32, Malformed> {
        self.array().map(u32::from_le_bytes)
    }
}

/// A length, a count or an offset as a 16-bit field. The size limits of messages keep it in range.
fn field16(number: usize) -> [u8; 2] {
    (number as u16).to_le_bytes()
}
