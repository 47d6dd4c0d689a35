//! The values that a test has remembered with LET. A controller keeps them beside its memory, for expressions.

use std::collections::HashMap;
use std::sync::Arc;

use scanrig_lang::{Remembered, Value};

use crate::SourceError;

/// The latest value of each LET. A clone shares its values with the original until one of the two changes.
#[derive(Clone, Debug, Default)]
pub struct RememberedValues(Option<Arc<HashMap<Remembered, Value>>>);

impl RememberedValues {
    /// The value of `name`, if a LET has given it one.
    pub fn get(&self, name: &Remembered) -> Option<&Value> {
        self.0.as_ref()?.get(name)
    }

    /// The bytes that an expression gets for `name`.
    pub(crate) fn bytes_of(&self, name: &Remembered) -> Result<Vec<u8>, SourceError> {
        let failure = |reason: &str| SourceError::Failed(format!("`{}` {reason}", name.name()));
        let value = self.get(name).ok_or_else(|| failure("has no value, because its LET has not run"))?;
        value.encode(name.ty()).ok_or_else(|| failure(&format!("has a value that is no {}", name.ty())))
    }

    /// Gives `name` a value.
    pub fn set(&mut self, name: &Remembered, value: Value) {
        Arc::make_mut(self.0.get_or_insert_default()).insert(name.clone(), value);
    }

    /// Gives each name of `other` the value that it has there.
    pub fn add(&mut self, other: &RememberedValues) {
        for (name, value) in other.0.iter().flat_map(|values| values.iter()) {
            self.set(name, value.clone());
        }
    }

    /// Takes away the value of each name that `other` has.
    pub fn remove(&mut self, other: &RememberedValues) {
        if let Some(values) = &mut self.0 {
            Arc::make_mut(values).retain(|name, _| other.get(name).is_none());
        }
    }
}
