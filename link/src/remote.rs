//! Devices as one data source.
//!
//! Their values are mirrored in the memory of a hollow controller, where expressions can read them. Writes are kept until
//! something is read or time passes, and then sent together. The first read after that fetches all that is expected.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use scanrig_lang::{Diagnostic, Setup, Span, Value, Variable};
use scanrig_vm::{
    Capabilities, Clock, Controller, DEFAULT_WATCHDOG, DataSource, Expression, SourceError, TaskStatistics,
};

use crate::Device;
use crate::protocol::{Point, Protocol};

/// What a write is given to arrive, beyond a cycle of the device.
const LATENCY: Duration = Duration::from_millis(20);

/// The position of a device, and the number of a point there.
type Key = (usize, usize);

/// One or more real controllers. Its time is the wall clock's, and its "scans" are polls, one in each cycle.
pub struct Remote {
    mirror: Controller,
    devices: Vec<(Device, Box<dyn Protocol>)>,
    /// What each poll fetches, and whether the mirror has its value since the last write or wait.
    expected: BTreeMap<Key, (Variable, bool)>,
    /// In the order of writing, because two points may overlap on their device.
    unsent: Vec<(Key, Value)>,
    /// When something was last sent, until a wait has let that reach a scan.
    sent: Option<Instant>,
    polled: Option<Instant>,
    origin: Instant,
    clock: Clock,
    /// It stays until [`Remote::begin`], so that no caller can overlook it.
    failure: Option<SourceError>,
}

impl Remote {
    /// Checks the settings and maps, but connects to nothing yet. The program should [be hollow](scanrig_lang::Options::is_hollow).
    pub fn new(setup: &Arc<Setup>, devices: &[Device]) -> Result<Remote, Vec<Diagnostic>> {
        let (mut opened, mut errors, mut cycles) = (Vec::new(), Vec::new(), Vec::new());
        for (position, device) in devices.iter().enumerate() {
            let device = match Remote::assigned(device, setup) {
                Ok(own)
                    if opened
                        .iter()
                        .take(position)
                        .any(|(other, _): &(Device, _)| other.controller == own.controller) =>
                {
                    return Err(vec![device.error("is the same controller as another device")]);
                }
                other => other.map_err(|error| vec![error])?,
            };
            cycles.extend(device.cycle().map_err(|error| errors.push(error)).ok().flatten());
            opened.extend(
                (device.kind.open)(&device, setup)
                    .map_err(|own| errors.extend(own))
                    .ok()
                    .map(|protocol| (device, protocol)),
            );
        }
        let mirror = Controller::new(setup, DEFAULT_WATCHDOG)
            .map_err(|cause| vec![Diagnostic::error(Span::NOWHERE, cause.to_string())])?;
        let period = cycles.into_iter().min().map_or(mirror.clock().period, |cycle| cycle.as_nanos() as i64);
        let (expected, unsent, clock) = (BTreeMap::new(), Vec::new(), Clock { period, ..Clock::default() });
        let remote = Remote {
            mirror,
            devices: opened,
            expected,
            unsent,
            sent: None,
            polled: None,
            origin: Instant::now(),
            clock,
            failure: None,
        };
        if errors.is_empty() { Ok(remote) } else { Err(errors) }
    }

    /// The device, with its controller spelt as the program spells it.
    pub(crate) fn assigned(device: &Device, setup: &Setup) -> Result<Device, Diagnostic> {
        let all: Vec<&str> = setup.controllers().collect();
        let controller = match (&device.controller, &all[..]) {
            (None, [] | [_]) => all.first().copied(),
            (None, [first, ..]) => {
                let hint = format!("write `{first}=` before it, or give it a `controller` in project.ron");
                return Err(device.error("must say which of the controllers it is").with_hint(hint));
            }
            (Some(name), _) => {
                Some(*all.iter().find(|own| own.eq_ignore_ascii_case(name)).ok_or_else(|| {
                    device.error(format!("is the controller `{name}`, which the project does not have"))
                })?)
            }
        };
        let mut device = device.clone();
        device.controller = controller.map(String::from);
        Ok(device)
    }

    fn point(&mut self, variable: &Variable) -> Result<(Key, Point), String> {
        let (name, owner) = (variable.name(), self.mirror.setup().controller_of(variable));
        let Some(device) = self.devices.iter().position(|(device, _)| device.controller.as_deref() == owner)
        else {
            return Err(owner
                .map_or(format!("`{name}` belongs to the simulation, and to no device"), |owner| {
                    format!("`{name}` belongs to `{owner}`, which has no device")
                }));
        };
        let (own, protocol) = &mut self.devices[device];
        let point =
            protocol.point(variable).map_err(|reason| format!("on {}, `{name}` {reason}", own.title()))?;
        Ok(((device, point.number), point))
    }

