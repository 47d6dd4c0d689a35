//! `scanrig run`.

mod session;
mod target;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::time::Instant;

use scanrig_cptest::{Duration, Stimulus};
use scanrig_lang::{Diagnostic, Sources, Span, Variable, printable};
use scanrig_link::Remote;
use scanrig_vm::{Controller, DataSource, SourceError, Speed};

use self::session::{Recording, Session};
use self::target::Target;
use super::peers::PeerOptions;
use super::{chosen_variables, no_program};
use crate::console::{self, Outcome, Stop, counted, error, refuse, say};
use crate::decode::{self, Decoded};
use crate::log::Log;
use crate::output::Output;
use crate::project::{LoadOptions, Project, SourceOptions};
use crate::signals::{self, flag_for};
use crate::trace::Trace;

/// Columns in a trace.
const MOST_VARIABLES: usize = 100_000;

#[derive(clap::Args)]
pub struct Arguments {
    /// A project folder or a source file
    path: PathBuf,
    /// Run this many cycles
    #[arg(long, value_name = "N", conflicts_with = "duration")]
    cycles: Option<u64>,
    /// Run every scan that starts within this time, such as 90s or 1h30m
    #[arg(long = "for", value_name = "DURATION")]
    duration: Option<Duration>,
    /// A CSV or .xlsx file of values to write, by `cycle` or `time_ms`. Without a length, the run ends with its last row
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// A variable to show; repeat it for more [default: the globals and the programs' own variables]
    #[arg(long = "var", value_name = "NAME")]
    variables: Vec<String>,
    /// Write the variables after each cycle: as CSV, as a waveform if FILE ends in .vcd, or to standard output for -
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// Write overruns and faults as CSV, or to standard output for -
    #[arg(long, value_name = "FILE")]
    log: Option<PathBuf>,
    /// Follow the wall clock, and print each task's timing at the end. Without a length, Ctrl-C ends the run. --modbus and --io imply it
    #[arg(long)]
    realtime: bool,
    /// Follow the wall clock at this many times its speed; it implies --realtime
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    speed: Option<Speed>,
    /// Refuse a program that has warnings
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    source: SourceOptions,
    #[command(flatten)]
    peers: PeerOptions,
    #[command(flatten)]
    load: LoadOptions,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let is_device = arguments.source.has_device();
    if is_device && arguments.speed.is_some() {
        return Err(refuse(error("--speed needs the simulator, but `--source` names a device")));
    }
    let follows_clock = (arguments.realtime || arguments.peers.need_wall_clock()) && !is_device;
    let speed = arguments.speed.or(follows_clock.then_some(Speed::REAL));
    let mut project = Project::open(&[&arguments.path], &arguments.load.on(&arguments.source))?;
    project.options.is_steppable = speed.is_some();
    project.is_strict = arguments.strict;
    project.options.reports_mistakes = arguments.strict;
    let program = project.compile()?;
    crate::console::report(&program.controller().flaws(), &project.sources)?;
    let setup = program.controller();
    if setup.tasks().is_empty() {
        return Err(refuse(no_program(&arguments.path)));
    }
    let remote = is_device.then(|| project.remote(&program)).transpose()?;
    let shown = remote.as_ref().map_or_else(|| setup.roots(), Remote::listed);
    let variables = chosen_variables(setup, &arguments.variables, shown, MOST_VARIABLES)?;
    let length = arguments.duration.or(arguments.cycles.map(Duration::Cycles));
    let is_endless = length.is_none() && arguments.input.is_none();
    if is_endless && speed.is_none() && !is_device {
        return Err(refuse(error("say how long to run").with_hint("add `--cycles 100` or `--for 10s`")));
    }
    if arguments
        .trace
        .as_deref()
        .zip(arguments.log.as_deref())
        .is_some_and(|(trace, log)| crate::output::is_same(trace, log))
    {
        return Err(refuse(
            error("the trace and the log would be written to one place")
                .with_hint("give them different names"),
        ));
    }
    let mut target = match remote {
        Some(remote) => Target::Devices(Box::new(remote), Instant::now()),
        None => Target::Simulator(
            Box::new(
                Controller::new(setup, project.watchdog).map_err(|cause| refuse(error(cause.to_string())))?,
            ),
            Vec::new(),
        ),
    };
    let end = length.map(|length| length.checked_end(target.source().clock())).transpose();
    let end = end.map_err(|cause| refuse(error(cause.to_string())))?.or(is_endless.then_some(i64::MAX));
    let stimulus = arguments
        .input
        .as_deref()
        .map(|path| open_input(path, target.source(), &mut project.sources))
        .transpose()?;

