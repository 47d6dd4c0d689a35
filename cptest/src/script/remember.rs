//! Reads LET. An array or a structure is remembered as its single values, with one action for each.

use std::sync::Arc;

use scanrig_lang::{Diagnostic, Elementary, Query, Remembered, Shape, Type, Variable, shape_of};
use scanrig_vm::Expression;

use super::expand::name_and_value;
use super::instruction::Reader;
use super::scopes::Naming;
use crate::codes;
use crate::phrase::Phrase;
use crate::plan::{Action, Formula, comparable};
use crate::setups::Hiding;

/// The most single values in an array or a structure that is remembered. Each is read by an expression of its own.
const MOST_PARTS: usize = 1000;

type Read<T> = Result<T, Diagnostic>;

impl Reader<'_> {
    /// Reads a LET. From the next line on, its name stands for the value.
    pub(super) fn remember(&mut self, line: Phrase<'_>, naming: Naming, hiding: Hiding) -> Read<Vec<Action>> {
        let (name, value) = name_and_value(line)?;
        let taken = |message: &str, hint: &str| {
            Err(name.error(codes::LET_NAME_TAKEN, format!("`{}` is {message}", name.text)).with_hint(hint))
        };
        let may_hide = hiding == Hiding::Allowed && !self.names.is_alias(name.text);
        if !may_hide && self.names.variable(name.text, name.span).is_ok() {
            let hint = "LET needs a name of its own; to write the variable, use ASSIGN";
            return taken("already the name of a variable", hint);
        } else if shape_of(name.text) != Shape::Name {
            return taken("a keyword of ST", "choose another name");
        }
        let known = self.names.remembered(name.text).filter(|_| naming == Naming::Again).cloned();
        let (remembered, actions) = match self.compound(value) {
            Some(whole) => self.whole_value(name, known, &whole, value)?,
            None => {
                let query = match &known {
                    Some(known) => self.next_value(known, value)?,
                    None => self.first_value(value)?,
                };
                // A subrange variable can hold a value outside its bounds, which must be remembered too.
                let remembered = known.unwrap_or_else(|| Remembered::new(name.text, comparable(query.ty())));
                (remembered.clone(), vec![self.action(remembered, query, value.text)])
            }
        };
        self.names.remember(remembered);
        Ok(actions)
    }

    fn action(&self, name: Remembered, query: Query, text: &str) -> Action {
        self.warnings.borrow_mut().extend_from_slice(query.warnings());
        Action::Let(
            name,
            Arc::new(Formula { expression: Expression::new(self.setup, query), text: text.into() }),
        )
    }

    /// Checks the `value` that gives a name its type.
    fn first_value(&self, value: Phrase<'_>) -> Read<Query> {
        let query = self.names.query(value.text, value.span, None)?;
        // The type of a literal string is only as long as that string, but a later LET may give a longer one.
        let roomy = match query.ty() {
            Type::String(string) if shape_of(value.text) == Shape::Literal => {
                let mut string = *string;
                string.capacity = string.capacity.max(255);
                Type::String(string)
            }
            _ => return Ok(query),
        };
        self.names.query(value.text, value.span, Some(&roomy))
    }

    /// Checks a further `value` for the name `known`.
    fn next_value(&self, known: &Remembered, value: Phrase<'_>) -> Read<Query> {
        let query = |ty: Option<&Type>| self.names.query(value.text, value.span, ty);
        query(None)?;
        let note = format!("`{}` is {}, as its first LET made it", known.name(), known.ty());
        let exact = query(Some(known.ty())).map_err(|error| error.with_note(note))?;
        // An integer is computed in full, so that a result that does not fit is refused and not wrapped.
        let is_integer = known.ty().elementary().is_some_and(Elementary::is_integer);
        Ok(is_integer.then(|| query(Some(&Elementary::Lint.into())).ok()).flatten().unwrap_or(exact))
    }

    /// Reads the LET of the array or structure `whole`, which is written as `value`.
    fn whole_value(
        &self,
        name: Phrase<'_>,
        known: Option<Remembered>,
        whole: &Variable,
        value: Phrase<'_>,
    ) -> Read<(Remembered, Vec<Action>)> {
        let remembered = match known {
            Some(known) => known,
            None => {
                let leaves = self.all_leaves(whole, value)?;
                Remembered::of_whole(name.text, whole, &leaves).ok_or_else(|| not_whole(whole, value))?
            }
        };
        let action = |(leaf, (part, _)): (Variable, &(Remembered, u32))| {
            Ok(self.action(part.clone(), self.names.query(leaf.name(), value.span, None)?, leaf.name()))
        };
        let leaves = self.leaves_of(whole, &remembered, value)?;
        let actions = leaves.into_iter().zip(remembered.parts()).map(action).collect::<Read<_>>()?;
        Ok((remembered, actions))
    }

    /// The single values of `whole`, if they are all that it has. An error is placed at `place`.
    fn all_leaves(&self, whole: &Variable, place: Phrase<'_>) -> Read<Vec<Variable>> {
        let (mut leaves, mut waiting) = (Vec::new(), vec![whole.clone()]);
        while let Some(variable) = waiting.pop() {
            if variable.is_instance() || matches!(variable.ty(), Type::OpenArray(_)) {
                return Err(not_whole(whole, place));
            } else if variable.ty().is_compound() {
                let members = self.setup.members(&variable).map(|(member, _)| member);
                let members: Vec<Variable> = members.take(MOST_PARTS + 1).collect();
                waiting.extend(members.into_iter().rev());
            } else {
                leaves.push(variable);
            }
            if leaves.len() + waiting.len() > MOST_PARTS {
                let message = format!(
                    "`{}` has more single values than the limit of {MOST_PARTS} for LET",
                    whole.name()
                );
                return Err(place.error(codes::TEST_TOO_LARGE, message));
            }
        }
        if leaves.is_empty() { Err(not_whole(whole, place)) } else { Ok(leaves) }
    }

    /// The single values of `whole`, in the order of the parts of `known`, which must be of the same type.
    pub(super) fn leaves_of(
        &self,
        whole: &Variable,
        known: &Remembered,
        place: Phrase<'_>,
    ) -> Read<Vec<Variable>> {
        let is_alike = whole.ty().to_string() == known.ty().to_string();
        let leaves = if is_alike { self.all_leaves(whole, place)? } else { Vec::new() };
        if leaves.is_empty() || leaves.len() != known.parts().len() {
            let message =
                format!("`{}` is {}, but `{}` is {}", whole.name(), whole.ty(), known.name(), known.ty());
            return Err(place.error(codes::WHOLE_VALUE_WRONG, message));
        }
        Ok(leaves)
    }
}

fn not_whole(whole: &Variable, place: Phrase<'_>) -> Diagnostic {
    place
        .error(
            codes::WHOLE_VALUE_WRONG,
            format!("`{}` is {}, which LET cannot remember whole", whole.name(), whole.ty()),
        )
        .with_hint("remember the members that matter, each under a name of its own")
}