    /// Says why a variable cannot be read, or written. Nothing is sent.
    pub fn check(&mut self, variable: &Variable, is_written: bool) -> Result<(), String> {
        let (((device, _), point), name) = (self.point(variable)?, variable.name());
        match &self.devices[device].0 {
            device if is_written && device.is_read_only => {
                Err(format!("`{name}` would be written, but {} is read-only", device.title()))
            }
            device if is_written && !point.is_writable => {
                Err(format!("on {}, `{name}` lies in a table that cannot be written", device.title()))
            }
            _ => Ok(()),
        }
    }

    /// The variables that its devices are known to have.
    pub fn listed(&self) -> Vec<Variable> {
        self.devices.iter().flat_map(|(_, protocol)| protocol.listed()).map(|point| point.variable).collect()
    }

    /// Starts anew, at time 0. `variables` are read together from now on; and once now, to see that they can be.
    pub fn begin(&mut self, variables: &[Variable]) -> Result<(), SourceError> {
        (self.expected, self.unsent, self.sent, self.failure) = Default::default();
        variables.iter().try_for_each(|variable| self.expect(variable).map(drop))?;
        let fetched = self.fetch();
        (self.origin, self.clock) = (Instant::now(), Clock { period: self.clock.period, ..Clock::default() });
        fetched
    }

    /// Sends what is still to be written, and tells of any failure since it began.
    pub fn finish(&mut self) -> Result<(), SourceError> {
        self.send()
    }

    fn expect(&mut self, variable: &Variable) -> Result<(Key, Variable), SourceError> {
        let (key, point) = self.point(variable).map_err(SourceError::Failed)?;
        Ok((key, self.expected.entry(key).or_insert((point.variable, false)).0.clone()))
    }

    fn fail(&mut self, device: usize, error: SourceError) -> SourceError {
        let title = self.devices[device].0.title();
        let named = match error {
            SourceError::Device(reason) => SourceError::Device(format!("the device {title}: {reason}")),
            other => SourceError::Failed(format!("on {title}, {other}")),
        };
        self.failure.insert(named).clone()
    }

    fn send(&mut self) -> Result<(), SourceError> {
        self.failure.clone().map_or(Ok(()), Err)?;
        let mut unsent = std::mem::take(&mut self.unsent);
        unsent.sort_by_key(|&((device, _), _)| device);
        for own in unsent.chunk_by(|a, b| a.0.0 == b.0.0) {
            let (device, values): (_, Vec<_>) =
                (own[0].0.0, own.iter().map(|((_, point), value)| (*point, value.clone())).collect());
            self.devices[device].1.write(&values).map_err(|error| self.fail(device, error))?;
            self.sent = Some(Instant::now());
            self.forget();
        }
        Ok(())
    }

    fn forget(&mut self) {
        self.expected.values_mut().for_each(|(_, is_known)| *is_known = false);
        self.polled = None;
    }

    fn fetch(&mut self) -> Result<(), SourceError> {
        self.send()?;
        let missing: Vec<Key> =
            self.expected.iter().filter(|(_, (_, is_known))| !is_known).map(|(&key, _)| key).collect();
        for own in missing.chunk_by(|a, b| a.0 == b.0) {
            let (device, points): (_, Vec<_>) = (own[0].0, own.iter().map(|&(_, point)| point).collect());
            let values = self.devices[device].1.read(&points).map_err(|error| self.fail(device, error))?;
            for (key, value) in own.iter().zip(values) {
                self.expected.entry(*key).and_modify(|(variable, is_known)| {
                    *is_known = variable.write(self.mirror.memory_mut(), &value).is_some()
                });
            }
            self.polled = Some(Instant::now());
        }
        Ok(())
    }

    fn wall_time(&self) -> i64 {
        self.origin.elapsed().as_nanos() as i64
    }

    fn sleep_until(&self, time: i64) {
        std::thread::sleep(Duration::from_nanos(time.saturating_sub(self.wall_time()).max(0) as u64));
    }

    /// The cycles that have begun before `time` count as run.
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
        reads.iter().try_for_each(|variable| self.expect(variable).map(drop))?;
        self.fetch()?;
        self.mirror.evaluate(expression)
    }

    fn write(&mut self, variable: &Variable, value: &Value) -> Result<(), SourceError> {
        self.failure.clone().map_or(Ok(()), Err)?;
        self.check(variable, true).map_err(SourceError::Failed)?;
        let ((device, _), _) = self.point(variable).map_err(SourceError::Failed)?;
        let Point { number, variable: holder, .. } =
            self.devices[device].1.point_to_write(variable).map_err(SourceError::Failed)?;
        let key = (device, number);
        // If a bit can be written only with its word, the other bits must be the device's.
        if !holder.is_same(variable) && !self.unsent.iter().any(|(unsent, _)| *unsent == key) {
            self.read(&holder)?;
        }
        self.mirror.write(variable, value)?;
        self.unsent.retain(|(unsent, _)| *unsent != key);
        self.unsent.push((key, self.mirror.read(&holder)?));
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
        // What was fetched a moment ago, at the end of the last wait, is as good as new.
        if self.polled.is_none_or(|polled| polled.elapsed().as_nanos() as i64 > self.clock.period / 10) {
            self.forget();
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
