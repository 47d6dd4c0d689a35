//! The field buses of scanrig: Modbus and EtherNet/IP.
//!
//! A [`Device`] says how to reach a real controller. A [`Remote`] makes one or more devices a data source for tests,
//! and a [`Poller`] reads them in the background for the monitor. [`RemoteIo`] and [`Server`] join a simulated
//! controller to the outside: the first as a client of a device, and the second as a Modbus server.
#![forbid(unsafe_code)]

mod access;
pub mod codes;
mod device;
mod enip;
mod kinds;
mod lock;
mod logix;
mod modbus;
mod network;
mod poller;
mod protocol;
mod remote;
mod remote_io;
mod scaling;
mod whole_scans;

pub use device::{Device, Entry, WordOrder};
pub use kinds::{KINDS, Kind};
pub use modbus::{MapRow, Server, Table, served_map};
pub use poller::Poller;
pub use remote::Remote;
pub use remote_io::RemoteIo;
