//! Runs the IR of the next scan on a copy of the memory, and makes its [`Trace`].
//!
//! This file runs the tasks and the calls. `flow` runs the statements, with the branches that are not taken, and
//! `values` computes the expressions. Code that runs aside never faults: an access that is not valid is left out.

mod flow;
mod values;

use std::collections::HashMap;
use std::rc::Rc;

use scanrig_lang::ir::image::{PADDING, QUERY_RESULT};
use scanrig_lang::ir::{Function, FunctionId, Place, Statement};
use scanrig_lang::{Extent, Query, Span};
use scanrig_vm::Standstill;

use self::flow::{Pending, Target};
use super::trace::{Call, Form, Guard, Kind, Point, Reason, TermId, Trace};

/// The most steps of the scan itself. A step is one statement, one operation, or 64 bytes that are copied.
const MOST_STEPS: usize = 2_000_000;
/// The most steps of all code that runs aside.
const MOST_STEPS_ASIDE: usize = 1_500_000;
/// The most steps of one skipped branch, with all that it calls.
const MOST_STEPS_OF_BRANCH: usize = 300_000;
/// How often one skipped branch runs aside for one instance.
const MOST_VISITS: usize = 256;
/// The most calls, and the most scopes, that lie within each other.
const DEEPEST: usize = 500;

/// Why statements did not run to their end.
#[derive(Clone, Copy, Debug)]
pub(super) enum Stop {
    Leave(Target),
    /// There is a fault at this point. It has an exception code if a `Try` can catch it.
    Fault(Point, Option<u32>),
    /// A limit is reached.
    Spent,
}

type Flow<T = ()> = Result<T, Stop>;

pub(super) struct Tracer<'a> {
    standstill: &'a Standstill<'a>,
    pub trace: Trace<'a>,
    /// The copy of the controller's memory. The frames of all calls follow it.
    pub memory: Vec<u8>,
    /// The offset and the old bytes of each write that the open scopes must undo.
    undo: Vec<(usize, Vec<u8>)>,
    here: Point,
    /// The integers to which the open scopes have given the values that their conditions ask for, with those bits.
    supposed: Vec<(Extent, u64)>,
    /// The jumps that could have been taken, and whose targets are not yet reached.
    pending: Vec<Pending>,
    /// The steps that the running scope has left.
    steps: usize,
    /// The steps that are left for all code that runs aside.
    steps_aside: usize,
    depth: usize,
    /// How often each skipped list of statements has run aside, for each instance.
    visits: HashMap<(*const Statement, usize), usize>,
    /// The position in [`Trace::indexed`] for each place, by the offset of its first element.
    indexed: HashMap<(*const Place, usize), usize>,
    layouts: HashMap<*const Function, Rc<[usize]>>,
}

