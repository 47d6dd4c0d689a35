//! A scenario that follows a controller, as in the monitor, must see what the same test sees when it runs by itself.

use scanrig_cptest::{Event, Typed};
use scanrig_vm::{Controller, DEFAULT_WATCHDOG, DataSource};

use crate::Bench;

const PROGRAM: &str = "
PROGRAM main
  VAR Start, Run : BOOL; Speed : INT; a : ARRAY[1..2] OF INT; d : TON; END_VAR
  d(IN := Start, PT := T#1s);
  Run := d.Q;
END_PROGRAM";

#[test]
fn training_gives_the_log_and_the_failure_of_the_test() {
    let steps = "WATCH Speed Run\nWHEN Speed = 5 PULSE Start FOR 2 S\nRAMP Speed TO 10 OVER 1 S\nPULSE Start FOR 25 MS
                 DURING\nEXPECT Run BETWEEN 1 S AND 1 S AFTER Start\nHOLD NOT Run FOR 1 S\nWAIT 2 S\nEND
                 MOCK TON\nASSIGN a [1, 2]\nWAIT 1 C\nUNMOCK d\nCHECK CALLS(d) = 304\n";
    for end in [
        "SET Start\nHOLD NOT Run FOR 1010 MS",
        "DURING\nEXPECT Run WITHIN 2 S AFTER Start\nSET Start\nWAIT 1 S\nEND",
        "CHECK a = [1, 3], 'loaded'",
    ] {
        let mut bench = Bench::new(PROGRAM);
        let script = format!("{steps}{end}");
        let outcome = bench.script(&script);
        let file = bench.script_file(&script);
        let mut scenario = bench.suite(&[file], &mut Vec::new()).scenario(0).unwrap();
        let mut controller = Controller::new(bench.program.controller(), DEFAULT_WATCHDOG).unwrap();
        let (mut events, mut failures) = (Vec::new(), Vec::new());
        while scenario.position().is_some() {
            let news = scenario.follow(&mut controller, &bench.sources);
            events.extend(news.events);
            failures.extend(news.failures.into_iter().map(|failure| failure.summary));
            controller.step(i64::MAX).unwrap();
        }
        assert_eq!(failures, [outcome.failures[0].summary.clone()]);
        let rows = |events: &[Event]| {
            events.iter().map(|event| format!("{} {event}", event.time)).collect::<Vec<_>>()
        };
        assert_eq!(rows(&events), rows(&outcome.events));
    }
}

#[test]
fn only_rules_that_outlast_their_lines_need_a_scenario() {
    let bench = Bench::new(PROGRAM);
    let is_background = |text| Typed::check(text, bench.program.controller(), None).unwrap().is_background();
    assert!(is_background("RAMP Speed TO 1 OVER 1 S"));
    assert!(!is_background("HOLD Run FOR 1 S"));
    assert!(!is_background("DURING\nREPEAT 2\nNEVER Run\nPULSE Start\nEND\nEND"));
}
