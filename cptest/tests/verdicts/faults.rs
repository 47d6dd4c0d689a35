//! What meets EXPECT FAULT, the end of time, and the warnings of expressions.

use super::Bench;

const SOUND: &str = "PROGRAM main VAR n : INT := 1; q : INT; END_VAR q := 1 / n; END_PROGRAM";

fn with_plant(plant: &str) -> Bench {
    Bench::with(SOUND, |options, sources| options.plant.files = vec![sources.add("rig.st", plant)])
}

#[test]
fn only_the_control_program_meets_expect_fault() {
    let mut sound_plant = with_plant("PROGRAM Rig main.n := 0; END_PROGRAM");
    assert_eq!(sound_plant.failures("EXPECT FAULT\nWAIT 1 S"), [""; 0]);
    let faults_in_scan = "PROGRAM Rig VAR k : INT; END_VAR k := 1 / k; END_PROGRAM";
    let faults_at_start = "FUNCTION_BLOCK Part VAR k : INT; END_VAR
        METHOD FB_init : BOOL VAR_INPUT bInitRetains, bInCopyCode : BOOL; END_VAR k := 1 / k; END_METHOD
        END_FUNCTION_BLOCK PROGRAM Rig VAR p : Part; END_VAR p(); END_PROGRAM";
    for plant in [faults_in_scan, faults_at_start] {
        for script in ["EXPECT FAULT\nWAIT 1 S", "WAIT 1 S\nEXPECT FAULT", "EXPECT FAULT\nWAIT 1 S\nRESTART"]
        {
            assert_eq!(with_plant(plant).failures(script), ["the plant faulted: division by zero: 1 / 0"]);
        }
    }
}

#[test]
fn a_missing_library_does_not_meet_expect_fault() {
    let source = "INTERFACE Part METHOD Act END_METHOD END_INTERFACE
        FUNCTION_BLOCK Drive IMPLEMENTS Part METHOD Act VendorCall(); END_METHOD END_FUNCTION_BLOCK
        PROGRAM main VAR d : Drive; p : Part; END_VAR p := d; p.Act(); END_PROGRAM";
    let failures = Bench::new(source).failures("EXPECT FAULT\nWAIT 1 S");
    assert!(failures[0].contains("VendorCall"), "{failures:?}");
}

#[test]
fn a_wait_past_the_end_of_time_fails() {
    let mut bench = Bench::new(SOUND);
    assert_eq!(bench.failures("WAIT T#100000d\nWAIT UNTIL q = 1 WITHIN T#100000d"), [""; 0]);
    for script in ["WAIT T#100000d\nWAIT T#100000d", "WAIT 18446744073709551615 C"] {
        assert!(bench.failures(script)[0].contains("virtual time ends after 292 years"));
    }
}

#[test]
fn a_script_gets_the_warnings_that_a_program_would() {
    let mut bench = Bench::new("PROGRAM main VAR u : ULINT; m : INT; END_VAR ; END_PROGRAM");
    for line in ["CHECK u = m", "CHECK EQ u m", "NEVER u = m", "WHEN u = m LOG same"] {
        let file = bench.script_file(line);
        assert_eq!(bench.run(&[file]).problems, ["LINT cannot hold every ULINT value"], "{line}");
    }
    let file = bench.script_file("REPEAT 0\nCHECK FALSE\nEND");
    assert_eq!(bench.run(&[file]).problems, ["the lines in this REPEAT never run"]);
}
