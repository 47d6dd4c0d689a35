//! Breakpoints and watchpoints: where they are, and whether the present moment hits one.

use scanrig_lang::{PouId, Span, Value, Variable, Viewpoint};

use super::Debugger;
use super::settling::NearMiss;
use crate::{DataSource, Expression, SourceError, describe};

/// The way in which the debugger is going through its run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    Forward,
    Backward,
}

/// What makes a breakpoint stop.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Trigger {
    /// The code is about to run a statement or an element: one of [`scanrig_lang::Setup::points`].
    Point(Scope, Span),
    /// The code is about to run the first statement of a call.
    Entry(Scope),
    /// A variable has changed, or one of its [leaves](scanrig_lang::Setup::leaves).
    Change(Variable),
}

/// The calls that a breakpoint applies to.
#[derive(Clone, Copy, Debug)]
#[expect(missing_docs, reason = "the variants say it")]
pub enum Scope {
    Every(PouId),
    Instance(Viewpoint),
}

impl Scope {
    /// The POU whose code the breakpoint is in.
    pub fn pou(self) -> PouId {
        match self {
            Scope::Every(pou) => pou,
            Scope::Instance(instance) => instance.pou,
        }
    }

    /// Whether the breakpoint applies to `call`.
    pub fn covers(self, call: Viewpoint) -> bool {
        match self {
            Scope::Every(pou) => pou == call.pou,
            Scope::Instance(instance) => instance.is_same(call),
        }
    }
}

/// How many hits to let pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the variants say it")]
pub enum Ignore {
    Next(u64),
    All,
}

/// A breakpoint or a watchpoint.
#[derive(Debug)]
#[non_exhaustive]
pub struct Breakpoint {
    /// The breakpoint's number, counted from 1 and never used again. Neighbours with one number are one breakpoint in
    /// several POUs.
    pub number: u32,
    /// What makes the breakpoint stop.
    pub trigger: Trigger,
    /// A BOOL that must be TRUE for a hit. For a breakpoint in code, it is evaluated for the call that gets there.
    pub condition: Option<Expression>,
    /// A disabled breakpoint neither stops nor counts hits.
    pub is_enabled: bool,
    /// The hits that are counted but do not stop.
    pub ignore: Ignore,
    /// How often the breakpoint was hit on the way forward.
    pub hits: u64,
}

impl Breakpoint {
    /// A breakpoint that is enabled, and has not been hit.
    pub fn new(number: u32, trigger: Trigger, condition: Option<Expression>) -> Breakpoint {
        Breakpoint { number, trigger, condition, is_enabled: true, ignore: Ignore::Next(0), hits: 0 }
    }
}

/// What changed a variable.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Writer {
    /// A statement or an element. A task's own code, which connects its programs, has no viewpoint.
    Code(Span, Option<Viewpoint>),
    /// The user; or the instruction of a test, if it has a place.
    Outside(Span),
    /// The input file.
    Input {
        /// The line of the file, counted from 1.
        line: u32,
    },
}

/// A change of a watched variable.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the names say it")]
pub struct Change {
    pub variable: Variable,
    pub old: Value,
    pub new: Value,
    pub writer: Writer,
}

/// A breakpoint that has stopped the controller.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Hit {
    /// The breakpoint's number.
    pub number: u32,
    /// For a watchpoint, the change that it has seen.
    pub change: Option<Change>,
    /// Why the condition has no value. The breakpoint stops in that case, because nobody could tell whether it
    /// should.
    pub problem: Option<SourceError>,
}

impl Debugger {
    /// All breakpoints, in the order of their numbers.
    pub fn breakpoints(&self) -> &[Breakpoint] {
        &self.breakpoints
    }

    /// Lets `edit` add, change and remove breakpoints.
    pub fn edit_breakpoints<T>(&mut self, edit: impl FnOnce(&mut Vec<Breakpoint>) -> T) -> T {
        let result = edit(&mut self.breakpoints);
        self.fast_forward = Default::default();
        self.arm(None);
        result
    }

    /// The variable that `variable` stands for now, if it can be watched.
    pub fn watchable(&self, variable: &Variable) -> Result<Variable, SourceError> {
        let name = variable.name();
        if variable.is_temporary() {
            return Err(SourceError::Failed(format!(
                "`{name}` exists only during one call, so it has no changes to follow"
            )));
        }
        let cells = self.controller.cells(variable)?;
        if cells.range.start < self.setup().image().module.first_variable() as usize {
            return Err(SourceError::Failed(format!("no statement writes `{name}`: use it in a condition")));
        }
        Ok(variable.pinned(&self.controller.state.memory).unwrap_or_else(|| variable.clone()))
    }

