//! Reads the first line of a FOR into the values of its counter.

use scanrig_lang::{Diagnostic, Names, Span};

use super::arguments::{Filled, names_in};
use super::arithmetic::whole_number;
use super::scopes::Scopes;
use super::words::{Words, is_name};
use crate::codes;
use crate::phrase::Phrase;

pub(super) struct Rounds {
    first: i64,
    step: i64,
    pub count: u128,
}

impl Rounds {
    /// Reads the FOR `line`, which is `filled` once its parameters are replaced.
    pub fn read(
        line: Phrase<'_>,
        filled: &Filled<'_>,
        names: &Names<'_>,
        scopes: &Scopes,
    ) -> Result<Rounds, Diagnostic> {
        let text = &*filled.text;
        let malformed = |message: &str| line.error(codes::INSTRUCTION_MALFORMED, message);
        let misuse = || {
            malformed("this is not how FOR is written")
                .with_hint("write it like `FOR i FROM 1 TO 8`, or `FOR i FROM 8 TO 1 BY -1`")
        };
        let keywords = Words::of(text).keywords;
        let Some((counter, keywords)) = keywords.split_first() else { return Err(misuse()) };
        let counter = &text[counter.clone()];
        let is_expected = |(word, expected): (&std::ops::Range<usize>, &str)| {
            text[word.clone()].eq_ignore_ascii_case(expected)
        };
        if !is_name(counter)
            || counter != line.keyword().1.keyword().0.text
            || !(2..=3).contains(&keywords.len())
            || !keywords.iter().zip(["FROM", "TO", "BY"]).all(is_expected)
        {
            return Err(misuse());
        } else if scopes.argument(counter).is_some() {
            return Err(malformed(&format!(
                "`{counter}` already has a value here, so it cannot count this FOR"
            ))
            .with_hint("give the counter another name"));
        }
        let mut numbers = Vec::new();
        let mut is_literal = filled.replacements.is_empty();
        for (position, keyword) in keywords.iter().enumerate() {
            let bound =
                text[keyword.end..keywords.get(position + 1).map_or(text.len(), |next| next.start)].trim();
            if bound.is_empty() || super::words::lacks_operator(bound) {
                return Err(misuse());
            }
            let literal = whole_number(bound);
            is_literal &= literal.is_some();
            numbers.push(literal.map_or_else(|| constant(bound, line.span, names, scopes), Ok)?);
        }
        let (first, last, step) = (numbers[0], numbers[1], numbers.get(2).copied().unwrap_or(1));
        if step == 0 {
            return Err(malformed("with `BY 0`, this FOR would never end"));
        }
        let distance = (i128::from(last) - i128::from(first)) * i128::from(step.signum());
        let count =
            u128::try_from(distance).map_or(0, |distance| distance / u128::from(step.unsigned_abs()) + 1);
        if count == 0 && is_literal {
            let hint = if step > 0 { "to count down, add `BY -1`" } else { "to count up, remove BY" };
            return Err(malformed(&format!("from {first} to {last}, this FOR has no round")).with_hint(hint));
        }
        Ok(Rounds { first, step, count })
    }

    pub fn values(&self) -> impl Iterator<Item = i64> {
        let values = std::iter::successors(Some(self.first), |value| value.checked_add(self.step));
        values.take(usize::try_from(self.count).unwrap_or(usize::MAX))
    }
}

/// The value of a `bound` that names constants of the program. It stands in the line at `span`.
fn constant(bound: &str, span: Span, names: &Names<'_>, scopes: &Scopes) -> Result<i64, Diagnostic> {
    let note = "the rounds of a FOR are made before the test runs, so its bounds must be constant integers";
    if let Some(name) = names_in(&format!("LET {bound}")).into_iter().find(|name| scopes.is_remembered(name))
    {
        let message = format!("`{name}` gets its value from a LET, while the test runs");
        return Err(codes::TEST_OPERAND_WRONG.error(span, message).with_note(note));
    }
    names.constant_integer(bound, Span::NOWHERE).map_err(|error| error.at(span).with_note(note))
}
