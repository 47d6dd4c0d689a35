//! `scanrig xref`, and the debugger's `uses`.

use serde_json::{Value, json};

use super::Folder;
use super::drawing::{draw, pou, project, st, variables};

#[test]
fn each_use_has_its_file_its_pou_and_its_code() {
    let expected = "ENGINE : BOOL (global)
Declared
  pump.st:14           VAR_GLOBAL START AT %IX0.0 : BOOL; STOP, ENGINE, PUMP : BOOL; END_VAR
Written
  pump.st:7   Station  ENGINE := (START OR ENGINE) AND NOT STOP;
Read
  pump.st:7   Station  ENGINE := (START OR ENGINE) AND NOT STOP;
  pump.st:8   Station  delay(IN := ENGINE, PT := T#1s);
";
    assert_eq!(Folder::pump().run("xref . engine").exits(0), expected);
    Folder::pump().run("xref . STOP").says(&["No code writes `STOP`."]);
    Folder::pump().run("xref . dealy").refuses(&["nothing is called `dealy`", "`Station.delay`"]);
}

#[test]
fn a_project_with_errors_still_gets_an_answer() {
    let folder =
        Folder::pump().changed("pump.st", "scans + 1", "scans + ").changed("pump.st", "100 /", "lost /");
    folder.run("xref . divisor").says(&["share := lost / divisor;", "so some uses may be missing"]).exits(0);
    Folder::new().with("plc.xml", "<project><types>").run("xref . a").refuses(&["plc.xml"]);
}

#[test]
fn a_ladder_names_rungs_in_their_order_and_break_takes_them() {
    let ladder = draw(
        "LD",
        "1 leftPowerRail
         4 contact stop <1 negated=true y=400
         5 coil lamp <4 storage=reset y=400
         2 contact start <1 y=100
         3 coil lamp <2 storage=set y=100",
    );
    let folder = Folder::drawn("start stop lamp", &ladder);
    let answer: Value = serde_json::from_str(folder.run("xref . lamp --format json").exits(0)).unwrap();
    let fields = |found: &Value| json!(["kind", "pou", "rung", "element", "code"].map(|name| &found[name]));
    let expected = json!([
        ["declaration", "Main", null, null, "lamp : BOOL"],
        ["write", "Main", 1, 3, "set coil lamp"],
        ["write", "Main", 2, 5, "reset coil lamp"],
    ]);
    assert_eq!(answer["uses"].as_array().unwrap().iter().map(fields).collect::<Value>(), expected);
    assert_eq!(json!([answer["name"], answer["type"], answer["status"]]), json!(["Main.lamp", "BOOL", 0]));
    folder.run("xref . stop").says(&["Main#4, rung 2  negated contact stop → lamp"]);
    folder.pipe(["debug", "."], "break Main:2\nbreak Main:3").says(&["Main#5", "`Main` has no rung 3"]);
    let refused: Value = serde_json::from_str(folder.run("xref . lmp --format json").exits(2)).unwrap();
    assert_eq!(refused["diagnostics"][0]["code"], "unknown-variable");
}

#[test]
fn a_variable_at_an_in_out_pin_is_written_by_the_block() {
    let block = pou("functionBlock", "Tally", &variables("inOut", "sum:INT"), "", &st("sum := 1;"));
    let wiring =
        "1 inVariable total\n2 block Tally instanceName=a sum<>1\n3 block Tally instanceName=b sum<>2.sum";
    let main =
        pou("program", "Main", &variables("local", "total:INT a:Tally b:Tally"), "", &draw("FBD", wiring));
    let folder = Folder::new().with("plc.xml", project(&(block + &main)));
    let phrases =
        ["total → a.sum  (passed to the VAR_IN_OUT `sum`)", "sum := 1;  (through `sum`)", "No code reads"];
    folder.run("xref . total").says(&phrases);
}

#[test]
fn a_link_reads_its_sender_and_writes_its_receiver() {
    let controller = |name: &str| {
        format!(
            "PROGRAM P{name} END_PROGRAM CONFIGURATION {name} VAR_GLOBAL level AT %QW0 : INT; END_VAR
             RESOURCE r ON PLC PROGRAM main : P{name}; END_RESOURCE END_CONFIGURATION\n"
        )
    };
    let settings =
        "(links: [(name: \"Wire\", delay: \"10ms\", signals: [(\"East.level\", \"West.level\")])])";
    let folder =
        Folder::new().with("p.st", controller("East") + &controller("West")).with("project.ron", settings);
    folder.run("xref . East.level").says(&["project.ron:1", "(by the link `Wire`)", "No code writes"]);
    folder.run("xref . West.%QW0").says(&["project.ron:1", "(by the link `Wire`)", "No code reads"]);
    folder.run("xref . level").refuses(&["`East.level`, `West.level`"]);
    folder.run("xref . %QW0").refuses(&["`East.%QW0`, `West.%QW0`"]);
}

#[test]
fn a_global_of_twincat_is_found_with_and_without_its_list() {
    let list = "<TcPlcObject><GVL Name='GVL'><Declaration><![CDATA[VAR_GLOBAL x : INT; END_VAR]]></Declaration></GVL></TcPlcObject>";
    let main = "<TcPlcObject>\n<POU Name='MAIN'><Declaration><![CDATA[PROGRAM MAIN]]></Declaration>
        <Implementation><ST><![CDATA[;\nGVL.x := 1;]]></ST></Implementation></POU></TcPlcObject>";
    let folder = Folder::new().with("GVL.TcGVL", list).with("MAIN.TcPOU", main);
    for name in ["GVL.x", "x"] {
        folder
            .run(&format!("xref . {name}"))
            .says(&["  VAR_GLOBAL x : INT; END_VAR\n", "MAIN.TcPOU:4  MAIN:2  GVL.x := 1;"]);
    }
}

#[test]
fn the_debugger_gives_the_same_answer_and_looks_in_its_frame_first() {
    let folder = Folder::pump();
    let listed = folder.run("xref . ENGINE");
    folder.pipe(["debug", "."], "uses ENGINE").says(&[listed.exits(0)]);
    folder.pipe(["debug", "."], "break Station\ncontinue\nuses scans").says(&["main.scans : DINT"]);
}
