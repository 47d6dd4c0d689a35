//! Checked tests, ready to run. Scripts and tables both become this.

use std::sync::Arc;

use scanrig_lang::diagram::Diagram;
use scanrig_lang::{
    Comparison, Diagnostic, Elementary, Gauge, Remembered, Restart, Setup, Span, Type, Value, Variable,
};
use scanrig_vm::{Expression, Watched};

use crate::bundled::Messages;
use crate::calendar::CalendarSetting;
use crate::declarations::Aliases;
use crate::duration::Duration;
use crate::event::EventKind;
use crate::labels::Labels;
use crate::origins::Origins;
use crate::timer::TimerState;

/// How often each test runs, and with what skew.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Repetition {
    /// The number of runs of each test, which is at least 1.
    pub runs: usize,
    /// The probability that each of several inputs that change together arrives one scan late.
    pub skew: f64,
    /// The seed of the first run. Each further run has the next number.
    pub seed: u64,
}

impl Default for Repetition {
    fn default() -> Repetition {
        Repetition { runs: 1, skew: 0.0, seed: 1 }
    }
}

/// The log that a test gave when its user accepted it.
#[derive(Clone)]
pub(crate) struct AcceptedLog {
    /// The name of its file, for messages.
    pub file: String,
    pub text: String,
}

/// What a test runs on, for the drawings in its failures.
#[derive(Clone)]
pub(crate) struct Subject {
    pub setup: Arc<Setup>,
    pub diagrams: Arc<[Arc<Diagram>]>,
}

/// A test whose lines are checked against its setup.
pub(crate) struct Test {
    pub name: String,
    pub span: Span,
    /// The position of the test's setup in the suite.
    pub setup: usize,
    /// That setup itself, with the diagrams of its program. The suite fills this in.
    pub subject: Option<Subject>,
    /// The lists of steps that each start from a fresh controller. A script has one; a table has one for each row or
    /// sequence.
    pub cases: Vec<Vec<Step>>,
    /// The first STEP cell that asks for a fresh controller, if the test is a table.
    pub restart: Option<Span>,
    /// For a LogixPlcTester case: the place of each `<PLC>`, and the name that the log gives the controller for the
    /// steps in it.
    pub controllers: Vec<(Span, String)>,
    /// The test's own names, with those of its file.
    pub aliases: Aliases,
    /// What TAG, SKIP and KNOWN FAILURE say about the test.
    pub labels: Labels,
    /// How long one run of the test may take on the wall clock.
    pub time_limit: Option<std::time::Duration>,
    /// The warnings that the test's lines got when they were checked.
    pub warnings: Vec<Diagnostic>,
    /// The warnings about lines that a DO, a FOR or an EACH leads to. Each is followed by its form for a report, which
    /// names that chain.
    pub chained_warnings: Vec<(Diagnostic, Diagnostic)>,
    /// Leads from the spans of the steps to their places in files.
    pub origins: Origins,
    pub keeps_log: bool,
    /// Whether the test's steps and timing diagrams are kept for a report.
    pub is_recorded: bool,
    /// The accepted log that the test's log must equal.
    pub accepted: Option<AcceptedLog>,
    /// The writes that are made before the test starts. They are not logged.
    pub preparation: Vec<(Variable, Value)>,
    /// What follows the messages that the program logs.
    pub messages: Vec<Messages>,
    /// Reads from a controller's memory which goals the test has reached.
    pub gauge: Arc<Gauge>,
    /// How the test is repeated, and the variables that skew can delay.
    pub repetition: Option<(Repetition, Arc<[Variable]>)>,
}

/// A test after it was checked: ready to run, or the errors that keep it from running.
pub(crate) type Checked = Result<Test, Vec<Diagnostic>>;

/// The errors among `diagnostics`.
pub(crate) fn errors_among(diagnostics: &[Diagnostic]) -> Vec<Diagnostic> {
    diagnostics.iter().filter(|problem| problem.is_error()).cloned().collect()
}

