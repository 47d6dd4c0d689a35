//! Parses the textual form of SFC: steps, transitions and actions.

use chumsky::prelude::*;

use super::combinators::{
    ahead, clause, closed_by, in_parentheses, kind_at, list, many, name, pick, quiet, skip, skip_line, span,
    terminator, token, when, word,
};
use super::error::Wanted;
use super::expression::access;
use super::{Grammar, Rule, Tokens};
use crate::ast::{
    Action, Association, Body, Chart, Condition, ConditionKind, Expr, ExprKind, Instruction, Qualifier, Step,
    Transition,
};
use crate::text::token::TokenKind;

#[derive(Clone)]
enum ChartPart {
    Step(Step),
    Transition(Box<Transition>),
    Action(Action),
}

/// Whether a step, a transition or an action starts here.
pub(super) fn starts_part(rest: Tokens<'_>) -> bool {
    let Some(first) = rest.first() else { return false };
    let is_named = kind_at(rest, 1) == TokenKind::Name;
    let is_transition =
        first.is_word("TRANSITION") && (is_named || rest.get(2).is_some_and(|word| word.is_word("PRIORITY")));
    first.kind == TokenKind::InitialStep
        || is_transition
        || (is_named && (first.is_word("STEP") || first.is_word("ACTION")))
}

/// A chart, and the actions that it declares. `text` parses an action's body in ST or IL; that body may also be a
/// chart.
pub(super) fn chart<'a>(
    expression: &Rule<'a, Expr>,
    instructions: &Rule<'a, Vec<Instruction>>,
    text: &Rule<'a, Body>,
) -> Rule<'a, (Body, Vec<Action>)> {
    let element = choice((
        step(expression).map(ChartPart::Step),
        transition(expression, instructions).map(|transition| ChartPart::Transition(Box::new(transition))),
    ))
    .boxed();
    let inner = when(|rest| starts_part(rest) && !rest[0].is_word("ACTION"))
        .ignore_then(parts(element.clone()))
        .map(|(body, _)| body);
    let action = word("ACTION")
        .then(name().then_ignore(quiet(TokenKind::Colon).or_not()).then(choice((inner, text.clone()))));
    let action = closed_by(TokenKind::EndAction, action)
        .map(|(_, (name, body))| ChartPart::Action(Action { name, body, is_inline: false }));
    parts(choice((element, action)).boxed())
}

/// Any number of `part`, gathered into a chart and its actions. A broken part is skipped up to its end.
fn parts<'a>(part: Rule<'a, ChartPart>) -> Rule<'a, (Body, Vec<Action>)> {
    let is_over = |rest: Tokens<'_>| {
        kind_at(rest, 0).starts_item()
            || kind_at(rest, 0).ends_item()
            || matches!(kind_at(rest, 0), TokenKind::End | TokenKind::EndAction)
    };
    let is_end = |kind: TokenKind| matches!(kind, TokenKind::EndStep | TokenKind::EndTransition);
    let skipped = any_ref()
        .then(skip(0, TokenKind::End, move |token| {
            is_end(token.kind) || token.kind.ends_item() || token.kind.starts_item()
        }))
        .then(pick(Wanted::ChartPart, move |token| is_end(token.kind).then_some(())).or_not());
    let part = choice((
        quiet(TokenKind::Semicolon).to(None),
        ahead(Wanted::ChartPart, starts_part).ignore_then(part).map(Some),
    ))
    .recover_with(via_parser(skipped.to(None)));
    many(when(move |rest| !is_over(rest)).ignore_then(part))
        .map(|parts| {
            let mut chart = Chart::default();
            let mut actions = Vec::new();
            for part in parts {
                match part {
                    ChartPart::Step(step) => chart.steps.push(step),
                    ChartPart::Transition(transition) => chart.transitions.push(*transition),
                    ChartPart::Action(action) => actions.push(action),
                }
            }
            (Body::Chart(chart), actions)
        })
        .boxed()
}

