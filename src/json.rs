//! `--format json`: one object on standard output, in the place of all other lines there.

use std::io::Write;
use std::sync::{Mutex, MutexGuard, PoisonError};

use scanrig_lang::{Diagnostic, Sources, Span};
use serde_json::{Map, Value, json};

use crate::console::{Outcome, Stop, cannot_write};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Text,
    Json,
}

type Document = Option<Map<String, Value>>;

/// Problems are reported from many places, and this gets all of them.
static DOCUMENT: Mutex<Document> = Mutex::new(None);

fn document() -> MutexGuard<'static, Document> {
    DOCUMENT.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn is_wanted() -> bool {
    document().is_some()
}

impl Format {
    /// Runs a command. In JSON, its object starts as `empty`, and is printed however the command ends.
    pub fn run(self, empty: Value, command: impl FnOnce() -> Outcome) -> Outcome {
        *document() = empty.as_object().filter(|_| self == Format::Json).cloned();
        let outcome = command();
        let Some(mut object) = document().take() else { return outcome };
        object.insert("status".into(), outcome.err().map_or(0, Stop::status).into());
        let text = crate::visible::printable_json(&format!("{:#}", Value::Object(object)));
        let written = writeln!(std::io::stdout(), "{text}");
        outcome.and(written.map_err(|cause| cannot_write("the output", &cause)))
    }
}

/// Adds to a list of the object, if there is one.
pub fn push(list: &str, item: impl FnOnce() -> Value) {
    if let Some(Value::Array(items)) = document().as_mut().and_then(|object| object.get_mut(list)) {
        items.push(item());
    }
}

pub fn set(name: &str, value: impl Into<Value>) {
    if let Some(object) = &mut *document() {
        object.insert(name.into(), value.into());
    }
}

/// Gives `object` a file, a line and a column. They are null for what has no place.
fn placed(mut object: Value, span: Span, sources: &Sources) -> Value {
    let position = sources.position(span);
    object["file"] = position.as_ref().map(|own| own.file).into();
    object["line"] = position.as_ref().map(|own| own.line).into();
    object["column"] = position.map(|own| own.column).into();
    object
}

pub fn diagnostic(problem: &Diagnostic, sources: &Sources) -> Value {
    let severity = match () {
        () if problem.is_error() => "error",
        () if problem.is_warning() => "warning",
        () => "note",
    };
    let object = json!({
        "severity": severity,
        "code": problem.code().name(),
        "message": problem.message(),
        "hint": problem.hint(),
        "element": sources.describe(problem.span()),
        "rendered": problem.render_plain(sources),
    });
    placed(object, problem.span(), sources)
}

pub fn test(outcome: &scanrig_cptest::Outcome, sources: &Sources) -> Value {
    let milliseconds = |nanoseconds: i64| nanoseconds as f64 / 1e6;
    let failures = outcome.failures.iter().map(|failure| {
        let details =
            failure.details.iter().map(|detail| json!({ "label": detail.label, "lines": detail.lines }));
        let object = json!({
            "message": failure.summary,
            "fault": failure.is_fault,
            "cycle": failure.clock.cycle,
            "time_ms": milliseconds(failure.clock.now),
            "details": details.collect::<Value>(),
        });
        placed(object, failure.span, sources)
    });
    let before = outcome.source_warnings.iter().map(|(span, message)| Diagnostic::warning(*span, message));
    let warnings = before
        .chain(outcome.run_warnings())
        .map(|warning| placed(json!({ "message": warning.message() }), warning.span(), sources));
    let result = match outcome.passed() {
        true if outcome.is_disabled => "skipped",
        true => "passed",
        false => "failed",
    };
    let object = json!({
        "name": outcome.name,
        "result": result,
        "checks": outcome.checks,
        "time_ms": milliseconds(outcome.plant_time),
        "runs": outcome.runs.as_ref().map(|runs| json!({ "count": runs.count, "failed": runs.failed })),
        "failures": failures.collect::<Value>(),
        "warnings": warnings.collect::<Value>(),
        "skip_reason": outcome.skip_reason,
    });
    placed(object, outcome.span, sources)
}
