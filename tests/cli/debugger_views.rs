//! What `scanrig debug` prints for formats, large values, lists, histories and overruns.

use crate::Folder;

const PANEL: &str = "TYPE Drive : STRUCT status : WORD := 16#C0; name : STRING := 'left'; END_STRUCT END_TYPE
PROGRAM P
VAR t : ARRAY[1..2] OF TON; i : INT := 2; drive : Drive; table : ARRAY[1..60] OF INT; go : BOOL; END_VAR
t[i](IN := go, PT := T#1s);
table[60] := -5;
END_PROGRAM
";

#[track_caller]
fn debug(folder: &Folder, flags: &[&str], commands: &str) -> String {
    let ran = folder.pipe([&["debug", "."], flags].concat(), &commands.replace("; ", "\n"));
    assert_eq!(ran.stderr, "", "{}", ran.stdout);
    ran.exits(0).into()
}

#[test]
fn values_are_shown_in_each_format_and_on_several_lines() {
    let commands = "cycle; print/x drive; p/b drive.status; print /x table[60]; print t[i].PT; print table; \
        display/x drive.status; FORCE go TRUE; forces; until p.st:5 if t[2].Q; undisplay 1; history t[i].Q; continue";
    insta::assert_snapshot!(debug(&Folder::new().with("p.st", PANEL), &[], commands));
}

#[test]
fn a_repeated_list_shows_each_line_once_and_then_starts_again() {
    let body: String = (0..100).map(|number| format!("n := {number};\n")).collect();
    let folder = Folder::new().with("p.st", format!("PROGRAM P VAR n : INT; END_VAR\n{body}END_PROGRAM"));
    let count = |commands, text| debug(&folder, &[], commands).matches(text).count();
    assert_eq!(count("list", "n := "), 44);
    assert_eq!(count("list; list; list", "n := "), 100);
    assert_eq!(count("list; list; list; list", "n := 0;"), 2);
}

#[test]
fn an_overrun_names_the_busiest_line_of_the_task_that_is_to_blame() {
    let source = "FUNCTION Sum : DINT VAR i : DINT; END_VAR
FOR i := 1 TO 500 DO Sum := Sum + i; END_FOR;
END_FUNCTION
PROGRAM Light VAR n : INT; END_VAR n := n + 1; END_PROGRAM
PROGRAM Heavy VAR total : DINT; END_VAR
total := Sum();
END_PROGRAM";
    let tasks = r#"(tasks: [(name: "Fast", interval: "10ms", priority: 1, programs: ["Light"]),
        (name: "Slow", interval: "100ms", priority: 1, cost: "35ms", programs: ["Heavy"])])"#;
    let folder = Folder::new().with("p.st", source).with("project.ron", tasks);
    let cause = "a scan of task Slow costs up to 35ms; 100% of its statements run at p.st:2 in Sum, called from p.st:6 in Heavy";
    let debugged = debug(&folder, &[], "goto 1 S");
    assert!(debugged.contains("task Fast was late 10 times") && debugged.contains(cause), "{debugged}");
    let ran = folder.run("run . --for 1s");
    assert!(ran.stderr.contains(cause), "{}", ran.stderr);
}

#[test]
fn an_input_file_gives_the_values_of_a_run_also_after_going_back() {
    let source = "PROGRAM P VAR gain, other : INT; sum : DINT; END_VAR\nsum := sum + gain;\nEND_PROGRAM";
    let rows = "time_ms,gain\n0,1\n25,10\n50,0\n3600000,2\n3600010,0\n";
    let folder = Folder::new().with("p.st", source).with("in.csv", rows);
    let sums = |commands: &str| {
        let printed = debug(&folder, &["--input", "in.csv"], commands);
        printed.lines().filter(|line| line.starts_with("sum = ")).collect::<Vec<_>>().join(", ")
    };
    assert_eq!(folder.run("run . --input in.csv --cycles 9 --var sum").exits(0), "sum = 23\n");
    assert_eq!(
        sums(
            "cycle 9; p sum; goto 2 C; ASSIGN other 1; goto 9 C; p sum; restart; cycle 9; p sum; continue; p sum"
        ),
        "sum = 23, sum = 23, sum = 23, sum = 25"
    );
    assert_eq!(sums("cycle 3; ASSIGN gain 100; cycle 6; back cycle 8; cycle 8; p sum"), "sum = 203");
    assert!(
        debug(&folder, &["--input", "in.csv"], "cycle 4; why gain").contains("by the input, at in.csv:3")
    );
    folder.with("in.csv", "cycle,gian\n1,1\n").run("debug . --input in.csv").refuses(&["in.csv:1", "gain"]);
}
