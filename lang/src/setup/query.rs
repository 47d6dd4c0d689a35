//! Expressions from outside the program, such as a test's condition.

use std::sync::Arc;

use super::browse::written_place;
use super::calls::{CountedCode, address_of};
use super::remembered::QueryLayout;
use super::{Remembered, Setup, Variable, Viewpoint};
use crate::codes;
use crate::declarations::Target;
use crate::diagnostic::Diagnostic;
use crate::ir::image::{Entry, QUERY_RESULT};
use crate::ir::verify::Verified;
use crate::ir::visit::{self, Node};
use crate::ir::{Base, Function, Operation, Place, Scalar, Statement};
use crate::limits;
use crate::lower::{CountedArguments, ExpressionLowerer, Typed, link};
use crate::name::NameMap;
use crate::resolve::{Alias, Inside};
use crate::source::Span;
use crate::syntax::{self, ast};
use crate::types::{Elementary, Type};

/// A checked expression over one controller's variables.
#[derive(Debug)]
pub struct Query {
    /// The identity of the setup whose offsets the function uses.
    setup: Arc<()>,
    ty: Type,
    /// One entry. Its arguments and its frames lie after the end of the setup's own memory.
    code: Verified,
    /// If the query is a comparison: the places of its sides that are not literals.
    compared: Vec<Span>,
    warnings: Vec<Diagnostic>,
    from: Option<Viewpoint>,
    reads: Option<Vec<Variable>>,
    layout: QueryLayout,
    /// What each `CALLS` in the query counts. The counts are its arguments, and lie just before its result.
    counts: Vec<Count>,
}

/// One `CALLS` in a query.
#[derive(Debug)]
pub struct Count {
    /// The code whose calls are counted.
    pub code: CountedCode,
    /// The instance for which they are counted.
    pub instance: CountedInstance<Query>,
}

/// Where the instance of a `CALLS` lies.
#[derive(Debug)]
pub enum CountedInstance<T> {
    /// At this offset in memory.
    At(u32),
    /// At the offset that this expression gives, because an index, a pointer or an interface leads there.
    Computed(T),
}

impl Query {
    /// Whether `setup` made this query. Its offsets mean nothing in the memory of another.
    #[doc(hidden)]
    pub fn belongs_to(&self, setup: &Setup) -> bool {
        Arc::ptr_eq(&self.setup, &setup.identity)
    }

    /// The viewpoint from which the query's names were looked up.
    pub fn viewpoint(&self) -> Option<Viewpoint> {
        self.from
    }

    /// The type of the query's value.
    pub fn ty(&self) -> &Type {
        &self.ty
    }

    /// The variables that the query's value depends on. Returns `None` if they are not all known, because the query has
    /// a computed index or calls something that reads variables.
    pub fn reads(&self) -> Option<&[Variable]> {
        self.reads.as_deref()
    }

    /// The warnings that the same expression would get in a program.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// If the query is a comparison, the places of its sides that are not literals.
    pub fn compared(&self) -> &[Span] {
        &self.compared
    }

    /// The remembered values that the query may read, each with its offset among the arguments.
    #[doc(hidden)]
    pub fn remembered(&self) -> &[(Remembered, u32)] {
        &self.layout.remembered
    }

    /// The offset of the result among the arguments.
    #[doc(hidden)]
    pub fn result_offset(&self) -> u32 {
        self.layout.result
    }

