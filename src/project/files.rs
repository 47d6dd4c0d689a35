//! Finds a project's sources and tests.

use std::collections::HashSet;
use std::io::Read;
use std::path::{Path, PathBuf};

use scanrig_lang::{Diagnostic, Span};
use walkdir::{DirEntry, WalkDir};

use super::near_misses::{self, Stray, StrayKind};
use super::settings::{self, Settings};
use super::twincat;
use crate::console::{describe, error};
use crate::decode::{self, workbook};

/// The root element of an XML file stands within this many bytes of its start.
const XML_PROLOG: u64 = 64 << 10;

#[derive(Clone, Copy)]
pub enum TestKind {
    Script,
    Table,
    Workbook,
    /// A spreadsheet in a format that cannot be read.
    Unreadable,
    Logix,
}

enum Role {
    Source,
    Test(TestKind),
    AcceptedLog,
    Other,
}

#[derive(Default)]
pub struct Files {
    /// Those that belong to no one controller, and not to the plant.
    pub sources: Vec<PathBuf>,
    /// The sources of each controller that the settings list.
    pub controllers: Vec<Vec<PathBuf>>,
    pub plant: Vec<PathBuf>,
    /// The name and the sources of each library.
    pub libraries: Vec<(String, Vec<PathBuf>)>,
    pub tests: Vec<(PathBuf, TestKind)>,
    pub accepted_logs: Vec<PathBuf>,
    /// Folders that are left out, because an editor saved another project there.
    pub nested: Vec<PathBuf>,
    /// What the search for tests came across and did not take.
    pub strays: Vec<Stray>,
    /// The project's folder, unless the project is made of single files.
    pub folder: Option<PathBuf>,
    settings: Option<PathBuf>,
}

impl Files {
    /// `paths` is one folder, or some source files of one folder.
    pub fn find(paths: &[&Path], settings: &Settings) -> Result<Files, Diagnostic> {
        let mut files = Files::default();
        match paths {
            [folder] if folder.is_dir() => {
                files.settings = Some(child(folder, settings::FILE_NAME));
                files.folder = Some(folder.into());
                files.scan(folder, usize::MAX, settings.sources.is_empty(), true)?;
                for (listed, span) in &settings.sources {
                    files.add_source(&folder.join(listed)).map_err(|error| error.at(*span))?;
                }
                files.take_libraries(folder, settings)?;
                files.hand_out(folder, settings)?;
                let saved: Vec<&Path> = files
                    .sources
                    .iter()
                    .filter(|source| source.ends_with("plc.xml"))
                    .filter_map(|source| source.parent())
                    .filter(|folder| is_editors(folder))
                    .collect();
                if let [first, _, ..] = saved[..]
                    && settings.sources.is_empty()
                {
                    return Err(error(format!(
                        "{} holds {} separate projects",
                        folder.display(),
                        saved.len()
                    ))
                    .with_hint(format!("name one of them, such as {}", first.display())));
                }
                if files.have_no_program() && !settings.devices.have_maps() {
                    return Err(error(format!("{} holds no source files", folder.display())).with_hint(
                        "sources are .st, .il, PLCopen .xml, TwinCAT and .exp files; `scanrig new` creates a project",
                    ));
                }
            }
            _ => {
                paths.iter().try_for_each(|path| files.add_source(path))?;
                files.settings = settings.file.map(|_| child(folder_of(paths[0]), settings::FILE_NAME));
                files.take_libraries(folder_of(paths[0]), settings)?;
            }
        }
        // The tests of a single source are those beside it.
        if let [source] = paths
            && !source.is_dir()
        {
            let folder = folder_of(source);
            files.scan(folder, 1, false, true)?;
            if let tests = child(folder, "tests")
                && tests.is_dir()
            {
                files.scan_below(folder, &tests, usize::MAX, false, true)?;
            }
        }
        let mut seen = HashSet::new();
        files.sources.retain(|source| seen.insert(identity(source)));
        Ok(files)
    }

