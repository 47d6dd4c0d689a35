//! Records for the tests of this crate: a realistic one, and one with the most awkward texts and values.

use crate::{Diagram, Document, Entry, Failure, Level, Point, Row, Table, Tone, Trace, Verdict};

pub const MILLISECOND: i64 = 1_000_000;
pub const LANGUAGES: [&str; 7] = [
    "Zażółć gęślą jaźń",
    "Насос не запустился",
    "Η αντλία σταμάτησε",
    "冷却泵已启动 ポンプ 펌프",
    "المضخة لا تعمل الآن",
    "המשאבה (P1) לא פועלת",
    "<script>alert(\"&\")</script> bell\u{7} \u{202E}nul\0",
];

pub fn strings(texts: &[&str]) -> Vec<String> {
    texts.iter().map(|text| text.to_string()).collect()
}

fn facts(pairs: &[(&str, &str)]) -> Vec<(String, String)> {
    pairs.iter().map(|(label, value)| (label.to_string(), value.to_string())).collect()
}

pub fn row(cells: &[&str], tone: Tone) -> Row {
    Row { cells: strings(cells), tone }
}

/// A trace from times in milliseconds.
pub fn trace(name: &str, points: impl IntoIterator<Item = (i64, Level)>) -> Trace {
    let point = |(time, level): (i64, Level)| {
        let text = match level {
            Level::Bit(bit) => bit.to_string().to_uppercase(),
            Level::Number(number) => format!("{number:?}"),
            Level::Label => ["Idle", "Cranking", "Running"][time.rem_euclid(3) as usize].into(),
        };
        Point { time: time * MILLISECOND, level, text }
    };
    Trace { name: name.into(), points: points.into_iter().map(point).collect() }
}

pub fn log(rows: usize) -> Table {
    let line = |index: usize| {
        let time = format!("{}s{}ms", index / 20, index % 20 * 50);
        row(&[&time, "engine", "output", "main.Speed", &index.to_string()], Tone::Plain)
    };
    let columns = strings(&["Time", "Controller", "Kind", "Name", "Value"]);
    Table { columns, rows: (0..rows).map(line).collect(), note: "4,200 rows are left out".into() }
}

pub fn document(entries: Vec<Entry>) -> Document {
    let facts = facts(&[("Project", "engine"), ("Date", "2026-03-02 14:07"), ("Command", "scanrig test")]);
    Document { title: "Test report: engine".into(), facts, entries, coverage: None }
}

pub fn passed(name: &str) -> Entry {
    let rows = vec![
        row(&["0s", "11", "SET Start := TRUE"], Tone::Plain),
        row(&["50ms", "12", "ASSERT Running", "TRUE", "TRUE", "passed"], Tone::Good),
        row(&["1s", "13", "FORCE OilPressure := 2.5", "", "", "forced"], Tone::Caution),
    ];
    let columns = strings(&["Time", "Line", "Step", "Expected", "Seen", "Result"]);
    Entry {
        name: name.into(),
        verdict: Verdict::Passed,
        facts: facts(&[("Place", "tests/engine.cptest:9"), ("Checks", "2"), ("Plant time", "3s100ms")]),
        steps: Table { columns, rows, note: String::new() },
        log: log(4),
        ..Entry::default()
    }
}

