//! `scanrig run`.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use scanrig_cptest::{Duration, Stimulus};
use scanrig_lang::{Diagnostic, Setup, Sources, Span, Variable, printable};
use scanrig_vm::{Controller, DataSource, SourceError};

use crate::console::{self, Outcome, Stop, error, refuse, say};
use crate::decode::{self, Decoded};
use crate::output::Output;
use crate::project::{LoadOptions, Project};
use crate::trace::Trace;

/// Columns in a trace.
const MOST_VARIABLES: usize = 100_000;
/// How long scans may run between looks at Ctrl-C.
const RESPONSE_TIME: std::time::Duration = std::time::Duration::from_millis(20);

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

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
    /// A CSV file of values to write, by `cycle` or `time_ms`. Without a length, the run ends with its last row
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// A variable to show; repeat it for more [default: the globals and the programs' own variables]
    #[arg(long = "var", value_name = "NAME")]
    variables: Vec<String>,
    /// Write the variables after each cycle: as CSV, as a waveform if FILE ends in .vcd, or to standard output for -
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    #[command(flatten)]
    load: LoadOptions,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let mut project = Project::open(&[&arguments.path], &arguments.load)?;
    let program = project.compile()?;
    let setup = program.controller();
    if setup.tasks().is_empty() {
        return Err(refuse(
            error(format!("{} has no PROGRAM to run", arguments.path.display()))
                .with_hint("a test can run a function or function block alone, with UNIT"),
        ));
    }
    let variables = variables(setup, &arguments.variables)?;
    let length = arguments.duration.or(arguments.cycles.map(Duration::Cycles));
    if length.is_none() && arguments.input.is_none() {
        return Err(refuse(error("say how long to run").with_hint("add `--cycles 100` or `--for 10s`")));
    }
    let mut controller =
        Controller::new(setup, project.watchdog).map_err(|cause| refuse(error(cause.to_string())))?;
    let stimulus = arguments
        .input
        .as_deref()
        .map(|path| open_input(path, &controller, &mut project.sources))
        .transpose()?;

    let inputs: Vec<PathBuf> = project.inputs().into_iter().chain(arguments.input.clone()).collect();
    let mut output = arguments.trace.as_deref().map(|path| Output::create(path, &inputs)).transpose()?;
    let trace = output
        .as_mut()
        .zip(arguments.trace.as_deref())
        .map(|(output, path)| Trace::start(output, path, &variables))
        .transpose()?;
    // Without a handler Ctrl-C still ends the run, only less tidily.
    let _ = ctrlc::set_handler(|| INTERRUPTED.store(true, Ordering::Relaxed));
    let end = length.map(|length| length.end(controller.clock()));
    let mut session = Session { source: &mut controller, stimulus, trace, sources: &mut project.sources };
    let result = session.run(end);
    let trace = { session }.trace;
    let finished = trace.map_or(Ok(()), |trace| trace.finish(controller.clock().now));

    // The cycles before a fault or Ctrl-C are worth keeping.
    if let Ok(()) | Err(Stop::Faulted | Stop::Interrupted) = result {
        finished?;
        output
            .map_or_else(|| print_values(&variables, &mut controller), Output::commit)
            .or_else(|stop| result.and(Err(stop)))?;
    }
    result
}

/// What to show: each named variable, with an array, structure or block spelt out.
fn variables(setup: &Setup, names: &[String]) -> Outcome<Vec<Variable>> {
    let (mut named, mut errors) = (Vec::new(), Vec::new());
    for name in names {
        match setup.variable(name, Span::NOWHERE) {
            Ok(variable) => named.push(variable),
            Err(problem) => errors.push(problem.with_note(format!("in `--var {name}`"))),
        }
    }
    console::report(&errors, &Sources::default())?;
    let shown = if names.is_empty() { setup.roots() } else { named };
    let variables: Vec<Variable> =
        shown.into_iter().flat_map(|variable| setup.leaves(variable)).take(MOST_VARIABLES + 1).collect();
    if variables.len() > MOST_VARIABLES {
        return Err(refuse(
            error(format!("there are more values to show than the limit of {MOST_VARIABLES}"))
                .with_hint("choose some with `--var`"),
        ));
    }
    Ok(variables)
}

/// A file is read through once beforehand, so that a bad row stops the run before it prints anything.
fn open_input(path: &Path, source: &dyn DataSource, sources: &mut Sources) -> Outcome<Stimulus<Decoded>> {
    let open = |sources: &mut Sources| {
        Stimulus::new(
            &path.display().to_string(),
            decode::open(path).map_err(|error| vec![error])?,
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

struct Session<'a, 't> {
    source: &'a mut dyn DataSource,
    stimulus: Option<Stimulus<Decoded>>,
    trace: Option<Trace<'t>>,
    sources: &'a mut Sources,
}

impl Session<'_, '_> {
    fn next_input(&self) -> Option<i64> {
        self.stimulus.as_ref()?.next_time()
    }

    /// Runs up to `end`; or, without one, until the input's last row has had its scan.
    fn run(&mut self, end: Option<i64>) -> Outcome {
        let (limit, mut batch) = (end.unwrap_or(i64::MAX), 1);
        while self.source.clock().now < limit && (end.is_some() || self.next_input().is_some()) {
            if INTERRUPTED.load(Ordering::Relaxed) {
                return Err(Stop::Interrupted);
            }
            let clock = self.source.clock();
            let quiet_until = self.next_input().map_or(limit, |time| time - time % clock.period).min(limit);
            if self.trace.is_some() || quiet_until <= clock.now {
                self.cycle(clock.after_cycles(1).min(limit))?;
            } else {
                let started = Instant::now();
                let advanced = self.source.advance(clock.after_cycles(batch).min(quiet_until));
                advanced.map_err(|cause| self.stopped(cause))?;
                batch = if started.elapsed() < RESPONSE_TIME {
                    batch.saturating_mul(2).min(1 << 24)
                } else {
                    batch.div_ceil(2)
                };
            }
        }
        Ok(())
    }

    /// Runs one cycle, with each input written just before its scan.
    fn cycle(&mut self, end: i64) -> Outcome {
        while let now = self.source.clock().now
            && now < end
        {
            while let Some(stimulus) =
                self.stimulus.as_mut().filter(|stimulus| stimulus.next_time().is_some_and(|time| time <= now))
            {
                stimulus
                    .write(self.source, self.sources)
                    .map_err(|error| console::refuse_all(&[error], self.sources))?;
            }
            let stepped = self.source.step(end);
            stepped.map_err(|cause| self.stopped(cause))?;
        }
        self.trace.as_mut().map_or(Ok(()), |trace| trace.record(self.source))
    }

    fn stopped(&self, cause: SourceError) -> Stop {
        let diagnostic = match cause {
            SourceError::Fault(fault) => fault.to_diagnostic(self.sources),
            other => error(other.to_string()),
        };
        console::refuse_all(&[diagnostic], self.sources);
        Stop::Faulted
    }
}