    /// The sources of a library, which the settings in `folder` list at a place.
    pub fn library(folder: &Path, (listed, span): &(PathBuf, Span)) -> Result<Vec<PathBuf>, Diagnostic> {
        let path = folder.join(listed);
        if identity(folder).starts_with(identity(&path)) {
            let message =
                format!("{} holds the project itself, so it cannot be its library", listed.display());
            return Err(Diagnostic::error(*span, message).with_hint("name the library's own folder or file"));
        }
        let mut own = Files::default();
        own.add_source(&path).map_err(|error| error.at(*span))?;
        if own.sources.is_empty() {
            return Err(Diagnostic::error(*span, format!("{} holds no source files", listed.display())));
        }
        Ok(own.sources)
    }

    /// A library may lie inside the project's folder. Its sources and tests are then not the project's.
    fn take_libraries(&mut self, folder: &Path, settings: &Settings) -> Result<(), Diagnostic> {
        for library in &settings.libraries {
            let sources = Files::library(folder, library)?;
            let path = folder.join(&library.0);
            let place = identity(&path);
            let taken: HashSet<PathBuf> = sources.iter().map(|source| identity(source)).collect();
            self.strays.retain(|stray| !identity(folder_of(&stray.path)).starts_with(&place));
            self.sources.retain(|source| !taken.contains(&identity(source)));
            self.tests.retain(|(test, _)| !identity(test).starts_with(&place));
            self.accepted_logs.retain(|log| !identity(log).starts_with(&place));
            self.nested.retain(|nested| !identity(nested).starts_with(&place));
            let name = if path.is_dir() { place.file_name() } else { place.file_stem() };
            self.libraries
                .push((name.unwrap_or_default().to_string_lossy().into(), twincat::without_users(sources)?));
        }
        Ok(())
    }

    /// Takes the sources of the plant and of each controller out of those that are shared.
    fn hand_out(&mut self, folder: &Path, settings: &Settings) -> Result<(), Diagnostic> {
        let group = |listed: &[(PathBuf, Span)], taken: &[PathBuf]| {
            let (mut own, mut seen) =
                (Files::default(), taken.iter().map(|path| identity(path)).collect::<HashSet<_>>());
            for (path, span) in listed {
                let before = own.sources.len();
                own.add_source(&folder.join(path)).map_err(|error| error.at(*span))?;
                if own.sources.len() == before {
                    return Err(Diagnostic::error(
                        *span,
                        format!("{} holds no source files", path.display()),
                    ));
                }
            }
            own.sources.retain(|source| seen.insert(identity(source)));
            Ok(own.sources)
        };
        self.plant = settings.plant.as_ref().map_or(Ok(Vec::new()), |plant| group(&plant.sources, &[]))?;
        self.controllers = settings
            .controllers
            .iter()
            .map(|own| group(&own.sources, &self.plant))
            .collect::<Result<_, _>>()?;
        let taken: HashSet<PathBuf> =
            self.controllers.iter().flatten().chain(&self.plant).map(|path| identity(path)).collect();
        self.sources.retain(|source| !taken.contains(&identity(source)));
        self.nested.retain(|folder| !taken.iter().any(|source| source.starts_with(identity(folder))));
        Ok(())
    }

    /// A file that is named outright is a source, whatever its extension; unless it is plainly something else.
    fn add_source(&mut self, path: &Path) -> Result<(), Diagnostic> {
        if path.is_dir() {
            return self.scan(path, usize::MAX, true, false);
        }
        std::fs::metadata(path)
            .map_err(|cause| error(format!("cannot read {}: {}", path.display(), describe(&cause))))?;
        match role(path, true)? {
            Role::Test(_) | Role::AcceptedLog => {
                Err(error(format!("{} is a test, not a source", path.display())).with_hint("name the project's folder, and then part of the test's name, as in `scanrig test demo start`"))
            }
            _ if path.file_name().is_some_and(|name| name.eq_ignore_ascii_case(settings::FILE_NAME)) => Err(error(format!("{} is not a source", path.display())).with_hint("name the folder that it is in")),
            Role::Source | Role::Other => {
                self.sources.extend(twincat::selected(vec![path.into()])?);
                Ok(())
            }
        }
    }

