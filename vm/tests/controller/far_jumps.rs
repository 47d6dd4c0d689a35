//! Jumps between the parts into which a long body is split.

use scanrig_vm::DataSource;
use scanrig_vm::debugger::{DEFAULT_HISTORY, Debugger};

use crate::{FUEL, Rig};

/// It goes round `limit` times, over two long stretches of which it skips the first. `round` is a temporary variable,
/// which only the first part uses.
fn source() -> String {
    let stretch = |name: &str| format!("LD {name}\nADD 1\nST {name}\n").repeat(1200);
    let (skipped, counted) = (stretch("skipped"), stretch("counted"));
    format!(
        "PROGRAM P VAR skipped, counted, carried, share : DINT; limit : DINT := 3; divisor : DINT := 1; END_VAR
        VAR_TEMP round : DINT; END_VAR
        again: LD round\nADD 1\nST round\nGT limit\nJMPC fin
        LD round\nJMP middle
        {skipped}
        middle: ADD carried\nST carried
        {counted}
        LD 6\nDIV divisor\nST share\nEQ 3\nRETC
        JMP again
        fin: LD 7\nST share
        END_PROGRAM"
    )
}

#[test]
fn values_survive_jumps_in_both_directions() {
    let mut rig = Rig::new(&source());
    assert_eq!(rig.cycles(2).get("skipped counted carried share"), "0 7200 12 7");
    assert_eq!(rig.force("divisor", "2").cycles(1).get("counted carried share"), "8400 13 3");

    let steppable = crate::debugger::steppable(&source());
    let mut debugger = Debugger::new(steppable.program.controller(), FUEL, DEFAULT_HISTORY).unwrap();
    debugger.advance(debugger.clock().after_cycles(2)).unwrap();
    let (carried, expected) = steppable.value("carried", "12");
    assert_eq!(debugger.read(&carried).unwrap(), expected);
}

#[test]
fn faults_and_the_watchdog_stop_a_body_that_jumps() {
    let mut rig = Rig::new(&source());
    let mut fresh = rig.controller.restarted();
    assert!(rig.set("divisor", "0").try_cycles(1).unwrap_err().to_string().contains("division by zero"));
    let (limit, endless) = rig.value("limit", "2000000000");
    fresh.write(&limit, &endless).unwrap();
    assert!(fresh.advance(fresh.clock().after_cycles(1)).unwrap_err().to_string().contains("watchdog"));
}
