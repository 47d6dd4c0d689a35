//! Finds the paths of a project's sources and tests.

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};

use scanrig_lang::{Diagnostic, Span};

use super::role::{FolderKind, Role, TestKind, is_like_tests, role};
use super::settings::{self, Settings};
use super::{openplc, twincat};
use crate::codes;
use crate::file_system::walk::{Visit, Walk};
use crate::file_system::{EntryKind, FileSystem, folder_of, is_hidden};
use crate::message::{Unplaced, unreadable};

/// The paths of a project's files, by their roles.
#[derive(Default)]
pub struct Files {
    /// The sources that belong neither to a single controller nor to the plant.
    pub sources: Vec<PathBuf>,
    /// The sources of each controller that the settings list.
    pub controllers: Vec<Vec<PathBuf>>,
    pub plant: Vec<PathBuf>,
    /// The name and the sources of each library.
    pub libraries: Vec<(String, Vec<PathBuf>)>,
    pub tests: Vec<(PathBuf, TestKind)>,
    pub accepted_logs: Vec<PathBuf>,
    /// The folders that are left out, because an editor saved another project there.
    pub nested: Vec<PathBuf>,
    /// The sources and `build` folders that lie in a project of OpenPLC Editor 4, but are no part of its program.
    pub leftovers: Vec<PathBuf>,
    /// What the search for tests came across and did not take.
    pub strays: Vec<Stray>,
    /// The project's folder, unless the project is made of single files.
    pub folder: Option<PathBuf>,
    settings: Option<PathBuf>,
}

/// A file or folder in the project's folder that is not part of the project.
pub struct Stray {
    pub path: PathBuf,
    pub kind: StrayKind,
    pub location: FolderKind,
}

/// Why the search for a project's files did not take an entry.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StrayKind {
    /// The file has no role by its name.
    Unknown,
    /// The entry is hidden, or is a folder of generated files.
    Skipped,
    /// The folder is beside a single source, and has a name like `tests`.
    Unsearched,
    /// The entry is a link to nothing.
    DanglingLink,
}

impl Files {
    pub fn have_no_program(&self) -> bool {
        self.sources.is_empty() && self.controllers.is_empty()
    }

    /// The path of every file of the project.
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

/// What a scan of a folder takes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Scope {
    SourcesAndTests,
    Sources,
    Tests,
    /// The tests in the folder itself, but not those in its subfolders.
    TestsAtTop,
}

/// A search for the files of a project, with what it has found so far.
pub struct Search<'a> {
    file_system: &'a dyn FileSystem,
    files: Files,
}