impl Test {
    pub fn new(name: &str, span: Span, setup: usize, cases: Vec<Vec<Step>>) -> Test {
        Test {
            name: name.into(),
            span,
            setup,
            subject: None,
            cases,
            restart: None,
            controllers: Vec::new(),
            aliases: Aliases::default(),
            labels: Labels::default(),
            time_limit: None,
            warnings: Vec::new(),
            chained_warnings: Vec::new(),
            origins: Origins::default(),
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
    /// The instruction, or the cell. [`Origins::place`] gives the place to show for it.
    pub span: Span,
    pub action: Action,
}

/// What one step of a test does. Most variants are the CPTest instruction of the same name.
#[derive(Clone)]
pub(crate) enum Action {
    Write(Arc<Variable>, Operand),
    Force(Arc<Variable>, Operand),
    /// Writes or forces the parts of an array or a structure. All values are read before any is written.
    WriteWhole {
        text: String,
        parts: Arc<[PartValue]>,
        hold: Hold,
    },
    Release(Arc<Variable>),
    Mock(Arc<Variable>),
    Unmock(Arc<Variable>),
    Timer(Arc<TimerState>),
    Clock(Arc<CalendarSetting>),
    Restart(Restart),
    Wait(Duration),
    WaitUntil(Check, Duration),
    Check(Check),
    CheckWithMessage(Check, String),
    /// The rules that start between these two actions end at the second.
    BeginDuring,
    EndDuring,
    Let(Remembered, Arc<Formula>),
    Log(String),
    Repeat(u64, Vec<Step>),
    ExpectFault,
    /// Starts a table's row, which has this label. A failure in an earlier row does not end the test.
    Row(String),
    /// Starts a rule: now, or else after the next scan. A trigger that is off is there to be switched on in training.
    Start {
        rule: Arc<Rule>,
        is_deferred: bool,
        is_on: bool,
    },
}

/// Whether the program may overwrite what a test writes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Hold {
    Once,
    Forced,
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
            Action::WriteWhole { text, hold: Hold::Once, .. } => text.clone(),
            Action::WriteWhole { text, hold: Hold::Forced, .. } => format!("force {text}"),
            Action::Unmock(instance) => format!("unmock {}", instance.name()),
            Action::Release(variable) => format!("release {}", variable.name()),
            Action::Mock(instance) => format!("mock {}", instance.name()),
            Action::Timer(state) => state.describe(),
            Action::Clock(setting) => setting.describe(),
            Action::Restart(restart) => restart.to_string(),
            Action::Wait(length) => format!("wait {length}"),
            Action::WaitUntil(check, limit) => format!("wait at most {limit} until {}", check.describe()),
            Action::Check(check) | Action::CheckWithMessage(check, _) => {
                format!("check {}", check.describe())
            }
            Action::BeginDuring => "during".into(),
            Action::EndDuring => "end".into(),
            Action::Let(name, value) => format!("let {} = {}", name.name(), value.text),
            Action::Log(text) => format!("log {text}"),
            Action::Repeat(count, _) => format!("repeat {count} times"),
            Action::ExpectFault => "expect a fault".into(),
            Action::Row(label) => label.clone(),
            Action::Start { rule, .. } => rule.describe(),
        }
    }
}

/// What goes on in the background of a test. Where a rule has a `lead`, its condition counts as true only once it has
/// held for that long.
pub(crate) enum Rule {
    /// Performs the steps once, when this much time has passed since the test began.
    At(Duration, Vec<Step>),
    /// Performs the steps once, this long after the next scan starts. This ends the PULSE of a trigger.
    After(Duration, Vec<Step>),
    /// Moves the variable evenly from its present value to the goal.
    Ramp {
        variable: Arc<Variable>,
        goal: Operand,
        length: Duration,
    },
    /// The condition must be true after every scan of a HOLD, which is this long.
    Holds(Check, Duration),
    /// Performs the steps each time that the condition turns true and stays true for `delay`.
    When {
        condition: Check,
        lead: Duration,
        delay: Duration,
        steps: Vec<Step>,
    },
    /// Logs each change of the variable that is at least as large as the deadband.
    Watch(Arc<Variable>, f64),
    Alarm {
        name: String,
        kind: EventKind,
        condition: Check,
        lead: Duration,
    },
    /// The condition must have this value after every scan: true for ALWAYS, and false for NEVER.
    Invariant(Check, bool),
    /// `EXPECT effect WITHIN limit AFTER cause`, or `EXPECT effect BETWEEN earliest AND limit AFTER cause`.
    Follows {
        cause: Check,
        effect: Check,
        earliest: Option<Duration>,
        limit: Duration,
    },
    /// `EXPECT first BEFORE second`.
    Before(Check, Check),
}

impl Rule {
    /// The conditions whose turns the rule follows, and the rule's lead time.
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

    /// The steps that the rule performs, if it is a trigger.
    pub fn steps(&self) -> Option<&Vec<Step>> {
        match self {
            Rule::At(_, steps) | Rule::After(_, steps) | Rule::When { steps, .. } => Some(steps),
            _ => None,
        }
    }

