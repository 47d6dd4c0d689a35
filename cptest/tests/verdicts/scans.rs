//! Rules see the end of every task's scan.

use scanrig_cptest::EventKind;
use scanrig_vm::debugger::{Advance, DEFAULT_HISTORY, Debugger, Halt};
use scanrig_vm::{DEFAULT_WATCHDOG, DataSource};

use super::Bench;

/// While `Go` is TRUE, task A sets `Valve` and `Seen`, and task B then clears `Valve` at the same time.
const OVERWRITTEN: &str = "
PROGRAM Opens Count := Count + 1; Valve := Go; Seen := Go; Level := Count; END_PROGRAM
PROGRAM Closes Valve := FALSE; Late := Seen; Level := 0; END_PROGRAM
CONFIGURATION C
  VAR_GLOBAL Go, Valve, Seen, Late, Fired : BOOL; Count, Level : DINT; END_VAR
  TASK A(INTERVAL := T#10ms, PRIORITY := 0);
  TASK B(INTERVAL := T#10ms, PRIORITY := 1);
  PROGRAM first WITH A : Opens;
  PROGRAM second WITH B : Closes;
END_CONFIGURATION";

#[test]
fn a_value_that_the_next_task_overwrites_breaks_a_rule() {
    let mut bench = Bench::new(OVERWRITTEN);
    assert_eq!(bench.failures("NEVER Valve\nWAIT 1 S"), [""; 0]);
    let outcome = bench.script("NEVER Valve\nAT 50 MS SET Go\nWAIT 1 S");
    let [failure] = &outcome.failures[..] else { panic!("{:?}", outcome.failures) };
    assert_eq!(failure.summary, "Valve is TRUE, but must never be");
    let when = failure.details.iter().find(|detail| detail.label == "when").unwrap();
    assert_eq!(
        when.lines,
        ["at 50ms, in cycle 6: after the scan of task A, and before that of the next task"]
    );
}

#[test]
fn an_event_task_does_not_hide_the_scan_that_started_it() {
    let source = OVERWRITTEN.replace("B(INTERVAL := T#10ms", "B(SINGLE := Valve");
    assert_eq!(Bench::new(&source).failures("NEVER Valve\nSET Go\nWAIT 1 C").len(), 1);
}

#[test]
fn skipping_idle_scans_does_not_pass_over_such_a_value() {
    let outcome = Bench::new(OVERWRITTEN).script("ALWAYS Level < 100000\nWAIT 1 H");
    assert_eq!(outcome.failures.len(), 1);
    assert_eq!(outcome.failures[0].clock.cycle, 100_000);
}

#[test]
fn a_pulse_within_one_time_is_a_turn() {
    let mut bench = Bench::new(OVERWRITTEN);
    assert_eq!(bench.failures("WHEN Valve SET Fired\nSET Go\nWAIT 1 C\nCHECK Fired"), [""; 0]);
    assert_eq!(bench.failures("WHEN Valve FOR 20 MS SET Fired\nSET Go\nWAIT 1 S\nCHECK NOT Fired"), [""; 0]);
    assert_eq!(bench.failures("EXPECT Valve WITHIN 0 S AFTER Seen\nSET Go\nWAIT 1 S"), [""; 0]);
    assert_eq!(
        bench.failures("EXPECT Fired WITHIN 20 MS AFTER Valve\nSET Go\nWAIT 1 S"),
        ["Fired did not follow within 20ms of Valve, which came at 0ms"]
    );
}

#[test]
fn the_scans_of_one_time_have_an_order() {
    let mut bench = Bench::new(OVERWRITTEN);
    let mut order =
        |first, second| bench.failures(&format!("EXPECT {first} BEFORE {second}\nSET Go\nWAIT 1 S"));
    assert_eq!(order("Seen", "Late"), [""; 0]);
    assert_eq!(order("Late", "Seen"), ["Seen came before Late"]);
    assert_eq!(order("Valve", "Seen"), ["Seen came in the same scan as Valve"]);
}

#[test]
fn a_log_has_the_pulses_and_keeps_its_order() {
    let script = "EVENT open Valve\nEVENT seen Seen\nWATCH Late Valve Seen\nSET Go\nWAIT 1 C";
    let events = Bench::new(OVERWRITTEN).script(script).events;
    let rows = events.iter().filter(|event| matches!(event.kind, EventKind::Change | EventKind::Event));
    let rows: Vec<String> = rows.map(|event| format!("{}={}", event.name, event.value)).collect();
    assert_eq!(rows, ["Late=1", "Valve=1", "Valve=0", "Seen=1", "open=1", "open=0", "seen=1"]);
}

#[test]
fn controllers_run_side_by_side() {
    let controller = |name: &str| {
        format!(
            "CONFIGURATION {name} VAR_GLOBAL Stop, Runs : BOOL; n : DINT; END_VAR
             TASK T(INTERVAL := T#10ms, PRIORITY := 0); PROGRAM main WITH T : Drive; {}
             END_CONFIGURATION",
            if name == "A" {
                "TASK U(INTERVAL := T#10ms, PRIORITY := 1); PROGRAM other WITH U : Idle;"
            } else {
                ""
            }
        )
    };
    let programs = "PROGRAM Idle ; END_PROGRAM
        PROGRAM Drive VAR_EXTERNAL Stop, Runs : BOOL; n : DINT; END_VAR Runs := NOT Stop; n := n + 1; END_PROGRAM";
    let mut bench =
        Bench::new(&[programs.into(), controller("A"), controller("B"), controller("C")].join("\n"));
    let script = "NEVER B.Stop AND B.Runs\nALWAYS B.n = C.n\nAT 50 MS SET B.Stop\nWAIT 1 S";
    assert_eq!(bench.failures(script), [""; 0]);
}

#[test]
fn the_debugger_stops_between_the_scans() {
    let mut bench = Bench::with(OVERWRITTEN, |options, _| options.is_steppable = true);
    let file = bench.script_file("NEVER Valve\nAT 50 MS SET Go\nWAIT 1 S");
    let suite = bench.suite(&[file], &mut Vec::new());
    let setup = suite.setup(0);
    let valve = setup.variable("Valve", scanrig_lang::Span::NOWHERE).unwrap();
    let fresh = || Debugger::new(setup, DEFAULT_WATCHDOG, DEFAULT_HISTORY).unwrap();
    let stands_there = |debugger: &mut Debugger| {
        assert_eq!(debugger.read(&valve).unwrap(), scanrig_lang::Value::Bool(true));
        assert_eq!((debugger.clock().cycle, debugger.ended_scan()), (6, Some(0)));
    };

    let mut debugger = fresh();
    suite.rehearse(0, &mut debugger, &bench.sources, DEFAULT_WATCHDOG).unwrap();
    stands_there(&mut debugger);

    let mut debugger = fresh();
    let mut scenario = suite.scenario(0).unwrap();
    let sources = bench.sources;
    scenario.follow(&mut debugger, &sources);
    debugger
        .observe_scans(Box::new(move |debugger| !scenario.follow(debugger, &sources).failures.is_empty()));
    assert!(matches!(debugger.advance_by(Advance::Cycles(100)), Ok(Halt::Observed)));
    stands_there(&mut debugger);
}

#[test]
fn more_timed_lines_than_rules_can_wait_and_act_in_order() {
    let script = "REPEAT 20000\nAT 20 MS ASSIGN Level Level + 1\nEND\nAT 20 MS CHECK Level = 20000\nWAIT 1 S";
    let outcome = Bench::new(OVERWRITTEN).script(script);
    assert_eq!((outcome.failures.len(), outcome.checks), (0, 1));
}
