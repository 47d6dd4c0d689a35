//! Exchanges values between a live controller and its peers, such as a Modbus server or a retain file.

use scanrig_lang::{Value, Variable};
use scanrig_vm::DataSource;
use scanrig_vm::debugger::Debugger;
use scanrig_vm::exchange::Peer;

/// Whether the controller runs on the wall clock.
#[derive(Clone, Copy, PartialEq)]
pub enum RunState {
    Running,
    Paused,
}

/// All peers of a live controller, and those of their writes that have not been made yet.
pub struct Peers {
    all: Vec<Box<dyn Peer>>,
    /// What the peers have written while the controller was paused. These writes wait until it runs, because a write
    /// would drop the recorded future of a controller that has gone back.
    waiting: Vec<(Variable, Value)>,
    /// Why some peers could not be attached to the reloaded program.
    refusals: Vec<String>,
}

impl Peers {
    pub fn new(all: Vec<Box<dyn Peer>>) -> Peers {
        Peers { all, waiting: Vec::new(), refusals: Vec::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    /// Lets the peers find their variables in a new program.
    pub fn attach(&mut self, debugger: &Debugger) {
        self.waiting.clear();
        self.refusals =
            self.all.iter_mut().filter_map(|peer| peer.attach(debugger.shared_setup()).err()).collect();
    }

    /// Shows the controller's values to the peers, and takes their writes.
    pub fn exchange(&mut self, debugger: &mut Debugger, state: RunState) {
        if self.all.is_empty() {
            return;
        }
        let is_running = state == RunState::Running;
        let boundary = if is_running { debugger.boundary() } else { debugger.boundary().at_rest() };
        for (variable, value) in self.all.iter_mut().flat_map(|peer| peer.exchange(&boundary)) {
            // During a pause only the latest write to each variable is kept, so that the list stays short.
            self.waiting.retain(|(earlier, _)| is_running || !earlier.is_same(&variable));
            self.waiting.push((variable, value));
        }
        // The first values, such as retained ones, belong to the start. So they do not wait.
        if boundary.is_between_scans() && (is_running || debugger.clock().cycle == 0) {
            for (variable, value) in self.waiting.drain(..) {
                // The peer has had its answer already, so nobody can be told of a failure.
                let _ = debugger.write(&variable, &value);
            }
        }
    }

    /// What is wrong with the peers now.
    pub fn problems(&mut self) -> Vec<String> {
        self.refusals.iter().cloned().chain(self.all.iter_mut().filter_map(|peer| peer.problem())).collect()
    }

    /// Lets each peer do its last work, and returns what went wrong in that.
    pub fn finish(&mut self, debugger: &Debugger) -> Vec<String> {
        self.all.iter_mut().filter_map(|peer| peer.finish(&debugger.boundary().at_rest()).err()).collect()
    }
}
