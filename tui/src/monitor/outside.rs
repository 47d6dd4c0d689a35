//! What the monitor's controller is joined to: the peers that it serves, or the device that it stands for.

use scanrig_vm::debugger::Proxy;
use scanrig_vm::exchange::Peer;

/// What lies beyond the simulator.
#[derive(Default)]
#[non_exhaustive]
pub struct Outside {
    /// The servers, remote I/O and files that exchange values with the controller. Each must be attached to the
    /// program already.
    pub peers: Vec<Box<dyn Peer>>,
    /// The device that is shown in place of the simulator, with its name.
    pub device: Option<(String, Box<dyn Proxy>)>,
}
