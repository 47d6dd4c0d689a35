//! Several controllers on one clock, and the links between them.

use super::Folder;

const SHARED: &str = "TYPE Order : STRUCT size : INT; note : STRING[8]; END_STRUCT; END_TYPE
FUNCTION Twice : DINT VAR_INPUT n : DINT; END_VAR Twice := 2 * n; END_FUNCTION
FUNCTION_BLOCK Counter VAR_EXTERNAL count : DINT; END_VAR
count := count + 1;
END_FUNCTION_BLOCK";
const LEFT: &str = "VAR_GLOBAL count : DINT; order : Order; flags : WORD; END_VAR
PROGRAM Main VAR tick : Counter; button AT %IX0.0 : BOOL; divisor : INT := 1; END_VAR tick(); divisor := divisor / divisor; END_PROGRAM";
const RIGHT: &str = "VAR_GLOBAL count, echo : DINT; order : Order; flags : WORD; heard : BOOL; END_VAR
PROGRAM Main VAR tick : Counter; button AT %IX0.0 : BOOL := TRUE; half : DINT; END_VAR tick(); half := TIME_TO_DINT(T#2s); END_PROGRAM";

/// `Left` and `Right` count their scans of 10 ms. `more` is further settings, in parentheses.
pub fn pair(more: &str) -> Folder {
    let controllers = r#"(controllers: [(name: "Left", sources: ["left"]), (name: "Right", sources: ["right"], dialect: openplc)], "#;
    Folder::new()
        .with("shared.st", SHARED)
        .with("left/main.st", LEFT)
        .with("right/main.st", RIGHT)
        .with("project.ron", format!("{controllers}{}", &more[1..]))
}

fn linked(delay: &str) -> Folder {
    let signals =
        r#"[("Left.count", "echo"), ("Left.order", "Right.order"), ("Left.flags.3", "Right.flags.9")]"#;
    pair(&format!(r#"(links: [(name: "Bus", delay: "{delay}", signals: {signals}, status: ["heard"])])"#))
}

#[test]
fn each_has_its_own_names_addresses_and_dialect() {
    let script = "TEST apart\nASSIGN Left.count 100\nWAIT 3 C\nCHECK Left.count = 103 AND Right.count = 3
CHECK NOT Left.%IX0.0 AND Right.%IX0.0 AND Right.Main.button AND NOT Left.button\nCHECK half = 2 AND Twice(echo + 1) = 2\nCHECK Right.TASKS.Main.scans = 3
TEST a shared block alone\nUNIT Counter\nWAIT 2 C\nCHECK count = 2
TEST one of two programs\nUNIT Right.Main\nWAIT 1 C\nCHECK half = 2 AND count = 1 AND %IX0.0
TEST fails with full names\nWAIT 1 C\nCHECK EQ Right.count 5";
    let ran = pair("()").with("t.cptest", script).run("test .");
    ran.does_as_named(4);
    ran.says(&["Right.count is 1, not 5: written by `count := count + 1`  [shared.st:4]"]);
    pair("()")
        .with(
            "t.cptest",
            "SET button\nCHECK count = 1\nSET %IX0.0\nSET Left\nCHECK Left.echo\nTEST x\nTEST u\nUNIT Main",
        )
        .run("test .")
        .refuses(&[
            "`Left.Main.button`, `Right.Main.button`",
            "`Left.count`, `Right.count`",
            "`Left.%IX0.0`",
            "`Left` is a controller",
            "unknown variable `echo`",
            "`Left.Main`, `Right.Main`",
        ]);
}

#[test]
fn several_configurations_are_several_controllers() {
    let source = "FUNCTION_BLOCK OnlyA VAR_EXTERNAL a : INT; END_VAR a := a + 1; END_FUNCTION_BLOCK
PROGRAM PA VAR b : OnlyA; END_VAR b(); n := n + 1; END_PROGRAM PROGRAM PB n := n + 10; END_PROGRAM
CONFIGURATION A VAR_GLOBAL a, n : INT; END_VAR TASK T(INTERVAL := T#10ms); PROGRAM main WITH T : PA; END_CONFIGURATION
CONFIGURATION B VAR_GLOBAL n : INT; END_VAR TASK T(INTERVAL := T#25ms); PROGRAM main WITH T : PB; END_CONFIGURATION";
    assert_eq!(
        Folder::new().with("all.st", source).run("run . --for 100ms").exits(0),
        "A.a = 10\nA.n = 10\nB.n = 40\n"
    );
}

#[test]
fn a_value_arrives_after_the_delay_in_whole_cycles() {
    for (delay, cycles) in [("0ms", 1), ("10ms", 1), ("11ms", 2), ("250ms", 25)] {
        let script = format!("WAIT 1 S\nALWAYS echo = Left.count - {cycles}\nWAIT 1 S");
        linked(delay).with("t.cptest", script).run("test .").does_as_named(1);
    }
    let script = "ASSIGN Left.order.note 'ten'\nASSIGN Right.flags 1\nSET Left.flags.3\nWAIT 1 S\nCHECK Right.order.note = 'ten' AND Right.flags = 16#201
FORCE echo 7\nWAIT 1 S\nCHECK echo = 7";
    linked("30ms").with("t.cptest", script).run("test .").does_as_named(1);
}

#[test]
fn a_cut_link_holds_its_values_and_loses_what_is_sent() {
    let script = "CHECK NOT heard\nWAIT 1 S\nCHECK heard AND Bus.up AND echo = 97
CUT Bus\nWAIT 1 C\nCHECK NOT heard\nWAIT 1 S\nCHECK echo = 97
RESTORE bus\nWAIT 2 C\nCHECK NOT heard AND echo = 97\nWAIT 1 C\nCHECK heard AND echo = Left.count - 3
AT 3 S CUT Bus\nEXPECT NOT heard WITHIN 0 S AFTER Bus.cut\nWAIT 2 S";
    linked("30ms").with("t.cptest", script).run("test .").does_as_named(1);
}

#[test]
fn one_controllers_load_does_not_delay_another() {
    let folder = pair(r#"(tasks: [(name: "Left.Main", cost: "25ms"), (name: "Right.Main", cost: "9ms")])"#);
    let ran = folder.run("run . --for 300ms --var Left.count --var Right.count --log log.csv");
    assert_eq!(ran.exits(0), "Left.count = 10\nRight.count = 30\n");
    assert!(
        folder.read("log.csv").contains("\n10,,Left,overrun,Main,1\n")
            && !folder.read("log.csv").contains("Right")
    );
}

#[test]
fn the_log_names_the_controller() {
    let script = "WATCH heard\nALARM both Left.count = Right.count\nEVENT own Left.count = 1\nASSIGN Left.divisor 1\nWAIT 1 C\nASSIGN divisor 0\nWAIT 1 C";
    pair("()").with("t.cptest", script).run("test . --log -").says(&[
        "0,t,Right,snapshot,heard,0\n0,t,,alarm,both,1\n0,t,Left,write,divisor,1\n0,t,Left,event,own,1\n",
        "10,t,Left,fault,Main,division by zero",
    ]);
}

#[test]
fn the_debugger_tells_them_apart() {
    let typed = "break Counter\nbreak Right.Counter:4\ncontinue\nprint count\nprint Left.count\nwatch count\ndelete 1\ncontinue\ndelete 2\ncycle 5\nwhy echo\nback cycle 2\nprint echo\n";
    linked("10ms").pipe(["debug", "."], typed).says(&[
        "`Left.Counter`, `Right.Counter`",
        "in Right.Main.tick (Right.Counter), cycle 1",
        "count = 0\nLeft.count = 1",
        "Right.count changed from 0 to 1",
        "project.ron:1",
        "echo = 2",
    ]);
}

#[test]
fn bad_settings_are_refused_with_their_place() {
    for (settings, phrases) in [
        (
            r#"(links: [(name: "L", signals: [("Left.count", "heard"), ("Left.cont", "echo")])])"#,
            &["project.ron:1", "`heard` is BOOL, but `Left.count` is DINT", "did you mean `count`"][..],
        ),
        (
            r#"(links: [(name: "L", signals: [("Left.count", "echo"), ("Right.count", "Right.echo")])])"#,
            &["two signals are delivered"],
        ),
        (r#"(links: [(name: "L", signals: [("Left.Main.tick", "Right.Main.tick")])])"#, &["cannot carry"]),
        (r#"(links: [(name: "L")])"#, &["carries nothing"]),
        (r#"(links: [(name: "L", delay: "900h", signals: [("Left.count", "echo")])])"#, &["limit"]),
        (r#"(links: [(name: "L", delay: "3 C")])"#, &["not a delay"]),
        (
            r#"(links: [(name: "a b", status: ["heard"]), (name: "echo", status: ["heard"])])"#,
            &["cannot be the name of a link", "declared twice"],
        ),
        (r#"(tasks: [(name: "Main", interval: "1s")])"#, &["`Left.Main`, `Right.Main`"]),
        (r#"(plant: (sources: ["nowhere"]))"#, &["project.ron:1", "cannot read"]),
    ] {
        pair(settings).run("check .").refuses(phrases);
    }
}

#[test]
fn a_cut_that_is_shorter_than_the_delay_loses_all_that_is_under_way() {
    let script = "WAIT 1 S\nWATCH heard\nCUT Bus\nWAIT 1 C\nRESTORE Bus\nWAIT 2 C\nCHECK echo = 97\nWAIT 1 C\nCHECK echo = 101\nWAIT 1 S";
    let ran = linked("30ms").with("t.cptest", script).run("test . --log -");
    let changes: Vec<&str> = ran.exits(0).lines().filter(|line| line.contains(",change,")).collect();
    assert_eq!(changes, ["1000,t,Right,change,heard,0", "1030,t,Right,change,heard,1"]);
}

#[test]
fn a_link_cannot_take_a_name_that_tests_use() {
    let configuration = |name: &str| {
        format!(
            "CONFIGURATION {name} VAR_GLOBAL up{name} : BOOL; END_VAR TASK T(INTERVAL := T#10ms); PROGRAM main WITH T : P; END_CONFIGURATION\n"
        )
    };
    for (configurations, link) in [(&["A", "B"][..], "A"), (&["A"], "a"), (&["A"], "main")] {
        let source: String = configurations.iter().map(|name| configuration(name)).collect();
        Folder::new()
            .with("all.st", source + "PROGRAM P ; END_PROGRAM")
            .with("project.ron", format!(r#"(links: [(name: "{link}", status: ["upA"])])"#))
            .run("check .")
            .refuses(&["declared twice", "project.ron:1", "all.st:1"]);
    }
}

#[test]
fn a_name_that_is_repeated_in_the_settings_is_found_at_its_own_place() {
    let settings = r##"( // "echo" (
/* "echo" /* [ */ */ watch_lists: [(name: "a \" echo", vars: ["echo"])], links: [(name: r#"L"#, signals: [
("Left.count", "echo"),
("Right.count", "echo")])])"##;
    pair(settings).run("check .").refuses(&["two signals", "project.ron:4:17", "project.ron:3:16"]);
    pair("(links: [(name: \"L\", status: [\"heard\"]),\n(name: \"L\")])").run("check .").refuses(&[
        "declared twice",
        "project.ron:2:8",
        "project.ron:1:",
    ]);
}

#[test]
fn one_breakpoint_covers_every_controller_that_has_the_file() {
    let folder = pair("()").with("shared.st", "").with("common/devices.st", SHARED);
    let typed = "break devices.st:4 if count = 1\ncontinue\ncontinue\nbreakpoints\nignore 1 1\ndelete all\n\
                 break common/devices.st:4 in Right.Main.tick\ncontinue\n";
    let ran = folder.pipe(["debug", "."], typed);
    ran.says(&[
        "in Left.Main.tick (Left.Counter), cycle 2",
        "in Right.Main.tick (Right.Counter), cycle 2",
        "Breakpoint 1 set at common/devices.st:4 if count = 1: 2 hits\n",
        "in Right.Main.tick (Right.Counter), cycle 3",
    ]);
    assert_eq!((ran.stdout.matches("2 hits").count(), ran.stdout.matches("is deleted").count()), (1, 1));
    assert_eq!(ran.stderr, "");
}
