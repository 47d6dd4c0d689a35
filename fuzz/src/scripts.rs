//! Fuzzes what users write for a program: scripts, tables, input files and debugger commands. The program is always
//! `station.st`.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::RecvTimeoutError;
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use scanrig_cptest::{Includes, Stimulus, Suite, TestFile, report};
use scanrig_lang::{Options, Sources, compile};
use scanrig_tui::{Console, Input, Prompt, Workspace};
use scanrig_vm::Controller;

use crate::{FUEL, show, text_of};

/// The compiled `station.st`. It faults after 30 seconds of its time, which ends every long wait.
pub static STATION: LazyLock<Arc<Workspace>> = LazyLock::new(|| {
    let (mut sources, mut options) = (Sources::default(), Options::default());
    options.is_steppable = true;
    let file = sources.add("station.st", include_str!("station.st"));
    let program = compile(&mut sources, &[file], &options).program.expect("the station compiles");
    Arc::new(Workspace::new("station", sources, program))
});

/// Whether `text` may run for long without any defect, so that the fuzzer would mistake it for a hang. That is so if
/// the counts of its REPEATs have more than two digits together, or if it has long or many FORs. It is also so if it may test a unit with a period in
/// nanoseconds, because the station's fault does not end a unit's waits.
fn may_take_long(text: &str) -> bool {
    let text = text.to_ascii_uppercase();
    let counts =
        text.split("REPEAT").skip(1).map(|rest| rest.split_whitespace().next().unwrap_or_default().len());
    // A count may also be a parameter or a counter, and each round of a FOR has its expressions compiled.
    let has_large_number =
        |line: &str| line.as_bytes().windows(2).any(|pair| pair.iter().all(u8::is_ascii_digit));
    let loops: Vec<&str> =
        text.lines().filter(|line| line.contains("FOR") && line.contains("FROM")).collect();
    let has_arguments = text.contains("DEFINE") || text.contains("EACH");
    counts.sum::<usize>() > 2
        || loops.len() > 3
        || loops.into_iter().any(has_large_number)
        || (has_arguments && text.contains("REPEAT"))
        || (text.contains("UNIT") && text.contains("EVERY") && text.contains("NS"))
}

/// Checks the tests of `file`, runs the first three, and builds their reports. Returns whether the file was accepted
/// and not left out as too long.
fn run_tests(sources: &Sources, file: &TestFile) -> bool {
    let mut diagnostics = Vec::new();
    let mut suite = Suite::new(&STATION.program, sources, [file], &mut diagnostics);
    if !show(&diagnostics, sources) || may_take_long(sources.text(file.file())) {
        return false;
    }
    suite.record();
    for position in 0..suite.names().count().min(3) {
        let outcome = suite.run_one(position, sources, FUEL).expect("a checked test can run");
        std::hint::black_box((
            report::explanation(&outcome, sources, ""),
            report::entry(&outcome, sources, ""),
        ));
        report::junit(&[outcome], sources, |_| String::new()).expect("any outcome can be written");
    }
    true
}

/// Runs `input` as a CPTest script, or as a LogixPlcTester case if it starts like XML. Returns what `run_tests` does.
pub fn script(input: &[u8]) -> bool {
    let mut sources = STATION.sources.clone();
    let file = sources.add("t", text_of(input));
    if input.starts_with(b"<") {
        return run_tests(&sources, &TestFile::logix(&sources, file, "t"));
    }
    // `INCLUDE steps` finds a small file of steps. Any other path leads back to the script itself.
    let steps =
        sources.add("steps", "ALIAS Go START\nDEFINE start time\nSET Go\nWAIT time\nEND\nLOG included");
    let mut includes = Includes::default();
    for (path, span) in Includes::named_in(&sources, file) {
        includes.add(span, Ok(if path == "steps" { steps } else { file }));
    }
    run_tests(&sources, &TestFile::script_with(&sources, file, "t", &includes))
}

/// Reads `input` both as an input file and as a test table. Returns whether it was accepted as either.
pub fn table(input: &[u8]) -> bool {
    static FRESH: LazyLock<Controller> =
        LazyLock::new(|| Controller::new(STATION.program.controller(), FUEL).expect("the station compiles"));
    let (mut sources, mut controller, text) = (STATION.sources.clone(), FRESH.restarted(), text_of(input));
    let errors = match Stimulus::new("in.csv", text.as_bytes(), &controller, &mut sources) {
        Ok(mut rows) => {
            let written =
                std::iter::from_fn(|| rows.next_time().map(|_| rows.write(&mut controller, &mut sources)));
            Vec::from_iter(written.filter_map(Result::err).next())
        }
        Err(errors) => errors,
    };
    let file = sources.add("t.csv", text);
    show(&errors, &sources) | run_tests(&sources, &TestFile::table(file, "t"))
}

/// Gives the lines of `input` to the debugger's console. Returns whether they ran without an error message.
pub fn commands(input: &[u8]) -> bool {
    if may_take_long(&text_of(input)) {
        return false;
    }
    let interrupt = Arc::new(AtomicBool::new(false));
    let console = Console::new(STATION.clone(), interrupt.clone()).expect("the station can be debugged");
    let ((running, ended), mut errors) = (std::sync::mpsc::channel::<()>(), Vec::new());
    // This thread interrupts the debugger every 50 ms, as a user would with Ctrl-C. It ends when `running` is dropped.
    std::thread::spawn(move || {
        while ended.recv_timeout(Duration::from_millis(50)) == Err(RecvTimeoutError::Timeout) {
            interrupt.store(true, Ordering::Relaxed);
        }
    });
    let mut prompt = Prompt { console, output: &mut std::io::sink(), errors: &mut errors };
    prompt.run(None, Input::Pipe(&mut &*input)).expect("nothing here can fail to be written");
    drop(running);
    errors.is_empty()
}
