//! The values that a test has remembered with LET. A controller keeps them beside its memory, for expressions.
#![expect(
    clippy::mutable_key_type,
    reason = "a key is compared and hashed by its address, which never changes"
)]

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use scanrig_lang::{Remembered, Value};

use crate::SourceError;

/// The latest value of each LET.
///
/// A clone is a second handle to the same values. The values belong to the test and not to the program, so a controller
/// keeps them when it goes back to a snapshot.
#[derive(Clone, Debug, Default)]
pub struct RememberedValues(Arc<Mutex<HashMap<Remembered, Value>>>);

impl RememberedValues {
    fn values(&self) -> MutexGuard<'_, HashMap<Remembered, Value>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The value of `name`, if a LET has given it one.
    pub fn get(&self, name: &Remembered) -> Option<Value> {
        self.values().get(name).cloned()
    }

    /// The bytes that an expression gets for `name`.
    pub(crate) fn bytes_of(&self, name: &Remembered) -> Result<Vec<u8>, SourceError> {
        if name.ty().is_compound() {
            let mut bytes = vec![0; name.ty().size() as usize];
            for (part, offset) in name.parts() {
                let own = self.bytes_of(part)?;
                bytes[*offset as usize..][..own.len()].copy_from_slice(&own);
            }
            return Ok(bytes);
        }
        let failure = |reason: &str| SourceError::Failed(format!("`{}` {reason}", name.name()));
        let value = self.get(name).ok_or_else(|| failure("has no value, because its LET has not run"))?;
        value.encode(name.ty()).ok_or_else(|| failure(&format!("has a value that is no {}", name.ty())))
    }

    /// Gives `name` a value.
    pub fn set(&mut self, name: &Remembered, value: Value) {
        self.values().insert(name.clone(), value);
    }

    /// Parts this handle from its clones, so that they keep the present values whatever it is given later.
    pub fn detach(&mut self) {
        if Arc::strong_count(&self.0) > 1 {
            let values = self.values().clone();
            self.0 = Arc::new(Mutex::new(values));
        }
    }

    /// Gives each name of `other` the value that it has there.
    pub fn add(&mut self, other: &RememberedValues) {
        let added = other.values().clone();
        self.values().extend(added);
    }

    /// Takes away the value of each name that `other` has.
    pub fn remove(&mut self, other: &RememberedValues) {
        let removed = other.values().clone();
        self.values().retain(|name, _| !removed.contains_key(name));
    }
}
