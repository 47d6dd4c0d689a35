//! Reads one instruction, and checks it against the controller's variables.

use std::cell::RefCell;
use std::sync::Arc;

use scanrig_lang::{Diagnostic, Names, Setup, Shape, Span, Type, Value, Variable, did_you_mean, shape_of};
use scanrig_vm::Expression;

use crate::calendar::CalendarSetting;
use crate::codes;
use crate::phrase::Phrase;
use crate::plan::{Action, Formula, Hold, Operand};

pub(crate) const KEYWORDS: [&str; 42] = [
    "SET", "RESET", "ASSIGN", "WAIT", "LOG", "CHECK", "TEST", "UNIT", "FORCE", "RELEASE", "MOCK", "REPEAT",
    "END", "EXPECT", "AT", "WHEN", "WATCH", "ALARM", "EVENT", "ALWAYS", "NEVER", "CUT", "RESTORE", "TIMER",
    "RESTART", "CLOCK", "PULSE", "RAMP", "HOLD", "DURING", "UNMOCK", "DEFINE", "DO", "INCLUDE", "FOR",
    "EACH", "LET", "ALIAS", "POINTS", "TAG", "SKIP", "KNOWN",
];

/// Reads instructions, and checks their names and types against one setup.
pub(super) struct Reader<'a> {
    pub setup: &'a Arc<Setup>,
    /// The names of the setup, with the test's aliases.
    pub names: Names<'a>,
    /// The warnings about the expressions that have been read so far.
    pub warnings: RefCell<Vec<Diagnostic>>,
}