    /// Takes out what each `CALLS` in the query counts. Whoever runs the query must pass those counts to it.
    #[doc(hidden)]
    pub fn take_counts(&mut self) -> Vec<Count> {
        std::mem::take(&mut self.counts)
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

    /// Like [`Setup::query`], but names are first looked up among the variables of the POU at `from`. The query can
    /// then be evaluated for any call of that POU.
    pub fn query_from(
        &self,
        from: Option<Viewpoint>,
        text: &str,
        span: Span,
        wanted: Option<&Type>,
    ) -> Result<Query, Diagnostic> {
        self.query_among(from, &NameMap::default(), QueryLayout::default(), text, span, wanted)
    }

    /// Like [`Setup::query_from`], but `aliases` win over all other names. `layout` has those that are remembered values.
    pub(super) fn query_among(
        &self,
        from: Option<Viewpoint>,
        aliases: &NameMap<Alias>,
        layout: QueryLayout,
        text: &str,
        span: Span,
        wanted: Option<&Type>,
    ) -> Result<Query, Diagnostic> {
        if from.is_some_and(|from| from.pou.0 >= self.functions().len()) {
            return Err(codes::WRONG_CONTROLLER_NAME.error(span, "the viewpoint is of another controller"));
        }
        limits::with_deep_stack(|| {
            let expression =
                syntax::parse_expression(text, span).map_err(|mut errors| errors.swap_remove(0))?;
            let start = layout.result;
            let query = self.compile_query(from, aliases, layout, text, span, |lowerer| {
                lowerer.counted = Some(CountedArguments { start, instances: Vec::new() });
                let value = lowerer.expression(&expression, wanted)?;
                Some((wanted.cloned().unwrap_or_else(|| value.clone().settled(None).ty), value))
            })?;
            Ok(Query { compared: compared(&expression), ..query })
        })
    }

    /// The variables of the call `from`, as a query reaches them.
    fn inside_query(&self, from: Option<Viewpoint>) -> Option<Inside<'_>> {
        let from = from?;
        // The offsets of the call are passed as arguments, so that one query serves every call. The address of the
        // frame lies at byte 0 of the arguments, and that of a method's instance at byte 8.
        let passed = |offset| Place::new(Base::Arguments, offset).followed();
        Some(Inside {
            own: from.own.map(|_| Place::new(Base::Instance, 0)),
            owner: from.holder.map(|_| passed(8)),
            frame: from.frame.map(|_| passed(0)),
            ..self.inside(from.pou)
        })
    }

    /// The query for the type and the value that `lower` gives. It comes from `text`, which stands at `span`.
    fn compile_query(
        &self,
        from: Option<Viewpoint>,
        aliases: &NameMap<Alias>,
        mut layout: QueryLayout,
        text: &str,
        span: Span,
        lower: impl FnOnce(&mut ExpressionLowerer<'_>) -> Option<(Type, Typed)>,
    ) -> Result<Query, Diagnostic> {
        let ((ty, reads, counted, function), warnings) =
            self.lower_outside(self.inside_query(from), aliases, |mut lowerer| {
                lowerer.builder.move_to(span);
                let (ty, value) = lower(&mut lowerer)?;
                let counted = lowerer.counted.take();
                let result = Place::new(
                    Base::Arguments,
                    counted.as_ref().map_or(layout.result, CountedArguments::end),
                );
                let mut body = Vec::new();
                lowerer.operations().store(result, &ty, value, &mut body)?;
                Some((
                    ty,
                    std::mem::take(&mut lowerer.reads),
                    counted,
                    lowerer.finish("the test", span, body),
                ))
            })?;
        let instances = counted.iter().flat_map(|counted| &counted.instances);
        let counts = instances.map(|instance| self.count(from, aliases, &layout, instance));
        let counts: Vec<Count> = counts.collect::<Result<_, _>>()?;
        layout.result = counted.map_or(layout.result, |counted| counted.end());
        if ty.is_compound() {
            return Err(
                codes::NO_SINGLE_VALUE.error(span, format!("this is {ty}, which has no single value"))
            );
        }
        if self.may_write(&function) {
            return Err(codes::EXPRESSION_HAS_EFFECT
                .error(
                    span,
                    "an expression here may only read variables, but this expression can change a variable",
                )
                .with_hint("test such a function with UNIT"));
        }
        let mut function = link(function, self.functions());
        if let Some(from) = from.filter(|from| from.own.is_some()) {
            function.instance_size = self.library.declarations.pous[from.pou.0].record.size;
        }
        if u64::from(self.image.memory_size) + u64::from(function.stack_size) + u64::from(layout.result)
            > limits::MEMORY
        {
            return Err(codes::MEMORY_LIMIT.error(span, limits::memory_exceeded("this expression")));
        }
        let is_remembered = |target: &Target| matches!(target.place.base, Base::Arguments);
        // A member or a function may have the name of a remembered value, which is then not needed.
        layout.remembered.retain(|(_, offset)| {
            reads.iter().any(|(_, target)| is_remembered(target) && target.place.offset == *offset)
                || takes_argument(&function, *offset)
        });
        let reads = reads.into_iter().filter(|(_, target)| !is_remembered(target));
        let reads = reads.map(|(place, target)| read_variable(&target, place, text, span));
        let reads = reads
            .collect::<Option<_>>()
            .filter(|_| counts.is_empty() && !self.callees_read_variables(&function));
        function.arguments_size = layout.result + ty.size();
        let arguments = self.image.memory_size;
        let frame = arguments + function.arguments_size.next_multiple_of(8);
        let memory_size = frame + function.stack_size;
        let entry = Entry { function: Arc::new(function), arguments, frame, memory_size };
        let code = Verified::new(&self.image.module, vec![entry]).map_err(|error| error.to_diagnostic())?;
        Ok(Query {
            setup: self.identity.clone(),
            ty,
            code,
            from,
            reads,
            layout,
            warnings,
            counts,
            compared: Vec::new(),
        })
    }

    /// What `CALLS(argument)` counts.
    fn count(
        &self,
        from: Option<Viewpoint>,
        aliases: &NameMap<Alias>,
        layout: &QueryLayout,
        argument: &ast::Access,
    ) -> Result<Count, Diagnostic> {
        let counted = self.counted(|| self.inside_query(from), aliases, argument)?;
        let address = |lowerer: &mut ExpressionLowerer<'_>| {
            let address = address_of(lowerer.target(&counted.instance)?);
            Some((Elementary::Ulint.into(), Typed::scalar(Elementary::Ulint, address, argument.span)))
        };
        let instance = match counted.offset {
            Some(offset) => CountedInstance::At(offset),
            None => CountedInstance::Computed(self.compile_query(
                from,
                aliases,
                layout.clone(),
                "",
                argument.span,
                address,
            )?),
        };
        Ok(Count { code: counted.code, instance })
    }

