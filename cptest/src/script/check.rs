//! Reads what follows CHECK: one of the keyword forms, or any condition.

use std::sync::Arc;

use scanrig_lang::{
    Comparison, Diagnostic, Elementary, Shape, Span, Type, Value, Variable, did_you_mean, shape_of,
};
use scanrig_vm::Expression;

use super::arguments::inside_brackets;
use super::instruction::Reader;
use crate::codes;
use crate::phrase::Phrase;
use crate::plan::{Action, Check, Condition, Expectation, as_real, comparable};

const COMPARISONS: [(&str, Comparison); 6] = [
    ("EQ", Comparison::Equal),
    ("NEQ", Comparison::NotEqual),
    ("LT", Comparison::Less),
    ("LTE", Comparison::LessOrEqual),
    ("GT", Comparison::Greater),
    ("GTE", Comparison::GreaterOrEqual),
];

/// An example of each keyword form, for hints.
const EXAMPLES: [&str; 9] = [
    "EQ a 5",
    "NEQ a 5",
    "LT a 5",
    "LTE a 5",
    "GT a 5",
    "GTE a 5",
    "ISTRUE a",
    "ISFALSE a",
    "NEAR a 1.5 0.01",
];

/// Splits `condition, "message"` into the condition and the text of the message.
fn with_message(phrase: Phrase<'_>) -> Option<(Phrase<'_>, String)> {
    let quoted = *phrase.words().last()?;
    let (before, after) = phrase.around(quoted);
    let condition = before.part(0..before.text.strip_suffix(',')?.len());
    let quote = quoted.text.chars().next().filter(|c| matches!(c, '"' | '\'') && after.is_empty())?;
    let mut characters = quoted.text[1..].strip_suffix(quote)?.chars().peekable();
    let mut message = String::new();
    while let Some(c) = characters.next() {
        // As in ST, `$` escapes a quote and itself.
        message.push(characters.next_if(|next| c == '$' && "$'\"".contains(*next)).unwrap_or(c));
    }
    Some((condition, message))
}

