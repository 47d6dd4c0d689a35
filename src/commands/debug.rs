//! `scanrig debug`.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::sync::Arc;

use scanrig_tui::{Console, Input, Prompt};

use super::chosen_test;
use crate::console::{self, Outcome, cannot_write, refuse};
use crate::project::{LoadOptions, Project};
use crate::signals::{SIGINT, flag_for};

#[derive(clap::Args)]
pub struct Arguments {
    /// A project folder or a source file
    path: PathBuf,
    /// Run this test first, and stop at its failure. A part of the name is enough if only one test has it
    #[arg(long, value_name = "NAME")]
    test: Option<String>,
    #[command(flatten)]
    skew: super::skew::SkewOptions,
    #[command(flatten)]
    load: LoadOptions,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let mut loaded = Project::workspace(&arguments.path, &arguments.load, arguments.test.as_deref())
        .map_err(|(errors, sources)| console::refuse_all(&errors, &sources))?;
    if let Some((suite, repetition)) = loaded.workspace.tests.as_mut().ok().zip(arguments.skew.repetition(1))
    {
        suite.repeat(repetition);
    }
    let workspace = Arc::new(loaded.workspace);
    console::report(&loaded.diagnostics, &workspace.sources)?;
    let test =
        arguments.test.as_ref().map(|name| chosen_test(name, &workspace, &loaded.test_names)).transpose()?;
    let console = Console::new(workspace, flag_for([SIGINT])).map_err(refuse)?;
    let mut prompt = Prompt { console, output: &mut anstream::stdout(), errors: &mut anstream::stderr() };
    let ended = match io::stdin().is_terminal() {
        true => prompt.run(test, Input::Terminal { history: history_file() }),
        false => {
            crate::decode::stream(io::stdin()).and_then(|mut lines| prompt.run(test, Input::Pipe(&mut lines)))
        }
    };
    ended.map_err(|cause| cannot_write("the output, or read the commands", &cause))
}

/// Where the user's system keeps such things. There is none if its folder cannot be made.
fn history_file() -> Option<PathBuf> {
    let named = std::env::var_os(if cfg!(windows) { "LOCALAPPDATA" } else { "XDG_STATE_HOME" })
        .filter(|folder| !folder.is_empty());
    let folder = named
        .map(PathBuf::from)
        .or_else(|| Some(std::env::home_dir()?.join(".local/state")))?
        .join("scanrig");
    std::fs::create_dir_all(&folder).ok().map(|()| folder.join("history"))
}
