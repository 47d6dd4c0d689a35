//! Performs LET. The data source keeps the value, because it is the one that evaluates expressions.

use scanrig_lang::Remembered;
use scanrig_vm::SourceError;

use super::Runner;
use crate::plan::Formula;

impl Runner<'_> {
    /// Gives `name` the value that `formula` has now.
    pub(super) fn remember(&mut self, name: &Remembered, formula: &Formula) -> Result<(), SourceError> {
        let value = self.source.evaluate(&formula.expression)?;
        if value.encode(name.ty()).is_none() {
            let shown = value.to_literal(formula.expression.ty());
            let (name, ty) = (name.name(), name.ty());
            return Err(SourceError::Failed(format!(
                "{shown} does not fit `{name}`, which its first LET made {ty}"
            )));
        }
        self.note_step(|| format!("let {} = {}", name.name(), value.to_literal(name.ty())));
        let values = self.source.remembered();
        values
            .ok_or_else(|| SourceError::Failed("this controller cannot remember a value".into()))?
            .set(name, value.clone());
        // The earlier states of a scenario must keep their own values, for when the debugger goes back.
        self.remembered.detach();
        self.remembered.set(name, value);
        self.background.has_changed = true;
        Ok(())
    }
}
