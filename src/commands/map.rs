//! `scanrig map`: prints where the Modbus server has each located variable.

use std::path::PathBuf;

use scanrig_lang::printable;
use scanrig_link::served_map;
use scanrig_workbench::message::Unplaced;
use scanrig_workbench::{Project, codes};
use unicode_width::UnicodeWidthStr;

use crate::console::{Console, Outcome};
use crate::flags::LoadFlags;

#[derive(clap::Args)]
pub struct Arguments {
    /// A project folder or a source file
    #[arg(value_parser = crate::paths::one())]
    path: PathBuf,
    #[command(flatten)]
    load: LoadFlags,
}

pub fn run(arguments: &Arguments, console: &mut Console) -> Outcome {
    let mut project = Project::open(console.files.clone(), &arguments.path, &arguments.load.options())?;
    let program = project.compile(&mut |notice| console.hear(notice))?;
    let setup = program.controller();
    let mut controllers: Vec<Option<&str>> = setup.controllers().map(Some).collect();
    // A project's only controller may have no name.
    controllers.resize(controllers.len().max(1), None);
    let mut rows = vec![["Address", "Variable", "Type", "Read at", "Write at"].map(String::from)];
    for row in controllers.into_iter().flat_map(|controller| served_map(setup, controller)) {
        let [read, write] = row.places.unwrap_or(["not served".into(), String::new()]);
        rows.push([
            row.address,
            printable(row.variable.name()).into(),
            row.variable.ty().to_string(),
            read,
            write,
        ]);
    }
    if rows.len() == 1 {
        let error = codes::NOTHING_TO_SERVE
            .unplaced_error(format!("{} has no located variables", arguments.path.display()));
        return Err(error.with_hint("declare them as in `Start AT %IX0.0 : BOOL;`").into());
    }
    let widths: [usize; 5] =
        std::array::from_fn(|column| rows.iter().map(|row| row[column].width()).max().unwrap_or(0));
    rows.iter().try_for_each(|row| {
        let cells: Vec<String> = row
            .iter()
            .zip(widths)
            .map(|(cell, width)| format!("{cell}{}", " ".repeat(width - cell.width())))
            .collect();
        console.say(cells.join("  ").trim_end())
    })
}
