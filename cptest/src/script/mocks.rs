//! Reads the names after MOCK and UNMOCK: an instance, an array of instances, or a type.

use std::sync::Arc;

use scanrig_lang::{Diagnostic, Type, Variable};

use super::instruction::Reader;
use crate::codes;
use crate::phrase::Phrase;

/// The most instances that one name can stand for.
const MOST_INSTANCES: usize = 100_000;

impl Reader<'_> {
    /// The instances that `name` stands for after `keyword`. A variable wins over a type of the same name.
    pub(super) fn instances(
        &self,
        keyword: &str,
        name: Phrase<'_>,
    ) -> Result<Vec<Arc<Variable>>, Diagnostic> {
        let found = match self.names.variable(name.text, name.span) {
            Ok(variable) => self.instances_in(keyword, name, variable)?,
            Err(error)
                if self.names.is_alias(name.text) || error.code() == scanrig_lang::codes::AMBIGUOUS_NAME =>
            {
                return Err(error);
            }
            Err(error) => self.instances_of_type(keyword, name)?.ok_or(error)?,
        };
        if found.len() > MOST_INSTANCES {
            let message = format!("`{}` has more instances than the limit of {MOST_INSTANCES}", name.text);
            return Err(name.error(codes::TEST_TOO_LARGE, message));
        }
        Ok(found.into_iter().map(Arc::new).collect())
    }

    /// `variable` if it is an instance, or its elements if they are.
    fn instances_in(
        &self,
        keyword: &str,
        name: Phrase<'_>,
        variable: Variable,
    ) -> Result<Vec<Variable>, Diagnostic> {
        let mut found = vec![variable.clone()];
        while found.first().is_some_and(|first| matches!(first.ty(), Type::Array(_))) {
            let elements = found.iter().flat_map(|array| self.setup.members(array));
            found = elements.map(|(element, _)| element).take(MOST_INSTANCES + 1).collect();
        }
        if found.first().is_some_and(Variable::is_instance) {
            return Ok(found);
        }
        let message = format!(
            "{keyword} needs an instance of a block or program, but `{}` is {}",
            name.text,
            variable.ty()
        );
        let hint = if keyword == "MOCK" {
            "to hold a variable at a value, use FORCE"
        } else {
            "RELEASE ends a FORCE"
        };
        Err(name.error(codes::TEST_OPERAND_WRONG, message).with_hint(hint))
    }

    /// The instances of the type `name`. The result is `None` if no POU has that name.
    fn instances_of_type(
        &self,
        keyword: &str,
        name: Phrase<'_>,
    ) -> Result<Option<Vec<Variable>>, Diagnostic> {
        let found = match name.text.split_once('.').filter(|_| self.setup.pou(name.text).is_some()) {
            // With several controllers, `Mixer.Valve` is the type `Valve` in one of them.
            Some((controller, ty)) if self.setup.instances_of(name.text, 1).is_empty() => {
                let mut all = self.setup.instances_of(ty, MOST_INSTANCES + 1);
                all.retain(|instance| {
                    self.setup.controller_of(instance).is_some_and(|own| own.eq_ignore_ascii_case(controller))
                });
                all
            }
            _ => self.setup.instances_of(name.text, MOST_INSTANCES + 1),
        };
        if found.is_empty() {
            let message = match self.setup.pou(name.text) {
                None => return Ok(None),
                Some(pou) if self.setup.has_instances(pou) => {
                    format!("`{}` has no lasting instance in what this test runs", name.text)
                }
                Some(_) => format!("{keyword} needs a block or a program, but `{}` is a function", name.text),
            };
            return Err(name.error(codes::TEST_OPERAND_WRONG, message));
        }
        if let Some(temporary) = self.setup.temporary_instance_of(name.text).filter(|_| keyword == "MOCK") {
            let message = format!("`{temporary}` lasts for one call, so it is not mocked with the others");
            self.warnings.borrow_mut().push(codes::INSTANCE_NOT_MOCKED.warning(name.span, message));
        }
        Ok(Some(found))
    }
}
