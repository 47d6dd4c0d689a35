//! Stand-ins for missing library names: what is inferred, the generated file, and how runs name them.

use crate::{Folder, repository};

const PRESS: &str = "PROGRAM Main
VAR power : Drive_Power; go, isOn : BOOL; END_VAR
power(Enable := go, Status => isOn);
END_PROGRAM";

/// Each program in `tests/stand_ins` says in its comments what its stand-ins must contain.
#[test]
fn inferred_stand_ins_compile_and_run_as_a_file_and_in_memory() {
    let mut count = 0;
    for entry in std::fs::read_dir(repository("tests/stand_ins")).unwrap() {
        let path = entry.unwrap().path();
        let (name, text) =
            (path.file_name().unwrap().to_str().unwrap(), std::fs::read_to_string(&path).unwrap());
        for dialect in ["codesys", "standard"] {
            let folder = Folder::new().with(name, &text);
            let run = |arguments: &str| folder.run(&format!("{arguments} --dialect {dialect}"));
            run("check .").exits(2);
            let in_memory = run("run . --cycles 9 --stand-ins").exits(0).to_string();
            run("generate stand-ins . -o gen.st").exits(0);
            let generated = folder.read("gen.st").split_whitespace().collect::<Vec<_>>().join(" ");
            for expected in text.lines().filter_map(|line| line.strip_prefix("// expect: ")) {
                assert!(
                    generated.contains(expected),
                    "{name}: `{expected}` is not in\n{}",
                    folder.read("gen.st")
                );
            }
            run("check . --strict").exits(0);
            let sorted =
                |values: &str| values.lines().map(String::from).collect::<std::collections::BTreeSet<_>>();
            assert_eq!(sorted(run("run . --cycles 9").exits(0)), sorted(&in_memory), "{name}");
        }
        count += 1;
    }
    assert!(count > 0);
}

#[test]
fn a_likely_typing_error_gets_no_stand_in() {
    let declarations =
        "TYPE Tank : STRUCT level : INT; END_STRUCT END_TYPE TYPE Phase : (Filling, Idle); END_TYPE
        FUNCTION_BLOCK Valve VAR_INPUT open : BOOL; END_VAR END_FUNCTION_BLOCK
        FUNCTION Scaled : INT Scaled := 1; END_FUNCTION VAR_GLOBAL pressure : INT; END_VAR";
    let mistakes = [
        ("", "countr := 1;", "`countr`"),
        ("", "counter := presure;", "`presure`"),
        ("", "counter := Scaeld();", "`Scaeld`"),
        ("", "counter := REAL_TO_ITN(1.0);", "`REAL_TO_ITN`"),
        ("", "now := Fillng;", "`Fillng`"),
        ("", "now := Phase.Draining;", "`Draining`"),
        ("", "vessel.height := 1;", "`height`"),
        ("", "inlet(close := TRUE);", "`close`"),
        ("other : Valev;", "", "`Valev`"),
        ("other : DINTT;", "", "`DINTT`"),
    ];
    for (variable, statement, name) in mistakes {
        let program = format!(
            "{declarations} PROGRAM Main VAR counter : INT; vessel : Tank; inlet : Valve; now : Phase; {variable} END_VAR
            {statement} END_PROGRAM"
        );
        Folder::new().with("p.st", program).run("check . --stand-ins --dialect codesys").refuses(&[name]);
    }
}

#[test]
fn only_a_generated_file_that_nobody_has_edited_is_replaced() {
    let folder = Folder::new().with("p.st", PRESS);
    folder.run("generate stand-ins . -o gen.st").says(&["1 stand-in: 1 function block"]).exits(0);
    let folder = folder.changed("p.st", "Enable := go", "Enable := go, Override := 1.5");
    folder.run("generate stand-ins . -o gen.st").says(&["in the place of the file"]).exits(0);
    folder.run("check .").exits(0);

    let folder = folder.changed("gen.st", "END_FUNCTION_BLOCK", "Status := Enable; END_FUNCTION_BLOCK");
    let edited = folder.read("gen.st");
    folder.run("generate stand-ins . -o gen.st").refuses(&["gen.st has been edited"]);
    folder.run("generate stand-ins . -o p.st").refuses(&["p.st is not a generated file"]);
    assert_eq!(folder.read("gen.st"), edited);

    let folder = folder.changed("p.st", "END_PROGRAM", "go := IsSafe(); END_PROGRAM");
    folder.run("generate stand-ins . -o more.st").says(&["1 stand-in: 1 function\n"]).exits(0);
    folder.run("check .").exits(0);
}

