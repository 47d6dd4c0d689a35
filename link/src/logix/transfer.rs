//! Reads and writes the bytes of tags, in as few messages as their size limit allows.
//!
//! Small requests share a Multiple Service Packet, and a large value travels in fragments.

use std::collections::HashMap;

use super::session::{Broken, Session, UNRELATED_REPLY};
use crate::enip::Malformed;
use crate::enip::data::TagData;
use crate::enip::message::{
    BitChange, MAX_MESSAGE_SIZE, PACKET_ENTRY_SIZE, PACKET_HEADER_SIZE, ROUTING_SIZE, Reply, Request,
};
use crate::enip::status::Status;

const MAX_REQUEST_SIZE: usize = MAX_MESSAGE_SIZE - ROUTING_SIZE;
/// The most bytes before the value in the reply to a read: 4 for the service and the status, and 4 for the type.
const READ_REPLY_HEADER_SIZE: usize = 8;
/// The size of the reply to a write that fails with an extended status.
const WRITE_REPLY_SIZE: usize = 6;
/// The most bytes that the value of a tag may have. It is enough for a string of 65,535 characters.
const MAX_VALUE_SIZE: usize = 65_540;
/// The most replies that one value may take, so that tiny fragments cannot keep a read going for hours.
const MAX_FRAGMENTS: usize = 512;

/// The value of a tag, or the status with which the device refused it.
pub type Reading = Result<TagData, Status>;

pub struct Read {
    pub path: Vec<u8>,
    /// The likely number of bytes in the value. A wrong guess costs only time.
    pub size: usize,
}

pub enum Change {
    Whole(TagData),
    /// Some bits of an integer with `size` bytes.
    Bits {
        size: usize,
        change: BitChange,
    },
}

pub struct Write {
    pub path: Vec<u8>,
    pub change: Change,
}

pub enum WriteError {
    Broken(Broken),
    /// The device refused the write at this position.
    Refused(usize, Status),
}

impl From<Broken> for WriteError {
    fn from(broken: Broken) -> WriteError {
        WriteError::Broken(broken)
    }
}

impl Write {
    /// One request, or one for each fragment.
    fn requests(&self) -> Vec<Request> {
        let data = match &self.change {
            Change::Whole(data) => data,
            Change::Bits { size, change } => return vec![Request::modify(&self.path, *size, *change)],
        };
        let whole = Request::write(&self.path, data.ty, &data.bytes);
        if whole.size() <= MAX_REQUEST_SIZE {
            return vec![whole];
        }
        let fragment = |offset, bytes| Request::write_fragment(&self.path, data.ty, offset, bytes);
        // A fragment must not end inside a number, so its size is a multiple of 8.
        let step = (MAX_REQUEST_SIZE - fragment(0, &[]).size()) / 8 * 8;
        data.bytes.chunks(step).enumerate().map(|(number, bytes)| fragment(number * step, bytes)).collect()
    }
}

/// Whether a device has a service. Its reply to the first such request tells.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Support {
    Untried,
    Present,
    Absent,
}

/// A session with a device, and what is known about the services that the device has.
pub struct Transfer {
    session: Session,
    /// The Multiple Service Packet, which a Micro800 does not have.
    packets: Support,
    read_modify_write: Support,
}

impl Transfer {
    pub fn new(session: Session) -> Transfer {
        Transfer { session, packets: Support::Untried, read_modify_write: Support::Untried }
    }

    /// Closes the connection, and forgets which services the device has. The next request may reach another
    /// controller.
    pub fn reset(&mut self) {
        self.session.close();
        self.packets = Support::Untried;
        self.read_modify_write = Support::Untried;
    }

    /// Sends as many of the first `requests` as fit into one message, but at least one, and gives their replies.
    /// `reply_sizes` has the likely size of each reply. If a packet is refused as a whole, each reply has its status.
    fn send_some(
        &mut self,
        requests: &[Request],
        reply_sizes: impl Iterator<Item = usize>,
    ) -> Result<Vec<Reply>, Broken> {
        let mut request_total = PACKET_HEADER_SIZE;
        let mut reply_total = PACKET_HEADER_SIZE;
        let fitting = requests.iter().zip(reply_sizes).take_while(|(request, reply_size)| {
            request_total += PACKET_ENTRY_SIZE + request.size();
            reply_total += PACKET_ENTRY_SIZE + reply_size;
            request_total <= MAX_REQUEST_SIZE && reply_total <= MAX_MESSAGE_SIZE
        });
        let count = fitting.count();
        if count == 0 || self.packets == Support::Absent {
            return Ok(vec![self.session.send(&requests[0])?]);
        }
        // Even one request goes into a packet. Outside a packet, cpppo ends the session at an unknown tag or service.
        let requests = &requests[..count];
        let packet = self.session.send(&Request::packet(requests))?;
        let status = packet.status;
        if self.packets == Support::Untried && (status.is_unsupported() || status.is_unknown_path()) {
            self.packets = Support::Absent;
            return Ok(vec![self.session.send(&requests[0])?]);
        } else if !matches!(status.general, Status::SUCCESS | Status::EMBEDDED_ERROR) {
            let refusal = |request: &Request| Reply { service: request.service, status, data: Vec::new() };
            return Ok(requests.iter().map(refusal).collect());
        }
        self.packets = Support::Present;
        let replies = packet.unpack()?;
        if !replies.iter().map(|reply| reply.service).eq(requests.iter().map(|request| request.service)) {
            return Err(UNRELATED_REPLY.into());
        } else if !status.is_success() && replies.iter().all(|reply| reply.status.is_success()) {
            return Err(Malformed("it reports a failure, but not of which request").into());
        }
        Ok(replies)
    }

