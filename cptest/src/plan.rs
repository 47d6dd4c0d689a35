//! Checked tests, ready to run. Scripts and tables both become this.

use std::sync::Arc;

use scanrig_lang::{Comparison, Elementary, Gauge, Restart, Span, Type, Value, Variable};
use scanrig_vm::{Expression, Watched};

use crate::bundled::Messages;
use crate::script::TimerState;
use crate::{Duration, EventKind, Repetition};

pub(crate) struct Test {
    pub name: String,
    pub span: Span,
    /// The position of its setup in the suite.
    pub setup: usize,
    /// Each starts from a fresh controller. A script has one; a table, one for each row or sequence.
    pub cases: Vec<Vec<Step>>,
    /// In a table: the first STEP cell that asks for a fresh controller.
    pub restart: Option<Span>,
    /// What its log calls the controller, for the steps in each of these places.
    pub controllers: Vec<(Span, String)>,
    /// The warnings that its lines got when they were checked, each with its place.
    pub warnings: Vec<(Span, String)>,
    pub keeps_log: bool,
    /// Whether its steps and diagrams are kept for a report.
    pub is_recorded: bool,
    /// The name of the file of its accepted log, and its text.
    pub accepted: Option<(String, String)>,
    /// What is written before it starts, and is no part of its log.
    pub preparation: Vec<(Variable, Value)>,
    /// What follows the messages that the program logs.
    pub messages: Vec<Messages>,
    pub gauge: Arc<Gauge>,
    /// With the variables that skew can delay.
    pub repetition: Option<(Repetition, Arc<[Variable]>)>,
}

impl Test {
    pub fn new(name: &str, span: Span, setup: usize, cases: Vec<Vec<Step>>) -> Test {
        Test {
            name: name.into(),
            span,
            setup,
            cases,
            restart: None,
            controllers: Vec::new(),
            warnings: Vec::new(),
            keeps_log: false,
            is_recorded: false,
            accepted: None,
            preparation: Vec::new(),
            messages: Vec::new(),
            gauge: Arc::default(),
            repetition: None,
        }
    }
}

#[derive(Clone)]
pub(crate) struct Step {
    /// The instruction, or the cell.
    pub span: Span,
    pub action: Action,
}

#[derive(Clone)]
pub(crate) enum Action {
    Write(Arc<Variable>, Operand),
    Force(Arc<Variable>, Operand),
    Release(Arc<Variable>),
    Mock(Arc<Variable>),
    Timer(Arc<TimerState>),
    Restart(Restart),
    Wait(Duration),
    WaitUntil(Check, Duration),
    Check(Check),
    Log(String),
    Repeat(u64, Vec<Step>),
    ExpectFault,
    /// Starts a table's row, which has this label. A failure before it no longer ends the test.
    Row(String),
    /// Starts a rule: now, or else after the next scan. A trigger that is off is there to be switched on in training.
    Start {
        rule: Arc<Rule>,
        is_deferred: bool,
        is_on: bool,
    },
}

impl Action {
    pub fn start(rule: Rule) -> Action {
        Action::Start { rule: Arc::new(rule), is_deferred: false, is_on: true }
    }

    pub fn describe(&self) -> String {
        match self {
            Action::Write(variable, value) => format!("{} := {}", variable.name(), value.describe(variable)),
            Action::Force(variable, value) => {
                format!("force {} := {}", variable.name(), value.describe(variable))
            }
            Action::Release(variable) => format!("release {}", variable.name()),
            Action::Mock(instance) => format!("mock {}", instance.name()),
            Action::Timer(state) => state.describe(),
            Action::Restart(restart) => restart.to_string(),
            Action::Wait(length) => format!("wait {length}"),
            Action::WaitUntil(check, limit) => format!("wait at most {limit} until {}", check.describe()),
            Action::Check(check) => format!("check {}", check.describe()),
            Action::Log(text) => format!("log {text}"),
            Action::Repeat(count, _) => format!("repeat {count} times"),
            Action::ExpectFault => "expect a fault".into(),
            Action::Row(label) => label.clone(),
            Action::Start { rule, .. } => rule.describe(),
        }
    }
}

