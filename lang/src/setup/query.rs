//! Expressions from outside the program, such as a test's condition.

use std::sync::Arc;

use super::browse::written_place;
use super::{Setup, Variable, Viewpoint};
use crate::codes;
use crate::diagnostic::Diagnostic;
use crate::ir::image::{Entry, QUERY_RESULT};
use crate::ir::verify::Verified;
use crate::ir::visit::{self, Node};
use crate::ir::{Base, Function, Operation, Place, Scalar, Statement};
use crate::limits;
use crate::lower::link;
use crate::source::Span;
use crate::syntax::{self, ast};
use crate::types::Type;

/// A checked expression over one controller's variables.
#[derive(Debug)]
pub struct Query {
    /// The identity of the setup whose offsets the function uses.
    setup: Arc<()>,
    ty: Type,
    /// One entry. Its arguments and its frames lie after the end of the setup's own memory.
    code: Verified,
    compared: Vec<Span>,
    warnings: Vec<Diagnostic>,
    from: Option<Viewpoint>,
    reads: Option<Vec<Variable>>,
}

impl Query {
    /// Its arguments start with the offsets of its viewpoint's frame and of a method's instance. Its value follows here.
    #[doc(hidden)]
    pub const RESULT: u32 = QUERY_RESULT;

    /// Whether `setup` made this query. Its offsets mean nothing in the memory of another.
    #[doc(hidden)]
    pub fn belongs_to(&self, setup: &Setup) -> bool {
        Arc::ptr_eq(&self.setup, &setup.identity)
    }

    /// Where its names were looked up.
    pub fn viewpoint(&self) -> Option<Viewpoint> {
        self.from
    }

    /// The type of its value.
    pub fn ty(&self) -> &Type {
        &self.ty
    }

    /// The variables that its value depends on; unless it also depends on a computed index, or on what a call reads.
    pub fn reads(&self) -> Option<&[Variable]> {
        self.reads.as_deref()
    }

    /// The warnings that the same expression would get in a program.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// If it is a comparison: those of its two sides that are not literals.
    pub fn compared(&self) -> &[Span] {
        &self.compared
    }

    /// Its instance is that of its viewpoint.
    #[doc(hidden)]
    pub fn function(&self) -> &Function {
        &self.code.entries()[0].function
    }

    /// The query as the only entry of verified code.
    #[doc(hidden)]
    pub fn code(&self) -> &Verified {
        &self.code
    }
}

impl Setup {
    /// Checks the ST expression `text`, which stands at `span`. With `wanted`, its value must be of that type.
    pub fn query(&self, text: &str, span: Span, wanted: Option<&Type>) -> Result<Query, Diagnostic> {
        self.query_from(None, text, span, wanted)
    }

