//! Expressions from outside the program, as machine code.

use std::sync::{Arc, OnceLock};

use scanrig_lang::{Query, Setup, Type, Value};

use crate::codegen::{self, Entry, Executable};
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
    /// `query` must come from `setup`.
    pub fn new(setup: &Arc<Setup>, query: Query) -> Expression {
        Expression { setup: setup.clone(), query, executable: OnceLock::new() }
    }

    /// The type of its value.
    pub fn ty(&self) -> &Type {
        self.query.ty()
    }

    pub(crate) fn belongs_to(&self, setup: &Setup) -> bool {
        std::ptr::eq(&*self.setup, setup)
    }

    /// Its result and its frames lie past the end of the controller's own memory, for as long as it runs.
    pub(crate) fn evaluate(
        &self,
        memory: &mut Vec<u8>,
        clock: Clock,
        fuel: u64,
    ) -> Result<Value, SourceError> {
        let (function, result) = (self.query.function(), self.setup.memory_size());
        let frame = result + (self.ty().size() as usize).next_multiple_of(8);
        let memory_size = frame + function.stack_size as usize;
        let compile = || {
            codegen::compile(&self.setup, &[Entry { function, arguments: result, frame, memory_size }], false)
        };
        let executable = self
            .executable
            .get_or_init(compile)
            .as_ref()
            .map_err(|reason| SourceError::Failed(reason.clone()))?;
        let own_size = memory.len();
        memory.resize(own_size.max(memory_size + PADDING), 0);
        let outcome = executable.code.run(0, memory, None, clock.scan_start, fuel);
        let value = Value::decode(&memory[result..], self.ty());
        memory[result..].fill(0);
        memory.truncate(own_size);
        outcome.map_err(|stop| {
            SourceError::Fault(Box::new(executable.fault(&self.setup, &stop, clock, fuel)))
        })?;
        value.ok_or_else(|| SourceError::Failed(format!("{} has no single value", self.ty())))
    }
}
