//! One or more devices as a data source for tests.
//!
//! The devices' values are copied into a mirror: a controller that has the program's variables but runs no code. The
//! expressions of tests are evaluated on the mirror. Writes are kept until something is read or time passes, and are then
//! sent together. The first read after that fetches all the variables that the test is expected to read.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use scanrig_lang::{Caseless, Diagnostic, Setup, Span, Value, Variable};
use scanrig_vm::{
    Capabilities, Clock, Controller, DEFAULT_WATCHDOG, DataSource, Expression, SourceError, TaskStatistics,
};

use crate::access::{Access, AccessError};
use crate::protocol::{Point, Protocol};
use crate::{Device, codes};

/// The time that a write is given to reach a device, in addition to one cycle of the device.
const LATENCY: Duration = Duration::from_millis(20);

/// Names one point among those of all devices.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    /// The position in [`Remote::devices`].
    device: usize,
    /// The [number](Point::number) of the point on that device.
    point: usize,
}

/// A device with its client.
struct OpenDevice {
    device: Device,
    protocol: Box<dyn Protocol>,
}

/// A variable that each poll fetches.
struct Expected {
    variable: Variable,
    /// Whether the mirror has got the device's value since the last write or wait.
    is_fresh: bool,
}

/// One or more real controllers. Its time is the wall clock's, and its "scans" are polls, one in each cycle.
pub struct Remote {
    mirror: Controller,
    devices: Vec<OpenDevice>,
    expected: BTreeMap<Key, Expected>,
    /// The writes that wait to be sent. Their order is kept, because two points may overlap on their device.
    unsent: Vec<(Key, Value)>,
    /// When the last write was sent. The next wait takes this, and gives the write time to reach a scan.
    sent: Option<Instant>,
    /// When the expected variables were fetched, if they are still fresh.
    polled: Option<Instant>,
    /// The moment that is time 0 on `clock`.
    origin: Instant,
    clock: Clock,
    /// The failure of a device. It is returned again until [`Remote::begin`], so that no caller can overlook it.
    failure: Option<SourceError>,
}

impl Remote {
    /// Checks the settings and maps, but connects to nothing yet.
    ///
    /// The program should be compiled with its [declarations only](scanrig_lang::Options::is_hollow).
    pub fn new(setup: &Arc<Setup>, devices: &[Device]) -> Result<Remote, Vec<Diagnostic>> {
        let mut opened: Vec<OpenDevice> = Vec::new();
        let mut errors = Vec::new();
        let mut cycles = Vec::new();
        for given in devices {
            let device = Remote::assigned(given, setup).map_err(|error| vec![error])?;
            if opened.iter().any(|other| other.device.controller == device.controller) {
                let problem = "is the same controller as another device";
                return Err(vec![given.error(codes::WRONG_DEVICE_CONTROLLER, problem)]);
            }
            match device.cycle() {
                Ok(cycle) => cycles.extend(cycle),
                Err(error) => errors.push(error),
            }
            match (device.kind.open)(&device, setup) {
                Ok(protocol) => opened.push(OpenDevice { device, protocol }),
                Err(problems) => errors.extend(problems),
            }
        }
        let mirror = Controller::new(setup, DEFAULT_WATCHDOG)
            .map_err(|cause| vec![codes::DEVICE_CLIENT_FAILED.error(Span::NOWHERE, cause.to_string())])?;
        if !errors.is_empty() {
            return Err(errors);
        }
        let period = cycles.into_iter().min().map_or(mirror.clock().period, |cycle| cycle.as_nanos() as i64);
        Ok(Remote {
            mirror,
            devices: opened,
            expected: BTreeMap::new(),
            unsent: Vec::new(),
            sent: None,
            polled: None,
            origin: Instant::now(),
            clock: Clock { period, ..Clock::default() },
            failure: None,
        })
    }

    /// A copy of `device` whose `controller` is filled in, and spelt as the program spells it.
    pub(crate) fn assigned(device: &Device, setup: &Setup) -> Result<Device, Diagnostic> {
        let all: Vec<&str> = setup.controllers().collect();
        let controller = match (&device.controller, &all[..]) {
            (None, [] | [_]) => all.first().copied(),
            (None, [first, ..]) => {
                let hint = format!("write `{first}=` before it, or give it a `controller` in project.ron");
                return Err(device
                    .error(codes::WRONG_DEVICE_CONTROLLER, "must say which of the controllers it is")
                    .with_hint(hint));
            }
            (Some(name), _) => Some(*all.iter().find(|known| known.is_same_name(name)).ok_or_else(|| {
                device.error(
                    codes::WRONG_DEVICE_CONTROLLER,
                    format!("is the controller `{name}`, which the project does not have"),
                )
            })?),
        };
        let mut device = device.clone();
        device.controller = controller.map(String::from);
        Ok(device)
    }

