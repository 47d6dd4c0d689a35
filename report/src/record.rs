//! The record of a test run: plain data, with nothing about how it is shown.

use crate::table::Table;

/// A whole report.
#[derive(Clone, Debug, Default)]
pub struct Document {
    /// The heading of the report.
    pub title: String,
    /// Labels and values that identify the run: project, date, version, command, digest of the sources.
    pub facts: Vec<(String, String)>,
    /// The tests. Failed ones are shown first; otherwise the order is kept.
    pub entries: Vec<Entry>,
    /// What the tests have reached, if that was measured. Only HTML shows it.
    pub coverage: Option<crate::Coverage>,
}

/// How a test ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Verdict {
    /// Every check held.
    Passed,
    /// A check did not hold, or the test could not go on.
    Failed,
    /// Nothing was checked, as in the monitor's action log.
    #[default]
    Unjudged,
}

/// One test, or one log of actions.
#[derive(Clone, Debug, Default)]
pub struct Entry {
    /// The name of the test.
    pub name: String,
    /// How the test ended.
    pub verdict: Verdict,
    /// Labels and values such as its place, its number of checks and the plant time.
    pub facts: Vec<(String, String)>,
    /// What deserves attention without failing the test.
    pub warnings: Vec<String>,
    /// What went wrong.
    pub failures: Vec<Failure>,
    /// What the test did, step by step.
    pub steps: Table,
    /// What happened in the plant meanwhile.
    pub log: Table,
}

/// One thing that went wrong.
#[derive(Clone, Debug, Default)]
pub struct Failure {
    /// What went wrong, in a sentence.
    pub summary: String,
    /// Where the failure is, such as `engine.cptest:13:1`.
    pub place: String,
    /// The text at that place.
    pub source_line: String,
    /// Labels such as `expected` or `cause`, each with its lines, whose spaces are kept.
    /// Under the label `diff`, lines that start with `-` or `+` are coloured.
    pub details: Vec<(String, Vec<String>)>,
    /// The signals that led to the failure.
    pub diagram: Option<Diagram>,
}

/// A timing diagram. All its times are in nanoseconds.
#[derive(Clone, Debug, Default)]
pub struct Diagram {
    /// The first time shown.
    pub start: i64,
    /// The last time shown, which may equal `start`.
    pub end: i64,
    /// The time and the label of each vertical line. The time is added to the label. The last line marks the failure.
    pub marks: Vec<(i64, String)>,
    /// The signals, from top to bottom.
    pub traces: Vec<Trace>,
}

/// One signal of a [`Diagram`].
#[derive(Clone, Debug, Default)]
pub struct Trace {
    /// The name of the signal.
    pub name: String,
    /// The signal's values, each of which holds until the next. The first may lie before the diagram's start.
    pub points: Vec<Point>,
}

/// A value that a signal takes.
#[derive(Clone, Debug, Default)]
pub struct Point {
    /// When the signal takes the value, in nanoseconds.
    pub time: i64,
    /// How the value is drawn.
    pub level: Level,
    /// How the value is written.
    pub text: String,
}

/// How a value is drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Level {
    /// As a square wave.
    Bit(bool),
    /// As a step curve. NaN and the infinities are drawn as labels.
    Number(f64),
    /// As a bus that carries the point's text, for enumerations and strings.
    #[default]
    Label,
}

/// A finished PDF file.
#[derive(Clone, Debug, Default)]
pub struct Pdf {
    /// The contents of the file.
    pub bytes: Vec<u8>,
    /// The characters that no font has, in ascending order. Each is printed like `[U+4E2D]`.
    pub missing: Vec<char>,
}