    /// Tells the code where to pause. That is at all enabled breakpoints; or, if `sole` is given, only when one of
    /// those variables changes.
    pub(super) fn arm(&mut self, sole: Option<Vec<Variable>>) {
        self.count_for_breakpoints();
        let thresholds = self.controller.thresholds().clone();
        let has_breakpoints = sole.is_none();
        let mut watched = sole.unwrap_or_default();
        thresholds.disarm_all();
        for breakpoint in
            self.breakpoints.iter().filter(|breakpoint| breakpoint.is_enabled && has_breakpoints)
        {
            let (scope, wanted) = match &breakpoint.trigger {
                Trigger::Point(scope, origin) => (scope, Some(origin)),
                Trigger::Entry(scope) => (scope, None),
                Trigger::Change(variable) => {
                    watched.extend(self.controller.setup().leaves(variable.clone()));
                    continue;
                }
            };
            let points =
                self.controller.setup().points(scope.pou()).iter().zip(self.first_points[scope.pou().0]..);
            for (_, point) in points.filter(|(origin, _)| wanted.is_none_or(|wanted| wanted == *origin)) {
                thresholds.arm(point);
            }
        }
        // FALSE is only a placeholder, which `rewatch` replaces with the present value.
        self.watched = watched.into_iter().map(|variable| (variable, Value::Bool(false))).collect();
        self.rewatch();
    }

    /// Takes the present values of the watched variables as those to compare with. A variable that cannot be read is no
    /// longer watched.
    pub(super) fn rewatch(&mut self) {
        let state = &mut self.controller.state;
        let mut cells = Vec::new();
        self.watched.retain_mut(|(variable, last)| {
            let found = variable.locate(&state.memory).zip(variable.read(&state.memory));
            found.is_some_and(|(range, value)| {
                cells.push(crate::probes::Cells { range, mask: variable.mask() });
                *last = value;
                true
            })
        });
        state.probes.watch(cells, &state.memory);
    }

    /// Notes the watched variables that have changed. They were written by `writer`, or else by the statements that
    /// the code has reported.
    pub(super) fn collect_changes(&mut self, writer: Option<Writer>) {
        for (position, (variable, last)) in self.watched.iter_mut().enumerate() {
            let location = self.controller.state.probes.take_writer(position);
            let in_code = location.zip(self.controller.stepped().ok());
            let writer = writer.or(in_code.map(|(at, code)| {
                Writer::Code(
                    code.site(at).origin,
                    describe::viewpoint(code, self.controller.shared_setup(), at),
                )
            }));
            let new = writer.and_then(|_| variable.read(&self.controller.state.memory));
            if let Some((writer, new)) = writer.zip(new).filter(|(_, new)| !new.is_identical(last)) {
                let old = std::mem::replace(last, new.clone());
                self.changes.push(Change { variable: variable.clone(), old, new, writer });
            }
        }
    }

    /// The breakpoints that stop at the present moment. Hits are counted, and use up [`Ignore::Next`], only on the
    /// way forward.
    pub(super) fn hits(&mut self, direction: Direction) -> Vec<Hit> {
        let is_forward = direction == Direction::Forward;
        let arrival = self.arrival();
        let is_armed = arrival.is_some_and(|(call, point, _)| {
            self.controller.thresholds().is_armed(self.first_points[call.pou.0] + point)
        });
        let mut hits = Vec::new();
        if !is_armed && self.changes.is_empty() {
            return hits;
        }
        let mut counts = Vec::new();
        for breakpoint in self.breakpoints.iter_mut().filter(|breakpoint| breakpoint.is_enabled) {
            let (call, change) = match (&breakpoint.trigger, arrival) {
                (Trigger::Point(scope, origin), Some((call, point, _)))
                    if scope.covers(call) && self.controller.setup().points(call.pou)[point] == *origin =>
                {
                    (Some(call), None)
                }
                (Trigger::Entry(scope), Some((call, _, true))) if scope.covers(call) => (Some(call), None),
                (Trigger::Change(variable), _)
                    if let Some(change) =
                        self.changes.iter().rfind(|change| variable.holds(&change.variable)) =>
                {
                    (None, Some(change.clone()))
                }
                _ => continue,
            };
            let verdict =
                breakpoint.condition.as_ref().map(|condition| self.controller.evaluate_for(condition, call));
            let mut note = |miss| {
                if let Some(settling) = &mut self.settling {
                    settling.note(miss);
                }
            };
            if matches!(verdict, Some(Ok(Value::Bool(false)))) {
                note(NearMiss::Condition(breakpoint.number));
                continue;
            }
            breakpoint.hits += u64::from(is_forward);
            match &mut breakpoint.ignore {
                Ignore::All => {}
                Ignore::Next(count @ 1..) if is_forward => {
                    *count -= 1;
                    note(NearMiss::Countdown);
                }
                Ignore::Next(_) => hits.push(Hit {
                    number: breakpoint.number,
                    change,
                    problem: verdict.and_then(Result::err),
                }),
            }
            counts.push((breakpoint.number, breakpoint.hits, breakpoint.ignore));
        }
        // The copies of one breakpoint in several POUs share their counts.
        for (number, count, ignore) in counts {
            for copy in self.breakpoints.iter_mut().filter(|copy| copy.number == number) {
                copy.hits = count;
                copy.ignore = ignore;
            }
        }
        hits
    }
}
