//! PLCopen XML as tools write it, and one program in all five languages.

use crate::Folder;
use crate::drawing::{draw, il, pou, project, st, variables};

#[test]
fn one_program_in_five_languages_gives_one_trace() {
    let sealed_in = "1 leftPowerRail\n 2 contact start <1\n 3 contact motor <1\n 4 contact stop negated=true <2,3
        5 coil motor <4\n 6 contact motor <1\n 7 inVariable T#30ms\n 8 block TON instanceName=t IN<6 PT<7 >Q\n 9 coil pump <8";
    let wired = "1 inVariable start\n 2 inVariable stop\n 3 block OR IN1<1 IN2<5 >OUT
        4 block AND IN1<3 IN2:negated=true<2 >OUT\n 5 inOutVariable motor <4
        6 inVariable T#30ms\n 7 block TON instanceName=t IN<5 PT<6 >Q\n 8 outVariable pump <7";
    let stepped = "1 step Off initialStep=true\n 2 transition start&NOT(stop) <1\n 3 step Running <2
        4 actionBlock <3 | <action><reference name='motor'/></action><action qualifier='D' duration='T#30ms'><reference name='pump'/></action>
        5 transition stop <3\n 6 jumpStep Off <5";
    for body in [
        st("motor := (start OR motor) AND NOT stop; t(IN := motor, PT := T#30ms); pump := t.Q;"),
        il("LD start\nOR motor\nANDN stop\nST motor\nCAL t(IN := motor, PT := T#30ms)\nLD t.Q\nST pump"),
        draw("LD", sealed_in),
        draw("FBD", wired),
        draw("SFC", stepped),
    ] {
        Folder::drawn("start stop motor pump t:TON", &body).always_traces(
            "start=0100000110010000 stop=0000001100100001",
            "motor=0111110011011110 pump=0000110000000010",
        );
    }
}

#[test]
fn text_is_read_however_it_is_wrapped() {
    for code in [
        "<xhtml:p xmlns:xhtml='http://www.w3.org/1999/xhtml'><![CDATA[IF n < 2 THEN n := n + 1; END_IF;]]></xhtml:p>",
        "<xhtml xmlns='http://www.w3.org/1999/xhtml'>IF n &lt; 2 THEN n := n &#43; 1; END_IF;</xhtml>",
        "<![CDATA[IF n < 2 THEN]]> n := n + 1; <!-- n := 9; --><![CDATA[END_IF;]]>",
        "<p>IF n &lt; 2 THEN // once<br/>n := <b>n</b> + 1;</p><p>END_IF;</p>",
        "<p>// a note&#xD;&#xA;IF n &lt; 2 THEN n := n + 1; END_IF;</p>",
    ] {
        Folder::drawn("n:INT", &format!("<ST>{code}</ST>")).always_traces("", "n=122");
    }
}

fn configured(namespace: &str, task: &str) -> Folder {
    let program = pou("program", "Count", &variables("local", "n:INT"), "", &st("n := n + 1;"));
    let xml = format!(
        "<project xmlns='http://www.plcopen.org/xml/{namespace}'><types><pous>{program}</pous></types>
        <instances><configurations><configuration name='c'><resource name='r'>{task}</resource></configuration></configurations></instances></project>"
    );
    Folder::new().with("plc.xml", xml)
}

#[test]
fn each_version_and_each_way_to_write_an_interval() {
    for (namespace, interval, type_attribute) in [
        ("tc6.xsd", "00:00:00.020000", "type"),
        ("tc6_0200", "PT0.02S", "typeName"),
        ("tc6_0201", "T#20ms", "typeName"),
    ] {
        let task = format!(
            "<task name='t' priority='0' interval='{interval}'><pouInstance name='one' {type_attribute}='Count'/></task>"
        );
        assert_eq!(configured(namespace, &task).run("run . --for 1s --var one.n").exits(0), "one.n = 50\n");
    }
    configured(
        "tc6_0201",
        "<task name='t' interval='20 furlongs'><pouInstance name='one' typeName='Count'/></task>",
    )
    .run("check .")
    .refuses(&["plc.xml:3:"]);
    configured("tc6_0201", "<task name='t' interval='P1M'/>")
        .run("check .")
        .refuses(&["`P1M` is not an interval"]);
}

#[test]
fn data_types_and_their_initial_values() {
    let xml = "<project><types><dataTypes>
        <dataType name='Mode'><baseType><enum><values><value name='Off'/><value name='Fast'/></values></enum></baseType>
          <initialValue><simpleValue value='Fast'/></initialValue></dataType>
        <dataType name='Percent'><baseType><subrangeSigned><range lower='5' upper='100'/><baseType><INT/></baseType></subrangeSigned></baseType></dataType>
        <dataType name='Tank'><baseType><struct>
          <variable name='mode'><type><derived name='Mode'/></type></variable>
          <variable name='fill'><type><derived name='Percent'/></type></variable>
          <variable name='label'><type><string length='3'/></type></variable>
          <variable name='marks'><type><array><dimension lower='1' upper='3'/><baseType><INT/></baseType></array></type></variable>
        </struct></baseType></dataType></dataTypes>
        <pous><pou name='Main' pouType='program'><interface><localVars>
          <variable name='tank'><type><derived name='Tank'/></type><initialValue><structValue>
            <value member='label'><simpleValue value=\"'abc'\"/></value>
            <value member='marks'><arrayValue><value repetitionValue='2'><simpleValue value='4'/></value><value><simpleValue value='-1'/></value></arrayValue></value>
          </structValue></initialValue></variable>
          <variable name='a' address='%M0.0'><type><BOOL/></type><initialValue><simpleValue value='1'/></initialValue></variable>
          <variable name='b' address='%M0.0'><type><BOOL/></type></variable>
          <variable name='c' address='%IW100.0'><type><REAL/></type></variable>
          <variable name='d' address='%IX0.0.1'><type><BOOL/></type></variable>
        </localVars></interface><body><LD/></body></pou></pous></types></project>";
    assert_eq!(
        Folder::new().with("plc.xml", xml).run("run . --cycles 1 --var tank --var b --var %IX0.0.1").exits(0),
        "tank.mode = Fast\ntank.fill = 5\ntank.label = 'abc'\ntank.marks[1] = 4\ntank.marks[2] = 4\ntank.marks[3] = -1\nb = TRUE\n%IX0.0.1 = FALSE\n"
    );
}

