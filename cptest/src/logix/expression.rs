//! Turns an `Alarm_Expression` into Structured Text. All its numbers are reals, and a BOOL is 0 or 1.

use scanrig_lang::{Diagnostic, Elementary, Setup, Span, limits};

use crate::codes;

/// The operators by rising precedence, each with its spelling in ST.
const LEVELS: [&[(&str, &str)]; 6] = [
    &[("||", "OR")],
    &[("&&", "AND")],
    &[("==", "="), ("!=", "<>")],
    &[("<=", "<="), (">=", ">="), ("<", "<"), (">", ">")],
    &[("+", "+"), ("-", "-")],
    &[("*", "*"), ("/", "/"), ("%", "MOD")],
];
/// The most bytes of ST that an expression may become. `%` writes its operands twice, so the text can grow
/// fast.
const LONGEST: usize = 64 << 10;

/// A translated part of the expression. `Truth` holds ST of type BOOL, and `Number` ST of type LREAL.
enum Term {
    Truth(String),
    Number(String),
    /// A REAL variable. Compared with a literal, it stays a REAL: as an LREAL, 28.1 would not equal 28.1.
    Real(String),
    Literal(f64),
}

impl Term {
    fn truth(self) -> String {
        match self {
            Term::Truth(text) => text,
            other => format!("({} <> 0.0)", other.number()),
        }
    }

    fn number(self) -> String {
        match self {
            Term::Truth(text) => format!("BOOL_TO_LREAL({text})"),
            Term::Number(text) => text,
            Term::Real(name) => format!("REAL_TO_LREAL({name})"),
            Term::Literal(value) => format!("LREAL#{value:e}"),
        }
    }
}

struct Parser<'a> {
    rest: &'a str,
    setup: &'a Setup,
    /// The prefix that the names of this controller's tags need, such as `Pump.`.
    prefix: &'a str,
    depth: usize,
    /// Every unknown tag is reported, and not just the first.
    problems: Vec<Diagnostic>,
}

/// A tag as a name here. `Program:Main.x` is Logix's way to write `Main.x`.
pub(super) fn tag_name(prefix: &str, tag: &str) -> String {
    let scoped = tag.trim().split_once(':').filter(|(scope, _)| scope.eq_ignore_ascii_case("Program"));
    format!("{prefix}{}", scoped.map_or(tag.trim(), |(_, name)| name))
}

/// Translates `text` to a condition in ST. The errors have no place, because the caller knows the attribute.
pub(super) fn translate(text: &str, setup: &Setup, prefix: &str) -> Result<String, Vec<Diagnostic>> {
    let mut parser = Parser { rest: text, setup, prefix, depth: 0, problems: Vec::new() };
    let term = parser.level(0).and_then(|term| {
        if parser.rest.trim().is_empty() { Some(term) } else { parser.expected("an operator") }
    });
    term.filter(|_| parser.problems.is_empty()).map(Term::truth).ok_or(parser.problems)
}

