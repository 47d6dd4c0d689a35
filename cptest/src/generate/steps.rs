//! Writes a table test whose rows run in order.

use scanrig_lang::value::{MILLISECOND, SECOND, format_duration};
use scanrig_lang::{Elementary, Type, Value};

use super::Subject;
use crate::plan::comparable;
use crate::{Duration, text_cell};

/// The word in the name of a table's first step that marks the table as generated.
const MARK: &str = "generated";

/// The text of a `STEP` table: the inputs of a [`Subject`], `WAIT`, and a `CHECK` for each of its outputs.
pub(super) struct StepTable<'a> {
    subject: &'a Subject,
    text: String,
    steps: usize,
}

impl<'a> StepTable<'a> {
    /// A table with no rows yet, for `unit` or else for the whole controller.
    pub fn new(subject: &'a Subject, unit: Option<&str>) -> StepTable<'a> {
        let text = unit.map_or(String::new(), |unit| format!("UNIT {unit}\n"));
        let mut table = StepTable { subject, text, steps: 0 };
        let inputs = subject.inputs().iter().map(|input| input.name.clone());
        let checks = subject.outputs().iter().map(|output| format!("CHECK {}", output.name));
        table.text += &row(["STEP".into()].into_iter().chain(inputs).chain(["WAIT".into()]).chain(checks));
        table
    }

    /// Adds a step, with a value for each input and output. The step is named by its number and the `remark`.
    pub fn step(&mut self, remark: &str, inputs: &[Value], hold: Duration, outputs: &[Value]) {
        self.steps += 1;
        let mark = if self.steps == 1 { format!("({MARK}) ") } else { String::new() };
        let mut cells = vec![text_cell(format!("{} {mark}{remark}", self.steps).trim_end())];
        let written = self.subject.inputs().iter().zip(inputs);
        cells.extend(written.map(|(input, value)| cell(value, input.variable.ty()).unwrap_or_default()));
        cells.push(wait_cell(hold));
        for (output, value) in self.subject.outputs().iter().zip(outputs) {
            let expected = expected_cell(value, output.variable.ty());
            // No cell can match NaN, or a number that an enumeration has no name for.
            cells.push(expected.unwrap_or("-".into()));
        }
        self.text += &row(cells);
    }

    /// Adds a RESTART row, so that the next step starts from a fresh controller.
    pub fn restart(&mut self) {
        let others = self.subject.inputs().len() + 1 + self.subject.outputs().len();
        self.text += &format!("RESTART{}\n", ",".repeat(others));
    }

    pub fn finish(self) -> String {
        self.text
    }
}

/// Whether `text` starts as a generated table does, with any separator and quotes that a spreadsheet gives it.
pub fn is_generated(text: &str) -> bool {
    let mut lines = text.lines().map(|line| line.trim_start_matches('"'));
    let header = lines.find(|line| !line.starts_with("UNIT ")).unwrap_or_default();
    let is_first_step = |line: &str| line.split([',', ';', '\t', ' ', '"']).next() == Some("1");
    header.starts_with("STEP")
        && header.contains("WAIT")
        && lines.next().is_some_and(|first| is_first_step(first) && first.contains(MARK))
}

/// The text that reads back as `value`, if there is one.
pub(super) fn cell(value: &Value, ty: &Type) -> Option<String> {
    // Plain text would lose an empty string, `-` and spaces; and a bare number is hard to know as a time.
    let is_literal =
        matches!(ty, Type::String(_) | Type::Character { .. }) || ty.elementary() == Some(Elementary::Time);
    let text = if is_literal { value.to_literal(ty) } else { value.to_cell(ty) };
    Value::parse(&text, ty).is_ok_and(|read| read == *value).then_some(text)
}

/// Like `cell`, for a CHECK column. There, a value may lie outside the bounds of its subrange.
pub(super) fn expected_cell(value: &Value, ty: &Type) -> Option<String> {
    cell(value, ty).or_else(|| cell(value, &comparable(ty)))
}

fn wait_cell(hold: Duration) -> String {
    match hold {
        Duration::Cycles(cycles) => format!("{cycles} C"),
        Duration::Time(time) if time % SECOND == 0 => format!("{} S", time / SECOND),
        Duration::Time(time) if time % MILLISECOND == 0 => format!("{} MS", time / MILLISECOND),
        Duration::Time(time) => format!("T#{}", format_duration(time)),
    }
}

/// One line of CSV, with its line end. A cell is quoted if it holds anything that a reader could take for the
/// separator.
pub(super) fn row(cells: impl IntoIterator<Item = String>) -> String {
    let quoted = |cell: String| match cell.contains([',', ';', '|', '\t', '"', '\n', '\r']) {
        true => format!("\"{}\"", cell.replace('"', "\"\"")),
        false => cell,
    };
    cells.into_iter().map(quoted).collect::<Vec<_>>().join(",") + "\n"
}
