//! Types, initial values and sections of variables.

use chumsky::prelude::*;

use super::combinators::{
    ahead, closed_by, in_brackets, in_parentheses, kind_at, list, many, name, name_as, name_of, pick,
    qualified_name, qualified_name_as, quiet, skip_line, span, terminator, token, when, word,
};
use super::error::{Expected, Wanted};
use super::{Grammar, Rule, Tokens};
use crate::address::Address;
use crate::ast::PointerKind;
use crate::ast::{
    Argument, Attributes, Edge, Expr, ExprKind, Initializer, Literal, Name, Section, TypeDeclaration,
    TypeExpr, TypeKind, Variable, Visibility,
};
use crate::text::token::Kind;
use scanrig_base::literal::integer_literal;
use scanrig_base::source::Span;

/// The rules that declarations share.
#[derive(Clone)]
pub(super) struct Declarations<'a> {
    pub ty: Rule<'a, TypeExpr>,
    /// With its `:=`, if there is one.
    pub initializer: Rule<'a, Option<Initializer>>,
    arguments: Rule<'a, Vec<Vec<Argument>>>,
}

impl<'a> Declarations<'a> {
    pub fn new(expression: &Rule<'a, Expr>) -> Declarations<'a> {
        let initializer =
            quiet(Kind::Assign).or(quiet(Kind::Bind)).ignore_then(initializer(expression)).or_not().boxed();
        let once = super::expression::arguments(expression.clone());
        let arguments = choice((once.clone().map(|all| vec![all]), in_brackets(list(once))))
            .or_not()
            .map(Option::unwrap_or_default)
            .boxed();
        let ty = recursive(|ty| type_expression(expression, ty.boxed())).boxed();
        Declarations { ty, initializer, arguments }
    }

    /// `a, b AT %IX0.0 : BOOL := TRUE;`. The names of a broken line stay declared.
    fn line(&self) -> Rule<'a, Vec<Variable>> {
        let edge = choice((word("R_EDGE").to(Edge::Rising), word("F_EDGE").to(Edge::Falling)));
        let rest = group((
            location().or_not().then_ignore(token(Kind::Colon)),
            self.ty.clone(),
            self.arguments.clone(),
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
        let variables = attributes().then(choice((unnamed, list(name())))).then(rest).map(
            |((attributes, names), rest)| {
                let declare = |name: Name| match rest.clone() {
                    Some((location, ty, arguments, edge, initializer)) => Variable {
                        location,
                        edge,
                        initializer,
                        arguments,
                        attributes,
                        ..Variable::new(name, Section::Local, ty)
                    },
                    None => Variable::new(
                        name.clone(),
                        Section::Local,
                        TypeExpr { span: name.span, kind: TypeKind::Invalid },
                    ),
                };
                names.into_iter().map(declare).collect()
            },
        );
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
                Kind::VarStat => Section::Static,
                Kind::VarInst => Section::Instance,
                _ => return None,
            };
            Some((token.span, section, token.attributes))
        });
        const QUALIFIERS: [&str; 8] =
            ["CONSTANT", "RETAIN", "NON_RETAIN", "PERSISTENT", "PUBLIC", "PRIVATE", "PROTECTED", "INTERNAL"];
        let is_qualifier = |rest: Tokens<'_>| {
            !matches!(kind_at(rest, 1), Kind::Colon | Kind::Comma)
                && QUALIFIERS.iter().any(|word| rest[0].is_word(word))
                && (!rest[1].is_word("AT") || rest[1].starts_line)
        };
        let qualifier = when(is_qualifier).ignore_then(name());
        let section = group((opener, qualifier.repeated().collect::<Vec<Name>>(), many(self.line()))).map(
            |((span, section, shared), qualifiers, variables)| {
                let has = |word: &str| qualifiers.iter().any(|own| own.is(word));
                let is_constant = has("CONSTANT");
                let is_retained = (has("RETAIN") || has("PERSISTENT"))
                    .then_some(true)
                    .or(has("NON_RETAIN").then_some(false));
                let visibility = Visibility::among(&qualifiers);
                (
                    span,
                    variables
                        .into_iter()
                        .map(|variable| Variable {
                            section,
                            is_constant,
                            is_retained,
                            qualifiers: qualifiers.clone(),
                            visibility,
                            attributes: Attributes {
                                is_qualified_only: shared.is_qualified_only,
                                ..variable.attributes
                            },
                            ..variable
                        })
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
        let is_union = |rest: Tokens<'_>| !matches!(kind_at(rest, 1), Kind::Semicolon | Kind::Assign);
        let union =
            closed_by(Kind::EndUnion, when(is_union).ignore_then(word("UNION")).then(many(self.line())));
        let structure = choice((structure.map(|own| (own, false)), union.map(|own| (own, true)))).map(
            |((span, members), is_union)| {
                (TypeExpr { span, kind: TypeKind::Struct { members, base: None, is_union } }, None)
            },
        );
        let end = choice((when(|rest| kind_at(rest, 0) == Kind::EndType), terminator(Kind::Semicolon)));
        let other = self.ty.clone().then(self.initializer.clone()).then_ignore(end);
        let rest = token(Kind::Colon).ignore_then(choice((structure, other))).map(Some);
        let internal = when(|rest| kind_at(rest, 1) == Kind::Name && !rest[1].is_word("EXTENDS"))
            .then(word("INTERNAL").or(word("PUBLIC")))
            .or_not();
        let base = word("EXTENDS").ignore_then(qualified_name()).or_not();
        let declaration = group((
            attributes().then_ignore(internal),
            name(),
            base,
            rest.recover_with(via_parser(skip_line(0).to(None))),
        ))
        .map(|(attributes, name, extended, rest)| {
            let (mut ty, initializer) =
                rest.unwrap_or((TypeExpr { span: name.span, kind: TypeKind::Invalid }, None));
            if let TypeKind::Struct { base, .. } = &mut ty.kind {
                *base = extended;
            }
            TypeDeclaration { name, ty, initializer, attributes }
        });
        attributes()
            .then(closed_by(Kind::EndType, quiet(Kind::Type).then(many(declared(declaration)))))
            .map(|(outer, (_, mut types))| {
                types
                    .iter_mut()
                    .filter(|ty| ty.attributes == Attributes::default())
                    .take(1)
                    .for_each(|first| first.attributes = outer);
                types
            })
            .boxed()
    }
}

/// Those of the next token, which stays.
fn attributes<'a>() -> impl Grammar<'a, Attributes> {
    any_ref().map(|token: &crate::text::Token<'_>| token.attributes).rewind()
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
    let array = quiet(Kind::Array).ignore_then(dimensions).then_ignore(token(Kind::Of)).then(element.clone());
    let open = when(|rest| kind_at(rest, 2) == Kind::Star)
        .then(quiet(Kind::Array))
        .ignore_then(in_brackets(list(token(Kind::Star))));
    let open = open.then_ignore(token(Kind::Of)).then(element.clone());
    let pointer = choice((
        word("POINTER").then(quiet(Kind::To)).to(PointerKind::Pointer),
        word("REFERENCE").then(quiet(Kind::To)).to(PointerKind::Reference),
        word("REF_TO").to(PointerKind::Checked),
    ));
    let length = choice((in_brackets(expression.clone()), in_parentheses(expression.clone())));
    let string =
        choice((word("STRING").to(false), word("WSTRING").to(true))).then(length.map(Box::new).or_not());
    let values =
        || in_parentheses(list(name().then(quiet(Kind::Assign).ignore_then(expression.clone()).or_not())));
    let base_after = when(|rest| !rest[0].starts_line).ignore_then(name_as(Expected::default()));
    let lists_values = |rest: Tokens<'_>| {
        kind_at(rest, 1) == Kind::Open
            && matches!(kind_at(rest, 3), Kind::Assign | Kind::Comma)
            && scanrig_base::Elementary::named(rest[0].text).is_some()
    };
    // Any other parentheses hold the arguments of FB_init.
    let has_range = |rest: Tokens<'_>| {
        rest.iter()
            .take_while(|token| !matches!(token.kind, Kind::Semicolon | Kind::Assign))
            .any(|token| token.kind == Kind::Dots)
    };
    let named = qualified_name_as(Wanted::Type).then(
        when(move |rest| kind_at(rest, 0) == Kind::Open && has_range(rest))
            .ignore_then(in_parentheses(bounds()))
            .or_not(),
    );
    choice((
        open.map(|(stars, element)| TypeKind::OpenArray(stars.len(), Box::new(element))),
        pointer.then(element).map(|(kind, target)| TypeKind::Pointer(kind, Box::new(target))),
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
    let is_struct = |rest: Tokens<'_>| kind_at(rest, 0) == Kind::Open && kind_at(rest, 2) == Kind::Assign;
    let single = recursive(|initializer| {
        let initializer = initializer.boxed();
        choice((
            in_brackets(element(&initializer).separated_by(token(Kind::Comma)).collect())
                .map_with(|elements, extra| Initializer::Array(span(extra), elements)),
            when(is_struct).ignore_then(in_parentheses(members(&initializer))),
            when(move |rest| !is_struct(rest)).ignore_then(expression.clone()).map(Initializer::Value),
        ))
        .boxed()
    });
    // CoDeSys 2 writes an array's values without brackets.
    list(element(&single.boxed()))
        .map_with(|mut elements, extra| {
            let only = (elements.len() == 1).then(|| elements.pop_if(|(count, _)| count.is_none())).flatten();
            only.and_then(|(_, value)| value).unwrap_or_else(|| Initializer::Array(span(extra), elements))
        })
        .boxed()
}

fn members<'a>(initializer: &Rule<'a, Initializer>) -> Rule<'a, Initializer> {
    let member = name().then_ignore(token(Kind::Assign)).then(initializer.clone());
    list(member).map_with(|members, extra| Initializer::Struct(span(extra), members)).boxed()
}

/// One value of an array, or a count and what it repeats.
fn element<'a>(initializer: &Rule<'a, Initializer>) -> Rule<'a, (Option<Expr>, Option<Initializer>)> {
    let count = when(|rest| kind_at(rest, 1) == Kind::Open).ignore_then(pick(Expected::default(), |token| {
        let count = integer_literal(token.text).ok().filter(|_| token.kind == Kind::Integer)?;
        Some(Expr { span: token.span, kind: ExprKind::Literal(Literal::Integer(count)) })
    }));
    // Vendors write `3(a := 1)` for `3((a := 1))`.
    let counted = choice((
        when(|rest| kind_at(rest, 1) == Kind::Assign).ignore_then(members(initializer)),
        initializer.clone(),
    ));
    choice((
        count.map(Some).then(in_parentheses(counted.or_not())),
        initializer.clone().map(|value| (None, Some(value))),
    ))
    .boxed()
}
