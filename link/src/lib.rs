//! The field buses of scanrig.
//!
//! A [`Device`] says how to reach a real controller. [`Remote`] makes some of them one data source, and [`Poller`] keeps
//! that up to date in the background. [`RemoteIo`] and [`Server`] are peers of a running simulator.
#![forbid(unsafe_code)]

mod device;
mod enip;
mod kinds;
mod logix;
mod modbus;
mod poller;
mod protocol;
mod remote;
mod remote_io;
mod whole;

pub use device::{Device, Entry, WordOrder};
pub use kinds::{KINDS, Kind};
pub use modbus::{MapRow, Server, Table, served_map};
pub use poller::Poller;
pub use remote::Remote;
pub use remote_io::RemoteIo;