impl Reader<'_> {
    /// Reads what follows CHECK. A string at its end is a message only if it is no operand, as it is in
    /// `CHECK EQ name, 'pump'`.
    pub fn check_line(&self, phrase: Phrase<'_>) -> Result<Action, Diagnostic> {
        match (self.check(phrase), with_message(phrase)) {
            (Err(_), Some((condition, message))) if message.trim().is_empty() => {
                self.check(condition).map(Action::Check)
            }
            (Err(_), Some((condition, message))) => {
                Ok(Action::CheckWithMessage(self.check(condition)?, message))
            }
            (check, _) => check.map(Action::Check),
        }
    }

    /// Reads a keyword form such as `EQ a 5`, the name of a BOOL, or a condition in ST.
    pub fn check(&self, phrase: Phrase<'_>) -> Result<Check, Diagnostic> {
        let words = phrase.words();
        let Some((&keyword, operands)) = words.split_first() else {
            return Err(phrase.error(codes::INSTRUCTION_MALFORMED, "expected a condition"));
        };
        // An expression in brackets is one operand, unless it is the argument of the program's own function.
        let is_plain = |operand: &Phrase<'_>| {
            shape_of(operand.text) != Shape::Other
                || (inside_brackets(*operand).is_some() && self.setup.pou(keyword.text).is_none())
        };
        let are_plain = operands.len() <= 3 && operands.iter().all(is_plain);
        let comparison =
            COMPARISONS.iter().find(|(name, _)| keyword.is(name)).map(|&(_, comparison)| comparison);
        match (comparison, operands) {
            (Some(comparison), &[subject, expected])
                if are_plain
                    || (expected.text.starts_with(['[', '(']) && self.compound(subject).is_some()) =>
            {
                self.comparison(subject, comparison, expected, phrase.span)
            }
            (_, &[subject]) if are_plain && (keyword.is("ISTRUE") || keyword.is("ISFALSE")) => {
                self.truth(subject, keyword.is("ISTRUE"))
            }
            (_, &[subject, expected, tolerance]) if are_plain && keyword.is("NEAR") => {
                self.near(subject, expected, tolerance, phrase.span)
            }
            (_, [])
                if let Some(variable) =
                    self.plain_variable(phrase).filter(|variable| variable.ty().is_bool()) =>
            {
                Ok(Check::Variable(variable, Expectation::Compare(Comparison::Equal, Value::Bool(true))))
            }
            _ => self
                .condition(phrase.text, phrase.span)
                .map_err(|error| keyword_error(keyword, operands, are_plain, phrase).unwrap_or(error)),
        }
    }

    /// The variable that a name stands for, if it has a fixed place and a single value.
    fn plain_variable(&self, name: Phrase<'_>) -> Option<Arc<Variable>> {
        self.names
            .variable(name.text, name.span)
            .ok()
            .filter(|variable| !variable.ty().is_compound())
            .map(Arc::new)
    }

    fn comparison(
        &self,
        subject: Phrase<'_>,
        comparison: Comparison,
        expected: Phrase<'_>,
        span: Span,
    ) -> Result<Check, Diagnostic> {
        if let Some(variable) = self.plain_variable(subject)
            && let Some(value) = self.literal(expected, &comparable(variable.ty()))
        {
            return Ok(Check::Variable(variable, Expectation::Compare(comparison, value?)));
        }
        self.rewritten(
            &format!("{} {} {}", subject.text, comparison.symbol(), expected.text),
            &[subject, expected],
            span,
        )
    }

    fn truth(&self, subject: Phrase<'_>, expected: bool) -> Result<Check, Diagnostic> {
        self.names.query(subject.text, subject.span, Some(&Type::BOOL))?;
        match self.plain_variable(subject) {
            Some(variable) => {
                Ok(Check::Variable(variable, Expectation::Compare(Comparison::Equal, Value::Bool(expected))))
            }
            None => self.rewritten(
                &format!("{} = {}", subject.text, Value::Bool(expected).to_literal(&Type::BOOL)),
                &[],
                subject.span,
            ),
        }
    }

    /// Reads `NEAR subject expected tolerance`. Unless that is a variable and two literals, it becomes a
    /// condition in ST.
    fn near(
        &self,
        subject: Phrase<'_>,
        expected: Phrase<'_>,
        tolerance: Phrase<'_>,
        span: Span,
    ) -> Result<Check, Diagnostic> {
        if let Some(variable) = self.plain_variable(subject) {
            let compared = comparable(variable.ty());
            let (fallback, tolerance_type): (Type, Type) = match compared.elementary() {
                Some(ty) if ty.is_temporal() => (compared.clone(), Elementary::Time.into()),
                Some(ty) if ty.is_integer() || ty.is_real() => {
                    (Elementary::Lreal.into(), Elementary::Lreal.into())
                }
                _ => {
                    return Err(subject.error(
                        codes::TEST_OPERAND_WRONG,
                        format!("NEAR needs a number or a time, but `{}` is {compared}", subject.text),
                    ));
                }
            };
            let read = |phrase, first: &Type, second: &Type| {
                self.literal(phrase, first)
                    .and_then(|value| value.map(Ok).ok().or_else(|| self.literal(phrase, second)))
            };
            let is_integer = compared.elementary().is_some_and(Elementary::is_integer);
            if let (Some(value), Some(size)) = (
                read(expected, &compared, &fallback),
                read(tolerance, if is_integer { &compared } else { &tolerance_type }, &tolerance_type),
            ) {
                let (value, size) = (value?, size?);
                return if as_real(&size) >= 0.0 {
                    Ok(Check::Variable(variable, Expectation::Near(value, size)))
                } else {
                    Err(tolerance.error(codes::EMPTY_EXPECTATION, "a tolerance cannot be negative"))
                };
            }
        }
        let (a, b) = (subject.text, expected.text);
        self.rewritten(
            &format!("MAX({a}, {b}) - MIN({a}, {b}) <= {}", tolerance.text),
            &[subject, expected, tolerance],
            span,
        )
    }

    /// Checks a keyword form that was rewritten as the expression `text`. That text is in no file, so an error is
    /// placed at the operand that causes it, or else at `span`.
    fn rewritten(&self, text: &str, operands: &[Phrase<'_>], span: Span) -> Result<Check, Diagnostic> {
        let earlier = self.warnings.borrow().len();
        let check = self.condition(text, Span::NOWHERE);
        for warning in &mut self.warnings.borrow_mut()[earlier..] {
            *warning = warning.clone().at(span);
        }
        check.map_err(|error| {
            let culprit =
                operands.iter().find(|operand| self.names.query(operand.text, operand.span, None).is_err());
            error.at(culprit.map_or(span, |operand| operand.span))
        })
    }

    /// Checks `text` as a condition in ST. It also compiles the computed sides of a comparison, so that a
    /// failure can show their values.
    fn condition(&self, text: &str, span: Span) -> Result<Check, Diagnostic> {
        let query = match self.names.query(text, span, Some(&Type::BOOL)) {
            Ok(query) => query,
            // ST itself cannot compare whole arrays and structures.
            Err(error) => {
                return self.whole_condition(Phrase::new(text, span.part(0..text.len())))?.ok_or(error);
            }
        };
        self.warnings.borrow_mut().extend_from_slice(query.warnings());
        let sides = query.compared().iter().filter_map(|side| {
            let side =
                text.get(side.range().start - span.range().start..side.range().end - span.range().start)?;
            let is_named =
                shape_of(side) == Shape::Literal || self.names.variable(side, Span::NOWHERE).is_ok();
            let query = self.names.query(side, Span::NOWHERE, None).ok().filter(|_| !is_named)?;
            (shape_of(side) != Shape::Name || side.contains('['))
                .then(|| (side.to_string(), Expression::new(self.setup, query)))
        });
        let (sides, variables) =
            (sides.collect(), self.names.operands(text).into_iter().map(Arc::new).collect());
        Ok(Check::Condition(Arc::new(Condition {
            text: text.into(),
            expression: Arc::new(Expression::new(self.setup, query)),
            sides,
            variables,
            wholes: Vec::new(),
        })))
    }
}

