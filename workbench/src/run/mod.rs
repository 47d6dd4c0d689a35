//! Runs a program for some time: in virtual time, on the wall clock, or as a logger of devices.
//!
//! [`Run::prepare`] checks everything and opens all connections. [`Run::execute`] then runs the scans.

mod overruns;
mod peers;
mod scans;
mod shown;
mod target;
mod trace;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use scanrig_cptest::{Duration, Stimulus};
use scanrig_lang::{Diagnostic, Program, Setup, Sources, Value, Variable};
use scanrig_vm::{Controller, DataSource, Speed};

pub use self::peers::PeerOptions;
use self::scans::{Recording, ScanLoop};
pub use self::shown::chosen_variables;
use self::target::Target;
use self::trace::Trace;
use crate::decode::{self, Decoded};
use crate::devices::Remote;
use crate::file_system::FileSystem;
use crate::log::Log;
use crate::message::{Unplaced, not_started};
use crate::notice::first_error;
use crate::output::{CsvEncoding, Output, is_standard_output};
use crate::task_timing::task_table;
use crate::{Error, Listener, Project, codes};

/// The most columns in a trace.
const MOST_VARIABLES: usize = 100_000;

/// How long to run, what to feed in, and what to record.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RunOptions {
    /// How long to run. Without a length, the run ends with the input's last row, or else when it is interrupted.
    pub length: Option<Duration>,
    /// A CSV file or workbook of values to write, and when.
    pub input: Option<PathBuf>,
    /// The names of the variables to show. The default is the globals and the programs' own variables.
    pub variables: Vec<String>,
    /// The file that gets those variables after each cycle: as CSV, or as a waveform if its name ends in `.vcd`.
    pub trace: Option<PathBuf>,
    /// The file that gets overruns and faults, as CSV.
    pub log: Option<PathBuf>,
    /// Whether the log and a trace in CSV start with a byte-order mark.
    pub csv_encoding: CsvEncoding,
    /// Whether the simulator follows the wall clock.
    pub is_realtime: bool,
    /// The factor by which the simulator is faster than the wall clock. It implies `is_realtime`.
    pub speed: Option<Speed>,
    /// What the simulator exchanges values with.
    pub peers: PeerOptions,
}

impl RunOptions {
    /// Whether the trace or the log goes to standard output.
    pub fn uses_standard_output(&self) -> bool {
        self.is_streamed(Recording::Trace) || self.is_streamed(Recording::Log)
    }

    /// Whether `recording` goes to standard output.
    fn is_streamed(&self, recording: Recording) -> bool {
        let path = if recording == Recording::Trace { &self.trace } else { &self.log };
        path.as_deref().is_some_and(is_standard_output)
    }

    /// Whether only an interruption or a failure can end the run.
    fn is_endless(&self) -> bool {
        self.length.is_none() && self.input.is_none()
    }
}

/// Flags that another thread or a signal handler sets to end a run.
#[derive(Clone, Debug, Default)]
pub struct Interrupts {
    /// The run should end, as after Ctrl-C.
    pub should_end: Arc<AtomicBool>,
    /// The terminal is gone, so it is no failure if standard output cannot be written.
    pub has_hung_up: Arc<AtomicBool>,
}

/// How a run ended, if its trace and its log are complete up to that end.
#[non_exhaustive]
pub struct RunSummary {
    /// The fault or the interruption, if that ended the run before its length.
    pub early_end: Option<Error>,
    /// After a run on the wall clock: the lines of a table with the timing of each task.
    pub timing: Option<Vec<String>>,
    /// A warning for each task that had overruns, which names the slow code.
    pub warnings: Vec<Diagnostic>,
    /// The last value of each shown variable. An in-out that is not bound has none. The list is empty if there is a
    /// trace, if the log went to standard output, or if a device failed.
    pub values: Vec<(Variable, Option<Value>)>,
}

/// A run that is ready to start.
pub struct Run<'a> {
    project: &'a mut Project,
    options: &'a RunOptions,
    target: Target,
    /// The speed of the simulator, if it follows the wall clock.
    speed: Option<Speed>,
    /// The controller's time at which the run ends, in nanoseconds. Without one, it ends with the input's last row.
    end: Option<i64>,
    shown: Vec<Variable>,
    /// The rows of the input file, which say what to write and when.
    stimulus: Option<Stimulus<Decoded>>,
    /// The files that no output may replace.
    inputs: Vec<PathBuf>,
}

