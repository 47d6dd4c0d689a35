//! A slow, plain evaluator of the IR. It never runs a program for a user.
//!
//! It follows values that grow evenly with time, which proves that scans can be [skipped](crate::idle).
//! With no such values it is the reference that tests compare machine code with.

mod expression;
mod frames;
pub(crate) mod memory;
mod number;

use std::collections::HashMap;

use scanrig_lang::ir::{Base, Function, FunctionId, Operation, Place, Statement};
use scanrig_lang::{Setup, Span, Task, limits};

use self::frames::{Content, Frames};
use self::memory::Memory;
pub(crate) use self::number::Horizon;
use crate::codegen::Shape;
use crate::native::PADDING;
use crate::probes::Probes;

/// It recurses on its caller's stack, so it gives up on code that is nested deeper.
const DEEPEST: usize = 120;

/// Why statements did not run to their end.
pub(crate) enum Leave {
    Exit,
    Continue,
    Return,
    Jump(u32),
    Fault(Span),
    /// It cannot tell what machine code does, in this round or in later ones.
    Unknown,
}

type Flow<T = ()> = Result<T, Leave>;

pub(crate) struct Evaluator<'a> {
    pub setup: &'a Setup,
    pub memory: Memory<'a>,
    pub horizon: Horizon,
    /// The time that the scan sees, and how much later the next round is.
    now: (i64, i64),
    watchdog: u64,
    fuel: i64,
    depth: usize,
    /// The statement or condition that is being evaluated.
    origin: Span,
    /// For each function that has run: which of its locals machine code keeps in registers.
    shapes: HashMap<*const Function, Shape>,
}

/// A function that runs, with the offsets of what it uses.
#[derive(Clone, Copy)]
pub(crate) struct Call<'a> {
    pub function: &'a Function,
    pub instance: usize,
    pub arguments: usize,
    pub frame: usize,
}

impl<'a> Call<'a> {
    pub fn of(task: &'a Task) -> Call<'a> {
        Call { function: &task.function, instance: 0, arguments: 0, frame: task.stack as usize }
    }
}

/// Runs one scan of each task without machine code, for tests. An error has the place of the fault.
/// It has no place if the result is not defined, as when a pointer reads a frame's old bytes.
#[doc(hidden)]
pub fn evaluate_scan(
    setup: &Setup,
    memory: &mut Vec<u8>,
    now: i64,
    watchdog: u64,
) -> Result<(), Option<Span>> {
    let probes = Probes::default();
    let mut evaluator = Evaluator::new(setup, std::mem::take(memory), &probes, watchdog, 0);
    let mut tasks: Vec<&Task> = setup.tasks().iter().collect();
    tasks.sort_by_key(|task| (task.processor, task.priority));
    let outcome = tasks.into_iter().try_for_each(|task| evaluator.run(Call::of(task), now));
    *memory = evaluator.memory.bytes;
    outcome.map_err(|leave| if let Leave::Fault(origin) = leave { Some(origin) } else { None })
}

/// The position of a label in `body`. The search goes outwards from the jump, so that a short jump is quick in a long body.
fn find_label(body: &[Statement], label: u32, jump: usize) -> Option<usize> {
    let mut positions = (0..body.len()).flat_map(|distance| [jump + distance, jump.wrapping_sub(distance)]);
    positions.find(|&at| matches!(body.get(at), Some(Statement { operation: Operation::Label(own), .. }) if *own == label))
}

impl<'a> Evaluator<'a> {
    /// `round` is the time from one round to the next.
    pub fn new(setup: &'a Setup, bytes: Vec<u8>, probes: &'a Probes, watchdog: u64, round: i64) -> Self {
        Evaluator {
            setup,
            memory: Memory {
                bytes,
                slopes: Default::default(),
                frames: Frames::of(setup),
                stored: None,
                probes,
            },
            horizon: Horizon(u64::MAX),
            now: (0, round),
            watchdog,
            fuel: 0,
            depth: 0,
            origin: Span::NOWHERE,
            shapes: HashMap::new(),
        }
    }

