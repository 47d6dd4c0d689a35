//! The frames on the TCP connection. Each has a header of 24 bytes, and then a body.

use super::{Malformed, Reader, field16};

pub const REGISTER_SESSION: u16 = 0x65;
/// Carries one unconnected CIP message.
pub const SEND_RR_DATA: u16 = 0x6F;
/// Carries one message of a CIP connection.
pub const SEND_UNIT_DATA: u16 = 0x70;

/// The body of [`REGISTER_SESSION`]: protocol version 1, without options.
pub const REGISTRATION: [u8; 4] = [1, 0, 0, 0];

const NULL_ADDRESS_ITEM: u16 = 0;
const CONNECTED_ADDRESS_ITEM: u16 = 0xA1;
const CONNECTED_DATA_ITEM: u16 = 0xB1;
const UNCONNECTED_DATA_ITEM: u16 = 0xB2;

#[derive(Clone, Copy, Debug)]
pub struct Header {
    pub command: u16,
    /// The number of bytes in the body.
    pub length: u16,
    /// The handle that the device gave in its reply to `REGISTER_SESSION`.
    pub session: u32,
    /// The status is 0 in a request, and in a successful reply.
    pub status: u32,
    /// Any number that the sender chooses. The reply to [`SEND_RR_DATA`] repeats it, which shows the request
    /// that it answers.
    pub context: u64,
}

impl Header {
    pub const SIZE: usize = 24;

    pub fn decode(bytes: &[u8]) -> Result<Header, Malformed> {
        let mut reader = Reader::new(bytes);
        Ok(Header {
            command: reader.u16()?,
            length: reader.u16()?,
            session: reader.u32()?,
            status: reader.u32()?,
            context: u64::from_le_bytes(reader.array()?),
        })
    }

    pub fn encode(&self) -> Vec<u8> {
        let options = [0; 4];
        [
            &self.command.to_le_bytes()[..],
            &self.length.to_le_bytes(),
            &self.session.to_le_bytes(),
            &self.status.to_le_bytes(),
            &self.context.to_le_bytes(),
            &options,
        ]
        .concat()
    }
}

/// The meaning of a header's status.
pub fn status_name(status: u32) -> &'static str {
    match status {
        0x01 => "the command is not supported",
        0x02 => "the device is out of memory",
        0x03 => "the data is malformed",
        0x64 => "the session is unknown",
        0x65 => "the length is wrong",
        0x69 => "the protocol version is not supported",
        _ => "not in the specification",
    }
}

/// A body with an address item and a data item. Each is given as its kind and its content.
fn encode_items(items: [(u16, &[u8]); 2]) -> Vec<u8> {
    // The interface handle and the timeout are both 0 for CIP.
    let mut body = vec![0; 6];
    body.extend(field16(items.len()));
    for (kind, content) in items {
        body.extend(kind.to_le_bytes());
        body.extend(field16(content.len()));
        body.extend(content);
    }
    body
}

/// The content of the only item of the `wanted` kind.
fn find_item(body: &[u8], wanted: u16) -> Result<&[u8], Malformed> {
    let mut reader = Reader::new(body);
    reader.bytes(6)?;
    let mut found = None;
    for _ in 0..reader.u16()? {
        let kind = reader.u16()?;
        let length = reader.u16()?;
        let content = reader.bytes(length.into())?;
        if kind == wanted && found.replace(content).is_some() {
            return Err(Malformed("it holds two messages"));
        }
    }
    if !reader.rest.is_empty() {
        return Err(Malformed("it has bytes after its last item"));
    }
    found.ok_or(Malformed("it holds no message"))
}

/// The body of [`SEND_RR_DATA`] that carries `message`.
pub fn wrap(message: &[u8]) -> Vec<u8> {
    encode_items([(NULL_ADDRESS_ITEM, &[]), (UNCONNECTED_DATA_ITEM, message)])
}

/// The message in the body of [`SEND_RR_DATA`].
pub fn unwrap(body: &[u8]) -> Result<&[u8], Malformed> {
    find_item(body, UNCONNECTED_DATA_ITEM)
}

/// The body of [`SEND_UNIT_DATA`] that carries `message`. The reply repeats the `sequence` number.
pub fn wrap_connected(connection_id: u32, sequence: u16, message: &[u8]) -> Vec<u8> {
    let data = [&sequence.to_le_bytes(), message].concat();
    encode_items([(CONNECTED_ADDRESS_ITEM, &connection_id.to_le_bytes()), (CONNECTED_DATA_ITEM, &data)])
}

/// The sequence number and the message in the body of [`SEND_UNIT_DATA`].
pub fn unwrap_connected(body: &[u8]) -> Result<(u16, &[u8]), Malformed> {
    let mut reader = Reader::new(find_item(body, CONNECTED_DATA_ITEM)?);
    Ok((reader.u16()?, reader.rest))
}