impl<'a> Run<'a> {
    /// Compiles the project, checks the options and the input file, and connects to devices and peers.
    pub fn prepare(
        project: &'a mut Project,
        options: &'a RunOptions,
        listener: Listener<'_>,
    ) -> Result<Run<'a>, Error> {
        let is_device = !project.devices().is_empty();
        if is_device && options.speed.is_some() {
            let message = "--speed needs the simulator, but `--source` names a device";
            return Err(codes::NEEDS_SIMULATOR.unplaced_error(message).into());
        }
        let follows_clock = (options.is_realtime || options.peers.need_wall_clock()) && !is_device;
        let speed = options.speed.or(follows_clock.then_some(Speed::REAL));
        // On the wall clock, a task with a higher priority must be able to interrupt a scan.
        project.options.is_steppable = speed.is_some();
        let program = project.compile_for_run(listener)?;
        project.check_can_run(&program)?;
        let setup = program.controller();
        let remote = project.remote(&program)?;
        let mut by_default = remote.as_ref().map_or_else(|| setup.roots(), Remote::listed);
        let shown = match chosen_variables(setup, &options.variables, by_default.clone(), MOST_VARIABLES) {
            // A large buffer must not keep a program from running. But a trace is for keeping, so it lacks nothing.
            Err(_) if options.variables.is_empty() && options.trace.is_none() => {
                let note = shown::leave_out_largest(setup, &mut by_default, MOST_VARIABLES);
                project.announce(Vec::from_iter(note), listener);
                chosen_variables(setup, &[], by_default, MOST_VARIABLES)?
            }
            chosen => chosen?,
        };
        if options.is_endless() && speed.is_none() && !is_device {
            let error = codes::RUN_LENGTH_MISSING.unplaced_error("say how long to run");
            return Err(error.with_hint("add `--cycles 100` or `--for 10s`").into());
        }
        let file_system = project.file_system().clone();
        if let (Some(trace), Some(log)) = (&options.trace, &options.log)
            && file_system.is_same_file(trace, log)
        {
            let error =
                codes::OUTPUT_CONFLICT.unplaced_error("the trace and the log would be written to one place");
            return Err(error.with_hint("give them different names").into());
        }

        let mut target = match remote {
            Some(remote) => Target::devices(remote),
            None => {
                Target::simulator(Controller::new(setup, project.watchdog_of(setup)).map_err(not_started)?)
            }
        };
        let end = options.length.map(|length| length.checked_end(target.source().clock())).transpose();
        let end = end.map_err(|cause| codes::RUN_TOO_LONG.unplaced_error(cause))?;
        let open = |path: &PathBuf| open_input(&*file_system, path, target.source(), &mut project.sources);
        let stimulus =
            options.input.as_ref().map(open).transpose().map_err(|errors| project.refuse(errors))?;

