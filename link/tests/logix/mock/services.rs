//! How the mock controller answers CIP requests.

use super::memory::{Memory, OUT_OF_RANGE, Refusal, SHORT_STRING, UNKNOWN_TAG, name_of};
use super::{CONNECTION_ID, Model, word};

const MESSAGE_LIMIT: usize = 504;
const MESSAGE_ROUTER: &[u8] = &[0x20, 0x02, 0x24, 1];
const CONNECTION_MANAGER: &[u8] = &[0x20, 0x06, 0x24, 1];

const PARTIAL: u8 = 0x06;
const UNSUPPORTED: Refusal = (0x08, None);
const TOO_LITTLE_DATA: Refusal = (0x13, None);
const TOO_MUCH_DATA: Refusal = (0x15, None);
const WRONG_TYPE: Refusal = (0xFF, Some(0x2107));

/// A general status, and the data that comes with it.
type Answer = Result<(u8, Vec<u8>), Refusal>;

/// Which module a request has reached.
#[derive(Clone, Copy, PartialEq)]
pub enum Module {
    Ethernet,
    Processor,
}

pub struct Controller {
    pub model: Model,
    pub memory: Memory,
    pub takes_connections: bool,
    /// The serial numbers and the vendor of each open CIP connection.
    pub connections: Vec<Vec<u8>>,
    /// The names of tags that may only be read.
    pub read_only: Vec<String>,
    /// A line for each service that has changed a tag, such as `modify Flags[0]`.
    pub changes: Vec<String>,
}

impl Controller {
    /// The module that gets unconnected messages. A Micro800 with connections is strict here, and shows no tags to them.
    pub fn entry(&self) -> Module {
        match self.model {
            Model::ControlLogix { .. } => Module::Ethernet,
            Model::Micro800 if self.takes_connections => Module::Ethernet,
            _ => Module::Processor,
        }
    }

    pub fn answer(&mut self, request: &[u8], module: Module) -> Vec<u8> {
        if request.len() > MESSAGE_LIMIT {
            return reply(request[0], Err(TOO_MUCH_DATA));
        }
        self.answer_within(request, module, MESSAGE_LIMIT)
    }

    /// The reply has at most `room` bytes.
    fn answer_within(&mut self, request: &[u8], module: Module, room: usize) -> Vec<u8> {
        let service = request[0];
        let (path, data) = request[2..].split_at(2 * usize::from(request[1]));
        let answer = match (service, path) {
            (0x52, CONNECTION_MANAGER) => match self.route(data) {
                Ok(inner) => return self.answer(inner, Module::Processor),
                Err(refusal) => Err(refusal),
            },
            (0x54, CONNECTION_MANAGER) if self.takes_connections => self.forward_open(data),
            (0x4E, CONNECTION_MANAGER) => {
                self.connections.retain(|triad| *triad != data[2..10]);
                Ok((0, [&data[2..10], &[0, 0]].concat()))
            }
            (0x0A, MESSAGE_ROUTER) if self.model != Model::Micro800 => Ok(self.packet(data, module)),
            // The tag list is empty here. The client only asks whether there is one.
            (0x55, [0x20, 0x6B, ..]) if self.model != Model::Simulator => Ok((0, Vec::new())),
            _ => match name_of(path) {
                Some(_) if module == Module::Ethernet => Err(UNKNOWN_TAG),
                Some(name) => self.tag_service(service, &name, data, room),
                None => Err(UNSUPPORTED),
            },
        };
        reply(service, answer)
    }

