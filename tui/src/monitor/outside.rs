//! The monitor's connections: the peers of its simulated controller, or a real device that it shows instead.

use scanrig_vm::debugger::Proxy;
use scanrig_vm::exchange::Peer;

/// The monitor's connections to things outside the simulator. The caller opens them, and gives them to
/// [`Monitor::new`](super::Monitor::new). The default has none, so the simulator runs alone.
#[derive(Default)]
#[non_exhaustive]
pub struct Outside {
    /// The servers, remote I/O and files that exchange values with the controller. Each must be attached to the
    /// program already.
    pub peers: Vec<Box<dyn Peer>>,
    /// The name of a real device and the connection to it, if the monitor shows that device in place of the simulator.
    pub device: Option<(String, Box<dyn Proxy>)>,
}
