//! Keeps two runs from using one retain file, where each would overwrite the values of the other.
//!
//! Each save replaces the retain file, and a lock would stay with the replaced one. So the lock is on a second, empty
//! file beside it. The operating system releases the lock when the process ends, even after a crash.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use same_file::Handle;

/// The right to use a retain file. It lasts until it is dropped.
pub struct Claim {
    lock_path: PathBuf,
    locked: Handle,
}

/// Why a retain file could not be claimed.
pub enum Denial {
    InUse,
    /// The lock file cannot be created.
    Unwritable(io::Error),
    /// The file system has no locks.
    Unsupported(io::Error),
}

impl Claim {
    pub fn new(retain_file: &Path) -> Result<Claim, Denial> {
        let lock_path = super::hidden_sibling(retain_file, "lock");
        loop {
            // A lock file that another user's run has left may be read-only, which is enough for a lock.
            let file = File::create_new(&lock_path).or_else(|cause| match cause.kind() {
                io::ErrorKind::AlreadyExists => {
                    let writable = File::options().write(true).create(true).truncate(false).open(&lock_path);
                    writable.or_else(|_| File::open(&lock_path))
                }
                _ => Err(cause),
            });
            let locked = file.and_then(Handle::from_file).map_err(Denial::Unwritable)?;
            match locked.as_file().try_lock() {
                Ok(()) => {}
                Err(TryLockError::WouldBlock) => return Err(Denial::InUse),
                Err(TryLockError::Error(cause)) => {
                    _ = fs::remove_file(&lock_path);
                    return Err(Denial::Unsupported(cause));
                }
            }
            // A run that was just ending may have removed the file after it was opened here. Then try again.
            let claim = Claim { lock_path: lock_path.clone(), locked };
            if claim.is_current().map_err(Denial::Unwritable)? {
                return Ok(claim);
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

impl Drop for Claim {
    /// The file is removed while it is still locked, so no other run can hold a claim on it.
    fn drop(&mut self) {
        if self.is_current().unwrap_or(false) {
            _ = fs::remove_file(&self.lock_path);
        }
    }
}
