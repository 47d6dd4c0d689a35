//! Reloading frees the old machine code. This looks at the whole process, so it is a test binary of its own.
#![allow(clippy::disallowed_methods, reason = "tests use real files and processes")]
#![cfg(target_os = "linux")]
#![allow(clippy::unwrap_used, reason = "a failed unwrap is a failed test")]

use scanrig_lang::{Options, Sources, Span, Value, compile};
use scanrig_vm::debugger::{Advance, DEFAULT_HISTORY, Debugger};
use scanrig_vm::{DEFAULT_WATCHDOG, DataSource, Expression};

/// The bytes of executable memory that no file is behind.
fn generated_code() -> usize {
    let maps = std::fs::read_to_string("/proc/self/maps").unwrap();
    let sizes = maps.lines().filter_map(|line| {
        let [range, "r-xp" | "rwxp", _, _, _] = line.split_whitespace().collect::<Vec<_>>()[..] else {
            return None;
        };
        let (start, end) = range.split_once('-')?;
        Some(usize::from_str_radix(end, 16).ok()? - usize::from_str_radix(start, 16).ok()?)
    });
    sizes.sum()
}

fn load(version: usize) -> Debugger {
    let (mut sources, mut options) = (Sources::default(), Options::default());
    options.is_steppable = true;
    let file =
        sources.add("p.st", format!("PROGRAM P VAR n : DINT; END_VAR n := n + {version}; END_PROGRAM"));
    let program = compile(&mut sources, &[file], &options).program.unwrap();
    Debugger::new(program.controller(), DEFAULT_WATCHDOG, DEFAULT_HISTORY).unwrap()
}

#[test]
fn a_thousand_reloads_leave_no_code_behind() {
    let before = generated_code();
    let mut running = load(0);
    assert!(generated_code() > before);
    for version in 1..=1000 {
        let mut next = load(version);
        next.take_over(&mut running);
        running = next;
        running.advance_by(Advance::Cycles(1)).unwrap();
        // The next reload finds it paused in a scan.
        running.advance_by(Advance::Step).unwrap();
        let setup = running.shared_setup();
        let sum = Expression::new(setup, setup.query("n + 0", Span::NOWHERE, None).unwrap());
        assert_eq!(running.evaluate(&sum).unwrap(), Value::Integer((version * (version + 1) / 2) as i128));
    }
    drop(running);
    assert_eq!(generated_code(), before);
}