impl Parser<'_> {
    fn refuse<T>(&mut self, message: String) -> Option<T> {
        self.problems.push(codes::ALARM_EXPRESSION_WRONG.error(Span::NOWHERE, message));
        None
    }

    fn expected<T>(&mut self, what: &str) -> Option<T> {
        let found: String = self.rest.trim().chars().take(20).collect();
        self.refuse(format!(
            "expected {what} in this expression, but found {}",
            if found.is_empty() { "its end".into() } else { format!("`{found}`") }
        ))
    }

    fn take(&mut self, symbol: &str) -> bool {
        self.rest.trim_start().strip_prefix(symbol).map(|rest| self.rest = rest).is_some()
    }

    /// Reads operands that are joined by the operators of `LEVELS[level]`, or by tighter ones.
    fn level(&mut self, level: usize) -> Option<Term> {
        let Some(operators) = LEVELS.get(level) else { return self.signed() };
        let mut left = self.level(level + 1)?;
        while let Some(&(_, operator)) = operators.iter().find(|(symbol, _)| self.take(symbol)) {
            left = match (level, left, self.level(level + 1)?) {
                (0 | 1, a, b) => Term::Truth(format!("({} {operator} {})", a.truth(), b.truth())),
                (2 | 3, Term::Real(name), Term::Literal(value)) if (value as f32).is_finite() => {
                    Term::Truth(format!("({name} {operator} REAL#{value:e})"))
                }
                (2 | 3, Term::Literal(value), Term::Real(name)) if (value as f32).is_finite() => {
                    Term::Truth(format!("(REAL#{value:e} {operator} {name})"))
                }
                (2 | 3, a, b) => Term::Truth(format!("({} {operator} {})", a.number(), b.number())),
                (_, a, b) if operator == "MOD" => Term::Number(format!(
                    "({0} - {1} * LINT_TO_LREAL(TRUNC({0} / {1})))",
                    a.number(),
                    b.number()
                )),
                (_, a, b) => Term::Number(format!("({} {operator} {})", a.number(), b.number())),
            };
            if matches!(&left, Term::Truth(text) | Term::Number(text) if text.len() > LONGEST) {
                return self.refuse("this expression is too long".into());
            }
        }
        Some(left)
    }

    /// Reads an operand with its signs and its power. A power binds more tightly than a sign, and from the
    /// right.
    fn signed(&mut self) -> Option<Term> {
        if self.depth == limits::NESTING / 4 {
            return self.refuse(format!(
                "this expression is nested more deeply than the limit of {} levels",
                limits::NESTING / 4
            ));
        }
        self.depth += 1;
        let term = match ["!", "-", "+"].into_iter().find(|sign| self.take(sign)) {
            Some("!") => Term::Truth(format!("(NOT {})", self.signed()?.truth())),
            Some("-") => match self.signed()? {
                Term::Literal(value) => Term::Literal(-value),
                other => Term::Number(format!("(-{})", other.number())),
            },
            Some(_) => self.signed()?,
            None => match self.primary()? {
                base if self.take("^") => {
                    Term::Number(format!("EXPT({}, {})", base.number(), self.signed()?.number()))
                }
                base => base,
            },
        };
        self.depth -= 1;
        Some(term)
    }

    fn primary(&mut self) -> Option<Term> {
        if self.take("(") {
            let inner = self.level(0)?;
            return if self.take(")") { Some(inner) } else { self.expected("`)`") };
        }
        let text = self.rest.trim_start();
        let is_number = text.starts_with(|c: char| c.is_ascii_digit() || c == '.');
        let ends = |&(at, c): &(usize, char)| {
            let is_exponent_sign = is_number && matches!(c, '+' | '-') && text[..at].ends_with(['e', 'E']);
            !(c.is_alphanumeric() || "_.:[],".contains(c) || is_exponent_sign)
        };
        let word = &text[..text.char_indices().find(ends).map_or(text.len(), |(at, _)| at)];
        let term = match word.parse::<f64>() {
            Ok(value) if is_number && value.is_finite() => Term::Literal(value),
            _ if word.is_empty() || is_number => return self.expected("a tag or a number"),
            _ if word.eq_ignore_ascii_case("true") || word.eq_ignore_ascii_case("false") => {
                Term::Truth(word.into())
            }
            _ => self.tag(&tag_name(self.prefix, word)).unwrap_or(Term::Literal(0.0)),
        };
        self.rest = &text[word.len()..];
        Some(term)
    }

    fn tag(&mut self, name: &str) -> Option<Term> {
        let variable =
            self.setup.variable(name, Span::NOWHERE).map_err(|error| self.problems.push(error)).ok()?;
        match variable.ty().elementary() {
            Some(Elementary::Bool) => Some(Term::Truth(name.into())),
            Some(Elementary::Real) => Some(Term::Real(name.into())),
            Some(Elementary::Lreal) => Some(Term::Number(name.into())),
            Some(ty) if ty.is_integer() => {
                Some(Term::Number(format!("{}_TO_LREAL({name})", scanrig_lang::Type::from(ty))))
            }
            _ => self
                .refuse(format!("an expression takes numbers and BOOLs, but `{name}` is {}", variable.ty())),
        }
    }
}
