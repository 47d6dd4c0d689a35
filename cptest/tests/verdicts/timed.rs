//! PULSE, RAMP, HOLD, BETWEEN, DURING and the message of a CHECK.

use crate::Bench;

const PROGRAM: &str = "
PROGRAM main
  VAR Start, Stop, Run, High, pulse, ramp, hold : BOOL; Level : REAL; Speed : INT; Small : INT (0..10); Delay : TIME;
      Presses, Scans : DINT; Wide : LINT; Name : STRING; d : TON; edge : R_TRIG; END_VAR
  d(IN := Start, PT := T#1s);
  Run := d.Q;
  edge(CLK := Start);
  IF edge.Q THEN Presses := Presses + 1; END_IF;
  IF Start THEN Scans := Scans + 1; END_IF;
  High := Level >= 50.0;
END_PROGRAM";

#[track_caller]
fn fails(script: &str, summary: &str) {
    assert_eq!(Bench::new(PROGRAM).failures(script), [summary]);
}

#[track_caller]
fn warnings(script: &str) -> Vec<String> {
    let outcome = Bench::new(PROGRAM).script(script);
    assert!(outcome.passed(), "{:?}", outcome.failures);
    outcome.warnings.into_iter().map(|(_, message)| message).collect()
}

#[test]
fn a_pulse_lasts_for_its_time_also_in_a_trigger() {
    Bench::new(PROGRAM).passes(
        "TEST one cycle\nPULSE Start Stop\nCHECK NOT Start AND NOT Stop AND Scans = 1
         TEST a time\nPULSE Start FOR 100 MS\nWAIT 1 S\nCHECK Scans = 10
         TEST at\nAT 15 MS PULSE Start\nAT 1 S PULSE Start FOR 100 MS\nWAIT 2 S\nCHECK Scans = 11 AND Presses = 2
         TEST when\nWHEN Stop FOR 20 MS PULSE Start FOR 3 C\nSET Stop\nWAIT 25 MS\nWAIT 1 S\nCHECK Scans = 3
         TEST again\nWHEN Stop PULSE Start FOR 100 MS\nPULSE Stop\nWAIT 4 C\nPULSE Stop\nWAIT 1 S\nCHECK Scans = 15
         TEST it outlasts its DURING\nDURING\nAT 0 S PULSE Start FOR 1 S\nWAIT 1 C\nEND\nWAIT 2 S\nCHECK Scans = 100",
    );
    fails("PULSE Start FOR 500 MS\nCHECK Run", "Run is FALSE, expected TRUE");
}

#[test]
fn a_ramp_moves_evenly_and_ends_exactly_at_its_goal() {
    Bench::new(PROGRAM).passes(
        "TEST real\nASSIGN Level 20.0\nRAMP Level TO 80.0 OVER 10 S\nCHECK Level = 20.0\nWAIT 5 S\nCHECK Level = 50.0
         CHECK NOT High\nWAIT 1 C\nCHECK High\nWAIT 4990 MS\nCHECK Level = 80.0
         TEST integer\nRAMP Speed TO -3 OVER 3 S\nWAIT 490 MS\nCHECK Speed = 0\nWAIT 10 MS\nCHECK Speed = -1
         WAIT 1 H\nCHECK Speed = -3
         TEST widest\nASSIGN Wide -9223372036854775807\nRAMP Wide TO 9223372036854775807 OVER 2 S\nWAIT 1 S\nCHECK Wide = 0
         TEST time\nRAMP Delay TO T#2s OVER 4 C\nWAIT 1 C\nCHECK Delay = T#500ms
         TEST at once\nRAMP Speed TO Speed + 4 OVER 0 S\nCHECK Speed = 4
         TEST between scans\nRAMP Speed TO 100 OVER 100 MS\nAT 25 MS CHECK Speed = 25\nWAIT 35 MS\nCHECK Speed = 35
         TEST in a trigger\nAT 1 S RAMP Speed TO 100 OVER 1 S\nWAIT 1500 MS\nCHECK Speed = 50",
    );
    fails(
        "RAMP Level TO 80.0 OVER 8 S\nHOLD NOT High FOR 8 S",
        "NOT High must hold for 8s, but held for only 5s",
    );
    fails(
        "ASSIGN Speed 11\nRAMP Small TO Speed OVER 1 S",
        "this line cannot run: 11 does not fit `Small`, which is INT(0..10)",
    );
}

#[test]
fn a_later_write_or_ramp_and_the_end_of_a_during_stop_a_ramp() {
    Bench::new(PROGRAM).passes(
        "RAMP Speed TO 100 OVER 1 S
         TEST write\nWAIT 500 MS\nASSIGN Speed 7\nWAIT 1 S\nCHECK Speed = 7
         TEST trigger\nWHEN Speed >= 30 ASSIGN Speed 7\nWAIT 2 S\nCHECK Speed = 7
         TEST force\nFORCE Speed 7\nWAIT 1 C\nRELEASE Speed\nWAIT 1 S\nCHECK Speed = 7
         TEST ramp\nWAIT 500 MS\nRAMP Speed TO 0 OVER 100 MS\nWAIT 50 MS\nCHECK Speed = 25\nWAIT 1 S\nCHECK Speed = 0
         TEST during\nDURING\nRAMP Level TO 8.0 OVER 1 S\nWAIT 500 MS\nEND\nWAIT 1 S\nCHECK Level = 4.0 AND Speed = 100
         TEST the test ends first\nWAIT UNTIL Speed = 40 WITHIN 400 MS",
    );
    assert_eq!(
        warnings("FORCE Speed 1\nRAMP Speed TO 100 OVER 1 S\nHOLD Speed < 50 FOR 1 S"),
        ["`Speed` is forced, so this RAMP did not move it"]
    );
}

#[test]
fn a_hold_looks_at_every_scan_of_its_time_and_at_no_other() {
    Bench::new(PROGRAM).passes(
        "TEST to the last scan\nSET Start\nHOLD NOT Run FOR 1 S\nWAIT 1 S
         TEST not before the first scan\nASSIGN Level 60.0\nHOLD High FOR 3 C
         TEST no time\nHOLD NOT Run FOR 0 S",
    );
    fails("SET Start\nHOLD NOT Run FOR 1001 MS", "NOT Run must hold for 1s1ms, but held for only 1s");
    fails("HOLD Run FOR 1 S", "Run must hold for 1s, but is not true after the first scan");
    fails("HOLD Run FOR 0 S", "Run must hold for 0ms, but is not true");
    fails("WAIT 1 MS\nHOLD Run FOR 2 MS", "Run must hold for 2ms, but is not true");
    fails("AT 20 S PULSE Stop\nHOLD NOT Stop FOR 1 MIN", "NOT Stop must hold for 1m, but held for only 20s");
}

#[test]
fn between_includes_both_bounds_and_nothing_outside() {
    let script = |bounds: &str| format!("EXPECT Run BETWEEN {bounds} AFTER Start\nSET Start\nWAIT 3 S");
    for bounds in ["1 S AND 2 S", "0 S AND 1 S", "100 C AND T#1s"] {
        Bench::new(PROGRAM).passes(&script(bounds));
    }
    fails(
        &script("1001 MS AND 2 S"),
        "Run came only 1s after Start at 0ms, but must not come earlier than 1s1ms after it",
    );
    fails(&script("0 S AND 999 MS"), "Run did not follow within 999ms of Start, which came at 0ms");
    fails(
        "SET Stop\nEXPECT Stop BETWEEN 1 S AND 2 S AFTER Start\nWAIT 1 S\nSET Start\nWAIT 3 S",
        "Stop was already true in the scan of Start at 1s, but must not come earlier than 1s after it",
    );
    fails(
        "EXPECT Stop BETWEEN 1 S AND 2 S AFTER Start\nAT 0 S PULSE Start\nAT 1 S PULSE Start\nAT 1500 MS SET Stop\nWAIT 3 S",
        "Stop came only 500ms after Start at 1s, but must not come earlier than 1s after it",
    );
}

#[test]
fn an_effect_that_came_too_early_gets_no_advice_to_wait() {
    let outcome =
        Bench::new(PROGRAM).script("EXPECT Run BETWEEN 2 S AND 3 S AFTER Start\nSET Start\nWAIT 3 S");
    assert!(
        outcome.failures[0].details.iter().all(|detail| detail.label != "hint"),
        "{:?}",
        outcome.failures
    );
}

#[test]
fn the_rules_of_a_during_end_with_it_and_no_others_do() {
    Bench::new(PROGRAM).passes(
        "DURING\nNEVER Run\nWHEN Run SET Stop\nSET Start\nWAIT 1 S\nEND\nWAIT 1 S\nCHECK Run AND NOT Stop",
    );
    let broken = "Run is TRUE, but must never be";
    fails("DURING\nNEVER Run\nSET Start\nWAIT 2 S\nEND", broken);
    fails("NEVER Run\nDURING\nALWAYS NOT Stop\nWAIT 1 C\nEND\nSET Start\nWAIT 2 S", broken);
    fails("DURING\nNEVER Run\nDURING\nHOLD NOT Stop FOR 1 C\nEND\nSET Start\nWAIT 2 S\nEND", broken);
    fails(
        "DURING\nEXPECT Run WITHIN 2 S AFTER Start\nSET Start\nWAIT 1 S\nEND\nWAIT 5 S",
        "the DURING ended, and Run had not come after Start at 0ms",
    );
    fails("DURING\nEXPECT Start BEFORE Run\nWAIT 1 S\nEND", "the DURING ended, and Run had not come");
}

#[test]
fn a_rule_that_had_nothing_to_do_in_its_during_is_warned_of_once() {
    assert_eq!(
        warnings(
            "REPEAT 3\nDURING\nEXPECT Run WITHIN 2 S AFTER Stop\nAT 1 H SET Start\nWHEN Run CHECK Stop, 'm'\nWAIT 1 C
             NEVER Run\nEND\nEND\nSET Stop\nWAIT 2 H\nCHECK NOT Start"
        ),
        [
            "Stop never turned true, so this checked nothing",
            "no scan ran after this, so it checked nothing",
            "the DURING ended before 1h, so this never ran",
            "this never fired, so it checked nothing"
        ]
    );
}

#[test]
fn a_message_heads_the_failure_unless_it_is_an_operand() {
    Bench::new(PROGRAM).passes("ASSIGN Name 'a'\nCHECK EQ Name, 'a'\nCHECK Name = 'a', \"named\"");
    fails("CHECK Run, \"it's on // at 5 $$\" // why", "it's on // at 5 $: Run is FALSE, expected TRUE");
    fails("CHECK EQ Name, 'a', 'named'", "named: Name is '', expected 'a'");
    fails("AT 1 S CHECK Run, 'on'\nWAIT 2 S", "on: Run is FALSE, expected TRUE");
}

#[test]
fn variables_may_have_the_names_of_the_instructions() {
    Bench::new(PROGRAM).passes(
        "WHEN pulse AND ramp SET hold\nAT 0 S SET pulse ramp\nHOLD pulse FOR 1 C\nCHECK hold
         AT 1 S PULSE pulse\nWAIT 2 S\nCHECK NOT pulse",
    );
}

#[test]
fn wrong_lines_are_refused_before_anything_runs() {
    Bench::new(PROGRAM).refuses(&[
        ("PULSE", "this is not how PULSE is written"),
        ("PULSE Start 100 MS", "this is not how PULSE is written"),
        ("PULSE Level", "PULSE needs a BOOL, but `Level` is REAL"),
        ("PULSE Start FOR 0 C", "a PULSE must take some time"),
        ("PULSE Start FOR 2 SECONDS", "the unit `SECONDS` is written S"),
        ("PULSE Start FOR 1 MS", "may fall between two scans"),
        ("RAMP Level 80.0 OVER 1 S", "this is not how RAMP is written"),
        ("RAMP Start TO TRUE OVER 1 S", "RAMP needs a number or a time"),
        ("RAMP Speed TO 40000 OVER 1 S", "40000"),
        ("HOLD Run", "this is not how HOLD is written"),
        ("HOLD Speed FOR 1 S", "BOOL"),
        ("WHEN Run HOLD Start FOR 1 S", "a trigger cannot wait"),
        ("EXPECT Run BETWEEN 2 S AND 1 S AFTER Start", "2s is later than 1s"),
        ("EXPECT Run BETWEEN 2 S AFTER Start", "BETWEEN needs two times"),
        ("DURING\nWAIT 1 S", "this DURING has no END"),
        ("CHECK Runs, 'on'", "unknown variable `Runs`"),
    ]);
}

#[test]
fn skipping_changes_no_verdict_and_no_log() {
    Bench::same_with_and_without_skipping(
        PROGRAM,
        "WATCH Run High Speed\nAT 100 S PULSE Start FOR 50 S\nEXPECT Run BETWEEN 1 S AND 1 S AFTER Start
         HOLD NOT High FOR 200 S\nRAMP Speed TO 2 OVER 100 S\nRAMP Level TO 60.0 OVER 1 MIN\nWAIT 200 S
         DURING\nEXPECT Stop BETWEEN 90 S AND 100 S AFTER NOT High\nASSIGN Level 0.0\nWAIT 95 S\nPULSE Stop\nEND
         SET Start\nHOLD Scans < 15000 FOR 200 S",
    );
}

#[test]
fn a_hold_of_a_year_is_skipped() {
    Bench::new(PROGRAM).passes("RAMP Speed TO 2 OVER 1 S\nHOLD NOT Run FOR 8760 H");
}
