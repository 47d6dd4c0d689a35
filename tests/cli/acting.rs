//! PULSE, RAMP, HOLD, UNMOCK and CALLS at the debugger's prompt, and when the debugger goes back in time.

use super::Folder;

const PROGRAM: &str = "FUNCTION_BLOCK Valve
  VAR_OUTPUT Runs : INT; END_VAR
  Runs := Runs + 1;
END_FUNCTION_BLOCK
PROGRAM main
  VAR Start : BOOL; Speed, Scans : INT; inlet : Valve; END_VAR
  inlet();
  IF Start THEN Scans := Scans + 1; END_IF;
END_PROGRAM
";

/// The lines with a value that the debugger prints for `commands`.
#[track_caller]
fn printed(commands: &str) -> Vec<String> {
    let ran = Folder::new().with("p.st", PROGRAM).pipe(["debug", "p.st"], commands);
    ran.exits(0).lines().filter(|line| line.contains(" = ")).map(String::from).collect()
}

#[test]
fn calls_are_counted_from_the_start_also_if_they_are_first_asked_for_later() {
    let commands =
        "WAIT 5 C\nMOCK Valve\nWAIT 5 C\nUNMOCK inlet\nWAIT 5 C\nprint CALLS(inlet)\nprint inlet.Runs
                    back cycle 3\nprint CALLS(inlet)\nprint inlet.Runs\n";
    assert_eq!(
        printed(commands),
        ["CALLS(inlet) = 15", "inlet.Runs = 10", "CALLS(inlet) = 12", "inlet.Runs = 7"]
    );
}

#[test]
fn a_breakpoint_can_wait_for_a_count_of_calls() {
    let commands = "WAIT 2 C\nbreak p.st:8 if CALLS(main.inlet) = 5000\ncontinue\nprint inlet.Runs\n";
    assert_eq!(printed(commands).last().unwrap(), "inlet.Runs = 5000");
}

#[test]
fn a_typed_ramp_goes_back_with_the_controller_and_ends_at_a_typed_write() {
    let commands = "RAMP Speed TO 100 OVER 1 S\nPULSE Start FOR 500 MS\nprint Speed\nprint Scans\nback cycle 10\nprint Speed
                    HOLD Speed <= 60 FOR 20 C\nprint Speed\nASSIGN Speed 7\nWAIT 1 S\nprint Speed\n";
    assert_eq!(printed(commands), ["Speed = 50", "Scans = 50", "Speed = 40", "Speed = 60", "Speed = 7"]);
}
