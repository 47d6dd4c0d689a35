//! The JSON fields, columns and lines that other programs read.

use serde_json::Value;

use crate::Scratch;

/// `fields` are pairs of a name and a kind of value, as in `line:number`. An object may have more.
#[track_caller]
fn has_fields(object: &Value, fields: &str) {
    for (name, expected) in fields.split_whitespace().map(|field| field.split_once(':').unwrap()) {
        let kind = match object.get(name) {
            None => "missing",
            Some(Value::Null) => "null",
            Some(Value::Bool(_)) => "boolean",
            Some(Value::Number(_)) => "number",
            Some(Value::String(_)) => "string",
            Some(Value::Array(_)) => "array",
            Some(Value::Object(_)) => "object",
        };
        assert_eq!(kind, expected, "`{name}` in {object:#}");
    }
}

const PLACE: &str = "file:string line:number column:number";

#[track_caller]
fn starts_with(text: &str, start: &str) {
    assert!(text.starts_with(start), "{start}\nis not the start of\n{text}");
}

#[test]
fn json_of_check() {
    let scratch = Scratch::example("engine");
    scratch.write("tests/typo.cptest", "CHECK Runing");
    let report = scratch.json("check .", 2);
    assert_eq!(report["status"], 2);
    let problem = &report["diagnostics"][0];
    has_fields(problem, &format!("message:string hint:string element:null rendered:string {PLACE}"));
    assert_eq!(problem["severity"], "error");
}

#[test]
fn json_of_test() {
    let scratch = Scratch::example("engine");
    scratch.write("tests/wrong.cptest", "WAIT 1 C\nCHECK Running");
    let report = scratch.json("test . wrong --coverage", 1);
    has_fields(&report, "status:number diagnostics:array passed:number failed:number skipped:number");
    has_fields(&report["coverage"], "reached:number goals:number");
    let test = &report["tests"][0];
    has_fields(test, &format!("name:string result:string checks:number time_ms:number runs:null {PLACE}"));
    let failure = &test["failures"][0];
    has_fields(failure, &format!("message:string fault:boolean cycle:number time_ms:number {PLACE}"));
    has_fields(&failure["details"][0], "label:string lines:array");
    has_fields(&scratch.json("test . wrong --repeat 2", 1)["tests"][0]["runs"], "count:number failed:number");
    assert_eq!(scratch.json("test . wrong --list", 0)["tests"][0]["name"], "wrong");
}

#[test]
fn values_and_traces_of_run() {
    let scratch = Scratch::example("engine");
    let run = "run . --cycles 2 --var Running --var Temperature";
    assert_eq!(scratch.run(run, 0).stdout, "Running = FALSE\nTemperature = 20.0\n");
    assert_eq!(
        scratch.run(&format!("{run} --trace -"), 0).stdout,
        "cycle,time_ms,Running,Temperature\n1,0,0,20\n2,50,0,20\n"
    );
    scratch.run(&format!("{run} --trace wave.vcd"), 0);
    assert!(scratch.read("wave.vcd").contains("$enddefinitions"));
    starts_with(
        &scratch.run(&format!("{run} --log -"), 0).stdout,
        "time_ms,test,controller,kind,name,value\n",
    );
}

#[test]
fn lines_and_files_of_test() {
    let scratch = Scratch::example("engine");
    assert_eq!(scratch.run("test . latch", 0).stdout, "PASS  latch\n1 passed, 0 failed\n");
    assert_eq!(scratch.run("test . latch --list", 0).stdout, "latch\n");
    scratch.run("test . latch --junit j.xml --lcov l.info --log l.csv --html r.html --pdf r.pdf", 0);
    starts_with(&scratch.read("l.csv"), "time_ms,test,controller,kind,name,value\n");
    starts_with(&scratch.read("l.info"), "TN:\nSF:engine.st\nFN:4,TooHot\n");
    starts_with(&scratch.read("r.html").to_lowercase(), "<!doctype html>");
    starts_with(&scratch.read("r.pdf"), "%PDF");
    let junit = scratch.read("j.xml");
    let document = roxmltree::Document::parse(&junit).unwrap();
    for (tag, attributes) in [
        ("testsuites", "name tests failures errors time"),
        ("testsuite", "name tests disabled errors failures time"),
        ("testcase", "name classname assertions time file line"),
    ] {
        let element = document.descendants().find(|node| node.has_tag_name(tag)).unwrap();
        assert!(attributes.split(' ').all(|name| element.has_attribute(name)), "{tag} in\n{junit}");
    }
}

#[test]
fn columns_of_mutate_and_map() {
    let scratch = Scratch::example("engine");
    let printed = scratch.run("mutate . --pou TooHot --only boundary --csv m.csv", 0).stdout;
    assert_eq!(printed.lines().last(), Some("1 mutant: 1 killed, 0 survived, 0 not reached. Score: 100.0%"));
    starts_with(&scratch.read("m.csv"), "file,line,column,pou,kind,change,fate,test\nengine.st,");
    let map = scratch.run("map .", 0).stdout;
    let heading = map.lines().next().unwrap().split("  ").map(str::trim).filter(|cell| !cell.is_empty());
    assert_eq!(heading.collect::<Vec<_>>(), ["Address", "Variable", "Type", "Read at", "Write at"]);
}

#[test]
fn columns_of_generate() {
    let scratch = Scratch::example("parking-gate");
    let tour = scratch.run("generate tour . --unit GateSpecification --table s.csv --dot s.dot", 0).stdout;
    starts_with(
        &tour,
        "UNIT GateSpecification\nSTEP,IsClosed,IsOpen,Remote,Vehicle,WAIT,CHECK Close,CHECK Open\n",
    );
    starts_with(&scratch.read("s.csv"), "state,IsClosed,IsOpen,Remote,Vehicle,next,Close,Open\n");
    starts_with(&scratch.read("s.dot"), "digraph machine {");
    let cover = scratch.run("generate cover . --unit Gate --no-mutants", 0).stdout;
    starts_with(&cover, "UNIT Gate\nSTEP,IsClosed,IsOpen,Remote,Vehicle,WAIT,CHECK Close,CHECK Open\n");
}