    /// The request inside an Unconnected Send, if its route leads to the processor.
    fn route<'a>(&self, data: &'a [u8]) -> Result<&'a [u8], Refusal> {
        let size = word(data, 2);
        let slot = if let Model::ControlLogix { slot } = self.model { slot } else { 0 };
        match data[4 + size.next_multiple_of(2)..] {
            [1, 0, 1, _] if self.model == Model::Micro800 => Err((0x01, Some(0x0311))),
            [1, 0, 1, wanted] if wanted == slot => Ok(&data[4..][..size]),
            [1, 0, 1, _] => Err((0x01, Some(0x0312))),
            _ => Err((0x01, Some(0x0311))),
        }
    }

    fn forward_open(&mut self, data: &[u8]) -> Answer {
        let triad = &data[10..18];
        let (transport, path) = (data[34], &data[36..]);
        if transport != 0xA3 || path.len() != 2 * usize::from(data[35]) || !path.ends_with(MESSAGE_ROUTER) {
            return Err((0x01, Some(0x0315)));
        } else if self.connections.iter().any(|open| open == triad) {
            return Err((0x01, Some(0x0100)));
        }
        self.connections.push(triad.into());
        let intervals_and_sizes = [0; 10];
        Ok((0, [&CONNECTION_ID, &data[6..18], &intervals_and_sizes].concat()))
    }

    fn packet(&mut self, data: &[u8], module: Module) -> (u8, Vec<u8>) {
        let count = word(data, 0);
        let bounds: Vec<usize> = (1..=count).map(|entry| word(data, 2 * entry)).chain([data.len()]).collect();
        let mut table = data[..2].to_vec();
        let mut replies = Vec::new();
        let mut status = 0;
        for (position, pair) in bounds.windows(2).enumerate() {
            let offset = 2 + 2 * count + replies.len();
            // Each later request keeps room for at least its status.
            let room = MESSAGE_LIMIT.saturating_sub(4 + offset + 6 * (count - position - 1));
            let reply = self.answer_within(&data[pair[0]..pair[1]], module, room);
            if reply[2] != 0 && self.model != Model::Simulator {
                status = 0x1E;
            }
            table.extend((offset as u16).to_le_bytes());
            replies.extend(reply);
        }
        (status, [table, replies].concat())
    }

    fn tag_service(&mut self, service: u8, name: &str, data: &[u8], room: usize) -> Answer {
        let is_simple = self.model == Model::Simulator;
        if is_simple && (name.ends_with(".LEN") || name.contains(".DATA[")) {
            return Err(UNKNOWN_TAG);
        }
        let place = self.memory.find(name)?;
        let offset_at = |start: usize| word(data, start) + (word(data, start + 2) << 16);
        let verb = match service {
            0x4C | 0x52 if word(data, 0) != 1 => return Err(OUT_OF_RANGE),
            0x4C | 0x52 => {
                let size = if place.ty == SHORT_STRING {
                    1 + usize::from(place.bytes[0])
                } else {
                    place.bytes.len()
                };
                let rest = &place.bytes[if service == 0x52 { offset_at(2) } else { 0 }..size];
                return Ok(match room.saturating_sub(4 + place.ty.len()) {
                    space if space >= rest.len() => (0, [&place.ty, rest].concat()),
                    space if space < 8 => (PARTIAL, Vec::new()),
                    space => (PARTIAL, [&place.ty, &rest[..space / 8 * 8]].concat()),
                });
            }
            0x4D | 0x4E | 0x53 if self.read_only.iter().any(|own| own == name) => return Err((0x0F, None)),
            0x4D | 0x53 if !data.starts_with(&place.ty) => return Err(WRONG_TYPE),
            0x4D | 0x53 if word(data, place.ty.len()) != 1 => return Err(OUT_OF_RANGE),
            0x4D => {
                let value = &data[place.ty.len() + 2..];
                let size =
                    if place.ty == SHORT_STRING { 1 + usize::from(value[0]) } else { place.bytes.len() };
                if value.len() < size {
                    return Err(TOO_LITTLE_DATA);
                }
                place.bytes.get_mut(..value.len()).ok_or(TOO_MUCH_DATA)?.copy_from_slice(value);
                if place.ty[0] == 0xC1 && value[0] != 0 {
                    place.bytes[0] = 0xFF;
                }
                "write"
            }
            0x53 => {
                let (offset, value) = (offset_at(place.ty.len() + 2), &data[place.ty.len() + 6..]);
                place.bytes.get_mut(offset..offset + value.len()).ok_or(OUT_OF_RANGE)?.copy_from_slice(value);
                "fragment"
            }
            0x4E if !is_simple => {
                let size = place.bytes.len();
                if word(data, 0) != size || data.len() != 2 + 2 * size {
                    return Err((0x03, None));
                }
                for (position, byte) in place.bytes.iter_mut().enumerate() {
                    *byte = (*byte | data[2 + position]) & data[2 + size + position];
                }
                "modify"
            }
            _ => return Err(UNSUPPORTED),
        };
        self.changes.push(format!("{verb} {name}"));
        Ok((0, Vec::new()))
    }
}

fn reply(service: u8, answer: Answer) -> Vec<u8> {
    let (general, extended_words, rest) = match answer {
        Ok((general, data)) => (general, 0, data),
        Err((general, None)) => (general, 0, Vec::new()),
        Err((general, Some(extended))) => (general, 1, extended.to_le_bytes().into()),
    };
    [vec![service | 0x80, 0, general, extended_words], rest].concat()
}
