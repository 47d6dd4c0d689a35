//! Locks the state that a controller's thread shares with a thread that talks to the network.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// Locks `mutex`, even if the other thread panicked while it held the lock. The controller must go on in that case.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
