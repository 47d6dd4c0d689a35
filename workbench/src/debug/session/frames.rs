//! The call stack, and the frame of it in which commands look up names.

use scanrig_vm::DataSource;
use scanrig_vm::debugger::Activation;

use super::Session;
use crate::debug::{CallStack, Error, Event, FrameStep, Reply};

impl Session {
    /// The call of the selected frame. There is none between scans.
    pub(super) fn selected_call(&self) -> Option<Activation> {
        let stack = self.debugger.stack();
        stack.get(self.selected_frame).or(stack.first()).copied()
    }

    pub(super) fn call_stack(&self) -> CallStack {
        CallStack {
            frames: self.debugger.stack(),
            selected: self.selected_frame,
            task: self.debugger.task(),
            interrupted_tasks: self.debugger.interrupted_tasks(),
            cycle: self.debugger.clock().cycle,
            position: self.position(),
        }
    }

    pub(super) fn select_frame(&mut self, step: FrameStep) -> Reply {
        let (depth, missing) = match step {
            FrameStep::Caller => (self.selected_frame.checked_add(1), Error::NoCaller),
            FrameStep::Callee => (self.selected_frame.checked_sub(1), Error::NoCallee),
        };
        let stack = self.debugger.stack();
        let depth = depth.filter(|&depth| depth < stack.len()).ok_or(missing)?;
        self.selected_frame = depth;
        Ok(vec![Event::FrameSelected { depth, call: stack[depth] }])
    }
}
