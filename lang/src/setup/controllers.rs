//! What a setup of several controllers says about them and their links.

use super::{Library, Setup, Task, Variable};
use crate::codes;
use crate::declarations::Controller;
use crate::diagnostic::Diagnostic;
use crate::ir::FunctionId;
use crate::name::listed;
use crate::source::Span;
use crate::types::Type;

impl Library {
    /// Refuses the bare name of a POU that several controllers have. The error has no place in the sources.
    pub(super) fn check_unambiguous(&self, name: &str) -> Result<(), Diagnostic> {
        let owners = self
            .declarations
            .controllers
            .values()
            .filter(|controller| controller.declarations.pous.contains(name));
        let candidates: Vec<String> =
            owners.map(|controller| format!("{}.{name}", controller.name)).collect();
        if candidates.len() < 2 {
            return Ok(());
        }
        Err(codes::AMBIGUOUS_NAME
            .error(Span::NOWHERE, format!("`{name}` is ambiguous"))
            .about(name)
            .with_hint(format!("write one of {}", listed(candidates))))
    }
}

impl Setup {
    /// The names of the controllers, if the project has several or names its only one.
    pub fn controllers(&self) -> impl Iterator<Item = &str> {
        self.library.declarations.controllers.values().map(|controller| controller.name.as_str())
    }

    /// The name of the [controller](Setup::controllers) that holds `variable`. The plant's variables belong to none.
    pub fn controller_of(&self, variable: &Variable) -> Option<&str> {
        let mut all = self.library.declarations.controllers.values();
        all.find(|controller| controller.memory.contains(&variable.anchor().into()))
            .map(|controller| controller.name.as_str())
    }

    /// The name of the [controller](Setup::controllers) that runs the task at this position. The tasks of the plant and
    /// the links belong to none.
    pub fn controller_of_task(&self, task: usize) -> Option<&str> {
        self.controllers().nth(self.tasks.get(task)?.processor.checked_sub(Task::FIRST_CONTROLLER)?)
    }

    /// The controller that declares `pou`, if there are several.
    pub(super) fn controller_of_pou(&self, pou: FunctionId) -> Option<&Controller> {
        let declarations = &self.library.declarations;
        declarations.pous[pou.0].controller.map(|position| &*declarations.controllers[position])
    }

    /// Refuses the bare name of a POU that several controllers have. The error has no place.
    pub fn check_unambiguous(&self, pou: &str) -> Result<(), Diagnostic> {
        self.library.check_unambiguous(pou)
    }

    /// A POU, and its copies in the other controllers that are compiled from the same source.
    pub fn copies_of(&self, pou: FunctionId) -> Vec<FunctionId> {
        let pous = &self.library.declarations.pous;
        pous.values().filter(|other| other.span == pous[pou.0].span).map(|copy| copy.function).collect()
    }

    /// One variable for each link, with the BOOL members `cut` and `up`.
    pub fn links(&self) -> Vec<Variable> {
        let globals = self.library.declarations.globals.values();
        // A project may declare its own type LINK, but the members of that type have places in the sources.
        let links = globals.filter(|global| {
            matches!(&global.ty, Type::Record(record) if record.name == super::counters::LINK && record.fields.values().all(|member| member.span == Span::NOWHERE))
        });
        links.filter_map(|link| self.fixed(link.name.clone(), link)).collect()
    }
}
