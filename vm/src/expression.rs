//! Expressions from outside the program, as machine code.

use std::sync::{Arc, OnceLock};

use scanrig_lang::{Query, Setup, Type, Value, Viewpoint};

use crate::codegen::{self, Entry, Executable, Variant};
use crate::evaluator::{Call, Evaluator};
use crate::native::PADDING;
use crate::{Clock, SourceError};

/// A [`Query`] that a data source can evaluate. It is compiled when it is first needed.
#[derive(Debug)]
pub struct Expression {
    setup: Arc<Setup>,
    query: Query,
    executable: OnceLock<Result<Executable, String>>,
}

impl Expression {
    /// If `query` does not come from `setup`, every use of the expression gives an error.
    pub fn new(setup: &Arc<Setup>, query: Query) -> Expression {
        Expression { setup: setup.clone(), query, executable: OnceLock::new() }
    }

    /// The type of its value.
    pub fn ty(&self) -> &Type {
        self.query.ty()
    }

    /// See [`Query::reads`].
    pub fn reads(&self) -> Option<&[scanrig_lang::Variable]> {
        self.query.reads()
    }

    pub(crate) fn function(&self) -> &scanrig_lang::ir::Function {
        self.query.function()
    }

    /// The POU whose own variables it can name.
    pub(crate) fn pou(&self) -> Option<scanrig_lang::PouId> {
        self.query.viewpoint().map(|from| from.pou)
    }

    pub(crate) fn belongs_to(&self, setup: &Setup) -> bool {
        std::ptr::eq(&*self.setup, setup) && self.query.belongs_to(setup)
    }

    /// Where its arguments and its frames start, and where they end.
    fn layout(&self) -> [usize; 3] {
        let arguments = self.setup.memory_size();
        let frame = arguments + ((Query::RESULT + self.ty().size()) as usize).next_multiple_of(8);
        [arguments, frame, frame + self.query.function().stack_size as usize]
    }

    fn executable(&self) -> Result<&Executable, SourceError> {
        if !self.query.belongs_to(&self.setup) {
            return Err(SourceError::Failed("the query is of another controller".into()));
        }
        let (function, [arguments, frame, memory_size]) = (self.query.function(), self.layout());
        let entry = Entry { function, arguments, frame, memory_size };
        let compiled =
            self.executable.get_or_init(|| codegen::compile(&self.setup, None, &[entry], Variant::Plain, 0));
        compiled.as_ref().map_err(|reason| SourceError::Failed(reason.clone()))
    }

    /// Compiles it now, so that its first evaluation delays no scan.
    pub fn prepare(&self) -> Result<(), SourceError> {
        self.executable().map(|_| ())
    }

    /// The bytes of memory that it needs.
    pub(crate) fn memory_size(&self) -> usize {
        self.layout()[2] + PADDING
    }

    /// Grows the memory and writes the arguments. Returns the offset of the instance.
    fn make_room(&self, memory: &mut Vec<u8>, from: Option<Viewpoint>) -> usize {
        memory.resize(memory.len().max(self.memory_size()), 0);
        let [own, frame, holder] = from.map_or([None; 3], |from| [from.own, from.frame, from.holder]);
        let arguments = [frame, holder].map(|offset| u64::from(offset.unwrap_or(0)).to_le_bytes());
        memory[self.layout()[0]..][..16].copy_from_slice(arguments.as_flattened());
        own.unwrap_or(0) as usize
    }

    /// The bytes of its value, if they are the same in all rounds up to the evaluator's horizon.
    pub(crate) fn steady_value(&self, evaluator: &mut Evaluator<'_>, now: i64) -> Option<Vec<u8>> {
        if !self.belongs_to(evaluator.setup)
            || self.query.viewpoint().is_some_and(|from| !self.setup.contains(from))
        {
            return None;
        }
        let ([arguments, frame, _], own_size) = (self.layout(), evaluator.memory.bytes.len());
        let instance = self.make_room(&mut evaluator.memory.bytes, self.query.viewpoint());
        evaluator.run(Call { function: self.query.function(), instance, arguments, frame }, now).ok()?;
        let result = arguments + Query::RESULT as usize;
        let value = evaluator.memory.steady(result..result + self.ty().size() as usize)?.to_vec();
        evaluator.memory.bytes.truncate(own_size);
        Some(value)
    }

    /// Its result and its frames lie past the end of the controller's own memory, for as long as it runs.
    /// `call` replaces its own viewpoint, and must be of the same POU.
    pub(crate) fn evaluate(
        &self,
        memory: &mut Vec<u8>,
        call: Option<Viewpoint>,
        clock: Clock,
        fuel: u64,
    ) -> Result<Value, SourceError> {
        let from = self.query.viewpoint().map(|own| call.filter(|call| call.pou == own.pou).unwrap_or(own));
        if from.is_some_and(|from| !self.setup.contains(from)) {
            return Err(SourceError::Failed("the viewpoint is of another controller".into()));
        }
        let (executable, [arguments, ..], own_size) = (self.executable()?, self.layout(), memory.len());
        let instance = self.make_room(memory, from);
        let outcome = executable.code.run((0, instance), memory, None, clock.scan_start, fuel);
        let value = Value::decode(&memory[arguments + Query::RESULT as usize..], self.ty());
        memory[arguments..].fill(0);
        memory.truncate(own_size);
        outcome.map_err(|stop| {
            SourceError::Fault(Box::new(executable.fault(&self.setup, &stop, clock, fuel)))
        })?;
        value.ok_or_else(|| SourceError::Failed(format!("{} has no single value", self.ty())))
    }
}
