//! The operating system's file system.
#![allow(clippy::disallowed_methods, reason = "this module is the way to the disk")]

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::{NamedTempFile, TempPath};

use super::held::{open_patiently, replace_patiently};
use super::lock::LockFile;
use super::{EntryKind, FileLock, FileSystem, LockError, NewFile, OpenFile, StandardOutput, folder_of};

/// The operating system's file system. Relative paths start at the working directory.
#[derive(Default)]
pub struct Disk {
    /// The temporary files that have been begun. The list may still name some that are committed or dropped.
    unfinished: Mutex<Vec<PathBuf>>,
    standard_output: Option<fn() -> StandardOutput>,
}

impl Disk {
    /// A disk on which the output path `-` stands for the stream that `open` returns.
    pub fn with_standard_output(open: fn() -> StandardOutput) -> Disk {
        Disk { standard_output: Some(open), ..Disk::default() }
    }

    /// Removes the files that are being written, for a process that is about to exit. No other file can be begun
    /// while the result is held.
    pub fn discard_unfinished(&self) -> impl Sized {
        let paths = self.unfinished();
        for path in paths.iter() {
            _ = fs::remove_file(path);
        }
        paths
    }

    fn unfinished(&self) -> MutexGuard<'_, Vec<PathBuf>> {
        self.unfinished.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The file that a write to `path` replaces. If `path` is a link, the link stays and its target is replaced.
fn target_of(path: &Path) -> PathBuf {
    canonical(path).unwrap_or_else(|_| path.into())
}

/// The absolute path without links. On Windows it starts with a plain drive letter where it can, and not with `\\?\`.
fn canonical(path: &Path) -> io::Result<PathBuf> {
    dunce::canonicalize(path).or_else(|cause| {
        // Some drives on Windows, such as RAM disks, cannot tell the final name of a file.
        if cfg!(windows) && path.exists() { std::path::absolute(path) } else { Err(cause) }
    })
}

/// Gives the closed file `temporary` the name `target` in one step. If that fails, `temporary` is removed.
fn replace(mut temporary: TempPath, target: &Path) -> io::Result<()> {
    replace_patiently(|| fs::rename(&temporary, target))?;
    temporary.disable_cleanup(true);
    Ok(())
}

/// The name `.NAME.suffix`, for a hidden file beside `target`.
fn hidden_name(target: &Path, suffix: &str) -> String {
    format!(".{}.{suffix}", target.file_name().unwrap_or_default().to_string_lossy())
}

/// Creates a temporary file in the folder of `target`, so that it can later be renamed to `target` in one step.
fn temporary_beside(target: &Path, prefix: &str) -> io::Result<NamedTempFile> {
    // A temporary file with the default permissions would be readable by its owner alone.
    tempfile::Builder::new().prefix(prefix).make_in(folder_of(target), |path| File::create_new(path))
}

/// What follows a file's name in the names of the temporary files of a durable store.
const SAVING: &str = "saving-";

impl FileSystem for Disk {
    fn kind(&self, path: &Path) -> io::Result<EntryKind> {
        Ok(match fs::metadata(path)? {
            metadata if metadata.is_file() => EntryKind::File,
            metadata if metadata.is_dir() => EntryKind::Folder,
            _ => EntryKind::Special,
        })
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<OsString>> {
        fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name())).collect()
    }

    fn canonical(&self, path: &Path) -> io::Result<PathBuf> {
        canonical(path)
    }

    fn open(&self, path: &Path) -> io::Result<Box<dyn OpenFile>> {
        Ok(Box::new(open_patiently(|| File::open(path))?))
    }

    fn create(&self, path: &Path) -> io::Result<Box<dyn NewFile>> {
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            return Ok(Box::new(DiskFile { file: File::options().write(true).open(path)?, rename: None }));
        }
        if existing.as_ref().is_some_and(|existing| existing.permissions().readonly()) {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        let target = target_of(path);
        let mut unfinished = self.unfinished();
        unfinished.retain(|path| path.exists());
        let (file, temporary) = temporary_beside(&target, ".scanrig-")?.into_parts();
        unfinished.push(temporary.to_path_buf());
        if let Some(existing) = existing {
            file.set_permissions(existing.permissions())?;
        }
        Ok(Box::new(DiskFile { file, rename: Some(Rename { temporary, target }) }))
    }

    fn create_folders(&self, path: &Path) -> io::Result<()> {
        fs::create_dir_all(path)
    }

    fn link_target(&self, path: &Path) -> Option<PathBuf> {
        fs::read_link(path).ok()
    }

    fn store_durably(&self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        let target = target_of(path);
        let mut file = temporary_beside(&target, &hidden_name(&target, SAVING))?;
        file.write_all(bytes)?;
        file.as_file().sync_all()?;
        replace(file.into_temp_path(), &target)
    }

    fn remove_partial_stores(&self, path: &Path) -> io::Result<()> {
        let target = target_of(path);
        let prefix = hidden_name(&target, SAVING);
        for name in self.list(folder_of(&target))? {
            if name.to_string_lossy().starts_with(&prefix) {
                _ = fs::remove_file(target.with_file_name(name));
            }
        }
        Ok(())
    }

    fn lock(&self, path: &Path) -> Result<FileLock, LockError> {
        let target = target_of(path);
        Ok(Box::new(LockFile::take(&target.with_file_name(hidden_name(&target, "lock")))?))
    }

    fn standard_output(&self) -> Option<StandardOutput> {
        self.standard_output.map(|open| open())
    }
}

struct DiskFile {
    file: File,
    /// A special file, such as a pipe, is written directly and has nothing to rename.
    rename: Option<Rename>,
}

struct Rename {
    temporary: TempPath,
    target: PathBuf,
}

impl Write for DiskFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl NewFile for DiskFile {
    fn commit(self: Box<Self>) -> io::Result<()> {
        let DiskFile { file, rename } = *self;
        // Windows cannot rename a file that is open.
        drop(file);
        match rename {
            Some(Rename { temporary, target }) => replace(temporary, &target),
            None => Ok(()),
        }
    }
}
