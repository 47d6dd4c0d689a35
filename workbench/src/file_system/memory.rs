//! A file system that lives in memory.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::io::{self, Cursor, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::{EntryKind, FileLock, FileSystem, LockError, NewFile, OpenFile, folder_of, normalized};

/// A file system in memory. It has no links, and relative paths start at its root. Clones share their files.
#[derive(Clone, Default)]
pub struct Memory(Arc<Mutex<Tree>>);

/// All paths in the tree are normalized.
#[derive(Default)]
struct Tree {
    files: BTreeMap<PathBuf, Arc<[u8]>>,
    /// Every folder but the root.
    folders: BTreeSet<PathBuf>,
    locked: BTreeSet<PathBuf>,
}

impl Tree {
    fn add_folders(&mut self, folder: &Path) {
        self.folders.extend(folder.ancestors().filter(|path| path.parent().is_some()).map(PathBuf::from));
    }
}

impl Memory {
    fn tree(&self) -> MutexGuard<'_, Tree> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Adds or replaces a file, and creates the folders above it.
    pub fn insert(&self, path: impl AsRef<Path>, bytes: impl AsRef<[u8]>) {
        let path = normalized(path.as_ref());
        let mut tree = self.tree();
        tree.add_folders(folder_of(&path));
        tree.files.insert(path, bytes.as_ref().into());
    }

    /// The bytes of a file, if it exists.
    pub fn contents(&self, path: impl AsRef<Path>) -> Option<Arc<[u8]>> {
        self.tree().files.get(&normalized(path.as_ref())).cloned()
    }
}

impl<P: AsRef<Path>, B: AsRef<[u8]>> FromIterator<(P, B)> for Memory {
    fn from_iter<I: IntoIterator<Item = (P, B)>>(files: I) -> Memory {
        let memory = Memory::default();
        for (path, bytes) in files {
            memory.insert(path, bytes);
        }
        memory
    }
}

impl FileSystem for Memory {
    fn kind(&self, path: &Path) -> io::Result<EntryKind> {
        let path = normalized(path);
        let tree = self.tree();
        if tree.files.contains_key(&path) {
            Ok(EntryKind::File)
        } else if path.parent().is_none() || tree.folders.contains(&path) {
            Ok(EntryKind::Folder)
        } else {
            Err(ErrorKind::NotFound.into())
        }
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<OsString>> {
        if self.kind(folder)? != EntryKind::Folder {
            return Err(ErrorKind::NotADirectory.into());
        }
        let folder = normalized(folder);
        let tree = self.tree();
        let children = tree.files.keys().chain(&tree.folders).filter(|path| path.parent() == Some(&folder));
        Ok(children.filter_map(|path| path.file_name()).map(OsString::from).collect())
    }

    fn canonical(&self, path: &Path) -> io::Result<PathBuf> {
        self.kind(path).map(|_| normalized(path))
    }

    fn open(&self, path: &Path) -> io::Result<Box<dyn OpenFile>> {
        self.kind(path)?;
        Ok(Box::new(Cursor::new(self.contents(path).ok_or(ErrorKind::IsADirectory)?)))
    }

    fn create(&self, path: &Path) -> io::Result<Box<dyn NewFile>> {
        if self.is_folder(path) {
            Err(ErrorKind::IsADirectory.into())
        } else if self.kind(folder_of(path))? != EntryKind::Folder {
            Err(ErrorKind::NotADirectory.into())
        } else {
            Ok(Box::new(MemoryFile { memory: self.clone(), path: path.into(), bytes: Vec::new() }))
        }
    }

    fn create_folders(&self, path: &Path) -> io::Result<()> {
        let path = normalized(path);
        if path.ancestors().any(|above| self.is_file(above)) {
            return Err(ErrorKind::NotADirectory.into());
        }
        self.tree().add_folders(&path);
        Ok(())
    }

    fn lock(&self, path: &Path) -> Result<FileLock, LockError> {
        let path = normalized(path);
        if !self.tree().locked.insert(path.clone()) {
            return Err(LockError::InUse);
        }
        Ok(Box::new(MemoryLock { memory: self.clone(), path }))
    }
}

struct MemoryFile {
    memory: Memory,
    path: PathBuf,
    bytes: Vec<u8>,
}

impl Write for MemoryFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl NewFile for MemoryFile {
    fn commit(self: Box<Self>) -> io::Result<()> {
        self.memory.insert(&self.path, &self.bytes);
        Ok(())
    }
}

struct MemoryLock {
    memory: Memory,
    path: PathBuf,
}

impl Drop for MemoryLock {
    fn drop(&mut self) {
        self.memory.tree().locked.remove(&self.path);
    }
}
