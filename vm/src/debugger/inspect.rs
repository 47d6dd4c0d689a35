//! Looking at a debugger that stands still: its call stack, its forces, and the wires of its diagrams.

use scanrig_lang::{Span, Value, Variable, Viewpoint};

use super::Debugger;
use crate::describe::viewpoint_of;
use crate::{DataSource, Fault};

/// One call on the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Activation {
    /// The statement or element that the call is about to run, or is running.
    pub origin: Span,
    /// The call's POU and its variables.
    pub viewpoint: Viewpoint,
}

impl Debugger {
    /// Where the debugger is paused: the innermost call, the number of the point within its POU, and whether that is
    /// the first point that the call has reached. The result is `None` between scans and after a fault.
    pub(super) fn arrival(&self) -> Option<(Viewpoint, usize, bool)> {
        let (_, scan) = self.controller.scan().filter(|_| self.fault().is_none())?;
        let call = scan.state().calls.last()?;
        Some((viewpoint_of(call), scan.state().point, call.entered_at + 1 == scan.reached()))
    }

    /// The fault at which the debugger stands.
    pub fn fault(&self) -> Option<&Fault> {
        self.controller.state.fault.as_deref()
    }

    /// The position of the task in whose scan the debugger stands.
    pub fn task(&self) -> Option<usize> {
        self.controller.scan().map(|(task, _)| task)
    }

    /// The positions of the tasks whose scans are interrupted.
    pub fn interrupted_tasks(&self) -> Vec<usize> {
        self.controller.open_scans().map(|(task, _)| task).filter(|&task| Some(task) != self.task()).collect()
    }

    /// The calls of the scan in which the debugger stands, innermost first. There are none between scans.
    pub fn stack(&self) -> Vec<Activation> {
        let Some(((_, scan), code)) = self.controller.scan().zip(self.controller.stepped().ok()) else {
            return Vec::new();
        };
        let mut origin = match self.arrival() {
            Some((call, point, _)) => self.setup().points(call.pou)[point],
            None => {
                self.fault().and_then(|fault| fault.stack.first()).map_or(Span::NOWHERE, |frame| frame.origin)
            }
        };
        let calls = scan.state().calls.iter().rev();
        calls
            .map(|call| Activation {
                origin: std::mem::replace(&mut origin, code.site(call.site).origin),
                viewpoint: viewpoint_of(call),
            })
            .collect()
    }

    /// Whether a force holds `variable`, or a part of it.
    pub fn is_forced(&self, variable: &Variable) -> bool {
        self.controller.is_forced(variable)
    }

    /// The forced variables.
    pub fn forced(&self) -> &[Variable] {
        &self.controller.state.probes.forced
    }

    /// The instances whose bodies do not run, because they are mocked.
    pub fn mocked(&self) -> impl Iterator<Item = &Variable> {
        self.controller.state.probes.mocked()
    }

    /// The value that the latest call of `instance` gave the wire at a position among [`scanrig_lang::Setup::wires`].
    /// For a function, it is the latest call from anywhere.
    pub fn wire(&self, instance: Viewpoint, wire: usize) -> Option<Value> {
        let mut calls = self.controller.open_scans().flat_map(|(_, scan)| &scan.state().calls);
        let is_running = calls.any(|call| viewpoint_of(call).is_same(instance));
        let bits = self.controller.state.probes.wires.read(
            instance.pou,
            instance.own.unwrap_or(0),
            wire,
            is_running,
        )?;
        Value::decode(&bits.to_le_bytes(), self.setup().wires(instance.pou).nth(wire)?.2)
    }
}