    let inputs: Vec<PathBuf> = project.inputs().into_iter().chain(arguments.input.clone()).collect();
    let taken: Vec<PathBuf> = inputs.iter().chain(&arguments.trace).chain(&arguments.log).cloned().collect();
    let opened = arguments.peers.open(
        setup,
        &arguments.source,
        project.declared_devices(),
        &taken,
        &project.sources,
    )?;
    match &mut target {
        Target::Simulator(_, peers) => *peers = opened,
        Target::Devices(remote, origin) => {
            connect(remote, &variables, stimulus.iter().flat_map(Stimulus::variables))?;
            *origin = Instant::now();
        }
    }
    let hangup = flag_for(signals::hangup());
    let interrupt = flag_for(signals::endings());
    let create =
        |path: &Option<PathBuf>| path.as_deref().map(|path| Output::create(path, &inputs)).transpose();
    let (mut output, log) = (create(&arguments.trace)?, create(&arguments.log)?.map(Log::start).transpose()?);
    let trace = output
        .as_mut()
        .zip(arguments.trace.as_deref())
        .map(|(output, path)| Trace::start(output, path, &variables))
        .transpose()?;
    if let Target::Simulator(controller, _) = &mut target {
        controller.set_speed(speed).map_err(|cause| refuse(error(cause.to_string())))?;
    }
    let sources = &mut project.sources;
    let mut session = Session { target: &mut target, stimulus, trace, log, sources, interrupt, failed: None };
    let result = session.run(end);
    let Session { trace, log, failed, .. } = { session };
    let is_streamed = |recording: Recording| {
        let path = if recording == Recording::Trace { &arguments.trace } else { &arguments.log };
        path.as_deref() == Some(Path::new("-"))
    };
    let has_lost_stream = failed.is_some_and(is_streamed);
    let has_hung_up = || hangup.load(Ordering::Relaxed);
    let result = match result {
        Err(Stop::Refused | Stop::PipeClosed) if has_lost_stream && has_hung_up() => Err(Stop::Interrupted),
        other => other,
    };
    let result = match result {
        Err(Stop::Interrupted) if is_endless => Ok(()),
        other => other,
    };
    let result = target.finish(matches!(result, Err(Stop::Faulted))).and(result);
    // The cycles before a fault, a signal or the loss of the terminal are worth keeping.
    let is_complete = matches!(result, Ok(()) | Err(Stop::Faulted | Stop::Interrupted));
    if !is_complete && !has_lost_stream && !has_hung_up() {
        return result;
    }

    let controller = target.source();
    let is_piped = is_streamed(Recording::Trace) || is_streamed(Recording::Log);
    let prints_values =
        arguments.trace.is_none() && !is_piped && !(is_device && matches!(result, Err(Stop::Faulted)));
    let is_intact = |recording: Recording| failed != Some(recording);
    let finished =
        trace.filter(|_| is_intact(Recording::Trace)).map(|trace| trace.finish(controller.clock().now));
    let traced =
        finished.zip(output).map_or(Ok(()), |(finished, output)| finished.and_then(|()| output.commit()));
    let logged = log.filter(|_| is_intact(Recording::Log)).map_or(Ok(()), Log::commit);
    // After a hangup, it is no failure that standard output cannot be written.
    let on_terminal = |written: Outcome| if has_hung_up() { Ok(()) } else { written };
    let traced = if is_streamed(Recording::Trace) { on_terminal(traced) } else { traced };
    if !is_complete || traced.is_err() || logged.is_err() {
        return result.and(traced).and(logged);
    }
    let timing =
        if speed.is_some() { print_timing(controller, is_piped) } else { warn_of_overruns(controller) };
    let printed =
        timing.and_then(|()| if prints_values { print_values(&variables, controller) } else { Ok(()) });
    result.and(on_terminal(printed))
}

/// Checks every name, and then reads the `shown` variables for the first time.
fn connect<'a>(
    remote: &mut Remote,
    shown: &'a [Variable],
    written: impl Iterator<Item = &'a Variable>,
) -> Outcome {
    let uses = shown.iter().map(|variable| (variable, false)).chain(written.map(|variable| (variable, true)));
    let mut errors: Vec<Diagnostic> = uses
        .filter_map(|(variable, is_written)| remote.check(variable, is_written).err().map(error))
        .collect();
    errors.extend(
        shown
            .is_empty()
            .then(|| error("no variable of the device is known").with_hint("name some with `--var`")),
    );
    console::report(&errors, &Sources::default())?;
    remote.begin(shown).map_err(|cause| match cause {
        SourceError::Failed(reason) => refuse(error(reason)),
        other => console::source_failed(other),
    })
}

/// It goes to standard error if standard output carries CSV.
fn print_timing(controller: &dyn DataSource, is_piped: bool) -> Outcome {
    let table = scanrig_tui::task_table(controller.setup(), &controller.task_statistics()).join("\n");
    if !is_piped {
        return say(&table);
    }
    // There is nowhere left to report a failure of this.
    let _ = writeln!(anstream::stderr(), "{table}");
    Ok(())
}

fn warn_of_overruns(controller: &dyn DataSource) -> Outcome {
    let late = controller.task_statistics().into_iter().filter(|task| task.overruns > 0).map(|task| {
        let (overruns, skipped) =
            (counted(task.overruns as usize, "overrun"), counted(task.skipped as usize, "release"));
        Diagnostic::warning(
            Span::NOWHERE,
            format!("task `{}` had {overruns}, and skipped {skipped}", task.name),
        )
    });
    console::report(&late.collect::<Vec<_>>(), &Sources::default())
}

/// A file is read through once beforehand, so that a bad row stops the run before it prints anything.
fn open_input(path: &Path, source: &dyn DataSource, sources: &mut Sources) -> Outcome<Stimulus<Decoded>> {
    let open = |sources: &mut Sources| {
        Stimulus::new(
            &path.display().to_string(),
            decode::open_rows(path).map_err(|error| vec![error])?,
            source,
            sources,
        )
    };
    let mut checked = || -> Result<Stimulus<Decoded>, Vec<Diagnostic>> {
        if path.is_file() {
            let mut trial = open(sources)?;
            while trial.next_time().is_some() {
                trial.skip(sources).map_err(|error| vec![error])?;
            }
        }
        open(sources)
    };
    checked().map_err(|errors| console::refuse_all(&errors, sources))
}

fn print_values(variables: &[Variable], source: &mut dyn DataSource) -> Outcome {
    variables.iter().try_for_each(|variable| {
        let value =
            source.read(variable).map_or("(not bound)".into(), |value| value.to_literal(variable.ty()));
        say(&printable(&format!("{} = {value}", variable.name())))
    })
}
