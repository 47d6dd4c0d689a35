//! Two controllers can give one name to different types.

use super::Folder;

const PACKED: &str = "{attribute 'pack_mode' := '1'}";
const LINK: &str = r#"links: [(name: "L", signals: [("A.msg", "B.msg")])]"#;

/// Each controller declares the type `Msg` in its own way, and has a global `msg` of it. `B` is of `dialect`.
fn project(a: &str, b: &str, dialect: &str, settings: &str) -> Folder {
    let source = |types: &str| format!("{types}\nVAR_GLOBAL msg : Msg; END_VAR PROGRAM Main ; END_PROGRAM");
    let controllers =
        format!(r#"[(name: "A", sources: ["a"]), (name: "B", sources: ["b"], dialect: {dialect})]"#);
    Folder::new()
        .with("a/a.st", source(a))
        .with("b/b.st", source(b))
        .with("project.ron", format!("(controllers: {controllers}, {settings})"))
}

fn with_plant(a: &str, b: &str, dialect: &str, plant: &str) -> Folder {
    project(a, b, dialect, r#"plant: (sources: ["plant"])"#).with("plant/rig.st", plant)
}

fn structure(name: &str, members: &str) -> String {
    format!("TYPE {name} : STRUCT {members} END_STRUCT END_TYPE\n")
}

#[test]
fn the_plant_cannot_copy_between_different_types_and_is_told_the_difference() {
    let inner = structure("Inner", "ok : BYTE; n : DINT;");
    let of_inner = |member: &str| {
        let outer = structure("Msg", member);
        [format!("{PACKED}{inner}{outer}"), format!("{inner}{outer}")]
    };
    let members = |a: &str, b: &str| [structure("Msg", a), structure("Msg", b)];
    let declared = |a: &str, b: &str| [a, b].map(|ty| format!("TYPE Msg : {ty} END_TYPE"));
    let moved = "`Inner.n` lies at byte 1 in one declaration, and at byte 4 in the other";
    let cases = [
        (declared("UNION a, b : INT; END_UNION", "STRUCT a, b : INT; END_STRUCT"), "is a UNION in one"),
        (members("a : INT;", "a, b : INT;"), "has 1 members in one declaration, and 2"),
        (members("a, b : INT;", "b, a : INT;"), "has the member `b`"),
        (members("a : INT;", "a : WORD;"), "`Msg.a` is INT in one declaration, and WORD in the other"),
        (members("a, b : BIT;", "a, b : BOOL;"), "`Msg.a` lies at bit 0 of byte 0 in one"),
        (members("s : STRING[5];", "s : STRING[6];"), "is STRING[5] in one"),
        (of_inner("part : Inner;"), "`Msg` takes 5 bytes in one declaration, and 8"),
        (of_inner("parts : ARRAY[1..2] OF Inner;"), "`Msg` takes 10 bytes in one declaration, and 16"),
        (of_inner("next : POINTER TO Msg; part : POINTER TO Inner;"), moved),
        (of_inner("part : REFERENCE TO Inner;"), moved),
        (of_inner("parts : REF_TO ARRAY[1..2] OF Inner;"), moved),
        (declared("(Off, Run);", "(Run, Off);"), "`Msg.Off` is 0 in one declaration, and 1 in the other"),
    ];
    for ([a, b], difference) in cases {
        let plant = "PROGRAM Rig B.msg := A.msg; END_PROGRAM";
        with_plant(&a, &b, "standard", plant)
            .run("check .")
            .refuses(&["`msg` is Msg, but this is Msg", difference]);
        with_plant(&a, &a, "standard", plant).run("check .").exits(0);
    }
}

#[test]
fn every_other_use_of_two_types_as_one_is_explained() {
    let types = |pragma: &str, values: &str| {
        let message = structure("Msg", "ok : BYTE; n : DINT;");
        format!(
            "{pragma}{message}TYPE Mode : ({values}); END_TYPE VAR_GLOBAL all : ARRAY[1..2] OF Msg; mode : Mode; END_VAR"
        )
    };
    let moved = "`Msg.n` lies at byte";
    let cases = [
        ("own := SEL(TRUE, A.msg, B.msg);", 2, moved),
        ("alias REF= B.msg;", 2, moved),
        ("Clear(B.all);", 2, moved),
        ("address := ADR(B.msg);", 0, moved),
        ("IF B.mode = A.mode THEN ; END_IF;", 2, "`Mode.Run` is 0 in one declaration, and 1 in the other"),
    ];
    for (statement, status, difference) in cases {
        let plant = format!(
            "FUNCTION Clear : BOOL VAR_IN_OUT all : ARRAY[*] OF Msg; END_VAR all[1].n := 0; END_FUNCTION
            PROGRAM Rig VAR own : Msg; alias : REFERENCE TO Msg; address : POINTER TO Msg; END_VAR {statement} END_PROGRAM"
        );
        let folder = with_plant(&types(PACKED, "Off, Run"), &types("", "Run, Off"), "standard", &plant);
        folder.run("check .").says(&[difference]).exits(status);
    }
}

#[test]
fn the_dialect_of_a_controller_is_part_of_its_types() {
    for (member, difference) in [("t : TIME;", "TIME takes"), ("s : STRING[9];", "Windows-1252")] {
        let shared = structure("Msg", member);
        project(&shared, &shared, "codesys", LINK).run("check .").refuses(&["`B.msg` is Msg", difference]);
    }
    let text = "TYPE Msg : STRING[9]; END_TYPE";
    let ran = with_plant(text, text, "codesys", "PROGRAM Rig B.msg := A.msg; END_PROGRAM").run("check .");
    ran.says(&["different encodings"]).exits(0);
}

#[test]
fn an_in_out_takes_another_controllers_variable_only_if_the_layout_fits() {
    let block = |members: &str| format!("FUNCTION_BLOCK Msg VAR_INPUT {members} END_VAR END_FUNCTION_BLOCK");
    let derived = |members: &str| {
        format!(
            "{}TYPE Msg EXTENDS Base : STRUCT more : INT; END_STRUCT END_TYPE",
            structure("Base", members)
        )
    };
    let shared = "FUNCTION_BLOCK Msg VAR_INPUT n : INT; t : TIME; END_VAR END_FUNCTION_BLOCK";
    let plant = |ty: &str| {
        format!(
            "FUNCTION Fill : BOOL VAR_IN_OUT v : {ty}; END_VAR v.n := 5; END_FUNCTION
            PROGRAM Rig Fill(B.msg); END_PROGRAM"
        )
    };
    let (wide, narrow) = ("pad : LINT; n : INT;", "pad : INT; n : INT;");
    with_plant(&derived(wide), &derived(narrow), "standard", &plant("Base"))
        .run("check .")
        .refuses(&["`Base.pad` is INT in one declaration, and LINT"]);
    let shared_block = |dialect| with_plant("", "", dialect, &plant("Msg")).with("msg.st", shared);
    shared_block("codesys")
        .run("check .")
        .refuses(&["`Msg.n` lies at byte 8 in one declaration, and at byte 0"]);

    let fitting =
        [with_plant(&derived(wide), &derived(wide), "standard", &plant("Base")), shared_block("standard")];
    for folder in fitting {
        folder.with("t.cptest", "WAIT 1 C\nCHECK B.msg.n = 5").run("test .").exits(0);
    }
    with_plant(&block(wide), &block(narrow), "standard", "PROGRAM Rig B.msg := A.msg; END_PROGRAM")
        .run("check .")
        .refuses(&["`Msg.pad` is LINT in one declaration, and INT"]);
}

#[test]
fn a_link_delivers_a_structure_that_is_packed_differently() {
    let types = |pragma: &str, flag: &str, count: u32| {
        let inner = structure("Inner", "ok : BYTE; n : DINT;");
        let members = format!("a, b : {flag}; parts : ARRAY[1..{count}] OF Inner; s : STRING[4]; r : LREAL;");
        format!("{pragma}{inner}{pragma}{}", structure("Msg", &members))
    };
    let script =
        "SET A.msg.b\nASSIGN A.msg.parts[2].n 1234\nASSIGN A.msg.s 'abcd'\nASSIGN A.msg.r 2.5\nWAIT 5 C
CHECK B.msg.b AND NOT B.msg.a AND B.msg.parts[2].n = 1234 AND B.msg.s = 'abcd' AND B.msg.r = 2.5";
    let (packed, plain) = (types(PACKED, "BIT", 2), types("", "BOOL", 2));
    for (a, b) in [(&packed, &plain), (&plain, &packed)] {
        project(a, b, "standard", LINK).with("t.cptest", script).run("test .").exits(0);
    }
    project(&types(PACKED, "BIT", 6000), &types("", "BIT", 6000), "standard", LINK)
        .run("check .")
        .refuses(&["the limit of 10000"]);
    let union = "TYPE Msg : UNION a, b : INT; END_UNION END_TYPE";
    project(union, &structure("Msg", "a, b : INT;"), "standard", LINK)
        .run("check .")
        .refuses(&["is a UNION in one"]);
}

#[test]
fn types_that_branch_at_every_level_are_compared_once() {
    let level = |n: usize| structure(&format!("T{n}"), &format!("a, b : POINTER TO T{};", n + 1));
    let types = |last: &str| {
        let levels: String = (0..100).map(level).collect();
        format!("{levels}{}{}", structure("T100", last), structure("Msg", "first : T0;"))
    };
    project(&types("n : INT;"), &types("n : INT;"), "standard", LINK).run("check .").exits(0);
    project(&types("n : INT;"), &types("n : DINT;"), "standard", LINK).run("check .").refuses(&["`T100.n`"]);
}
