//! The interface through which the workbench reads, lists and writes files, and its three implementations.
//!
//! [`Disk`] is the real file system, and [`Memory`] keeps all files in memory. An [`Overlay`] shows an editor's
//! unsaved buffers in the place of the files of another file system.

mod disk;
mod held;
mod lock;
mod memory;
mod overlay;
pub(crate) mod walk;

use std::ffi::OsString;
use std::io::{self, Read, Seek, Write};
use std::path::{Component, Path, PathBuf};

pub use self::disk::Disk;
pub use self::memory::Memory;
pub use self::overlay::Overlay;

/// What a path leads to, after all links are followed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EntryKind {
    /// A plain file.
    File,
    /// A folder.
    Folder,
    /// Anything else, such as a pipe or `/dev/null`.
    Special,
}

/// A file that is open for reading.
pub trait OpenFile: Read + Seek {}

impl<T: Read + Seek> OpenFile for T {}

/// A file that is being written. If it is dropped before it is committed, nothing is left of it.
pub trait NewFile: Write {
    /// Gives the file its name in one step, in the place of any older file with that name.
    fn commit(self: Box<Self>) -> io::Result<()>;
}

/// The stream that the path `-` stands for.
pub struct StandardOutput {
    /// Takes the bytes.
    pub writer: Box<dyn Write>,
    /// Whether a terminal shows the bytes. Control characters in values are then escaped.
    pub is_terminal: bool,
}

/// A lock on a file, which is held until this value is dropped.
pub type FileLock = Box<dyn Send>;

/// Why a file could not be locked.
#[derive(Debug)]
#[non_exhaustive]
pub enum LockError {
    /// Someone else holds the lock.
    InUse,
    /// The lock cannot be created in the file's folder.
    Unwritable(io::Error),
    /// The file system has no locks.
    Unsupported(io::Error),
}

/// A tree of files and folders. Several threads may use one at the same time.
pub trait FileSystem: Send + Sync {
    /// What `path` leads to.
    fn kind(&self, path: &Path) -> io::Result<EntryKind>;

    /// The names of the entries of `folder`, in any order.
    fn list(&self, folder: &Path) -> io::Result<Vec<OsString>>;

    /// The one path that all paths to this file or folder have in common. The file or folder must exist.
    fn canonical(&self, path: &Path) -> io::Result<PathBuf>;

    /// Opens a file for reading.
    fn open(&self, path: &Path) -> io::Result<Box<dyn OpenFile>>;

    /// Starts to write a file. The file's folder must exist.
    fn create(&self, path: &Path) -> io::Result<Box<dyn NewFile>>;

    /// Creates a folder, and each missing folder above it.
    fn create_folders(&self, path: &Path) -> io::Result<()>;

    /// If `path` is a symbolic link: the path that is written in the link.
    fn link_target(&self, _path: &Path) -> Option<PathBuf> {
        None
    }

    /// Replaces a file in one step, so that even a power failure leaves either the old or the new bytes.
    fn store_durably(&self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        let mut file = self.create(path)?;
        file.write_all(bytes)?;
        file.commit()
    }

    /// Removes what a process left behind that was killed during [`FileSystem::store_durably`] of `path`.
    fn remove_partial_stores(&self, _path: &Path) -> io::Result<()> {
        Ok(())
    }

    /// Takes the only right to use `path`, which need not exist. The lock outlasts replacements of the file.
    fn lock(&self, _path: &Path) -> Result<FileLock, LockError> {
        Err(LockError::Unsupported(io::ErrorKind::Unsupported.into()))
    }

    /// The stream that the path `-` stands for, if there is one.
    fn standard_output(&self) -> Option<StandardOutput> {
        None
    }

    /// Whether `path` leads to anything.
    fn exists(&self, path: &Path) -> bool {
        self.kind(path).is_ok()
    }

    /// Whether `path` leads to a plain file.
    fn is_file(&self, path: &Path) -> bool {
        self.kind(path).is_ok_and(|kind| kind == EntryKind::File)
    }

    /// Whether `path` leads to a folder.
    fn is_folder(&self, path: &Path) -> bool {
        self.kind(path).is_ok_and(|kind| kind == EntryKind::Folder)
    }
}

impl dyn FileSystem + '_ {
    /// A key that is the same for every path to one file. For a file that does not exist, it is `path` itself.
    pub(crate) fn identity(&self, path: &Path) -> PathBuf {
        self.canonical(path).unwrap_or_else(|_| path.into())
    }

    /// Like [`FileSystem::canonical`], but only the folder of `path` must exist.
    pub(crate) fn resolved(&self, path: &Path) -> Option<PathBuf> {
        self.canonical(path)
            .ok()
            .or_else(|| Some(self.canonical(folder_of(path)).ok()?.join(path.file_name()?)))
    }

    /// Whether there is an entry with this path. A link that leads nowhere counts.
    pub(crate) fn has_entry(&self, path: &Path) -> bool {
        self.exists(path) || self.link_target(path).is_some()
    }

    /// The path of the entry of `folder` with this name: as it is written, or else in any letter case.
    pub(crate) fn child(&self, folder: &Path, name: &str) -> PathBuf {
        let exact = folder.join(name);
        if self.has_entry(&exact) {
            return exact;
        }
        let names = self.list(folder).unwrap_or_default();
        names
            .iter()
            .filter(|entry| entry.eq_ignore_ascii_case(name))
            .min()
            .map_or(exact, |entry| folder.join(entry))
    }

    /// Whether two paths name one plain file, which need not exist yet.
    pub fn is_same_file(&self, first: &Path, second: &Path) -> bool {
        // A special file such as /dev/null takes any number of writers, so it does not count.
        self.resolved(first).is_some_and(|path| {
            Some(&path) == self.resolved(second).as_ref() && (self.is_file(&path) || !self.exists(&path))
        })
    }
}

/// The folder that holds `path`.
pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Whether the name of `path` marks it as hidden. Excel marks an open workbook with a hidden file `~$NAME`.
pub(crate) fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| matches!(name.as_encoded_bytes(), [b'.', ..] | [b'~', b'$', ..]))
}

/// `path` from the root, without `.` and `..`. This is right only where there are no links.
fn normalized(path: &Path) -> PathBuf {
    let mut result = PathBuf::from("/");
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => _ = result.pop(),
            other => result.push(other),
        }
    }
    result
}

/// Whether the name of `path` ends with `extension`, in any letter case.
pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}
