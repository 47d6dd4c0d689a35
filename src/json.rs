//! The JSON forms of problems and of test results, for `--format json` of `scanrig check` and `scanrig test`.
//!
//! These functions make only the items of the lists `diagnostics` and `tests`. The `Console` collects the items in one
//! object, and prints that when the command ends. Users' scripts read the fields, so their names must stay.

use scanrig_lang::{Diagnostic, Severity, Sources, Span};
use serde_json::{Value, json};

/// The value of `--format`: whether standard output gets lines for people, or one JSON object.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Text,
    Json,
}

/// The word for how bad a problem is.
pub fn severity(problem: &Diagnostic) -> &'static str {
    match problem.severity() {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Note => "note",
    }
}

/// Adds the fields `file`, `line` and `column` to `object`. They are null if `span` has no place in a file.
fn placed(mut object: Value, span: Span, sources: &Sources) -> Value {
    let position = sources.position(span);
    object["file"] = position.as_ref().map(|position| position.file).into();
    object["line"] = position.as_ref().map(|position| position.line).into();
    object["column"] = position.map(|position| position.column).into();
    object
}

/// The object for one error, warning or note.
///
/// `element` names the place in words if it lies in a region of a file, such as an element of a diagram, and is
/// otherwise null. `rendered` is the whole message with its source lines, without colours. `related` has the other places
/// that are involved, such as the DOs that lead to a line.
pub fn diagnostic(problem: &Diagnostic, sources: &Sources) -> Value {
    let related =
        problem.related().iter().map(|(span, label)| placed(json!({ "message": label }), *span, sources));
    let object = json!({
        "severity": severity(problem),
        "code": problem.code().name(),
        "message": problem.message(),
        "hint": problem.hint(),
        "element": sources.describe(problem.span()),
        "rendered": problem.render_plain(sources),
        "related": related.collect::<Value>(),
    });
    placed(object, problem.span(), sources)
}

/// The object for the result of one test, with its failures and its warnings.
///
/// `time_ms` is the controller's time in milliseconds: how long the test ran, or when a failure happened. `runs` is
/// null unless the test was repeated. The `result` of a known failure is `skipped`, and `known_failures` has its failures.
pub fn test(outcome: &scanrig_cptest::Outcome, sources: &Sources) -> Value {
    let milliseconds = |nanoseconds: i64| nanoseconds as f64 / 1e6;
    let failure = |failure: &scanrig_cptest::Failure| {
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
    };
    let warnings = outcome.all_warnings().into_iter().map(|warning| {
        placed(
            json!({ "code": warning.code().name(), "message": warning.message() }),
            warning.span(),
            sources,
        )
    });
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
        "failures": outcome.failures.iter().map(failure).collect::<Value>(),
        "warnings": warnings.collect::<Value>(),
        "stand_ins": outcome.stand_ins,
        "skip_reason": outcome.skip_reason,
        "tags": outcome.labels.tags(),
        "known_failure_reason": outcome.labels.known_failure(),
        "known_failures": outcome.known_failures.iter().map(failure).collect::<Value>(),
    });
    placed(object, outcome.span, sources)
}

/// The object for one test of `--list`. Besides `name`, it has only the fields that the test's labels give a value.
pub fn listed_test(name: &str, labels: &scanrig_cptest::Labels) -> Value {
    let mut object = json!({ "name": name });
    if !labels.tags().is_empty() {
        object["tags"] = labels.tags().into();
    }
    if let Some(reason) = labels.skip() {
        object["skip_reason"] = reason.into();
    }
    if let Some(reason) = labels.known_failure() {
        object["known_failure_reason"] = reason.into();
    }
    object
}
