//! A file system that shows one submission, and nothing else but the teacher's plant and libraries.
//!
//! Whatever path a student's file names, the loader can read only what this view shows. The view also limits how much
//! is read.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io::{self, ErrorKind, Read, Seek};
use std::path::{Component, Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use scanrig_lang::Diagnostic;

use crate::codes;
use crate::file_system::{EntryKind, FileSystem, NewFile, OpenFile, folder_of};
use crate::message::{Unplaced, shown};
use crate::project::Supplied;

/// The most bytes that are read from one submission. The compiler may need 500 times as much memory.
const MOST_BYTES: usize = 2 << 20;
/// So many bytes of white space count as one byte. Editors indent their JSON and XML deeply.
const SPACES_PER_BYTE: usize = 16;
/// The most levels of folders in one submission.
const MOST_LEVELS: usize = 32;
/// The most entries of folders that are listed in one submission.
const MOST_ENTRIES: usize = 100_000;

/// Why the view hides an entry of a submission.
#[derive(Clone, Copy)]
enum Hidden {
    Link,
    Special,
    Settings,
    CopyOfSupplied,
}

pub struct View {
    below: Arc<dyn FileSystem>,
    /// The folder to open as the project, as the user wrote it. For a single file, it is the folder of the class.
    pub folder: PathBuf,
    /// The canonical path of `folder`.
    root: PathBuf,
    /// If the submission is a single file, its name. The folder then shows no other entry.
    only: Option<OsString>,
    supplied: Vec<Supplied>,
    bytes_read: Arc<AtomicUsize>,
    entries_listed: AtomicUsize,
    hidden: Mutex<BTreeMap<PathBuf, Hidden>>,
}

impl View {
    /// The view of the folder or file at `path`, which must be no link.
    pub fn new(below: Arc<dyn FileSystem>, path: &Path, supplied: &[Supplied]) -> View {
        let only = path.file_name().filter(|_| !below.is_folder(path)).map(OsString::from);
        let folder = if only.is_some() { folder_of(path) } else { path };
        View {
            root: below.identity(folder),
            folder: folder.into(),
            below,
            only,
            supplied: supplied.into(),
            bytes_read: Arc::default(),
            entries_listed: AtomicUsize::new(0),
            hidden: Mutex::default(),
        }
    }

    /// A warning for each entry that has been hidden from the loader.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let hidden = self.hidden.lock().unwrap_or_else(PoisonError::into_inner);
        let warning = |(path, why): (&PathBuf, &Hidden)| {
            let reason = match why {
                Hidden::Link => "it is a link",
                Hidden::Special => "it is not a plain file",
                Hidden::Settings => "only the teacher's settings count",
                Hidden::CopyOfSupplied => "the teacher's own plant and libraries are used",
            };
            codes::LEFT_OUT_OF_SUBMISSION
                .unplaced_warning(format!("{} is not read, because {reason}", shown(path)))
        };
        hidden.iter().map(warning).collect()
    }

    fn is_supplied(&self, canonical: &Path) -> bool {
        self.supplied.iter().any(|supplied| canonical.starts_with(&supplied.canonical))
    }

    /// Why the entry at this path from the root is hidden, if its name is the reason.
    fn hidden_by_name(&self, inside: &Path) -> Option<Hidden> {
        // A student may have got the plant with the exercise, and handed it in again with changes.
        let is_copy = |supplied: &Supplied| {
            let names: PathBuf =
                supplied.listed.components().filter(|part| matches!(part, Component::Normal(_))).collect();
            self.only.is_none() && names.file_name().is_some() && inside.ends_with(names)
        };
        if inside.file_name().is_some_and(|name| name.eq_ignore_ascii_case("project.ron")) {
            return Some(Hidden::Settings);
        }
        self.supplied.iter().any(is_copy).then_some(Hidden::CopyOfSupplied)
    }

    /// The canonical form of `path`, if the view shows what it leads to.
    fn admit(&self, path: &Path) -> io::Result<PathBuf> {
        let canonical = self.below.canonical(path)?;
        let is_shown = |inside: &Path| {
            let is_other_student = self.only.as_ref().is_some_and(|only| inside != "" && inside != only);
            !is_other_student && inside.ancestors().all(|part| self.hidden_by_name(part).is_none())
        };
        if self.is_supplied(&canonical) || canonical.strip_prefix(&self.root).is_ok_and(is_shown) {
            return Ok(canonical);
        }
        Err(io::Error::new(ErrorKind::NotFound, "it is not a part of the submission"))
    }
}