#[test]
fn check_ends_with_the_missing_libraries_and_the_other_causes() {
    let project = r#"<Project xmlns="http://schemas.microsoft.com/developer/msbuild/2003"><ItemGroup>
        <PlaceholderReference Include="Tc3_IotBase"><Namespace>Tc3_IotBase</Namespace></PlaceholderReference>
        <PlaceholderReference Include="Acme"><Namespace>Acme</Namespace></PlaceholderReference>
        </ItemGroup></Project>"#;
    let program = "PROGRAM Main VAR a, b : FB_IotMqttClient; c : FB_IotMqttClient; d : Acme.Gripper; e : Feeder; n : INT; END_VAR
        n := Acme.Force(); n := 'text'; END_PROGRAM";
    let folder = Folder::new().with("p.plcproj", project).with("p.st", program);
    let ran = folder.run("check .");
    ran.exits(2);
    let summary =
        ran.stderr.split_once("Summary:").unwrap().1.split_whitespace().collect::<Vec<_>>().join(" ");
    let expected = "missing from Acme 2 names, 2 uses: Gripper, Force \
        missing from Tc3_IotBase 1 name, 2 uses: FB_IotMqttClient \
        unknown origin 1 name, 1 use: Feeder type-mismatch 1 error";
    assert!(summary.starts_with(expected) && summary.contains("scanrig generate stand-ins ."), "{summary}");
    let json: serde_json::Value = serde_json::from_str(folder.run("check . --format json").exits(2)).unwrap();
    assert_eq!(json["missing_libraries"][1]["names"][0], "FB_IotMqttClient");
}

/// A program in which each stand-in runs only if the input for it is set.
fn chooser() -> Folder {
    let program = "PROGRAM Main
VAR first, second, isOn, isHomed : BOOL; power : Drive_Power; END_VAR
IF first THEN power(Enable := TRUE, Status => isOn); END_IF
IF second THEN isHomed := power.Home(); END_IF
IF first AND second THEN Unreached(); END_IF
END_PROGRAM";
    let tests = "TEST none\nWAIT 1 C\nCHECK NOT isOn
TEST body\nSET first\nASSIGN main.power.Status TRUE\nWAIT 1 C\nCHECK isOn
TEST method\nSET second\nASSIGN main.power.Home_Result TRUE\nWAIT 1 C\nCHECK isHomed
TEST mocked\nMOCK main.power\nSET first\nWAIT 1 C\nCHECK NOT isOn\n";
    Folder::new().with("p.st", program).with("t.cptest", tests)
}

