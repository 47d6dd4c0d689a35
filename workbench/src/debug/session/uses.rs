//! `uses`: where a name is declared, written and read.

use scanrig_lang::Span;

use super::Session;
use crate::debug::{Event, Reply};

impl Session {
    pub(super) fn uses(&self, name: &str) -> Reply {
        let from = self.viewpoint();
        let answer = self.workspace.uses(name, self.setup(), from).or_else(|problem| {
            // The index knows only the program's names, and a test may have given the variable an alias.
            let variable = self.names(from).variable(name, Span::NOWHERE).map_err(|_| problem.clone())?;
            self.workspace.uses(variable.name(), self.setup(), None).map_err(|_| problem)
        })?;
        Ok(vec![Event::Uses(Box::new(answer))])
    }
}