impl<'a> Search<'a> {
    pub fn new(file_system: &'a dyn FileSystem) -> Search<'a> {
        Search { file_system, files: Files::default() }
    }

    /// The files of the project at `paths`: one folder, or one or more source files of one folder.
    pub fn project(mut self, paths: &[&Path], settings: &Settings) -> Result<Files, Diagnostic> {
        match paths {
            [folder] if self.file_system.is_folder(folder) => self.add_folder(folder, settings)?,
            _ => self.add_single_sources(paths, settings)?,
        }
        let mut seen = HashSet::new();
        self.files.sources.retain(|source| seen.insert(self.file_system.identity(source)));
        if !self.files.leftovers.is_empty() {
            // The settings may have given some of them a role, such as that of the plant.
            let taken: HashSet<PathBuf> =
                self.files.all().iter().map(|path| self.file_system.identity(path)).collect();
            self.files.leftovers.retain(|path| !taken.contains(&self.file_system.identity(path)));
        }
        Ok(self.files)
    }

    /// The sources of a library, whose path the settings in `folder` list at `span`.
    pub fn library_sources(
        mut self,
        folder: &Path,
        (listed, span): &(PathBuf, Span),
    ) -> Result<Vec<PathBuf>, Diagnostic> {
        if self.file_system.identity(folder).starts_with(self.file_system.identity(&folder.join(listed))) {
            let message =
                format!("{} holds the project itself, so it cannot be its library", listed.display());
            let hint = "name the library's own folder or file";
            return Err(codes::LIBRARY_HOLDS_PROJECT.error(*span, message).with_hint(hint));
        }
        self.add_listed(folder, listed, *span)?;
        Ok(self.files.sources)
    }

    fn add_folder(&mut self, folder: &Path, settings: &Settings) -> Result<(), Diagnostic> {
        self.files.settings = Some(self.file_system.child(folder, settings::FILE_NAME));
        self.files.folder = Some(folder.into());
        let scope = if settings.sources.is_empty() { Scope::SourcesAndTests } else { Scope::Tests };
        self.scan(folder, folder, scope)?;
        for (listed, span) in &settings.sources {
            self.add_source(&folder.join(listed)).map_err(|error| error.at(*span))?;
        }
        self.take_libraries(folder, settings)?;
        self.assign_to_owners(folder, settings)?;
        if settings.sources.is_empty() {
            self.check_is_one_project(folder)?;
        }
        if self.files.have_no_program() && !settings.devices.have_maps() {
            let hint = "sources are .st, .il, PLCopen .xml, TwinCAT and .exp files, and OpenPLC projects; `scanrig new` creates a project";
            return Err(no_sources(folder, Span::NOWHERE).with_hint(hint));
        }
        Ok(())
    }

    /// Refuses a folder in which an editor has saved several projects side by side.
    fn check_is_one_project(&self, folder: &Path) -> Result<(), Diagnostic> {
        let main_files = self
            .files
            .sources
            .iter()
            .filter(|source| source.ends_with("plc.xml") || source.ends_with(openplc::PROJECT_FILE));
        let saved: Vec<&Path> = main_files
            .filter_map(|source| source.parent())
            .filter(|folder| self.is_editor_project(folder))
            .collect();
        let [first, _, ..] = saved[..] else { return Ok(()) };
        Err(codes::SEVERAL_PROJECTS
            .unplaced_error(format!("{} holds {} separate projects", folder.display(), saved.len()))
            .with_hint(format!("name one of them, such as {}", first.display())))
    }

    fn add_single_sources(&mut self, paths: &[&Path], settings: &Settings) -> Result<(), Diagnostic> {
        paths.iter().try_for_each(|path| self.add_source(path))?;
        let folder = folder_of(paths[0]);
        self.files.settings = settings.file.map(|_| self.file_system.child(folder, settings::FILE_NAME));
        self.take_libraries(folder, settings)?;
        // The tests of a single source are those beside it, and those in the folder `tests` there.
        if paths.len() == 1 {
            self.scan(folder, folder, Scope::TestsAtTop)?;
            let tests = self.file_system.child(folder, "tests");
            if self.file_system.is_folder(&tests) {
                self.scan(folder, &tests, Scope::Tests)?;
            }
        }
        Ok(())
    }

    /// Adds the libraries. One may lie inside the project's folder; its sources and tests are then not the project's.
    fn take_libraries(&mut self, folder: &Path, settings: &Settings) -> Result<(), Diagnostic> {
        let file_system = self.file_system;
        let files = &mut self.files;
        for library in &settings.libraries {
            let sources = Search::new(file_system).library_sources(folder, library)?;
            let root = file_system.identity(&folder.join(&library.0));
            let is_outside = |path: &Path| !file_system.identity(path).starts_with(&root);
            let taken: HashSet<PathBuf> = sources.iter().map(|source| file_system.identity(source)).collect();
            files.strays.retain(|stray| is_outside(folder_of(&stray.path)));
            files.sources.retain(|source| !taken.contains(&file_system.identity(source)));
            files.tests.retain(|(test, _)| is_outside(test));
            files.accepted_logs.retain(|log| is_outside(log));
            files.nested.retain(|nested| is_outside(nested));
            let name = if file_system.is_folder(&root) { root.file_name() } else { root.file_stem() };
            let name = name.unwrap_or_default().to_string_lossy().into();
            files.libraries.push((name, twincat::without_users(file_system, sources)?));
        }
        Ok(())
    }

    /// Takes the sources of the plant and of each controller out of the sources that all controllers share.
    fn assign_to_owners(&mut self, folder: &Path, settings: &Settings) -> Result<(), Diagnostic> {
        let file_system = self.file_system;
        let files = &mut self.files;
        let sources_at = |listed: &[(PathBuf, Span)],
                          except: &[PathBuf]|
         -> Result<Vec<PathBuf>, Diagnostic> {
            let mut search = Search::new(file_system);
            listed.iter().try_for_each(|(path, span)| search.add_listed(folder, path, *span))?;
            let mut seen: HashSet<PathBuf> = except.iter().map(|path| file_system.identity(path)).collect();
            search.files.sources.retain(|source| seen.insert(file_system.identity(source)));
            Ok(search.files.sources)
        };
        if let Some(plant) = &settings.plant {
            files.plant = sources_at(&plant.sources, &[])?;
        }
        for controller in &settings.controllers {
            files.controllers.push(sources_at(&controller.sources, &files.plant)?);
        }
        let owned = files.controllers.iter().flatten().chain(&files.plant);
        let owned: HashSet<PathBuf> = owned.map(|path| file_system.identity(path)).collect();
        files.sources.retain(|source| !owned.contains(&file_system.identity(source)));
        files
            .nested
            .retain(|nested| !owned.iter().any(|source| source.starts_with(file_system.identity(nested))));
        Ok(())
    }

    /// Adds the sources at a path that the settings in `folder` list at `span`. There must be at least one.
    fn add_listed(&mut self, folder: &Path, listed: &Path, span: Span) -> Result<(), Diagnostic> {
        let before = self.files.sources.len();
        self.add_source(&folder.join(listed)).map_err(|error| error.at(span))?;
        if self.files.sources.len() == before { Err(no_sources(listed, span)) } else { Ok(()) }
    }

    /// Adds a file, or the sources in a folder. A file that the user names is a source whatever its extension is,
    /// unless it is plainly something else.
    fn add_source(&mut self, path: &Path) -> Result<(), Diagnostic> {
        if self.file_system.kind(path).map_err(|cause| unreadable(path, &cause))? == EntryKind::Folder {
            return self.scan(path, path, Scope::Sources);
        }
        let refusal = |what: &str, hint: &str| {
            Err(codes::NOT_A_SOURCE.unplaced_error(format!("{} {what}", path.display())).with_hint(hint))
        };
        match role(self.file_system, path, FolderKind::UnderTests)? {
            Role::Test(_) | Role::AcceptedLog => refusal(
                "is a test, not a source",
                "name the project's folder, and then part of the test's name, as in `scanrig test demo start`",
            ),
            _ if path.file_name().is_some_and(|name| name.eq_ignore_ascii_case(settings::FILE_NAME)) => {
                refusal("is not a source", "name the folder that it is in")
            }
            _ if path.ends_with(openplc::PROJECT_FILE) => {
                self.files.sources.extend(openplc::sources(self.file_system, path.parent().unwrap_or(path))?);
                Ok(())
            }
            Role::Source | Role::Other => {
                self.files.sources.extend(twincat::selected(self.file_system, vec![path.into()])?);
                Ok(())
            }
        }
    }

    /// Looks through `folder`, which is the project's folder `root` or lies below that.
    fn scan(&mut self, root: &Path, folder: &Path, scope: Scope) -> Result<(), Diagnostic> {
        let takes_sources = matches!(scope, Scope::SourcesAndTests | Scope::Sources);
        let takes_tests = scope != Scope::Sources;
        let leaves_out_projects = takes_sources && self.is_editor_project(root);
        let mut sources = Vec::new();
        // The folders of OpenPLC Editor 4's projects. In these, the editor's layout decides what a source is.
        let mut projects: Vec<PathBuf> = Vec::new();
        if takes_sources && openplc::is_project(self.file_system, folder) {
            projects.push(folder.into());
        }
        let mut walk = Walk::new(self.file_system, folder).map_err(|cause| unreadable(folder, &cause))?;
        while let Some(Visit { path, kind }) = walk.next() {
            let location = FolderKind::of(root, &path);
            let is_in_project = projects.iter().any(|project| path.starts_with(project));
            let stray_kind = match kind {
                Err(_) if is_hidden(&path) => continue,
                Err(cause) => {
                    self.check_is_no_loss(&path, &cause)?;
                    StrayKind::DanglingLink
                }
                Ok(_) if is_hidden(&path) => StrayKind::Skipped,
                Ok(EntryKind::Folder) if is_generated(&path) => {
                    self.files.leftovers.extend(is_in_project.then(|| path.clone()));
                    StrayKind::Skipped
                }
                Ok(EntryKind::Folder)
                    if (leaves_out_projects || is_in_project) && self.is_editor_project(&path) =>
                {
                    self.files.nested.push(path);
                    continue;
                }
                Ok(EntryKind::Folder) if scope != Scope::TestsAtTop => {
                    walk.enter(&path).map_err(|cause| unreadable(&path, &cause))?;
                    if takes_sources && openplc::is_project(self.file_system, &path) {
                        projects.push(path);
                    }
                    continue;
                }
                Ok(EntryKind::Folder) if path.file_name().is_some_and(is_like_tests) => StrayKind::Unsearched,
                Ok(EntryKind::Folder | EntryKind::Special) => continue,
                Ok(EntryKind::File) => {
                    let role = role(self.file_system, &path, location)?;
                    if !matches!(role, Role::Other) {
                        match role {
                            Role::Source if is_in_project => self.files.leftovers.push(path),
                            Role::Source if takes_sources => sources.push(path),
                            Role::Test(kind) if takes_tests => self.files.tests.push((path, kind)),
                            Role::AcceptedLog if takes_tests => self.files.accepted_logs.push(path),
                            _ => {}
                        }
                        continue;
                    }
                    StrayKind::Unknown
                }
            };
            if takes_tests {
                self.files.strays.push(Stray { path, kind: stray_kind, location });
            }
        }
        for project in &projects {
            self.files.sources.extend(openplc::sources(self.file_system, project)?);
        }
        self.files.sources.extend(twincat::selected(self.file_system, sources)?);
        Ok(())
    }

    /// Refuses an entry that cannot be examined, if by its name it could be a source or a test.
    fn check_is_no_loss(&self, path: &Path, cause: &io::Error) -> Result<(), Diagnostic> {
        match role(self.file_system, path, FolderKind::UnderTests) {
            // An entry that is no link could be a folder of sources, in a folder that may not be entered.
            Ok(Role::Other) if self.file_system.link_target(path).is_some() => Ok(()),
            // Another program has just removed one of its temporary files.
            Ok(Role::Other) if cause.kind() == io::ErrorKind::NotFound => Ok(()),
            _ => Err(unreadable(path, cause)),
        }
    }

    /// Whether OpenPLC Editor or Beremiz saved a project in this folder.
    fn is_editor_project(&self, folder: &Path) -> bool {
        ["plc.xml", "beremiz.xml"].iter().all(|name| self.file_system.is_file(&folder.join(name)))
            || openplc::is_project(self.file_system, folder)
    }
}

fn no_sources(path: &Path, span: Span) -> Diagnostic {
    codes::NO_SOURCE_FILES.error(span, format!("{} holds no source files", path.display()))
}

/// Whether a build tool fills a folder of this name.
fn is_generated(folder: &Path) -> bool {
    let name = folder.file_name().unwrap_or_default();
    ["build"].iter().chain(&twincat::GENERATED_FOLDERS).any(|generated| name.eq_ignore_ascii_case(generated))
}
