//! The share of a start that the verifier of the IR takes. The target is less than 3%.
//!
//! A start is all the work from the source text to the end of the first scan, within this process.

use std::fs;
use std::sync::Arc;
use std::time::Duration;

use scanrig_lang::ir::image::Module;
use scanrig_lang::ir::verify::Verified;
use scanrig_lang::{Options, Program, Sources};
use scanrig_vm::{Controller, DEFAULT_WATCHDOG, DataSource};

use crate::{Fallible, RUNS, commands, scans, timed};

fn compile(source: &str) -> Fallible<Program> {
    let mut sources = Sources::default();
    let file = sources.add("program.st", source);
    Ok(scanrig_lang::compile(&mut sources, &[file], &Options::default())
        .program
        .ok_or("it does not compile")?)
}

fn time_of_start(source: &str) -> Fallible<Duration> {
    timed(|| Ok(Controller::new(compile(source)?.controller(), DEFAULT_WATCHDOG)?.advance(1)?))
}

fn time_of_verifier(program: &Program) -> Fallible<Duration> {
    let image = program.controller().image();
    // A module remembers that it has passed, so each run needs a new one.
    let module = &image.module;
    let module =
        Arc::new(Module::new(module.functions().to_vec(), module.globals().clone(), module.settings()));
    let entries = image.tasks.iter().map(|task| &task.entry).chain(&image.starts).cloned().collect();
    timed(|| Ok(Verified::new(&module, entries).map(drop)?))
}

pub fn run(filter: &str) -> Fallible {
    let workload = |name: &str| fs::read_to_string(scans::folder(name).join("program.st"));
    let cases = [
        ("verifier in a start of engine", workload("engine")?),
        ("verifier in a start of interlocks", workload("interlocks")?),
        ("verifier in a start of 2,500 rungs", commands::rungs(2500)),
    ];
    for (name, source) in cases.iter().filter(|(name, _)| name.contains(filter)) {
        let program = compile(source)?;
        let mut start = Duration::MAX;
        let mut verifier = Duration::MAX;
        for _ in 0..RUNS {
            start = start.min(time_of_start(source)?);
            verifier = verifier.min(time_of_verifier(&program)?);
        }
        let share = 100.0 * verifier.as_secs_f64() / start.as_secs_f64();
        println!("{name:<44} {share:>7.2} % of {:.1} ms", start.as_secs_f64() * 1000.0);
    }
    Ok(())
}
