//! Checks the bodies of POUs and lowers them to the IR, in one pass.
//!
//! A method that returns `None` has reported why, or met something whose error was reported before.

mod access;
mod action;
mod arguments;
mod assignment;
mod block;
mod builtin;
mod call;
mod call_graph;
mod callee;
mod chart;
mod chart_flags;
mod coerce;
mod controllers;
mod doubts;
mod expression;
mod flowgraph;
mod frame;
mod goals;
mod instructions;
mod link;
mod methods;
mod names;
mod network;
mod operator;
mod pointers;
mod points;
mod pou;
mod start;
mod statement;
mod temporal;
mod unit;
mod values;

use std::collections::HashSet;
use std::sync::Arc;

pub(crate) use self::access::{Lock, Target};
pub(crate) use self::call_graph::link;
use self::frame::Frame;
pub(crate) use self::link::Link;
pub(crate) use self::names::{Constants, Inside, Instance, Roots, Scope, not_constant};
pub(crate) use self::start::Start;
pub(crate) use self::unit::functions;
use crate::check::Declarations;
use crate::codes;
use crate::diagnostic::Diagnostic;
use crate::ir::text::TextKind;
use crate::ir::{Base, Expr, Function, FunctionId, Place, Statement, Text};
use crate::limits;
use crate::lint::Point;
use crate::name::{NameMap, nearest_or_all};
use crate::source::Span;
use crate::syntax::ast;
use crate::types::{Elementary, StringType, Type};
use crate::value::Value;

/// A lowered expression.
#[derive(Clone, Debug)]
pub(crate) struct Typed {
    pub ty: Type,
    pub form: Form,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum Form {
    /// It may be wider than its type: integers wrap only when they are stored.
    Scalar(Expr),
    Text(Text),
    /// An array or a record, which lies at the place once the statements have run.
    Block(Vec<Statement>, Place),
    /// A literal that takes its type from where it is used.
    Integer(i128),
    /// Likewise.
    Real(f64),
}

impl Typed {
    pub fn scalar(ty: impl Into<Type>, value: Expr, span: Span) -> Typed {
        Typed { ty: ty.into(), form: Form::Scalar(value), span }
    }

    fn text(text: Text, span: Span) -> Typed {
        Typed { ty: Type::String(text.ty), form: Form::Text(text), span }
    }

    /// Its type, until it is used, is the narrowest of INT and wider that holds it.
    fn integer(value: i128, span: Span) -> Typed {
        let fitting = [Elementary::Int, Elementary::Dint, Elementary::Lint]
            .into_iter()
            .find(|ty| ty.scalar().range().contains(&value));
        Typed { ty: fitting.unwrap_or(Elementary::Ulint).into(), form: Form::Integer(value), span }
    }

    fn real(value: f64, span: Span) -> Typed {
        Typed { ty: Elementary::Lreal.into(), form: Form::Real(value), span }
    }

    fn string(bytes: &[u8], wide: bool, span: Span) -> Typed {
        let ty = StringType::new(wide, bytes.len() as u32 / (1 + u32::from(wide)));
        Typed::text(Text { ty, kind: TextKind::Literal(Arc::from(bytes)) }, span)
    }

    fn constant(value: &Value, ty: &Type, span: Span) -> Option<Typed> {
        match (value, ty) {
            (Value::Text(bytes), Type::String(string)) => Some(Typed::string(bytes, string.wide, span)),
            _ => Some(Typed::scalar(ty.clone(), Expr::constant(ty.scalar()?, value.stored(ty)?), span)),
        }
    }

    /// The value that is stored at `place`.
    fn at(place: Place, ty: &Type, span: Span) -> Option<Typed> {
        let form = match ty {
            Type::Unknown => return None,
            Type::String(string) => Form::Text(Text { ty: *string, kind: TextKind::Load(place) }),
            _ if ty.is_compound() => Form::Block(Vec::new(), place),
            _ => Form::Scalar(Expr::load(ty.scalar()?, place)),
        };
        Some(Typed { ty: ty.clone(), form, span })
    }

    fn is_untyped(&self) -> bool {
        matches!(self.form, Form::Integer(_) | Form::Real(_))
    }

    /// The value as a variable of its type would hold it.
    fn wrapped(self) -> Typed {
        match (self.form, self.ty.scalar()) {
            (Form::Scalar(value), Some(scalar)) => {
                Typed { form: Form::Scalar(value.convert(scalar)), ..self }
            }
            (form, _) => Typed { form, ..self },
        }
    }

