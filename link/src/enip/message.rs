//! CIP requests and replies, the services for tags, and the two services that carry other messages.

use std::time::Duration;

use super::data::TagType;
use super::status::Status;
use super::{Malformed, Reader, field16};

pub const MULTIPLE_SERVICE_PACKET: u8 = 0x0A;
pub const READ_TAG: u8 = 0x4C;
pub const WRITE_TAG: u8 = 0x4D;
pub const READ_MODIFY_WRITE_TAG: u8 = 0x4E;
pub const READ_TAG_FRAGMENTED: u8 = 0x52;
pub const WRITE_TAG_FRAGMENTED: u8 = 0x53;
pub const GET_INSTANCE_ATTRIBUTE_LIST: u8 = 0x55;
/// A service of the Connection Manager. Only the path tells it from [`READ_TAG_FRAGMENTED`].
pub const UNCONNECTED_SEND: u8 = 0x52;

/// This bit is set in the service code of a reply.
const REPLY: u8 = 0x80;

// Each of these paths is a class and an instance.
pub const MESSAGE_ROUTER: [u8; 4] = [0x20, 0x02, 0x24, 1];
pub const CONNECTION_MANAGER: [u8; 4] = [0x20, 0x06, 0x24, 1];
/// The path of the start of the controller's tag list: the Symbol class, instance 0.
const FIRST_SYMBOL: [u8; 6] = [0x20, 0x6B, 0x25, 0, 0, 0];

const BACKPLANE_PORT: u8 = 1;
/// The element count of a service for tags.
const ONE_ELEMENT: [u8; 2] = [1, 0];

/// The most bytes that an unconnected request or reply may have.
pub const MAX_MESSAGE_SIZE: usize = 504;
/// The most bytes that [`Request::routed`] adds to a request.
pub const ROUTING_SIZE: usize = 15;
/// The most bytes that a Multiple Service Packet, or its reply, adds once.
pub const PACKET_HEADER_SIZE: usize = 8;
/// The bytes that a Multiple Service Packet, or its reply, adds for each message in it.
pub const PACKET_ENTRY_SIZE: usize = 2;

#[derive(Clone, Debug)]
pub struct Request {
    pub service: u8,
    /// The encoded path of the tag or object. It has whole 16-bit words, and at most 255 of them.
    pub path: Vec<u8>,
    pub data: Vec<u8>,
}

impl Request {
    pub fn new(service: u8, path: &[u8], fields: &[&[u8]]) -> Request {
        Request { service, path: path.into(), data: fields.concat() }
    }

    pub fn read(path: &[u8]) -> Request {
        Request::new(READ_TAG, path, &[&ONE_ELEMENT])
    }

    /// Reads as many bytes from `offset` on as fit into a reply.
    pub fn read_fragment(path: &[u8], offset: usize) -> Request {
        Request::new(READ_TAG_FRAGMENTED, path, &[&ONE_ELEMENT, &(offset as u32).to_le_bytes()])
    }

    pub fn write(path: &[u8], ty: TagType, bytes: &[u8]) -> Request {
        Request::new(WRITE_TAG, path, &[&ty.encode(), &ONE_ELEMENT, bytes])
    }

    pub fn write_fragment(path: &[u8], ty: TagType, offset: usize, bytes: &[u8]) -> Request {
        let offset = (offset as u32).to_le_bytes();
        Request::new(WRITE_TAG_FRAGMENTED, path, &[&ty.encode(), &ONE_ELEMENT, &offset, bytes])
    }

    /// Changes some bits of an integer of `size` bytes, which is at most 8. The controller does this in one step.
    pub fn modify(path: &[u8], size: usize, change: BitChange) -> Request {
        let or_mask = change.set.to_le_bytes();
        let and_mask = (!change.clear).to_le_bytes();
        Request::new(READ_MODIFY_WRITE_TAG, path, &[&field16(size), &or_mask[..size], &and_mask[..size]])
    }

    /// Asks for the types of the first tags in the controller's tag list.
    pub fn list_tags() -> Request {
        let (attribute_count, type_attribute) = (field16(1), field16(2));
        Request::new(GET_INSTANCE_ATTRIBUTE_LIST, &FIRST_SYMBOL, &[&attribute_count, &type_attribute])
    }

