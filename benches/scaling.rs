//! What ten times the work costs, and what an armed breakpoint costs.

use std::fs;
use std::path::Path;

use crate::commands::{self, measure};
use crate::{Fallible, scans};

/// Writes a project of a size into a folder, and returns the arguments of its command.
type Prepare = fn(&Path, usize) -> Fallible<String>;

const CASES: [(&str, usize, Prepare); 8] = [
    ("ten times the rungs", 2500, |folder, count| {
        fs::write(folder.join("rungs.st"), commands::rungs(count))?;
        Ok("run --cycles 1000 --var c0".into())
    }),
    ("ten times the instances", 2000, instances),
    ("ten times the jumps to one label", 2000, |folder, count| {
        let jumps = (0..count).map(|at| format!("LD x\nEQ {at}\nJMPC fin\nLD x\nADD 1\nST x\n"));
        run_body(folder, &(jumps.collect::<String>() + "fin: RET"))
    }),
    ("ten times the inputs of MUX", 3000, |folder, count| {
        run_body(folder, &format!("x := MUX({}x);", "x, ".repeat(count)))
    }),
    ("ten times the cases of CASE", 3000, |folder, count| {
        let cases: String = (0..count).map(|at| format!("{at}: x := x * 3 + {at};\n")).collect();
        run_body(folder, &format!("CASE x OF {cases} END_CASE;"))
    }),
    ("ten times the strings of FIND", 6000, |folder, length| {
        let (text, wanted) = ("a".repeat(length), "a".repeat(length / 2) + "b");
        let declared = format!("text : STRING[{length}] := '{text}'; x, i : DINT;");
        let body = format!("FOR i := 1 TO 1000 DO x := x + FIND(text, '{wanted}'); END_FOR;");
        fs::write(folder.join("find.st"), format!("PROGRAM Main VAR {declared} END_VAR {body} END_PROGRAM"))?;
        Ok("run --cycles 1 --var x".into())
    }),
    ("ten times the tests", 100, |folder, count| {
        commands::tests_of_interlocks(folder, count).map(|_| "test".into())
    }),
    ("ten times the trace rows", 200_000, |folder, count| {
        fs::copy(scans::folder("engine").join("program.st"), folder.join("engine.st"))?;
        Ok(format!("run --cycles {count} --trace -"))
    }),
];

/// Each with a breakpoint that is reached in every scan, and the cycles to run.
const BREAKPOINTS: [(&str, &str, u64); 3] = [
    ("engine", "main if checksum = -1", 100_000_000),
    ("interlocks", "Zone07 if b01 AND NOT b01", 500_000),
    ("motors", "main if checksum = -1", 500_000),
];

fn run_body(folder: &Path, body: &str) -> Fallible<String> {
    fs::write(folder.join("body.st"), format!("PROGRAM Main VAR x : DINT; END_VAR\n{body}\nEND_PROGRAM"))?;
    Ok("run --cycles 1 --var x".into())
}

fn instances(folder: &Path, count: usize) -> Fallible<String> {
    let (declared, called): (String, String) = (0..count)
        .map(|at| (format!("b{at} : Blink;\n"), format!("b{at}(period := T#{}ms);\n", 20 + at % 500)))
        .unzip();
    let block = "FUNCTION_BLOCK Blink VAR_INPUT period : TIME; END_VAR VAR t : TON; n : CTU; END_VAR
        t(IN := NOT t.Q, PT := period); n(CU := t.Q, R := n.Q, PV := 9); END_FUNCTION_BLOCK";
    fs::write(
        folder.join("blink.st"),
        format!("{block} PROGRAM Main VAR {declared} END_VAR {called} END_PROGRAM"),
    )?;
    Ok("run --cycles 1000 --var b0.n.CV".into())
}

pub fn run(filter: &str, scratch: &Path) -> Fallible {
    for (name, size, prepare) in CASES.into_iter().filter(|(name, ..)| name.contains(filter)) {
        let at = |size: usize| {
            let folder = tempfile::tempdir_in(scratch)?;
            measure(folder.path(), &prepare(folder.path(), size)?.split(' ').collect::<Vec<_>>(), None)
        };
        let ((time, memory), (longer, larger)) = (at(size)?, at(size * 10)?);
        println!(
            "{name:<44} {:>7.1} times the time, {:.1} the memory",
            longer.div_duration_f64(time),
            larger / memory
        );
    }
    for (workload, breakpoint, cycles) in BREAKPOINTS {
        let (name, input) = (format!("a conditional breakpoint in {workload}"), scratch.join("commands"));
        if name.contains(filter) {
            fs::write(&input, format!("break {breakpoint}\ncycle {cycles}\n"))?;
            let folder = scans::folder(workload);
            let (plain, _) =
                measure(&folder, &["run", "--cycles", &cycles.to_string(), "--var", "checksum"], None)?;
            let (armed, _) = measure(&folder, &["debug"], Some(&input))?;
            println!("{name:<44} {:>7.2} times the plain run", armed.div_duration_f64(plain));
        }
    }
    Ok(())
}
