//! Runs generated projects on the evaluator, on each variant of machine code, and with and without skipping.
//!
//! `SCANRIG_PROGRAMS=20000` tries more seeds, and `SCANRIG_FIRST_SEED=700` starts at another seed than 0.

use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};

use scanrig_lang::{Options, Program, Setup, Span, Type, Value, Variable};
use scanrig_vm::debugger::{DEFAULT_HISTORY, Debugger};
use scanrig_vm::{Controller, DataSource, SourceError, evaluate_scan};

use crate::generator::{self, BUSY_SCANS, Feature, MEMORY_END, Project};
use crate::{FUEL, guard};

/// The cycles over which skipping is compared, in waits that are each too short to be skipped.
const SHORT_WAIT: u64 = 1500;
const SHORT_WAITS: u64 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Ending {
    Refused,
    Faulted,
    /// The evaluator met a result that is not defined, so the variants need not agree from there on.
    Undefined,
    Completed,
}

struct Outcome {
    features: Vec<Feature>,
    ending: Ending,
    has_skipped: bool,
}

/// NaNs differ in bits that no program can rely on.
fn agree(a: &Value, b: &Value) -> bool {
    a.is_identical(b) || matches!((a, b), (Value::Real(a), Value::Real(b)) if a.is_nan() && b.is_nan())
}

/// All single values but addresses, which may change with the options of the compiler.
fn values_of(setup: &Setup) -> Vec<Variable> {
    let leaves = setup.roots().into_iter().flat_map(|root| setup.leaves(root));
    leaves.filter(|variable| !matches!(variable.ty(), Type::Pointer(_))).collect()
}

/// Tells the program where its memory ends.
fn prepare(source: &mut dyn DataSource) {
    let end = Value::Integer(source.setup().memory_size() as i128);
    for owner in ["", "A.", "B."] {
        if let Ok(variable) = source.setup().variable(&format!("{owner}{MEMORY_END}"), Span::NOWHERE) {
            source.write(&variable, &end).unwrap();
        }
    }
}

fn started(program: &Program) -> Controller {
    let mut controller = Controller::new(program.controller(), FUEL).unwrap();
    assert!(guard::is_guarded(controller.memory()));
    prepare(&mut controller);
    controller
}

fn compiled_with(project: &Project, change: impl FnOnce(&mut Options)) -> Program {
    let mut options = Options::default();
    change(&mut options);
    project.compile(options).unwrap()
}

/// `plain` and `probed` stand before their first scans.
fn compare_variants(project: &Project, plain: &Controller, probed: &Controller) -> Ending {
    let steppable = compiled_with(project, |options| options.is_steppable = true);
    let mut stepped = Debugger::new(steppable.controller(), FUEL, DEFAULT_HISTORY).unwrap();
    prepare(&mut stepped);
    let unoptimised = compiled_with(project, |options| options.is_optimised = false);
    let variants: [(&str, Box<dyn DataSource>); 5] = [
        ("plain", plain.fork().unwrap()),
        ("probed", probed.fork().unwrap()),
        ("steppable", Box::new(started(&steppable))),
        ("stepped", Box::new(stepped)),
        ("unoptimised", Box::new(started(&unoptimised))),
    ];
    let mut variants = variants.map(|(name, source)| (name, values_of(source.setup()), source));
    let setup = plain.setup();
    let variables = values_of(setup);
    let mut memory = plain.memory().to_vec();
    for cycle in 1..=BUSY_SCANS {
        let expected = evaluate_scan(setup, &mut memory, variants[0].2.clock().now, FUEL);
        for (name, own_variables, source) in &mut variants {
            let outcome = source.advance(source.clock().after_cycles(1)).map_err(|error| match error {
                SourceError::Fault(fault) => Some(fault.stack[0].origin),
                other => panic!("{other}"),
            });
            if expected == Err(None) {
                continue;
            }
            assert_eq!(outcome, expected, "{name} code in cycle {cycle}");
            for (own, variable) in own_variables.iter().zip(&variables) {
                let (found, wanted) = (source.read(own).unwrap(), variable.read(&memory).unwrap());
                let variable = variable.name();
                assert!(
                    agree(&found, &wanted),
                    "{variable} is {found:?}, not {wanted:?}, on {name} code in cycle {cycle}"
                );
            }
        }
        match expected {
            Ok(()) => {}
            Err(Some(_)) => return Ending::Faulted,
            Err(None) => return Ending::Undefined,
        }
    }
    check_copies(project, setup, &memory);
    Ending::Completed
}

/// The evaluator and machine code run the same IR, so only this check finds a copy that was lowered wrongly.
fn check_copies(project: &Project, setup: &Setup, memory: &[u8]) {
    for names in &project.copies {
        let [original, copy] = names.each_ref().map(|name| {
            let leaves = setup.leaves(setup.variable(name, Span::NOWHERE).unwrap());
            leaves.map(|leaf| leaf.read(memory).unwrap()).collect::<Vec<_>>()
        });
        assert_eq!(original, copy, "{names:?}");
    }
}

