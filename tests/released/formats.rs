//! The files in `tests/formats` still open, and still mean the same. `tests/cli/retain.rs` opens the retain file.

use crate::Scratch;

#[test]
fn settings_scripts_tables_and_inputs_of_version_1() {
    let scratch = Scratch::of("formats/project-1");
    scratch.run("check .", 0);
    assert_eq!(scratch.json("test .", 0)["passed"], 8);
    assert_eq!(scratch.run("run . --input inputs.csv --var Batches", 0).stdout, "Batches = 1\n");
}

#[test]
fn an_accepted_log_of_version_1_is_compared() {
    let (scratch, name) = (Scratch::of("formats/project-1"), "tests/logged.accepted");
    let accepted = scratch.read(name);
    scratch.write(name, &accepted.replace("1000,", "1020,"));
    scratch.run("test . logged", 1);
    scratch.run("test . logged --accept", 0);
    assert_eq!(scratch.read(name), accepted);
}
