//! Expressions from outside the program, as machine code.

mod counts;

use std::sync::{Arc, OnceLock};

use scanrig_ir::evaluator::{Call, Evaluator};
use scanrig_ir::image::{Entry, PADDING};
use scanrig_lang::{Query, Setup, Type, Value, Viewpoint};

use self::counts::Counter;
use crate::calls::CallCounts;
use crate::codegen::{self, Executable};
use crate::native::{Target, Variant};
use crate::{Clock, RememberedValues, SourceError, describe};

/// What an expression can read that does not lie in the controller's memory.
#[derive(Clone, Copy)]
pub(crate) struct Passed<'a> {
    pub remembered: &'a RememberedValues,
    pub calls: &'a CallCounts,
}

/// A [`Query`] that a data source can evaluate. It is compiled when it is first needed.
#[derive(Debug)]
pub struct Expression {
    setup: Arc<Setup>,
    query: Query,
    counters: Vec<Counter>,
    executable: OnceLock<Result<Executable, String>>,
}

impl Expression {
    /// Wraps a query of `setup`. If the query comes from another setup, every use of the expression gives an error.
    pub fn new(setup: &Arc<Setup>, mut query: Query) -> Expression {
        let counters = query.take_counts().into_iter().map(|count| Counter::new(setup, count)).collect();
        Expression { setup: setup.clone(), query, counters, executable: OnceLock::new() }
    }

    /// The type of the expression's value.
    pub fn ty(&self) -> &Type {
        self.query.ty()
    }

    /// See [`Query::reads`].
    pub fn reads(&self) -> Option<&[scanrig_lang::Variable]> {
        self.query.reads()
    }

    /// The setup that the expression belongs to.
    #[doc(hidden)]
    pub fn setup(&self) -> &Arc<Setup> {
        &self.setup
    }

    /// See [`Query::viewpoint`].
    #[doc(hidden)]
    pub fn viewpoint(&self) -> Option<Viewpoint> {
        self.query.viewpoint()
    }

    /// The code, and where its arguments and frames lie. They follow the setup's own memory.
    pub(crate) fn entry(&self) -> &Entry {
        &self.query.code().entries()[0]
    }

    /// The checked expression, with its IR.
    #[doc(hidden)]
    pub fn query(&self) -> &Query {
        &self.query
    }

    /// The POU whose own variables the expression can name.
    pub(crate) fn pou(&self) -> Option<scanrig_lang::PouId> {
        self.query.viewpoint().map(|from| from.pou)
    }

    pub(crate) fn belongs_to(&self, setup: &Setup) -> bool {
        std::ptr::eq(&*self.setup, setup) && self.query.belongs_to(setup)
    }

    /// The offset of the result in memory.
    fn result(&self) -> usize {
        (self.entry().arguments + self.query.result_offset()) as usize
    }

    fn executable(&self) -> Result<&Executable, SourceError> {
        if !self.query.belongs_to(&self.setup) {
            return Err(SourceError::Failed("the query is of another controller".into()));
        }
        // The fuel of 0 makes the code fit for any fuel that a later evaluation gives it.
        let compiled = self.executable.get_or_init(|| codegen::compile(self.query.code(), Variant::Plain, 0));
        compiled.as_ref().map_err(|reason| SourceError::Failed(reason.clone()))
    }

    /// Compiles the expression now, so that its first evaluation delays no scan.
    pub fn prepare(&self) -> Result<(), SourceError> {
        self.executable().map(|_| ())
    }

    /// The bytes of memory that an evaluation needs, with the padding.
    pub(crate) fn memory_size(&self) -> usize {
        let addresses = self.counters.iter().filter_map(Counter::address).map(Expression::memory_size);
        addresses.fold(self.entry().memory_size as usize + PADDING, usize::max)
    }