    /// Every condition in the rule.
    pub fn checks(&self) -> Vec<&Check> {
        let checked = match self {
            Rule::Invariant(check, _) | Rule::Holds(check, _) | Rule::Follows { effect: check, .. } => {
                Some(check)
            }
            _ => None,
        };
        checked.into_iter().chain(self.conditions().0).collect()
    }

    /// What makes a trigger act, in words.
    pub fn describe_cause(&self) -> String {
        let held = |length: &Duration, word: &str| {
            Some(format!(" {word} {length}")).filter(|_| *length != Duration::Time(0)).unwrap_or_default()
        };
        match self {
            Rule::At(time, _) => format!("at {time}"),
            Rule::After(delay, _) => format!("after {delay}"),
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
            Rule::Holds(check, length) => format!("{} for {length}", check.describe()),
            Rule::Ramp { variable, goal, length } => {
                format!("ramp {} to {} over {length}", variable.name(), goal.describe(variable))
            }
            Rule::Follows { cause, effect, earliest: Some(earliest), limit } => {
                format!("{} between {earliest} and {limit} after {}", effect.describe(), cause.describe())
            }
            Rule::Follows { cause, effect, earliest: None, limit } => {
                format!("{} within {limit} after {}", effect.describe(), cause.describe())
            }
            Rule::Before(first, second) => format!("{} before {}", first.describe(), second.describe()),
            Rule::At(_, steps) | Rule::After(_, steps) | Rule::When { steps, .. } => {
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

/// The value that a step writes or forces.
#[derive(Clone)]
pub(crate) enum Operand {
    Value(Value),
    /// An expression that is evaluated when the step runs.
    Computed(Arc<Formula>),
    /// The value that this variable has when the step runs.
    Read(Arc<Variable>),
}

/// One single value in an array or a structure, and the value that it is given or compared with.
pub(crate) type PartValue = (Arc<Variable>, Operand);

/// An expression, with its text for reports.
pub(crate) struct Formula {
    pub expression: Expression,
    pub text: String,
}

impl Operand {
    pub fn describe(&self, target: &Variable) -> String {
        match self {
            Operand::Value(value) => value.to_literal(target.ty()),
            Operand::Computed(computed) => computed.text.clone(),
            Operand::Read(variable) => variable.name().into(),
        }
    }
}

/// Something that is true or false of a controller: one variable against fixed values, or any ST condition.
#[derive(Clone)]
pub(crate) enum Check {
    Variable(Arc<Variable>, Expectation),
    Condition(Arc<Condition>),
}

pub(crate) struct Condition {
    pub text: String,
    pub expression: Arc<Expression>,
    /// The sides of a comparison that are more than a variable or a literal.
    pub sides: Vec<(String, Expression)>,
    pub variables: Vec<Arc<Variable>>,
    /// The comparisons of whole arrays and structures in the condition. `expression` makes them part by part.
    pub wholes: Vec<WholeComparison>,
}

/// A comparison such as `a = [1, 2, 3]`. It is kept so that a failure can show the parts that differ.
pub(crate) struct WholeComparison {
    pub text: String,
    /// Whether the operator is `=`, and not `<>`.
    pub wants_equal: bool,
    /// Each single value, and what it is compared with.
    pub parts: Vec<PartValue>,
}

#[derive(Clone)]
pub(crate) enum Expectation {
    Compare(Comparison, Value),
    /// A range that includes both of its ends.
    Between(Value, Value),
    /// An expected value, and the tolerance around it.
    Near(Value, Value),
}

impl Check {
    /// What must stay the same for the check's result to stay the same, when idle scans are skipped.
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

    /// The check in words that can be the subject of a sentence: `x` in place of `x = TRUE`.
    pub fn as_event(&self) -> String {
        match self {
            Check::Variable(variable, Expectation::Compare(Comparison::Equal, Value::Bool(is_on))) => {
                format!("{}{}", if *is_on { "" } else { "NOT " }, variable.name())
            }
            _ => self.describe(),
        }
    }

    /// What the check expects, written as a condition.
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

/// The type in which a value is read if a variable of type `ty` is compared with it. For a subrange this is the base
/// type, because a subrange variable can hold values outside its bounds.
pub(crate) fn comparable(ty: &Type) -> Type {
    ty.elementary().map_or_else(|| ty.clone(), Type::from)
}

/// A number as a real. Any other value gives NaN.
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