/// The error for a line that is no valid expression, and looks like a keyword form gone wrong.
fn keyword_error(
    keyword: Phrase<'_>,
    operands: &[Phrase<'_>],
    are_plain: bool,
    whole: Phrase<'_>,
) -> Option<Diagnostic> {
    let names = EXAMPLES.map(|example| example.split(' ').next().unwrap_or(example));
    let starts_plainly = operands.first().is_none_or(|first| shape_of(first.text) == Shape::Name);
    match names.iter().position(|name| keyword.is(name)) {
        Some(form) if starts_plainly => {
            let hint = format!(
                "write it like `CHECK {}`, with names and literals; or write a condition, like `CHECK a + 1 > b`",
                EXAMPLES[form]
            );
            Some(
                whole
                    .error(
                        codes::CHECK_MALFORMED,
                        format!("these are not the operands that CHECK {} takes", names[form]),
                    )
                    .with_hint(hint),
            )
        }
        None if are_plain
            && starts_plainly
            && !operands.is_empty()
            && shape_of(keyword.text) == Shape::Name =>
        {
            let hint = did_you_mean(keyword.text, names).unwrap_or(format!(
                "the operators are {}; or write a condition, like `CHECK a = 5`",
                names.join(", ")
            ));
            Some(
                keyword
                    .error(codes::CHECK_MALFORMED, format!("unknown CHECK operator `{}`", keyword.text))
                    .with_hint(hint),
            )
        }
        _ => None,
    }
}