impl FileSystem for View {
    fn kind(&self, path: &Path) -> io::Result<EntryKind> {
        self.below.kind(&self.admit(path)?)
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<OsString>> {
        let canonical = self.admit(folder)?;
        let Some(inside) = canonical.strip_prefix(&self.root).ok().filter(|_| !self.is_supplied(&canonical))
        else {
            return self.below.list(&canonical);
        };
        if inside.components().count() > MOST_LEVELS {
            return Err(io::Error::other(format!(
                "a submission may have at most {MOST_LEVELS} levels of folders"
            )));
        }
        let mut names =
            self.only.clone().map_or_else(|| self.below.list(&canonical), |only| Ok(vec![only]))?;
        if self.entries_listed.fetch_add(names.len(), Ordering::Relaxed) + names.len() > MOST_ENTRIES {
            return Err(io::Error::other(format!(
                "a submission may have at most {MOST_ENTRIES} files and folders"
            )));
        }
        names.retain(|name| {
            let path = folder.join(name);
            let why = if self.below.link_target(&path).is_some() {
                Some(Hidden::Link)
            } else if matches!(self.below.kind(&path), Ok(EntryKind::Special)) {
                Some(Hidden::Special)
            } else {
                self.hidden_by_name(&inside.join(name))
            };
            self.hidden.lock().unwrap_or_else(PoisonError::into_inner).extend(why.map(|why| (path, why)));
            why.is_none()
        });
        Ok(names)
    }

    fn canonical(&self, path: &Path) -> io::Result<PathBuf> {
        self.admit(path)
    }

    fn open(&self, path: &Path) -> io::Result<Box<dyn OpenFile>> {
        let canonical = self.admit(path)?;
        // Opening a pipe would wait for ever.
        if self.below.kind(&canonical)? != EntryKind::File {
            return Err(io::Error::other("it is not a plain file"));
        }
        let file = self.below.open(&canonical)?;
        Ok(if self.is_supplied(&canonical) {
            file
        } else {
            Box::new(Metered { file, read: self.bytes_read.clone() })
        })
    }

    fn create(&self, _path: &Path) -> io::Result<Box<dyn NewFile>> {
        Err(ErrorKind::ReadOnlyFilesystem.into())
    }

    fn create_folders(&self, _path: &Path) -> io::Result<()> {
        Err(ErrorKind::ReadOnlyFilesystem.into())
    }
}

/// A file of a submission, whose bytes count towards the limit.
struct Metered {
    file: Box<dyn OpenFile>,
    /// The bytes that have been read from all files of the submission.
    read: Arc<AtomicUsize>,
}

impl Read for Metered {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.file.read(buffer)?;
        let spaces = buffer[..length].iter().filter(|byte| byte.is_ascii_whitespace()).count();
        let counted = length - spaces + spaces.div_ceil(SPACES_PER_BYTE);
        if self.read.fetch_add(counted, Ordering::Relaxed) + counted > MOST_BYTES {
            let message = format!(
                "the sources of a submission may have at most {} megabytes of text",
                MOST_BYTES >> 20
            );
            return Err(io::Error::other(message));
        }
        Ok(length)
    }
}

impl Seek for Metered {
    fn seek(&mut self, position: io::SeekFrom) -> io::Result<u64> {
        self.file.seek(position)
    }
}
