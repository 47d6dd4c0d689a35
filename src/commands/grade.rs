//! `scanrig grade`: marks a class with a teacher's tests, and sums up how it did.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use scanrig_lang::printable;
use scanrig_workbench::grade::{GradeOptions, Marks, Points, grade};
use scanrig_workbench::message::counted;
use scanrig_workbench::output::is_standard_output;

use crate::console::{Console, Outcome, say_aside};
use crate::flags::{CsvFlags, LoadFlags, wall_time};

/// The most tests that the summary names.
const MOST_TESTS: usize = 10;

#[derive(clap::Args)]
pub struct Arguments {
    /// The folder with your tests. A project.ron in this folder, or in the folder above it, applies to every submission
    tests: PathBuf,
    /// A folder with one folder or source file for each student
    class: PathBuf,
    /// Write the marks to this file, as CSV
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    csv: CsvFlags,
    /// Write one HTML page for each student into this folder
    #[arg(long, value_name = "DIR")]
    reports: Option<PathBuf>,
    /// Fail a test that takes longer than this in real time [default: 5s]
    #[arg(long, value_name = "DURATION", value_parser = wall_time)]
    time_limit: Option<Duration>,
    /// How many submissions are marked at the same time [default: one for each processor core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    load: LoadFlags,
}

pub fn run(arguments: &Arguments, console: &mut Console) -> Outcome {
    let mut options = GradeOptions::new(&arguments.tests, &arguments.class, &arguments.output);
    options.reports.clone_from(&arguments.reports);
    options.time_limit = arguments.time_limit.unwrap_or(options.time_limit);
    options.jobs = arguments.jobs;
    options.csv_encoding = arguments.csv.encoding();
    options.load = arguments.load.options();
    let bar = crate::progress::bar("submissions");
    let files = console.files.clone();
    let marks = grade(&files, &options, &mut |notice| bar.suspend(|| console.hear(notice)), &|total| {
        bar.set_length(total as u64);
        bar.inc(1);
    });
    drop(bar);
    let summary = summary(&marks?).join("\n");
    // Standard output must hold nothing but the CSV, if that goes there.
    if is_standard_output(&arguments.output) {
        say_aside(&summary);
        return Ok(());
    }
    console.say(&summary)
}

/// A line for each student, then the tests that were failed most, and the totals.
fn summary(marks: &Marks) -> Vec<String> {
    let Marks { students, possible, settings, .. } = marks;
    let mut lines = Vec::new();
    let width = students.iter().map(|mark| mark.points.to_string().len()).max().unwrap_or(0);
    for mark in students {
        let problem = mark.problem.as_ref().map_or(String::new(), |problem| format!("  ({problem})"));
        lines.push(format!("{:>width$} of {possible}  {}{problem}", mark.points, printable(&mark.student)));
    }

    let tested = marks.tested().count();
    let failed = marks.most_failed();
    if let Some((_, most)) = failed.first() {
        lines.push(format!("\nFailed most, of {} that ran:", counted(tested, "program")));
        let width = most.to_string().len() + 2;
        lines.extend(
            failed
                .iter()
                .take(MOST_TESTS)
                .map(|(test, count)| format!("{count:>width$}  {}", printable(test))),
        );
    }

    lines.push(String::new());
    if let Some(path) = settings {
        lines.push(format!("The settings come from {}.", printable(&path.display().to_string())));
    }
    let mean = students.iter().map(|mark| mark.points).sum::<Points>().divided_by(students.len());
    let full = students.iter().filter(|mark| mark.points == *possible).count();
    lines.push(format!(
        "Marked {}: {full} with all points, {} that could not run. The mean is {mean} of {possible}.",
        counted(students.len(), "submission"),
        students.len() - tested
    ));
    lines
}
