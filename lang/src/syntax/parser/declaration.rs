//! Types, initial values and sections of variables.

use chumsky::prelude::*;

use super::combinators::{
    ahead, closed_by, in_brackets, in_parentheses, kind_at, list, many, name, name_as, name_of, pick, quiet,
    skip_line, span, terminator, token, when, word,
};
use super::error::{Expected, Wanted};
use super::{Grammar, Rule, Tokens};
use crate::address::Address;
use crate::source::Span;
use crate::syntax::ast::{
    Edge, Expr, ExprKind, Initializer, Literal, Name, Section, TypeDeclaration, TypeExpr, TypeKind, Variable,
};
use crate::syntax::token::Kind;
use crate::value::integer_literal;

/// The rules that declarations share.
#[derive(Clone)]
pub(super) struct Declarations<'a> {
    pub ty: Rule<'a, TypeExpr>,
    /// With its `:=`, if there is one.
    pub initializer: Rule<'a, Option<Initializer>>,
}

impl<'a> Declarations<'a> {
    pub fn new(expression: &Rule<'a, Expr>) -> Declarations<'a> {
        let initializer = quiet(Kind::Assign).ignore_then(initializer(expression)).or_not().boxed();
        let ty = recursive(|ty| type_expression(expression, ty.boxed())).boxed();
        Declarations { ty, initializer }
    }

    /// `a, b AT %IX0.0 : BOOL := TRUE;`. The names of a broken line stay declared.
    fn line(&self) -> Rule<'a, Vec<Variable>> {
        let edge = choice((word("R_EDGE").to(Edge::Rising), word("F_EDGE").to(Edge::Falling)));
        let rest = group((
            location().or_not().then_ignore(token(Kind::Colon)),
            self.ty.clone(),
            edge.or_not(),
            self.initializer.clone(),
        ));
        let rest = rest
            .then_ignore(terminator(Kind::Semicolon))
            .map(Some)
            .recover_with(via_parser(skip_line(0).to(None)));
        // A located variable needs no name.
        let unnamed = when(|rest| rest[0].is_word("AT") && kind_at(rest, 1) == Kind::Address)
            .ignore_then(any_ref().ignore_then(any_ref()).rewind())
            .map(|address| vec![name_of(address)]);
        let variables = choice((unnamed, list(name()))).then(rest).map(|(names, rest)| {
            let declare = |name: Name| match rest.clone() {
                Some((location, ty, edge, initializer)) => {
                    Variable { location, edge, initializer, ..Variable::new(name, Section::Local, ty) }
                }
                None => Variable::new(
                    name.clone(),
                    Section::Local,
                    TypeExpr { span: name.span, kind: TypeKind::Invalid },
                ),
            };
            names.into_iter().map(declare).collect()
        });
        declared(variables).map(Option::unwrap_or_default).boxed()
    }

    /// `VAR_INPUT … END_VAR` and its kin.
    pub fn section(&self) -> Rule<'a, Vec<Variable>> {
        let opener = pick(Expected::default(), |token| {
            let section = match token.kind {
                Kind::Var => Section::Local,
                Kind::VarInput => Section::Input,
                Kind::VarOutput => Section::Output,
                Kind::VarInOut => Section::InOut,
                Kind::VarTemp => Section::Temporary,
                Kind::VarExternal => Section::External,
                Kind::VarGlobal => Section::Global,
                _ => return None,
            };
            Some((token.span, section))
        });
        let retention = choice((word("RETAIN"), word("NON_RETAIN"), word("PERSISTENT"))).to(false);
        let qualifier = when(|rest| !matches!(kind_at(rest, 1), Kind::Colon | Kind::Comma))
            .ignore_then(choice((word("CONSTANT").to(true), retention)));
        let section = group((opener, qualifier.repeated().collect::<Vec<bool>>(), many(self.line()))).map(
            |((span, section), qualifiers, variables)| {
                let is_constant = qualifiers.contains(&true);
                (
                    span,
                    variables
                        .into_iter()
                        .map(|variable| Variable { section, is_constant, ..variable })
                        .collect(),
                )
            },
        );
        closed_by(Kind::EndVar, section)
            .then_ignore(quiet(Kind::Semicolon).or_not())
            .map(|(_, variables)| variables)
            .boxed()
    }

    /// `TYPE … END_TYPE`.
    pub fn types(&self) -> Rule<'a, Vec<TypeDeclaration>> {
        let structure = closed_by(Kind::EndStruct, quiet(Kind::Struct).then(many(self.line())));
        let structure =
            structure.map(|(span, members)| (TypeExpr { span, kind: TypeKind::Struct(members) }, None));
        let end = choice((when(|rest| kind_at(rest, 0) == Kind::EndType), terminator(Kind::Semicolon)));
        let other = self.ty.clone().then(self.initializer.clone()).then_ignore(end);
        let rest = token(Kind::Colon).ignore_then(choice((structure, other))).map(Some);
        let declaration =
            name().then(rest.recover_with(via_parser(skip_line(0).to(None)))).map(|(name, rest)| {
                let (ty, initializer) =
                    rest.unwrap_or((TypeExpr { span: name.span, kind: TypeKind::Invalid }, None));
                TypeDeclaration { name, ty, initializer }
            });
        closed_by(Kind::EndType, quiet(Kind::Type).then(many(declared(declaration))))
            .map(|(_, types)| types)
            .boxed()
    }
}

