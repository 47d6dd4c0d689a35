//! The small parsers that the grammar is built from, and its ways of going on after an error.
//!
//! Recovery never parses the same text twice: it goes on as if a missing keyword were there, or skips to the next
//! semicolon or boundary keyword. So it takes linear time, however broken the text is.
//!
//! A *boundary* is a keyword past which no statement or declaration can go on, such as END_IF or VAR.
//! `TokenKind::is_boundary` lists them.

use chumsky::input::{InputRef, MapExtra};
use chumsky::prelude::*;
use scanrig_base::Span;

use super::error::{Expected, SyntaxError, Wanted};
use super::{Extra, Grammar, Tokens};
use crate::ast::Name;
use crate::text::token::{Token, TokenKind};

type TokenStream<'a, 'p> = InputRef<'a, 'p, Tokens<'a>, Extra>;

/// The position of the next token.
fn position(input: &TokenStream<'_, '_>) -> usize {
    *input.cursor().inner()
}

/// The tokens that are not consumed yet.
fn remaining<'a>(input: &mut TokenStream<'a, '_>) -> Tokens<'a> {
    let cursor = input.cursor();
    input.slice_from(&cursor..)
}

/// One token that `pick` accepts.
pub(super) fn pick<'a, T: 'a>(
    expected: impl Into<Expected>,
    pick: impl Fn(&'a Token<'a>) -> Option<T> + Clone + 'a,
) -> impl Grammar<'a, T> {
    let expected = expected.into();
    custom(move |input: &mut TokenStream<'a, '_>| {
        let picked = input.peek_ref().and_then(&pick).ok_or(SyntaxError::new(position(input), expected))?;
        input.skip();
        Ok(picked)
    })
}

/// One token of this kind. It gives the token's span.
pub(super) fn token<'a>(kind: TokenKind) -> impl Grammar<'a, Span> {
    pick(kind, move |token| (token.kind == kind).then_some(token.span))
}

/// Like [`token`], but messages do not list this token among those that were expected.
pub(super) fn quiet<'a>(kind: TokenKind) -> impl Grammar<'a, Span> {
    pick(Expected::default(), move |token| (token.kind == kind).then_some(token.span))
}

/// A name that spells `word`. This is for keywords that count only by their position.
pub(super) fn word<'a>(word: &'static str) -> impl Grammar<'a, Span> {
    pick(Expected::default(), move |token| token.is_word(word).then_some(token.span))
}

pub(super) fn name_of(token: &Token<'_>) -> Name {
    Name { text: token.text.into(), span: token.span }
}

pub(super) fn name<'a>() -> impl Grammar<'a, Name> {
    name_as(Wanted::Name)
}

/// A name. If there is none, the message says that `expected` is missing.
pub(super) fn name_as<'a>(expected: impl Into<Expected>) -> impl Grammar<'a, Name> {
    pick(expected, |token| (token.kind == TokenKind::Name).then(|| name_of(token)))
}

/// Consumes nothing, and succeeds if the tokens from here on pass `test`.
pub(super) fn ahead<'a>(
    expected: impl Into<Expected>,
    test: impl Fn(Tokens<'a>) -> bool + Clone + 'a,
) -> impl Grammar<'a, ()> {
    let expected = expected.into();
    custom(
        move |input: &mut TokenStream<'a, '_>| {
            if test(remaining(input)) { Ok(()) } else { Err(SyntaxError::new(position(input), expected)) }
        },
    )
}

/// Like [`ahead`], but a failure adds nothing to a message. This is for choosing between alternatives.
pub(super) fn when<'a>(test: impl Fn(Tokens<'a>) -> bool + Clone + 'a) -> impl Grammar<'a, ()> {
    ahead(Expected::default(), test)
}

/// The kind of the token `distance` ahead.
pub(super) fn kind_at(tokens: Tokens<'_>, distance: usize) -> TokenKind {
    tokens.get(distance).map_or(TokenKind::End, |token| token.kind)
}

/// The span of the tokens that the current parser has consumed.
pub(super) fn span<'a>(extra: &mut MapExtra<'a, '_, Tokens<'a>, Extra>) -> Span {
    let tokens: Tokens<'a> = extra.slice();
    tokens.first().zip(tokens.last()).map_or(Span::NOWHERE, |(first, last)| first.span.to(last.span))
}

/// The last token of a clause, such as `;` or THEN. If the line ends without it, that is reported, and parsing goes on
/// as if it were there.
pub(super) fn terminator<'a>(kind: TokenKind) -> impl Grammar<'a, ()> {
    let at_line_end = when(|rest| {
        rest.first().is_some_and(|next| {
            (next.kind == TokenKind::Name && (next.starts_line || kind_at(rest, 1) == TokenKind::Colon))
                || next.kind.is_boundary()
                || next.kind.starts_block()
        })
    });
    token(kind).ignored().recover_with(via_parser(at_line_end))
}

