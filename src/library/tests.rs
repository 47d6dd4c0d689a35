//! The facade, on projects that live in memory.

use std::sync::Arc;
use std::time::Duration;

use crate::file_system::Memory;
use crate::{Error, LoadOptions, Project, Value};

const TANK: &str = "TYPE Mode : (Off, Filling); END_TYPE
PROGRAM main
  VAR mode : Mode; level : INT; rate : REAL; delay : TON; name : STRING; divisor : INT := 1; END_VAR
  VAR CONSTANT most : INT := 500; END_VAR
  delay(IN := mode = Mode#Filling, PT := T#1s);
  IF delay.Q THEN level := level + 100 / divisor; END_IF;
END_PROGRAM";

fn project(files: &[(&str, &str)]) -> Project {
    Project::open_with(Arc::new(Memory::from_iter(files.iter().copied())), ".", &LoadOptions::default())
        .unwrap()
}

fn code<T>(result: Result<T, Error>) -> &'static str {
    result.err().unwrap().code().unwrap().name()
}

#[test]
fn values_are_set_and_read_as_rust_types() -> Result<(), Error> {
    let mut plc = project(&[("p.st", TANK)]).start()?;
    plc.set("mode", "Filling")?;
    plc.set("rate", 2.0)?;
    plc.set("name", "tank 1")?;
    plc.wait(Duration::from_secs(1))?;
    assert_eq!(plc.read::<Duration>("delay.ET")?, Duration::from_millis(990));
    plc.wait_cycles(3)?;
    assert_eq!(plc.read::<i16>("level")?, 300);
    assert_eq!(plc.read::<Value>("rate")?, Value::Real(2.0));
    assert_eq!(plc.read::<String>("mode")?, "Filling");
    assert_eq!(plc.read::<String>("name")?, "tank 1");
    assert_eq!(code(plc.read::<u8>("level")), "access-refused");
    assert_eq!(code(plc.read::<i64>("delay.ET")), "access-refused");
    Ok(())
}

#[test]
fn mistakes_and_faults_are_typed_errors() -> Result<(), Error> {
    let mut plc = project(&[("p.st", TANK)]).start()?;
    assert_eq!(code(plc.set("levle", 1)), "unknown-variable");
    assert_eq!(code(plc.set("level", 40_000)), "value-out-of-range");
    assert!(plc.set("most", 1).is_err() && plc.read::<Value>("delay").is_err());
    assert_eq!(code(plc.wait(Duration::MAX)), "run-too-long");
    plc.set("mode", "Filling")?;
    plc.set("divisor", 0)?;
    let Err(Error::Faulted(fault)) = plc.wait(Duration::from_secs(2)) else { panic!("there is no fault") };
    assert!(fault.to_string().contains("p.st:6:"), "{fault}");
    Ok(())
}

#[test]
fn a_failed_test_is_a_result_and_tests_can_run_again() -> Result<(), Error> {
    let mut project =
        project(&[("p.st", TANK), ("t.cptest", "TEST a\nCHECK level = 0\nTEST b\nCHECK level = 1")]);
    for _ in 0..2 {
        let results = project.test()?;
        assert!(!results.is_success());
        let text = results.to_string();
        assert!(text.starts_with("t.cptest:4:1: t::b: ") && text.ends_with("1 passed, 1 failed"), "{text}");
        project.start()?.wait_cycles(1)?;
    }
    Ok(())
}

#[test]
fn a_known_failure_and_a_skipped_test_neither_pass_nor_fail() -> Result<(), Error> {
    let script = "TEST a\nKNOWN FAILURE empty\nCHECK level = 1\nTEST b\nSKIP slow\nCHECK level = 1";
    let results = project(&[("p.st", TANK), ("t.cptest", script)]).test()?;
    assert!(results.is_success());
    assert_eq!((results.known_failures().count(), results.skipped().count()), (1, 1));
    let text = "t::b: not counted: slow\nt::a: not counted: known failure: empty\n0 passed, 0 failed";
    assert_eq!(results.to_string(), text);
    Ok(())
}

#[test]
fn a_small_stack_is_enough_for_a_deeply_nested_program() {
    let nested = format!("{}x := x + 1;{}", "IF x >= 0 THEN ".repeat(200), " END_IF;".repeat(200));
    let source = format!("PROGRAM main VAR x : INT; END_VAR {nested} END_PROGRAM");
    let work = move || -> Result<i16, Error> {
        let mut project = project(&[("p.st", &source), ("t.cptest", "WAIT 2 C\nCHECK x = 2")]);
        assert!(project.test()?.is_success());
        let mut plc = project.start()?;
        plc.wait_cycles(3)?;
        plc.read("x")
    };
    let thread = std::thread::Builder::new().stack_size(128 << 10).spawn(work).unwrap();
    assert_eq!(thread.join().unwrap().unwrap(), 3);
}