    /// Finds the device of `variable`, and the point there that covers it.
    fn point(&mut self, variable: &Variable) -> Result<(Key, Point), AccessError> {
        let name = || variable.name().to_string();
        let owner = self.mirror.setup().controller_of(variable);
        let Some(position) = self.devices.iter().position(|open| open.device.controller.as_deref() == owner)
        else {
            return Err(match owner {
                Some(controller) => AccessError::NoDevice { variable: name(), controller: controller.into() },
                None => AccessError::Simulated { variable: name() },
            });
        };
        let OpenDevice { device, protocol } = &mut self.devices[position];
        let point = protocol.point(variable).map_err(|reason| AccessError::NoPoint {
            variable: name(),
            device: device.title(),
            reason,
        })?;
        Ok((Key { device: position, point: point.number }, point))
    }

    /// Checks that a variable can be read or, if it `is_written`, that it can be written. Nothing is sent.
    pub fn check(&mut self, variable: &Variable, is_written: bool) -> Result<(), String> {
        let access = if is_written { Access::Write } else { Access::Read };
        self.check_access(variable, access).map_err(|error| error.to_string())
    }

    pub(crate) fn check_access(&mut self, variable: &Variable, access: Access) -> Result<(), AccessError> {
        let (key, point) = self.point(variable)?;
        let device = &self.devices[key.device].device;
        match access {
            Access::Write if device.is_read_only => {
                Err(AccessError::ReadOnlyDevice { variable: variable.name().into(), device: device.title() })
            }
            Access::Write if !point.is_writable => {
                Err(AccessError::ReadOnlyTable { variable: variable.name().into(), device: device.title() })
            }
            _ => Ok(()),
        }
    }

    /// The variables that the devices are known to have, from their maps or from the default map of Modbus.
    pub fn listed(&self) -> Vec<Variable> {
        self.devices.iter().flat_map(|open| open.protocol.listed()).map(|point| point.variable).collect()
    }

    /// Starts again at time 0, and forgets any earlier failure.
    ///
    /// `variables` are fetched together from now on. They are also fetched once now, to find out whether they can
    /// be read.
    pub fn begin(&mut self, variables: &[Variable]) -> Result<(), SourceError> {
        self.expected.clear();
        self.unsent.clear();
        self.sent = None;
        self.failure = None;
        variables.iter().try_for_each(|variable| self.expect(variable))?;
        let fetched = self.fetch();
        self.origin = Instant::now();
        self.clock = Clock { period: self.clock.period, ..Clock::default() };
        fetched
    }

    /// Sends the writes that are still waiting. Returns any failure of a device since [`Remote::begin`].
    pub fn finish(&mut self) -> Result<(), SourceError> {
        self.send()
    }

    /// Adds the point that covers `variable` to those that each poll fetches.
    fn expect(&mut self, variable: &Variable) -> Result<(), AccessError> {
        let (key, point) = self.point(variable)?;
        self.expected.entry(key).or_insert(Expected { variable: point.variable, is_fresh: false });
        Ok(())
    }

    /// Adds the device's name to `error`, and remembers it as the failure.
    fn fail(&mut self, device: usize, error: SourceError) -> SourceError {
        let title = self.devices[device].device.title();
        let named = match error {
            SourceError::Device(reason) => SourceError::Device(format!("the device {title}: {reason}")),
            other => SourceError::Failed(format!("on {title}, {other}")),
        };
        self.failure.insert(named).clone()
    }

    /// Sends the waiting writes, device by device.
    fn send(&mut self) -> Result<(), SourceError> {
        self.failure.clone().map_or(Ok(()), Err)?;
        let mut unsent = std::mem::take(&mut self.unsent);
        // The sort is stable, so the writes to each device keep their order.
        unsent.sort_by_key(|(key, _)| key.device);
        for writes in unsent.chunk_by(|(a, _), (b, _)| a.device == b.device) {
            let device = writes[0].0.device;
            let values: Vec<_> = writes.iter().map(|(key, value)| (key.point, value.clone())).collect();
            self.devices[device].protocol.write(&values).map_err(|error| self.fail(device, error))?;
            self.sent = Some(Instant::now());
            self.mark_stale();
        }
        Ok(())
    }

    /// Makes the next read fetch all expected variables again.
    fn mark_stale(&mut self) {
        for expected in self.expected.values_mut() {
            expected.is_fresh = false;
        }
        self.polled = None;
    }

