//! RETAIN variables: across RESTART, and across processes.

use std::time::Duration;

use crate::Folder;
use crate::background::{Background, eventually};

const COUNTER: &str = "TYPE Mode : (Off, Slow, Fast); END_TYPE
PROGRAM main
  VAR RETAIN count : DINT; twin : DINT; mode : Mode; note : STRING[20]; small : Mode; odd : LREAL; on : TON; END_VAR
  VAR RETAIN many : ARRAY[1..300] OF DINT; END_VAR
  VAR p : POINTER TO BYTE; scans : DINT; divisor : INT := 1; share : INT; zero : LREAL; END_VAR
  count := count + 1;
  share := 100 / divisor;
  scans := scans + 1;
  IF count = 2 THEN mode := Fast; note := 'a$Tb$Nc$''; odd := 1.0 / zero; p := ADR(small); p^ := 102; END_IF;
  on(IN := TRUE, PT := T#1s);
  many[300] := count;
  twin := count;
END_PROGRAM
";

fn counter() -> Folder {
    Folder::new().with("counter.st", COUNTER)
}

#[test]
fn a_warm_restart_keeps_what_is_retained_and_a_cold_one_nothing() {
    let script = "WAIT 5 C
TEST warm\nRESTART WARM\nWAIT 2 C\nCHECK count = 7 AND scans = 2
TEST cold\nRESTART\nWAIT 2 C\nCHECK count = 2 AND scans = 2
TEST after a fault\nEXPECT FAULT\nASSIGN divisor 0\nWAIT 1 C\nRESTART WARM\nWAIT 1 C\nCHECK count = 7 AND scans = 1
TEST fails on an unexpected fault\nASSIGN divisor 0\nWAIT 1 C\nRESTART\nCHECK count = 0";
    counter().with("a.cptest", script).run("test .").does_as_named(4);
    counter().with("a.cptest", "RESTART WRAM").run("test .").refuses(&["a.cptest:1:9", "`WARM`"]);
    let typed = counter().pipe(
        ["debug", "."],
        "cycle 3\nRESTART WARM\ncycle\nprint main.count\nprint main.scans\nback cycle 2\nprint main.scans",
    );
    typed.says(&["main.count = 4", "main.scans = 1", "main.scans = 2"]).exits(0);
}

#[test]
fn values_outlast_the_process() {
    let folder = counter();
    let run = || {
        folder.run("run . --cycles 5 --retain kept --var count --var scans --var mode --var note --var small --var odd --var main.on.ET")
    };
    let first = run().exits(0).to_string();
    assert!(first.contains("102") && first.contains("T#40ms"), "{first}");
    assert_eq!(run().exits(0), first.replace("count = 5", "count = 10").replace("T#40ms", "T#80ms"));
}

#[test]
fn values_outlast_an_edit_by_name_and_type() {
    let folder = counter();
    folder.run("run . --cycles 5 --retain kept").exits(0);
    let edited = "TYPE Mode : (Fast, Off); END_TYPE
        PROGRAM main VAR RETAIN new : INT := 4; MODE : Mode := Off; twin : REAL; note : STRING[40]; END_VAR END_PROGRAM";
    let folder = folder.with("counter.st", edited);
    let ran = folder.run("run . --cycles 1 --retain kept");
    ran.says(&[
        "new = 4",
        "Fast",
        "twin = 0.0",
        "note = 'a$T",
        "`main.twin` starts from its initial value",
        "such as `main.count`",
    ])
    .exits(0);
    folder.with("counter.st", COUNTER).run("run . --cycles 1 --retain kept --var count").says(&["count = 6"]);
}

#[test]
fn the_first_format_still_opens() {
    let folder = counter().with("kept", include_str!("../formats/retain-1.txt"));
    folder
        .run("run . --cycles 1 --retain kept --var count --var mode --var small")
        .says(&["count = 6", "Fast", "102"])
        .exits(0);
}

#[test]
fn a_damaged_file_is_reported_and_left_as_it_is() {
    let folder = counter();
    folder.run("run . --cycles 5 --retain kept").exits(0);
    let good = folder.read("kept");
    let damaged = [
        (good.replace("DINT\t5", "DINT\t6"), "checksum"),
        (good[..good.len() / 2].into(), "cut off"),
        (String::new(), "does not start with"),
        (good.replace("retain 1", "retain 2"), "format 2"),
    ];
    for (text, cause) in damaged {
        let folder = counter().with("kept", &text);
        folder.run("run . --cycles 1 --retain kept").refuses(&["kept:", cause, "the file is not changed"]);
        assert_eq!(folder.read("kept"), text);
    }
    folder.run("run . --cycles 1 --retain counter.st").refuses(&["cannot be the retain file"]);
}

#[cfg(unix)]
#[test]
fn ctrl_c_saves() {
    let folder = counter();
    let (mut process, _) = Background::serving(
        &folder,
        "run . --modbus 0 --retain kept --retain-every 1h --trace trace.csv --var count",
    );
    std::thread::sleep(Duration::from_millis(300));
    process.interrupt();
    assert_eq!(process.end().0, 0);
    let trace = folder.read("trace.csv");
    let last = trace.lines().skip(1).last().map_or("0", |row| row.rsplit(',').next().unwrap());
    assert!(folder.read("kept").contains(&format!("main.count\tDINT\t{last}\n")));
}

#[test]
fn no_kill_leaves_an_unreadable_or_torn_file() {
    let (folder, mut random) = (counter(), fastrand::Rng::with_seed(200));
    let text = || std::fs::read_to_string(folder.path("kept")).unwrap_or_default();
    for _ in 0..200 {
        let (before, mut process) =
            (text(), Background::start(&folder, "run . --speed 1000 --retain kept --retain-every 1us"));
        // It saves again only if it could read what the last kill left.
        eventually(|| {
            assert!(process.0.try_wait().unwrap().is_none(), "{:?}", process.end());
            text() != before
        });
        std::thread::sleep(Duration::from_micros(random.u64(..8000)));
        drop(process);
        let after = text();
        let value = |name: &str| after.lines().find_map(|line| line.strip_prefix(name)).unwrap().to_string();
        assert_eq!(value("main.count\t"), value("main.twin\t"));
    }
    folder.run("run . --cycles 1 --retain kept").exits(0);
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 2);
}

#[test]
fn a_file_in_use_is_refused_until_its_run_ends() {
    let folder = counter();
    let first = Background::start(&folder, "run . --realtime --retain kept --retain-every 1ms");
    // Each save has replaced the file.
    eventually(|| folder.path("kept").exists());
    #[cfg(unix)]
    std::os::unix::fs::symlink("kept", folder.path("link")).unwrap();
    for name in ["kept", "./kept"].into_iter().chain(cfg!(unix).then_some("link")) {
        folder.run(&format!("run . --cycles 1 --retain {name}")).refuses(&["in use by another run"]);
    }
    folder.run("run . --cycles 1 --retain other").exits(0);
    drop(first);
    folder.run("run . --cycles 1 --retain kept").exits(0);
}
