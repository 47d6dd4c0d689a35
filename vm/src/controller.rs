//! The simulator: compiled code, and one block of memory.

use std::sync::{Arc, OnceLock};

use scanrig_lang::{Setup, Value, Variable};

use crate::clock::Schedule;
use crate::codegen::{self, Entry, Executable};
use crate::native::{PADDING, Stop};
use crate::probes::{Cells, Probes};
use crate::{Capabilities, Clock, DataSource, Expression, Fault, Frame, SourceError, TaskStatistics};

/// The fuel of one scan, unless a project sets its own. A unit is about one simple statement.
pub const DEFAULT_WATCHDOG: u64 = 200_000_000;

/// The code of some setups of one program. Their tasks are its entries, in order.
#[derive(Debug)]
struct Shared {
    setups: Vec<(Arc<Setup>, Schedule)>,
    plain: Executable,
    /// Compiled when a probe is first set, so that a run without any pays for none.
    probed: OnceLock<Result<Executable, String>>,
    watchdog: u64,
}

fn compile<'a>(
    setups: impl Iterator<Item = &'a Arc<Setup>> + Clone,
    with_probes: bool,
) -> Result<Executable, String> {
    let entries = setups.clone().flat_map(|setup| {
        setup.tasks().iter().map(|task| Entry {
            function: &task.function,
            arguments: 0,
            frame: task.stack as usize,
            memory_size: setup.memory_size(),
        })
    });
    codegen::compile(
        setups.clone().next().ok_or("there is nothing to compile")?,
        &entries.collect::<Vec<_>>(),
        with_probes,
    )
}

#[derive(Clone, Debug)]
struct State {
    memory: Vec<u8>,
    probes: Probes,
    fault: Option<Box<Fault>>,
}

/// All that a [`Controller`] was at one moment between scans.
#[derive(Clone, Debug)]
pub struct Snapshot {
    setup: Arc<Setup>,
    state: State,
}

/// A simulated controller, in virtual time. A clone shares the code and goes on by itself.
#[derive(Clone, Debug)]
pub struct Controller {
    shared: Arc<Shared>,
    /// Its setup's position among those that share the code, and that of its first task among the entries.
    position: usize,
    first_entry: usize,
    state: State,
}

impl Controller {
    /// Compiles `setup` to machine code, and stands before its first scan. `watchdog` is the fuel of one scan.
    pub fn new(setup: &Arc<Setup>, watchdog: u64) -> Result<Controller, SourceError> {
        Controller::each(std::slice::from_ref(setup), watchdog)
            .map(|mut controllers| controllers.swap_remove(0))
    }

    /// One controller for each of some setups of one program. The code is compiled once for all.
    pub fn each(setups: &[Arc<Setup>], watchdog: u64) -> Result<Vec<Controller>, SourceError> {
        if !setups.windows(2).all(|pair| std::ptr::eq(pair[0].functions(), pair[1].functions())) {
            return Err(SourceError::Failed("these setups come from different programs".into()));
        }
        let plain = compile(setups.iter(), false).map_err(SourceError::Failed)?;
        let scheduled = setups.iter().map(|setup| (setup.clone(), Schedule::new(setup.tasks()))).collect();
        let shared = Arc::new(Shared { setups: scheduled, plain, probed: OnceLock::new(), watchdog });
        let mut next_entry = 0;
        let controllers = setups.iter().enumerate().map(|(position, setup)| {
            let mut memory = vec![0; setup.memory_size() + PADDING];
            setup.initialize(&mut memory);
            let first_entry = next_entry;
            next_entry += setup.tasks().len();
            Controller {
                shared: shared.clone(),
                position,
                first_entry,
                state: State { memory, probes: Probes::default(), fault: None },
            }
        });
        Ok(controllers.collect())
    }

    /// Variables, timers, the clock, forces and mocks, as they are now.
    pub fn snapshot(&self) -> Snapshot {
        Snapshot { setup: self.shared.setups[self.position].0.clone(), state: self.state.clone() }
    }

    /// Goes back, or forward, to a snapshot of a controller with the same setup.
    pub fn restore(&mut self, snapshot: &Snapshot) -> Result<(), SourceError> {
        if !std::ptr::eq(&*snapshot.setup, self.setup()) {
            return Err(SourceError::Failed("the snapshot is of another controller".into()));
        }
        self.state.clone_from(&snapshot.state);
        Ok(())
    }

    fn cells(&self, variable: &Variable) -> Result<Cells, SourceError> {
        let range = variable.locate(&self.state.memory).ok_or_else(|| unbound(variable))?;
        Ok(Cells { range, mask: variable.mask() })
    }

    /// Writes a value, and returns where and as which bytes.
    fn put(&mut self, variable: &Variable, value: &Value) -> Result<(Cells, Vec<u8>), SourceError> {
        variable.check_writable().map_err(|error| SourceError::Failed(error.message().into()))?;
        let misfit = || {
            SourceError::Failed(format!(
                "{} does not fit `{}`, which is {}",
                value.to_literal(variable.ty()),
                variable.name(),
                variable.ty()
            ))
        };
        let (cells, bytes) = (self.cells(variable)?, variable.encode(value).ok_or_else(misfit)?);
        cells.write(&mut self.state.memory, &bytes);
        Ok((cells, bytes))
    }

