//! Builds one IR function: its frame, its labels, its cells of hidden state, its points and its coverage
//! goals.
//!
//! The builder knows no names and reports no type errors. The lowerers collect the statements, and give them
//! to the builder at the end.

mod frame;
mod goals;
mod points;

use self::frame::Frame;
pub(crate) use self::goals::{both_values, flag_for_true};
use self::points::Points;
pub(crate) use self::points::{Computed, is_harmless};
use crate::coverage::Recorder;
use crate::declarations::Pou;
use crate::diagnostic::Diagnostic;
use crate::initial::Initial;
use crate::ir::{Base, Case, Expr, Failure, Function, FunctionId, Operation, Place, Scalar, Statement};
use crate::record::{CELL_SIZE, Layout, tag_of};
use crate::source::Span;
use crate::syntax::ast::{Edge, PouKind};
use crate::types::Type;
use crate::value::Value;
use crate::{codes, limits};

/// The parts of one function other than its statements. Lowering adds to them as it goes.
pub(crate) struct FunctionBuilder<'a> {
    /// The place of the statement that is being lowered.
    pub origin: Span,
    frame: Frame,
    label_count: u32,
    /// The offset of the instance's cells of hidden state. A function has no instance, and so no cells.
    cells: Option<u32>,
    /// The number of the next free cell.
    pub next_cell: u32,
    /// The offset in the instance after the last cell that was ever taken.
    pub cells_end: u32,
    /// For each action around the statement: the label at its end, once a RETURN needs one.
    pub action_ends: Vec<Option<u32>>,
    /// Present if the function must be able to pause.
    points: Option<Points>,
    /// Present if the function's coverage is measured: the recorder of the goals, and the name of the POU.
    coverage: Option<(&'a mut Recorder, &'a str)>,
    /// The flag of the goal without which the current statement is not reached.
    pub within: Option<u32>,
    /// Room for the literals whose address is taken. Without it, such a literal is copied to the frame.
    pub literals: Option<&'a mut LiteralPool>,
    /// The first place at which the code reads the clock, or the time of a step.
    pub reads_time: Option<Span>,
    /// The calls of TcUnit's `TEST` and `TEST_ORDERED` so far.
    pub test_calls: Vec<Span>,
}

