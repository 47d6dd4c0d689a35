//! `scanrig check`: compiles projects and their tests, and prints the problems.

use std::path::{Path, PathBuf};

use scanrig_lang::{Diagnostic, printable};
use scanrig_workbench::Strictness;
use scanrig_workbench::check::{CheckOptions, Findings, Summary, check};
use scanrig_workbench::message::{counted, shell_quoted};

use crate::console::{Console, Outcome, Status, Stop, say_aside};
use crate::flags::{TestedFlags, strictness};
use crate::json::Format;

/// The most names that the summary shows for one library.
const MOST_NAMES: usize = 3;

#[derive(clap::Args)]
pub struct Arguments {
    /// Project folders or source files. Source files from one folder are checked together if they need each other
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Also report the code that behaves differently in other dialects
    #[arg(long)]
    portability: bool,
    /// Treat each warning as an error
    #[arg(long, action = clap::ArgAction::SetTrue, value_parser = strictness())]
    strict: Strictness,
    /// The form of the output: text for people, or one JSON object for scripts
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    load: TestedFlags,
}

pub fn run(arguments: &Arguments, console: &mut Console) -> Outcome {
    console
        .choose_format(arguments.format, &serde_json::json!({ "diagnostics": [], "missing_libraries": [] }));
    let mut options = CheckOptions::default();
    options.load = arguments.load.options();
    options.load.strictness = arguments.strict;
    options.reports_portability = arguments.portability;
    let expanded: Vec<PathBuf> = arguments.paths.iter().cloned().flat_map(crate::paths::expand).collect();
    let paths: Vec<&Path> = expanded.iter().map(PathBuf::as_path).collect();
    let files = console.files.clone();
    let mut result = Ok(());
    for found in check(&files, &paths, &options) {
        let printed = found.map_err(Stop::from).and_then(|findings| print(&findings, console));
        result = result.and(console.settle(printed));
    }
    result
}

/// Prints the problems of one project. If none of them is an error, a line with the counts follows.
fn print(findings: &Findings, console: &mut Console) -> Outcome {
    console.report(&findings.diagnostics, &findings.sources);
    if findings.diagnostics.iter().any(Diagnostic::is_error) {
        if let Some(summary) = &findings.summary {
            print_summary(summary, &findings.paths[0], console);
        }
        return Err(Stop::Reported(Status::Refused));
    }
    let verdict = match findings.diagnostics.iter().filter(|problem| problem.is_warning()).count() {
        0 => "no problems".into(),
        warnings => counted(warnings, "warning"),
    };
    let names: Vec<String> = findings.paths.iter().map(|path| path.display().to_string()).collect();
    let counts = [(Some(findings.files), "file"), (findings.pous, "POU"), (findings.tests, "test")];
    let counts: Vec<String> =
        counts.into_iter().filter_map(|(count, noun)| Some(counted(count?, noun))).collect();
    let printed =
        console.say(&format!("{}: {verdict} in {}", printable(&names.join(", ")), counts.join(", ")));
    // A closed pipe must not hide the errors of a later project.
    printed.or_else(|stop| if stop.is_closed_pipe() { Ok(()) } else { Err(stop) })
}

/// Prints the causes of the errors of the project at `path`, and what to do next.
fn print_summary(summary: &Summary, path: &Path, console: &mut Console) {
    let mut rows: Vec<[String; 2]> = Vec::new();
    for missing in &summary.libraries {
        console.push_json("missing_libraries", || {
            serde_json::json!({ "library": missing.library, "names": missing.names, "uses": missing.uses })
        });
        let more = if missing.names.len() > MOST_NAMES { ", …" } else { "" };
        let names = missing.names[..missing.names.len().min(MOST_NAMES)].join(", ");
        let cause =
            missing.library.as_ref().map_or("unknown origin".into(), |name| format!("missing from {name}"));
        let counts = format!("{}, {}", counted(missing.names.len(), "name"), counted(missing.uses, "use"));
        rows.push([cause, format!("{counts}: {names}{more}")]);
    }
    rows.extend(summary.others.iter().map(|(code, count)| [code.name().into(), counted(*count, "error")]));
    let width = rows.iter().map(|[cause, _]| cause.chars().count()).max().unwrap_or_default();
    say_aside("\nSummary:");
    for [cause, facts] in rows {
        say_aside(&printable(&format!("  {cause:width$}  {facts}")));
    }
    if !summary.libraries.is_empty() {
        let path = shell_quoted(&printable(&path.display().to_string()));
        say_aside(&format!(
            "If you have the sources of a library, list them under `libraries` in project.ron. For the other names:\n  \
             scanrig check {path} --stand-ins    shows what is left once stand-ins take their places\n  \
             scanrig generate stand-ins {path} -o FILE    writes the stand-ins, for you to fill in"
        ));
    }
}
