//! Modbus: where variables lie in its tables, its clients, and a server.

mod client;
mod default_map;
mod line;
mod place;
mod server;

pub(crate) use client::{open_rtu, open_tcp};
pub use default_map::{MapRow, served_map};
pub use place::Table;
pub use server::Server;
