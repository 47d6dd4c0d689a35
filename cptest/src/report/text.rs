//! The report for a terminal. It has ANSI colours, which the caller strips where they are unwanted.

use std::fmt::Write;

use anstyle::{AnsiColor, Style};
use scanrig_lang::value::format_duration;
use scanrig_lang::{Diagnostic, Sources, Span, StandIns, printable};
use scanrig_report::rung::{POINTER, is_drawing};

use crate::{Failure, Outcome, Standing};

pub(super) const GOOD: Style = AnsiColor::Green.on_default().bold();
pub(super) const BAD: Style = AnsiColor::Red.on_default().bold();
pub(super) const CAUTION: Style = AnsiColor::Yellow.on_default().bold();
pub(super) const LABEL: Style = AnsiColor::Cyan.on_default();
pub(super) const STRONG: Style = Style::new().bold();
const PLAIN: Style = Style::new();

const LOG_LINES_SHOWN: usize = 10;
const STAND_INS_SHOWN: usize = 5;
const LONGEST_QUOTED_LINE: usize = 200;

/// The line that says whether a test passed.
pub fn verdict(outcome: &Outcome) -> String {
    let runs = outcome.runs.as_ref().map_or(String::new(), |runs| format!("  ({})", runs.summary()));
    let name = format!("{}{runs}", printable(&outcome.name));
    match (outcome.passed(), outcome.checks) {
        _ if outcome.standing() == Standing::KnownFailure => {
            let reason = printable(outcome.labels.known_failure().unwrap_or_default());
            format!("{CAUTION}KNOWN{CAUTION:#} {name}  (known failure: {reason})")
        }
        _ if outcome.is_disabled => {
            let reason = printable(outcome.skip_reason.as_deref().unwrap_or("disabled"));
            format!("{CAUTION}SKIP{CAUTION:#}  {name}  ({reason})")
        }
        (true, 0) => {
            format!("{GOOD}PASS{GOOD:#}  {name}  {CAUTION}(checks nothing){CAUTION:#}")
        }
        (true, _) => format!("{GOOD}PASS{GOOD:#}  {name}"),
        (false, _) => format!("{BAD}FAIL{BAD:#}  {name}"),
    }
}

/// The line below the verdict that names the stand-ins which ran in a test, if any did.
pub fn stand_ins(outcome: &Outcome) -> Option<String> {
    let names = StandIns::briefly(&outcome.stand_ins, STAND_INS_SHOWN);
    (!names.is_empty()).then(|| format!("      {CAUTION}with stand-ins:{CAUTION:#} {}", printable(&names)))
}

/// A problem's place and message on one line, without colours.
pub fn brief_problem(problem: &Diagnostic, sources: &Sources) -> String {
    let place = sources.position(problem.span()).map_or(String::new(), |position| format!("{position}: "));
    printable(&format!("{place}{}", problem.message())).into()
}

/// The last line of a run.
pub fn summary(passed: usize, failed: usize) -> String {
    let style = if failed == 0 { GOOD } else { BAD };
    format!("{style}{passed} passed, {failed} failed{style:#}")
}

/// Each failure of a test with its reasons, then the end of its log, and the `command` that debugs it, unless that is empty.
pub fn explanation(outcome: &Outcome, sources: &Sources, command: &str) -> String {
    let mut text = String::new();
    outcome.failures.iter().for_each(|failure| write_failure(&mut text, failure, sources));
    let skipped = outcome.log.len().saturating_sub(LOG_LINES_SHOWN);
    let log =
        outcome.log[skipped..].iter().map(|(time, message)| format!("{}: {message}", format_duration(*time)));
    write_detail(&mut text, "log", (skipped > 0).then(|| "…".into()).into_iter().chain(log));
    write_detail(&mut text, "debug", [command.to_string()].into_iter().filter(|line| !line.is_empty()));
    text
}

fn write_failure(text: &mut String, failure: &Failure, sources: &Sources) {
    let place = sources.position(failure.span).map_or(String::new(), |position| format!("{position}: "));
    let _ = writeln!(text, "  {}{STRONG}{}{STRONG:#}", printable(&place), printable(&failure.summary));
    write_line(text, failure.span, sources);
    failure.details.iter().for_each(|detail| write_detail(text, detail.label, detail.lines.iter().cloned()));
    text.push('\n');
}

/// Quotes the source line in which `span` starts, with its number. It writes nothing if the span is in no
/// file, or if the line has more than `LONGEST_QUOTED_LINE` bytes.
pub(super) fn write_line(text: &mut String, span: Span, sources: &Sources) {
    let line = sources.slice(crate::quote::code_line(sources, span)).trim().replace('\t', " ");
    if let Some(position) = sources.position(span).filter(|_| line.len() <= LONGEST_QUOTED_LINE) {
        let _ = writeln!(text, "  {LABEL}{:>9} |{LABEL:#} {}", position.line, printable(&line));
    }
}

/// Writes `lines` one below the other, with `label` before the first. What the test wanted is green, and what
/// it got is red.
fn write_detail(text: &mut String, label: &str, lines: impl Iterator<Item = String>) {
    let style = match label {
        "expected" => GOOD,
        "actual" => BAD,
        _ => PLAIN,
    };
    for (index, line) in lines.enumerate() {
        // In a diff, `-` marks a line of the accepted log, which is what the test wanted. `+` marks a line of
        // this run.
        let style = match (label, line.chars().next()) {
            ("diff", Some('-')) => GOOD,
            ("diff", Some('+')) => BAD,
            _ => style,
        };
        let line = printable(&line.replace('\t', " ")).into_owned();
        let line =
            if index > 0 && is_drawing(label) { coloured(&line) } else { format!("{style}{line}{style:#}") };
        let label = if index == 0 { label } else { "" };
        let _ = writeln!(text, "  {LABEL}{label:>9}{LABEL:#}   {line}");
    }
}

/// A row of a drawn rung, with the wires that have power in green and the remarks in red.
fn coloured(row: &str) -> String {
    let has_remarks = row.contains(POINTER);
    let style_of = |character: char| match character {
        '━' | '┣' | '┫' | '┳' | '┻' | '╋' | '┏' | '┓' | '┗' | '┛' => {
            AnsiColor::Green.on_default()
        }
        '┃' | '╎' | '│' | '→' => PLAIN,
        _ if has_remarks => BAD,
        _ => PLAIN,
    };
    let characters: Vec<char> = row.chars().collect();
    let runs = characters.chunk_by(|&a, &b| style_of(a) == style_of(b));
    runs.fold(String::new(), |mut text, run| {
        let style = style_of(run[0]);
        let _ = write!(text, "{style}{}{style:#}", String::from_iter(run));
        text
    })
}
