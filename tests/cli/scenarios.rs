//! Triggers, expectations over time, and logs. The pump follows the engine after 1 s, at 100 ms a cycle.

use super::Folder;

fn log_of(script: &str) -> String {
    let folder = Folder::pump().with("t.cptest", script);
    folder.run("test . --log log.csv");
    folder.read("log.csv").replace(",t,,", " ").lines().skip(1).map(|line| format!("{line}\n")).collect()
}

#[test]
fn expectations_are_exact_to_the_scan() {
    let script = "
TEST follows at the deadline\nEXPECT PUMP WITHIN 1 S AFTER ENGINE\nAT 1 S SET START\nWAIT 5 S
TEST fails one scan too soon\nEXPECT PUMP WITHIN 999 MS AFTER ENGINE\nAT 1 S SET START\nWAIT 5 S
TEST follows within cycles\nEXPECT PUMP WITHIN 10 C AFTER ENGINE\nSET START\nWAIT 5 S
TEST fails within cycles\nEXPECT PUMP WITHIN 9 C AFTER ENGINE\nSET START\nWAIT 5 S
TEST follows at once\nEXPECT ENGINE WITHIN 0 S AFTER START\nSET START\nWAIT 1 C
TEST fails while still open\nEXPECT PUMP WITHIN 5 S AFTER ENGINE\nSET START\nWAIT 500 MS
TEST fails the second time\nEXPECT PUMP WITHIN 1 S AFTER START\nSET START\nWAIT 2 S\nRESET START\nSET STOP\nWAIT 1 S\nSET START\nWAIT 2 S
TEST in order\nEXPECT ENGINE BEFORE PUMP\nSET START\nWAIT 2 S
TEST fails out of order\nEXPECT PUMP BEFORE ENGINE\nSET START\nWAIT 2 S
TEST fails in the same scan\nEXPECT START BEFORE ENGINE\nSET START\nWAIT 2 S
TEST fails when the second never comes\nEXPECT ENGINE BEFORE PUMP\nSET START\nWAIT 500 MS
TEST always holds\nALWAYS ENGINE OR NOT PUMP\nNEVER STOP\nSET START\nWAIT 5 S
TEST fails for a single scan\nNEVER scans = 17\nWAIT 5 S
TEST counts from its own line\nWAIT 1 S\nALWAYS scans > 10\nWAIT 1 S
TEST fails in a triggered check\nWHEN PUMP CHECK STOP\nSET START\nWAIT 5 S
TEST keywords are names too\nWHEN ALARM ASSIGN LT 1\nALARM ALARM ALARM\nSET ALARM\nWAIT 2 C\nCHECK LT = 1";
    let ran = Folder::pump().with("t.cptest", script).run("test .");
    ran.does_as_named(16);
    ran.says(&[
        "PUMP did not follow within 999ms of ENGINE, which came at 1s",
        "in the same scan as",
        "at 1s600ms, in cycle 17",
    ]);
}

#[test]
fn triggers_fire_on_each_turn_and_after_their_delay() {
    let script = "WHEN scans MOD 10 < 4 FOR 300 MS ASSIGN level 1.5\nWHEN scans MOD 10 < 4 FOR 400 MS SET STOP\nWAIT 2500 MS";
    assert_eq!(log_of(script), "1200 write,level,1.5\n2200 write,level,1.5\n");
    let script = "AT 250 MS SET START\nAT 150 MS LOG it's early // really\nWATCH ENGINE\nWAIT 1 S";
    assert_eq!(
        log_of(script),
        "0 snapshot,ENGINE,0\n150 log,,it's early // really\n250 write,START,1\n300 change,ENGINE,1\n"
    );
}

#[test]
fn a_deadband_counts_from_the_last_value_that_was_logged() {
    assert_eq!(
        log_of("WATCH scans DEADBAND 4\nWAIT 1 S"),
        "0 snapshot,scans,0\n300 change,scans,4\n700 change,scans,8\n"
    );
}

#[test]
fn alarms_clear_before_others_rise_and_fail_nothing() {
    let script = "ALARM running ENGINE\nEVENT 'at rest' NOT ENGINE\nAT 1 S SET START\nWAIT 2 S\nCHECK ENGINE";
    assert_eq!(
        log_of(script),
        "0 event,at rest,1\n1000 write,START,1\n1000 event,at rest,0\n1000 alarm,running,1\n2000 check,ENGINE = TRUE,1\n"
    );
    Folder::pump().with("t.cptest", script).run("test .").exits(0);
}

#[test]
fn rules_that_had_nothing_to_do_are_warned_of() {
    let script =
        "AT 5 S SET START\nEXPECT PUMP WITHIN 1 S AFTER STOP\nWHEN STOP CHECK PUMP\nWAIT 1 S\nNEVER PUMP";
    Folder::pump().with("t.cptest", script).run("test .").says(&[
        "this never ran",
        "never turned true",
        "never fired",
        "no scan ran",
        "checks nothing",
    ]);
}

