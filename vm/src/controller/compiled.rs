//! The machine code that the controllers of one program share.

use std::sync::{Arc, OnceLock};

use scanrig_lang::Setup;
use scanrig_lang::ir::Function;

use crate::clock::Schedule;
use crate::codegen::{self, Entry, Executable, Variant};

use crate::{Fault, SourceError};

/// The code of some setups of one program. Their tasks are its entries, in order.
#[derive(Debug)]
pub(crate) struct Shared {
    pub setups: Vec<(Arc<Setup>, Schedule)>,
    /// Each variant is compiled when it is first needed, so that a run pays only for what it uses.
    variants: [OnceLock<Result<Executable, String>>; 3],
    pub watchdog: u64,
    /// For each setup that has start code.
    started: Vec<Option<Started>>,
    /// What runs in the place of the program's functions.
    functions: Option<Vec<Function>>,
}

/// The memory after the start code, and the fault that ended that.
type Started = (Vec<u8>, Option<Box<Fault>>);

fn declared_memory(setup: &Setup) -> Vec<u8> {
    setup.image().initial_memory()
}

impl Shared {
    pub fn new(setups: &[Arc<Setup>], watchdog: u64) -> Result<Shared, SourceError> {
        if let Some(flaw) = setups.iter().flat_map(|setup| setup.flaws()).next() {
            return Err(SourceError::Failed(format!(
                "this code cannot run: {}; `scanrig check` shows where",
                flaw.message()
            )));
        }
        let setups = setups.iter().map(|setup| (setup.clone(), Schedule::new(setup.tasks()))).collect();
        let mut shared =
            Shared { setups, variants: Default::default(), watchdog, started: Vec::new(), functions: None };
        shared.started = shared.start_all().map_err(SourceError::Failed)?;
        Ok(shared)
    }

    /// Its controllers cannot start afresh.
    pub fn with_functions(&self, functions: Vec<Function>) -> Shared {
        let setups =
            self.setups.iter().map(|(setup, _)| (setup.clone(), Schedule::new(setup.tasks()))).collect();
        Shared {
            setups,
            variants: Default::default(),
            started: Vec::new(),
            functions: Some(functions),
            ..*self
        }
    }

    /// Runs the start code, such as FB_init, once for all controllers of each setup.
    fn start_all(&self) -> Result<Vec<Option<Started>>, String> {
        let entries = self.setups.iter().flat_map(|(setup, _)| {
            setup.image().starts.iter().map(move |start| Entry {
                function: &start.function,
                arguments: 0,
                frame: start.frame as usize,
                memory_size: setup.memory_size(),
            })
        });
        let entries: Vec<Entry<'_>> = entries.collect();
        if entries.is_empty() {
            return Ok(vec![None; self.setups.len()]);
        }
        let (executable, mut next) =
            (codegen::compile(&self.setups[0].0, None, &entries, Variant::Plain, self.watchdog)?, 0);
        let started = self.setups.iter().map(|(setup, schedule)| {
            let mut own = next..next + setup.image().starts.len();
            next = own.end;
            let mut memory = (!own.is_empty()).then(|| declared_memory(setup))?;
            let first_of_plant = own.end - setup.image().plant_start_count;
            let fault = own.find_map(|entry| {
                let stop = executable.code.run((entry, 0), &mut memory, None, 0, self.watchdog).err()?;
                let fault = executable.fault(setup, &stop, schedule.clock(&memory), self.watchdog);
                Some(Box::new(Fault { is_in_plant: entry >= first_of_plant, ..fault }))
            });
            Some((memory, fault))
        });
        Ok(started.collect())
    }

    /// The memory of a setup before its first scan.
    pub fn initial(&self, position: usize) -> Started {
        self.started[position].clone().unwrap_or_else(|| (declared_memory(&self.setups[position].0), None))
    }

    pub fn executable(&self, variant: Variant) -> Result<&Executable, SourceError> {
        let compiled = self.variants[variant as usize].get_or_init(|| self.compile(variant));
        compiled.as_ref().map_err(|reason| SourceError::Failed(reason.clone()))
    }

    fn compile(&self, variant: Variant) -> Result<Executable, String> {
        let entries = self.setups.iter().flat_map(|(setup, _)| {
            setup.tasks().iter().map(|task| Entry {
                function: &task.function,
                arguments: 0,
                frame: task.stack as usize,
                memory_size: setup.memory_size(),
            })
        });
        let (first, _) = self.setups.first().ok_or("there is nothing to compile")?;
        codegen::compile(
            first,
            self.functions.as_deref(),
            &entries.collect::<Vec<_>>(),
            variant,
            self.watchdog,
        )
    }
}
