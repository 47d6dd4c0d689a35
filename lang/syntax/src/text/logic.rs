//! Divides a condition in ST into the terms that AND, OR and NOT join. A failed test uses this to name the wrong term.

use scanrig_base::{Span, limits};

use crate::ast::{Expr, ExprKind, Operator, UnaryOperator};

/// A condition, or a part of one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Logic<'t> {
    /// Anything that is no AND, OR or NOT, with its text. Parentheses around it are left out.
    Term(&'t str),
    /// The operand of a NOT.
    Not(Box<Logic<'t>>),
    /// The operands of AND or AND_THEN.
    And(Vec<Logic<'t>>),
    /// The operands of OR or OR_ELSE.
    Or(Vec<Logic<'t>>),
}

impl<'t> Logic<'t> {
    /// The parts of the condition `text`. There are none if the text is no expression.
    pub fn of(text: &'t str) -> Option<Logic<'t>> {
        limits::with_deep_stack(|| Logic::of_expression(&parse(text)?, text))
    }

    fn of_expression(expression: &Expr, text: &'t str) -> Option<Logic<'t>> {
        let (first, rest) = match &expression.kind {
            ExprKind::Unary(UnaryOperator::Not, operand) => {
                return Some(Logic::Not(Box::new(Logic::of_expression(operand, text)?)));
            }
            ExprKind::Chain(first, rest) => (first, rest),
            _ => return Logic::term(expression.span, text),
        };
        let is_junction = |operator| {
            matches!(operator, Operator::And | Operator::AndThen | Operator::Or | Operator::OrElse)
        };
        // A chain applies from left to right. So all that comes before its last other operator is one term.
        let junctions =
            rest.iter().rposition(|(operator, ..)| !is_junction(*operator)).map_or(0, |last| last + 1);
        let mut logic = match junctions.checked_sub(1) {
            None => Logic::of_expression(first, text)?,
            Some(_) if junctions == rest.len() => Logic::term(expression.span, text)?,
            Some(last) => Logic::term(first.span.to(rest[last].2.span), text)?,
        };
        for (operator, _, operand) in &rest[junctions..] {
            let operand = Logic::of_expression(operand, text)?;
            let is_and = matches!(operator, Operator::And | Operator::AndThen);
            match &mut logic {
                Logic::And(parts) if is_and => parts.push(operand),
                Logic::Or(parts) if !is_and => parts.push(operand),
                _ if is_and => logic = Logic::And(vec![logic, operand]),
                _ => logic = Logic::Or(vec![logic, operand]),
            }
        }
        Some(logic)
    }

    fn term(span: Span, text: &'t str) -> Option<Logic<'t>> {
        let mut term = text.get(span.range())?;
        // The parser makes one chain of `(n + 1) > 2 AND b`, and its first operand starts inside the parentheses.
        let mut before = &text[..span.range().start];
        while parse(term).is_none() {
            before = before.trim_end().strip_suffix('(')?;
            term = &text[before.len()..span.range().end];
        }
        // `(a) = (b)` also starts and ends with a parenthesis, so what is left must still be an expression.
        while let Some(inner) = term.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'))
            && parse(inner).is_some()
        {
            term = inner.trim();
        }
        Some(Logic::Term(term))
    }
}

fn parse(text: &str) -> Option<Expr> {
    super::parse_expression(text, Span::NOWHERE.part(0..text.len())).ok()
}

#[cfg(test)]
mod tests {
    use super::Logic;

    fn shape(logic: &Logic<'_>) -> String {
        let list = |parts: &[Logic<'_>]| parts.iter().map(shape).collect::<Vec<_>>().join(", ");
        match logic {
            Logic::Term(text) => text.to_string(),
            Logic::Not(operand) => format!("not[{}]", shape(operand)),
            Logic::And(parts) => format!("and[{}]", list(parts)),
            Logic::Or(parts) => format!("or[{}]", list(parts)),
        }
    }

    #[test]
    fn a_condition_is_divided_by_the_precedence_of_st() {
        for (text, expected) in [
            ("a AND NOT b & c", "and[a, not[b], c]"),
            ("n + 1 > 2 AND b OR c AND_THEN d", "or[and[n + 1 > 2, b], and[c, d]]"),
            ("NOT ((a OR b) AND ((n > 2)))", "not[and[or[a, b], n > 2]]"),
            ("((a) = (b)) OR (n > 1 AND (c))", "or[(a) = (b), and[n > 1, c]]"),
            ("(w AND 16#0F) = 0 AND f(a OR b)", "and[(w AND 16#0F) = 0, f(a OR b)]"),
            ("a AND b XOR c OR s = 'x AND y'", "or[a AND b XOR c, s = 'x AND y']"),
        ] {
            assert_eq!(Logic::of(text).as_ref().map(shape).as_deref(), Some(expected));
        }
        assert_eq!(Logic::of("a AND"), None);
    }
}
