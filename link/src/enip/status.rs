//! The status of a CIP reply, and what it means.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Status {
    pub general: u8,
    /// The first word of the additional status, if there is one.
    pub extended: Option<u16>,
}

impl Status {
    pub const SUCCESS: u8 = 0x00;
    pub const CONNECTION_FAILURE: u8 = 0x01;
    pub const PATH_SEGMENT_ERROR: u8 = 0x04;
    pub const PATH_UNKNOWN: u8 = 0x05;
    /// The reply holds only the first part of the data.
    pub const PARTIAL_TRANSFER: u8 = 0x06;
    pub const SERVICE_NOT_SUPPORTED: u8 = 0x08;
    pub const REPLY_TOO_LARGE: u8 = 0x11;
    /// At least one request of a Multiple Service Packet failed. The reply still holds all their replies.
    pub const EMBEDDED_ERROR: u8 = 0x1E;
    /// Logix gives the cause in the extended status.
    pub const GENERAL_ERROR: u8 = 0xFF;

    pub fn is_success(self) -> bool {
        self.general == Status::SUCCESS
    }

    /// Whether the path names nothing that the device has.
    pub fn is_unknown_path(self) -> bool {
        matches!(self.general, Status::PATH_SEGMENT_ERROR | Status::PATH_UNKNOWN)
    }

    /// Whether the array exists, but the element does not.
    pub fn is_out_of_range(self) -> bool {
        self.general == Status::GENERAL_ERROR && matches!(self.extended, Some(0x2104 | 0x2105))
    }

    pub fn is_unsupported(self) -> bool {
        self.general == Status::SERVICE_NOT_SUPPORTED
    }

    /// Whether the data did not fit into the reply.
    pub fn is_overflow(self) -> bool {
        matches!(self.general, Status::PARTIAL_TRANSFER | Status::REPLY_TOO_LARGE)
    }

    /// Whether a route starts at a port that the device does not have.
    pub fn is_unknown_port(self) -> bool {
        self.general == Status::CONNECTION_FAILURE && matches!(self.extended, Some(0x0311 | 0x0315))
    }

    fn meaning(self) -> Option<&'static str> {
        Some(match (self.general, self.extended) {
            (Status::CONNECTION_FAILURE, Some(0x0204)) => "the module did not answer",
            _ if self.is_unknown_port() => "the device has no such port",
            (Status::CONNECTION_FAILURE, Some(0x0312)) => "the chassis has no such slot",
            (Status::CONNECTION_FAILURE, _) => "connection failure",
            (0x02, _) => "the device is out of resources",
            (0x03 | 0x20, _) => "a parameter is invalid",
            _ if self.is_unknown_path() => "the path is unknown",
            _ if self.is_overflow() => "the data does not fit into a reply",
            _ if self.is_unsupported() => "the service is not supported",
            (0x0F, _) => "access is denied; see the tag's External Access",
            (0x10, _) => "the controller's state or key switch forbids it",
            (0x13, _) => "the request has too little data",
            (0x15, _) => "the request has too much data",
            _ if self.is_out_of_range() => "the index is past the end of the tag",
            (Status::GENERAL_ERROR, Some(0x2107)) => "the tag has another type",
            _ => return None,
        })
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "CIP status 0x{:02X}", self.general)?;
        if let Some(extended) = self.extended.filter(|&extended| extended != 0) {
            write!(f, "/0x{extended:04X}")?;
        }
        self.meaning().map_or(Ok(()), |meaning| write!(f, " ({meaning})"))
    }
}
