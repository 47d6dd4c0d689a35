//! Parses ST, IL and textual SFC. The readers of other formats use it for the text that they embed.
//!
//! The lexer makes tokens, `nesting` refuses text that is too deep, and `parser` builds the tree. The parser goes on
//! after an error, so a broken text still gives a tree, along with its diagnostics. If there is an error, `habits` looks for
//! the spellings of other languages, and the text is parsed again as it was meant.

mod doubts;
mod habits;
mod keywords;
mod lexer;
mod logic;
mod nesting;
mod parser;
mod pragma;
mod token;
mod words;

use std::ops::Range;

pub(crate) use lexer::heading_length;
pub use lexer::{Uses, is_identifier, variable_paths};
pub use logic::Logic;
pub(crate) use parser::{
    addresses, bounds_alone, condition_alone, contents_alone, expression_alone, file as file_alone,
    heading_alone, initializer_alone, instructions_alone, statements_alone, type_alone, variables_alone,
};
use scanrig_base::{Diagnostic, Span};
pub(crate) use token::{Token, TokenKind};
pub use words::root_names;

use self::habits::Place;
use crate::ast;
use crate::dialect::Rules;

/// A function that parses a whole list of tokens, and reports its errors.
pub(crate) trait Parse<T>: for<'t> Fn(&'t [Token<'t>], &mut Vec<Diagnostic>) -> Option<T> {}
impl<T, F: for<'t> Fn(&'t [Token<'t>], &mut Vec<Diagnostic>) -> Option<T>> Parse<T> for F {}

/// Some text to parse, and where its bytes lie in a file.
#[derive(Clone, Copy)]
pub(crate) struct Excerpt<'a, 'l> {
    pub text: &'a str,
    /// Tells where a range of bytes of `text` lies in the file.
    pub locate: &'l dyn Fn(Range<usize>) -> Span,
    /// See [`Rules::flat_comments`].
    pub may_have_flat_comments: bool,
    /// See [`Rules::defines`].
    pub defines: &'l [String],
}

/// What a piece of text looks like, before its names are looked up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// A variable, perhaps with members and indexes, or an address.
    Name,
    /// A literal, perhaps with a sign.
    Literal,
    /// Anything else.
    Other,
}

/// Tells names and literals from other text.
pub fn shape_of(text: &str) -> Shape {
    use ast::ExprKind::{Access, Literal, Unary};
    if text.starts_with('(') {
        return Shape::Other;
    }
    match parse_expression(text, Span::NOWHERE).map(|expression| expression.kind) {
        Ok(Access(_)) => Shape::Name,
        Ok(Literal(_)) => Shape::Literal,
        Ok(Unary(ast::UnaryOperator::Minus | ast::UnaryOperator::Plus, operand))
            if matches!(operand.kind, Literal(_)) =>
        {
            Shape::Literal
        }
        _ => Shape::Other,
    }
}

/// The first few words in ST or IL `text` that look like variables that are read, each once.
pub fn names_read_by(text: &str) -> Vec<String> {
    const MOST: usize = 24;
    let mut seen = scanrig_base::name::NameMap::default();
    let names = variable_paths(text, Uses::Reads).into_iter().map(|range| &text[range]);
    names.filter(|name| seen.insert(name, ()).is_ok()).take(MOST).map(String::from).collect()
}

/// Parses `text`, which stands at `span`, as one expression.
pub fn parse_expression(text: &str, span: Span) -> Result<ast::Expr, Vec<Diagnostic>> {
    let mut diagnostics = Vec::new();
    let excerpt =
        Excerpt { text, locate: &|range| span.part(range), may_have_flat_comments: false, defines: &[] };
    let expression = parse_from(Place::Code, excerpt, parser::expression_alone, &mut diagnostics);
    expression.filter(|_| diagnostics.is_empty()).ok_or(diagnostics)
}

/// Parses a whole source file, which stands at `span`.
pub fn parse_file(
    text: &str,
    span: Span,
    rules: &Rules,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<ast::File> {
    let excerpt = Excerpt {
        text,
        locate: &|range| span.part(range),
        may_have_flat_comments: rules.flat_comments,
        defines: &rules.defines,
    };
    let file = |tokens: &[Token<'_>], diagnostics: &mut Vec<Diagnostic>| {
        doubts::report(tokens, rules, diagnostics);
        parser::file(tokens, diagnostics)
    };
    parse_from(Place::Outside, excerpt, file, diagnostics)
}

/// Parses `excerpt`, which another format embeds. The result also has the direct addresses in it.
pub(crate) fn parse_embedded<T>(
    excerpt: Excerpt<'_, '_>,
    rules: &Rules,
    parse: impl Parse<T>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<(T, Vec<crate::address::Address>)> {
    let piece = |tokens: &[Token<'_>], diagnostics: &mut Vec<Diagnostic>| {
        doubts::report(tokens, rules, diagnostics);
        Some((parse(tokens, diagnostics)?, addresses(tokens)))
    };
    parse_from(Place::Code, excerpt, piece, diagnostics)
}

/// Parses `excerpt`, which begins at the place `start`. If it has errors and some are known habits, the result is that of
/// the mended text.
fn parse_from<T>(
    start: Place,
    excerpt: Excerpt<'_, '_>,
    parse: impl Parse<T>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<T> {
    let reported = diagnostics.len();
    let tokens = tokenize(excerpt, diagnostics)?;
    let parsed = parse(&tokens, diagnostics);
    let errors = diagnostics[reported..].iter().filter(|problem| problem.is_error());
    let Some(first_error) = errors.map(Diagnostic::span).min() else { return parsed };
    let mut others = Vec::new();
    let mended = habits::mend(lexer::lex_refused(excerpt, &mut others), start, first_error);
    let Some(mended) = mended.filter(|mended| nesting::check(&mended.tokens).is_ok()) else { return parsed };
    let parsed = parse(&mended.tokens, &mut others);
    diagnostics.truncate(reported);
    diagnostics.extend(mended.errors(others));
    parsed
}

/// The tokens of `excerpt`, unless it is nested too deeply to parse.
pub(crate) fn tokenize<'a>(
    excerpt: Excerpt<'a, '_>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Vec<token::Token<'a>>> {
    let tokens = lexer::lex(excerpt, diagnostics);
    nesting::check(&tokens).map_err(|refusal| diagnostics.push(refusal)).ok()?;
    Some(tokens)
}
