//! An outcome as an entry of the report that becomes HTML or PDF.

use scanrig_lang::value::format_duration;
use scanrig_lang::{Sources, Span};
use scanrig_report::{Description, Entry, Exemption, Row, Table, Tone, Verdict};

use crate::abridged::Abridged;
use crate::outcome::{Performed, Seen};
use crate::{Event, EventKind, Failure, Outcome, Standing};

/// A source line of more bytes than this is not quoted.
const LONGEST_QUOTED_LINE: usize = 400;

/// One test as an entry of a report. The test must have been [recorded](crate::Suite::record). `command` is the command
/// line that debugs it.
pub fn entry(outcome: &Outcome, sources: &Sources, command: &str) -> Entry {
    let place = |span: Span| sources.position(span).map_or(String::new(), |position| position.to_string());
    let found = outcome.failures.iter().chain(&outcome.known_failures);
    let mut failures: Vec<_> = found.map(|found| failure(found, place(found.span), sources)).collect();
    if let Some(last) = failures.last_mut().filter(|_| !command.is_empty()) {
        last.details.push(("debug".into(), vec![command.into()]));
    }
    let placed = outcome.source_warnings.iter().chain(&outcome.warnings);
    let mut warnings: Vec<String> = placed.map(|(span, text)| format!("{}: {text}", place(*span))).collect();
    let known = outcome.labels.known_failure().filter(|_| outcome.standing() == Standing::KnownFailure);
    match &outcome.skip_reason {
        _ if let Some(reason) = known => warnings.push(sentence("This test is a known failure", reason)),
        Some(reason) => warnings.push(sentence("This test did not run", reason)),
        None if outcome.is_disabled => warnings.push("This test is disabled.".into()),
        None if outcome.warns_of_no_checks() => warnings.push("This test checks nothing.".into()),
        None => {}
    }
    if !outcome.stand_ins.is_empty() {
        let names: Vec<&str> = outcome.stand_ins.iter().map(String::as_str).collect();
        warnings.push(format!("Stand-ins ran in this test: {}.", names.join(", ")));
    }
    let mut facts = vec![
        ("Place", place(outcome.span)),
        ("Checks", outcome.checks.to_string()),
        ("Plant time", format_duration(outcome.plant_time)),
    ];
    if !outcome.labels.tags().is_empty() {
        facts.push(("Tags", outcome.labels.tags().join(", ")));
    }
    let mut events = Abridged::default();
    outcome.events.iter().for_each(|event| events.push(event));
    let has_controllers = events.iter().any(|event| !event.controller.is_empty());
    let columns = ["Time", "Controller", "Kind", "Name", "Value"]
        .into_iter()
        .filter(|&title| has_controllers || title != "Controller");
    Entry {
        name: outcome.name.clone(),
        verdict: match outcome.passed() {
            true if outcome.is_disabled => Verdict::Unjudged,
            true => Verdict::Passed,
            false => Verdict::Failed,
        },
        facts: facts.into_iter().map(|(label, value)| (label.into(), value)).collect(),
        warnings,
        failures,
        steps: table(["Time", "Line", "Step", "Expected", "Seen", "Result"], &outcome.steps, "", |step| {
            step_row(step, sources)
        }),
        log: table(columns, &events, " `--log` writes them all.", |event| event_row(event, has_controllers)),
    }
}

/// A sentence that gives the `reason` for a `statement`.
fn sentence(statement: &str, reason: &str) -> String {
    let end = if reason.ends_with(['.', '!', '?']) { "" } else { "." };
    format!("{statement}: {reason}{end}")
}

/// What a report's outline needs to know about the test of an [entry].
pub fn description(outcome: &Outcome, sources: &Sources) -> Description {
    let exemption = match outcome.standing() {
        Standing::Passed | Standing::Failed => None,
        Standing::Skipped => {
            Some(Exemption::Skipped(outcome.skip_reason.as_deref().unwrap_or("disabled").into()))
        }
        Standing::KnownFailure => {
            outcome.labels.known_failure().map(|why| Exemption::KnownFailure(why.into()))
        }
    };
    let file = sources.position(outcome.span).map_or("", |position| position.file);
    Description { file: file.into(), tags: outcome.labels.tags().into(), exemption }
}

fn failure(failure: &Failure, place: String, sources: &Sources) -> scanrig_report::Failure {
    let line = sources.slice(crate::quote::code_line(sources, failure.span)).trim();
    scanrig_report::Failure {
        summary: failure.summary.clone(),
        place,
        source_line: if line.len() <= LONGEST_QUOTED_LINE { line.into() } else { String::new() },
        details: failure.details.iter().map(|detail| (detail.label.into(), detail.lines.clone())).collect(),
        diagram: failure.diagram.clone(),
    }
}

/// A table with one row for each item. If items were left out, a note says so, and ends with `remedy`.
fn table<'a, T>(
    columns: impl IntoIterator<Item = &'a str>,
    items: &Abridged<T>,
    remedy: &str,
    row: impl Fn(&T) -> Row,
) -> Table {
    let note = (items.omitted > 0).then(|| {
        format!("{} rows are left out after the first {}.{remedy}", items.omitted, Abridged::<T>::KEPT)
    });
    Table {
        columns: columns.into_iter().map(String::from).collect(),
        rows: items.iter().map(row).collect(),
        note: note.unwrap_or_default(),
    }
}

fn step_row(Performed { time, span, what, result }: &Performed, sources: &Sources) -> Row {
    let line = sources.position(*span).map_or(String::new(), |position| position.line.to_string());
    let (expected, seen, word, tone) = match result.clone() {
        Some(Seen { expected, actual, is_met: true }) => (expected, actual, "pass", Tone::Good),
        Some(Seen { expected, actual, is_met: false }) => (expected, actual, "FAIL", Tone::Bad),
        None => Default::default(),
    };
    Row { cells: vec![format_duration(*time), line, what.clone(), expected, seen, word.into()], tone }
}

fn event_row(event: &Event, has_controllers: bool) -> Row {
    let tone = match event.kind {
        EventKind::Alarm | EventKind::Overrun if event.is_alert() => Tone::Caution,
        _ if event.is_alert() => Tone::Bad,
        _ => Tone::Plain,
    };
    let cells =
        [format_duration(event.time)].into_iter().chain(has_controllers.then(|| event.controller.clone()));
    Row {
        cells: cells
            .chain([event.kind.name().into(), event.name.clone(), event.shown_value().into()])
            .collect(),
        tone,
    }
}
