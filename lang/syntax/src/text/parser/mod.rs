//! Builds syntax trees from tokens, with the parser combinators of chumsky.
//!
//! [`file`] parses a whole source. Each function whose name ends in `_alone` parses one piece, as other formats embed
//! it. Every list of tokens ends with [`TokenKind::End`], so a test may look one token past any other.
//!
//! An *item* is what stands at the top level of a file, such as a POU. A *rule* here is a parser. Most
//! functions in these modules parse nothing themselves: they build a rule, and their comments say what it
//! accepts.

mod alone;
mod chart;
mod combinators;
mod configuration;
mod declaration;
mod error;
mod expression;
mod instruction;
mod pou;
mod statement;

use chumsky::prelude::*;
use scanrig_base::{Diagnostic, Span};

pub(crate) use self::alone::{
    bounds_alone, contents_alone, heading_alone, initializer_alone, type_alone, variables_alone,
};
use self::combinators::{ahead, kind_at, list, many, qualified_name, quiet, skip, when, word};
use self::declaration::Declarations;
use self::error::{SyntaxError, Wanted};
use self::pou::Pous;
use super::token::{Token, TokenKind};
use crate::address::Address;
use crate::ast::{Action, Body, Expr, File, Instruction, Name, Pou, PouKind, Statement};
use crate::codes;

type Tokens<'a> = &'a [Token<'a>];
type Extra = extra::Err<SyntaxError>;
/// A boxed parser. Boxing keeps the types, and so the build time, small.
type Rule<'a, T> = Boxed<'a, 'a, Tokens<'a>, T, Extra>;

/// Any parser from tokens to a `T`.
trait Grammar<'a, T>: Parser<'a, Tokens<'a>, T, Extra> + Clone + 'a {}
impl<'a, T, P: Parser<'a, Tokens<'a>, T, Extra> + Clone + 'a> Grammar<'a, T> for P {}

/// One declaration or keyword at the top level of a file.
#[derive(Clone)]
enum Item {
    Declared(Box<File>),
    /// Methods or accessors that follow the end of the POU that they belong to.
    Members(Vec<Pou>),
    /// An action that follows the end of the POU that it belongs to.
    Action(Action),
    /// NAMESPACE, with its name.
    Opening(Name),
    /// END_NAMESPACE.
    Closing(Span),
    Using(Vec<Name>),
}

/// Parses a whole source. Names that are declared inside a namespace get that namespace in front.
pub(crate) fn file(tokens: Tokens<'_>, diagnostics: &mut Vec<Diagnostic>) -> Option<File> {
    let mut file = File { addresses: addresses(tokens), ..File::default() };
    let end = tokens.last()?.span;
    // The namespaces that are open, outermost first, each with its full name.
    let mut open: Vec<Name> = Vec::new();
    let qualified =
        |open: &[Name], name: &Name| open.last().map_or(name.text.clone(), |space| format!("{space}.{name}"));
    for item in run(&items(), tokens, diagnostics)? {
        match (item, file.pous.last_mut()) {
            (Item::Declared(mut declared), _) => {
                let types = declared.types.iter_mut().map(|ty| &mut ty.name);
                for name in types.chain(declared.pous.iter_mut().map(|pou| &mut pou.name)) {
                    name.text = qualified(&open, name);
                }
                for global in &mut declared.globals {
                    global.list = open.last().map(|space| space.text.clone());
                }
                file.append(*declared);
            }
            (Item::Members(members), Some(pou)) => pou.methods.extend(members),
            (Item::Action(action), Some(pou)) => pou.actions.push(action),
            (Item::Members(members), None) => {
                diagnostics.extend(members.first().map(|first| member_without_pou(&first.name)))
            }
            (Item::Action(action), None) => diagnostics.push(member_without_pou(&action.name)),
            (Item::Opening(name), _) => open.push(Name { text: qualified(&open, &name), span: name.span }),
            (Item::Closing(span), _) => match open.pop() {
                Some(space) => {
                    file.namespaces.push(space.text.clone());
                    file.scopes.push((space.span.to(span), space.text));
                }
                None => diagnostics
                    .push(codes::UNEXPECTED_TOKEN.error(span, "this END_NAMESPACE has no NAMESPACE")),
            },
            (Item::Using(names), _) => {
                file.scopes.extend(names.iter().map(|name| (name.span.to(end), name.text.clone())));
                file.usings.extend(names);
            }
        }
    }
    diagnostics
        .extend(open.iter().map(|space| {
            codes::MISSING_END_KEYWORD.error(space.span, "this NAMESPACE has no END_NAMESPACE")
        }));
    Some(file)
}

fn member_without_pou(name: &Name) -> Diagnostic {
    codes::MEMBER_WITHOUT_POU
        .error(name.span, format!("`{name}` belongs to no POU"))
        .with_hint("put it inside its function block, or right after that")
}

/// Builds the rules that POUs are made of.
fn pous<'a>(expression: &Rule<'a, Expr>) -> Pous<'a> {
    let declarations = Declarations::new(expression);
    Pous {
        access: configuration::access_paths(expression, &declarations),
        body: body(expression),
        declarations,
    }
}

