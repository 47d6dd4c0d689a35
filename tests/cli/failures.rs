//! What a failed test shows: the wrong term, the chain of causes, the rung, the step, and one time.

use insta::assert_snapshot;

use crate::Folder;
use crate::drawing::draw;

/// The output of the failing `script`, without the lines that only repeat the test.
#[track_caller]
fn failure(folder: Folder, script: &str) -> String {
    let ran = folder.with("t.cptest", script).run("test .");
    let lines = ran.exits(1).lines().filter(|line| line.starts_with("  ") && !line.contains("scanrig debug"));
    lines.map(|line| format!("{line}\n")).collect()
}

/// A seal-in circuit whose stop contact is not negated, and a timer that follows it.
fn motor() -> Folder {
    let rungs = "1 leftPowerRail
        2 contact Start <1
        3 contact Run <1
        4 contact Stop <2,3
        5 coil Run <4
        6 contact Run <1
        7 inVariable T#1s
        8 block TON instanceName=Delay IN<6 PT<7 >Q >ET
        9 coil Fan <8.Q";
    Folder::drawn("Start Stop Run Fan Delay:TON", &draw("LD", rungs))
}

const PRESS_START: &str = "SET Start\nWAIT 1 C\nRESET Start\nWAIT 2 S\n";

#[test]
fn a_compound_condition_leads_with_its_wrong_terms() {
    let script = "SET START\nWAIT 2 S
        TEST check\nCHECK ENGINE AND NOT PUMP AND (scans + 1 > 50 OR STOP) AND NOT ALARM
        TEST wait\nWAIT UNTIL PUMP AND STOP WITHIN 1 S
        TEST always\nALWAYS ENGINE AND scans < 25\nWAIT 1 S
        TEST never\nNEVER PUMP AND STOP OR ENGINE AND scans = 22\nWAIT 1 S
        TEST brackets\nCHECK (scans + 1) * 2 > 50 AND ENGINE
        TEST guarded\nASSIGN LT 0\nCHECK LT <> 0 AND_THEN 5 / LT > 1";
    let text = failure(Folder::pump(), script);
    let headlines = text.lines().filter(|line| line.contains("t.cptest:") || line.contains(" actual "));
    assert_snapshot!(headlines.collect::<Vec<_>>().join("\n"));
}

