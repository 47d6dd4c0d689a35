//! Past a limit, the refusal names it. Those of sources are tested in the front end.

use super::Folder;
use super::drawing::draw;

#[test]
fn scripts() {
    let test = |script: &str| Folder::pump().with("t.cptest", script).run("test .");
    test("REPEAT 99999999999999999999999\nSET START\nEND")
        .refuses(&["t.cptest:1:1", "limit of 100000000 times"]);
    test("REPEAT 1000\nREPEAT 1000\nREPEAT 1000\nSET START\nEND\nEND\nEND")
        .refuses(&["t.cptest:3:1", "limit"]);
    test(&format!("SET {}", "START ".repeat(200_000))).refuses(&["limit of 1000000 bytes"]);
    test("REPEAT 10001\nWATCH START\nEND").says(&["limit of 10000"]).exits(1);
}

#[test]
fn endless_lines() {
    Folder::pump().with("tests/t.csv", "x".repeat(17 << 20)).run("test .").refuses(&["limit of 16 MiB"]);
    Folder::pump().pipe(["debug", "."], &"x".repeat(1_100_000)).says(&["limit of 1000000 bytes"]).exits(2);
    let ran = Folder::new()
        .with("p.st", format!("PROGRAM P {} := 1; END_PROGRAM", "x".repeat(100_000)))
        .run("check .");
    assert!(ran.says(&["unknown variable"]).stderr.len() < 2000);
}

#[test]
fn a_retain_file() {
    let folder =
        Folder::new().with("p.st", "PROGRAM P VAR RETAIN a : ARRAY[0..1000000] OF BYTE; END_VAR END_PROGRAM");
    folder.run("run . --cycles 1 --var a[0] --retain kept").refuses(&["limit of 1000000"]);
}

fn coverage_page(language: &str, elements: &str) -> String {
    let folder = Folder::drawn("a b", &draw(language, elements)).with("t.cptest", "WAIT 1 C\nCHECK NOT b");
    folder.run("test . --coverage --html out.html").exits(0);
    folder.read("out.html")
}

#[test]
fn a_network_that_is_too_large_to_draw_is_named() {
    let ids: Vec<String> = (10..1500).map(|id| id.to_string()).collect();
    let contacts: String = ids.iter().map(|id| format!("{id} contact a <1\n")).collect();
    let page = coverage_page("LD", &format!("1 leftPowerRail\n{contacts}2 coil b <{}", ids.join(",")));
    assert!(page.contains(">large</text>") && page.contains(">1000000</text>"));
    assert!(page.matches("<li dir").count() > ids.len(), "its gaps are still listed");

    let series: String = (2..700).map(|id| format!("{id} contact a <{}\n", id - 1)).collect();
    let page = coverage_page("LD", &format!("1 leftPowerRail\n{series}700 coil b <699"));
    assert!(page.contains(">cut</text>") && page.contains(">2000</text>"));
}

#[test]
fn uses_in_a_diagram() {
    // After a jump, each read of `b` may see any earlier write.
    let copies: String =
        (5..750).map(|n| format!("{0} inVariable b\n{1} outVariable b <{0}\n", 2 * n, 2 * n + 1)).collect();
    let diagram = draw("FBD", &format!("1 inVariable a\n2 jump end <1\n{copies}3 label end"));
    let folder = Folder::drawn("a b", &diagram).with("t.cptest", "WAIT 1 C\nCHECK NOT b");
    folder.run("test . --coverage").refuses(&["limit of 250000"]);
    folder.run("test .").exits(0);
}