/// One line of a list of declarations. An empty or broken one gives `None`.
pub(super) fn declared<'a, T: 'a>(line: impl Grammar<'a, T>) -> impl Grammar<'a, Option<T>> {
    // A statement ends the list, so that a missing END_VAR is one error.
    let is_statement = |rest: Tokens<'_>| {
        kind_at(rest, 0).starts_block()
            || (matches!(kind_at(rest, 1), Kind::Assign | Kind::Open) && !rest[0].is_word("AT"))
    };
    let is_keyword_as_name = |rest: Tokens<'_>| {
        kind_at(rest, 0).is_keyword() && matches!(kind_at(rest, 1), Kind::Colon | Kind::Comma)
    };
    let starts =
        when(move |rest| is_keyword_as_name(rest) || !(kind_at(rest, 0).is_boundary() || is_statement(rest)));
    let line = ahead(Wanted::Declaration, |rest| kind_at(rest, 0) == Kind::Name).ignore_then(line).map(Some);
    let skipped = any_ref().then(skip_line(0)).map(|_| None);
    starts.ignore_then(choice((quiet(Kind::Semicolon).map(|_| None), line)).recover_with(via_parser(skipped)))
}

/// `AT %IX0.0`.
pub(super) fn location<'a>() -> impl Grammar<'a, (Address, Span)> {
    word("AT")
        .ignore_then(pick(Wanted::Address, |token| Some((Address::parse(token.text).ok()?, token.span))))
}

fn type_expression<'a>(expression: &Rule<'a, Expr>, element: Rule<'a, TypeExpr>) -> Rule<'a, TypeExpr> {
    let bounds = || {
        expression
            .clone()
            .then_ignore(token(Kind::Dots))
            .then(expression.clone())
            .map(|(low, high)| [low, high])
    };
    let dimensions = list(bounds()).delimited_by(token(Kind::OpenSquare), token(Kind::CloseSquare));
    let array = quiet(Kind::Array).ignore_then(dimensions).then_ignore(token(Kind::Of)).then(element);
    let length = choice((in_brackets(expression.clone()), in_parentheses(expression.clone())));
    let string =
        choice((word("STRING").to(false), word("WSTRING").to(true))).then(length.map(Box::new).or_not());
    let values =
        || in_parentheses(list(name().then(quiet(Kind::Assign).ignore_then(expression.clone()).or_not())));
    let base_after = when(|rest| !rest[0].starts_line).ignore_then(name_as(Expected::default()));
    let lists_values = |rest: Tokens<'_>| {
        kind_at(rest, 1) == Kind::Open && matches!(kind_at(rest, 3), Kind::Assign | Kind::Comma)
    };
    let named = name_as(Wanted::Type).then(in_parentheses(bounds()).or_not());
    choice((
        array.map(|(bounds, element)| TypeKind::Array { bounds, element: Box::new(element) }),
        string.map(|(wide, length)| TypeKind::String { wide, length }),
        values().then(base_after.or_not()).map(|(values, base)| TypeKind::Enumeration { values, base }),
        when(lists_values)
            .ignore_then(name())
            .then(values())
            .map(|(base, values)| TypeKind::Enumeration { values, base: Some(base) }),
        named.map(|(name, bounds)| match bounds {
            Some(bounds) => TypeKind::Subrange(name, Box::new(bounds)),
            None => TypeKind::Named(name),
        }),
    ))
    .map_with(|kind, extra| TypeExpr { span: span(extra), kind })
    .boxed()
}

pub(super) fn initializer<'a>(expression: &Rule<'a, Expr>) -> Rule<'a, Initializer> {
    recursive(|initializer| {
        let count =
            when(|rest| kind_at(rest, 1) == Kind::Open).ignore_then(pick(Expected::default(), |token| {
                let count = integer_literal(token.text).ok().filter(|_| token.kind == Kind::Integer)?;
                Some(Expr { span: token.span, kind: ExprKind::Literal(Literal::Integer(count)) })
            }));
        let is_struct = |rest: Tokens<'_>| kind_at(rest, 0) == Kind::Open && kind_at(rest, 2) == Kind::Assign;
        let member = || name().then_ignore(token(Kind::Assign)).then(initializer.clone());
        let members = || list(member()).map_with(|members, extra| Initializer::Struct(span(extra), members));
        // Vendors write `3(a := 1)` for `3((a := 1))`.
        let counted = choice((
            when(|rest| kind_at(rest, 1) == Kind::Assign).ignore_then(members()),
            initializer.clone(),
        ));
        let element = choice((
            count.map(Some).then(in_parentheses(counted.or_not())),
            initializer.clone().map(|value| (None, Some(value))),
        ));
        choice((
            in_brackets(element.separated_by(token(Kind::Comma)).collect())
                .map_with(|elements, extra| Initializer::Array(span(extra), elements)),
            when(is_struct).ignore_then(in_parentheses(members())),
            when(move |rest| !is_struct(rest)).ignore_then(expression.clone()).map(Initializer::Value),
        ))
        .boxed()
    })
    .boxed()
}