#[test]
fn a_generated_copy_is_not_loaded_twice() {
    let twin = "PROGRAM Main VAR n : INT; END_VAR n := n + 5; END_PROGRAM";
    let copy = format!("{twin} CONFIGURATION c PROGRAM one : Main; END_CONFIGURATION");
    let folder = Folder::drawn("n:INT", &st("n := n + 1;"))
        .with("build/generated_plc.st", &copy)
        .with("exported.st", copy)
        .with("beremiz.xml", "<BeremizRoot/>");
    let ran = folder.run("run . --cycles 2 --var n");
    assert_eq!(ran.exits(0), "n = 2\n");
    assert!(ran.stderr.contains("exported.st"), "{}", ran.stderr);
    folder.with("own.st", twin).run("check .").refuses(&["`Main` is declared twice"]);
}

#[test]
fn an_error_in_text_gives_the_line_that_the_editor_shows() {
    Folder::drawn("n:INT", &st("n := 1;\nn := m;")).run("check .").refuses(&["POU `Main`, line 2", "`m`"]);
}

#[test]
fn damaged_files_are_refused_with_the_cause() {
    let whole = project(&pou("program", "Main", "", "", &st(";")));
    let entities = "<!DOCTYPE project [<!ENTITY a 'aaaa'><!ENTITY b '&a;&a;&a;&a;'>]>";
    for (xml, cause) in [
        (whole[..whole.len() / 2].to_string(), "truncated"),
        ("\n".into(), "holds no XML"),
        (whole.replace("</body>", "</bodies>"), "not well-formed"),
        (format!("{entities}{whole}"), "DOCTYPE"),
        (whole.replace("<body>", &"<body>".repeat(300)), "nested more deeply"),
        (whole.replace("body>", "Body>"), "cannot hold a <Body>"),
        (whole.replace("<ST>", "<LD/><ST>"), "only one language"),
        (whole.replace("</pous>", "<addData><data><pou/></data></addData></pous>"), "vendor's addData"),
        (whole.replace("ST>", "CFC>"), "cannot execute a <CFC>"),
        (whole.replace("'program'", "'class'"), "`class`"),
    ] {
        Folder::new().with("plc.xml", xml).run("check .").refuses(&["plc.xml:", cause]);
    }
}

#[test]
fn comments_that_cannot_nest_are_flat_in_openplc() {
    let flat = Folder::drawn("n:INT", &st("(* n := 9; (* why *) n := n + 1; (* more (* *)"));
    flat.traces("openplc", "", "n=12").run("check . --dialect standard").refuses(&["never closed"]);
    Folder::drawn("n:INT", &st("(* (* why *) n := 9; *) n := n + 1;")).always_traces("", "n=12");
}

#[test]
fn the_variables_of_an_extension_are_globals() {
    let interface = variables("external", "distance:HMI_INT label:HMI_STRING");
    let extension = "<PyFile><variables><variable name='distance' type='INT' initial='40'/>
        <variable name='label' type='STRING' initial=\"'far'\"/></variables><globals>print(1)</globals></PyFile>";
    let ran = Folder::new()
        .with(
            "plc.xml",
            project(&pou("program", "Main", &interface, "", &st("distance := distance + LEN(label);"))),
        )
        .with("py_ext_0@py_ext/pyfile.xml", extension)
        .run("run . --cycles 1 --var distance");
    assert_eq!(ran.exits(0), "distance = 43\n");
    assert!(ran.stderr.contains("does not run"), "{}", ran.stderr);
}

#[test]
fn projects_in_folders_below_are_not_mixed_in() {
    let save = |folder: Folder, at: &str, step: u8| {
        let main =
            pou("program", "Main", &variables("local", "n:INT"), "", &st(&format!("n := n + {step};")));
        folder
            .with(&format!("{at}/plc.xml"), project(&main))
            .with(&format!("{at}/beremiz.xml"), "<BeremizRoot/>")
    };
    let folder = save(save(Folder::new(), "one", 1), "two", 2);
    folder.run("check .").refuses(&["2 separate projects"]);
    let ran = save(folder, ".", 3).run("run . --cycles 1 --var n");
    assert_eq!(ran.exits(0), "n = 3\n");
    assert!(ran.stderr.contains("two is left out"), "{}", ran.stderr);
}
