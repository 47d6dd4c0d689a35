//! Joins the inputs and outputs of a simulated program to a device.
//!
//! A separate thread talks to the device, so no scan waits for the network.

use std::collections::BTreeMap;
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use std::time::Duration;

use scanrig_lang::{Diagnostic, Setup, Type, Value, Variable};
use scanrig_vm::exchange::{Boundary, Peer};
use scanrig_vm::receive_within;

use crate::lock::lock;
use crate::protocol::{Point, Protocol};
use crate::whole_scans::WholeScans;
use crate::{Device, Remote, codes};

/// How long to wait after a failure before connecting again.
const RETRY_DELAY: Duration = Duration::from_millis(500);

/// What the controller's thread and the device's thread both use.
#[derive(Default)]
struct ProcessImage {
    /// The outputs, by the numbers of their points. All are sent in each cycle, as I/O modules with a watchdog expect.
    outputs: BTreeMap<usize, Value>,
    /// The values of [`Running::inputs`], in the same order. The list is empty while the device fails.
    inputs: Vec<Value>,
    /// Why the last exchange failed, in words.
    failure: Option<String>,
}

/// Remote I/O that is attached to a controller.
struct Running {
    inputs: Vec<Point>,
    outputs: Vec<Point>,
    /// Follows the variables of `outputs`.
    scans: WholeScans,
    shared: Arc<Mutex<ProcessImage>>,
    /// Wakes the thread, so that a changed output is sent at once. Dropping the sender ends the thread.
    wake: SyncSender<()>,
    /// The thread gives the client back when it ends, so that the outputs can be switched off.
    thread: JoinHandle<Box<dyn Protocol>>,
}

/// A device's client, and its points sorted by their direction.
struct Wiring {
    protocol: Box<dyn Protocol>,
    inputs: Vec<Point>,
    outputs: Vec<Point>,
}

/// Exchanges a simulated program's inputs and outputs with a device.
///
/// The `%Q` variables, and all others that the program writes, are sent to the device. The other variables of the map
/// are read from the device.
pub struct RemoteIo {
    device: Device,
    running: Option<Running>,
}

/// Writes all outputs, and then reads all `inputs`. Returns whether that succeeded. `title` names the device.
fn exchange(
    protocol: &mut dyn Protocol,
    inputs: &[usize],
    shared: &Mutex<ProcessImage>,
    title: &str,
) -> bool {
    let outputs: Vec<(usize, Value)> = lock(shared).outputs.clone().into_iter().collect();
    let written = if outputs.is_empty() { Ok(()) } else { protocol.write(&outputs) };
    let read = written.and_then(|()| if inputs.is_empty() { Ok(Vec::new()) } else { protocol.read(inputs) });
    let mut state = lock(shared);
    state.failure = read.as_ref().err().map(|error| format!("the remote I/O {title}: {error}"));
    state.inputs = read.unwrap_or_default();
    state.failure.is_none()
}

impl RemoteIo {
    /// Remote I/O on `device`. The connection is made when it is attached to a controller.
    pub fn new(device: Device) -> RemoteIo {
        RemoteIo { device, running: None }
    }

    /// Checks the device's settings and map. Nothing is sent.
    pub fn check(&self, setup: &Arc<Setup>) -> Result<(), Vec<Diagnostic>> {
        self.open(setup).map(drop)
    }

    fn open(&self, setup: &Arc<Setup>) -> Result<Wiring, Vec<Diagnostic>> {
        let device = Remote::assigned(&self.device, setup)
            .and_then(|device| device.cycle().map(|_| device))
            .map_err(|error| vec![error])?;
        let protocol = (device.kind.open)(&device, setup)?;
        let points = protocol.listed();
        let located = setup.located(device.controller.as_deref());
        let writers = setup.writers(&points.iter().map(|point| point.variable.clone()).collect::<Vec<_>>());
        let mut inputs = Vec::new();
        let mut outputs = Vec::new();
        for (point, writers) in points.into_iter().zip(writers) {
            // The area is the letter after the `%` of a direct address: I, Q or M.
            let area = located
                .iter()
                .find(|(_, variable)| variable.is_same(&point.variable))
                .and_then(|(address, _)| address.chars().nth(1));
            let is_written = writers.iter().any(|&task| !setup.tasks()[task].is_simulation());
            match area {
                // The default map has the `%M` variables too, but they are neither inputs nor outputs.
                Some('M') if device.map.is_empty() => {}
                Some('I') => inputs.push(point),
                _ if area != Some('Q') && !is_written => inputs.push(point),
                _ if !point.is_writable => {
                    return Err(vec![device.error(
                        codes::OUTPUT_NOT_WRITABLE,
                        format!(
                            "has the output `{}` in a table that cannot be written",
                            point.variable.name()
                        ),
                    )]);
                }
                _ if device.is_read_only => {}
                _ => outputs.push(point),
            }
        }
        if inputs.is_empty() && outputs.is_empty() {
            return Err(vec![
                device
                    .error(codes::UNUSED_REMOTE_IO, "has none of the program's inputs and outputs")
                    .with_hint("give them addresses such as %IX0.0, or give the device a `map`"),
            ]);
        }
        Ok(Wiring { protocol, inputs, outputs })
    }