/// What goes on in the background of a test. A condition counts as true once it has held for its `lead`.
pub(crate) enum Rule {
    /// Counted from the start of the test.
    At(Duration, Vec<Step>),
    /// Each time that the condition turns true, and stays so for `delay`.
    When {
        condition: Check,
        lead: Duration,
        delay: Duration,
        steps: Vec<Step>,
    },
    /// With its deadband.
    Watch(Arc<Variable>, f64),
    Alarm {
        name: String,
        kind: EventKind,
        condition: Check,
        lead: Duration,
    },
    /// With whether it must always hold, or never.
    Invariant(Check, bool),
    Follows {
        cause: Check,
        effect: Check,
        limit: Duration,
    },
    Before(Check, Check),
}

impl Rule {
    /// The conditions whose turns matter to it, and their lead.
    pub fn conditions(&self) -> (impl Iterator<Item = &Check>, Duration) {
        let (conditions, lead) = match self {
            Rule::When { condition, lead, .. } | Rule::Alarm { condition, lead, .. } => {
                ([Some(condition), None], *lead)
            }
            Rule::Follows { cause, .. } => ([Some(cause), None], Duration::Time(0)),
            Rule::Before(first, second) => ([Some(first), Some(second)], Duration::Time(0)),
            _ => ([None, None], Duration::Time(0)),
        };
        (conditions.into_iter().flatten(), lead)
    }

    /// Every condition in it.
    pub fn checks(&self) -> Vec<&Check> {
        let own = match self {
            Rule::Invariant(check, _) | Rule::Follows { effect: check, .. } => Some(check),
            _ => None,
        };
        own.into_iter().chain(self.conditions().0).collect()
    }

    /// What makes a trigger act.
    pub fn describe_cause(&self) -> String {
        let held = |length: &Duration, word: &str| {
            Some(format!(" {word} {length}")).filter(|_| *length != Duration::Time(0)).unwrap_or_default()
        };
        match self {
            Rule::At(time, _) => format!("at {time}"),
            Rule::When { condition, lead, delay, .. } => format!(
                "when {}{}{}",
                condition.describe(),
                held(lead, "for"),
                held(delay, if *lead == Duration::Time(0) { "for" } else { "and then" })
            ),
            _ => String::new(),
        }
    }

    pub fn describe(&self) -> String {
        match self {
            Rule::Invariant(check, must_hold) => {
                format!("{} {}", if *must_hold { "always" } else { "never" }, check.describe())
            }
            Rule::Follows { cause, effect, limit } => {
                format!("{} within {limit} after {}", effect.describe(), cause.describe())
            }
            Rule::Before(first, second) => format!("{} before {}", first.describe(), second.describe()),
            Rule::At(_, steps) | Rule::When { steps, .. } => {
                let effects: Vec<String> = steps.iter().map(|step| step.action.describe()).collect();
                format!("{}: {}", self.describe_cause(), effects.join(", "))
            }
            Rule::Watch(variable, _) => format!("watch {}", variable.name()),
            Rule::Alarm { name, kind, condition, .. } => {
                format!("{} {name}: {}", kind.name(), condition.describe())
            }
        }
    }
}

#[derive(Clone)]
pub(crate) enum Operand {
    Value(Value),
    /// With its text.
    Computed(Arc<(Expression, String)>),
}

impl Operand {
    pub fn describe(&self, target: &Variable) -> String {
        match self {
            Operand::Value(value) => value.to_literal(target.ty()),
            Operand::Computed(computed) => computed.1.clone(),
        }
    }
}

#[derive(Clone)]
pub(crate) enum Check {
    Variable(Arc<Variable>, Expectation),
    Condition(Arc<Condition>),
}

