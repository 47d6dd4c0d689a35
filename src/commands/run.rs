//! `scanrig run`: runs a program for some time, and prints its timing and its last values.

use std::path::PathBuf;
use std::sync::atomic::Ordering;

use scanrig_cptest::Duration;
use scanrig_lang::{Sources, printable};
use scanrig_vm::Speed;
use scanrig_workbench::run::{Interrupts, Run, RunOptions, RunSummary};
use scanrig_workbench::{Project, Strictness};

use crate::console::{Console, Outcome, say_aside};
use crate::flags::{CsvFlags, LoadFlags, PeerFlags, SourceFlags, strictness};
use crate::signals;

#[derive(clap::Args)]
pub struct Arguments {
    /// A project folder or a source file
    #[arg(value_parser = crate::paths::one())]
    path: PathBuf,
    /// Run this number of cycles
    #[arg(long, value_name = "N", conflicts_with = "duration")]
    cycles: Option<u64>,
    /// Run for this much controller time, such as 90s or 1h30m. Every scan that starts within this time runs
    #[arg(long = "for", value_name = "DURATION")]
    duration: Option<Duration>,
    /// Write the values in this CSV or .xlsx file to the variables. The first column, `cycle` or `time_ms`, says when. Without --cycles or --for, the run ends with the file's last row
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// Show this variable. You can repeat the flag [default: the global variables and the programs' own variables]
    #[arg(long = "var", value_name = "NAME")]
    variables: Vec<String>,
    /// Write the variables to this file after each cycle, as CSV. A name that ends in .vcd gives a waveform. The name - means standard output
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// Write overruns and faults to this file, as CSV. The name - means standard output
    #[arg(long, value_name = "FILE")]
    log: Option<PathBuf>,
    #[command(flatten)]
    csv: CsvFlags,
    /// Run in real time, and print each task's timing at the end. Without --cycles, --for or --input, the run goes on until Ctrl-C. --modbus and --io turn this on too
    #[arg(long)]
    realtime: bool,
    /// Like --realtime, but X times as fast. For example, 0.5 is half speed
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    speed: Option<Speed>,
    /// Do not run a program that has warnings
    #[arg(long, action = clap::ArgAction::SetTrue, value_parser = strictness())]
    strict: Strictness,
    #[command(flatten)]
    source: SourceFlags,
    #[command(flatten)]
    peers: PeerFlags,
    #[command(flatten)]
    load: LoadFlags,
}

impl Arguments {
    fn options(&self) -> RunOptions {
        let mut options = RunOptions::default();
        options.length = self.duration.or(self.cycles.map(Duration::Cycles));
        options.input = self.input.clone();
        options.variables = self.variables.clone();
        options.trace = self.trace.clone();
        options.log = self.log.clone();
        options.csv_encoding = self.csv.encoding();
        options.is_realtime = self.realtime;
        options.speed = self.speed;
        options.peers = self.peers.options();
        options
    }
}

pub fn run(arguments: &Arguments, console: &mut Console) -> Outcome {
    let options = arguments.options();
    let mut load = arguments.load.options_with(&arguments.source);
    load.strictness = arguments.strict;
    let mut project = Project::open(console.files.clone(), &arguments.path, &load)?;
    let run = Run::prepare(&mut project, &options, &mut |notice| console.hear(notice))?;
    // Until here, a signal ends the process at once, because there is nothing to keep.
    let interrupts = Interrupts { has_hung_up: signals::hangup_flag(), should_end: signals::ending_flag() };
    let mut summary = run.execute(&interrupts, &mut |notice| console.hear(notice))?;

    let ended = console.settle(summary.early_end.take().map_or(Ok(()), |error| Err(error.into())));
    let printed = print(&summary, &options, console);
    // After a hangup, it is no failure that standard output cannot be written.
    if interrupts.has_hung_up.load(Ordering::Relaxed) { ended } else { ended.and(console.settle(printed)) }
}

fn print(summary: &RunSummary, options: &RunOptions, console: &mut Console) -> Outcome {
    match &summary.timing {
        // Standard output carries CSV, which the table would spoil.
        Some(table) if options.uses_standard_output() => say_aside(&table.join("\n")),
        Some(table) => console.say(&table.join("\n"))?,
        None => {}
    }
    console.report(&summary.warnings, &Sources::default());
    summary.values.iter().try_for_each(|(variable, value)| {
        let value = value.as_ref().map_or("(not bound)".into(), |value| value.to_literal(variable.ty()));
        console.say(&printable(&format!("{} = {value}", variable.name())))
    })
}