pub fn failed(name: &str) -> Entry {
    let diagram = Diagram {
        start: 0,
        end: 3100 * MILLISECOND,
        marks: vec![(2900 * MILLISECOND, "cause".into()), (3100 * MILLISECOND, "failure".into())],
        traces: vec![
            trace("Start", [(-5, false), (200, true), (700, false)].map(|(at, bit)| (at, Level::Bit(bit)))),
            trace("Cooling", [(0, Level::Bit(false))]),
            trace("main.Speed", (0..62).map(|scan| (scan * 50, Level::Number((scan * 40).min(1500) as f64)))),
            trace("main.State", [0, 250, 1901].map(|at| (at, Level::Label))),
        ],
    };
    let details = [
        ("expected", &["Cooling = TRUE"][..]),
        ("actual", &["Cooling = FALSE"]),
        ("cause", &["Cooling was last written by engine.st:47:3, in main", "  Cooling := RunOn.Q"]),
        ("diff", &[" Mode = Auto", "-Speed = 1500", "+Speed = 1480"]),
    ];
    let failure = Failure {
        summary: "Cooling = TRUE did not come true within 100ms".into(),
        place: "tests/engine.cptest:14:1".into(),
        source_line: "WAIT UNTIL Cooling WITHIN 100 MS".into(),
        details: details.map(|(label, lines)| (label.into(), strings(lines))).into(),
        diagram: Some(diagram),
    };
    let mut entry = Entry { verdict: Verdict::Failed, failures: vec![failure], ..passed(name) };
    entry.warnings.push("OilPressure is still forced at the end of the test".into());
    entry
        .steps
        .rows
        .push(row(&["3s100ms", "14", "WAIT UNTIL Cooling", "TRUE", "FALSE", "failed"], Tone::Bad));
    entry
}

pub fn realistic() -> Document {
    let long = Entry { log: log(90), ..passed("engine::stops on low oil") };
    document(vec![passed("engine::starts"), failed("engine::cooling starts after three seconds"), long])
}

pub fn awkward_diagrams() -> Vec<Diagram> {
    let extremes = [f64::MAX, f64::NAN, f64::MIN, f64::INFINITY, 0.0, 5e-324];
    let mut traces = vec![
        trace(&"plant.line_two.".repeat(9), (0..3000).map(|at| (at, Level::Bit(at % 2 == 0)))),
        trace("extremes", (0..).step_by(500).zip(extremes.map(Level::Number))),
        trace("tiny", [(0, Level::Number(0.0)), (900, Level::Number(5e-324))]),
        trace("busy", (0..1500).chain([2000, 2050]).map(|at| (at, Level::Label))),
        trace("unsorted", [(2000, Level::Bit(true)), (9000, Level::Label), (1000, Level::Number(4.0))]),
        trace("empty", []),
    ];
    let label = |text: &str| Point { text: text.repeat(3), ..Point::default() };
    traces.extend(LANGUAGES.map(|text| Trace { name: text.into(), points: vec![label(text)] }));
    let marks: Vec<_> = (-1..12).map(|index| (index * 90 * MILLISECOND, format!("mark {index}"))).collect();
    let windows = [(0, 3000 * MILLISECOND), (0, 0), (i64::MAX, i64::MIN), (i64::MAX - 7, i64::MAX)];
    windows.map(|(start, end)| Diagram { start, end, marks: marks.clone(), traces: traces.clone() }).into()
}

pub fn awkward() -> Document {
    let word = "Unbroken".repeat(30);
    let mut entry = failed(&word);
    entry.facts.push((word.clone(), LANGUAGES.join(" ")));
    entry.failures[0].details.push(("given".into(), strings(&LANGUAGES)));
    entry.failures[0].details.push(("debug".into(), vec![format!("\t{word}\n{}x", " ".repeat(300))]));
    let drawn = |diagram| Failure { diagram: Some(diagram), ..Failure::default() };
    entry.failures.extend(awkward_diagrams().into_iter().map(drawn));
    entry.steps.rows.extend(LANGUAGES.map(|text| row(&["1s", "7", &text.repeat(4), text], Tone::Plain)));
    entry
        .steps
        .rows
        .push(row(&["2s", "8", &word.repeat(20), &"\u{301}".repeat(40), "", "", "extra"], Tone::Bad));
    entry.log.rows.push(row(&["wide"; 23], Tone::Plain));
    let mut entries = vec![entry, Entry::default()];
    entries.extend(LANGUAGES.map(|text| Entry {
        name: text.into(),
        verdict: Verdict::Passed,
        ..Entry::default()
    }));
    Document { title: LANGUAGES.join(" "), ..document(entries) }
}