    /// One reading for each of `reads`. A path that is wanted several times is read once.
    pub fn read(&mut self, reads: &[Read]) -> Result<Vec<Reading>, Broken> {
        let mut positions = HashMap::new();
        let mut distinct = Vec::new();
        for read in reads {
            positions.entry(&read.path).or_insert_with(|| {
                distinct.push(read);
                distinct.len() - 1
            });
        }
        let requests: Vec<Request> = distinct.iter().map(|read| Request::read(&read.path)).collect();
        let mut readings = Vec::new();
        while readings.len() < requests.len() {
            let done = readings.len();
            let reply_sizes = distinct[done..].iter().map(|read| READ_REPLY_HEADER_SIZE + read.size);
            let replies = self.send_some(&requests[done..], reply_sizes)?;
            let is_shared = replies.len() > 1;
            for (request, mut reply) in requests[done..].iter().zip(replies) {
                // The value may fit into a reply of its own, which also works on a device that has no fragments.
                if reply.status.is_overflow() && (is_shared || reply.data.is_empty()) {
                    reply = self.session.send(request)?;
                }
                readings.push(self.complete(&request.path, reply)?);
            }
        }
        Ok(reads.iter().map(|read| readings[positions[&read.path]].clone()).collect())
    }

    /// The value in the `reply` to a read. If the reply holds only its start, this fetches the rest.
    fn complete(&mut self, path: &[u8], mut reply: Reply) -> Result<Reading, Broken> {
        if reply.status.is_overflow() && reply.data.is_empty() {
            reply = self.session.send(&Request::read_fragment(path, 0))?;
        }
        let mut bytes = Vec::new();
        let mut first_type = None;
        for _ in 0..MAX_FRAGMENTS {
            if !matches!(reply.status.general, Status::SUCCESS | Status::PARTIAL_TRANSFER) {
                return Ok(Err(reply.status));
            }
            let fragment = TagData::decode(&reply.data)?;
            if *first_type.get_or_insert(fragment.ty) != fragment.ty {
                return Err(Malformed("its fragments have different types").into());
            } else if fragment.bytes.is_empty() {
                return Err(Malformed("it has a type, but no value").into());
            }
            bytes.extend(fragment.bytes);
            if bytes.len() > MAX_VALUE_SIZE {
                break;
            } else if reply.status.is_success() {
                return Ok(Ok(TagData { ty: fragment.ty, bytes }));
            }
            reply = self.session.send(&Request::read_fragment(path, bytes.len()))?;
        }
        Err(Broken(format!(
            "a value is over the limit of {MAX_VALUE_SIZE} bytes or {MAX_FRAGMENTS} fragments"
        )))
    }

    /// Carries out `writes` in order. After a refusal, no further message is sent.
    pub fn write(&mut self, writes: &[Write]) -> Result<(), WriteError> {
        let numbered = writes.iter().enumerate();
        // A large write takes several requests. `owners` has the position in `writes` of each request.
        let (owners, requests): (Vec<usize>, Vec<Request>) = numbered
            .flat_map(|(position, write)| {
                write.requests().into_iter().map(move |request| (position, request))
            })
            .unzip();
        let mut done = 0;
        while done < requests.len() {
            let has_service = self.read_modify_write == Support::Present;
            let statuses = match &writes[owners[done]] {
                Write { path, change: Change::Bits { size, change } } if !has_service => {
                    vec![self.change_bits_alone(path, *size, *change)?]
                }
                _ => {
                    let can_share =
                        |&&owner: &&usize| has_service || matches!(writes[owner].change, Change::Whole(_));
                    let reply_sizes = owners[done..].iter().take_while(can_share).map(|_| WRITE_REPLY_SIZE);
                    self.send_some(&requests[done..], reply_sizes)?.iter().map(|reply| reply.status).collect()
                }
            };
            for status in statuses {
                if !status.is_success() {
                    return Err(WriteError::Refused(owners[done], status));
                }
                done += 1;
            }
        }
        Ok(())
    }

    fn send_one(&mut self, request: Request) -> Result<Status, Broken> {
        Ok(self.send_some(&[request], std::iter::once(WRITE_REPLY_SIZE))?[0].status)
    }

    /// Changes bits on a device that may not have Read Modify Write. Without it, the word is read and written back.
    fn change_bits_alone(&mut self, path: &[u8], size: usize, change: BitChange) -> Result<Status, Broken> {
        if self.read_modify_write == Support::Untried {
            let status = self.send_one(Request::modify(path, size, change))?;
            if !status.is_unsupported() {
                self.read_modify_write = Support::Present;
                return Ok(status);
            }
            self.read_modify_write = Support::Absent;
        }
        let reply = self.session.send(&Request::read(path))?;
        let word = match self.complete(path, reply)? {
            Ok(word) => word,
            Err(status) => return Ok(status),
        };
        let mut bytes = word.sized(size)?.to_vec();
        change.apply(&mut bytes);
        self.send_one(Request::write(path, word.ty, &bytes))
    }

    /// Whether the device can list its tags. Every Logix controller can, but simple simulators cannot.
    pub fn has_tag_list(&mut self) -> Result<bool, Broken> {
        let status = self.session.send(&Request::list_tags())?.status;
        Ok(status.is_success() || status.is_overflow())
    }
}