    /// Runs a scan or a query.
    pub fn run(&mut self, call: Call<'_>, now: i64) -> Flow {
        (self.now.0, self.fuel) = (now, self.watchdog.min(i64::MAX as u64) as i64);
        let is_query = call.arguments >= self.setup.memory_size();
        self.memory.frames.begin(if is_query { call.arguments } else { call.frame }..call.frame);
        let outcome = self.body(call);
        let frames = &self.memory.frames;
        self.memory.slopes.retain(|&at, _| {
            !frames.contains(at) || (is_query && (call.arguments..call.frame).contains(&at))
        });
        outcome
    }

    fn body(&mut self, call: Call<'_>) -> Flow {
        self.memory.frames.end_at(call.frame + call.function.frame_size as usize);
        let outcome = self.block(&call.function.body, call);
        self.memory.frames.end_at(call.frame);
        match outcome {
            Err(Leave::Return) => Ok(()),
            other => other,
        }
    }

    /// What a store to `place` leaves in a frame, and what a load from `place` needs there.
    fn content_of(&mut self, place: &Place, call: Call<'_>) -> Content {
        let Base::Local(local) = place.base else { return Content::Written };
        let shape = self
            .shapes
            .entry(call.function)
            .or_insert_with(|| limits::with_deep_stack(|| Shape::of(call.function, false)));
        if shape.registers[local].is_some() { Content::Register } else { Content::Written }
    }

    fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Flow<T>) -> Flow<T> {
        self.depth += 1;
        let outcome = if self.depth > DEEPEST { Err(Leave::Unknown) } else { work(self) };
        self.depth -= 1;
        outcome
    }

    fn block(&mut self, body: &[Statement], call: Call<'_>) -> Flow {
        let mut next = 0;
        while let Some(statement) = body.get(next) {
            let outer = std::mem::replace(&mut self.origin, statement.origin);
            let outcome = self.nested(|this| this.statement(statement, call));
            self.origin = outer;
            next = match outcome {
                Err(Leave::Jump(label)) => find_label(body, label, next).ok_or(Leave::Jump(label))?,
                other => other.map(|()| next + 1)?,
            };
        }
        Ok(())
    }

    fn statement(&mut self, statement: &Statement, call: Call<'_>) -> Flow {
        let origin = statement.origin;
        match &statement.operation {
            Operation::Store(place, value) => {
                let (number, at) =
                    (self.value(value, call)?, self.address(place, value.scalar.size(), call)?);
                let content = self.content_of(place, call);
                self.memory.store(at, value.scalar, number, content)
            }
            Operation::StoreText(place, ty, text) => {
                let (mut bytes, at) = (self.text(text, call)?, self.address(place, ty.size(), call)?);
                bytes.truncate((ty.capacity * ty.unit()) as usize);
                bytes.resize(bytes.len() + ty.unit() as usize, 0);
                self.memory.put(at, &bytes)
            }
            Operation::Copy { to, from, size } => {
                let (from, to) = (self.address(from, *size, call)?, self.address(to, *size, call)?);
                self.memory.copy(to, from..from + *size as usize)
            }
            Operation::Fill { to, bytes, size } => {
                let (at, mut bytes) = (self.address(to, *size, call)?, bytes.to_vec());
                bytes.resize(*size as usize, 0);
                self.memory.put(at, &bytes)
            }
            Operation::Call { function, instance, arguments, .. } => {
                self.call(*function, [instance, arguments], call)
            }
            Operation::If { arms, otherwise } => {
                for arm in arms {
                    self.origin = arm.origin;
                    if self.steady(&arm.condition, call)? != 0 {
                        return self.block(&arm.body, call);
                    }
                }
                self.block(otherwise, call)
            }
            Operation::Switch { value, cases, otherwise } => {
                let number = self.value(value, call)?;
                let (value, mut chosen) = (value.scalar.integer(number.bits), otherwise);
                for (case, &(low, high)) in
                    cases.iter().flat_map(|case| case.ranges.iter().map(move |own| (case, own)))
                {
                    [low, high]
                        .into_iter()
                        .try_for_each(|edge| self.horizon.keep_order(value - edge, number.slope))?;
                    chosen = if (low..=high).contains(&value) { &case.body } else { chosen };
                }
                self.block(chosen, call)
            }
            Operation::Loop { body, next, .. } => loop {
                let turn = match self.block(body, call) {
                    Ok(()) | Err(Leave::Continue) => self.block(next, call),
                    other => other,
                };
                match turn {
                    Err(Leave::Exit) => return Ok(()),
                    other => other?,
                }
            },
            Operation::Exit => Err(Leave::Exit),
            Operation::Continue => Err(Leave::Continue),
            Operation::Return => Err(Leave::Return),
            Operation::Jump(label) => Err(Leave::Jump(*label)),
            Operation::Label(_) | Operation::Point(_) | Operation::Show(..) => Ok(()),
            Operation::Mark(flag, condition) => {
                self.steady(condition, call).map(|is_met| self.memory.bytes[*flag as usize] |= is_met as u8)
            }
            Operation::CheckIndex(_, values) => {
                let (index, low, high) = (
                    self.steady(&values[0], call)?,
                    self.steady(&values[1], call)?,
                    self.steady(&values[2], call)?,
                );
                if (low as i64..=high as i64).contains(&(index as i64)) {
                    Ok(())
                } else {
                    Err(Leave::Fault(origin))
                }
            }
            Operation::Fail(..) => Err(Leave::Fault(origin)),
            Operation::Burn { fuel, overdraft } => {
                self.fuel -= i64::from(*fuel);
                if self.fuel < -i64::from(*overdraft) { Err(Leave::Fault(origin)) } else { Ok(()) }
            }
        }
    }

