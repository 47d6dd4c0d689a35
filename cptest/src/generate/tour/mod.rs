//! Conformance tests after Provost, Roussel and Faure: a sequence that crosses every transition of a specification.
//!
//! The specification is a program with BOOL inputs and outputs. `explore` runs it to find its states, and `machine`
//! merges the states that behave alike. `postman` and `single_change` then each find a walk through all transitions.
//! A *symbol* is one combination of inputs as a number, with the first input in the highest bit.

mod explore;
mod export;
mod flow;
mod machine;
mod postman;
mod single_change;
#[cfg(test)]
mod tests;

use scanrig_lang::{Diagnostic, Value};
use scanrig_vm::DataSource;

use self::explore::Space;
use self::machine::Graph;
use super::Subject;
use super::steps::StepTable;
use super::subject::error;
use crate::Duration;
use crate::codes;

/// A step is held for at least so many cycles: one to reach the controller, one to change state, one to stay there.
const LEAST_HOLD: u64 = 3;

/// The input combinations of each run from a fresh controller. The first input is the highest bit.
type Runs = Vec<Vec<usize>>;

/// The minimal Mealy machine of a specification whose inputs and outputs are BOOLs.
pub struct Machine<'a> {
    subject: &'a Subject,
    space: Space,
    graph: Graph,
    /// For each state of the minimal graph: one of the explored states that it stands for.
    examples: Vec<usize>,
}

/// A test sequence.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Tour {
    /// The sequence, as the text of a table.
    pub table: String,
    /// The number of steps.
    pub steps: usize,
    /// How often the sequence needs a fresh controller after the first one.
    pub restarts: usize,
    /// The transitions that the sequence does not test, in words.
    pub untested: Vec<String>,
}

impl<'a> Machine<'a> {
    /// Runs `subject` to find its states, and merges those that behave alike. It refuses a specification that
    /// is timed, never settles, or has more than `most_states` states before merging.
    pub fn new(subject: &'a Subject, most_states: usize) -> Result<Machine<'a>, Diagnostic> {
        let space = Space::explore(subject, most_states)?;
        let (graph, examples) = Graph::minimal(&space);
        Ok(Machine { subject, space, graph, examples })
    }

    /// The number of stable states.
    pub fn state_count(&self) -> usize {
        self.graph.stable
    }

    /// The number of transitions: one for each stable state and combination of inputs.
    pub fn transition_count(&self) -> usize {
        self.graph.stable * self.graph.symbols
    }

    /// The shortest sequence that crosses every transition, among those with the fewest restarts.
    /// The table tests `unit`, or else what the machine was made from.
    pub fn shortest_tour(&self, unit: Option<&str>) -> Result<Tour, Diagnostic> {
        self.tour(&postman::shortest(&self.graph), unit)
    }

    /// A short sequence in which each step changes one input, from their initial values on.
    pub fn single_change_tour(&self, unit: Option<&str>) -> Result<Tour, Diagnostic> {
        self.tour(&single_change::short(&self.graph, self.space.initial_symbol), unit)
    }

    /// Writes `runs` as a table. It also runs them on a controller whose time passes, and fails if the
    /// outputs differ from the machine's.
    fn tour(&self, runs: &Runs, unit: Option<&str>) -> Result<Tour, Diagnostic> {
        let (subject, graph) = (self.subject, &self.graph);
        let mut table = StepTable::new(subject, unit.or(subject.unit()));
        let mut is_tested = vec![false; graph.next.len()];
        for (number, run) in runs.iter().enumerate() {
            if number > 0 {
                table.restart();
            }
            // `state` is a state of the minimal graph, and `exact` is the explored state that the controller
            // is in.
            let (mut state, mut exact, mut controller) = (graph.start, 0, subject.controller());
            for &symbol in run {
                let (next, (exact_next, scans)) =
                    (graph.after(state, symbol), self.space.after(exact, symbol));
                let inputs = explore::values(symbol, subject.inputs().len());
                let outputs: Vec<Value> =
                    self.space.outputs(exact_next).iter().copied().map(Value::Bool).collect();
                let hold = Duration::Cycles(LEAST_HOLD.max(scans + 1) * self.space.cycles_per_scan);
                let seen = subject
                    .write_inputs(&mut controller, &inputs)
                    .and_then(|()| controller.advance(hold.end(controller.clock())))
                    .and_then(|()| subject.read_outputs(&mut controller));
                if seen.ok().as_ref() != Some(&outputs) {
                    let message = format!(
                        "the outputs of {} depend on when its tasks run, so it has no Mealy machine",
                        subject.name()
                    );
                    return Err(
                        error(codes::TOUR_DEPENDS_ON_TIME, message).with_hint("choose one POU with `--unit`")
                    );
                }
                table.step(
                    &format!("{} to {}", graph.name(state), graph.name(next)),
                    &inputs,
                    hold,
                    &outputs,
                );
                [state, next].into_iter().for_each(|end| is_tested[end * graph.symbols + symbol] = true);
                (state, exact) = (next, exact_next);
            }
        }
        let untested =
            (0..self.transition_count()).filter(|&transition| !is_tested[transition]).map(|transition| {
                let (state, symbol) = (transition / graph.symbols, transition % graph.symbols);
                let next = graph.name(graph.after(state, symbol));
                format!("{} to {next} with {}", graph.name(state), explore::describe(symbol, subject))
            });
        let (steps, restarts) = (runs.iter().map(Vec::len).sum(), runs.len().saturating_sub(1));
        Ok(Tour { untested: untested.collect(), table: table.finish(), steps, restarts })
    }
}
