//! Why a variable cannot be read or written on a device. These reasons are known before anything is sent.

use std::fmt;

use scanrig_vm::SourceError;

/// What a caller wants to do with a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Access {
    Read,
    Write,
}

/// Why a protocol has no point for a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NoPoint {
    /// The device has a map, and no entry of it covers the variable.
    NotInMap,
    /// A Modbus device has no map, and the variable has no direct address that the default map knows.
    NoModbusAddress,
    /// An EtherNet/IP device has no map, and the variable is not a declared one whose name could be a tag.
    NoTagName,
}

/// Why the devices cannot give access to one variable. Each `device` is the [title](crate::Device::title) of a device.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum AccessError {
    /// The variable belongs to the plant model, or to another part of the simulation.
    Simulated { variable: String },
    /// No device stands for the variable's controller.
    NoDevice { variable: String, controller: String },
    /// The device does not have the variable.
    NoPoint { variable: String, device: String, reason: NoPoint },
    /// The user has asked that nothing is written to the device.
    ReadOnlyDevice { variable: String, device: String },
    /// The protocol cannot write to the variable's place.
    ReadOnlyTable { variable: String, device: String },
}

/// The words complete a sentence whose subject is the variable.
impl fmt::Display for NoPoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            NoPoint::NotInMap => "is not in the map",
            NoPoint::NoModbusAddress => {
                "has no Modbus address: `scanrig map` lists the variables that have an address"
            }
            NoPoint::NoTagName => "has no name that could be a tag",
        })
    }
}

impl fmt::Display for AccessError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            AccessError::Simulated { variable } => {
                write!(f, "`{variable}` belongs to the simulation, and to no device")
            }
            AccessError::NoDevice { variable, controller } => {
                write!(f, "`{variable}` belongs to `{controller}`, which has no device")
            }
            AccessError::NoPoint { variable, device, reason } => {
                write!(f, "on {device}, `{variable}` {reason}")
            }
            AccessError::ReadOnlyDevice { variable, device } => {
                write!(f, "`{variable}` would be written, but {device} is read-only")
            }
            AccessError::ReadOnlyTable { variable, device } => {
                write!(f, "on {device}, `{variable}` lies in a table that cannot be written")
            }
        }
    }
}

impl From<AccessError> for SourceError {
    fn from(error: AccessError) -> SourceError {
        SourceError::Failed(error.to_string())
    }
}
