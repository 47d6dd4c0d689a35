//! The kinds of device, each with the form of its URL and its settings. A new protocol needs a [`Protocol`]
//! and a row here.

use scanrig_lang::{Diagnostic, Setup};

use crate::protocol::Protocol;
use crate::{Device, logix, modbus};

/// Makes the client for a device.
type Open = fn(&Device, &std::sync::Arc<Setup>) -> Result<Box<dyn Protocol>, Vec<Diagnostic>>;

/// A way to reach a device.
#[derive(Debug)]
#[non_exhaustive]
pub struct Kind {
    /// The start of each URL of this kind, such as `modbus://`.
    pub prefix: &'static str,
    /// The form of the address that follows the prefix, such as `HOST[:502]`.
    pub place: &'static str,
    /// The devices that this kind reaches, in a few words.
    pub summary: &'static str,
    /// The name, the default and the meaning of each setting that is not one of the [common ones](Kind::COMMON_SETTINGS).
    pub settings: &'static [[&'static str; 3]],
    /// Makes a client. This checks the settings and the map, but does not connect yet.
    pub(crate) open: Open,
}

impl Kind {
    /// The settings that every kind has.
    pub const COMMON_SETTINGS: [[&'static str; 3]; 2] = [
        ["timeout", "1s", "How long to wait for a connection, and for each reply"],
        [
            "cycle",
            "the program's, or 100ms",
            "The device's cycle: how often it is polled, and how long `1 C` is",
        ],
    ];
}

const UNIT: [&str; 3] = ["unit", "1", "The unit identifier"];
const WORD_ORDER: [&str; 3] = [
    "word_order",
    "high_first",
    "The order of the words of a value in several registers: high_first or low_first",
];
const GAP: [&str; 3] = [
    "gap",
    "8, or 0 with a map",
    "How many unused addresses a request may also read, to save a second request",
];
const WRITE_WITH: [&str; 3] = [
    "write_with",
    "any",
    "With 16, registers are written only with function 16. With 15, coils are written only with function 15. 15,16 does both",
];

/// Every kind of data source except the simulator.
pub const KINDS: [Kind; 3] = [
    Kind {
        prefix: "modbus://",
        place: "HOST[:502]",
        summary: "A Modbus TCP server",
        settings: &[UNIT, WORD_ORDER, GAP, WRITE_WITH],
        open: modbus::open_tcp,
    },
    Kind {
        prefix: "modbus-rtu:",
        place: "DEVICE",
        summary: "A Modbus RTU server on a serial line, such as /dev/ttyUSB0 or COM3",
        settings: &[
            ["baud", "19200", "Bits per second"],
            ["parity", "none", "none, even or odd"],
            ["stop_bits", "1", "1 or 2"],
            UNIT,
            WORD_ORDER,
            GAP,
            WRITE_WITH,
        ],
        open: modbus::open_rtu,
    },
    Kind {
        prefix: "enip://",
        place: "HOST[:44818]",
        summary: "The tags of a Logix or Micro800 controller, over EtherNet/IP",
        settings: &[["slot", "0", "The processor's slot in its chassis, or none to send no route"]],
        open: logix::open,
    },
];