#[test]
fn every_bad_rule_is_refused_before_anything_runs() {
    let script = "AT soon SET START\nWHEN level SET START\nWATCH START DEADBAND 1\nEXPECT PUMP\nWHEN PUMP WAIT 1 S\nALARM x\nCUT wire";
    Folder::pump().with("t.cptest", script).run("test .").refuses(&[
        "t.cptest:1:4",
        "t.cptest:2:6",
        "a deadband needs",
        "not EXPECT",
        "a trigger cannot wait",
        "not how ALARM",
        "no link `wire`",
        "7 errors",
    ]);
}

#[test]
fn a_users_text_stays_text_in_the_log() {
    assert_eq!(log_of("LOG =1+1, \"so\"\nALARM '@x' TRUE"), "0 log,,\"'=1+1, \"\"so\"\"\"\n0 alarm,'@x,1\n");
}

#[test]
fn an_accepted_log_is_the_reference_everywhere() {
    let folder = Folder::pump().with("t.cptest", "TEST warm up\nWATCH PUMP\nSET START\nWAIT 3 S");
    folder.run("test . --accept").says(&["Accepted 1 log"]).exits(0);
    assert!(folder.read("t.warm-up.accepted").ends_with("1000,,,change,PUMP,1\n"));
    let saved_on_windows = folder.read("t.warm-up.accepted").replace('\n', "\r\n");
    let folder = folder.with("t.warm-up.accepted", saved_on_windows);
    assert_eq!(folder.run("test .").exits(0), "PASS  t::warm up\n1 passed, 0 failed\n");

    let folder = folder.with("pump.st", super::PUMP.replace("T#1s", "T#1s100ms"));
    folder
        .run("test .")
        .says(&[
            "departs from t.warm-up.accepted at line 4",
            "- 1000,,,change,PUMP,1",
            "+ 1100,,,change,PUMP,1",
        ])
        .exits(1);
    folder.run("debug . --test warm").says(&["FAIL", "after cycle 11"]);

    let folder = folder.with("t.cptest", "TEST renamed\nCHECK PUMP");
    folder.run("test . --accept").says(&["belongs to no test", "Accepted 0 logs"]).exits(1);
    assert!(!folder.path("t.renamed.accepted").exists());
}

#[test]
fn rules_work_at_the_prompt_and_go_back_with_it() {
    let typed = "WHEN scans = 3 SET START\nALARM on ENGINE\nNEVER PUMP\ncontinue\nback cycle 12\nprint START\ncontinue\n";
    let ran = Folder::pump().pipe(["debug", "."], typed);
    for twice in ["300ms: alarm on: on", "PUMP is TRUE, but must never be", "Stopped after cycle 14"] {
        assert_eq!(ran.exits(0).matches(twice).count(), 2, "{twice} in {}", ran.stdout);
    }
    ran.says(&["START = FALSE"]);
}

#[test]
fn watch_runs_again_after_each_save() {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};
    let folder = Folder::pump().with("t.cptest", "CHECK PUMP");
    let mut command = Command::new(crate::binary());
    command.current_dir(folder.path("")).args(["test", ".", "--watch", "--junit", "out.xml"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let (output, (sender, lines)) =
        (BufReader::new(child.stdout.take().unwrap()), std::sync::mpsc::channel());
    std::thread::spawn(move || output.lines().map_while(Result::ok).try_for_each(|line| sender.send(line)));
    let sees = |wanted: &str| {
        std::iter::from_fn(|| lines.recv_timeout(std::time::Duration::from_secs(120)).ok())
            .any(|line| line.contains(wanted))
    };
    let mut seen = vec![sees("0 passed, 1 failed"), sees("Waiting")];
    let folder = folder.with("t.cptest", "CHECK NOT");
    seen.push(sees("Waiting"));
    let _folder = folder.with("t.cptest", "CHECK NOT PUMP");
    seen.push(sees("1 passed, 0 failed"));
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(seen, [true; 4]);
}

#[test]
fn a_late_time_trigger_logs_when_it_acts_and_is_warned_of() {
    let script = "WAIT 2 S\nAT 1 S SET START\nAT 2 S LOG on time\nWAIT 1 C\nCHECK ENGINE";
    assert_eq!(log_of(script), "2000 write,START,1\n2000 log,,on time\n2100 check,ENGINE = TRUE,1\n");
    let ran = Folder::pump().with("t.cptest", script).run("test .");
    ran.says(&["t.cptest:2:1", "1s has passed, so this acted at 2s"]).exits(0);
    assert_eq!(ran.stderr.matches("warning").count(), 1);
}

#[test]
fn a_failed_rule_reads_as_a_sentence() {
    for (script, summary) in [
        ("NEVER START\nSET START", ": START is TRUE, but must never be\n"),
        ("ALWAYS START", ": START is FALSE, but must always be TRUE\n"),
        ("NEVER GT scans 0", ": scans is 1, but must never be > 0\n"),
        ("NEVER NOT START", ": NOT START must never hold, but does\n"),
        ("SET STOP\nEXPECT START BEFORE STOP", ": STOP was already true when this line ran"),
        ("SET START\nEXPECT START BEFORE ENGINE", ": ENGINE came, but START was already true"),
        ("EXPECT START BEFORE STOP", ": the test ended, and STOP had not come\n"),
    ] {
        Folder::pump()
            .with("t.cptest", format!("{script}\nWAIT 1 S"))
            .run("test .")
            .says(&[summary])
            .exits(1);
    }
}