/// All items of a file. After a broken item, parsing resumes at the next one.
fn items<'a>() -> Rule<'a, Vec<Item>> {
    let expression = expression::expression();
    let pous = pous(&expression);
    let rules = &pous.declarations;
    let member = pous.member();
    let globals =
        ahead(Wanted::Item, |rest| kind_at(rest, 0) == TokenKind::VarGlobal).ignore_then(rules.section());
    let pou = |opener, kind, closer| pous.pou(opener, kind, closer, many(member.clone()).boxed());
    let any_pou = choice((
        pou(TokenKind::Program, PouKind::Program, TokenKind::EndProgram),
        pou(TokenKind::FunctionBlock, PouKind::FunctionBlock, TokenKind::EndFunctionBlock),
        pou(TokenKind::Class, PouKind::FunctionBlock, TokenKind::EndClass),
        pou(TokenKind::Interface, PouKind::Interface, TokenKind::EndInterface),
        pous.pou(
            TokenKind::Function,
            PouKind::Function,
            TokenKind::EndFunction,
            empty().to(Vec::new()).boxed(),
        ),
    ));
    let declared = choice((
        any_pou.map(|pou| File { pous: vec![pou], ..File::default() }),
        rules.types().map(|types| File { types, ..File::default() }),
        configuration::configuration(&expression, rules),
        globals.map(|globals| File { globals, ..File::default() }),
        quiet(TokenKind::Semicolon).map(|_| File::default()),
    ));
    let internal = when(|rest| kind_at(rest, 1) == TokenKind::Name && !rest[1].starts_line)
        .then(word("INTERNAL"))
        .or_not();
    let item = choice((
        declared.map(|file| Item::Declared(Box::new(file))),
        member.map(Item::Members),
        pous.action().map(Item::Action),
        quiet(TokenKind::Namespace).then(internal).ignore_then(qualified_name()).map(Item::Opening),
        quiet(TokenKind::EndNamespace).map(Item::Closing),
        quiet(TokenKind::Using).ignore_then(list(qualified_name())).map(Item::Using),
    ));
    // The members of a POU that is skipped are skipped with it.
    let resumes =
        |kind: TokenKind| kind.starts_item() && !matches!(kind, TokenKind::Method | TokenKind::Property);
    let skipped = any_ref()
        .then(skip(0, TokenKind::End, move |token| resumes(token.kind)))
        .map(|_| Item::Declared(Box::default()));
    when(|rest| kind_at(rest, 0) != TokenKind::End)
        .ignore_then(item.recover_with(via_parser(skipped)))
        .repeated()
        .collect()
        .boxed()
}

/// A POU's body in whichever language its first tokens show, and the actions that it declares.
fn body<'a>(expression: &Rule<'a, Expr>) -> Rule<'a, (Body, Vec<Action>)> {
    let instructions = instruction::instructions(expression);
    let listed =
        when(instruction::is_instruction_list).ignore_then(instructions.clone()).map(Body::Instructions);
    let text = choice((listed, statement::statements(expression).map(Body::Text))).boxed();
    choice((
        when(chart::starts_part).ignore_then(chart::chart(expression, &instructions, &text)),
        text.map(|body| (body, Vec::new())),
    ))
    .boxed()
}

pub(crate) fn expression_alone(tokens: Tokens<'_>, diagnostics: &mut Vec<Diagnostic>) -> Option<Expr> {
    run(&expression::expression(), tokens, diagnostics)
}

pub(crate) fn statements_alone(
    tokens: Tokens<'_>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Vec<Statement>> {
    run(&statement::statements(&expression::expression()), tokens, diagnostics)
}

pub(crate) fn instructions_alone(
    tokens: Tokens<'_>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Vec<Instruction>> {
    run(&instruction::instructions(&expression::expression()), tokens, diagnostics)
}

/// The condition of the transition `name`, in any of the ways that editors write it: `a`, `:= a;` or `name := a;`.
pub(crate) fn condition_alone(
    tokens: Tokens<'_>,
    name: &str,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Expr> {
    let named = usize::from(tokens[0].is_word(name) && kind_at(tokens, 1) == TokenKind::Assign);
    let start = named + usize::from(kind_at(tokens, named) == TokenKind::Assign);
    run(
        &expression::expression().then_ignore(quiet(TokenKind::Semicolon).repeated()).boxed(),
        &tokens[start..],
        diagnostics,
    )
}

/// The well-formed addresses among `tokens`.
pub(crate) fn addresses(tokens: Tokens<'_>) -> Vec<Address> {
    let mentioned = tokens.iter().filter(|token| token.kind == TokenKind::Address);
    mentioned.filter_map(|token| Address::parse(token.text).ok()).filter(Address::is_complete).collect()
}

/// Runs `rule` on all of `tokens`, and reports the errors.
fn run<'a, T: 'a>(rule: &Rule<'a, T>, tokens: Tokens<'a>, diagnostics: &mut Vec<Diagnostic>) -> Option<T> {
    let end = ahead(Wanted::End, |rest| kind_at(rest, 0) == TokenKind::End).then(any_ref());
    let (output, errors) = rule.clone().then_ignore(end).parse(tokens).into_output_errors();
    error::report(errors, tokens, diagnostics);
    output
}