    fn call(&mut self, id: FunctionId, places: [&Option<Place>; 2], caller: Call<'_>) -> Flow {
        let function = &self.setup.functions()[id.0];
        let mut address = |place: &Option<Place>| {
            place.as_ref().map_or(Ok(0), |place| self.address(place, function.instance_size, caller))
        };
        let (instance, arguments) = (address(places[0])?, address(places[1])?);
        if self.memory.probes.is_mocked(id, instance) {
            return Ok(());
        }
        let frame = caller.frame + caller.function.frame_size as usize;
        self.body(Call { function, instance, arguments, frame })
    }

    /// The offset of a place at which `size` bytes are used.
    fn address(&mut self, place: &Place, size: u32, call: Call<'_>) -> Flow<usize> {
        let start = self.start_of(place, call)?;
        let distance = self.distance(place, call)?;
        if matches!(place.base, Base::Pointer(_)) {
            // The frames of a query lie after the controller's memory.
            let memory_size = self.memory.bytes.len() - PADDING;
            let end = start.saturating_add(distance).saturating_add(size as usize);
            if start < self.setup.first_variable() as usize || end > memory_size {
                return Err(Leave::Fault(self.origin));
            }
        }
        Ok(start + distance)
    }

    /// The offset of a place, with no check of a pointer on the way.
    fn offset(&mut self, place: &Place, call: Call<'_>) -> Flow<usize> {
        Ok(self.start_of(place, call)?.wrapping_add(self.distance(place, call)?))
    }

    /// The offset of a place's base.
    fn start_of(&mut self, place: &Place, call: Call<'_>) -> Flow<usize> {
        Ok(match &place.base {
            Base::Global => 0,
            Base::Instance => call.instance,
            Base::Arguments => call.arguments,
            Base::Local(local) => call.frame + call.function.locals[*local].offset as usize,
            Base::Pointer(address) => self.steady(address, call)? as usize,
        })
    }

    /// How far a place lies from its base.
    fn distance(&mut self, place: &Place, call: Call<'_>) -> Flow<usize> {
        let mut distance = place.offset as usize;
        for index in &place.indexes {
            let position = i128::from(self.steady(&index.value, call)? as i64) - i128::from(index.low);
            if !(0..index.count.into()).contains(&position) {
                return Err(Leave::Fault(index.origin));
            }
            distance += position as usize * index.stride as usize;
        }
        Ok(distance)
    }
}
