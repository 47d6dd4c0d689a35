//! `--bom`: each command writes its CSV with a byte-order mark, and scanrig reads such files again.

use super::Folder;

const LAMP: &str = "PROGRAM main
  VAR Start AT %IX0.0 : BOOL; Lamp AT %QX0.0 : BOOL; END_VAR
  Lamp := Start;
END_PROGRAM";

fn lamp() -> Folder {
    let script = "SET Start\nWAIT 1 C\nLOG Überlauf\nCHECK Lamp";
    Folder::new().with("p/p.st", LAMP).with("p/tests/t.cptest", script).with("class/Jürgen.st", LAMP)
}

#[test]
fn the_mark_is_the_only_difference_in_each_csv_file() {
    for (command, files) in [
        ("run p --cycles 2 --trace a.csv --log b.csv", &["a.csv", "b.csv"][..]),
        ("test p --log a.csv --accept", &["a.csv", "p/tests/t.accepted"]),
        ("mutate p --csv a.csv", &["a.csv"]),
        ("grade p/tests class -o a.csv", &["a.csv"]),
        ("generate tour p -o a.csv --table b.csv", &["a.csv", "b.csv"]),
        ("generate cover p --no-mutants -o a.csv", &["a.csv"]),
    ] {
        let (plain, marked) = (lamp(), lamp());
        plain.run(command).exits(0);
        marked.run(&format!("{command} --bom")).exits(0);
        for file in files {
            assert!(!plain.read(file).contains('\u{FEFF}'), "{command}");
            assert_eq!(marked.read(file), format!("\u{FEFF}{}", plain.read(file)), "{command}");
        }
    }
    assert!(lamp().run("run p --cycles 1 --trace - --bom").exits(0).starts_with("\u{FEFF}cycle,"));
}

#[test]
fn files_that_are_no_csv_get_no_mark() {
    let folder = lamp();
    folder.run("run p --cycles 2 --trace a.vcd --bom").exits(0);
    folder.run("test p --junit a.xml --lcov a.info --html a.html --bom").exits(0);
    folder.run("generate tour p -o a.csv --dot a.dot --bom").exits(0);
    for file in ["a.vcd", "a.xml", "a.info", "a.html", "a.dot"] {
        assert!(!folder.read(file).starts_with('\u{FEFF}'), "{file}");
    }
}

#[test]
fn files_with_the_mark_are_read_again() {
    let folder = lamp();
    // The second time, each command must know its own earlier file.
    for _ in 0..2 {
        folder.run("generate tour p -o p/tests/tour.csv --bom").exits(0);
        folder.run("test p --accept --bom").exits(0);
    }
    assert!(folder.run("test p --strict").exits(0).ends_with("2 passed, 0 failed\n"));
    for _ in 0..2 {
        folder.run("grade p/tests class -o p/tests/marks.csv --bom").says(&["2 of 2  Jürgen"]).exits(0);
    }
    let folder = folder.with("in.csv", "\u{FEFF}cycle,Start\n2,1\n");
    folder.run("run p --input in.csv --var Start --trace trace.csv --bom").exits(0);
    assert_eq!(folder.run("run p --input trace.csv --var Lamp").exits(0), "Lamp = TRUE\n");
}