    /// Whether any function that `entry` calls uses memory outside its own frame.
    fn callees_read_variables(&self, entry: &Function) -> bool {
        let mut found = false;
        for id in visit::reachable(self.functions(), [entry]) {
            visit::each_node(&self.functions()[id.0].body, |node| {
                found |= matches!(
                    node,
                    Node::Place(Place { base: Base::Global | Base::Instance | Base::Pointer(_), .. }, _)
                );
            });
        }
        found
    }

    /// Whether `entry`, or a function that it calls, can write a variable of the controller.
    ///
    /// A write through a pointer is harmless if it can only reach the frames of these calls. So such a write counts
    /// only if the code also obtains an address from outside: by taking the address of a variable, or by loading 64
    /// bits that could be one.
    fn may_write(&self, entry: &Function) -> bool {
        let mut writes = false;
        let mut writes_through_pointer = false;
        let mut has_address = false;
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
                            && place.offset < QUERY_RESULT)
                }
                _ => {}
            });
        }
        writes || (writes_through_pointer && has_address)
    }
}

/// Whether `function` uses the argument at `offset`.
fn takes_argument(function: &Function, offset: u32) -> bool {
    let mut found = false;
    visit::each_node(&function.body, |node| {
        found |= matches!(node, Node::Place(place, _) if matches!(place.base, Base::Arguments) && place.offset == offset);
    });
    found
}

/// The variable for `target`, if it has a fixed place and a single value. It gets the name that stands at `place` in the
/// query, whose `text` is at `span`.
fn read_variable(target: &Target, place: Span, text: &str, span: Span) -> Option<Variable> {
    let start = place.range().start.checked_sub(span.range().start);
    let written = start.and_then(|start| text.get(start..start + place.range().len()));
    Variable::new(written.unwrap_or(&target.name.text).into(), target)
        .filter(|_| target.property.is_none() && !target.ty.is_compound())
}

/// If `expression` is a comparison, the places of its sides that are not literals.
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