    /// Sends the waiting writes, and then reads into the mirror each expected variable that is not fresh.
    fn fetch(&mut self) -> Result<(), SourceError> {
        self.send()?;
        let stale: Vec<Key> =
            self.expected.iter().filter(|(_, expected)| !expected.is_fresh).map(|(&key, _)| key).collect();
        for keys in stale.chunk_by(|a, b| a.device == b.device) {
            let device = keys[0].device;
            let points: Vec<usize> = keys.iter().map(|key| key.point).collect();
            let values =
                self.devices[device].protocol.read(&points).map_err(|error| self.fail(device, error))?;
            for (key, value) in keys.iter().zip(values) {
                if let Some(expected) = self.expected.get_mut(key) {
                    expected.is_fresh = expected.variable.write(self.mirror.memory_mut(), &value).is_some();
                }
            }
            self.polled = Some(Instant::now());
        }
        Ok(())
    }

    /// The nanoseconds that have passed since time 0.
    fn wall_time(&self) -> i64 {
        self.origin.elapsed().as_nanos() as i64
    }

    fn sleep_until(&self, time: i64) {
        std::thread::sleep(Duration::from_nanos(time.saturating_sub(self.wall_time()).max(0) as u64));
    }

    /// Moves the clock forward to `time`. The cycles that have begun before `time` count as run.
    fn move_to(&mut self, time: i64) {
        let clock = &mut self.clock;
        clock.now = clock.now.max(time);
        clock.cycle = clock.cycle.max((clock.now as u64).div_ceil(clock.period as u64));
        clock.next_scan = clock.cycle as i64 * clock.period;
        clock.next_release = clock.next_scan;
    }
}

fn unable(what: &str) -> SourceError {
    SourceError::Failed(format!("a device cannot {what}"))
}

impl DataSource for Remote {
    fn setup(&self) -> &Setup {
        self.mirror.setup()
    }

    fn capabilities(&self) -> Capabilities {
        Capabilities::default()
    }

    fn clock(&self) -> Clock {
        self.clock
    }

    fn task_statistics(&self) -> Vec<TaskStatistics> {
        Vec::new()
    }

    fn read(&mut self, variable: &Variable) -> Result<Value, SourceError> {
        self.expect(variable)?;
        self.fetch()?;
        self.mirror.read(variable)
    }

    fn evaluate(&mut self, expression: &Expression) -> Result<Value, SourceError> {
        let reads = expression.reads().ok_or_else(|| unable("give what an index or a call computes"))?;
        reads.iter().try_for_each(|variable| self.expect(variable))?;
        self.fetch()?;
        self.mirror.evaluate(expression)
    }

    fn remembered(&mut self) -> Option<&mut scanrig_vm::RememberedValues> {
        self.mirror.remembered()
    }

    fn write(&mut self, variable: &Variable, value: &Value) -> Result<(), SourceError> {
        self.failure.clone().map_or(Ok(()), Err)?;
        self.check_access(variable, Access::Write)?;
        let device = self.point(variable)?.0.device;
        let point = self.devices[device].protocol.point_to_write(variable);
        let point = point.map_err(|reason| SourceError::Failed(reason.to_string()))?;
        let key = Key { device, point: point.number };
        // If a bit can be written only with its whole word, the word is read first, so that the other bits keep
        // their values.
        if !point.variable.is_same(variable) && !self.unsent.iter().any(|(unsent, _)| *unsent == key) {
            self.read(&point.variable)?;
        }
        self.mirror.write(variable, value)?;
        self.unsent.retain(|(unsent, _)| *unsent != key);
        self.unsent.push((key, self.mirror.read(&point.variable)?));
        Ok(())
    }

    fn force(&mut self, _: &Variable, _: &Value) -> Result<(), SourceError> {
        Err(unable("force a variable"))
    }

    fn release(&mut self, _: &Variable) -> Result<(), SourceError> {
        Err(unable("force a variable"))
    }

    fn mock(&mut self, _: &Variable) -> Result<(), SourceError> {
        Err(unable("mock an instance"))
    }

    fn begin_wait(&mut self, counts_cycles: bool) -> Result<(), SourceError> {
        self.send()?;
        // The write may just have missed a scan, and a scan's outputs show only at the end of its cycle.
        if let Some(sent) = self.sent.take().filter(|_| counts_cycles) {
            std::thread::sleep(
                (Duration::from_nanos(self.clock.period as u64) + LATENCY).saturating_sub(sent.elapsed()),
            );
        }
        self.move_to(self.wall_time());
        Ok(())
    }

    fn step(&mut self, until: i64) -> Result<bool, SourceError> {
        self.send()?;
        let is_due = self.clock.next_scan < until;
        self.sleep_until(self.clock.next_scan.min(until));
        // Values that were fetched within the last tenth of a cycle, at the end of the last wait, are not fetched again.
        if self.polled.is_none_or(|polled| polled.elapsed().as_nanos() as i64 > self.clock.period / 10) {
            self.mark_stale();
        }
        let started = self.wall_time();
        self.fetch()?;
        if is_due {
            self.clock.scan_start = started;
        }
        self.move_to(if is_due { started + 1 } else { until });
        Ok(is_due)
    }
}
