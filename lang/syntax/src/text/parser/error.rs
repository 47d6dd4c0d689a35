//! Syntax errors. The parser makes and drops many while it tries alternatives, so they are small and cheap. Only those
//! that remain are put into words.

use chumsky::DefaultExpected;
use chumsky::error::{Error, LabelError};
use chumsky::span::SimpleSpan;
use chumsky::util::MaybeRef;
use scanrig_base::{Diagnostic, Span};

use super::Tokens;
use crate::codes;
use crate::text::token::{SPELLINGS, Token, TokenKind};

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

/// How messages name each [`Wanted`], in the same order.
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

/// A set of token kinds and [`Wanted`] things. Kinds take the bits from the bottom, and the others from the top.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Expected(u128);

impl From<TokenKind> for Expected {
    fn from(kind: TokenKind) -> Expected {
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

    /// The set as a list for a message, such as "a name or `;`".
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

/// A token at which parsing failed, and what could have stood there.
#[derive(Clone, Copy, Debug)]
pub(super) struct SyntaxError {
    /// The position of the offending token.
    at: usize,
    expected: Expected,
    /// The place of the opening keyword, such as IF, if the error is that its closing keyword is missing.
    opener: Option<Span>,
}

impl SyntaxError {
    pub fn new(at: usize, expected: impl Into<Expected>) -> SyntaxError {
        SyntaxError { at, expected: expected.into(), opener: None }
    }

    /// Records that the expected keyword would close the one at `opener`.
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
    /// Of two failed alternatives, the one that got farther tells more. If both fail at one token, either would do.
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

/// Puts the errors into words, and leaves out those that only follow from an earlier one.
pub(super) fn report(mut errors: Vec<SyntaxError>, tokens: Tokens<'_>, diagnostics: &mut Vec<Diagnostic>) {
    errors.sort_by_key(|error| error.at);
    let mut previous: Option<usize> = None;
    for error in errors {
        let at = error.at.min(tokens.len() - 1);
        let since = previous.map(|previous| &tokens[previous..at]);
        let is_in_same_item = since.is_some_and(|since| !since.iter().any(|token| token.kind.starts_item()));
        let is_about_blocks =
            error.opener.is_some() || tokens[at].kind.is_boundary() && tokens[at].kind != TokenKind::Else;
        // An error is an echo if it comes right after another; or if it is about the structure of blocks, which an
        // earlier error in the same item has upset; or if the lexer has reported its token.
        let is_echo = since.is_some_and(|since| since.len() <= 1)
            || (is_in_same_item && is_about_blocks && !error.expected.has(TokenKind::Semicolon))
            || tokens[at.saturating_sub(1)..=at].iter().any(|token| token.kind == TokenKind::Invalid);
        if !is_echo {
            diagnostics.push(describe(SyntaxError { at, ..error }, tokens));
        }
        previous = Some(at);
    }
}

/// The diagnostic for one error.
fn describe(error: SyntaxError, tokens: Tokens<'_>) -> Diagnostic {
    let SyntaxError { at, expected, opener } = error;
    let found = &tokens[at];
    let before = at.checked_sub(1).map(|index| &tokens[index]);
    let shown =
        if found.kind == TokenKind::End { "the end of the text".into() } else { format!("`{}`", found.text) };
    let code = if opener.is_some() { codes::MISSING_END_KEYWORD } else { codes::UNEXPECTED_TOKEN };
    let mut diagnostic = code.error(found.span, format!("expected {}, found {shown}", expected.words()));
    if let Some(opener) = opener {
        let is_if = expected.has(TokenKind::EndIf);
        let has_else_if = is_if
            && tokens[..at].windows(2).rev().take_while(|pair| pair[0].span > opener).any(|pair| {
                pair[0].kind == TokenKind::Else && pair[1].kind == TokenKind::If && !pair[1].starts_line
            });
        let hint = match has_else_if {
            true => "`ELSE IF` opens a second IF: write `ELSIF`".into(),
            false if found.kind == TokenKind::Elsif || found.kind == TokenKind::Else => {
                format!("an ELSE is the last branch of its IF; or add {} before this", expected.words())
            }
            false if found.kind.ends_block() => {
                format!("add {} before this keyword, or write it in its place", expected.words())
            }
            false => format!("add {} after the last line that belongs to it", expected.words()),
        };
        return diagnostic.with_related(opener, "this is still open").with_hint(hint);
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
        let words = if expected.has(TokenKind::Semicolon) { "`;`".into() } else { expected.words() };
        diagnostic = code.error(before.span.after(), format!("expected {words} after `{}`", before.text));
    }
    diagnostic.with_optional_hint(hint(expected, found, before))
}

/// A hint for what the parser found. `before` is the token before `found`. The module `habits` knows many more mistakes.
fn hint(expected: Expected, found: &Token<'_>, before: Option<&Token<'_>>) -> Option<String> {
    let is_value = |kind| {
        matches!(
            kind,
            TokenKind::Name | TokenKind::Integer | TokenKind::Real | TokenKind::True | TokenKind::False
        )
    };
    let is_unfinished = found.starts_line || found.kind.is_boundary();
    let fixed = match found.kind {
        TokenKind::Equal if expected.has(TokenKind::Assign) => "assign with `:=`; `=` compares",
        TokenKind::Equal if expected.has(TokenKind::Semicolon) => "an initial value follows `:=`",
        _ if expected.has(TokenKind::Close)
            && (found.kind.is_keyword() || found.kind == TokenKind::Semicolon) =>
        {
            "each `(` needs its `)`"
        }
        TokenKind::Not if expected.has(Wanted::LineEnd) => {
            "in IL, add N to the operator, as in `ANDN` or `LDN`"
        }
        TokenKind::Close if !expected.has(Wanted::Expression) && !expected.has(Wanted::Name) => {
            "this `)` has no `(`"
        }
        kind if expected.has(Wanted::Item) && (!kind.is_boundary() || kind.starts_section()) => {
            "declarations and statements stand between `PROGRAM Name` and `END_PROGRAM`"
        }
        kind if kind.starts_section() && expected.has(Wanted::Statement) => {
            "declarations go above the first statement"
        }
        kind if kind.is_boundary() && expected.has(Wanted::Statement) => {
            "this keyword does not belong to any block that is open here"
        }
        kind if kind.is_keyword()
            && (expected.has(Wanted::Declaration) || expected.has(Wanted::Name) && !found.starts_line) =>
        {
            "a keyword cannot be a name"
        }
        kind if is_value(kind) && !is_unfinished && before.is_some_and(|before| is_value(before.kind)) => {
            match () {
                () if expected.has(TokenKind::Comma) => "put `,` between two arguments",
                () if expected.has(TokenKind::Then) => {
                    "join two conditions with AND or OR, and put THEN after the last"
                }
                () => return None,
            }
        }
        _ => return None,
    };
    Some(fixed.into())
}