    /// A Multiple Service Packet. The device carries out its requests in order.
    pub fn packet(requests: &[Request]) -> Request {
        let mut data = field16(requests.len()).to_vec();
        let mut offset = data.len() + PACKET_ENTRY_SIZE * requests.len();
        for request in requests {
            data.extend(field16(offset));
            offset += request.size();
        }
        data.extend(requests.iter().flat_map(Request::encode));
        Request::new(MULTIPLE_SERVICE_PACKET, &MESSAGE_ROUTER, &[&data])
    }

    /// An Unconnected Send, which takes this request over the backplane to the module in `slot`.
    pub fn routed(&self, slot: u8, timeout: Duration) -> Request {
        // The time limit is counted in ticks of 2^10 milliseconds.
        let time = [10, timeout.as_millis().div_ceil(1 << 10).clamp(1, 255) as u8];
        let padding = &[0][..self.size() % 2];
        // The route has one word, and a reserved byte comes before it.
        let route = [1, 0, BACKPLANE_PORT, slot];
        let fields = [&time[..], &field16(self.size()), &self.encode(), padding, &route];
        Request::new(UNCONNECTED_SEND, &CONNECTION_MANAGER, &fields)
    }

    /// The number of bytes that [`Request::encode`] gives.
    pub fn size(&self) -> usize {
        2 + self.path.len() + self.data.len()
    }

    pub fn encode(&self) -> Vec<u8> {
        [&[self.service, (self.path.len() / 2) as u8][..], &self.path, &self.data].concat()
    }
}

/// The bits of an integer that become 1, and those that become 0.
#[derive(Clone, Copy, Debug, Default)]
pub struct BitChange {
    set: u64,
    clear: u64,
}

impl BitChange {
    /// Gives one bit a value. `bit` is less than 64.
    pub fn of(bit: u8, value: bool) -> BitChange {
        if value { BitChange { set: 1 << bit, clear: 0 } } else { BitChange { set: 0, clear: 1 << bit } }
    }

    /// Both changes as one. Where they differ, the `later` one wins.
    pub fn then(self, later: BitChange) -> BitChange {
        BitChange { set: self.set & !later.clear | later.set, clear: self.clear & !later.set | later.clear }
    }

    /// Makes the change in the little-endian bytes of an integer.
    pub fn apply(self, integer: &mut [u8]) {
        for ((byte, set), clear) in
            integer.iter_mut().zip(self.set.to_le_bytes()).zip(self.clear.to_le_bytes())
        {
            *byte = (*byte | set) & !clear;
        }
    }
}

#[derive(Clone, Debug)]
pub struct Reply {
    /// The service of the request that it answers.
    pub service: u8,
    pub status: Status,
    pub data: Vec<u8>,
}

impl Reply {
    pub fn decode(bytes: &[u8]) -> Result<Reply, Malformed> {
        let mut reader = Reader::new(bytes);
        let [service, _reserved, general, extended_words] = reader.array()?;
        if service & REPLY == 0 {
            return Err(Malformed("it is marked as a request"));
        }
        let extended = Reader::new(reader.bytes(2 * usize::from(extended_words))?).u16().ok();
        Ok(Reply {
            service: service & !REPLY,
            status: Status { general, extended },
            data: reader.rest.into(),
        })
    }

    /// The replies inside the reply to a Multiple Service Packet.
    pub fn unpack(&self) -> Result<Vec<Reply>, Malformed> {
        let mut reader = Reader::new(&self.data);
        let count = reader.u16()?;
        let mut bounds = (0..count).map(|_| reader.u16().map(usize::from)).collect::<Result<Vec<_>, _>>()?;
        bounds.push(self.data.len());
        let misplaced = Malformed("an offset in it is wrong");
        if bounds[0] < self.data.len() - reader.rest.len() {
            return Err(misplaced);
        }
        bounds
            .windows(2)
            .map(|pair| Reply::decode(self.data.get(pair[0]..pair[1]).ok_or(misplaced)?))
            .collect()
    }
}
