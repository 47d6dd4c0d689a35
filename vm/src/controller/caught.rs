//! The faults that a `__TRY` has caught. They leave no other trace, but they can explain a test that never ends.

use scanrig_ir::visit;

use super::Controller;
use crate::native::{Stop, Variant};
use crate::probes::CaughtFault;
use crate::{Clock, DataSource, Fault, describe};

impl Controller {
    /// Whether the program has a `__TRY`.
    #[doc(hidden)]
    pub fn can_catch_faults(&self) -> bool {
        self.setup().image().module.functions().iter().any(|function| visit::has_try(&function.body))
    }

    /// The first few different faults that a `__TRY` has caught while a variable [was followed](DataSource::follow).
    /// The stack of each ends below the `__TRY`, and its cycle is not known.
    #[doc(hidden)]
    pub fn caught_faults(&self) -> Vec<Fault> {
        let described =
            self.state.probes.caught.iter().filter_map(|CaughtFault { value, bounds, stack, time }| {
                let variant = if stack.first()?.is_stepped { Variant::Stepped } else { Variant::Probed };
                // A fault's description drops the last location, which is that of the task's entry in any other fault.
                let stack = stack.iter().chain(stack.last()).copied().collect();
                let stop = Stop { value: *value, bounds: *bounds, stack };
                let clock = Clock { scan_start: *time, ..Clock::default() };
                Some(describe::fault(self.shared.executable(variant).ok()?, self.setup(), &stop, clock, 0))
            });
        described.collect()
    }
}
