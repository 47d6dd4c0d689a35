//! `scanrig debug`: loads a project, and gives it to the debugger's prompt.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::sync::Arc;

use scanrig_tui::{Input, Prompt};
use scanrig_workbench::file_system::FileSystem;
use scanrig_workbench::message::write_failed;
use scanrig_workbench::{Project, decode};

use crate::console::{Console, Outcome};
use crate::flags::{SkewFlags, TestedFlags};
use crate::signals::interrupt_flag;
use crate::symbols::{self, Rendered};

#[derive(clap::Args)]
pub struct Arguments {
    /// A project folder or a source file
    #[arg(value_parser = crate::paths::one())]
    path: PathBuf,
    /// Run this test first, and stop where it fails. A part of the test's name is enough, if no other name contains that part
    #[arg(long, value_name = "NAME")]
    test: Option<String>,
    /// A CSV or .xlsx file of values to write, by `cycle` or `time_ms`, as for `scanrig run`
    #[arg(long, value_name = "FILE", conflicts_with = "test")]
    input: Option<PathBuf>,
    #[command(flatten)]
    skew: SkewFlags,
    #[command(flatten)]
    load: TestedFlags,
}

pub fn run(arguments: &Arguments, console: &mut Console) -> Outcome {
    let mut project = Project::open(console.files.clone(), &arguments.path, &arguments.load.options())?;
    let mut loaded = project.workspace(arguments.test.as_deref())?;
    if let Some(path) = &arguments.input {
        project.add_input(&mut loaded.workspace, path)?;
    }
    drop(project);
    if let (Ok(suite), Some(repetition)) =
        (&mut loaded.workspace.tests, arguments.skew.options().repetition(1))
    {
        suite.repeat(repetition);
    }
    console.report(&loaded.diagnostics, &loaded.workspace.sources);
    let test = arguments.test.as_ref().map(|name| loaded.find_test(name)).transpose()?;
    let mut prompt = Prompt {
        console: scanrig_tui::Console::new(Arc::new(loaded.workspace), interrupt_flag())?,
        output: &mut Rendered(anstream::stdout(), *symbols::OUTPUT),
        errors: &mut Rendered(anstream::stderr(), *symbols::ERRORS),
    };
    let ended = if io::stdin().is_terminal() {
        prompt.run(test, Input::Terminal { history: history_file(&*console.files) })
    } else {
        decode::stream(io::stdin()).and_then(|mut lines| prompt.run(test, Input::Pipe(&mut lines)))
    };
    Ok(ended.map_err(|cause| write_failed("the output, or read the commands", &cause))?)
}

/// The file for the prompt's history, in the user's folder for the state of programs. There is none if that folder
/// cannot be made.
fn history_file(files: &dyn FileSystem) -> Option<PathBuf> {
    let named = std::env::var_os(if cfg!(windows) { "LOCALAPPDATA" } else { "XDG_STATE_HOME" })
        .filter(|folder| !folder.is_empty());
    let folder = named
        .map(PathBuf::from)
        .or_else(|| Some(std::env::home_dir()?.join(".local/state")))?
        .join("scanrig");
    files.create_folders(&folder).ok().map(|()| folder.join("history"))
}
