//! The `picture` of a panel in `project.ron`: what is refused, and where the error points.

use super::{memory, open};
use crate::LoadOptions;

const PROGRAM: &str =
    "PROGRAM main VAR Run : BOOL; Level : REAL; Name : STRING; belt : SIM_BELT; valve : SIM_VALVE; END_VAR
    belt(RUN := Run); valve(OPEN := Run); END_PROGRAM";

/// Each error about `symbols`, as the text that it points at and its message.
fn errors(symbols: &str) -> Vec<String> {
    let settings = format!(
        r#"(panels: [Panel(name: "A", picture: [Label(at: (0, 0), text: "(")]), (name: "B", picture: [{symbols}])])"#
    );
    let files = memory(&[("p/main.st", PROGRAM), ("p/project.ron", &settings)]);
    let (_, diagnostics) = open(&files, "p", &LoadOptions::default()).unwrap().diagnose();
    let errors = diagnostics.iter().filter(|problem| problem.is_error());
    errors.map(|error| format!("{}: {}", &settings[error.span().range()], error.message())).collect()
}

#[test]
fn symbols_may_touch_and_pipes_may_join_them() {
    let symbols = r#"Tank(at: (0, 0), var: "Level", max: 9, marks: [0, 9]), Pump(at: (14, 2), var: "Run", label: "P"),
        Pipe(path: [(5, 3), (399, 3), (399, 199)], flow: ["Run", "Level"]), Valve(at: (30, 3), var: "valve.POSITION"),
        Belt(at: (0, 10), length: 6, var: "belt"), Belt(at: (6, 10), length: 6, var: "Run", parts: ["Level"]),
        Value(at: (0, 12), var: "Name")"#;
    assert_eq!(errors(symbols), [""; 0]);
}

#[test]
fn a_missing_field_or_bracket_is_named() {
    for (symbol, expected) in [
        (r#"Lamp(var: "Run")"#, "this `Lamp` needs the field `at`"),
        (r#"Pipe(path: [], flow: "Run")"#, "expected a list in square brackets"),
    ] {
        let settings = format!(r#"(panels: [(name: "A", picture: [{symbol}])])"#);
        let files = memory(&[("p/main.st", PROGRAM), ("p/project.ron", &settings)]);
        let error = open(&files, "p", &LoadOptions::default()).err().unwrap();
        assert!(error.to_string().contains(expected), "{error}");
    }
}

#[test]
fn each_mistake_is_refused_at_its_place() {
    for (symbols, expected) in [
        (r#"Pump(at: (0, 0), var: "Rum")"#, r#""Rum": unknown variable"#),
        (
            r#"Tank(at: (0, 0), var: "Run", max: 1)"#,
            r#""Run": this tank needs a number or a time, but `Run` is BOOL"#,
        ),
        (r#"Lamp(at: (0, 0), var: "Level")"#, r#""Level": this lamp needs a BOOL"#),
        (r#"Motor(at: (0, 0), fault: "Level", var: "Run")"#, r#""Level": `fault` needs a BOOL"#),
        (
            r#"Belt(at: (0, 0), length: 9, var: "valve")"#,
            r#""valve": this belt needs the plant library's SIM_BELT"#,
        ),
        (r#"Belt(at: (0, 0), length: 9, var: "Run", parts: ["Name"])"#, r#""Name": a part needs a number"#),
        (
            r#"Pipe(path: [(0, 0), (1, 0)], flow: ["Run", "Name"])"#,
            r#""Name": `flow` needs a BOOL or a number"#,
        ),
        (r#"Gauge(at: (0, 0), var: "Level", max: NaN)"#, "Gauge: this gauge's `min` must be below"),
        (r#"Gauge(at: (0, 0), var: "Level", max: inf)"#, "Gauge: this gauge's `min` must be below"),
        (r#"Tank(at: (0, 0), var: "Level", max: 5, marks: [6])"#, "Tank: the mark 6 is not between"),
        (r#"Belt(at: (0, 0), length: 9, direction: up, var: "Run")"#, "Belt: a belt's `direction` must be"),
        (r#"Label(at: (0, 0), text: "")"#, "Label: this label's `text` is empty"),
        (r#"Tank(at: (0, 0), size: (-9, 9), var: "Level", max: 5)"#, "Tank: this tank is too small"),
        (r#"Cylinder(at: (0, 0), stroke: 0, var: "Run")"#, "Cylinder: this cylinder is too small"),
        (r#"Lamp(at: (-1, 0), var: "Run")"#, "Lamp: this lamp reaches (-1, 0), which is off the grid"),
        (r#"Pump(at: (394, 0), var: "Run")"#, "Pump: this pump reaches (400, 2), which"),
        (
            r#"Tank(at: (2147483647, 0), size: (2147483647, 2147483647), var: "Level", max: 5)"#,
            "Tank: this tank reaches",
        ),
        (
            r#"Value(at: (2, 0), var: "Run", label: "Run")"#,
            "Value: the text beside this value reaches (-2, 0)",
        ),
        (
            r#"Pump(at: (0, 0), var: "Run"), Lamp(at: (6, 2), var: "Run")"#,
            "Lamp: this lamp overlaps a pump at (6, 2)",
        ),
        (
            r#"Label(at: (0, 0), text: "水槽"), Lamp(at: (3, 0), var: "Run")"#,
            "Lamp: this lamp overlaps a label at (3, 0)",
        ),
        (
            r#"Pipe /* ( */ (path: [(3, 0), (3, 9)]), Pump(at: (0, 0), var: "Run", label: "P")"#,
            "Pipe: this pipe overlaps the text beside a pump at (3, 3)",
        ),
        (
            r#"Lamp(at: (3, 0), var: "Run"), Pipe(path: [(0, 0), (3, 0)])"#,
            "Pipe: this pipe overlaps a lamp at (3, 0)",
        ),
        ("Pipe(path: [])", "Pipe: this pipe's `path` needs at least two points"),
        ("Pipe(path: [(0, 0), (0, 0)])", "Pipe: this pipe's `path` has the point (0, 0) twice"),
        ("Pipe(path: [(0, 0), (4, 2)])", "Pipe: this pipe runs at a slant from (0, 0) to (4, 2)"),
        ("Pipe(path: [(0, 0), (0, 2000000000)])", "Pipe: this pipe reaches (0, 2000000000)"),
        (
            &format!("Pipe(path: [{}])", "(0, 0), (399, 0), ".repeat(4)),
            "Pipe: this pipe is longer than 2000 cells",
        ),
        (
            &format!("Pipe(path: [(0, 0), (1, 0)], flow: [{}])", "\"Run\",".repeat(33)),
            "Pipe: `flow` has 33 entries",
        ),
        (&"Pipe(path: [(0, 0), (1, 0)]),".repeat(501), "Pipe: this picture has more than 500"),
    ] {
        let errors = errors(symbols);
        assert!(errors.len() == 1 && errors[0].starts_with(expected), "{symbols} gives {errors:?}");
    }
}
