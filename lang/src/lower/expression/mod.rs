//! Lowers the expressions, calls and assignments that all five languages share.
//!
//! These are one layer because each can contain the others: an index can hold a call, and an argument can
//! hold an assignment.

mod access;
mod arguments;
mod assignment;
mod call;
mod callee;
mod calls;
mod checks;
mod explain;
mod grouping;
mod methods;
mod pointers;
mod reflection;
mod special;
mod start;
mod value;
mod warnings;
mod wide_constant;

pub(crate) use self::assignment::AssignmentUse;
pub(crate) use self::calls::CountedArguments;
pub(crate) use self::checks::is_implicit_check;
pub(crate) use self::start::{RunningTask, name_of};
use super::builder::{Building, FunctionBuilder};
use super::operations::Operations;
use super::typed::Typed;
use crate::declarations::{Declarations, Target};
use crate::ir::{Base, Expr, Function, Statement};
use crate::resolve::{Resolver, Resolving, Scope};
use crate::source::{Sources, Span};
use crate::syntax::ast;

/// Lowers some IL that stands as an argument of a call, and returns its current result.
///
/// IL is lowered on top of this module, so this module gets the way to it as a function.
pub(crate) type LowerInstructions =
    fn(&mut ExpressionLowerer<'_>, &[ast::Instruction], Span) -> Option<Typed>;

/// Checks the types of expressions, calls and assignments, and lowers them. All five languages use it.
pub(crate) struct ExpressionLowerer<'a> {
    pub declarations: &'a Declarations,
    pub resolver: Resolver<'a>,
    pub builder: FunctionBuilder<'a>,
    lower_instructions: LowerInstructions,
    /// The values that `ExprKind::Placeholder` stands for, by their number.
    wires: Vec<Typed>,
    /// The counters of the FOR loops around the code. A write to one gets a warning.
    pub loop_counters: Vec<String>,
    /// The result of each REF that the standard's rules apply to, with the place of its operand.
    pub checked_addresses: Vec<(Span, Expr)>,
    /// The texts that the code comes from, for `__POSITION` and `__VARINFO`. Only the program's own code has them.
    pub sources: Option<&'a Sources>,
    /// Whether the code calls the implicit check functions that it can see, such as CheckBounds.
    pub has_checks: bool,
    /// The place of the `^` or the index through which the current assignment writes, if it writes through a pointer.
    written_through: Option<Span>,
    /// Whether the code is an initial value or an argument for FB_init.
    is_in_declaration: bool,
    /// Outside a POU: each variable or property that the code reads, with the place of its name.
    pub reads: Vec<(Span, Target)>,
    /// The `CALLS` so far. It is `None` where there is no `CALLS`, which is everywhere but in a query.
    pub counted: Option<CountedArguments>,
}

impl<'a> Resolving<'a> for ExpressionLowerer<'a> {
    fn resolver(&mut self) -> &mut Resolver<'a> {
        &mut self.resolver
    }
}

impl<'a> Building<'a> for ExpressionLowerer<'a> {
    fn builder(&mut self) -> &mut FunctionBuilder<'a> {
        &mut self.builder
    }
}

impl<'a> ExpressionLowerer<'a> {
    pub fn new(
        resolver: Resolver<'a>,
        builder: FunctionBuilder<'a>,
        lower_instructions: LowerInstructions,
    ) -> ExpressionLowerer<'a> {
        ExpressionLowerer {
            declarations: resolver.declarations,
            resolver,
            builder,
            lower_instructions,
            wires: Vec::new(),
            loop_counters: Vec::new(),
            checked_addresses: Vec::new(),
            sources: None,
            has_checks: false,
            written_through: None,
            is_in_declaration: false,
            reads: Vec::new(),
            counted: None,
        }
    }

    /// The operations on lowered values, which add to the same function.
    pub fn operations(&mut self) -> Operations<'_, 'a> {
        Operations {
            declarations: self.declarations,
            resolver: &mut self.resolver,
            builder: &mut self.builder,
        }
    }

    /// The finished function. It still has to be [linked](crate::lower::link).
    pub fn finish(self, name: &str, span: Span, body: Vec<Statement>) -> Function {
        let mut function = self.builder.finish(name, span, body, self.resolver.diagnostics);
        if let Scope::Pou { temporaries, .. } = &self.resolver.scope {
            let locals = temporaries.iter().filter_map(|(&position, place)| match place.base {
                Base::Local(local) => Some((position, local)),
                _ => None,
            });
            function.temporaries = locals.collect();
        }
        Function { programs: self.resolver.programs, ..function }
    }

    /// Wraps a lowered `value` as syntax, so that IL and diagrams can pass it as an argument of a call.
    pub fn wire(&mut self, value: Typed) -> ast::Expr {
        let span = value.span;
        self.wires.push(value);
        ast::Expr { span, kind: ast::ExprKind::Placeholder(self.wires.len() - 1) }
    }
}
