//! Plant programs: what they see, when they run, and how they are left out.

use super::Folder;
use super::controllers::pair;

const PLANT: &str = "PROGRAM Rig
  VAR button AT %IX0.0 : BOOL; drive : SIM_MOTOR; state : Mode; END_VAR
  button := main.scans = 0;
  drive(RUN := ENGINE, PICKUP := T#300ms);
  main.ALARM := drive.RUNNING;
  state := Fast;
END_PROGRAM";

fn pump_with(plant: &str) -> Folder {
    let settings = r#"(plant: (sources: ["rig"]), panels: [(name: "P", items: [Switch(var: "drive.STUCK"), Lamp(var: "PUMP")])])"#;
    Folder::pump().with("rig/rig.st", plant).with("project.ron", settings)
}

#[test]
fn it_runs_before_the_controller_in_a_task_of_its_own() {
    let script = "TEST drives the inputs\nEXPECT ALARM WITHIN 300 MS AFTER ENGINE\nWAIT 1 C\nCHECK ENGINE\nWAIT 2 C\nCHECK NOT ALARM\nWAIT 1 C\nCHECK TASKS.Plant.scans = 4
TEST takes faults\nSET Rig.drive.STUCK\nNEVER ALARM\nWAIT 10 S
TEST fails where the plant overwrites an input\nWAIT 1 C\nSET START\nWAIT 1 C\nCHECK START
TEST a force wins\nFORCE START FALSE\nWAIT 1 S\nCHECK NOT ENGINE
TEST a unit has no plant\nUNIT Station\nWAIT 1 S\nCHECK NOT ENGINE";
    let ran = pump_with(PLANT).with("t.cptest", script).run("test .");
    ran.does_as_named(5);
    ran.says(&[
        "written by `button := main.scans = 0`  [rig/rig.st:3]",
        "scans is 1, not 0 (when it is read",
    ]);
}

#[test]
fn no_plant_leaves_it_out() {
    let folder = pump_with(PLANT).with("t.cptest", "SET Rig.drive.STUCK");
    assert_eq!(folder.run("run . --for 2s --var PUMP").exits(0), "PUMP = TRUE\n");
    assert_eq!(folder.run("run . --for 2s --var PUMP --no-plant").exits(0), "PUMP = FALSE\n");
    folder.run("test . --no-plant").refuses(&["`--no-plant` leaves out"]);
    folder
        .with("t.cptest", "WAIT 2 S\nCHECK PUMP")
        .run("test . --no-plant")
        .says(&["--test t --no-plant"])
        .exits(1);
}

#[test]
fn the_control_code_cannot_see_it() {
    let folder = pump_with(&format!("VAR_GLOBAL secret : INT; END_VAR {PLANT}"));
    folder.run("check .").exits(0);
    folder
        .with("pump.st", super::PUMP.replace("100 / divisor", "secret"))
        .run("check .")
        .refuses(&["unknown variable `secret`"]);
    for (plant, phrase) in [
        ("VAR_GLOBAL PUMP : BOOL; END_VAR PROGRAM R ; END_PROGRAM", "`PUMP` is declared twice"),
        ("PROGRAM Station ; END_PROGRAM", "`Station` is declared twice"),
        ("PROGRAM main ; END_PROGRAM", "already the name"),
        ("PROGRAM R %IX0.1 := TRUE; END_PROGRAM", "does not use the address"),
        ("PROGRAM R VAR x AT %IX0.1 : BOOL; END_VAR ; END_PROGRAM", "does not use the address"),
        ("PROGRAM R VAR x AT %IX0.0 : LINT; END_VAR ; END_PROGRAM", "is larger than"),
        ("FUNCTION F : INT F := 1; END_FUNCTION", "no PROGRAM"),
    ] {
        pump_with(plant).run("check .").refuses(&[phrase]);
    }
}

#[test]
fn one_plant_joins_several_controllers() {
    let plant = "PROGRAM Site VAR_EXTERNAL echo : DINT; END_VAR VAR t : TON; kept : Order; END_VAR
        echo := Left.count; t(IN := TRUE, PT := T#100ms); Left.%IX0.0 := t.Q; kept := Right.order; Left.order := kept; END_PROGRAM";
    let folder = pair(r#"(plant: (sources: ["site.st"], interval: "50ms"))"#).with("site.st", plant);
    assert_eq!(
        folder.run("run . --for 140ms --var echo --var Left.button").exits(0),
        "echo = 10\nLeft.button = TRUE\n"
    );
    folder
        .with("site.st", "PROGRAM Site VAR x AT %IX0.0 : BOOL; END_VAR count := 1; END_PROGRAM")
        .run("check .")
        .refuses(&["no addresses of its own", "`count` is ambiguous"]);
}

#[test]
fn no_plant_is_blamed_once_and_first_for_what_it_causes() {
    let folder = pump_with(PLANT)
        .with("t.cptest", "SET STRAT\nSET Rig.drive.STUCK\nCHECK drive.RUNNING\nCHECK Rig.button");
    let ran = folder.run("test . --no-plant");
    ran.refuses(&["t.cptest:2:5", "in 3 places of t.cptest", "did you mean `START`", "2 errors"]);
    assert!(ran.stderr.starts_with("error: tests name variables of the plant"), "{}", ran.stderr);
    folder
        .with("rig/rig.st", "?")
        .run("test . --no-plant")
        .refuses(&["leaves out the variables of the plant"]);
}

#[test]
fn a_fault_counts_from_the_last_run_of_the_plant() {
    let script = "WAIT 900 MS\nWATCH Rig.m.RUNNING\nAT 1 S SET Rig.m.OVERLOAD\nWAIT 1 S";
    for (interval, time) in [("100ms", 1000), ("10ms", 1090), ("1ms", 1099)] {
        Folder::pump()
            .with("rig.st", "PROGRAM Rig VAR m : SIM_MOTOR; END_VAR m(RUN := TRUE); END_PROGRAM")
            .with("project.ron", format!(r#"(plant: (sources: ["rig.st"], interval: "{interval}"))"#))
            .with("t.cptest", script)
            .run("test . --log -")
            .says(&[&format!("\n{time},t,,change,Rig.m.RUNNING,0")]);
    }
}

#[test]
fn its_programs_share_values_only_through_globals() {
    pump_with(&format!("{PLANT} PROGRAM Other STOP := Rig.button; END_PROGRAM"))
        .run("check .")
        .refuses(&["unknown variable `Rig`", "VAR_GLOBAL of the plant"]);
}

#[test]
fn its_blocks_belong_to_no_controller() {
    let plant = "PROGRAM Site VAR m : SIM_MOTOR; END_VAR m(RUN := TRUE); END_PROGRAM";
    let folder = pair(r#"(plant: (sources: ["site.st"]))"#).with("site.st", plant);
    folder
        .pipe(["debug", "."], "cycle 50\nwhy Site.m.RUNNING\n")
        .says(&["by <library>/devices.st:", "in Site.m (SIM_MOTOR)"]);
}
