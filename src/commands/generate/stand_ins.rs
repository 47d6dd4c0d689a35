//! `scanrig generate stand-ins`: writes declarations for the names that a project lacks.

use std::path::PathBuf;

use scanrig_lang::{MissingKind, printable};
use scanrig_workbench::Project;
use scanrig_workbench::generate::generate_stand_ins;
use scanrig_workbench::message::counted;
use scanrig_workbench::output::is_standard_output;

use crate::console::{Console, Outcome};
use crate::flags::LoadFlags;

#[derive(clap::Args)]
pub struct Arguments {
    /// A project folder or a source file
    #[arg(value_parser = crate::paths::one())]
    path: PathBuf,
    /// Write the stand-ins to this file. A file that you have edited is never replaced [default: standard output]
    #[arg(short, long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    output: PathBuf,
    #[command(flatten)]
    load: LoadFlags,
}

const KINDS: [(MissingKind, &str); 5] = [
    (MissingKind::Block, "function block"),
    (MissingKind::Interface, "interface"),
    (MissingKind::Function, "function"),
    (MissingKind::Type, "type"),
    (MissingKind::Global, "global"),
];

pub fn run(arguments: &Arguments, console: &mut Console) -> Outcome {
    let mut project = Project::open(console.files.clone(), &arguments.path, &arguments.load.options())?;
    let result = generate_stand_ins(&mut project, &arguments.output)?;
    let counts = KINDS.into_iter().filter_map(|(kind, noun)| {
        let count = result.names.iter().filter(|name| name.kind == kind).count();
        (count > 0).then(|| counted(count, noun))
    });
    let mut summary = match result.names.len() {
        0 => "no library name is missing, so there are no stand-ins".into(),
        count => format!("{}: {}", counted(count, "stand-in"), counts.collect::<Vec<_>>().join(", ")),
    };
    if !is_standard_output(&arguments.output) {
        let earlier =
            if result.has_replaced { ", in the place of the file that was generated before" } else { "" };
        summary += &format!("\nwrote {}{earlier}", printable(&arguments.output.display().to_string()));
    }
    super::tell(&summary, std::slice::from_ref(&arguments.output), console)
}