#[test]
fn each_report_of_a_test_names_the_stand_ins_that_ran_in_it() {
    let folder = chooser().with("project.ron", "(allow: [\"stand-in\"])");
    let ran = folder.run("test . --stand-ins --junit r.xml --html r.html");
    let expected = "PASS  t::none\nPASS  t::body\n      with stand-ins: Drive_Power\nPASS  t::method\n      \
        with stand-ins: Drive_Power.Home\nPASS  t::mocked\nThe stand-ins that ran: Drive_Power, Drive_Power.Home.\n";
    assert!(ran.exits(0).starts_with(expected), "{}", ran.stdout);
    assert!(folder.read("r.html").contains("Stand-ins ran in this test: Drive_Power.Home."));
    let junit = folder.read("r.xml");
    let junit = roxmltree::Document::parse(&junit).unwrap();
    let properties = junit.descendants().filter(|node| node.attribute("name") == Some("stand-in"));
    let properties: Vec<_> = properties
        .map(|node| {
            (node.ancestors().nth(2).unwrap().attribute("name").unwrap(), node.attribute("value").unwrap())
        })
        .collect();
    assert_eq!(properties, [("t::body", "Drive_Power"), ("t::method", "Drive_Power.Home")]);
    let json: serde_json::Value =
        serde_json::from_str(folder.run("test . --stand-ins --repeat 2 --format json").exits(0)).unwrap();
    let lists: Vec<String> = (0..4).map(|test| json["tests"][test]["stand_ins"].to_string()).collect();
    assert_eq!(lists, ["[]", r#"["Drive_Power"]"#, r#"["Drive_Power.Home"]"#, "[]"]);
}

#[test]
fn run_debug_and_mutate_name_the_stand_ins_that_ran() {
    let folder = chooser().with("in.txt", "cycle,second\n1,TRUE\n");
    let ran = folder.run("run . --stand-ins --cycles 2 --input in.txt");
    assert!(ran.stderr.contains("stand-ins that ran: Drive_Power.Home\n"), "{}", ran.stderr);
    assert!(!ran.exits(0).contains("has run"));
    assert!(!folder.run("run . --stand-ins --cycles 2").stderr.contains("that ran"));
    let debugged = folder.pipe(["debug", ".", "--stand-ins"], "WAIT 1 C\nSET first\nWAIT 1 C\nWAIT 1 C\n");
    assert_eq!(
        debugged.exits(0).matches("stand-ins that ran: Drive_Power.\n").count(),
        1,
        "{}",
        debugged.stdout
    );
    folder.run("mutate . --stand-ins").says(&["stand-ins that ran: Drive_Power, Drive_Power.Home"]);
    assert!(!folder.run("mutate . --stand-ins --list").exits(0).contains("stand-ins.st"));
}

#[test]
fn an_item_of_a_generated_file_is_named_until_its_attribute_is_removed() {
    let folder = chooser();
    folder.run("generate stand-ins . -o gen.st").exits(0);
    folder.run("test .").says(&["The stand-ins that ran: Drive_Power, Drive_Power.Home."]).exits(0);
    let folder = folder.changed("gen.st", "{attribute 'stand-in'}\nFUNCTION_BLOCK", "FUNCTION_BLOCK");
    folder.run("test .").says(&["The stand-ins that ran: Drive_Power.Home."]).exits(0);
}

#[test]
fn tcunit_tests_and_the_blocks_of_openplc_are_named_too() {
    let suite = "FUNCTION_BLOCK Suite EXTENDS TcUnit.FB_TestSuite
        TEST('weighs'); AssertEquals_INT(0, Weigh(), ''); TEST_FINISHED(); END_FUNCTION_BLOCK
        PROGRAM Main VAR suite : Suite; END_VAR TcUnit.RUN(); END_PROGRAM";
    let folder = Folder::new().with("p.st", suite);
    folder.run("test . --stand-ins --dialect codesys").says(&["with stand-ins: Weigh"]).exits(0);
    let program = "PROGRAM P VAR probe : DS18B20; END_VAR probe(PIN := 2); END_PROGRAM";
    let folder = Folder::new().with("p.st", program).with("t.cptest", "WAIT 1 C\nCHECK probe.OUT = 0.0");
    folder.run("test .").says(&["with stand-ins: DS18B20"]).exits(0);
}

#[test]
fn a_missing_library_may_pass_on_a_bundled_type() {
    let project = r#"<Project xmlns="http://schemas.microsoft.com/developer/msbuild/2003"><ItemGroup>
        <PlaceholderReference Include="Acme"><Namespace>Acme</Namespace></PlaceholderReference></ItemGroup></Project>"#;
    let program =
        "PROGRAM Main VAR own : TIMESTRUCT; theirs : Acme.TIMESTRUCT; END_VAR theirs := own; END_PROGRAM";
    Folder::new().with("p.plcproj", project).with("p.st", program).run("check . --stand-ins").exits(0);
}