    /// Like [`Setup::query`], but the own variables of `from` come first. The query fits every call of that POU.
    pub fn query_from(
        &self,
        from: Option<Viewpoint>,
        text: &str,
        span: Span,
        wanted: Option<&Type>,
    ) -> Result<Query, Diagnostic> {
        if from.is_some_and(|from| from.pou.0 >= self.functions().len()) {
            return Err(codes::WRONG_CONTROLLER_NAME.error(span, "the viewpoint is of another controller"));
        }
        let inside = || {
            from.map(|from| {
                let [frame, holder] = [0, 8].map(|offset| Place::new(Base::Arguments, offset).followed());
                self.inside(
                    from.pou,
                    [
                        from.own.map(|_| Place::new(Base::Instance, 0)),
                        from.holder.map(|_| holder),
                        from.frame.map(|_| frame),
                    ],
                )
            })
        };
        limits::with_deep_stack(|| {
            let expression =
                syntax::parse_expression(text, span).map_err(|mut errors| errors.swap_remove(0))?;
            let ((ty, reads, function), warnings) = self.lower_outside(inside(), |mut lowerer| {
                lowerer.builder.move_to(span);
                let value = lowerer.expression(&expression, wanted)?;
                let ty = wanted.cloned().unwrap_or_else(|| value.clone().settled(None).ty);
                let mut body = Vec::new();
                lowerer.operations().store(
                    Place::new(Base::Arguments, Query::RESULT),
                    &ty,
                    value,
                    &mut body,
                )?;
                Some((ty, std::mem::take(&mut lowerer.reads), lowerer.finish("the test", span, body)))
            })?;
            if ty.is_compound() {
                return Err(
                    codes::NO_SINGLE_VALUE.error(span, format!("this is {ty}, which has no single value"))
                );
            }
            if self.may_write(&function) {
                return Err(codes::EXPRESSION_HAS_EFFECT
                    .error(span, "an expression here may only read, but this one can change a variable")
                    .with_hint("test such a function with UNIT"));
            }
            let mut function = link(function, self.functions());
            if let Some(from) = from.filter(|from| from.own.is_some()) {
                function.instance_size = self.library.declarations.pous[from.pou.0].record.size;
            }
            if u64::from(self.image.memory_size) + u64::from(function.stack_size) > limits::MEMORY {
                return Err(codes::MEMORY_LIMIT.error(span, limits::memory_exceeded("this expression")));
            }
            let mut calls_read = false;
            for id in visit::reachable(self.functions(), [&function]) {
                visit::each_node(&self.functions()[id.0].body, |node| {
                    calls_read |= matches!(
                        node,
                        Node::Place(Place { base: Base::Global | Base::Instance | Base::Pointer(_), .. }, _)
                    );
                });
            }
            let named = reads.into_iter().map(|(own, target)| {
                let variable = Variable::new(target.name.text.clone(), &target)
                    .filter(|_| target.property.is_none() && !target.ty.is_compound());
                let start = own.range().start.checked_sub(span.range().start);
                let name = start.and_then(|start| text.get(start..start + own.range().len()));
                variable.map(|mut variable| {
                    name.into_iter().for_each(|name| variable.name = name.into());
                    variable
                })
            });
            let reads = named.collect::<Option<_>>().filter(|_| !calls_read);
            function.arguments_size = QUERY_RESULT + ty.size();
            let arguments = self.image.memory_size;
            let frame = arguments + function.arguments_size.next_multiple_of(8);
            let memory_size = frame + function.stack_size;
            let entry = Entry { function: Arc::new(function), arguments, frame, memory_size };
            let code =
                Verified::new(&self.image.module, vec![entry]).map_err(|error| error.to_diagnostic())?;
            Ok(Query {
                setup: self.identity.clone(),
                ty,
                code,
                from,
                reads,
                warnings,
                compared: compared(&expression),
            })
        })
    }

    /// Whether `entry`, or a function that it calls, can write a variable of the controller.
    /// A write through a pointer can, if the code has come by any address outside its frames.
    fn may_write(&self, entry: &Function) -> bool {
        let (mut writes, mut writes_through_pointer, mut has_address) = (false, false, false);
        let is_variable = |place: &Place| matches!(place.base, Base::Global | Base::Instance);
        for function in visit::reachable(self.functions(), [entry])
            .into_iter()
            .map(|id| &self.functions()[id.0])
            .chain([entry])
        {
            visit::each_node(&function.body, |node| match (node, written_place(node)) {
                (Node::Statement(Statement { operation: Operation::Call { .. }, .. }), _) => {}
                (Node::Statement(_), Some(place)) => {
                    writes |= is_variable(place);
                    writes_through_pointer |= matches!(place.base, Base::Pointer(_));
                }
                (Node::Expr(_), Some(place)) | (Node::Place(place, Some(Scalar::U64)), _) => {
                    has_address |= is_variable(place)
                        || (std::ptr::eq(function, entry)
                            && matches!(place.base, Base::Arguments)
                            && place.offset < Query::RESULT)
                }
                _ => {}
            });
        }
        writes || (writes_through_pointer && has_address)
    }
}

fn compared(expression: &ast::Expr) -> Vec<Span> {
    let ast::ExprKind::Chain(first, rest) = &expression.kind else { return Vec::new() };
    let [earlier @ .., (ast::Operator::Compare(_), _, right)] = &rest[..] else { return Vec::new() };
    let is_literal = |side: &ast::Expr| matches!(side.kind, ast::ExprKind::Literal(_));
    let left = earlier
        .last()
        .map(|(.., last)| first.span.to(last.span))
        .or((!is_literal(first)).then_some(first.span));
    left.into_iter().chain((!is_literal(right)).then_some(right.span)).collect()
}