/// `opened`, and then the keyword `closer`. `opened` gives the span of its opening keyword along with its result. A
/// missing `closer` is reported with that span, and parsing goes on as if it were there.
pub(super) fn closed_by<'a, T: 'a>(
    closer: TokenKind,
    opened: impl Grammar<'a, (Span, T)>,
) -> impl Grammar<'a, (Span, T)> {
    let found = custom(move |input: &mut TokenStream<'a, '_>| {
        let at = position(input);
        if kind_at(remaining(input), 0) != closer {
            return Ok(Some(SyntaxError::new(at, closer)));
        }
        input.skip();
        Ok(None)
    });
    opened.then(found).validate(|(opened, missing), _, emitter| {
        if let Some(error) = missing {
            emitter.emit(error.closing(opened.0));
        }
        opened
    })
}

/// Skips up to and including `last`, or up to a token for which `stops` holds. It fails if it skipped fewer than
/// `least` tokens, which keeps a repetition from looping without progress.
pub(super) fn skip<'a>(
    least: usize,
    last: TokenKind,
    stops: impl Fn(&Token<'_>) -> bool + Clone + 'a,
) -> impl Grammar<'a, ()> {
    custom(move |input: &mut TokenStream<'a, '_>| {
        let start = position(input);
        while let Some(token) = input
            .peek_ref()
            .filter(|token| token.kind != TokenKind::End && (token.kind == last || !stops(token)))
        {
            input.skip();
            if token.kind == last {
                break;
            }
        }
        if position(input) - start >= least {
            Ok(())
        } else {
            Err(SyntaxError::new(start, Expected::default()))
        }
    })
}

/// Skips the rest of a broken statement or declaration.
pub(super) fn skip_line<'a>(least: usize) -> impl Grammar<'a, ()> {
    skip(least, TokenKind::Semicolon, |token| token.kind.is_boundary() || token.kind.starts_block())
}

/// `content` and then `last`, as in `a > b THEN`. A broken clause is skipped, and gives `None`.
pub(super) fn clause<'a, T: 'a>(
    content: impl Grammar<'a, T>,
    last: TokenKind,
) -> impl Grammar<'a, Option<T>> {
    let skipped = skip(0, last, |token| {
        token.kind == TokenKind::Semicolon || token.kind.is_boundary() || token.kind.starts_block()
    });
    content.then_ignore(terminator(last)).map(Some).recover_with(via_parser(skipped.map(|()| None)))
}

/// Skips the next token if it passes `test`, and reports that `expected` should stand there.
pub(super) fn stray<'a>(
    expected: Wanted,
    test: impl Fn(TokenKind) -> bool + Clone + 'a,
) -> impl Grammar<'a, ()> {
    pick(Expected::default(), move |token| (token.kind != TokenKind::End && test(token.kind)).then_some(()))
        .validate(move |(), extra, emitter| {
            let consumed: SimpleSpan = extra.span();
            emitter.emit(SyntaxError::new(consumed.start, expected));
        })
}

/// One or more of `item`, with commas between.
pub(super) fn list<'a, T: 'a>(item: impl Grammar<'a, T>) -> impl Grammar<'a, Vec<T>> {
    item.separated_by(quiet(TokenKind::Comma)).at_least(1).collect()
}

pub(super) fn in_parentheses<'a, T: 'a>(inner: impl Grammar<'a, T>) -> impl Grammar<'a, T> {
    inner.delimited_by(quiet(TokenKind::Open), token(TokenKind::Close))
}

pub(super) fn in_brackets<'a, T: 'a>(inner: impl Grammar<'a, T>) -> impl Grammar<'a, T> {
    inner.delimited_by(quiet(TokenKind::OpenSquare), token(TokenKind::CloseSquare))
}

/// Any number of `item`. Each gives a list or an option, and all their values are collected in one list.
pub(super) fn many<'a, T: 'a, I: IntoIterator<Item = T> + 'a>(
    item: impl Grammar<'a, I>,
) -> impl Grammar<'a, Vec<T>> {
    item.repeated().collect::<Vec<I>>().map(|items| items.into_iter().flatten().collect())
}

/// A name, perhaps with its namespace.
pub(super) fn qualified_name<'a>() -> impl Grammar<'a, Name> {
    qualified_name_as(Wanted::Name)
}

pub(super) fn qualified_name_as<'a>(expected: Wanted) -> impl Grammar<'a, Name> {
    let further = quiet(TokenKind::Dot).ignore_then(name()).repeated();
    name_as(expected)
        .foldl(further, |name, next| Name { text: format!("{name}.{next}"), span: name.span.to(next.span) })
}

/// `first`, and then `rest`. If `is_complete` holds for the result of `first`, then `rest` is not parsed.
pub(super) fn unless<'a, A: 'a, B: 'a>(
    first: impl Grammar<'a, A>,
    is_complete: impl Fn(&A) -> bool + Clone + 'a,
    rest: impl Grammar<'a, B>,
) -> impl Grammar<'a, (A, Option<B>)> {
    custom(move |input: &mut TokenStream<'a, '_>| {
        let start = input.parse(&first)?;
        let end = if is_complete(&start) { None } else { Some(input.parse(&rest)?) };
        Ok((start, end))
    })
}