    /// Grows the memory and writes the arguments. Returns the offset of the instance.
    fn make_room(
        &self,
        memory: &mut Vec<u8>,
        remembered: &RememberedValues,
        counts: &[u64],
        from: Option<Viewpoint>,
    ) -> Result<usize, SourceError> {
        let values =
            self.query.remembered().iter().map(|(name, offset)| Ok((*offset, remembered.bytes_of(name)?)));
        let values: Vec<(u32, Vec<u8>)> = values.collect::<Result<_, SourceError>>()?;
        memory.resize(memory.len().max(self.memory_size()), 0);
        let [own, frame, holder] = from.map_or([None; 3], |from| [from.own, from.frame, from.holder]);
        let arguments = [frame, holder].map(|offset| u64::from(offset.unwrap_or(0)).to_le_bytes());
        let mut pass = |offset: u32, bytes: &[u8]| {
            memory[(self.entry().arguments + offset) as usize..][..bytes.len()].copy_from_slice(bytes)
        };
        pass(0, arguments.as_flattened());
        values.iter().for_each(|(offset, bytes)| pass(*offset, bytes));
        let counts: Vec<u8> = counts.iter().flat_map(|count| count.to_le_bytes()).collect();
        pass(self.query.result_offset() - counts.len() as u32, &counts);
        Ok(own.unwrap_or(0) as usize)
    }

    /// Runs the expression on `evaluator`, at the time `now`. Returns the bytes of the value, if they are the same in
    /// all rounds up to the evaluator's horizon. `setup` is the one that the evaluator runs. `passed` is what the
    /// expression gets before and after one round.
    pub(crate) fn steady_value(
        &self,
        setup: &Setup,
        evaluator: &mut Evaluator<'_>,
        now: i64,
        passed: [Passed<'_>; 2],
    ) -> Option<Vec<u8>> {
        if !self.belongs_to(setup) || self.query.viewpoint().is_some_and(|from| !self.setup.contains(from)) {
            return None;
        }
        let mut counts = Vec::new();
        for counter in &self.counters {
            let offset = counter.offset(|address| {
                let bytes = address
                    .steady_value(setup, evaluator, now, passed)
                    .and_then(|bytes| bytes.try_into().ok());
                bytes.map(|bytes| u64::from_le_bytes(bytes) as usize).ok_or(())
            });
            let offset = offset.ok()?;
            let [before, after] =
                passed.map(|passed| counter.read(setup, offset, &evaluator.memory.bytes, passed.calls).ok());
            counts.push(before.filter(|_| before == after)?);
        }
        let old_size = evaluator.memory.bytes.len();
        let instance = self
            .make_room(&mut evaluator.memory.bytes, passed[0].remembered, &counts, self.query.viewpoint())
            .ok()?;
        evaluator.run(Call { instance, ..Call::of(self.entry()) }, now).ok()?;
        let result = self.result();
        let value = evaluator.memory.steady(result..result + self.ty().size() as usize)?.to_vec();
        evaluator.memory.bytes.truncate(old_size);
        Some(value)
    }

    /// Runs the expression. `memory` grows by the result and the frames for as long as that takes. If `call` is of
    /// the expression's own POU, it replaces the expression's viewpoint.
    pub(crate) fn evaluate(
        &self,
        memory: &mut Vec<u8>,
        passed: Passed<'_>,
        call: Option<Viewpoint>,
        clock: Clock,
        fuel: u64,
    ) -> Result<Value, SourceError> {
        let from = self
            .query
            .viewpoint()
            .map(|default| call.filter(|call| call.pou == default.pou).unwrap_or(default));
        if from.is_some_and(|from| !self.setup.contains(from)) {
            return Err(SourceError::Failed("the viewpoint is of another controller".into()));
        }
        let mut counts = Vec::new();
        for counter in &self.counters {
            let offset = counter.offset(|address| {
                let value = address.evaluate(memory, passed, call, clock, fuel)?;
                Ok::<_, SourceError>(if let Value::Integer(offset) = value { offset as usize } else { 0 })
            })?;
            counts.push(counter.read(&self.setup, offset, memory, passed.calls)?);
        }
        let executable = self.executable()?;
        let old_size = memory.len();
        let instance = self.make_room(memory, passed.remembered, &counts, from)?;
        let outcome =
            executable.code.run(Target { entry: 0, instance }, memory, None, clock.scan_start, fuel);
        let value = Value::decode(&memory[self.result()..], self.ty());
        memory[self.entry().arguments as usize..].fill(0);
        memory.truncate(old_size);
        outcome.map_err(|stop| {
            SourceError::Fault(Box::new(describe::fault(executable, &self.setup, &stop, clock, fuel)))
        })?;
        value.ok_or_else(|| SourceError::Failed(format!("{} has no single value", self.ty())))
    }
}