    fn scan(
        &mut self,
        folder: &Path,
        depth: usize,
        takes_sources: bool,
        takes_tests: bool,
    ) -> Result<(), Diagnostic> {
        self.scan_below(folder, folder, depth, takes_sources, takes_tests)
    }

    fn scan_below(
        &mut self,
        root: &Path,
        folder: &Path,
        depth: usize,
        takes_sources: bool,
        takes_tests: bool,
    ) -> Result<(), Diagnostic> {
        let leaves_out_projects = takes_sources && is_editors(root);
        let walk = WalkDir::new(folder).max_depth(depth).follow_links(true).sort_by_file_name();
        let mut entries = walk.into_iter();
        let mut found = Vec::new();
        let is_under_tests = |path: &Path| {
            let folders = path.strip_prefix(root).unwrap_or(path).parent();
            folders.is_some_and(|folders| folders.iter().any(|name| name.eq_ignore_ascii_case("tests")))
        };
        let mut strays = Vec::new();
        while let Some(entry) = entries.next() {
            let entry = match entry {
                Ok(entry) if entry.depth() > 0 && is_skipped(&entry) => {
                    if entry.file_type().is_dir() {
                        entries.skip_current_dir();
                    }
                    strays.push((entry.into_path(), StrayKind::Skipped));
                    continue;
                }
                Ok(entry) if entry.depth() > 0 && entry.file_type().is_dir() => {
                    if leaves_out_projects && is_editors(entry.path()) {
                        self.nested.push(entry.into_path());
                        entries.skip_current_dir();
                    } else if entry.depth() == depth && near_misses::is_like_tests(entry.file_name()) {
                        strays.push((entry.into_path(), StrayKind::Unsearched));
                    }
                    continue;
                }
                Ok(entry) if entry.file_type().is_file() => entry,
                // A link back to a folder above holds nothing new, and has no I/O error.
                Err(ref failure)
                    if let (Some(path), Some(cause)) = (failure.path(), failure.io_error())
                        && !is_hidden(path) =>
                {
                    if path.is_dir() || !matches!(role(path, true), Ok(Role::Other)) {
                        return Err(error(format!("cannot read {}: {}", path.display(), describe(cause))));
                    }
                    strays.push((path.into(), StrayKind::DanglingLink));
                    continue;
                }
                _ => continue,
            };
            let path = entry.into_path();
            match role(&path, is_under_tests(&path))? {
                Role::Source if takes_sources => found.push(path),
                Role::Test(kind) if takes_tests => self.tests.push((path, kind)),
                Role::AcceptedLog if takes_tests => self.accepted_logs.push(path),
                Role::Other => strays.push((path, StrayKind::Unknown)),
                _ => {}
            }
        }
        if takes_tests {
            self.strays.extend(strays.into_iter().map(|(path, kind)| Stray::new(root, path, kind)));
        }
        self.sources.extend(twincat::selected(found)?);
        Ok(())
    }

    pub fn have_no_program(&self) -> bool {
        self.sources.is_empty() && self.controllers.is_empty()
    }

    pub fn all(&self) -> Vec<PathBuf> {
        self.sources
            .iter()
            .chain(self.controllers.iter().flatten())
            .chain(&self.plant)
            .chain(self.libraries.iter().flat_map(|(_, sources)| sources))
            .chain(self.tests.iter().map(|(path, _)| path))
            .chain(&self.accepted_logs)
            .chain(&self.settings)
            .cloned()
            .collect()
    }
}

