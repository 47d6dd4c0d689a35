//! Opens and closes a CIP connection for requests and replies (transport class 3) to a device without a route.

use super::message::{CONNECTION_MANAGER, MESSAGE_ROUTER, Request};
use super::{Malformed, Reader};

const FORWARD_OPEN: u8 = 0x54;
const FORWARD_CLOSE: u8 = 0x4E;

/// The time limit of the request itself: 5 ticks of 2^10 milliseconds.
const REQUEST_TIME: [u8; 2] = [10, 5];
/// The requested packet interval, in microseconds.
const INTERVAL: u32 = 2_000_000;
/// The code for 64 intervals. The device closes a connection that has been silent for this long.
const TIMEOUT_MULTIPLIER: u8 = 4;
/// Point to point, with a variable size of up to 508 bytes.
const PARAMETERS: u16 = 0x4200 | 508;
/// Class 3, in which the device is the server.
const TRANSPORT: u8 = 0xA3;
const PATH_WORDS: u8 = MESSAGE_ROUTER.len() as u8 / 2;

/// The connection ID for replies. Any number will do, because the TCP connection carries nothing else.
const REPLY_ID: u32 = 1;

/// What a device tells its connections apart by: a serial number, a vendor, and the serial number of the originator.
#[derive(Clone, Copy)]
pub struct Triad([u8; 8]);

impl Triad {
    /// A triad made from a `random` number. Two clients of one device must not choose the same number.
    pub fn new(random: u64) -> Triad {
        let mut bytes = random.to_le_bytes();
        // scanrig has no vendor ID of its own.
        bytes[2..4].copy_from_slice(&[0xFF, 0xFF]);
        Triad(bytes)
    }

    /// The request that opens a connection.
    pub fn forward_open(self) -> Request {
        let chosen_by_device = [0; 4];
        let each_direction = [&INTERVAL.to_le_bytes()[..], &PARAMETERS.to_le_bytes()].concat();
        let fields = [
            &REQUEST_TIME[..],
            &chosen_by_device,
            &REPLY_ID.to_le_bytes(),
            &self.0,
            &[TIMEOUT_MULTIPLIER, 0, 0, 0],
            &each_direction,
            &each_direction,
            &[TRANSPORT, PATH_WORDS],
            &MESSAGE_ROUTER,
        ];
        Request::new(FORWARD_OPEN, &CONNECTION_MANAGER, &fields)
    }

    /// The request that closes the connection which was opened with this triad.
    pub fn forward_close(self) -> Request {
        Request::new(
            FORWARD_CLOSE,
            &CONNECTION_MANAGER,
            &[&REQUEST_TIME, &self.0, &[PATH_WORDS, 0], &MESSAGE_ROUTER],
        )
    }
}

/// The connection ID to put on requests. `data` is that of the reply to a Forward Open.
pub fn request_id(data: &[u8]) -> Result<u32, Malformed> {
    Reader::new(data).u32()
}
