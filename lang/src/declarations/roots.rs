//! The names that a configuration adds to the globals: its program instances and its access paths.

use std::sync::Arc;

use super::target::Target;
use crate::name::NameMap;
use crate::record::{Field, Record, Storage};

/// A program, or a unit under test, at its place in memory.
#[derive(Clone, Debug)]
pub(crate) struct Instance {
    pub name: String,
    pub record: Arc<Record>,
    /// The offset of the instance in the controller's memory.
    pub offset: u32,
    /// The place at which a configuration declares the instance, or else that of its POU.
    pub span: crate::source::Span,
}

/// The names that a controller adds to the globals.
#[derive(Clone, Debug, Default)]
pub(crate) struct Roots {
    pub instances: NameMap<Instance>,
    /// Whether the one instance is a unit under test, whose variables hide the globals.
    pub is_unit: bool,
    /// For a unit among several controllers: the position of the controller that has it.
    pub controller: Option<usize>,
    /// The names from VAR_ACCESS.
    pub aliases: NameMap<Target>,
    /// The names of the configuration and its resources, which may stand before a path.
    pub prefixes: NameMap<()>,
}

impl Roots {
    /// Each instance that has a variable `name`, together with that variable.
    pub fn owners(&self, name: &str) -> Vec<(&Instance, &Field)> {
        let found = self
            .instances
            .values()
            .filter_map(|instance| Some((instance, instance.record.fields.get(name)?)));
        found.filter(|(_, field)| !matches!(field.storage, Storage::External)).collect()
    }
}
