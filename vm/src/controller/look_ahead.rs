//! A look-ahead copy: a second controller that runs ahead of this one, with breakpoints compiled into its code.

use std::sync::Arc;

use scanrig_ir::Function;
use scanrig_ir::image::{Globals, Module};
use scanrig_ir::verify::{Verified, VerifyError};

use super::Controller;
use super::compiled::SharedCode;
use crate::native::Variant;
use crate::{DataSource, SourceError};

impl Controller {
    /// A copy that runs `functions` instead of the program's functions. They may differ only by having more faults.
    /// There is no copy if the releases of the tasks do not repeat in rounds, or if the code cannot be compiled.
    pub(crate) fn look_ahead_copy(
        &self,
        functions: Vec<Function>,
    ) -> Result<Option<Controller>, VerifyError> {
        if self.shared.setups[self.position].schedule.round.is_none() {
            return Ok(None);
        }
        let setup = self.shared_setup();
        let image = setup.image();
        // Unlike a POU, the condition of a breakpoint can name any variable of the setup.
        let globals = Globals { size: image.memory_size, ..image.module.globals().clone() };
        let module = Arc::new(Module::new(functions, globals, image.module.settings()));
        let tasks = Verified::new(&module, image.tasks.iter().map(|task| task.entry.clone()).collect())?;
        let shared = Arc::new(SharedCode::without_start_code(
            std::slice::from_ref(setup),
            tasks,
            self.shared.watchdog,
        ));
        let is_compiled = shared.executable(Variant::Plain).is_ok();
        Ok(is_compiled.then(|| Controller::assemble(&shared, 0, 0, self.state.clone())))
    }

    /// Lets `copy` run up to the time `end`, and takes over its state. Returns whether it got to `end`. `limit` is the
    /// time at which the debugger's whole run ends.
    ///
    /// The copy records no wires. So it stops two rounds before a fault and before `limit`, and stepped code runs
    /// those.
    pub(crate) fn follow_look_ahead(&mut self, copy: &mut Controller, end: i64, limit: i64) -> bool {
        let margin = self.shared.setups[self.position].schedule.round.unwrap_or(0).saturating_mul(2);
        let mut goal = end.min(limit.saturating_sub(margin));
        while goal > self.clock().next_scan {
            copy.state.memory.clone_from(&self.state.memory);
            copy.state.instants = self.state.instants;
            copy.state.fault = None;
            copy.current = None;
            copy.points = None;
            match copy.run_all(goal) {
                Ok(()) => {
                    self.state.memory.copy_from_slice(&copy.state.memory);
                    self.state.instants = copy.state.instants;
                    self.state.last_points = 0;
                    self.state.probes.wires = Default::default();
                    return goal == end;
                }
                // A breakpoint may be hit there. The copy starts again, with a goal before that scan.
                Err(SourceError::Fault(_)) => goal = copy.clock().scan_start - margin,
                Err(_) => break,
            }
        }
        false
    }
}
