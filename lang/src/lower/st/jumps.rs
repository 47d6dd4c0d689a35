//! Lowers JMP and its labels. A JMP leads to a label in its own list of statements, or in a list around that.

use super::StatementLowerer;
use crate::codes;
use crate::declarations::declared_twice;
use crate::diagnostic::Diagnostic;
use crate::ir::{Operation, Statement};
use crate::name::NameMap;
use crate::resolve::{Resolving, Usage};
use crate::syntax::ast::{self, Name, StatementKind};

struct Label {
    name: Name,
    /// The label's number in the IR.
    number: u32,
    /// Whether the current statement is inside the list that has the label.
    is_in_reach: bool,
    is_used: bool,
}

/// The labels of one body, as far as it is lowered.
#[derive(Default)]
pub(super) struct Labels {
    all: NameMap<Label>,
    /// The names in those JMPs whose label was not in reach.
    lost: Vec<Name>,
}

impl StatementLowerer<'_, '_> {
    /// Brings the labels that stand directly among `statements` into reach, and returns their positions.
    pub(super) fn open_labels(&mut self, statements: &[&ast::Statement]) -> std::ops::Range<usize> {
        let first = self.labels.all.values().len();
        for statement in statements {
            let StatementKind::Label(name) = &statement.kind else { continue };
            let number = self.expressions.builder.new_label();
            let label = Label { name: name.clone(), number, is_in_reach: true, is_used: false };
            if let Err(earlier) = self.labels.all.insert(&name.text, label) {
                self.expressions.resolver.diagnostics.push(declared_twice(name, earlier.name.span));
            }
        }
        first..self.labels.all.values().len()
    }

    /// Ends the list of statements whose labels have these `positions`.
    pub(super) fn close_labels(&mut self, positions: std::ops::Range<usize>) {
        for position in positions {
            self.labels.all[position].is_in_reach = false;
        }
    }

    /// The statement for the label `name`. The second label of a name has none.
    pub(super) fn label(&self, name: &Name) -> Option<Statement> {
        let label = self.labels.all.get(&name.text).filter(|label| label.name.span == name.span)?;
        Some(Operation::Label(label.number).at(name.span))
    }

    /// The operation for `JMP name`. If the label is not in reach, [`Self::check_labels`] reports that.
    pub(super) fn jump(&mut self, name: &Name) -> Operation {
        let position = self.labels.all.position(&name.text);
        let Some(position) = position.filter(|&position| self.labels.all[position].is_in_reach) else {
            self.labels.lost.push(name.clone());
            return Operation::Return;
        };
        let label = &mut self.labels.all[position];
        label.is_used = true;
        self.expressions.resolver.mention(name, label.name.span, Usage::Flow);
        Operation::Jump(label.number)
    }

    /// Reports each JMP without a label in reach, and each label without a JMP. The whole body must be lowered.
    pub(super) fn check_labels(&mut self) {
        let Labels { all, lost } = std::mem::take(&mut self.labels);
        for name in &lost {
            let _: Option<()> = match all.get(&name.text) {
                Some(label) => self.refuse(
                    codes::WRONG_JUMP
                        .error(
                            name.span,
                            format!("this JMP cannot jump into the statement that holds the label `{name}`"),
                        )
                        .with_related(label.name.span, "the label")
                        .with_hint("put the label in front of that statement"),
                ),
                None => {
                    self.resolver().unknown_label(name, all.values().map(|label| label.name.text.as_str()))
                }
            };
        }
        // A statement with an error may have held the JMP.
        if self.resolver().diagnostics.iter().any(Diagnostic::is_error) {
            return;
        }
        for Label { name, .. } in all.values().filter(|label| !label.is_used) {
            let warning = codes::UNUSED_LABEL
                .warning(name.span, format!("no JMP leads to the label `{name}`"))
                .with_hint("a branch of a CASE must stand before ELSE, and outside any IF or loop");
            let is_error = self.resolver().follows_standard();
            self.resolver().diagnostics.push(if is_error { warning.into_error() } else { warning });
        }
    }
}
