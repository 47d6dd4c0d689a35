//! Finds the stable states of a specification by running it. A state is the controller's memory, less its clock,
//! its stacks and its inputs. Time stands still meanwhile, so that nothing in it ages.

use std::collections::HashMap;
use std::sync::Arc;

use scanrig_lang::{Diagnostic, Role, Setup, Type, Value, Variable};
use scanrig_vm::{Controller, DataSource, SourceError};

use crate::codes;
use crate::generate::Subject;
use crate::generate::subject::{column_name, error};

const MOST_INPUTS: usize = 16;
const MOST_TRANSITIONS: usize = 1 << 22;
/// The most memory that the stored states may take.
const MOST_BYTES: usize = 1 << 30;
/// An input combination must settle within so many scans.
const MOST_SCANS: usize = 1000;
const MOST_VARIABLES: usize = 10_000;
/// The most states that a message shows, and the most variables that it shows of each.
const MOST_NAMED: usize = 8;

type Memory = Arc<[u8]>;

struct State {
    memory: Memory,
    outputs: Vec<bool>,
    /// The state, and the combination of inputs, that first led to this state.
    parent: Option<(usize, usize)>,
}

/// Every state that can be reached. The first is the start, before any scan.
pub(super) struct Space {
    /// The number of symbols, which are the combinations of inputs.
    pub symbols: usize,
    /// The symbol of the inputs' initial values.
    pub initial_symbol: usize,
    /// The cycles in which every task has run.
    pub cycles_per_scan: u64,
    states: Vec<State>,
    /// At `state * symbols + symbol`: the next state, and the number of scans that change something on the way there.
    next: Vec<(u32, u16)>,
}

/// The values of the `count` inputs that `symbol` stands for.
pub(super) fn values(symbol: usize, count: usize) -> Vec<Value> {
    (0..count).rev().map(|bit| Value::Bool(symbol >> bit & 1 == 1)).collect()
}

/// A combination of inputs as text, such as `c=0 o=1`.
pub(super) fn describe(symbol: usize, subject: &Subject) -> String {
    let pairs = subject.inputs().iter().zip(values(symbol, subject.inputs().len()));
    pairs
        .map(|(input, value)| format!("{}={}", input.name, value.to_cell(&Type::BOOL)))
        .collect::<Vec<_>>()
        .join(" ")
}

/// Refuses a subject that cannot have a tour. It must have BOOL inputs and outputs, not too many inputs, and
/// nothing that depends on time.
fn check_fit(subject: &Subject) -> Result<(), Diagnostic> {
    let (name, setup) = (subject.name(), subject.setup());
    let refuse = |code, message: String, hint: &str| Err(error(code, message).with_hint(hint));
    for (ports, noun, flag) in
        [(subject.inputs(), "input", "--drive"), (subject.outputs(), "output", "--check")]
    {
        if ports.is_empty() {
            let kind = if subject.unit().is_some() {
                ""
            } else if noun == "input" {
                "%I "
            } else {
                "%Q "
            };
            return refuse(
                codes::NOTHING_TO_GENERATE,
                format!("{name} has no {kind}{noun}s"),
                &format!("name a POU with `--unit`, or its {noun}s with `{flag}`"),
            );
        } else if let Some(port) = ports.iter().find(|port| !port.variable.ty().is_bool()) {
            let message = format!(
                "a tour needs BOOL inputs and outputs, but the {noun} `{}` is {}",
                port.name,
                port.variable.ty()
            );
            return refuse(
                codes::TOUR_NEEDS_BOOLS,
                message,
                &format!("choose the {noun}s with `{flag}`, or use `generate cover`"),
            );
        }
    }
    if subject.inputs().len() > MOST_INPUTS {
        let message = format!(
            "{name} is too large for a tour: it has {} inputs, and the limit is {MOST_INPUTS}",
            subject.inputs().len()
        );
        return refuse(
            codes::TOO_LARGE_TO_GENERATE,
            message,
            "each input doubles the tour; choose some with `--drive`, or use `generate cover`",
        );
    } else if let Some(span) = setup.use_of_time() {
        let error = codes::TOUR_DEPENDS_ON_TIME
            .error(span, format!("{name} is timed, and a tour needs a specification without time"));
        return Err(error.with_hint("make the end of the delay an input, or use `generate cover`"));
    }
    match setup
        .tasks()
        .iter()
        .find(|task| task.trigger.is_some() || task.interval_variable.is_some() || task.cost.is_some())
    {
        Some(task) => refuse(
            codes::TOUR_DEPENDS_ON_TIME,
            format!("the task `{}` is timed: it has a trigger, a cost or a variable interval", task.name),
            "choose one POU with `--unit`",
        ),
        None => Ok(()),
    }
}

