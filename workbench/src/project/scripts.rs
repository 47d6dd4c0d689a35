//! Reads CPTest scripts together with the files that they include.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use scanrig_cptest::{Includes, TestFile, codes};
use scanrig_lang::{Diagnostic, FileId, Sources, Span, did_you_mean};

use crate::decode::add_file;
use crate::file_system::{FileSystem, folder_of};
use crate::message::shown;

/// The most files that the scripts of one project may include.
const MOST_INCLUDED: usize = 10_000;

/// Reads the scripts of one project. A file that several scripts include is read once.
pub(super) struct Scripts<'a> {
    file_system: &'a dyn FileSystem,
    /// The files that have been read, by their identity.
    files: HashMap<PathBuf, FileId>,
    includes: Includes,
    /// The path of each file that an INCLUDE leads to.
    pub included: BTreeSet<PathBuf>,
}

impl<'a> Scripts<'a> {
    pub fn new(file_system: &'a dyn FileSystem) -> Scripts<'a> {
        Scripts {
            file_system,
            files: HashMap::new(),
            includes: Includes::default(),
            included: BTreeSet::new(),
        }
    }

    /// Reads the script at `path`. An included file that cannot be read is an error of that script, at its INCLUDE.
    pub fn read(&mut self, path: &Path, sources: &mut Sources) -> Result<TestFile, Diagnostic> {
        // A link gives a script a second name, and its tests are then tests under both names.
        let known = self.files.get(&self.file_system.identity(path)).copied();
        let file = match known.filter(|&file| sources.name(file) == shown(path)) {
            Some(file) => file,
            None => {
                let file = self.add(path, sources)?;
                self.follow_includes(file, path, sources);
                file
            }
        };
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        Ok(TestFile::script_with(sources, file, &stem, &self.includes))
    }

    /// The paths of the files that the scripts at `paths` include, in order. A file that cannot be read is left out.
    pub fn included_by<'p>(mut self, paths: impl Iterator<Item = &'p PathBuf>) -> Vec<PathBuf> {
        let mut sources = Sources::default();
        for path in paths {
            if let Ok(file) = self.add(path, &mut sources) {
                self.follow_includes(file, path, &mut sources);
            }
        }
        self.included.into_iter().collect()
    }

    fn add(&mut self, path: &Path, sources: &mut Sources) -> Result<FileId, Diagnostic> {
        let file = add_file(self.file_system, path, sources)?;
        self.files.entry(self.file_system.identity(path)).or_insert(file);
        Ok(file)
    }

    /// Reads each file that `file` includes, directly or not.
    fn follow_includes(&mut self, file: FileId, path: &Path, sources: &mut Sources) {
        let mut waiting = vec![(file, path.to_path_buf())];
        while let Some((file, path)) = waiting.pop() {
            for (written, span) in Includes::named_in(sources, file) {
                let path = self.locate(path.parent().unwrap_or(Path::new("")), &written);
                let found = match self.files.get(&self.file_system.identity(&path)) {
                    Some(&known) => Ok(known),
                    None => self
                        .add_included(&path, span, sources)
                        .inspect(|&new| waiting.push((new, path.clone()))),
                };
                self.included.extend(found.is_ok().then_some(path));
                self.includes.add(span, found);
            }
        }
    }

    /// Reads the file at `path`, which an INCLUDE names at `span`.
    fn add_included(&mut self, path: &Path, span: Span, sources: &mut Sources) -> Result<FileId, Diagnostic> {
        let refusal = |message: String| codes::CANNOT_INCLUDE.error(span, message);
        if self.included.len() >= MOST_INCLUDED {
            return Err(refusal(format!("more files are included than the limit of {MOST_INCLUDED}")));
        } else if !self.file_system.exists(path) {
            let entries = self.file_system.list(folder_of(path)).unwrap_or_default();
            let mut scripts: Vec<&str> = entries.iter().filter_map(|entry| entry.to_str()).collect();
            scripts.retain(|name| name.to_ascii_lowercase().ends_with(".cptest"));
            scripts.sort_unstable();
            let name = path.with_extension("cptest");
            return Err(refusal(format!("there is no file {}", shown(path)))
                .with_hint("the path starts in the folder of the file that has the INCLUDE")
                .with_optional_hint(did_you_mean(
                    &name.file_name().unwrap_or_default().to_string_lossy(),
                    scripts,
                )));
        } else if !self.file_system.is_file(path) {
            // Reading a pipe would wait for ever.
            return Err(refusal(format!("{} is not a plain file", shown(path))));
        }
        self.add(path, sources).map_err(|error| refusal(error.message().into()))
    }

    /// The path that is `written` in a file of `folder`. A script from Windows works everywhere: both kinds of slash
    /// divide folders, and a name may be in any letter case.
    fn locate(&self, folder: &Path, written: &str) -> PathBuf {
        if Path::new(written).is_absolute() {
            return written.into();
        }
        let mut path = folder.to_path_buf();
        for name in written.split(['/', '\\']).filter(|name| !matches!(*name, "" | ".")) {
            let here = if path.as_os_str().is_empty() { Path::new(".") } else { &path };
            // Where no link is in the way, `a/b/..` is shortened to `a`, so that a file has the same name by all routes.
            if name == ".." && path.file_name().is_some() && self.file_system.link_target(&path).is_none() {
                path.pop();
            } else {
                let entry = self.file_system.child(here, name);
                path.push(entry.file_name().filter(|_| name != "..").unwrap_or(name.as_ref()));
            }
        }
        path
    }
}