impl<'a> FunctionBuilder<'a> {
    /// A builder for code that belongs to no POU, such as a task's scan or a test's expression.
    pub fn new() -> FunctionBuilder<'a> {
        FunctionBuilder {
            origin: Span::NOWHERE,
            frame: Frame::default(),
            label_count: 0,
            cells: None,
            next_cell: 0,
            cells_end: 0,
            action_ends: Vec::new(),
            points: None,
            coverage: None,
            within: None,
            literals: None,
            reads_time: None,
            test_calls: Vec::new(),
        }
    }

    /// A builder for the code of `pou`. With a `recorder`, the code sets the flags of coverage.
    pub fn for_pou(
        pou: &'a Pou,
        literals: &'a mut LiteralPool,
        recorder: Option<&'a mut Recorder>,
    ) -> FunctionBuilder<'a> {
        FunctionBuilder {
            cells: (pou.kind != PouKind::Function).then_some(pou.cells),
            coverage: recorder.map(|recorder| (recorder, pou.name.as_str())),
            literals: Some(literals),
            ..FunctionBuilder::new()
        }
    }

    /// Makes the function able to pause before each statement.
    pub fn add_points(&mut self) {
        self.points = Some(Points::default());
    }

    /// The type of each wire that has been recorded so far.
    pub fn wire_types(&self) -> Vec<crate::types::Type> {
        self.points.as_ref().map_or_else(Vec::new, |points| points.wire_types.clone())
    }

    pub fn new_label(&mut self) -> u32 {
        self.label_count += 1;
        self.label_count
    }

    /// Takes the next cell: a place for a `ty` that starts as zero and lasts from call to call. A function has no
    /// cells, so there this is a local, and `out` gets the statement that clears it.
    pub fn cell(&mut self, ty: &Type, out: &mut Vec<Statement>) -> Place {
        let Some(cells) = self.cells else {
            let place = self.local(ty);
            out.push(self.initialize(place.clone(), ty, &Initial::default()));
            return place;
        };
        let offset = cells + self.next_cell * CELL_SIZE;
        self.next_cell += 1;
        self.cells_end = self.cells_end.max(offset + CELL_SIZE);
        Place::new(Base::Instance, offset)
    }

    /// The function with this `body`. A frame that is too large for the memory is reported at `span`.
    pub fn finish(
        self,
        name: &str,
        span: Span,
        body: Vec<Statement>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Function {
        let (locals, frame_size) = self.frame.finish();
        if frame_size.is_none() {
            diagnostics.push(
                codes::MEMORY_LIMIT.error(span, limits::memory_exceeded(&format!("a call of `{name}`"))),
            );
        }
        let points = self.points.unwrap_or_default();
        Function {
            reads_time: self.reads_time,
            test_calls: self.test_calls,
            points: points.origins,
            wires: points.wires,
            name: name.into(),
            body,
            locals,
            frame_size: frame_size.unwrap_or(0),
            ..Function::default()
        }
    }

    /// Makes `origin` the place of the statements that follow.
    pub fn move_to(&mut self, origin: Span) {
        self.origin = origin;
    }

    /// The operation for RETURN here: it ends the current action, or else the POU.
    pub fn leave(&mut self) -> Operation {
        let unused = self.new_label();
        self.action_ends
            .last_mut()
            .map_or(Operation::Return, |end| Operation::Jump(*end.get_or_insert(unused)))
    }

    /// An expression that says whether `signal` has this `edge` since its last value, which is at `memory`. `out` gets
    /// the statements that compute this and store the new value there.
    pub fn detect_edge(&mut self, edge: Edge, signal: Expr, memory: Place, out: &mut Vec<Statement>) -> Expr {
        let now = self.hold(signal, out);
        let before = Expr::load(Scalar::Bool, memory.clone());
        let pulse = if edge == Edge::Rising {
            now.clone().and(before.negated())
        } else {
            before.and(now.clone().negated())
        };
        let pulse = self.hold(pulse, out);
        out.push(Statement::store(self.origin, memory, now));
        pulse
    }

    /// The statement that gives the `ty` at `to` its initial value.
    pub fn initialize(&self, to: Place, ty: &Type, initial: &Initial) -> Statement {
        let mut bytes = if initial.is_blank() { Vec::new() } else { initial.to_bytes(ty.size()) };
        let operation = match ty.scalar() {
            Some(scalar) => Operation::Store(
                to,
                Expr::constant(
                    scalar,
                    Value::decode(&bytes, ty).and_then(|value| value.stored(ty)).unwrap_or(0),
                ),
            ),
            None => {
                bytes.truncate(bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1));
                Operation::Fill { to, bytes: bytes.into(), size: ty.size() }
            }
        };
        operation.at(self.origin)
    }

    /// A switch on the tag of the instance at `place`. Each of `cases` has some blocks, and the statements to
    /// run for them.
    pub fn by_class(
        &self,
        place: &Place,
        cases: impl Iterator<Item = (Vec<FunctionId>, Vec<Statement>)>,
    ) -> Statement {
        let cases = cases
            .map(|(classes, body)| Case { ranges: classes.into_iter().map(tag_range).collect(), body })
            .collect();
        let otherwise = vec![Operation::Fail(Failure::NoInstance, place.clone().address()).at(self.origin)];
        Operation::Switch { value: Expr::load(Scalar::U32, place.clone()), cases, otherwise }.at(self.origin)
    }
}

/// The range of a switch's case that matches only the tag of `pou`.
pub(crate) fn tag_range(pou: FunctionId) -> (i128, i128) {
    (tag_of(pou).into(), tag_of(pou).into())
}

/// The string literals that lie in the controller's memory, because their address is taken.
pub(crate) struct LiteralPool {
    /// The controller's memory, up to the last of these literals.
    pub layout: Layout,
    /// The offset and the bytes of each literal.
    pub values: Vec<(u32, Initial)>,
}

/// The ways to lower a nested stretch of code, for each type that works with a [`FunctionBuilder`].
pub(crate) trait Building<'a>: Sized {
    fn builder(&mut self) -> &mut FunctionBuilder<'a>;

    /// Runs `lower`, and then lets other statements reuse the locals that it made.
    fn with_scratch<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.builder().frame.live;
        let result = lower(self);
        self.builder().frame.live = before;
        result
    }

    /// Runs `lower` for code that cannot be reached without the goal that has this `flag`.
    fn inside<T>(&mut self, flag: Option<u32>, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.builder().within;
        self.builder().within = flag.or(outer);
        let result = lower(self);
        self.builder().within = outer;
        result
    }
}
