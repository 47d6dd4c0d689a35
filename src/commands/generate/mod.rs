//! `scanrig generate`: what its kinds share.

mod cover;
mod stand_ins;
mod tour;

use std::path::PathBuf;

use scanrig_workbench::Project;
use scanrig_workbench::generate::TableOptions;
use scanrig_workbench::output::is_standard_output;

use crate::console::{Console, Outcome, say_aside};
use crate::flags::{CsvFlags, LoadFlags};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(subcommand)]
    kind: Kind,
}

#[derive(clap::Subcommand)]
enum Kind {
    /// Write the shortest test that takes every transition of a specification's state machine
    #[command(after_help = "Example:\n  scanrig generate tour gate.st --unit Gate -o tests/tour.csv")]
    Tour(tour::Arguments),
    /// Search for tests that reach all code and kill its mutants. These tests expect what the program does now, right or wrong
    #[command(after_help = "Example:\n  scanrig generate cover demo -o demo/tests/cover.csv")]
    Cover(cover::Arguments),
    /// Write stand-ins for the names that come from missing libraries. A stand-in is a declaration that does nothing
    #[command(after_help = "Example:\n  scanrig generate stand-ins machine -o machine/stand-ins.st")]
    StandIns(stand_ins::Arguments),
}

pub fn run(arguments: &Arguments, console: &mut Console) -> Outcome {
    match &arguments.kind {
        Kind::Tour(arguments) => tour::run(arguments, console),
        Kind::Cover(arguments) => cover::run(arguments, console),
        Kind::StandIns(arguments) => stand_ins::run(arguments, console),
    }
}

/// The arguments of each kind that writes a table.
#[derive(clap::Args)]
struct Common {
    /// A project folder or a source file
    #[arg(value_parser = crate::paths::one())]
    path: PathBuf,
    /// Test only this program, function block or function [default: the whole controller]
    #[arg(long, value_name = "POU")]
    unit: Option<String>,
    /// Write the table of tests to this file [default: standard output]
    #[arg(short, long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    output: PathBuf,
    #[command(flatten)]
    csv: CsvFlags,
    /// Use this variable as an input. The table then writes only the variables that you name. You can repeat the flag
    #[arg(long, value_name = "NAME")]
    drive: Vec<String>,
    /// Use this variable as an output. The table then checks only the variables that you name. You can repeat the flag
    #[arg(long, value_name = "NAME")]
    check: Vec<String>,
    #[command(flatten)]
    load: LoadFlags,
}

impl Common {
    fn open(&self, console: &Console) -> Outcome<Project> {
        Ok(Project::open(console.files.clone(), &self.path, &self.load.options())?)
    }

    fn table(&self) -> TableOptions {
        let mut table = TableOptions::new(self.output.clone());
        table.unit = self.unit.clone();
        table.inputs = self.drive.clone();
        table.outputs = self.check.clone();
        table.csv_encoding = self.csv.encoding();
        table
    }
}

/// Prints a summary. It goes to standard error if one of the `outputs` has taken standard output.
fn tell(summary: &str, outputs: &[PathBuf], console: &Console) -> Outcome {
    if outputs.iter().any(|path| is_standard_output(path)) {
        say_aside(summary);
        return Ok(());
    }
    console.say(summary)
}
