//! Locks on the disk, which keep two runs from using one retain file.
//!
//! Each save replaces the retain file, and a lock would stay with the replaced one. So the lock is on a second, empty
//! file beside it. The operating system releases the lock when the process ends, even after a crash.
#![allow(clippy::disallowed_methods, reason = "this module is part of the disk")]

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::LockError;

/// An empty file that stays locked until this value is dropped.
pub struct LockFile {
    lock_path: PathBuf,
    locked: Handle,
}

impl LockFile {
    /// Creates the file at `lock_path` if it is missing, and locks it.
    pub fn take(lock_path: &Path) -> Result<LockFile, LockError> {
        loop {
            // A lock file that another user's run has left may be read-only, which is enough for a lock.
            let file = File::create_new(lock_path).or_else(|cause| match cause.kind() {
                io::ErrorKind::AlreadyExists => {
                    let writable = File::options().write(true).create(true).truncate(false).open(lock_path);
                    writable.or_else(|_| File::open(lock_path))
                }
                _ => Err(cause),
            });
            let locked = file.and_then(Handle::from_file).map_err(LockError::Unwritable)?;
            match locked.as_file().try_lock() {
                Ok(()) => {}
                Err(TryLockError::WouldBlock) => return Err(LockError::InUse),
                Err(TryLockError::Error(cause)) => {
                    _ = fs::remove_file(lock_path);
                    return Err(LockError::Unsupported(cause));
                }
            }
            // A run that was just ending may have removed the file after it was opened here. Then try again.
            let lock = LockFile { lock_path: lock_path.into(), locked };
            if lock.is_current().map_err(LockError::Unwritable)? {
                return Ok(lock);
            }
        }
    }

    /// Whether the path still leads to the file that is locked.
    fn is_current(&self) -> io::Result<bool> {
        match Handle::from_path(&self.lock_path) {
            Ok(found) => Ok(found == self.locked),
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(false),
            Err(cause) => Err(cause),
        }
    }
}

impl Drop for LockFile {
    /// The file is removed while it is still locked, so no other run can hold a lock on it.
    fn drop(&mut self) {
        if self.is_current().unwrap_or(false) {
            _ = fs::remove_file(&self.lock_path);
        }
    }
}
