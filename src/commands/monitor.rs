//! `scanrig monitor`: loads a project, opens its peers or devices, and gives them to the monitor.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use scanrig_lang::Diagnostic;
use scanrig_tui::{Host, Monitor, MonitorOptions, Outside};
use scanrig_vm::Speed;
use scanrig_workbench::file_system::FileSystem;
use scanrig_workbench::message::{Unplaced, describe};
use scanrig_workbench::output::CsvEncoding;
use scanrig_workbench::run::chosen_variables;
use scanrig_workbench::{Error, LoadOptions, Project, Workspace, codes, output};

use crate::console::{Console, Outcome};
use crate::flags::{CsvFlags, LoadFlags, PeerFlags, SourceFlags};

/// The most variables for `--var`. Each of them is sampled after every scan.
const MOST_VARIABLES: usize = 256;
/// The most errors that the monitor lists after a reload has failed.
const MOST_PROBLEMS: usize = 50;

#[derive(clap::Args)]
pub struct Arguments {
    /// A project folder or a source file
    #[arg(value_parser = crate::paths::one())]
    path: PathBuf,
    /// Run X times as fast as real time. For example, 0.5 is half speed
    #[arg(long, value_name = "X", default_value = "1", allow_negative_numbers = true)]
    speed: Speed,
    /// Show this variable in the watch list and in the trends. You can repeat the flag
    #[arg(long = "var", value_name = "NAME")]
    variables: Vec<String>,
    /// Run this test as a training scenario, in which you can change the triggers. A part of the test's name is enough
    #[arg(long, value_name = "NAME")]
    test: Option<String>,
    /// Start paused, before the first scan
    #[arg(long)]
    paused: bool,
    /// A CSV or .xlsx file of values to write, by `cycle` or `time_ms`, as for `scanrig run`
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    #[command(flatten)]
    csv: CsvFlags,
    #[command(flatten)]
    source: SourceFlags,
    #[command(flatten)]
    peers: PeerFlags,
    #[command(flatten)]
    load: LoadFlags,
}

pub fn run(arguments: &Arguments, console: &mut Console) -> Outcome {
    let load = arguments.load.options_with(&arguments.source);
    if load.source.has_device()
        && (arguments.test.is_some()
            || arguments.input.is_some()
            || arguments.paused
            || arguments.speed != Speed::REAL)
    {
        let message =
            "--input, --test, --paused and --speed need the simulator, but `--source` names a device";
        return Err(codes::NEEDS_SIMULATOR.unplaced_error(message).into());
    }
    let mut project = Project::open(console.files.clone(), &arguments.path, &load)?;
    // Every name contains the empty filter, so all tests are checked.
    let mut loaded = project.workspace(Some(""))?;
    if let Some(path) = &arguments.input {
        project.add_input(&mut loaded.workspace, path)?;
    }
    let setup = loaded.workspace.program.controller();
    console.report(&loaded.diagnostics, &project.sources);
    project.check_has_task(setup)?;
    let mut options = MonitorOptions::default();
    options.variables = chosen_variables(setup, &arguments.variables, Vec::new(), MOST_VARIABLES)?;
    options.speed = arguments.speed;
    options.is_paused = arguments.paused;
    options.scenario = arguments.test.as_ref().map(|name| loaded.find_test(name)).transpose()?;
    options.has_color = std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    check_terminal()?;

    let inputs = inputs_of(&project, arguments.input.as_ref());
    let mut outside = Outside::default();
    outside.peers =
        arguments.peers.options().open(&project, setup, &inputs, &mut |notice| console.hear(notice))?;
    #[cfg(feature = "fieldbus")]
    if let devices @ [_, ..] = project.devices() {
        let poller = scanrig_link::Poller::new(setup, devices).map_err(|errors| project.refuse(errors))?;
        let titles: Vec<String> = devices.iter().map(scanrig_link::Device::title).collect();
        let access = if devices.iter().all(|device| device.is_read_only) { ", read-only" } else { "" };
        outside.device = Some((titles.join(", ") + access, Box::new(poller)));
    }
    drop(project);
    let host = ProjectFiles {
        files: console.files.clone(),
        path: arguments.path.clone(),
        load: arguments.load.options(),
        csv_encoding: arguments.csv.encoding(),
        input_file: arguments.input.clone(),
        inputs: Mutex::new(inputs),
    };
    let monitor = Monitor::new(loaded.workspace, Arc::new(host), options, outside)?;
    #[cfg(windows)]
    let take_quit = crate::signals::on_closing;
    // On Unix, the monitor listens to the signals itself.
    #[cfg(not(windows))]
    let take_quit = drop;
    let failures = monitor.run_with(*crate::symbols::OUTPUT, take_quit).map_err(|cause| {
        codes::NEEDS_TERMINAL.unplaced_error(format!("the monitor has stopped: {}", describe(&cause)))
    })?;
    let mut result = Ok(());
    for failure in failures {
        result = console.settle(Err(Error::data_source_failed(failure).into()));
    }
    result
}

