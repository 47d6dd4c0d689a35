//! Tokens to syntax trees, with chumsky.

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

pub(crate) use self::alone::{heading_alone, type_alone, variables_alone};
use self::combinators::{ahead, kind_at, list, many, qualified_name, quiet, skip, when, word};
use self::declaration::Declarations;
use self::error::{SyntaxError, Wanted};
use self::pou::Pous;
use super::token::{Kind, Token};
use crate::address::Address;
use crate::ast::{Action, Body, Expr, File, Instruction, Name, Pou, PouKind, Statement};
use crate::codes;
use scanrig_base::diagnostic::Diagnostic;
use scanrig_base::source::Span;

type Tokens<'a> = &'a [Token<'a>];
type Extra = extra::Err<SyntaxError>;
/// A boxed parser. Boxing keeps the types, and so the build time, small.
type Rule<'a, T> = Boxed<'a, 'a, Tokens<'a>, T, Extra>;

trait Grammar<'a, T>: Parser<'a, Tokens<'a>, T, Extra> + Clone + 'a {}
impl<'a, T, P: Parser<'a, Tokens<'a>, T, Extra> + Clone + 'a> Grammar<'a, T> for P {}

/// Something at the top of a file.
#[derive(Clone)]
enum Item {
    Declared(Box<File>),
    /// These follow the end of the POU that they belong to.
    Members(Vec<Pou>),
    Action(Action),
    Opening(Name),
    Closing(Span),
    Using(Vec<Name>),
}

pub(crate) fn file(tokens: Tokens<'_>, diagnostics: &mut Vec<Diagnostic>) -> Option<File> {
    let mut file = File { addresses: addresses(tokens), ..File::default() };
    let (end, mut open): (_, Vec<Name>) = (tokens.last()?.span, Vec::new());
    let qualified =
        |open: &[Name], name: &Name| open.last().map_or(name.text.clone(), |space| format!("{space}.{name}"));
    for item in run(&items(), tokens, diagnostics)? {
        match (item, file.pous.last_mut()) {
            (Item::Declared(mut own), _) => {
                let names = own
                    .types
                    .iter_mut()
                    .map(|ty| &mut ty.name)
                    .chain(own.pous.iter_mut().map(|pou| &mut pou.name));
                names.for_each(|name| name.text = qualified(&open, name));
                own.globals
                    .iter_mut()
                    .for_each(|global| global.list = open.last().map(|space| space.text.clone()));
                file.append(*own);
            }
            (Item::Members(members), Some(pou)) => pou.methods.extend(members),
            (Item::Action(action), Some(pou)) => pou.actions.push(action),
            (Item::Members(members), None) => {
                diagnostics.extend(members.first().map(|first| homeless(&first.name)))
            }
            (Item::Action(action), None) => diagnostics.push(homeless(&action.name)),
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

fn homeless(name: &Name) -> Diagnostic {
    codes::MEMBER_WITHOUT_POU
        .error(name.span, format!("`{name}` belongs to no POU"))
        .with_hint("put it inside its function block, or right after that")
}

fn pous<'a>(expression: &Rule<'a, Expr>) -> Pous<'a> {
    let declarations = Declarations::new(expression);
    Pous {
        access: configuration::access_paths(expression, &declarations),
        body: body(expression),
        declarations,
    }
}

fn items<'a>() -> Rule<'a, Vec<Item>> {
    let expression = expression::expression();
    let pous = pous(&expression);
    let (rules, member) = (&pous.declarations, pous.member());
    let globals =
        ahead(Wanted::Item, |rest| kind_at(rest, 0) == Kind::VarGlobal).ignore_then(rules.section());
    let pou = |opener, kind, closer| pous.pou(opener, kind, closer, many(member.clone()).boxed());
    let any_pou = choice((
        pou(Kind::Program, PouKind::Program, Kind::EndProgram),
        pou(Kind::FunctionBlock, PouKind::FunctionBlock, Kind::EndFunctionBlock),
        pou(Kind::Class, PouKind::FunctionBlock, Kind::EndClass),
        pou(Kind::Interface, PouKind::Interface, Kind::EndInterface),
        pous.pou(Kind::Function, PouKind::Function, Kind::EndFunction, empty().to(Vec::new()).boxed()),
    ));
    let declared = choice((
        any_pou.map(|pou| File { pous: vec![pou], ..File::default() }),
        rules.types().map(|types| File { types, ..File::default() }),
        configuration::configuration(&expression, rules),
        globals.map(|globals| File { globals, ..File::default() }),
        quiet(Kind::Semicolon).map(|_| File::default()),
    ));
    let internal =
        when(|rest| kind_at(rest, 1) == Kind::Name && !rest[1].starts_line).then(word("INTERNAL")).or_not();
    let item = choice((
        declared.map(|file| Item::Declared(Box::new(file))),
        member.map(Item::Members),
        pous.action().map(Item::Action),
        quiet(Kind::Namespace).then(internal).ignore_then(qualified_name()).map(Item::Opening),
        quiet(Kind::EndNamespace).map(Item::Closing),
        quiet(Kind::Using).ignore_then(list(qualified_name())).map(Item::Using),
    ));
    // The members of a POU that is skipped are skipped with it.
    let resumes = |kind: Kind| kind.starts_item() && !matches!(kind, Kind::Method | Kind::Property);
    let skipped = any_ref()
        .then(skip(0, Kind::End, move |token| resumes(token.kind)))
        .map(|_| Item::Declared(Box::default()));
    when(|rest| kind_at(rest, 0) != Kind::End)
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
    let named = usize::from(tokens[0].is_word(name) && kind_at(tokens, 1) == Kind::Assign);
    let start = named + usize::from(kind_at(tokens, named) == Kind::Assign);
    run(
        &expression::expression().then_ignore(quiet(Kind::Semicolon).repeated()).boxed(),
        &tokens[start..],
        diagnostics,
    )
}

/// The well-formed addresses among `tokens`.
pub(crate) fn addresses(tokens: Tokens<'_>) -> Vec<Address> {
    let mentioned = tokens.iter().filter(|token| token.kind == Kind::Address);
    mentioned.filter_map(|token| Address::parse(token.text).ok()).filter(Address::is_complete).collect()
}

fn run<'a, T: 'a>(rule: &Rule<'a, T>, tokens: Tokens<'a>, diagnostics: &mut Vec<Diagnostic>) -> Option<T> {
    let end = ahead(Wanted::End, |rest| kind_at(rest, 0) == Kind::End).then(any_ref());
    let (output, errors) = rule.clone().then_ignore(end).parse(tokens).into_output_errors();
    error::report(errors, tokens, diagnostics);
    output
}
