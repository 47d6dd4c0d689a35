//! What a program runs on: the simulator with its peers, or some devices.

use std::time::{Duration, Instant};

use scanrig_lang::{Diagnostic, Sources, Variable};
use scanrig_vm::exchange::Peer;
use scanrig_vm::{Controller, DataSource, SourceError, Speed};

use crate::devices::{Remote, as_source};
use crate::message::{Unplaced, not_started};
use crate::{Error, codes};

/// What a run reads and writes. A run calls `connect` and `set_speed` first, then `exchange` between its scans, and
/// `finish` last.
pub enum Target {
    Simulator {
        controller: Box<Controller>,
        peers: Vec<Box<dyn Peer>>,
    },
    Devices {
        remote: Box<Remote>,
        /// The moment on the wall clock at which the devices' time is 0.
        origin: Instant,
    },
}

impl Target {
    pub fn simulator(controller: Controller) -> Target {
        Target::Simulator { controller: Box::new(controller), peers: Vec::new() }
    }

    pub fn devices(remote: Remote) -> Target {
        Target::Devices { remote: Box::new(remote), origin: Instant::now() }
    }

    /// Gives the simulator its peers. For devices, it checks every variable, and reads the `shown` ones a first time.
    pub fn connect<'a>(
        &mut self,
        opened: Vec<Box<dyn Peer>>,
        shown: &'a [Variable],
        written: impl Iterator<Item = &'a Variable>,
    ) -> Result<(), Error> {
        match self {
            Target::Simulator { peers, .. } => *peers = opened,
            Target::Devices { remote, origin } => {
                // The second argument of `check` says whether the run writes the variable.
                let refusal = |reason: String| codes::DEVICE_VARIABLE_REFUSED.unplaced_error(reason);
                let mut errors: Vec<Diagnostic> = Vec::new();
                errors.extend(
                    shown.iter().filter_map(|variable| remote.check(variable, false).err()).map(refusal),
                );
                errors.extend(written.filter_map(|variable| remote.check(variable, true).err()).map(refusal));
                if shown.is_empty() {
                    errors.push(
                        refusal("no variable of the device is known".into())
                            .with_hint("name some with `--var`"),
                    );
                }
                if !errors.is_empty() {
                    return Err(Error::refused(errors, &Sources::default()));
                }
                remote.begin(shown).map_err(|cause| match cause {
                    SourceError::Failed(reason) => refusal(reason).into(),
                    other => Error::data_source_failed(other),
                })?;
                *origin = Instant::now();
            }
        }
        Ok(())
    }

    /// Makes the simulator follow the wall clock from now on, if there is a `speed`. Devices always follow it.
    pub fn set_speed(&mut self, speed: Option<Speed>) -> Result<(), Error> {
        match self {
            Target::Simulator { controller, .. } => controller.set_speed(speed).map_err(not_started),
            Target::Devices { .. } => Ok(()),
        }
    }

    pub fn source(&mut self) -> &mut dyn DataSource {
        match self {
            Target::Simulator { controller, .. } => &mut **controller,
            Target::Devices { remote, .. } => as_source(remote),
        }
    }

    /// The moment on the wall clock at which the target's clock reaches `time`. Virtual time has no such moment.
    pub fn deadline(&self, time: i64) -> Option<Instant> {
        match self {
            Target::Simulator { controller, .. } => controller.deadline(time),
            Target::Devices { origin, .. } => origin.checked_add(Duration::from_nanos(time.max(0) as u64)),
        }
    }

    /// Lets the peers read and write, just before an instant. A peer's problem ends the run, because a program must
    /// not go on with stale inputs.
    pub fn exchange(&mut self) -> Result<(), Error> {
        let Target::Simulator { controller, peers } = self else { return Ok(()) };
        for peer in peers {
            for (variable, value) in peer.exchange(&controller.boundary()) {
                _ = controller.write(&variable, &value);
            }
            if let Some(problem) = peer.problem() {
                return Err(Error::data_source_failed(problem));
            }
        }
        Ok(())
    }

    /// Saves, sends and switches off what is left after a run with this `result`, and returns what failed in that.
    /// A failure that has already ended the run is not returned again.
    pub fn finish(&mut self, result: &Result<(), Error>) -> Vec<Error> {
        let has_faulted = matches!(result, Err(Error::Faulted(_)));
        match self {
            Target::Simulator { controller, peers } => {
                let failures = peers.iter_mut().filter_map(|peer| {
                    let is_known = has_faulted && peer.problem().is_some();
                    peer.finish(&controller.boundary().at_rest()).err().filter(|_| !is_known)
                });
                failures.map(Error::data_source_failed).collect()
            }
            Target::Devices { remote, .. } => {
                Vec::from_iter(remote.finish().err().filter(|_| !has_faulted).map(Error::data_source_failed))
            }
        }
    }
}
