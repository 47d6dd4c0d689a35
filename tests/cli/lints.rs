//! The warnings of `scanrig check`.

use crate::Folder;
use crate::drawing::draw;

fn warnings(folder: &Folder, arguments: &str) -> Vec<String> {
    let ran = folder.run(arguments);
    ran.exits(0);
    ran.stderr.lines().filter(|line| line.contains("warning")).map(String::from).collect()
}

#[track_caller]
fn warns_once(folder: &Folder, arguments: &str, phrase: &str) {
    let found = warnings(folder, arguments);
    assert!(found.len() == 1 && found[0].contains(phrase), "`{phrase}` is not all of {found:#?}");
}

fn ladder(rungs: &str) -> Folder {
    Folder::drawn("a b q", &draw("LD", &format!("9 leftPowerRail\n{rungs}")))
}

#[test]
fn a_coil_in_two_places() {
    warns_once(
        &ladder("1 contact a <9\n 2 coil q <1\n 3 contact b <9\n 4 coil Q <3"),
        "check .",
        "two coils",
    );
    let latched =
        ladder("1 contact a <9\n 2 coil q storage=set <1\n 3 contact b <9\n 4 coil q storage=reset <3");
    assert_eq!(warnings(&latched, "check . --portability"), [""; 0]);
}

#[test]
fn an_unreachable_step() {
    let chart = "1 step Idle initialStep=true\n 2 step Lost\n 3 transition a <2\n 4 jumpStep Idle <3";
    warns_once(&Folder::drawn("a", &draw("SFC", chart)), "check .", "`Lost` is unreachable");
}

#[test]
fn each_construct_that_dialects_run_differently() {
    let steps = "INITIAL_STEP Idle: END_STEP";
    for (variables, body, phrase) in [
        ("t : TIME; n : DINT;", "n := TIME_TO_DINT(t);", "seconds in openplc"),
        ("t : TOD; n : DINT;", "n := TOD_TO_DINT(t);", "time of day"),
        ("t : TIME;", "t := T#60d;", "32-bit"),
        ("r : REAL; n : INT;", "n := REAL_TO_INT(r);", "rounds"),
        ("c : CTU; n : INT;", "c(CU := TRUE, PV := 3); n := c.CV;", "past PV"),
        ("f : F_TRIG;", "f(CLK := FALSE);", "falling edge"),
        ("t : TON;", "t(IN := TRUE, PT := T#0s);", "PT = 0"),
        ("s : STRING;", ";", "126"),
        ("w AT %MW0 : WORD; b AT %MX0.1 : BOOL;", ";", "overlaps"),
        ("q : BOOL;", "INITIAL_STEP Idle: q(P); END_STEP", "pulse actions"),
        (
            "a, b : BOOL;",
            &format!(
                "{steps} STEP One: END_STEP STEP Two: END_STEP
                TRANSITION FROM Idle TO One := a; END_TRANSITION TRANSITION FROM Idle TO Two := b; END_TRANSITION"
            ),
            "two transitions",
        ),
    ] {
        let folder = Folder::new().with("p.st", format!("PROGRAM P VAR {variables} END_VAR {body} END_PROGRAM"));
        let found = warnings(&folder, "check . --portability");
        assert!(found.iter().any(|warning| warning.contains(phrase)), "`{phrase}` is not in {found:#?}");
        assert_eq!(warnings(&folder, "check ."), [""; 0]);
    }
    let untasked = "PROGRAM P END_PROGRAM CONFIGURATION c PROGRAM main : P; END_CONFIGURATION";
    warns_once(&Folder::new().with("p.st", untasked), "check . --portability", "no task");
    let rereads = ladder("1 contact a <9\n 2 coil a storage=reset <1\n 3 coil q <1");
    warns_once(&rereads, "check . --portability", "again for each coil");
}
