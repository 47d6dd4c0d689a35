//! What tests are generated for: one POU or the whole controller, with its inputs and outputs.

use std::sync::Arc;

use scanrig_lang::{Code, Diagnostic, Program, Setup, Span, Task, Type, Value, Variable};
use scanrig_vm::{Controller, DataSource, SourceError};

use crate::codes;

/// The most inputs of a table, and the most outputs. A spreadsheet opens 16,384 columns.
const MOST_PORTS: usize = 8000;

/// Which part of a program to take as the [`Subject`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Choice {
    /// A POU; or else the whole controller.
    pub unit: Option<String>,
    /// The variables to write. If the list is empty, the subject's usual inputs are taken.
    pub inputs: Vec<String>,
    /// The variables to check. If the list is empty, the subject's usual outputs are taken.
    pub outputs: Vec<String>,
    /// Whether a controller's variables without `%I` or `%Q` count too. A variable that the code only reads, and that
    /// starts at zero, is then an input. If there are no `%Q` outputs, the variables that the code writes are the
    /// outputs.
    pub takes_unlocated: bool,
}

/// An input or an output with a single value.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Port {
    /// The name of its column in a table.
    pub name: String,
    /// The variable behind the column.
    pub variable: Variable,
}

/// A POU or a controller, compiled, with the variables that a test writes and checks.
#[derive(Debug)]
pub struct Subject {
    unit: Option<String>,
    setup: Arc<Setup>,
    inputs: Vec<Port>,
    outputs: Vec<Port>,
    fresh: Controller,
}

/// Which side of a table a list of columns is for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Inputs,
    Outputs,
}

/// An error that has no place in a file.
pub(super) fn error(code: Code, message: impl Into<String>) -> Diagnostic {
    code.error(Span::NOWHERE, message)
}

impl Subject {
    /// Compiles the subject. A subject without inputs or outputs is no error here. `watchdog` is the most statements
    /// that one scan may execute.
    pub fn new(program: &Program, choice: &Choice, watchdog: u64) -> Result<Subject, Vec<Diagnostic>> {
        let setup = match &choice.unit {
            Some(name) => Arc::new(program.unit(name, None).map_err(|error| vec![error])?),
            None if program.controller().tasks().is_empty() => {
                let hint = "name a function or function block with `--unit`";
                return Err(vec![
                    error(codes::NO_PROGRAM_TO_TEST, "the project has no PROGRAM to run").with_hint(hint),
                ]);
            }
            None => program.controller().clone(),
        };
        let mut errors = setup.flaws();
        if !errors.is_empty() {
            return Err(errors);
        }
        let mut fresh = Controller::new(&setup, watchdog)
            .map_err(|cause| vec![error(codes::CONTROLLER_CANNOT_RUN, cause.to_string())])?;
        let mut usual = setup.ports();
        if choice.unit.is_none() && setup.tasks().iter().any(Task::is_simulation) {
            // What the plant or a link drives is no input of a test.
            let is_driven = setup.written_by_code();
            usual.inputs.retain(|input| !is_driven(input));
        }
        if choice.takes_unlocated {
            let is_zero = |value: Value| {
                [Value::Integer(0), Value::Real(0.0), Value::Text(Vec::new())].contains(&value)
                    || matches!(value, Value::Bool(_))
            };
            let plain =
                usual.only_read.into_iter().flat_map(|variable| setup.leaves(variable).take(MOST_PORTS));
            usual
                .inputs
                .extend(plain.filter(|leaf| fresh.read(leaf).is_ok_and(is_zero)).take(MOST_PORTS / 8));
            usual.outputs = if usual.outputs.is_empty() { usual.written } else { usual.outputs };
        }
        let mut list = |chosen, usual, side| ports(&setup, chosen, usual, side, &mut errors);
        let (inputs, outputs) = (
            list(&choice.inputs, usual.inputs, Side::Inputs),
            list(&choice.outputs, usual.outputs, Side::Outputs),
        );
        if !errors.is_empty() {
            return Err(errors);
        }
        Ok(Subject { unit: choice.unit.clone(), setup, inputs, outputs, fresh })
    }

    /// The name of the POU, unless the subject is the whole controller.
    pub fn unit(&self) -> Option<&str> {
        self.unit.as_deref()
    }

    /// The subject's name for messages.
    pub fn name(&self) -> String {
        self.unit().map_or("the controller".into(), |unit| format!("`{unit}`"))
    }

    /// The setup that the subject runs in.
    pub(super) fn setup(&self) -> &Arc<Setup> {
        &self.setup
    }