#[test]
fn the_cause_is_followed_through_variables_and_timers() {
    let program = "PROGRAM StarDelta
        VAR Start, Stop, Main, Star, Delta : BOOL; RunUp, Gap : TON; END_VAR
        Main := (Start OR Main) AND NOT Stop;
        IF Main THEN RunUp(IN := Main, PT := T#1s); END_IF;
        Gap(IN := RunUp.Q, PT := T#100ms);
        Star := Main AND NOT RunUp.Q;
        Delta := Gap.Q;
        END_PROGRAM";
    let script = format!("{PRESS_START}SET Stop\nWAIT 100 MS\nCHECK NOT Main AND NOT Star AND NOT Delta");
    assert_snapshot!(failure(Folder::new().with("a.st", program), &script));
}

#[test]
fn a_ladder_shows_the_contact_that_never_closed() {
    assert_snapshot!(failure(motor(), &format!("{PRESS_START}CHECK Fan")));
}

#[test]
fn a_latch_shows_the_scan_that_changed_it() {
    let rungs = "1 leftPowerRail
        2 contact Hot <1
        3 coil Alarm <2 storage=set
        4 contact Reset <1
        5 coil Alarm <4 storage=reset
        6 contact Alarm <1 negated=true
        7 coil Ready <6";
    let folder = Folder::drawn("Hot Reset Alarm Ready", &draw("LD", rungs));
    assert_snapshot!(failure(folder, "WAIT 1 S\nSET Hot\nWAIT 1 C\nRESET Hot\nWAIT 1 S\nCHECK Ready"));
}

#[test]
fn a_rule_that_fails_for_one_scan_shows_the_edge() {
    let rung = "1 leftPowerRail\n2 contact Button <1 edge=rising\n3 coil Pulse <2";
    let folder = Folder::drawn("Button Pulse", &draw("LD", rung));
    assert_snapshot!(failure(folder, "NEVER Pulse\nAT 1 S SET Button\nWAIT 2 S"));
}

#[test]
fn a_network_shows_the_values_on_its_wires() {
    let network = "1 inVariable Level
        2 inVariable 2
        3 block MUL IN1<1 IN2<2 >OUT
        4 inVariable 80
        5 block GT IN1<3.OUT IN2<4 >OUT
        6 inVariable Enable
        7 block AND IN1<5.OUT IN2<6 >OUT
        8 outVariable Pump <7.OUT";
    let folder = Folder::drawn("Level:INT Enable Pump", &draw("FBD", network));
    assert_snapshot!(failure(folder, "ASSIGN Level 35\nSET Enable\nWAIT 1 C\nCHECK Pump"));
}

#[test]
fn a_wide_rung_is_folded_and_a_tall_rung_is_cut_down() {
    let names: Vec<String> = (2..32).map(|id| format!("Interlock{id}")).collect();
    let contacts = |source: fn(usize) -> usize, count: usize| -> String {
        let contact = |(id, name)| format!("{id} contact {name} <{} negated=true\n", source(id));
        (2..).zip(&names).take(count).map(contact).collect()
    };
    let variables = format!("{} Run", names.join(" "));
    let series = format!("1 leftPowerRail\n{}40 coil Run <11", contacts(|id| id - 1, 10));
    let wide =
        failure(Folder::drawn(&variables, &draw("LD", &series)), "SET Interlock9\nWAIT 1 C\nCHECK Run");
    let all: Vec<String> = (2..31).map(|id| id.to_string()).collect();
    let parallel = format!(
        "1 leftPowerRail\n{}31 contact Interlock31 <{}\n40 coil Run <31",
        contacts(|_| 1, 29),
        all.join(",")
    );
    let tall = failure(Folder::drawn(&variables, &draw("LD", &parallel)), "WAIT 1 C\nCHECK Run");
    assert_snapshot!(wide + &tall);
}

#[test]
fn a_chart_names_its_step_and_what_the_transition_waits_for() {
    let chart = "PROGRAM Washer
        VAR Start, Full, Door : BOOL; Level : INT; END_VAR
        INITIAL_STEP Idle: END_STEP STEP Fill: END_STEP STEP Wash: END_STEP STEP Drain: END_STEP
        TRANSITION FROM Idle TO Fill := Start; END_TRANSITION
        TRANSITION FROM Fill TO Wash := Full AND Door AND Level > 80; END_TRANSITION
        TRANSITION FROM Wash TO Drain := Wash.T > T#1s; END_TRANSITION
        TRANSITION FROM Drain TO Idle := NOT Full; END_TRANSITION
        END_PROGRAM";
    let script = "SET Start Full\nWAIT UNTIL Drain.X WITHIN 5 S";
    assert_snapshot!(failure(Folder::new().with("washer.st", chart), script));
}

#[test]
fn a_row_of_a_table_shows_the_rung_too() {
    let folder = motor().with("tests/t.csv", "Start,CHECK Run\n1,1\n");
    folder.run("test .").says(&["rung 1 of Main, which writes Run", "▲▲▲ never closed"]).exits(1);
}

#[test]
fn the_text_the_log_and_the_timing_diagram_give_one_time() {
    for (script, time, when) in [
        ("WAIT 300 MS\nCHECK PUMP", "300ms", "at 300ms, after cycle 3"),
        ("NEVER PUMP\nSET START\nWAIT 2 S", "1s", "at 1s, in cycle 11"),
    ] {
        let folder = Folder::pump().with("t.cptest", script);
        folder.run("test . --html r.html").says(&[&format!("when   {when}\n")]).exits(1);
        let page = folder.read("r.html");
        assert!(page.contains(&format!(">failure at {time}<")), "{script}");
        assert!(page.contains(&format!("<b>✗</b></td><td dir=\"auto\">{time}</td>")), "{script}");
    }
}

#[test]
fn reports_draw_the_rung_with_lines_and_keep_its_names_as_text() {
    let rung = "1 leftPowerRail
        2 inVariable Name
        3 inVariable '&lt;b&gt;'
        4 block EQ EN<1 IN1<2 IN2<3 >ENO >OUT
        5 contact Guard <4.OUT
        6 coil Run <5";
    let folder =
        Folder::drawn("Name:STRING Guard Run", &draw("LD", rung)).with("t.cptest", "WAIT 1 C\nCHECK Run");
    folder.run("test . --html r.html --pdf r.pdf --junit r.xml").says(&["'<b>'"]).exits(1);
    let page = folder.read("r.html");
    let figure = page.split("aria-label=\"rung\"").nth(1).unwrap().split("</svg>").next().unwrap();
    assert!(
        figure.contains(">Guard</text>") && figure.contains("&#60;b&#62;") && figure.contains("<polyline")
    );
    assert!(!figure.contains("<b>") && !figure.contains('┃'));
    assert!(folder.read("r.xml").contains("▲▲▲ never closed"));
}

#[test]
fn a_statement_that_reads_too_early_is_named() {
    let program =
        "PROGRAM Main VAR In, Middle, Out : BOOL; END_VAR\nOut := Middle;\nMiddle := In;\nEND_PROGRAM";
    assert_snapshot!(failure(Folder::new().with("p.st", program), "SET In\nWAIT 1 C\nCHECK Out"));
}

#[test]
fn a_students_page_shows_the_rung() {
    let class = Folder::new()
        .with("class/ada/plc.xml", motor().read("plc.xml"))
        .with("tests/t.cptest", format!("{PRESS_START}CHECK Run"));
    class.run("grade tests class -o marks.csv --reports pages").exits(0);
    assert!(class.read("pages/ada.html").contains("aria-label=\"rung\""));
}
