//! Each released subcommand, flag and exit status.

use crate::Scratch;

/// Each of these loads a project, with every flag that can go together.
const LOADING: &[&str] = &[
    "check PATH --portability --format text",
    "run PATH --cycles 1 --input i.csv --var a --var b --trace t.csv --log l.csv",
    "run PATH --for 1s --realtime --speed 2 --retain kept --retain-every 2s",
    "run PATH --modbus 0 --modbus-read-only --io modbus://127.0.0.1:1",
    "run PATH --source sim --read-only",
    "test PATH filter --list --shard 1/2",
    "test PATH --jobs 2 --junit j.xml --html r.html --pdf r.pdf --log l.csv --accept",
    "test PATH --coverage --lcov l.info --fail-under 50 --fail-under branches=50",
    "test PATH --skew 0.1 --seed 2 --repeat 3",
    "test PATH --source sim --read-only",
    "debug PATH --test name --skew 0.1 --seed 2",
    "mutate PATH filter --pou a --pou b --sample 2 --seed 3 --all --csv m.csv --fail-under 80 --jobs 2",
    "mutate PATH --list --only logic,negation,missing,variable,one-shot,preset,timer,boundary",
    "mutate PATH --only arithmetic,constant,latch,order",
    "generate cover PATH --unit a -o t.csv --drive b --check c --for 1s --seed 2 --no-mutants --all",
    "generate tour PATH --unit a --output t.csv --drive b --check c --single-change --target d",
    "generate tour PATH --table s.csv --dot s.dot --max-states 9",
    "map PATH",
];

/// The flags of every command that loads a project.
const COMMON: [&str; 3] =
    ["--dialect standard --no-plant --no-skip", "--dialect openplc", "--dialect codesys"];

/// A command only looks for its project once it has accepted all its arguments.
#[test]
fn each_flag_is_accepted() {
    let scratch = Scratch::example("engine");
    for (line, common) in LOADING.iter().flat_map(|line| COMMON.map(|common| (line, common))) {
        let line = format!("{} {common}", line.replace("PATH", "nowhere"));
        let printed = scratch.run(&line, 2);
        assert!(printed.stderr.contains("cannot read nowhere"), "{line}\n{}", printed.stderr);
    }
}

/// These need a terminal, or never end. Arguments are read from left to right, so `--help` comes after the others.
#[test]
fn each_flag_of_a_lasting_command_is_accepted() {
    let scratch = Scratch::example("engine");
    for line in [
        "test . --watch",
        "monitor . --speed 2 --var a --test name --paused --dialect codesys --no-plant --no-skip",
        "monitor . --modbus 0 --modbus-read-only --io modbus://127.0.0.1:1 --retain kept --retain-every 2s",
        "monitor . --source sim --read-only",
    ] {
        scratch.run(&format!("{line} --help"), 0);
    }
    scratch.run("monitor . --no-such-flag --help", 2);
}

#[test]
fn the_commands_that_load_no_project() {
    let scratch = Scratch::example("engine");
    scratch.run("new demo", 0);
    scratch.run("test demo", 0);
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        assert!(scratch.run(&format!("completions {shell}"), 0).stdout.contains("junit"));
    }
    for flag in ["--version", "-V"] {
        assert!(scratch.run(flag, 0).stdout.starts_with("scanrig "));
    }
    let listed = scratch.run("sources", 0).stdout;
    let words: Vec<&str> = listed.lines().filter_map(|line| line.split_whitespace().next()).collect();
    let kinds = ["sim", "modbus://HOST[:502]", "modbus-rtu:DEVICE", "enip://HOST[:44818]"];
    let settings = ["unit", "word_order", "gap", "timeout", "cycle", "baud", "parity", "stop_bits", "slot"];
    for word in kinds.iter().chain(&settings) {
        assert!(words.contains(word), "{word} is not in\n{listed}");
    }
}

#[test]
fn exit_statuses() {
    let scratch = Scratch::example("engine");
    scratch.run("test .", 0);
    scratch.run("debug .", 0);

    scratch.run("test . latch --fail-under 100", 1);
    scratch.run("mutate . latch --sample 20 --fail-under 100", 1);
    scratch.write("tests/wrong.cptest", "CHECK Running");
    scratch.run("test .", 1);

    scratch.run("test . --no-such-flag", 2);
    scratch.run("test . no-such-test", 2);
    scratch.run("run . --cycles 1 --trace no-such-folder/trace.csv", 2);
    scratch.write("broken.st", "PROGRAM");
    scratch.run("check broken.st", 2);

    let scratch = Scratch::of("formats/project-1");
    scratch.write("zero.csv", "cycle,Divisor\n2,0\n");
    scratch.run("run . --cycles 5 --input zero.csv", 3);
}
