//! Syntax errors: cheap to make while parsing, and put into words afterwards.

use chumsky::DefaultExpected;
use chumsky::error::{Error, LabelError};
use chumsky::span::SimpleSpan;
use chumsky::util::MaybeRef;

use super::Tokens;
use crate::codes;
use crate::text::token::{Kind, SPELLINGS, Token};
use scanrig_base::diagnostic::Diagnostic;
use scanrig_base::name::did_you_mean;
use scanrig_base::source::Span;

/// Things that can be expected, other than a token with one spelling.
#[derive(Clone, Copy)]
pub(super) enum Wanted {
    Name,
    Expression,
    Type,
    Statement,
    Declaration,
    Item,
    ConfigurationPart,
    Address,
    CaseLabel,
    On,
    From,
    Number,
    Instruction,
    LineEnd,
    ChartPart,
    Qualifier,
    End,
}

const DESCRIPTIONS: [&str; 17] = [
    "a name",
    "an expression",
    "a type",
    "a statement",
    "a declaration",
    "PROGRAM, FUNCTION_BLOCK, FUNCTION, TYPE or CONFIGURATION",
    "VAR_GLOBAL, RESOURCE, TASK or PROGRAM",
    "an address such as %IX0.0",
    "a CASE label",
    "`ON`",
    "`FROM`",
    "a number",
    "an instruction",
    "the end of the line",
    "STEP, TRANSITION or ACTION",
    "a qualifier (N, R, S, P, P0, P1, L, D, SD, DS, SL)",
    "nothing more",
];

/// A set of token kinds and [`Wanted`] things.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Expected(u128);

impl From<Kind> for Expected {
    fn from(kind: Kind) -> Expected {
        Expected(1 << kind as u32)
    }
}

impl From<Wanted> for Expected {
    fn from(wanted: Wanted) -> Expected {
        Expected(1 << (127 - wanted as u32))
    }
}

impl Expected {
    fn has(self, other: impl Into<Expected>) -> bool {
        self.0 & other.into().0 != 0
    }

    fn words(self) -> String {
        let things =
            DESCRIPTIONS.iter().enumerate().filter(|(index, _)| self.has(Expected(1 << (127 - index))));
        let tokens =
            SPELLINGS.iter().filter(|&&(kind, _)| self.has(kind)).map(|(_, text)| format!("`{text}`"));
        let mut words: Vec<String> = things.map(|(_, text)| text.to_string()).chain(tokens).collect();
        let last = words.pop().unwrap_or("something else".into());
        if words.is_empty() { last } else { format!("{} or {last}", words.join(", ")) }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct SyntaxError {
    /// The position of the offending token.
    at: usize,
    expected: Expected,
    /// The keyword whose end is missing.
    opener: Option<Span>,
}

impl SyntaxError {
    pub fn new(at: usize, expected: impl Into<Expected>) -> SyntaxError {
        SyntaxError { at, expected: expected.into(), opener: None }
    }

    pub fn closing(self, opener: Span) -> SyntaxError {
        SyntaxError { opener: Some(opener), ..self }
    }
}

impl<'a> LabelError<'a, Tokens<'a>, DefaultExpected<'a, Token<'a>>> for SyntaxError {
    fn expected_found<E: IntoIterator<Item = DefaultExpected<'a, Token<'a>>>>(
        _: E,
        _: Option<MaybeRef<'a, Token<'a>>>,
        span: SimpleSpan,
    ) -> Self {
        SyntaxError::new(span.start, Expected::default())
    }
}

impl<'a> Error<'a, Tokens<'a>> for SyntaxError {
    fn merge(self, other: Self) -> Self {
        match self.at.cmp(&other.at) {
            std::cmp::Ordering::Less => other,
            std::cmp::Ordering::Greater => self,
            std::cmp::Ordering::Equal => {
                SyntaxError { expected: Expected(self.expected.0 | other.expected.0), ..self }
            }
        }
    }
}

/// Words the errors, and leaves out those that only follow from an earlier one.
pub(super) fn report(mut errors: Vec<SyntaxError>, tokens: Tokens<'_>, diagnostics: &mut Vec<Diagnostic>) {
    errors.sort_by_key(|error| error.at);
    let mut previous: Option<usize> = None;
    for error in errors {
        let at = error.at.min(tokens.len() - 1);
        let since = previous.map(|previous| &tokens[previous..at]);
        let is_in_same_item = since.is_some_and(|since| !since.iter().any(|token| token.kind.starts_item()));
        let is_about_blocks =
            error.opener.is_some() || tokens[at].kind.is_boundary() && tokens[at].kind != Kind::Else;
        let is_echo = since.is_some_and(|since| since.len() <= 1)
            || (is_in_same_item && is_about_blocks && !error.expected.has(Kind::Semicolon))
            || tokens[at.saturating_sub(1)..=at].iter().any(|token| token.kind == Kind::Invalid);
        if !is_echo {
            diagnostics.push(describe(SyntaxError { at, ..error }, tokens));
        }
        previous = Some(at);
    }
}