/// Both controllers run the same machine code, so even their frames must end alike. Returns whether any scan was skipped.
fn compare_skipping(start: &Controller) -> bool {
    let [mut skipping, mut stepping] = [0; 2].map(|_| start.copy().unwrap());
    let after = |waits: u64| start.clock().after_cycles(waits * SHORT_WAIT);
    let outcome = skipping.advance(after(SHORT_WAITS)).map_err(|error| error.to_string());
    let expected = (1..=SHORT_WAITS).try_for_each(|waits| stepping.advance(after(waits)));
    assert_eq!(stepping.skipped_cycles(), 0);
    assert_eq!(outcome, expected.map_err(|error| error.to_string()), "with and without skipping");
    for variable in values_of(start.setup()) {
        let (found, wanted) = (skipping.read(&variable).unwrap(), stepping.read(&variable).unwrap());
        assert!(
            found.is_identical(&wanted),
            "{} is {found:?} with skipping, not {wanted:?}",
            variable.name()
        );
    }
    assert_eq!(skipping.clock(), stepping.clock());
    let first_variable = start.setup().image().module.first_variable() as usize;
    let difference =
        (first_variable..start.memory().len()).find(|&at| skipping.memory()[at] != stepping.memory()[at]);
    assert_eq!(difference, None, "skipping has changed the byte at this offset");
    skipping.skipped_cycles() > 0
}

fn run(project: &Project, seed: u64) -> Outcome {
    let features = project.features.iter().copied().collect();
    let program = match project.compile(Options::default()) {
        Ok(program) => program,
        Err(errors) => {
            assert!(
                project.may_be_refused && errors.contains("have the same name, but are different"),
                "{errors}"
            );
            return Outcome { features, ending: Ending::Refused, has_skipped: false };
        }
    };
    let plain = started(&program);
    let mut probed = plain.copy().unwrap();
    for variable in values_of(plain.setup()).iter().step_by(3) {
        probed.follow(variable);
    }
    let ending = compare_variants(project, &plain, &probed);
    let has_skipped = compare_skipping(if seed.is_multiple_of(4) { &probed } else { &plain });
    Outcome { features, ending, has_skipped }
}

/// An error has the seed and the project. A hit on the guard page ends the process, so both are also kept in a file meanwhile.
fn try_seed(seed: u64, folder: &Path) -> Result<Outcome, String> {
    let project = generator::project(seed);
    let description = format!("=== seed {seed}\n{project}");
    let path = folder.join(format!("seed-{seed}.txt"));
    std::fs::write(&path, &description).unwrap();
    let outcome = catch_unwind(AssertUnwindSafe(|| run(&project, seed)));
    std::fs::remove_file(path).unwrap();
    outcome.map_err(|panic| {
        format!(
            "{description}=== seed {seed} failed: {}\n",
            panic.downcast_ref::<String>().map_or("", String::as_str)
        )
    })
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |number| number.parse().unwrap())
}

/// Fails if the projects have become so alike, or so faulty, that they test little.
fn check_mix(outcomes: &[Outcome]) {
    let count = |wanted: &dyn Fn(&Outcome) -> bool| outcomes.iter().filter(|outcome| wanted(outcome)).count();
    let [refused, faulted, undefined, completed] =
        [Ending::Refused, Ending::Faulted, Ending::Undefined, Ending::Completed]
            .map(|ending| count(&|outcome| outcome.ending == ending));
    let (all, skipped) = (outcomes.len(), count(&|outcome| outcome.has_skipped));
    let summary = format!(
        "{all} projects: {completed} completed, {faulted} faulted, {undefined} undefined, {refused} refused; {skipped} skipped scans"
    );
    // The test harness captures `eprintln!`, but the summary should show after a run that passes too.
    std::io::stderr().write_all(format!("{summary}\n").as_bytes()).unwrap();
    // A few seeds, as when a failure is looked into, are no fair sample.
    if all < 200 {
        return;
    }
    assert!(
        completed > all / 2 && faulted > 0 && refused > 0 && undefined <= all / 50 && skipped > all / 3,
        "{summary}"
    );
    for feature in Feature::ALL {
        let has_it = |outcome: &Outcome| outcome.features.contains(&feature);
        let completed = count(&|outcome| has_it(outcome) && outcome.ending == Ending::Completed);
        let skipped = count(&|outcome| has_it(outcome) && outcome.has_skipped);
        assert!(
            completed > 0 && skipped > 0,
            "with {feature:?}, {completed} completed and {skipped} skipped scans"
        );
    }
    assert!(
        count(&|outcome| outcome.features.contains(&Feature::StrayPointers)
            && outcome.ending == Ending::Faulted)
            > 0
    );
}

#[test]
fn generated_projects_agree_everywhere() {
    let first = setting("SCANRIG_FIRST_SEED", 0);
    let end = first + setting("SCANRIG_PROGRAMS", 200);
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("generated");
    std::fs::create_dir_all(&folder).unwrap();
    // The test harness loses captured output in a crash, so this goes past it.
    writeln!(std::io::stderr(), "after a crash, {} has the projects that were running", folder.display())
        .unwrap();
    let next = AtomicU64::new(first);
    let work = || {
        let seeds =
            std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed)).take_while(|&seed| seed < end);
        seeds.map(|seed| try_seed(seed, &folder)).collect::<Vec<_>>()
    };
    let results: Vec<_> = std::thread::scope(|scope| {
        let threads = std::thread::available_parallelism().map_or(1, usize::from);
        let workers: Vec<_> = (0..threads).map(|_| scope.spawn(work)).collect();
        workers.into_iter().flat_map(|worker| worker.join().unwrap()).collect()
    });
    let failures: Vec<&str> =
        results.iter().filter_map(|result| result.as_ref().err()).map(String::as_str).collect();
    assert!(failures.is_empty(), "{}{} projects failed", failures.concat(), failures.len());
    check_mix(&results.into_iter().flatten().collect::<Vec<_>>());
}