/// The single values in a controller, each with whether it belongs to a step of a chart, as the step's `X`
/// does.
fn variables(setup: &Setup) -> Vec<(Variable, bool)> {
    let (mut open, mut found): (Vec<_>, Vec<_>) =
        (setup.roots().into_iter().rev().map(|root| (root, false)).collect(), Vec::new());
    while let Some((variable, is_step)) = open.pop().filter(|_| found.len() < MOST_VARIABLES) {
        let members: Vec<_> = setup.members(&variable).take(MOST_VARIABLES).collect();
        open.extend(
            members
                .into_iter()
                .rev()
                .map(|(member, declaration)| (member, is_step || declaration.role == Role::Step)),
        );
        found.extend((!variable.ty().is_compound()).then_some((variable, is_step)));
    }
    found
}

/// Runs single scans from any state, on one controller that it uses again and again.
struct Explorer<'a> {
    subject: &'a Subject,
    controller: Controller,
    initial_inputs: Vec<Value>,
}

impl Explorer<'_> {
    /// Runs one scan of every task, starting from the memory `before`, and returns the outputs. The controller's memory
    /// is then the next state: its clock, stacks and inputs are reset, so that equal states have equal bytes.
    fn scan(&mut self, before: &[u8], inputs: &[Value]) -> Result<Vec<bool>, SourceError> {
        let (subject, controller) = (self.subject, &mut self.controller);
        controller.memory_mut().copy_from_slice(before);
        subject.write_inputs(controller, inputs)?;
        controller.advance(1)?;
        let outputs =
            subject.read_outputs(controller)?.into_iter().map(|value| value == Value::Bool(true)).collect();
        subject.write_inputs(controller, &self.initial_inputs)?;
        let (setup, memory) = (subject.setup(), controller.memory_mut());
        memory[..setup.image().module.first_variable() as usize].fill(0);
        for task in &setup.image().tasks {
            memory[task.entry.stack()].fill(0);
        }
        Ok(outputs)
    }

    /// Holds the inputs of `symbol` until the memory stops changing. Returns that stable state, its outputs,
    /// and the number of scans that changed something.
    fn settle(&mut self, from: &Memory, symbol: usize) -> Result<(Memory, Vec<bool>, usize), Diagnostic> {
        let (inputs, mut seen) = (values(symbol, self.subject.inputs().len()), vec![from.clone()]);
        loop {
            let outputs = self.scan(&seen[seen.len() - 1], &inputs).map_err(|cause| match cause {
                SourceError::Fault(fault) => codes::SPECIFICATION_FAULTS
                    .error(fault.origin(), format!("{} faults: {}", self.subject.name(), fault.cause)),
                other => error(codes::CONTROLLER_CANNOT_RUN, other.to_string()),
            })?;
            match seen.iter().rposition(|known| **known == *self.controller.memory()) {
                Some(last) if last + 1 == seen.len() => return Ok((seen.swap_remove(last), outputs, last)),
                Some(first) => return Err(self.unsettled(&seen[first..], true)),
                None if seen.len() > MOST_SCANS.min(MOST_BYTES / from.len()) => {
                    return Err(self.unsettled(&seen[seen.len() - 2..], false));
                }
                None => seen.push(self.controller.memory().into()),
            }
        }
    }

    /// The error for a specification that never settles. If `is_loop`, `states` are one round of its loop;
    /// otherwise they are the last states seen.
    fn unsettled(&self, states: &[Memory], is_loop: bool) -> Diagnostic {
        let (setup, name) = (self.subject.setup(), self.subject.name());
        let mut changing = variables(setup);
        changing.retain(|(variable, _)| {
            states.iter().any(|state| variable.read(state) != variable.read(&states[0]))
        });
        let situation = |state: &Memory| {
            let parts = changing.iter().filter_map(|(variable, is_step)| {
                match (variable.read(state)?, column_name(setup, variable)) {
                    (value, name) if *is_step => {
                        (value == Value::Bool(true)).then(|| name.trim_end_matches(".X").into())
                    }
                    (value, name) => Some(format!("{name}={}", value.to_cell(variable.ty()))),
                }
            });
            format!("[{}]", parts.take(MOST_NAMED).collect::<Vec<String>>().join(" "))
        };
        let mut shown: Vec<String> = states.iter().take(MOST_NAMED).map(situation).collect();
        shown.extend(
            (states.len() > MOST_NAMED || !is_loop)
                .then(|| "…".into())
                .into_iter()
                .chain(is_loop.then(|| situation(&states[0]))),
        );
        let how = if is_loop {
            format!("it loops every {} scans", states.len())
        } else {
            "it keeps changing".into()
        };
        error(codes::TOUR_NEVER_SETTLES, format!("{name} never settles: {how}: {}", shown.join(" -> ")))
    }
}