impl<'a> Reader<'a> {
    pub fn new(setup: &'a Arc<Setup>, names: Names<'a>) -> Reader<'a> {
        Reader { setup, names, warnings: RefCell::default() }
    }

    /// The value of a literal, or of a name from the enumeration `ty` that is no alias. Anything else gives `None`.
    pub fn literal(&self, phrase: Phrase<'_>, ty: &Type) -> Option<Result<Value, Diagnostic>> {
        let parse = || Value::parse(phrase.text, ty).map_err(|error| error.at(phrase.span));
        match (shape_of(phrase.text), ty) {
            (Shape::Literal, Type::String(_)) if !phrase.text.starts_with(['\'', '"']) => Some(Err(phrase
                .error(codes::TEST_OPERAND_WRONG, format!("`{}` is not a value of type {ty}", phrase.text))
                .with_hint("a string stands in quotes: 'text'"))),
            (Shape::Literal, _) => Some(parse()),
            (Shape::Name, Type::Enumeration(_)) if !self.names.is_alias(phrase.text) => parse().ok().map(Ok),
            _ => None,
        }
    }

    /// Reads one line into its actions. An instruction with several names gives an action for each. Errors go
    /// to `diagnostics`.
    pub fn instruction(&self, line: Phrase<'_>, diagnostics: &mut Vec<Diagnostic>) -> Vec<Action> {
        let (keyword, rest) = line.keyword();
        let upper = keyword.text.to_ascii_uppercase();
        let each = |action: &dyn Fn(Phrase<'_>) -> Result<Action, Diagnostic>| {
            rest.words().into_iter().map(action).collect()
        };
        let actions: Vec<Result<Action, Diagnostic>> = match upper.as_str() {
            _ if let Some(actions) = self.scenario(&upper, line, rest) => actions,
            "LOG" => vec![Ok(Action::Log(rest.text.into()))],
            "SET" | "RESET" | "RELEASE" | "MOCK" | "UNMOCK" | "ASSIGN" | "FORCE" | "CUT" | "RESTORE"
                if rest.words().is_empty() =>
            {
                vec![Err(line.error(codes::INSTRUCTION_MALFORMED, format!("{upper} needs a name")))]
            }
            "SET" | "RESET" => each(&|name| self.switch("SET and RESET need", name, upper == "SET")),
            "RELEASE" => each(&|name| self.release(name)),
            "CUT" | "RESTORE" => each(&|name| self.cut(name, upper == "CUT")),
            "MOCK" | "UNMOCK" => {
                let action = if upper == "MOCK" { Action::Mock } else { Action::Unmock };
                let actions =
                    |name| self.instances(&upper, name).map(|all| all.into_iter().map(action).collect());
                rest.words().into_iter().map(actions).flat_map(several).collect()
            }
            "PULSE" => several(self.pulse(line, rest).map(|pulse| pulse.waiting())),
            "RAMP" => vec![self.ramp(line, rest)],
            "HOLD" => several(self.hold(line, rest)),
            "ASSIGN" => vec![self.assignment(rest, Hold::Once)],
            "FORCE" => vec![self.assignment(rest, Hold::Forced)],
            "TIMER" => vec![
                crate::timer::TimerState::read(&self.names, line, rest)
                    .map(|state| Action::Timer(state.into())),
            ],
            "CLOCK" => vec![self.clock(line, rest)],
            "ALIAS" | "POINTS" | "TAG" | "SKIP" | "KNOWN" => {
                let message = format!("{upper} describes a test, and cannot stand here");
                vec![Err(line.error(codes::INSTRUCTION_MALFORMED, message))]
            }
            "RESTART" => vec![self.restart(rest)],
            "WAIT" => vec![self.wait(line, rest)],
            "CHECK" => vec![self.check_line(rest)],
            "EXPECT" => vec![Ok(Action::ExpectFault)],
            "END" | "DURING" => vec![Err(
                rest.error(codes::INSTRUCTION_MALFORMED, format!("{upper} stands alone on its line"))
            )],
            _ => {
                let shown = if keyword.is_empty() { line } else { keyword };
                let hint = did_you_mean(&upper, KEYWORDS)
                    .unwrap_or(format!("the instructions are {}", KEYWORDS.join(", ")));
                vec![Err(shown
                    .error(codes::UNKNOWN_TEST_INSTRUCTION, format!("unknown instruction `{}`", shown.text))
                    .with_hint(hint))]
            }
        };
        actions
            .into_iter()
            .filter_map(|action| action.map_err(|error| diagnostics.push(error)).ok())
            .collect()
    }

    pub(super) fn writable(&self, name: Phrase<'_>) -> Result<Arc<Variable>, Diagnostic> {
        let variable = self.names.variable(name.text, name.span)?;
        variable.check_writable().map_err(|error| error.at(name.span))?;
        Ok(Arc::new(variable))
    }

    /// Reads the name of a BOOL to switch on or off. `who_needs` starts the message about another type.
    pub(super) fn switch(&self, who_needs: &str, name: Phrase<'_>, on: bool) -> Result<Action, Diagnostic> {
        let variable = self.writable(name)?;
        if !variable.ty().is_bool() {
            return Err(name
                .error(
                    codes::TEST_OPERAND_WRONG,
                    format!("{who_needs} a BOOL, but `{}` is {}", name.text, variable.ty()),
                )
                .with_hint(format!("write `ASSIGN {}` and a value", name.text)));
        }
        Ok(Action::Write(variable, Operand::Value(Value::Bool(on))))
    }

    /// Reads one name after CUT or RESTORE, which write the variable `cut` of that link.
    fn cut(&self, name: Phrase<'_>, is_cut: bool) -> Result<Action, Diagnostic> {
        let links = self.setup.links();
        let Some(link) = links.iter().find(|link| name.is(link.name())) else {
            let names: Vec<&str> = links.iter().map(Variable::name).collect();
            let all = if names.is_empty() {
                "`links` in project.ron declares one".into()
            } else {
                format!("the links are {}", names.join(", "))
            };
            return Err(name
                .error(codes::UNKNOWN_LINK_IN_TEST, format!("there is no link `{}`", name.text))
                .with_hint(did_you_mean(name.text, names).unwrap_or(all)));
        };
        let variable = self
            .setup
            .variable(&format!("{}.cut", link.name()), Span::NOWHERE)
            .map_err(|error| error.at(name.span))?;
        Ok(Action::Write(Arc::new(variable), Operand::Value(Value::Bool(is_cut))))
    }

    fn clock(&self, line: Phrase<'_>, date: Phrase<'_>) -> Result<Action, Diagnostic> {
        let setting = CalendarSetting::read(self.setup, line, date)?;
        self.warnings.borrow_mut().extend(setting.warning(line.span));
        Ok(Action::Clock(Arc::new(setting)))
    }

    fn restart(&self, rest: Phrase<'_>) -> Result<Action, Diagnostic> {
        let words = rest.words();
        let kind = words.first().filter(|word| word.is("WARM") || word.is("COLD"));
        let controller = match &words[usize::from(kind.is_some())..] {
            [] => None,
            [name] => Some(name.text),
            [_, extra, ..] => {
                return Err(extra.error(
                    codes::INSTRUCTION_MALFORMED,
                    "write `RESTART`, then WARM or COLD, then at most one controller",
                ));
            }
        };
        let restart = self.setup.restart(kind.is_some_and(|kind| kind.is("WARM")), controller);
        restart.map(Action::Restart).map_err(|error| error.at(rest.span))
    }

    /// Reads one name after RELEASE. An array or a structure stands for all its parts.
    fn release(&self, name: Phrase<'_>) -> Result<Action, Diagnostic> {
        match self.compound(name).filter(|whole| !whole.is_instance()) {
            Some(whole) => Ok(Action::Release(Arc::new(whole))),
            None => self.writable(name).map(Action::Release),
        }
    }

    /// Reads what follows ASSIGN or FORCE: a name, and a value or an expression.
    fn assignment(&self, phrase: Phrase<'_>, hold: Hold) -> Result<Action, Diagnostic> {
        let name = phrase.words()[0];
        let (_, mut value) = phrase.around(name);
        if let Some(rest) = value.text.strip_prefix(":=") {
            value = value.part(2..2 + rest.len());
        }
        let is_single = matches!(shape_of(value.text), Shape::Literal) || value.is_empty();
        if let Some(whole) = (!is_single).then(|| self.compound(name)).flatten() {
            return self.write_whole(&whole, value, hold);
        }
        let variable = self.writable(name)?;
        if value.is_empty() {
            return Err(
                name.error(codes::INSTRUCTION_MALFORMED, format!("expected a value after `{}`", name.text))
            );
        }
        let operand = self.operand(&variable, value)?;
        Ok(if hold == Hold::Forced {
            Action::Force(variable, operand)
        } else {
            Action::Write(variable, operand)
        })
    }

    /// Reads `value` as a literal or an expression that can be written to `variable`.
    pub(super) fn operand(&self, variable: &Variable, value: Phrase<'_>) -> Result<Operand, Diagnostic> {
        let operand = match self.literal(value, variable.ty()) {
            Some(value) => Operand::Value(value?),
            None => {
                // An integer is computed in full, so that a result that does not fit is refused and not wrapped.
                let query = self.names.query(value.text, value.span, Some(variable.ty()))?;
                let is_integer = variable.ty().elementary().is_some_and(scanrig_lang::Elementary::is_integer);
                let query = if is_integer {
                    self.names.query(value.text, value.span, Some(&widest_like(variable.ty())))?
                } else {
                    query
                };
                self.warnings.borrow_mut().extend_from_slice(query.warnings());
                Operand::Computed(Arc::new(Formula {
                    expression: Expression::new(self.setup, query),
                    text: value.text.into(),
                }))
            }
        };
        Ok(operand)
    }

    fn wait(&self, line: Phrase<'_>, rest: Phrase<'_>) -> Result<Action, Diagnostic> {
        let (keyword, condition) = rest.keyword();
        if rest.is_empty() {
            return Err(line.error(
                codes::INSTRUCTION_MALFORMED,
                "WAIT needs a duration, as in `WAIT 6 S` or `WAIT 1 C`",
            ));
        } else if !keyword.is("UNTIL") {
            return rest.duration().map(Action::Wait);
        }
        let Some(within) = condition.words().into_iter().rfind(|word| word.is("WITHIN")) else {
            return Err(line
                .error(codes::WAIT_WITHOUT_LIMIT, "WAIT UNTIL needs a time limit")
                .with_hint("end the line with, say, `WITHIN 5 S`"));
        };
        let (condition, limit) = condition.around(within);
        Ok(Action::WaitUntil(self.check(condition)?, limit.duration()?))
    }
}

/// The actions of a line that has several, or else its error.
fn several(read: Result<Vec<Action>, Diagnostic>) -> Vec<Result<Action, Diagnostic>> {
    read.map_or_else(|error| vec![Err(error)], |actions| actions.into_iter().map(Ok).collect())
}

/// The 64-bit integer type that holds every value of the integer type `ty`.
fn widest_like(ty: &Type) -> Type {
    use scanrig_lang::Elementary::{Lint, Lword, Ulint};
    (if matches!(ty.elementary(), Some(Ulint | Lword)) { Ulint } else { Lint }).into()
}