    /// Ends the thread. Returns the client and the outputs, if the thread was running.
    fn stop(&mut self) -> Option<(Box<dyn Protocol>, Vec<Point>)> {
        let Running { outputs, wake, thread, .. } = self.running.take()?;
        drop(wake);
        Some((thread.join().ok()?, outputs))
    }
}

impl Peer for RemoteIo {
    /// The first inputs are read here, so that no scan runs without them.
    fn attach(&mut self, setup: &Arc<Setup>) -> Result<(), String> {
        let Wiring { mut protocol, inputs, outputs } =
            self.open(setup).map_err(|errors| errors[0].message().to_string())?;
        self.stop();
        let shared = Arc::<Mutex<ProcessImage>>::default();
        let title = self.device.title();
        let points: Vec<usize> = inputs.iter().map(|point| point.number).collect();
        exchange(&mut *protocol, &points, &shared, &title);
        let period = Duration::from_nanos(scanrig_lang::cycle_of(setup.tasks()) as u64);
        let cycle = self.device.cycle().ok().flatten().unwrap_or(period);
        let image = shared.clone();
        let (wake, wakeups): (_, Receiver<()>) = sync_channel(1);
        let work = move || {
            let mut pause = cycle;
            while receive_within(&wakeups, pause) != Err(RecvTimeoutError::Disconnected) {
                pause = if exchange(&mut *protocol, &points, &image, &title) { cycle } else { RETRY_DELAY };
            }
            protocol
        };
        let thread = std::thread::Builder::new()
            .name("remote I/O".into())
            .spawn(work)
            .map_err(|cause| format!("cannot start a thread: {cause}"))?;
        let scans = WholeScans::new(setup, outputs.iter().map(|point| point.variable.clone()).collect());
        self.running = Some(Running { inputs, outputs, scans, shared, wake, thread });
        Ok(())
    }

    fn exchange(&mut self, boundary: &Boundary<'_>) -> Vec<(Variable, Value)> {
        let Some(Running { inputs, outputs, scans, shared, wake, .. }) = &mut self.running else {
            return Vec::new();
        };
        scans.look(boundary);
        let mut state = lock(shared);
        for (position, value) in scans.take_changes() {
            state.outputs.insert(outputs[position].number, value.clone());
            if state.failure.is_none() {
                _ = wake.try_send(());
            }
        }
        let is_new = |(point, value): &(&Point, &Value)| {
            boundary.is_between_scans()
                && !point.variable.read(boundary.memory).is_some_and(|old| old.is_identical(value))
        };
        inputs
            .iter()
            .zip(&state.inputs)
            .filter(is_new)
            .map(|(point, value)| (point.variable.clone(), value.clone()))
            .collect()
    }

    fn problem(&mut self) -> Option<String> {
        lock(&self.running.as_ref()?.shared).failure.clone()
    }

    /// Switches the outputs off, as a controller does when it stops.
    fn finish(&mut self, _: &Boundary<'_>) -> Result<(), String> {
        let Some((mut protocol, outputs)) = self.stop().filter(|(_, outputs)| !outputs.is_empty()) else {
            return Ok(());
        };
        let zero = |ty: &Type| Value::decode(&vec![0; ty.size() as usize], ty);
        let mut sent = Ok(());
        // Each output is written alone. If zero does not fit one output on the device, the others are still switched off.
        for point in &outputs {
            let written =
                protocol.write(&Vec::from_iter(zero(point.variable.ty()).map(|zero| (point.number, zero))));
            let is_gone = matches!(written, Err(scanrig_vm::SourceError::Device(_)));
            sent = sent.and(written);
            if is_gone {
                break;
            }
        }
        sent.map_err(|error| {
            format!("the outputs of the remote I/O {} may still be on: {error}", self.device.title())
        })
    }
}