pub(crate) struct Condition {
    pub text: String,
    pub expression: Expression,
    /// The sides of a comparison that are more than a variable or a literal.
    pub sides: Vec<(String, Expression)>,
    pub variables: Vec<Arc<Variable>>,
}

#[derive(Clone)]
pub(crate) enum Expectation {
    Compare(Comparison, Value),
    /// Both ends are included.
    Between(Value, Value),
    /// A value, and a tolerance.
    Near(Value, Value),
}

impl Check {
    pub fn watched(&self) -> Watched<'_> {
        match self {
            Check::Variable(variable, _) => Watched::Variable(variable),
            Check::Condition(condition) => Watched::Expression(&condition.expression),
        }
    }

    pub fn variables(&self) -> &[Arc<Variable>] {
        match self {
            Check::Variable(variable, _) => std::slice::from_ref(variable),
            Check::Condition(condition) => &condition.variables,
        }
    }

    /// As the subject of a sentence, in which `x = TRUE` would read badly.
    pub fn as_event(&self) -> String {
        match self {
            Check::Variable(variable, Expectation::Compare(Comparison::Equal, Value::Bool(is_on))) => {
                format!("{}{}", if *is_on { "" } else { "NOT " }, variable.name())
            }
            _ => self.describe(),
        }
    }

    /// What it expects, as a condition.
    pub fn describe(&self) -> String {
        match self {
            Check::Variable(variable, expectation @ Expectation::Compare(Comparison::Equal, _)) => {
                format!("{} = {}", variable.name(), expectation.describe(variable.ty()))
            }
            Check::Variable(variable, expectation) => {
                format!("{} {}", variable.name(), expectation.describe(variable.ty()))
            }
            Check::Condition(condition) => condition.text.clone(),
        }
    }
}

/// The type in which to read what a variable is compared with. A subrange can hold values outside its bounds.
pub(crate) fn comparable(ty: &Type) -> Type {
    ty.elementary().map_or_else(|| ty.clone(), Type::from)
}

pub(crate) fn as_real(value: &Value) -> f64 {
    match value {
        Value::Integer(value) => *value as f64,
        Value::Real(value) => *value,
        _ => f64::NAN,
    }
}

impl Expectation {
    pub fn is_met_by(&self, actual: &Value, ty: &Type) -> bool {
        let holds = |comparison: Comparison, other: &Value| comparison.holds(actual.compare(other, ty));
        match (self, actual) {
            (Expectation::Compare(comparison, expected), _) => holds(*comparison, expected),
            (Expectation::Between(low, high), _) => {
                holds(Comparison::GreaterOrEqual, low) && holds(Comparison::LessOrEqual, high)
            }
            (Expectation::Near(Value::Integer(expected), tolerance), Value::Integer(actual)) => {
                (actual - expected).abs() as f64 <= as_real(tolerance)
            }
            (Expectation::Near(expected, tolerance), _) => {
                // A stored real can lie half a step beside the decimal that it stands for.
                let precision = if ty.elementary() == Some(Elementary::Real) {
                    f32::EPSILON.into()
                } else {
                    f64::EPSILON
                };
                let (actual, expected) = (as_real(actual), as_real(expected));
                actual.is_finite()
                    && expected.is_finite()
                    && (actual - expected).abs()
                        <= as_real(tolerance) + actual.abs().max(expected.abs()) * precision / 2.0
            }
        }
    }

    pub fn describe(&self, ty: &Type) -> String {
        match self {
            Expectation::Compare(Comparison::Equal, value) => value.to_literal(ty),
            Expectation::Compare(comparison, value) => {
                format!("{} {}", comparison.symbol(), value.to_literal(ty))
            }
            Expectation::Between(low, high) => format!("in {}..{}", low.to_literal(ty), high.to_literal(ty)),
            Expectation::Near(value, tolerance) => {
                format!("within {} of {}", tolerance.to_literal(ty), value.to_literal(ty))
            }
        }
    }
}