/// The files that the monitor reads, and so must not replace.
fn inputs_of(project: &Project, input_file: Option<&PathBuf>) -> Vec<PathBuf> {
    project.inputs().into_iter().chain(input_file.cloned()).collect()
}

fn check_terminal() -> Result<(), Diagnostic> {
    let is_dumb = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
    if io::stdin().is_terminal() && io::stdout().is_terminal() && !is_dumb {
        return Ok(());
    }
    Err(codes::NEEDS_TERMINAL
        .unplaced_error("the monitor needs a terminal")
        .with_hint("`scanrig run --realtime` and `scanrig debug` work without a terminal"))
}

/// Reloads, watches and saves files for the monitor, which does not know a project's files itself.
struct ProjectFiles {
    files: Arc<dyn FileSystem>,
    path: PathBuf,
    load: LoadOptions,
    csv_encoding: CsvEncoding,
    /// The file of `--input`. It is read again for each new program, whose variables lie at other places.
    input_file: Option<PathBuf>,
    /// The project's files, as of the latest load.
    inputs: Mutex<Vec<PathBuf>>,
}

impl ProjectFiles {
    fn inputs(&self) -> MutexGuard<'_, Vec<PathBuf>> {
        self.inputs.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn reload(&self) -> Result<Workspace, Error> {
        let mut project = Project::open(self.files.clone(), &self.path, &self.load)?;
        let mut workspace = project.workspace(Some(""))?.workspace;
        if let Some(path) = &self.input_file {
            project.add_input(&mut workspace, path)?;
        }
        project.check_has_task(workspace.program.controller())?;
        *self.inputs() = inputs_of(&project, self.input_file.as_ref());
        Ok(workspace)
    }
}

/// A text for each error. Its first line has the place and the cause, because the monitor may show only that line.
fn spelt_out(error: &Error) -> Vec<String> {
    let Some(problems) = error.problems() else { return vec![error.to_string()] };
    let sources = problems.sources();
    let errors = problems.diagnostics().iter().filter(|problem| problem.is_error()).take(MOST_PROBLEMS);
    let texts = errors.map(|problem| {
        let place = sources.position(problem.span()).map_or(String::new(), |place| format!("{place}: "));
        let rendered = problem.render_plain(sources);
        format!("{place}{}\n{}\n", problem.message(), rendered.split_once('\n').map_or("", |(_, rest)| rest))
    });
    texts.collect()
}

impl Host for ProjectFiles {
    fn load(&self) -> Result<Workspace, Vec<String>> {
        self.reload().map_err(|error| spelt_out(&error))
    }

    fn watch(&self, changed: Box<dyn FnMut() + Send>) -> Result<Box<dyn std::any::Any>, String> {
        let inputs = self.inputs().clone();
        let watch = scanrig_workbench::watch(&self.path, &inputs, Vec::new(), changed);
        Ok(Box::new(watch.map_err(|cause| cause.to_string())?))
    }

    fn save(&self, path: &Path, bytes: &[u8]) -> Result<(), String> {
        let inputs = self.inputs().clone();
        let is_csv = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("csv"));
        let prefix = if is_csv { self.csv_encoding.prefix() } else { b"" };
        output::export(&*self.files, path, &[prefix, bytes].concat(), &inputs).map_err(|error| {
            let first = error.problems().and_then(|problems| problems.diagnostics().first());
            first.map_or_else(|| error.to_string(), |problem| problem.message().into())
        })
    }
}
