//! Shows an editor's unsaved buffers in the place of saved files.

use std::collections::HashMap;
use std::ffi::OsString;
use std::io::{self, Cursor};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::{EntryKind, FileLock, FileSystem, LockError, NewFile, OpenFile, StandardOutput};

/// The text of each buffer, by the canonical path of its file.
type Buffers = HashMap<PathBuf, Arc<[u8]>>;

/// Another file system, with buffers on top of it. Reads see a buffer in the place of its file, and a buffer that
/// has never been saved appears in its folder. Writes go to the file system below.
pub struct Overlay {
    below: Arc<dyn FileSystem>,
    buffers: Mutex<Buffers>,
}

impl Overlay {
    /// An overlay that has no buffers yet.
    pub fn new(below: Arc<dyn FileSystem>) -> Overlay {
        Overlay { below, buffers: Mutex::default() }
    }

    /// Shows `text` as the contents of `path`. The file need not exist, but its folder must.
    pub fn set(&self, path: &Path, text: &str) -> io::Result<()> {
        let key = self.below.resolved(path).ok_or(io::ErrorKind::NotFound)?;
        if self.below.is_folder(&key) {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        self.buffers().insert(key, text.as_bytes().into());
        Ok(())
    }

    /// Forgets the buffer of `path`, so that the saved file shows again.
    pub fn remove(&self, path: &Path) {
        let key = self.below.resolved(path).unwrap_or_else(|| path.into());
        self.buffers().remove(&key);
    }

    fn buffers(&self) -> MutexGuard<'_, Buffers> {
        self.buffers.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn buffer(&self, path: &Path) -> Option<Arc<[u8]>> {
        let key = self.below.resolved(path)?;
        self.buffers().get(&key).cloned()
    }
}

impl FileSystem for Overlay {
    fn kind(&self, path: &Path) -> io::Result<EntryKind> {
        self.below.kind(path).or_else(|cause| self.buffer(path).map(|_| EntryKind::File).ok_or(cause))
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<OsString>> {
        let mut names = self.below.list(folder)?;
        let folder = self.below.canonical(folder)?;
        let buffers = self.buffers();
        let inside = buffers.keys().filter(|path| path.parent() == Some(&folder));
        names.extend(inside.filter_map(|path| path.file_name()).map(OsString::from));
        names.sort();
        names.dedup();
        Ok(names)
    }

    fn canonical(&self, path: &Path) -> io::Result<PathBuf> {
        let unsaved = || self.below.resolved(path).filter(|key| self.buffers().contains_key(key));
        self.below.canonical(path).or_else(|cause| unsaved().ok_or(cause))
    }

    fn open(&self, path: &Path) -> io::Result<Box<dyn OpenFile>> {
        match self.buffer(path) {
            Some(bytes) => Ok(Box::new(Cursor::new(bytes))),
            None => self.below.open(path),
        }
    }

    fn create(&self, path: &Path) -> io::Result<Box<dyn NewFile>> {
        self.below.create(path)
    }

    fn create_folders(&self, path: &Path) -> io::Result<()> {
        self.below.create_folders(path)
    }

    fn link_target(&self, path: &Path) -> Option<PathBuf> {
        self.below.link_target(path)
    }

    fn store_durably(&self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        self.below.store_durably(path, bytes)
    }

    fn remove_partial_stores(&self, path: &Path) -> io::Result<()> {
        self.below.remove_partial_stores(path)
    }

    fn lock(&self, path: &Path) -> Result<FileLock, LockError> {
        self.below.lock(path)
    }

    fn standard_output(&self) -> Option<StandardOutput> {
        self.below.standard_output()
    }
}
