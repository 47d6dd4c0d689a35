//! Keeps the mirror of a device up to date from a thread of its own, so that a screen never waits for the network.

use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use scanrig_lang::{Diagnostic, Setup, Span, Value, Variable};
use scanrig_vm::debugger::{Proxy, Standing};
use scanrig_vm::{DataSource, SourceError, receive_within};

use crate::access::Access;
use crate::lock::lock;
use crate::{Device, Remote, codes};

/// A variable that nobody has asked for in this time is no longer polled.
const WATCH_TIME: Duration = Duration::from_secs(5);
/// How long to wait after a failure before connecting again.
const RETRY_DELAY: Duration = Duration::from_millis(500);
/// How long a failed write is shown as a problem.
const LOST_WRITE_TIME: Duration = Duration::from_secs(8);
/// The shortest time between two polls. A screen cannot show faster changes.
const LEAST_INTERVAL: Duration = Duration::from_millis(20);

/// A variable that is polled.
struct Watched {
    variable: Variable,
    /// When the debugger last asked for the variable.
    asked: Instant,
    /// The value from the last poll that succeeded.
    value: Option<Value>,
    /// Whether the value has changed since the debugger last fetched it.
    is_new: bool,
    /// Why the device does not give the variable, in words.
    refusal: Option<String>,
}

/// What the polling thread and the debugger's thread both use.
#[derive(Default)]
struct PollState {
    watched: Vec<Watched>,
    /// Why the last poll failed, in words. All values are stale then.
    outage: Option<String>,
    /// Why the last write failed, in words, and when.
    lost_write: Option<(String, Instant)>,
}

/// Reads and writes devices in the background, for a debugger that
/// [stands for](scanrig_vm::debugger::Debugger::stand_for) them. The poller connects again after each failure.
pub struct Poller {
    /// Checks on the debugger's thread whether a variable can be read or written. It never connects.
    checker: Remote,
    shared: Arc<Mutex<PollState>>,
    /// Passes writes to the polling thread. Dropping the sender ends that thread.
    writes: Option<Sender<(Variable, Value)>>,
    thread: Option<JoinHandle<()>>,
}

impl Poller {
    /// Checks the settings and maps as [`Remote::new`] does, and starts the polling thread.
    pub fn new(setup: &Arc<Setup>, devices: &[Device]) -> Result<Poller, Vec<Diagnostic>> {
        let checker = Remote::new(setup, devices)?;
        let mut remote = Remote::new(setup, devices)?;
        let shared = Arc::<Mutex<PollState>>::default();
        let state = shared.clone();
        let (writes, inbox) = channel::<(Variable, Value)>();
        let interval = Duration::from_nanos(remote.clock().period as u64).max(LEAST_INTERVAL);
        let work = move || {
            loop {
                let pause = if poll(&mut remote, &state) { interval } else { RETRY_DELAY };
                match receive_within(&inbox, pause) {
                    Ok((variable, value)) => {
                        let sent = remote
                            .begin(&[])
                            .and_then(|()| remote.write(&variable, &value))
                            .and_then(|()| remote.finish());
                        lock(&state).lost_write = sent.err().map(|error| {
                            (format!("`{}` was not written: {error}", variable.name()), Instant::now())
                        });
                    }
                    Err(RecvTimeoutError::Timeout) => {}
                    Err(RecvTimeoutError::Disconnected) => return,
                }
            }
        };
        let thread = std::thread::Builder::new().name("poller".into()).spawn(work);
        let thread = thread.map_err(|cause| {
            vec![codes::DEVICE_CLIENT_FAILED.error(Span::NOWHERE, format!("cannot start a thread: {cause}"))]
        })?;
        Ok(Poller { checker, shared, writes: Some(writes), thread: Some(thread) })
    }
}