/// The entry of `folder` with this name: as written, or else in any letter case.
pub fn child(folder: &Path, name: &str) -> PathBuf {
    let exact = folder.join(name);
    if exact.symlink_metadata().is_ok() {
        return exact;
    }
    let mut entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    entries.find(|entry| entry.file_name().eq_ignore_ascii_case(name)).map_or(exact, |entry| entry.path())
}

/// The folder that holds `path`.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The same for every path to one file.
pub fn identity(path: &Path) -> PathBuf {
    std::fs::canonicalize(path).unwrap_or_else(|_| path.into())
}

/// Whether OpenPLC Editor or Beremiz saved a project in this folder.
fn is_editors(folder: &Path) -> bool {
    ["plc.xml", "beremiz.xml"].iter().all(|name| folder.join(name).is_file())
}

/// Excel marks a workbook that is open with a hidden file `~$NAME`.
pub fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| matches!(name.as_encoded_bytes(), [b'.', ..] | [b'~', b'$', ..]))
}

fn is_skipped(entry: &DirEntry) -> bool {
    let is_generated = || {
        ["build"]
            .iter()
            .chain(&twincat::GENERATED_FOLDERS)
            .any(|name| entry.file_name().eq_ignore_ascii_case(name))
    };
    is_hidden(entry.path()) || (entry.file_type().is_dir() && is_generated())
}

fn role(path: &Path, is_under_tests: bool) -> Result<Role, Diagnostic> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    Ok(match extension.as_str() {
        "st" | "il" | "exp" | "plcproj" => Role::Source,
        "cptest" => Role::Test(TestKind::Script),
        "accepted" => Role::AcceptedLog,
        "csv" | "tsv" if is_under_tests => Role::Test(TestKind::Table),
        _ if is_under_tests && workbook::is_workbook(path) => Role::Test(TestKind::Workbook),
        "xls" | "xlsb" | "ods" if is_under_tests => Role::Test(TestKind::Unreadable),
        "xml" => {
            let start = start_of(path)?;
            match root_element(&start) {
                // Build tools call their files projects too.
                "project"
                    if start.contains("plcopen.org")
                        || start.contains("fileHeader")
                        || start.contains("<pous") =>
                {
                    Role::Source
                }
                // An editor keeps each extension in a folder such as `py_ext_0@py_ext`.
                "CFile" | "PyFile"
                    if start.contains("<variable ")
                        && path
                            .parent()
                            .and_then(Path::file_name)
                            .is_some_and(|folder| folder.as_encoded_bytes().contains(&b'@')) =>
                {
                    Role::Source
                }
                "Test_Case" if is_under_tests => Role::Test(TestKind::Logix),
                // An editor's main file that is damaged this early must still be reported.
                "" | "project"
                    if path.file_name().is_some_and(|name| name.eq_ignore_ascii_case("plc.xml")) =>
                {
                    Role::Source
                }
                "" if is_under_tests => Role::Test(TestKind::Logix),
                _ => Role::Other,
            }
        }
        _ if twincat::is_object(path) => Role::Source,
        _ => Role::Other,
    })
}

/// The first part of a file, as text.
pub fn start_of(path: &Path) -> Result<String, Diagnostic> {
    let mut start = Vec::new();
    // What is not text is not the project's, so an error here only ends the search.
    let _ = decode::open(path)?.take(XML_PROLOG).read_to_end(&mut start);
    Ok(String::from_utf8_lossy(&start).into_owned())
}

/// The name of the first element, without its prefix. The text need not be well-formed.
pub fn root_element(mut rest: &str) -> &str {
    while let Some((_, tag)) = rest.split_once('<') {
        if tag.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            let name =
                tag.split(|c: char| c.is_whitespace() || c == '>' || c == '/').next().unwrap_or_default();
            return name.rsplit(':').next().unwrap_or(name);
        }
        rest =
            if tag.starts_with("!--") { tag.split_once("-->").map_or("", |(_, after)| after) } else { tag };
    }
    ""
}
