//! The machine code that the controllers of one program share.

use std::sync::{Arc, OnceLock};

use scanrig_ir::verify::{Verified, VerifiedImage};
use scanrig_lang::Setup;

use crate::clock::Schedule;
use crate::codegen::{self, Executable};
use crate::describe;
use crate::error::SourceError;
use crate::fault::Fault;
use crate::native::{Target, Variant};

/// A setup with the timing of its tasks.
#[derive(Debug)]
pub(super) struct Scheduled {
    pub setup: Arc<Setup>,
    pub schedule: Schedule,
}

/// A controller before its first scan.
#[derive(Clone, Debug)]
pub(super) struct InitialState {
    pub memory: Vec<u8>,
    /// The fault that ended the start code early.
    pub fault: Option<Box<Fault>>,
}

/// The code of several setups of one program, such as the units of a test suite.
#[derive(Debug)]
pub(super) struct SharedCode {
    pub setups: Vec<Scheduled>,
    /// One entry for each task of each setup, in order.
    tasks: Verified,
    /// The machine code, indexed by `Variant`. Each variant is compiled when it is first needed, so that a run pays
    /// only for what it uses.
    variants: [OnceLock<Result<Executable, String>>; 3],
    /// The fuel of one scan.
    pub watchdog: u64,
    /// For each setup, the result of its start code. A setup without start code keeps no copy of its memory here.
    started: Vec<Option<InitialState>>,
}

/// One part of the verified code of each setup, as a single list of entries.
fn joined(setups: &[Arc<Setup>], part: fn(&VerifiedImage) -> &Verified) -> Result<Verified, SourceError> {
    let images = setups.iter().map(|setup| setup.verified()).collect::<Result<Vec<_>, _>>();
    let images = images.map_err(|error| SourceError::Failed(error.to_string()))?;
    let reason = if setups.is_empty() {
        "there is nothing to compile"
    } else {
        "these setups come from different programs"
    };
    Verified::joined(images.into_iter().map(part)).ok_or_else(|| SourceError::Failed(reason.into()))
}

impl SharedCode {
    /// Runs the start code of each setup. The code of the tasks is compiled later.
    pub fn new(setups: &[Arc<Setup>], watchdog: u64) -> Result<SharedCode, SourceError> {
        let tasks = joined(setups, |image| &image.tasks)?;
        if let Some(error) = setups.iter().flat_map(|setup| setup.flaws()).next() {
            return Err(SourceError::Failed(format!(
                "this code cannot run: {}; `scanrig check` shows where",
                error.message()
            )));
        }
        let mut shared = SharedCode::without_start_code(setups, tasks, watchdog);
        shared.run_start_code(&joined(setups, |image| &image.starts)?).map_err(SourceError::Failed)?;
        Ok(shared)
    }

    /// Code for controllers that take their state from another controller, and so need no start code.
    pub fn without_start_code(setups: &[Arc<Setup>], tasks: Verified, watchdog: u64) -> SharedCode {
        let scheduled =
            |setup: &Arc<Setup>| Scheduled { setup: setup.clone(), schedule: Schedule::new(setup) };
        SharedCode {
            setups: setups.iter().map(scheduled).collect(),
            tasks,
            variants: Default::default(),
            watchdog,
            started: vec![None; setups.len()],
        }
    }

    /// Runs the start code, such as `FB_init`, once for all controllers of each setup.
    fn run_start_code(&mut self, starts: &Verified) -> Result<(), String> {
        if starts.entries().is_empty() {
            return Ok(());
        }
        let watchdog = self.watchdog;
        let executable = codegen::compile(starts, Variant::Plain, watchdog)?;
        let mut next_entry = 0;
        for (Scheduled { setup, schedule }, started) in self.setups.iter().zip(&mut self.started) {
            let image = setup.image();
            let mut entries = next_entry..next_entry + image.starts.len();
            next_entry = entries.end;
            if entries.is_empty() {
                continue;
            }
            let mut memory = image.initial_memory();
            let first_of_plant = entries.end - image.plant_start_count;
            let fault = entries.find_map(|entry| {
                let stop = executable.code.run(Target::entry(entry), &mut memory, None, 0, watchdog).err()?;
                let fault = describe::fault(&executable, setup, &stop, schedule.clock(&memory), watchdog);
                Some(Box::new(Fault { is_in_plant: entry >= first_of_plant, ..fault }))
            });
            *started = Some(InitialState { memory, fault });
        }
        Ok(())
    }

    /// The state of the setup at `position` before its first scan.
    pub fn initial(&self, position: usize) -> InitialState {
        let declared =
            || InitialState { memory: self.setups[position].setup.image().initial_memory(), fault: None };
        self.started[position].clone().unwrap_or_else(declared)
    }

    /// The machine code of all tasks in one variant. The first call for a variant compiles it.
    pub fn executable(&self, variant: Variant) -> Result<&Executable, SourceError> {
        let compile = || codegen::compile(&self.tasks, variant, self.watchdog);
        let compiled = self.variants[variant as usize].get_or_init(compile);
        compiled.as_ref().map_err(|reason| SourceError::Failed(reason.clone()))
    }
}