/// Reads all watched variables once. Returns whether the devices have answered.
fn poll(remote: &mut Remote, shared: &Mutex<PollState>) -> bool {
    let mut state = lock(shared);
    state.watched.retain(|watched| watched.asked.elapsed() < WATCH_TIME);
    let mut known = Vec::new();
    let mut new = Vec::new();
    for watched in state.watched.iter().filter(|watched| watched.refusal.is_none()) {
        let list = if watched.value.is_some() { &mut known } else { &mut new };
        list.push(watched.variable.clone());
    }
    // The lock is not held while the network is used, so that the screen never waits.
    drop(state);
    let mut read = |variables: &[Variable]| -> Result<Vec<_>, SourceError> {
        remote.begin(variables)?;
        variables.iter().map(|variable| Ok((variable.clone(), Ok(remote.read(variable)?)))).collect()
    };
    let results = read(&[&known[..], &new].concat()).or_else(|error| match error {
        // One name that the device does not know must not hide the others.
        SourceError::Failed(_) => known.iter().chain(&new).try_fold(Vec::new(), |mut results, variable| {
            match read(std::slice::from_ref(variable)) {
                Err(SourceError::Failed(reason)) => results.push((variable.clone(), Err(reason))),
                other => results.extend(other?),
            }
            Ok(results)
        }),
        other => Err(other),
    });
    let mut state = lock(shared);
    state.outage = results.as_ref().err().map(|error| format!("STALE: {error}. Trying again."));
    for (variable, result) in results.unwrap_or_default() {
        if let Some(watched) = state.watched.iter_mut().find(|watched| watched.variable.is_same(&variable)) {
            watched.is_new |= result.as_ref().ok() != watched.value.as_ref();
            watched.value = result.clone().ok();
            watched.refusal = result.err();
        }
    }
    state.outage.is_none()
}

impl Proxy for Poller {
    fn standing(&mut self, variable: &Variable) -> Standing {
        let mut state = lock(&self.shared);
        let is_stale = state.outage.is_some();
        let Some(watched) = state.watched.iter_mut().find(|watched| watched.variable.is_same(variable))
        else {
            let refusal =
                self.checker.check_access(variable, Access::Read).err().map(|error| error.to_string());
            state.watched.push(Watched {
                variable: variable.clone(),
                asked: Instant::now(),
                value: None,
                is_new: false,
                refusal,
            });
            drop(state);
            return self.standing(variable);
        };
        watched.asked = Instant::now();
        match (&watched.refusal, &watched.value) {
            (Some(reason), _) => Standing::Unknown(reason.clone()),
            (None, None) => {
                Standing::Unknown(format!("`{}` has not been read from the device yet", variable.name()))
            }
            (None, Some(_)) if is_stale => Standing::Stale,
            (None, Some(_)) => Standing::Fresh,
        }
    }

    fn news(&mut self) -> Vec<(Variable, Value)> {
        let mut state = lock(&self.shared);
        let news = state.watched.iter_mut().filter_map(|watched| {
            std::mem::take(&mut watched.is_new)
                .then(|| Some((watched.variable.clone(), watched.value.clone()?)))?
        });
        news.collect()
    }

    fn write(&mut self, variable: &Variable, value: &Value) -> Result<(), SourceError> {
        self.checker.check_access(variable, Access::Write)?;
        if lock(&self.shared).outage.is_some() {
            return Err(SourceError::Device(format!(
                "`{}` is not written, because its device does not answer",
                variable.name()
            )));
        }
        if let Some(writes) = &self.writes {
            _ = writes.send((variable.clone(), value.clone()));
        }
        Ok(())
    }

    fn problem(&mut self) -> Option<String> {
        let state = lock(&self.shared);
        state.outage.clone().or(state
            .lost_write
            .clone()
            .filter(|(_, at)| at.elapsed() < LOST_WRITE_TIME)
            .map(|(words, _)| words))
    }
}

impl Drop for Poller {
    /// Waits for the thread, because the last writes, such as the release of a button, must still arrive.
    fn drop(&mut self) {
        self.writes = None;
        if let Some(thread) = self.thread.take() {
            _ = thread.join();
        }
    }
}