fn describe(error: SyntaxError, tokens: Tokens<'_>) -> Diagnostic {
    let SyntaxError { at, expected, opener } = error;
    let (found, before) = (&tokens[at], at.checked_sub(1).map(|index| &tokens[index]));
    let shown =
        if found.kind == Kind::End { "the end of the text".into() } else { format!("`{}`", found.text) };
    let code = if opener.is_some() { codes::MISSING_END_KEYWORD } else { codes::UNEXPECTED_TOKEN };
    let mut diagnostic = code.error(found.span, format!("expected {}, found {shown}", expected.words()));
    if let Some(opener) = opener {
        let is_if = expected.has(Kind::EndIf);
        let has_else_if =
            is_if
                && tokens[..at].windows(2).rev().take_while(|pair| pair[0].span > opener).any(|pair| {
                    pair[0].kind == Kind::Else && pair[1].kind == Kind::If && !pair[1].starts_line
                });
        return diagnostic
            .with_related(opener, "this is still open")
            .with_optional_hint(has_else_if.then(|| "`ELSE IF` opens a second IF: write `ELSIF`".into()));
    }
    // What is missing at the end of a line is reported there, and not on the line that follows.
    let starts_anew = [
        Wanted::Statement,
        Wanted::Declaration,
        Wanted::Item,
        Wanted::ConfigurationPart,
        Wanted::CaseLabel,
        Wanted::Instruction,
        Wanted::ChartPart,
    ];
    let is_unfinished = found.starts_line && !starts_anew.iter().any(|&wanted| expected.has(wanted));
    if let Some(before) = before.filter(|_| is_unfinished) {
        let words = if expected.has(Kind::Semicolon) { "`;`".into() } else { expected.words() };
        diagnostic = code.error(before.span.after(), format!("expected {words} after `{}`", before.text));
    }
    diagnostic.with_optional_hint(hint(expected, found, before))
}

fn hint(expected: Expected, found: &Token<'_>, before: Option<&Token<'_>>) -> Option<String> {
    let keywords = || {
        SPELLINGS.iter().filter(|(kind, _)| kind.is_keyword() && *kind != found.kind).map(|&(_, text)| text)
    };
    let misspelt = |token: &Token<'_>| {
        (token.kind == Kind::Name && token.text.len() > 3)
            .then(|| did_you_mean(token.text, keywords()))
            .flatten()
    };
    let before_kind = before.map(|token| token.kind);
    let fixed = match found.kind {
        Kind::Equal if expected.has(Kind::Assign) => "assign with `:=`; `=` compares",
        Kind::Equal if before_kind == Some(Kind::Equal) => "compare with a single `=`",
        Kind::Equal if expected.has(Kind::Semicolon) => "an initial value follows `:=`",
        Kind::Ampersand if before_kind == Some(Kind::Ampersand) => "write `AND`",
        Kind::Assign if expected.has(Kind::Then) || expected.has(Kind::Do) => {
            "compare with `=`; `:=` assigns"
        }
        Kind::If if before.is_some_and(|token| token.is_word("END")) => "write `END_IF`",
        Kind::Name
            if before_kind == Some(Kind::Integer)
                && ["s", "ms", "m", "h"].iter().any(|unit| found.is_word(unit)) =>
        {
            "a duration is written like `T#5s`"
        }
        kind if kind.starts_section() && expected.has(Wanted::Statement) => {
            "declarations go above the first statement"
        }
        kind if kind.is_boundary() && expected.has(Wanted::Statement) => {
            "nothing that it could belong to is open here"
        }
        kind if kind.is_keyword()
            && (expected.has(Wanted::Declaration) || expected.has(Wanted::Name) && !found.starts_line) =>
        {
            "a keyword cannot be a name"
        }
        _ => {
            return before
                .filter(|token| token.starts_line)
                .and_then(misspelt)
                .or_else(|| misspelt(found).filter(|_| !found.starts_line || expected.has(Wanted::Item)));
        }
    };
    Some(fixed.into())
}
