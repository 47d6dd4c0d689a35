//! Finds the columns of a table that write a variable, though they look like expected values.

use std::cell::LazyCell;
use std::sync::Arc;

use scanrig_lang::{Diagnostic, Span, Variable};

use super::Column;

use crate::codes;

/// A warning for each such column, with the column's position. `written` gives the variables that the program writes.
///
/// The doubtful columns stand after the last WAIT, where expected values usually stand. They either write what the
/// program itself writes, or come so late that no scan sees them.
pub(super) fn writes(
    columns: &[Column],
    written: impl FnOnce() -> Arc<[Variable]>,
) -> Vec<(usize, Diagnostic)> {
    let is_check = |column: &Column| matches!(column, Column::Check(_));
    let last_wait = columns.iter().rposition(|column| matches!(column, Column::Wait));
    let Some(start) = last_wait.or(columns.iter().position(is_check)) else { return Vec::new() };
    let last_check = columns.iter().rposition(is_check).unwrap_or(0);
    // In a sequence, the scans of the next row see the writes at the end of this one.
    let is_sequence = matches!(columns.first(), Some(Column::Step));
    let written = LazyCell::new(written);
    let warnings = columns.iter().enumerate().skip(start).filter_map(|(position, column)| {
        let Column::Write(variable) = column else { return None };
        let name = variable.name();
        let reason = if written.iter().any(|whole| whole.holds(variable)) {
            "which the program writes too"
        } else if position > last_check && !is_sequence {
            "but no scan or check comes after it"
        } else {
            return None;
        };
        let warning = codes::COLUMN_WRITES_OUTPUT
            .warning(Span::NOWHERE, format!("this column writes `{name}`, {reason}"));
        Some((position, warning.with_hint(format!("if it holds expected values, call it `CHECK {name}`"))))
    });
    warnings.collect()
}