    /// What a test writes, with arrays and structures spelt out.
    pub fn inputs(&self) -> &[Port] {
        &self.inputs
    }

    /// What a test checks. A VAR_IN_OUT is an input too.
    pub fn outputs(&self) -> &[Port] {
        &self.outputs
    }

    /// The same variables in another version of the program.
    pub(super) fn in_version(&self, program: &Program, watchdog: u64) -> Option<Subject> {
        let setup = self
            .unit()
            .map_or(Some(program.controller().clone()), |unit| program.unit(unit, None).ok().map(Arc::new))?;
        let find = |ports: &[Port]| -> Option<Vec<Port>> {
            ports
                .iter()
                .map(|port| {
                    Some(Port {
                        name: port.name.clone(),
                        variable: setup.variable(&port.name, Span::NOWHERE).ok()?,
                    })
                })
                .collect()
        };
        let (inputs, outputs, fresh) =
            (find(&self.inputs)?, find(&self.outputs)?, Controller::new(&setup, watchdog).ok()?);
        Some(Subject { unit: self.unit.clone(), setup, inputs, outputs, fresh })
    }

    /// A new controller that stands before its first scan. All these controllers share their machine code.
    pub(super) fn controller(&self) -> Controller {
        self.fresh.restarted()
    }

    /// Writes a value to each input.
    pub(super) fn write_inputs(
        &self,
        source: &mut dyn DataSource,
        values: &[Value],
    ) -> Result<(), SourceError> {
        self.inputs.iter().zip(values).try_for_each(|(input, value)| source.write(&input.variable, value))
    }

    /// The value of each input.
    pub(super) fn read_inputs(&self, source: &mut dyn DataSource) -> Result<Vec<Value>, SourceError> {
        self.inputs.iter().map(|input| source.read(&input.variable)).collect()
    }

    /// The value of each output.
    pub(super) fn read_outputs(&self, source: &mut dyn DataSource) -> Result<Vec<Value>, SourceError> {
        self.outputs.iter().map(|output| source.read(&output.variable)).collect()
    }
}

/// The columns for one side of a table: the single values in the variables that are `chosen`, or else in the `usual`
/// ones.
fn ports(
    setup: &Setup,
    chosen: &[String],
    usual: Vec<Variable>,
    side: Side,
    errors: &mut Vec<Diagnostic>,
) -> Vec<Port> {
    let is_input = side == Side::Inputs;
    let (flag, noun) = if is_input { ("--drive", "inputs") } else { ("--check", "outputs") };
    let mut find = |name: &String| {
        let found = setup.variable(name, Span::NOWHERE).and_then(|variable| {
            let must_be_writable = is_input && !variable.ty().is_compound();
            if must_be_writable { variable.check_writable().map(|()| variable) } else { Ok(variable) }
        });
        found.map_err(|error| errors.push(error.with_note(format!("in `{flag} {name}`")))).ok()
    };
    let whole = if chosen.is_empty() { usual } else { chosen.iter().filter_map(&mut find).collect() };
    // An address means nothing in a table.
    let leaves = whole.into_iter().flat_map(|variable| setup.leaves(variable)).filter(|leaf| {
        !matches!(leaf.ty(), Type::Pointer(_) | Type::Unknown) && (!is_input || leaf.check_writable().is_ok())
    });
    let mut ports: Vec<Port> = Vec::new();
    for variable in leaves {
        if ports.len() == MOST_PORTS {
            let error = error(
                codes::TOO_LARGE_TO_GENERATE,
                format!("there are more {noun} than the limit of {MOST_PORTS}"),
            );
            errors.push(error.with_hint(format!("choose some with `{flag}`")));
            break;
        }
        if !ports.iter().any(|known| known.variable.is_same(&variable)) {
            ports.push(Port { name: column_name(setup, &variable), variable });
        }
    }
    ports
}

/// The shortest end of the variable's name that still leads to it. Without the instance in front, the table fits other
/// programs too.
pub(super) fn column_name(setup: &Setup, variable: &Variable) -> String {
    let full = variable.name();
    let fits = |name: &&str| {
        !name.eq_ignore_ascii_case("WAIT")
            && setup.variable(name, Span::NOWHERE).is_ok_and(|found| found.is_same(variable))
    };
    let tails = full.match_indices('.').map(|(dot, _)| &full[dot + 1..]);
    match tails.rev().chain([full]).find(fits) {
        Some(name) => name.into(),
        // In brackets, it is no keyword of a table.
        None if full.eq_ignore_ascii_case("WAIT") => format!("({full})"),
        None => full.into(),
    }
}
