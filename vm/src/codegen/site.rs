//! Sites are the places that generated code can report: checks, calls and writes. Here they become words.

use std::sync::Arc;

use scanrig_lang::ir::{Failure, FunctionId, Scalar};
use scanrig_lang::value::format_duration;
use scanrig_lang::{Setup, Span, Viewpoint};

use super::Executable;
use crate::native::{Location, Stop};
use crate::{Cause, Clock, Fault, Frame};

#[derive(Debug)]
pub(super) struct Site {
    /// Which of the program's functions it lies in, unless that is an entry.
    pub function: Option<FunctionId>,
    pub origin: Span,
    pub check: Option<Check>,
}

#[derive(Debug)]
pub(super) enum Check {
    Division { scalar: Scalar, is_of_time: bool },
    Index { array: Arc<str>, low: i64, count: u32 },
    OpenIndex(Arc<str>),
    Depth(u32),
    Address,
    Fuel,
    Stated(Failure),
}

impl Executable {
    fn site(&self, location: Location) -> &Site {
        &self.sites[location.function as usize][location.site as usize]
    }

    pub fn origin(&self, location: Location) -> Span {
        self.site(location).origin
    }

    /// The POU of a location and its instance, unless that is a task's own code.
    pub fn viewpoint(&self, setup: &Setup, location: Location) -> Option<Viewpoint> {
        let (pou, instance) =
            (self.site(location).function?, Some(location.instance).filter(|&instance| instance != 0));
        let (own, holder) = if setup.has_instances(pou) { (instance, None) } else { (None, instance) };
        Some(Viewpoint { own, holder, ..Viewpoint::at_rest(pou) })
    }

    pub fn frame(&self, setup: &Setup, location: Location) -> Frame {
        let (id, origin) = (self.site(location).function, self.site(location).origin);
        let function = id.map(|id| &setup.functions()[id.0]);
        let pou = function.map_or(String::new(), |function| function.name.clone());
        let instance = id.and_then(|id| setup.instance_name(location.instance, id));
        let is_bundled = function.is_some_and(|function| function.is_bundled);
        Frame {
            shown: crate::call_name(setup, &pou, instance.as_deref(), is_bundled),
            origin,
            pou,
            instance,
            is_bundled,
        }
    }

    pub fn fault(&self, setup: &Setup, stop: &Stop, clock: Clock, fuel: u64) -> Fault {
        let value = stop.value;
        let cause = match stop.stack.first().and_then(|&location| self.site(location).check.as_ref()) {
            Some(Check::Division { is_of_time: true, .. }) => {
                Cause::DivisionByZero { dividend: format!("T#{}", format_duration(value)) }
            }
            Some(Check::Division { scalar, .. }) => {
                Cause::DivisionByZero { dividend: scalar.integer(value as u64).to_string() }
            }
            Some(Check::Index { array, low, count }) => Cause::IndexOutOfBounds {
                array: array.to_string(),
                index: value,
                low: *low,
                high: low + (i64::from(*count) - 1),
            },
            Some(Check::OpenIndex(array)) => {
                let [low, high] = stop.bounds;
                Cause::IndexOutOfBounds { array: array.to_string(), index: value, low, high }
            }
            Some(Check::Depth(levels)) => Cause::StackOverflow { levels: *levels },
            Some(Check::Stated(Failure::NoInstance)) => Cause::NoInstance { address: value as u64 },
            Some(Check::Stated(Failure::NotAllocated)) => Cause::NotAllocated { address: value as u64 },
            Some(Check::Stated(Failure::Flawed(id))) => {
                Cause::Flawed { errors: setup.functions()[id.0].flaws.clone() }
            }
            Some(Check::Address) => Cause::BadAddress { address: value as u64 },
            Some(Check::Stated(Failure::MuxSelector { inputs })) => {
                Cause::MuxSelector { selector: value, inputs: *inputs }
            }
            Some(Check::Stated(Failure::ZeroStep)) => Cause::ZeroStep,
            Some(Check::Fuel) | None => Cause::Watchdog { fuel },
        };
        // The entry is no POU, so it is left out unless the fault lies there.
        let frames = stop.stack.iter().take(stop.stack.len().saturating_sub(1).max(1));
        Fault {
            cause,
            stack: frames.map(|&location| self.frame(setup, location)).collect(),
            cycle: clock.cycle,
            time: clock.scan_start,
            is_in_plant: false,
        }
    }
}
