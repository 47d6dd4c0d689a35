//! A full disk, a closed pipe, an unwritable path, a signal and a lost terminal each end a command cleanly.
#![cfg(target_os = "linux")]

use std::io::Read;
use std::process::{Command, Stdio};

use portable_pty::{CommandBuilder, PtySize, native_pty_system};

use super::Folder;
use super::background::{Background, eventually};

fn start(folder: &Folder, script: &str) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", script, &crate::binary()]).current_dir(folder.path("."));
    command
}

fn unfinished_files(folder: &Folder) -> usize {
    let entries = std::fs::read_dir(folder.path(".")).unwrap();
    entries
        .filter(|entry| entry.as_ref().unwrap().file_name().as_encoded_bytes().starts_with(b".scanrig-"))
        .count()
}

const WRITERS: [&str; 7] = [
    "run . --cycles 9000 --trace",
    "test . --log",
    "test . --junit",
    "test . --html",
    "test . --pdf",
    "test . --lcov",
    "generate cover . --unit Half -o",
];

fn tested() -> Folder {
    Folder::pump().with("t.cptest", "WATCH scans\nWAIT 60 S\nCHECK NOT PUMP").with("old", "good")
}

#[test]
fn a_write_that_fails_keeps_the_old_file() {
    let folder = tested();
    for command in WRITERS {
        // No file can grow, as on a full disk.
        let ran = start(&folder, &format!("trap '' XFSZ; ulimit -f 0; exec \"$0\" {command} old"))
            .output()
            .unwrap();
        assert!(String::from_utf8_lossy(&ran.stderr).contains("cannot write old"), "{command}: {ran:?}");
        assert_eq!(
            (ran.status.code(), folder.read("old"), unfinished_files(&folder)),
            (Some(2), "good".into(), 0)
        );
        folder.run(&format!("{command} no/folder")).refuses(&["cannot write no/folder"]);
        folder.run(&format!("{command} ./pump.st")).refuses(&["is an input"]);
    }
}

#[test]
fn a_full_or_closed_output_is_no_panic() {
    let folder = tested();
    for command in [
        "run . --cycles 9 --trace -",
        "test .",
        "check . --format json",
        "completions zsh",
        "debug .",
        "sources",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let script = format!("exec \"$0\" {command}");
        let closed = start(&folder, &script).stdout(writer).output().unwrap();
        assert_eq!((closed.status.code(), closed.stderr.len()), (Some(0), 0), "{command}");
        let full = start(&folder, &format!("{script} >/dev/full")).output().unwrap();
        assert!(String::from_utf8_lossy(&full.stderr).contains("no space left"), "{command}");
        assert_eq!(full.status.code(), Some(2));
    }
}

#[test]
fn a_signal_leaves_no_half_written_file() {
    let folder = tested().with("t.cptest", "WAIT 99999 H");
    for signal in ["INT", "TERM", "HUP"] {
        let mut test = with_default_signals(&folder, "test . --no-skip --log old");
        eventually(|| unfinished_files(&folder) == 1);
        test.signal(&format!("-{signal}"));
        assert_eq!(
            (test.0.wait().unwrap().code(), folder.read("old"), unfinished_files(&folder)),
            (Some(130), "good".into(), 0)
        );
    }
}

/// The tests themselves may run under `nohup`, which a child would inherit.
fn with_default_signals(folder: &Folder, arguments: &str) -> Background {
    let script = format!("exec env --default-signal \"$0\" {arguments}");
    Background(start(folder, &script).stdout(Stdio::null()).spawn().unwrap())
}

fn counter() -> Folder {
    Folder::new().with("p.st", "PROGRAM P VAR RETAIN n : DINT; END_VAR n := n + 1; END_PROGRAM")
}

/// The rows of the trace that is being written, or of its log.
fn rows_so_far(folder: &Folder) -> usize {
    let entries = std::fs::read_dir(folder.path(".")).unwrap().map(|entry| entry.unwrap());
    let unfinished = entries.filter(|entry| entry.file_name().as_encoded_bytes().starts_with(b".scanrig-"));
    unfinished.map(|entry| std::fs::read_to_string(entry.path()).unwrap().lines().count()).max().unwrap_or(0)
}

#[track_caller]
fn assert_trace_and_retained_agree(folder: &Folder) {
    let trace = folder.read("trace.csv");
    let last = trace.lines().last().unwrap().rsplit(',').next().unwrap();
    assert!(folder.read("kept").contains(&format!("P.n\tDINT\t{last}\n")), "{trace}");
}

const RUN: &str = "run . --realtime --retain kept --retain-every 1h";

#[test]
fn a_hangup_ends_a_run_as_sigterm_does() {
    for signal in ["-TERM", "-HUP"] {
        let folder = counter();
        let mut run = with_default_signals(&folder, &format!("{RUN} --trace trace.csv --log log.csv"));
        eventually(|| rows_so_far(&folder) > 2);
        run.signal(signal);
        assert_eq!(run.0.wait().unwrap().code(), Some(0));
        assert_trace_and_retained_agree(&folder);
        assert!(folder.path("log.csv").exists());
    }
}

#[test]
fn under_nohup_a_run_goes_on() {
    let folder = counter();
    let script = format!("exec nohup \"$0\" {RUN} --trace trace.csv");
    let mut run = Background(start(&folder, &script).stdout(Stdio::null()).spawn().unwrap());
    eventually(|| rows_so_far(&folder) > 2);
    run.signal("-HUP");
    let before = rows_so_far(&folder);
    eventually(|| {
        assert!(run.0.try_wait().unwrap().is_none());
        rows_so_far(&folder) > before + 20
    });
}

/// Runs a command on a pseudo-terminal, and closes that once `is_ready` holds. It gives the exit status.
fn lose_terminal(folder: &Folder, arguments: &str, is_ready: impl Fn(&mut dyn Read) -> bool) -> u32 {
    let pair = native_pty_system().openpty(PtySize::default()).unwrap();
    let mut command = CommandBuilder::new(crate::binary());
    command.args(arguments.split(' '));
    command.cwd(folder.path(""));
    command.env("TERM", "xterm");
    let mut child = pair.slave.spawn_command(command).unwrap();
    let mut screen = pair.master.try_clone_reader().unwrap();
    eventually(|| is_ready(&mut screen));
    drop((screen, pair));
    eventually(|| child.try_wait().unwrap().is_some());
    child.wait().unwrap().exit_code()
}

#[test]
fn nothing_is_lost_with_the_terminal() {
    let has_written =
        |count: usize| move |screen: &mut dyn Read| screen.read_exact(&mut vec![0; count]).is_ok();
    let folder = counter();
    assert_eq!(lose_terminal(&folder, &format!("{RUN} --trace trace.csv"), |_| rows_so_far(&folder) > 2), 0);
    assert_trace_and_retained_agree(&folder);

    let folder = counter();
    lose_terminal(&folder, &format!("{RUN} --speed 1000 --trace - --log log.csv"), has_written(200));
    assert!(folder.read("kept").contains("P.n") && folder.path("log.csv").exists());

    let folder = counter();
    assert_eq!(lose_terminal(&folder, "monitor . --retain kept --retain-every 1h", has_written(1500)), 0);
    assert!(folder.read("kept").contains("P.n"));
}

#[test]
fn a_closed_pipe_for_the_trace_keeps_the_log() {
    let folder = counter();
    start(&folder, "\"$0\" run . --cycles 900000 --trace - --log log.csv | head -n 1").output().unwrap();
    assert!(folder.path("log.csv").exists());
}