impl Space {
    /// Tries every symbol in every state, breadth first, until no new state appears.
    pub fn explore(subject: &Subject, most_states: usize) -> Result<Space, Diagnostic> {
        check_fit(subject)?;
        let (mut controller, failed) = (subject.controller(), |cause: SourceError| {
            error(codes::CONTROLLER_CANNOT_RUN, cause.to_string())
        });
        let (initial_inputs, outputs) = (
            subject.read_inputs(&mut controller).map_err(failed)?,
            subject.read_outputs(&mut controller).map_err(failed)?,
        );
        let is_on = |value: &Value| *value == Value::Bool(true);
        let slowest = subject.setup().tasks().iter().filter_map(|task| task.period()).max().unwrap_or(1);
        let start = State {
            memory: controller.memory().into(),
            outputs: outputs.iter().map(is_on).collect(),
            parent: None,
        };
        let mut known = HashMap::from([((start.memory.clone(), start.outputs.clone()), 0)]);
        let mut space = Space {
            symbols: 1 << initial_inputs.len(),
            initial_symbol: initial_inputs
                .iter()
                .fold(0, |symbol, value| symbol << 1 | usize::from(is_on(value))),
            cycles_per_scan: (slowest as u64).div_ceil(controller.clock().period as u64),
            states: vec![start],
            next: Vec::new(),
        };
        let most_states =
            most_states.min(MOST_TRANSITIONS / space.symbols).min(MOST_BYTES / controller.memory().len());
        let mut explorer = Explorer { subject, controller, initial_inputs };
        while space.next.len() < space.states.len() * space.symbols {
            let (state, symbol) = (space.next.len() / space.symbols, space.next.len() % space.symbols);
            let settled = explorer.settle(&space.states[state].memory, symbol);
            let (memory, outputs, scans) =
                settled.map_err(|error| space.with_way_to(error, state, symbol, subject))?;
            let next = *known.entry((memory.clone(), outputs.clone())).or_insert(space.states.len());
            if next == most_states {
                let message = format!(
                    "{} is too large for a tour: it has more than {most_states} states, each with {} transitions",
                    subject.name(),
                    space.symbols
                );
                let hint = "a counter makes a state of each value; test a smaller POU, choose fewer inputs with `--drive`, or use `generate cover`";
                return Err(error(codes::TOO_LARGE_TO_GENERATE, message).with_hint(hint));
            } else if next == space.states.len() {
                space.states.push(State { memory, outputs, parent: Some((state, symbol)) });
            }
            space.next.push((next as u32, scans as u16));
        }
        Ok(space)
    }

    /// Adds a note to `error` that lists the inputs which lead to `state`, and then `symbol`.
    fn with_way_to(&self, error: Diagnostic, state: usize, symbol: usize, subject: &Subject) -> Diagnostic {
        let way = std::iter::successors(self.states[state].parent, |&(state, _)| self.states[state].parent);
        let mut steps: Vec<String> = way.map(|(_, symbol)| describe(symbol, subject)).collect();
        steps.reverse();
        let before = if steps.is_empty() {
            "from the start".into()
        } else {
            format!("after {}", steps.join(", then "))
        };
        error.with_note(format!("with the inputs {}, {before}", describe(symbol, subject)))
    }

    pub fn len(&self) -> usize {
        self.states.len()
    }

    /// The next state, and the scans that change something on the way.
    pub fn after(&self, state: usize, symbol: usize) -> (usize, u64) {
        let (next, scans) = self.next[state * self.symbols + symbol];
        (next as usize, scans.into())
    }

    pub fn outputs(&self, state: usize) -> &[bool] {
        &self.states[state].outputs
    }

    /// The names of the steps that are active in each of `states`.
    pub fn active_steps(&self, states: &[usize], setup: &Setup) -> Vec<Vec<String>> {
        let mut steps = variables(setup);
        steps.retain(|(_, is_step)| *is_step);
        let of = |&state: &usize| {
            let active = steps
                .iter()
                .filter(|(step, _)| step.read(&self.states[state].memory) == Some(Value::Bool(true)));
            active.map(|(step, _)| column_name(setup, step).trim_end_matches(".X").into()).collect()
        };
        states.iter().map(of).collect()
    }
}
