//! Lowers `CALLS(instance)`, which only the expressions of tests and of the debugger have.

use super::ExpressionLowerer;
use crate::codes;
use crate::ir::{Base, Expr, Place, Scalar};
use crate::lower::Typed;
use crate::resolve::Resolving;
use crate::syntax::ast;
use crate::types::Elementary;

/// The most `CALLS` in one expression.
const MOST_COUNTS: usize = 1000;

/// The `CALLS` of one query.
pub(crate) struct CountedArguments {
    /// The offset of the first count among the query's arguments.
    pub start: u32,
    /// What stands in the brackets of each `CALLS`.
    pub instances: Vec<ast::Access>,
}

impl CountedArguments {
    /// The offset just after the last count.
    pub fn end(&self) -> u32 {
        self.start + 8 * self.instances.len() as u32
    }
}

impl ExpressionLowerer<'_> {
    /// Whether `call` asks for a count of calls. A function or a method that the program calls `CALLS` wins.
    pub(super) fn is_count_of_calls(&mut self, call: &ast::Call) -> bool {
        let name = &call.callee.root;
        self.counted.is_some()
            && name.is("CALLS")
            && call.callee.selectors.is_empty()
            && !self.resolver.has_callee(name)
    }

    /// The count is an argument of the query. Each count takes 8 bytes, and they lie before the result.
    pub(super) fn count_of_calls(&mut self, call: &ast::Call) -> Option<Typed> {
        let [ast::Argument::Input(None, ast::Expr { kind: ast::ExprKind::Access(instance), .. })] =
            &call.arguments[..]
        else {
            let error = codes::CALLS_WRONG.error(call.span, "CALLS takes the name of one instance");
            return self.refuse(error.with_hint("write it like `CALLS(main.valve)`"));
        };
        let counted = self.counted.as_mut()?;
        if counted.instances.len() == MOST_COUNTS {
            let message = format!("this expression has more CALLS than the limit of {MOST_COUNTS}");
            return self.refuse(codes::CALLS_WRONG.error(call.span, message));
        }
        let place = Place::new(Base::Arguments, counted.end());
        counted.instances.push(instance.clone());
        Some(Typed::scalar(Elementary::Lint, Expr::load(Scalar::I64, place), call.span))
    }
}