/// A step with its associations.
fn step<'a>(expression: &Rule<'a, Expr>) -> Rule<'a, Step> {
    let qualifier = pick(Wanted::Qualifier, |token| {
        Qualifier::NAMES.iter().find(|(name, _)| token.is_word(name)).map(|&(_, qualifier)| qualifier)
    });
    let details = qualifier
        .or_not()
        .then(quiet(TokenKind::Comma).ignore_then(expression.clone()).repeated().collect::<Vec<_>>());
    let association = access(expression.clone())
        .then(details.delimited_by(token(TokenKind::Open), token(TokenKind::Close)))
        .then_ignore(terminator(TokenKind::Semicolon));
    let association = association.map(|(action, (qualifier, mut rest))| {
        let qualifier = qualifier.unwrap_or(Qualifier::WhileActive);
        // What follows the qualifier is a duration or an indicator. Only a variable can be an indicator.
        let has_duration = rest
            .first()
            .is_some_and(|first| qualifier.is_timed() || !matches!(first.kind, ExprKind::Access(_)));
        let duration = has_duration.then(|| rest.remove(0));
        Some(Association {
            action,
            qualifier,
            duration,
            indicators: rest.into_iter().filter_map(Expr::into_access).collect(),
        })
    });
    let association = choice((quiet(TokenKind::Semicolon).to(None), association))
        .recover_with(via_parser(skip_line(1).to(None)));
    let associations =
        many(when(|rest| !kind_at(rest, 0).is_boundary() && !starts_part(rest)).ignore_then(association));
    let opener = choice((
        quiet(TokenKind::InitialStep).map(|span| (span, true)),
        word("STEP").map(|span| (span, false)),
    ));
    let whole = group((opener, name().then_ignore(terminator(TokenKind::Colon)), associations));
    closed_by(
        TokenKind::EndStep,
        whole.map(|((span, is_initial), name, associations)| (span, Step { name, is_initial, associations })),
    )
    .map(|(_, step)| step)
    .boxed()
}

/// One step, or several in parentheses.
fn steps<'a>() -> impl Grammar<'a, Vec<crate::ast::Name>> {
    choice((in_parentheses(list(name())), name().map(|name| vec![name])))
}

fn transition<'a>(
    expression: &Rule<'a, Expr>,
    instructions: &Rule<'a, Vec<Instruction>>,
) -> Rule<'a, Transition> {
    // A transition may have a name, which is not kept. That name may even be `FROM`.
    let own_name = when(|rest| !rest[0].is_word("FROM") || rest[1].is_word("FROM")).ignore_then(name());
    let number = pick(Wanted::Number, |token| token.text.parse::<u32>().ok());
    let priority = in_parentheses(word("PRIORITY").then(token(TokenKind::Assign)).ignore_then(number));
    let from = pick(Wanted::From, |token| token.is_word("FROM").then_some(())).ignore_then(steps());
    let header = word("TRANSITION").then(own_name.or_not()).ignore_then(group((
        priority.or_not(),
        from,
        token(TokenKind::To).ignore_then(steps()),
    )));
    let written = token(TokenKind::Assign).then(clause(expression.clone(), TokenKind::Semicolon));
    let written = written.map(|(span, condition)| {
        ConditionKind::Expression(condition.unwrap_or(Expr { span, kind: ExprKind::Invalid }))
    });
    let condition = choice((
        written,
        token(TokenKind::Colon).ignore_then(instructions.clone()).map(ConditionKind::Instructions),
    ));
    let whole = header.map_with(|header, extra| (span(extra), header)).then(condition).map(
        |((span, (priority, from, to)), kind)| {
            (
                span,
                Transition {
                    span,
                    from,
                    to,
                    priority,
                    x: 0.0,
                    condition: Condition { kind, is_negated: false },
                },
            )
        },
    );
    closed_by(TokenKind::EndTransition, whole).map(|(_, transition)| transition).boxed()
}
