//! Checks the types in the bodies of POUs and lowers the bodies to the IR, in one pass.
//!
//! The modules form layers. Each uses the resolver and the layers before it:
//!
//! 1. `builder` holds the frame, the labels, the points and the goals of one function.
//! 2. `operations` and `standard` compute with values that are lowered already.
//! 3. `expression` lowers the expressions, calls and assignments that all languages share.
//! 4. `st`, `il`, `diagram` and `chart` each lower one language. `for_loop` helps `st`.
//! 5. `bodies`, `pou`, `starts` and `unit` put the bodies together into functions.
//!
//! A method that returns `None` has reported an error, or has met something whose error was reported before.
//!
//! Some names recur in all these modules:
//!
//! - `out` is the list to which a method appends the statements that it makes.
//! - `hint`, where it is a type, is the type that a value is likely to be used as. It is never enforced.
//! - To *hold* a value is to compute it now and keep it in a local, so that it is computed only once.
//! - To *pin* a place is to hold its indexes and its address, so that it can be used more than once.
//!
//! The word *link* has two meanings here. The function `link` completes a function once its callees are known. The type
//! `Link` and the function `links` are about the simulated connections between controllers.

mod bodies;
mod builder;
mod call_graph;
mod chart;
mod diagram;
mod expression;
mod for_loop;
mod il;
mod link;
mod operations;
mod pou;
mod st;
mod standard;
mod starts;
mod typed;
mod unit;

use self::builder::FunctionBuilder;
pub(crate) use self::call_graph::link;
pub(crate) use self::expression::{CountedArguments, ExpressionLowerer, RunningTask};
pub(crate) use self::link::{Link, Signal, links};
pub(crate) use self::starts::of_variable as starts_of_variable;
pub(crate) use self::typed::Typed;
pub(crate) use self::unit::{Instruments, Lowered, functions};
use crate::resolve::Resolver;

/// A lowerer for code that belongs to no POU: a constant, start code, a task's scan or a test's expression.
pub(crate) fn expressions(resolver: Resolver<'_>) -> ExpressionLowerer<'_> {
    ExpressionLowerer::new(resolver, FunctionBuilder::new(), il::value)
}
