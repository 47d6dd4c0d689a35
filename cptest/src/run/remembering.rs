//! Performs LET. The data source keeps the value, because it is the one that evaluates expressions.

use scanrig_lang::Remembered;
use scanrig_vm::SourceError;

use super::Runner;
use crate::plan::Formula;

impl Runner<'_> {
    /// Gives `name` the value that `formula` has now.
    pub(super) fn remember(&mut self, name: &Remembered, formula: &Formula) -> Result<(), SourceError> {
        let value = self.source.evaluate(&formula.expression)?;
        self.note_step(|| format!("let {} = {}", name.name(), value.to_literal(name.ty())));
        let values = self.source.remembered();
        values
            .ok_or_else(|| SourceError::Failed("this controller cannot remember a value".into()))?
            .set(name, value.clone());
        self.remembered.set(name, value);
        self.background.has_changed = true;
        Ok(())
    }
}
