//! `scanrig generate tour`: writes a test that takes every transition of a specification, and prints a summary.

use std::fmt::Write;
use std::path::PathBuf;

use scanrig_lang::printable;
use scanrig_workbench::generate::{TourOptions, TourResult, generate_tour};
use scanrig_workbench::message::counted;

use super::{Common, tell};
use crate::console::{Console, Outcome};

/// The summary describes the states only if there are at most this many.
const MOST_STATES_SHOWN: usize = 20;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    common: Common,
    /// Change only one input in each step, and list the transitions that cannot be tested in this way
    #[arg(long)]
    single_change: bool,
    /// Write the table as a test of this POU, which should behave like the specification
    #[arg(long, value_name = "POU", requires = "unit")]
    target: Option<String>,
    /// Also write the state machine to this file, as CSV with one row for each transition
    #[arg(long, value_name = "FILE")]
    table: Option<PathBuf>,
    /// Also write the state machine to this file, as a Graphviz drawing
    #[arg(long, value_name = "FILE")]
    dot: Option<PathBuf>,
    /// Give up if the state machine has more than N states
    #[arg(long, value_name = "N", default_value_t = TourOptions::default().most_states, value_parser = clap::value_parser!(u32).range(1..))]
    max_states: u32,
}

pub fn run(arguments: &Arguments, console: &mut Console) -> Outcome {
    let mut project = arguments.common.open(console)?;
    let table = arguments.common.table();
    let mut options = TourOptions::default();
    options.changes_single_inputs = arguments.single_change;
    options.target = arguments.target.clone();
    options.machine_csv = arguments.table.clone();
    options.machine_dot = arguments.dot.clone();
    options.most_states = arguments.max_states;
    let result = generate_tour(&mut project, &table, &options, &mut |notice| console.hear(notice))?;
    tell(&summary(&result), &options.outputs(&table), console)
}

fn summary(result: &TourResult) -> String {
    let TourResult { unit, states, transitions, tour, .. } = result;
    let mut text = format!(
        "{} has {} and {}.\n",
        printable(unit.as_deref().unwrap_or("The controller")),
        counted(states.len(), "state"),
        counted(*transitions, "transition")
    );
    if states.len() <= MOST_STATES_SHOWN {
        for [state, steps, outputs] in states {
            let steps = if steps.is_empty() { String::new() } else { format!("; steps {steps}") };
            let outputs = if outputs.is_empty() { "no output" } else { outputs };
            let _ = writeln!(text, "  {state}: {} on{}", printable(outputs), printable(&steps));
        }
    }
    let restarts = if tour.restarts == 0 {
        String::new()
    } else {
        format!(" and {}", counted(tour.restarts, "restart"))
    };
    let _ = write!(
        text,
        "The tour has {}{restarts}, and tests {}.",
        counted(tour.steps, "step"),
        counted(transitions - tour.untested.len(), "transition")
    );
    if !tour.untested.is_empty() {
        let _ = write!(text, "\nNo sequence of single changes can test the other {}:", tour.untested.len());
        for transition in &tour.untested {
            let _ = write!(text, "\n  {}", printable(transition));
        }
    }
    text
}
