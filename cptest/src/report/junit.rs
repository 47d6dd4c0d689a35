//! The report for CI servers.

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};
use scanrig_lang::value::format_duration;
use scanrig_lang::{Diagnostic, Sources, printable};

use super::text::{brief_problem, explanation};
use crate::{Outcome, Standing};

/// The outcomes as JUnit XML, with a suite for each file. `command` gives the command line that debugs an
/// outcome's test.
pub fn junit(
    outcomes: &[Outcome],
    sources: &Sources,
    command: impl Fn(&Outcome) -> String,
) -> Result<String, String> {
    junit_with_warnings(outcomes, &[], sources, command)
}

/// Like [`junit`], with `warnings` about the whole run, such as files that look like tests but are not read.
/// They are the `system-err` of the first suite.
pub fn junit_with_warnings(
    outcomes: &[Outcome],
    warnings: &[Diagnostic],
    sources: &Sources,
    command: impl Fn(&Outcome) -> String,
) -> Result<String, String> {
    let mut report = Report::new("scanrig");
    for file in outcomes.chunk_by(|a, b| a.span.file() == b.span.file()) {
        let path = printable(sources.name(file[0].span.file()));
        let mut suite = TestSuite::new(&*path);
        suite.set_time(file.iter().map(|outcome| outcome.elapsed).sum());
        suite.add_test_cases(file.iter().map(|outcome| case(outcome, &path, sources, &command(outcome))));
        if report.test_suites.is_empty() && !warnings.is_empty() {
            suite.set_system_err(warning_lines(warnings, sources));
        }
        report.add_test_suite(suite);
    }
    report.set_time(outcomes.iter().map(|outcome| outcome.elapsed).sum());
    report.to_string().map_err(|error| error.to_string())
}

fn warning_lines(warnings: &[Diagnostic], sources: &Sources) -> String {
    warnings.iter().map(|warning| format!("warning: {}\n", brief_problem(warning, sources))).collect()
}

/// `tests/heat.cptest` becomes `tests.heat`. CI servers read a class name as Java's, and split it at its last dot.
fn class_name(path: &str) -> String {
    // The name of a sheet follows that of its workbook, in brackets.
    let file = path.strip_suffix(']').and_then(|rest| rest.rsplit_once('[')).map_or(path, |(file, _)| file);
    let mut parts: Vec<&str> =
        file.split(['/', '\\']).filter(|part| !matches!(*part, "" | "." | "..")).collect();
    if let Some(last) = parts.last_mut() {
        *last = last.rsplit_once('.').map_or(*last, |(stem, _)| stem);
    }
    parts.iter().map(|part| part.replace('.', "_")).collect::<Vec<_>>().join(".")
}

fn case(outcome: &Outcome, path: &str, sources: &Sources, command: &str) -> TestCase {
    let without_failure = || {
        let mut status =
            if outcome.is_disabled { TestCaseStatus::skipped() } else { TestCaseStatus::success() };
        if let Some(reason) = &outcome.skip_reason {
            status.set_message(&*printable(reason));
        }
        // JUnit has no result for an expected failure, so it is a skipped test with the failure as its text.
        if outcome.standing() == Standing::KnownFailure {
            let mut failed = outcome.clone();
            failed.failures = std::mem::take(&mut failed.known_failures);
            status.set_type("known-failure").set_description(explanation(&failed, sources, command));
        }
        status
    };
    let status = outcome.failures.first().map_or_else(without_failure, |first| {
        let mut status = TestCaseStatus::non_success(NonSuccessKind::Failure);
        status
            .set_type(if first.is_fault { "fault" } else { "check" })
            .set_message(&*printable(&first.summary));
        // The XML writer strips the colours.
        status.set_description(explanation(outcome, sources, command));
        status
    });
    let mut case = TestCase::new(&*printable(&outcome.name), status);
    case.set_classname(class_name(path))
        .set_time(outcome.elapsed)
        .set_assertions(usize::try_from(outcome.checks).unwrap_or(usize::MAX));
    case.extra.insert("file".into(), path.into());
    case.extra.extend(
        sources.position(outcome.span).map(|position| ("line".into(), position.line.to_string().into())),
    );
    case.add_properties(outcome.stand_ins.iter().map(|name| ("stand-in", name.as_str())));
    case.add_properties(
        outcome.labels.tags().iter().map(|tag| ("tag".to_string(), printable(tag).to_string())),
    );
    if !outcome.log.is_empty() {
        case.set_system_out(
            outcome
                .log
                .iter()
                .map(|(time, message)| format!("{}: {}\n", format_duration(*time), printable(message)))
                .collect::<String>(),
        );
    }
    let warnings = outcome.all_warnings();
    if !warnings.is_empty() {
        case.set_system_err(warning_lines(&warnings, sources));
    }
    case
}

#[cfg(test)]
mod tests {
    use super::class_name;

    #[test]
    fn a_class_name_has_dots_only_between_folders() {
        for (path, class) in [
            ("heat.cptest", "heat"),
            ("../plant v1.2/tests/heat.up.cptest", "plant v1_2.tests.heat_up"),
            (r"demo\tests\steps.xlsx[rev 1.2]", "demo.tests.steps"),
            ("/srv/FB_Sum.TcPOU", "srv.FB_Sum"),
        ] {
            assert_eq!(class_name(path), class);
        }
    }
}