impl<'a> Tracer<'a> {
    pub fn new(standstill: &'a Standstill<'a>) -> Tracer<'a> {
        let here = Point { origin: Span::NOWHERE, call: 0, guard: 0, scope: 0, time: 0 };
        let first_frame = standstill.setup.memory_size();
        let mut memory = standstill.memory[..first_frame].to_vec();
        memory.resize(first_frame + PADDING, 0);
        let mut tracer = Tracer {
            standstill,
            trace: Trace::default(),
            memory,
            undo: Vec::new(),
            here,
            supposed: Vec::new(),
            pending: Vec::new(),
            steps: MOST_STEPS,
            steps_aside: MOST_STEPS_ASIDE,
            depth: 0,
            visits: HashMap::new(),
            indexed: HashMap::new(),
            layouts: HashMap::new(),
        };
        tracer.trace.first_frame = first_frame;
        tracer.trace.scope_ends.push(usize::MAX);
        let term = tracer.boolean(true, Kind::Constant);
        tracer.trace.guards.push(Guard { term, reason: Reason::Leave, point: here });
        tracer
    }

    /// The present moment.
    pub fn point(&self) -> Point {
        Point { time: self.trace.writes.len(), ..self.here }
    }

    /// Runs one scan of each task, in the order in which they would run if all were due.
    pub fn scan(&mut self) -> Flow {
        let setup = self.standstill.setup;
        let mut order: Vec<usize> = (0..setup.tasks().len()).collect();
        order.sort_by_key(|&task| (setup.image().tasks[task].processor, setup.tasks()[task].priority));
        for task in order {
            let code = &*setup.image().tasks[task].entry.function;
            self.enter(None, code, 0, 0)?;
            match self.release(task) {
                Some(is_due) => self.branch(is_due, Reason::Task(task), &code.body)?,
                None => self.block(&code.body)?,
            }
        }
        Ok(())
    }

    /// Whether the task at this position runs, if that depends on a trigger.
    fn release(&mut self, position: usize) -> Option<TermId> {
        let task = &self.standstill.setup.tasks()[position];
        let level = self.load(task.trigger.as_ref()?.extent()?, Form::BOOL);
        let is_rising = self.trace.is_true(level) && self.standstill.is_armed[position];
        // A task that also has an interval runs while its trigger is FALSE. Otherwise a trigger that is TRUE must fall
        // before it can start the task again.
        let must_fall = !is_rising && (task.interval.is_some() || self.trace.is_true(level));
        Some(if must_fall { self.not(level) } else { level })
    }

    /// Evaluates a BOOL query, and returns its result.
    pub fn ask(&mut self, query: &'a Query) -> Flow<TermId> {
        let code = &*query.code().entries()[0].function;
        let from = query.viewpoint();
        let [own, frame, holder] = from.map_or([None; 3], |from| [from.own, from.frame, from.holder]);
        let arguments = self.memory.len();
        for offset in [frame, holder] {
            self.memory.extend(u64::from(offset.unwrap_or(0)).to_le_bytes());
        }
        self.memory.resize(arguments + code.arguments_size.next_multiple_of(8) as usize, 0);
        self.here = Point { origin: Span::NOWHERE, guard: 0, ..self.here };
        self.steps = MOST_STEPS;
        self.enter(None, code, own.unwrap_or(0) as usize, arguments)?;
        self.block(&code.body)?;
        Ok(self.load(Extent::bytes(arguments + QUERY_RESULT as usize, 1), Form::BOOL))
    }

    /// Reads a variable from outside the program.
    pub fn read(&mut self, extent: Extent, form: Form) -> TermId {
        self.here = Point { origin: Span::NOWHERE, guard: 0, ..self.here };
        self.load(extent, form)
    }

    /// Records a call, gives it a frame, and makes it the running call.
    fn enter(
        &mut self,
        pou: Option<FunctionId>,
        code: &'a Function,
        instance: usize,
        arguments: usize,
    ) -> Flow {
        let layout = self.layouts.entry(code).or_insert_with(|| {
            // A local without bytes still gets an offset of its own.
            let ends = code.locals.iter().scan(0, |end, local| {
                *end += (local.size as usize).max(1).next_multiple_of(8);
                Some(*end)
            });
            std::iter::once(0).chain(ends).collect()
        });
        let locals = layout.clone();
        let size = locals[code.locals.len()];
        self.spend(1 + size / 64)?;
        let frame = self.memory.len();
        self.memory.resize(frame + size, 0);
        let point = self.point();
        self.here.call = self.trace.calls.len();
        self.trace.calls.push(Call { pou, code, instance, arguments, frame, locals, point });
        Ok(())
    }

    fn call(&mut self, pou: FunctionId, instance: Option<&'a Place>, arguments: Option<&'a Place>) -> Flow {
        let code = &self.standstill.setup.image().module.functions()[pou.0];
        let mut offsets = [0; 2];
        if let Some(place) = instance {
            let Some(at) = self.destination(place, code.instance_size, None)? else { return Ok(()) };
            offsets[0] = at;
        }
        if let Some(place) = arguments {
            let Some(at) = self.address(place, code.arguments_size)? else { return Ok(()) };
            offsets[1] = at;
        }
        // Skipped code has lost the condition that ends its recursion, so it calls no function that is running.
        if self.is_aside() && code.recursion.is_some() && self.is_running(pou) {
            self.trace.is_partial = true;
            return Ok(());
        }
        if self.depth >= DEEPEST {
            return Err(Stop::Spent);
        }
        let (caller, known) = (self.here, self.pending.len());
        self.enter(Some(pou), code, offsets[0], offsets[1])?;
        self.depth += 1;
        let outcome = if self.standstill.overrides().is_mocked(pou, offsets[0]) {
            let never = self.boolean(false, Kind::Constant);
            self.branch(never, Reason::Mock(self.here.call), &code.body)
        } else {
            self.block(&code.body)
        };
        self.depth -= 1;
        self.here = caller;
        self.pending.truncate(known);
        if let Err(Stop::Leave(_)) = outcome { Ok(()) } else { outcome }
    }

    fn is_running(&self, pou: FunctionId) -> bool {
        let calls = &self.trace.calls;
        let mut stack = std::iter::successors(Some(&calls[self.here.call]), |call| {
            call.pou.map(|_| &calls[call.point.call])
        });
        stack.any(|call| call.pou == Some(pou))
    }

    fn is_aside(&self) -> bool {
        self.here.scope != 0
    }

    fn spend(&mut self, steps: usize) -> Flow {
        self.steps = self.steps.checked_sub(steps).ok_or(Stop::Spent)?;
        Ok(())
    }

    /// Runs `work` in a new scope, and then undoes its writes. `code` is the first statement that it runs.
    fn aside(&mut self, code: &Statement, work: impl FnOnce(&mut Self) -> Flow) {
        let visits = self.visits.entry((code, self.trace.calls[self.here.call].instance)).or_default();
        *visits += 1;
        if *visits > MOST_VISITS || self.depth >= DEEPEST {
            self.trace.is_partial = true;
            return;
        }
        let (outer, undone, scan_steps) = (self.here, self.undo.len(), self.steps);
        let allowed = self.steps_aside.min(MOST_STEPS_OF_BRANCH);
        if outer.scope == 0 {
            self.steps = allowed;
        }
        let scope = self.trace.scope_ends.len();
        self.trace.scope_ends.push(scope);
        self.here.scope = scope;
        self.depth += 1;
        if let Err(Stop::Spent) = work(self) {
            self.trace.is_partial = true;
        }
        self.depth -= 1;
        self.trace.scope_ends[scope] = self.trace.scope_ends.len() - 1;
        for (at, bytes) in self.undo.drain(undone..).rev() {
            self.memory[at..at + bytes.len()].copy_from_slice(&bytes);
        }
        if outer.scope == 0 {
            self.steps_aside -= allowed - self.steps;
            self.steps = scan_steps;
        }
        self.here = outer;
    }
}