        let inputs: Vec<PathBuf> = project.inputs().into_iter().chain(options.input.clone()).collect();
        let taken: Vec<PathBuf> = inputs.iter().chain(&options.trace).chain(&options.log).cloned().collect();
        let peers = options.peers.open(project, setup, &taken, listener)?;
        target.connect(peers, &shown, stimulus.iter().flat_map(Stimulus::variables))?;
        let end = end.or(options.is_endless().then_some(i64::MAX));
        Ok(Run { project, options, target, speed, end, shown, stimulus, inputs })
    }

    /// Runs to the end. A fault or an interruption is part of the summary, because the trace and the log keep the
    /// cycles before it.
    pub fn execute(self, interrupts: &Interrupts, listener: Listener<'_>) -> Result<RunSummary, Error> {
        let Run { project, options, mut target, speed, end, shown, stimulus, inputs } = self;
        let create = |path: &PathBuf| Output::create(&**project.file_system(), path, &inputs);
        let create_csv = |path: &PathBuf| Ok(create(path)?.for_csv(options.csv_encoding));
        let create_trace =
            |path: &PathBuf| if trace::is_waveform(path) { create(path) } else { create_csv(path) };
        let mut trace_file = options.trace.as_ref().map(create_trace).transpose()?;
        let log = options.log.as_ref().map(|path| Log::start(create_csv(path)?)).transpose()?;
        let trace = trace_file.as_mut().zip(options.trace.as_deref());
        let trace = trace.map(|(output, path)| Trace::start(output, path, &shown)).transpose()?;
        target.set_speed(speed)?;

        let mut scans = ScanLoop {
            target: &mut target,
            stimulus,
            trace,
            log,
            sources: &mut project.sources,
            should_end: &interrupts.should_end,
            failed: None,
        };
        let result = scans.run(end, listener);
        let ScanLoop { trace, log, failed, .. } = { scans };

        let has_hung_up = || interrupts.has_hung_up.load(Ordering::Relaxed);
        let has_lost_stream = failed.is_some_and(|recording| options.is_streamed(recording));
        let result = match result {
            Err(Error::Refused(_) | Error::PipeClosed) if has_lost_stream && has_hung_up() => {
                Err(Error::Interrupted)
            }
            other => other,
        };
        // An interruption is the usual end of a run that has no other.
        let result = result.or_else(|error| match error {
            Error::Interrupted if options.is_endless() => Ok(()),
            other => Err(other),
        });
        let result = first_error(target.finish(&result).into_iter().map(Err).chain([result]), listener);

        // The cycles before a fault, a signal or the loss of the terminal are worth keeping.
        let is_complete = matches!(result, Ok(()) | Err(Error::Faulted(_) | Error::Interrupted));
        let keeps =
            |recording| (is_complete || has_lost_stream || has_hung_up()) && failed != Some(recording);
        let source = target.source();
        let finished =
            trace.filter(|_| keeps(Recording::Trace)).map(|trace| trace.finish(source.clock().now));
        let traced =
            finished.zip(trace_file).map_or(Ok(()), |(finished, file)| finished.and_then(|()| file.commit()));
        let traced = if options.is_streamed(Recording::Trace) && has_hung_up() { Ok(()) } else { traced };
        let logged = log.filter(|_| keeps(Recording::Log)).map_or(Ok(()), Log::commit);
        let has_all_files = is_complete && traced.is_ok() && logged.is_ok();
        let early_end = match first_error([result, traced, logged], listener) {
            Err(error) if !has_all_files => return Err(error),
            result => result.err(),
        };

        let has_lost_device = !project.devices().is_empty() && matches!(early_end, Some(Error::Faulted(_)));
        let reads_values = options.trace.is_none() && !options.uses_standard_output() && !has_lost_device;
        let read = |variable: &Variable| (variable.clone(), source.read(variable).ok());
        let values = if reads_values { shown.iter().map(read).collect() } else { Vec::new() };
        let timing = speed.map(|_| task_table(source.setup(), &source.task_statistics()));
        let warnings = match &mut target {
            Target::Simulator { controller, .. } => overruns::warnings(controller, &project.sources, speed),
            Target::Devices { .. } => Vec::new(),
        };
        Ok(RunSummary { early_end, timing, warnings: project.without_silenced(warnings), values })
    }
}

impl Project {
    /// Refuses a `program` that has no task, or whose tasks reach code with errors.
    pub fn check_can_run(&self, program: &Program) -> Result<(), Error> {
        let deferred = program.controller().flaws();
        if deferred.iter().any(Diagnostic::is_error) {
            return Err(self.refuse(deferred));
        }
        self.check_has_task(program.controller())
    }

    /// Refuses a `setup` that has no task.
    pub fn check_has_task(&self, setup: &Setup) -> Result<(), Error> {
        if !setup.tasks().is_empty() {
            return Ok(());
        }
        let error =
            codes::NOTHING_TO_RUN.unplaced_error(format!("{} has no PROGRAM to run", self.path().display()));
        Err(error.with_hint("a test can run a function or function block alone, with UNIT").into())
    }
}

/// Opens an input file. A plain file is read through once first, so that a bad row stops the run before it starts.
fn open_input(
    file_system: &dyn FileSystem,
    path: &Path,
    source: &dyn DataSource,
    sources: &mut Sources,
) -> Result<Stimulus<Decoded>, Vec<Diagnostic>> {
    let open = |sources: &mut Sources| {
        let rows = decode::open_rows(file_system, path).map_err(|error| vec![error])?;
        Stimulus::new(&path.display().to_string(), rows, source, sources)
    };
    if file_system.is_file(path) {
        let mut trial = open(sources)?;
        while trial.next_time().is_some() {
            trial.skip(sources).map_err(|error| vec![error])?;
        }
    }
    open(sources)
}