    /// Gives `run` the schedule, the memory, and a way to run one scan of a task. A fault stays.
    fn scanning<T>(
        &mut self,
        run: impl FnOnce(&Setup, &Schedule, &mut [u8], Scanner<'_>) -> Result<T, Box<Stop>>,
    ) -> Result<T, SourceError> {
        let State { memory, probes, fault } = &mut self.state;
        if let Some(fault) = fault {
            return Err(SourceError::Fault(fault.clone()));
        }
        let Shared { setups, plain, probed, watchdog } = &*self.shared;
        let (setup, schedule) = &setups[self.position];
        let probes = (!probes.is_empty()).then_some(probes);
        let executable = match probes {
            None => plain,
            Some(_) => probed
                .get_or_init(|| compile(setups.iter().map(|(setup, _)| setup), true))
                .as_ref()
                .map_err(|reason| SourceError::Failed(reason.clone()))?,
        };
        run(
            setup,
            schedule,
            memory,
            Scanner { executable, first_entry: self.first_entry, probes, fuel: *watchdog },
        )
        .map_err(|stop| {
            SourceError::Fault(
                fault
                    .insert(Box::new(executable.fault(setup, &stop, schedule.clock(memory), *watchdog)))
                    .clone(),
            )
        })
    }
}

struct Scanner<'a> {
    executable: &'a Executable,
    first_entry: usize,
    probes: Option<&'a mut Probes>,
    fuel: u64,
}

impl Scanner<'_> {
    #[inline]
    fn scan(&mut self, memory: &mut [u8], task: usize, time: i64) -> Result<(), Box<Stop>> {
        self.executable.code.run(self.first_entry + task, memory, self.probes.as_deref_mut(), time, self.fuel)
    }
}

fn unbound(variable: &Variable) -> SourceError {
    SourceError::Failed(format!(
        "`{}` is a VAR_IN_OUT, and stands for no variable until its block is first called",
        variable.name()
    ))
}

impl DataSource for Controller {
    fn setup(&self) -> &Setup {
        &self.shared.setups[self.position].0
    }

    fn capabilities(&self) -> Capabilities {
        Capabilities { force: true, mock: true, repeatable: true }
    }

    fn clock(&self) -> Clock {
        self.shared.setups[self.position].1.clock(&self.state.memory)
    }

    fn task_statistics(&self) -> Vec<TaskStatistics> {
        let tasks = self.setup().tasks().iter().enumerate();
        tasks
            .map(|(index, task)| TaskStatistics {
                name: task.name.clone(),
                scans: Schedule::scans(&self.state.memory, index),
            })
            .collect()
    }

    fn read(&mut self, variable: &Variable) -> Result<Value, SourceError> {
        variable.read(&self.state.memory).ok_or_else(|| {
            variable
                .check_readable()
                .map_or_else(|error| SourceError::Failed(error.message().into()), |()| unbound(variable))
        })
    }

    fn evaluate(&mut self, expression: &Expression) -> Result<Value, SourceError> {
        if !expression.belongs_to(self.setup()) {
            return Err(SourceError::Failed("the expression is of another controller".into()));
        }
        let clock = self.clock();
        expression.evaluate(&mut self.state.memory, clock, self.shared.watchdog)
    }

    fn write(&mut self, variable: &Variable, value: &Value) -> Result<(), SourceError> {
        let (cells, _) = self.put(variable, value)?;
        self.state.probes.restore_forces(&mut self.state.memory, &cells.range);
        Ok(())
    }

    fn force(&mut self, variable: &Variable, value: &Value) -> Result<(), SourceError> {
        let (cells, bytes) = self.put(variable, value)?;
        self.state.probes.force(cells, bytes);
        Ok(())
    }

    fn release(&mut self, variable: &Variable) -> Result<(), SourceError> {
        let cells = self.cells(variable)?;
        self.state.probes.release(&cells);
        Ok(())
    }

    fn mock(&mut self, instance: &Variable) -> Result<(), SourceError> {
        let code = instance
            .code()
            .ok_or_else(|| SourceError::Failed(format!("`{}` is not an instance", instance.name())))?;
        let cells = self.cells(instance)?;
        self.state.probes.mock(code, cells.range.start);
        Ok(())
    }

    fn step(&mut self, until: i64) -> Result<bool, SourceError> {
        self.scanning(|setup, schedule, memory, mut scanner| {
            schedule.step(setup.tasks(), memory, until, |memory, task, time| scanner.scan(memory, task, time))
        })
    }

    fn advance(&mut self, until: i64) -> Result<(), SourceError> {
        self.scanning(|setup, schedule, memory, mut scanner| {
            if schedule.is_regular {
                return schedule.run_regular(memory, until, |memory, time| scanner.scan(memory, 0, time));
            }
            while schedule
                .step(setup.tasks(), memory, until, |memory, task, time| scanner.scan(memory, task, time))?
            {
            }
            Ok(())
        })
    }

    fn fork(&self) -> Option<Box<dyn DataSource>> {
        Some(Box::new(self.clone()))
    }

    fn follow(&mut self, variable: &Variable) {
        self.cells(variable).into_iter().for_each(|cells| self.state.probes.follow(cells));
    }

    fn last_write(&self, variable: &Variable) -> Option<(Frame, i64)> {
        let (location, time) = self.state.probes.last_write(&self.cells(variable).ok()?)?;
        Some((self.shared.probed.get()?.as_ref().ok()?.frame(self.setup(), location), time))
    }
}
