//! Visits the entries below a folder of any [`FileSystem`]: depth first, and in the order of their names.

use std::io;
use std::path::{Path, PathBuf};

use super::{EntryKind, FileSystem};

/// A file or folder that a [`Walk`] has found.
pub struct Visit {
    pub path: PathBuf,
    /// The error if the entry cannot be examined, as with a link that leads nowhere.
    pub kind: io::Result<EntryKind>,
}

/// An iterator over the entries of a folder. It goes into a subfolder only if the caller [enters](Walk::enter) it.
pub struct Walk<'a> {
    file_system: &'a dyn FileSystem,
    /// The folders from the start down to the one that is being listed.
    levels: Vec<Level>,
}

struct Level {
    identity: PathBuf,
    remaining: std::vec::IntoIter<PathBuf>,
}

impl<'a> Walk<'a> {
    pub fn new(file_system: &'a dyn FileSystem, folder: &Path) -> io::Result<Walk<'a>> {
        let mut walk = Walk { file_system, levels: Vec::new() };
        walk.enter(folder)?;
        Ok(walk)
    }

    /// Makes the entries of `folder`, which has just been visited, come next.
    pub fn enter(&mut self, folder: &Path) -> io::Result<()> {
        let mut names = self.file_system.list(folder)?;
        names.sort();
        let paths: Vec<PathBuf> = names.iter().map(|name| folder.join(name)).collect();
        self.levels.push(Level { identity: self.file_system.identity(folder), remaining: paths.into_iter() });
        Ok(())
    }

    /// Whether `folder` is a link to a folder that the walk is already inside.
    fn is_loop(&self, folder: &Path) -> bool {
        self.file_system.link_target(folder).is_some() && {
            let identity = self.file_system.identity(folder);
            self.levels.iter().any(|level| level.identity == identity)
        }
    }
}

impl Iterator for Walk<'_> {
    type Item = Visit;

    fn next(&mut self) -> Option<Visit> {
        loop {
            let Some(path) = self.levels.last_mut()?.remaining.next() else {
                self.levels.pop();
                continue;
            };
            let kind = self.file_system.kind(&path);
            // A link back to a folder above holds nothing new, and the walk would never end.
            if !(matches!(kind, Ok(EntryKind::Folder)) && self.is_loop(&path)) {
                return Some(Visit { path, kind });
            }
        }
    }
}
