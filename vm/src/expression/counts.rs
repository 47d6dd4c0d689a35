//! Gives each `CALLS` in an expression its count.

use scanrig_ir::FunctionId;
use scanrig_lang::{Count, CountedCode, CountedInstance, Setup};

use super::Expression;
use crate::SourceError;
use crate::calls::CallCounts;

/// One `CALLS` in an expression.
#[derive(Debug)]
pub(super) struct Counter {
    code: CountedCode,
    instance: CountedInstance<Expression>,
}

impl Counter {
    pub fn new(setup: &std::sync::Arc<Setup>, Count { code, instance }: Count) -> Counter {
        let instance = match instance {
            CountedInstance::At(offset) => CountedInstance::At(offset),
            CountedInstance::Computed(address) => CountedInstance::Computed(Expression::new(setup, address)),
        };
        Counter { code, instance }
    }

    /// The expression that gives the offset of the instance, unless that offset is fixed.
    pub fn address(&self) -> Option<&Expression> {
        if let CountedInstance::Computed(address) = &self.instance { Some(address) } else { None }
    }

    /// The offset of the instance. If it is not fixed, `compute` gives it from its expression.
    pub fn offset<E>(&self, compute: impl FnOnce(&Expression) -> Result<usize, E>) -> Result<usize, E> {
        match &self.instance {
            CountedInstance::At(offset) => Ok(*offset as usize),
            CountedInstance::Computed(address) => compute(address),
        }
    }

    /// The count in `calls` for the instance that lies at `offset` in `memory`.
    pub fn read(
        &self,
        setup: &Setup,
        offset: usize,
        memory: &[u8],
        calls: &CallCounts,
    ) -> Result<u64, SourceError> {
        let is_inside =
            (setup.image().module.first_variable() as usize..setup.memory_size()).contains(&offset);
        let tag =
            memory.get(offset..).and_then(|bytes| bytes.first_chunk()).map(|&tag| u32::from_le_bytes(tag));
        let tagged =
            self.code.by_tag.iter().find(|&&(known, _)| Some(known) == tag).map(|&(_, function)| function);
        let function = tagged.or(self.code.declared).filter(|_| is_inside).ok_or_else(|| {
            SourceError::Failed(
                "CALLS finds no instance, because an interface or a pointer is not set".into(),
            )
        })?;
        calls
            .of(function, offset)
            .ok_or_else(|| SourceError::Failed("the calls have not been counted".into()))
    }
}

impl Expression {
    /// Whether the expression has a `CALLS`.
    pub fn counts_calls(&self) -> bool {
        !self.counters.is_empty()
    }

    /// The functions whose calls must be counted for the expression.
    pub(crate) fn counted_functions(&self) -> impl Iterator<Item = FunctionId> {
        let codes = self.counters.iter().map(|counter| &counter.code);
        codes.flat_map(|code| code.by_tag.iter().map(|&(_, function)| function).chain(code.declared))
    }
}
