//! `scanrig check`.

use std::path::{Path, PathBuf};

use scanrig_cptest::Suite;
use scanrig_lang::{Diagnostic, printable, sort_diagnostics};

use crate::console::{self, Outcome, Stop, counted};
use crate::json::Format;
use crate::project::{LoadOptions, Project};

#[derive(clap::Args)]
pub struct Arguments {
    /// Project folders or source files. Files of one folder are checked together if they need each other
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Also name each place whose meaning differs between dialects
    #[arg(long)]
    portability: bool,
    /// Treat each warning as an error
    #[arg(long)]
    strict: bool,
    /// With json, standard output is one object
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    load: LoadOptions,
}

/// What checking one project found.
struct Findings {
    name: String,
    project: Project,
    diagnostics: Vec<Diagnostic>,
    /// What was checked, in words.
    extent: String,
}

impl Findings {
    fn errors(&self) -> usize {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count()
    }
}

pub fn run(arguments: &Arguments) -> Outcome {
    arguments.format.run(serde_json::json!({ "diagnostics": [] }), || check_all(arguments))
}

fn check_all(arguments: &Arguments) -> Outcome {
    let paths: Vec<&Path> = arguments.paths.iter().map(PathBuf::as_path).collect();
    let mut result = Ok(());
    for group in paths.chunk_by(|a, b| a.is_file() && b.is_file() && a.parent() == b.parent()) {
        let mut findings: Vec<Outcome<Findings>> =
            group.iter().map(|path| check(&[path], arguments)).collect();
        let errors: Option<usize> =
            findings.iter().map(|found| found.as_ref().ok().map(Findings::errors)).sum();
        if let Some(errors @ 1..) = errors.filter(|_| group.len() > 1)
            && let Ok(together) = check(group, arguments)
            && together.errors() < errors
        {
            findings = vec![Ok(together)];
        }
        result = findings.into_iter().map(|found| report(&found?)).fold(result, Result::and);
    }
    result
}

fn check(paths: &[&Path], arguments: &Arguments) -> Outcome<Findings> {
    let mut project = Project::open(paths, &arguments.load)?;
    (project.options.reports_mistakes, project.options.reports_portability) = (true, arguments.portability);
    project.options.defers_errors = false;
    project.is_strict = arguments.strict;
    let (program, mut diagnostics) = project.check();
    let mut extent = vec![counted(project.source_count(), "file")];
    if let Some(program) = program {
        extent.push(counted(program.pou_count(), "POU"));
        diagnostics.extend(project.check_devices(&program));
        if paths[0].is_dir() {
            let files = project.tests(&mut diagnostics);
            diagnostics.extend(project.orphaned_logs(&files));
            extent.push(counted(
                Suite::new(&program, &project.sources, &files, &mut diagnostics).names().count(),
                "test",
            ));
            sort_diagnostics(&mut diagnostics);
            project.blame_missing_plant(&files, &mut diagnostics);
        }
    }
    let name = paths.iter().map(|path| path.display().to_string()).collect::<Vec<_>>().join(", ");
    Ok(Findings { name, project, diagnostics, extent: extent.join(", ") })
}

fn report(findings: &Findings) -> Outcome {
    console::report(&findings.project.judged(&findings.diagnostics), &findings.project.sources)?;
    let verdict = match findings.diagnostics.iter().filter(|diagnostic| diagnostic.is_warning()).count() {
        0 => "no problems".into(),
        warnings => counted(warnings, "warning"),
    };
    // A closed pipe must not hide the errors of a later project.
    console::say(&format!("{}: {verdict} in {}", printable(&findings.name), findings.extent))
        .or_else(|stop| if matches!(stop, Stop::PipeClosed) { Ok(()) } else { Err(stop) })
}
