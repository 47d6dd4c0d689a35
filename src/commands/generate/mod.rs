//! `scanrig generate`: what its kinds share.

mod cover;
mod stand_ins;
mod tour;

use std::path::PathBuf;

use scanrig_workbench::Project;
use scanrig_workbench::generate::TableOptions;
use scanrig_workbench::output::is_standard_output;

use crate::console::{Console, Outcome, say_aside};
use crate::flags::LoadFlags;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(subcommand)]
    kind: Kind,
}

#[derive(clap::Subcommand)]
enum Kind {
    /// Write the shortest test that crosses every transition of a specification
    #[command(after_help = "Example:\n  scanrig generate tour gate.st --unit Gate -o tests/tour.csv")]
    Tour(tour::Arguments),
    /// Search for tests that reach the code and kill its mutants. They record today's behaviour
    #[command(after_help = "Example:\n  scanrig generate cover demo -o demo/tests/cover.csv")]
    Cover(cover::Arguments),
    /// Write declarations that do nothing for the names that come from missing libraries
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
    /// The program, function block or function to test alone [default: the whole controller]
    #[arg(long, value_name = "POU")]
    unit: Option<String>,
    /// Where to write the table [default: standard output]
    #[arg(short, long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    output: PathBuf,
    /// Take this variable as an input, and leave those that are not named alone. It may repeat
    #[arg(long, value_name = "NAME")]
    drive: Vec<String>,
    /// Take this variable as an output, and check none that are not named. It may repeat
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