    /// The same value, once `statements` have run. An untyped literal gets its default type.
    fn after(self, mut statements: Vec<Statement>) -> Typed {
        if statements.is_empty() {
            return self;
        }
        let form = match self.form {
            Form::Text(text) => {
                Form::Text(Text { ty: text.ty, kind: TextKind::After(statements, Box::new(text)) })
            }
            Form::Block(own, place) => {
                statements.extend(own);
                Form::Block(statements, place)
            }
            Form::Scalar(value) => Form::Scalar(value.after(statements)),
            Form::Integer(_) | Form::Real(_) => return self.settled(None).after(statements),
        };
        Typed { form, ..self }
    }
}

/// Lowers one function.
pub(crate) struct Lowerer<'a> {
    declarations: &'a Declarations,
    scope: Scope<'a>,
    diagnostics: &'a mut Vec<Diagnostic>,
    frame: Frame,
    /// The statement being lowered.
    origin: Span,
    /// For each loop around it, the name of its counter, if it has one.
    loops: Vec<Option<String>>,
    /// What `ExprKind::Lowered` stands for.
    wires: Vec<Typed>,
    labels: u32,
    /// The POU's cells of hidden state that are taken.
    next_cell: u32,
    /// The POU's actions, their positions by name, and which have been lowered.
    actions: &'a [ast::Action],
    action_positions: NameMap<usize>,
    used_actions: Vec<bool>,
    /// Those around the statement, the innermost last.
    open_actions: Vec<ast::Name>,
    /// The programs that the code names.
    programs: Vec<FunctionId>,
    /// Room in the controller's memory for literals whose address is taken.
    literals: Option<pointers::Literals>,
    /// In an enumeration: its values so far.
    pub earlier_values: Option<&'a NameMap<(String, i128)>>,
    /// For each action around the statement: the label at its end, once a RETURN needs one.
    action_ends: Vec<Option<u32>>,
    points: points::Points,
    /// The flag of the goal without which the code is not reached.
    within: Option<u32>,
    reads_time: Option<Span>,
    /// The calls of TcUnit's `TEST` and `TEST_ORDERED` so far.
    test_calls: Vec<Span>,
    /// The places of NULL. It is lowered as the number 0, so only its place tells it from one.
    nulls: HashSet<Span>,
    /// The result of each REF that the standard's rules apply to, with the place of its operand.
    references: Vec<(Span, Expr)>,
    /// Whether the code of a function has named its result.
    names_result: bool,
    /// Outside a POU: what the code reads. What has no fixed place is `None`.
    pub reads: Vec<(Span, Option<crate::Variable>)>,
    /// Outside, for a debugger: the POU whose names come first.
    pub inside: Option<Inside<'a>>,
}

impl<'a> Lowerer<'a> {
    pub fn new(
        declarations: &'a Declarations,
        scope: Scope<'a>,
        diagnostics: &'a mut Vec<Diagnostic>,
    ) -> Lowerer<'a> {
        Lowerer {
            declarations,
            scope,
            diagnostics,
            frame: Frame::default(),
            origin: Span::NOWHERE,
            loops: Vec::new(),
            wires: Vec::new(),
            labels: 0,
            next_cell: 0,
            actions: &[],
            action_positions: NameMap::default(),
            used_actions: Vec::new(),
            open_actions: Vec::new(),
            programs: Vec::new(),
            literals: None,
            earlier_values: None,
            action_ends: Vec::new(),
            points: points::Points::default(),
            within: None,
            reads_time: None,
            test_calls: Vec::new(),
            nulls: HashSet::new(),
            references: Vec::new(),
            names_result: false,
            reads: Vec::new(),
            inside: None,
        }
    }

    /// Makes `origin` the place of the statements that follow.
    pub fn move_to(&mut self, origin: Span) {
        self.origin = origin;
    }

    fn refuse<T>(&mut self, diagnostic: Diagnostic) -> Option<T> {
        self.diagnostics.push(diagnostic);
        None
    }

    fn error<T>(&mut self, code: crate::Code, span: Span, message: String) -> Option<T> {
        self.refuse(code.error(span, message))
    }

    fn warn(&mut self, code: crate::Code, span: Span, message: String, hint: impl Into<String>) {
        self.diagnostics.push(code.warning(span, message).with_hint(hint));
    }

    /// Notes a place whose meaning depends on the dialect, if that is asked for.
    fn depends_on(&mut self, span: Span, point: Point) {
        self.diagnostics
            .extend((self.declarations.reports_portability && !self.is_bundled()).then(|| point.at(span)));
    }

    /// An expression for a value that is lowered already, so that IL and diagrams can use the calls of ST.
    fn wire(&mut self, value: Typed) -> ast::Expr {
        let span = value.span;
        self.wires.push(value);
        ast::Expr { span, kind: ast::ExprKind::Lowered(self.wires.len() - 1) }
    }

    fn unknown_label<'l, T>(&mut self, name: &ast::Name, labels: impl Iterator<Item = &'l str>) -> Option<T> {
        let hint = nearest_or_all(&name.text, &labels.collect::<Vec<_>>(), "the labels are");
        self.refuse(
            codes::UNKNOWN_LABEL
                .error(name.span, format!("there is no label `{name}`"))
                .with_optional_hint(hint),
        )
    }

    fn new_label(&mut self) -> u32 {
        self.labels += 1;
        self.labels
    }

    /// The finished function. It still has to be [`link`]ed.
    pub fn finish(self, name: &str, span: Span, body: Vec<Statement>) -> Function {
        let (locals, frame_size) = self.frame.finish();
        if frame_size.is_none() {
            self.diagnostics.push(
                codes::MEMORY_LIMIT.error(span, limits::memory_exceeded(&format!("a call of `{name}`"))),
            );
        }
        let temporaries = match &self.scope {
            Scope::Pou { temporaries, .. } => {
                let locals = temporaries.iter().filter_map(|(&position, place)| match place.base {
                    Base::Local(local) => Some((position, local)),
                    _ => None,
                });
                locals.collect()
            }
            _ => Vec::new(),
        };
        Function {
            temporaries,
            programs: self.programs,
            reads_time: self.reads_time,
            test_calls: self.test_calls,
            points: self.points.origins,
            wires: self.points.wires,
            name: name.into(),
            body,
            locals,
            frame_size: frame_size.unwrap_or(0),
            ..Function::default()
        }
    }
}

/// All the results, if none is missing. It goes on past a failure, so that each one is reported.
fn all<T>(results: impl Iterator<Item = Option<T>>) -> Option<Vec<T>> {
    results.collect::<Vec<_>>().into_iter().collect()
}
