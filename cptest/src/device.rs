//! What tests need of a real controller.

use std::sync::Arc;

use scanrig_lang::{Diagnostic, Program, Sources, Span, Variable};
use scanrig_vm::{DataSource, Expression};

use crate::codes;
use crate::plan::{Action, Check, Hold, Operand, Rule, Step, Test};
use crate::{Outcome, Suite, run};

/// The most errors that one line of a test gets, because a device cannot do it.
const MOST_ERRORS_OF_A_LINE: usize = 20;

/// One thing that a test asks of the controller that it runs on.
enum Need {
    Read(Variable),
    Write(Variable),
    /// What only the simulator can do, in words.
    Simulator(&'static str),
}

/// All needs of a test, each with the place of its instruction.
#[derive(Default)]
struct Needs(Vec<(Span, Need)>);

impl Needs {
    fn of(test: &Test) -> Needs {
        let mut needs = Needs::default();
        needs.0.extend(test.restart.map(|span| (span, Need::Simulator("RESTART"))));
        test.cases.iter().for_each(|steps| needs.add_steps(steps));
        needs
    }

    fn add_steps(&mut self, steps: &[Step]) {
        for &Step { span, ref action } in steps {
            let mut refuse = |what| self.0.push((span, Need::Simulator(what)));
            match action {
                Action::Force(..) | Action::WriteWhole { hold: Hold::Forced, .. } => refuse("FORCE"),
                Action::Release(_) => refuse("RELEASE"),
                Action::Mock(_) => refuse("MOCK"),
                Action::Unmock(_) => refuse("UNMOCK"),
                Action::Timer(_) => refuse("TIMER"),
                Action::Clock(_) => refuse("CLOCK"),
                Action::Restart(_) => refuse("RESTART"),
                Action::ExpectFault => refuse("EXPECT FAULT"),
                Action::Write(variable, operand) => self.add_write(span, variable, operand),
                Action::WriteWhole { parts, .. } => {
                    parts.iter().for_each(|(variable, operand)| self.add_write(span, variable, operand))
                }
                Action::BeginDuring | Action::EndDuring => {}
                Action::Check(check) | Action::CheckWithMessage(check, _) | Action::WaitUntil(check, _) => {
                    self.add_check(span, check)
                }
                Action::Let(_, value) => self.add_expression(span, &value.expression),
                Action::Repeat(_, body) => self.add_steps(body),
                Action::Start { rule, is_on: true, .. } => self.add_rule(span, rule),
                Action::Start { .. } | Action::Wait(_) | Action::Log(_) | Action::Row(_) => {}
            }
        }
    }

    fn add_write(&mut self, span: Span, variable: &Variable, operand: &Operand) {
        self.0.push((span, Need::Write(variable.clone())));
        match operand {
            Operand::Value(_) => {}
            Operand::Computed(computed) => self.add_expression(span, &computed.expression),
            Operand::Read(other) => self.0.push((span, Need::Read((**other).clone()))),
        }
    }

    fn add_rule(&mut self, span: Span, rule: &Rule) {
        rule.checks().into_iter().for_each(|check| self.add_check(span, check));
        match rule {
            _ if let Some(steps) = rule.steps() => self.add_steps(steps),
            Rule::Ramp { variable, goal, .. } => {
                self.0.push((span, Need::Read((**variable).clone())));
                self.add_write(span, variable, goal);
            }
            Rule::Watch(variable, _) => self.0.push((span, Need::Read((**variable).clone()))),
            _ => {}
        }
    }

    fn add_check(&mut self, span: Span, check: &Check) {
        match check {
            Check::Variable(variable, _) => self.0.push((span, Need::Read((**variable).clone()))),
            Check::Condition(condition) => self.add_expression(span, &condition.expression),
        }
    }

    fn add_expression(&mut self, span: Span, expression: &Expression) {
        match expression.reads() {
            Some(variables) => {
                self.0.extend(variables.iter().map(|variable| (span, Need::Read(variable.clone()))))
            }
            None if expression.counts_calls() => self.0.push((span, Need::Simulator("CALLS"))),
            None => self.0.push((span, Need::Simulator("a computed index or a call"))),
        }
    }
}

impl Suite {
    /// The errors that keep the suite's tests from running on a device. `check` is called for each variable, with
    /// `true` if the test writes it, and tells why the device cannot do that.
    pub fn check_for_device(
        &self,
        program: &Program,
        mut check: impl FnMut(&Variable, bool) -> Result<(), String>,
    ) -> Vec<Diagnostic> {
        let mut errors: Vec<Diagnostic> = Vec::new();
        for test in self.tests.iter().filter(|test| test.labels.skip().is_none()) {
            let is_unit = !Arc::ptr_eq(&self.setups[test.setup], program.controller());
            let needs = if is_unit { vec![(test.span, Need::Simulator("UNIT"))] } else { Needs::of(test).0 };
            let mut said = std::collections::HashSet::new();
            let (mut line, mut first_of_line) = (None, 0);
            for (span, need) in needs {
                if line.replace(span) != Some(span) {
                    first_of_line = errors.len();
                }
                let (reason, hint) = match need {
                    Need::Read(variable) => (check(&variable, false).err(), None),
                    Need::Write(variable) => (check(&variable, true).err(), None),
                    Need::Simulator(what) => (
                        Some(format!("it needs {what}, which only the simulator has")),
                        Some(
                            "to run the other tests, choose them by a part of their names, with `--tag` or with `--exclude`",
                        ),
                    ),
                };
                // A line with a whole array may need thousands of variables.
                let has_room = errors.len() - first_of_line < MOST_ERRORS_OF_A_LINE;
                let reason = reason.filter(|reason| has_room && said.insert(reason.clone()));
                errors.extend(reason.map(|reason| {
                    let error = codes::TEST_NEEDS_SIMULATOR
                        .error(span, format!("the test `{}` cannot run on a device: {reason}", test.name))
                        .with_optional_hint(hint.map(String::from));
                    test.origins.placed(error)
                }));
            }
        }
        errors
    }

    /// The variables that the test at `position` reads. If `with_written` is true, the variables that it writes are
    /// included. A test with a SKIP line has none.
    pub fn variables(&self, position: usize, with_written: bool) -> Vec<Variable> {
        let mut found: Vec<Variable> = Vec::new();
        let test = self.tests.get(position).filter(|test| test.labels.skip().is_none());
        for (_, need) in test.map(Needs::of).unwrap_or_default().0 {
            let variable = match need {
                Need::Read(variable) => variable,
                Need::Write(variable) if with_written => variable,
                _ => continue,
            };
            found.extend((!found.iter().any(|known| known.is_same(&variable))).then_some(variable));
        }
        found
    }

    /// Runs the test at `position` on a device, starting from the device's present state. The suite must have passed
    /// [`Suite::check_for_device`].
    pub fn run_on_device(&self, position: usize, source: &mut dyn DataSource, sources: &Sources) -> Outcome {
        let followed: Vec<Arc<Variable>> =
            self.variables(position, false).into_iter().map(Arc::new).collect();
        run::on_device(&self.tests[position], source, &followed, sources)
    }
}
